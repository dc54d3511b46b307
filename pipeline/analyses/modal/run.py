"""Runs `modal`, and lists its tables and headline figures."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from pitchline.analytics.dynamics.campbell import crossings
from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.reading.units import UM
from pitchline.pipeline.solving.analysis import Analysis, Columns, Headline
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.inputs import ELASTIC_PAIR, LOADED_PAIR, Input

from .options import BODIES, ModalOptions
from .result import Modal, Modes
from .section import section
from .solves import mode_field, shown_modes, solve_modes, vibration_kind

if TYPE_CHECKING:
    from pitchline.fem import Field


def _needs(options: ModalOptions) -> Sequence[Input]:
    return (*(LOADED_PAIR if "assembly" in (options.of or ()) else ELASTIC_PAIR), "density")


def _run(case: Case, options: ModalOptions) -> Modal:
    bodies = options.of or BODIES[: 3 if case.has("torque") else 2]
    return Modal(**{body: _modes(case, body, options) for body in BODIES if body in bodies})


def _modes(case: Case, body: str, options: ModalOptions) -> Modes:
    from pitchline.fem.vibration.gear_modes import GearModes

    modes, pair = solve_modes(case, body, options), case.pair
    diameters = modes.harmonic
    if isinstance(modes, GearModes):
        sideband, coupling, supports = diameters / modes.mesh.gear.teeth, None, f"bore_{options.bore}"
    else:
        sideband, coupling, supports = diameters / modes.teeth, modes.mesh_coupling * UM, options.supports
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
    mesh_frequency = (case.design.load.speed or 0) * pair.pinion.teeth / 60
    if modes.frequency[-1] < mesh_frequency * (1 + options.margin):
        warn(
            "modes_below_mesh_frequency",
            f"The {body}'s modes end at {modes.frequency[-1]:.0f} Hz, short of those that the mesh frequency of "
            f"{mesh_frequency:.0f} Hz may excite. Raise modes to have those checked.",
        )
    return Modes(modes.frequency, tuple(modes.names()), diameters, coupling, met, vibration_kind(case), supports)


def _tables(result: Modal) -> dict[str, Columns]:
    rows = [(body, modes, index) for body, modes in result.bodies.items() for index in range(len(modes.name))]
    met = [(body, crossing) for body, modes in result.bodies.items() for crossing in modes.crossings]
    return {
        "modal": {
            "of": [body for body, _, _ in rows],
            "mode": [index + 1 for _, _, index in rows],
            **{key: [getattr(m, key)[i] for _, m, i in rows] for key in ("frequency_hz", "name", "nodal_diameters")},
            "mesh_coupling_n_per_um": [
                None if m.mesh_coupling_n_per_um is None else m.mesh_coupling_n_per_um[i] for _, m, i in rows
            ],
        },
        "modal_crossings": {"of": [body for body, _ in met]}
        | {key: [getattr(crossing, key) for _, crossing in met] for key in vars(met[0][1])},
    }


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
)
