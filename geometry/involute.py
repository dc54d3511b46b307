"""The involute function and its inverse."""

import math

from .diagnostics import DesignError


def involute(angle: float) -> float:
    return math.tan(angle) - angle


def inverse_involute(value: float) -> float:
    """The angle whose involute function is `value`."""
    if not value > 0:
        raise DesignError(f"No angle has an involute function of {value:g}.")
    # Both guesses lie above the root of a convex function, so Newton's method falls straight to it.
    # It is written out because importing scipy.optimize would double the time of `pitchline check`.
    angle = min(math.cbrt(3 * value), math.atan(value + math.pi / 2))
    while (step := (involute(angle) - value) / math.tan(angle) ** 2) > 1e-15:
        angle -= step
    return angle
