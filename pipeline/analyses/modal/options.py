"""The options of `modal`."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from pitchline.pipeline.reading.spec import WHOLE, WORD, Number, Spec, checked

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
    modes: Annotated[int, WHOLE, checked(1, 200)] = Field(
        default=10, description="How many, a double mode counting twice."
    )
    of: Bodies | None = Field(default=None, description="Left out, both gears, and the assembly if there is a torque.")
    bore: Annotated[Literal["fixed", "free"], WORD] = Field(default="fixed", description="Of a gear alone.")
    supports: Supports = Field(
        default="pinion_fixed",
        description="Of the assembly: the pinion's bore fixed and the wheel's free to turn, or both free to turn.",
    )
    mesh_harmonics: Annotated[int, WHOLE, checked(1, 12)] = Field(
        default=3, description="Multiples of the mesh frequency in the Campbell diagram."
    )
    margin: Annotated[Number, checked(0, 0.5, above=True, hint=lambda _: "It is a fraction: 10 % is 0.1.")] = Field(
        default=0.1, description="A crossing within this fraction of the running speed is flagged."
    )
    shapes: Annotated[int, WHOLE, checked(0, 20)] = Field(
        default=3, description="Distinct modes of each body that get a picture and a field file."
    )
