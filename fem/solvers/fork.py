"""A copy of this process on a second core, for work that is too much Python's for a thread to share."""

import gc
import os
import pickle
import signal
import sys
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Any, BinaryIO

from pitchline.geometry.common import T, U

from .threads import blas_threads, cores_for_each, scipy_lapack


class Channel:
    """Objects to and from the other process. If that has gone, nothing is sent and None is received."""

    def __init__(self, reading: BinaryIO, writing: BinaryIO) -> None:
        self._reading, self._writing = reading, writing

    def send(self, message: object) -> None:
        with suppress(OSError):
            pickle.dump(message, self._writing, pickle.HIGHEST_PROTOCOL)
            self._writing.flush()

    def receive(self) -> Any:
        with suppress(EOFError, pickle.UnpicklingError):
            return pickle.load(self._reading)
        return None

    def close(self) -> None:
        with suppress(OSError), closing(self._writing):
            self._reading.close()


class Fork(Channel):
    """It dies silently of any error, so whatever it fails to give, its parent has to work out itself."""

    def __init__(self, serve: Callable[[Channel], object]) -> None:
        (its_reading, writing), (reading, its_writing) = _pipe(), _pipe()
        super().__init__(reading, writing)
        with closing(Channel(its_reading, its_writing)) as to_parent:
            self._child = os.fork()
            if not self._child:
                try:
                    super().close()
                    _detach()
                    serve(to_parent)
                finally:
                    os._exit(0)

    @classmethod
    def where_possible(cls, serve: Callable[[Channel], object]) -> "Fork | None":
        """No other thread may hold a lock that `serve` needs."""
        if has_core_for_a_fork():
            with suppress(OSError):
                return cls(serve)
        return None

    def close(self) -> None:
        if child := self._child:
            self._child = 0
            with suppress(OSError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)
            super().close()


def has_core_for_a_fork() -> bool:
    # macOS's own libraries do not outlive a fork.
    return sys.platform == "linux" and blas_threads() > 1


def here_and_in_a_fork(here: Callable[[], T], there: Callable[[], U]) -> tuple[T, U | None]:
    """Two parts of a solid's work, each on half of the cores. The second is None if no fork gave it."""

    def serve(parent: Channel) -> None:
        with cores_for_each(2, is_large=True):
            parent.send(there())

    # Only a library that is loaded can be limited.
    scipy_lapack()
    if not (fork := Fork.where_possible(serve)):
        return here(), None
    with closing(fork), cores_for_each(2, is_large=True):
        return here(), fork.receive()


def _pipe() -> tuple[BinaryIO, BinaryIO]:
    reading, writing = os.pipe()
    return os.fdopen(reading, "rb"), os.fdopen(writing, "wb")


def _detach() -> None:
    """Ctrl-C is the parent's to handle, and so is the terminal, whose lock its spinner may have held."""
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.SIG_IGN)
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for stream in (1, 2):
        os.dup2(nowhere, stream)
    sys.stdout = sys.stderr = os.fdopen(nowhere, "w")
    # A collection would touch, and so copy, all of the parent's objects.
    gc.freeze()
