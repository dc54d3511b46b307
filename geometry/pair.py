"""Two gears in mesh on parallel axes, and their path of contact.

In the pair's frame the pinion's axis is z, the wheel's centre is on +y, and the pinion drives clockwise.
The wheel's own frame is the pair's turned by half a turn, so both gears are loaded on their own +x flank.
A ring's centre is on −y, so the mesh is on +y in either kind of pair.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from .common import Array, PerGear
from .cutting.fillet import form
from .cutting.tip import tip_form_radius
from .diagnostics import DesignError, require_between, require_positive, warn
from .gear import Gear
from .involute import inverse_involute, involute
from .lazy import cached_property


@dataclass(frozen=True)
class ContactPath:
    """The path of contact in the transverse section, from `GearPair.path`.

    A `position` on it is in base pitches from A, where the wheel's tip takes up the load. A tip rounding shortens the
    path but leaves the positions as they are, so that A then lies a little after 0.

    With a ring, `line_length`, `ratio` and the wheel's radius of curvature are negative.

    Attributes:
        start: A, in mm along the line of action from the pinion's base circle.
        pitch: C, likewise. With large shifts it can lie outside the path.
        end: E, likewise.
        line_length: Of the line of action from one base circle to the other, in mm.
        base_pitch: Transverse, in mm.
        ratio: The wheel's teeth over the pinion's.
        first: The position of A: 0, unless the wheel's tips are rounded.
    """

    start: float
    pitch: float
    end: float
    line_length: float
    base_pitch: float
    ratio: float
    first: float = 0.0

    @property
    def last(self) -> float:
        """The position of E."""
        return self.first + self.contact_ratio

    @property
    def contact_ratio(self) -> float:
        """The length of the path in base pitches."""
        return (self.end - self.start) / self.base_pitch

    @property
    def points(self) -> dict[str, float]:
        """Positions of A to E. Between B and D a pair carries alone, if the contact ratio is under 2."""
        pitch = self.first + (self.pitch - self.start) / self.base_pitch
        return {"A": self.first, "B": self.last - 1, "C": pitch, "D": self.first + 1, "E": self.last}

    def curvature_radii(self, position: Array | float) -> PerGear[Array]:
        """Return the radius of curvature of each involute in mm, at a `position` or an array of them."""
        pinion = self.start + (np.asarray(position, dtype=float) - self.first) * self.base_pitch
        return PerGear(pinion, self.line_length - pinion)

    def reduced_radius(self, position: Array | float) -> Array:
        """Return ρ₁ρ₂ / (ρ₁ + ρ₂) in mm, at a `position` or an array of them."""
        pinion, wheel = self.curvature_radii(position)
        return pinion * wheel / self.line_length

    def sliding(self, position: Array | float) -> Array:
        """Return the pinion's rolling speed less the wheel's at `position`, in mm per radian of the pinion."""
        pinion, wheel = self.curvature_radii(position)
        return pinion - wheel / self.ratio

    def specific_sliding(self, position: Array | float) -> PerGear[Array]:
        """Return each flank's sliding speed over its own rolling speed at `position`. It is negative in its root."""
        pinion, wheel = self.curvature_radii(position)
        return PerGear(1 - wheel / (self.ratio * pinion), 1 - self.ratio * pinion / wheel)


@dataclass(frozen=True)
class GearPair:
    """Two gears in mesh on parallel axes. It is frozen: change one with `dataclasses.replace`.

    Building one checks only that the gears match. `check_pair` says if it can run.

    Attributes:
        pinion: The driving gear.
        wheel: Of the same module and pressure angle, and of the opposite helix angle. It may be a ring.
        centre_distance: In mm. Left out, it is where the unthinned teeth mesh without backlash.
        misalignment: In mm: the gap along the line of action at the +z end of the common face, less that at the −z end.
        face_offset: The wheel's mid-face from the pinion's, in mm along +z.
        coasting: True for the mirror image that `on_coast_flanks` returns.

    Example:
        >>> pair = GearPair(Gear(teeth=20, module=3, face_width=30), Gear(teeth=40, module=3, face_width=30))
        >>> round(pair.working_centre_distance, 3), round(pair.contact_ratio, 3)
        (90.0, 1.635)
    """

    pinion: Gear
    wheel: Gear
    centre_distance: float | None = None
    misalignment: float = 0.0
    face_offset: float = 0.0
    coasting: bool = False

    def __post_init__(self) -> None:
        require_positive(centre_distance=self.centre_distance)
        require_between(-math.inf, math.inf, misalignment=self.misalignment, face_offset=self.face_offset)
        pinion, wheel = self.gears
        if pinion.is_ring:
            raise DesignError("The pinion cannot be internal.", "Make the ring the wheel.", "pinion.teeth")
        if wheel.is_ring and wheel.tooth_count <= pinion.teeth:
            raise DesignError(
                f"A pinion of {pinion.teeth} teeth does not fit in a ring of {wheel.tooth_count}.",
                "Give the ring more teeth than the pinion: without shifts, at least ten more.",
                "wheel.teeth",
            )
        if not (
            math.isclose(pinion.module, wheel.module)
            and math.isclose(pinion.pressure_angle, wheel.pressure_angle)
            and math.isclose(pinion.helix_angle, -wheel.helix_angle)
        ):
            raise DesignError(
                "The gears do not match.",
                "They need one module, one pressure angle, and equal helix angles of opposite sign.",
            )
        if pinion.helix_gap != wheel.helix_gap:
            raise DesignError("The gears do not match.", "Both must be double helical with one gap, or neither.")
        if self.face_offset and pinion.helices == 2:
            raise DesignError(
                "The pair is double_helical, so its helices centre it, and it cannot have a face_offset.",
                "Leave that out.",
                "face_offset",
            )
        if self.face_width <= 0:
            raise DesignError(
                f"At a face_offset of {self.face_offset:g} mm the faces do not overlap.",
                "Reduce it, or increase the face_width.",
                "face_offset",
            )

    @cached_property
    def gears(self) -> PerGear[Gear]:
        """Both gears."""
        return PerGear(self.pinion, self.wheel)

    @cached_property
    def unmodified(self) -> "GearPair":
        """The same pair, aligned and with true involute flanks."""
        return _plain_pair(self.pinion.unmodified, self.wheel.unmodified, self.centre_distance, 0.0, self.face_offset)

    @cached_property
    def rounded_only(self) -> "GearPair":
        """The `unmodified` pair, but with its tip roundings."""
        if not (self.pinion.tip_rounding or self.wheel.tip_rounding):
            return self.unmodified
        return _rounded_pair(self.unmodified, self.pinion.tip_rounding, self.wheel.tip_rounding)

    def on_coast_flanks(self) -> "GearPair":
        """Return the pair in a mirror, so that a solver's positive torque loads what are really the coast flanks.

        The rotation keeps its sense and the wheel drives, so the teeth then pass from E to A. The misalignment is taken
        as a skew of the axes, which changes its sign. Fields are turned back, and show the real gears.
        """
        pinion, wheel = self.pinion.mirrored, self.wheel.mirrored
        misalignment = -self.misalignment + 0.0
        return replace(self, pinion=pinion, wheel=wheel, misalignment=misalignment, coasting=not self.coasting)

    @property
    def has_shafts(self) -> bool:
        """Whether either gear has a shaft."""
        return bool(self.pinion.shaft or self.wheel.shaft)

    @property
    def on_rigid_bores(self) -> "GearPair":
        """The same pair off its shafts."""
        return replace(self, pinion=self.pinion.alone, wheel=self.wheel.alone) if self.has_shafts else self

    @property
    def is_internal(self) -> bool:
        """Whether the wheel is a ring."""
        return self.wheel.is_ring

    @property
    def ratio(self) -> float:
        """The wheel's teeth over the pinion's. It is positive for a ring too."""
        return self.wheel.tooth_count / self.pinion.teeth

    @property
    def signed_ratio(self) -> float:
        """ISO's u: the `ratio`, but negative for a ring, which turns the same way as its pinion."""
        return self.wheel.teeth / self.pinion.teeth

    @property
    def face_width(self) -> float:
        """The width in contact, in mm. Of a double helical pair it is both helices together."""
        pinion, wheel = self.pinion.face_width, self.wheel.face_width
        return min(pinion, wheel, (pinion + wheel) / 2 - abs(self.face_offset))

    @property
    def helix_width(self) -> float:
        """The width in contact of one helix, in mm."""
        return self.face_width / self.pinion.helices

    @property
    def overall_width(self) -> float:
        """From one end of the contact to the other, in mm."""
        return self.face_width + (self.pinion.helix_gap or 0.0)

    @property
    def mid_faces(self) -> PerGear[float]:
        """Each gear's own mid-face, in mm along +z from the middle of the width in contact."""
        if not self.face_offset:
            return PerGear(0.0, 0.0)
        low = max(-self.pinion.face_width / 2, self.face_offset - self.wheel.face_width / 2)
        middle = low + self.face_width / 2
        return PerGear(-middle, self.face_offset - middle)

    @property
    def has_overhang(self) -> bool:
        """Whether either gear's teeth run on beyond the width in contact."""
        return max(self.pinion.face_width, self.wheel.face_width) > self.face_width

    @cached_property
    def working_pressure_angle(self) -> float:
        """The transverse pressure angle on the working pitch circles, in radians."""
        pinion, wheel = self.gears
        if self.centre_distance is not None:
            base_sum = abs(pinion.base_radius + wheel.base_radius)
            if self.centre_distance <= base_sum and self.is_internal:
                raise DesignError(
                    f"At a centre distance of {self.centre_distance:g} mm the pinion's base circle lies wholly inside "
                    "the ring's, so there is no line of action.",
                    f"Give more than {base_sum:.4f} mm, or leave it out.",
                    "centre_distance",
                )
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
        if value <= 0 and self.is_internal:
            raise DesignError(
                f"With profile shifts that sum to {shift:g} the teeth are too thick to mesh at any centre distance.",
                "Reduce a profile shift. A positive one thickens the ring's teeth too, as in ISO 21771.",
                "wheel.profile_shift",
            )
        if value <= 0:
            raise DesignError(
                f"With profile shifts that sum to {shift:g} the teeth are too thin to mesh without backlash.",
                "Increase a profile shift.",
                "pinion.profile_shift",
            )
        return inverse_involute(value)

    @cached_property
    def working_centre_distance(self) -> float:
        """The centre distance in mm, given or not. It is positive for a ring too."""
        if self.centre_distance is not None:
            return self.centre_distance
        return abs(self.pinion.base_radius + self.wheel.base_radius) / math.cos(self.working_pressure_angle)

    @property
    def signed_centre_distance(self) -> float:
        """ISO's a, in mm: the y of the wheel's centre, which is negative for a ring."""
        return self.wheel.sign * self.working_centre_distance

    @property
    def working_radius(self) -> PerGear[float]:
        """The radius of each working pitch circle, in mm."""
        return self.gears.map(lambda gear: gear.base_radius / math.cos(self.working_pressure_angle))

    @property
    def backlash(self) -> float:
        """In mm round the working pitch circle. Along the line of action it is cos αw of this."""
        gap = self.pinion.base_pitch
        for gear in self.gears:
            gap -= 2 * gear.base_radius * (gear.base_half_angle - involute(self.working_pressure_angle))
        return gap / math.cos(self.working_pressure_angle)

    def with_backlash(self, backlash: float) -> "GearPair":
        """Return the pair with both gears thinned equally to give this `backlash`, in mm on the pitch circle."""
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
        """The path of contact: as far as both flanks are involutes."""
        if self != self.rounded_only:
            return self.rounded_only.path
        pinion, wheel = self.gears
        line = self.signed_centre_distance * math.sin(self.working_pressure_angle)
        lowest = pinion.roll_length(form(pinion).radius)
        start = max(line - wheel.roll_length(tip_form_radius(wheel)), lowest)
        return ContactPath(
            start=start,
            pitch=pinion.base_radius * math.tan(self.working_pressure_angle),
            end=min(pinion.roll_length(tip_form_radius(pinion)), line - wheel.roll_length(form(wheel).radius)),
            line_length=line,
            base_pitch=pinion.base_pitch,
            ratio=self.signed_ratio,
            first=(start - max(line - wheel.roll_length(wheel.edge_radius), lowest)) / pinion.base_pitch,
        )

    @property
    def contact_ratio(self) -> float:
        """The transverse contact ratio εα."""
        return self.path.contact_ratio

    @property
    def overlap_ratio(self) -> float:
        """The overlap ratio εβ, of the width in contact. Of a double helical pair it is that of one helix."""
        return self.helix_width * abs(math.sin(self.pinion.helix_angle)) / (math.pi * self.pinion.module)

    def tooth_angles(self, position: Array | float) -> PerGear[Array]:
        """Return the angle of each tooth of the pair that touches at `position`, in base pitches from A.

        An angle is in radians, clockwise from the line of centres in its gear's own frame.
        """
        angles = (
            roll / gear.base_radius - self.working_pressure_angle - gear.base_half_angle
            for gear, roll in zip(self.gears, self.path.curvature_radii(position), strict=True)
        )
        return PerGear(*angles)

    def relief_start_diameter(self, length: float = 1.0) -> PerGear[float]:
        """Return the diameter in mm at which each gear's tip relief starts.

        A `length` of 1 is a long relief, and 0.5 a short one. A long one covers the zone at the end of the path in
        which one more pair shares the load. It is at least 0.1 base pitches long, or 0.5 from a contact ratio of 2.
        """
        path = self.path
        zone = _long_relief(path.contact_ratio) * path.base_pitch * length
        rolls = PerGear(path.end - zone, path.line_length - path.start - zone)
        return PerGear(*(g.diameter_at(g.radius_at(r)) for g, r in zip(self.gears, rolls, strict=True)))


def _long_relief(contact_ratio: float) -> float:
    """Its length in base pitches: the zone at each end of the path in which one more pair shares the load.

    Just above a whole contact ratio that zone is shorter than the stretch by which bent teeth overrun the path.
    The start of so short a relief would touch in place of the tip, so there is a least length.
    """
    if contact_ratio < 2:
        return max(contact_ratio - 1, 0.1)
    return max(contact_ratio % 1, 0.5)


_plain_pair = lru_cache(maxsize=64)(GearPair)
"""One object for all of a pair's micro-geometries, so that they share its path."""


@lru_cache(maxsize=64)
def _rounded_pair(plain: GearPair, pinion: float, wheel: float) -> GearPair:
    return replace(
        plain, pinion=replace(plain.pinion, tip_rounding=pinion), wheel=replace(plain.wheel, tip_rounding=wheel)
    )


def shift_sum_at(pinion: Gear, wheel: Gear, centre_distance: float) -> float:
    """The sum of the profile shifts with which the unthinned teeth mesh without backlash."""
    working = GearPair(pinion, wheel, centre_distance).working_pressure_angle
    gain = involute(working) - involute(pinion.transverse_pressure_angle)
    return gain * (pinion.teeth + wheel.teeth) / (2 * math.tan(pinion.pressure_angle))
