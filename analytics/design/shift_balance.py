"""Profile shifts that make the two ends of the path of contact alike.

After Antal, "Addendum modification of spur gears with equalized efficiency at the points where the meshing starts
and ends". Every design meshes without backlash, and its tips are shortened to keep the rack's clearance.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from pitchline.geometry import DesignError, GearPair, PerGear
from pitchline.geometry.common import GEAR_NAMES, Array, Mask
from pitchline.geometry.diagnostics import require_between, require_positive
from pitchline.geometry.involute import involute

from .equation_solving import all_roots, first_of_each
from .shifted_teeth import (
    NO_SOLUTION,
    Breach,
    ShiftedTeeth,
    breach_count,
    check_rack,
    inverse_involutes,
    reasons,
    running_breaches,
    tooth_breaches,
)

WORKING_ANGLES = (14, 32)
"""Degrees."""
_SHIFTS = np.linspace(-5, 5, 501)


@dataclass(frozen=True)
class ShiftProblem:
    """Of `pair` only the teeth, the module, the angles and the rack count."""

    pair: GearPair
    friction: tuple[float, float] | None
    """At A and at E."""
    model: Literal["physical", "published"] = "physical"
    criterion: Literal["efficiency", "specific_sliding"] = "efficiency"
    min_contact_ratio: float = 1.1
    min_tip_thickness: float = 0.25
    """In modules."""

    def __post_init__(self) -> None:
        check_rack(self.pair.pinion)
        require_between(1, 3, min_contact_ratio=self.min_contact_ratio)
        require_between(0, 1.5, min_tip_thickness=self.min_tip_thickness)
        if self.model not in ("physical", "published") or self.criterion not in ("efficiency", "specific_sliding"):
            raise DesignError("The model is physical or published, and the criterion efficiency or specific_sliding.")
        for friction in self.friction or ():
            require_between(0, 0.5, friction=friction)
        if self.criterion == "efficiency" and not (self.friction and min(self.friction) > 0):
            raise DesignError(
                "Without friction the efficiency is 1 whatever the shifts.",
                "Give a friction above zero, or use criterion: specific_sliding.",
                "friction",
            )
        if self.model == "published" and self.pair.pinion.helix_angle:
            raise DesignError("The published model is for spur gears.", "Use model: physical.", "helix_angle")


@dataclass(frozen=True)
class ShiftDesigns:
    """Pairs with these shifts, as arrays. Lengths are in normal modules, and what cannot exist is NaN."""

    problem: ShiftProblem
    pinion_shift: Array
    wheel_shift: Array

    @cached_property
    def working_angle(self) -> Array:
        """Transverse."""
        pinion, wheel = self.problem.pair.gears
        gain = 2 * math.tan(pinion.pressure_angle) / (pinion.teeth + wheel.teeth)
        return inverse_involutes(
            involute(pinion.transverse_pressure_angle) + gain * (self.pinion_shift + self.wheel_shift)
        )

    @cached_property
    def centre_distance(self) -> Array:
        return np.asarray(_base_sum(self.problem.pair) / np.cos(self.working_angle))

    @cached_property
    def teeth(self) -> PerGear[ShiftedTeeth]:
        pair, shifts = self.problem.pair, (self.pinion_shift, self.wheel_shift)
        unshifted = sum(gear.reference_radius for gear in pair.gears) / pair.pinion.module
        shortening = sum(shifts) - (self.centre_distance - unshifted)
        helix = np.array(pair.pinion.helix_angle)
        return PerGear(*(ShiftedTeeth(gear, helix, x, shortening) for gear, x in zip(pair.gears, shifts, strict=True)))

    @cached_property
    def _rolls(self) -> tuple[PerGear[Array], PerGear[Array]]:
        """Both flanks' radii of curvature at A and at E."""
        line = self.centre_distance * np.sin(self.working_angle)
        pinion, wheel = self.teeth.map(lambda own: own.tip_roll)
        has_path = np.where(pinion + wheel > line, 1, np.nan)
        return PerGear((line - wheel) * has_path, wheel), PerGear(pinion, (line - pinion) * has_path)

    @cached_property
    def _roll_angles(self) -> list[tuple[Array, Array]]:
        pinion, wheel = self.teeth.map(lambda own: own.base_radius)
        return [(rolls.pinion / pinion, rolls.wheel / wheel) for rolls in self._rolls]

    @property
    def contact_ratio(self) -> Array:
        (start, _), (end, _) = self._roll_angles
        return (end - start) * self.problem.pair.pinion.teeth / (2 * math.pi)

    @property
    def specific_sliding(self) -> PerGear[Array]:
        """At each gear's root: the pinion's at A and the wheel's at E. It is NaN beyond a base circle."""
        start, end = self._roll_angles
        return PerGear(*(1 - mate / np.where(own > 0, own, np.nan) for own, mate in (start, end[::-1])))

    @property
    def efficiencies(self) -> tuple[Array, Array]:
        """Of one tooth pair that carries the whole load, at A and at E."""
        pair, pitch = self.problem.pair, np.tan(self.working_angle)
        # Sliding lies in the transverse plane, where only cos βb of the normal force acts.
        at_a, at_e = np.array(self.problem.friction or (np.nan, np.nan)) / math.cos(pair.pinion.base_helix_angle)
        start, end = self._roll_angles
        if self.problem.model == "published":
            output = 1 - at_a * start[1]
            return (
                output / (output + at_a * (pitch - start[0])),
                1 - at_e * (pitch - end[1]) / (1 + at_e * end[0]),
            )

        def balance(friction: float, pinion: Array, wheel: Array) -> Array:
            signed = friction * np.sign(pinion - pitch)
            return np.asarray((1 + signed * wheel) / (1 + signed * pinion))

        return balance(at_a, *start), balance(at_e, *end)

    @property
    def efficiency(self) -> Array:
        """At the worse end."""
        return np.asarray(np.minimum(*self.efficiencies))

    @property
    def worst_sliding(self) -> Array:
        return np.asarray(np.maximum(*self.specific_sliding.map(np.abs)))

    @property
    def imbalance(self) -> Array:
        if self.problem.criterion == "efficiency":
            return np.asarray(np.subtract(*self.efficiencies))
        # Equal specific sliding, multiplied out so that it has no poles.
        start, end = self._roll_angles
        return np.asarray(start[0] * end[0] - start[1] * end[1])

    @cached_property
    def running_breaches(self) -> list[Breach]:
        problem, (start, end) = self.problem, self._rolls
        return tooth_breaches(self.teeth, problem.min_tip_thickness) + running_breaches(
            self.teeth, PerGear(start.pinion, end.wheel), self.contact_ratio, problem.min_contact_ratio
        )

    @cached_property
    def breaches(self) -> list[Breach]:
        """The published model keeps to the paper's limits, which do not ask whether the pair can run."""
        (low, high), angle = WORKING_ANGLES, np.degrees(self.working_angle)
        breaches: list[Breach] = [
            (NO_SOLUTION, np.isnan(self.contact_ratio)),
            (f"working pressure angle under {low}°", angle < low),
            (f"working pressure angle over {high}°", angle > high),
        ]
        for name, own in zip(GEAR_NAMES, self.teeth, strict=True):
            point = own.base_radius / np.cos(inverse_involutes(own.base_half_angle))
            breaches.append((f"{name}'s teeth pointed", own.tip_radius > point - 1 / 12))
            if self.problem.model == "published":
                addendum = own.gear.rack.addendum
                fewest = round(2 * addendum / math.sin(own.gear.pressure_angle) ** 2)
                breaches.append((f"{name} undercut", own.shift * fewest < addendum * (fewest - own.gear.teeth)))
        return breaches if self.problem.model == "published" else breaches + self.running_breaches

    @property
    def feasible(self) -> Mask:
        return np.asarray(breach_count(self.breaches) == 0)

    @property
    def usable(self) -> Mask:
        """Feasible and able to run. It differs from `feasible` only for the published model."""
        return np.asarray(breach_count(self.breaches + self.running_breaches) == 0)

    @property
    def reasons(self) -> tuple[str, ...]:
        """Why each of a list of designs is not usable."""
        return reasons(self.breaches + self.running_breaches)

    @property
    def best(self) -> int | None:
        """The index of the usable design with the highest efficiency, or with the least specific sliding."""
        cost = -self.efficiency if self.problem.criterion == "efficiency" else self.worst_sliding
        return int(np.where(self.usable, cost, np.inf).argmin()) if self.usable.any() else None

    def pair(self, index: int) -> GearPair:
        """One design, unmodified and with its tips shortened."""
        pinion, wheel = (
            replace(
                own.gear.unmodified,
                profile_shift=float(own.shift[index]),
                tip_diameter=2 * own.gear.module * float(own.tip_radius[index]),
                thinning=0.0,
            )
            for own in self.teeth
        )
        return GearPair(pinion, wheel)


def balance_shifts(problem: ShiftProblem, wheel_shifts: ArrayLike) -> ShiftDesigns:
    """For each shift of the wheel, the pinion's that balances it."""
    wheel = np.atleast_1d(np.asarray(wheel_shifts, dtype=float))
    owner, roots = all_roots(lambda x1, x2: ShiftDesigns(problem, x1, x2).imbalance, _SHIFTS, wheel)
    return ShiftDesigns(problem, _choose(ShiftDesigns(problem, roots, wheel[owner]), owner, len(wheel)), wheel)


def balance_shifts_at(problem: ShiftProblem, centre_distance: float) -> ShiftDesigns:
    """The one balanced design that fills a centre distance in mm."""
    require_positive(centre_distance=centre_distance)
    pinion, wheel = problem.pair.gears
    angle = GearPair(pinion, wheel, centre_distance).working_pressure_angle
    gain = involute(angle) - involute(pinion.transverse_pressure_angle)
    total = np.array([gain * (pinion.teeth + wheel.teeth) / (2 * math.tan(pinion.pressure_angle))])
    owner, roots = all_roots(lambda x1, both: ShiftDesigns(problem, x1, both - x1).imbalance, _SHIFTS, total)
    shift = _choose(ShiftDesigns(problem, roots, total - roots), owner, 1)
    return ShiftDesigns(problem, shift, total - shift)


def _choose(found: ShiftDesigns, owner: Array, count: int) -> Array:
    """Of several solutions, the one that breaks the fewest limits, and then the one with the least shift."""
    return first_of_each(owner, count, found.pinion_shift, breach_count(found.breaches), np.abs(found.pinion_shift))


def _base_sum(pair: GearPair) -> float:
    return (pair.pinion.base_radius + pair.wheel.base_radius) / pair.pinion.module
