"""What a results folder has to look at: each variant's mesh cycle, and each stored mode shape."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import meshio
import numpy as np

from pitchline.fem import Field, contact_fields
from pitchline.pipeline.loading import load_workflow
from pitchline.pipeline.reading.errors import Problem, WorkflowError
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.solving.plain_data import FORMAT
from pitchline.pipeline.storage.file_names import file_stems
from pitchline.pipeline.storage.publishing import RUN_RECORD


@dataclass(frozen=True)
class Subject:
    name: str
    fields: Callable[[float], list[Field]]
    """At a share of the cycle. A mode has one shape, whatever the share."""
    case: Case | None = None
    """None for a mode."""


def subjects_in(folder: Path) -> list[Subject]:
    """A cycle is solved again from the stored workflow: its fields at every position would fill a disk."""
    try:
        record = json.loads((folder / RUN_RECORD.name).read_text("utf-8"))
        variants = dict(record["workflow"]["variants"])
        newer = record["format"] > FORMAT
    except (OSError, ValueError, KeyError, TypeError) as error:
        message = (
            f"This is not a folder of results: it has no readable {RUN_RECORD.name}. Give the folder that a run wrote."
        )
        raise WorkflowError(Problem(str(folder), None, "", message)) from error
    if newer:
        raise WorkflowError(
            Problem(str(folder), None, "", "A newer Pitchline wrote these results. Upgrade to open them.")
        )
    subjects = []
    stems = file_stems(variants)
    for name, design in variants.items():
        if "static" in design["analyses"]:
            for gear in ("pinion", "wheel"):
                if design["pair"][gear].get("deviations"):
                    design["pair"][gear]["deviations"] = str(folder / f"{stems[name]}-{gear}-deviations.csv")
            case = Case(load_workflow(design | {"analyses": {"static": design["analyses"]["static"]}}).variants[0])
            subjects.append(Subject(name, partial(_contact, case), case))
    for path in sorted(folder.glob("fields/*-mode-*.vtu")):
        subjects.append(Subject(path.stem.replace("-", " "), partial(_mode, path)))
    if not subjects:
        raise WorkflowError(
            Problem(str(folder), None, "", "These results have no fields. Run static or modal to get some.")
        )
    return subjects


def cycle_step(case: Case, share: float) -> int:
    return round(share * len(case.cycle.position)) % len(case.cycle.position)


def _contact(case: Case, share: float) -> list[Field]:
    return list(contact_fields(case.cycle, cycle_step(case, share), 1 if case.model.kind == "solid" else 2))


def _mode(path: Path, _: float) -> list[Field]:
    mesh = meshio.read(path)
    cells = mesh.cells[0]
    data = mesh.point_data
    return [Field(mesh.points, cells.type, cells.data.astype(np.intp), data["displacement_mm"], data["stress_mpa"].T)]
