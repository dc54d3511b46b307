"""A descent by sequential quadratic programming, as Han and Powell give it, on the largest of several terms.

Each step is the best for straight-line terms and excesses, and for a curvature that is learnt on the way.
"""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from pitchline.geometry.common import Array, Mask

from .quadratic import least_within
from .scores import Ahead, Score, Scorer

_STEP = 2e-3
"""For slopes: well above the noise of a contact solve."""
_MARGIN = 1e-5
"""A descent ends on a limit from either side, and only the inside counts."""
_LEAST_GAIN = 3e-4
"""Of the worst term, or of what its first slope would take off across the cube if that is less."""
_TRIES = 4
"""Of one step, each shorter than the last."""
_OVERSHOOT_PRICE = 1e3
"""So high that a step plans to end over a limit only where none can end within it."""


def descent(
    score: Scorer, start: Array, free: Mask, iterations: int, reach: float = 1.0
) -> Generator[Ahead, None, bool]:
    """Take up to so many steps along the `free` coordinates, of which the first is at most `reach` long.

    Returns whether it got stuck, where the slopes promise a gain that is not there.
    """
    yield Ahead([start])
    if not ((first := score(start)) and free.any()):
        return False
    return (yield from _Descent(score, first, free).walk(start, iterations, reach))


@dataclass(frozen=True)
class _Step:
    move: Array
    """Along the free coordinates."""
    weights: Array
    """The Lagrange multiplier of each value."""
    worst: float
    excess: float
    """Both as they would be at its end, if the values were straight lines."""


class _Descent:
    """A point's values are its terms, in a unit that makes the first slope 1, and then its excesses."""

    def __init__(self, score: Scorer, first: Score, free: Mask) -> None:
        self._score, self._first, self._free = score, first, free
        self._axes, self._terms = np.eye(len(free))[free], first.terms.size
        self._unit = 1.0
        self._price = 0.0
        """Of an excess, beside the worst term."""

    def walk(self, point: Array, iterations: int, reach: float) -> Generator[Ahead, None, bool]:
        yield Ahead(self._round_about(point))
        here = self._values(self._first)
        slopes, curvature = self._slopes(point, here), np.eye(len(self._axes)) / reach
        self._unit = float(np.linalg.norm(slopes[:, self._first.terms.argmax()])) or abs(self._first.worst) or 1.0
        here[: self._terms] /= self._unit
        slopes[:, : self._terms] /= self._unit
        for left in reversed(range(iterations)):
            if not (step := self._best_step(point, here, slopes, curvature)):
                return True
            if not (gain := self._promised(here, step)):
                break
            if not (reached := (yield from self._along(point, here, step.move, gain, is_last=not left))):
                return True
            if not left:
                break
            moved, slopes_before = (reached[0] - point)[self._free], slopes
            point, here = reached
            yield Ahead(self._round_about(point))
            slopes = self._slopes(point, here)
            curvature = _learnt(curvature, moved, (slopes - slopes_before) @ step.weights)
        return False

    def _round_about(self, point: Array) -> list[Array]:
        return list(point + self._axes * np.where(point + _STEP <= 1, _STEP, -_STEP))

    def _values(self, score: Score) -> Array:
        return np.concatenate([score.terms * (1 / self._unit), score.excess + _MARGIN * (score.excess != 0)])

    def _at(self, point: Array) -> Array | None:
        found = self._score(point)
        if found is None or (found.terms.size, found.excess.size) != (self._terms, self._first.excess.size):
            return None
        return self._values(found)

    def _slopes(self, point: Array, here: Array) -> Array:
        """(axes, values), by a step forwards, or backwards where that leaves the cube or cannot work."""
        slopes = np.zeros((len(self._axes), len(here)))
        for row, axis in zip(slopes, self._axes, strict=True):
            for step in (_STEP, -_STEP):
                if 0 <= point @ axis + step <= 1 and (there := self._at(point + step * axis)) is not None:
                    row[:] = (there - here) * (1 / step)
                    break
        return slopes

    def _best_step(self, point: Array, here: Array, slopes: Array, curvature: Array) -> _Step | None:
        """The unknowns are the move, the rise of a ceiling over all terms, and an overshoot over all limits."""
        terms, (size, count) = self._terms, slopes.shape
        worst, at = here[:terms].max(), point[self._free]
        # The bounds are the terms, the excesses, the cube's upper and lower faces, and that the overshoot is positive.
        room = np.concatenate([worst - here[:terms], -here[terms:], 1 - at, at, [0]])
        normals = np.zeros((size + 2, len(room)))
        normals[:size, :count], normals[:size, count:-1] = slopes, np.hstack([np.eye(size), -np.eye(size)])
        normals[-2, :terms] = normals[-1, terms:count] = normals[-1, -1] = -1
        # The method needs some curvature in every unknown.
        whole = np.diag([*np.zeros(size), 0.1, _OVERSHOOT_PRICE])
        whole[:size, :size] = curvature
        if not (found := least_within(whole, np.array([*np.zeros(size), 1, _OVERSHOOT_PRICE]), normals, room)):
            return None
        unknowns, multipliers = found
        return _Step(unknowns[:size], multipliers[:count], worst + unknowns[-2], unknowns[-1])

    def _promised(self, here: Array, step: _Step) -> float:
        """The gain in merit, or zero if it is not worth a step. It first sets the price that the step calls for."""
        needed = 1.5 * step.weights[self._terms :].sum()
        self._price = max(needed, (self._price + needed) / 2)
        gain = self._merit(here) - step.worst - self._price * step.excess
        is_within = here[self._terms :].max(initial=0) <= _MARGIN
        return gain if gain > (_LEAST_GAIN * min(1, abs(step.worst)) if is_within else 0) else 0.0

    def _along(
        self, point: Array, here: Array, move: Array, gain: float, is_last: bool
    ) -> Generator[Ahead, None, tuple[Array, Array] | None]:
        """Returns the first point on the move that has a fair share of its gain, with its values."""
        merit, share = self._merit(here), 1.0
        for _ in range(_TRIES):
            tried = (point + share * move @ self._axes).clip(0, 1)
            yield Ahead([tried], [] if is_last else self._round_about(tried))
            there = self._at(tried)
            rise = np.inf if there is None else self._merit(there) - merit
            if there is not None and rise < -0.1 * share * gain:
                return tried, there
            # To the lowest point of a parabola. The pause keeps it in step with the walks that now take their slopes.
            share *= max(share * gain / (2 * (rise + share * gain)), 0.25)
            yield Ahead([])
        return None

    def _merit(self, values: Array) -> float:
        return float(values[: self._terms].max() + self._price * values[self._terms :].max(initial=0))


def _learnt(curvature: Array, moved: Array, change: Array) -> Array:
    """The update of Broyden, Fletcher, Goldfarb and Shanno, with Powell's damping to keep the curvature positive."""
    expected = curvature @ moved
    believed, seen = moved @ expected, moved @ change
    if seen < 0.2 * believed:
        change = expected + 0.8 * believed / (believed - seen) * (change - expected)
    return np.asarray(curvature + np.outer(change, change) / (moved @ change) - np.outer(expected, expected) / believed)
