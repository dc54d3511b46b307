"""A gear's boundary as smooth curves, and its sweep along the face with the helix and the lead modifications."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .common import Array
from .cutting.fillet import fillet, form
from .diagnostics import DesignError
from .flank import flank_angle, lead_removal
from .gear import Gear
from .modifications import RELIEF_SHAPES
from .outline import cartesian, fillet_points, flank_points, spaced_breaks, turned

Curve = Callable[[Array], Array]
"""Points (n, 2) for parameters from 0 to 1."""

_SHORTEST = 1e-4
"""Modules. CAD programs reject a shorter edge."""


@dataclass(frozen=True)
class Piece:
    """A smooth stretch of the outline, running clockwise."""

    curve: Curve
    radius: float | None = None
    """Given where it is an arc about the axis."""


def arc(radius: float, start: float, end: float) -> Curve:
    return lambda t: cartesian(radius, start + t * (end - start))


def pitch_pieces(gear: Gear) -> list[Piece]:
    """The tooth on +y from the foot of its left fillet, then the root land up to the next tooth."""
    if form(gear).radius - gear.root_radius < _SHORTEST * gear.module:
        raise DesignError("The cutter leaves no fillet at the root.", "Give it a tip_radius.", "rack.tip_radius")
    foot, tip = float(fillet(gear, np.array(0.0))[1]), float(flank_angle(gear, np.array(gear.tip_radius)))
    land = gear.pitch_angle - 2 * foot
    has_land = bool(land * gear.root_radius > _SHORTEST * gear.module)

    def root(t: Array) -> Array:
        # Without a land, the two fillets of a gap meet in its middle.
        return turned(fillet_points(gear, t), 0.0 if has_land else land / 2 * (1 - t))

    def flank(low: float, high: float) -> Curve:
        return lambda t: flank_points(gear, np.hypot(gear.base_radius, low + t * (high - low)))

    def mirrored(curve: Curve) -> Piece:
        return Piece(lambda t: curve(t) * [-1, 1])

    def falling(curve: Curve) -> Piece:
        return Piece(lambda t: curve(1 - t))

    rolls = [gear.roll_length(radius) for radius in _profile_breaks(gear)]
    side = [root, *(flank(low, high) for low, high in pairwise(rolls))]
    pieces = [*map(mirrored, side), Piece(arc(gear.tip_radius, -tip, tip), gear.tip_radius), *map(falling, side[::-1])]
    if has_land:
        pieces.append(Piece(arc(gear.root_radius, foot, foot + land), gear.root_radius))
    return pieces


def _profile_breaks(gear: Gear) -> list[float]:
    low, high = form(gear).radius, gear.tip_radius
    inner = []
    for relief, end in ((gear.tip_relief, high), (gear.root_relief, low)):
        if relief and relief.amount:
            start = relief.start_diameter / 2
            inner += [start, start + RELIEF_SHAPES[relief.shape] * (end - start)]
    return spaced_breaks(low, inner, high, _SHORTEST * gear.module)


def face_breaks(gear: Gear) -> list[float]:
    """The z that bound the smooth stretches of the face, from end to end."""
    half, inner = gear.face_width / 2, []
    if (relief := gear.end_relief) and relief.amount:
        for left in (relief.length, (1 - RELIEF_SHAPES[relief.shape]) * relief.length):
            inner += [half - left, left - half]
    return spaced_breaks(-half, inner, half, _SHORTEST * gear.module)


def swept(gear: Gear, section: Array, z: Array, removal: Callable[[Array, Array], Array] | None = None) -> Array:
    """Points (..., 2) on or in the section, carried to (..., 3) at distances z from mid-face.

    `removal` gives, from radius and z, what comes off both flanks; left out, the lead modifications.
    It fades out along the fillet, so the root and tip circles stay true.
    """
    radius, angle = np.hypot(section[..., 0], section[..., 1]), np.arctan2(section[..., 0], section[..., 1])
    on_tooth = (angle + gear.pitch_angle / 2) % gear.pitch_angle - gear.pitch_angle / 2
    start = form(gear).radius
    fade = np.clip((radius - gear.root_radius) / (start - gear.root_radius), 0, 1) ** 2
    taken = removal(radius, z) if removal else lead_removal(gear, z)
    share = fade * taken / (gear.base_radius * flank_angle(gear, np.maximum(radius, start)))
    if share.max() >= 1:
        raise DesignError(
            "The modifications along the face leave the teeth pointed at its ends.",
            "Reduce the crowning, end relief or helix slope. A bare amount is in µm.",
        )
    flat = turned(section, -share * on_tooth - gear.twist * z)
    return np.concatenate([flat, np.broadcast_to(z, flat.shape[:-1])[..., None]], axis=-1)


def arc_lengths(points: Array) -> Array:
    """Along a polyline, from its start to each point."""
    return np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))])


def divide(curve: Curve, size: Callable[[Array], Array]) -> Array:
    """Vertices and edge middles along a curve, both ends included, with edges of about the given size."""
    t = np.linspace(0, 1, 201)
    points = curve(t)
    lengths = arc_lengths(points)
    elements = np.concatenate([[0], np.cumsum(np.diff(lengths) / size((points[1:] + points[:-1]) / 2))])
    count = max(math.ceil(elements[-1] - 1e-6), 1)
    vertices = np.interp(np.linspace(0, elements[-1], count + 1), elements, lengths)
    nodes = np.interp(np.arange(2 * count + 1) / 2, np.arange(count + 1), vertices)
    return curve(np.interp(nodes, lengths, t))


def join(*pieces: Array) -> Array:
    """Curves that run on from each other, with each shared point once."""
    return np.concatenate([pieces[0]] + [piece[1:] for piece in pieces[1:]])
