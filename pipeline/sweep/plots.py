"""A sweep's plots: curves for a few designs, maps and ranges for many."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from pitchline.geometry.common import Array, Indices
from pitchline.pipeline.report.blocks.content import Axis, Map, Measure, Plot, Series
from pitchline.pipeline.report.blocks.trade_off import trade_off_plot
from pitchline.pipeline.workflow.sweep_grid import Sweep

from .rows import SHOWN

_RANGE_PLOTS = 6


@dataclass(frozen=True)
class Figure:
    axis: Axis
    values: Array
    """One for each design, NaN where it has none."""

    @property
    def varies(self) -> bool:
        return bool(np.nanmax(self.values) - np.nanmin(self.values) > 1e-8 * np.nanmax(np.abs(self.values)))

    @property
    def short_axis(self) -> Axis:
        """For a plot whose title has the whole label."""
        return Axis(self.axis.label.partition(",")[0], self.axis.unit)

    def at(self, index: int) -> Measure:
        return Measure(float(self.values[index]), self.axis.unit, self.axis.digits)


@dataclass(frozen=True)
class _Dimension:
    """An input that takes several values, with numbers put in rising order."""

    axis: Axis
    values: Array
    texts: list[str]

    @property
    def is_numeric(self) -> bool:
        return self.values.dtype.kind != "U"


def sweep_plots(sweep: Sweep, main: Sequence[Figure], figures: dict[str, Figure]) -> Iterator[Plot]:
    dimensions, designs = _grid(sweep)
    main = [figure for figure in main if figure.varies]
    if not (dimensions and main):
        return
    if designs[0].size <= SHOWN:
        yield from (_curves(dimensions, figure, figure.values[designs]) for figure in main)
    else:
        if dimensions[1].is_numeric:
            yield from (_map(dimensions, figure, figure.values[designs]) for figure in main)
        if len(dimensions) > 2 or not dimensions[1].is_numeric:
            for at, dimension in enumerate(dimensions[:_RANGE_PLOTS]):
                yield _ranges(dimension, main[0], np.moveaxis(main[0].values[designs], at, 0))
    error = figures.get("te_peak_to_peak_um")
    efficiency = figures.get("efficiency_percent")
    if error and efficiency and error.varies and efficiency.varies and np.isfinite(error.values).sum() > SHOWN:
        yield trade_off_plot(error.values, efficiency.values)


def _grid(sweep: Sweep) -> tuple[list[_Dimension], Indices]:
    """The dimensions, numbers first and the longest of them first, and each design's number along them."""
    designs = np.arange(len(sweep)).reshape(sweep.shape)
    dimensions = [_Dimension(Axis("Variant"), np.array(list(sweep.bases)), list(sweep.bases))]
    for at, swept in enumerate(sweep.inputs, start=1):
        order = np.argsort(swept.values) if swept.is_numeric else np.arange(len(swept.values))
        values = np.array(swept.values if swept.is_numeric else swept.texts)[order]
        unit = swept.key.symbol if swept.is_numeric else ""
        texts = [f"{swept.texts[step]} {unit}".strip() for step in order]
        designs = designs.take(order, axis=at)
        dimensions.append(_Dimension(Axis(swept.key.short_label, unit), values, texts))
    ranked = sorted(range(designs.ndim), key=lambda at: (not dimensions[at].is_numeric, -designs.shape[at]))
    return [dimensions[at] for at in ranked if designs.shape[at] > 1], designs.transpose(ranked).squeeze()


def _series(name: str, along: _Dimension, values: Array, colour: int, legend: bool = True) -> Iterator[Series]:
    if along.is_numeric:
        yield Series(name, along.values, values, colour, legend=legend)
    if not along.is_numeric or len(values) <= 30:
        yield Series(name, along.values, values, colour, "markers", legend and not along.is_numeric)


def _curves(dimensions: Sequence[_Dimension], figure: Figure, values: Array) -> Plot:
    along, *others = dimensions
    names = [", ".join(texts) for texts in product(*(other.texts for other in others))]
    curves = values.reshape(len(values), -1).T
    series: list[Series] = []
    for colour, (name, curve) in enumerate(zip(names, curves, strict=True)):
        series += _series(name, along, curve, colour, legend=bool(others))
    note = f"A colour for each {' and '.join(other.axis.label.lower() for other in others)}." if others else ""
    return Plot(figure.axis.label, along.axis, figure.short_axis, series, note=note)


def _over_the_rest(reduce: Callable[..., Array], values: Array, kept: int) -> Array:
    with warnings.catch_warnings():
        # Where no design works, NaN is the answer.
        warnings.simplefilter("ignore", RuntimeWarning)
        return reduce(values.reshape(*values.shape[:kept], -1), axis=-1)


def _map(dimensions: Sequence[_Dimension], figure: Figure, values: Array) -> Plot:
    x, y, *others = dimensions
    least = _over_the_rest(np.nanmin, values, 2)
    i, j = np.unravel_index(np.nanargmin(least), least.shape)
    notes = []
    if others:
        notes.append("Each cell is the least over the other inputs.")
    if np.isnan(least).any():
        notes.append("Blank cells have no design that works.")
    marker = Series("Least", [x.values[i]], [y.values[j]], 1, "markers")
    colours = Map(x.values, y.values, least.T, figure.short_axis)
    return Plot(figure.axis.label, x.axis, y.axis, [marker], map=colours, note=" ".join(notes))


def _ranges(along: _Dimension, figure: Figure, values: Array) -> Plot:
    reductions: dict[str, Callable[..., Array]] = {"Least": np.nanmin, "Most": np.nanmax, "Median": np.nanmedian}
    series: list[Series] = []
    for colour, (name, reduce) in enumerate(reductions.items()):
        series += _series(name, along, _over_the_rest(reduce, values, 1), colour)
    title = f"Effect of {along.axis.label.lower()}"
    return Plot(title, along.axis, figure.short_axis, series, note=f"{figure.axis.label}, over the other inputs.")
