"""A ring in every format, read back by other programs."""

import math

import ccx
import ezdxf
import meshio
import numpy as np
import pytest
from cad_files import dxf_outline, step_solid, stl_solid
from rings import depth_in_teeth

from pitchline.geometry import gear_outline
from pitchline.geometry.tooth.outline import turned
from pitchline.pipeline import load_workflow, run
from pitchline.pipeline.exporting import export
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.merging import merge

needs_ccx = pytest.mark.skipif(not ccx.INSTALLED, reason="CalculiX is not installed")
BASE = {
    "pair": {
        "module": 2.5,
        "face_width": 12,
        "pinion": {"teeth": 19, "profile_shift": 0.4, "bore": 24, "material": "steel"},
        "wheel": {"teeth": -41, "profile_shift": -0.5, "outer_diameter": 130, "material": "steel"},
    },
    "load": {"torque": 60},
    "analyses": {"static": {"positions": [0.6]}},
}
SUPPORTS = {"wheel": {"supports": {"count": 3, "width": 25, "first": 40}}}


def source(**pair):
    return merge(BASE, {"pair": pair})


def ring_of(workflow):
    return Case(load_workflow(workflow).variants[0]).cut_pair.wheel


def test_the_dxf_has_the_teeth_inside_the_outer_circle(tmp_path):
    export(source(), "dxf", tmp_path)
    points, outer = dxf_outline(tmp_path / "base-wheel.dxf")
    assert outer == 130
    assert np.abs(depth_in_teeth(ring_of(source()), points)).max() < 2e-3
    assert "OUTER" in ezdxf.readfile(tmp_path / "base-wheel.dxf").layers


@pytest.mark.parametrize("format", ["stl", "step"])
@pytest.mark.parametrize(
    "pair",
    [{"helix_angle": 12}, pytest.param({"helix_angle": -12, "double_helical": {"gap": 3}}, marks=pytest.mark.slow)],
)
def test_a_solid_ring_has_its_volume_and_the_hand_of_its_pinion(format, pair, tmp_path):
    ring = ring_of(source(**pair))
    export(source(**pair), format, tmp_path)
    volume, points, *_ = (stl_solid if format == "stl" else step_solid)(tmp_path / f"base-wheel.{format}")
    x, y = gear_outline(ring, 200).T
    section = math.pi * 65**2 - abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2
    in_groove = (ring.helix_gap or 0) * math.pi * (65**2 - ring.root_radius**2)
    assert volume == pytest.approx(12 * section + in_groove, rel=1e-3)
    # A right-hand helix turns anticlockwise along +z, by tan β over the reference radius.
    z, radius = points[:, 2], np.hypot(points[:, 0], points[:, 1])
    along = np.abs(z) - 1.5 if ring.helix_gap else z
    on_flanks = (np.abs(along - (3 if ring.helix_gap else 0)) < (2.9 if ring.helix_gap else 5.9)) & (radius < 60)
    turn = along * math.tan(math.radians(pair["helix_angle"])) / -ring.reference_radius
    assert np.abs(depth_in_teeth(ring, turned(points[:, :2], turn)[on_flanks])).max() < 5e-3


def test_the_mesh_holds_only_the_supports(tmp_path):
    export(merge(source(**SUPPORTS), {"model": {"mesh": "coarse"}}), "msh", tmp_path)
    mesh = meshio.read(tmp_path / "base-wheel.msh")
    ends = mesh.points[mesh.cells_dict["line3"][:, :2]]
    assert np.linalg.norm(ends, axis=2) == pytest.approx(65)
    held = np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1).sum()
    assert 0.85 < held / (3 * math.radians(25) * 65) <= 1


@pytest.mark.slow
@needs_ccx
@pytest.mark.parametrize(
    ("pair", "torque"),
    [({"helix_angle": 15}, 60), (SUPPORTS, -60)],
    ids=["helical", "coasting on supports"],
)
def test_calculix_gives_our_transmission_error(pair, torque, tmp_path):
    mesh = "coarse" if "helix_angle" in pair else "normal"
    workflow = merge(source(**pair), {"load": {"torque": torque}})
    (deck,) = export(merge(workflow, {"model": {"mesh": mesh}}), "inp", tmp_path).files
    ours = run(workflow).variants["base"].static.transmission_error_um[0]
    theirs = ccx.transmission_error(ccx.solve(deck))
    assert ours == pytest.approx(theirs, rel=0.02)


@pytest.mark.slow
@needs_ccx
@pytest.mark.parametrize("bore", ["free", "fixed"])
def test_calculix_gives_our_frequencies(bore, tmp_path):
    """Six supports on 42 teeth make modes that come in twos."""
    modal = {"of": ["wheel"], "modes": 6, "bore": bore}
    workflow = source(wheel={"teeth": -42, "supports": {"count": 6, "width": 20}})
    workflow |= {"model": {"kind": "plane_stress", "mesh": "fine"}, "analyses": {"modal": modal}}
    (deck,) = export(workflow, "inp", tmp_path).files
    ours = run(workflow).variants["base"].modal.wheel.frequency_hz
    theirs = ccx.frequencies(ccx.solve(deck))[-6:]
    assert ours == pytest.approx(theirs, rel=0.015)
