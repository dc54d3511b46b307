"""Finds the touch from a point near it, by Newton's method for a gap that is made of arcs and corners.

Steps are lengths along the wheel's flank, and count towards the pinion's tip.
"""

import numpy as np

from pitchline.geometry.common import Array, Indices, Mask
from pitchline.geometry.tooth.breaks import just_below
from pitchline.geometry.tooth.profile import picked
from pitchline.geometry.trigonometry import sin_cos

from .held_wheel import HeldWheel, Trial
from .search import search

_MOST_STEPS = 8
_LAST_STEP = 2e-4
"""As an angle between the flanks and as modules. One this short is taken to first order, and leaves its square."""
_SQUARE_ON = 0.15
"""The least cosine between a flank and a radius at which a step along the one follows from a step along the other."""


def descend(teeth: HeldWheel, wheel_radius: Array) -> Trial:
    """From these radii. A case that does not settle is searched for."""
    found = np.empty((len(Trial._fields), len(wheel_radius)))
    cases, moving = np.arange(len(wheel_radius)), teeth
    radius = wheel_radius.clip(teeth.form_radius.wheel, teeth.profiles.wheel.top)
    for _ in range(_MOST_STEPS):
        point, settled = _stepped(moving, moving.trial(radius))
        for row, values in zip(found, point, strict=True):
            row[cases] = values
        going = np.flatnonzero(~settled)
        if not going.size:
            return Trial(*found)
        cases, moving, radius = cases.take(going), moving.picked(going), point.wheel_radius.take(going)
    found[:, cases] = search(moving)
    return Trial(*found)


def _stepped(teeth: HeldWheel, point: Trial) -> tuple[Trial, Mask]:
    """The point after one step, and whether it has arrived. Indices 1 and 2 are the pinion and the wheel."""
    pinion, wheel = teeth.profiles
    r1, r2 = point.pinion_radius, point.wheel_radius
    under1, under2 = just_below(pinion.gear), just_below(wheel.gear)
    below = teeth.on_pinion(r1) * under1, r2 * under2
    (alpha1, curvature1), (alpha2, curvature2) = pinion.shape(below[0]), wheel.shape(below[1])
    across = alpha2 - point.wheel_angle + point.pinion_angle
    tilt, curvature = alpha1 - across, teeth.relative_curvature(curvature1, curvature2)
    (sin1, cos1), (sin2, cos2) = sin_cos(across), sin_cos(alpha2)
    # How much each radius grows in a unit step.
    rates = np.maximum(cos1, _SQUARE_ON), -np.maximum(cos2, _SQUARE_ON)
    step = -tilt / curvature
    if teeth.designs.has_inner_breaks:
        _stop_at_breaks(step, teeth, below, rates, np.abs(tilt), curvature)
    # Where the flanks do not overlap at all, the wheel's ends have the last word.
    step = step.clip((teeth.form_radius.pinion - r1) / rates[0], (pinion.top - r1) / rates[0])
    moved = (r2 + step * rates[1]).clip(teeth.form_radius.wheel, wheel.top)
    step = (moved - r2) / rates[1]
    is_short = np.abs(step) * np.maximum(curvature, 1 / pinion.gear.module) < _LAST_STEP
    settled = is_short & (rates[0] > _SQUARE_ON) & (rates[1] < -_SQUARE_ON)

    turn1, turn2 = -step * sin1 / r1, step * sin2 / r2
    climb = teeth.on_pinion(r1 + step * rates[0]) - below[0] / under1
    gap = point.gap + pinion.gear.base_radius * (turn1 + climb * np.tan(alpha1) / r1)
    return Trial(moved, gap, r1 + step * rates[0], point.pinion_angle + turn1, point.wheel_angle + turn2), settled


def _stop_at_breaks(
    step: Array, teeth: HeldWheel, below: tuple[Array, Array], rates: tuple[Array, Array], fall: Array, curvature: Array
) -> None:
    """Correct, in place, each step that passes a break. `fall` is how steeply the gap falls along it."""
    pinion, wheel = teeth.designs.pair.gears
    radii = teeth.on_pinion(below[0] / just_below(pinion)), below[1] / just_below(wheel)
    breaks = [
        (each, side)
        for side, own in enumerate(teeth.designs.breaks)
        for each in own
        if not each.is_sharp_tip and np.asarray(each.radius).min() > teeth.form_radius[side]
    ]
    if not breaks:
        return
    places = np.array([(picked(each.radius, teeth.design) - below[side]) / rates[side] for each, side in breaks])
    passed = places * (step - places) > 0
    cases = np.flatnonzero(passed.any(axis=0))
    if not cases.size:
        return
    design, way = teeth.design.take(cases), np.sign(step.take(cases))

    def table(values: list[Array]) -> Array:
        rows = np.empty((len(values), len(cases)))
        for row, own in zip(rows, values, strict=True):
            row[:] = picked(own, design)
        return rows

    ahead = places.take(cases, axis=1) * way
    ahead[ahead <= 0] = np.inf
    towards_tip = np.array([[1 - 2 * side] for _, side in breaks]) * way
    turns, bends = table([each.turn for each, _ in breaks]), table([each.curvature_step for each, _ in breaks])
    length, corner = _march(ahead, turns, bends * towards_tip, fall.take(cases), curvature.take(cases))
    # A step onto a corner is measured from the radius itself, so that it ends exactly there.
    offsets = np.array([(radii[side] - below[side]).take(cases) / rates[side].take(cases) for _, side in breaks])
    step[cases] = way * length - np.where(corner >= 0, offsets[corner, np.arange(len(cases))], 0.0)


def _march(ahead: Array, turns: Array, bends: Array, fall: Array, curvature: Array) -> tuple[Array, Indices]:
    """How far the gap falls over these breaks (breaks, cases), and the corner that stops it, or −1."""
    cases = np.arange(len(fall))
    done, corner = np.zeros(len(fall)), np.full(len(fall), -1)
    for nearest in np.argsort(ahead, axis=0):
        at = nearest, cases
        passes = done + fall / curvature > ahead[at]
        if not passes.any():
            break
        stretch = np.where(passes, ahead[at] - done, 0.0)
        fall = fall - curvature * stretch - turns[at] * passes
        # Past the end of a rounding there is next to no curvature left.
        curvature = np.maximum(curvature + bends[at] * passes, 1e-6 * curvature)
        corner = np.where(passes & (fall <= 0), nearest, corner)
        done, fall = done + stretch, np.maximum(fall, 0)
    return done + fall / curvature, corner
