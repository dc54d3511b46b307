"""Points along a curve, close enough that the chords between them keep to a tolerance."""

import math

import numpy as np

from pitchline.geometry.common import Array
from pitchline.geometry.tooth.outline import Curve


def cross(a: Array, b: Array) -> Array:
    """Of plane vectors (..., 2)."""
    return np.asarray(a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0])


def sagittas(curve: Curve, t: Array) -> Array:
    """How far the curve's middle lies to the left of each chord."""
    ends = curve(t)
    chords = np.diff(ends, axis=0)
    return np.asarray(cross(chords, curve((t[1:] + t[:-1]) / 2) - ends[:-1]) / np.linalg.norm(chords, axis=1))


def chord_parameters(curve: Curve, tolerance: float) -> Array:
    """From 0 to 1, spaced so that all chords stray about equally."""
    fine = np.linspace(0, 1, 129)
    # A chord strays by the square of its length.
    chords = np.concatenate([[0], np.cumsum(np.sqrt(np.abs(sagittas(curve, fine)) / tolerance) + 1e-9)])
    count = math.ceil(chords[-1])
    while True:
        t = np.interp(np.linspace(0, chords[-1], count + 1), chords, fine)
        if np.abs(sagittas(curve, t)).max() <= tolerance:
            return t
        count = math.ceil(1.1 * count)
