"""How much softer than a half-plane a tooth is near its tip corner: the elastic wedge, by Mellin transform."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pitchline.geometry.common import Array

LOG_DEPTHS = np.linspace(-5.0, 12.0, 86)
"""Logarithms of depth over the load's distance from the corner."""

_STEP = 0.1
# The Airy function is a sum of r^(λ+1) F(θ) along this line, between the corner's poles and Flamant's.
_EXPONENTS = 0.5 + 1j * _STEP * (np.arange(100) + 0.5)


def _stress_modes(angle: float, theta: Array) -> NDArray[Any]:
    """σrr, σθθ and σrθ (3, points, exponents) of a wedge with unit pressure on θ = 0 and a free other face."""
    lam = _EXPONENTS[:, None]
    # Each term decays away from one face, which keeps the system well scaled.
    rates = 1j * np.hstack([lam + 1, lam - 1, -lam - 1, 1 - lam])
    origins = np.array([0, 0, angle, angle])
    first, second = np.exp(-rates * origins), np.exp(rates * (angle - origins))
    conditions = np.stack([first, rates * first, second, rates * second], axis=1)
    loads = np.zeros((len(lam), 4, 1), dtype=complex)
    loads[:, 0] = -1 / (lam * (lam + 1))
    terms = np.linalg.solve(conditions, loads)[..., 0] * np.exp(rates * (theta[:, None, None] - origins))
    factors = (rates**2 + lam + 1, lam * (lam + 1), -lam * rates)
    return np.array([(terms * factor).sum(axis=2) for factor in factors])


@lru_cache(maxsize=32)
def wedge_excess(angle: float, lateral: float) -> Array:
    """Extra shortening of the load line from the surface to each of `LOG_DEPTHS`, times modulus over line load.

    `lateral` is ν/(1 − ν) in plane strain and ν in plane stress.
    """
    depth = np.exp(LOG_DEPTHS)
    radius, theta = np.hypot(1, depth), np.arctan(depth)
    modes = (_stress_modes(angle, theta) - _stress_modes(np.pi, theta)) * radius[:, None] ** (_EXPONENTS - 1)
    radial, hoop, shear = modes.sum(axis=2).real * _STEP / np.pi
    cos, sin = np.cos(theta), np.sin(theta)
    normal = radial * sin**2 + hoop * cos**2 + 2 * shear * sin * cos
    strain = normal - lateral * (radial + hoop - normal)
    rate = -strain * depth
    return np.asarray((np.cumsum(rate) - rate / 2) * (LOG_DEPTHS[1] - LOG_DEPTHS[0]))


def excess_at(angle: float, lateral: float, log_depth: Array) -> Array:
    """`wedge_excess` between its depths. They are evenly spaced, which makes this far quicker than `np.interp`."""
    table = wedge_excess(angle, lateral)
    place = (log_depth - LOG_DEPTHS[0]) * (1 / (LOG_DEPTHS[1] - LOG_DEPTHS[0]))
    place = place.clip(0.0, len(table) - 1 - 1e-9)
    below = place.astype(np.intp)
    return np.asarray(table.take(below) + (table[1:] - table[:-1]).take(below) * (place - below))
