"""Solves a sweep's designs on the workers of a dask cluster."""

import asyncio
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from copy import copy

from pitchline.geometry import DesignError, SolveError

from .rows import Row
from .workers import RESUME, SweepJob, solve_rows

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 120


def require_scheduler(address: str) -> None:
    """dask's own client waits for ever on a port that is open but is no scheduler, such as the dashboard's."""
    try:
        import distributed
    except ImportError as error:
        raise DesignError("A scheduler needs dask.distributed.", "Run: pip install distributed") from error

    async def greet() -> None:
        async with distributed.rpc(
            address, connection_args=distributed.Security().get_connection_args("client")
        ) as peer:
            if (await asyncio.wait_for(peer.identity(), _CONNECT_SECONDS))["type"] != "Scheduler":
                raise ValueError("This is a worker.")

    try:
        # A notebook's own thread already runs an event loop.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(asyncio.run, greet()).result()
    except Exception as error:  # a stranger's reply can fail in any way
        remedy = "Start one, and give the address that it prints, as tcp://HOST:PORT."
        raise DesignError(f"No dask scheduler answers at {address!r}.", remedy) from error


def cluster_rows(job: SweepJob, tasks: Sequence[Sequence[int]], address: str) -> Iterator[list[Row]]:
    """The scheduler gives a lost worker's tasks to the others."""
    import distributed

    try:
        with distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False) as client:
            try:
                client.wait_for_workers(1, timeout=_WORKER_SECONDS)
            except TimeoutError as error:
                raise SolveError(f"The scheduler has no workers. Start some with: dask worker {address}") from error
            # As a task of its own the job is sent once. Unlike scattered data, it survives its worker.
            shared = client.submit(copy, job, pure=False)
            futures = [client.submit(solve_rows, shared, task, pure=False) for task in tasks]
            for _, rows in distributed.as_completed(futures, loop=client.loop, with_results=True):
                if isinstance(rows, CancelledError):
                    raise rows
                yield rows
    except (distributed.KilledWorker, CancelledError, OSError) as error:
        raise SolveError(f"The cluster gave up on some designs: {error}. {RESUME}") from error
