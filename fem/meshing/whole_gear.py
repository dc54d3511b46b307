"""Meshes of whole gears, for other solvers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from pitchline.geometry import Gear
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.tooth.boundary import swept
from pitchline.geometry.tooth.outline import turned

from .sector import Sector

_SAME_POINT = 1e-7
"""Modules."""


@dataclass(frozen=True)
class GearMesh:
    """Quadratic cells in VTK's node order, in the gear's own frame."""

    points: Array
    """(nodes, 3)"""
    cells: Indices
    """Triangles of 6 nodes, or wedges of 18."""
    bore: Indices
    """Nodes."""
    flanks: tuple[Indices, ...]
    """For each flank that may be loaded, the cells whose first edge, or the face over it, lies on it."""

    @property
    def is_solid(self) -> bool:
        return bool(self.cells.shape[1] > 6)


def with_middles(ends: Array) -> Array:
    """The ends of quadratic elements along the first axis, with each middle put between them."""
    doubled = np.repeat(ends, 2, axis=0)
    return np.asarray((doubled[1:] + doubled[:-1]) / 2)


def assemble(
    gear: Gear,
    section: Array,
    triangles: Indices,
    layers: Array,
    flanks: Sequence[Indices] = (),
    removal: Callable[[Array, Array], Array] | None = None,
) -> GearMesh:
    """Join triangles on points (nodes, 1 or layers, 2) where they meet, and sweep them through the layers."""
    flat = section[:, 0]
    a, b = (flat[triangles[:, i]] - flat[triangles[:, 0]] for i in (1, 2))
    # This way of turning a clockwise triangle over keeps its first edge first.
    triangles = np.where((a[:, :1] * b[:, 1:] < a[:, 1:] * b[:, :1]), triangles[:, [1, 0, 2, 3, 5, 4]], triangles)
    first = np.arange(len(flat))
    low, high = KDTree(flat).query_pairs(_SAME_POINT * gear.module, output_type="ndarray").T
    np.minimum.at(first, high, low)
    kept, renumbered = np.unique(first, return_inverse=True)

    points = swept(gear, section[kept], layers, removal).reshape(-1, 3)
    cells = renumbered[triangles] * len(layers)
    if len(layers) > 1:
        corners, edges = cells[:, None, :3], cells[:, None, 3:]
        wedges = np.concatenate([corners, corners + 2, edges, edges + 2, corners + 1, edges + 1], axis=2)
        cells = wedges + np.arange(0, len(layers) - 1, 2)[:, None]
    numbers = np.arange(cells.size // cells.shape[-1]).reshape(len(triangles), -1)
    on_bore = np.hypot(points[:, 0], points[:, 1]) < gear.bore_radius + _SAME_POINT * gear.module
    return GearMesh(
        points,
        cells.reshape(-1, cells.shape[-1]),
        np.flatnonzero(on_bore),
        tuple(numbers[flank].ravel() for flank in flanks),
    )


def whole_gear(sector: Sector, layers: Array) -> GearMesh:
    """The sector repeated all round. One layer gives a plane mesh."""
    gear, teeth = sector.gear, np.arange(sector.gear.teeth)
    section = turned(sector.points, gear.pitch_angle * teeth[:, None]).reshape(-1, 1, 2)
    triangles = sector.triangles + len(sector.points) * teeth[:, None, None]
    return assemble(gear, section, triangles.reshape(-1, 6), layers)
