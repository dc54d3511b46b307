"""Where a shaft or a bearing is loaded beyond what an elastic model can tell."""

import math
from collections.abc import Iterator

from pitchline.geometry import Bearing, Gear, Notice
from pitchline.geometry.common import Array

from .beam import second_moment

_STRONGEST_SHAFT = 1200.0
"""MPa, for a material without a yield strength."""


def shaft_notices(name: str, gear: Gear, torque: float, bearing_load: Array) -> Iterator[Notice]:
    shaft = gear.shaft
    assert shaft
    low, high = gear.seat
    twisted = shaft.sections_between(shaft.torque_at, low) + shaft.sections_between(high, shaft.torque_at)
    shear = max((torque * each.diameter / (4 * second_moment(each)) for each in twisted), default=0.0)
    if math.sqrt(3) * shear > (gear.shaft_material.yield_strength or _STRONGEST_SHAFT):
        yield Notice(
            "shaft_yields",
            f"The torque alone shears the {name}'s shaft by {shear:.0f} MPa, at which it yields. Check its sections.",
        )
    for number, (bearing, load) in enumerate(zip(shaft.bearings, bearing_load, strict=True), start=1):
        radial, rating = math.hypot(*load[:2]), _static_rating(bearing)
        equivalent = max(radial, 0.6 * radial + 0.5 * abs(load[2])) if bearing.balls else radial
        if equivalent > rating:
            yield Notice(
                "bearing_overload",
                f"The {name}'s bearing {number} carries {equivalent:.0f} N, and its static rating is about "
                f"{rating:.0f} N. Its races dent, and its give and the misalignment are only a guide.",
            )


def _static_rating(bearing: Bearing) -> float:
    """After ISO 76, with usual proportions. The factors are recalled, and not confirmed against it."""
    if balls := bearing.balls:
        return 14 * balls.count * balls.diameter**2
    if rollers := bearing.rollers:
        return 37 * rollers.count * rollers.length * (rollers.diameter or rollers.length)
    return math.inf
