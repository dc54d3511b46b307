"""The real gap under contact points, and the bands of those for which it is not Hertz's parabola."""

import math

import numpy as np

from pitchline.geometry import PerGear
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.designs import Designs
from pitchline.geometry.tooth.breaks import just_below, length_along
from pitchline.geometry.tooth.profile import picked
from pitchline.geometry.touch import Touch

from .band import Band, GapProfile, solve_band

REACH = 1.2
"""Hertz's half-widths within which a break can lie under the band. One that a tip cuts off reaches the furthest."""
UNLOADED = 1e-6
"""Of the mesh's force, spread over the face. Under so little a band is not solved."""


class RealGaps:
    """Under some `points` of a touch, given as flat indices. Its first axis runs through the designs in turn."""

    def __init__(self, designs: Designs, touch: Touch, points: Indices) -> None:
        self._designs, self._touch, self._points = designs, touch, points
        self._design = design = points // (touch.gap.size // len(designs))
        self._breaks = [(each, upwards) for own, upwards in zip(designs.breaks, (1, -1), strict=True) for each in own]
        along = PerGear(
            *(
                length_along(
                    profile.picked(design) if profile.gear.tip_rounding else profile,
                    radius.take(points) * just_below(profile.gear),
                )
                for profile, radius in zip(designs.profiles, touch.radius, strict=True)
            )
        )
        # (breaks, points): how far up its own flank each break lies.
        self._above = np.array([picked(each.length, design) - along[upwards < 0] for each, upwards in self._breaks])

    def nearest_break(self, with_sharp_tips: bool) -> Array:
        counted = [with_sharp_tips or not each.is_sharp_tip for each, _ in self._breaks]
        return np.asarray(np.abs(self._above[counted]).min(axis=0, initial=np.inf))

    def profile(self, index: Indices) -> GapProfile:
        """Of some of the points: in the normal section, with x towards the pinion's tip."""
        above, design, points = self._above.take(index, axis=1), self._design.take(index), self._points.take(index)
        upwards = np.array([[upwards] for _, upwards in self._breaks], dtype=float)
        away = np.where(above >= 0, 1.0, -1.0)
        turn, step = np.empty((2, *above.shape))
        for row, (each, _) in enumerate(self._breaks):
            turn[row], step[row] = picked(each.turn, design), picked(each.curvature_step, design)
        cos = math.cos(self._designs.pair.pinion.base_helix_angle)
        tilt, curvature = self._touch.tilt.take(points), self._touch.curvature.take(points)
        return GapProfile(tilt * cos, curvature * cos, upwards * above, upwards * away, turn * cos, step * away * cos)


class InnerBreaks:
    """Solves the bands that reach any break but a sharp tip, each time from where it last found them."""

    def __init__(self, gaps: RealGaps, modulus: float, least_load: Array) -> None:
        self._gaps, self._modulus, self._least_load = gaps, modulus, least_load
        self._nearest = gaps.nearest_break(with_sharp_tips=False)
        self._load, self._found = np.zeros(len(least_load)), np.zeros((2, len(least_load)))

    def __call__(self, points: Indices, line_load: Array, hertz_half_width: Array) -> tuple[Indices, Band] | None:
        """Which of the `points` those are, and their bands."""
        near = np.flatnonzero(self._nearest.take(points) < REACH * hertz_half_width)
        near = near[line_load.take(near) > self._least_load.take(points.take(near))]
        if not near.size:
            return None
        index, load = points.take(near), line_load.take(near)
        change = self._load.take(index) / load
        earlier = np.where((change > 0.5) & (change < 2), self._found.take(index, axis=1), np.nan)
        band = solve_band(self._gaps.profile(index), self._modulus, load, earlier)
        self._load[index], self._found[:, index] = load, (band.centre, band.half_width)
        # A band that was solved once stays so, or the contact could swing between the two laws.
        self._nearest[index] = 0.0
        return near, band
