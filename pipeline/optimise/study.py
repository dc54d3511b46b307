"""The optimiser's course: the search, the front, the map, and what the user should know about the winner."""

from contextlib import closing, suppress
from itertools import product
from typing import NamedTuple

import numpy as np

from pitchline.analytics.design.search import search
from pitchline.geometry import DesignError, Notice, SolveError, collect_notices
from pitchline.geometry.common import Array
from pitchline.geometry.diagnostics import warn
from pitchline.geometry.lazy import cached_property
from pitchline.pipeline.reading.errors import WorkflowError
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.solving.headlines import headline_rows, unit_key
from pitchline.pipeline.solving.solved import SolvedVariant

from .front import FrontTracer, front_of
from .harris import harris_map
from .options import OptimiseOptions
from .result import Beside, GoalMap, HarrisMap, Optimum
from .scoring import BudgetSpent, descend, overshoot, scorer, within_limits
from .trials import Trial, Trials
from .values import EFFICIENCY, values_of


class _Shown(NamedTuple):
    """A winner's whole results, beside the baseline's."""

    best: Trial
    designs: Beside[SolvedVariant]
    harris: HarrisMap | None
    notices: list[Notice]
    """Of the Harris map."""


class Study:
    def __init__(self, case: Case, options: OptimiseOptions) -> None:
        self.options = options
        self.trials = Trials(case, options)
        if options.evaluations:
            self.budget = options.evaluations
        else:
            per_input = 40 if self.trials.is_costly(0.5) else 100
            self.budget = per_input * max(len(options.vary), 2)
        if options.map_points is None:
            self.map_points = 7 if self.trials.is_costly(0.9) else 13
        else:
            self.map_points = options.map_points
        self._showing: _Shown | None = None

    def run(self) -> Optimum:
        trials, baseline = self.trials, self._baseline
        # In the unit cube, a count moves in steps of one over its range.
        steps = np.where(trials.whole, 1 / (trials.high - trials.low), 0.0)
        with closing(FrontTracer(trials, self.budget)) as tracer:
            score, given = scorer(trials, self.budget), self._given(baseline)
            with suppress(BudgetSpent):
                search(score, given, steps, self.budget, self.options.seed, tracer.foresee)
            # The front and the map seldom find a better design.
            likely = self._best()
            tracer.finish(self._grid(likely)[1] if self.map_points >= 2 else [], lambda: self._show_ahead(likely))
            goal_map = self._checked_map()
            return self._optimum(self._best(), goal_map)

    @cached_property
    def _baseline(self) -> Trial:
        return self.trials.solve({})

    @cached_property
    def _baseline_results(self) -> SolvedVariant | None:
        return self.trials.results({}) if self._baseline.figures else None

    def _show_ahead(self, likely: Trial) -> None:
        """Unless a wrong guess would be dear. What fails here fails again in its turn."""
        if not self.trials.base.options.keys() & {"duty", "scatter"}:
            with suppress(WorkflowError, SolveError):
                self._shown(likely)

    def _shown(self, best: Trial) -> _Shown:
        if not (self._showing and self._showing.best.inputs == best.inputs):
            designs = Beside(self._baseline_results, self.trials.results(best.inputs))
            with collect_notices() as notices:
                harris = harris_map(designs, self.options) if "static" in designs.best.analyses else None
            self._showing = _Shown(best, designs, harris, notices)
        return self._showing

    def _optimum(self, best: Trial, goal_map: GoalMap | None) -> Optimum:
        trials, options, baseline = self.trials, self.options, self._baseline
        _, designs, harris, of_harris = self._shown(best)
        figures = {key: self._beside(key, baseline, best) for key in trials.keys}
        self._warn(baseline, best)
        for notice in designs.best.warnings:
            warn(notice.code, f"The best design: {notice.message}")
        told = {notice.code for notice in designs.best.warnings}
        is_told = "static" in designs.best.analyses and not (options.torques or options.errors)
        for notice in () if is_told else trials.limits(best.inputs):
            if notice.code not in told:
                warn(notice.code, f"The best design, under some of the torques and errors: {notice.message}")
        for notice in of_harris:
            warn(notice.code, notice.message)
        return Optimum(
            best=best.inputs,
            value=figures[options.goal].best,
            baseline_value=figures[options.goal].baseline,
            goal=options.goal,
            figures=figures,
            summary={
                unit_key(line.name, line.unit): Beside(values.get("baseline"), values["best"])
                for line, values in headline_rows(designs.by_name())
                if "best" in values
            },
            evaluations=len(trials.tried),
            map=goal_map,
            harris=harris,
            front=front_of(trials) if trials.has_front else None,
            designs=designs,
        )

    def _beside(self, key: str, baseline: Trial, best: Trial) -> Beside[float]:
        """The worst value is the least where more is wanted."""
        limits = self.options.limits
        only_a_minimum = key in limits and limits[key][1] is None
        if key == self.options.goal:
            sign = self.options.sign
        elif key == EFFICIENCY or only_a_minimum:
            sign = -1
        else:
            sign = 1
        return Beside(baseline.worst(key, sign) if baseline.figures else None, best.worst(key, sign))

    def _given(self, baseline: Trial) -> list[Array]:
        """The design as given, moved inside the bounds, is a good place to start."""
        if not baseline.figures:
            return []
        case = self.trials.case({})
        given = {}
        for key, (low, high) in self.options.vary.items():
            value = next(iter(values_of(case, key).values()))
            if value is not None:
                given[key] = value
            elif key.endswith(".amount"):
                given[key] = low
            else:
                given[key] = (low + high) / 2
        return [self.trials.point(given).clip(0, 1)]

    def _cost(self, trial: Trial) -> float:
        return self.options.sign * trial.worst(self.options.goal, self.options.sign)

    def _overshoot(self, trial: Trial) -> float:
        return overshoot(trial, self.options.limits)

    def _best(self) -> Trial:
        if admissible := within_limits(self.trials):
            return min(admissible, key=self._cost)
        nearest = min(self.trials.tried.values(), key=self._overshoot)
        count = len(self.trials.tried)
        if not nearest.figures:
            if self.trials.failures:
                raise self.trials.failures[0]
            raise DesignError(f"None of {count} designs within the bounds can work. The first:", nearest.reason, "vary")
        missed = [
            f"{key} is {nearest.worst(key, sign):.5g}"
            for key, ends in self.options.limits.items()
            for sign, end in zip((-1, 1), ends, strict=True)
            if end is not None and sign * (nearest.worst(key, sign) - end) > 0
        ]
        cause = f"None of {count} designs within the bounds meets the limits. In the nearest, {' and '.join(missed)}."
        raise DesignError(cause, "Ease the limits or widen the bounds.", "limits")

    def _checked_map(self) -> GoalMap | None:
        """The map also tests the search: if a cell beats the winner, the search goes on from there."""
        if self.map_points < 2:
            return None
        best = self._best()
        goal_map = self._map(best)
        if (better := self._best()) is best:
            return goal_map
        descend(self.trials, [(scorer(self.trials, self.budget // 4), better)], iterations=10)
        return self._map(self._best())

    def _mapped_keys(self) -> list[str]:
        """A relief's start and amount if both are varied, or else the first two inputs."""
        keys = list(self.options.vary)
        for key in keys:
            amount = key.replace("start_diameter", "amount")
            if key.endswith(".start_diameter") and amount in keys:
                return [key, amount]
        return keys[:2]

    def _grid(self, best: Trial) -> tuple[dict[str, Array], list[Array]]:
        """The map's axes, and its points."""
        shown = self._mapped_keys()
        shares = np.linspace(0, 1, self.map_points if len(shown) == 2 else 3 * self.map_points - 2)
        lines = [self.trials.inputs(np.full(len(self.options.vary), share)) for share in shares]
        axes = {key: np.array(sorted({line[key] for line in lines})) for key in shown}
        points = [
            self.trials.point(best.inputs | dict(zip(shown, values, strict=True))) for values in product(*axes.values())
        ]
        return axes, points

    def _map(self, best: Trial) -> GoalMap:
        axes, points = self._grid(best)
        self.trials.foresee(points, [])
        cells = list(map(self.trials.at, points))
        shape = [len(values) for values in axes.values()]
        return GoalMap(
            axes,
            {key: value for key, value in best.inputs.items() if key not in axes},
            np.reshape([cell.worst(self.options.goal, self.options.sign) for cell in cells], shape),
            np.reshape([self._overshoot(cell) == 0 for cell in cells], shape),
        )

    def _warn(self, baseline: Trial, best: Trial) -> None:
        shares = dict(zip(best.inputs, self.trials.point(best.inputs), strict=True))
        # Zero is as far down as most inputs go.
        if ends := [key for key, share in shares.items() if min(share, 1 - share) < 1e-3 and best.inputs[key]]:
            warn("at_bound", f"The best design lies on a bound of {', '.join(ends)}. Wider bounds may hold a better.")
        if failures := self.trials.failures:
            warn("failed", f"{len(failures)} designs could not be solved, and were passed over: {failures[0]}")
        if not baseline.figures:
            warn("no_baseline", f"The design as given has no result to compare with: {baseline.reason}")
        elif self._overshoot(baseline) == 0 and self._cost(best) >= self._cost(baseline):
            warn("no_gain", "No design found within the bounds beats the design as given.")
