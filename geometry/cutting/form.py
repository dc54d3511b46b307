"""The true involute, and what the two kinds of fillet under it have in common.

In a gear's own frame the tooth stands on +y, its driving flank faces +x, and angles run clockwise from +y.
A ring's radii and angles are negative, so its tooth lies on −y. It still points to +y, and its driving flank to +x.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pitchline.geometry.common import Array
from pitchline.geometry.gear import Gear

PolarCurve = Callable[[Array], tuple[Array, Array]]
"""Radius and angle, for fractions from 0 to 1."""


@dataclass(frozen=True)
class Form:
    """The start of the involute, and the fillet that leads up to it."""

    radius: float
    fillet: PolarCurve
    undercut: bool = False
    """Whether the cutter's tip takes away involute that its flank had cut."""
    cornered: bool = False
    """Whether the fillet meets the involute in an edge, as after an undercut or a protuberance."""
    joint: float | None = None
    """The fraction at which the fillet's round gives way to another curve, if it does."""


def polar(x: Array, y: Array, sign: int) -> tuple[Array, Array]:
    """Radius and angle of points, on a gear of this `sign`."""
    return sign * np.hypot(x, y), np.arctan2(sign * x, sign * y)


def involute_angle(gear: Gear, radius: Array) -> Array:
    """Angle from the tooth's centre line to the unmodified flank."""
    return gear.base_half_angle - involute_turn(gear.base_radius, radius)


def involute_turn(base_radius: Array | float, radius: Array) -> Array:
    """How far an involute has turned about the axis since it left its base circle."""
    roll = np.sqrt(np.maximum(radius * radius * base_radius**-2 - 1, 0.0))
    return np.asarray(roll - np.arctan(roll))


def last_positive(function: Callable[[Array], Array], low: float, high: float) -> float:
    """Where a function stops being positive. Unlike brentq it takes a root at `low`, such as the undercut limit."""
    for _ in range(8):
        grid = np.linspace(low, high, 65)
        index = int(np.flatnonzero(function(grid[:-1]) > 0).max(initial=0))
        low, high = grid[index], grid[index + 1]
    return float(low)


def one_after_the_other(first: PolarCurve, second: PolarCurve) -> tuple[PolarCurve, float]:
    """Both as one curve, and the fraction at their joint. Each gets a share by the length of its chord."""

    def chord(curve: PolarCurve) -> float:
        radius, angle = curve(np.array([0.0, 1.0]))
        return float(abs(np.diff(radius * np.exp(1j * angle))[0]))

    share = np.clip(chord(first) / (chord(first) + chord(second)), 1e-6, 1 - 1e-6)

    def both(fraction: Array) -> tuple[Array, Array]:
        early = first(np.minimum(fraction / share, 1))
        late = second(np.maximum((fraction - share) / (1 - share), 0))
        radius, angle = np.where(fraction <= share, early, late)
        return radius, angle

    return both, float(share)
