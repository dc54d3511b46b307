"""A whole gear's mesh in gmsh's format."""

from pathlib import Path
from typing import Any

import numpy as np

from pitchline.fem.contact.placed_pair import face_planes
from pitchline.fem.meshing.gmsh_process import with_new_gmsh
from pitchline.fem.meshing.resolution import Resolution
from pitchline.fem.meshing.whole_gear import sector_for, whole_gear, with_middles
from pitchline.geometry import DesignError, Gear
from pitchline.geometry.common import Array, Indices

MAX_NODES = 5_000_000

_LINE = 8
_TRIANGLE = 9
_QUADRANGLE = 10
_WEDGE = 13
_WEDGE_ORDER = [0, 1, 2, 3, 4, 5, 6, 8, 12, 7, 13, 14, 9, 11, 10, 15, 17, 16]
"""gmsh's nodes by their places in VTK's."""


def write_msh(path: Path, gear: Gear, resolution: Resolution) -> None:
    """The sector of the contact model all round, on the real flanks, with physical groups `gear` and `bore`."""
    sector = sector_for(gear, resolution.sizes)
    solid = resolution.kind == "solid"
    layers = with_middles(face_planes(gear, resolution, resolution.sizes.corner)) if solid else np.zeros(1)
    if gear.tooth_count * len(sector[0]) * len(layers) > MAX_NODES:
        raise DesignError(f"The mesh would have more than {MAX_NODES:,} nodes.", "Use a coarser one.", "model.mesh")
    mesh = whole_gear(gear, sector, layers)
    sides = np.concatenate([mesh.cells[:, _side(i, solid)] for i in range(3)])
    bore = sides[np.isin(sides, mesh.bore).all(axis=1)]
    if solid:
        groups = [("gear", 3, _WEDGE, mesh.cells[:, _WEDGE_ORDER]), ("bore", 2, _QUADRANGLE, bore)]
    else:
        groups = [("gear", 2, _TRIANGLE, mesh.cells), ("bore", 1, _LINE, bore)]
    with_new_gmsh(_write, str(path.absolute()), mesh.points, groups)


def _write(gmsh: Any, path: str, points: Array, groups: list[tuple[str, int, int, Indices]]) -> None:
    """A group is its name, its dimension, gmsh's number for its kind of cell, and its cells."""
    for name, dimension, kind, cells in groups:
        entity = gmsh.model.addDiscreteEntity(dimension)
        if name == "gear":
            gmsh.model.mesh.addNodes(dimension, entity, np.arange(len(points)) + 1, points.ravel())
        gmsh.model.mesh.addElementsByType(entity, kind, [], cells.ravel() + 1)
        gmsh.model.addPhysicalGroup(dimension, [entity], name=name)
    gmsh.model.mesh.reclassifyNodes()
    gmsh.write(path)


def _side(i: int, solid: bool) -> Indices:
    """The nodes of a cell's side that starts at corner i, in gmsh's order."""
    j = (i + 1) % 3
    return np.array([i, j, j + 3, i + 3, 6 + i, 12 + j, 9 + i, 12 + i, 15 + i] if solid else [i, j, 3 + i])
