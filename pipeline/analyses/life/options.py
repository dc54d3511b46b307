"""The options of `life`."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from pitchline.analytics.durability.fatigue import MeanStress
from pitchline.analytics.durability.fatigue_curves import ANSYS_STEEL, SNCurve
from pitchline.pipeline.reading import units
from pitchline.pipeline.reading.document import canonical
from pitchline.pipeline.reading.spec import WORD, Number, Spec, checked, listed, measured


class CurveSpec(Spec):
    cycles: Annotated[tuple[float, ...], listed(units.PURE)] = Field(description="Rising.")
    amplitude: Annotated[tuple[float, ...], listed(units.MEGAPASCALS)] = Field(
        description="MPa of fully reversed local stress, one for each."
    )

    @property
    def built(self) -> SNCurve:
        return SNCurve("given by the user", self.cycles, self.amplitude)

    @model_validator(mode="after")
    def _falls(self) -> Self:
        if self.built.stress[0] > 1e5:
            raise ValueError("An amplitude is above 100000. A bare number is in MPa.")
        return self


def _named_curve(value: object) -> object:
    if not isinstance(value, str):
        return value
    if canonical(value) != "structural_steel":
        raise ValueError(f"There is no curve named {value!r}. Use structural_steel, or give cycles and amplitude.")
    return {"cycles": ANSYS_STEEL.cycles, "amplitude": ANSYS_STEEL.stress}


Curve = Annotated[
    CurveSpec, BeforeValidator(_named_curve, json_schema_input_type=CurveSpec | Literal["structural_steel"])
]


class LifeOptions(Spec):
    cycles: Annotated[Number, checked(1, 1e13)] = Field(
        default=1e7, description="The design life in turns of the pinion, or of a stage's input, for the safety factor."
    )
    mean_stress: Annotated[MeanStress, WORD] = "goodman"
    curve: Curve | None = Field(
        default=None, description="The S-N curve of both gears. Left out, that of each one's material."
    )
    wheel_curve: Curve | None = Field(default=None, description="In place of `curve` on the wheel.")
    load_factor: Annotated[Number, checked(1, 20)] = Field(
        default=1.0, description="Multiplies the stresses, for shocks and dynamic load."
    )
    temperature: Annotated[float, measured(units.CELSIUS), checked(0, 120)] | None = Field(
        default=None, description="°C at the root of a plastic tooth. Left out, the lubricant's, or 20."
    )
