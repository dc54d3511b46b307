"""Refuses a pair that cannot work, with the cause and a remedy, and warns of a marginal one."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.cutting.fillet import fillet, form
from pitchline.geometry.cutting.form import polar
from pitchline.geometry.cutting.interference import Corner
from pitchline.geometry.cutting.tip import tip_form_radius
from pitchline.geometry.diagnostics import DesignError, Notice, collect_notices, warn
from pitchline.geometry.pair import GearPair

from .of_gear import check_flanks, check_unmodified_gear
from .of_ring import check_tips_pass, tip_corners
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
        if pair.is_internal:
            check_tips_pass(pair)
        _check_tip_against_root(pair, 0)
        _check_tip_against_root(pair, 1)
        _check_contact_ratio(pair)
    return tuple(notices)


def _check_backlash(pair: GearPair) -> None:
    module = pair.pinion.module
    if pair.backlash < -_ROUNDING * module:
        tight = replace(pair, centre_distance=None).working_centre_distance
        raise DesignError(
            f"The teeth jam: at a centre distance of {pair.working_centre_distance:g} mm they are "
            f"{-pair.backlash:.4g} mm too thick.",
            f"{'Reduce' if pair.is_internal else 'Increase'} the centre distance to {tight:.4f} mm, reduce the profile "
            "shifts, or give a backlash.",
            "centre_distance",
        )
    if pair.backlash < -_TOUCH * module:
        warn(
            "tight_mesh",
            f"The backlash is {pair.backlash:.2g} mm. That is taken as rounding in the shifts or the centre "
            "distance, and the back flanks are not loaded.",
        )


def _check_tip_against_root(pair: GearPair, side: int) -> None:
    """The mate's tip against the root and fillet of the gear on this `side`."""
    gear, other, name, mate = pair.gears[side], pair.gears[1 - side], GEAR_NAMES[side], GEAR_NAMES[1 - side]
    shorter = "above" if other.is_ring else "below"
    clearance = pair.signed_centre_distance - other.tip_radius - gear.root_radius
    if clearance < 0:
        raise DesignError(
            f"The teeth jam: the {mate}'s tips run {-clearance:.3g} mm into the {name}'s root circle.",
            f"Give the {mate} a tip_diameter {shorter} {other.diameter_at(other.tip_radius + clearance):.3f} mm, "
            "or deepen the rack's dedendum.",
            f"{mate}.tip_diameter",
        )
    if depth := digging(pair, side):
        round_key = "its root_fillet_radius" if gear.root_fillet_radius else "the rack's tip radius"
        change = f"reduce the {mate}'s" if gear.is_ring else f"increase the {name}'s"
        clear = other.diameter_at(other.radius_at(_usable(pair, side)))
        raise DesignError(
            f"{'Involute interference' if other.is_ring else 'Interference'}: the {mate}'s tips dig "
            f"{depth * 1000:.3g} µm into the {name}'s root fillet.",
            f"Give the {mate} a tip_diameter {shorter} {clear:.3f} mm, {change} profile shift, or reduce {round_key}.",
            f"{mate}.tip_diameter",
        )
    if other.roll_length(tip_form_radius(other)) > _usable(pair, side):
        warn(
            "shortened_path",
            f"The {mate}'s tips reach below the {name}'s involute, which shortens the path of contact.",
        )
    if clearance < _SMALL_CLEARANCE * gear.module:
        warn("small_clearance", f"The {mate}'s tips clear the {name}'s root by only {clearance:.3g} mm.")


def _usable(pair: GearPair, side: int) -> float:
    """The roll length on the mate that meets the form circle of the gear on this `side`."""
    gear = pair.gears[side]
    return pair.signed_centre_distance * math.sin(pair.working_pressure_angle) - gear.roll_length(form(gear).radius)


def digging(pair: GearPair, side: int) -> float:
    """How deep the mate's tips run into the fillet of the gear on this `side`, or zero."""
    other = pair.gears[1 - side]
    if other.roll_length(other.tip_radius) <= _usable(pair, side):
        return 0.0
    depth = max(_penetration(pair, side, corner) for corner in tip_corners(other))
    return depth if depth > _TOUCH * other.module else 0.0


def _penetration(pair: GearPair, side: int, point: Corner) -> float:
    """How deep a point of the mate's outline runs into that fillet."""
    gear, other, a, tip = pair.gears[side], pair.gears[1 - side], pair.signed_centre_distance, point.radius
    radius, angle = fillet(gear, np.linspace(0, 1, 400))
    normal_share = np.abs(np.gradient(radius)) / np.hypot(np.gradient(radius), radius * np.gradient(angle))
    reached = radius > a - tip
    corner = np.arccos(np.clip((a**2 + tip**2 - radius**2) / (2 * a * tip), -1, 1))
    teeth, depth = pair.tooth_angles(0.0), 0.0
    # The corner crosses each circle twice, on the way in and, mirrored, on the way out.
    for crossing in (corner, -corner):
        seen_from_gear = polar(-tip * np.sin(crossing), a - tip * np.cos(crossing), gear.sign)[1]
        mate_turn = crossing - point.angle - teeth[1 - side]
        overlap = angle + teeth[side] - mate_turn * other.teeth / gear.teeth - seen_from_gear
        depth = max(depth, float((overlap * radius * normal_share)[reached].max(initial=0.0)))
    return depth


def clear_ring_tip(pair: GearPair) -> float | None:
    """The ring's tip diameter at the pinion's form circle, if its own would foul the pinion or have no involute."""
    pair, ring = pair.unmodified, pair.wheel
    has_involute = ring.tip_radius < ring.base_radius
    if (has_involute and not digging(pair, 0)) or _usable(pair, 0) >= 0:
        return None
    step = 10.0 ** math.floor(math.log10(ring.module / 100))
    diameter = math.ceil(ring.diameter_at(ring.radius_at(_usable(pair, 0))) / step) * step
    return float(round(diameter, 9))


def _check_contact_ratio(pair: GearPair) -> None:
    transverse, total = pair.contact_ratio, pair.contact_ratio + pair.overlap_ratio
    if transverse <= 0 or total < 1:
        undercut = [name for name, g in zip(GEAR_NAMES, pair.gears, strict=True) if form(g).undercut]
        if pair.centre_distance is not None and pair.backlash > 0.2 * pair.pinion.module:
            key, remedy = "centre_distance", f"{'Increase' if pair.is_internal else 'Reduce'} the centre distance."
        elif undercut:
            key = f"{undercut[0]}.profile_shift"
            remedy = f"Undercut has shortened the path: increase the {undercut[0]}'s profile shift or teeth."
        elif pair.is_internal:
            key, remedy = "", "Increase the pinion's tip diameter, or reduce the ring's or the pressure angle."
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
