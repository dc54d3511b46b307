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
from pitchline.geometry.gear import require_external
from pitchline.geometry.involute import involute
from pitchline.geometry.pair import shift_sum_at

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
    """What `balance_shifts` is to make equal at the start A and the end E of the path, and within which limits.

    Attributes:
        pair: Only its teeth, module, angles and rack count. Its shifts and tip diameters do not.
        friction: The coefficients at A and at E, up to 0.5. It may be None if the criterion is `specific_sliding`.
        model: `physical`, or `published` for the formulas and limits of Antal's paper, which are for spur gears.
        criterion: `efficiency` for equal efficiency at A and E, or `specific_sliding` for equal specific sliding at
            both roots.
        min_contact_ratio: The least transverse contact ratio of a usable design, from 1 to 3.
        min_tip_thickness: The least normal tip thickness of a usable design, in modules, up to 1.5.

    Raises:
        DesignError: A value is out of range, the rack cannot work, the efficiency is to be balanced without friction,
            or the published model is asked of a helical pair.
    """

    pair: GearPair
    friction: tuple[float, float] | None
    model: Literal["physical", "published"] = "physical"
    criterion: Literal["efficiency", "specific_sliding"] = "efficiency"
    min_contact_ratio: float = 1.1
    min_tip_thickness: float = 0.25

    def __post_init__(self) -> None:
        require_external(self.pair.wheel, "The balance of shifts")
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
    """Pairs with given profile shifts, as `balance_shifts` returns them.

    Each array has one value for each design, and NaN for what cannot exist. Every design meshes without backlash, and
    its tips are shortened to keep the rack's clearance. A is the start of the path of contact, and E its end.

    Attributes:
        problem: The teeth, the criterion and the limits.
        pinion_shift: The pinion's profile shift, in normal modules.
        wheel_shift: The wheel's profile shift, in normal modules.
    """

    problem: ShiftProblem
    pinion_shift: Array
    wheel_shift: Array

    @cached_property
    def working_angle(self) -> Array:
        """The transverse working pressure angle, in radians."""
        pinion, wheel = self.problem.pair.gears
        gain = 2 * math.tan(pinion.pressure_angle) / (pinion.teeth + wheel.teeth)
        return inverse_involutes(
            involute(pinion.transverse_pressure_angle) + gain * (self.pinion_shift + self.wheel_shift)
        )

    @cached_property
    def centre_distance(self) -> Array:
        """The centre distance, in normal modules."""
        return np.asarray(_base_sum(self.problem.pair) / np.cos(self.working_angle))

    @cached_property
    def teeth(self) -> PerGear[ShiftedTeeth]:
        """Each gear's teeth, with their `tip_radius`, `tip_thickness` and other lengths in normal modules."""
        pair = self.problem.pair
        unshifted = sum(gear.reference_radius for gear in pair.gears) / pair.pinion.module
        shortening = self.pinion_shift + self.wheel_shift - (self.centre_distance - unshifted)
        helix = np.array(pair.pinion.helix_angle)
        return PerGear(
            ShiftedTeeth(pair.pinion, helix, self.pinion_shift, shortening),
            ShiftedTeeth(pair.wheel, helix, self.wheel_shift, shortening),
        )

    @cached_property
    def _rolls(self) -> tuple[PerGear[Array], PerGear[Array]]:
        """Both flanks' radii of curvature at A and at E."""
        line = self.centre_distance * np.sin(self.working_angle)
        pinion_tip, wheel_tip = self.teeth.map(lambda own: own.tip_roll)
        has_path = pinion_tip + wheel_tip > line
        start = PerGear(np.where(has_path, line - wheel_tip, np.nan), wheel_tip)
        end = PerGear(pinion_tip, np.where(has_path, line - pinion_tip, np.nan))
        return start, end

    @cached_property
    def _roll_angles(self) -> list[PerGear[Array]]:
        """The tangents of both flanks' pressure angles at A and at E."""
        base = self.teeth.map(lambda own: own.base_radius)
        return [PerGear(rolls.pinion / base.pinion, rolls.wheel / base.wheel) for rolls in self._rolls]

    @property
    def contact_ratio(self) -> Array:
        """The transverse contact ratio."""
        start, end = self._roll_angles
        return (end.pinion - start.pinion) * self.problem.pair.pinion.teeth / (2 * math.pi)

    @property
    def specific_sliding(self) -> PerGear[Array]:
        """The specific sliding at each root: the pinion's at A and the wheel's at E. It is NaN beyond a base circle."""

        def sliding(own: Array, mate: Array) -> Array:
            return np.asarray(1 - mate / np.where(own > 0, own, np.nan))

        start, end = self._roll_angles
        return PerGear(sliding(start.pinion, start.wheel), sliding(end.wheel, end.pinion))

    @property
    def efficiencies(self) -> tuple[Array, Array]:
        """The efficiency at A and at E of one tooth pair that carries the whole load, as fractions.

        They are NaN if the problem's friction is None.
        """
        pitch_roll_angle = np.tan(self.working_angle)
        coefficients = np.array(self.problem.friction or (np.nan, np.nan))
        # Sliding lies in the transverse plane, where only cos βb of the normal force acts.
        at_start, at_end = coefficients / math.cos(self.problem.pair.pinion.base_helix_angle)
        start, end = self._roll_angles
        if self.problem.model == "published":
            output = 1 - at_start * start.wheel
            return (
                output / (output + at_start * (pitch_roll_angle - start.pinion)),
                1 - at_end * (pitch_roll_angle - end.wheel) / (1 + at_end * end.pinion),
            )

        def torque_ratio(friction: float, roll_angle: PerGear[Array]) -> Array:
            # Friction turns round at the pitch point. Its arm about each axis is that flank's roll length.
            signed = friction * np.sign(roll_angle.pinion - pitch_roll_angle)
            return np.asarray((1 + signed * roll_angle.wheel) / (1 + signed * roll_angle.pinion))

        return torque_ratio(at_start, start), torque_ratio(at_end, end)

    @property
    def efficiency(self) -> Array:
        """The lower of the two `efficiencies`. It is the worst instant of the mesh, not its mean."""
        at_start, at_end = self.efficiencies
        return np.asarray(np.minimum(at_start, at_end))

    @property
    def worst_sliding(self) -> Array:
        """The larger size of the two values of `specific_sliding`."""
        pinion, wheel = self.specific_sliding
        return np.asarray(np.maximum(np.abs(pinion), np.abs(wheel)))

    @property
    def imbalance(self) -> Array:
        """How far A and E differ by the problem's criterion, without unit. It is zero in a balanced design."""
        if self.problem.criterion == "efficiency":
            at_start, at_end = self.efficiencies
            return np.asarray(at_start - at_end)
        # Equal specific sliding, multiplied out so that it has no poles.
        start, end = self._roll_angles
        return np.asarray(start.pinion * end.pinion - start.wheel * end.wheel)

    @cached_property
    def running_breaches(self) -> list[Breach]:
        """The limits on undercut, tip thickness, interference and contact ratio, in the form of `breaches`."""
        start, end = self._rolls
        lowest_roll = PerGear(start.pinion, end.wheel)
        return [
            *tooth_breaches(self.teeth, self.problem.min_tip_thickness),
            *running_breaches(self.teeth, lowest_roll, self.contact_ratio, self.problem.min_contact_ratio),
        ]

    @cached_property
    def breaches(self) -> list[Breach]:
        """Each limit of the problem's model, as a few words and a mask of the designs that break it.

        The published model keeps to the paper's limits, which do not ask whether the pair can run.
        """
        low, high = WORKING_ANGLES
        angle = np.degrees(self.working_angle)
        breaches: list[Breach] = [
            (NO_SOLUTION, np.isnan(self.contact_ratio)),
            (f"working pressure angle under {low}°", angle < low),
            (f"working pressure angle over {high}°", angle > high),
        ]
        for name, own in zip(GEAR_NAMES, self.teeth, strict=True):
            pointed_radius = own.base_radius / np.cos(inverse_involutes(own.base_half_angle))
            breaches.append((f"{name}'s teeth pointed", own.tip_radius > pointed_radius - 1 / 12))
            if self.problem.model == "published":
                addendum = own.gear.rack.addendum
                fewest = round(2 * addendum / math.sin(own.gear.pressure_angle) ** 2)
                breaches.append((f"{name} undercut", own.shift * fewest < addendum * (fewest - own.gear.teeth)))
        return breaches if self.problem.model == "published" else breaches + self.running_breaches

    @property
    def feasible(self) -> Mask:
        """Whether each design has none of the `breaches`."""
        return np.asarray(breach_count(self.breaches) == 0)

    @property
    def usable(self) -> Mask:
        """Whether each design is feasible and able to run. It differs from `feasible` only for the published model."""
        return np.asarray(breach_count(self.breaches + self.running_breaches) == 0)

    @property
    def reasons(self) -> tuple[str, ...]:
        """Why each design is not usable, in words. It is empty for one that is."""
        return reasons(self.breaches + self.running_breaches)

    @property
    def best(self) -> int | None:
        """The index of the usable design with the highest efficiency or the least specific sliding, by the criterion.

        It is None if no design is usable.
        """
        if not self.usable.any():
            return None
        cost = -self.efficiency if self.problem.criterion == "efficiency" else self.worst_sliding
        return int(np.where(self.usable, cost, np.inf).argmin())

    def pair(self, index: int) -> GearPair:
        """Return one design as a pair of gears, unmodified and with its tips shortened.

        Args:
            index: Which design, such as `best`.

        Raises:
            DesignError: That design has no solution.
        """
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
    """For each profile shift of the wheel, find the pinion's that makes both ends of the path of contact alike.

    After Antal, "Addendum modification of spur gears with equalized efficiency at the points where the meshing starts
    and ends". Pinion shifts from −5 to 5 are searched. Of several solutions, the one that breaks the fewest limits is
    taken, and then the one with the least shift.

    Args:
        problem: The teeth, what is to be equal, and the limits.
        wheel_shifts: One profile shift or a list of them, in normal modules.

    Returns:
        One design for each wheel shift, usable or not. Its `pinion_shift` is NaN where there is no solution.

    Raises:
        SolveError: The search did not converge.

    Example:
        >>> from pitchline.analytics import ShiftProblem, balance_shifts
        >>> from pitchline.geometry import Gear, GearPair
        >>> pair = GearPair(Gear(teeth=19, module=3, face_width=30), Gear(teeth=59, module=3, face_width=30))
        >>> designs = balance_shifts(ShiftProblem(pair, friction=(0.05, 0.05)), [0, 0.5, 1])
        >>> designs.pinion_shift.round(3).tolist()
        [0.132, 0.291, 0.469]
        >>> designs.best
        2
    """
    wheel = np.atleast_1d(np.asarray(wheel_shifts, dtype=float))
    owner, roots = all_roots(lambda x1, x2: ShiftDesigns(problem, x1, x2).imbalance, _SHIFTS, wheel)
    solutions = ShiftDesigns(problem, roots, wheel[owner])
    return ShiftDesigns(problem, _choose(solutions, owner, len(wheel)), wheel)


def balance_shifts_at(problem: ShiftProblem, centre_distance: float) -> ShiftDesigns:
    """Find the balanced profile shifts that fill a centre distance without backlash.

    The method and the choice among several solutions are those of `balance_shifts`.

    Args:
        problem: The teeth, what is to be equal, and the limits.
        centre_distance: In mm.

    Returns:
        One design, usable or not, in arrays of length one. Its shifts are NaN if there is no solution.

    Raises:
        DesignError: The centre distance is so small that the base circles overlap.
        SolveError: The search did not converge.
    """
    require_positive(centre_distance=centre_distance)
    total = np.array([shift_sum_at(*problem.pair.gears, centre_distance)])
    owner, roots = all_roots(lambda x1, both: ShiftDesigns(problem, x1, both - x1).imbalance, _SHIFTS, total)
    shift = _choose(ShiftDesigns(problem, roots, total - roots), owner, 1)
    return ShiftDesigns(problem, shift, total - shift)


def _choose(found: ShiftDesigns, owner: Array, count: int) -> Array:
    """Of several solutions, the one that breaks the fewest limits, and then the one with the least shift."""
    return first_of_each(owner, count, found.pinion_shift, breach_count(found.breaches), np.abs(found.pinion_shift))


def _base_sum(pair: GearPair) -> float:
    return (pair.pinion.base_radius + pair.wheel.base_radius) / pair.pinion.module
