"""Where a profile stops being one smooth curve, by length along it. The pressure under a contact depends on these."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pitchline.geometry.common import Array
from pitchline.geometry.cutting.fillet import fillet, form
from pitchline.geometry.gear import Gear

from .flank import flank_angle, flank_shape, relief_breaks, tip_of

JUST_BELOW = 1 - 1e-12
"""Times a radius. A point exactly on a break counts as under it."""


@dataclass(frozen=True)
class Breaks:
    """Each array has a value for each break. The steps are those met on the way towards the tip."""

    length: Array
    """From `length_along`."""
    turn: Array
    """The step in direction: the angle of a corner."""
    curvature_step: Array
    is_sharp_tip: Array


def length_along(gear: Gear, radius: Array) -> Array:
    """Along the profile, from some point under it. The involute's own length is r² / 2rb and a constant."""
    length = radius**2 / (2 * gear.base_radius)
    if not gear.tip_rounding:
        return length
    tip = tip_of(gear)
    turned = tip.rounding_pressure_angle(radius) - flank_angle(gear, radius) - tip.start_lean
    return np.where(radius > tip.start, tip.start**2 / (2 * gear.base_radius) + tip.rounding * turned, length)


@lru_cache(maxsize=16)
def breaks_of(gear: Gear) -> Breaks:
    tip = tip_of(gear)
    radii = np.array(relief_breaks(gear) + ([tip.start] if tip.rounding else []))
    step = 1e-7 * gear.module
    (under, flatter), (over, sharper) = flank_shape(gear, radii - step), flank_shape(gear, radii + step)
    turns = np.where(over - under > 1e-5, over - under, 0.0)
    rows = [[*row, False] for row in zip(length_along(gear, radii), turns, sharper - flatter, strict=True)]
    at_tip = tip.start**2 / (2 * gear.base_radius)
    if tip.rounding:
        rows.append([at_tip + tip.rounding * tip.turn, 0.0, -rows[-1][2], False])
    else:
        rows.append([at_tip, tip.turn, 0.0, True])
    if form(gear).cornered:
        rows.append(
            [(form(gear).radius * JUST_BELOW**2) ** 2 / (2 * gear.base_radius), _turn_at_form(gear), 0.0, False]
        )
    length, turn, curvature_step, is_sharp_tip = np.array(rows, dtype=float).T
    return Breaks(length, turn, curvature_step, is_sharp_tip > 0)


def _turn_at_form(gear: Gear) -> float:
    radius, angle = fillet(gear, np.array([1 - 1e-6, 1.0]))
    of_fillet = np.arctan2(radius[1] * (angle[0] - angle[1]), radius[1] - radius[0])
    return max(float(flank_shape(gear.unmodified, radius[1:])[0][0] - of_fillet), 0.0)
