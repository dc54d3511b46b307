"""The optimiser's trials as a search sees them: scored for a goal, and held against the limits."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress

import numpy as np

from pitchline.analytics.design.search import Score, Scorer, descent, in_step
from pitchline.geometry.common import Array
from pitchline.pipeline.analyses.keyed_options import Limit

from .trials import Trial, Trials
from .values import EFFICIENCY, TRANSMISSION_ERROR

_ENDLESS = 1e6
"""Stands for an infinite margin over a limit."""


class BudgetSpent(Exception):
    pass


def scorer(trials: Trials, budget: int, error_limit: float | None = None) -> Scorer:
    """For the goal; or, given a limit on the transmission error, for the efficiency."""
    options, last = trials.options, len(trials.tried) + budget

    def score(point: Array) -> Score | None:
        if len(trials.tried) >= last:
            raise BudgetSpent
        trial = trials.at(point)
        if not trial.figures:
            return None
        excess = _excess(trial, options.limits)
        if error_limit is None:
            return Score(trial.terms(options.goal, options.sign), excess)
        held = _excess(trial, {TRANSMISSION_ERROR: (None, error_limit)} if error_limit < math.inf else {})
        return Score(trial.terms(EFFICIENCY, -1), np.append(excess, held))

    return score


def descend(trials: Trials, starts: Iterable[tuple[Scorer, Trial]], iterations: int) -> None:
    walks = [descent(score, trials.point(start.inputs), ~trials.whole, iterations) for score, start in starts]
    with suppress(BudgetSpent):
        in_step(walks, trials.foresee)


def within_limits(trials: Trials) -> list[Trial]:
    return [trial for trial in trials.tried.values() if overshoot(trial, trials.options.limits) == 0]


def overshoot(trial: Trial, limits: Mapping[str, Limit]) -> float:
    """As a share of the limit that it breaks most. It is infinite for a design that cannot work."""
    if not trial.figures:
        return math.inf
    return float(_excess(trial, limits, paired=False).max(initial=0)) if limits else 0.0


def _excess(trial: Trial, limits: Mapping[str, Limit], paired: bool = True) -> Array:
    if not limits:
        return np.zeros(0)
    parts = [
        (trial.terms(key, sign, paired) - sign * end) / (abs(end) or 1.0)
        for key, ends in limits.items()
        for sign, end in zip((-1, 1), ends, strict=True)
        if end is not None
    ]
    return np.concatenate(parts).clip(-_ENDLESS, _ENDLESS)
