"""The fillet of a moulded or wire-cut gear: an arc, tangent to the root circle and to the flank.

Inside the base circle the flank runs on along a radius.
"""

import math

import numpy as np

from pitchline.geometry.common import Array
from pitchline.geometry.gear import Gear
from pitchline.geometry.involute import involute

from .form import Form, one_after_the_other, polar


def centre_angle(base_radius: float, base_half_angle: float, root_radius: float, fillet_radius: float) -> float:
    """From the tooth's centre line to the centre of the arc."""
    distance = root_radius + fillet_radius
    if 0 < distance < math.hypot(base_radius, fillet_radius):
        return base_half_angle + math.asin(fillet_radius / distance)
    # The centre lies on the involute that is parallel to the flank.
    return base_half_angle + fillet_radius / base_radius - involute(math.acos(base_radius / distance))


def circular_form(gear: Gear, fillet_radius: float) -> Form:
    base, distance = gear.base_radius, gear.root_radius + fillet_radius
    if gear.sign * gear.root_radius <= 0:
        return Form(base, lambda fraction: (base * fraction, np.zeros_like(fraction)))
    centre = centre_angle(base, gear.base_half_angle, gear.root_radius, fillet_radius)
    roll = gear.roll_length(distance) - fillet_radius
    on_involute = roll >= 0 or gear.is_ring
    # Seen from the arc's centre: the angle from the root circle's point to the flank's.
    sweep = math.asin(base / distance) if on_involute else math.acos(fillet_radius / distance)

    def arc(fraction: Array) -> tuple[Array, Array]:
        along, across = distance - fillet_radius * np.cos(sweep * fraction), fillet_radius * np.sin(sweep * fraction)
        radius, behind = polar(across, along, gear.sign)
        return radius, centre - behind

    if on_involute:
        return Form(gear.radius_at(roll), arc)
    low = math.sqrt(distance**2 - fillet_radius**2)

    def along_radius(fraction: Array) -> tuple[Array, Array]:
        return low + fraction * (base - low), np.full_like(fraction, gear.base_half_angle)

    fillet, joint = one_after_the_other(arc, along_radius)
    return Form(base, fillet, joint=joint)
