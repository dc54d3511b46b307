"""A run's results as objects, and the one place that turns them into JSON."""

import json
import math
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from functools import cache
from typing import Any

import numpy as np

from pitchline.geometry import Notice, PerGear, collect_notices

from .analyses import analysis
from .analyses.base import Headline, Outcome
from .case import Case
from .dimensions import Dimensions, dimensions
from .report.blocks import Section
from .workflow import Workflow

FORMAT = 1

_UNIT_KEYS = {"µm": "um", "N/µm": "n_per_um", "N·m": "nm", "°C": "c", "°": "deg", "mm³": "mm3", "%": "percent"}


@dataclass(frozen=True)
class VariantResult:
    """Each analysis is an attribute under its workflow key: `result.static`, `result.efficiency`."""

    geometry: Dimensions
    warnings: tuple[Notice, ...]
    analyses: dict[str, Any]
    _case: Case = field(repr=False, compare=False)

    def __getattr__(self, key: str) -> Any:
        analyses = self.__dict__.get("analyses", {})
        if key not in analyses:
            raise AttributeError(f"This variant has no {key!r} result. It has: {', '.join(analyses)}.")
        return analyses[key]

    def to_dict(self, longest: int | None = None) -> dict[str, Any]:
        """Its part of `results.json`, without any list of more than `longest` values."""
        undefined: dict[str, None] = {}
        entries = {"geometry": self.geometry} | self.analyses
        data = {key: plain(value, key, undefined, longest) for key, value in entries.items()}
        notices = list(self.warnings)
        if undefined:
            notices.append(Notice("undefined", f"Some values are undefined, and null: {', '.join(undefined)}."))
        return data | {"warnings": plain(notices)}

    def _json(self) -> str:
        return json.dumps(self.to_dict(), ensure_ascii=False, allow_nan=False)

    def _repr_html_(self) -> str:
        from .report.notebook import notebook_html

        return notebook_html(self)


@dataclass(frozen=True)
class Results:
    name: str
    variants: dict[str, VariantResult]
    comparison: dict[str, dict[str, float]]
    """For each variant after the first, the change in each headline figure."""
    _workflow: Workflow = field(repr=False, compare=False)
    _seconds: dict[str, float] = field(repr=False, compare=False)
    _sections: tuple[Section, ...] = field(default=(), repr=False, compare=False)
    """Of the report, besides those of the analyses."""
    _picked: dict[str, VariantResult] = field(default_factory=dict, repr=False, compare=False)
    sweep: tuple[dict[str, Any], ...] = field(default=(), repr=False)
    """The rows of `sweep.csv`."""
    warnings: tuple[Notice, ...] = ()
    """Those about a sweep as a whole."""

    @property
    def _shown(self) -> dict[str, VariantResult]:
        """The variants that get overlaid plots, tables, pictures and fields: only a few of a sweep's."""
        return self._picked or self.variants

    def _repr_html_(self) -> str:
        from .report.notebook import notebook_html

        return notebook_html(self)

    def to_dict(self) -> dict[str, Any]:
        """The contents of `results.json`."""
        variants = {name: variant.to_dict() for name, variant in self.variants.items()}
        data = {"format": FORMAT, "variants": variants, "comparison": plain(self.comparison)}
        return data | {"warnings": plain(self.warnings)} if self.sweep else data


def solve_case(case: Case, only: Container[str] | None = None) -> VariantResult:
    analyses = {key: case.result(key) for key in case.variant.options if only is None or key in only}
    with collect_notices(case.notices), case.variant.placing_errors():
        geometry = dimensions(case.pair, case.has("module"), case.has("face_width"))
    return VariantResult(geometry, tuple(case.notices), analyses, case)


def plain(value: Any, key: str = "", undefined: dict[str, None] | None = None, longest: int | None = None) -> Any:
    """Results as JSON's types. The keys of numbers that are not finite are added to `undefined`."""
    if isinstance(value, float):
        if math.isfinite(value):
            # The last digits depend on how the sums were split between threads.
            return float(f"{value:.10g}")
        if undefined is not None:
            undefined[key] = None
        return None
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist(), key, undefined)
    if (parts := members(value)) is not None:
        kept = parts.items() if longest is None else [part for part in parts.items() if _length(part[1]) <= longest]
        return {name: plain(item, f"{key}.{name}", undefined, longest) for name, item in kept}
    if isinstance(value, list | tuple):
        return [plain(item, key, undefined, longest) for item in value]
    return value


def members(value: Any) -> Mapping[str, Any] | None:
    """What `results.json` lists under a value that it writes as an object."""
    if isinstance(value, dict):
        return value
    if isinstance(value, PerGear):
        return value._asdict()
    kind: type = type(value)
    names = _public_fields(kind)
    return None if names is None else {name: getattr(value, name) for name in names}


@cache
def _public_fields(kind: type) -> tuple[str, ...] | None:
    return tuple(f.name for f in fields(kind) if not f.metadata.get("hidden")) if is_dataclass(kind) else None


def _length(value: Any) -> int:
    """Of a list, and of an object that holds nothing but lists."""
    if isinstance(value, float):
        return 0
    if isinstance(value, np.ndarray):
        return value.size
    if (parts := members(value)) is not None:
        return _length(next(iter(parts.values()), 0.0)) and min(map(_length, parts.values()))
    return len(value) if isinstance(value, list | tuple) else 0


def outcomes(variants: dict[str, VariantResult], key: str) -> list[Outcome[Any]]:
    """The results of one analysis, in the variants that have it."""
    return [
        Outcome(name, colour, variant._case, variant.analyses[key])
        for colour, (name, variant) in enumerate(variants.items())
        if key in variant.analyses
    ]


def analysis_keys(variants: dict[str, VariantResult]) -> list[str]:
    """The optimiser's answer is what its user came for, so it leads."""
    keys = dict.fromkeys(key for variant in variants.values() for key in variant.analyses)
    return sorted(keys, key=lambda key: key != "optimise")


def headline_rows(variants: dict[str, VariantResult]) -> Iterator[tuple[Headline[Any], dict[str, float]]]:
    """Each headline figure that some variant has, with its value in those variants."""
    for key in analysis_keys(variants):
        solved = outcomes(variants, key)
        for headline in analysis(key).headlines:
            values = {outcome.name: headline.value(outcome.result) for outcome in solved}
            if known := {name: float(v) for name, v in values.items() if v is not None and math.isfinite(v)}:
                yield headline, known


def unit_key(stem: str, unit: str) -> str:
    return f"{stem}_{_UNIT_KEYS.get(unit, unit.casefold())}" if unit else stem


def headline_values(variant: VariantResult) -> dict[Headline[Any], float]:
    return {headline: values[""] for headline, values in headline_rows({"": variant})}


def headline_changes(before: Mapping[Headline[Any], float], after: Mapping[Headline[Any], float]) -> dict[str, float]:
    changes = {}
    for headline, old in before.items():
        if (new := after.get(headline)) is not None:
            changes[unit_key(f"{headline.name}_change", headline.unit)] = new - old
            if headline.unit not in ("%", "°C") and old:
                changes[f"{headline.name}_change_percent"] = 100 * (new - old) / abs(old)
    return changes


def compare(variants: dict[str, VariantResult]) -> dict[str, dict[str, float]]:
    baseline, *others = variants
    before = headline_values(variants[baseline])
    changes = {name: headline_changes(before, headline_values(variants[name])) for name in others}
    for key in variants[baseline].analyses:
        first, *rest = outcomes(variants, key)
        for outcome in rest:
            changes[outcome.name] |= analysis(key).compare(first, outcome)
    return changes
