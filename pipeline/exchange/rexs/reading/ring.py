"""What a REXS ring gear has that an external one has not: its shaper, and how it is held."""

import math
from dataclasses import replace
from typing import Any

from pitchline.geometry import GearPair
from pitchline.geometry.cutting.tip import tip_form_radius
from pitchline.geometry.involute import inverse_involute, involute
from pitchline.pipeline.exchange.rexs.file import Component
from pitchline.pipeline.exchange.rexs.terms import CUSTOM

from .places import shaft_of, u_on_shaft
from .values import Reading, assumed, given

_SHARPEST = 10
"""Hundredths of a module: the least round that a cutter is assumed to have."""


def shaper_keys(reading: Reading, tool: Component | None) -> dict[str, float] | None:
    teeth = reading.number(tool, "number_of_teeth") if tool and tool.type == "cutter_wheel_tool" else None
    if not teeth:
        return None
    return given({"teeth": int(abs(teeth)), "profile_shift": reading.number(tool, "addendum_modification_coefficient")})


def shaped_depth(
    cutter: dict[str, float], addendum: float, teeth: float, shift: float, angle: float, helix: float
) -> float:
    """The dedendum, in modules, of the rack that reaches as deep as this shaper. A ring's `teeth` are negative."""
    own, both = cutter.get("profile_shift", 0.0), teeth + cutter["teeth"]
    transverse = math.atan(math.tan(angle) / math.cos(helix))
    working = involute(transverse) + 2 * math.tan(angle) * (shift + own) / both if both < 0 else 0.0
    if working <= 0:
        # Loading the workflow refuses such a cutter, with the cause.
        return addendum
    moved = both / (2 * math.cos(helix)) * (math.cos(transverse) / math.cos(inverse_involute(working)) - 1)
    return addendum + shift + own - moved


def clearing_tip_radius(pair: GearPair) -> float | None:
    """The largest round of the pinion's cutter whose fillet stays clear of the ring's tips, in modules.

    None if its own does, or if none that is likely does.
    """
    own = pair.pinion.rack
    for hundredths in range(round(100 * own.tip_radius), _SHARPEST - 1, -1):
        pinion = replace(pair.pinion, rack=replace(own, tip_radius=hundredths / 100))
        path = replace(pair, pinion=pinion).path
        reach = path.line_length - pair.wheel.roll_length(tip_form_radius(pair.wheel))
        if path.start <= reach + 1e-9:
            return None if pinion.rack == own else pinion.rack.tip_radius
    return None


def holding_keys(reading: Reading, ring: Component) -> dict[str, Any]:
    """REXS gives a ring no outside, but puts it in a hollow shaft."""
    shaft, u = shaft_of(reading, ring), u_on_shaft(reading, ring) or 0.0
    outside = None
    for part in reading.related("assembly", "assembly", shaft, "part") if shaft else ():
        if part.type == "shaft_section":
            start, length = (reading.number(part, key, "mm") or 0.0 for key in ("u_coordinate_on_shaft", "length"))
            if start <= u <= start + length:
                outside = reading.number(part, "outer_diameter_begin", "mm")
    supports = given(
        {
            "count": reading.number(ring, f"{CUSTOM}support_count"),
            "width": reading.number(ring, f"{CUSTOM}support_width", "deg"),
            "first": reading.number(ring, f"{CUSTOM}first_support", "deg"),
        }
    )
    if not outside:
        assumed("The file gives no outer diameter for the ring, so it gets the usual rim.")
    elif not supports:
        assumed(f"The ring is taken as held all round its outside of {outside:g} mm. A free rim bends: give supports.")
    return given({"outer_diameter": outside or None, "supports": supports or None})
