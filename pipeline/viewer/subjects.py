"""What a results folder has to look at: each variant's mesh cycle, and each stored mode shape."""

import csv
import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import meshio
import numpy as np

from pitchline.fem import Field, contact_fields
from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.loading import load_workflow
from pitchline.pipeline.reading.errors import Problem, WorkflowError
from pitchline.pipeline.reading.text_files import unreadable
from pitchline.pipeline.report.blocks.contact_scenes import spare_teeth
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.solving.plain_data import FORMAT
from pitchline.pipeline.solving.stage_case import StageCase, case_of
from pitchline.pipeline.storage.file_names import file_stems
from pitchline.pipeline.storage.publishing import RUN_RECORD
from pitchline.pipeline.workflow.stage_schema import RING_MESH, SUN_MESH


@dataclass(frozen=True)
class Subject:
    name: str
    fields: Callable[[float], list[Field]]
    """At a share of the cycle. A mode has one shape, whatever the share."""
    case: Case | None = None
    """None for a mode."""


def subjects_in(folder: Path) -> list[Subject]:
    """A cycle is solved again from the stored workflow: its fields at every position would fill a disk."""
    record = _record(folder)
    if "shown" in record:
        designs = record["shown"]
        stems = file_stems(designs)
    else:
        designs = record["workflow"]["variants"]
        stems = _stems_of_first_designs(folder, list(designs)) if "sweep" in record["workflow"] else file_stems(designs)
    subjects = []
    lacking = []
    for name, design in designs.items():
        if "static" not in design["analyses"]:
            continue
        flanks = _flanks(design)
        measured = [flank for flank, keys in flanks.items() if keys.get("deviations")]
        if measured and name not in stems:
            lacking.append(f"The folder has no copy of the measured deviations of {name}. Run the sweep again.")
            continue
        for flank in measured:
            flanks[flank]["deviations"] = str(folder / f"{stems[name]}-{flank}-deviations.csv")
        case = case_of(load_workflow(design | {"analyses": {"static": design["analyses"]["static"]}}).variants[0])
        if isinstance(case, StageCase):
            subjects += [
                Subject(f"{name}: {mesh.label}", partial(_contact, own), own) for mesh, own in case.meshes.items()
            ]
        else:
            subjects.append(Subject(name, partial(_contact, case), case))
    for path in sorted(folder.glob("fields/*-mode-*.vtu")):
        subjects.append(Subject(path.stem.replace("-", " "), partial(_mode, path)))
    if not subjects:
        raise _refusal(
            folder, lacking[0] if lacking else "These results have no fields. Run static or modal to get some."
        )
    for message in lacking:
        warn("not_shown", message)
    return subjects


def _flanks(design: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """The keys of each flank, under the name that a copy of its measured deviations has."""
    if stage := design.get("planetary"):
        gears = {f"{SUN_MESH.key}-pinion": stage["sun"], f"{SUN_MESH.key}-wheel": stage["planet"]}
        gears[f"{RING_MESH.key}-wheel"] = stage["ring"]
    else:
        gears = {gear: design["pair"][gear] for gear in GEAR_NAMES}
    return gears | {f"{gear}-coast": keys["coast"] for gear, keys in gears.items() if keys.get("coast")}


def _record(folder: Path) -> dict[str, Any]:
    try:
        record = dict(json.loads((folder / RUN_RECORD.name).read_text("utf-8")))
        newer = record["format"] > FORMAT
        if not newer:
            record["workflow"]["variants"] = dict(record["workflow"]["variants"])
    except (FileNotFoundError, NotADirectoryError) as error:
        message = f"This is not a folder of results: it has no {RUN_RECORD.name}. Give the folder that a run wrote."
        raise _refusal(folder, message) from error
    except OSError as error:
        raise _refusal(folder / RUN_RECORD.name, unreadable(error)) from error
    except (ValueError, KeyError, TypeError) as error:
        message = "The file is damaged, or is not Pitchline's. Run the workflow again."
        raise _refusal(folder / RUN_RECORD.name, message) from error
    if newer:
        raise _refusal(folder, "A newer Pitchline wrote these results. Upgrade to open them.")
    return record


def _stems_of_first_designs(folder: Path, variants: list[str]) -> dict[str, str]:
    """A sweep's record without `shown` has each variant's first design, which has files only if the report shows it."""
    with (folder / "sweep.csv").open(encoding="utf-8-sig", errors="replace", newline="") as file:
        shown_as = [row.get("shown_as") or "" for row in csv.DictReader(file)]
    stems = file_stems(filter(None, shown_as))
    firsts = shown_as[:: max(len(shown_as) // len(variants), 1)]
    return {variant: stems[first] for variant, first in zip(variants, firsts, strict=False) if first}


def _refusal(path: Path, message: str) -> WorkflowError:
    return WorkflowError(Problem(str(path), None, "", message))


def cycle_step(case: Case, share: float) -> int:
    return round(share * len(case.cycle.position)) % len(case.cycle.position)


def _contact(case: Case, share: float) -> list[Field]:
    return list(contact_fields(case.cycle, cycle_step(case, share), spare_teeth(case.cycle)))


def _mode(path: Path, _: float) -> list[Field]:
    mesh = meshio.read(path)
    cells = mesh.cells[0]
    data = mesh.point_data
    return [Field(mesh.points, cells.type, cells.data.astype(np.intp), data["displacement_mm"], data["stress_mpa"].T)]
