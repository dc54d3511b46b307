"""A REXS shaft's outline as the round stretches of a workflow, along +z."""

import math
from dataclasses import dataclass
from itertools import groupby

from pitchline.pipeline.exchange.rexs.file import Component
from pitchline.pipeline.exchange.rexs.reading.values import assumed

from .seat import NotHeldError, Seat

_JOINED = 0.01
"""mm. Sections that end and start this close follow each other."""
_CONE_STEP, _MOST_CONE_STEPS = 0.05, 10
"""A step changes the diameter by this share, which leaves the cone's bending within about a thousandth."""
_MOST_SECTIONS = 100

Section = dict[str, float]


@dataclass(frozen=True)
class Outline:
    sections: list[Section]
    start: float
    """The u of the end at −z."""
    direction: int
    """1 if u points along z."""

    def place(self, u: float) -> float:
        """From the shaft's start, along +z."""
        return round((u - self.start) * self.direction, 9) + 0.0


def outline_of(seat: Seat, shaft: Component) -> Outline:
    def start_of(part: Component) -> float:
        return seat.reading.number(part, "u_coordinate_on_shaft", "mm") or 0.0

    parts = sorted(seat.parts(shaft, "shaft_section"), key=start_of)
    first = end = start_of(parts[0])
    sections = []
    for part in parts:
        length, start = seat.reading.number(part, "length", "mm"), start_of(part)
        if length == 0:
            continue
        if length is None:
            raise NotHeldError(f"Its {part} has no length.")
        if abs(start - end) > _JOINED:
            raise NotHeldError(f"Its {part} starts at {start:g} mm, but the one before ends at {end:g} mm.")
        sections += _steps(seat, part, start + length - end)
        end = start + length
    if len(sections) > _MOST_SECTIONS:
        sections = _merged(sections)
    direction = seat.u_in_z(shaft, shaft)
    return Outline(sections[::direction], first if direction > 0 else end, direction)


def _steps(seat: Seat, part: Component, length: float) -> list[Section]:
    outer, inner = (_diameters(seat, part, f"{side}_diameter") for side in ("outer", "inner"))
    if min(outer) <= 0:
        raise NotHeldError(f"Its {part} has no outer diameter.")
    change = max(abs(outer[1] - outer[0]), abs(inner[1] - inner[0])) / min(outer)
    count = min(max(math.ceil(change / _CONE_STEP), 1), _MOST_CONE_STEPS)
    if change > 1e-6:
        assumed(f"The cones of the {seat.name}'s shaft are read as steps.")
    steps = []
    for number in range(count):
        diameter, bore = (begin + (end - begin) * (number + 0.5) / count for begin, end in (outer, inner))
        sizes = {"length": length / count, "diameter": diameter} | ({"bore": bore} if bore else {})
        steps.append({key: round(size, 9) for key, size in sizes.items()})
    return steps


def _diameters(seat: Seat, part: Component, key: str) -> tuple[float, float]:
    """At its begin and its end. One alone holds for both."""
    both = (f"{key}_begin {key}_end", f"{key}_end {key}_begin")
    begin, end = (seat.reading.number(part, names, "mm") or 0.0 for names in both)
    return begin, end


def _merged(sections: list[Section]) -> list[Section]:
    alike = [list(run) for _, run in groupby(sections, lambda section: (section["diameter"], section.get("bore")))]
    return [run[0] | {"length": round(sum(section["length"] for section in run), 9)} for run in alike]
