"""`static`: loaded contact over the mesh cycle."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import numpy as np
from pydantic import BeforeValidator

from pitchline.analytics.relief import markovic_vrcan_relief
from pitchline.analytics.stiffness import hub_compliance
from pitchline.geometry import PerGear
from pitchline.geometry.common import GEAR_NAMES, Array
from pitchline.geometry.diagnostics import warn
from pitchline.geometry.flank import largest_profile_removal

from ..deviations import deviations_text
from ..inputs import LOADED_PAIR
from ..spec import Spec, number_list
from ..units import PURE, UM
from .base import Analysis, Columns, Headline, Outcome
from .static_face import face_results, face_tables
from .static_result import AlongPath, PointPeaks, Static
from .static_section import deformation_change, section, worst_position

if TYPE_CHECKING:
    from pitchline.fem import Field, StaticSolution

    from ..case import Case

MAX_POSITIONS = 2000
_HARMONICS = 8
_LARGE_DEFLECTION = 0.07
"""Modules: VDI 2736's limit for plastic teeth."""


def _count_or_list(value: object) -> int | tuple[float, ...]:
    positions = number_list(PURE)(value)
    is_list = isinstance(value, list | tuple | dict)
    count = len(positions) if is_list else positions[0]
    if not (1 <= count <= MAX_POSITIONS and float(count).is_integer()):
        raise ValueError(
            f"Give a whole count from 1 to {MAX_POSITIONS}, or a list of up to as many positions, such as [0.25]."
        )
    if is_list and max(map(abs, positions)) > 1e4:
        raise ValueError("A position is in base pitches from A. Give values within ±10000.")
    return positions if is_list else int(count)


class StaticOptions(Spec):
    positions: Annotated[
        int | tuple[float, ...],
        BeforeValidator(_count_or_list, json_schema_input_type=int | list[float] | dict[str, float]),
    ] = 40
    """A count over one base pitch, or a list, in base pitches from A."""


def _run(case: "Case", options: StaticOptions) -> Static:
    cycle = case.cycle
    if isinstance(options.positions, int):
        asked, rows = cycle, slice(None, None, len(cycle.position) // options.positions)
    else:
        asked, rows = case.model.solve(case.torque, options.positions), slice(None)
    # A handful of positions would miss the extremes.
    swing = cycle.transmission_error[rows if asked is cycle and len(cycle.position[rows]) >= 20 else slice(None)]
    spectrum = np.fft.rfft(cycle.transmission_error)[1 : _HARMONICS + 1] * 2 / len(cycle.position)
    _warn_of_limits(case, cycle)
    return Static(
        position=asked.position[rows],
        transmission_error_um=asked.transmission_error[rows] / UM,
        unloaded_transmission_error_um=asked.unloaded_error[rows] / UM,
        mesh_stiffness_n_per_um=asked.mesh_stiffness[rows] * UM,
        tangent_stiffness_n_per_um=asked.tangent_stiffness[rows] * UM,
        max_contact_pressure_mpa=asked.pressure[rows].max(axis=(1, 2)),
        edge_contact=np.asarray(asked.edge_contact[rows].any(axis=(1, 2))),
        root_stress_mpa=asked.root_stress.map(lambda stress: stress[rows]),
        pair_position=asked.pair_position[rows],
        load_share=asked.load_share[rows],
        te_mean_um=float(cycle.transmission_error.mean() / UM),
        te_peak_to_peak_um=float(np.ptp(swing) / UM),
        te_harmonics_um=np.abs(spectrum) / UM,
        te_harmonic_phase_deg=np.angle(spectrum, deg=True),
        mean_mesh_stiffness_n_per_um=float(cycle.mesh_stiffness.mean() * UM),
        peak_contact_pressure_mpa=float(cycle.pressure.max()),
        peak_root_stress_mpa=cycle.root_stress.map(lambda stress: float(stress.max())),
        tip_relief_estimate_um=_relief_estimate(case),
        points=_point_peaks(cycle),
        path=AlongPath(
            cycle.path_position,
            cycle.along_path(cycle.load_share),
            cycle.along_path(cycle.pressure.max(axis=2)),
            cycle.along_path(np.asarray(cycle.edge_contact.any(axis=2))),
            cycle.tooth_root_stress.map(cycle.along_path),
        ),
        face=face_results(cycle) if case.model.kind == "solid" else None,
    )


def _relief_estimate(case: "Case") -> PerGear[float] | None:
    if not case.auto_relief or case.pair.pinion.helix_angle:
        return None
    return markovic_vrcan_relief(case.pair, case.torque).map(lambda amount: amount / UM)


def _point_peaks(cycle: "StaticSolution") -> PerGear[dict[str, PointPeaks]]:
    from pitchline.fem.compliance import PROBES

    def peaks(*histories: Array) -> dict[str, PointPeaks]:
        values = np.array(histories).max(axis=(1, 2)).T.tolist()
        return {name: PointPeaks(*row) for name, row in zip(PROBES, values, strict=True)}

    return cycle.probes.map(lambda probe: peaks(probe.displacement / UM, probe.von_mises, probe.strain))


def _warn_of_limits(case: "Case", cycle: "StaticSolution") -> None:
    pair, module = case.pair, case.pair.pinion.module
    line_load = case.torque / pair.pinion.base_radius / pair.face_width
    wind_up = line_load * sum(hub_compliance(gear, gear.bore_radius, gear.root_radius) for gear in pair.gears)
    deflection = max(float((cycle.transmission_error - cycle.unloaded_error).max()) - wind_up, 1e-12)
    if (edges := cycle.edge_contact).any():
        at_tip = np.minimum(*cycle.touch.tip_distance) < cycle.half_width
        on_profile = cycle.touch.edge_distance < cycle.half_width
        places = {
            "a tip edge": at_tip,
            "the corner of a linear relief or an undercut": on_profile & ~at_tip,
            "the end of the narrower face": edges & ~on_profile,
        }
        kinds = [place for place, touching in places.items() if touching.any()]
        warn(
            "edge_contact",
            f"Load reaches {' and '.join(kinds)}. The pressure at a sharp edge is singular: where edge contact is "
            "flagged, the figure is that of the smooth flanks and the real peak is higher.",
        )
    for name, gear, stress in zip(GEAR_NAMES, pair.gears, cycle.root_stress, strict=True):
        if (removal := largest_profile_removal(gear)) > 5 * deflection:
            warn(
                "relief_too_large",
                f"The {name}'s relief of {removal / UM:.4g} µm is far larger than the teeth's deflection of "
                f"{deflection / UM:.3g} µm. It adds transmission error instead of curing it.",
            )
        if gear.material.yield_strength and stress.max() > gear.material.yield_strength:
            warn(
                "yield_exceeded",
                f"The {name}'s root stress of {stress.max():.0f} MPa is above its yield strength of "
                f"{gear.material.yield_strength:g} MPa, and the model is elastic.",
            )
    if case.model.kind == "solid":
        _warn_of_solid_limits(cycle)
    if deflection > _LARGE_DEFLECTION * module or cycle.half_width.max() > 0.3 * module:
        warn(
            "large_deflection",
            f"The teeth deflect {deflection / module:.2g} modules, and the contact band is up to "
            f"{2 * cycle.half_width.max() / module:.2g} modules wide. Small-deflection theory ends at about "
            f"{_LARGE_DEFLECTION} and 0.6, so take the results as a guide.",
        )
    if case.model.kind != "solid" and pair.pinion.face_width != pair.wheel.face_width:
        warn(
            "unequal_faces",
            "A plane model cuts the wider gear to the narrower face. Use kind: solid to count its overhang.",
        )


def _warn_of_solid_limits(cycle: "StaticSolution") -> None:
    for name, edge, stress in zip(GEAR_NAMES, cycle.end_edge_stress, cycle.root_stress, strict=True):
        if edge > 1.05 * stress.max():
            warn(
                "end_edge_stress",
                f"Where contact reaches the end face low on the {name}'s flank, the fillet under it is stressed more "
                "than the root stress says. That peak has no mesh-independent value: chamfer or relieve the ends.",
            )
    pair, resolution = cycle.model.pair, cycle.model.resolution
    if pair.overlap_ratio > resolution.elements / 2.5 or pair.face_width > 4 * resolution.elements * pair.pinion.module:
        warn(
            "coarse_face",
            f"The face has only {resolution.elements} elements, few for its width and helix. Root stress and the "
            "swing of the transmission error are less certain: compare with a finer mesh.",
        )


def _tables(result: Static) -> dict[str, Columns]:
    path = result.path
    peaks = [
        (gear, point, values) for gear, points in result.points._asdict().items() for point, values in points.items()
    ]
    tables: dict[str, Columns] = {
        "static": {
            "position": result.position,
            "transmission_error_um": result.transmission_error_um,
            "mesh_stiffness_n_per_um": result.mesh_stiffness_n_per_um,
            "max_contact_pressure_mpa": result.max_contact_pressure_mpa,
            "edge_contact": result.edge_contact,
            "pinion_root_stress_mpa": result.root_stress_mpa.pinion,
            "wheel_root_stress_mpa": result.root_stress_mpa.wheel,
        },
        "static_path": {
            "position": path.position,
            "load_share": path.load_share,
            "contact_pressure_mpa": path.contact_pressure_mpa,
            "edge_contact": path.edge_contact,
            "pinion_root_stress_mpa": path.root_stress_mpa.pinion,
            "wheel_root_stress_mpa": path.root_stress_mpa.wheel,
        },
        "static_harmonics": {
            "harmonic": range(1, len(result.te_harmonics_um) + 1),
            "amplitude_um": result.te_harmonics_um,
            "phase_deg": result.te_harmonic_phase_deg,
        },
        "static_points": {
            "gear": [gear for gear, _, _ in peaks],
            "point": [point for _, point, _ in peaks],
            **{
                key: [getattr(values, key) for *_, values in peaks]
                for key in ("displacement_um", "von_mises_mpa", "strain")
            },
        },
    }
    return tables | face_tables(result.face) if result.face else tables


def _fields(case: "Case", _: Static) -> dict[str, "Field"]:
    from pitchline.fem import contact_fields

    spare = 1 if case.model.kind == "solid" else 2
    return contact_fields(case.cycle, worst_position(case), spare)._asdict()


def _files(case: "Case", _: Static) -> dict[str, str]:
    """A copy of each measured flank, so that the folder holds all that its results came from."""
    grids = case.pair.gears.map(lambda gear: gear.deviations)._asdict()
    return {f"{name}-deviations.csv": deviations_text(grid) for name, grid in grids.items() if grid}


def _compare(base: Outcome[Static], other: Outcome[Static]) -> dict[str, float]:
    if not base.case.has("speed"):
        return {}
    return {"deformation_efficiency_change_percent": deformation_change(base.case, other.case)}


_HEADLINES: Sequence[Headline[Static]] = (
    Headline("te_peak_to_peak", "Transmission error, peak to peak", "µm", lambda r: r.te_peak_to_peak_um, 3),
    Headline("te_first_harmonic", "Transmission error, first harmonic", "µm", lambda r: r.te_harmonics_um[0], 3),
    Headline("te_mean", "Transmission error, mean", "µm", lambda r: r.te_mean_um),
    Headline("mean_mesh_stiffness", "Mesh stiffness, mean", "N/µm", lambda r: r.mean_mesh_stiffness_n_per_um),
    Headline("peak_contact_pressure", "Contact pressure, smooth flank", "MPa", lambda r: r.peak_contact_pressure_mpa),
    Headline("pinion_root_stress", "Root stress, pinion", "MPa", lambda r: r.peak_root_stress_mpa.pinion),
    Headline("wheel_root_stress", "Root stress, wheel", "MPa", lambda r: r.peak_root_stress_mpa.wheel),
    Headline("face_load_factor", "Face load factor KHβ", "", lambda r: r.face.face_load_factor if r.face else None, 3),
)

ANALYSIS = Analysis(
    StaticOptions,
    lambda _: LOADED_PAIR,
    _run,
    section,
    headlines=_HEADLINES,
    tables=_tables,
    fields=_fields,
    files=_files,
    compare=_compare,
    companions=("efficiency", "checks"),
)
