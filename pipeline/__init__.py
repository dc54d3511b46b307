"""Workflows in, results out. Values are in the units that their names end in."""

from typing import TYPE_CHECKING

from pitchline.geometry.lazy import lazy_names

if TYPE_CHECKING:
    from .exporting import Exported, export
    from .loading import load_workflow
    from .reading.errors import WorkflowError
    from .results import Results, VariantResult, write_results
    from .runner import run
    from .workflow.workflow import Workflow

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

_HOMES = {
    "exporting": ["Exported", "export"],
    "loading": ["load_workflow"],
    "reading.errors": ["WorkflowError"],
    "results": ["Results", "VariantResult", "write_results"],
    "runner": ["run"],
    "workflow.workflow": ["Workflow"],
}
__getattr__, __dir__ = lazy_names(__name__, _HOMES)
