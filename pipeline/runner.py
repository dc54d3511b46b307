"""Runs a workflow: read, check, solve, write."""

import os
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from numpy.linalg import LinAlgError

from pitchline.fem.solvers.threads import cores_for_each
from pitchline.geometry import DesignError, Notice, SolveError
from pitchline.geometry.hub import web_of

from .loading import Source, load_workflow
from .reading.errors import Problem, WorkflowError
from .solving.case import Case, Context, silent
from .solving.checking import checked_cases
from .solving.headlines import compare
from .solving.solved import SolvedRun, Variants, solve_what_can_be
from .storage.cache import user_cache
from .storage.publishing import check_writable
from .storage.table_maker import Order, TableMaker
from .sweep.journal import remove_journals
from .workflow.workflow import Workflow

if TYPE_CHECKING:
    from .report.pictures import Painter
    from .results import Results

MAX_JOBS = 256


def run(
    source: Source | Workflow,
    out: str | os.PathLike[str] | None = None,
    *,
    report: bool = True,
    cache: bool | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> "Results":
    """Run a workflow, and return its results.

    Args:
        source: The path of a YAML or REXS file, a mapping with the keys of the YAML file, or a loaded `Workflow`.
            Bare numbers are in mm, degrees, N·m and rpm, and modifications in µm.
        out: The folder for the result files. Left out, nothing is written.
        report: Whether the files include the page, the pictures and the fields.
        cache: Whether compliances are read from and kept on disk. Left out, they are if there is an `out`.
        jobs: The number of processes for a sweep. Given neither this nor `scheduler`, a long sweep takes a few cores.
        scheduler: The address of a dask cluster for a sweep, as tcp://HOST:PORT.
        progress: Called with a few words at each step.

    Returns:
        The results of each variant, or of each design of a sweep, and their changes from the first.

    Raises:
        WorkflowError: The input cannot work.
        SolveError: A mesh or a solve failed on valid input. If only some analyses or variants fail, either error is
            raised after the others are solved and written, and has them as its `results`. A sweep raises neither
            for single designs: each has its `status`.

    Example:
        >>> gear = {"teeth": 30, "material": "steel"}
        >>> pair = {"module": 3, "face_width": 30, "pinion": gear, "wheel": gear}
        >>> results = run({"pair": pair, "load": {"torque": 200}})
        >>> results.variants["base"].geometry.centre_distance_mm
        90.0
    """
    from .report.pictures import Painter
    from .results import results_of

    with closing(Painter()) as painter:
        solved, failure = solved_run(
            source,
            out,
            painter=painter if report else None,
            cache=cache,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
            may_fork=threading.active_count() == 1,
        )
    results = results_of(solved)
    if failure:
        failure.results = results  # type: ignore[attr-defined]
        raise failure
    return results


def solved_run(
    source: Source | Workflow,
    out: str | os.PathLike[str] | None,
    *,
    painter: "Painter | None",
    cache: bool | None,
    jobs: int | None,
    scheduler: str | None,
    progress: Callable[[str], None] | None,
    may_fork: bool,
    table_maker: TableMaker | None = None,
) -> tuple[SolvedRun, Exception | None]:
    """All that `run` does. It gives the results as the pipeline holds them, and the error of any that are missing.

    Without a `painter` there is no report. `may_fork` is as for `run_sweep`. A `table_maker` is given the first
    variant's gears, or is closed.
    """
    if jobs is not None and not (isinstance(jobs, int) and 1 <= jobs <= MAX_JOBS):
        raise DesignError(f"The number of jobs is {jobs!r}.", f"Give a whole number from 1 to {MAX_JOBS}.")
    if jobs and scheduler:
        raise DesignError("Both jobs and a scheduler are given.", "Keep one.")
    workflow = source if isinstance(source, Workflow) else load_workflow(source)
    folder = None if out is None else Path(out)
    if cache is None:
        cache = folder is not None
    context = Context(progress or silent, user_cache() if cache else None, may_fork and not workflow.sweep)

    cases = [] if workflow.sweep else checked_cases(workflow, context)
    if folder:
        check_writable(folder)
    if table_maker:
        _order_tables(table_maker, cases)
    # It loads while the tables are made, which takes 3 % off a plane command.
    from .output import load_reporting, write_run

    # Nearly every report of finite elements has pictures.
    if folder and painter and (workflow.sweep or any(case.models for case in cases)):
        painter.start()
    if workflow.sweep:
        from .sweep.runner import run_sweep

        meanwhile = load_reporting if folder and painter else None
        solved: SolvedRun = run_sweep(workflow, context, folder, jobs, scheduler, may_fork, meanwhile)
    else:
        solved = _run_cases(workflow, cases)

    failure = _failure(solved.shown | solved.unshown)
    if folder:
        unwritten = write_run(solved, folder, painter, context.progress)
        failure = failure or unwritten
        if workflow.sweep and not unwritten:
            remove_journals(folder)
    return solved, failure


def _order_tables(maker: TableMaker, cases: list[Case]) -> None:
    """Not for a stage, which needs its gears' factors, nor for a web, which needs all cores and most of the memory."""
    case = cases[0] if cases else None
    if not case or "contact" not in case.models or case.variant.stage or any(map(web_of, case.drawn_pair.gears)):
        maker.close()
        return
    order = Order(case.unsized_pair, case.models["contact"], case.design.model.mesh, case.context.cache)
    context = replace(case.context, cache=maker.order(order, case.context.progress))
    # Variants share their cross-checks only if they share their store.
    for each in cases:
        each.context = context
    # What fails here fails again in its turn, and is told then.
    with suppress(DesignError, SolveError, ArithmeticError, LinAlgError), cores_for_each(2, is_large=False):
        for key, options in case.variant.options.items():
            case.variant.registry[key].meanwhile(case, options)


def _run_cases(workflow: Workflow, cases: list[Case]) -> SolvedRun:
    variants = {}
    seconds = {}
    for case in cases:
        start = time.perf_counter()
        variants[case.variant.name] = solve_what_can_be(case)
        seconds[case.variant.name] = time.perf_counter() - start
    failure = _failure(variants)
    if failure and not any(variant.analyses for variant in variants.values()):
        # With nothing to write, earlier results are better left as they are.
        raise failure
    shown = {name: variant for name, variant in variants.items() if variant.geometry}
    unshown = {name: variant for name, variant in variants.items() if name not in shown}
    notices = [Notice("failed", f"{name}: {variant.warnings[0].message}") for name, variant in unshown.items()]
    if workflow.variants[0].name in unshown:
        notices.append(Notice("no_baseline", f"The changes are from {next(iter(shown))}, in place of the baseline."))
    return SolvedRun(
        name=workflow.name,
        workflow=workflow,
        shown=shown,
        unshown=unshown,
        comparison=compare(shown),
        seconds=seconds,
        warnings=tuple(notices),
    )


def _failure(variants: Variants) -> Exception | None:
    """The first error that is not the input's fault, or else one that lists all the faults of the input."""
    errors = [error for variant in variants.values() for error in variant.errors]
    problems: list[Problem] = []
    for error in errors:
        if not isinstance(error, WorkflowError):
            return error
        problems += error.problems
    return WorkflowError(*problems) if problems else None
