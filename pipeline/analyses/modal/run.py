"""Runs `modal`, and lists its tables and headline figures."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any

from pitchline.analytics.dynamics.campbell import crossings
from pitchline.geometry.diagnostics import warn
from pitchline.geometry.idealisation import require_alike_teeth
from pitchline.pipeline.reading.units import UM
from pitchline.pipeline.solving.analysis import Analysis, Columns, Headline, Model
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.inputs import ELASTIC_PAIR, LOADED_PAIR, Input

from .options import BODIES, ModalOptions
from .result import Modal, Modes
from .section import section
from .shafts import require_densities, warn_of_cut_gear, warn_of_shaft_ends, warn_of_shafts
from .solves import mode_field, shown_modes, solve_modes

if TYPE_CHECKING:
    from pitchline.fem import Field


def _needs(options: ModalOptions) -> Sequence[Input]:
    if options.of and "assembly" in options.of:
        return (*LOADED_PAIR, "density")
    return (*ELASTIC_PAIR, "density")


def _bodies(case: Case, options: ModalOptions) -> Sequence[str]:
    if options.of:
        return [body for body in BODIES if body in options.of]
    return BODIES if case.has("torque") else ("pinion", "wheel")


def _models(case: Case, options: ModalOptions) -> Sequence[Model]:
    return ("vibration", "contact") if "assembly" in _bodies(case, options) else ("vibration",)


def _check(case: Case, options: ModalOptions) -> None:
    for body in _bodies(case, options):
        if body == "assembly":
            require_alike_teeth(case.drawn_pair.wheel)
            require_densities(case)
        else:
            warn_of_cut_gear(case, body)


def _run(case: Case, options: ModalOptions) -> Modal:
    return Modal(**{body: _modes(case, body, options) for body in _bodies(case, options)})


def _modes(case: Case, body: str, options: ModalOptions) -> Modes:
    from pitchline.fem.vibration.gear_modes import GearModes

    modes = solve_modes(case, body, options)
    pair = case.pair
    diameters = modes.harmonic
    names = tuple(modes.names())
    if isinstance(modes, GearModes):
        shapes = names
        sideband = diameters / modes.mesh.gear.tooth_count
        coupling = None
        supports = f"bore_{options.bore}"
    else:
        shapes = tuple(modes.shape_names())
        if pair.has_shafts:
            # Each shaft has such modes of its own, and variants are not to set one's beside the other's.
            is_own = [shape.startswith(("shaft", "axial")) for shape in shapes]
            shapes = tuple(name if own else shape for name, shape, own in zip(names, shapes, is_own, strict=True))
        sideband = diameters / modes.teeth
        coupling = modes.mesh_coupling * UM
        supports = options.supports
        warn_of_shafts(case, case.speed if case.has("speed") else 0.0, float(modes.frequency[-1]))
    met = crossings(
        modes.frequency,
        sideband,
        pair.pinion.teeth,
        options.mesh_harmonics,
        case.design.load.speed,
        options.margin,
    )
    if near := [crossing for crossing in met if crossing.near_running_speed]:
        listed = (f"mode {c.mode} at {modes.frequency[c.mode - 1]:.0f} Hz by harmonic {c.harmonic}" for c in near)
        warn(
            "resonance",
            f"Within {100 * options.margin:g} % of the running speed the mesh can excite the {body}'s "
            f"{', '.join(listed)}.",
        )
        if body == "assembly":
            warn_of_shaft_ends(case, sorted({c.mode for c in near if shapes[c.mode - 1] == "torsional"}), supports)
    mesh_frequency = (case.design.load.speed or 0) * pair.pinion.teeth / 60
    if modes.frequency[-1] < mesh_frequency * (1 + options.margin):
        warn(
            "modes_below_mesh_frequency",
            f"The {body}'s modes end at {modes.frequency[-1]:.0f} Hz, short of those that the mesh frequency of "
            f"{mesh_frequency:.0f} Hz may excite. Raise modes to have those checked.",
        )
    return Modes(
        frequency_hz=modes.frequency,
        name=names,
        nodal_diameters=diameters,
        mesh_coupling_n_per_um=coupling,
        crossings=met,
        model=case.kind_of("vibration"),
        supports=supports,
        shape=shapes,
    )


def _tables(result: Modal) -> dict[str, Columns]:
    mode_rows = []
    crossing_rows = []
    for body, modes in result.bodies.items():
        coupling = modes.mesh_coupling_n_per_um
        for index, name in enumerate(modes.name):
            mode_rows.append(
                {
                    "of": body,
                    "mode": index + 1,
                    "frequency_hz": modes.frequency_hz[index],
                    "name": name,
                    "nodal_diameters": modes.nodal_diameters[index],
                    "mesh_coupling_n_per_um": None if coupling is None else coupling[index],
                }
            )
        crossing_rows += [{"of": body} | asdict(crossing) for crossing in modes.crossings]
    return {"modal": _columns(mode_rows), "modal_crossings": _columns(crossing_rows)}


def _columns(rows: Sequence[dict[str, Any]]) -> Columns:
    return {key: [row[key] for row in rows] for key in rows[0]}


def _fields(case: Case, result: Modal) -> dict[str, "Field"]:
    return {
        f"mode-{body}-{index + 1:02}": mode_field(case, body, index)
        for body, modes in result.bodies.items()
        for index in shown_modes(case, modes)
    }


def _first_frequency(body: str, result: Modal) -> float | None:
    return float(result.bodies[body].frequency_hz[0]) if body in result.bodies else None


ANALYSIS = Analysis(
    ModalOptions,
    _needs,
    _run,
    section,
    headlines=[
        Headline(f"{body}_first_frequency", f"First natural frequency, {body}", "Hz", partial(_first_frequency, body))
        for body in BODIES
    ],
    tables=_tables,
    fields=_fields,
    check=_check,
    with_ring=True,
    models=_models,
    result=Modal,
)
