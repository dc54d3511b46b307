"""Reads a gear's tables between its stations."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pitchline.geometry import Gear
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.flank import roll_length

from .tables import Compliance

_upper_triangle = lru_cache(maxsize=16)(np.triu_indices)


@dataclass(frozen=True)
class FlankLoads:
    """Where and how contact points load one gear. All arrays have one shape."""

    station: Indices
    """The one below the point."""
    fraction: Array
    """Of the way to the next station."""
    normal: Array
    """The share of the force normal to the involute."""
    tangential: Array

    @classmethod
    def locate(cls, gear: Gear, stations: int, radius: Array, pressure_angle: Array) -> "FlankLoads":
        low = form(gear).radius
        place = (radius - low) * ((stations - 1) / (gear.tip_radius - low))
        station = np.minimum(np.maximum(place.astype(np.intp), 0), stations - 2)
        tilt = pressure_angle - np.arctan2(roll_length(gear, radius), gear.base_radius)
        return cls(station, place - station, np.cos(tilt), np.sin(tilt))

    def interpolate(self, values: Array) -> Array:
        return np.asarray(values[self.station] * (1 - self.fraction) + values[self.station + 1] * self.fraction)

    def deflection(self, table: Compliance, tooth: Indices, strip: Indices) -> Array:
        """The symmetric compliance (positions, points, points) between points on these teeth and strips."""
        _, stations, _, strips, *_ = table.deflection.shape
        flat, row = table.deflection.ravel(), 2 * stations * strips
        first, second = _upper_triangle(self.station.shape[1])
        # The table holds only the teeth clockwise of the load; reciprocity gives the others.
        ahead = tooth[:, first] >= tooth[:, second]
        base = np.arange(len(tooth))[:, None] * tooth.shape[1]
        i, j = base + np.where(ahead, first, second), base + np.where(ahead, second, first)
        offset = 2 * strips * self.station + strip
        corner = (tooth * row * row + offset * row).take(i) + (offset - tooth * row * row).take(j)
        s, t = self.fraction.take(i), self.fraction.take(j)
        # Triangles split along the diagonal keep the ridge of a tooth's own deflection exact.
        low, high = np.minimum(s, t), np.maximum(s, t)
        side, far = corner + np.where(s > t, 2 * strips * row, 2 * strips), corner + 2 * strips * (row + 1)
        near_weight, side_weight = 1 - high, high - low

        def entry(shift: int) -> Array:
            part = flat[shift:]
            return np.asarray(part.take(corner) * near_weight + part.take(side) * side_weight + part.take(far) * low)

        normal, tangential = self.normal.take(j), self.tangential.take(j)
        values = self.normal.take(i) * (entry(0) * normal + entry(strips) * tangential)
        values += self.tangential.take(i) * (entry(strips * row) * normal + entry(strips * (row + 1)) * tangential)
        matrix = np.empty((*tooth.shape, tooth.shape[1]))
        matrix[:, first, second] = matrix[:, second, first] = values
        return matrix

    def table_loads(self, table: Compliance, force: Array) -> Array:
        """Forces (positions, teeth, strips) as the tables' loads (positions, teeth, loads)."""
        stations, strips = len(table.depth), force.shape[2]
        loads = np.zeros((*force.shape[:2], stations * 2 * strips))
        index = 2 * strips * self.station + np.arange(strips)
        index += np.arange(0, loads.size, loads.shape[2]).reshape(*force.shape[:2], 1)
        for step, weight in enumerate((1 - self.fraction, self.fraction)):
            for direction, share in enumerate((self.normal, self.tangential)):
                loads.ravel()[index + (2 * step + direction) * strips] = force * weight * share
        if strips == 1:
            return loads
        return (loads.reshape(-1, strips) @ table.strip_weights).reshape(*force.shape[:2], -1)
