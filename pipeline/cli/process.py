"""Settings that shorten a command. They are for a process of Pitchline's own, never for a program that imports it."""

import atexit
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module, util


def prepare_process() -> None:
    """Before any library is loaded."""
    # The libraries make some 200,000 objects and next to no garbage. At the exit they need no looking over either.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    # Once glibc has freed a block this large, it keeps freed arrays for the next ones. Fresh pages are far slower.
    bytes(30_000_000)
    # An idle thread of OpenBLAS spins for 2²⁸ cycles, and keeps a core from Pitchline's own threads and processes.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "22")
    # Or pydantic would read through every installed package, in search of plugins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")


@contextmanager
def loading_solvers() -> Iterator[None]:
    """Round the imports of a command that goes on to solve. The garbage collector never looks at what they make."""
    gc.disable()
    try:
        _defer_numpy_s_tools()
        yield
    finally:
        gc.freeze()
        gc.enable()


def _defer_numpy_s_tools() -> None:
    """scipy asks for every name in numpy, which would load its Fortran compiler and its tools for testing."""
    numpy = import_module("numpy")
    for name in ("f2py", "testing"):
        if name not in vars(numpy) and (spec := util.find_spec(f"numpy.{name}")) and spec.loader:
            spec.loader = util.LazyLoader(spec.loader)
            module = sys.modules[spec.name] = util.module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name, module)
