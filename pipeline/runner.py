"""Runs a workflow."""

import os
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from pitchline.geometry import DesignError, Notice

from .cache import user_cache
from .case import Case, Context
from .errors import Problem, WorkflowError
from .folder import check_writable
from .results import Results, compare, solve_case
from .workflow import Source, Workflow, load_workflow, reason_of

MAX_JOBS = 256
_CHECKED_DESIGNS = 50


def run(
    source: Source | Workflow,
    out: str | os.PathLike[str] | None = None,
    *,
    report: bool = True,
    cache: bool | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Results:
    """Run a workflow file or mapping. Files are written only if `out` names a folder.

    With `report` off, the page, the pictures and the fields are left out. The cache on disk is used if there is
    an `out`, unless `cache` says otherwise. A sweep runs in `jobs` processes or on the dask cluster at `scheduler`;
    given neither, a long one takes a few cores. `progress` is told of each step.
    """
    if jobs is not None and not (isinstance(jobs, int) and 1 <= jobs <= MAX_JOBS):
        raise DesignError(f"The number of jobs is {jobs!r}.", f"Give a whole number from 1 to {MAX_JOBS}.")
    if jobs and scheduler:
        raise DesignError("Both jobs and a scheduler are given.", "Keep one.")
    workflow = source if isinstance(source, Workflow) else load_workflow(source)
    folder = None if out is None else Path(out)
    tables = user_cache() if cache or (cache is None and folder) else None
    context = Context(progress or Context.progress, tables)
    cases = [] if workflow.sweep else checked_cases(workflow, context)
    if folder:
        check_writable(folder)
    if workflow.sweep:
        from .sweep_runner import run_sweep

        results = run_sweep(workflow, context, folder, jobs, scheduler)
    else:
        results = _run_cases(workflow, cases)
    if folder:
        from .output import write_results
        from .sweep_journal import remove_journals

        write_results(results, folder, report=report, progress=context.progress)
        if workflow.sweep:
            remove_journals(folder)
    return results


def _run_cases(workflow: Workflow, cases: list[Case]) -> Results:
    variants, seconds = {}, {}
    for case in cases:
        start = time.perf_counter()
        variants[case.variant.name] = solve_case(case)
        seconds[case.variant.name] = time.perf_counter() - start
    return Results(workflow.name, variants, compare(variants), workflow, seconds)


def checked_cases(workflow: Workflow, context: Context | None = None) -> list[Case]:
    """A case for each variant, once every variant's geometry has passed, so that a bad one costs no solve."""
    cases, problems = [Case(variant, context) for variant in workflow.variants], dict[str, Problem]()
    for case in cases:
        case.notices += workflow.notices
        try:
            case.check()
        except WorkflowError as error:
            for problem in error.problems:
                problems.setdefault(str(problem).partition(" (In variant")[0], problem)
    if problems:
        raise WorkflowError(*problems.values())
    return cases


def sampled_cases(workflow: Workflow) -> tuple[list[Case], list[Notice]]:
    """The first and last feasible designs in a sample of a sweep, and a warning if some in it are not."""
    assert workflow.sweep
    count = len(workflow.sweep)
    # Even steps could fall in with the length of one list, and see only one of its values.
    sample = sorted({0, count - 1, *np.random.default_rng(0).permutation(count)[:_CHECKED_DESIGNS].tolist()})
    cases, reasons = [], []
    for index in sample:
        try:
            case = Case(workflow.design(index))
            case.check()
            cases.append(case)
        except WorkflowError as error:
            reasons.append(f"The first, {workflow.sweep.name(index)}: {reason_of(error)}")
    if not reasons:
        return cases[:1] + cases[1:][-1:], []
    message = f"{len(reasons)} of the {len(sample)} designs checked cannot work. {reasons[0]}"
    if len(reasons) == count:
        raise WorkflowError(workflow.variants[0].document.problem(("sweep",), message))
    return cases[:1] + cases[1:][-1:], [Notice("infeasible", message)]
