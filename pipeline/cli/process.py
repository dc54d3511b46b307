"""Settings that shorten a command. They are for a process of Pitchline's own, never for a program that imports it."""

import atexit
import dataclasses
import gc
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from types import ModuleType
from typing import Any

from pitchline.fem.solvers.heap import LARGE_BLOCK, keep_freed_arrays


def prepare_process() -> None:
    """Before any library is loaded."""
    # The libraries make some 200,000 objects and next to no garbage.
    gc.set_threshold(100_000)
    keep_freed_arrays()
    # An idle thread of OpenBLAS spins for 2²⁸ cycles, and keeps a core from Pitchline's own threads and processes.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "22")
    # Or pydantic would read through every installed package, in search of plugins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    # A thread that is mostly outside Python, as in compressing, would wait 5 ms for each turn inside.
    sys.setswitchinterval(0.0005)
    _defer_dataclass_methods()


def _defer_dataclass_methods() -> None:
    """Before Python 3.13, a dataclass has each of its six methods compiled by itself. Most are never called."""
    if not (compiled := getattr(dataclasses, "_create_fn", None)):
        return

    def deferred(name: str, *source: Any, **options: Any) -> Any:
        real: Callable[..., Any] | None = None

        def method(*arguments: Any, **keywords: Any) -> Any:
            nonlocal real
            real = real or compiled(name, *source, **options)
            return real(*arguments, **keywords)

        method.__name__ = name
        return method

    vars(dataclasses)["_create_fn"] = deferred


@contextmanager
def leaving_at_once() -> Iterator[None]:
    """Round a whole command. Threads end and exit handlers run as ever, but the modules are not taken apart."""
    status: object = None

    # The first handler to be registered is the last to run.
    @atexit.register
    def leave() -> None:
        # Python's own exit deals with anything unusual, such as a closed pipe.
        with suppress(OSError, ValueError, AttributeError):
            sys.stdout.flush()
            sys.stderr.flush()
            if isinstance(status, int):
                os._exit(status)

    try:
        yield
    except SystemExit as end:
        status = end.code
        raise


@contextmanager
def loading_solvers() -> Iterator[None]:
    """Round the imports of a command that goes on to solve. The garbage collector never looks at what they make."""
    gc.disable()
    try:
        numpy = import_module("numpy")
        # On Linux numpy asks for huge pages under a large array. Once that is freed, small ones lie in its place.
        numpy.empty(LARGE_BLOCK - 1_000_000, "byte")
        # scipy asks for every name in numpy, which would load its Fortran compiler and its tools for testing.
        for name in ("f2py", "testing"):
            setattr(numpy, name, _defer(f"numpy.{name}"))
        # These are scikit-fem's own solvers, which Pitchline does not call. They would load all of scipy's.
        _defer("skfem.utils", __all__=[], __path__=[])
        # A plane pair needs it only for its tables, and those may come from the cache or from a fork.
        _defer("scipy.sparse")
        yield
    finally:
        gc.freeze()
        gc.enable()


def _defer(name: str, **known: object) -> ModuleType:
    """Put a stand-in for this module in its place, until a name that is not `known` is asked of it."""
    stand_in, lock = ModuleType(name), threading.Lock()

    def real(attribute: str) -> object:
        with lock:
            if sys.modules.get(name) is stand_in:
                del sys.modules[name]
        return getattr(import_module(name), attribute)

    vars(stand_in).update(known, __getattr__=real)
    return sys.modules.setdefault(name, stand_in)
