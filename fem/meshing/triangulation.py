"""Quadratic triangles inside a given boundary, by gmsh."""

from dataclasses import replace
from typing import Any

import numpy as np
from skfem import MeshTri1, MeshTri2

from pitchline.geometry import SolveError
from pitchline.geometry.common import Array, Indices

from .gmsh_process import with_new_gmsh


def triangulate(boundary: Array) -> tuple[MeshTri2, Indices]:
    """Mesh the inside of a closed boundary, whose points are by turns a vertex and the middle of an edge.

    The boundary is kept exactly, and sets the element size inside it.
    Returns the mesh and the node of each boundary point.
    """
    corners = boundary[::2]
    count = len(corners)
    tags, coordinates, triangles = with_new_gmsh(_fill_polygon, corners)
    if not len(triangles):
        raise SolveError("gmsh could not mesh the section.")

    # gmsh lists the nodes on points first, in the order in which the points were made.
    index = np.zeros(int(tags.max()) + 1, dtype=np.intp)
    index[tags] = np.arange(len(tags))
    vertices = coordinates.reshape(-1, 3)[:, :2]
    vertices[:count] = corners
    linear = MeshTri1(np.ascontiguousarray(vertices.T), np.ascontiguousarray(index[triangles].reshape(-1, 3).T))
    mesh = MeshTri2.from_mesh(linear)

    edges = linear.boundary_facets()
    low, high = np.sort(linear.facets[:, edges], axis=0)
    if len(edges) != count or high.max() >= count:
        raise SolveError("gmsh did not keep the boundary of the section.")
    nodes = np.repeat(np.arange(count), 2)
    nodes[2 * np.where(high - low == 1, low, high) + 1] = linear.nvertices + edges
    locations = mesh.doflocs.copy()
    locations[:, nodes] = boundary.T
    return replace(mesh, doflocs=locations), nodes


def _fill_polygon(gmsh: Any, corners: Array) -> tuple[Indices, Array, Indices]:
    """The nodes' tags and coordinates, and the triangles' node tags, all as flat arrays."""
    geo = gmsh.model.geo
    # Rounding keeps the triangles the same when the same shape arrives with other last digits.
    points = [geo.addPoint(x, y, 0) for x, y in np.round(corners, 8)]
    lines = [geo.addLine(points[i], points[(i + 1) % len(points)]) for i in range(len(points))]
    for line in lines:
        geo.mesh.setTransfiniteCurve(line, 2)
    geo.addPlaneSurface([geo.addCurveLoop(lines)])
    geo.synchronize()
    gmsh.option.setNumber("Mesh.MeshSizeMax", 1e22)
    gmsh.option.setNumber("Mesh.Algorithm", 6)
    try:
        gmsh.model.mesh.generate(2)
    except Exception as error:  # gmsh raises nothing more specific
        raise SolveError(f"gmsh could not mesh the section: {error}") from error
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    return tags, coordinates, gmsh.model.mesh.getElementsByType(2)[1]
