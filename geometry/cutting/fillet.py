"""The root fillet as the rack's tip cuts it, and where it meets the involute.

In a gear's own frame the tooth stands on +y, its driving flank faces +x, and angles run clockwise from +y.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pitchline.geometry.common import Array
from pitchline.geometry.gear import Gear


def involute_angle(gear: Gear, radius: Array) -> Array:
    """Angle from the tooth's centre line to the unmodified flank."""
    roll = np.sqrt(np.maximum(radius * radius * gear.base_radius**-2 - 1, 0.0))
    return gear.base_half_angle - roll + np.arctan(roll)


def trochoid(gear: Gear, slope: Array) -> tuple[Array, Array]:
    """Radius and angle of the point cut where the cutter's normal has this slope to its pitch line.

    The slope is π/2 at the root circle and the pressure angle where the cutter's straight flank begins.
    For a helical gear the round of the normal section is an ellipse here.
    """
    m, alpha, r = gear.module, gear.pressure_angle, gear.reference_radius
    rho, hf, cos_beta = gear.cutter_radius, gear.rack.dedendum, math.cos(gear.helix_angle)
    centre = math.pi / 4 + (hf - rho) * math.tan(alpha) + rho / math.cos(alpha)
    across = m * (centre - rho * np.cos(slope)) / cos_beta
    depth = m * (hf - gear.cut_shift - rho + rho * np.sin(slope))
    to_pitch_point = depth * cos_beta / np.tan(slope)
    angle = (across + to_pitch_point) / r - np.arctan2(to_pitch_point, r - depth)
    return np.hypot(to_pitch_point, r - depth), angle


@dataclass(frozen=True)
class Form:
    """The start of the involute."""

    radius: float
    slope: float
    """The argument of `trochoid` there."""
    undercut: bool


def form(gear: Gear) -> Form:
    return _form(gear.unmodified)


@lru_cache(maxsize=256)
def _form(gear: Gear) -> Form:
    alpha = gear.pressure_angle
    depth = gear.module * (gear.rack.dedendum - gear.cut_shift - gear.cutter_radius * (1 - math.sin(alpha)))
    undercut = depth > gear.reference_radius * math.sin(gear.transverse_pressure_angle) ** 2

    def clear_of_involute(slope: Array) -> Array:
        radius, angle = trochoid(gear, slope)
        return np.asarray(np.minimum(radius - gear.base_radius, angle - involute_angle(gear, radius)))

    slope = _last_positive(clear_of_involute, alpha, math.pi / 2) if undercut else alpha
    return Form(max(float(trochoid(gear, np.array(slope))[0]), gear.base_radius), slope, undercut)


def _last_positive(function: Callable[[Array], Array], low: float, high: float) -> float:
    """Where a function stops being positive. Unlike brentq it takes a root at `low`: the undercut limit."""
    for _ in range(8):
        grid = np.linspace(low, high, 65)
        index = int(np.flatnonzero(function(grid[:-1]) > 0).max(initial=0))
        low, high = grid[index], grid[index + 1]
    return float(low)


def fillet(gear: Gear, fraction: Array) -> tuple[Array, Array]:
    """Radius and angle along the fillet, from 0 on the root circle to 1 on the form circle."""
    # Even steps in the cotangent are even steps of the cutter's roll, which keeps the points spread.
    end = 1 / math.tan(form(gear).slope)
    return trochoid(gear, np.arctan2(1.0, fraction * end))
