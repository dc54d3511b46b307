"""DXF, STEP, STL and MSH, read back by other programs and measured against the textbook."""

import re
from collections import Counter

import ezdxf
import meshio
import numpy as np
import pytest
from cut_gears import LARGE, MODIFIED, PLAIN, random_cut
from ezdxf.math import bulge_to_arc
from running import workflow

from pitchline.fem.meshing.gmsh_process import gmsh_session
from pitchline.pipeline import WorkflowError
from pitchline.pipeline.exporting import export
from pitchline.pipeline.workflow.merging import merge

UM = 1e-3


def cases(cuts, slow=()):
    marked = [pytest.param(cut, id=name, marks=[pytest.mark.slow] * (name in slow)) for name, cut in cuts.items()]
    return pytest.mark.parametrize("cut", marked)


def written(source, format, folder, **options):
    export(source, format, folder, **options)
    return folder / f"base-pinion.{format}"


def dxf_outline(path, steps=16):
    """Dense points on the polyline's arcs, and the bore's diameter."""
    drawing = ezdxf.readfile(path)
    assert drawing.units == ezdxf.units.MM
    assert not drawing.audit().has_errors
    (outline,), (bore,) = (drawing.modelspace().query(kind) for kind in ("LWPOLYLINE", "CIRCLE"))
    assert outline.closed
    vertices, points = outline.get_points("xyb"), []
    for (*start, bulge), (*end, _) in zip(vertices, vertices[1:] + vertices[:1], strict=True):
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


def stl_solid(path):
    """The volume, and points on the triangles, of a surface that must be closed and consistently wound."""
    records = np.frombuffer(path.read_bytes(), [("n", "<f4", 3), ("v", "<f4", (3, 3)), ("a", "<u2")], offset=84)
    assert int.from_bytes(path.read_bytes()[80:84], "little") == len(records)
    keys, triangles = np.unique((records["v"].reshape(-1, 3) + 0.0).view("V12"), return_inverse=True)
    start, end = triangles.ravel(), np.roll(triangles.reshape(-1, 3), -1, axis=1).ravel()
    edges = np.sort(start * len(keys) + end)
    assert (np.diff(edges) > 0).all()
    assert np.array_equal(edges, np.sort(end * len(keys) + start))
    # Euler's characteristic of a body with one hole through it.
    assert len(keys) - len(edges) // 2 + len(records) == 0
    corners = records["v"].astype(float)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    assert ((normals * records["n"]).sum(axis=1) > 0).all()
    weights = np.array([[6, 0, 0], [2, 2, 2], [3, 3, 0], [0, 3, 3], [3, 0, 3]]) / 6
    return (corners[:, 0] * normals).sum() / 6, (weights @ corners).reshape(-1, 3)


def tip_diameter(points):
    return 2 * np.hypot(points[:, 0], points[:, 1]).max()


@cases(PLAIN | {f"seed {seed}": random_cut(seed) for seed in range(3)})
def test_a_dxf_measures_as_the_rack_cuts_it(cut, tmp_path):
    points, bore = dxf_outline(written(cut.workflow(), "dxf", tmp_path))
    assert tip_diameter(points) == pytest.approx(2 * cut.tip, abs=0.02 * UM)
    assert cut.caliper(points) == pytest.approx(cut.span(cut.span_teeth), abs=0.05 * UM)
    x, y = points.T
    area = (y @ np.roll(x, -1) - x @ np.roll(y, -1)) / 2 - np.pi * bore**2 / 4
    assert area == pytest.approx(cut.area, rel=1e-5)


def test_a_dxf_has_the_tip_relief(tmp_path):
    cut = MODIFIED["right hand"]
    points, _ = dxf_outline(written(cut.workflow(), "dxf", tmp_path))
    assert cut.flank_error(np.pad(points, [(0, 0), (0, 1)])) < 0.1 * UM


@cases(PLAIN | {"150 teeth": LARGE}, slow=["left hand", "150 teeth"])
def test_a_step_solid_measures_as_the_rack_cuts_it(cut, tmp_path):
    volume, points, section = step_solid(written(cut.workflow(), "step", tmp_path), section=True)
    assert tip_diameter(points) == pytest.approx(2 * cut.tip, abs=0.01 * UM)
    assert np.abs(section[:, 2]).max() < 1e-9
    assert cut.caliper(section[:, :2]) == pytest.approx(cut.span(cut.span_teeth), abs=0.05 * UM)
    assert volume == pytest.approx(cut.area * cut.width, rel=1e-5)
    assert cut.flank_error(points) < 0.01 * UM


@cases(MODIFIED, slow=["spur"])
def test_a_step_solid_has_its_helix_and_modifications(cut, tmp_path):
    path = written(cut.workflow(), "step", tmp_path)
    assert cut.flank_error(step_solid(path)[1]) < 0.01 * UM
    # OpenCASCADE mends a wrongly wound face as it reads, and another kernel might not.
    uses = Counter(re.findall(r"ORIENTED_EDGE\('',\*,\*,(#\d+),\.([TF])\.\)", path.read_text()))
    edges = re.findall(r"(#\d+)=EDGE_CURVE", path.read_text())
    assert uses == Counter((edge, sense) for edge in edges for sense in "TF")


@cases(PLAIN | {"seed 3": random_cut(3), "150 teeth": LARGE}, slow=["left hand", "150 teeth"])
def test_an_stl_is_watertight_with_the_right_volume(cut, tmp_path):
    volume, points = stl_solid(written(cut.workflow(), "stl", tmp_path))
    wetted = (7 * cut.module * cut.teeth + np.pi * cut.bore) * cut.width
    assert volume == pytest.approx(cut.area * cut.width, abs=wetted * 0.5 * UM)
    assert tip_diameter(points) == pytest.approx(2 * cut.tip, abs=0.02 * UM)


@cases(MODIFIED, slow=["right hand"])
def test_an_stl_keeps_to_its_tolerance(cut, tmp_path):
    _, points = stl_solid(written(cut.workflow(), "stl", tmp_path))
    assert cut.flank_error(points) * np.cos(cut.base_helix) < 1 * UM


def test_a_gap_with_no_root_land_still_closes(tmp_path):
    """At 25° the cutter's tip is a full round."""
    source = workflow(pair={"pressure_angle": 25})
    coarse, _ = stl_solid(written(source, "stl", tmp_path, tolerance=2))
    assert step_solid(written(source, "step", tmp_path))[0] == pytest.approx(coarse, rel=3e-4)


def test_lead_modifications_that_leave_no_tip_are_refused(tmp_path):
    with pytest.raises(WorkflowError, match="pointed at its ends"):
        export(workflow(pair={"pinion": {"crowning": "3 mm"}}), "step", tmp_path)


def test_an_stl_too_large_to_use_is_refused(tmp_path):
    with pytest.raises(WorkflowError, match="--tolerance"):
        export(workflow(pair={"module": 40, "face_width": 600, "helix_angle": 30}), "stl", tmp_path, tolerance=0.05)


@cases(PLAIN, slow=["left hand"])
def test_a_mesh_fills_the_gear_and_has_no_seams(cut, tmp_path):
    path = written(merge(cut.workflow(), {"model": {"mesh": "coarse"}}), "msh", tmp_path)
    dimension = 3 if cut.helix else 2

    def size(gmsh, of):
        (kind,), _, _ = gmsh.model.mesh.getElements(of)
        local, weights = gmsh.model.mesh.getIntegrationPoints(kind, "Gauss4")
        determinants = gmsh.model.mesh.getJacobians(kind, local)[1].reshape(-1, len(weights))
        assert determinants.min() > 0
        return (determinants @ weights).sum()

    with gmsh_session() as gmsh:
        gmsh.merge(str(path))
        groups = {gmsh.model.getPhysicalName(*group): group[0] for group in gmsh.model.getPhysicalGroups()}
        assert groups == {"gear": dimension, "bore": dimension - 1}
        width = cut.width if cut.helix else 1
        assert size(gmsh, dimension) == pytest.approx(cut.area * width, rel=1e-4)
        assert size(gmsh, dimension - 1) == pytest.approx(np.pi * cut.bore * width, rel=1e-4)
        points = gmsh.model.mesh.getNodes()[1].reshape(-1, 3)
    assert len(np.unique(points.round(6), axis=0)) == len(points)
    if not cut.helix:
        assert len(meshio.read(path, "gmsh").points) == len(points)
