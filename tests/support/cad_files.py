"""DXF, STEP and STL files, read back by other programs."""

import ezdxf
import numpy as np
from ezdxf.math import bulge_to_arc

from pitchline.fem.meshing.gmsh_process import gmsh_session


def dxf_outline(path, steps=16):
    """Dense points on the polyline's arcs, and the bore's diameter."""
    drawing = ezdxf.readfile(path)
    assert drawing.units == ezdxf.units.MM
    assert not drawing.audit().has_errors
    (outline,), (bore,) = (drawing.modelspace().query(kind) for kind in ("LWPOLYLINE", "CIRCLE"))
    assert outline.closed
    vertices, points = outline.get_points("xyb"), []
    for (*start, bulge), (*end, _) in zip(vertices, vertices[1:] + vertices[:1], strict=True):
        if bulge == 0:
            points.append(np.linspace(start, end, steps, endpoint=False))
            continue
        centre, first, last, radius = bulge_to_arc(start, end, bulge)
        angles = (first + np.linspace(0, (last - first) % (2 * np.pi), steps + 1))[:: 1 if bulge > 0 else -1]
        points.append(np.array(centre) + radius * np.column_stack([np.cos(angles), np.sin(angles)])[:-1])
    return np.concatenate(points), 2 * bore.dxf.radius


def step_solid(path, steps=7, section=False):
    """The volume, points on the faces near the first teeth, and points on the section at z = 0."""
    with gmsh_session() as gmsh:
        model = gmsh.model
        ((dimension, solid),) = model.occ.importShapes(str(path))
        assert dimension == 3
        model.occ.synchronize()
        points, middle = [], []
        for _, face in model.getEntities(2):
            if model.getType(2, face) == "BSpline surface":
                grid = np.stack(np.meshgrid(*[np.linspace(0.01, 0.99, steps)] * 2), axis=-1)
                points.append(model.getValue(2, face, grid.ravel()))
                line = np.column_stack([np.linspace(0, 1, 400 * section), np.full(400 * section, 0.5)])
                middle.append(model.getValue(2, face, line.ravel()))
        corners = np.array([model.getValue(0, tag, []) for _, tag in model.getEntities(0)])
        points, middle = (np.concatenate(part).reshape(-1, 3) for part in (points, middle))
        return model.occ.getMass(3, solid), np.concatenate([points, corners]), middle


def stl_solid(path, holes=1):
    """The volume, and points on the triangles, of a surface that must be closed and consistently wound."""
    records = np.frombuffer(path.read_bytes(), [("n", "<f4", 3), ("v", "<f4", (3, 3)), ("a", "<u2")], offset=84)
    assert int.from_bytes(path.read_bytes()[80:84], "little") == len(records)
    keys, triangles = np.unique((records["v"].reshape(-1, 3) + 0.0).view("V12"), return_inverse=True)
    start, end = triangles.ravel(), np.roll(triangles.reshape(-1, 3), -1, axis=1).ravel()
    edges = np.sort(start * len(keys) + end)
    assert (np.diff(edges) > 0).all()
    assert np.array_equal(edges, np.sort(end * len(keys) + start))
    # Euler's characteristic of a body with so many holes through it.
    assert len(keys) - len(edges) // 2 + len(records) == 2 - 2 * holes
    corners = records["v"].astype(float)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    assert ((normals * records["n"]).sum(axis=1) > 0).all()
    weights = np.array([[6, 0, 0], [2, 2, 2], [3, 3, 0], [0, 3, 3], [3, 0, 3]]) / 6
    return (corners[:, 0] * normals).sum() / 6, (weights @ corners).reshape(-1, 3)
