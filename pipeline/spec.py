"""The building blocks of the workflow's schema. Values stay in the workflow's units."""

import math
from collections.abc import Callable
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema

from . import units
from .document import canonical
from .units import Unit

MAX_LIST = 10_000


class Spec(BaseModel):
    """A section of the workflow. A field's docstring is its description in the JSON Schema."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


def measured(unit: Unit, *words: str) -> BeforeValidator:
    """Takes a bare number, a number with a unit, or one of the words."""

    def parse(value: object) -> object:
        if isinstance(value, str) and canonical(value) in words:
            return canonical(value)
        return unit.parse(value)

    return BeforeValidator(parse, json_schema_input_type=float | str)


def checked(
    low: float = -math.inf, high: float = math.inf, *, above: bool = False, hint: Callable[[float], str] | None = None
) -> AfterValidator:
    """Limits on a number. `hint` may name the slip behind a value outside them."""

    def check(value: Any) -> Any:
        if isinstance(value, str) or ((value > low if above else value >= low) and value <= high):
            return value
        limits = [f"{'above' if above else 'at least'} {low:g}"] * (low > -math.inf)
        limits += [f"at most {high:g}"] * (high < math.inf)
        raise ValueError(
            f"{value:g} is out of range. It must be {' and '.join(limits)}. {hint(value) if hint else ''}".strip()
        )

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
            start, end, count = unit.parse(value["from"]), unit.parse(value["to"]), _whole(value["count"])
            if not 1 <= count <= MAX_LIST:
                raise ValueError(f"The count is {count}. It must be from 1 to {MAX_LIST}.")
            return tuple(start + (end - start) * step / max(count - 1, 1) for step in range(count))
        items = value if isinstance(value, list | tuple) else [value]
        if not 1 <= len(items) <= MAX_LIST:
            raise ValueError(f"The list has {len(items)} values. It must have from 1 to {MAX_LIST}.")
        return tuple(map(unit.parse, items))

    return parse


def listed(unit: Unit) -> BeforeValidator:
    """Takes a number, a list of them, or `{from, to, count}`."""
    return BeforeValidator(number_list(unit), json_schema_input_type=float | list[float | str] | dict[str, float | str])


def shorthand(key: str) -> BeforeValidator:
    """Lets a single value stand for a section with only this key."""
    return BeforeValidator(lambda value: value if isinstance(value, dict | BaseModel) else {key: value})


WORD = BeforeValidator(lambda value: canonical(value) if isinstance(value, str) else value)
"""For a `Literal`: any letter case, and spaces or hyphens for underscores."""
WHOLE = BeforeValidator(_whole)
POSITIVE = checked(0, 1e15, above=True)

Number = Annotated[float, measured(units.PURE)]
Length = Annotated[float, measured(units.MILLIMETRES), checked(1e-3, 1e5)]
Removal = Annotated[float, measured(units.MICROMETRES), checked(0, 1e5)]
SignedRemoval = Annotated[float, measured(units.MICROMETRES), checked(-1e5, 1e5)]
Stress = Annotated[
    float, measured(units.MEGAPASCALS), checked(0, 1e5, above=True, hint=lambda _: "A bare number is in MPa.")
]
Text = Annotated[str, Field(coerce_numbers_to_str=True, max_length=500), WithJsonSchema({"type": ["string", "number"]})]
