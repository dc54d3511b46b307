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
    def worst(self) -> float:
        return float(self.terms.max())

    @property
    def worst_excess(self) -> float:
        """Zero within all limits."""
        return float(self.excess.max(initial=0.0))

    @property
    def rank(self) -> tuple[float, float]:
        """Lower is better, and keeping to the limits comes first."""
        return self.worst_excess, self.worst


Scorer = Callable[[Array], Score | None]
"""None where a point cannot work."""
Foresight = Callable[[Sequence[Array], Sequence[Array]], None]
"""Is told of points that are about to be scored, and of others that probably are, so that it can take them together."""


def _blind(sure: Sequence[Array], likely: Sequence[Array]) -> None:
    return None


def search(
    score: Scorer, known: Sequence[Array], steps: Array, budget: int, seed: int, foresee: Foresight = _blind
) -> None:
    """Sample the cube, descend from the best few points, and polish. `steps` is above 0 where an input is whole.

    The stages share out `budget` points, but it is for `score` to enforce it, by raising.
    """
    ranks: dict[tuple[float, ...], tuple[float, float]] = {}

    def noted(point: Array) -> Score | None:
        if found := score(point):
            ranks[tuple(point)] = found.rank
        return found

    def best() -> Array:
        return np.array(min(ranks, key=lambda point: ranks[point]))

    size = len(steps)
    random = np.random.default_rng(seed)
    continuous, whole = steps == 0, steps > 0

    samples = _latin_hypercube(min(_SAMPLES * max(size, 2), budget // 4), size, random)
    foresee([*known, *samples], [])
    for point in [*known, *samples]:
        noted(point)
    # If none of those can work, look on at random for one that can.
    for _ in range(budget):
        if ranks:
            break
        noted(random.random(size))
    if not ranks:
        return

    ranked = [np.array(point) for point in sorted(ranks, key=lambda point: ranks[point])]
    for start in _apart(ranked, _STARTS * size):
        if len(ranks) < 0.6 * budget:
            descend(noted, start, continuous, foresee)
    polish(noted, best(), steps, foresee)
    descend(noted, best(), continuous, foresee)
    if not steps.any():
        return

    # Step each whole input both ways and refit the others, until the best point keeps its whole inputs.
    while True:
        centre = best()
        for move in np.diag(steps)[whole]:
            for start in (centre + move, centre - move):
                descend(noted, start.clip(0, 1), continuous, foresee, iterations=4)
        if np.abs(best() - centre)[whole].max() < steps[whole].min() / 2:
            break


def _latin_hypercube(count: int, size: int, random: np.random.Generator) -> Array:
    """scipy has one too, but importing scipy.stats takes as long as a search."""
    cells = random.random((count, size)).argsort(axis=0)
    within_cell = random.random((count, size))
    return (cells + within_cell) / count


def _apart(ranked: Sequence[Array], count: int) -> list[Array]:
    """The best few that are not neighbours, and so may lie in different valleys."""
    starts: list[Array] = []
    for point in ranked:
        if len(starts) < count and all(np.abs(point - start).max() > 0.25 for start in starts):
            starts.append(point)
    return starts


def _scale(score: Score) -> float:
    """A usual size of its terms, never zero."""
    if score.terms.min() < 0 < score.terms.max():
        return float(np.ptp(score.terms)) / 2
    return abs(score.worst) or 1.0


def descend(score: Scorer, start: Array, free: Mask, foresee: Foresight = _blind, iterations: int = 10) -> None:
    """SLSQP on the `free` coordinates and a ceiling t: make t least, with every term under it."""
    first = score(start)
    if first is None or not free.any():
        return
    scale = _scale(first)
    # The unknowns are the free coordinates and then t. The constraints are the terms, which stay under t, and then
    # the excesses, which stay under zero.
    under_ceiling = np.append(np.ones(first.terms.size), np.zeros(first.excess.size))

    def whole(moved: Array) -> Array:
        point = start.copy()
        point[free] = moved.clip(0, 1)
        return point

    def round_about(at: Array) -> list[Array]:
        return [whole(at + step) for step in np.diag(np.where(at + _STEP <= 1, _STEP, -_STEP))]

    def values(moved: Array) -> Array | None:
        found = score(whole(moved))
        if found is None or (found.terms.size, found.excess.size) != (first.terms.size, first.excess.size):
            return None
        margin = np.where(found.excess != 0, _MARGIN, 0.0)
        return np.append(found.terms / scale, found.excess + margin)

    def room(unknowns: Array) -> Array:
        foresee([whole(unknowns[:-1])], round_about(unknowns[:-1]))
        found = values(unknowns[:-1])
        if found is None:
            return np.full(under_ceiling.size, -_FAR)
        return np.asarray(unknowns[-1] * under_ceiling - found)

    def slopes(unknowns: Array) -> Array:
        """Of `room`, by a step forwards, or backwards where that leaves the cube or cannot work."""
        at = unknowns[:-1]
        foresee(round_about(at), [])
        here = values(at)
        if here is None:
            raise StopIteration
        columns = np.zeros((len(at), under_ceiling.size))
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
            np.append(start[free], first.worst / scale),
            jac=lambda _: np.eye(count + 1)[-1],
            method="SLSQP",
            bounds=[(0, 1)] * count + [(None, None)],
            constraints={"type": "ineq", "fun": room, "jac": slopes},
            options={"maxiter": iterations, "ftol": 1e-4},
        )


def polish(score: Scorer, start: Array, steps: Array, foresee: Foresight) -> None:
    """Nelder and Mead's method, which needs no slopes and so gets past the kinks that stop SLSQP."""
    first = score(start)
    assert first
    scale = abs(first.worst) or 1.0

    def penalised(point: Array) -> float:
        found = score(point)
        if found is None:
            return _FAR**2
        return found.worst / scale + _FAR * found.worst_excess

    sides = np.maximum(steps, 0.03) * np.where(start > 0.5, -1, 1)
    simplex = np.vstack([start, start + np.diag(sides)]).clip(0, 1)
    foresee(list(simplex), [])
    options = {"initial_simplex": simplex, "maxfev": 12 * len(start), "xatol": 1e-4, "fatol": 1e-6}
    minimize(penalised, start, method="Nelder-Mead", bounds=[(0, 1)] * len(start), options=options)
