"""Where two real profiles first touch, on the path of contact or off it.

The wheel is held, and each point of its flank asks how far the pinion must turn to reach it. The least of these
gaps is the touch. docs/method.md gives the idea.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .common import Array, Indices, Mask, PerGear
from .cutting.fillet import form
from .gear import Gear
from .pair import GearPair
from .tooth.breaks import JUST_BELOW
from .tooth.flank import (
    corner_radii,
    flank_angle,
    flank_shape,
    highest_touch_radius,
    largest_profile_removal,
    steepest_removal,
    tip_of,
)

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
    """Along each involute to where it would meet the tip circle or the chamfer, without a rounding."""
    tilt: Array
    """The slope of the gap towards the pinion's tip, between the flanks just under the touch on each gear."""

    @property
    def opening(self) -> Array:
        """The angle between the two flanks: zero unless a corner touches."""
        return np.abs(self.tilt)

    def picked(self, index: Indices, position: Array) -> "Touch":
        """The entries at `index`, standing for these positions."""

        def both(values: PerGear[Array]) -> PerGear[Array]:
            return PerGear(values.pinion[index], values.wheel[index])

        return Touch(
            position=position,
            gap=self.gap[index],
            on_flank=self.on_flank[index],
            radius=both(self.radius),
            pressure_angle=both(self.pressure_angle),
            normal_angle=self.normal_angle[index],
            curvature=self.curvature[index],
            edge_distance=self.edge_distance[index],
            tip_distance=both(self.tip_distance),
            tilt=self.tilt[index],
        )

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
    if pair.pinion.tip_rounding or pair.wheel.tip_rounding:
        *_, touch = _plain_touch(pair.rounded_only, position.tobytes(), far)
    if removal := sum(map(largest_profile_removal, pair.gears)):
        # A modification tilts the profile by at most its steepest slope, which moves the touch only so far.
        half = 1.2 * sum(map(steepest_removal, pair.gears)) / plain.curvature + removal
        touch = _search(pair, distinct, touch.radius.wheel, half)
    return touch.picked(spread.reshape(position.shape), position)


@lru_cache(maxsize=8)
def _plain_touch(pair: GearPair, positions: bytes, far: float) -> tuple[Array, Indices, Touch]:
    """Of a pair without modifications at each distinct position: every strip of a spur gear is at the same one."""
    within = np.frombuffer(positions).clip(-far, pair.unmodified.contact_ratio + far)
    distinct, spread = np.unique(within, return_inverse=True)
    return distinct, spread, _search(pair, distinct, np.zeros(len(distinct)), np.full(len(distinct), np.inf))


class _Trial(NamedTuple):
    """Points of the wheel's flank, as the pinion sees them. Arrays are (samples, positions), or (positions)."""

    wheel_radius: Array
    gap: Array
    """With a penalty where the point misses the pinion's flank."""
    pinion_radius: Array
    """The point's distance from the pinion's axis, which may lie off that gear's flank."""
    pinion_angle: Array
    wheel_angle: Array
    """Each clockwise from the line of centres, in its gear's own frame."""

    def rows(self, row: Indices) -> "_Trial":
        """For each position, the sample in this row."""
        column = np.arange(self.gap.shape[1])
        return _Trial(*(values[row, column] for values in self))


class _HeldWheel:
    """The teeth of a pair where unmodified ones would be at these positions."""

    def __init__(self, pair: GearPair, position: Array) -> None:
        self.pinion, self.wheel = pair.gears
        self.tooth_angle = pair.unmodified.tooth_angles(position)
        self.centre_distance = pair.unmodified.working_centre_distance
        self.form_radius = pair.gears.map(lambda gear: form(gear).radius)
        self.top_radius = pair.gears.map(highest_touch_radius)

    def on_pinion(self, radius: Array) -> Array:
        """The nearest radius on the pinion's flank."""
        return _clipped(radius, self.form_radius.pinion, self.top_radius.pinion)

    def trial(self, wheel_radius: Array) -> _Trial:
        wheel_angle = self.tooth_angle.wheel + flank_angle(self.wheel, wheel_radius)
        x = -wheel_radius * np.sin(wheel_angle)
        y = self.centre_distance - wheel_radius * np.cos(wheel_angle)
        radius, angle = np.sqrt(x * x + y * y), np.arctan2(x, y)
        on_flank = self.on_pinion(radius)
        gap = self.pinion.base_radius * (angle - self.tooth_angle.pinion - flank_angle(self.pinion, on_flank))
        return _Trial(wheel_radius, gap + _OFF_FLANK * np.abs(radius - on_flank), radius, angle, wheel_angle)


def _search(pair: GearPair, position: Array, guess: Array, half: Array) -> Touch:
    """The touch within `half` of the radius `guess` on the wheel."""
    teeth = _HeldWheel(pair, position)
    samples, spacing = _zoom(teeth, guess, half)
    candidates = teeth.trial(_exact_candidates(teeth, samples, spacing))
    return _touch_at(teeth, position, candidates.rows(candidates.gap.argmin(axis=0)))


def _zoom(teeth: _HeldWheel, centre: Array, half: Array) -> tuple[_Trial, Array]:
    """Samples round the least gap, and their spacing.

    Both profiles are convex, so the gap along the wheel's has one minimum, smooth or at a corner. It lies within
    one spacing of the best sample, and that is the next window. This needs no derivative and treats all pairs at once.
    """
    bottom, top = teeth.form_radius.wheel, teeth.top_radius.wheel
    # A rounding is far more curved than a flank, and a parabola through wider samples would miss it.
    roundings = [gear.tip_rounding for gear in (teeth.pinion, teeth.wheel) if gear.tip_rounding]
    finest = min([_RESOLUTION * (top - bottom), *(rounding / 50 for rounding in roundings)])
    half = half.clip(2 * finest, (top - bottom) / 2)
    columns = np.arange(centre.size)
    while half.max() > finest:
        samples = teeth.trial(_clipped(centre, bottom + half, top - half) + half * _SAMPLES)
        centre = samples.wheel_radius[samples.gap.argmin(axis=0), columns]
        half = half * (2 / (len(_SAMPLES) - 1))
    return samples, half


def _exact_candidates(teeth: _HeldWheel, samples: _Trial, spacing: Array) -> Array:
    """Radii on the wheel, (candidates, positions), one of which is the exact minimum.

    A smooth minimum is the vertex of a parabola through three samples. Any other is at a corner of either tooth.
    """
    best, columns = samples.gap.argmin(axis=0), np.arange(spacing.size)
    middle = _clipped(best, 1, len(_SAMPLES) - 2)

    def parabola(values: Array) -> tuple[Array, Array, Array]:
        """Its value, slope and second derivative at the middle sample, in steps of the spacing."""
        before, at, after = values[middle + _NEIGHBOURS, columns]
        return at, (after - before) / 2, after - 2 * at + before

    _, slope, bend = parabola(samples.gap)
    # A flat or hollow gap has no vertex nearby: go two steps downhill at most.
    to_vertex = -slope / np.maximum(bend, 1e-300 + np.abs(slope) / 2)

    # Where the distance from the pinion's axis reaches each of its corners: a linear step, then a second-order one.
    radius, slope, bend = parabola(samples.pinion_radius)
    slope = np.where(slope == 0, 1.0, slope)
    corners = np.array([teeth.form_radius.pinion, *_stops(teeth.pinion, teeth.top_radius.pinion)])[:, None]
    to_corners = _clipped((corners - radius) / slope, -2, 2)
    to_corners -= to_corners**2 * bend / (2 * slope)

    stepped = samples.wheel_radius[middle, columns] + spacing * np.concatenate([[to_vertex], to_corners])
    own_corners = np.repeat(np.array(_stops(teeth.wheel, teeth.top_radius.wheel))[:, None], spacing.size, axis=1)
    radii = np.concatenate([stepped, [samples.wheel_radius[best, columns]], own_corners])
    return _clipped(radii, teeth.form_radius.wheel, teeth.top_radius.wheel)


def _stops(gear: Gear, top: float) -> list[float]:
    """The radii at which a touch can dwell: the top of the search, and the corners."""
    return list(dict.fromkeys([top, *corner_radii(gear)]))


def _touch_at(teeth: _HeldWheel, position: Array, point: _Trial) -> Touch:
    """Indices 1 and 2 are the pinion and the wheel."""
    pinion, wheel = teeth.pinion, teeth.wheel
    r1, r2 = teeth.on_pinion(point.pinion_radius), point.wheel_radius
    phi1, phi2 = point.pinion_angle, point.wheel_angle
    alpha1, curvature1 = flank_shape(pinion, r1 * JUST_BELOW)
    alpha2, curvature2 = flank_shape(wheel, r2 * JUST_BELOW)
    edge1, edge2 = _distance(pinion, r1, corner_radii(pinion)), _distance(wheel, r2, corner_radii(wheel))
    # A corner has no normal of its own, and a rounding's turns quickly: the flank further from either gives it.
    calm1, calm2 = _clear_of_rounding(pinion, r1, edge1), _clear_of_rounding(wheel, r2, edge2)
    normal = np.where(calm1 > calm2, alpha1 - phi1, alpha2 - phi2)
    arm = np.minimum(r1 * np.cos(normal + phi1) / pinion.base_radius, r2 * np.cos(normal + phi2) / wheel.base_radius)
    return Touch(
        position=position,
        gap=point.gap,
        on_flank=(np.abs(point.pinion_radius - r1) < 1e-3 * pinion.module) & (arm > 0.2),
        radius=PerGear(r1, r2),
        pressure_angle=PerGear(normal + phi1, normal + phi2),
        normal_angle=normal,
        curvature=curvature1 + curvature2,
        edge_distance=np.minimum(edge1, edge2),
        tip_distance=PerGear(_distance(pinion, r1, [pinion.edge_radius]), _distance(wheel, r2, [wheel.edge_radius])),
        tilt=alpha1 - phi1 - alpha2 + phi2,
    )


def _clipped(values: Array, low: Array | float, high: Array | float) -> Array:
    """On arrays this small it takes a third of the time of `np.clip`."""
    return np.minimum(np.maximum(values, low), high)


def _distance(gear: Gear, radius: Array, others: list[float]) -> Array:
    """Along the involute to the nearest of these radii. Its arc from the base circle is (r² − rb²) / (2 rb)."""
    squares = np.abs(np.array(others)[:, None] ** 2 - radius**2)
    return np.asarray(squares.min(axis=0, initial=np.inf) / (2 * gear.base_radius))


def _clear_of_rounding(gear: Gear, radius: Array, from_edge: Array) -> Array:
    return np.minimum(from_edge, tip_of(gear).start - radius) if gear.tip_rounding else from_edge
