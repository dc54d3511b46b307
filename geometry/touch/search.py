"""Finds the touch by sampling the whole flank: slow, but sure even far off the path."""

import numpy as np

from pitchline.geometry.common import Array, Indices
from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.tooth.profile import Profile

from .held_wheel import HeldWheel, Trial

_SAMPLES = np.linspace(-1, 1, 13)[:, None]
_NEIGHBOURS = np.array([[-1], [0], [1]])
_RESOLUTION = 1 / 250
"""Of the flank's height: the spacing of the last samples."""


def search(teeth: HeldWheel) -> Trial:
    candidates = teeth.trial(_exact_candidates(teeth, *_zoom(teeth)))
    best = teeth.penalised_gap(candidates).argmin(axis=0), np.arange(len(teeth.position))
    return Trial(*(values[best] for values in candidates))


def _zoom(teeth: HeldWheel) -> tuple[Trial, Array]:
    """Samples round the least gap, and their spacing.

    Both profiles are convex, so the gap along the wheel's has one minimum, smooth or at a corner. It lies within
    one spacing of the best sample, and that is the next window.
    """
    bottom, top = teeth.form_radius.wheel, teeth.profiles.wheel.top
    height = teeth.profiles.wheel.gear.edge_radius - bottom
    # A rounding is far more curved than a flank, and a parabola through wider samples would miss it.
    roundings = [profile.gear.tip_rounding for profile in teeth.profiles if profile.gear.tip_rounding]
    finest = min([_RESOLUTION, *(rounding / 50 / height for rounding in roundings)])
    columns = np.arange(len(teeth.position))
    centre, share = np.zeros(len(columns)), 0.5
    while share > finest:
        half = share * (top - bottom)
        samples = teeth.trial(centre.clip(bottom + half, top - half) + half * _SAMPLES)
        centre = samples.wheel_radius[teeth.penalised_gap(samples).argmin(axis=0), columns]
        share *= 2 / (len(_SAMPLES) - 1)
    return samples, np.full(len(columns), share * (top - bottom))


def _exact_candidates(teeth: HeldWheel, samples: Trial, spacing: Array) -> Array:
    """Radii on the wheel, (candidates, cases), one of which is the exact minimum.

    A smooth minimum is the vertex of a parabola through three samples. Any other is at a corner of either tooth.
    """
    gaps = teeth.penalised_gap(samples)
    best, columns = gaps.argmin(axis=0), np.arange(spacing.size)
    middle = best.clip(1, len(_SAMPLES) - 2)

    def parabola(values: Array) -> tuple[Array, Array, Array]:
        """Its value, slope and second derivative at the middle sample, in steps of the spacing."""
        before, at, after = values[middle + _NEIGHBOURS, columns]
        return at, (after - before) / 2, after - 2 * at + before

    _, slope, bend = parabola(gaps)
    # A flat or hollow gap has no vertex nearby: go two steps downhill at most.
    to_vertex = -slope / np.maximum(bend, 1e-300 + np.abs(slope) / 2)

    # Where the distance from the pinion's axis reaches each of its corners: a linear step, then a second-order one.
    radius, slope, bend = parabola(samples.pinion_radius)
    slope = np.where(slope == 0, 1.0, slope)
    corners = _stops(teeth.profiles.pinion, columns)
    to_corners = ((corners - radius) / slope).clip(-2, 2)
    to_corners -= to_corners**2 * bend / (2 * slope)

    stepped = samples.wheel_radius[middle, columns] + spacing * np.concatenate([[to_vertex], to_corners])
    own_corners = _stops(teeth.profiles.wheel, columns)
    radii = np.concatenate([stepped, [samples.wheel_radius[best, columns]], own_corners])
    return radii.clip(teeth.form_radius.wheel, teeth.profiles.wheel.top)


def _stops(profile: Profile, cases: Indices) -> Array:
    """The radii (stops, cases) at which a touch can dwell: the ends of the flank, and the corners."""
    radii = form(profile.gear).radius, profile.top, *profile.involute.corners
    return np.array([np.broadcast_to(radius, cases.shape) for radius in radii])
