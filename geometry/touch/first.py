"""The first touch at given positions, of one design or of many."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from pitchline.geometry.common import Array, Indices
from pitchline.geometry.designs import Designs
from pitchline.geometry.pair import GearPair

from .descent import descend
from .held_wheel import HeldWheel, Trial
from .points import Touch


def first_touch(pair: GearPair, position: Array, far: float = 1.5) -> Touch:
    """Hold the wheel at each position and turn the pinion until the two modified profiles meet.

    Pairs more than `far` base pitches outside the path get the values at that distance, with too small a gap.
    """
    position = np.asarray(position, dtype=float)
    touch = touch_of_designs(Designs([pair]), position[None], np.zeros((1, 1), dtype=np.intp), far)
    return touch.map(lambda values: values[0])


def touch_of_designs(designs: Designs, position: Array, rows: Indices, far: float) -> Touch:
    """At the `rows` (designs, rows) of `position` that each design asks for. The first axis has both, design first."""
    distinct, spread, point, touch = _unmodified_touch(designs.pair.rounded_only, position.tobytes(), far)
    index = spread.reshape(position.shape)[rows]
    if any(profile.involute.reliefs or profile.involute.bend for profile in designs.profiles):
        is_shared = designs.have_one_profile and bool((rows == rows[0]).all())
        count = 1 if is_shared else len(designs)
        index = index + (np.arange(len(designs)) % count * len(distinct)).reshape(-1, *[1] * position.ndim)
        is_asked = np.zeros(count * len(distinct), dtype=bool)
        is_asked[index] = True
        design, place = np.divmod(np.flatnonzero(is_asked), len(distinct))
        teeth = HeldWheel.at(designs, design, distinct.take(place))
        touch = teeth.touch_at(_modified(teeth, Trial(*(values.take(place) for values in point))))
        index = (np.cumsum(is_asked) - 1).take(index)
    index = index.reshape(-1, *position.shape[1:])
    return replace(touch.map(lambda values: values.take(index)), position=position[rows.ravel()])


def _modified(teeth: HeldWheel, point: Trial) -> Trial:
    """Moves the unmodified touch, in place. Where nothing is taken off it stays, since other gaps only grow."""
    pinion, wheel = (profile.involute for profile in teeth.profiles)
    removed = pinion.removal(teeth.on_pinion(point.pinion_radius)), wheel.removal(point.wheel_radius)
    if (cases := np.flatnonzero(np.logical_or(*removed))).size:
        for values, moved in zip(point, descend(teeth.picked(cases), point.wheel_radius.take(cases)), strict=True):
            values[cases] = moved
    return point


@lru_cache(maxsize=8)
def _unmodified_touch(pair: GearPair, positions: bytes, far: float) -> tuple[Array, Indices, Trial, Touch]:
    """At each distinct position: every strip of a spur gear is at the same one."""
    path = pair.unmodified.path
    distinct, spread = np.unique(np.frombuffer(positions).clip(-far, path.contact_ratio + far), return_inverse=True)
    teeth = HeldWheel.at(Designs([pair]), np.zeros(len(distinct), dtype=np.intp), distinct)
    on_line_of_action = path.curvature_radii(distinct.clip(0, path.contact_ratio)).wheel
    point = descend(teeth, pair.wheel.radius_at(on_line_of_action))
    return distinct, spread, point, teeth.touch_at(point)
