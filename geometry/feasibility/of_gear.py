"""Refuses a gear that cannot be made, whatever its mate, and warns of a marginal one."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from pitchline.geometry.cutting.fillet import fillet, form
from pitchline.geometry.cutting.form import involute_angle, last_positive
from pitchline.geometry.cutting.tip import tip_form_radius
from pitchline.geometry.diagnostics import DesignError, warn
from pitchline.geometry.gear import Gear
from pitchline.geometry.hub import FLUSH, web_of
from pitchline.geometry.modifications import DeviationGrid
from pitchline.geometry.mounting.body import Body
from pitchline.geometry.tooth.flank import largest_profile_removal, tip_of
from pitchline.geometry.tooth.outline import land_angle, tip_thickness

from .of_ring import check_ring_blank, check_ring_tooth, check_shaper

# In modules.
_ROUNDING = 1e-3
_THIN_TIP = 0.25
_LEAST_LAND = 0.005
_THINNEST_RIM, _THINNEST_WEB = 0.25, 0.1
_SAFE = 5
"""Both flanks are relieved, and the tip is measured at up to 60° to their normals."""


def check_gear(name: str, gear: Gear) -> None:
    check_unmodified_gear(name, gear.unmodified)
    check_flanks(name, gear)


def check_unmodified_gear(name: str, gear: Gear) -> None:
    if gear.is_ring:
        check_ring_blank(name, gear)
    if gear.root_fillet_radius:
        _check_circular_fillet(name, gear, gear.root_fillet_radius)
    elif gear.is_ring:
        check_shaper(name, gear)
    else:
        _check_cutter(gear)
    if gear.is_ring:
        check_ring_tooth(name, gear)
    else:
        _check_tooth(name, gear)
        _check_bore(name, gear)
    if gear.body:
        _check_rim_and_hub(name, gear, gear.body)
        _check_web(name, gear, gear.body)


def check_flanks(name: str, gear: Gear) -> None:
    """The modifications of both flanks, and the tip that they leave."""
    low, high, to_spare = _room_for_modifications(name, gear.unmodified, gear.tip_rounding)
    sides = {name: gear, f"{name}.coast": gear.mirrored} if gear.coast else {name: gear}
    for key, side in sides.items():
        _check_modifications(name, key, side, low, high)
        to_spare -= _SAFE * _most_off_the_tip(side, low, high)
    # Fitting a rounding takes longer than solving a design in a batch, and few tips are in any doubt.
    if to_spare <= 0:
        _check_tip_thickness(name, gear)
        for side in sides.values():
            _check_tip_land(name, side)


def _most_off_the_tip(side: Gear, low: float, high: float) -> float:
    """No less than the modifications take off on the tip circle, if they run on under a chamfer or a rounding."""
    start = max((low + high) / 2, side.sign * side.tip_relief.start_diameter if side.tip_relief else low)
    return (
        largest_profile_removal(side) * ((2 * side.unmodified.tip_radius - start) / (high - start)) ** 2
        if start < high
        else math.inf
    )


@lru_cache(maxsize=64)
def _room_for_modifications(name: str, plain: Gear, rounding: float) -> tuple[float, float, float]:
    """The signed diameters at the ends of the involute, and by how many mm the tip passes its narrowest check."""
    gear = replace(plain, tip_rounding=rounding)
    _check_tip_height(name, gear)
    margins = [tip_thickness(gear) - _THIN_TIP * gear.module]
    if gear.tip_chamfer or rounding:
        margins.append(land_angle(gear) * gear.tip_radius - _LEAST_LAND * gear.module)
    if gear.tip_chamfer:
        margins.append(gear.tip_radius - _LEAST_LAND * gear.module - tip_of(gear).rounding_end)
    return 2 * form(gear).radius, 2 * tip_form_radius(gear), float(min(margins))


def _check_circular_fillet(name: str, gear: Gear, radius: float) -> None:
    if not (gear.is_ring or 0 < gear.root_radius < gear.tip_radius):
        raise DesignError(
            f"The {name}'s root diameter, {2 * gear.root_radius:g} mm, is not between zero and its tip diameter, "
            f"{gear.diameter_at(gear.tip_radius):g} mm.",
            "Correct one of them.",
            f"{name}.root_diameter",
        )

    def room(radius: float) -> float:
        foot = float(fillet(replace(gear, root_fillet_radius=radius), np.array(0.0))[1])
        return gear.sign * (gear.pitch_angle / 2 - foot)

    # The centre of a ring's fillet must stay outside the base circle.
    tried = min(radius, gear.tip_radius - gear.root_radius) if gear.is_ring else radius
    if room(tried) < -1e-9 or tried < radius:
        largest = last_positive(np.vectorize(room), 1e-6 * gear.module, tried)
        raise DesignError(
            f"The {name}'s root_fillet_radius of {radius:g} mm does not fit in the gap at a root diameter of "
            f"{gear.diameter_at(gear.root_radius):.3f} mm.",
            f"The full round is {math.floor(1000 * largest) / 1000:g} mm.",
            f"{name}.root_fillet_radius",
        )


def _check_tip_height(name: str, gear: Gear) -> None:
    depth = gear.tip_radius - form(gear).radius
    for key, size in (("tip_chamfer", gear.tip_chamfer), ("tip_rounding", gear.tip_rounding)):
        if size > depth / 2:
            raise DesignError(
                f"The {name}'s {key} of {size:g} mm is over half the {depth:.3g} mm height of its flank.",
                "Reduce it. A bare number is in mm.",
                f"{name}.{key}",
            )


def _check_tip_land(name: str, side: Gear) -> None:
    if not (side.tip_chamfer or side.tip_rounding):
        return
    if side.tip_chamfer and tip_of(side).rounding_end > side.tip_radius - _LEAST_LAND * side.module:
        key = "tip_rounding" if side.tip_rounding else "tip_chamfer"
        raise DesignError(
            f"The {name}'s tip_chamfer of {side.tip_chamfer:g} mm is too small"
            + (f" for a tip_rounding of {side.tip_rounding:g} mm on its edge." if side.tip_rounding else " to cut."),
            "Leave the chamfer out, or give a larger one.",
            f"{name}.{key}",
        )
    if land_angle(side) * side.tip_radius < _LEAST_LAND * side.module:
        key = "tip_chamfer" if side.tip_chamfer else "tip_rounding"
        raise DesignError(
            f"The {name}'s tips are {tip_thickness(side):.3g} mm thick, and have no room for a {key} of "
            f"{getattr(side, key):g} mm on each side.",
            "Reduce it.",
            f"{name}.{key}",
        )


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
        if gear.rack.undercut:
            tip_key = f"{name}.rack.protuberance"
        raise DesignError(
            f"The {name} has no involute: its tip diameter, {2 * gear.tip_radius:.3f} mm, is inside its form "
            f"diameter, {gear.diameter_at(start.radius):.3f} mm.",
            "Reduce the protuberance, which is in mm."
            if gear.rack.undercut
            else "Increase its tip diameter or its profile shift.",
            tip_key,
        )
    if tip_thickness(gear) <= 0:
        radii = np.linspace(start.radius, gear.tip_radius, 2000)
        point = np.interp(0, -involute_angle(gear, radii), radii)
        raise DesignError(
            f"The {name}'s teeth are pointed: the flanks meet at a diameter of {gear.diameter_at(point):.3f} mm, "
            f"inside the tip diameter of {gear.diameter_at(gear.tip_radius):.3f} mm.",
            "Reduce its profile shift or give it a smaller tip_diameter.",
            tip_key,
        )
    if start.undercut:
        warn(
            "undercut",
            f"The {name} is undercut: its involute starts at a diameter of {gear.diameter_at(start.radius):.3f} mm. "
            "A larger profile shift avoids it.",
        )


def _check_bore(name: str, gear: Gear) -> None:
    rim, depth = gear.root_radius - gear.bore_radius, gear.tip_radius - gear.root_radius
    if rim < 0.05 * gear.module:
        raise DesignError(
            f"The {name}'s bore, {2 * gear.bore_radius:g} mm, "
            f"{'cuts through' if rim <= 0 else 'leaves no rim under'} its root circle of "
            f"{gear.diameter_at(gear.root_radius):.3f} mm.",
            "Reduce the bore.",
            f"{name}.bore",
        )
    if rim < 1.2 * depth and gear.bore is not None and not gear.shaft:
        warn(
            "thin_rim",
            f"The {name}'s rim is only {rim / depth:.2f} tooth depths thick. The bore is held rigid, so the "
            "bending of a thin rim that is not backed by a shaft is missing from the results.",
        )


def _check_rim_and_hub(name: str, gear: Gear, body: Body) -> None:
    rim, depth = gear.root_radius - body.rim_diameter / 2, gear.tip_radius - gear.root_radius
    if rim < _THINNEST_RIM * gear.module:
        raise DesignError(
            f"The {name}'s rim_diameter, {body.rim_diameter:g} mm, "
            f"{'cuts through' if rim <= 0 else 'leaves next to no rim under'} its root circle of "
            f"{gear.diameter_at(gear.root_radius):.3f} mm.",
            f"It is the rim's inside. A rim of 1.2 tooth depths has {2 * (gear.root_radius - 1.2 * depth):.1f} mm.",
            f"{name}.body.rim_diameter",
        )
    if body.hub_diameter >= body.rim_diameter:
        raise DesignError(
            f"The {name}'s hub_diameter, {body.hub_diameter:g} mm, leaves no room for a web inside its rim_diameter "
            f"of {body.rim_diameter:g} mm.",
            "Reduce it, or leave the body out for a full disc.",
            f"{name}.body.hub_diameter",
        )
    if body.hub_diameter / 2 < gear.bore_radius - FLUSH * gear.module:
        is_assumed = gear.bore is None and not gear.shaft
        raise DesignError(
            f"The {name}'s hub_diameter, {body.hub_diameter:g} mm, is inside its bore of {2 * gear.bore_radius:.5g} mm"
            + (", which is taken as half the root diameter." if is_assumed else "."),
            "Give the bore." if is_assumed else "It is the hub's outside. Give the bore's diameter for no hub at all.",
            f"{name}.body.hub_diameter",
        )
    if rim < 1.2 * depth and web_of(gear):
        warn(
            "thin_rim",
            f"The {name}'s rim is only {rim / depth:.2f} tooth depths thick. Its bending is in the finite elements' "
            "root stress, but a crack from the root of a rim under 1.2 depths may run through it.",
        )


def _check_web(name: str, gear: Gear, body: Body) -> None:
    width, least = gear.overall_width, FLUSH * gear.module
    if body.web_width > width + least:
        raise DesignError(
            f"The {name}'s web_width, {body.web_width:g} mm, is more than the gear's width of {width:g} mm.",
            "Reduce it.",
            f"{name}.body.web_width",
        )
    if (beyond := max(map(abs, body.web_faces)) - width / 2) > least:
        raise DesignError(
            f"The {name}'s web stands {beyond:.3g} mm out of an end face.",
            f"The web_offset is that of its middle from mid-face: at most ±{(width - body.web_width) / 2:g} mm.",
            f"{name}.body.web_offset",
        )
    if body.web_width < _THINNEST_WEB * gear.module:
        raise DesignError(
            f"The {name}'s web_width of {body.web_width:g} mm is under {_THINNEST_WEB:g} modules.",
            "Increase it. A bare number is in mm.",
            f"{name}.body.web_width",
        )


def _check_modifications(name: str, section: str, gear: Gear, low: float, high: float) -> None:
    """Of the driving flank of `gear`, whose keys stand in this `section`, and whose involute has these diameters."""
    for key, relief in (("tip_relief", gear.tip_relief), ("root_relief", gear.root_relief)):
        if relief and not low < gear.sign * relief.start_diameter < high:
            low, high = sorted(map(abs, (low, high)))
            raise DesignError(
                f"The {name}'s {key.replace('_', ' ')} starts at a diameter of {relief.start_diameter:g} mm, "
                "which is not on its flank.",
                f"Give a diameter between {low:.3f} and {high:.3f} mm.",
                f"{section}.{key}.start_diameter",
            )
    if gear.end_relief and gear.end_relief.length > gear.helix_width / 2:
        raise DesignError(
            f"The {name}'s end relief is longer than half its face.",
            f"Give a length up to {gear.helix_width / 2:g} mm.",
            f"{section}.end_relief.length",
        )
    if gear.deviations:
        _check_deviations(name, f"{section}.deviations", gear, gear.deviations)


def _check_tip_thickness(name: str, gear: Gear) -> None:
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


def _check_deviations(name: str, key: str, gear: Gear, grid: DeviationGrid) -> None:
    """A grid in other units or from another origin would be read without complaint, and wrongly."""
    low, high = sorted(map(gear.diameter_at, (form(gear).radius, gear.tip_radius)))
    if grid.diameters[-1] < low or grid.diameters[0] > high:
        raise DesignError(
            f"The {name}'s deviations are at diameters from {grid.diameters[0]:g} to {grid.diameters[-1]:g}, "
            "which miss its flank.",
            f"Give diameters in mm, between {low:.3f} and {high:.3f}.",
            key,
        )
    if max(map(abs, grid.face_positions)) > 0.55 * gear.overall_width:
        raise DesignError(
            f"The {name}'s deviations are at face positions from {grid.face_positions[0]:g} to "
            f"{grid.face_positions[-1]:g}, beyond its face.",
            f"Measure them in mm from mid-face, within ±{gear.overall_width / 2:g}.",
            key,
        )
    if 0 < (largest := float(np.abs(grid.removal).max())) < 1e-4:
        warn("unit_slip", f"The {name}'s largest deviation is {1000 * largest:g} µm. Are the values in mm, not µm?")
