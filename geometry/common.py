"""Types that every layer shares."""

from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
"""Floats. numpy's own types cannot follow them through arithmetic."""
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

T = TypeVar("T")
U = TypeVar("U")


class PerGear(NamedTuple, Generic[T]):
    """One value for each gear of a pair."""

    pinion: T
    wheel: T

    def map(self, function: Callable[[T], U]) -> "PerGear[U]":
        return PerGear(function(self.pinion), function(self.wheel))


GEAR_NAMES = PerGear("pinion", "wheel")
