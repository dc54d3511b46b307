"""The teeth of many candidate gears at once, for the searches over profile shift. Lengths are in normal modules.

A tooth that cannot exist gives NaN.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pitchline.geometry import DesignError, Gear, PerGear
from pitchline.geometry.common import GEAR_NAMES, Array, Mask

Breach = tuple[str, Mask]
"""What is wrong, and with which candidates."""

NO_SOLUTION = "no solution"


def involutes(angle: Array) -> Array:
    return np.asarray(np.tan(angle) - angle)


def inverse_involutes(value: Array) -> Array:
    """NaN where the value is not above zero."""
    value = np.where(value > 0, value, np.nan)
    # The guess lies above the root of a convex function, and six Newton steps reach it to rounding.
    angle = np.minimum(np.cbrt(3 * value), np.arctan(value + math.pi / 2))
    for _ in range(6):
        angle = angle - (involutes(angle) - value) / np.tan(angle) ** 2
    return np.asarray(angle)


@dataclass(frozen=True)
class ShiftedTeeth:
    """`gear` gives the number of teeth, the pressure angle and the rack."""

    gear: Gear
    helix: Array
    shift: Array
    shortening: Array
    """Taken off the tip radius."""

    @cached_property
    def transverse_angle(self) -> Array:
        return np.asarray(np.arctan(math.tan(self.gear.pressure_angle) / np.cos(self.helix)))

    @cached_property
    def reference_radius(self) -> Array:
        return np.asarray(self.gear.teeth / (2 * np.cos(self.helix)))

    @cached_property
    def base_radius(self) -> Array:
        return np.asarray(self.reference_radius * np.cos(self.transverse_angle))

    @cached_property
    def tip_radius(self) -> Array:
        return self.reference_radius + self.gear.rack.addendum + self.shift - self.shortening

    @cached_property
    def tip_roll(self) -> Array:
        return np.sqrt(np.where(self.tip_radius > self.base_radius, self.tip_radius**2 - self.base_radius**2, np.nan))

    @cached_property
    def form_roll(self) -> Array:
        """The roll length at which the involute starts. It is negative on an undercut tooth."""
        gear = self.gear
        sine = np.sin(self.transverse_angle)
        straight_depth = gear.rack.dedendum - gear.cutter_radius * (1 - math.sin(gear.pressure_angle))
        return np.asarray(self.reference_radius * sine - (straight_depth - self.shift) / sine)

    @property
    def base_half_angle(self) -> Array:
        on_reference = (math.pi / 2 + 2 * self.shift * math.tan(self.gear.pressure_angle)) / self.gear.teeth
        return on_reference + involutes(self.transverse_angle)

    @property
    def tip_thickness(self) -> Array:
        """In the normal section."""
        half_angle = self.base_half_angle - involutes(np.arctan(self.tip_roll / self.base_radius))
        tip_helix = np.arctan(np.tan(self.helix) * self.tip_radius / self.reference_radius)
        return np.asarray(2 * self.tip_radius * half_angle * np.cos(tip_helix))


def tooth_breaches(teeth: PerGear[ShiftedTeeth], least_tip: float) -> list[Breach]:
    breaches: list[Breach] = []
    for name, own in zip(GEAR_NAMES, teeth, strict=True):
        breaches.append((f"{name} undercut", own.form_roll < 0))
        breaches.append((f"{name}'s tip under {least_tip:g} modules thick", own.tip_thickness < least_tip))
    return breaches


def running_breaches(
    teeth: PerGear[ShiftedTeeth], lowest_roll: PerGear[Array], contact_ratio: Array, least_ratio: float
) -> list[Breach]:
    """`lowest_roll` is where the mate's tip touches each gear."""
    breaches: list[Breach] = [
        (f"interference at the {name}'s root", lowest < np.maximum(own.form_roll, 0))
        for name, own, lowest in zip(GEAR_NAMES, teeth, lowest_roll, strict=True)
    ]
    return [*breaches, (f"contact ratio under {least_ratio:g}", contact_ratio < least_ratio)]


def breach_count(breaches: Iterable[Breach]) -> Array:
    return np.asarray(sum(np.asarray(mask, dtype=int) for _, mask in breaches))


def reasons(breaches: Iterable[Breach]) -> tuple[str, ...]:
    """For each of a list of candidates, all that is wrong with it: empty if nothing is."""
    labels, masks = zip(*breaches, strict=True)
    by_candidate = np.array(np.broadcast_arrays(*masks)).T
    texts = []
    for row in by_candidate:
        broken = [label for label, is_broken in zip(labels, row, strict=True) if is_broken]
        if NO_SOLUTION in broken:
            texts.append(NO_SOLUTION)
        else:
            # A breach can be listed twice, and is named once.
            texts.append("; ".join(dict.fromkeys(broken)))
    return tuple(texts)


def check_rack(gear: Gear) -> None:
    """Refuse a rack with which no choice of shifts could work."""
    if gear.rack.dedendum <= gear.rack.addendum:
        raise DesignError("The rack leaves no clearance under the tips.", "Deepen its dedendum.", "rack.dedendum")
    if gear.cutter_radius < 0:
        raise DesignError(
            "The cutter comes to a point before it reaches the dedendum.",
            "Reduce the rack's dedendum or the pressure angle.",
            "rack.dedendum",
        )
