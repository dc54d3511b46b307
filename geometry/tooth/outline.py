"""The transverse outline of a tooth and of a whole gear, modifications included."""

import math
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import pairwise

import numpy as np

from pitchline.geometry.common import Array
from pitchline.geometry.cutting.fillet import fillet, form
from pitchline.geometry.diagnostics import DesignError
from pitchline.geometry.gear import Gear

from .flank import corner_radii, extended_flank_angle, flank_angle, profile_removal, tip_of

Curve = Callable[[Array], Array]
"""Points (n, 2) for parameters from 0 to 1."""


def cartesian(radius: Array | float, angle: Array | float) -> Array:
    """Points (..., 2) from radius and clockwise angle from +y."""
    return np.stack(np.broadcast_arrays(radius * np.sin(angle), radius * np.cos(angle)), axis=-1)


def turned(points: Array, angle: Array | float) -> Array:
    """Points or vectors (..., 2) or (..., 3) turned clockwise about z."""
    cos, sin = np.cos(angle), np.sin(angle)
    x, y, *z = np.moveaxis(points, -1, 0)
    return np.stack(np.broadcast_arrays(cos * x + sin * y, cos * y - sin * x, *z), axis=-1)


def fillet_points(gear: Gear, fraction: Array) -> Array:
    """Points on the fillet, 0 at the root circle. What is removed at the form circle fades out along it."""
    radius, angle = fillet(gear, fraction)
    step = profile_removal(gear, np.array(form(gear).radius)) / gear.base_radius
    return cartesian(radius, angle - step * fraction**2)


def fillet_lean(gear: Gear, fraction: Array) -> Array:
    """The angle of the fillet's tangent to the tooth's centre line: nearly a right angle on the root circle."""
    step = 1e-6
    x, y = (fillet_points(gear, fraction + step) - fillet_points(gear, fraction - step)).T
    return np.asarray(np.arctan2(-x, y))


def fillet_radii(gear: Gear, trace: Array) -> Array:
    """The radius of curvature at the inner points of a close `trace` of the fillet. A sharp corner is refused."""
    chords = np.diff(trace, axis=0)
    lengths = np.linalg.norm(chords, axis=1)
    turns = np.abs(np.diff(np.unwrap(np.arctan2(chords[:, 1], chords[:, 0]))))
    radii = lengths[1:] / np.maximum(turns, 1e-12)
    if lengths.sum() < 0.01 * gear.module or radii.min() < 2e-3 * gear.module:
        raise DesignError(
            "The cutter leaves a sharp corner at the root, where the stress has no finite value.",
            "Give a larger root_fillet_radius." if gear.root_fillet_radius else "Give the rack a larger tip_radius.",
            "rack.tip_radius",
        )
    return np.asarray(radii)


@lru_cache(maxsize=64)
def require_round_root(gear: Gear) -> None:
    """What the mesher will demand of the fillet."""
    fillet_radii(gear, fillet_points(gear, np.linspace(0, 1, 300)))


def flank_points(gear: Gear, radius: Array) -> Array:
    return cartesian(radius, flank_angle(gear, radius))


def flank_breaks(gear: Gear) -> list[float]:
    """The radii that bound the flank's pieces between corners, from the form circle to the tip's start."""
    return spaced_breaks(form(gear).radius, corner_radii(gear), tip_of(gear).start, 1e-3 * gear.module)


def tip_curves(gear: Gear) -> list[Curve]:
    """From the end of the flank to the tip circle: any rounding, then any chamfer."""
    tip = tip_of(gear)
    curves: list[Curve] = []

    def rounding(t: Array) -> Array:
        return cartesian(*tip.on_rounding(t))

    def chamfer(t: Array) -> Array:
        radius = tip.rounding_end + t * (gear.tip_radius - tip.rounding_end)
        return cartesian(radius, tip.chamfer_angle(radius))

    if gear.tip_rounding:
        curves.append(rounding)
    if gear.tip_chamfer:
        curves.append(chamfer)
    return curves


def land_angle(gear: Gear) -> float:
    """From the tooth's centre line to where the driving side reaches the tip circle."""
    if gear.tip_rounding and not gear.tip_chamfer:
        return float(tip_of(gear).centre_angle)
    return float(flank_angle(gear, np.array(gear.tip_radius)))


def spaced_breaks(low: float, inner: Iterable[float], high: float, least: float) -> list[float]:
    """Rising from `low` to `high`, without the inner values that would leave a piece shorter than `least`."""
    breaks = [low]
    for value in sorted(inner):
        if breaks[-1] + least < value < high - least:
            breaks.append(value)
    return [*breaks, high]


def tooth_outline(gear: Gear, points: int = 40) -> Array:
    """Trace one pitch of the real transverse outline: root, fillet, modified flank and tip.

    Args:
        gear: Its tooth stands on +y, with the driving flank towards +x. A ring's is on −y, and points inwards.
        points: How many on each fillet and on each smooth piece of a flank.

    Returns:
        Points (n, 2) in mm, towards +x from the middle of one gap to the middle of the next.
    """
    driving = _side(gear, points)
    coast = _side(gear.mirrored, points) if gear.coast else driving
    return np.concatenate([coast * [-1, 1], [[0, gear.tip_radius]], driving[::-1]])


def _side(gear: Gear, points: int) -> Array:
    """From the middle of the gap up the driving side, to just short of the middle of the tip."""
    steps, arc = np.linspace(0, 1, points), np.linspace(0, 1, max(points // 8, 2), endpoint=False)
    half_pitch, fillet_start = gear.pitch_angle / 2, float(fillet(gear, np.array(0.0))[1])
    pieces = []
    if gear.sign * (half_pitch - fillet_start) > 1e-9:
        pieces.append(cartesian(gear.root_radius, half_pitch + arc * (fillet_start - half_pitch)))
    pieces.append(fillet_points(gear, steps[:-1]))
    rolls = [gear.roll_length(radius) for radius in flank_breaks(gear)]
    for low, high in pairwise(rolls):
        pieces.append(flank_points(gear, gear.radius_at(low + (high - low) * steps[:-1])))
    pieces += [curve(np.linspace(0, 1, max(points // 3, 3), endpoint=False)) for curve in tip_curves(gear)]
    pieces.append(cartesian(gear.tip_radius, land_angle(gear) * (1 - arc)))
    return np.concatenate(pieces)


def gear_outline(gear: Gear, points: int = 40) -> Array:
    """Trace the real transverse outline of all teeth.

    Args:
        gear: Its first tooth stands on +y, or a ring's on −y.
        points: How many on each fillet and on each smooth piece of a flank.

    Returns:
        Points (n, 2) in mm, clockwise or round a ring anticlockwise, without the first one repeated.
    """
    angles = gear.pitch_angle * np.arange(gear.tooth_count)[:, None]
    return turned(tooth_outline(gear, points)[:-1], angles).reshape(-1, 2)


def tip_thickness(gear: Gear) -> float:
    """Return the normal thickness in mm of a tooth of `gear` on its tip circle.

    Profile modifications are taken off it, but no chamfer or rounding.
    """
    tip = np.array(gear.tip_radius)
    driving = extended_flank_angle(gear, tip)
    coast = extended_flank_angle(gear.mirrored, tip) if gear.coast else driving
    return gear.tip_radius * float(driving + coast) * math.cos(math.atan(gear.twist * gear.tip_radius))
