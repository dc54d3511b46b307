"""The designs that the optimiser tries, each solved under every torque and error."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from pitchline.geometry import DesignError, Notice, SolveError, collect_notices
from pitchline.geometry.common import Array
from pitchline.geometry.idealisation import varies_along_face
from pitchline.pipeline.analyses.static.run import error_curve
from pitchline.pipeline.reading.errors import WorkflowError, reason_of
from pitchline.pipeline.solving.case import Case, silent
from pitchline.pipeline.solving.solved import SolvedVariant, solve_case
from pitchline.pipeline.workflow.building.pair import build_pair
from pitchline.pipeline.workflow.variants import Variant

from .batched import BatchedTrials
from .options import OptimiseOptions
from .values import EFFICIENCY, TRANSMISSION_ERROR, conditions, figure, values_of

_MOST_PAIRS = 6400

_Values = tuple[float, ...]
"""Of a design's inputs."""


@dataclass(frozen=True)
class Trial:
    inputs: dict[str, float]
    figures: dict[str, list[Array]] = field(default_factory=dict)
    """Each result's values under each condition; for the peak-to-peak error, its curve. Empty if it cannot work."""
    reason: str = ""
    _worst: dict[tuple[str, int], float] = field(default_factory=dict, compare=False)

    def worst(self, key: str, sign: int = 1) -> float:
        """The largest value, or with a `sign` of −1 the smallest."""
        if self.figures and (key, sign) not in self._worst:
            self._worst[key, sign] = sign * float(self.terms(key, sign, paired=False).max())
        return self._worst.get((key, sign), math.nan)

    def terms(self, key: str, sign: int = 1, paired: bool = True) -> Array:
        """Values whose largest is `sign` times the worst. `paired` takes a swing apart into smooth differences."""
        values = self.figures[key]
        if key != TRANSMISSION_ERROR:
            return sign * np.concatenate(values)
        if not paired or sign < 0:
            return sign * np.array([curve.max() - curve.min() for curve in values])
        # Neighbouring positions are pooled where there would be too many pairs.
        starts = np.arange(0, len(values[0]), math.ceil(len(values[0]) * math.sqrt(len(values) / _MOST_PAIRS)))
        high = np.maximum.reduceat(values, starts, axis=1)
        low = np.minimum.reduceat(values, starts, axis=1)
        return np.asarray(high[:, :, None] - low[:, None, :]).ravel()


class News(NamedTuple):
    """What a branch of the trials has added."""

    tried: dict[_Values, Trial]
    failures: list[SolveError]
    foreseen: dict[_Values, Trial | None]


class Trials:
    """Solves designs, and remembers them in the order in which they were tried."""

    def __init__(self, case: Case, options: OptimiseOptions) -> None:
        self.options = options
        self.progress = case.context.progress
        self.context = replace(case.context, progress=silent)
        self.keys = dict.fromkeys([options.goal, *options.limits])
        self.has_front = case.has("speed", "friction") and bool({"static", "efficiency"} & options.sources)
        if self.has_front:
            self.keys |= dict.fromkeys([TRANSMISSION_ERROR, EFFICIENCY])
        self.sources = sorted({key.partition(".")[0] for key in self.keys} - {"geometry"})
        self.low, self.high = np.array(list(options.vary.values())).T
        self.whole = np.array([options.input(key).whole for key in options.vary])
        self._ranges = [
            (round(low), round(high), None) if whole else (low, high, 5 - math.floor(math.log10(high - low)))
            for (low, high), whole in zip(options.vary.values(), self.whole, strict=True)
        ]
        """With the decimals that each input keeps."""
        self.base = self._base(case.variant)
        self.tried: dict[_Values, Trial] = {}
        self.failures: list[SolveError] = []
        self.foreseen: dict[_Values, Trial | None] = {}
        """Solved, but not yet tried."""

    def branch(self) -> "Trials":
        """One that knows what has been tried so far, and goes on by itself, silently."""
        other = copy(self)
        other.tried, other.failures, other.foreseen = dict(self.tried), [], {}
        other.progress = silent
        return other

    def news_for(self, trunk: "Trials") -> News:
        tried = {values: trial for values, trial in self.tried.items() if values not in trunk.tried}
        return News(tried, self.failures, self.foreseen)

    def adopt(self, news: News) -> None:
        self.tried |= news.tried
        self.failures += news.failures
        self.foreseen |= news.foreseen

    @property
    def are_cheap(self) -> bool:
        """Whether one more design in a batch costs little beside the batch itself."""
        return bool(self._batches and self._batches.is_cheap)

    def is_costly(self, share: float) -> bool:
        """Whether designs this far up their bounds are solids, or each need a mesh or samples of their own."""
        from pitchline.fem.compliance.meshed_gear import meshed_gear

        if self.base.design.model.kind == "solid" or "scatter" in self.sources:
            return True
        if any(self.options.input(key).reach == 2 for key in self.options.vary):
            return True
        design = self.base.changed(self.inputs(np.full(len(self.low), share))).design
        with suppress(DesignError, ArithmeticError), collect_notices():
            pair = build_pair(design.pair, self.base.document)
            return varies_along_face(pair) or any(meshed_gear(gear) != gear.unmodified for gear in pair.gears)
        return False

    def _base(self, variant: Variant) -> Variant:
        """With one kind of model for every design. Analyses that are not read stay: others may use their options."""
        given = {key: options for key, options in variant.data["analyses"].items() if key != "optimise"}
        if given.get("efficiency") and not any(key.startswith("efficiency.map") for key in self.keys):
            # Its map would be solved anew for every design.
            given["efficiency"] = {}
        analyses = {"static": False} | given | {key: given.get(key) or {} for key in self.sources}
        base = replace(variant, data=variant.data | {"analyses": analyses})
        return base.changed({"model.kind": "solid"} if self.options.across_face else {})

    def results(self, inputs: Mapping[str, float]) -> SolvedVariant:
        """Of a design as drawn, at the design load; and over any spectrum and scatter that the workflow has."""
        return solve_case(self.case(inputs), {"static", "efficiency", "duty", "scatter", *self.sources})

    def inputs(self, point: Array) -> dict[str, float]:
        """From the unit cube to values short enough to write down, so that the winner is exactly what was solved."""
        return dict(zip(self.options.vary, self._values(point), strict=True))

    def _values(self, point: Array) -> _Values:
        return tuple(
            min(max(round(low + share * (high - low), decimals), low), high)
            for share, (low, high, decimals) in zip(point.tolist(), self._ranges, strict=True)
        )

    def point(self, inputs: Mapping[str, float]) -> Array:
        return np.asarray((np.array([inputs[key] for key in self.options.vary]) - self.low) / (self.high - self.low))

    def at(self, point: Array) -> Trial:
        values = self._values(point)
        if values not in self.tried:
            if values not in self.foreseen:
                self.foresee([point], [])
            self.tried[values] = self.foreseen.pop(values, None) or self.solve(self.inputs(point))
            if len(self.tried) % 100 == 0:
                self.progress(f"{self.base.name}: optimise, {len(self.tried)} designs tried")
        return self.tried[values]

    def foresee(self, sure: Sequence[Array], likely: Sequence[Array]) -> None:
        """Solve together the designs that are about to be tried. They count only once they are."""
        if not self._batches or not (wanted := self._unknown(sure)):
            return
        if self.are_cheap:
            wanted |= self._unknown(likely)
        found = self._batches.figures(list(wanted.values()))
        for (values, inputs), figures in zip(wanted.items(), found, strict=True):
            self.foreseen[values] = Trial(inputs, figures) if figures else None

    def _unknown(self, points: Sequence[Array]) -> dict[_Values, dict[str, float]]:
        return {
            values: dict(zip(self.options.vary, values, strict=True))
            for values in map(self._values, points)
            if values not in self.tried and values not in self.foreseen
        }

    @cached_property
    def _batches(self) -> BatchedTrials | None:
        return BatchedTrials.where_possible(
            self.options, self.keys, self.case, self.inputs(np.full(len(self.low), 0.5))
        )

    def case(self, inputs: Mapping[str, Any]) -> Case:
        return Case(self.base.changed(inputs), self.context)

    def solve(self, inputs: dict[str, float]) -> Trial:
        figures: dict[str, list[Array]] = {key: [] for key in self.keys}
        try:
            for case in self._conditions(inputs):
                case.wanted = self.keys
                with case.working():
                    for key, values in figures.items():
                        values.append(error_curve(case) if key == TRANSMISSION_ERROR else figure(case, key))
        except WorkflowError as error:
            return Trial(inputs, reason=reason_of(error))
        except SolveError as error:
            self.failures.append(error)
            return Trial(inputs, reason=str(error))
        for key, values in figures.items():
            # An endless life meets a limit, but gives a search no slope.
            if not all((np.isfinite(v) if key == self.options.goal else ~np.isnan(v)).all() for v in values):
                return Trial(inputs, reason=f"{key} is undefined.")
        return Trial(inputs, figures)

    def check(self) -> None:
        """Refuse what an analysis finds wrong, in the same words, at both ends of the bounds and between them."""
        errors = []
        for share in (0.0, 0.5, 1.0):
            case = self.case(self.inputs(np.full(len(self.low), share)))
            case.wanted = self.keys
            try:
                case.check()
            except WorkflowError as error:
                # Gears that cannot run are for the search to pass over.
                with suppress(WorkflowError):
                    if case.drawn_pair:
                        errors.append(error)
        if len(errors) == 3 and len({reason_of(error) for error in errors}) == 1:
            raise errors[0]

    def limits(self, inputs: Mapping[str, float]) -> list[Notice]:
        """The first of each kind that a design's contact has under any of the torques and errors."""
        found: dict[str, Notice] = {}
        for case in self._conditions(inputs):
            if "contact" in case.models:
                with case.working():
                    for notice in case.cycle.limits:
                        found.setdefault(notice.code, notice)
        return list(found.values())

    def _conditions(self, inputs: Mapping[str, float]) -> Iterator[Case]:
        nominal = self.case(inputs)
        options = self.options
        _check(nominal)
        if not (options.torques or options.errors):
            yield nominal
            return
        # A relief sized for the design torque is cut once, and is the same under every other.
        cut: dict[str, float | None] = {}
        for key in nominal.design.pair.automatic_keys:
            cut |= values_of(nominal, key)
        given = {**inputs, **cut}
        for load, shifts in conditions(options, lambda load: partial(values_of, self.case(given | load))):
            made = self.case(given | load | shifts)
            if shifts:
                _check(made)
            yield made


def _check(case: Case) -> None:
    """The pair must be able to run, even if no analysis that is read demands it."""
    case.check()
    for notice in case.notices:
        if notice.code == "infeasible_pair":
            with case.variant.placing_errors():
                raise DesignError(notice.message)
