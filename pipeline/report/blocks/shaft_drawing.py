"""A shaft with its gear and bearings, in section and to scale."""

from itertools import pairwise

from pitchline.geometry import Bearing, Gear, Shaft

from .content import Axis, Plot, Series

ALONG_SHAFT = Axis("Along the shaft", "mm")
_SHAFT, _GEAR, _BEARING, _TORQUE = -1, 0, 1, 2

Outline = list[tuple[float, float]]


def shaft_drawing(title: str, gear: Gear) -> Plot:
    shaft = gear.shaft
    assert shaft
    parts = [_filled("shaft", _of_shaft(shaft), _SHAFT), _filled("gear", _of_gear(gear), _GEAR)]
    for number, bearing in enumerate(shaft.bearings):
        parts.append(_filled("bearing", _of_bearing(shaft, bearing), _BEARING, legend=number == 0))
    parts.append(Series("torque", [shaft.torque_at], [0.0], _TORQUE, "markers"))
    marks = [
        (each.at, f"{number}, axial" if each.axial else str(number)) for number, each in enumerate(shaft.bearings, 1)
    ]
    note = "To scale, but for the bearings. The gear is drawn to its tip circle."
    return Plot(title, ALONG_SHAFT, Axis("Radius", "mm"), parts, marks, note=note, to_scale=True)


def _filled(name: str, upper: Outline, colour: int, legend: bool = True) -> Series:
    """The half above the axis, and its mirror image."""
    closed = [*upper, upper[0]]
    x, y = zip(*closed, (float("nan"),) * 2, *((along, -radius) for along, radius in closed), strict=True)
    return Series(name, x, y, colour, "filled", legend)


def _of_shaft(shaft: Shaft) -> Outline:
    spans = list(zip(shaft.sections, pairwise(shaft.steps), strict=True))
    outside = [(place, section.diameter / 2) for section, ends in spans for place in ends]
    inside = [(place, section.bore / 2) for section, ends in spans for place in ends]
    return outside + inside[::-1]


def _of_gear(gear: Gear) -> Outline:
    (low, high), middle = gear.seat, sum(gear.seat) / 2
    inner = gear.bore_radius if gear.bore != 0 else min(gear.root_radius, gear.seat_sections[0].diameter / 2)
    tips = [(low, gear.tip_radius), (high, gear.tip_radius)]
    if gear.helix_gap:
        left, right = middle - gear.helix_gap / 2, middle + gear.helix_gap / 2
        tips[1:1] = (
            (left, gear.tip_radius),
            (left, gear.root_radius),
            (right, gear.root_radius),
            (right, gear.tip_radius),
        )
    if not (body := gear.body):
        return [(low, inner), *tips, (high, inner)]
    hub, rim = body.hub_diameter / 2, body.rim_diameter / 2
    left_side, right_side = (
        [(end, inner), (end, hub), (middle + web, hub), (middle + web, rim), (end, rim)]
        for end, web in zip(gear.seat, body.web_faces, strict=True)
    )
    return [*left_side, *tips, *right_side[::-1]]


def _of_bearing(shaft: Shaft, bearing: Bearing) -> Outline:
    radius, size = shaft.section_at(bearing.at).diameter / 2, 0.04 * shaft.length
    return [(bearing.at, radius), (bearing.at - size / 2, radius + size), (bearing.at + size / 2, radius + size)]
