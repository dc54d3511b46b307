"""The floor of the groove between two helices, where it passes under a tooth.

A fillet is tangent to the root circle, and no element fits that cusp. So the floor starts one vertex up each fillet.
"""

import numpy as np

from pitchline.geometry import Gear
from pitchline.geometry.common import Array, Mask
from pitchline.geometry.cutting.form import polar
from pitchline.geometry.tooth.outline import cartesian

_LEAST_STEP = 0.01
"""Modules above the root circle."""
_SHARES = np.array([0, 0.09, 0.18, 0.34, 0.5, 0.66, 0.82, 0.91, 1])
_DESCENT = np.array([1, 0.5, 0, 0, 0, 0, 0, 0, 0])


def above_floor(gear: Gear, vertices: Array) -> Mask:
    return np.asarray(gear.radius_of(vertices) > gear.root_radius + _LEAST_STEP * gear.module)


def floor_between(gear: Gear, first: Array, last: Array) -> Array:
    """Vertices and edge middles, from a vertex on one fillet of a tooth to one on the other."""
    radius, angle = polar(np.array([first[0], last[0]]), np.array([first[1], last[1]]), gear.sign)
    turn = (angle[1] - angle[0] + np.pi) % (2 * np.pi) - np.pi
    start, end = radius - gear.root_radius
    return cartesian(gear.root_radius + start * _DESCENT + end * _DESCENT[::-1], angle[0] + turn * _SHARES)
