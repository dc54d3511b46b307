"""Shares a sweep's batches between this process and helpers that start at once, with the gears already solved."""

import multiprocessing
import os
import sys
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ThreadPoolExecutor, wait
from concurrent.futures.process import ProcessPoolExecutor
from contextlib import suppress

from .row import Row
from .rows import RowSolver
from .workers import follow

Task = Sequence[int]

_in_fork: dict[str, RowSolver] = {}


def can_fork() -> bool:
    """macOS's own libraries do not outlive a fork, and a worker of someone's pool may have no children."""
    return sys.platform == "linux" and not multiprocessing.current_process().daemon


def shared_rows(solver: RowSolver, tasks: Sequence[Task], forks: int) -> Generator[list[Row], None, None]:
    """In any order. Without `forks` a thread helps, which Python's lock makes worth a third of a core."""
    pool, solve = _helpers(solver, forks)
    waiting = deque(tasks)
    given: dict[Future[list[Row]], Task] = {}
    try:
        while waiting or given:
            # Each helper has its next task at hand, except near the end, where this process would stand idle.
            with suppress(BrokenExecutor):
                while len(given) < min(2 * max(forks, 1), len(waiting) - 1):
                    future = pool.submit(solve, waiting[0])
                    given[future] = waiting.popleft()
            if waiting:
                yield solver.rows(waiting.popleft())
            for future in wait(given, 0 if waiting else None, FIRST_COMPLETED).done:
                task = given.pop(future)
                # What a helper leaves undone by dying is done here.
                yield solver.rows(task) if isinstance(future.exception(), BrokenExecutor) else future.result()
    finally:
        pool.shutdown(cancel_futures=True)


def _helpers(solver: RowSolver, forks: int) -> tuple[Executor, Callable[[Task], list[Row]]]:
    if forks:
        # Some containers have no semaphores.
        with suppress(OSError, NotImplementedError):
            pool = ProcessPoolExecutor(forks, multiprocessing.get_context("fork"), _adopt, (solver, os.getpid()))
            return pool, _solve_in_fork
    return ThreadPoolExecutor(1), solver.rows


def _adopt(solver: RowSolver, parent_id: int) -> None:
    # The parent's spinner may have held the lock of its stand-ins for these streams.
    sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
    _in_fork["solver"] = solver
    follow(parent_id)


def _solve_in_fork(task: Task) -> list[Row]:
    return _in_fork["solver"].rows(task)
