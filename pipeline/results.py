"""A run's results as a program or a notebook gets them."""

import json
import os
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pitchline.geometry import Notice

from .output import write_run
from .report.blocks.content import Section
from .report.notebook import run_html, variant_html
from .report.pictures import Painter
from .solving.case import Case, silent
from .solving.dimensions import BriefDimensions, Dimensions
from .solving.solved import SolvedRun, SolvedVariant, results_data
from .sweep.outcome import SolvedSweep
from .sweep.row import Row
from .sweep.rows import RowSolver
from .workflow.stage_schema import Mesh
from .workflow.workflow import Workflow


@dataclass(frozen=True)
class VariantResult:
    """The results of one variant. In a notebook it shows its tables and plots.

    Each analysis is an attribute under its workflow key, such as `static` or `efficiency`. Its fields are its keys
    in `results.json`, and end in their unit.

    Attributes:
        geometry: The pair's dimensions. None for a planetary stage, or if it failed before the teeth were known.
        warnings: Each has a `code` and a `message`.
        analyses: The same results as the attributes, by workflow key.
    """

    geometry: Dimensions | None
    warnings: tuple[Notice, ...]
    analyses: dict[str, Any]
    _case: Case = field(repr=False, compare=False)
    _failures: dict[str, Exception] = field(default_factory=dict, repr=False, compare=False)
    _meshes: dict[Mesh, SolvedVariant] = field(default_factory=dict, repr=False, compare=False)

    @property
    def meshes(self) -> dict[str, "VariantResult"]:
        """Of a planetary stage: `sun_planet` and `planet_ring`, each with the results of a pair."""
        return {mesh.key: _variant_result(part) for mesh, part in self._solved().meshes.items()}

    def __getattr__(self, key: str) -> Any:
        # While it is being copied or unpickled, the object has no fields yet.
        analyses = self.__dict__.get("analyses", {})
        if key not in analyses:
            raise AttributeError(f"This variant has no {key!r} result. It has: {', '.join(analyses)}.")
        return analyses[key]

    def to_dict(self, longest: int | None = None) -> dict[str, Any]:
        """Return its part of `results.json`.

        Args:
            longest: Any list of more values than this is left out. Without it, all are kept.
        """
        return self._solved().to_dict(longest)

    def _solved(self) -> SolvedVariant:
        return SolvedVariant(self._case, self.geometry, self.warnings, self.analyses, self._failures, self._meshes)

    def _repr_html_(self) -> str:
        return variant_html(self._solved())


class SweptVariant(VariantResult):
    """A design of a sweep. Only its row is kept, so `geometry` and the analyses come from `solve`.

    Attributes:
        geometry: The pair's dimensions. Reading it calls `solve`, and needs a `status` of `ok`.
        warnings: Each has a `code` and a `message`.
        analyses: The results by workflow key. Reading it calls `solve`. It is empty unless `status` is `ok`.
    """

    _row: Row
    _solver: RowSolver

    def __init__(self, row: Row, solver: RowSolver) -> None:
        # The base class is frozen.
        object.__setattr__(self, "_row", row)
        object.__setattr__(self, "_solver", solver)
        object.__setattr__(self, "warnings", tuple(Notice(code, message) for code, message in row.warnings))

    @property
    def inputs(self) -> dict[str, Any]:
        """The value of each swept key."""
        return self._solver.sweep.changes(self._row.index)

    @property
    def status(self) -> str:
        """`ok`, `infeasible` or `failed`. The reason is in `warnings`."""
        return self._row.status

    def solve(self) -> VariantResult:
        """Return all of the design's results. It is solved again, unless it is among the latest few."""
        return _variant_result(self._solved())

    def to_dict(self, longest: int | None = None) -> dict[str, Any]:
        """Return its part of `results.json`, as the sweep kept it.

        Args:
            longest: Has no effect here, since the sweep has already chosen which lists to keep.
        """
        return dict(json.loads(self._row.entry))

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_"):
            raise AttributeError(key)
        if self.status == "ok":
            return getattr(self.solve(), key)
        if key == "analyses":
            return {}
        raise AttributeError(f"This design has no {key!r}: {self._row.reason}")

    def _solved(self) -> SolvedVariant:
        return self._solver.result(self._row.index)

    def __repr__(self) -> str:
        return f"SweptVariant({self.inputs}, {self.status})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SweptVariant) and self.to_dict() == other.to_dict()


@dataclass(frozen=True)
class Results:
    """What `run` returns. In a notebook it shows the report's tables and plots.

    Attributes:
        name: The workflow's.
        variants: The results of each variant, or of each design of a sweep, by name. The first is the baseline.
        comparison: For each variant after the first, the change in each headline figure. The keys end in their unit.
        sweep: The rows of `sweep.csv`. Empty without a sweep.
        warnings: Those about the run as a whole. Each variant has its own too.
    """

    name: str
    variants: dict[str, VariantResult]
    comparison: dict[str, dict[str, float]]
    _workflow: Workflow = field(repr=False, compare=False)
    _seconds: dict[str, float] = field(repr=False, compare=False)
    _sections: tuple[Section, ...] = field(default=(), repr=False, compare=False)
    _picked: dict[str, SolvedVariant] = field(default_factory=dict, repr=False, compare=False)
    sweep: tuple[dict[str, Any], ...] = field(default=(), repr=False)
    warnings: tuple[Notice, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return the contents of `results.json`."""
        variants = {name: variant.to_dict() for name, variant in self.variants.items()}
        return results_data(variants, self.comparison, self.warnings if self.sweep or self.warnings else None)

    def write(
        self, out: str | os.PathLike[str], *, report: bool = True, progress: Callable[[str], None] | None = None
    ) -> None:
        """Write the result files, as `run` does when it is given a folder.

        Args:
            out: The folder. An earlier run's files in it are replaced, and any others are kept.
            report: Whether the files include the page, the pictures and the fields.
            progress: Called with a few words at each step.
        """
        with closing(Painter()) as painter:
            if failure := write_run(self._as_run(), Path(out), painter if report else None, progress or silent):
                raise failure

    def _as_run(self) -> SolvedRun:
        entries, changes, unshown = {}, {}, {}
        if self.sweep:
            shown = self._picked
            entries = {name: json.dumps(own.to_dict(), ensure_ascii=False) for name, own in self.variants.items()}
            changes = {name: json.dumps(own, ensure_ascii=False) for name, own in self.comparison.items()}
        else:
            shown = {name: self._picked[name] for name in self.variants if self._picked[name].geometry}
            unshown = {name: self._picked[name] for name in self.variants if name not in shown}
        return SolvedRun(
            name=self.name,
            workflow=self._workflow,
            shown=shown,
            unshown=unshown,
            comparison=self.comparison,
            seconds=self._seconds,
            sections=self._sections,
            sweep_table=self.sweep,
            sweep_entries=entries,
            sweep_comparison=changes,
            warnings=self.warnings,
        )

    def _repr_html_(self) -> str:
        return run_html(self._as_run())


def write_results(
    results: Results, out: str | os.PathLike[str], *, report: bool = True, progress: Callable[[str], None] | None = None
) -> None:
    """Write the result files of a run. It is `Results.write` as a function.

    Args:
        results: What `run` returned.
        out: The folder. An earlier run's files in it are replaced, and any others are kept.
        report: Whether the files include the page, the pictures and the fields.
        progress: Called with a few words at each step.

    Raises:
        OSError: The folder cannot be written to.
    """
    results.write(out, report=report, progress=progress)


def results_of(run: SolvedRun) -> Results:
    variants: dict[str, VariantResult]
    if isinstance(run, SolvedSweep):
        variants = {name: SweptVariant(row, run.solver) for name, row in run.rows.items()}
    else:
        variants = {name: _variant_result(solved) for name, solved in run.variants.items()}
    return Results(
        name=run.name,
        variants=variants,
        comparison=run.comparison | {name: json.loads(text) for name, text in run.sweep_comparison.items()},
        _workflow=run.workflow,
        _seconds=run.seconds,
        _sections=run.sections,
        _picked=run.shown | run.unshown,
        sweep=run.sweep_table,
        warnings=run.warnings,
    )


def _variant_result(solved: SolvedVariant) -> VariantResult:
    assert not isinstance(solved.geometry, BriefDimensions)
    geometry = None if solved.case.variant.stage else solved.geometry
    return VariantResult(geometry, solved.warnings, solved.analyses, solved.case, solved.failures, solved.meshes)
