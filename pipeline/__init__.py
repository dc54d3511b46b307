"""Workflows in, results out. Values are in the units that their names end in."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .errors import WorkflowError
    from .exports.exporting import Exported, export
    from .output import write_results
    from .results import Results, VariantResult
    from .runner import run
    from .workflow import Workflow, load_workflow

__all__ = [
    "Exported",
    "Results",
    "VariantResult",
    "Workflow",
    "WorkflowError",
    "export",
    "load_workflow",
    "run",
    "write_results",
]

_HOMES = ("errors", "workflow", "results", "runner", "output", "exports.exporting")


def __getattr__(name: str) -> object:
    """The names load on first use, so that `pitchline --help` does not wait for numpy."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    modules = (import_module(f"{__name__}.{home}") for home in _HOMES)
    return next(getattr(module, name) for module in modules if hasattr(module, name))
