"""Variants that have been through their analyses, and the run that they make up."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from pitchline.geometry import Notice, collect_notices
from pitchline.pipeline.workflow.workflow import Workflow

from .analysis import Analysis, Outcome
from .case import Case
from .dimensions import BriefDimensions, Dimensions, dimensions
from .plain_data import FORMAT, plain

if TYPE_CHECKING:
    from pitchline.pipeline.report.blocks.content import Section


@dataclass(frozen=True)
class SolvedVariant:
    case: Case
    geometry: Dimensions | BriefDimensions
    warnings: tuple[Notice, ...]
    analyses: dict[str, Any]
    """Each result under its workflow key."""

    def to_dict(self, longest: int | None = None) -> dict[str, Any]:
        """Its part of `results.json`, without any list of more than `longest` values."""
        undefined: dict[str, None] = {}
        entries = {"geometry": self.geometry} | self.analyses
        data = {key: plain(value, key, undefined, longest) for key, value in entries.items()}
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
    comparison: dict[str, dict[str, float]]
    seconds: dict[str, float]
    sections: tuple["Section", ...] = ()
    """Of the report, besides those of the analyses."""
    sweep_table: tuple[dict[str, Any], ...] = ()
    """The rows of `sweep.csv`."""
    sweep_entries: dict[str, str] = field(default_factory=dict)
    """Each swept design's part of `results.json`, as text."""
    warnings: tuple[Notice, ...] = ()
    """Those about the run as a whole."""


def solve_case(case: Case, only: Container[str] | None = None) -> SolvedVariant:
    """Run the variant's analyses, or `only` those of them."""
    analyses = {key: case.result(key) for key in case.variant.options if only is None or key in only}
    with collect_notices(case.notices), case.variant.placing_errors():
        geometry = dimensions(case.pair, case.has("module"), case.has("face_width"))
    return SolvedVariant(case, geometry, tuple(case.notices), analyses)


def results_data(
    variants: dict[str, Any], comparison: dict[str, dict[str, float]], warnings: tuple[Notice, ...] | None
) -> dict[str, Any]:
    """The contents of `results.json`, from each variant's part. Only a sweep has `warnings` of its own."""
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
