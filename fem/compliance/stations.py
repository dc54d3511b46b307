"""Reads a gear's tables between its stations.

A contact force is split between the two stations round it, and between the directions normal to the involute and
along it. docs/method.md gives the idea.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from pitchline.geometry import Gear
from pitchline.geometry.common import Array, Indices, Mask
from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.lazy import cached_property
from pitchline.geometry.tooth.profile import roll_length
from pitchline.geometry.trigonometry import sine

from .tables import Compliance

_UNTILTED = 1e-7


@dataclass(frozen=True)
class FlankLoads:
    """Where and how a list of contact points load one gear."""

    station: Indices
    """The one below the point."""
    fraction: Array
    """Of the way to the next station."""
    normal: Array
    """The share of the force normal to the involute."""
    tangential: Array
    strip: Indices | int = 0

    @classmethod
    def locate(cls, gear: Gear, stations: int, radius: Array, pressure_angle: Array) -> FlankLoads:
        low = form(gear).radius
        place = (radius - low) * ((stations - 1) / (gear.edge_radius - low))
        station = place.clip(0.0, stations - 2.0).astype(np.intp)
        tangential = sine(pressure_angle - np.arctan(roll_length(gear, radius) * (1 / gear.base_radius)))
        return cls(station, place - station, np.sqrt(1 - tangential**2), tangential)

    def scaled(self, factor: Array) -> FlankLoads:
        return replace(self, normal=self.normal * factor, tangential=self.tangential * factor)

    def interpolate(self, values: Array) -> Array:
        return np.asarray(values.take(self.station) + np.diff(values).take(self.station) * self.fraction)

    def own_deflection(self, table: Compliance) -> Array:
        """Of each point of a plane gear under a unit force at itself."""
        (normal, crossed), (its_crossed, along) = table.by_strip[:, :, 0, :, 0, :, 0].diagonal(axis1=2, axis2=3)
        of_normal = self.normal * self.interpolate(normal) + self.tangential * self.interpolate(crossed + its_crossed)
        return np.asarray(self.normal * of_normal + self.tangential**2 * self.interpolate(along))

    def deflection(self, table: Compliance, read: Indices, loaded: Indices, teeth: Indices | int = 0) -> Array:
        """Of each point `read` under a unit force at the one `loaded`, which lies so many `teeth` anticlockwise."""
        by_direction = table.by_strip
        _, _, _, stations, strips, _, _ = by_direction.shape
        # One flat index is several times faster than five indices.
        place, size = self.station * strips + self.strip, stations * strips
        lower = place.take(read) * size + place.take(loaded) + teeth * size**2

        # Two stations for each point make a square of entries. A tooth's own deflection has a ridge where the points
        # coincide, so the square is split into triangles along that diagonal, which keeps the ridge exact.
        up_read, up_loaded = self.fraction.take(read), self.fraction.take(loaded)
        least, most = np.minimum(up_read, up_loaded), np.maximum(up_read, up_loaded)
        beside = lower + strips + (up_read > up_loaded) * (strips * (size - 1))
        corners = (lower, beside, lower + strips * (size + 1)), (1 - most, most - least, least)

        def entry(flat: Array, indices: tuple[Array, ...], weights: tuple[Array, ...]) -> Array:
            lower, beside, upper = (flat.take(index) * weight for index, weight in zip(indices, weights, strict=True))
            return np.asarray(lower + beside + upper)

        normals = self.normal.take(read), self.normal.take(loaded)
        values = entry(by_direction[0, 0], *corners) * normals[0] * normals[1]
        # Only a point on a modified flank or on a corner has a force along the involute. With a slope, all do.
        is_tilted = self._is_tilted.take(read) | self._is_tilted.take(loaded)
        some = slice(None) if is_tilted.all() else np.flatnonzero(is_tilted)
        indices, weights, (normal, its_normal) = (tuple(part[some] for part in parts) for parts in (*corners, normals))
        along, its_along = self.tangential.take(read[some]), self.tangential.take(loaded[some])
        values[some] += normal * its_along * entry(by_direction[0, 1], indices, weights) + along * (
            its_normal * entry(by_direction[1, 0], indices, weights)
            + its_along * entry(by_direction[1, 1], indices, weights)
        )
        return np.asarray(values)

    @cached_property
    def _is_tilted(self) -> Mask:
        return np.abs(self.tangential) > _UNTILTED

    def shares(self, table: Compliance, force: Array | float) -> tuple[Indices, Array]:
        """(4, points): the loads, numbered by station, direction and strip, that each force is split into."""
        strips = len(table.strip_weights)
        up = force * self.fraction
        down = force - up
        shares = down * self.normal, down * self.tangential, up * self.normal, up * self.tangential
        return 2 * strips * self.station + self.strip + strips * np.arange(4)[:, None], np.array(shares)

    def as_matrix(self, table: Compliance) -> sparse.csr_array:
        """(points, loads by strip)"""
        stations, strips, _ = table.depth_weights.shape
        columns, shares = self.shares(table, 1.0)
        parts = shares.T.ravel(), columns.T.ravel(), np.arange(0, shares.size + 1, 4)
        matrix = sparse.csr_array(parts, (len(self.station), 2 * stations * strips))
        matrix.data[np.abs(matrix.data) < _UNTILTED] = 0
        matrix.eliminate_zeros()
        return matrix
