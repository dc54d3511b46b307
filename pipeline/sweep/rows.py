"""One design of a sweep, solved and reduced to plain data that can be sent and stored."""

import json
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

from pitchline.geometry import Notice, SolveError
from pitchline.geometry.idealisation import Kind, varies_along_face
from pitchline.pipeline.reading.errors import WorkflowError, cause_of
from pitchline.pipeline.solving.analysis import Model
from pitchline.pipeline.solving.case import Case, Context, silent
from pitchline.pipeline.solving.headlines import Figures, compare, headline_changes, headline_values, unit_key
from pitchline.pipeline.solving.plain_data import plain
from pitchline.pipeline.solving.solved import SolvedVariant, solve_case
from pitchline.pipeline.workflow.workflow import Workflow

from .brief import brief_result

KEPT_WHOLE = 500
"""Designs. A larger sweep keeps only the main figures in `results.json`."""
SHORT_LIST = 20
"""Numbers. A list this short, such as of natural frequencies, is no curve."""
SHOWN = 6
"""Designs whose curves one plot can hold."""


@dataclass(frozen=True, slots=True)
class Row:
    index: int
    status: Literal["ok", "infeasible", "failed"]
    entry: str
    """Its part of `results.json`. As text it takes a fifth of the memory."""
    warnings: list[list[str]]
    """Each a code and a message."""
    reason: str = ""
    models: Mapping[Model, Kind] = field(default_factory=dict)
    """The kinds of its finite-element models."""
    figures: dict[str, float] = field(default_factory=dict)
    comparison: dict[str, float] = field(default_factory=dict)


class RowSolver:
    def __init__(self, workflow: Workflow, context: Context, baseline: int | None = None) -> None:
        assert workflow.sweep
        self.workflow = workflow
        self.sweep = workflow.sweep
        self.context = replace(context, progress=silent)
        self.baseline = baseline
        """The design that the others are compared with. Left out, the first that can be solved."""
        self.is_large = len(self.sweep) > KEPT_WHOLE
        self._latest: dict[int, SolvedVariant] = {}

    def result(self, index: int) -> SolvedVariant:
        """All of a design's results. The latest few are kept."""
        result = self._latest.pop(index, None) or solve_case(self._case(index))
        self._latest[index] = result
        if len(self._latest) > SHOWN + 1:
            del self._latest[next(iter(self._latest))]
        return result

    def rows(self, indices: Sequence[int]) -> list[Row]:
        """Each stage for all designs before the next, which keeps its code in the processor's cache."""
        if not self.is_large:
            return [self.row(index) for index in indices]
        cases: dict[int, Case] = {}
        for index in indices:
            # `row` meets any error again, and records it.
            with suppress(Exception):
                cases[index] = self._case(index)
        results = {}
        for index, case in cases.items():
            with suppress(Exception):
                # A solid's solutions are too large to hold many of.
                if case.design.model.kind != "solid" and not varies_along_face(case.drawn_pair):
                    results[index] = brief_result(case)
        return [self.row(index, results.get(index)) for index in indices]

    def row(self, index: int, solved: SolvedVariant | None = None) -> Row:
        inputs: dict[str, Any] = {"inputs": self.sweep.changes(index)}
        try:
            result = solved or self._kept(index)
        except Exception as error:  # whatever it is, it must not cost the other designs their results
            if os.environ.get("PITCHLINE_DEBUG") and not isinstance(error, WorkflowError | SolveError):
                raise
            status: Literal["failed", "infeasible"] = "infeasible" if isinstance(error, WorkflowError) else "failed"
            reason = cause_of(error)
            keys = ("geometry", *self.workflow.variants[self.sweep.steps(index)[0]].options)
            entry = inputs | {"status": status} | dict.fromkeys(keys) | {"warnings": plain([Notice(status, reason)])}
            return Row(index, status, json.dumps(entry, ensure_ascii=False), [[status, reason]], reason)
        if self.baseline is None:
            self.baseline = index
            self._base = result
        entry = inputs | {"status": "ok"} | result.to_dict(SHORT_LIST if self.is_large else None)
        headlines = headline_values(result)
        sizes = entry["geometry"]
        case = result.case
        figures = plain({unit_key(line.name, line.unit): value for line, value in headlines.items()})
        figures |= {key: sizes[key] for key in ("centre_distance_mm", "contact_ratio") if sizes[key] is not None}
        figures |= {f"{gear}_tip_relief_um": sizes["tip_relief_um"][gear] for gear in case.auto_relief}
        if self.is_large:
            comparison = headline_changes(self._base_headlines, headlines)
        else:
            comparison = compare({"baseline": self._base, "design": result})["design"]
        return Row(
            index,
            "ok",
            json.dumps(entry, ensure_ascii=False, allow_nan=False),
            [[notice.code, notice.message] for notice in result.warnings],
            models=dict(case.models),
            figures=figures,
            comparison=plain(comparison),
        )

    @cached_property
    def _base(self) -> SolvedVariant:
        assert self.baseline is not None
        return self._kept(self.baseline)

    @cached_property
    def _base_headlines(self) -> Figures:
        return headline_values(self._base)

    def _kept(self, index: int) -> SolvedVariant:
        return brief_result(self._case(index)) if self.is_large else self.result(index)

    def _case(self, index: int) -> Case:
        case = Case(self.workflow.design(index), self.context)
        case.notices += self.workflow.notices
        case.check()
        return case
