"""The corner of a tooth: sharp, chamfered, rounded, or chamfered with that edge rounded.

The chamfer is an involute of a smaller base circle, as a semi-topping cutter leaves it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from pitchline.geometry.common import Array, Values
from pitchline.geometry.gear import Gear

from .form import involute_angle, involute_turn, polar

_CHAMFER_ANGLE, _LEAST_CHAMFER_TURN = math.radians(45), math.radians(15)
_STEPS = 12

Curve = Callable[[Array], tuple[Array, Array]]
"""From a radius to the flank's angle from the tooth's centre line, and its pressure angle."""


@dataclass(frozen=True)
class Tip:
    """Towards the tip: the flank, from `start` any rounding, and from `rounding_end` any chamfer."""

    start: Values
    rounding_end: Values
    turn: Values
    """Of the outline's direction, from the flank to the chamfer or the tip circle."""
    start_lean: Values
    """Of the flank to the tooth's centre line, at `start`."""
    rounding: float = 0.0
    centre_radius: Values = 0.0
    centre_angle: Values = 0.0
    chamfer_base_radius: Values = 0.0
    chamfer_base_angle: Values = 0.0
    sign: int = 1
    """The gear's."""

    def chamfer_angle(self, radius: Array) -> Array:
        return np.asarray(self.chamfer_base_angle - involute_turn(self.chamfer_base_radius, radius))

    def angle(self, radius: Array) -> Array:
        """From the tooth's centre line, at radii above `start`."""
        if not self.rounding:
            return self.chamfer_angle(radius)
        cos = (radius**2 + self.centre_radius**2 - self.rounding**2) / (2 * radius * self.centre_radius)
        rounded = self.centre_angle + self.sign * np.arccos(np.minimum(cos, 1))
        if np.any(self.chamfer_base_radius):
            return np.where(radius > self.rounding_end, self.chamfer_angle(radius), rounded)
        return np.asarray(rounded)

    def rounding_pressure_angle(self, radius: Array) -> Array:
        sin = (radius**2 + self.rounding**2 - self.centre_radius**2) / (2 * radius * self.rounding)
        return np.asarray(np.arcsin(np.clip(sin, -1, 1)))

    def on_rounding(self, fraction: Array) -> tuple[Array, Array]:
        """Radius and angle along the rounding."""
        lean = self.start_lean + self.turn * fraction
        x = self.centre_radius * np.sin(self.centre_angle) + self.rounding * np.cos(lean)
        y = self.centre_radius * np.cos(self.centre_angle) + self.rounding * np.sin(lean)
        return polar(x, y, self.sign)


def tip_on(gear: Gear, flank: Curve) -> Tip:
    """The gear's chamfer and rounding, fitted to this flank, or to those of many designs."""
    edge = gear.edge_radius
    angle, pressure_angle = flank(np.array(edge))
    sharp = Tip(edge, edge, math.pi / 2 - pressure_angle, pressure_angle - angle, sign=gear.sign)
    if gear.tip_chamfer:
        steepness = np.maximum(_CHAMFER_ANGLE, pressure_angle + _LEAST_CHAMFER_TURN)
        base = edge * np.cos(np.minimum(steepness, math.radians(85)))
        base_angle = angle + involute_turn(base, np.array(edge))
        sharp = replace(sharp, turn=steepness - pressure_angle, chamfer_base_radius=base, chamfer_base_angle=base_angle)
    return _rounded(gear, flank, sharp) if gear.tip_rounding else sharp


def _rounded(gear: Gear, flank: Curve, sharp: Tip) -> Tip:
    rho, base, sign = gear.tip_rounding, sharp.chamfer_base_radius, gear.sign

    def centre(radius: Array) -> tuple[Array, Array]:
        """Of an arc that touches the flank at this radius."""
        angle, pressure_angle = flank(radius)
        along, across = radius - rho * np.sin(pressure_angle), rho * np.cos(pressure_angle)
        distance, behind = polar(across, along, sign)
        return distance, angle - behind

    def room(radius: Array) -> Array:
        """Positive while that arc stays clear of the chamfer or the tip circle."""
        distance, angle = centre(radius)
        if gear.tip_chamfer:
            return np.asarray(sign * (sharp.chamfer_angle(distance) - rho / base - angle))
        return gear.tip_radius - rho - distance

    lowest = max(sharp.start - 1.5 * rho, -math.inf if gear.is_ring else gear.base_radius)
    start = _last_with_room(room, np.full(np.shape(sharp.start_lean), lowest), sharp.start - lowest)
    distance, direction = centre(start)
    angle, pressure_angle = flank(start)
    end, end_lean = gear.tip_radius, math.pi / 2 - direction
    if gear.tip_chamfer:
        end = sign * np.hypot(base, sign * np.sqrt(np.maximum(distance**2 - base**2, 0.0)) + rho)
        end_lean = np.arccos(base / end) - sharp.chamfer_angle(end)
    lean = pressure_angle - angle
    return Tip(start[()], end, end_lean - lean, lean, rho, distance, direction, base, sharp.chamfer_base_angle, sign)


def _last_with_room(room: Callable[[Array], Array], low: Array, span: float) -> Array:
    """For each design. The room jumps at a relief's corner, so the place is boxed in before it is interpolated."""
    steps = np.arange(_STEPS + 1.0).reshape(-1, *[1] * low.ndim)
    for _ in range(4):
        span /= _STEPS
        values = room(low + span * steps)
        last = ((values[:-1] > 0) * steps[:-1]).max(axis=0)
        low = low + span * last
    before, after = np.take_along_axis(values, np.array([last, last + 1], dtype=np.intp), axis=0)
    return np.asarray(low + span * np.clip(before / np.maximum(before - after, 1e-300), 0, 1))


def tip_form_radius(gear: Gear) -> float:
    """Where the unmodified involute ends: at the rounding, the chamfer or the tip circle."""
    return _rounded_from(gear.unmodified, gear.tip_rounding) if gear.tip_rounding else gear.edge_radius


@lru_cache(maxsize=64)
def _rounded_from(plain: Gear, rounding: float) -> float:
    def involute(radius: Array) -> tuple[Array, Array]:
        return involute_angle(plain, radius), np.arccos(np.minimum(plain.base_radius / radius, 1))

    return float(tip_on(replace(plain, tip_rounding=rounding), involute).start)
