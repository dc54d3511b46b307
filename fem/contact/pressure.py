"""The real pressure at a solution's contact points. Only a band that is not Hertz's is solved."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pitchline.geometry import GearPair
from pitchline.geometry.common import Array, Indices, Mask
from pitchline.geometry.touch import Touch

from .local.band import Band, solve_band
from .local.real_gap import REACH, gap_profile, has_inner_breaks

EDGE_WINDOW = 0.01
"""Modules, over which the pressure at an edge is averaged."""


@dataclass(frozen=True)
class BandPressure:
    """The pressure across one band of contact, from `StaticSolution.across_band`.

    Attributes:
        edges: Of narrow cells, in mm from the point of first touch towards the pinion's tip.
        pressure: The mean in each cell, in MPa. At a corner it depends on the cell's width.
    """

    edges: Array
    pressure: Array

    @property
    def distance(self) -> Array:
        """The middle of each cell, in mm."""
        return (self.edges[1:] + self.edges[:-1]) / 2


@dataclass(frozen=True, eq=False)
class Pressures:
    """Arrays are (positions, pairs, strips)."""

    pair: GearPair
    touch: Touch
    modulus: float
    line_load: Array
    hertz_half_width: Array

    @cached_property
    def hertz_peak(self) -> Array:
        return 2 / np.pi * self.line_load / np.maximum(self.hertz_half_width, 1e-300)

    @cached_property
    def on_corner(self) -> Mask:
        found = self.touch.edge_distance < self.hertz_half_width
        if has_inner_breaks(self.pair):
            index, band = self._broken
            found.put(index[band.has_corner], True)
        return found

    @cached_property
    def reshaped(self) -> tuple[Indices, Band] | None:
        """The flat indices and the bands of the points that are not Hertz's, but have a finite peak."""
        if not has_inner_breaks(self.pair):
            return None
        index, band = self._broken
        smooth = ~self.on_corner.take(index)
        return (index[smooth], band.picked(smooth)) if smooth.any() else None

    @cached_property
    def peak(self) -> Array:
        peak = self.hertz_peak.copy()
        if self.reshaped:
            peak.put(self.reshaped[0], self.reshaped[1].peak())
        return peak

    @cached_property
    def half_width(self) -> Array:
        width = self.hertz_half_width.copy()
        if self.reshaped:
            width.put(self.reshaped[0], self.reshaped[1].half_width)
        return width

    @cached_property
    def highest_mean(self) -> Array:
        window = EDGE_WINDOW * self.pair.pinion.module
        covered = window / 2 / np.maximum(self.hertz_half_width, window / 2)
        mean = self.line_load / window * 2 / np.pi * (np.arcsin(covered) + covered * np.sqrt(1 - covered**2))
        index, band = self._broken
        if index.size:
            mean.put(index, band.highest_mean(window))
        return np.asarray(mean)

    def bands_at(self, index: Indices) -> Band:
        return solve_band(gap_profile(self.pair, self.touch, index), self.modulus, self.line_load.take(index))

    @cached_property
    def _broken(self) -> tuple[Indices, Band]:
        loaded = np.flatnonzero(self.line_load > 1e-6 * self.line_load.max())
        gap = gap_profile(self.pair, self.touch, loaded)
        near = np.abs(gap.place).min(axis=1) < REACH * self.hertz_half_width.take(loaded)
        return loaded[near], solve_band(gap.picked(near), self.modulus, self.line_load.take(loaded[near]))
