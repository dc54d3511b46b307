"""The profile and lead charts, as plots for the report and as tables for the terminal; and a web's section."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from pitchline.geometry import Gear, GearPair
from pitchline.geometry.common import GEAR_NAMES, Array
from pitchline.geometry.hub import body_contour, web_of
from pitchline.geometry.tooth.boundary import face_breaks
from pitchline.geometry.tooth.flank import face_removal, profile_removal, relief_breaks
from pitchline.geometry.tooth.profile import involute_rolls
from pitchline.pipeline.reading.units import UM
from pitchline.pipeline.report.blocks.content import Axis, Cell, Measure, Plot, Series, Table
from pitchline.pipeline.solving.case import Case

_REMOVED = Axis("Material removed", "µm")
_ALONG = {"Profile": Axis("Diameter", "mm"), "Lead": Axis("From mid-face", "mm")}
_NOTES = {
    "Profile": "In the middle of the face, from one end of the involute to the other.",
    "Lead": "Half way up the involute.",
}
_STYLES: dict[str, Literal["line", "dashed", "dotted"]] = {"": "line", "coast": "dashed"}


@dataclass(frozen=True)
class Trace:
    label: str
    """Empty for the driving flank's own trace."""
    along: Array
    removal: Array
    """In µm."""


def _traces(gear: Gear, chart: str, count: int) -> Iterator[Trace]:
    """Only those that show something."""
    draw = _profiles if chart == "Profile" else _leads
    driving = {trace.label: trace for trace in draw(gear, count)}
    yield from (trace for trace in driving.values() if np.nanmax(np.abs(trace.removal)) > 1e-6)
    if gear.coast:
        for trace in draw(gear.mirrored, count):
            other = driving.get(trace.label)
            if not (other and np.array_equal(trace.removal, other.removal, equal_nan=True)):
                yield replace(trace, label=f"coast {trace.label}".strip())


def _profiles(gear: Gear, count: int) -> Iterator[Trace]:
    radii = np.union1d(gear.radius_at(np.linspace(*involute_rolls(gear), count)), relief_breaks(gear))
    high = gear.overall_width / 2
    low = high - gear.helix_width
    places = {"": (low + high) / 2} | ({"at −z": low, "at +z": high} if gear.flank_twist else {})
    for label, z in places.items():
        removal = profile_removal(gear, radii) + face_removal(gear, radii, np.full_like(radii, z))
        yield Trace(label, gear.diameter_at(radii), _in_microns(gear, removal))


def _leads(gear: Gear, count: int) -> Iterator[Trace]:
    helix = gear.overall_width / 2 - np.linspace(0, gear.helix_width, count)
    faces = np.unique(np.concatenate([helix, -helix, face_breaks(gear)]).round(9))
    half_way = gear.radius_at(np.mean(involute_rolls(gear)))
    removal = _in_microns(gear, face_removal(gear, np.full_like(faces, half_way), faces))
    if gear.helix_gap:
        faces, removal = np.insert(faces, len(faces) // 2, 0), np.insert(removal, len(faces) // 2, np.nan)
    yield Trace("", faces, removal)


def _in_microns(gear: Gear, removal: Array) -> Array:
    """From the trace's highest point, unless a measurement has set the zero."""
    return np.asarray((removal - (0 if gear.deviations else removal.min())) / UM)


def _distinct(pairs: Mapping[str, GearPair], side: int) -> Iterator[tuple[int, str, Gear]]:
    """Each gear once: its first variant's colour, and the names of its variants unless those are all."""
    names: dict[Gear, list[str]] = {}
    for name, pair in pairs.items():
        names.setdefault(pair.gears[side], []).append(name)
    for gear, own in names.items():
        yield list(pairs).index(own[0]), "" if len(names) == 1 else ", ".join(own), gear


def chart_plots(cases: Sequence[Case]) -> Iterator[Plot]:
    pairs = {case.variant.name: case.cut_pair for case in cases}
    for chart, axis in _ALONG.items():
        for side, name in enumerate(GEAR_NAMES):
            series = []
            for colour, variants, gear in _distinct(pairs, side):
                for trace in _traces(gear, chart, 101):
                    label = ", ".join(filter(None, (variants, trace.label))) or "driving flank"
                    style = _STYLES.get(trace.label, "dotted")
                    series.append(Series(label, trace.along, trace.removal, colour, style))
            if series:
                yield Plot(f"{chart} chart: {name}", axis, _REMOVED, series, note=_NOTES[chart])
    for side, name in enumerate(GEAR_NAMES):
        if any(web_of(pair.gears[side]) for pair in pairs.values()):
            yield _body_plot(name, _distinct(pairs, side))


def _body_plot(name: str, gears: Iterator[tuple[int, str, Gear]]) -> Plot:
    series, drawn = [], []
    for colour, variants, gear in gears:
        end, groove, root, tip = gear.overall_width / 2, (gear.helix_gap or 0.0) / 2, gear.root_radius, gear.tip_radius
        top = [(tip, groove), (root, groove), (root, -groove), (tip, -groove)] if groove else []
        corners = [(tip, -end), *body_contour(gear), (tip, end), *top, (tip, -end)]
        if corners not in drawn:
            drawn.append(corners)
            radius, z = np.array(corners).T
            series.append(Series(variants or name, radius, z, colour, legend=bool(variants)))
            series.append(Series("root circle", [root, root], [-end, end], colour, "dotted", legend=False))
    note = "Half of a section through the axis. The dotted line is the root circle."
    return Plot(f"Body: {name}", Axis("Radius", "mm"), _ALONG["Lead"], series, note=note, to_scale=True)


def chart_tables(cases: Sequence[Case]) -> Iterator[Table]:
    """Before any solve, so an automatic relief is not in them."""
    pairs = {case.variant.name: case.drawn_pair for case in cases}
    for chart, axis in _ALONG.items():
        rows: list[list[Cell]] = []
        for side, name in enumerate(GEAR_NAMES):
            for _, variants, gear in _distinct(pairs, side):
                for trace in _traces(gear, chart, 5):
                    rows += _rows(", ".join(filter(None, (variants, name, trace.label))), trace)
        if rows:
            yield Table(f"{chart} chart", ["Flank", axis.label, _REMOVED.label], rows)


def _rows(title: str, trace: Trace) -> Iterator[list[Cell]]:
    for along, removal in zip(trace.along, trace.removal, strict=True):
        if np.isfinite(removal):
            yield [title, Measure(round(along, 2) + 0.0, "mm", 6), Measure(round(removal, 1) + 0.0, "µm", 6)]
            title = ""
