"""Runs `harmonic`, and lists its tables and headline figures."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from pitchline.analytics.dynamics.peaks import resolving_frequencies
from pitchline.fem.contact.cycle import error_harmonics
from pitchline.geometry.common import GEAR_NAMES, Array
from pitchline.geometry.diagnostics import warn
from pitchline.geometry.idealisation import require_alike_teeth
from pitchline.pipeline.analyses.modal.options import ModalOptions
from pitchline.pipeline.analyses.modal.shafts import require_densities, warn_of_cut_gear, warn_of_shafts
from pitchline.pipeline.analyses.modal.solves import solve_modes
from pitchline.pipeline.reading.units import UM
from pitchline.pipeline.solving.analysis import Analysis, Columns, Headline, Model
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.inputs import LOADED_PAIR, Input

from .options import Frequencies, HarmonicOptions
from .result import Harmonic
from .section import section

if TYPE_CHECKING:
    from pitchline.fem.vibration.harmonic import HarmonicModel


_DEFAULT_MODES = 6
"""Spanned by a sweep whose frequencies are left out."""


def _needs(options: HarmonicOptions) -> Sequence[Input]:
    needs: Sequence[Input] = (*LOADED_PAIR, "density")
    return needs if options.excitation == "torque" else (*needs, "speed")


def _model(case: Case, options: HarmonicOptions, top: float) -> "HarmonicModel":
    from pitchline.fem.vibration.harmonic import assembly_response, gear_response

    kind = case.kind_of("vibration")
    damping_ratio = options.damping_ratio
    method = options.method
    if options.of != "assembly":
        return gear_response(
            case.pair, options.of, top, damping_ratio, method=method, kind=kind, mesh=case.design.model.mesh
        )
    return assembly_response(
        case.cycle, top, damping_ratio, method=method, kind=kind, supports=options.held, read=options.tooth
    )


def _default_range(case: Case, options: HarmonicOptions) -> dict[str, float]:
    natural = solve_modes(case, options.of, ModalOptions(modes=_DEFAULT_MODES, supports=options.held)).frequency
    return {"from": float(natural[0] / 10), "to": float(1.2 * natural[-1])}


def _mesh_harmonics(case: Case, options: HarmonicOptions) -> Frequencies:
    orders = np.arange(1, options.mesh_harmonics + 1)
    return tuple(orders * case.drawn_pair.pinion.teeth * case.speed / (2 * math.pi))


def _top(frequencies: Frequencies) -> float:
    return frequencies["to"] if isinstance(frequencies, dict) else max(frequencies)


def _models(_: Case, options: HarmonicOptions) -> Sequence[Model]:
    return ("vibration", "contact") if options.of == "assembly" else ("vibration",)


def _check(case: Case, options: HarmonicOptions) -> None:
    """Frequencies beyond the mesh. That takes each gear's section meshed, but nothing solved."""
    if options.of != "pinion":
        require_alike_teeth(case.drawn_pair.wheel)
    if options.of == "assembly":
        require_densities(case)
    else:
        warn_of_cut_gear(case, options.of)
    asked = _mesh_harmonics(case, options) if options.excitation == "transmission_error" else options.frequencies
    if not asked:
        return
    from pitchline.fem.vibration.harmonic import require_resolved
    from pitchline.fem.vibration.vibration_mesh import vibration_mesh

    read = options.tooth if options.of == "assembly" else options.of
    for name, gear in zip(GEAR_NAMES, case.drawn_pair.on_rigid_bores.gears, strict=True):
        if options.of in (name, "assembly"):
            mesh = vibration_mesh(gear, case.kind_of("vibration"), case.design.model.mesh, for_stress=name == read)
            require_resolved(mesh, _top(asked))


def _run(case: Case, options: HarmonicOptions) -> Harmonic:
    tooth = options.tooth if options.of == "assembly" else options.of
    force = case.torque / case.pair.pinion.base_radius
    error = None
    if options.excitation == "transmission_error":
        from pitchline.fem.vibration.steady_shafts import cycle_of_teeth

        force = 0.0
        error = np.abs(error_harmonics(cycle_of_teeth(case.cycle), options.mesh_harmonics))
        asked: Frequencies = _mesh_harmonics(case, options)
    else:
        asked = options.frequencies or _default_range(case, options)
    model = _model(case, options, _top(asked))
    if options.of == "assembly":
        warn_of_shafts(case, case.speed if case.has("speed") else 0.0, _top(asked))

    def curves(frequency: Array) -> Array:
        response = model.response(frequency, force=force)
        return np.column_stack([response.displacement[:, 0], response.von_mises[:, ::2], np.abs(response.mesh_force)])

    if isinstance(asked, dict):
        frequency = resolving_frequencies(curves, asked["from"], asked["to"], options.damping_ratio)
    else:
        frequency = np.array(asked)
    response = model.response(frequency, force=force, gap=0 if error is None else error)
    tip = response.displacement[:, 0]
    stress, _, root = response.von_mises.T
    if error is not None:
        _warn_of_separation(case, float(np.abs(response.mesh_force).sum()))
    return Harmonic(
        frequency_hz=frequency,
        displacement_um=tip / UM,
        von_mises_mpa=stress,
        strain=stress / getattr(case.pair, tooth).material.youngs_modulus,
        displacement_phase_deg=np.degrees(response.displacement_phase[:, 0]),
        stress_phase_deg=np.degrees(response.stress_phase[:, 0]),
        root_von_mises_mpa=root,
        mesh_force_n=np.abs(response.mesh_force),
        mesh_force_phase_deg=np.angle(response.mesh_force, deg=True),
        transmission_error_um=None if error is None else error / UM,
        peak_frequency_hz=float(frequency[tip.argmax()]),
        of=options.of,
        supports=options.held if options.of == "assembly" else "bore_fixed",
        tooth=tooth,
        method=options.method,
        model=case.kind_of("vibration"),
    )


def _warn_of_separation(case: Case, swing: float) -> None:
    steady = case.torque / case.pair.pinion.base_radius
    if swing > steady:
        warn(
            "tooth_separation",
            f"The transmission error's harmonics can swing the mesh force by {swing / steady:.2g} times its steady "
            "value. The teeth then part, which the linear harmonic response leaves out: use the dynamic analysis.",
        )


def _tables(result: Harmonic) -> dict[str, Columns]:
    columns = {
        "frequency_hz": result.frequency_hz,
        "displacement_um": result.displacement_um,
        "von_mises_mpa": result.von_mises_mpa,
        "strain": result.strain,
        "displacement_phase_deg": result.displacement_phase_deg,
        "stress_phase_deg": result.stress_phase_deg,
        "root_von_mises_mpa": result.root_von_mises_mpa,
        "mesh_force_n": result.mesh_force_n,
        "mesh_force_phase_deg": result.mesh_force_phase_deg,
    }
    if result.transmission_error_um is not None:
        columns["transmission_error_um"] = result.transmission_error_um
    return {"harmonic": columns}


ANALYSIS = Analysis(
    HarmonicOptions,
    _needs,
    _run,
    section,
    headlines=[
        Headline(
            "harmonic_displacement", "Largest harmonic tip displacement", "µm", lambda r: r.displacement_um.max(), 3
        ),
        Headline(
            "harmonic_root_stress", "Largest harmonic root stress", "MPa", lambda r: r.root_von_mises_mpa.max(), 3
        ),
    ],
    tables=_tables,
    check=_check,
    with_ring=True,
    models=_models,
    result=Harmonic,
)
