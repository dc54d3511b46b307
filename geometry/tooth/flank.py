"""The real driving flank: the involute less its modifications, and its tip. `gear.mirrored` has the other one."""

import math
from functools import lru_cache

import numpy as np

from pitchline.geometry.common import Array
from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.cutting.form import involute_angle
from pitchline.geometry.cutting.tip import Tip, tip_form_radius, tip_on
from pitchline.geometry.gear import Gear
from pitchline.geometry.modifications import RELIEF_SHAPES, Relief, ramp


def _reliefs(gear: Gear) -> list[tuple[Relief, float]]:
    """Each relief that removes something, with the radius at which it is complete."""
    reliefs = []
    if gear.tip_relief and gear.tip_relief.amount:
        reliefs.append((gear.tip_relief, tip_form_radius(gear)))
    if gear.root_relief and gear.root_relief.amount:
        reliefs.append((gear.root_relief, form(gear).radius))
    return reliefs


def roll_length(gear: Gear, radius: Array) -> Array:
    """The involute's radius of curvature, kept just above zero so that it can divide."""
    return np.sqrt(np.maximum(radius**2 - gear.base_radius**2, (1e-4 * gear.module) ** 2))


def involute_rolls(gear: Gear) -> tuple[float, float]:
    """The roll lengths at which the involute starts and ends."""
    return gear.roll_length(form(gear).radius), gear.roll_length(tip_form_radius(gear))


def profile_removal(gear: Gear, radius: Array, derivative: int = 0) -> Array:
    """What the profile modifications take off, or its first or second derivative by radius."""
    total = np.zeros(radius.shape)
    for relief, end in _reliefs(gear):
        if derivative == 2 and relief.shape == "linear":
            continue
        start = relief.start_diameter / 2
        law = ramp((radius - start) * (1 / (end - start)), relief.shape, derivative)
        total += relief.amount / (end - start) ** derivative * law
    if gear.profile_crowning or gear.profile_slope:
        low, high = involute_rolls(gear)
        roll, length = roll_length(gear, radius), high - low
        t = (roll - low) / length
        by_roll = (4 * gear.profile_crowning * (2 * t - 1) + gear.profile_slope) / length
        if derivative == 0:
            total += gear.profile_crowning * (2 * t - 1) ** 2 + gear.profile_slope * t
            total -= min(gear.profile_slope, 0.0)
        elif derivative == 1:
            total += by_roll * radius / roll
        else:
            total += 8 * gear.profile_crowning * (radius / (roll * length)) ** 2
            total -= by_roll * gear.base_radius**2 / roll**3
    return total


def _from_middle_of_helix(gear: Gear, face: Array) -> Array:
    if gear.helix_gap is None:
        return face
    middle = (gear.helix_gap + gear.helix_width) / 2
    return np.asarray(np.clip(face - np.copysign(middle, face), -gear.helix_width / 2, gear.helix_width / 2))


def lead_removal(gear: Gear, face: Array) -> Array:
    """What the lead modifications take off, at distances from mid-face. Each of two helices has them all."""
    along, width = _from_middle_of_helix(gear, face), gear.helix_width
    t = 2 * along / width
    total = gear.crowning * t**2 + (gear.helix_slope * t + abs(gear.helix_slope)) / 2
    if relief := gear.end_relief:
        total += relief.amount * ramp(1 - (width / 2 - np.abs(along)) / relief.length, relief.shape)
    return total


def lead_and_twist_removal(gear: Gear, radius: Array, face: Array) -> Array:
    """All that the design takes off besides the profile modifications."""
    total = lead_removal(gear, face) + np.zeros(np.shape(radius))
    if not gear.flank_twist:
        return total
    low, high = involute_rolls(gear)
    up = np.clip((roll_length(gear, radius) - low) / (high - low), 0, 1) - 0.5
    along = _from_middle_of_helix(gear, face) / gear.helix_width
    if gear.helix_gap is not None:
        # Twist goes with the hand, so the helix at −z is the other's mirror image.
        along = along * np.copysign(1, face)
    return np.asarray(total + gear.flank_twist * up * along + abs(gear.flank_twist) / 4)


def face_removal(gear: Gear, radius: Array, face: Array) -> Array:
    """All that is missing from the flank besides the profile modifications."""
    designed = lead_and_twist_removal(gear, radius, face)
    return designed + gear.deviations.at(radius, face) if gear.deviations else designed


def extended_flank_angle(gear: Gear, radius: Array) -> Array:
    """Angle from the tooth's centre line to the modified involute, as if it had no chamfer or rounding."""
    # Involutes of one base circle are parallel, so a normal offset is exactly a turn.
    return involute_angle(gear, radius) - profile_removal(gear, radius) / gear.base_radius


def flank_angle(gear: Gear, radius: Array) -> Array:
    """Angle from the tooth's centre line to the real profile, from the form circle to the tip circle."""
    angle = extended_flank_angle(gear, radius)
    if not (gear.tip_chamfer or gear.tip_rounding):
        return angle
    tip = tip_of(gear)
    return np.where(radius > tip.start, tip.angle(np.maximum(radius, tip.start)), angle)


@lru_cache(maxsize=32)
def tip_of(gear: Gear) -> Tip:
    return tip_on(gear, lambda radius: (extended_flank_angle(gear, radius), _extended_shape(gear, radius)[0]))


def highest_touch_radius(gear: Gear) -> float:
    """Up to which the mate can touch. Near its end a rounding runs along the tip circle, and has no one radius."""
    return float(tip_of(gear).on_rounding(np.array(0.7))[0]) if gear.tip_rounding else gear.edge_radius


def flank_shape(gear: Gear, radius: Array) -> tuple[Array, Array]:
    """Local pressure angle and curvature of the modified profile and of its rounding."""
    pressure_angle, curvature = _extended_shape(gear, radius)
    if not gear.tip_rounding:
        return pressure_angle, curvature
    tip = tip_of(gear)
    rounded = radius > tip.start
    return (
        np.where(rounded, tip.rounding_pressure_angle(radius), pressure_angle),
        np.where(rounded, 1 / tip.rounding, curvature),
    )


def _extended_shape(gear: Gear, radius: Array) -> tuple[Array, Array]:
    rb, roll = gear.base_radius, roll_length(gear, radius)
    first = (roll / radius + profile_removal(gear, radius, 1)) / rb
    second = (rb**2 / (roll * radius**2) + profile_removal(gear, radius, 2)) / rb
    tangent = radius * first
    return np.arctan(tangent), (first * (2 + tangent**2) + radius * second) / (1 + tangent**2) ** 1.5


def corner_radii(gear: Gear) -> list[float]:
    """Where the profile has a sharp edge: a tip without rounding, the top of an undercut, a linear relief's start."""
    corners = [] if gear.tip_rounding else [gear.edge_radius]
    if form(gear).cornered:
        corners.append(form(gear).radius)
    return corners + [relief.start_diameter / 2 for relief, _ in _reliefs(gear) if relief.shape == "linear"]


def relief_breaks(gear: Gear) -> list[float]:
    """The radii inside the flank at which a relief starts, or its parabola ends."""
    radii = []
    for relief, end in _reliefs(gear):
        start, share = relief.start_diameter / 2, RELIEF_SHAPES[relief.shape]
        radii += [start, start + share * (end - start)] if 0 < share < 1 else [start]
    return radii


def largest_profile_removal(gear: Gear) -> float:
    # Every profile modification is convex or straight, so the largest removal is at the tip or the form circle.
    tip, root = (relief.amount if relief else 0.0 for relief in (gear.tip_relief, gear.root_relief))
    return gear.profile_crowning + max(tip + max(gear.profile_slope, 0.0), root - min(gear.profile_slope, 0.0))


def steepest_removal(gear: Gear) -> float:
    """No less than the largest slope of the profile's removal by radius."""
    if gear.profile_crowning or gear.profile_slope:
        # By roll length the slope is bounded, but by radius it grows without limit at the base circle.
        return math.inf
    return sum(
        relief.amount / abs(end - relief.start_diameter / 2) / (1 - RELIEF_SHAPES[relief.shape] / 2)
        for relief, end in _reliefs(gear)
    )
