"""Solves a sweep's designs in other processes of this machine."""

import gc
import os
import re
import signal
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import as_completed
from contextlib import suppress
from importlib import import_module

import psutil

from pitchline.geometry import SolveError
from pitchline.pipeline.reading.errors import error_text

from .job import SweepJob, solve_rows
from .row import Row

_ONE_THREAD = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
}


class WorkersLostError(SolveError):
    """The designs that are done are good, and another try may finish the rest."""


def local_rows(job: SweepJob, tasks: Sequence[Sequence[int]], jobs: int) -> Iterator[list[Row]]:
    # Unlike multiprocessing's, loky's workers do not import the user's script, which may have no guard.
    from loky import BrokenProcessPool, ProcessPoolExecutor

    pool = ProcessPoolExecutor(min(jobs, len(tasks)), initializer=follow, initargs=(os.getpid(),), env=_ONE_THREAD)
    try:
        for future in as_completed([pool.submit(solve_rows, job, task) for task in tasks]):
            yield future.result()
    except BrokenProcessPool as error:
        raise WorkersLostError(_breakage(error)) from error
    finally:
        pool.shutdown(kill_workers=True)


def _breakage(error: Exception) -> str:
    from loky.process_executor import TerminatedWorkerError

    if not isinstance(error, TerminatedWorkerError):
        # loky's cause is the text of a traceback, in quotation marks.
        last_line = str(error.__cause__ or error_text(error)).strip('"\n').splitlines()[-1]
        return f"The designs could not be passed to a worker process or back ({last_line})."
    # loky tells the exit codes only in its message, and not on Windows.
    codes = re.search(r"exit codes of the workers are \{(.+?)\}", str(error))
    if codes and "SIGKILL" not in codes[1]:
        return f"A worker process died with {codes[1]}. With one job, the error shows in this process."
    return "A worker process died, perhaps for want of memory: try fewer jobs."


def follow(parent_id: int) -> None:
    """Ctrl-C is the parent's to handle. If the parent is killed outright, its workers must not live on."""

    def watch() -> None:
        # `os.getppid` would not do: Windows keeps reporting a parent that has died.
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(parent_id)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # loky may collect garbage every second, and need not walk through the libraries each time.
    import_module("pitchline.fem.contact.model")
    gc.freeze()
    threading.Thread(target=watch, daemon=True).start()
