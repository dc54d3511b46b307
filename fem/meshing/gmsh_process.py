"""Runs work on a gmsh that is as new, whatever the calling program does with its own.

gmsh has one state for the whole process, and no way to list or to save all of it. So where the caller has a session
open, the work goes to a child process and the session is not touched. Run as a program, this module is that child.
"""

import atexit
import ctypes
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from pitchline.geometry import SolveError

GMSH_LIBRARIES = "libglu1-mesa libgl1 libxrender1 libxcursor1 libxft2 libxinerama1 libgomp1"

Result = TypeVar("Result")

_lock = threading.RLock()
_children: dict[int, "subprocess.Popen[bytes]"] = {}
"""Kept, since starting one takes as long as many meshes. By the parent's id, so that a fork starts its own."""


def with_new_gmsh(work: Callable[..., Result], *arguments: object) -> Result:
    """Return `work(gmsh, *arguments)`. The function, its arguments and its result must be fit to pickle."""
    with _lock:
        if _library().isInitialized():
            return _in_child(work, arguments)
        with gmsh_session() as gmsh:
            return work(gmsh, *arguments)


@contextmanager
def gmsh_session() -> Iterator[Any]:
    """A silent gmsh with an empty model, in a process that has no session open. One thread has it at a time."""
    gmsh = _library()
    with _lock:
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            _ignore_broken_pipes_again()
            gmsh.model.add("pitchline")
            yield gmsh
        finally:
            gmsh.finalize()


def _library() -> Any:
    try:
        import gmsh
    except (ImportError, OSError) as error:
        remedy = "Install it again: pip install --force-reinstall gmsh"
        if isinstance(error, OSError) and sys.platform == "linux":
            remedy = f"On Debian or Ubuntu, run: apt-get install {GMSH_LIBRARIES}"
        raise SolveError(f"gmsh could not be loaded ({error}). {remedy}") from error
    return gmsh


def _ignore_broken_pipes_again() -> None:
    """gmsh undoes Python's handling of SIGPIPE, so any closed pipe would end the process without a word."""
    if hasattr(signal, "SIGPIPE") and signal.getsignal(signal.SIGPIPE) == signal.SIG_IGN:
        # signal.signal works only in the main thread.
        ctypes.pythonapi.PyOS_setsig(int(signal.SIGPIPE), ctypes.c_void_p(int(signal.SIG_IGN)))


def _in_child(work: Callable[..., Result], arguments: tuple[object, ...]) -> Result:
    # The caller's `gmsh.initialize` has made a write to a dead child fatal.
    _ignore_broken_pipes_again()
    try:
        child = _running_child()
        assert child.stdin
        assert child.stdout
        pickle.dump((work, arguments), child.stdin)
        child.stdin.flush()
        answer: Result | Exception = pickle.load(child.stdout)
    except (OSError, EOFError, pickle.UnpicklingError) as error:
        _stop_child()
        raise SolveError(
            f"This program has a gmsh session open, so Pitchline meshes in a second process, which failed ({error}). "
            "Call gmsh.finalize() first."
        ) from error
    except BaseException:
        # Its late answer would be taken for that of the next request.
        _stop_child()
        raise
    if isinstance(answer, Exception):
        raise answer
    return answer


def _running_child() -> "subprocess.Popen[bytes]":
    child = _children.get(os.getpid())
    if child is None or child.poll() is not None:
        _stop_child()
        command = [sys.executable, "-P", "-m", __name__]
        child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        _children[os.getpid()] = child
    return child


@atexit.register
def _stop_child() -> None:
    if child := _children.pop(os.getpid(), None):
        # Leaving the block closes the pipes and waits.
        with suppress(OSError), child:
            child.kill()


def _serve() -> None:
    """Until the parent's end of the pipe closes, as it does even if the parent is killed."""
    answers = os.fdopen(os.dup(1), "wb")
    # Nothing that a library prints may get among the answers.
    os.dup2(2, 1)
    with suppress(EOFError):
        while True:
            work, arguments = pickle.load(sys.stdin.buffer)
            try:
                with gmsh_session() as gmsh:
                    answer = work(gmsh, *arguments)
            except Exception as error:  # the parent raises it
                answer = error
            pickle.dump(answer, answers)
            answers.flush()


if __name__ == "__main__":
    _serve()
