"""The options of `rating`."""

from collections.abc import Callable, Iterable
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, StrictBool, create_model, model_validator

from pitchline.analytics.iso6336.load_factors import LEAD_MODIFICATIONS, SHAFT_LAYOUTS
from pitchline.analytics.iso6336.rating import GEAR_FACTORS
from pitchline.analytics.iso6336.strength import QUALITIES, STEEL_CLASSES
from pitchline.geometry.common import GEAR_NAMES
from pitchline.pipeline.reading import units
from pitchline.pipeline.reading.document import canonical
from pitchline.pipeline.reading.spec import WHOLE, Length, Number, Spec, checked, measured, require_within

FACTOR_NAMES = {
    "Load": {
        "KA": "Application",
        "Kv": "Dynamic",
        "KHbeta": "Face load, flank",
        "KFbeta": "Face load, root",
        "KHalpha": "Transverse load, flank",
        "KFalpha": "Transverse load, root",
        "CR": "Gear blank",
    },
    "Pitting": {
        "ZH": "Zone",
        "ZE": "Elasticity, in √MPa",
        "Zeps": "Contact ratio",
        "Zbeta": "Helix",
        "fZCa": "Flank modification",
        "ZB": "Single contact, pinion",
        "ZD": "Single contact, wheel",
        "ZNT": "Life",
        "ZL": "Lubricant",
        "Zv": "Speed",
        "ZR": "Roughness",
        "ZW": "Work hardening",
        "ZX": "Size",
    },
    "Root": {
        "YF": "Form, without fε",
        "feps": "Load sharing",
        "YS": "Stress correction",
        "Ybeta": "Helix",
        "YB": "Rim thickness",
        "YDT": "Deep tooth",
        "YST": "Stress correction of the test gear",
        "YNT": "Life",
        "YdeltarelT": "Notch sensitivity",
        "YRrelT": "Surface",
        "YX": "Size",
        "YM": "Mean stress",
    },
}

_HOURS = units.Unit("h", "time", "hour", {"hour": 1, "hours": 1})
_KINEMATIC = units.Unit("mm²/s", "kinematic viscosity", "mm^2/s", {"cst": 1})
_VICKERS = units.Unit("HV", "Vickers or Brinell hardness", None, dict.fromkeys(("hv", "hb", "hbw"), 1.0))


def _choice(choices: Iterable[str]) -> Callable[[object], str]:
    known = {canonical(choice): choice for choice in choices}

    def parse(value: object) -> str:
        word = canonical(str(value)).replace("ized", "ised")
        if word not in known:
            raise ValueError(f"{str(value)[:60]!r} is not a choice. Use {', '.join(known.values())}.")
        return known[word]

    return parse


def _within(unit: units.Unit, low: float, high: float, hint: str = "") -> Callable[[object], float]:
    return lambda value: require_within(unit.parse(value), low, high, hint=hint)


def _each(parse: Callable[[object], object]) -> BeforeValidator:
    """Takes one value for both gears, `[pinion, wheel]` or `{pinion, wheel}`."""

    def both(value: object) -> tuple[object, ...]:
        if isinstance(value, dict):
            value = [value[name] for name in GEAR_NAMES] if set(value) == set(GEAR_NAMES) else []
        values = value if isinstance(value, list | tuple) else [value, value]
        if len(values) != 2:
            raise ValueError("Give one value for both gears, or one for each as [pinion, wheel].")
        return tuple(map(parse, values))

    one = float | str
    return BeforeValidator(both, json_schema_input_type=one | list[one] | dict[str, one])


def _not_a_material_quality(value: object) -> object:
    if str(value).upper() in QUALITIES:
        raise ValueError(f"This is the tolerance class, from 1 to 11. Write material_quality: {value}.")
    return value


def _an_edition(year: int) -> int:
    if year not in (2019, 2006):
        raise ValueError(f"The edition of {year} is not implemented. Use 2019 or 2006.")
    return year


_Both = tuple[float, float]
_Limit = Annotated[_Both, _each(_within(units.MEGAPASCALS, 20, 3000))]
_Roughness = Annotated[_Both, _each(_within(units.MICROMETRES, 0.1, 200, "A bare number is Rz in µm."))]
_Safety = Annotated[Number, checked(0.1, 20)]


class ShaftSpec(Spec):
    """Of the smaller gear."""

    span: Length = Field(description="mm between the bearings.")
    offset: Annotated[float, measured(units.MILLIMETRES), checked(0, 1e5)] = Field(
        description="mm from mid-span to the gear."
    )
    diameter: Length = Field(description="mm")
    layout: Annotated[str, BeforeValidator(_choice(SHAFT_LAYOUTS))] = Field(
        default="towards_torque", description="towards_torque, away_from_torque or overhung."
    )


class RatingSettings(Spec):
    edition: Annotated[int, WHOLE, AfterValidator(_an_edition)] = Field(
        default=2019, description="2019, or 2006 for that edition's fε, Yβ and fZCa."
    )
    quality: Annotated[int, WHOLE, BeforeValidator(_not_a_material_quality), checked(1, 11)] | None = Field(
        default=None, description="The flank tolerance class of ISO 1328-1:2013. Left out, the coarser gear's, or 6."
    )
    material_class: Annotated[tuple[str, str], _each(_choice(STEEL_CLASSES))] | None = Field(
        default=None, description="Of ISO 6336-5. Left out, one is assumed with a warning."
    )
    material_quality: Annotated[tuple[str, str], _each(_choice(QUALITIES))] = Field(
        default=("MQ", "MQ"), description="ML, MQ or ME."
    )
    hardness: Annotated[_Both, _each(_within(_VICKERS, 100, 900, "It is in HV: 60 HRC is about 700."))] | None = Field(
        default=None, description="Of the flank, in HV; HBW for normalised steel."
    )
    contact_limit: _Limit | None = Field(default=None, description="σHlim in MPa, in place of the class's.")
    root_limit: _Limit | None = Field(default=None, description="σFlim in MPa, in place of the class's.")
    hours: Annotated[float, measured(_HOURS), checked(1e-6, 1e7)] | None = Field(
        default=None, description="The life. Left out, 20 000."
    )
    cycles: Annotated[Number, checked(1, 1e14)] | None = Field(
        default=None, description="Turns of the pinion, in place of the hours."
    )
    pitting_allowed: StrictBool = False
    final_life_factor: Annotated[Number, checked(0.85, 1)] = Field(
        default=0.85, description="ZNT and YNT at 10¹⁰ cycles."
    )
    viscosity_40: Annotated[float, measured(_KINEMATIC), checked(10, 500)] = Field(
        default=150.0, description="Of the oil at 40 °C in mm²/s: its ISO viscosity grade."
    )
    flank_roughness: _Roughness | None = Field(
        default=None, description="Rz in µm. Left out, six times the Ra under friction, or else 4.8."
    )
    root_roughness: _Roughness = Field(default=(20.0, 20.0), description="Rz in µm.")
    lead_modification: Annotated[str, BeforeValidator(_choice(LEAD_MODIFICATIONS))] = Field(
        default="none", description="What method C gives credit for."
    )
    shaft: ShaftSpec | None = Field(default=None, description="Left out, the smaller gear is at mid-span.")
    min_safety_contact: _Safety = 1.0
    min_safety_root: _Safety = 1.4
    khbeta: Annotated[float | Literal["contact"], measured(units.PURE, "contact"), checked(1, 20)] | None = Field(
        default=None, description="KHβ, or contact to take it from the solid contact solution. Left out, method C."
    )

    @model_validator(mode="after")
    def _has_one_life(self) -> Self:
        if self.hours and self.cycles:
            raise ValueError("Both hours and cycles are given. Keep one.")
        return self


def _override(symbol: str, description: str) -> Any:
    low: float
    if symbol == "ZE":
        low, high = 10, 500
    elif symbol.startswith("K"):
        low, high = 1, 20
    else:
        low, high = 0.1, 20
    kind: Any = Annotated[Number, checked(low, high)]
    if symbol in GEAR_FACTORS:
        kind = Annotated[_Both, _each(_within(units.PURE, low, high))]
    return kind | None, Field(None, description=f"{symbol} ({description}), in place of the computed one.")


_OVERRIDES = {
    symbol.casefold(): _override(symbol, f"{group}: {name}")
    for group, names in FACTOR_NAMES.items()
    for symbol, name in names.items()
    if symbol != "KHbeta"
}
RatingOptions = create_model("RatingOptions", __base__=RatingSettings, __module__=__name__, **_OVERRIDES)
