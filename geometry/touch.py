"""Where two real profiles first touch, on the path of contact or off it."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from .common import Array, Indices, Mask, PerGear
from .cutting.fillet import form
from .flank import corner_radii, flank_angle, flank_shape, largest_profile_removal, steepest_removal
from .gear import Gear
from .pair import GearPair

_SAMPLES = np.linspace(-1, 1, 13)[:, None]
_NEIGHBOURS = np.array([[-1], [0], [1]])
_RESOLUTION = 1 / 250
"""Of the flank's height: the spacing of the last samples."""
# Gap added per mm by which a point misses the pinion's flank. Anything steeper than the angle between
# two flanks that can touch puts the minimum exactly on the flank's edge.
_OFF_FLANK = 4.0


@dataclass(frozen=True)
class Touch:
    """The first touch of tooth pairs in a transverse section. Every array has the shape of `position`."""

    position: Array
    """Base pitches from A."""
    gap: Array
    """How far the pinion must turn to touch, measured on its base circle."""
    on_flank: Mask
    """False where the teeth are so far out of mesh that their flanks would pass each other."""
    radius: PerGear[Array]
    pressure_angle: PerGear[Array]
    """Of the common normal at each gear. At a corner it differs from that of the gear's own flank."""
    normal_angle: Array
    """Of the common normal to the pitch tangent: the working pressure angle, on the line of action."""
    curvature: Array
    """The sum of both smooth flanks'."""
    edge_distance: Array
    """Along the flank to the nearest sharp edge of either tooth."""
    tip_distance: PerGear[Array]
    """Along each flank to its tip."""
    opening: Array
    """The angle between the two flanks: zero unless a corner touches."""

    @property
    def arm(self) -> PerGear[Array]:
        """Moment arm of the normal force about each axis."""
        return PerGear(*(r * np.cos(a) for r, a in zip(self.radius, self.pressure_angle, strict=True)))

    @property
    def rolling(self) -> PerGear[Array]:
        """Each flank's speed along the common tangent per radian of its own gear: friction's moment arm."""
        return PerGear(*(r * np.sin(a) for r, a in zip(self.radius, self.pressure_angle, strict=True)))


def first_touch(pair: GearPair, position: Array, far: float = 1.5) -> Touch:
    """Hold the wheel at each position and turn the pinion until the two modified profiles meet.

    Pairs more than `far` base pitches outside the path get the values at that distance, with too small a gap.
    """
    position = np.asarray(position, dtype=float)
    distinct, spread, plain = _plain_touch(pair.unmodified, position.tobytes(), far)
    touch = plain
    if removal := sum(map(largest_profile_removal, pair.gears)):
        # A modification tilts the profile by at most its steepest slope, which moves the touch only so far.
        half = 1.2 * sum(map(steepest_removal, pair.gears)) / plain.curvature + removal
        touch = _search(pair, distinct, plain.radius.wheel, half)
    spread = spread.reshape(position.shape)
    values: dict[str, Any] = {
        name: PerGear(value.pinion[spread], value.wheel[spread]) if isinstance(value, PerGear) else value[spread]
        for name, value in vars(touch).items()
    }
    return Touch(**values | {"position": position})


@lru_cache(maxsize=8)
def _plain_touch(pair: GearPair, positions: bytes, far: float) -> tuple[Array, Indices, Touch]:
    """Of the unmodified pair at each distinct position: every strip of a spur gear is at the same one."""
    distinct, spread = np.unique(np.frombuffer(positions).clip(-far, pair.contact_ratio + far), return_inverse=True)
    return distinct, spread, _search(pair, distinct, np.zeros(len(distinct)), np.full(len(distinct), np.inf))


def _search(pair: GearPair, distinct: Array, r2: Array, half: Array) -> Touch:
    """The touch within `half` of the wheel's radius `r2`."""
    pinion, wheel = pair.gears
    pinion_tooth, wheel_tooth = pair.unmodified.tooth_angles(distinct)
    centre_distance = pair.unmodified.working_centre_distance
    lowest, highest = form(pinion).radius, pinion.tip_radius

    def reach(r2: Array) -> tuple[Array, Array, Array, Array]:
        phi2 = wheel_tooth + flank_angle(wheel, r2)
        x, y = -r2 * np.sin(phi2), centre_distance - r2 * np.cos(phi2)
        free, phi1 = np.sqrt(x * x + y * y), np.arctan2(x, y)
        r1 = np.minimum(np.maximum(free, lowest), highest)
        gap = pinion.base_radius * (phi1 - pinion_tooth - flank_angle(pinion, r1))
        return gap + _OFF_FLANK * np.abs(free - r1), free, phi1, phi2

    # Both profiles are convex, so the gap along the wheel's has one minimum, smooth or at a corner.
    # Zooming in on it needs no derivative and treats all pairs at once.
    bottom, top = form(wheel).radius, wheel.tip_radius
    finest = _RESOLUTION * (top - bottom)
    half, columns = half.clip(2 * finest, (top - bottom) / 2), np.arange(distinct.size)
    while half.max() > finest:
        trial = np.minimum(np.maximum(r2, bottom + half), top - half) + half * _SAMPLES
        gaps, frees, _, _ = reach(trial)
        best = gaps.argmin(axis=0)
        r2, half = trial[best, columns], half * (2 / (len(_SAMPLES) - 1))

    # The exact minimum is at the vertex of a parabola through the samples, or at a corner of either tooth.
    around = np.minimum(np.maximum(best, 1), len(_SAMPLES) - 2) + _NEIGHBOURS, columns
    middle, (gap_slope, gap_bend) = trial[around][1], _differences(gaps[around])
    free, (free_slope, free_bend) = frees[around][1], _differences(frees[around])
    miss = np.array([lowest, *corner_radii(pinion)])[:, None] - free
    free_slope = np.where(free_slope == 0, 1.0, free_slope)
    to_corners = np.minimum(np.maximum(miss / free_slope, -2), 2)
    to_corners -= to_corners**2 * free_bend / (2 * free_slope)
    steps = np.concatenate([[-gap_slope / np.maximum(gap_bend, 1e-300 + np.abs(gap_slope) / 2)], to_corners])
    trial = np.concatenate([middle + half * steps, [r2], np.array(corner_radii(wheel))[:, None] + 0 * r2])
    trial = np.minimum(np.maximum(trial, bottom), top)
    found = reach(trial)
    best = found[0].argmin(axis=0)
    r2, gap, free, phi1, phi2 = (values[best, columns] for values in (trial, *found))
    r1 = np.minimum(np.maximum(free, lowest), highest)

    (alpha1, curvature1), (alpha2, curvature2) = flank_shape(pinion, r1), flank_shape(wheel, r2)
    corners1, corners2 = _corner_distances(pinion, r1), _corner_distances(wheel, r2)
    edge1, edge2 = corners1.min(axis=0), corners2.min(axis=0)
    # A corner has no normal of its own: the flank further from an edge gives the common one.
    normal = np.where(edge1 > edge2, alpha1 - phi1, alpha2 - phi2)
    arm = np.minimum(r1 * np.cos(normal + phi1) / pinion.base_radius, r2 * np.cos(normal + phi2) / wheel.base_radius)
    return Touch(
        position=distinct,
        gap=gap,
        on_flank=((np.abs(free - r1) < 1e-3 * pinion.module) & (arm > 0.2)),
        radius=PerGear(r1, r2),
        pressure_angle=PerGear((normal + phi1), (normal + phi2)),
        normal_angle=normal,
        curvature=(curvature1 + curvature2),
        edge_distance=np.minimum(edge1, edge2),
        tip_distance=PerGear(corners1[0], corners2[0]),
        opening=np.abs(alpha1 - phi1 - alpha2 + phi2),
    )


def _differences(three: Array) -> tuple[Array, Array]:
    return (three[2] - three[0]) / 2, three[2] - 2 * three[1] + three[0]


def _corner_distances(gear: Gear, radius: Array) -> Array:
    """(corners, points), the tip first. The involute's arc from the base circle is (r² − rb²) / (2 rb)."""
    return np.asarray(np.abs(np.array(corner_radii(gear))[:, None] ** 2 - radius**2) / (2 * gear.base_radius))
