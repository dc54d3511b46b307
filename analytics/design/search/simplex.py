"""Nelder and Mead's method, which needs no slopes and so follows a kink that stops a descent."""

import math

import numpy as np

from pitchline.geometry.common import Array

from .scores import Ahead, Scorer, Walk


def simplex_walk(score: Scorer, start: Array, sides: Array, iterations: int) -> Walk:
    def rank(point: Array) -> tuple[float, float]:
        found = score(point)
        return found.rank if found else (math.inf, math.inf)

    simplex = [start, *(start + np.diag(np.where(start > 0.5, -sides, sides))).clip(0, 1)]
    for _ in range(iterations):
        yield Ahead(simplex)
        *kept, worst = sorted(simplex, key=rank)
        middle = np.mean(kept, axis=0)
        mirrored, beyond, outside, inside = ((middle + k * (middle - worst)).clip(0, 1) for k in (1, 2, 0.5, -0.5))
        yield Ahead([mirrored], [beyond, outside, inside])
        if rank(mirrored) < rank(kept[0]):
            simplex = [*kept, min(mirrored, beyond, key=rank)]
        elif rank(mirrored) < rank(kept[-1]):
            simplex = [*kept, mirrored]
        elif rank(closer := outside if rank(mirrored) < rank(worst) else inside) < min(rank(mirrored), rank(worst)):
            simplex = [*kept, closer]
        else:
            simplex = [(point + kept[0]) / 2 for point in simplex]
