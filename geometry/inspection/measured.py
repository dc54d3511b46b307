"""Measured deviations: two traces as a grid, their noise, and a filter for it."""

import math
from dataclasses import replace

import numpy as np

from pitchline.geometry.common import Array
from pitchline.geometry.gear import Gear
from pitchline.geometry.modifications import DeviationGrid
from pitchline.geometry.tooth.profile import involute_rolls, roll_length

_CUT_OFFS_IN_A_TRACE = 30
"""ISO 1328-1's filter."""
_FEWEST_FOR_NOISE = 12
"""Fewer points on a trace cannot tell noise from shape."""


def from_traces(profile: dict[float, float], lead: dict[float, float], profile_at: float) -> DeviationGrid:
    """From removal by diameter at the face position `profile_at`, and by face position. The profile sets the zero."""
    diameters, faces = sorted(profile), sorted({*lead, profile_at})
    across = np.interp(faces, sorted(lead), [lead[z] for z in sorted(lead)])
    removal = np.array([profile[d] for d in diameters])[:, None] + across - across[faces.index(profile_at)]
    return DeviationGrid(tuple(diameters), tuple(faces), tuple(map(tuple, removal.tolist())))


def usual_cut_offs(gear: Gear) -> tuple[float, float]:
    """The filter's wavelengths in mm: of roll length for the profile, and of face for the lead."""
    low, high = involute_rolls(gear)
    return (high - low) / _CUT_OFFS_IN_A_TRACE, gear.helix_width / _CUT_OFFS_IN_A_TRACE


def filtered(grid: DeviationGrid, gear: Gear, profile: float, lead: float) -> DeviationGrid:
    """Through a Gaussian filter that halves waves of these lengths, and takes out shorter ones."""
    rolls, faces = _axes(grid, gear)
    removal = _smoothing(rolls, profile) @ np.array(grid.removal) @ _smoothing(faces, lead).T
    return replace(grid, removal=tuple(map(tuple, removal.tolist())))


def noise(grid: DeviationGrid) -> float:
    """The standard deviation of the scatter from point to point. Slopes, crownings and a few corners count as none."""
    values, found = np.array(grid.removal), [0.0]
    for axis, count in enumerate(values.shape):
        if count >= _FEWEST_FOR_NOISE:
            # A third difference of white noise has √20 times its deviation, and its median size is 0.6745 of that.
            found.append(float(np.median(np.abs(np.diff(values, 3, axis)))) / (0.6745 * math.sqrt(20)))
    return max(found)


def without_noise(grid: DeviationGrid, gear: Gear) -> DeviationGrid:
    """Filtered hard enough to show what the noise does, even where the points are too far apart for ISO's filter."""

    def cut_off(axis: Array, usual: float) -> float:
        return max(usual, 8 * float(np.median(np.diff(axis)))) if len(axis) >= _FEWEST_FOR_NOISE else 0.0

    return filtered(grid, gear, *map(cut_off, _axes(grid, gear), usual_cut_offs(gear)))


def _axes(grid: DeviationGrid, gear: Gear) -> tuple[Array, Array]:
    return np.abs(roll_length(gear, np.array(grid.diameters) / 2)), np.array(grid.face_positions)


def _smoothing(points: Array, cut_off: float) -> Array:
    """The matrix that fits a straight line round each point. Unlike a mean, that keeps a slope at the ends."""
    if not cut_off:
        return np.eye(len(points))
    offset = (points - points[:, None]) / (math.sqrt(math.log(2) / math.pi) * cut_off)
    weights = np.exp(-np.minimum(np.pi * offset**2, 600))
    weights /= weights.sum(axis=1, keepdims=True)
    mean = (weights * offset).sum(axis=1, keepdims=True)
    spread = (weights * (offset - mean) ** 2).sum(axis=1, keepdims=True)
    return np.asarray(weights * (1 - mean * (offset - mean) / np.maximum(spread, 1e-12)))
