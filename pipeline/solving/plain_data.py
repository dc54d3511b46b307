"""The one place that turns results into JSON's types."""

import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any

import numpy as np

from pitchline.geometry import PerGear

FORMAT = 1
"""Of workflows and result folders."""


def plain(value: Any, key: str = "", undefined: dict[str, None] | None = None, longest: int | None = None) -> Any:
    """Results as JSON's types, without any list of more than `longest` values.

    The keys of numbers that are not finite are added to `undefined`.
    """
    if isinstance(value, float):
        if math.isfinite(value):
            # The last digits depend on how the sums were split between threads.
            return float(f"{value:.10g}")
        if undefined is not None:
            undefined[key] = None
        return None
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


def plain_of_each(value: Any, count: int) -> list[Any]:
    """`plain` for each of so many designs. The arrays are finite, and have the design as their last axis."""
    if isinstance(value, np.ndarray):
        numbers = rounded(value.T.ravel().tolist())
        size = value.size // count
        return numbers if value.ndim == 1 else [numbers[at : at + size] for at in range(0, value.size, size)]
    if parts := members(value):
        columns = [plain_of_each(part, count) for part in parts.values()]
        return [dict(zip(parts, row, strict=True)) for row in zip(*columns, strict=True)]
    return [plain(value)] * count


def rounded(numbers: list[float]) -> list[float]:
    """As `plain` rounds them."""
    return list(map(float, ("%.10g " * len(numbers) % tuple(numbers)).split()))
