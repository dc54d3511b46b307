"""Variants that have been through their analyses, and the run that they make up."""

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from pitchline.geometry import Notice
from pitchline.pipeline.reading.errors import cause_of
from pitchline.pipeline.workflow.stage_schema import MESHES, Mesh
from pitchline.pipeline.workflow.workflow import Workflow

from .analysis import Analysis, Outcome
from .case import Case
from .dimensions import BriefDimensions, Dimensions, dimensions
from .plain_data import FORMAT, plain
from .stage_case import StageCase, of_mesh

if TYPE_CHECKING:
    from pitchline.pipeline.report.blocks.content import Section


@dataclass(frozen=True)
class SolvedVariant:
    case: Case
    geometry: Dimensions | BriefDimensions | None
    """None if not even the teeth could be found, as when no relief unloads them."""
    warnings: tuple[Notice, ...]
    analyses: dict[str, Any]
    """Each result under its workflow key."""
    failures: dict[str, Exception] = field(default_factory=dict)
    """Why each of the other analyses has none."""
    meshes: dict[Mesh, "SolvedVariant"] = field(default_factory=dict)
    """Of a planetary stage. Its own `geometry` is only that of the first."""

    @property
    def errors(self) -> list[Exception]:
        return [error for part in (self, *self.meshes.values()) for error in part.failures.values()]

    def to_dict(self, longest: int | None = None) -> dict[str, Any]:
        """Its part of `results.json`, without any list of more than `longest` values."""
        undefined: dict[str, None] = {}
        entries = {"geometry": self.geometry} | self.analyses | dict.fromkeys(self.failures)
        data = {key: plain(value, key, undefined, longest) for key, value in entries.items()}
        if self.case.variant.stage:
            del data["geometry"]
            data["meshes"] = {mesh.key: part.to_dict(longest) for mesh, part in self.meshes.items()} or None
        notices = list(self.warnings)
        if undefined:
            notices.append(Notice("undefined", f"Some values are undefined, and null: {', '.join(undefined)}."))
        return data | {"warnings": plain(notices)}


Variants = Mapping[str, SolvedVariant]


@dataclass(frozen=True, kw_only=True)
class SolvedRun:
    """All that the files, the report and the terminal are made from."""

    name: str
    workflow: Workflow
    shown: dict[str, SolvedVariant]
    """The variants that get overlaid plots, tables, pictures and fields: only a few of a sweep's."""
    unshown: dict[str, SolvedVariant] = field(default_factory=dict)
    """The variants without a geometry, which have nothing to show but their warnings."""
    comparison: dict[str, dict[str, float]]
    seconds: dict[str, float]
    sections: tuple["Section", ...] = ()
    """Of the report, besides those of the analyses."""
    sweep_table: tuple[dict[str, Any], ...] = ()
    """The rows of `sweep.csv`."""
    sweep_entries: dict[str, str] = field(default_factory=dict)
    """Each swept design's part of `results.json`, as text."""
    sweep_comparison: dict[str, str] = field(default_factory=dict)
    """Likewise its changes from the baseline, in place of `comparison`."""
    warnings: tuple[Notice, ...] = ()
    """Those about the run as a whole."""

    @property
    def variants(self) -> dict[str, SolvedVariant]:
        """Of a run that is no sweep: all of them, in the workflow's order."""
        every = self.shown | self.unshown
        return {variant.name: every[variant.name] for variant in self.workflow.variants if variant.name in every}


def solve_case(case: Case, only: Container[str] | None = None) -> SolvedVariant:
    """Run the variant's analyses, or `only` those of them. The first to fail raises its error."""
    known = len(case.notices)
    analyses = {key: case.result(key) for key in case.variant.options if only is None or key in only}
    return with_meshes(SolvedVariant(case, _geometry(case), all_notices(case, known), analyses), solve_case)


def solve_what_can_be(case: Case) -> SolvedVariant:
    """Run all of the variant's analyses. One that fails leaves a warning and its error, and the others go on."""
    known = len(case.notices)
    try:
        geometry = _geometry(case)
    except Exception as error:  # whatever it is, it must not cost the other variants their results
        failed = Notice("failed", f"The variant has no results. {cause_of(error)}")
        failures = dict.fromkeys(["geometry", *case.variant.options], error)
        return SolvedVariant(case, None, (failed, *case.notices), {}, failures)
    analyses, failures = {}, {}
    for key in case.variant.options:
        try:
            analyses[key] = case.result(key)
        except Exception as error:  # as above
            failures[key] = error
    keys_by_cause: dict[str, list[str]] = {}
    for key, failure in failures.items():
        keys_by_cause.setdefault(cause_of(failure), []).append(key)
    told = [
        Notice("failed", f"There is no result for {', '.join(keys)}. {cause}") for cause, keys in keys_by_cause.items()
    ]
    solved = SolvedVariant(case, geometry, (*told, *all_notices(case, known)), analyses, failures)
    return with_meshes(solved, solve_what_can_be)


def with_meshes(solved: SolvedVariant, solve: Callable[[Case], SolvedVariant]) -> SolvedVariant:
    """A planetary stage's meshes follow from its own solve, and their warnings are its warnings too."""
    case = solved.case
    if not (isinstance(case, StageCase) and solved.analyses):
        return solved
    meshes = {mesh: solve(own) for mesh, own in case.meshes.items()}
    notices = [of_mesh(mesh, notice) for mesh, part in meshes.items() for notice in part.warnings]
    return replace(solved, meshes=meshes, warnings=(*solved.warnings, *notices))


def by_mesh(variants: Variants) -> dict[Mesh | None, Variants]:
    """The variants themselves under None, and then each mesh of those that are planetary stages."""
    parts: dict[Mesh | None, Variants] = {None: variants}
    for mesh in MESHES:
        own = {name: variant.meshes[mesh] for name, variant in variants.items() if mesh in variant.meshes}
        if own := {name: part for name, part in own.items() if part.geometry}:
            parts[mesh] = own
    return parts


def _geometry(case: Case) -> Dimensions:
    with case.working():
        return dimensions(case)


def all_notices(case: Case, known: int) -> tuple[Notice, ...]:
    """The `known` ones from before the solve, then the limits of the solution, then the analyses' own."""
    with case.working():
        return tuple(dict.fromkeys((*case.notices[:known], *case.limits, *case.notices[known:])))


def results_data(
    variants: dict[str, Any], comparison: dict[str, dict[str, float]], warnings: tuple[Notice, ...] | None
) -> dict[str, Any]:
    """The contents of `results.json`, from each variant's part. `warnings` are those of the whole run."""
    data = {"format": FORMAT, "variants": variants, "comparison": plain(comparison)}
    if warnings is not None:
        data["warnings"] = plain(warnings)
    return data


def outcomes(variants: Variants, key: str) -> list[Outcome[Any]]:
    """The results of one analysis, in the variants that have it."""
    return [
        Outcome(name, colour, variant.case, variant.analyses[key])
        for colour, (name, variant) in enumerate(variants.items())
        if key in variant.analyses
    ]


def analyses_in(variants: Variants) -> dict[str, Analysis[Any, Any]]:
    """Those that some variant has a result of, in the report's order."""
    found = {key: variant.case.variant.registry[key] for variant in variants.values() for key in variant.analyses}
    leading = {key: analysis for key, analysis in found.items() if analysis.answer}
    return leading | found
