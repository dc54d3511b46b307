"""Two gears in mesh on parallel axes, and their path of contact.

In the pair's frame the pinion's axis is z, the wheel's centre is on +y, and the pinion drives clockwise.
The wheel's own frame is the pair's turned by half a turn, so both gears are loaded on their own +x flank.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from .common import Array, PerGear
from .cutting.fillet import form
from .diagnostics import DesignError, require_between, require_positive, warn
from .gear import Gear
from .involute import inverse_involute, involute


@dataclass(frozen=True)
class ContactPath:
    """Points on the transverse line of action, each as its distance from the pinion's base circle."""

    start: float
    """A."""
    pitch: float
    """C. With large shifts it can lie outside the path."""
    end: float
    """E."""
    line_length: float
    """From one base circle to the other."""
    base_pitch: float
    ratio: float

    @property
    def contact_ratio(self) -> float:
        return (self.end - self.start) / self.base_pitch

    @property
    def points(self) -> dict[str, float]:
        """Positions of A to E. Between B and D a pair carries alone, if the contact ratio is under 2."""
        epsilon = self.contact_ratio
        pitch = (self.pitch - self.start) / self.base_pitch
        return {"A": 0.0, "B": epsilon - 1, "C": pitch, "D": 1.0, "E": epsilon}

    def curvature_radii(self, position: Array | float) -> PerGear[Array]:
        """Of the two involutes, at positions in base pitches from A."""
        pinion = self.start + np.asarray(position, dtype=float) * self.base_pitch
        return PerGear(pinion, self.line_length - pinion)

    def reduced_radius(self, position: Array | float) -> Array:
        pinion, wheel = self.curvature_radii(position)
        return pinion * wheel / self.line_length

    def sliding(self, position: Array | float) -> Array:
        """The pinion's rolling speed less the wheel's, in mm per radian of the pinion."""
        pinion, wheel = self.curvature_radii(position)
        return pinion - wheel / self.ratio

    def specific_sliding(self, position: Array | float) -> PerGear[Array]:
        pinion, wheel = self.curvature_radii(position)
        return PerGear(1 - wheel / (self.ratio * pinion), 1 - self.ratio * pinion / wheel)


@dataclass(frozen=True)
class GearPair:
    """An external pair. Building one checks only that the gears match: `check_pair` says if it can run."""

    pinion: Gear
    wheel: Gear
    centre_distance: float | None = None
    """Left out, it is where the unthinned teeth mesh without backlash."""
    misalignment: float = 0.0
    """Gap along the line of action at the +z end of the common face less that at the −z end."""

    def __post_init__(self) -> None:
        require_positive(centre_distance=self.centre_distance)
        require_between(-math.inf, math.inf, misalignment=self.misalignment)
        pinion, wheel = self.gears
        if not (
            math.isclose(pinion.module, wheel.module)
            and math.isclose(pinion.pressure_angle, wheel.pressure_angle)
            and math.isclose(pinion.helix_angle, -wheel.helix_angle)
        ):
            raise DesignError(
                "The gears do not match.",
                "They need one module, one pressure angle, and equal helix angles of opposite sign.",
            )

    @cached_property
    def gears(self) -> PerGear[Gear]:
        return PerGear(self.pinion, self.wheel)

    @cached_property
    def unmodified(self) -> "GearPair":
        """The same pair, aligned and with true involute flanks."""
        return _plain_pair(self.pinion.unmodified, self.wheel.unmodified, self.centre_distance)

    @property
    def ratio(self) -> float:
        return self.wheel.teeth / self.pinion.teeth

    @property
    def face_width(self) -> float:
        """The width in contact. The two faces share their middle."""
        return min(self.pinion.face_width, self.wheel.face_width)

    @cached_property
    def working_pressure_angle(self) -> float:
        """Transverse."""
        pinion, wheel = self.gears
        if self.centre_distance is not None:
            base_sum = pinion.base_radius + wheel.base_radius
            if self.centre_distance <= base_sum:
                raise DesignError(
                    f"The teeth jam: at a centre distance of {self.centre_distance:g} mm the base circles overlap.",
                    "Increase the centre distance, or leave it out.",
                    "centre_distance",
                )
            return math.acos(base_sum / self.centre_distance)
        shift = pinion.profile_shift + wheel.profile_shift
        gain = 2 * math.tan(pinion.pressure_angle) * shift / (pinion.teeth + wheel.teeth)
        value = involute(pinion.transverse_pressure_angle) + gain
        if value <= 0:
            raise DesignError(
                f"With profile shifts that sum to {shift:g} the teeth are too thin to mesh without backlash.",
                "Increase a profile shift.",
                "pinion.profile_shift",
            )
        return inverse_involute(value)

    @cached_property
    def working_centre_distance(self) -> float:
        if self.centre_distance is not None:
            return self.centre_distance
        return (self.pinion.base_radius + self.wheel.base_radius) / math.cos(self.working_pressure_angle)

    @property
    def working_radius(self) -> PerGear[float]:
        return self.gears.map(lambda gear: gear.base_radius / math.cos(self.working_pressure_angle))

    @property
    def backlash(self) -> float:
        """Circumferential, on the working pitch circle. Along the line of action it is cos αw of this."""
        gap = self.pinion.base_pitch
        for gear in self.gears:
            gap -= 2 * gear.base_radius * (gear.base_half_angle - involute(self.working_pressure_angle))
        return gap / math.cos(self.working_pressure_angle)

    def with_backlash(self, backlash: float) -> "GearPair":
        """The pair with both gears thinned equally to give this backlash."""
        require_between(0, math.inf, backlash=backlash)
        missing = backlash - self.backlash
        if missing < -1e-4 * self.pinion.module:
            warn(
                "backlash_exceeded",
                f"The centre distance already leaves {self.backlash:.4g} mm of backlash, more than the "
                f"{backlash:g} mm asked for. The teeth were not thickened: raise a profile shift for that.",
            )
        to_normal = self.pinion.reference_radius / self.working_radius.pinion * math.cos(self.pinion.helix_angle)
        each = max(missing, 0.0) / 2 * to_normal
        pinion, wheel = self.gears.map(lambda gear: replace(gear, thinning=gear.thinning + each))
        return replace(self, pinion=pinion, wheel=wheel)

    @cached_property
    def path(self) -> ContactPath:
        """From tip to tip, or from the form circle where undercut has taken the involute away."""
        if self != self.unmodified:
            return self.unmodified.path
        pinion, wheel = self.gears
        line = self.working_centre_distance * math.sin(self.working_pressure_angle)
        return ContactPath(
            start=max(line - wheel.roll_length(wheel.tip_radius), pinion.roll_length(form(pinion).radius)),
            pitch=pinion.base_radius * math.tan(self.working_pressure_angle),
            end=min(pinion.roll_length(pinion.tip_radius), line - wheel.roll_length(form(wheel).radius)),
            line_length=line,
            base_pitch=pinion.base_pitch,
            ratio=self.ratio,
        )

    @property
    def contact_ratio(self) -> float:
        """Transverse."""
        return self.path.contact_ratio

    @property
    def overlap_ratio(self) -> float:
        return self.face_width * abs(math.sin(self.pinion.helix_angle)) / (math.pi * self.pinion.module)

    def tooth_angles(self, position: Array | float) -> PerGear[Array]:
        """Clockwise angle of each tooth of a pair from the line of centres, in its gear's own frame."""
        angles = (
            roll / gear.base_radius - self.working_pressure_angle - gear.base_half_angle
            for gear, roll in zip(self.gears, self.path.curvature_radii(position), strict=True)
        )
        return PerGear(*angles)

    def relief_start_diameter(self, length: float = 1.0) -> PerGear[float]:
        """Where a tip relief starts: `length` 1 is a long relief, over the shared zone, and 0.5 a short one."""
        path = self.path
        zone = max(path.contact_ratio % 1, 0.1) * path.base_pitch * length
        rolls = PerGear(path.end - zone, path.line_length - path.start - zone)
        return PerGear(*(2 * math.hypot(g.base_radius, r) for g, r in zip(self.gears, rolls, strict=True)))


_plain_pair = lru_cache(maxsize=64)(GearPair)
"""One object for all of a pair's micro-geometries, so that they share its path."""
