"""The force of a bearing on its shaft. Balls and rollers follow ISO/TS 16281, with one of them on the load's line."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pitchline.geometry import Balls, Bearing, Rollers
from pitchline.geometry.common import Array

_STEEL = 210_000 / (1 - 0.3**2)
"""MPa: the contact modulus of bearing steel."""
_GROOVES = 0.52, 0.53
"""The radii of the inner and the outer groove, in ball diameters."""
_CENTRES = sum(_GROOVES) - 1
_SLICES = 30


class Reaction(NamedTuple):
    """Of a bearing whose shaft has shifted along the axes 1, 2 and z. The first axis is that of the shifts."""

    energy: Array
    force: Array
    """(..., 3), on the bearing."""
    stiffness: Array
    """(..., 3, 3): the slope of that force."""


def is_rigid(bearing: Bearing) -> tuple[bool, bool, bool]:
    """Along the axes 1, 2 and z."""
    radially = not (bearing.stiffness or bearing.balls or bearing.rollers)
    return radially, radially, bearing.axial and not (bearing.axial_stiffness or bearing.balls)


def play(bearing: Bearing) -> float:
    """About as far as the shaft can move in a rolling bearing before it is heavily loaded. Zero for any other."""
    if balls := bearing.balls:
        return 0.01 * balls.diameter + math.sqrt(_CENTRES * balls.diameter * balls.clearance)
    return 0.002 * bearing.rollers.length + bearing.rollers.clearance if bearing.rollers else 0.0


def reaction(bearing: Bearing, shift: Array) -> Reaction:
    """`shift` is (rows, 3). A direction in which the bearing is rigid gets no force here."""
    springs = np.array([bearing.stiffness or 0.0] * 2 + [bearing.axial_stiffness or 0.0])
    energy, force = shift**2 @ springs / 2, shift * springs
    stiffness = np.tile(np.diag(springs), (len(shift), 1, 1))
    radial = np.hypot(shift[:, 0], shift[:, 1])
    if bearing.balls:
        own = _of_balls(bearing.balls, radial, shift[:, 2] if bearing.axial else None)
    elif bearing.rollers:
        own = _of_rollers(bearing.rollers, radial)
    else:
        return Reaction(energy, force, stiffness)
    # Across the radial shift the force only turns with it.
    has_moved = radial > 1e-12
    ways = np.zeros((len(shift), 2, 3))
    ways[:, 0, :2] = np.where(has_moved[:, None], shift[:, :2], [1e-12, 0]) / np.maximum(radial, 1e-12)[:, None]
    ways[:, 1, 2] = 1
    across = np.cross(ways[:, 1], ways[:, 0])
    turning = np.where(has_moved, own.force[:, 0] / np.maximum(radial, 1e-12), own.stiffness[:, 0, 0])
    stiffness += ways.swapaxes(1, 2) @ own.stiffness @ ways + np.einsum("r,ri,rj->rij", turning, across, across)
    return Reaction(energy + own.energy, force + np.einsum("ri,rij->rj", own.force, ways), stiffness)


def _cosines(count: int) -> Array:
    return np.cos(2 * np.pi * np.arange(count) / count)


def _of_balls(balls: Balls, radial: Array, axial: Array | None) -> Reaction:
    """In the radial and the axial shift. Without the second, the outer ring floats."""
    cos, apart = _cosines(balls.count), _CENTRES * balls.diameter
    # From the centre of one groove to that of the other, for each ball.
    outwards = apart - balls.clearance / 2 + radial[:, None] * cos
    sideways = np.zeros_like(outwards) + (0.0 if axial is None else axial[:, None])
    distance = np.maximum(np.hypot(np.maximum(outwards, 0), sideways), apart)
    squeeze, constant = distance - apart, ball_constant(balls)
    load = constant * squeeze**1.5
    normal = np.stack([outwards * cos, sideways], axis=1) / distance[:, None]
    tangent = np.stack([-sideways * cos, outwards * (axial is not None)], axis=1) / distance[:, None]
    stiffness = np.einsum("rb,rib,rjb->rij", 1.5 * constant * np.sqrt(squeeze), normal, normal)
    stiffness += np.einsum("rb,rib,rjb->rij", load / distance, tangent, tangent)
    return Reaction((load * squeeze).sum(axis=1) / 2.5, np.einsum("rb,rib->ri", load, normal), stiffness)


@lru_cache(maxsize=64)
def ball_constant(balls: Balls) -> float:
    """cP: a ball's load over the 1.5th power of its squeeze between both races."""
    # The midpoint rule gives both elliptic integrals to rounding, and spares the import of scipy.special.
    sin = np.sin((np.arange(200) + 0.5) * np.pi / 400)
    ratio, total = balls.diameter / balls.pitch_diameter, 0.0
    for curving, groove in zip((ratio / (1 - ratio), -ratio / (1 + ratio)), _GROOVES, strict=True):
        conformity = 1 / (2 * groove)
        difference = (curving + conformity) / (2 + curving - conformity)
        # The ratio of the contact ellipse's axes. K/E changes so slowly with it that substitution converges.
        slender = 8.0
        for _ in range(30):
            root = np.sqrt(1 - (1 - slender**-2) * sin**2)
            first, second = np.pi / 2 * (1 / root).mean(), np.pi / 2 * root.mean()
            slender = math.sqrt(1 + 2 * (first / second - 1) / (1 - difference))
        total += first * (2 * (2 + curving - conformity) / balls.diameter / (slender**2 * second)) ** (1 / 3)
    return float(1.48 * _STEEL * total**-1.5)


def _of_rollers(rollers: Rollers, radial: Array) -> Reaction:
    """Likewise, but they take no thrust."""
    from_middle = (np.arange(_SLICES) + 0.5) / _SLICES
    drop = -0.00035 * rollers.diameter * np.log(1 - from_middle**2) if rollers.diameter else np.zeros(1)
    cos, constant = _cosines(rollers.count), 35948 * rollers.length ** (8 / 9)
    squeeze = np.maximum((radial[:, None] * cos - rollers.clearance / 2)[..., None] - 2 * drop, 0)
    secant = constant * squeeze ** (1 / 9)
    force, stiffness = np.zeros((len(radial), 2)), np.zeros((len(radial), 2, 2))
    force[:, 0] = (secant * squeeze).mean(axis=2) @ cos
    stiffness[:, 0, 0] = 10 / 9 * secant.mean(axis=2) @ cos**2
    return Reaction(9 / 19 * (secant * squeeze**2).mean(axis=2).sum(axis=1), force, stiffness)
