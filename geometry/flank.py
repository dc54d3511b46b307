"""The real flank: the involute less its modifications."""

import math

import numpy as np

from .common import Array
from .cutting.fillet import form, involute_angle
from .gear import Gear
from .modifications import RELIEF_SHAPES, Relief, ramp


def _reliefs(gear: Gear) -> list[tuple[Relief, float]]:
    """Each relief that removes something, with the radius at which it is complete."""
    reliefs = []
    if gear.tip_relief and gear.tip_relief.amount:
        reliefs.append((gear.tip_relief, gear.tip_radius))
    if gear.root_relief and gear.root_relief.amount:
        reliefs.append((gear.root_relief, form(gear).radius))
    return reliefs


def roll_length(gear: Gear, radius: Array) -> Array:
    """The involute's radius of curvature, kept just above zero so that it can divide."""
    return np.sqrt(np.maximum(radius**2 - gear.base_radius**2, (1e-4 * gear.module) ** 2))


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
        low, high = gear.roll_length(form(gear).radius), gear.roll_length(gear.tip_radius)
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


def lead_removal(gear: Gear, face: Array) -> Array:
    """What the lead modifications take off, at distances from mid-face."""
    t = 2 * face / gear.face_width
    total = gear.crowning * t**2 + (gear.helix_slope * t + abs(gear.helix_slope)) / 2
    if relief := gear.end_relief:
        total += relief.amount * ramp(1 - (gear.face_width / 2 - np.abs(face)) / relief.length, relief.shape)
    return total


def face_removal(gear: Gear, radius: Array, face: Array) -> Array:
    """All that is missing from the flank besides the profile modifications."""
    measured = gear.deviations.at(radius, face) if gear.deviations else np.zeros(np.shape(radius))
    return measured + lead_removal(gear, face)


def flank_angle(gear: Gear, radius: Array) -> Array:
    """Angle from the tooth's centre line to the modified profile."""
    # Involutes of one base circle are parallel, so a normal offset is exactly a turn.
    return involute_angle(gear, radius) - profile_removal(gear, radius) / gear.base_radius


def flank_shape(gear: Gear, radius: Array) -> tuple[Array, Array]:
    """Local pressure angle and curvature of the modified profile."""
    rb, roll = gear.base_radius, roll_length(gear, radius)
    first = (roll / radius + profile_removal(gear, radius, 1)) / rb
    second = (rb**2 / (roll * radius**2) + profile_removal(gear, radius, 2)) / rb
    tangent = radius * first
    return np.arctan(tangent), (first * (2 + tangent**2) + radius * second) / (1 + tangent**2) ** 1.5


def corner_radii(gear: Gear) -> list[float]:
    """Where the profile has a sharp edge: the tip, the top of an undercut, the start of a linear relief."""
    corners = [gear.tip_radius]
    if form(gear).undercut:
        corners.append(form(gear).radius)
    return corners + [relief.start_diameter / 2 for relief, _ in _reliefs(gear) if relief.shape == "linear"]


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
