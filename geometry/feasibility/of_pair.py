"""Refuses a pair that cannot work, with the cause and a remedy, and warns of a marginal one."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.cutting.fillet import fillet, form
from pitchline.geometry.cutting.tip import tip_form_radius
from pitchline.geometry.diagnostics import DesignError, Notice, collect_notices, warn
from pitchline.geometry.gear import Gear
from pitchline.geometry.pair import GearPair
from pitchline.geometry.tooth.flank import flank_angle

from .of_gear import check_flanks, check_unmodified_gear
from .of_shafts import check_shafts

# In modules. Shifts and centre distances on a drawing are rounded, which can look like a slight jam.
_ROUNDING = 1e-3
_TOUCH = 1e-4
_SMALL_CLEARANCE = 0.1
_LOW_CONTACT_RATIO = 1.1


def check_pair(pair: GearPair) -> None:
    """Refuse a pair that cannot be cut or cannot run, and warn of one that barely can.

    Call it before solving a pair that you built: the solvers take it that the teeth mesh.

    Args:
        pair: The gears, with their modifications.

    Raises:
        DesignError: For pointed teeth, interference, a jam, a contact ratio under 1, a modification off the flank,
            or a shaft or a body that does not fit.
    """
    for notice in _check_gears(pair.unmodified):
        warn(notice.code, notice.message)
    for name, gear in zip(GEAR_NAMES, pair.gears, strict=True):
        check_flanks(name, gear)
    for notice in _check_mesh(pair.rounded_only):
        warn(notice.code, notice.message)


@lru_cache(maxsize=64)
def _check_gears(pair: GearPair) -> tuple[Notice, ...]:
    with collect_notices() as notices:
        if pair.has_shafts:
            check_shafts(pair)
        for name, gear in zip(GEAR_NAMES, pair.gears, strict=True):
            check_unmodified_gear(name, gear)
    return tuple(notices)


@lru_cache(maxsize=64)
def _check_mesh(pair: GearPair) -> tuple[Notice, ...]:
    with collect_notices() as notices:
        _check_backlash(pair)
        _check_tip_against_root(pair, "pinion", "wheel")
        _check_tip_against_root(GearPair(pair.wheel, pair.pinion, pair.centre_distance), "wheel", "pinion")
        _check_contact_ratio(pair)
    return tuple(notices)


def _check_backlash(pair: GearPair) -> None:
    module = pair.pinion.module
    if pair.backlash < -_ROUNDING * module:
        tight = replace(pair, centre_distance=None).working_centre_distance
        raise DesignError(
            f"The teeth jam: at a centre distance of {pair.working_centre_distance:g} mm they are "
            f"{-pair.backlash:.4g} mm too thick.",
            f"Increase the centre distance to {tight:.4f} mm, reduce the profile shifts, or give a backlash.",
            "centre_distance",
        )
    if pair.backlash < -_TOUCH * module:
        warn(
            "tight_mesh",
            f"The backlash is {pair.backlash:.2g} mm. That is taken as rounding in the shifts or the centre "
            "distance, and the back flanks are not loaded.",
        )


def _check_tip_against_root(pair: GearPair, name: str, mate: str) -> None:
    """The tip of `pair.wheel`, called `mate`, against the root and fillet of `pair.pinion`."""
    gear, other = pair.gears
    clearance = pair.working_centre_distance - other.tip_radius - gear.root_radius
    if clearance < 0:
        raise DesignError(
            f"The teeth jam: the {mate}'s tips run {-clearance:.3g} mm into the {name}'s root circle.",
            f"Give the {mate} a tip_diameter below {2 * (other.tip_radius + clearance):.3f} mm, "
            "or deepen the rack's dedendum.",
            f"{mate}.tip_diameter",
        )
    usable = pair.path.line_length - gear.roll_length(form(gear).radius)
    if other.roll_length(other.tip_radius) > usable:
        depth = max(_penetration(pair, point) for point in _tip_points(other))
        if depth > _TOUCH * gear.module:
            round_key = "its root_fillet_radius" if gear.root_fillet_radius else "the rack's tip radius"
            raise DesignError(
                f"Interference: the {mate}'s tips dig {depth * 1000:.3g} µm into the {name}'s root fillet.",
                f"Give the {mate} a tip_diameter below {2 * math.hypot(other.base_radius, usable):.3f} mm, "
                f"increase the {name}'s profile shift, or reduce {round_key}.",
                f"{mate}.tip_diameter",
            )
    if other.roll_length(tip_form_radius(other)) > usable:
        warn(
            "shortened_path",
            f"The {mate}'s tips reach below the {name}'s involute, which shortens the path of contact.",
        )
    if clearance < _SMALL_CLEARANCE * gear.module:
        warn("small_clearance", f"The {mate}'s tips clear the {name}'s root by only {clearance:.3g} mm.")


def _tip_points(gear: Gear) -> list[float]:
    """The radii of a sharp tip corner, or of points over a rounding and a chamfer."""
    return sorted(set(np.linspace(tip_form_radius(gear), gear.tip_radius, 9).tolist()))


def _penetration(pair: GearPair, tip: float) -> float:
    """How deep the point of the wheel's outline at the radius `tip` runs into the pinion's fillet."""
    pinion, wheel = pair.gears
    a = pair.working_centre_distance
    radius, angle = fillet(pinion, np.linspace(0, 1, 400))
    normal_share = np.abs(np.gradient(radius)) / np.hypot(np.gradient(radius), radius * np.gradient(angle))
    reached = radius > a - tip
    # The corner crosses each circle twice, on the way in and, mirrored, on the way out.
    corner = np.arccos(np.clip((a**2 + tip**2 - radius**2) / (2 * a * tip), -1, 1))
    seen_from_pinion = np.arctan2(-tip * np.sin(corner), a - tip * np.cos(corner))
    pinion_tooth, wheel_tooth = pair.tooth_angles(0.0)
    wheel_turn = corner - flank_angle(wheel, np.array(tip)) - wheel_tooth
    overlap = angle + pinion_tooth - wheel_turn * pair.ratio - seen_from_pinion
    mirrored = overlap + 2 * (corner * pair.ratio + seen_from_pinion)
    return float((np.maximum(overlap, mirrored) * radius * normal_share)[reached].max(initial=0.0))


def _check_contact_ratio(pair: GearPair) -> None:
    transverse, total = pair.contact_ratio, pair.contact_ratio + pair.overlap_ratio
    if transverse <= 0 or total < 1:
        undercut = [name for name, g in zip(GEAR_NAMES, pair.gears, strict=True) if form(g).undercut]
        if pair.centre_distance is not None and pair.backlash > 0.2 * pair.pinion.module:
            key, remedy = "centre_distance", "Reduce the centre distance."
        elif undercut:
            key = f"{undercut[0]}.profile_shift"
            remedy = f"Undercut has shortened the path: increase the {undercut[0]}'s profile shift or teeth."
        else:
            key, remedy = ("", "Increase the tip diameters, or reduce the pressure angle or the profile shifts.")
        raise DesignError(
            f"The contact ratio is {max(transverse, 0):.3f}, under 1: each pair of teeth lets go before "
            "the next one takes over.",
            remedy,
            key,
        )
    if transverse < _LOW_CONTACT_RATIO:
        warn("low_contact_ratio", f"The transverse contact ratio is only {transverse:.3f}.")
