"""The sides of one tooth as B-spline patches."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from pitchline.geometry import Gear, SolveError
from pitchline.geometry.common import Array
from pitchline.geometry.tooth.boundary import Piece, face_breaks, in_groove, pitch_pieces, swept
from pitchline.geometry.tooth.outline import Curve

TOLERANCE = 1e-5
"""mm"""
_DEGREE = 5
_COUNTS = (2, 6, 8, 11, 15, 21, 30, 45, 70, 110, 170, 260, 400)


@dataclass(frozen=True)
class Patch:
    """u runs clockwise and v along +z."""

    poles: Array
    """(u, v, 3)"""
    u_knots: Array
    v_knots: Array
    radius: float | None
    """Given where the patch lies on a cylinder about the axis."""


def tooth_patches(gear: Gear) -> list[list[Patch]]:
    """A row for each smooth stretch of the face that has teeth. Neighbours share their bordering poles."""
    pieces = pitch_pieces(gear)
    breaks = face_breaks(gear)
    some_z = np.linspace(breaks[0], breaks[-1], 5)
    some_t = np.linspace(0, 1, 3)
    samples = np.concatenate([piece.curve(some_t) for piece in pieces])

    def across(piece: Piece) -> Array:
        if piece.radius:
            # A cylinder needs only its borders.
            return np.array([0.0, 1.0])
        return _sites(lambda t: swept(gear, piece.curve(t)[:, None], some_z))

    def along(low: float, high: float) -> Array:
        return _sites(lambda t: swept(gear, samples, low + (high - low) * t[:, None]))

    def patch(piece: Piece, u: Array, z: Array) -> Patch:
        in_u = _spline(u, swept(gear, piece.curve(u)[:, None], z))
        in_v = _spline((z - z[0]) / (z[-1] - z[0]), in_u.c.swapaxes(0, 1))
        radius = None if piece.radius is None else float(piece.radius)
        return Patch(in_v.c.swapaxes(0, 1), in_u.t, in_v.t, radius)

    columns = [(piece, across(piece)) for piece in pieces]
    stretches = [(low, high) for low, high in pairwise(breaks) if not in_groove(gear, (low + high) / 2)]
    rows = [low + (high - low) * along(low, high) for low, high in stretches]
    return [[patch(piece, u, z) for piece, u in columns] for z in rows]


def _spline(sites: Array, points: Array) -> BSpline:
    return make_interp_spline(sites, points, k=min(_DEGREE, len(sites) - 1))


def _chebyshev_points(count: int) -> Array:
    """From 0 to 1, closer together towards the ends."""
    return np.asarray((1 - np.cos(np.linspace(0, np.pi, count))) / 2)


def _sites(curves: Curve) -> Array:
    """The fewest parameters at which to interpolate. The two directions share the tolerance."""
    for count in _COUNTS:
        sites = _chebyshev_points(count)
        check = _chebyshev_points(6 * count)
        error = _spline(sites, curves(sites))(check) - curves(check)
        if np.linalg.norm(error, axis=-1).max() < TOLERANCE / 2:
            return sites
    raise SolveError(f"No spline follows the flank within {TOLERANCE * 1000:g} µm.")
