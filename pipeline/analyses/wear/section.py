"""The report section of `wear`."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from pitchline.analytics.durability.vdi2736 import DEFORMATION_LIMIT, WEAR_LIMITS
from pitchline.geometry.common import GEAR_NAMES, Array
from pitchline.pipeline.analyses.dynamic.section import motion_notes
from pitchline.pipeline.analyses.static.section import path_marks
from pitchline.pipeline.reading.units import UM
from pitchline.pipeline.report.blocks.content import (
    MESH_ORDER,
    Axis,
    Block,
    Cell,
    Map,
    Measure,
    Plot,
    Section,
    Series,
    Table,
    Text,
    joined,
)
from pitchline.pipeline.solving.analysis import PICTURED, Outcome

from .result import PathLoads, Wear, WearHistory

Outcomes = Sequence[Outcome[Wear]]

_CYCLES = Axis("Turns of the pinion")
_DEPTH = Axis("Depth", "µm", from_zero=True)


def section(outcomes: Outcomes) -> Section:
    blocks: list[Block] = [_summary(outcomes), *_profiles(outcomes), *_histories(outcomes), *_paths(outcomes)]
    if rows := [row for outcome in outcomes for row in _guideline_rows(outcome)]:
        blocks += [Table("Beside VDI 2736", ["", "Solved", "VDI 2736", "Its limit"], rows), Text(_GUIDELINE)]
    assumptions = list(_ASSUMPTIONS)
    if any(outcome.result.history.dynamic_factor is not None for outcome in outcomes):
        assumptions += motion_notes(o.case for o in outcomes if o.case.options("wear").dynamic)
    return Section("Wear", blocks, list(map(_finding, outcomes[:PICTURED])), assumptions)


def _finding(outcome: Outcome[Wear]) -> Text:
    result = outcome.result
    history = outcome.result.history
    depths = result.max_depth_um._asdict().items()
    worn = [Text("{} on the {}", Measure(depth, "µm", 3), name) for name, depth in depths if depth]
    return Text(
        "{}: after {} million turns{} the deepest wear is {}. Transmission error goes from {} to {} peak to peak, "
        "and pressure from {} to {}.",
        outcome.name,
        Measure(result.cycles / 1e6, "", 3),
        ", at the limit," if result.limit_reached else "",
        joined(" and ", worn),
        *(Measure(error, "µm", 3) for error in history.te_peak_to_peak_um[[0, -1]]),
        *(Measure(pressure, "MPa", 3) for pressure in history.max_contact_pressure_mpa[[0, -1]]),
    )


def _summary(outcomes: Outcomes) -> Table:
    columns: list[Axis | str] = [
        "Gear",
        Axis("Coefficient", "mm³/(N·m)", 3),
        Axis("Deepest wear", "µm", 3),
        Axis("Volume", "mm³", 3),
        Axis("Modulus", "MPa"),
        Axis("Tooth", "°C", 3),
        Axis("Flank", "°C", 3),
    ]
    rows: list[list[Cell | float]] = []
    for o in outcomes:
        r = o.result
        coefficient = o.case.options("wear").coefficient
        figures = (
            (coefficient.pinion, coefficient.wheel),
            r.max_depth_um,
            r.worn_volume_mm3,
            r.youngs_modulus_mpa,
            r.tooth_temperature_c,
            r.flank_temperature_c,
        )
        for side, name in enumerate(GEAR_NAMES):
            rows.append([f"{o.name}: {name}", *(figure[side] for figure in figures)])
    # The temperatures' columns are left out where no gear has one.
    width = max(column + 1 for row in rows for column, cell in enumerate(row) if cell is not None)
    return Table("At the end of the run", columns[:width], [row[:width] for row in rows])


def _profiles(outcomes: Outcomes) -> Iterator[Plot]:
    diameter = Axis("Diameter", "mm")
    for side, name in enumerate(GEAR_NAMES):
        if worn := [(o, o.result.profile[side]) for o in outcomes if o.result.max_depth_um[side]]:
            series = [Series(o.name, profile.diameter_mm, profile.depth_um, o.colour) for o, profile in worn]
            pitch = [(2 * abs(outcomes[0].case.pair.working_radius[side]), "pitch")]
            note = "From the start of the involute to the tip, in the section that wears most."
            yield Plot(f"Worn profile of the {name}", diameter, _DEPTH, series, pitch, note=note)
    for o in outcomes[:PICTURED]:
        for name, profile in zip(GEAR_NAMES, o.result.profile, strict=True):
            if len(profile.face_position_mm) > 1 and profile.depth_um.any():
                depths = Map(profile.face_position_mm, profile.diameter_mm, profile.depth_map_um.T, _DEPTH)
                yield Plot(f"Wear over the {name}'s flank: {o.name}", Axis("Face position", "mm"), diameter, map=depths)


def _histories(outcomes: Outcomes) -> Iterator[Plot]:
    def curves(values: Callable[[WearHistory], Array | None], dashed: bool = False) -> list[Series]:
        return [
            Series(o.name, o.result.history.cycles, own, o.colour, "dashed" if dashed else "line", not dashed)
            for o in outcomes
            if (own := values(o.result.history)) is not None
        ]

    depths = curves(lambda h: h.max_depth_um.pinion) + curves(lambda h: h.max_depth_um.wheel, True)
    yield Plot("Deepest wear", _CYCLES, _DEPTH, depths, note="Solid: pinion. Dashed: wheel.")
    errors = curves(lambda h: h.te_peak_to_peak_um)
    yield Plot("Transmission error as the teeth wear", _CYCLES, Axis("Peak to peak", "µm", from_zero=True), errors)
    loads = curves(lambda h: h.max_line_load_n_per_mm)
    yield Plot("Largest line load", _CYCLES, Axis("Load", "N/mm", from_zero=True), loads)
    pressures = curves(lambda h: h.max_contact_pressure_mpa)
    note = "It rises where the teeth ride on the ridge that wear leaves at the pitch line."
    yield Plot("Largest pressure", _CYCLES, Axis("Pressure", "MPa", from_zero=True), pressures, note=note)
    yield _spectrum(outcomes, "transmission error", "µm", lambda h: h.te_harmonics_um)
    if factors := curves(lambda h: h.dynamic_factor):
        yield Plot("Dynamic factor as the teeth wear", _CYCLES, Axis("Peak over static mesh force"), factors)
        yield _spectrum(outcomes, "wheel's torque", "N·m", lambda h: h.torque_harmonics_nm)


def _spectrum(outcomes: Outcomes, name: str, unit: str, values: Callable[[WearHistory], Array | None]) -> Plot:
    series = []
    for o in outcomes:
        if (own := values(o.result.history)) is not None:
            order = np.arange(1, own.shape[1] + 1)
            series.append(Series(o.name, order, own[-1], o.colour, "markers"))
            series.append(Series(o.name, order, own[0], o.colour, "rings", False))
    amplitude = Axis("Amplitude", unit, from_zero=True)
    return Plot(f"Spectrum of the {name}", MESH_ORDER, amplitude, series, note="Rings: new. Dots: worn.")


def _paths(outcomes: Outcomes) -> Iterator[Plot]:
    def curves(values: Callable[[PathLoads], Array]) -> list[Series]:
        worn = [Series(o.name, o.result.worn.position, values(o.result.worn), o.colour) for o in outcomes]
        new = [Series(o.name, o.result.new.position, values(o.result.new), o.colour, "dotted", False) for o in outcomes]
        return worn + new

    paths = [path for o in outcomes for path in (o.result.new, o.result.worn)]
    loaded = np.concatenate([path.position[path.load_share > 0] for path in paths])
    position = Axis("Position from A", "base pitches", limits=(loaded.min() - 0.1, loaded.max() + 0.1))
    marks = path_marks(outcomes[0].case)
    note = "Dotted: new. Solid: worn. Load before A or after E is on a tip."
    shares = curves(lambda path: 100 * path.load_share)
    yield Plot("Load on one pair, new and worn", position, Axis("Share of the torque", "%"), shares, marks, note=note)
    pressures = curves(lambda path: path.contact_pressure_mpa)
    note = "Near a tip it is the pressure of smooth flanks. On a sharp edge the real peak is higher."
    yield Plot("Pressure, new and worn", position, Axis("Pressure", "MPa"), pressures, marks, note=note)


def _guideline_rows(outcome: Outcome[Wear]) -> Iterator[list[Cell]]:
    if not (check := outcome.result.vdi_2736):
        return
    module = outcome.case.pair.pinion.module / UM

    def row(label: str, unit: str, solved: float, guideline: float, limit: Cell = None) -> list[Cell]:
        return [f"{outcome.name}: {label}", Measure(solved, unit, 3), Measure(guideline, unit, 3), limit]

    allowed = Text("{} to {}", *(Measure(share * module, "µm", 3) for share in WEAR_LIMITS))
    for name, solved, guideline in zip(GEAR_NAMES, check.solved_mean_wear_um, check.mean_wear_um, strict=True):
        if guideline:
            yield row(f"mean wear, {name}", "µm", solved, guideline, allowed)
    most = Measure(DEFORMATION_LIMIT * module, "µm", 3)
    yield row("deflection", "µm", check.solved_deflection_um, check.tip_deformation_um, most)
    for name, solved, guideline in zip(GEAR_NAMES, check.solved_root_stress_mpa, check.root_stress_mpa, strict=True):
        yield row(f"root stress, {name}", "MPa", solved, guideline)
    yield row("pressure", "MPa", float(outcome.result.history.max_contact_pressure_mpa[0]), check.flank_pressure_mpa)


_GUIDELINE = (
    "The guideline's teeth keep their shape and load sharing, and its deflection has the whole load on one tip. Real "
    "teeth share load further, and wear moves it to where sliding is slow. Deflection and stresses are for new teeth."
)
_ASSUMPTIONS = (
    "Wear follows Archard's law with a constant coefficient, so the depths are only as good as that number. Measure "
    "it for the real materials, roughness and temperature.",
    "Wear changes where the flanks touch and the gap between them, but not the stiffness of the teeth. Plastics are "
    "elastic: they do not creep.",
)
