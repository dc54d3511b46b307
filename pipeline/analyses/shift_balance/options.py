"""The options of `shift_balance`."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from pitchline.pipeline.reading.spec import WORD, Length, Number, Spec, checked, listed
from pitchline.pipeline.reading.units import PURE

MAX_DESIGNS = 1000


def _few_and_small(shifts: tuple[float, ...]) -> tuple[float, ...]:
    if len(shifts) > MAX_DESIGNS or max(map(abs, shifts)) > 5:
        raise ValueError(f"Give up to {MAX_DESIGNS} profile shifts, each from −5 to 5 modules.")
    return shifts


Shifts = Annotated[tuple[float, ...], listed(PURE), AfterValidator(_few_and_small)]


Model = Annotated[Literal["physical", "published"], WORD]


LeastContactRatio = Annotated[Number, checked(1, 3)]


LeastTip = Annotated[Number, checked(0, 1.5, above=True)]


_Friction = Annotated[Number, checked(0, 0.5, above=True)]


class ShiftBalanceOptions(Spec):
    wheel_shift: Shifts | None = Field(default=None, description="Left out, 41 values from −1 to 1.")
    centre_distance: Length | None = Field(
        default=None, description="mm, in place of wheel_shift: the one balanced design that fills it."
    )
    model: Model = "physical"
    criterion: Annotated[Literal["efficiency", "specific_sliding"], WORD] = "efficiency"
    friction_start: _Friction | None = Field(default=None, description="At A. Left out, the workflow's friction.")
    friction_end: _Friction | None = Field(default=None, description="At E. Left out, the workflow's friction.")
    min_contact_ratio: LeastContactRatio = 1.1
    min_tip_thickness: LeastTip = Field(default=0.25, description="In modules.")

    @model_validator(mode="after")
    def _has_one_constraint(self) -> Self:
        if self.wheel_shift and self.centre_distance:
            raise ValueError("A centre distance fixes the wheel's shift. Keep either it or wheel_shift.")
        return self
