"""The one place that turns results into JSON's types."""

import json
import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any

import numpy as np
from pydantic_core import to_json

from pitchline.geometry import PerGear
from pitchline.geometry.common import Array

FORMAT = 1
"""Of workflows and result folders."""
_DIGITS = 10
_MANY = 30
"""Numbers, which are rounded quicker in one go."""
_POWERS_OF_TEN = np.array([float(10**power) for power in range(23)])


def plain(value: Any, key: str = "", undefined: dict[str, None] | None = None, longest: int | None = None) -> Any:
    """Results as JSON's types, without any list of more than `longest` values.

    The keys of numbers that are not finite are added to `undefined`.
    """
    if isinstance(value, float):
        if math.isfinite(value):
            # The last digits depend on how the sums were split between threads.
            return float(f"{value:.{_DIGITS}g}")
        if undefined is not None:
            undefined[key] = None
        return None
    if isinstance(value, np.ndarray) and value.size > _MANY and value.dtype == float and np.isfinite(value).all():
        return rounded(value).tolist()
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist(), key, undefined)
    if (parts := members(value)) is not None:
        if longest is not None:
            parts = {name: item for name, item in parts.items() if _length(item) <= longest}
        return {name: plain(item, f"{key}.{name}", undefined, longest) for name, item in parts.items()}
    if isinstance(value, list | tuple):
        return [plain(item, key, undefined, longest) for item in value]
    return value


def members(value: Any) -> Mapping[str, Any] | None:
    """What `results.json` lists under a value that it writes as an object."""
    if isinstance(value, dict):
        return value
    if isinstance(value, PerGear):
        return value._asdict()
    kind: type = type(value)
    names = result_keys(kind)
    return None if names is None else {name: getattr(value, name) for name in names}


@cache
def result_keys(kind: type) -> tuple[str, ...] | None:
    if not is_dataclass(kind):
        return None
    return tuple(field.name for field in fields(kind) if not field.metadata.get("hidden"))


def _length(value: Any) -> int:
    """Of a list, and of an object that holds nothing but lists."""
    if isinstance(value, float):
        return 0
    if isinstance(value, np.ndarray):
        return value.size
    if (parts := members(value)) is not None:
        shortest = math.inf
        for part in parts.values():
            shortest = min(shortest, _length(part))
            if shortest == 0:
                break
        return int(shortest) if parts else 0
    return len(value) if isinstance(value, list | tuple) else 0


def json_of_each(value: Any) -> list[str]:
    """The JSON of `plain` for each design. The arrays are finite, and have the design as their last axis."""
    columns: list[Array] = []

    def pattern(value: Any) -> str:
        if isinstance(value, np.ndarray):
            columns.append(value)
            return "%s" if value.ndim == 1 else f"[{', '.join(['%s'] * len(value))}]"
        if parts := members(value):
            return "{" + ", ".join(f"{pattern(name)}: {pattern(part)}" for name, part in parts.items()) + "}"
        return json.dumps(plain(value), ensure_ascii=False).replace("%", "%%")

    text = pattern(value)
    table = np.vstack(columns)
    numbers = tuple(number_texts(table.T.ravel()))
    return [text % numbers[at : at + len(table)] for at in range(0, table.size, len(table))]


def plain_of_each(figures: Mapping[str, Any], count: int) -> list[dict[str, float]]:
    """Likewise `plain` itself, of numbers by name."""
    table = rounded(np.array([np.broadcast_to(values, count) for values in figures.values()]).reshape(-1, count))
    return [dict(zip(figures, row, strict=True)) for row in table.T.tolist()]


def number_texts(numbers: Array) -> list[str]:
    """A list of numbers, `rounded` and written as Python writes them, in a third of the time."""
    short = rounded(numbers)
    texts = to_json(short.tolist()).decode()[1:-1].split(",") if len(short) else []
    # The two spell an exponent differently.
    for at in np.flatnonzero(~((np.abs(short) >= 1e-4) & (np.abs(short) < 1e15))).tolist():
        texts[at] = repr(float(short[at]))
    return texts


def rounded(numbers: Array, digits: int = _DIGITS) -> Array:
    """As `plain` rounds them, or to fewer digits. Those that are not finite stay."""
    with np.errstate(divide="ignore"):
        decimals = digits - 1 - np.floor(np.log10(np.abs(numbers)))
    # Up to 10²² a power of ten is exact, so the quotient is the float nearest to the decimal number.
    is_usual = (decimals >= 0) & (decimals <= 22)
    scale = _POWERS_OF_TEN[np.where(is_usual, decimals, 0).astype(int)]
    result = np.rint(numbers * scale) / scale
    result[~is_usual] = [float(f"{number:.{digits}g}") for number in numbers[~is_usual].tolist()]
    return np.asarray(result)
