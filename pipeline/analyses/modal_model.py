"""The options and results of `modal`, and the solves behind them."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import AfterValidator, BeforeValidator

from pitchline.geometry import collect_notices
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.idealisation import Kind, model_kind

from ..spec import WHOLE, WORD, Number, Spec, checked
from .modal_campbell import Crossing, distinct_modes

if TYPE_CHECKING:
    from pitchline.fem import Field
    from pitchline.fem.assembly import AssemblyModes
    from pitchline.fem.modes import GearModes

    from ..case import Case

BODIES = ("pinion", "wheel", "assembly")
Body = Annotated[Literal["pinion", "wheel", "assembly"], WORD]
Supports = Annotated[Literal["pinion_fixed", "both_free"], WORD]


def _not_empty(bodies: tuple[str, ...]) -> tuple[str, ...]:
    if not bodies:
        raise ValueError(f"The list is empty. Name one or more of {', '.join(BODIES)}.")
    return bodies


Bodies = Annotated[
    tuple[Body, ...],
    BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value], Body | list[Body]),
    AfterValidator(_not_empty),
]


class ModalOptions(Spec):
    modes: Annotated[int, WHOLE, checked(1, 200)] = 10
    """How many, a double mode counting twice."""
    of: Bodies | None = None
    """Left out, both gears, and the assembly if there is a torque."""
    bore: Annotated[Literal["fixed", "free"], WORD] = "fixed"
    """Of a gear alone."""
    supports: Supports = "pinion_fixed"
    """Of the assembly: the pinion's bore fixed and the wheel's free to turn, or both free to turn."""
    mesh_harmonics: Annotated[int, WHOLE, checked(1, 12)] = 3
    """Multiples of the mesh frequency in the Campbell diagram."""
    margin: Annotated[Number, checked(0, 0.5, above=True, hint=lambda _: "It is a fraction: 10 % is 0.1.")] = 0.1
    """A crossing within this fraction of the running speed is flagged."""
    shapes: Annotated[int, WHOLE, checked(0, 20)] = 3
    """Distinct modes of each body that get a picture and a field file."""


@dataclass(frozen=True)
class Modes:
    frequency_hz: Array
    name: tuple[str, ...]
    nodal_diameters: Indices
    """In an assembly, of the motion that the name stands for."""
    mesh_coupling_n_per_um: Array | None
    """Of an assembly: the mesh force per µm of transmission error at each mode's resonance, times 2ζ."""
    crossings: tuple[Crossing, ...]
    model: str
    supports: str


@dataclass(frozen=True)
class Modal:
    pinion: Modes | None = None
    wheel: Modes | None = None
    assembly: Modes | None = None

    @property
    def bodies(self) -> dict[str, Modes]:
        return {name: modes for name in BODIES if (modes := getattr(self, name))}


def vibration_kind(case: "Case") -> Kind:
    """Solid unless the workflow says otherwise: most of a gear's low modes are out of its plane."""
    return model_kind(case.drawn_pair, case.design.model.kind or "solid")


def solve_modes(case: "Case", body: str, options: ModalOptions) -> "GearModes | AssemblyModes":
    from pitchline.fem.assembly import assembly_modes
    from pitchline.fem.modes import gear_modes

    kind = vibration_kind(case)
    if body == "assembly":
        return assembly_modes(case.cycle, options.modes, kind=kind, supports=options.supports)
    gear = getattr(case.pair, body)
    return gear_modes(gear, options.modes, kind=kind, mesh=case.design.model.mesh, bore=options.bore)


def shown_modes(case: "Case", modes: Modes) -> list[int]:
    return list(distinct_modes(modes.frequency_hz)[: case.options("modal").shapes].tolist())


def mode_field(case: "Case", body: str, index: int) -> "Field":
    """Results keep no shapes, which would fill the memory in a sweep. The latest solves are cached."""
    from pitchline.fem.mode_fields import assembly_mode_field, gear_mode_field
    from pitchline.fem.modes import GearModes

    # The run has given its warnings.
    with collect_notices():
        modes = solve_modes(case, body, case.options("modal"))
    return gear_mode_field(modes, index) if isinstance(modes, GearModes) else assembly_mode_field(modes, index)
