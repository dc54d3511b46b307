"""Quadratic triangles inside a given boundary, by gmsh."""

import ctypes
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
from skfem import MeshTri1, MeshTri2

from pitchline.geometry import SolveError
from pitchline.geometry.common import Array, Indices

GMSH_LIBRARIES = "libglu1-mesa libgl1 libxrender1 libxcursor1 libxft2 libxinerama1 libgomp1"

_lock = threading.RLock()


def _ignore_broken_pipes_again() -> None:
    """gmsh undoes Python's handling of SIGPIPE, so any closed pipe would end the process without a word."""
    if hasattr(signal, "SIGPIPE") and signal.getsignal(signal.SIGPIPE) == signal.SIG_IGN:
        # signal.signal works only in the main thread.
        ctypes.pythonapi.PyOS_setsig(int(signal.SIGPIPE), ctypes.c_void_p(int(signal.SIG_IGN)))


@contextmanager
def gmsh_session() -> Iterator[Any]:
    """A silent gmsh with an empty model. gmsh is global state, so one thread has it at a time."""
    try:
        import gmsh
    except (ImportError, OSError) as error:
        raise SolveError(
            f"gmsh could not be loaded ({error}). On Debian or Ubuntu, run: apt-get install {GMSH_LIBRARIES}"
        ) from error
    with _lock:
        borrowed = gmsh.isInitialized()
        if not borrowed:
            gmsh.initialize(readConfigFiles=False, interruptible=False)
            gmsh.option.setNumber("General.Terminal", 0)
            _ignore_broken_pipes_again()
        previous = gmsh.model.getCurrent()
        gmsh.model.add("pitchline")
        try:
            yield gmsh
        finally:
            if borrowed:
                gmsh.model.remove()
                gmsh.model.setCurrent(previous)
            else:
                gmsh.finalize()


def triangulate(boundary: Array) -> tuple[MeshTri2, Indices]:
    """Mesh the inside of a closed boundary, whose points are by turns a vertex and the middle of an edge.

    The boundary is kept exactly, and sets the element size inside it.
    Returns the mesh and the node of each boundary point.
    """
    corners = boundary[::2]
    count = len(corners)
    with gmsh_session() as gmsh:
        geo = gmsh.model.geo
        # Rounding keeps the triangles the same when the same shape arrives with other last digits.
        points = [geo.addPoint(x, y, 0) for x, y in np.round(corners, 8)]
        lines = [geo.addLine(points[i], points[(i + 1) % count]) for i in range(count)]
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
        triangles = gmsh.model.mesh.getElementsByType(2)[1]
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
