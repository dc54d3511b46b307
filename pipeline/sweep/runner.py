"""Runs a sweep: here while it is short, and on workers once it proves long."""

import math
import time
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from itertools import pairwise
from pathlib import Path

from threadpoolctl import threadpool_limits

from pitchline.geometry import SolveError
from pitchline.pipeline.reading.errors import WorkflowError
from pitchline.pipeline.solving.case import Context
from pitchline.pipeline.workflow.workflow import Workflow

from .job import SweepJob, fingerprint, with_files_read
from .journal import Journal
from .outcome import SolvedSweep, solved_sweep
from .row import Row
from .rows import RowSolver
from .sharing import can_fork, shared_rows
from .workers import WorkersLostError, local_rows

_TRIAL_SECONDS = 0.5
_WORTH_WORKERS = 6.0
"""Seconds of work left. Starting the workers takes about two."""
_MOST_DEFAULT_JOBS = 4
"""More are for the user to ask for: each holds its own libraries and tables."""
_LARGEST_TASK = 50
_BATCH = 350
"""Designs. A batch costs as much as 35 designs more, and each design holds 0.14 MB in every process."""
_WORTH_WORKERS_FOR_BATCHES = 20.0
"""Where there are no forks. A thread already shares those out, if less well, and without a worker's memory."""
_WORTH_JOURNAL = 10.0
"""Seconds for which a sweep in batches keeps its rows to itself. Most are over by then."""
_PROGRESS_SECONDS = 2.0
_RESUME = "Run the same command again to carry on from the designs that are done."


def run_sweep(
    workflow: Workflow,
    context: Context,
    folder: Path | None,
    jobs: int | None,
    scheduler: str | None,
    may_fork: bool,
    meanwhile: Callable[[], None] | None = None,
) -> SolvedSweep:
    """Rows are journalled in `folder`, if there is one, and those already there are not solved again.

    `may_fork` says that no other thread can hold a lock that a solve needs. `meanwhile` is called once, when
    any other processes are at work.
    """
    if scheduler:
        from .cluster import require_scheduler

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
    unsaved: list[Row] = []
    try:
        with closing(_missing_rows(solver, dict(rows), digest, jobs, scheduler, may_fork)) as batches:
            for number, batch in enumerate(batches):
                # The first has the baseline, and comes before any other process has started.
                if number == 1:
                    _work_ahead(solver, meanwhile)
                unsaved += batch
                if journal and (time.perf_counter() - start > _WORTH_JOURNAL or not _is_quick(solver)):
                    journal.add(unsaved)
                    unsaved = []
                rows.update((row.index, row) for row in batch)
                if time.perf_counter() - last_told > _PROGRESS_SECONDS:
                    context.progress(f"sweep: {len(rows):,} of {count:,} designs")
                    last_told = time.perf_counter()
    except WorkersLostError as error:
        raise SolveError(f"{error} {_RESUME}" if journal else str(error)) from error
    finally:
        if journal and unsaved and len(rows) < count:
            journal.add(unsaved)
    return solved_sweep(solver, [rows[index] for index in range(count)], time.perf_counter() - start)


def _work_ahead(solver: RowSolver, meanwhile: Callable[[], None] | None) -> None:
    """After the rows, this would leave the other cores idle."""
    assert solver.baseline is not None
    if solver.is_batched:
        # The baseline is shown in full. If that fails, it fails again in its turn.
        with suppress(WorkflowError, SolveError):
            solver.result(solver.baseline)
    if meanwhile:
        meanwhile()


def _missing_rows(
    solver: RowSolver, done: dict[int, Row], digest: str, jobs: int | None, scheduler: str | None, may_fork: bool
) -> Generator[list[Row], None, None]:
    first_rows = _up_to_baseline(solver, done)
    yield [row for row in first_rows if row.index not in done]
    pending = [index for index in solver.sweep.solving_order() if index >= len(first_rows) and index not in done]
    workers = jobs or _default_jobs("solid" in first_rows[-1].models.values())
    if not scheduler and workers > 1 and _is_quick(solver) and may_fork and can_fork():
        tasks = _tasks(pending, _BATCH)
        with threadpool_limits(1):
            yield from shared_rows(solver, tasks, forks=min(workers, len(tasks)) - 1)
        return
    if not scheduler and jobs in (None, 1):
        pending = yield from _rows_here(solver, pending, may_hand_over=workers > 1)
    if pending:
        job = SweepJob.of(solver, digest)
        tasks = _tasks(pending, _BATCH if _is_quick(solver) else min(max(len(pending) // 100, 1), _LARGEST_TASK))
        if scheduler:
            from .cluster import cluster_rows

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


def _is_quick(solver: RowSolver) -> bool:
    """Whether its designs are solved in batches, and few need gears of their own."""
    shapes = math.prod(len(swept.values) for swept in solver.sweep.inputs if swept.key.reach == 2)
    return solver.is_batched and shapes * _BATCH <= len(solver.sweep)


def _tasks(pending: list[int], size: int) -> list[list[int]]:
    """The last few are smaller, so that all processes end at much the same time."""
    last = max(len(pending) - 2 * size, 0)
    starts = [*range(0, last, size), *range(last, len(pending), math.ceil(size / 4))]
    return [pending[start:end] for start, end in pairwise([*starts, len(pending)])]


def _rows_here(solver: RowSolver, pending: list[int], may_hand_over: bool) -> Generator[list[Row], None, list[int]]:
    """Returns the designs that are left for workers."""
    start, is_quick = time.perf_counter(), _is_quick(solver)
    worth = _WORTH_WORKERS_FOR_BATCHES if is_quick else _WORTH_WORKERS
    tasks = _tasks(pending, _BATCH if is_quick else 1)
    batches = shared_rows(solver, tasks, forks=0) if is_quick and may_hand_over else (solver.rows(t) for t in tasks)
    done: set[int] = set()
    # One BLAS thread, as on a worker, so that even the last digits agree.
    with threadpool_limits(1), closing(batches):
        for batch in batches:
            yield batch
            done.update(row.index for row in batch)
            spent, left = time.perf_counter() - start, len(pending) - len(done)
            is_known = spent > _TRIAL_SECONDS and (len(done) > 2 * _BATCH or not is_quick)
            if may_hand_over and left > 1 and is_known and spent / len(done) * left > worth:
                break
    return [index for index in pending if index not in done]
