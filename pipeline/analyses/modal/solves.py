"""The solves behind `modal`, which its pictures and `harmonic` ask for again."""

from typing import TYPE_CHECKING

from pitchline.analytics.dynamics.campbell import distinct_modes
from pitchline.geometry import collect_notices
from pitchline.pipeline.solving.case import Case

from .options import ModalOptions
from .result import Modes

if TYPE_CHECKING:
    from pitchline.fem import Field
    from pitchline.fem.vibration.gear_modes import GearModes
    from pitchline.fem.vibration.pair_modes import AssemblyModes


def solve_modes(case: Case, body: str, options: ModalOptions) -> "GearModes | AssemblyModes":
    from pitchline.fem.vibration.gear_modes import gear_modes
    from pitchline.fem.vibration.pair_modes import assembly_modes

    kind = case.kind_of("vibration")
    if body == "assembly":
        return assembly_modes(case.cycle, options.modes, kind=kind, supports=options.supports)
    gear = getattr(case.cut_pair, body).alone
    return gear_modes(gear, options.modes, kind=kind, mesh=case.design.model.mesh, bore=options.bore)


def shown_modes(case: Case, modes: Modes) -> list[int]:
    return list(distinct_modes(modes.frequency_hz)[: case.options("modal").shapes].tolist())


def mode_field(case: Case, body: str, index: int) -> "Field":
    """Results keep no shapes, which would fill the memory in a sweep. The latest solves are cached."""
    from pitchline.fem.vibration.gear_modes import GearModes
    from pitchline.fem.vibration.mode_fields import assembly_mode_field, gear_mode_field

    # The run has given its warnings.
    with collect_notices():
        modes = solve_modes(case, body, case.options("modal"))
    return gear_mode_field(modes, index) if isinstance(modes, GearModes) else assembly_mode_field(modes, index)
