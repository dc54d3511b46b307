"""The profile and lead charts of the modifications: as plots for the report, and as tables for the terminal."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pitchline.geometry import Gear, GearPair
from pitchline.geometry.common import GEAR_NAMES, Array
from pitchline.geometry.tooth.boundary import face_breaks
from pitchline.geometry.tooth.flank import face_removal, involute_rolls, profile_removal, relief_breaks
from pitchline.pipeline.reading.units import UM
from pitchline.pipeline.report.blocks.content import Axis, Cell, Measure, Plot, Series, Table
from pitchline.pipeline.solving.case import Case

_REMOVED = Axis("Material removed", "µm")
_ALONG = {"Profile": Axis("Diameter", "mm"), "Lead": Axis("From mid-face", "mm")}
_NOTES = {
    "Profile": "In the middle of the face, over the involute. Dashed: the coast flank. Dotted: twist, at each end.",
    "Lead": "Half way up the involute. Dashed: the coast flank.",
}
_STYLES: dict[str, Literal["line", "dashed", "dotted"]] = {"": "line", "coast": "dashed"}


@dataclass(frozen=True)
class Trace:
    chart: str
    label: str
    """Empty for the driving flank's own trace."""
    along: Array
    removal: Array
    """In µm."""


def _traces(gear: Gear, count: int) -> Iterator[Trace]:
    """Only those that show something."""
    driving = list(_of_flank(gear, count))
    for trace in driving:
        if np.ptp(trace.removal[np.isfinite(trace.removal)]) > 1e-6:
            yield trace
    if gear.coast:
        own = {(trace.chart, trace.label): trace.removal for trace in driving}
        for trace in _of_flank(gear.mirrored, count):
            other = own.get((trace.chart, trace.label), np.zeros(0))
            if not np.array_equal(trace.removal, other, equal_nan=True):
                yield Trace(trace.chart, f"coast {trace.label}".strip(), trace.along, trace.removal)


def _of_flank(gear: Gear, count: int) -> Iterator[Trace]:
    rolls = np.linspace(*involute_rolls(gear), count)
    radii = np.union1d(np.hypot(gear.base_radius, rolls), relief_breaks(gear))
    high = gear.overall_width / 2
    low = high - gear.helix_width
    places = {"": (low + high) / 2} | ({"at −z": low, "at +z": high} if gear.flank_twist else {})
    for label, z in places.items():
        removal = profile_removal(gear, radii) + face_removal(gear, radii, np.full_like(radii, z))
        # A trace is drawn from its highest point, or as measured.
        yield Trace("Profile", label, 2 * radii, (removal - (0 if gear.deviations else removal.min())) / UM)
    helix = np.linspace(low, high, count)
    faces = np.unique(np.concatenate([helix, -helix, face_breaks(gear)]).round(9))
    removal = face_removal(gear, np.full_like(faces, np.hypot(gear.base_radius, rolls.mean())), faces)
    removal = (removal - (0 if gear.deviations else removal.min())) / UM
    if gear.helix_gap:
        faces, removal = np.insert(faces, len(faces) // 2, 0), np.insert(removal, len(faces) // 2, np.nan)
    yield Trace("Lead", "", faces, removal)


def chart_plots(cases: Sequence[Case]) -> Iterator[Plot]:
    for chart, axis in _ALONG.items():
        for side, name in enumerate(GEAR_NAMES):
            series = []
            for colour, case in enumerate(cases):
                traces = [trace for trace in _traces(case.cut_pair.gears[side], 101) if trace.chart == chart]
                for trace in traces:
                    label = ", ".join(filter(None, (case.variant.name, trace.label)))
                    style = _STYLES.get(trace.label, "dotted")
                    series.append(Series(label, trace.along, trace.removal, colour, style, style != "dotted"))
            if series:
                yield Plot(f"{chart} chart: {name}", axis, _REMOVED, series, note=_NOTES[chart])


def chart_tables(cases: Sequence[Case]) -> Iterator[Table]:
    """Before any solve, so an automatic relief is not in them."""
    for chart, axis in _ALONG.items():
        rows: list[list[Cell]] = []
        for case in cases:
            rows += _chart_rows(case.variant.name if len(cases) > 1 else "", case.drawn_pair, chart)
        if rows:
            yield Table(f"{chart} chart", ["Flank", axis.label, _REMOVED.label], rows)


def _chart_rows(variant: str, pair: GearPair, chart: str) -> Iterator[list[Cell]]:
    for name, gear in zip(GEAR_NAMES, pair.gears, strict=True):
        for trace in _traces(gear, 5):
            if trace.chart != chart:
                continue
            title: Cell = ", ".join(filter(None, (variant, name, trace.label)))
            for along, removal in zip(trace.along, trace.removal, strict=True):
                if np.isfinite(removal):
                    yield [title, Measure(round(along, 2) + 0.0, "mm", 6), Measure(round(removal, 1) + 0.0, "µm", 6)]
                    title = ""
