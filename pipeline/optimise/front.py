"""The front of transmission error against efficiency."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from pitchline.analytics.design.pareto import front
from pitchline.fem.solvers.fork import Channel, Fork
from pitchline.fem.solvers.threads import cores_for_each
from pitchline.geometry.common import Array

from .result import Front
from .scoring import descend, scorer, within_limits
from .trials import Trial, Trials
from .values import EFFICIENCY, TRANSMISSION_ERROR

_LEVELS = (0.05, 0.15, 0.3, 0.5, 0.75)
"""Of the way from the least transmission error to that of the most efficient design."""
_STEPS = 2
_EXPLORED = 0.4
"""Of the search's budget. By then its descents have come most of their way down."""


class FrontTracer:
    """Adds designs along the front to the trials. A fork changes when they are solved, and never which they are."""

    def __init__(self, trials: Trials, budget: int) -> None:
        self._trials, self._each, self._explored = trials, budget // 16, _EXPLORED * budget
        self._branch: Trials | None = None
        self._fork: Fork | None = None

    def foresee(self, sure: Sequence[Array], likely: Sequence[Array]) -> None:
        """For the search. Partway, the front branches off from it. Solids have both cores already, and so wait."""
        trials = self._trials
        is_due = not self._branch and len(trials.tried) >= self._explored
        if is_due and trials.has_front and trials.are_cheap and within_limits(trials):
            self._branch = trials.branch()
            if trials.context.may_fork:
                self._fork = Fork.where_possible(self._serve)
        trials.foresee(sure, likely)

    def finish(self, likely: Sequence[Array], meanwhile: Callable[[], None]) -> None:
        """After the front, a fork solves the points that are `likely` to be tried. Only then is there a `meanwhile`."""
        trials, news = self._trials, None
        if self._fork:
            self._fork.send(likely)
            meanwhile()
            news = self._fork.receive()
        if news:
            trials.adopt(news)
        elif self._branch:
            _trace(self._branch, self._each)
            trials.adopt(self._branch.news_for(trials))
        elif trials.has_front and within_limits(trials):
            _trace(trials, self._each)

    def close(self) -> None:
        if self._fork:
            self._fork.close()

    def _serve(self, parent: Channel) -> None:
        assert self._branch
        with cores_for_each(2, is_large=False):
            _trace(self._branch, self._each)
            self._branch.foresee(parent.receive() or [], [])
        parent.send(self._branch.news_for(self._trials))


def _trace(trials: Trials, each: int) -> None:
    """The most efficient design, and then the most efficient under each of a few limits on the error."""
    admissible, figures = _trade_offs(trials)
    descend(trials, [(scorer(trials, each, math.inf), admissible[figures[:, 1].argmax()])], _STEPS)
    admissible, figures = _trade_offs(trials)
    errors, efficiencies = figures.T
    limits = errors.min() + np.array(_LEVELS) * (errors[efficiencies.argmax()] - errors.min())
    scorers = [scorer(trials, each * len(limits), limit) for limit in limits.tolist()]
    starts = [admissible[np.where(errors <= limit, efficiencies, -np.inf).argmax()] for limit in limits]
    descend(trials, zip(scorers, starts, strict=True), _STEPS)


def _trade_offs(trials: Trials) -> tuple[list[Trial], Array]:
    admissible = within_limits(trials)
    return admissible, np.array([(t.worst(TRANSMISSION_ERROR), t.worst(EFFICIENCY, -1)) for t in admissible])


def front_of(trials: Trials) -> Front:
    admissible, figures = _trade_offs(trials)
    picked = front(figures[:, 0], -figures[:, 1])
    inputs = {key: np.array([admissible[at].inputs[key] for at in picked]) for key in trials.options.vary}
    return Front(figures[picked, 0], figures[picked, 1], inputs, figures)
