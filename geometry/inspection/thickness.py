"""Tooth thickness as it is measured: over a span of teeth, over pins or balls, and on a chord.

Of a ring, a span counts gaps, and the size is between the pins.
"""

import math
from dataclasses import replace

from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.cutting.tip import tip_form_radius
from pitchline.geometry.diagnostics import DesignError, require_positive
from pitchline.geometry.gear import Gear
from pitchline.geometry.involute import inverse_involute, involute


def with_thickness(gear: Gear, thickness: float) -> Gear:
    """The same blank with teeth of this normal thickness. Thicker than its shift allows, the shift grows."""
    thinning = gear.tooth_thickness + gear.thinning - thickness
    if thinning >= 0:
        return replace(gear, thinning=thinning)
    shift = gear.profile_shift - thinning / (2 * gear.module * math.tan(gear.pressure_angle))
    return replace(gear, profile_shift=shift, thinning=0.0)


def thickness_from_span(gear: Gear, teeth: int, length: float) -> float:
    """Return the normal tooth thickness in mm at which `gear` has a span of this `length` in mm over these `teeth`."""
    return gear.tooth_thickness + gear.sign * (length - gear.span(teeth)) / math.cos(gear.pressure_angle)


def span_contact_radius(gear: Gear, teeth: int) -> float:
    return float(gear.radius_at(gear.span(teeth) * math.cos(gear.base_helix_angle) / 2))


def span_teeth(gear: Gear) -> int:
    """The count whose span touches nearest to the middle of the flanks."""
    middle = gear.reference_radius + gear.profile_shift * gear.module
    wanted = 2 * abs(gear.roll_length(middle)) / math.cos(gear.base_helix_angle)
    return max(round(1 + (wanted - gear.span(1)) / (gear.span(2) - gear.span(1))), 2)


def least_width_for_span(gear: Gear, teeth: int) -> float:
    """Of a helical gear, for both anvils to lie on its face."""
    length, helix = gear.span(teeth), abs(gear.base_helix_angle)
    return length * math.sin(helix) + (1.2 + 0.018 * length) * math.cos(helix) if helix else 0.0


def _across(gear: Gear, balls: bool) -> float:
    """The distance between two gauges over the diameter on which they sit."""
    # On a helical gear, pins find opposite points even if the count of teeth is odd. A helical ring takes only balls.
    opposite = gear.teeth % 2 == 0 or (gear.helix_angle and not (balls or gear.is_ring))
    return 1.0 if opposite else math.cos(math.pi / (2 * gear.teeth))


def _pin_involute(gear: Gear, diameter: float) -> float:
    """The involute function of the pressure angle at the pin's centre."""
    return gear.base_half_angle + (diameter / (gear.module * math.cos(gear.pressure_angle)) - math.pi) / gear.teeth


def _pin_angle(gear: Gear, diameter: float) -> float:
    if (value := _pin_involute(gear, diameter)) <= 0 and gear.is_ring:
        raise DesignError(
            f"A pin of {diameter:g} mm does not enter the gap.", "Give a smaller one.", "over_pins.diameter"
        )
    if value <= 0:
        raise DesignError(
            f"A pin of {diameter:g} mm falls through the gap.", "Give a larger one.", "over_pins.diameter"
        )
    return inverse_involute(value)


def over_pins(gear: Gear, diameter: float, balls: bool = False) -> float:
    """Return the size over two pins in opposite gaps, in mm. Of a ring it is the size between them.

    Args:
        gear: Its modifications do not count.
        diameter: Of the pins, in mm.
        balls: Whether they are balls in one transverse plane. That differs on a helical gear with an odd count.
    """
    require_positive(diameter=diameter)
    return abs(2 * gear.base_radius / math.cos(_pin_angle(gear, diameter)) * _across(gear, balls) + diameter)


def thickness_from_pins(gear: Gear, diameter: float, length: float, balls: bool = False) -> float:
    """Return the normal tooth thickness in mm that gives a size over pins.

    Args:
        gear: Its own thickness does not count.
        diameter: Of the pins, in mm.
        length: The size over them, or of a ring between them, in mm.
        balls: As for `over_pins`.
    """
    centres = (gear.sign * length - diameter) / _across(gear, balls) / 2
    if centres / gear.base_radius <= 1:
        raise DesignError(
            f"At a size of {length:g} mm the pins lie inside the base circle.",
            f"Give the size {'between' if gear.is_ring else 'over'} both pins, in mm.",
            "over_pins.length",
        )
    gain = involute(math.acos(gear.base_radius / centres)) - _pin_involute(gear, diameter)
    return gear.tooth_thickness + gain * gear.teeth * gear.module


def pin_contact_radius(gear: Gear, diameter: float) -> float:
    roll = gear.base_radius * math.tan(_pin_angle(gear, diameter)) - diameter / 2 * math.cos(gear.base_helix_angle)
    return float(gear.radius_at(roll if gear.is_ring else max(roll, 0.0)))


def pin_top_radius(gear: Gear, diameter: float) -> float:
    return gear.base_radius / math.cos(_pin_angle(gear, diameter)) + diameter / 2


def ideal_pin(gear: Gear) -> float:
    """The diameter that touches the middle of the flanks."""
    wanted = gear.reference_radius + gear.profile_shift * gear.module
    if not (gear.is_ring and on_involute(gear, wanted)):
        wanted = max(wanted, (form(gear).radius + tip_form_radius(gear)) / 2)
    low, high = 0.0, 6 * gear.module
    for _ in range(40):
        middle = (low + high) / 2
        too_small = pin_contact_radius(gear, middle) < wanted if _pin_involute(gear, middle) > 0 else not gear.is_ring
        low, high = (middle, high) if too_small else (low, middle)
    return low if gear.is_ring else high


def usual_pin(gear: Gear) -> float:
    """The ideal one, rounded up to two digits, and then enlarged until it stands clear of the tips."""
    ideal = ideal_pin(gear)
    step = 10.0 ** (math.floor(math.log10(ideal)) - 1)
    diameter = math.ceil(ideal / step) * step
    while (
        diameter < 1.5 * ideal
        and min(_pin_involute(gear, diameter), _pin_involute(gear, diameter + step)) > 0
        and pin_top_radius(gear, diameter) < gear.tip_radius
    ):
        diameter += step
    return round(diameter, 6)


def on_involute(gear: Gear, radius: float) -> bool:
    return form(gear).radius <= radius <= tip_form_radius(gear)


def chord(gear: Gear) -> tuple[float, float]:
    """The normal chordal thickness on the reference circle, and its depth under the tip."""
    diameter = gear.teeth * gear.module / math.cos(gear.helix_angle) ** 3
    half_angle = gear.tooth_thickness / diameter
    depth = gear.tip_radius - gear.reference_radius + diameter * (1 - math.cos(half_angle)) / 2
    return diameter * math.sin(half_angle), depth
