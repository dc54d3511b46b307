"""DXF, STEP, STL and MSH, read back by other programs and measured against the textbook."""

import re
from collections import Counter
from dataclasses import replace

import ezdxf
import meshio
import numpy as np
import pytest
from cad_files import dxf_outline, step_solid, stl_solid
from cut_gears import LARGE, MODIFIED, PLAIN, Cut, random_cut
from running import workflow
from scipy.spatial import KDTree

from pitchline.fem.meshing.gmsh_process import gmsh_session
from pitchline.geometry import gear_outline
from pitchline.pipeline import WorkflowError, load_workflow
from pitchline.pipeline.exporting import export
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.merging import merge

UM = 1e-3


def cases(cuts, slow=()):
    marked = [pytest.param(cut, id=name, marks=[pytest.mark.slow] * (name in slow)) for name, cut in cuts.items()]
    return pytest.mark.parametrize("cut", marked)


def written(source, format, folder, **options):
    export(source, format, folder, **options)
    return folder / f"base-pinion.{format}"


def mesh_size(gmsh, dimension):
    (kind,), _, _ = gmsh.model.mesh.getElements(dimension)
    local, weights = gmsh.model.mesh.getIntegrationPoints(kind, "Gauss4")
    determinants = gmsh.model.mesh.getJacobians(kind, local)[1].reshape(-1, len(weights))
    assert determinants.min() > 0
    return (determinants @ weights).sum()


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
    assert_each_edge_runs_both_ways(path)


def assert_each_edge_runs_both_ways(path):
    """OpenCASCADE mends a wrongly wound face as it reads, and another kernel might not."""
    uses = Counter(re.findall(r"ORIENTED_EDGE\('',\*,\*,(#\d+),\.([TF])\.\)", path.read_text()))
    edges = re.findall(r"(#\d+)=EDGE_CURVE", path.read_text())
    assert uses == Counter((edge, sense) for edge in edges for sense in "TF")


def double_helical(cut, gap):
    """Each helix is the `cut`."""
    return merge(cut.workflow(), {"pair": {"face_width": 2 * cut.width, "double_helical": {"gap": gap}}})


def volume_of_two(cut, gap):
    return 2 * cut.area * cut.width + np.pi * (cut.root**2 - cut.bore**2 / 4) * gap


def as_one_helix(cut, gap, points):
    """Both helices laid on the `cut`, whose tooth is on +y at its own mid-face and not at the apex."""
    z = np.abs(points[:, 2]) - (gap + cut.width) / 2
    flat = (points[:, 0] + 1j * points[:, 1]) * np.exp(-0.5j * cut.width * np.tan(cut.beta) / cut.radius)
    return np.column_stack([flat.real, flat.imag, z])


HELIX = Cut(11, 2, 5, 8, helix=-25, shift=0.3)
CROWNED_HELIX = replace(HELIX, crowning=0.01, end_relief=0.005)


_SHAFT = {"gear_at": 20, "torque_at": 0, "bearings": [{"at": 0, "axial": True}, 40]}
_WEB = {"rim_diameter": 16, "hub_diameter": 11, "web_width": 2}
# The pinion's keys, the groove, and each turned-out ring's diameters and width.
BODIES = {
    "an offset web": ({"body": _WEB | {"web_offset": 0.5}}, None, [(0, 8, 5), (11, 16, 3)]),
    "flush, with no hub": ({"body": _WEB | {"hub_diameter": 8, "web_offset": -1.5}}, None, [(0, 8, 5), (8, 16, 3)]),
    "across a groove's side": ({"body": _WEB | {"web_offset": 2}}, 3, [(0, 8, 13), (11, 16, 11)]),
    "cut on a shaft": ({"bore": 0, "shaft": _SHAFT | {"sections": [{"length": 40, "diameter": 12}]}}, None, []),
    "cut on a tube, with a web": (
        {"bore": 0, "body": _WEB, "shaft": _SHAFT | {"sections": [{"length": 40, "diameter": 10, "bore": 4}]}},
        None,
        [(0, 4, 5), (11, 16, 3)],
    ),
}


@pytest.mark.parametrize(("keys", "gap", "hollows"), BODIES.values(), ids=list(BODIES))
def test_every_format_has_the_real_body(keys, gap, hollows, tmp_path):
    source = double_helical(HELIX, gap) if gap else HELIX.workflow()
    source = merge(source, {"pair": {"pinion": keys}, "model": {"mesh": "coarse"}})
    bored = volume_of_two(HELIX, gap) if gap else HELIX.area * HELIX.width
    expected = bored + np.pi / 4 * HELIX.bore**2 * (2 * HELIX.width + gap if gap else HELIX.width)
    expected -= sum(np.pi / 4 * (outer**2 - inner**2) * width for inner, outer, width in hollows)
    path = written(source, "step", tmp_path)
    assert step_solid(path)[0] == pytest.approx(expected, rel=1e-5)
    assert_each_edge_runs_both_ways(path)
    volume, points = stl_solid(written(source, "stl", tmp_path, tolerance=4), holes=min(len(hollows), 1))
    assert volume == pytest.approx(expected, rel=2e-3)
    circles = ezdxf.readfile(written(source, "dxf", tmp_path)).modelspace().query("CIRCLE")
    assert sorted(2 * circle.dxf.radius for circle in circles) == sorted({d for h in hollows for d in h[:2]} - {0})
    if body := keys.get("body"):
        in_web = np.abs(np.hypot(*points.T[:2]) - 6.75) < 1
        faces = body.get("web_offset", 0) + np.array([-1, 1])
        assert [points[in_web, 2].min(), points[in_web, 2].max()] == pytest.approx(faces, abs=1e-5)
    if "shaft" not in keys:
        with gmsh_session() as gmsh:
            gmsh.open(str(written(source, "msh", tmp_path)))
            assert mesh_size(gmsh, 3) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("gap", [0, 3])
def test_a_double_helical_gear_is_one_solid(gap, tmp_path):
    path = written(double_helical(HELIX, gap), "step", tmp_path)
    volume, points, _ = step_solid(path)
    assert_each_edge_runs_both_ways(path)
    assert volume == pytest.approx(volume_of_two(HELIX, gap), rel=1e-5)
    assert HELIX.flank_error(as_one_helix(HELIX, gap, points)) < 0.01 * UM
    volume, points = stl_solid(written(double_helical(HELIX, gap), "stl", tmp_path, tolerance=4))
    assert volume == pytest.approx(volume_of_two(HELIX, gap), rel=1e-3)
    assert np.hypot(*points[np.abs(points[:, 2]) < gap / 2 - 1e-4, :2].T).max(initial=0) < HELIX.root + 0.01 * UM


@pytest.mark.slow
@pytest.mark.parametrize("gap", [0, 3])
def test_each_helix_has_the_lead_modifications(gap, tmp_path):
    source = double_helical(CROWNED_HELIX, gap)
    points = step_solid(written(source, "step", tmp_path))[1]
    assert CROWNED_HELIX.flank_error(as_one_helix(HELIX, gap, points)) < 0.01 * UM
    points = stl_solid(written(source, "stl", tmp_path, tolerance=2))[1]
    assert CROWNED_HELIX.flank_error(as_one_helix(HELIX, gap, points)) * np.cos(HELIX.base_helix) < 2 * UM


def test_a_dxf_of_two_helices_is_the_middle_of_one(tmp_path):
    points, _ = dxf_outline(written(double_helical(CROWNED_HELIX, 3), "dxf", tmp_path))
    assert CROWNED_HELIX.flank_error(np.pad(points, [(0, 0), (0, 1)])) < 0.1 * UM


@pytest.mark.parametrize("format", ["step", "stl", "msh"])
def test_a_step_at_the_apex_is_refused(format, tmp_path):
    with pytest.raises(WorkflowError, match="herringbone's apex"):
        export(double_helical(replace(HELIX, slope=0.005), 0), format, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("gap", [0, 3])
def test_a_mesh_has_no_elements_in_the_groove(gap, tmp_path):
    path = written(merge(double_helical(HELIX, gap), {"model": {"mesh": "coarse"}}), "msh", tmp_path)
    with gmsh_session() as gmsh:
        gmsh.merge(str(path))
        assert mesh_size(gmsh, 3) == pytest.approx(volume_of_two(HELIX, gap), rel=1e-3)
        points = gmsh.model.mesh.getNodes()[1].reshape(-1, 3)
    assert len(np.unique(points.round(6), axis=0)) == len(points)
    in_groove = points[np.abs(points[:, 2]) < gap / 2 - 1e-6]
    assert np.hypot(*in_groove[:, :2].T).max(initial=0) < HELIX.root + 0.2 * HELIX.module


TEETH = {
    "chamfer": {"tip_chamfer": 0.4, "tip_rounding": 0.2, "tip_relief": {"amount": 20}},
    "rounding, two flanks": {"tip_rounding": 0.5, "coast": {"tip_relief": {"amount": 40}, "profile_crowning": 9}},
    "radial root": {"root_fillet_radius": 0.8},
    "circular fillet": {"root_fillet_radius": 1.2, "teeth": 19, "profile_shift": 0.5, "root_diameter": 80},
    "protuberance": {"rack": {"dedendum": 1.4, "tip_radius": 0.2, "protuberance": 0.3, "grinding_stock": 0.1}},
}


@pytest.mark.parametrize(
    "pinion", [pytest.param(keys, id=n, marks=[pytest.mark.slow] * (n != "radial root")) for n, keys in TEETH.items()]
)
def test_every_file_has_the_tooth_as_drawn_under_a_negative_torque(pinion, tmp_path):
    source = workflow(pair={"pinion": pinion}, load={"torque": -200})
    outline = gear_outline(Case(load_workflow(source).variants[0]).drawn_pair.pinion, 1500)
    tree, chords = KDTree(outline), np.roll(outline, -1, axis=0) - outline

    def distance(points):
        near = tree.query(points[:, :2], 4)[1]
        offset, chord = points[:, None, :2] - outline[near], chords[near]
        along = np.clip((offset * chord).sum(axis=2) / (chord**2).sum(axis=2), 0, 1)
        return np.linalg.norm(offset - along[..., None] * chord, axis=2).min(axis=1).max()

    x, y = outline.T
    volume = 14 * ((y @ np.roll(x, -1) - x @ np.roll(y, -1)) / 2 - np.pi * 15**2)
    assert distance(dxf_outline(written(source, "dxf", tmp_path))[0]) < 0.1 * UM
    found, points, _ = step_solid(written(source, "step", tmp_path))
    assert distance(points[np.hypot(*points[:, :2].T) > 16]) < 0.01 * UM
    assert found == pytest.approx(volume, rel=1e-5)
    assert stl_solid(written(source, "stl", tmp_path))[0] == pytest.approx(volume, rel=1e-4)


@pytest.mark.slow
def test_a_twist_is_on_its_own_flank_alone(tmp_path):
    """20 µm of twist take 10 µm from the tip at +z, and nothing from it at −z."""
    cut = Cut(17, 3, 20, 20, shift=0.3)
    source = merge(cut.workflow(), {"pair": {"pinion": {"twist": 20, "coast": {"twist": 0}}}})
    x, y, z = step_solid(written(source, "step", tmp_path))[1].T
    corners = np.isclose(np.hypot(x, y), cut.tip, rtol=0, atol=1e-7) & (y > 0) & (np.abs(x) < 3)
    lower, upper = (np.sort(np.arctan2(x, y)[corners & np.isclose(z, end)]) for end in (-10, 10))
    assert (lower - upper) * cut.base == pytest.approx([0, 10 * UM], abs=0.01 * UM)
    assert lower.sum() == pytest.approx(0, abs=1e-9)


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
    with gmsh_session() as gmsh:
        gmsh.merge(str(path))
        groups = {gmsh.model.getPhysicalName(*group): group[0] for group in gmsh.model.getPhysicalGroups()}
        assert groups == {"gear": dimension, "bore": dimension - 1}
        width = cut.width if cut.helix else 1
        assert mesh_size(gmsh, dimension) == pytest.approx(cut.area * width, rel=1e-4)
        assert mesh_size(gmsh, dimension - 1) == pytest.approx(np.pi * cut.bore * width, rel=1e-4)
        points = gmsh.model.mesh.getNodes()[1].reshape(-1, 3)
    assert len(np.unique(points.round(6), axis=0)) == len(points)
    if not cut.helix:
        assert len(meshio.read(path, "gmsh").points) == len(points)
