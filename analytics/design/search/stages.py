"""The course of a search. Each stage takes all its points, or all its descents, side by side."""

from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from pitchline.geometry.common import Array

from .descent import descent
from .scores import Foresight, Score, Scorer, Walk, blind, in_step
from .simplex import simplex_walk

_SAMPLES, _STARTS, _SCATTERED = 10, 2, 5
"""For each input."""
_NEAR = 0.1
"""How far round the best point the later stages look."""
_MOST_ROUNDS = 5
_WORTH_A_ROUND = 0.01
"""Of the goal: a round of scattering that gains this much is followed by another, as is any in half the budget."""


class _Scored:
    """Scores points, and remembers the rank of those that can work."""

    def __init__(self, score: Scorer, foresee: Foresight) -> None:
        self._score, self._foresee = score, foresee
        self.ranks: dict[tuple[float, ...], tuple[float, float]] = {}

    def __call__(self, point: Array) -> Score | None:
        if found := self._score(point):
            self.ranks[tuple(point.tolist())] = found.rank
        return found

    def add(self, points: Sequence[Array]) -> None:
        self._foresee(points, [])
        for point in points:
            self(point)

    @property
    def best(self) -> Array:
        return np.array(min(self.ranks, key=self.ranks.__getitem__))

    def best_apart(self, count: int, distance: float) -> list[Array]:
        """The best few that are not neighbours, and so may lie in different valleys."""
        starts: list[Array] = []
        for point in map(np.array, sorted(self.ranks, key=self.ranks.__getitem__)):
            if len(starts) < count and all(np.abs(point - start).max() > distance for start in starts):
                starts.append(point)
        return starts


def search(
    score: Scorer, known: Sequence[Array], steps: Array, budget: int, seed: int, foresee: Foresight = blind
) -> None:
    """Sample the cube, descend from the best few points, and look round the winner.

    `steps` is above 0 where an input is whole. The stages share out `budget` points, but it is for `score` to enforce
    it, by raising.
    """
    scored, size, continuous = _Scored(score, foresee), len(steps), steps == 0
    random = np.random.default_rng(seed)
    scored.add([*known, *_latin_hypercube(min(_SAMPLES * max(size, 2), budget // 4), size, random)])
    # If none of those can work, look on at random for one that can.
    for _ in range(budget):
        if scored.ranks:
            break
        scored(random.random(size))
    if not scored.ranks:
        return

    # On a small budget fewer descents go side by side, so that each has some steps. One that is alone may finish.
    affordable = max(budget // (8 * (size + 1)), 1)
    most = 0.7 * budget if affordable > 1 else np.inf
    starts = scored.best_apart(_STARTS * size, 0.25)
    while starts and len(scored.ranks) < 0.6 * budget:
        walks = (descent(scored, start, continuous, iterations=10) for start in starts[:affordable])
        in_step((takewhile(lambda _: len(scored.ranks) < most, walk) for walk in walks), foresee)
        starts = starts[affordable:]

    # Points scattered round the best get over the ripples and the flats that end a descent.
    reach = np.geomspace(0.005, _NEAR, min(_SCATTERED * size, budget // 10))[:, None] + steps
    for _ in range(_MOST_ROUNDS):
        excess, worst = min(scored.ranks.values())
        scored.add(list((scored.best + reach * random.normal(size=reach.shape)).clip(0, 1)))
        best, *others = scored.best_apart(min(2, affordable), 0.03)
        walks = (descent(scored, start, continuous, iterations=6, reach=_NEAR) for start in others)
        in_step([_refinement(scored, best, steps), *walks], foresee)
        has_gained = min(scored.ranks.values()) < (excess, worst - _WORTH_A_ROUND * abs(worst))
        if not has_gained and len(scored.ranks) > budget / 2:
            break

    # Step each whole input both ways and refit the others, until the best point keeps its whole inputs.
    while steps.any():
        centre = scored.best
        starts = [(centre + way * move).clip(0, 1) for move in np.diag(steps)[~continuous] for way in (1, -1)]
        in_step((descent(scored, start, continuous, iterations=4) for start in starts), foresee)
        if np.abs(scored.best - centre)[~continuous].max() < steps[~continuous].min() / 2:
            break


def _refinement(scored: _Scored, start: Array, steps: Array) -> Walk:
    is_stuck = yield from descent(scored, start, steps == 0, iterations=6, reach=_NEAR)
    if is_stuck or steps.any():
        yield from simplex_walk(scored, scored.best, np.maximum(steps, 0.03), iterations=10 * len(steps))


def _latin_hypercube(count: int, size: int, random: np.random.Generator) -> Array:
    """scipy has one too, but importing scipy.stats takes as long as a search."""
    cells = random.random((count, size)).argsort(axis=0)
    within_cell = random.random((count, size))
    return (cells + within_cell) / count
