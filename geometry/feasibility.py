"""Refuses a pair that cannot work, with the cause and a remedy, and warns of a marginal one."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from .common import GEAR_NAMES
from .cutting.fillet import fillet, form, involute_angle
from .diagnostics import DesignError, Notice, collect_notices, warn
from .gear import Gear
from .modifications import DeviationGrid
from .outline import tip_thickness
from .pair import GearPair

# In modules. Shifts and centre distances on a drawing are rounded, which can look like a slight jam.
_ROUNDING = 1e-3
_TOUCH = 1e-4
_THIN_TIP = 0.25
_SMALL_CLEARANCE = 0.1
_LOW_CONTACT_RATIO = 1.1


def check_pair(pair: GearPair) -> None:
    """Refuse a pair that cannot be cut or cannot run, and warn of one that barely can.

    Call it before solving a pair that you built: the solvers take it that the teeth mesh.

    Args:
        pair: The gears, with their modifications.

    Raises:
        DesignError: For pointed teeth, interference, a jam, a contact ratio under 1, or a modification off the flank.
    """
    for notice in _check_unmodified(pair.unmodified):
        warn(notice.code, notice.message)
    for name, gear in zip(GEAR_NAMES, pair.gears, strict=True):
        _check_modifications(name, gear)


@lru_cache(maxsize=64)
def _check_unmodified(pair: GearPair) -> tuple[Notice, ...]:
    with collect_notices() as notices:
        for name, gear in zip(GEAR_NAMES, pair.gears, strict=True):
            _check_cutter(gear)
            _check_tooth(name, gear)
            _check_body(name, gear)
        _check_backlash(pair)
        _check_tip_against_root(pair, "pinion", "wheel")
        _check_tip_against_root(GearPair(pair.wheel, pair.pinion, pair.centre_distance), "wheel", "pinion")
        _check_contact_ratio(pair)
    return tuple(notices)


def _check_cutter(gear: Gear) -> None:
    angle = math.degrees(gear.pressure_angle)
    if gear.cutter_radius < 0:
        deepest = math.pi / 4 / math.tan(gear.pressure_angle)
        raise DesignError(
            f"At {angle:g}° the cutter comes to a point before it reaches a dedendum of {gear.rack.dedendum:g}.",
            f"Reduce the rack's dedendum below {deepest:.3f}, or reduce the pressure angle.",
            "rack.dedendum",
        )
    if gear.cutter_radius < gear.rack.tip_radius - _ROUNDING:
        warn(
            "rack_tip_radius",
            f"A rack tip radius of {gear.rack.tip_radius:g} does not fit at {angle:g}°. "
            f"The full round, {gear.cutter_radius:.3f} modules, is used.",
        )


def _check_tooth(name: str, gear: Gear) -> None:
    shift = f"{name}.profile_shift"
    tip_key = shift if gear.tip_diameter is None else f"{name}.tip_diameter"
    if gear.root_radius <= 0 or fillet(gear, np.linspace(0, 1, 100))[1].min() <= 0:
        raise DesignError(
            f"Undercut cuts right through the {name}'s teeth.",
            "Increase its profile shift, its number of teeth or the pressure angle.",
            shift,
        )
    start = form(gear)
    if gear.tip_radius <= start.radius:
        raise DesignError(
            f"The {name} has no involute: its tip diameter, {2 * gear.tip_radius:.3f} mm, is inside its form "
            f"diameter, {2 * start.radius:.3f} mm.",
            "Increase its tip diameter or its profile shift.",
            tip_key,
        )
    if tip_thickness(gear) <= 0:
        radii = np.linspace(start.radius, gear.tip_radius, 2000)
        point = np.interp(0, -involute_angle(gear, radii), radii)
        raise DesignError(
            f"The {name}'s teeth are pointed: the flanks meet at a diameter of {2 * point:.3f} mm, "
            f"inside the tip diameter of {2 * gear.tip_radius:.3f} mm.",
            "Reduce its profile shift or give it a smaller tip_diameter.",
            tip_key,
        )
    if start.undercut:
        warn(
            "undercut",
            f"The {name} is undercut: its involute starts at a diameter of {2 * start.radius:.3f} mm. "
            "A larger profile shift avoids it.",
        )


def _check_body(name: str, gear: Gear) -> None:
    rim, depth = gear.root_radius - gear.bore_radius, gear.tip_radius - gear.root_radius
    if rim < 0.05 * gear.module:
        raise DesignError(
            f"The {name}'s bore, {2 * gear.bore_radius:g} mm, "
            f"{'cuts through' if rim <= 0 else 'leaves no rim under'} its root circle of "
            f"{2 * gear.root_radius:.3f} mm.",
            "Reduce the bore.",
            f"{name}.bore",
        )
    if rim < 1.2 * depth and gear.bore is not None:
        warn(
            "thin_rim",
            f"The {name}'s rim is only {rim / depth:.2f} tooth depths thick. The bore is held rigid, so the "
            "bending of a thin rim that is not backed by a shaft is missing from the results.",
        )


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
        depth = _tip_penetration(pair)
        if depth > _TOUCH * gear.module:
            raise DesignError(
                f"Interference: the {mate}'s tips dig {depth * 1000:.3g} µm into the {name}'s root fillet.",
                f"Give the {mate} a tip_diameter below {2 * math.hypot(other.base_radius, usable):.3f} mm, "
                f"increase the {name}'s profile shift, or reduce the rack's tip radius.",
                f"{mate}.tip_diameter",
            )
        warn(
            "shortened_path",
            f"The {mate}'s tips reach below the {name}'s involute, which shortens the path of contact.",
        )
    if clearance < _SMALL_CLEARANCE * gear.module:
        warn("small_clearance", f"The {mate}'s tips clear the {name}'s root by only {clearance:.3g} mm.")


def _tip_penetration(pair: GearPair) -> float:
    """How deep the wheel's tip corner runs into the pinion's fillet on its way through the mesh."""
    pinion, wheel = pair.gears
    a, tip = pair.working_centre_distance, wheel.tip_radius
    radius, angle = fillet(pinion, np.linspace(0, 1, 400))
    normal_share = np.abs(np.gradient(radius)) / np.hypot(np.gradient(radius), radius * np.gradient(angle))
    reached = radius > a - tip
    # The corner crosses each circle twice, on the way in and, mirrored, on the way out.
    corner = np.arccos(np.clip((a**2 + tip**2 - radius**2) / (2 * a * tip), -1, 1))
    seen_from_pinion = np.arctan2(-tip * np.sin(corner), a - tip * np.cos(corner))
    pinion_tooth, wheel_tooth = pair.tooth_angles(0.0)
    wheel_turn = corner - involute_angle(wheel, np.array(tip)) - wheel_tooth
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


def _check_modifications(name: str, gear: Gear) -> None:
    low, high = 2 * form(gear).radius, 2 * gear.tip_radius
    for key, relief in (("tip_relief", gear.tip_relief), ("root_relief", gear.root_relief)):
        if relief and not low < relief.start_diameter < high:
            raise DesignError(
                f"The {name}'s {key.replace('_', ' ')} starts at a diameter of {relief.start_diameter:g} mm, "
                "which is not on its flank.",
                f"Give a diameter between {low:.3f} and {high:.3f} mm.",
                f"{name}.{key}.start_diameter",
            )
    if gear.end_relief and gear.end_relief.length > gear.face_width / 2:
        raise DesignError(
            f"The {name}'s end relief is longer than half its face.",
            f"Give a length up to {gear.face_width / 2:g} mm.",
            f"{name}.end_relief.length",
        )
    if gear.deviations:
        _check_deviations(name, gear, gear.deviations)
    thickness = tip_thickness(gear)
    if thickness <= 0:
        raise DesignError(
            f"The relief leaves the {name}'s teeth pointed: it takes more than the "
            f"{tip_thickness(gear.unmodified):.3g} mm that the tip is thick.",
            "Reduce the relief. A bare amount is in µm.",
            f"{name}.tip_relief.amount",
        )
    if thickness < _THIN_TIP * gear.module:
        warn("thin_tip", f"The {name}'s tips are only {thickness:.3g} mm thick, {thickness / gear.module:.2f} modules.")


def _check_deviations(name: str, gear: Gear, grid: DeviationGrid) -> None:
    """A grid in other units or from another origin would be read without complaint, and wrongly."""
    low, high, key = 2 * form(gear).radius, 2 * gear.tip_radius, f"{name}.deviations"
    if grid.diameters[-1] < low or grid.diameters[0] > high:
        raise DesignError(
            f"The {name}'s deviations are at diameters from {grid.diameters[0]:g} to {grid.diameters[-1]:g}, "
            "which miss its flank.",
            f"Give diameters in mm, between {low:.3f} and {high:.3f}.",
            key,
        )
    if max(map(abs, grid.face_positions)) > 0.55 * gear.face_width:
        raise DesignError(
            f"The {name}'s deviations are at face positions from {grid.face_positions[0]:g} to "
            f"{grid.face_positions[-1]:g}, beyond its face.",
            f"Measure them in mm from mid-face, within ±{gear.face_width / 2:g}.",
            key,
        )
    if 0 < (largest := float(np.abs(grid.removal).max())) < 1e-4:
        warn("unit_slip", f"The {name}'s largest deviation is {1000 * largest:g} µm. Are the values in mm, not µm?")
