"""The building blocks of the workflow's schema. Values stay in the workflow's units."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, GetCoreSchemaHandler, WithJsonSchema
from pydantic_core import CoreSchema

from pitchline.geometry.common import GEAR_NAMES

from . import units
from .document import canonical
from .units import Unit

MAX_LIST = 10_000


class Spec(BaseModel):
    """A section of the workflow. A field's description goes into the JSON Schema."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


@dataclass(frozen=True)
class InUnit:
    """Annotates a field with the unit of its bare numbers, and with the validator that reads them."""

    unit: Unit
    reader: BeforeValidator
    whole: bool = False

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return self.reader.__get_pydantic_core_schema__(source, handler)


def measured(unit: Unit, *words: str) -> InUnit:
    """Takes a bare number, a number with a unit, or one of the words."""

    def parse(value: object) -> object:
        if isinstance(value, str) and canonical(value) in words:
            return canonical(value)
        return unit.parse(value)

    return InUnit(unit, BeforeValidator(parse, json_schema_input_type=float | str))


def require_within(value: float, low: float, high: float, *, above: bool = False, hint: str = "") -> float:
    """The value, or a `ValueError` that gives the limits. With `above`, `low` itself is refused."""
    high_enough = value > low if above else value >= low
    if high_enough and value <= high:
        return value
    limits = []
    if low > -math.inf:
        limits.append(f"above {low:g}" if above else f"at least {low:g}")
    if high < math.inf:
        limits.append(f"at most {high:g}")
    raise ValueError(f"{value:g} is out of range. It must be {' and '.join(limits)}. {hint}".strip())


def checked(
    low: float = -math.inf, high: float = math.inf, *, above: bool = False, hint: Callable[[float], str] | None = None
) -> AfterValidator:
    """Limits on a number. `hint` may name the slip behind a value outside them."""

    def check(value: float | str) -> float | str:
        if isinstance(value, str):
            return value
        return require_within(value, low, high, above=above, hint=hint(value) if hint else "")

    return AfterValidator(check)


def signed(least: float, most: float) -> AfterValidator:
    """Limits on the size of a number of either sign."""

    def check(value: float) -> float:
        if least <= abs(value) <= most:
            return value
        raise ValueError(f"{value:g} is out of range. Its size must be at least {least:g} and at most {most:g}.")

    return AfterValidator(check)


def _whole(value: object) -> int:
    number = units.PURE.parse(value)
    if not number.is_integer():
        raise ValueError(f"{number:g} is not a whole number. Give one.")
    return int(number)


def number_list(unit: Unit) -> Callable[[object], tuple[float, ...]]:
    def parse(value: object) -> tuple[float, ...]:
        if isinstance(value, dict):
            if set(value) != {"from", "to", "count"}:
                raise ValueError("A range has exactly the keys from, to and count.")
            start = unit.parse(value["from"])
            end = unit.parse(value["to"])
            count = _whole(value["count"])
            if not 1 <= count <= MAX_LIST:
                raise ValueError(f"The count is {count}. It must be from 1 to {MAX_LIST}.")
            return tuple(start + (end - start) * step / max(count - 1, 1) for step in range(count))
        items = value if isinstance(value, list | tuple) else [value]
        if not 1 <= len(items) <= MAX_LIST:
            raise ValueError(f"The list has {len(items)} values. It must have from 1 to {MAX_LIST}.")
        return tuple(map(unit.parse, items))

    return parse


def listed(unit: Unit) -> InUnit:
    """Takes a number, a list of them, or `{from, to, count}`."""
    forms = float | list[float | str] | dict[str, float | str]
    return InUnit(unit, BeforeValidator(number_list(unit), json_schema_input_type=forms))


def shorthand(key: str) -> BeforeValidator:
    """Lets a single value stand for a section with only this key."""
    return BeforeValidator(lambda value: value if isinstance(value, dict | BaseModel) else {key: value})


WORD = BeforeValidator(lambda value: canonical(value) if isinstance(value, str) else value)
"""For a `Literal`: any letter case, and spaces or hyphens for underscores."""
WHOLE = InUnit(units.PURE, BeforeValidator(_whole), whole=True)
POSITIVE = checked(0, 1e15, above=True)

Number = Annotated[float, measured(units.PURE)]
Length = Annotated[float, measured(units.MILLIMETRES), checked(1e-3, 1e5)]
Removal = Annotated[float, measured(units.MICROMETRES), checked(0, 1e5)]
SignedRemoval = Annotated[float, measured(units.MICROMETRES), checked(-1e5, 1e5)]
Stress = Annotated[
    float, measured(units.MEGAPASCALS), checked(0, 1e5, above=True, hint=lambda _: "A bare number is in MPa.")
]
Text = Annotated[str, Field(coerce_numbers_to_str=True, max_length=500), WithJsonSchema({"type": ["string", "number"]})]


def choice(choices: Iterable[str]) -> Callable[[object], str]:
    known = {canonical(word): word for word in choices}

    def parse(value: object) -> str:
        word = canonical(str(value)).replace("ized", "ised").replace("favor", "favour")
        if word not in known:
            raise ValueError(f"{str(value)[:60]!r} is not a choice. Use {', '.join(known.values())}.")
        return known[word]

    return parse


def within(unit: Unit, low: float, high: float, hint: str = "") -> Callable[[object], float]:
    return lambda value: require_within(unit.parse(value), low, high, hint=hint)


def each_gear(parse: Callable[[object], object], optional: bool = False) -> BeforeValidator:
    """Takes one value for both gears, `[pinion, wheel]` or `{pinion, wheel}`. An `optional` one may skip a gear."""

    def both(value: object) -> tuple[object, ...]:
        if isinstance(value, dict):
            named = set(value) <= set(GEAR_NAMES) if optional else set(value) == set(GEAR_NAMES)
            value = [value.get(name) for name in GEAR_NAMES] if named else []
        values = value if isinstance(value, list | tuple) else [value, value]
        if len(values) != 2:
            raise ValueError("Give one value for both gears, or one for each as [pinion, wheel].")
        return tuple(None if optional and each is None else parse(each) for each in values)

    one: Any = float | str | None if optional else float | str
    return BeforeValidator(both, json_schema_input_type=one | list[one] | dict[str, one])


def _tolerance_class(value: object) -> int:
    if str(value).upper() in ("ML", "MQ", "ME"):
        raise ValueError(f"This is the tolerance class, from 1 to 11. Write material_quality: {value}.")
    return int(require_within(_whole(value), 1, 11))


ToleranceClasses = Annotated[tuple[int, int], InUnit(units.PURE, each_gear(_tolerance_class), whole=True)]
