"""The three ways in which an external gear, a pinion or a shaper, can foul the ring that it runs in.

Each margin is positive where the gears are clear. They follow SDP/SI, Elements of Metric Gear Technology, section 5.
"""

import math
from typing import NamedTuple

import numpy as np

from pitchline.geometry.gear import Gear
from pitchline.geometry.involute import involute

from .form import involute_angle


class Corner(NamedTuple):
    """A point of a tooth's tip."""

    radius: float
    angle: float
    """From the tooth's centre line."""


def sharp_corner(gear: Gear) -> Corner:
    return Corner(gear.tip_radius, float(involute_angle(gear, np.array(gear.tip_radius))))


class InternalMesh(NamedTuple):
    pinion: Gear
    ring: Gear
    pressure_angle: float
    """The working one."""

    @property
    def _distance(self) -> float:
        return -(self.pinion.base_radius + self.ring.base_radius) / math.cos(self.pressure_angle)

    def _behind_pitch_point(self, gear: Gear, corner: Corner) -> float:
        return gear.base_half_angle - involute(self.pressure_angle) - corner.angle

    def involute_margin(self) -> float:
        """How far along the line of action the ring's tips stay from the pinion's base circle, in mm."""
        return -self.ring.roll_length(self.ring.edge_radius) - self._distance * math.sin(self.pressure_angle)

    def tip_margin(self, of_pinion: Corner, of_ring: Corner) -> float:
        """By how much these corners miss each other where their circles cross, in mm on the base circles."""
        r1, r2, a = of_pinion.radius, -of_ring.radius, self._distance
        if r1 >= r2 + a:
            return -math.inf
        if r1 <= r2 - a:
            return math.inf
        pinion_turn = math.acos((r2**2 - r1**2 - a**2) / (2 * a * r1)) + self._behind_pitch_point(
            self.pinion, of_pinion
        )
        ring_turn = math.acos((a**2 + r2**2 - r1**2) / (2 * a * r2)) + self._behind_pitch_point(self.ring, of_ring)
        return pinion_turn * self.pinion.base_radius + ring_turn * self.ring.base_radius

    def trimming_margin(self, of_pinion: Corner, of_ring: Corner) -> float:
        """Likewise, at the worst moment of moving the pinion in along the line of centres."""
        share = self.pinion.teeth / self.ring.tooth_count
        cos_ratio = (self.pinion.base_radius / of_pinion.radius) / (self.ring.base_radius / of_ring.radius)
        squared = max(1 - cos_ratio**2, 0.0) / (1 - share**2)
        if squared > 1:
            return -math.inf
        pinion_turn = math.asin(math.sqrt(squared)) + self._behind_pitch_point(self.pinion, of_pinion)
        ring_turn = math.asin(math.sqrt(squared) * share / cos_ratio) + self._behind_pitch_point(self.ring, of_ring)
        return pinion_turn * self.pinion.base_radius + ring_turn * self.ring.base_radius
