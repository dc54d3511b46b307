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
    """Of `gears` only the teeth, the module, the pressure angle and the rack count."""

    gears: PerGear[Gear]
    shaft_angle: float
    model: Literal["physical", "published"] = "physical"
    """The sliding of the flanks themselves, or the paper's formulas, which are offered at 90° alone."""
    meshing: Literal["virtual", "exact"] = "virtual"
    """How the shifts fill the centre distance: as on the virtual spur gears, or with no backlash at all."""
    min_contact_ratio: float = 1.1
    min_tip_thickness: float = 0.5
    """In modules."""
    shift_limits: tuple[float, float] = (-1.0, 3.0)
    """They bound the search for the least sliding."""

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
        """The centre distance in working normal modules, for a working helix angle of the pinion."""
        pinion, wheel = self.gears
        return np.asarray(
            (pinion.teeth / np.cos(working_helix) + wheel.teeth / np.cos(self.shaft_angle - working_helix)) / 2
        )


@dataclass(frozen=True)
class CrossedDesigns:
    """The centre distance and the pinion's working helix angle fix all but how the shift is shared."""

    problem: CrossedProblem
    centre_distance: Array
    pinion_working_helix: Array
    pinion_shift: Array

    @cached_property
    def working_helix(self) -> PerGear[Array]:
        return PerGear(self.pinion_working_helix, self.problem.shaft_angle - self.pinion_working_helix)

    @cached_property
    def _stretch(self) -> Array:
        """The working normal module over the cutter's."""
        return self.centre_distance / self.problem.reach(self.pinion_working_helix)

    @cached_property
    def working_angle(self) -> Array:
        """The normal pressure angle on the working cylinders."""
        cosine = math.cos(self.problem.gears.pinion.pressure_angle) / self._stretch
        return np.arccos(np.where(cosine < 1, cosine, np.nan))

    @cached_property
    def working_radius(self) -> PerGear[Array]:
        both = zip(self.problem.gears, self.working_helix, strict=True)
        return PerGear(*(gear.teeth * self._stretch / (2 * np.cos(helix)) for gear, helix in both))

    @cached_property
    def base_helix(self) -> PerGear[Array]:
        return self.working_helix.map(lambda helix: np.arcsin(np.sin(helix) * np.cos(self.working_angle)))

    @cached_property
    def helix(self) -> PerGear[Array]:
        """On the reference cylinders: the angles to cut."""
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
        if self.problem.meshing == "exact":
            return self._tight_shift_sum
        angle = self.problem.gears.pinion.pressure_angle
        return (involutes(self.working_angle) - involute(angle)) * self._virtual_teeth / (2 * math.tan(angle))

    @property
    def wheel_shift(self) -> Array:
        return self.shift_sum - self.pinion_shift

    @property
    def backlash(self) -> Array:
        """Normal to the flanks. Below zero the teeth must be cut thinner to fit."""
        return 2 * math.sin(self.problem.gears.pinion.pressure_angle) * (self._tight_shift_sum - self.shift_sum)

    @cached_property
    def teeth(self) -> PerGear[ShiftedTeeth]:
        gears = self.problem.gears
        if self.problem.meshing == "exact":
            unshifted = sum(gear.teeth / (2 * np.cos(helix)) for gear, helix in zip(gears, self.helix, strict=True))
            spread = self.centre_distance - unshifted
        else:
            spread = self._virtual_teeth / 2 * (self._stretch - 1)
        each = zip(gears, self.helix, (self.pinion_shift, self.wheel_shift), strict=True)
        return PerGear(*(ShiftedTeeth(gear, helix, shift, self.shift_sum - spread) for gear, helix, shift in each))

    @cached_property
    def path(self) -> PerGear[Array]:
        """Along the common normal from the pitch point to each gear's tip: the recess and the approach."""
        each = zip(self.teeth, self._working_roll_angle, self.base_helix, strict=True)
        recess, approach = ((own.tip_roll - own.base_radius * roll) / np.cos(base) for own, roll, base in each)
        has_path = np.where(recess + approach > 0, 1, np.nan)
        return PerGear(recess * has_path, approach * has_path)

    @property
    def contact_ratio(self) -> Array:
        return (self.path.pinion + self.path.wheel) / (math.pi * math.cos(self.problem.gears.pinion.pressure_angle))

    @property
    def least_face_width(self) -> PerGear[Array]:
        """That holds the whole path, on a face centred on the line of centres."""
        return self.base_helix.map(lambda base: 2 * np.maximum(*self.path) * np.abs(np.sin(base)))

    def _surface_velocities(self, distance: Array) -> PerGear[Array]:
        """(2, ...), up and along the tooth, at a distance after the pitch point, per radian of the pinion.

        The third component, along the common normal, is the same for both flanks and drops out of the sliding.
        """
        sine, gears = np.sin(self.working_angle), self.problem.gears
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
        (pinion, wheel), ratio = self.working_radius, self.problem.gears.pinion.teeth / self.problem.gears.wheel.teeth
        return PerGear(np.array([pinion + up, -x, 0 * x]), ratio * np.array([0 * x, z, wheel - up]))

    def _inverse_sliding(self, model: str) -> PerGear[Array]:
        def inverse(own: Array, mate: Array) -> Array:
            return np.asarray((own * (own - mate)).sum(axis=0) / ((own - mate) ** 2).sum(axis=0))

        velocities = self._published_velocities if model == "published" else self._surface_velocities
        return PerGear(inverse(*velocities(-self.path.wheel)), inverse(*velocities(self.path.pinion)[::-1]))

    def sliding_by(self, model: str) -> PerGear[Array]:
        """|v12|² / (v1·v12) at each gear's root: the pinion's at A, and its counterpart for the wheel at E."""
        with np.errstate(divide="ignore"):
            return self._inverse_sliding(model).map(lambda inverse: 1 / inverse)

    @property
    def sliding(self) -> Array:
        """The pinion's, by the problem's model. In a balanced design the wheel's is the same."""
        return self.sliding_by(self.problem.model).pinion

    @property
    def imbalance(self) -> Array:
        """Of the reciprocals, which have no poles."""
        return np.asarray(np.subtract(*self._inverse_sliding(self.problem.model)))

    @cached_property
    def breaches(self) -> list[Breach]:
        each = zip(self.teeth, self._working_roll_angle, self.base_helix, self.path[::-1], strict=True)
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
        return np.asarray(breach_count(self.breaches) == 0)

    @property
    def feasible(self) -> Mask:
        """As `usable`, but the published model keeps to the paper's limits, which do not ask if the pair can run."""
        if self.problem.model == "published":
            return np.asarray(breach_count(self._published_breaches) == 0)
        return self.usable

    @property
    def reasons(self) -> tuple[str, ...]:
        """Why each of a list of designs is not usable."""
        return reasons(self.breaches)

    @property
    def shift_excess(self) -> Array:
        """How far a shift lies outside the problem's limits: zero inside them."""
        (low, high), shifts = self.problem.shift_limits, np.broadcast_arrays(self.pinion_shift, self.wheel_shift)
        return np.asarray(np.abs(np.clip(shifts, low, high) - shifts).max(axis=0))
