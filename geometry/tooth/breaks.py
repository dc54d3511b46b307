"""Where a profile stops being one smooth curve, by length along it. The pressure under a contact depends on these."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pitchline.geometry.common import Array, Values
from pitchline.geometry.cutting.fillet import fillet, form
from pitchline.geometry.gear import Gear

from .profile import Profile, profile_of


def just_below(gear: Gear) -> float:
    """Times a radius. A point exactly on a break counts as under it."""
    return 1 - 1e-12 * gear.sign


class Break(NamedTuple):
    """The steps are those met on the way towards the tip."""

    radius: Values
    length: Values
    """From `length_along`."""
    turn: Values
    """The step in direction: the angle of a corner."""
    curvature_step: Values
    is_sharp_tip: bool = False


def length_along(profile: Profile, radius: Array) -> Array:
    """Along the profile, from some point under it. The involute's own length is r² / 2rb and a constant."""
    tip, twice_base = profile.tip, 2 * profile.gear.base_radius
    length = radius**2 / twice_base
    if not tip.rounding:
        return length
    turned = tip.rounding_pressure_angle(radius) - profile.angle(radius) - tip.start_lean
    return np.where(radius > tip.start, tip.start**2 / twice_base + tip.rounding * turned, length)


def breaks_of(profile: Profile) -> list[Break]:
    gear, tip = profile.gear, profile.tip
    step, breaks = 1e-7 * gear.module, []
    for radius in map(np.asarray, profile.involute.relief_breaks + ([tip.start] if tip.rounding else [])):
        (under, flatter), (over, sharper) = profile.shape(radius - step), profile.shape(radius + step)
        turn = np.where(over - under > 1e-5, over - under, 0.0)
        breaks.append(Break(radius, length_along(profile, radius), turn, sharper - flatter))
    at_tip = tip.start**2 / (2 * gear.base_radius)
    if tip.rounding:
        breaks.append(Break(tip.rounding_end, at_tip + tip.rounding * tip.turn, 0.0, -breaks[-1].curvature_step))
    else:
        breaks.append(Break(tip.start, at_tip, tip.turn, 0.0, is_sharp_tip=True))
    if form(gear).cornered:
        edge = form(gear).radius * just_below(gear) ** 2
        breaks.append(Break(edge, edge**2 / (2 * gear.base_radius), _turn_at_form(gear.unmodified), 0.0))
    return breaks


@lru_cache(maxsize=16)
def _turn_at_form(gear: Gear) -> float:
    radius, angle = fillet(gear, np.array([1 - 1e-6, 1.0]))
    of_fillet = np.arctan2(radius[1] * (angle[0] - angle[1]), radius[1] - radius[0])
    return max(float(profile_of(gear).shape(radius[1:])[0][0] - of_fillet), 0.0)
