"""Solves a sweep's designs in other processes."""

import gc
import os
import signal
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import as_completed
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from importlib import import_module

from threadpoolctl import threadpool_limits

from pitchline.geometry import Notice, SolveError, collect_notices
from pitchline.pipeline.reading.document import Document
from pitchline.pipeline.reading.errors import WorkflowError
from pitchline.pipeline.reading.text_files import read_text
from pitchline.pipeline.solving.case import Context
from pitchline.pipeline.storage.cache import user_cache
from pitchline.pipeline.storage.digests import code_digest, digest
from pitchline.pipeline.workflow.registry import Registry
from pitchline.pipeline.workflow.workflow import Workflow, workflow_of

from .rows import Row, RowSolver

_ONE_THREAD = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
}
RESUME = "Run the same command again to carry on from the designs that are done."


def fingerprint(workflow: Workflow) -> str:
    """Of the workflow, the measured flanks that it names, and the code."""
    assert workflow.sweep
    document = workflow.variants[0].document
    names = set()
    for variant in workflow.variants:
        names |= {variant.design.pair.pinion.deviations, variant.design.pair.wheel.deviations}
    for swept in workflow.sweep.inputs:
        if swept.key.name.endswith(".deviations"):
            names |= {str(name) for name in swept.values}
    texts = {}
    for name in sorted(filter(None, names)):
        with suppress(WorkflowError), collect_notices():
            texts[name] = read_text(document.folder / name)
    return digest(document.data, texts, code_digest("geometry", "fem", "analytics", "pipeline"))


@dataclass(frozen=True)
class SweepJob:
    """All that a worker needs besides the numbers of its designs."""

    fingerprint: str
    baseline: int
    cache: bool
    workflow_notices: tuple[Notice, ...]
    document: Document = field(compare=False)
    registry: Registry = field(compare=False)

    @classmethod
    def of(cls, solver: RowSolver, fingerprint: str) -> "SweepJob":
        assert solver.baseline is not None
        first = solver.workflow.variants[0]
        document = replace(first.document, folder=first.document.folder.absolute())
        cache = solver.context.cache is not None
        return cls(fingerprint, solver.baseline, cache, solver.workflow.notices, document, first.registry)


@lru_cache(maxsize=1)
def _solver(job: SweepJob) -> RowSolver:
    workflow = workflow_of(job.document, job.registry, job.workflow_notices)
    if fingerprint(workflow) != job.fingerprint:
        raise SolveError(
            "A worker has other code or other files than this run. Install the same Pitchline on every machine, "
            "and put any deviations file at the same path."
        )
    return RowSolver(workflow, Context(cache=user_cache() if job.cache else None), job.baseline)


def solve_rows(job: SweepJob, indices: Sequence[int]) -> list[Row]:
    solver = _solver(job)
    with threadpool_limits(1):
        return solver.rows(indices)


def _follow(parent: int) -> None:
    """Ctrl-C is the parent's to handle. If the parent is killed outright, its workers must not live on."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # loky may collect garbage every second, and need not walk through the libraries each time.
    import_module("pitchline.fem.contact.model")
    gc.freeze()
    # Windows keeps reporting a parent that has died.
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


def local_rows(job: SweepJob, tasks: Sequence[Sequence[int]], jobs: int) -> Iterator[list[Row]]:
    # Unlike multiprocessing's, loky's workers do not import the user's script, which may have no guard.
    from loky import BrokenProcessPool, ProcessPoolExecutor

    pool = ProcessPoolExecutor(min(jobs, len(tasks)), initializer=_follow, initargs=(os.getpid(),), env=_ONE_THREAD)
    try:
        for future in as_completed([pool.submit(solve_rows, job, task) for task in tasks]):
            yield future.result()
    except BrokenProcessPool as error:
        raise SolveError(f"A worker process died, perhaps for want of memory: try fewer jobs. {RESUME}") from error
    finally:
        pool.shutdown(kill_workers=True)
