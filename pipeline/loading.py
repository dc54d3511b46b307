"""Picks the reader for a source, and validates what it read against the analyses that Pitchline has."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pitchline.geometry import collect_notices

from .catalogue import ANALYSES
from .exchange.rexs.archive import is_rexs
from .reading.document import Document, from_mapping, read_document
from .workflow.workflow import Workflow, workflow_of

Source = str | os.PathLike[str] | Mapping[str, Any]


def document_of(source: Source) -> Document:
    if isinstance(source, Mapping):
        return from_mapping(source)
    if is_rexs(Path(source)):
        from .exchange.rexs.reading.stage import rexs_document

        return rexs_document(source)
    return read_document(Path(source))


def load_workflow(source: Source) -> Workflow:
    """Read and validate a workflow, without solving it.

    Args:
        source: The path of a YAML or REXS file, or a mapping with the keys of the YAML file.

    Returns:
        The workflow, for `run`.

    Raises:
        WorkflowError: Lists all that is wrong with the keys and values.
    """
    with collect_notices() as notices:
        document = document_of(source)
    return workflow_of(document, ANALYSES, tuple(notices))
