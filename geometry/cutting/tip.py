"""The corner of a tooth: sharp, chamfered, rounded, or chamfered with that edge rounded.

The chamfer is an involute of a smaller base circle, as a semi-topping cutter leaves it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from pitchline.geometry.common import Array
from pitchline.geometry.gear import Gear

from .form import involute_angle, involute_turn, last_positive

_CHAMFER_ANGLE, _LEAST_CHAMFER_TURN = math.radians(45), math.radians(15)

Profile = Callable[[Array], tuple[Array, Array]]
"""From a radius to the flank's angle from the tooth's centre line, and its pressure angle."""


@dataclass(frozen=True)
class Tip:
    """Going outwards: the flank, from `start` any rounding, and from `rounding_end` any chamfer."""

    start: float
    rounding_end: float
    turn: float
    """Of the outline's direction, from the flank to the chamfer or the tip circle."""
    start_lean: float
    """Of the flank to the tooth's centre line, at `start`."""
    rounding: float = 0.0
    centre_radius: float = 0.0
    centre_angle: float = 0.0
    chamfer_base_radius: float = 0.0
    chamfer_base_angle: float = 0.0

    def chamfer_angle(self, radius: Array) -> Array:
        return self.chamfer_base_angle - involute_turn(self.chamfer_base_radius, radius)

    def angle(self, radius: Array) -> Array:
        """From the tooth's centre line, at radii above `start`."""
        if not self.rounding:
            return self.chamfer_angle(radius)
        cos = (radius**2 + self.centre_radius**2 - self.rounding**2) / (2 * radius * self.centre_radius)
        rounded = self.centre_angle + np.arccos(np.minimum(cos, 1))
        if self.chamfer_base_radius:
            return np.where(radius > self.rounding_end, self.chamfer_angle(radius), rounded)
        return np.asarray(rounded)

    def rounding_pressure_angle(self, radius: Array) -> Array:
        sin = (radius**2 + self.rounding**2 - self.centre_radius**2) / (2 * radius * self.rounding)
        return np.asarray(np.arcsin(np.clip(sin, -1, 1)))

    def on_rounding(self, fraction: Array) -> tuple[Array, Array]:
        """Radius and angle along the rounding."""
        lean = self.start_lean + self.turn * fraction
        x = self.centre_radius * math.sin(self.centre_angle) + self.rounding * np.cos(lean)
        y = self.centre_radius * math.cos(self.centre_angle) + self.rounding * np.sin(lean)
        return np.hypot(x, y), np.arctan2(x, y)


def tip_on(gear: Gear, profile: Profile) -> Tip:
    """The gear's chamfer and rounding, fitted to this flank."""
    edge = gear.edge_radius
    angle, pressure_angle = map(float, profile(np.array(edge)))
    sharp = Tip(edge, edge, math.pi / 2 - pressure_angle, pressure_angle - angle)
    if gear.tip_chamfer:
        steepness = max(_CHAMFER_ANGLE, pressure_angle + _LEAST_CHAMFER_TURN)
        base = edge * math.cos(min(steepness, math.radians(85)))
        base_angle = angle + float(involute_turn(base, np.array(edge)))
        sharp = replace(sharp, turn=steepness - pressure_angle, chamfer_base_radius=base, chamfer_base_angle=base_angle)
    return _rounded(gear, profile, sharp) if gear.tip_rounding else sharp


def _rounded(gear: Gear, profile: Profile, sharp: Tip) -> Tip:
    rho, base = gear.tip_rounding, sharp.chamfer_base_radius

    def centre(radius: Array) -> tuple[Array, Array]:
        """Of an arc that touches the flank at this radius."""
        angle, pressure_angle = profile(radius)
        along, across = radius - rho * np.sin(pressure_angle), rho * np.cos(pressure_angle)
        return np.hypot(along, across), angle - np.arctan2(across, along)

    def room(radius: Array) -> Array:
        """Positive while that arc stays clear of the chamfer or the tip circle."""
        distance, angle = centre(radius)
        return sharp.chamfer_angle(distance) - rho / base - angle if base else gear.tip_radius - rho - distance

    start = last_positive(room, max(sharp.start - 1.5 * rho, gear.base_radius), sharp.start)
    distance, direction = map(float, centre(np.array(start)))
    angle, pressure_angle = map(float, profile(np.array(start)))
    end, end_lean = gear.tip_radius, math.pi / 2 - direction
    if base:
        end = math.hypot(base, math.sqrt(max(distance**2 - base**2, 0.0)) + rho)
        end_lean = math.acos(base / end) - float(sharp.chamfer_angle(np.array(end)))
    lean = pressure_angle - angle
    return Tip(start, end, end_lean - lean, lean, rho, distance, direction, base, sharp.chamfer_base_angle)


def tip_form_radius(gear: Gear) -> float:
    """Where the unmodified involute ends: at the rounding, the chamfer or the tip circle."""
    return _rounded_from(gear.unmodified, gear.tip_rounding) if gear.tip_rounding else gear.edge_radius


@lru_cache(maxsize=64)
def _rounded_from(plain: Gear, rounding: float) -> float:
    def involute(radius: Array) -> tuple[Array, Array]:
        return involute_angle(plain, radius), np.arccos(np.minimum(plain.base_radius / radius, 1))

    return tip_on(replace(plain, tip_rounding=rounding), involute).start
