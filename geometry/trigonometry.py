"""Sines and cosines of the long arrays of a batch."""

import numpy as np

from .common import Array


def sin_cos(angle: Array) -> tuple[Array, Array]:
    """Both from the half angle's tangent, to 1e-15. numpy has vector code for a double's tangent, but not for these."""
    tangent = np.tan(0.5 * angle)
    scale = 2 / (1 + tangent * tangent)
    return tangent * scale, scale - 1


def sine(angle: Array) -> Array:
    return sin_cos(angle)[0]


def cosine(angle: Array) -> Array:
    return sin_cos(angle)[1]
