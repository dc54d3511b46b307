"""How a mesh follows a web: finer towards the corners where it meets the rim and the hub."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise, starmap

import numpy as np

from pitchline.geometry import Gear
from pitchline.geometry.common import Array, Indices, Mask
from pitchline.geometry.hub import FLUSH, Ring, body_rings, web_of
from pitchline.geometry.tooth.boundary import divide, join
from pitchline.geometry.tooth.outline import cartesian, spaced_breaks

_GROWTH_ALONG_FACE = 1.0
_LEAST_REACH = 0.7
"""Modules, in the section. A thinner web bends far more than its corners give, and would fill the sector with nodes."""
_ROUNDING = 1e-9


def step_radii(gear: Gear) -> list[float]:
    """The circles on which the body's width changes, rising. A mesh of the section needs edges on them."""
    web = web_of(gear)
    return [radius for radius in (web.inner, web.outer) if radius > gear.bore_radius] if web else []


def radial_cut(gear: Gear, angle: float, size: Callable[[Array], Array]) -> Array:
    """Vertices and edge middles from the bore to the root circle at a clockwise `angle`, with a vertex on each step."""

    def piece(inner: float, outer: float) -> Array:
        return divide(lambda t: cartesian(inner * (outer / inner) ** t, angle), size)

    return join(*starmap(piece, pairwise([gear.bore_radius, *step_radii(gear), gear.root_radius])))


def corner_reach(gear: Gear, web: Ring) -> float:
    """How far in mm the field of a web's corner reaches: the thickness of the web, or that of a thinner rim."""
    return min(web.width, 2 * (gear.root_radius - web.outer))


def web_size(gear: Gear, radius: Array, corner: float, growth: float) -> Array:
    """The longest element edge that a web allows at each radius. `corner` is a share of the `corner_reach`."""
    if not (web := web_of(gear)):
        return np.full(np.shape(radius), np.inf)
    sizes, least = [], _LEAST_REACH * gear.module
    walls = [ring.outer - ring.inner for ring in body_rings(gear, gear.bore_radius)]
    for circle, reach, beside in ((web.outer, corner_reach(gear, web), walls[-2:]), (web.inner, web.width, walls[:-1])):
        # A straight edge must not cut through a thin, curved wall.
        at_circle = min(corner * max(reach, least), math.sqrt(min(beside) * circle))
        sizes.append(at_circle + growth * np.abs(radius - circle))
    return np.asarray(np.min(sizes, axis=0))


def in_web(web: Ring, points: Array, triangles: Indices) -> Mask:
    """Which triangles of a section lie between the hub and the rim."""
    # Those that touch a step have their other vertices on one side of it.
    radius = np.linalg.norm(points[triangles[:, :3]], axis=2).mean(axis=1)
    return np.asarray((radius > web.inner) & (radius < web.outer))


def in_recess(web: Ring, points: Array, triangles: Indices, layers: Array) -> Mask:
    """(elements along the face, triangles): the quadratic wedges that lie in the air beside the web."""
    middles = layers[1::2]
    return np.outer((middles < web.low) | (middles > web.high), in_web(web, points, triangles))


def faces_within(web: Ring, z: Array) -> list[float]:
    """Those of the web that are not flush with an end of this rising range."""
    margin = _ROUNDING * (z[-1] - z[0])
    return [face for face in (web.low, web.high) if z[0] + margin < face < z[-1] - margin]


def planes_with_web(gear: Gear, planes: Array, corner: float, kept: Sequence[float] = ()) -> Array:
    """Element boundaries along a real gear's whole face, laid out again for its web if it has one.

    Those on a groove's sides stay, and so do the `kept` ones unless they all but meet the web. `corner` is as in
    `MeshSizes`.
    """
    if not (web := web_of(gear)):
        return planes
    faces, groove = (
        faces_within(web, planes),
        [] if gear.helix_gap is None else [-gear.helix_gap / 2, gear.helix_gap / 2],
    )
    clear = [z for z in kept if min(abs(z - face) for face in faces) > FLUSH * gear.module]
    return planes_through_web(planes, faces, corner * corner_reach(gear, web), [*groove, *clear])


def planes_through_web(planes: Array, faces: list[float], at_faces: float, kept: Sequence[float] = ()) -> Array:
    """Element boundaries over the same stretch as `planes`, with one on each of the web's `faces` that lies in it.

    Elements are `at_faces` long beside a face, and grow from there to the length that they had.
    """
    breaks = spaced_breaks(planes[0], [*faces, *kept], planes[-1], _ROUNDING * (planes[-1] - planes[0]))
    found = [planes[:1]]
    for low, high in pairwise(breaks):
        z = np.linspace(low, high, 2001)
        middles = (z[1:] + z[:-1]) / 2
        near_web = at_faces + _GROWTH_ALONG_FACE * np.abs(middles[:, None] - faces).min(axis=1)
        size = np.minimum(np.diff(planes)[np.searchsorted(planes, middles) - 1], near_web)
        elements = np.append(0, np.cumsum(np.diff(z) / size))
        count = max(math.ceil(elements[-1] - 0.2), 1)
        found.append(np.interp(np.linspace(0, elements[-1], count + 1)[1:], elements, z))
    return np.concatenate(found)
