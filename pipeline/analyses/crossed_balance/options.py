"""The options of `crossed_balance`."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from pitchline.pipeline.analyses.shift_balance.options import LeastContactRatio, LeastTip, Model, Shifts
from pitchline.pipeline.reading.spec import WORD, Length, Spec, checked, measured
from pitchline.pipeline.reading.units import DEGREES


def _low_and_high(limits: tuple[float, ...]) -> tuple[float, ...]:
    if len(limits) != 2 or limits[0] >= limits[1]:
        raise ValueError("Give the lowest and the highest shift, such as [-1, 3].")
    return limits


def _shaft_hint(value: float) -> str:
    return "For parallel shafts use shift_balance." if value < 1 else ""


class CrossedOptions(Spec):
    shaft_angle: Annotated[float, measured(DEGREES), checked(0, 150, above=True, hint=_shaft_hint)] = Field(
        default=90.0, description="Degrees: the sum of the working helix angles."
    )
    centre_distance: Length | None = Field(
        default=None, description="mm. Left out, the whole-number one with the least sliding."
    )
    pinion_shift: Shifts = tuple(step / 5 for step in range(-5, 8))
    model: Model = "physical"
    meshing: Annotated[Literal["virtual", "exact"], WORD] = Field(
        default="virtual",
        description="virtual takes the sum of the shifts from the virtual spur gears; exact leaves no backlash.",
    )
    shift_limits: Annotated[Shifts, AfterValidator(_low_and_high)] = Field(
        default=(-1.0, 3.0), description="For both gears of the best design."
    )
    min_contact_ratio: LeastContactRatio = 1.1
    min_tip_thickness: LeastTip = Field(default=0.5, description="In modules.")
