"""The headline figures of solved variants, and how they change from the baseline."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from pitchline.pipeline.workflow.stage_schema import Mesh

from .analysis import Headline
from .solved import SolvedVariant, Variants, analyses_in, by_mesh, outcomes

_UNIT_KEYS = {"µm": "um", "N/µm": "n_per_um", "N·m": "nm", "°C": "c", "°": "deg", "mm³": "mm3", "%": "percent"}

Figures = Mapping[Headline[Any], float]


def unit_key(stem: str, unit: str) -> str:
    """A result key, which ends in its unit."""
    return f"{stem}_{_UNIT_KEYS.get(unit, unit.casefold())}" if unit else stem


def headline_rows(variants: Variants) -> Iterator[tuple[Headline[Any], dict[str, float]]]:
    """Each headline figure that some variant has, with its value in those variants."""
    for mesh, parts in by_mesh(variants).items():
        for key, analysis in analyses_in(parts).items():
            solved = outcomes(parts, key)
            for headline in analysis.headlines:
                values = {}
                for outcome in solved:
                    value = headline.value(outcome.result)
                    if value is not None and math.isfinite(value):
                        values[outcome.name] = float(value)
                if values:
                    yield in_mesh(headline, mesh), values


def in_mesh(headline: Headline[Any], mesh: Mesh | None) -> Headline[Any]:
    if not mesh:
        return headline
    label = headline.label.replace("pinion", mesh.members.pinion).replace("wheel", mesh.members.wheel)
    return replace(headline, name=f"{mesh.key}_{headline.name}", label=f"{mesh.label}: {label}")


def headline_values(variant: SolvedVariant) -> Figures:
    return {headline: values["only"] for headline, values in headline_rows({"only": variant})}


def headline_changes(before: Figures, after: Figures) -> dict[str, float]:
    changes = {}
    for headline, old in before.items():
        if (new := after.get(headline)) is not None:
            changes[unit_key(f"{headline.name}_change", headline.unit)] = new - old
            if headline.unit not in ("%", "°C") and old:
                changes[f"{headline.name}_change_percent"] = 100 * (new - old) / abs(old)
    return changes


def compare(variants: Variants) -> dict[str, dict[str, float]]:
    """For each variant after the first, its changes from the first."""
    first, *others = variants
    baseline = variants[first]
    before = headline_values(baseline)
    changes = {name: headline_changes(before, headline_values(variants[name])) for name in others}
    for key in baseline.analyses:
        base, *rest = outcomes(variants, key)
        for outcome in rest:
            changes[outcome.name] |= baseline.case.variant.registry[key].compare(base, outcome)
    return changes
