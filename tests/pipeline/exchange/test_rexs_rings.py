"""REXS: internal pairs and planetary stages."""

import math
from dataclasses import asdict

import numpy as np
import pytest
from rexs_models import Gearbox, leaves, planetary

from pitchline.geometry import collect_notices
from pitchline.geometry.cutting.shaper_cut import shaper_of
from pitchline.pipeline import WorkflowError, load_workflow
from pitchline.pipeline.catalogue import ANALYSES
from pitchline.pipeline.exchange.rexs.reading.stage import rexs_document
from pitchline.pipeline.exporting import export
from pitchline.pipeline.solving.stage_case import case_of
from pitchline.pipeline.workflow.workflow import workflow_of


def internal(ring_first=False, speed=1500, on_ring=None, **ring):
    box = Gearbox()
    shafts = box.add("shaft", rotational_speed=speed), box.add("shaft")
    box.put(shafts[bool(on_ring)], "external_load", torque_around_u_axis=on_ring or 100)
    box.pinion, box.ring = box.gear(shafts[0], 24), box.gear(shafts[1], 72, kind="ring_gear", **ring)
    box.stage(*(box.pinion, box.ring)[:: -1 if ring_first else 1], center_distance=72)
    return box


@pytest.mark.parametrize("ring_first", [False, True])
def test_a_ring_is_the_wheel_and_its_diameters_may_be_negative(tmp_path, ring_first):
    box = internal(ring_first, tip_diameter=-211.5, root_diameter=-223.5)
    case = box.case(tmp_path)
    ring = case.pair.wheel
    assert (ring.teeth, ring.tip_radius, ring.root_radius) == pytest.approx((-72, -105.75, -111.75))
    assert box.document.data["load"] == {"torque": 100, "speed": 1500}
    path = math.sqrt(39**2 - 33.829**2) - math.sqrt(105.75**2 - 101.487**2) + 72 * math.sin(math.radians(20))
    assert case.pair.contact_ratio == pytest.approx(path / 8.8564, abs=1e-3)


def test_an_assumed_cutter_clears_the_rings_full_tips(tmp_path):
    """From tips of 78 and 210 mm. The fillet of the usual rack would end the path early."""
    box = internal()
    pair = box.case(tmp_path).pair
    assert (pair.contact_ratio, pair.wheel.tip_radius) == pytest.approx((1.931, -105), abs=1e-3)
    assert "tip_radius of only 0.16" in box.read(tmp_path)[1]["rexs_assumed"]
    box.cut(box.pinion, 1, addendum_coefficient_reference_profile=1.25, tip_radius_factor=0.38)
    assert box.case(tmp_path).pair.pinion.rack.tip_radius == 0.38


def test_a_driving_ring_is_a_negative_torque(tmp_path):
    assert internal(on_ring=300).read(tmp_path)[0]["load"] == {"torque": -100, "speed": 1500}


def test_a_shapers_addendum_gives_the_root_of_a_shifted_ring(tmp_path):
    box = internal()
    for flank in box.flanks[box.ring]:
        box.set(flank, addendum_modification_coefficient=-0.4)
    for flank in box.flanks[box.pinion]:
        box.set(flank, addendum_modification_coefficient=0.4)
    tool = {"number_of_teeth": 30, "addendum_modification_coefficient": 0.1, "tip_radius_factor": 0.1}
    box.cut(box.ring, 1, kind="cutter_wheel_tool", addendum_coefficient_reference_profile=1.3, **tool)
    shaper = shaper_of(box.case(tmp_path).pair.wheel)
    assert (shaper.gear.teeth, shaper.gear.profile_shift, shaper.addendum) == pytest.approx((30, 0.1, 1.3))


def test_a_planetary_stage_is_read_whole_unless_a_mesh_is_named(tmp_path):
    box = planetary(3)
    data, _ = box.read(tmp_path)
    stage = data["planetary"]
    assert [stage[name]["teeth"] for name in ("sun", "planet", "ring")] == [24, 48, 120]
    assert (stage["planets"], stage["held"], stage["input"]) == (3, "ring", "sun")
    assert data["load"] == {"torque": 900, "speed": 1500}
    assert box.read(tmp_path, box.whole)[0] == data
    assert box.read(tmp_path, box.meshes[1])[0]["load"] == pytest.approx({"torque": 600, "speed": 625})


def test_the_member_that_drives_is_the_input(tmp_path):
    box = planetary(3)
    box.set(box.sun_shaft, rotational_speed=-1500)
    data, _ = box.read(tmp_path)
    assert (data["planetary"]["input"], data["load"]) == ("carrier", {"torque": 5400, "speed": 250})


@pytest.mark.parametrize(("planets", "held", "cause"), [(3, False, "which of sun, ring"), (5, True, "be assembled")])
def test_a_stage_that_a_workflow_cannot_hold_is_read_as_one_mesh(tmp_path, planets, held, cause):
    box = planetary(planets, held)
    data, said = box.read(tmp_path)
    assert "pair" in data and cause in said["rexs_left_out"]
    with pytest.raises(WorkflowError, match=cause):
        box.read(tmp_path, box.whole)


def test_a_fault_in_the_ring_leaves_the_suns_mesh_readable(tmp_path):
    box = planetary(3)
    ring = next(number for number, part in box.components.items() if part["type"] == "ring_gear")
    box.set(ring, tip_diameter="wide")
    data, said = box.read(tmp_path)
    assert "pair" in data and "'wide' is not a number" in said["rexs_left_out"]


def sizes(gear):
    """All of a gear, with what a workflow may leave to a default worked out."""
    found = asdict(gear) | {"material": gear.material.youngs_modulus, "rack": None, "cutter": None}
    found |= {"tip_diameter": gear.tip_radius, "root_diameter": gear.root_radius, "coast": asdict(gear.mirrored.flank)}
    if gear.is_ring and not gear.root_fillet_radius:
        found["cutter"] = shaper_of(gear).gear.teeth, shaper_of(gear).round_radius
    return leaves(found)


def round_trip(source, folder):
    with collect_notices() as notices:
        document = rexs_document(export(source, "rexs", folder).files[0])
    assert [each.message for each in notices if each.code in ("rexs_left_out", "rexs_differs")] == []
    before, after = case_of(load_workflow(source).variants[0]), case_of(workflow_of(document, ANALYSES).variants[0])
    for name, gear in before.real_gears.items():
        assert sizes(after.real_gears[name]) == pytest.approx(sizes(gear), abs=1e-7), name
    return document.data


def modified(random, **keys):
    amounts = random.uniform(2, 12, 7).round(3).tolist()
    lead = {"crowning": amounts[0], "helix_slope": amounts[1], "twist": amounts[2], "profile_slope": amounts[3]}
    coast = {"tip_relief": {"amount": amounts[4]}, "helix_slope": -amounts[5]}
    return {"material": "steel", "tip_relief": {"amount": amounts[6]}, "coast": coast, **lead, **keys}


def any_ring(seed, random):
    root = [{}, {"cutter": {"teeth": 28, "profile_shift": 0.1}}, {"root_fillet_radius": 0.6}][seed % 3]
    held = [{}, {"outer_diameter": 260}, {"outer_diameter": 260, "supports": {"count": 6, "width": 10, "first": 20}}]
    return modified(random, teeth=72, internal=True, profile_shift=-0.2, tip_chamfer=0.1, **root, **held[seed // 2 % 3])


@pytest.mark.parametrize("seed", range(6))
def test_a_round_trip_keeps_an_internal_pair(seed, tmp_path):
    random = np.random.default_rng(seed)
    ring = any_ring(seed, random) | {"profile_crowning": 3, "root_relief": {"amount": 4, "start_diameter": 221}}
    ring["deviations"] = {"diameters": [213, 216, 220], "face_positions": [-5, 8], "removal": [[1, 2], [0, 3], [4, 0]]}
    gears = {"pinion": modified(random, teeth=24, profile_shift=0.3, bore=30), "wheel": ring}
    pair = {"module": 3, "face_width": 30, "helix_angle": [0, 8, -8][seed % 3], "backlash": 0.1, **gears}
    load = {"torque": 200 * (-1) ** seed, "speed": 900}
    assert round_trip({"pair": pair, "load": load}, tmp_path)["load"] == load


MEMBERS = ("sun", "ring", "carrier")


@pytest.mark.parametrize("seed", range(12))
def test_a_round_trip_keeps_a_planetary_stage(seed, tmp_path):
    random = np.random.default_rng(seed)
    held, driving = [(one, other) for one in MEMBERS for other in MEMBERS if one != other][seed % 6]
    keys = {"planets": 3 + seed % 2, "held": held, "input": driving}
    keys |= {"floating": "sun", "pin_errors": [7.5, 0, -3, 0][: keys["planets"]]} if seed % 3 else {}
    gears = {
        "sun": modified(random, teeth=24, bore=30),
        "planet": modified(random, teeth=24, profile_shift=0.1, bore=35, bearing_stiffness=450),
        "ring": any_ring(seed, random) | {"profile_shift": "auto"},
    }
    helix = {"helix_angle": [0, 8, -8][seed // 4], "double_helical": {"gap": 5} if seed > 9 else False}
    load = {"torque": 700 if seed < 6 else -700, "speed": 900}
    stage = {"module": 3, "face_width": 30, "backlash": 0.1, **helix, **keys, **gears}
    data = round_trip({"planetary": stage, "load": load}, tmp_path)
    assert data["load"] == pytest.approx(load)
    assert {key: data["planetary"][key] for key in keys} == keys
    assert data["planetary"]["planet"]["bearing_stiffness"] == 450
