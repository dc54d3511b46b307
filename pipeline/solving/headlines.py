"""The headline figures of solved variants, and how they change from the baseline."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from .analysis import Headline
from .solved import SolvedVariant, Variants, analyses_in, outcomes

_UNIT_KEYS = {"µm": "um", "N/µm": "n_per_um", "N·m": "nm", "°C": "c", "°": "deg", "mm³": "mm3", "%": "percent"}

Figures = Mapping[Headline[Any], float]


def unit_key(stem: str, unit: str) -> str:
    """A result key, which ends in its unit."""
    return f"{stem}_{_UNIT_KEYS.get(unit, unit.casefold())}" if unit else stem


def headline_rows(variants: Variants) -> Iterator[tuple[Headline[Any], dict[str, float]]]:
    """Each headline figure that some variant has, with its value in those variants."""
    for key, analysis in analyses_in(variants).items():
        solved = outcomes(variants, key)
        for headline in analysis.headlines:
            values = {}
            for outcome in solved:
                value = headline.value(outcome.result)
                if value is not None and math.isfinite(value):
                    values[outcome.name] = float(value)
            if values:
                yield headline, values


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
