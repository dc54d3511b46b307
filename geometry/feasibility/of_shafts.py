"""Refuses a shaft on which its gear cannot sit or run, and warns of one that the model holds less well."""

from itertools import pairwise, product

from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.diagnostics import DesignError, warn
from pitchline.geometry.gear import Gear
from pitchline.geometry.mounting.shaft import SAME_PLACE, Shaft
from pitchline.geometry.pair import GearPair

_FIT = 0.01
"""The share by which a bore and its seat may differ, as toleranced sizes do."""
_THIN_WALL = 0.7
"""A hollow, as a share of the root diameter, from which the wall goes oval under the teeth."""
_LONGEST_ROLLER = 2.5


def check_shafts(pair: GearPair) -> None:
    for name, gear in zip(GEAR_NAMES, pair.gears, strict=True):
        if gear.shaft:
            _check_places(name, gear, gear.shaft)
            _check_seat(name, gear)
            _check_bearings(name, gear, gear.shaft)
    _check_room(pair)
    is_held = [not gear.shaft or any(bearing.axial for bearing in gear.shaft.bearings) for gear in pair.gears]
    if pair.pinion.helices == 2 and pair.pinion.shaft and pair.wheel.shaft and all(is_held):
        raise DesignError(
            "Both shafts of a double helical pair have an axial bearing, so the helices cannot centre themselves.",
            "Let one shaft float.",
            "pinion.shaft.bearings",
        )


def _check_places(name: str, gear: Gear, shaft: Shaft) -> None:
    low, high = gear.seat
    face = f"the {name}'s face, from {low:g} to {high:g} mm"
    if low < -SAME_PLACE or high > shaft.length + SAME_PLACE:
        raise DesignError(
            f"The shaft runs from 0 to {shaft.length:g} mm, so {face}, is off its end.",
            "Move gear_at, which is the middle of the face, or lengthen a section.",
            f"{name}.shaft.gear_at",
        )
    places = {"torque_at": ("The torque enters", shaft.torque_at)}
    for number, bearing in enumerate(shaft.bearings):
        places[f"bearings.{number}.at"] = f"Bearing {number + 1} is", bearing.at
    for key, (what, place) in places.items():
        if low + SAME_PLACE < place < high - SAME_PLACE:
            raise DesignError(
                f"{what} at {place:g} mm, within {face}.", "Move it to an end face or beyond.", f"{name}.shaft.{key}"
            )


def _check_seat(name: str, gear: Gear) -> None:
    root = 2 * gear.root_radius
    if gear.bore == 0:
        hollow = 2 * gear.hole_radius
        if hollow > root - gear.module:
            raise DesignError(
                f"The shaft's bore of {hollow:g} mm leaves no wall under the {name}'s root circle of {root:.3f} mm.",
                "Reduce it.",
                f"{name}.shaft.sections",
            )
        if hollow > _THIN_WALL * root:
            warn(
                "thin_wall",
                f"The {name}'s shaft is hollow to {hollow / root:.0%} of the root diameter. The hollow is kept round, "
                "so the mesh comes out too stiff, and the wall's bending is missing from the root stress.",
            )
        return
    seat, bore = max(section.diameter for section in gear.seat_sections), 2 * gear.bore_radius
    if gear.bore is None and seat > root - gear.module:
        raise DesignError(
            f"The {name} cannot be fitted on a shaft of {seat:g} mm: its root diameter is {root:.3f} mm.",
            "If it is cut on the shaft, give bore: 0.",
            f"{name}.shaft.sections",
        )
    if seat > (1 + _FIT) * bore:
        raise DesignError(
            f"The {name}'s bore of {bore:g} mm does not go over its shaft, which is {seat:g} mm there.",
            "Make them equal or leave the bore out. For a gear cut on its shaft, give bore: 0.",
            f"{name}.bore",
        )
    # A relief groove at either end is no loose fit.
    (low, high), shaft = gear.seat, gear.shaft
    assert shaft
    thinnest = min(each.diameter for each in shaft.sections_between(0.9 * low + 0.1 * high, 0.1 * low + 0.9 * high))
    if thinnest < (1 - _FIT) * bore:
        warn(
            "loose_fit",
            f"The {name}'s bore is {bore:g} mm, and its shaft only {thinnest:g} mm under it. The space between "
            "is taken as filled by a bush of the shaft's material.",
        )


def _check_bearings(name: str, gear: Gear, shaft: Shaft) -> None:
    if gear.helix_angle and gear.helices == 1 and not any(bearing.axial for bearing in shaft.bearings):
        raise DesignError(
            f"No bearing takes the thrust of the {name}'s helix, so its shaft cannot stand.",
            "Give one of them axial: true.",
            f"{name}.shaft.bearings",
        )
    for number, bearing in enumerate(shaft.bearings, start=1):
        rollers = bearing.rollers
        if rollers and rollers.diameter and rollers.length > _LONGEST_ROLLER * rollers.diameter:
            warn(
                "long_rollers",
                f"The rollers of the {name}'s bearing {number} are over {_LONGEST_ROLLER:g} diameters long. Their "
                "crown is that of shorter ones, so the bearing comes out somewhat soft.",
            )


def _check_room(pair: GearPair) -> None:
    distance = pair.signed_centre_distance
    pinion, wheel = map(_cylinders, GEAR_NAMES, pair.gears, pair.mid_faces)
    for (one, radius, start, end), (other, its_radius, its_start, its_end) in product(pinion, wheel):
        overlap = radius + its_radius - distance
        if "shaft" in one + other and overlap > 0 and min(end, its_end) - max(start, its_start) > SAME_PLACE:
            raise DesignError(
                f"The {one} and the {other} run {overlap:.3g} mm into each other.",
                "Reduce that section's diameter, or move the gear on its shaft.",
                "pinion.shaft.sections" if "shaft" in one else "wheel.shaft.sections",
            )


def _cylinders(name: str, gear: Gear, mid_face: float) -> list[tuple[str, float, float, float]]:
    """The name, radius, first and last z in the pair's frame of the gear, and of each stretch of shaft beside it."""
    low, high = gear.seat
    spans = [(name, gear.tip_radius, low, high)]
    if gear.shaft:
        for section, (start, end) in zip(gear.shaft.sections, pairwise(gear.shaft.steps), strict=True):
            for beside in ((start, min(end, low)), (max(start, high), end)):
                spans.append((f"{name}'s shaft", section.diameter / 2, *beside))
    shift = mid_face - (low + high) / 2
    return [(what, radius, start + shift, end + shift) for what, radius, start, end in spans]
