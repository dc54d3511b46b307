"""Searches a unit cube for the least of a worst case. It knows nothing of gears.

The search returns nothing: whoever evaluates the points sees them all, and keeps the best.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from pitchline.geometry.common import Array, Mask

_STEP = 2e-3
"""For slopes: well above the noise of a contact solve."""
_MARGIN = 1e-5
"""SLSQP ends on a limit from either side, and only the inside counts."""
_FAR = 1e3
"""Stands for the score of a point that cannot work, where 1 is a usual one."""
_SAMPLES, _STARTS = 10, 2
"""For each input."""


@dataclass(frozen=True)
class Score:
    terms: Array
    """The largest is to be least. Each is smooth where the largest is not, so slopes are taken of each."""
    excess: Array
    """Over each limit, as a share of it: none may be above zero."""

    @property
    def rank(self) -> tuple[float, float]:
        return float(self.excess.max(initial=0.0)), float(self.terms.max())


Scorer = Callable[[Array], Score | None]
"""None where a point cannot work."""


def search(score: Scorer, known: Sequence[Array], steps: Array, budget: int, seed: int) -> None:
    """Sample the cube, descend from the best few points, and polish. `steps` is above 0 where an input is whole.

    The stages share out `budget` points, but it is for `score` to enforce it, by raising.
    """
    ranks: dict[tuple[float, ...], tuple[float, float]] = {}

    def noted(point: Array) -> Score | None:
        if found := score(point):
            ranks[tuple(point)] = found.rank
        return found

    def best() -> Array:
        return np.array(min(ranks, key=ranks.__getitem__))

    size, random = len(steps), np.random.default_rng(seed)
    for point in [*known, *_latin_hypercube(min(_SAMPLES * max(size, 2), budget // 4), size, random)]:
        noted(point)
    for _ in range(budget):
        if not ranks:
            noted(random.random(size))
    if not ranks:
        return
    for start in _apart([np.array(point) for point in sorted(ranks, key=ranks.__getitem__)], _STARTS * size):
        if len(ranks) < 0.6 * budget:
            descend(noted, start, steps == 0)
    polish(noted, best(), steps)
    descend(noted, best(), steps == 0)
    while steps.any():
        centre = best()
        for move in np.diag(steps)[steps > 0]:
            for start in (centre + move, centre - move):
                descend(noted, start.clip(0, 1), steps == 0, iterations=4)
        if np.abs(best() - centre)[steps > 0].max() < steps[steps > 0].min() / 2:
            break


def _latin_hypercube(count: int, size: int, random: np.random.Generator) -> Array:
    """scipy has one too, but importing scipy.stats takes as long as a search."""
    return (random.random((count, size)).argsort(axis=0) + random.random((count, size))) / count


def _apart(ranked: Sequence[Array], count: int) -> list[Array]:
    """The best few that are not neighbours, and so may lie in different valleys."""
    starts: list[Array] = []
    for point in ranked:
        if len(starts) < count and all(np.abs(point - start).max() > 0.25 for start in starts):
            starts.append(point)
    return starts


def descend(score: Scorer, start: Array, free: Mask, iterations: int = 10) -> None:
    """SLSQP on the `free` coordinates and a ceiling t: make t least, with every term under it."""
    first = score(start)
    if first is None or not free.any():
        return
    scale = float(np.ptp(first.terms)) / 2 if first.terms.min() < 0 < first.terms.max() else 0.0
    scale = scale or abs(first.rank[1]) or 1.0
    under_ceiling = np.append(np.ones(first.terms.size), np.zeros(first.excess.size))

    def values(moved: Array) -> Array | None:
        point = start.copy()
        point[free] = moved.clip(0, 1)
        found = score(point)
        if found is None or (found.terms.size, found.excess.size) != (first.terms.size, first.excess.size):
            return None
        return np.append(found.terms / scale, found.excess + _MARGIN * (found.excess != 0))

    def room(unknowns: Array) -> Array:
        found = values(unknowns[:-1])
        return np.full(under_ceiling.size, -_FAR) if found is None else unknowns[-1] * under_ceiling - found

    def slopes(unknowns: Array) -> Array:
        at, columns = unknowns[:-1], np.zeros((len(unknowns) - 1, under_ceiling.size))
        if (here := values(at)) is None:
            raise StopIteration
        for axis, unit in enumerate(np.eye(len(at))):
            for step in (_STEP, -_STEP):
                if 0 <= at[axis] + step <= 1 and (there := values(at + step * unit)) is not None:
                    columns[axis] = (here - there) / step
                    break
        return np.vstack([columns, under_ceiling]).T

    count = int(free.sum())
    with suppress(StopIteration):
        minimize(
            lambda unknowns: unknowns[-1],
            np.append(start[free], first.rank[1] / scale),
            jac=lambda _: np.eye(count + 1)[-1],
            method="SLSQP",
            bounds=[(0, 1)] * count + [(None, None)],
            constraints={"type": "ineq", "fun": room, "jac": slopes},
            options={"maxiter": iterations, "ftol": 1e-4},
        )


def polish(score: Scorer, start: Array, steps: Array) -> None:
    """Nelder and Mead's method, which needs no slopes and so gets past the kinks that stop SLSQP."""
    first = score(start)
    assert first
    scale = abs(first.rank[1]) or 1.0

    def penalised(point: Array) -> float:
        found = score(point)
        return _FAR**2 if found is None else found.rank[1] / scale + _FAR * found.rank[0]

    sides = np.maximum(steps, 0.03) * np.where(start > 0.5, -1, 1)
    simplex = np.vstack([start, start + np.diag(sides)]).clip(0, 1)
    options = {"initial_simplex": simplex, "maxfev": 12 * len(start), "xatol": 1e-4, "fatol": 1e-6}
    minimize(penalised, start, method="Nelder-Mead", bounds=[(0, 1)] * len(start), options=options)
