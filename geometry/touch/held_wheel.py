"""What a point of the wheel's flank asks of the pinion, for many positions and designs at once."""

from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from pitchline.geometry.common import Array, Indices, PerGear, Values
from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.designs import Designs
from pitchline.geometry.lazy import cached_property
from pitchline.geometry.tooth.breaks import just_below
from pitchline.geometry.tooth.profile import Profile
from pitchline.geometry.trigonometry import cosine, sin_cos

from .points import Touch

# Gap added per mm by which a point misses the pinion's flank. Anything steeper than the angle between
# two flanks that can touch puts the minimum exactly on the flank's edge.
_OFF_FLANK = 4.0
_LEAST_CURVATURE = 0.5
"""As a share of the least that the plain involutes have."""


class Trial(NamedTuple):
    """Points of the wheel's flank, as the pinion sees them. Arrays are (samples, cases), or (cases)."""

    wheel_radius: Array
    gap: Array
    pinion_radius: Array
    """The point's distance from the pinion's axis, which may lie off that gear's flank."""
    pinion_angle: Array
    wheel_angle: Array
    """Each clockwise from the line of centres, in its gear's own frame."""


@dataclass(frozen=True)
class HeldWheel:
    """In each case, the teeth of one design where unmodified ones would be at one position."""

    designs: Designs
    design: Indices
    position: Array
    profiles: PerGear[Profile]
    tooth_angle: PerGear[Array]
    centre_distance: Array | None = None
    """Signed, where it is not the pair's own."""

    @classmethod
    def at(cls, designs: Designs, design: Indices, position: Array) -> "HeldWheel":
        profiles = designs.profiles.map(lambda profile: profile.picked(design))
        return cls(designs, design, position, profiles, designs.pair.unmodified.tooth_angles(position))

    def picked(self, cases: Indices) -> "HeldWheel":
        profiles = self.profiles.map(lambda profile: profile.picked(cases))
        angles = self.tooth_angle.map(lambda angle: angle.take(cases))
        apart = None if self.centre_distance is None else self.centre_distance.take(cases)
        return HeldWheel(self.designs, self.design.take(cases), self.position.take(cases), profiles, angles, apart)

    @cached_property
    def form_radius(self) -> PerGear[float]:
        return self.profiles.map(lambda profile: form(profile.gear).radius)

    def on_pinion(self, radius: Array) -> Array:
        """The nearest radius on the pinion's flank."""
        return radius.clip(self.form_radius.pinion, self.profiles.pinion.top)

    def relative_curvature(self, of_pinion: Array, of_wheel: Array) -> Array:
        """Off the path, a hollow flank can be the more curved. A corner touches there, whatever this is."""
        path = self.designs.pair.unmodified.path
        flattest = path.reduced_radius(path.last) if self.designs.pair.is_internal else path.line_length / 4
        return np.asarray(np.maximum(of_pinion + of_wheel, _LEAST_CURVATURE / flattest))

    def trial(self, wheel_radius: Array) -> Trial:
        pinion, wheel = self.profiles
        wheel_angle = self.tooth_angle.wheel + wheel.angle(wheel_radius)
        own = self.centre_distance
        apart = self.designs.pair.unmodified.signed_centre_distance if own is None else own
        sin, cos = sin_cos(wheel_angle)
        x, y = -wheel_radius * sin, apart - wheel_radius * cos
        radius, angle = np.sqrt(x * x + y * y), np.arctan2(x, y)
        gap = pinion.gear.base_radius * (angle - self.tooth_angle.pinion - pinion.angle(self.on_pinion(radius)))
        return Trial(wheel_radius, gap, radius, angle, wheel_angle)

    def penalised_gap(self, point: Trial) -> Array:
        """Raised where the point misses the pinion's flank."""
        return np.asarray(point.gap + _OFF_FLANK * np.abs(point.pinion_radius - self.on_pinion(point.pinion_radius)))

    def touch_at(self, point: Trial) -> Touch:
        """Indices 1 and 2 are the pinion and the wheel."""
        pinion, wheel = self.profiles
        r1, r2 = self.on_pinion(point.pinion_radius), point.wheel_radius
        phi1, phi2 = point.pinion_angle, point.wheel_angle
        alpha1, curvature1 = pinion.shape(r1 * just_below(pinion.gear))
        alpha2, curvature2 = wheel.shape(r2 * just_below(wheel.gear))
        edge1, edge2 = _distance(pinion, r1, pinion.involute.corners), _distance(wheel, r2, wheel.involute.corners)
        # A corner has no normal of its own, and a rounding's turns quickly: the flank further from either gives it.
        calm1, calm2 = _clear_of_rounding(pinion, r1, edge1), _clear_of_rounding(wheel, r2, edge2)
        lean1, lean2 = alpha1 - phi1, alpha2 - phi2
        normal = np.where(calm1 > calm2, lean1, lean2)
        pressure_angle = PerGear(normal + phi1, normal + phi2)
        arm = PerGear(r1 * cosine(pressure_angle.pinion), r2 * cosine(pressure_angle.wheel))
        pushes = (arm.pinion > 0.2 * pinion.gear.base_radius) & (arm.wheel / wheel.gear.base_radius > 0.2)
        return Touch(
            position=self.position,
            gap=self.penalised_gap(point),
            on_flank=(np.abs(point.pinion_radius - r1) < 1e-3 * pinion.gear.module) & pushes,
            radius=PerGear(r1, r2),
            pressure_angle=pressure_angle,
            normal_angle=normal,
            curvature=self.relative_curvature(curvature1, curvature2),
            edge_distance=np.minimum(edge1, edge2),
            tip_distance=PerGear(
                _distance(pinion, r1, [pinion.gear.edge_radius]), _distance(wheel, r2, [wheel.gear.edge_radius])
            ),
            tilt=lean1 - lean2,
        )


def _distance(profile: Profile, radius: Array, others: list[Values]) -> Array:
    """Along the involute to the nearest of these radii. Its arc from the base circle is (r² − rb²) / (2 rb)."""
    if not others:
        return np.full(radius.shape, np.inf)
    squared, twice_base = radius**2, 2 * abs(profile.gear.base_radius)
    return np.asarray(reduce(np.minimum, (np.abs(r**2 - squared) for r in others)) / twice_base)


def _clear_of_rounding(profile: Profile, radius: Array, from_edge: Array) -> Array:
    return np.minimum(from_edge, profile.tip.start - radius) if profile.gear.tip_rounding else from_edge
