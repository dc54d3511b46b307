"""Solves a sweep's designs on the workers of a dask cluster."""

import asyncio
import operator
import pkgutil
import time
import uuid
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from typing import Any

from pitchline.geometry import DesignError, SolveError
from pitchline.pipeline.reading.errors import error_text

from .job import SAME_EVERYWHERE, SweepJob, solve_pickled
from .row import Row
from .workers import WorkersLostError

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 120
"""The longest wait while no worker can take a task, which lets a queue or a nanny start one."""
_POLL_SECONDS = 0.05
_QUIET_SECONDS = 1
"""Without a result, before the scheduler is asked for its workers."""


def require_scheduler(address: str) -> None:
    """dask's own client waits for ever on a port that is open but is no scheduler, such as the dashboard's."""
    try:
        import distributed
    except Exception as error:  # a library that does not suit its dependencies fails in any way
        if isinstance(error, ModuleNotFoundError) and error.name == "distributed":
            raise DesignError("A scheduler needs dask.distributed.", "Run: pip install distributed") from error
        raise SolveError(
            f"dask.distributed could not be loaded ({error_text(error)}). Run: pip install --upgrade distributed"
        ) from error
    try:
        connection = distributed.Security().get_connection_args("client")
    except (OSError, ValueError) as error:
        raise SolveError(f"dask's security settings cannot be used ({error_text(error)}).") from error

    async def greet() -> None:
        async with distributed.rpc(address, connection_args=connection) as peer:
            if (await asyncio.wait_for(peer.identity(), _CONNECT_SECONDS))["type"] != "Scheduler":
                raise ValueError("this is a worker")

    try:
        # A notebook's own thread already runs an event loop.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(asyncio.run, greet()).result()
    except Exception as error:  # a stranger's reply can fail in any way
        remedy = "Give the address that a running scheduler prints, as tcp://HOST:PORT."
        raise DesignError(f"No dask scheduler answers at {address!r} ({error_text(error)}).", remedy) from error


def cluster_rows(job: SweepJob, tasks: Sequence[Sequence[int]], address: str) -> Iterator[list[Row]]:
    """The scheduler gives a lost worker's tasks to the others."""
    import distributed

    try:
        with distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False) as client:
            # No other reference to a future is kept, so the cluster forgets each task once its rows are here.
            finished = distributed.as_completed(_submit(client, job, tasks), loop=client.loop, with_results=True)
            for _ in tasks:
                _await_result(finished, client, address)
                _, rows = next(finished)
                if isinstance(rows, CancelledError):
                    raise rows
                yield rows
    except ImportError as error:
        raise SolveError(f"A worker could not load this Pitchline ({error_text(error)}). {SAME_EVERYWHERE}") from error
    except (distributed.KilledWorker, CancelledError, OSError) as error:
        raise WorkersLostError(f"The cluster gave up on some designs ({error_text(error)}).") from error


def _submit(client: Any, job: SweepJob, tasks: Sequence[Sequence[int]]) -> list[Any]:
    """The scheduler unpickles the graph and need not have Pitchline, so the graph has only its name and bytes."""
    import cloudpickle

    name = uuid.uuid4().hex
    # As a task of its own the job is sent once. Unlike scattered data, it survives its worker.
    shared = f"job-{name}"
    function = (pkgutil.resolve_name, f"{solve_pickled.__module__}:{solve_pickled.__name__}")
    keys = [(f"designs-{name}", number) for number in range(len(tasks))]
    graph: dict[object, object] = {shared: (bytes, cloudpickle.dumps(job))}
    for key, task in zip(keys, tasks, strict=True):
        graph[key] = (operator.call, function, shared, task)
    return list(client.get(graph, keys, sync=False))


def _await_result(finished: Any, client: Any, address: str) -> None:
    """dask itself waits for ever once the last worker is gone."""
    staffed = time.monotonic()
    while not finished.has_ready():
        time.sleep(_POLL_SECONDS)
        if time.monotonic() - staffed < _QUIET_SECONDS:
            continue
        if _has_workers(client):
            staffed = time.monotonic()
        elif time.monotonic() - staffed > _WORKER_SECONDS:
            raise WorkersLostError(
                f"The scheduler has had no running worker for {_WORKER_SECONDS} s. "
                f"Start some with `dask worker {address}`."
            )


def _has_workers(client: Any) -> bool:
    """One that has paused for want of memory does not count."""
    scheduler = client.scheduler
    try:
        if client.status != "running" or scheduler is None:
            raise ConnectionError("the connection is closed")
        return bool(client.sync(scheduler.ncores_running, callback_timeout=_WORKER_SECONDS))
    except (OSError, RuntimeError) as error:
        raise WorkersLostError(f"The scheduler no longer answers ({error_text(error)}).") from error
