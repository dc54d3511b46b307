"""The options of `wear`."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from pitchline.pipeline.analyses.dynamic.options import VibrationOptions
from pitchline.pipeline.reading.spec import Number, Spec, checked, measured, shorthand
from pitchline.pipeline.reading.units import CELSIUS, MICROMETRES, Unit
from pitchline.pipeline.workflow.inputs import LOADED_PAIR, Input

MM3_PER_NM = 1e-3
"""In mm³/(N·mm)."""
_WEAR = Unit("mm³/(N·m)", "wear coefficient", "mm^3/(N*m)", {"mm^3/nm": 1, "mm^3/n*m": 1, "mm^3/(nm)": 1})
_AREA = Unit("m²", "area", "m^2")

Coefficient = Annotated[
    float,
    measured(_WEAR),
    checked(
        0, 0.01, hint=lambda value: f"Tables list it in millionths: did you mean {value:g}e-6?" if value > 0 else ""
    ),
]
Temperature = Annotated[float, measured(CELSIUS), checked(-40, 160)]


class CoefficientSpec(Spec):
    """mm³/(N·m). Zero for a gear that does not wear."""

    pinion: Coefficient
    wheel: Coefficient

    @model_validator(mode="after")
    def _wears(self) -> Self:
        if max(self.pinion, self.wheel) < 1e-20:
            raise ValueError("With a coefficient of zero nothing wears. Give one above zero, such as 1e-6.")
        return self


def _for_both(value: object) -> object:
    return value if isinstance(value, dict | CoefficientSpec) else {"pinion": value, "wheel": value}


class TemperatureSpec(Spec):
    """The teeth's own temperature, or the surroundings from which VDI 2736 finds it."""

    tooth: Temperature | None = Field(default=None, description="°C")
    ambient: Temperature | None = Field(default=None, description="°C")
    housing_resistance: Annotated[Number, checked(0, 1)] = Field(
        default=0.0, description="RG in K·m²/W: 0 for open gears, 0.015 to 0.045 partly open, 0.06 closed."
    )
    housing_area: Annotated[float, measured(_AREA), checked(1e-6, 100, hint=lambda _: "It is in m².")] | None = Field(
        default=None, description="m²"
    )
    duty: Annotated[Number, checked(0, 1, above=True)] = Field(
        default=1.0, description="The running share of any ten minutes."
    )
    circulating_oil: bool = False

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        surroundings = self.housing_resistance or self.housing_area or self.duty < 1 or self.circulating_oil
        if (self.tooth is None) == (self.ambient is None) or (self.tooth is not None and surroundings):
            raise ValueError("Give either the tooth's temperature, or ambient with the keys of the housing.")
        if bool(self.housing_resistance) != bool(self.housing_area):
            raise ValueError("A housing needs both housing_resistance and housing_area.")
        return self


class WearOptions(VibrationOptions):
    coefficient: Annotated[
        CoefficientSpec, BeforeValidator(_for_both, json_schema_input_type=float | str | CoefficientSpec)
    ] = Field(description="Archard's, in mm³/(N·m): one for both flanks, or {pinion, wheel}.")
    cycles: Annotated[Number, checked(1, 1e13)] | None = Field(
        default=None, description="Turns of the pinion, or of a stage's input."
    )
    limit: Annotated[float, measured(MICROMETRES), checked(1e-3, 1e5)] | None = Field(
        default=None, description="µm: the run ends when the deepest wear on either gear reaches this."
    )
    dynamic: bool = Field(
        default=False, description="Wear under the dynamic load at the load's speed, in place of the static one."
    )
    temperature: Annotated[TemperatureSpec, shorthand("tooth")] | None = Field(
        default=None, description="Of plastic teeth, in °C. Left out, the lubricant's, or else 20."
    )
    step_factor: Annotated[Number, checked(0.05, 1)] = Field(
        default=1.0, description="Shortens every step, to check convergence."
    )

    @model_validator(mode="after")
    def _ends(self) -> Self:
        if not (self.cycles or self.limit):
            raise ValueError("The wear has no end. Add cycles, or a limit in µm.")
        return self

    @property
    def needs(self) -> tuple[Input, ...]:
        moving: tuple[Input, ...] = ("speed", *super().needs) if self.dynamic else ()
        heated: tuple[Input, ...] = ("speed", "friction") if self.temperature and self.temperature.tooth is None else ()
        return tuple(dict.fromkeys((*LOADED_PAIR, *moving, *heated)))
