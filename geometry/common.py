"""Types that every layer shares."""

from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
"""Floats. numpy's own types cannot follow them through arithmetic."""
Values = Any
"""A float, or an array of floats with one for each design."""
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

T = TypeVar("T")
U = TypeVar("U")


class PerGear(NamedTuple, Generic[T]):
    """One value for each gear of a pair, as a named tuple.

    Attributes:
        pinion: That of the driving gear. It is also item 0.
        wheel: That of the driven gear. It is also item 1.
    """

    pinion: T
    wheel: T

    def map(self, function: Callable[[T], U]) -> "PerGear[U]":
        """Return the pair of results of `function`, called on each gear's value."""
        return PerGear(function(self.pinion), function(self.wheel))


GEAR_NAMES = PerGear("pinion", "wheel")
