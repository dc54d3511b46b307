"""The band of contact with the highest pressure: where it lies, and a plot across it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.tooth.flank import tip_of
from pitchline.pipeline.report.blocks.content import Axis, Plot, Series
from pitchline.pipeline.solving.analysis import Outcome

from .result import Static

if TYPE_CHECKING:
    from pitchline.fem import StaticSolution


def _highest(outcome: Outcome[Static]) -> tuple["StaticSolution", tuple[int, int, int]]:
    solution = outcome.case.cycle.round_peak_pressure
    pressure = np.maximum(solution.pressure, solution.edge_pressure)
    index, pair, strip = map(int, np.unravel_index(pressure.argmax(), pressure.shape))
    return solution, (index, pair, strip)


def place_of_peak(outcome: Outcome[Static]) -> str:
    solution, point = _highest(outcome)
    for name, gear, radius in zip(GEAR_NAMES, solution.model.pair.gears, solution.touch.radius, strict=True):
        if radius[point] > tip_of(gear).start - solution.half_width[point]:
            return f"on the {name}'s {'rounded' if gear.tip_rounding else 'sharp'} tip"
    return "on a corner of the profile" if solution.pressures.on_corner[point] else "on the flank"


def band_plot(outcomes: Sequence[Outcome[Static]]) -> Plot:
    series = []
    for outcome in outcomes:
        solution, point = _highest(outcome)
        band = solution.across_band(*point, cells=80)
        # A corner's own cells would stretch the scale without end.
        shown = np.minimum(band.pressure, 2 * max(solution.pressure[point], solution.edge_pressure[point]))
        distance = np.concatenate([band.edges[:1], band.distance, band.edges[-1:]])
        series.append(Series(outcome.name, distance, np.pad(shown, 1), outcome.colour))
    return Plot(
        "Across the band of contact",
        Axis("From the first touch, towards the pinion's tip", "mm"),
        Axis("Pressure", "MPa", from_zero=True),
        series,
        note="Each at its highest pressure. Between smooth flanks it is Hertz's ellipse.",
    )
