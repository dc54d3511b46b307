"""Writes every variant of a workflow in one format."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from pitchline.geometry import DesignError, Notice, check_pair, collect_notices
from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.feasibility.of_gear import check_gear

from .catalogue import ANALYSES
from .exchange.formats import FORMATS, STAGE_FORMATS, ExportJob, deck_options, file_endings, needs
from .loading import Source, document_of
from .reading.document import Document
from .reading.errors import WorkflowError
from .reading.spec import Spec
from .reading.units import UM
from .solving.case import Context
from .solving.checking import checked_cases
from .storage.file_names import file_stems
from .storage.publishing import EXPORT_RECORD, check_writable, publishing
from .workflow.inputs import missing_inputs
from .workflow.workflow import Workflow, workflow_of

_DECKS = {"contact": "static", "modal": "modal"}


@dataclass(frozen=True)
class Exported:
    """What `export` returns.

    Attributes:
        files: The paths of the files that were written, in order of name.
        warnings: Those of each variant, by its name. Each has a `code` and a `message`.
    """

    files: tuple[Path, ...]
    warnings: dict[str, tuple[Notice, ...]]


def export(
    source: Source,
    format: str,
    out: str | os.PathLike[str],
    *,
    deck: str | None = None,
    position: float | None = None,
    tolerance: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> Exported:
    """Write every variant of a workflow for CAD, for another solver or for another gear program.

    A sweep is left out, with a warning.

    Args:
        source: The path of a YAML or REXS file, or a mapping with the keys of the YAML file.
        format: `dxf`, `step`, `stl`, `inp` (CalculiX), `msh` (gmsh) or `rexs`, in any letter case.
        out: The folder for the files. An untouched earlier export of the same name is replaced. Any other file of
            that name is kept under a new one, with a warning.
        deck: For `inp` alone: `contact` or `modal`. Left out, the decks that each variant's analyses imply.
        position: For the contact deck alone: the place in the mesh, in base pitches from A. Left out, the first
            that `static` lists, or else the pitch point.
        tolerance: For `dxf` and `stl` alone: how far a chord may stray from the true surface, in µm, from 0.05 to
            100. Left out, 1 µm.
        progress: Called with a few words at each step.

    Returns:
        The paths of the files, and each variant's warnings.

    Raises:
        DesignError: The format is unknown, or an option is out of range or does not go with the format.
        WorkflowError: The input cannot work, or lacks something that the format needs.
        SolveError: A mesh, a solve or the fit of a surface failed on valid input.
        OSError: The folder cannot be written to, or a file that is to be replaced is open in another program.
    """
    format = format.casefold()
    _check_options(format, deck, position, tolerance)
    with collect_notices() as notices:
        document = document_of(source)
    workflow = _without_analyses(document, tuple(notices))
    decks: dict[str, dict[str, Spec]] = {variant.name: {} for variant in workflow.variants}
    if format == "inp":
        wanted = _DECKS[deck] if deck else None
        decks = {name: deck_options(document, ANALYSES, name, wanted, position is not None) for name in decks}
    problems = []
    for variant in workflow.variants:
        if variant.stage and format not in STAGE_FORMATS:
            message = f"The {format} files hold one pair. Use {', '.join(STAGE_FORMATS)}, or give one mesh as a pair."
            problems.append(document.problem(("planetary",), message, variant.name))
            continue
        for pair in variant.pairs:
            for path, message in missing_inputs(
                pair.design, needs(format, pair, decks[pair.name]), f"the {format} file"
            ):
                problems.append(document.problem(pair.mesh.in_stage(path) if pair.mesh else path, message, pair.name))
    if problems:
        raise WorkflowError(*dict.fromkeys(problems))
    cases = checked_cases(workflow, Context(progress) if progress else None)
    for case in cases:
        # Gears can be drawn even if their pair cannot run, but not if they cannot be made.
        with case.working():
            for name, gear in zip(GEAR_NAMES, case.drawn_pair.gears, strict=True):
                check_gear(name, gear)
            if "static" in decks[case.variant.name]:
                check_pair(case.drawn_pair)
    stems = file_stems(variant.name for variant in workflow.variants)
    names = [
        stems[own.name] + ending for own in workflow.variants for ending in file_endings(format, own, decks[own.name])
    ]
    check_writable(Path(out), [*names, EXPORT_RECORD.name])

    with collect_notices() as folder_notices, publishing(Path(out), EXPORT_RECORD) as scratch:
        for case in cases:
            name = case.variant.name
            case.context.progress(f"{name}: {format}")
            title = workflow.name if len(cases) == 1 else f"{workflow.name}: {name}"
            job = ExportJob(case, title, scratch / stems[name], decks[name], position, (tolerance or 1) * UM)
            with case.working():
                FORMATS[format](job)
        files = tuple(Path(out, path.name) for path in sorted(scratch.iterdir()))
    return Exported(files, {case.variant.name: (*case.known_notices, *folder_notices) for case in cases})


def _check_options(format: str, deck: str | None, position: float | None, tolerance: float | None) -> None:
    if format not in FORMATS:
        raise DesignError(f"There is no format {format!r}.", f"Use {', '.join(FORMATS)}.")
    if deck is not None and (format != "inp" or deck not in _DECKS):
        raise DesignError(f"The {format} format has no {deck!r} deck.", "Use inp, with contact or modal.")
    if position is not None and (format != "inp" or deck == "modal"):
        raise DesignError("Only the contact deck of the inp format has a position.", "Leave it out.")
    if position is not None and not (math.isfinite(position) and abs(position) <= 1e4):
        raise DesignError(f"The position is {position:g}.", "It is in base pitches from A: give one within ±10000.")
    if tolerance is not None and format not in ("dxf", "stl"):
        raise DesignError("Only the dxf and stl formats have a tolerance.", "Leave it out.")
    if tolerance is not None and not 0.05 <= tolerance <= 100:
        raise DesignError(f"The tolerance is {tolerance:g}.", "It is in µm: give one from 0.05 to 100.")


def _without_analyses(document: Document, notices: tuple[Notice, ...]) -> Workflow:
    """The variants alone, so that no input is demanded for the sake of an analysis."""

    def bare(keys: object) -> object:
        return {key: value for key, value in keys.items() if key != "analyses"} if isinstance(keys, dict) else keys

    data = document.data | {"analyses": {"static": False}}
    if isinstance(variants := data.get("variants"), dict):
        data["variants"] = {name: bare(change) for name, change in variants.items()}
    if data.pop("sweep", None):
        notices += (Notice("not_exported", "The sweep is left out. To export one of its designs, make it a variant."),)
    return workflow_of(replace(document, data=data), ANALYSES, notices)
