"""Reads a gear's tables between its stations.

A contact force is split between the two stations round it, and between the directions normal to the involute and
along it. docs/method.md gives the idea.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pitchline.geometry import Gear
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.tooth.flank import roll_length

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
        place = (radius - low) * ((stations - 1) / (gear.edge_radius - low))
        station = np.minimum(np.maximum(place.astype(np.intp), 0), stations - 2)
        tilt = pressure_angle - np.arctan2(roll_length(gear, radius), gear.base_radius)
        return cls(station, place - station, np.cos(tilt), np.sin(tilt))

    def interpolate(self, values: Array) -> Array:
        return np.asarray(values[self.station] * (1 - self.fraction) + values[self.station + 1] * self.fraction)

    def deflection(self, table: Compliance, tooth: Indices, strip: Indices) -> Array:
        """The symmetric compliance (positions, points, points) between points on these teeth and strips."""
        first, second = _upper_triangle(self.station.shape[1])
        # The table holds only the teeth clockwise of the load. By reciprocity, of each two points the one further
        # clockwise is read and the other loaded. Both are indices into the flattened arrays of points.
        ahead = tooth[:, first] >= tooth[:, second]
        start = np.arange(len(tooth))[:, None] * tooth.shape[1]
        read, loaded = start + np.where(ahead, first, second), start + np.where(ahead, second, first)

        # One flat index is several times faster than seven indices. These are the steps along the table's axes.
        _, stations, _, strips, *_ = table.deflection.shape
        loaded_direction = strips
        loaded_station = 2 * strips
        read_strip = stations * loaded_station
        read_direction = read_strip * loaded_direction
        read_station = read_strip * loaded_station
        next_tooth = read_strip * read_strip
        as_read = tooth * next_tooth + self.station * read_station + strip * read_strip
        as_loaded = -tooth * next_tooth + self.station * loaded_station + strip
        lower = as_read.take(read) + as_loaded.take(loaded)

        # Two stations for each point make a square of entries. A tooth's own deflection has a ridge where the points
        # coincide, so the square is split into triangles along that diagonal, which keeps the ridge exact.
        up_read, up_loaded = self.fraction.take(read), self.fraction.take(loaded)
        least, most = np.minimum(up_read, up_loaded), np.maximum(up_read, up_loaded)
        beside = lower + np.where(up_read > up_loaded, read_station, loaded_station)
        upper = lower + (read_station + loaded_station)
        lower_weight, beside_weight = 1 - most, most - least
        flat = table.deflection.ravel()

        def entry(directions: int) -> Array:
            part = flat[directions:]
            return np.asarray(
                part.take(lower) * lower_weight + part.take(beside) * beside_weight + part.take(upper) * least
            )

        normal, tangential = self.normal.take(loaded), self.tangential.take(loaded)
        along_normal = entry(0) * normal + entry(loaded_direction) * tangential
        along_flank = entry(read_direction) * normal + entry(read_direction + loaded_direction) * tangential
        values = self.normal.take(read) * along_normal + self.tangential.take(read) * along_flank
        matrix = np.empty((*tooth.shape, tooth.shape[1]))
        matrix[:, first, second] = matrix[:, second, first] = values
        return matrix

    def table_loads(self, table: Compliance, force: Array) -> Array:
        """Forces (positions, teeth, strips) as the tables' loads (positions, teeth, loads)."""
        stations, strips = len(table.depth), force.shape[2]
        loads = np.zeros((*force.shape[:2], stations * 2 * strips))
        # The flat index of (position, tooth, station below, normal direction, strip).
        index = 2 * strips * self.station + np.arange(strips)
        index += np.arange(0, loads.size, loads.shape[2]).reshape(*force.shape[:2], 1)
        for step, weight in enumerate((1 - self.fraction, self.fraction)):
            for direction, share in enumerate((self.normal, self.tangential)):
                loads.ravel()[index + (2 * step + direction) * strips] = force * weight * share
        if strips == 1:
            return loads
        return (loads.reshape(-1, strips) @ table.strip_weights).reshape(*force.shape[:2], -1)
