"""Crossed helical gears: their geometry and their sliding at both ends of the path, at any shaft angle.

After Antal, "A new algorithm for helical gear design with addendum modification". The working helix angles add up to
the shaft angle, so helices of one hand are both positive. Lengths are in normal modules; what cannot exist is NaN.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from pitchline.geometry import DesignError, Gear, PerGear
from pitchline.geometry.common import Array, Mask
from pitchline.geometry.diagnostics import require_between
from pitchline.geometry.involute import involute

from .shifted_teeth import (
    NO_SOLUTION,
    Breach,
    ShiftedTeeth,
    breach_count,
    check_rack,
    involutes,
    reasons,
    running_breaches,
    tooth_breaches,
)

MAX_HELIX = math.radians(80)
MAX_SHAFT_ANGLE = math.radians(150)
_ROUNDING = 1e-3
"""In modules: the jam that a drawing's rounded figures can cause."""


@dataclass(frozen=True)
class CrossedProblem:
    """The crossed helical gears that `balance_crossed` and `least_sliding` are to design, and their limits.

    Attributes:
        gears: Only their teeth, module, pressure angle and rack count. Their helix angles and shifts do not.
        shaft_angle: In radians, above zero and up to 150°.
        model: `physical` for the sliding of the flanks themselves, or `published` for the formulas and limits of
            Antal's paper, which are offered at 90° alone.
        meshing: How the shifts fill the centre distance: `virtual` as on the virtual spur gears, which leaves some
            backlash or some jam, or `exact` with neither.
        min_contact_ratio: The least contact ratio of a usable design, along the common normal, from 1 to 3.
        min_tip_thickness: The least normal tip thickness of a usable design, in modules, up to 1.5.
        shift_limits: The lowest and the highest profile shift of either gear, in normal modules, within ±10. They
            bound the search for the least sliding.

    Raises:
        DesignError: A value is out of range, the rack cannot work, or the published model is asked of shafts that
            are not at 90°.
    """

    gears: PerGear[Gear]
    shaft_angle: float
    model: Literal["physical", "published"] = "physical"
    meshing: Literal["virtual", "exact"] = "virtual"
    min_contact_ratio: float = 1.1
    min_tip_thickness: float = 0.5
    shift_limits: tuple[float, float] = (-1.0, 3.0)

    def __post_init__(self) -> None:
        check_rack(self.gears.pinion)
        require_between(1e-9, MAX_SHAFT_ANGLE, shaft_angle=self.shaft_angle)
        require_between(1, 3, min_contact_ratio=self.min_contact_ratio)
        require_between(0, 1.5, min_tip_thickness=self.min_tip_thickness)
        if self.model not in ("physical", "published") or self.meshing not in ("virtual", "exact"):
            raise DesignError("The model is physical or published, and the meshing virtual or exact.")
        if self.model == "published" and not math.isclose(self.shaft_angle, math.pi / 2):
            raise DesignError("The published model is checked only for shafts at 90°.", "Use model: physical.", "model")
        if not -10 <= self.shift_limits[0] < self.shift_limits[1] <= 10:
            raise DesignError("The shift limits must rise, within ±10.", "Give [low, high].", "shift_limits")

    def reach(self, working_helix: Array) -> Array:
        """Return the centre distance in working normal modules.

        Args:
            working_helix: The pinion's helix angle on its working cylinder, in radians.
        """
        pinion, wheel = self.gears
        return np.asarray(
            (pinion.teeth / np.cos(working_helix) + wheel.teeth / np.cos(self.shaft_angle - working_helix)) / 2
        )


@dataclass(frozen=True)
class CrossedDesigns:
    """Pairs of crossed helical gears, as `balance_crossed` returns them.

    The centre distance and the pinion's working helix angle fix all but how the shift is shared. Each array has one
    value for each design, and NaN for what cannot exist. Helices of one hand are both positive. A is the start of the
    path of contact, and E its end.

    Attributes:
        problem: The teeth, the shaft angle and the limits.
        centre_distance: In normal modules, not in mm. It is a single value where the designs share it.
        pinion_working_helix: The pinion's helix angle on its working cylinder, in radians.
        pinion_shift: The pinion's profile shift, in normal modules.
    """

    problem: CrossedProblem
    centre_distance: Array
    pinion_working_helix: Array
    pinion_shift: Array

    @cached_property
    def working_helix(self) -> PerGear[Array]:
        """The helix angles on the working cylinders, in radians. They add up to the shaft angle."""
        return PerGear(self.pinion_working_helix, self.problem.shaft_angle - self.pinion_working_helix)

    @cached_property
    def _stretch(self) -> Array:
        """The working normal module over the cutter's."""
        return self.centre_distance / self.problem.reach(self.pinion_working_helix)

    @cached_property
    def working_angle(self) -> Array:
        """The normal pressure angle on the working cylinders, in radians."""
        cosine = math.cos(self.problem.gears.pinion.pressure_angle) / self._stretch
        return np.arccos(np.where(cosine < 1, cosine, np.nan))

    @cached_property
    def working_radius(self) -> PerGear[Array]:
        """The radii of the working cylinders, in normal modules."""
        both = zip(self.problem.gears, self.working_helix, strict=True)
        return PerGear(*(gear.teeth * self._stretch / (2 * np.cos(helix)) for gear, helix in both))

    @cached_property
    def base_helix(self) -> PerGear[Array]:
        """The helix angles on the base cylinders, in radians."""
        return self.working_helix.map(lambda helix: np.arcsin(np.sin(helix) * np.cos(self.working_angle)))

    @cached_property
    def helix(self) -> PerGear[Array]:
        """The helix angles on the reference cylinders, in radians: the angles to cut."""
        sines = self.working_helix.map(lambda helix: np.sin(helix) / self._stretch)
        return sines.map(lambda sine: np.arcsin(np.where(np.abs(sine) < 1, sine, np.nan)))

    @cached_property
    def _working_roll_angle(self) -> PerGear[Array]:
        """tan αtw"""
        return self.working_helix.map(lambda helix: np.tan(self.working_angle) / np.cos(helix))

    @cached_property
    def _virtual_teeth(self) -> Array:
        """Of both gears together."""
        each = zip(self.problem.gears, self.helix, self.base_helix, strict=True)
        return np.asarray(sum(gear.teeth / (np.cos(base) ** 2 * np.cos(helix)) for gear, helix, base in each))

    @cached_property
    def _tight_shift_sum(self) -> Array:
        """At which the two teeth exactly fill the working pitch."""
        slope = math.tan(self.problem.gears.pinion.pressure_angle)
        gains = (
            gear.teeth * (involutes(np.arctan(working)) - involutes(np.arctan(slope / np.cos(helix))))
            for gear, working, helix in zip(self.problem.gears, self._working_roll_angle, self.helix, strict=True)
        )
        return np.asarray(sum(gains) / (2 * slope))

    @cached_property
    def shift_sum(self) -> Array:
        """The sum of the profile shifts that fills the centre distance by the problem's meshing, in normal modules."""
        if self.problem.meshing == "exact":
            return self._tight_shift_sum
        angle = self.problem.gears.pinion.pressure_angle
        return (involutes(self.working_angle) - involute(angle)) * self._virtual_teeth / (2 * math.tan(angle))

    @property
    def wheel_shift(self) -> Array:
        """The wheel's profile shift, in normal modules."""
        return self.shift_sum - self.pinion_shift

    @property
    def backlash(self) -> Array:
        """The backlash normal to the flanks, in normal modules. Below zero the teeth must be cut thinner to fit."""
        return 2 * math.sin(self.problem.gears.pinion.pressure_angle) * (self._tight_shift_sum - self.shift_sum)

    @cached_property
    def teeth(self) -> PerGear[ShiftedTeeth]:
        """Each gear's teeth, with their `tip_radius`, `tip_thickness` and other lengths in normal modules."""
        gears = self.problem.gears
        if self.problem.meshing == "exact":
            unshifted = sum(gear.teeth / (2 * np.cos(helix)) for gear, helix in zip(gears, self.helix, strict=True))
            spread = self.centre_distance - unshifted
        else:
            spread = self._virtual_teeth / 2 * (self._stretch - 1)
        shortening = self.shift_sum - spread
        return PerGear(
            ShiftedTeeth(gears.pinion, self.helix.pinion, self.pinion_shift, shortening),
            ShiftedTeeth(gears.wheel, self.helix.wheel, self.wheel_shift, shortening),
        )

    @cached_property
    def path(self) -> PerGear[Array]:
        """The recess and the approach in normal modules: along the common normal from the pitch point to each tip."""
        each = zip(self.teeth, self._working_roll_angle, self.base_helix, strict=True)
        recess, approach = ((own.tip_roll - own.base_radius * roll) / np.cos(base) for own, roll, base in each)
        has_path = recess + approach > 0
        return PerGear(np.where(has_path, recess, np.nan), np.where(has_path, approach, np.nan))

    @property
    def contact_ratio(self) -> Array:
        """The length of the path along the common normal, in normal base pitches."""
        return (self.path.pinion + self.path.wheel) / (math.pi * math.cos(self.problem.gears.pinion.pressure_angle))

    @property
    def least_face_width(self) -> PerGear[Array]:
        """The width that holds the whole path, in normal modules, on a face centred on the line of centres."""
        longer = np.maximum(self.path.pinion, self.path.wheel)
        return self.base_helix.map(lambda base: 2 * longer * np.abs(np.sin(base)))

    def _surface_velocities(self, distance: Array) -> PerGear[Array]:
        """(2, ...), up and along the tooth, at a distance after the pitch point, per radian of the pinion.

        The third component, along the common normal, is the same for both flanks and drops out of the sliding.
        """
        gears = self.problem.gears
        sine = np.sin(self.working_angle)
        each = zip((1, -1), gears, self.working_radius, self.working_helix, strict=True)
        velocities = []
        for sense, gear, radius, helix in each:
            up = (radius * sine + sense * distance) * np.cos(helix)
            along = (sense * radius + distance * sine) * np.sin(helix)
            velocities.append(np.array([up, along]) * gears.pinion.teeth / gear.teeth)
        return PerGear(*velocities)

    def _published_velocities(self, distance: Array) -> PerGear[Array]:
        """(3, ...) at 90°. The paper's points lie on the mirror image of the common normal."""
        across, up = distance * np.cos(self.working_angle), distance * np.sin(self.working_angle)
        x, z = -across * np.cos(self.working_helix.pinion), across * np.cos(self.working_helix.wheel)
        zero = np.zeros_like(x)
        radius = self.working_radius
        wheel_speed = self.problem.gears.pinion.teeth / self.problem.gears.wheel.teeth
        return PerGear(np.array([radius.pinion + up, -x, zero]), wheel_speed * np.array([zero, z, radius.wheel - up]))

    def _inverse_sliding(self, model: str) -> PerGear[Array]:
        def inverse(own: Array, mate: Array) -> Array:
            return np.asarray((own * (own - mate)).sum(axis=0) / ((own - mate) ** 2).sum(axis=0))

        velocities = self._published_velocities if model == "published" else self._surface_velocities
        recess, approach = self.path
        start, end = velocities(-approach), velocities(recess)
        return PerGear(inverse(start.pinion, start.wheel), inverse(end.wheel, end.pinion))

    def sliding_by(self, model: str) -> PerGear[Array]:
        """Return the sliding coefficient |v12|² / (v1·v12) at each root: the pinion's at A, and the wheel's at E.

        Args:
            model: `physical` or `published`, whichever the problem has. The published one holds only at 90°.
        """
        with np.errstate(divide="ignore"):
            return self._inverse_sliding(model).map(lambda inverse: 1 / inverse)

    @property
    def sliding(self) -> Array:
        """The pinion's sliding coefficient by the problem's model. In a balanced design the wheel's is the same."""
        return self.sliding_by(self.problem.model).pinion

    @property
    def imbalance(self) -> Array:
        """The difference of the reciprocals of the two sliding coefficients. It is zero in a balanced design."""
        # The reciprocals have no poles.
        inverse = self._inverse_sliding(self.problem.model)
        return np.asarray(inverse.pinion - inverse.wheel)

    @cached_property
    def breaches(self) -> list[Breach]:
        """Each limit on a usable design, as a few words and a mask of the designs that break it."""
        # Contact is lowest on a gear where its mate's tip touches it.
        to_mate_tip = PerGear(self.path.wheel, self.path.pinion)
        each = zip(self.teeth, self._working_roll_angle, self.base_helix, to_mate_tip, strict=True)
        lowest = PerGear(*(own.base_radius * roll - path * np.cos(base) for own, roll, base, path in each))
        return [
            *self._published_breaches,
            *running_breaches(self.teeth, lowest, self.contact_ratio, self.problem.min_contact_ratio),
            ("teeth too thick for the centre distance", self.backlash < -_ROUNDING),
        ]

    @property
    def _published_breaches(self) -> list[Breach]:
        return [
            (NO_SOLUTION, np.isnan(self.contact_ratio)),
            *tooth_breaches(self.teeth, self.problem.min_tip_thickness),
        ]

    @property
    def usable(self) -> Mask:
        """Whether each design has none of the `breaches`."""
        return np.asarray(breach_count(self.breaches) == 0)

    @property
    def feasible(self) -> Mask:
        """As `usable`, but the published model keeps to the paper's limits, which do not ask if the pair can run."""
        if self.problem.model == "published":
            return np.asarray(breach_count(self._published_breaches) == 0)
        return self.usable

    @property
    def reasons(self) -> tuple[str, ...]:
        """Why each design is not usable, in words. It is empty for one that is."""
        return reasons(self.breaches)

    @property
    def shift_excess(self) -> Array:
        """How far the worse shift lies outside the problem's limits, in normal modules. It is zero inside them."""
        low, high = self.problem.shift_limits
        shifts = np.broadcast_arrays(self.pinion_shift, self.wheel_shift)
        return np.asarray(np.abs(np.clip(shifts, low, high) - shifts).max(axis=0))
