"""Runs a sweep: here while it is short, and on workers once it proves long."""

import time
from collections.abc import Generator
from contextlib import closing
from pathlib import Path

from threadpoolctl import threadpool_limits

from pitchline.geometry import SolveError
from pitchline.pipeline.reading.errors import WorkflowError
from pitchline.pipeline.solving.case import Context
from pitchline.pipeline.workflow.workflow import Workflow

from .cluster import cluster_rows, require_scheduler
from .job import SweepJob, fingerprint, with_files_read
from .journal import Journal
from .outcome import SolvedSweep, solved_sweep
from .rows import Row, RowSolver
from .workers import WorkersLostError, local_rows

_TRIAL_SECONDS = 0.5
_WORTH_WORKERS = 6.0
"""Seconds of work left. Starting the workers takes about two."""
_MOST_DEFAULT_JOBS = 4
"""More are for the user to ask for: each holds its own libraries and tables."""
_LARGEST_TASK = 50
_PROGRESS_SECONDS = 2.0
_RESUME = "Run the same command again to carry on from the designs that are done."


def run_sweep(
    workflow: Workflow, context: Context, folder: Path | None, jobs: int | None, scheduler: str | None
) -> SolvedSweep:
    """Rows are journalled in `folder`, if there is one, and those already there are not solved again."""
    if scheduler:
        require_scheduler(scheduler)
    start = time.perf_counter()
    last_told = start
    workflow = with_files_read(workflow)
    solver = RowSolver(workflow, context)
    digest = fingerprint(workflow)
    journal = Journal(folder, digest) if folder else None
    rows = {row.index: row for row in journal.rows()} if journal else {}
    count = len(solver.sweep)
    context.progress(
        f"sweep: resuming after {len(rows):,} of {count:,} designs" if rows else f"sweep: {count:,} designs"
    )
    try:
        with closing(_missing_rows(solver, dict(rows), digest, jobs, scheduler)) as batches:
            for batch in batches:
                if journal:
                    journal.add(batch)
                rows.update((row.index, row) for row in batch)
                if time.perf_counter() - last_told > _PROGRESS_SECONDS:
                    context.progress(f"sweep: {len(rows):,} of {count:,} designs")
                    last_told = time.perf_counter()
    except WorkersLostError as error:
        raise SolveError(f"{error} {_RESUME}" if journal else str(error)) from error
    return solved_sweep(solver, [rows[index] for index in range(count)], time.perf_counter() - start)


def _missing_rows(
    solver: RowSolver, done: dict[int, Row], digest: str, jobs: int | None, scheduler: str | None
) -> Generator[list[Row], None, None]:
    first_rows = _up_to_baseline(solver, done)
    yield [row for row in first_rows if row.index not in done]
    pending = [index for index in solver.sweep.solving_order() if index >= len(first_rows) and index not in done]
    workers = jobs or _default_jobs("solid" in first_rows[-1].models.values())
    if not scheduler and jobs in (None, 1):
        pending = yield from _rows_here(solver, pending, may_hand_over=workers > 1)
    if pending:
        size = min(max(len(pending) // 100, 1), _LARGEST_TASK)
        job = SweepJob.of(solver, digest)
        tasks = [pending[at : at + size] for at in range(0, len(pending), size)]
        if scheduler:
            yield from cluster_rows(job, tasks, scheduler)
        else:
            yield from local_rows(job, tasks, workers)


def _up_to_baseline(solver: RowSolver, done: dict[int, Row]) -> list[Row]:
    """The rows up to the first design that can be solved, with which the others are compared."""
    rows = []
    for index in range(len(solver.sweep)):
        rows.append(done.get(index) or solver.row(index))
        if rows[-1].status == "ok":
            solver.baseline = index
            return rows
    message = f"No design of the sweep can be solved. The first, {solver.sweep.name(0)}, fails so: {rows[0].reason}"
    if any(row.status == "failed" for row in rows):
        raise SolveError(message)
    raise WorkflowError(solver.workflow.variants[0].document.problem(("sweep",), message))


def _default_jobs(solid: bool) -> int:
    from loky import cpu_count

    return int(min(cpu_count(), 2 if solid else _MOST_DEFAULT_JOBS))


def _rows_here(solver: RowSolver, pending: list[int], may_hand_over: bool) -> Generator[list[Row], None, list[int]]:
    """Returns the designs that are left for workers."""
    start = time.perf_counter()
    # As on a worker, so that even the last digits agree.
    with threadpool_limits(1):
        for count, index in enumerate(pending, start=1):
            yield [solver.row(index)]
            spent = time.perf_counter() - start
            left = len(pending) - count
            if may_hand_over and left > 1 and spent > _TRIAL_SECONDS and spent / count * left > _WORTH_WORKERS:
                return pending[count:]
    return []
