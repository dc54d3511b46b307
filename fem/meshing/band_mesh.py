"""A gear meshed for brute-force contact: fine in each band of contact and coarse everywhere else.

Above the form circle a tooth is a grid, whose rows move from layer to layer so that the fine ones follow a
slanting line of contact. A chamfered or rounded tip is a cap of free triangles on that grid. Teeth far from the
mesh are left off at the root circle, unless they stand on a rim, which they stiffen.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from pitchline.geometry import Gear, SolveError
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.cutting.fillet import fillet, form
from pitchline.geometry.hub import has_bending_rim
from pitchline.geometry.tooth.boundary import Removal, arc, divide, join
from pitchline.geometry.tooth.flank import flank_angle, tip_of
from pitchline.geometry.tooth.outline import (
    Curve,
    cartesian,
    fillet_points,
    flank_points,
    land_angle,
    tip_curves,
    turned,
)

from .sector import MeshSizes, longest_on_outer_circle
from .shape_functions import has_inverted_element
from .web import radial_cut, step_radii, web_size
from .whole_gear import GRID_CELL, GearMesh, Part, assemble, filled, merged, parted_at_root, with_middles


@dataclass(frozen=True)
class Band:
    """The part of a flank to refine."""

    radius: Array
    """Of its middle, at each element boundary along the face."""
    half_width: float
    element: float


def band_mesh(gear: Gear, bands: Mapping[int, Band], planes: Array, sizes: MeshSizes, removal: Removal) -> GearMesh:
    """`bands` is by tooth, counted clockwise from the one on +y. One plane gives a plane mesh."""
    if max(bands) - min(bands) >= gear.tooth_count:
        raise SolveError("One tooth is in contact twice along the face, which the mesh cannot follow.")
    teeth = range(min(bands) - 1, max(bands) + 2 + (gear.tooth_count if has_bending_rim(gear) else 0))
    teeth = teeth if len(teeth) <= gear.tooth_count else range(min(bands), min(bands) + gear.tooth_count)
    layers = with_middles(planes)
    upright = {k: _tooth(gear, bands.get(k), len(planes), sizes) for k in teeth}
    grids = {k: turned(grid, k * gear.pitch_angle) for k, grid in upright.items()}
    bases = {k: grid[0, ::-1, 0] for k, grid in grids.items()}
    # A curved edge can fold a slender element over; a finer boundary flattens it.
    for factor in (1.0, 0.7, 0.5, 0.3):
        wedges = _body(gear, bases, list(bands), sizes.scaled(factor))
        if not any(has_inverted_element(points[triangles]) for points, triangles in wedges):
            break
    else:
        raise SolveError("The mesh of the gear's body has an inverted element, even when refined.")

    parts = [(np.repeat(points[:, None], len(layers), axis=1), triangles) for points, triangles in wedges]
    flanks = {}
    for k, grid in grids.items():
        rows, columns = np.mgrid[: len(grid) - 1 : 2, : grid.shape[1] - 1 : 2][..., None, None]
        cells = (rows + GRID_CELL[..., 0]) * grid.shape[1] + columns + GRID_CELL[..., 1]
        flanks[k] = sum(len(triangles) for _, triangles in parts) + np.arange(len(cells)) * 2 * cells.shape[1]
        parts.append((grid.reshape(-1, len(layers), 2), cells.reshape(-1, 6)))
        if gear.tip_chamfer or gear.tip_rounding:
            (points, cap), on_rounding = _cap(gear, upright[k][-1, :, 0], bands.get(k), sizes)
            flanks[k] = np.append(flanks[k], sum(len(triangles) for _, triangles in parts) + on_rounding)
            parts.append((np.repeat(turned(points, k * gear.pitch_angle)[:, None], len(layers), axis=1), cap))
    section, triangles = merged(parts)
    return assemble(gear, section, triangles, layers, [flanks[k] for k in bands], removal)


def _tooth(gear: Gear, band: Band | None, planes: int, sizes: MeshSizes) -> Array:
    """Nodes (rows, columns, layers, 2), from the form circle up and from the driving flank across."""
    low, high, largest = form(gear).radius, tip_of(gear).start, sizes.flank * gear.module
    if band:
        rows = _rows(low, high, band, sizes.growth, largest)
        thickness = 2 * float((rows * flank_angle(gear, rows)).max())
        columns = _graded(np.array([thickness]), band.element, sizes.growth, largest)[:, 0] / thickness
    else:
        rows, columns = np.linspace([low] * planes, high, 3), np.linspace(0, 1, 3)
    radius = with_middles(with_middles(rows).T).T[:, None]
    across = with_middles(columns)[:, None]
    return cartesian(radius, (1 - across) * flank_angle(gear, radius) - across * flank_angle(gear.mirrored, radius))


def _cap(gear: Gear, base: Array, band: Band | None, sizes: MeshSizes) -> tuple[Part, Indices]:
    """The tip above the grid's last row, and those of its triangles whose first edge is on the driving rounding."""
    for factor in (1.0, 0.6, 0.35, 0.2):
        boundary, rounding = _cap_boundary(gear, base, band, sizes, factor)
        points, triangles = _without_ears(*filled(gear, boundary))
        if not has_inverted_element(points[triangles]):
            break
    else:
        raise SolveError("The mesh of the tooth's tip has an inverted element, even when refined.")
    distance = np.linalg.norm(points[triangles[:, 3:], None] - rounding[1::2], axis=-1)
    cells, edges = np.nonzero(distance.min(axis=-1, initial=np.inf) < 1e-9 * gear.module)
    for cell, edge in zip(cells, edges, strict=True):
        triangles[cell] = np.roll(triangles[cell].reshape(2, 3), -edge, axis=1).ravel()
    return (points, triangles), np.unique(cells)


def _without_ears(points: Array, triangles: Indices) -> Part:
    """A triangle with two edges on one smooth curve has a straight angle between them. Such a one is cut in three."""
    kept = []
    for cell in triangles:
        if not has_inverted_element(points[cell][None]):
            kept.append(cell)
            continue
        centre, middle = points[cell[:3]].mean(axis=0), len(points)
        points = np.vstack([points, centre, (points[cell[:3]] + centre) / 2])
        for i, j in ((0, 1), (1, 2), (2, 0)):
            kept.append([cell[i], cell[j], middle, cell[3 + i], middle + 1 + j, middle + 1 + i])
    return points, np.array(kept)


def _cap_boundary(gear: Gear, base: Array, band: Band | None, sizes: MeshSizes, factor: float) -> tuple[Array, Array]:
    """All of its nodes, and those on the driving rounding."""
    largest = factor * sizes.flank * gear.module

    def size(points: Array) -> Array:
        if not band:
            return np.full(len(points), largest)
        beyond = np.linalg.norm(points[:, None] - flank_points(gear, band.radius), axis=2).min(axis=1) - band.half_width
        return np.asarray(np.minimum(factor * (band.element + sizes.growth * np.maximum(beyond, 0)), largest))

    def side(own: Gear, hand: int, turn: float) -> list[Array]:
        """An element on the rounding turns by no more than `turn`."""

        def divided(curve: Curve, most: float) -> Array:
            return divide(lambda t: curve(t) * [hand, 1], lambda points: np.minimum(size(points), most))

        limits = [factor * turn * gear.tip_rounding, largest] if gear.tip_rounding else [largest]
        return [divided(curve, most) for curve, most in zip(tip_curves(own), limits, strict=False)]

    driving, coast = side(gear, 1, 0.35 if band else 0.8), side(gear.mirrored, -1, 0.8)
    land = divide(arc(gear.tip_radius, land_angle(gear), -land_angle(gear.mirrored)), size)
    # The base comes first, so that its ends stand: a coast flank's rounding may start a little higher or lower.
    boundary = join(base[::-1], *driving, land, join(*coast)[::-1])[:-1]
    return boundary, driving[0] if gear.tip_rounding else np.zeros((0, 2))


def _rows(low: float, high: float, band: Band, growth: float, largest: float) -> Array:
    """Radii (rows, planes). Every plane has as many rows below, in and above the band."""
    width = min(2 * band.half_width, high - low)
    start = np.clip(band.radius - width / 2, low, high - width)
    below, above = start - low, high - width - start
    # A side too short for an element joins the band; one that exists anywhere must not vanish elsewhere.
    least = min(band.element, (high - low) / 4) / 2
    below, above = (np.maximum(side, least) if side.max() > least else np.zeros_like(side) for side in (below, above))
    count = math.ceil(width / band.element - 1e-6)
    under, over = (_graded(side, band.element * (1 + growth), growth, largest) for side in (below, above))
    inside = np.linspace(low + below, high - above, count + 1)
    return np.concatenate([(low + below - under)[:0:-1], inside, (high - above + over)[1:]])


def _graded(lengths: Array, first: float, growth: float, largest: float) -> Array:
    """Divisions (elements + 1, lengths) that grow from about `first`, in the number that the longest needs."""
    if not lengths.any():
        return np.zeros((1, len(lengths)))
    distance = np.linspace(0, 1, 400) ** 2 * lengths.max()
    size = np.minimum((first + growth * distance[1:]) * math.log1p(growth) / growth, largest)
    elements = np.concatenate([[0], np.cumsum(np.diff(distance) / size)])
    steps = np.linspace(0, np.interp(lengths, distance, elements), max(round(elements[-1]), 1) + 1)
    return np.asarray(np.interp(steps, elements, distance))


def _body(gear: Gear, bases: Mapping[int, Array], loaded: list[int], sizes: MeshSizes) -> list[Part]:
    """Points and triangles of two wedges that fill the gear from the bore to each tooth's row of `bases`."""
    pitch, rim, bore = gear.pitch_angle, gear.root_radius, gear.bore_radius
    side, coast = _root_curve(gear), _root_curve(gear.mirrored)
    size = _size_field(gear, list(bases), loaded, sizes)

    def under_tooth(k: int) -> Array:
        left = divide(lambda t: turned(coast(t) * [-1, 1], k * pitch), size)
        return join(left, bases[k], divide(lambda t: turned(side(1 - t), k * pitch), size))

    first = min(bases)
    middle, wedges = first + min(len(bases), gear.tooth_count - 1), []
    cuts = [radial_cut(gear, (k - 0.5) * pitch, size) for k in (first, middle)]
    for start, end, (left, right) in ((first, middle, cuts), (middle, first + gear.tooth_count, cuts[::-1])):
        angles = (start - 0.5) * pitch, (end - 0.5) * pitch
        top = join(*map(under_tooth, range(start, end))) if start in bases else divide(arc(rim, *angles), size)
        boundary = join(left, top, right[::-1], divide(arc(bore, *angles[::-1]), size))[:-1]
        body, *teeth = parted_at_root(gear, boundary) if gear.helix_gap else [boundary]
        seams = [divide(arc(radius, *angles), size) for radius in step_radii(gear)]
        wedges += [filled(gear, body, seams), *(filled(gear, tooth) for tooth in teeth)]
    return wedges


def _root_curve(gear: Gear) -> Curve:
    """From mid-gap to the form circle. Land and fillet are tangent, so one element may span both."""
    land = arc(gear.root_radius, gear.pitch_angle / 2, float(fillet(gear, np.array(0.0))[1]))
    return lambda t: np.where((t < 0.25)[:, None], land(4 * t), fillet_points(gear, np.maximum(4 * t - 1, 0) / 3))


def _size_field(gear: Gear, teeth: list[int], loaded: list[int], sizes: MeshSizes) -> Callable[[Array], Array]:
    trace = fillet_points(gear, np.linspace(0, 1, 42))
    chords = np.diff(trace, axis=0)
    turns = np.abs(np.diff(np.unwrap(np.arctan2(chords[:, 1], chords[:, 0]))))
    radii = np.maximum(np.linalg.norm(chords[1:], axis=1) / np.maximum(turns, 1e-9), 0.05 * gear.module)
    fine = np.minimum(sizes.fillet * radii, sizes.flank * gear.module)
    coarse = np.minimum(sizes.coast * fine, 1.5 * radii)
    sides = [(k, hand) for k in teeth for hand in (1, -1)]
    anchors = np.concatenate([turned(trace[1:-1] * [hand, 1], k * gear.pitch_angle) for k, hand in sides])
    wanted = np.concatenate([fine if hand == 1 and k in loaded else coarse for k, hand in sides])

    def size(points: Array) -> Array:
        near = (wanted + sizes.growth * np.linalg.norm(points[:, None] - anchors, axis=2)).min(axis=1)
        radius = gear.radius_of(points)
        # Supports hold whole nodes here, so the outer circle needs closer ones than a sector's.
        at_supports = longest_on_outer_circle(gear, sizes) / 2 + sizes.growth * (radius - gear.bore_radius)
        far = np.minimum(sizes.hub * np.abs(radius), np.minimum(2 * (gear.root_radius - gear.bore_radius), at_supports))
        return np.asarray(np.min([near, far, web_size(gear, radius, sizes.corner, sizes.growth)], axis=0))

    return size
