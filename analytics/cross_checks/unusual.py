"""How a pair differs from the ordinary ones that set the formulas' bands. None of it says which figure is wrong."""

import math

from pitchline.geometry import Gear, GearPair
from pitchline.geometry.cutting.fillet import form


def _is_standard(gear: Gear) -> bool:
    rack = gear.rack
    usual_depth = abs(rack.addendum - 1) <= 0.1 and abs(rack.dedendum - 1.25) <= 0.1
    return usual_depth and rack.tip_radius >= 0.3 and not (rack.undercut or gear.root_fillet_radius or gear.tip_chamfer)


def of_teeth(pair: GearPair) -> list[str]:
    pinion, found = pair.pinion, []
    if abs(math.degrees(pinion.pressure_angle) - 20) > 1 or not all(map(_is_standard, pair.gears)):
        found.append("The band was set on 20° teeth cut by the standard rack, without a chamfer.")
    if any(form(gear).undercut for gear in pair.gears):
        found.append("The formula knows no undercut.")
    if not 0 <= pinion.profile_shift <= 0.4 or abs(pair.wheel.profile_shift) > 0.4:
        found.append("The profile shifts are outside those that set the band.")
    if pair.is_internal:
        found.append("The band was set on external pairs.")
    elif any(not 15 <= gear.teeth <= 100 for gear in pair.gears):
        found.append("The band was set on gears of 15 to 100 teeth.")
    if any(gear.material.youngs_modulus < 50000 for gear in pair.gears):
        found.append("The band was set on steel gears.")
    return found


def of_stiffness(pair: GearPair) -> list[str]:
    found = of_teeth(pair)
    if pair.overlap_ratio > 0.01 and any(gear.bore_radius > 0.6 * gear.root_radius for gear in pair.gears):
        found.append("The rigid bore is closer under the teeth than the formula allows for.")
    if any(gear.bore_radius < gear.root_radius / 7 for gear in pair.gears):
        found.append("Taking out this small bore's wind-up leaves a small difference of large numbers.")
    if pair.has_overhang:
        found.append("The formula knows no overhang of the wider gear.")
    return found


def of_root(pair: GearPair, side: int) -> list[str]:
    gear, found = pair.gears[side], of_teeth(pair)
    if gear.root_radius - gear.bore_radius < 3 * gear.module:
        found.append("The rigid bore lies close under the fillet, and the formula does not know it.")
    if pair.contact_ratio >= 2:
        found.append("The band was set on contact ratios under 2.")
    if gear.face_width > pair.face_width:
        found.append("The formula knows no overhang of the wider gear.")
    return found


def of_load(pair: GearPair, line_load: float) -> list[str]:
    found = of_teeth(pair)
    if pair.contact_ratio >= 2:
        found.append("The band was set on contact ratios under 2.")
    if not 25 <= line_load / pair.pinion.module <= 75:
        found.append("The band was set on loads of 25 to 75 N/mm for each mm of module.")
    return found
