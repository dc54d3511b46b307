"""What only a ring can get wrong: its blank, its shaper, and fouling the pinion inside it."""

import math
from itertools import product

import numpy as np

from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.cutting.form import involute_angle
from pitchline.geometry.cutting.interference import Corner, InternalMesh
from pitchline.geometry.cutting.shaper_cut import shaper_of
from pitchline.geometry.cutting.tip import tip_form_radius
from pitchline.geometry.diagnostics import DesignError, warn
from pitchline.geometry.gear import Gear
from pitchline.geometry.pair import GearPair
from pitchline.geometry.tooth.flank import flank_angle
from pitchline.geometry.tooth.outline import tip_thickness

# In modules.
_ROUNDING = 1e-3
_THINNEST_RIM = 0.25
_CRACKING_RIM = 1.75
"""ISO 6336-3 rates no thinner one."""
_NARROWEST_SUPPORT = 0.25


def _tip_key(name: str, ring: Gear) -> str:
    return f"{name}.profile_shift" if ring.tip_diameter is None else f"{name}.tip_diameter"


def check_ring_blank(name: str, ring: Gear) -> None:
    tip, root, base = map(ring.diameter_at, (ring.tip_radius, ring.root_radius, ring.base_radius))
    if tip <= base:
        raise DesignError(
            f"The ring's tip diameter, {tip:.3f} mm, is inside its base circle of {base:.3f} mm, where there is no "
            "involute.",
            "Give it a larger tip_diameter, a negative profile_shift or more teeth.",
            _tip_key(name, ring),
        )
    if root <= tip:
        raise DesignError(
            f"The ring's root diameter, {root:g} mm, is not outside its tip diameter, {tip:g} mm.",
            "Correct one of them: a ring's tip diameter is the smaller.",
            f"{name}.root_diameter" if ring.root_diameter else f"{name}.tip_diameter",
        )
    if ring.sign * (ring.pitch_angle / 2 - involute_angle(ring, np.array(ring.root_radius))) <= 0:
        raise DesignError(
            f"The ring's gaps close before they reach its root diameter of {root:.3f} mm.",
            "Reduce the root_diameter, the rack's dedendum or the pressure angle.",
            f"{name}.root_diameter" if ring.root_diameter else "rack.dedendum",
        )
    _check_rim(name, ring)


def _check_rim(name: str, ring: Gear) -> None:
    rim, outer = (ring.root_radius - ring.bore_radius) / ring.module, ring.diameter_at(ring.bore_radius)
    if rim < _THINNEST_RIM:
        raise DesignError(
            f"The ring's outer_diameter, {outer:g} mm, "
            f"{'cuts through' if rim <= 0 else 'leaves next to no rim behind'} "
            f"its root circle of {ring.diameter_at(ring.root_radius):.3f} mm.",
            f"A rim of 3.5 modules has {ring.diameter_at(ring.root_radius - 3.5 * ring.module):.1f} mm.",
            f"{name}.outer_diameter",
        )
    if rim < _CRACKING_RIM:
        held = (
            "Its bending is in the finite elements' root stress, but a crack from the root may run through it."
            if ring.supports
            else "Its whole outer circle is held rigid: if no housing backs it, give its supports."
        )
        warn("thin_rim", f"The ring's rim is only {rim:.2f} modules thick. {held}")
    if ring.supports and (arc := ring.supports.width * outer / 2) < _NARROWEST_SUPPORT * ring.module:
        raise DesignError(
            f"Each support is only {arc:.2g} mm wide, and a point holds an elastic ring with no definite stiffness.",
            f"Give a width of at least {math.degrees(2 * _NARROWEST_SUPPORT * ring.module / outer) + 0.005:.2f}°.",
            f"{name}.supports.width",
        )


def check_shaper(name: str, ring: Gear) -> None:
    try:
        shaper = shaper_of(ring)
    except DesignError as error:
        key = error.key if error.key.startswith("rack.") else f"{name}.{error.key}"
        raise DesignError(error.cause, error.remedy, key) from None
    which = f"{'shaper' if ring.cutter else 'assumed shaper'} of {shaper.gear.teeth} teeth"
    if shaper.fouls_tips:
        raise DesignError(
            f"Tip-to-tip interference: the {which} cuts off the ring's tips as it leaves each gap.",
            "Give a cutter with fewer teeth, or the ring a larger tip_diameter or a negative profile_shift.",
            f"{name}.cutter.teeth" if ring.cutter else _tip_key(name, ring),
        )
    if shaper.trims:
        warn(
            "cutter_trimming",
            f"Trimming interference: fed in along the radius, the {which} takes off the corners of the ring's tips. "
            "They are modelled whole. A cutter with fewer teeth avoids it.",
        )
    if shaper.mesh.involute_margin() < 0:
        warn(
            "cutter_interference",
            f"Involute interference: the ring's tips reach inside the base circle of the {which}, which leaves them "
            "relieved. They are modelled whole. A cutter with more teeth or a larger ring tip_diameter avoids it.",
        )
    if (fitted := shaper.round_radius / ring.module) < ring.rack.tip_radius - _ROUNDING:
        warn(
            "rack_tip_radius",
            f"A tip radius of {ring.rack.tip_radius:g} does not fit on the ring's {which}. "
            f"The full round, {fitted:.3f} modules, is used.",
        )


def check_ring_tooth(name: str, ring: Gear) -> None:
    tip, start = ring.diameter_at(ring.tip_radius), ring.diameter_at(form(ring).radius)
    if tip >= start:
        raise DesignError(
            f"The ring has no involute: its tip diameter, {tip:.3f} mm, is outside its form diameter, {start:.3f} mm.",
            "Reduce its tip diameter.",
            _tip_key(name, ring),
        )
    if tip_thickness(ring) <= 0:
        raise DesignError(
            f"The ring's teeth are pointed: the flanks meet before they reach the tip diameter of {tip:.3f} mm.",
            "Give it a larger tip_diameter.",
            _tip_key(name, ring),
        )


def tip_corners(gear: Gear) -> list[Corner]:
    """A sharp tip corner, or points over a rounding and a chamfer."""
    radii = np.unique(np.linspace(tip_form_radius(gear), gear.tip_radius, 9))
    return list(map(Corner, radii.tolist(), flank_angle(gear, radii).tolist()))


def tip_clearance(pair: GearPair) -> float:
    """By how much the unloaded tips of an internal pair miss each other outside the mesh, on the base circles."""
    mesh = InternalMesh(pair.pinion, pair.wheel, pair.working_pressure_angle)
    return min(mesh.tip_margin(*corners) for corners in product(*pair.gears.map(tip_corners)))


def check_tips_pass(pair: GearPair) -> None:
    remedy = "Let the teeth differ by more, shorten the tips, or give the ring a more negative profile_shift."
    if (clearance := tip_clearance(pair)) < 0:
        overlap = f", by {-clearance:.3g} mm" if math.isfinite(clearance) else " on the side opposite the mesh"
        raise DesignError(
            f"Tip-to-tip interference: the pinion's tips strike the ring's{overlap}.", remedy, "wheel.teeth"
        )
    mesh = InternalMesh(pair.pinion, pair.wheel, pair.working_pressure_angle)
    if min(mesh.trimming_margin(*corners) for corners in product(*pair.gears.map(tip_corners))) < 0:
        instead = (
            "A double helix does not slide in either." if pair.pinion.helices == 2 else "Slide it in along its axis."
        )
        warn(
            "trimming",
            f"Trimming interference: the pinion cannot be moved into mesh along the radius. {instead} "
            f"To avoid it: {remedy[0].lower()}{remedy[1:]}",
        )
