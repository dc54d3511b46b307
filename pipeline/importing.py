"""Turns a stage of a REXS file into a workflow file."""

from pathlib import Path

from pitchline.geometry import DesignError, Notice, collect_notices

from .catalogue import ANALYSES
from .exchange.rexs.reading.stage import rexs_document, rexs_stages
from .reading.errors import WorkflowError
from .report.blocks.content import Axis, Cell, Table
from .solving.checking import checked_cases
from .workflow.text import workflow_text
from .workflow.workflow import workflow_of


def stage_table(source: Path) -> Table:
    rows: list[list[Cell | float]] = []
    for entry in rexs_stages(source):
        teeth = " / ".join("?" if count is None else f"{count:g}" for count in entry.teeth)
        rows.append([str(entry.id), entry.name, teeth, entry.module, entry.kind])
    return Table(f"Cylindrical stages of {source.name}", ["Id", "Name", "Teeth", Axis("Module", "mm", 6), "Kind"], rows)


def import_rexs(source: Path, target: Path, stage: int | None = None) -> list[Notice]:
    """Write the workflow, even one that still lacks an input. Returns what is ignored, assumed or missing."""
    with collect_notices() as notices:
        document = rexs_document(source, stage)
    text = workflow_text(document.data, f"Read from {source.name}.", *(notice.message for notice in notices))
    try:
        notices += checked_cases(workflow_of(document, ANALYSES))[0].notices
    except WorkflowError as error:
        notices += [Notice("incomplete", f"It will not run yet. {p.key}: {p.message}") for p in error.problems]
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        with target.open("x", encoding="utf-8", errors="replace") as file:
            file.write(text)
    except FileExistsError as error:
        raise DesignError(f"{target} already exists.", "Name another file with --out, or remove it.") from error
    return notices
