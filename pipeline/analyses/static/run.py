"""Runs `static`, and lists its tables and headline figures."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pitchline.analytics.tooth.relief_estimate import markovic_vrcan_relief
from pitchline.fem.contact.cycle import error_harmonics, over_strips
from pitchline.fem.contact.face import torque_loads
from pitchline.geometry import PerGear
from pitchline.geometry.common import GEAR_NAMES, Array
from pitchline.pipeline.reading.deviations import deviations_text
from pitchline.pipeline.reading.units import UM
from pitchline.pipeline.report.blocks.contact_scenes import shown_fields
from pitchline.pipeline.solving.analysis import Analysis, Columns, Headline, Outcome, contact_model
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.building.flanks import stated_grid
from pitchline.pipeline.workflow.inputs import LOADED_PAIR

from .face import face_results, face_tables
from .options import StaticOptions
from .result import AlongPath, CycleFigures, PointPeaks, Static
from .section import deformation_change, section, worst_position
from .shafts import shaft_results, shaft_tables
from .supports import between_supports, supports_table

if TYPE_CHECKING:
    from pitchline.fem import Field, StaticSolution


HARMONICS = 8


def error_curve(case: Case, errors: Array | None = None) -> Array:
    """The transmission error in µm at the positions whose swing is `te_peak_to_peak_um`.

    `errors` (positions, designs) stands in for that of the case's own cycle.
    """
    errors = case.cycle.transmission_error if errors is None else errors
    asked = case.options("static").positions
    # A handful of positions would miss the extremes.
    if isinstance(asked, int) and asked >= 20:
        errors = errors[:: len(errors) // asked]
    return errors / UM


def cycle_figures(case: Case) -> CycleFigures:
    cycle = case.cycle
    return CycleFigures(
        te_mean_um=float(cycle.transmission_error.mean() / UM),
        te_peak_to_peak_um=float(np.ptp(error_curve(case))),
        te_harmonics_um=np.abs(error_harmonics(cycle, HARMONICS) / UM),
        mean_mesh_stiffness_n_per_um=float(cycle.mesh_stiffness.mean() * UM),
        peak_contact_pressure_mpa=float(cycle.round_peak_pressure.pressure.max()),
        peak_edge_pressure_mpa=float(cycle.round_peak_pressure.edge_pressure.max()),
        peak_root_stress_mpa=cycle.root_stress.map(lambda stress: float(stress.max())),
        end_edge_stress_mpa=cycle.end_edge_stress.map(lambda stress: stress or None),
        face=face_results(cycle) if case.model.kind == "solid" else None,
    )


def _run(case: Case, options: StaticOptions) -> Static:
    cycle = case.cycle
    if isinstance(options.positions, int):
        solution = cycle
        rows = slice(None, None, len(cycle.position) // options.positions)
    else:
        solution = case.model.solve(case.torque, options.positions)
        rows = slice(None)
    figures = cycle_figures(case)
    return Static(
        te_mean_um=figures.te_mean_um,
        te_peak_to_peak_um=figures.te_peak_to_peak_um,
        te_harmonics_um=figures.te_harmonics_um,
        mean_mesh_stiffness_n_per_um=figures.mean_mesh_stiffness_n_per_um,
        peak_contact_pressure_mpa=figures.peak_contact_pressure_mpa,
        peak_edge_pressure_mpa=figures.peak_edge_pressure_mpa,
        peak_root_stress_mpa=figures.peak_root_stress_mpa,
        end_edge_stress_mpa=figures.end_edge_stress_mpa,
        face=replace(figures.face, line_load_n_per_mm=torque_loads(solution)[rows]) if figures.face else None,
        shafts=shaft_results(cycle),
        supports=between_supports(case),
        position=solution.position[rows],
        transmission_error_um=solution.transmission_error[rows] / UM,
        unloaded_transmission_error_um=solution.unloaded_error[rows] / UM,
        mesh_stiffness_n_per_um=solution.mesh_stiffness[rows] * UM,
        tangent_stiffness_n_per_um=solution.tangent_stiffness[rows] * UM,
        max_contact_pressure_mpa=solution.pressure[rows].max(axis=(1, 2)),
        edge_pressure_mpa=solution.edge_pressure[rows].max(axis=(1, 2)),
        edge_contact=np.asarray(solution.edge_contact[rows].any(axis=(1, 2))),
        root_stress_mpa=_root_stress(solution).map(lambda stress: stress[rows]),
        pair_position=solution.pair_position[rows],
        load_share=solution.load_share[rows],
        te_harmonic_phase_deg=np.angle(error_harmonics(cycle, HARMONICS) / UM, deg=True),
        tip_relief_estimate_um=_relief_estimate(case),
        points=_point_peaks(cycle),
        path=AlongPath(
            cycle.path_position,
            cycle.along_path(cycle.load_share),
            over_strips(cycle, cycle.along_path(cycle.pressure.max(axis=2))),
            over_strips(cycle, cycle.along_path(cycle.edge_pressure.max(axis=2))),
            cycle.along_path(np.asarray(cycle.edge_contact.any(axis=2))),
            cycle.tooth_root_stress.map(cycle.along_path),
        ),
    )


def _root_stress(solution: "StaticSolution") -> PerGear[Array]:
    """A ring's peak elsewhere belongs to the place of its supports more than to the position of the teeth."""
    of_all = solution.root_stress
    return of_all._replace(wheel=solution.loaded_root_stress.wheel) if solution.model.pair.is_internal else of_all


def _relief_estimate(case: Case) -> PerGear[float] | None:
    if not case.auto_relief or case.pair.pinion.helix_angle or case.pair.is_internal:
        return None
    return markovic_vrcan_relief(case.pair, case.torque).map(lambda amount: amount / UM)


def _point_peaks(cycle: "StaticSolution") -> PerGear[dict[str, PointPeaks]]:
    from pitchline.fem.compliance.probes import PROBES

    def peaks(*histories: Array) -> dict[str, PointPeaks]:
        values = np.array(histories).max(axis=(1, 2)).T.tolist()
        return {name: PointPeaks(*row) for name, row in zip(PROBES, values, strict=True)}

    return cycle.probes.map(lambda probe: peaks(probe.displacement / UM, probe.von_mises, probe.strain))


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
            "edge_pressure_mpa": result.edge_pressure_mpa,
        },
        "static_path": {
            "position": path.position,
            "load_share": path.load_share,
            "contact_pressure_mpa": path.contact_pressure_mpa,
            "edge_contact": path.edge_contact,
            "pinion_root_stress_mpa": path.root_stress_mpa.pinion,
            "wheel_root_stress_mpa": path.root_stress_mpa.wheel,
            "edge_pressure_mpa": path.edge_pressure_mpa,
        },
        "static_harmonics": {
            "harmonic": range(1, len(result.te_harmonics_um) + 1),
            "amplitude_um": result.te_harmonics_um,
            "phase_deg": result.te_harmonic_phase_deg,
        },
        "static_points": {
            "gear": [gear for gear, _, _ in peaks],
            "point": [point for _, point, _ in peaks],
            "displacement_um": [values.displacement_um for _, _, values in peaks],
            "von_mises_mpa": [values.von_mises_mpa for _, _, values in peaks],
            "strain": [values.strain for _, _, values in peaks],
        },
    }
    if result.face:
        tables |= face_tables(result.face)
    if result.shafts:
        tables |= shaft_tables(result.shafts)
    if result.supports:
        tables |= supports_table(result.supports)
    return tables


def _fields(case: Case, _: Static) -> dict[str, "Field"]:
    return shown_fields(case.cycle, worst_position(case))._asdict()


def _files(case: Case, _: Static) -> dict[str, str]:
    """A copy of each measured flank, so that the folder holds all that its results came from."""
    copies = {}
    for name, gear in zip(GEAR_NAMES, case.design.pair.gears, strict=True):
        for prefix, flank in gear.flanks.items():
            if flank.deviations:
                unfiltered = stated_grid(flank.deviations, case.variant.document)
                copies[f"{name}-{prefix.replace('.', '-')}deviations.csv"] = deviations_text(unfiltered)
    return copies


def _compare(base: Outcome[Static], other: Outcome[Static]) -> dict[str, float]:
    if not base.case.has("speed"):
        return {}
    return {"deformation_efficiency_change_percent": deformation_change(base.case, other.case)}


def _end_edge_stress(result: Static) -> float | None:
    """Only where it matters: above the root stress of its gear."""
    both = zip(result.end_edge_stress_mpa, result.peak_root_stress_mpa, strict=True)
    return max((left_out for left_out, peak in both if left_out and left_out > peak), default=None)


def _at_worst_place(result: CycleFigures) -> float | None:
    """A sweep's figures are of one place."""
    supports = result.supports if isinstance(result, Static) else None
    return float(supports.peak_root_stress_mpa.wheel.max()) if supports else None


def _shaft_misalignment(result: Static) -> float | None:
    return (result.face and result.face.misalignment_um) or None


_HEADLINES: Sequence[Headline[Static]] = (
    Headline("te_peak_to_peak", "Transmission error, peak to peak", "µm", lambda r: r.te_peak_to_peak_um, 3),
    Headline("te_first_harmonic", "Transmission error, first harmonic", "µm", lambda r: r.te_harmonics_um[0], 3),
    Headline("te_mean", "Transmission error, mean", "µm", lambda r: r.te_mean_um),
    Headline("mean_mesh_stiffness", "Mesh stiffness, mean", "N/µm", lambda r: r.mean_mesh_stiffness_n_per_um),
    Headline(
        "peak_contact_pressure", "Contact pressure, sharp edges aside", "MPa", lambda r: r.peak_contact_pressure_mpa
    ),
    Headline("peak_edge_pressure", "Edge pressure, over 0.01 modules", "MPa", lambda r: r.peak_edge_pressure_mpa),
    Headline("pinion_root_stress", "Root stress, pinion", "MPa", lambda r: r.peak_root_stress_mpa.pinion),
    Headline("wheel_root_stress", "Root stress, wheel", "MPa", lambda r: r.peak_root_stress_mpa.wheel),
    Headline("worst_place_root_stress", "Root stress, ring, at its worst place", "MPa", _at_worst_place),
    Headline("end_edge_stress", "Fillet stress at an acute end, left out", "MPa", _end_edge_stress, 3),
    Headline("face_load_factor", "Face load factor KHβ", "", lambda r: r.face.face_load_factor if r.face else None, 3),
    Headline("shaft_misalignment", "Misalignment from shafts and bearings", "µm", _shaft_misalignment, 3),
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
    with_ring=True,
    models=contact_model,
    result=Static,
    in_stage=True,
)
