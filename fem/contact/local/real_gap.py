"""The real gap under contact points, and the bands of those for which it is not Hertz's parabola."""

import math

import numpy as np

from pitchline.geometry import GearPair
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.tooth.breaks import JUST_BELOW, breaks_of, length_along
from pitchline.geometry.tooth.flank import relief_breaks
from pitchline.geometry.touch import Touch

from .band import Band, GapProfile, solve_band

REACH = 1.2
"""Hertz's half-widths within which a break can lie under the band. One that a tip cuts off reaches the furthest."""
_UNLOADED = 1e-6


def gap_profile(pair: GearPair, touch: Touch, points: Indices) -> GapProfile:
    """In the normal section, at these flat indices, with x towards the pinion's tip."""
    parts = []
    for gear, radius, upwards in zip(pair.gears, touch.radius, (1, -1), strict=True):
        breaks = breaks_of(gear)
        above = breaks.length - length_along(gear, radius.take(points) * JUST_BELOW)[:, None]
        away = np.where(above >= 0, 1.0, -1.0)
        parts.append([upwards * above, upwards * away, breaks.turn * np.ones_like(away), breaks.curvature_step * away])
    place, side, turn, step = np.concatenate(parts, axis=2)
    cos = math.cos(pair.pinion.base_helix_angle)
    return GapProfile(
        touch.tilt.take(points) * cos, touch.curvature.take(points) * cos, place, side, turn * cos, step * cos
    )


def has_inner_breaks(pair: GearPair) -> bool:
    """Any but a sharp tip, which has a closed form of its own."""
    return any(gear.tip_rounding or form(gear).cornered or relief_breaks(gear) for gear in pair.gears)


class InnerBreaks:
    """Solves the bands that reach such a break, each time from where it last found them."""

    def __init__(self, pair: GearPair, touch: Touch, points: Indices, modulus: float) -> None:
        self._gap, self._modulus = gap_profile(pair, touch, points.ravel()), modulus
        is_tip = np.concatenate([breaks_of(gear).is_sharp_tip for gear in pair.gears])
        self._nearest = np.abs(self._gap.place[:, ~is_tip]).min(axis=1)
        self._load, self._found = np.zeros(points.size), np.zeros((2, points.size))

    def __call__(self, line_load: Array, hertz_half_width: Array) -> tuple[Indices, Band] | None:
        """The flat indices of those points, and their bands."""
        load, hertz = line_load.ravel(), hertz_half_width.ravel()
        # A band that was solved once stays so, or the contact could swing between the two laws.
        reaching = (self._nearest < REACH * hertz) | (self._load > 0)
        index = np.flatnonzero(reaching & (load > _UNLOADED * load.max()))
        if not index.size:
            return None
        change = self._load[index] / load[index]
        earlier = np.where((change > 0.5) & (change < 2), self._found[:, index], np.nan)
        band = solve_band(self._gap.picked(index), self._modulus, load[index], earlier)
        self._load[index], self._found[:, index] = band.line_load, (band.centre, band.half_width)
        return index, band
