"""A validated workflow: its variants merged over the base, each with its analyses."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pitchline.geometry import DesignError, Notice, collect_notices

from .analyses import ANALYSES, analysis
from .document import Document, from_mapping, read_document
from .errors import KeyPath, Problem, WorkflowError
from .inputs import missing_inputs
from .keys import ALTERNATIVES, expanded
from .schema import DesignSpec, SettingsSpec
from .spec import Spec
from .sweep import Sweep, read_sweep
from .validation import Faults, unknown_key, validate

Source = str | os.PathLike[str] | Mapping[str, Any]

MAX_VARIANTS = 200


@dataclass(frozen=True)
class Variant:
    name: str
    design: DesignSpec
    options: dict[str, Spec]
    """For each analysis to run, in the order of `ANALYSES`."""
    data: dict[str, Any]
    """The merged keys that it was validated from."""
    document: Document

    def changed(self, changes: Mapping[str, Any], name: str | None = None) -> "Variant":
        """The variant with other values for dotted keys."""
        return _variant(name or self.name, with_changes(self.data, changes), self.document)

    def value(self, key: str) -> Any:
        """What a dotted key holds, in the workflow's units; None if it or its section is left out."""
        parts = ["friction", "coefficient"] if key == "friction" else key.split(".")
        found, parts = (self.options.get(parts[1]), parts[2:]) if parts[0] == "analyses" else (self.design, parts)
        for part in parts:
            found = getattr(found, part, None)
        return found

    @contextmanager
    def placing_errors(self, analysis_key: str | None = None) -> Iterator[None]:
        """Turns a `DesignError` into a `WorkflowError` at the line of its key."""
        try:
            yield
        except DesignError as error:
            problem = self.document.problem(self._path_of(error.key, analysis_key), self._named(error), self.name)
            raise WorkflowError(problem) from error

    def _named(self, error: DesignError) -> str:
        several = len(self.document.data.get("variants") or ()) > 1
        return f"{error} (In variant {self.name}.)" if several else str(error)

    def _path_of(self, key: str, analysis_key: str | None) -> KeyPath:
        path = tuple(key.split(".")) if key else ()
        if path and path[0] in (*DesignSpec.model_fields, "analyses"):
            return path
        sections: list[tuple[KeyPath, object]] = [(("pair",), self.design.pair), (("load",), self.design.load)]
        if analysis_key:
            sections.insert(0, (("analyses", analysis_key), self.options.get(analysis_key)))
        return next((at + path for at, spec in sections if path and hasattr(spec, path[0])), sections[0][0])


@dataclass(frozen=True)
class Workflow:
    name: str
    settings: SettingsSpec
    variants: tuple[Variant, ...]
    """The first is the baseline. With a sweep, each has the first of the swept values."""
    notices: tuple[Notice, ...]
    sweep: Sweep | None = None

    def design(self, index: int) -> Variant:
        """One of the sweep's designs."""
        assert self.sweep
        data = with_changes(self.sweep.bases[self.sweep.base(index)], self.sweep.changes(index))
        return _variant(self.sweep.name(index), data, self.variants[0].document)


def reason_of(error: WorkflowError) -> str:
    """Why a design that Pitchline made up cannot work: it stands on no line of the file."""
    return " ".join(problem.message.partition(" (In variant")[0] for problem in error.problems)


def merge(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Sections merge key by key, anything else replaces, and null takes a key away."""
    merged = dict(base)
    for key in ALTERNATIVES.keys() & merged.keys():
        if not changes.keys().isdisjoint(ALTERNATIVES[key]):
            del merged[key]
    for key, value in changes.items():
        if isinstance(value, dict):
            below = merged.get(key)
            if key == "material" and isinstance(below, str | int):
                below = {"name": below}
            # A material that is named afresh must not inherit the other's constants.
            fresh = not isinstance(below, dict) or (key == "material" and "name" in value)
            merged[key] = merge({} if fresh or below is None else below, value)
        elif value is None:
            merged.pop(key, None)
        else:
            merged[key] = value
    return merged


def with_changes(data: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Other values for dotted keys. A whole section is set before any key inside it."""
    for key in sorted(changes, key=lambda key: key.count(".")):
        for place in expanded(key):
            value = changes[key]
            for part in reversed(place.split(".")):
                value = {part: value}
            data = merge(data, value)
    return data


def document_of(source: Source) -> Document:
    if isinstance(source, Mapping):
        return from_mapping(source)
    if Path(source).suffix.casefold() in (".rexs", ".rexsj"):
        from .exports.rexs_stage import rexs_document

        return rexs_document(source)
    return read_document(Path(source))


def load_workflow(source: Source) -> Workflow:
    """Read and validate a YAML file, a REXS file or a mapping. `WorkflowError` lists all that is wrong with it."""
    with collect_notices() as notices:
        document = document_of(source)
    return workflow_of(document, tuple(notices))


def workflow_of(document: Document, notices: tuple[Notice, ...] = ()) -> Workflow:
    data, faults = dict(document.data), Faults()
    given = {key: value for key in SettingsSpec.model_fields if (value := data.pop(key, None)) is not None}
    settings = validate(SettingsSpec, given, (), faults)
    changes, swept = data.pop("variants", None) or {"base": {}}, data.pop("sweep", None)
    if not isinstance(changes, dict) or len(changes) > MAX_VARIANTS:
        message = f"Give up to {MAX_VARIANTS} variants, each as `name: {{what it changes}}`."
        raise WorkflowError(Document({}, document.file, lines=document.lines).problem(("variants",), message))
    problems = [document.problem(*fault) for fault in faults]
    base, bases, variants = merge({}, with_bare_analyses(data)), {}, []
    for name, change in changes.items():
        if isinstance(change, dict | None):
            bases[name] = merge(base, with_bare_analyses(change or {}))
        else:
            problems.append(
                document.problem(("variants", name), "A variant is a section of keys. For no change, write {}.")
            )
    sweep = read_sweep(swept, bases, document) if swept and bases else None
    for name, merged in bases.items():
        try:
            variants.append(_swept_variant(name, sweep, document) if sweep else _variant(name, merged, document))
        except WorkflowError as error:
            problems += error.problems
    if problems or settings is None:
        raise WorkflowError(*sorted(problems, key=lambda problem: problem.line or 0))
    return Workflow(settings.name or Path(document.file).stem, settings, tuple(variants), notices, sweep)


def _swept_variant(name: str, sweep: Sweep, document: Document) -> Variant:
    """The variant with the sweep's first values, once the schema has taken each of the others too."""

    def placed(problem: Problem) -> Problem:
        at = f"{problem.key.removeprefix(f'variants.{name}.')}."
        keys = [key for key in first if at.startswith(tuple(f"{place}." for place in expanded(key)))]
        if not keys:
            return problem
        inner = "" if at[:-1] in expanded(keys[0]) else f"{at[:-1]}: "
        return document.problem(("sweep", keys[0]), inner + problem.message)

    first, data = sweep.changes(0), sweep.bases[name]
    try:
        variant = _variant(name, with_changes(data, first), document)
        for swept in sweep.inputs:
            for value in swept.samples():
                _variant(name, with_changes(data, first | {swept.key.name: value}), document)
    except WorkflowError as error:
        raise WorkflowError(*map(placed, error.problems)) from error
    return variant


def with_bare_analyses(data: dict[str, Any]) -> dict[str, Any]:
    """`static:` with nothing after it, or a list of names, asks for the defaults."""
    analyses = data.get("analyses")
    if isinstance(analyses, list) and all(isinstance(name, str) for name in analyses):
        analyses = dict.fromkeys(name.casefold() for name in analyses)
    if not isinstance(analyses, dict):
        return data
    return data | {
        "analyses": {key: {} if value is None or value is True else value for key, value in analyses.items()}
    }


def _variant(name: str, data: dict[str, Any], document: Document) -> Variant:
    faults = Faults()
    others = ("analyses", "variants", "sweep", *SettingsSpec.model_fields)
    design = validate(DesignSpec, {key: value for key, value in data.items() if key != "analyses"}, (), faults, others)
    asked = data.get("analyses") or {"static": {}}
    if not isinstance(asked, dict):
        faults.append((("analyses",), "This must be a section of keys, such as `static: {}`."))
        asked = {}
    options: dict[str, Spec] = {}
    for key, given in asked.items():
        if key not in ANALYSES:
            faults.append((("analyses", key), unknown_key(key, ANALYSES)))
        elif given is not False and (parsed := validate(analysis(key).options, given, ("analyses", key), faults)):
            options[key] = parsed
    if design:
        for key, parsed in list(options.items()):
            faults += missing_inputs(design, analysis(key).needs(parsed), key)
            for companion in analysis(key).companions:
                defaults = analysis(companion).options()
                if companion not in asked and not missing_inputs(design, analysis(companion).needs(defaults), key):
                    options[companion] = defaults
    if faults or design is None:
        raise WorkflowError(*(document.problem(*fault, name) for fault in faults))
    return Variant(name, design, {key: options[key] for key in ANALYSES if key in options}, data, document)
