"""REXS: shafts, bearings and bodies."""

import math
from dataclasses import asdict

import numpy as np
import pytest
from rexs_models import OneStage, leaves
from running import workflow

from pitchline.geometry import collect_notices
from pitchline.pipeline import load_workflow
from pitchline.pipeline.catalogue import ANALYSES
from pitchline.pipeline.exchange.rexs.reading.stage import rexs_document
from pitchline.pipeline.exporting import export
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.workflow import workflow_of


class OnShaft(OneStage):
    """The pinion at u = 60 of a stepped shaft, which is driven at u = 5. Under a positive speed, z is −u."""

    def __init__(self, version="1.6", helix=0, speed=1500):
        super().__init__(version, distance=108 / math.cos(math.radians(helix)))
        self.set(self.input, rotational_speed=speed)
        self.set(self.load, torque_around_u_axis=math.copysign(300, speed), u_coordinate_on_shaft=5)
        self.set(self.pinion, u_coordinate_on_shaft=60, helix_angle_reference_diameter=helix)
        self.set(self.wheel, helix_angle_reference_diameter=-helix, inner_diameter=50)
        self.casing = self.add("gear_casing")
        self.last = self.section(100, 100, 30, inner_diameter_begin=10, inner_diameter_end=10)
        self.first = self.section(0, 100, 40)
        self.near = self.bearing(20, axial_force_absorption="both_directions", radial_stiffness=4e8)
        self.far = self.bearing(180, radial_stiffness=1e20)

    def section(self, start, length, diameter, **more):
        sizes = {"length": length, "outer_diameter_begin": diameter, "outer_diameter_end": diameter}
        return self.put(self.input, "shaft_section", u_coordinate_on_shaft=start, **sizes | more)

    def bearing(self, at, kind="concept_bearing", outer=None, **attributes):
        bearing = self.add(kind, u_coordinate_on_shaft_inner_side=at, **attributes)
        self.relate("side", assembly=bearing, inner_part=self.input, outer_part=outer or self.casing)
        return bearing

    def pinion_of(self, folder):
        data, said = self.read(folder)
        self.case(folder)
        return data["pair"]["pinion"], " ".join(text for code, text in said.items() if code != "rexs_ignored")


@pytest.mark.parametrize("gear_axis", [1, -1])
def test_a_shaft_runs_along_z_whichever_way_its_gear_points(tmp_path, gear_axis):
    box = OnShaft(speed=-1500)
    box.set(box.pinion, u_axis_vector=[gear_axis, 0, 0])
    pinion, said = box.pinion_of(tmp_path)
    assert pinion["shaft"] == {
        "sections": [{"length": 100, "diameter": 40}, {"length": 100, "diameter": 30, "bore": 10}],
        "gear_at": 60,
        "torque_at": 5,
        "bearings": [{"at": 20, "stiffness": 400, "axial": True}, {"at": 180}],
    }
    assert "fitted on its shaft of 40 mm" in said and "left out" not in said and "rigid" not in said


def test_the_other_sense_of_rotation_turns_the_shaft_end_for_end(tmp_path):
    shaft = OnShaft().pinion_of(tmp_path)[0]["shaft"]
    assert [section["diameter"] for section in shaft["sections"]] == [30, 40]
    assert (shaft["gear_at"], shaft["torque_at"], [each["at"] for each in shaft["bearings"]]) == (140, 195, [180, 20])
    assert OnShaft("1.0").pinion_of(tmp_path)[0]["shaft"]["gear_at"] == 125


def test_a_cone_bends_as_its_steps_do(tmp_path):
    box = OnShaft(speed=-1500)
    box.set(box.last, outer_diameter_begin=40, inner_diameter_begin=0, inner_diameter_end=0)
    steps = box.pinion_of(tmp_path)[0]["shaft"]["sections"][1:]
    exact = 100 / 30 * (30**-3 - 40**-3)
    assert sum(step["length"] / step["diameter"] ** 4 for step in steps) == pytest.approx(exact, rel=2e-3)
    assert steps[0]["diameter"] > steps[-1]["diameter"]


@pytest.mark.parametrize(("helix", "speed", "taken"), [(15, 1500, 180), (-15, 1500, 20), (15, -1500, 20)])
def test_of_two_opposed_bearings_the_loaded_one_takes_the_thrust(tmp_path, helix, speed, taken):
    """A driving right hand pinion is pushed the way that a right hand screw advances as it turns."""
    box = OnShaft(helix=helix, speed=speed)
    box.set(box.near, axial_force_absorption="negative")
    box.set(box.far, axial_force_absorption="positive", axial_stiffness=2e8)
    near, far = box.pinion_of(tmp_path)[0]["shaft"]["bearings"]
    assert ("axial" in near, far.get("axial_stiffness")) == ((True, None) if taken == 20 else (False, 200))


def test_rolling_elements_are_read_where_the_file_has_them(tmp_path):
    box = OnShaft(speed=-1500)
    detailed = "rolling_bearing_with_detailed_geometry"
    balls = box.bearing(120, detailed, bearing_type="radial_grooved_ball_bearing", mounted_radial_bearing_clearance=12)
    row = box.put(balls, "rolling_bearing_row", number_of_rolling_elements=9, reference_diameter=46)
    box.put(row, "rolling_element", diameter_of_rolling_element=9.5)
    catalogue = box.bearing(150, "rolling_bearing_with_catalog_geometry", radial_stiffness=1e23)
    pinion, said = box.pinion_of(tmp_path)
    expected = {"count": 9, "diameter": 9.5, "pitch_diameter": 46, "clearance": 0.012}
    assert pinion["shaft"]["bearings"][2:] == [{"at": 120, "balls": expected}, {"at": 150}]
    assert f"rigidly held at rolling_bearing_with_catalog_geometry {catalogue}:" in said


def test_what_the_shaft_cannot_hold_is_named(tmp_path):
    box = OnShaft(speed=-1500)
    second = box.gear(box.input, 12, u_coordinate_on_shaft=140)
    belt = box.put(box.input, "external_load", force_v_direction=300, force_w_direction=400, transmits_torque=False)
    box.set(box.far, bending_stiffness=1e15)
    loose = box.bearing(110, outer=box.add("shaft"))
    pinion, said = box.pinion_of(tmp_path)
    assert f"cylindrical_gear {second}, whose mesh force is left out: under the same torque it is 2 times" in said
    assert f"a force of 500 N from external_load {belt}" in said
    assert f"concept_bearing {box.far} has a tilting stiffness" in said
    assert f"in concept_bearing {loose}. That load is left out" in said
    assert len(pinion["shaft"]["bearings"]) == 2


def test_the_torque_comes_from_another_gear_or_a_coupling(tmp_path):
    box = OnShaft(speed=-1500)
    box.set(box.load, transmits_torque=False)
    box.gear(box.input, 40, u_coordinate_on_shaft=140)
    assert box.pinion_of(tmp_path)[0]["shaft"]["torque_at"] == 140
    box.couple(box.input, box.add("shaft"), u_coordinate_on_shaft_inner_side=195)
    assert box.pinion_of(tmp_path)[0]["shaft"]["torque_at"] == 195


@pytest.mark.parametrize(
    ("part", "change", "cause"),
    [
        ("near", {"u_coordinate_on_shaft_inner_side": 55}, "Bearing 1 is at 55 mm, within the pinion's face"),
        ("near", {"radial_force_absorption": False}, "one bearing cannot stand"),
        ("far", {"u_coordinate_on_shaft_inner_side": ""}, "does not say where concept_bearing"),
        ("far", {"radial_stiffness": "stiff"}, "radial_stiffness: 'stiff' is not a number"),
        ("last", {"u_coordinate_on_shaft": 110}, "starts at 110 mm, but the one before ends at 100 mm"),
        ("last", {"inner_diameter_begin": 30, "inner_diameter_end": 30}, "leaves nothing of a shaft"),
        ("last", {"outer_diameter_begin": 2e5, "outer_diameter_end": 2e5}, "sections.1.diameter"),
        ("pinion", {"u_coordinate_on_shaft": 195}, "is off its end"),
    ],
)
def test_a_shaft_that_cannot_be_held_is_left_out_and_the_file_still_runs(tmp_path, part, change, cause):
    box = OnShaft(speed=-1500)
    box.set(getattr(box, part), **change)
    pinion, said = box.pinion_of(tmp_path)
    assert not pinion.keys() & {"shaft", "bore"}
    assert "pinion's shaft and bearings are left out" in said and cause in said and "fitted" not in said


def test_an_idlers_shaft_is_left_out(tmp_path):
    box = OnShaft()
    box.stage(box.pinion, box.gear(box.add("shaft"), 30))
    assert "The pinion has 2 mates" in box.read(tmp_path)[1]["rexs_left_out"]


@pytest.mark.parametrize(("diameter", "stated", "bore"), [(62, "", 0), (40, 0, 0), (40, 40, 40), (40, "", None)])
def test_a_gear_is_cut_on_its_shaft_or_fitted(tmp_path, diameter, stated, bore):
    box = OnShaft()
    box.set(box.first, outer_diameter_begin=diameter, outer_diameter_end=diameter)
    box.set(box.pinion, inner_diameter=stated)
    assert box.pinion_of(tmp_path)[0].get("bore") == bore


@pytest.mark.parametrize(("axis", "offset"), [(1, 6), (-1, -6)])
def test_a_contour_gives_the_rim_the_web_and_the_hub(tmp_path, axis, offset):
    box = OnShaft(speed=-1500)
    box.set(box.wheel, u_axis_vector=[axis, 0, 0], inner_diameter=130)
    # From one end face, with a hub that stands out and a web that tapers from 12 to 8 mm.
    u, v = [-5, -5, 15, 17, 0, 0, 30, 30, 25, 27, 30, 30], [20, 32, 32, 58, 58, 65, 65, 58, 58, 32, 32, 20]
    box.put(box.wheel, "gear_body", body_contour_coordinate_u=u, body_contour_coordinate_v=v, inner_diameter=40)
    data, said = box.read(tmp_path)
    wheel = data["pair"]["wheel"]
    assert wheel["body"] == pytest.approx(
        {"rim_diameter": 116, "hub_diameter": 64, "web_width": 10, "web_offset": offset}
    )
    assert wheel["bore"] == 40
    assert "simplified" in said["rexs_left_out"]


def test_a_body_without_a_contour_is_central_and_one_that_does_not_fit_is_left_out(tmp_path):
    box = OnShaft()
    body = box.put(box.wheel, "gear_body", gear_body_rim_thickness=10, gear_body_web_thickness=8)
    data, said = box.read(tmp_path)
    assert data["pair"]["wheel"]["body"] == {"rim_diameter": 136.5 - 20, "hub_diameter": 80, "web_width": 8}
    assert "taken as central" in said["rexs_assumed"]
    box.set(body, gear_body_rim_thickness=60)
    data, said = box.read(tmp_path)
    assert "body" not in data["pair"]["wheel"] and "gear_body is left out" in said["rexs_left_out"]


@pytest.mark.parametrize("seed", range(12))
def test_a_round_trip_keeps_any_shafts_and_bodies(seed, tmp_path):
    random = np.random.default_rng(seed)
    double, number = seed % 3 == 2, lambda low, high: float(random.uniform(low, high))
    kinds = [
        {},
        {"stiffness": number(50, 900)},
        {"balls": {"count": 9, "diameter": 9.5, "pitch_diameter": 50, "clearance": number(0, 0.03)}},
        {"rollers": {"count": 13, "length": 10, "diameter": [8, None][seed % 2], "clearance": 0.0}},
    ]

    def shaft(axial):
        first, second, third = (dict(kinds[each]) for each in random.integers(4, size=3))
        thrust = {"axial": axial} | ({"axial_stiffness": 300} if axial and seed % 2 and "balls" not in first else {})
        return {
            "sections": [
                {"length": number(30, 50), "diameter": 28},
                {"length": 120, "diameter": 36, "bore": 12 * (seed % 2)},
                {"length": 40, "diameter": 30, "bore": 8},
            ],
            "gear_at": number(85, 115),
            "torque_at": [0, 185][random.integers(2)],
            "bearings": [{"at": 170, **first, **thrust}, {"at": 20, **second}, {"at": 45, **third}],
            "material": {"youngs_modulus": 190000, "poisson_ratio": 0.28} if seed % 4 == 0 else None,
        }

    body = {"rim_diameter": 80, "hub_diameter": [50, 36][seed % 4 == 3], "web_width": 8, "web_offset": number(-9, 9)}
    pair = {
        "face_width": 30,
        "helix_angle": number(10, 25) * (-1) ** seed,
        "double_helical": {"gap": 6} if double else None,
        "face_offset": None if double else number(-3, 3),
        "pinion": {"bore": [0, 36, None][seed // 4], "shaft": shaft(not double)},
        "wheel": {"bore": 36, "body": body, "shaft": shaft(True) if seed % 5 else None},
    }
    source = workflow(pair=pair, load={"torque": [200, -200, 200, -200][seed // 3]})
    with collect_notices() as notices:
        document = rexs_document(export(source, "rexs", tmp_path).files[0])
    assert [each.message for each in notices if each.code in ("rexs_left_out", "rexs_differs")] == []
    before = Case(load_workflow(source).variants[0]).drawn_pair
    after = Case(workflow_of(document, ANALYSES).variants[0]).drawn_pair
    assert after.face_offset == pytest.approx(before.face_offset)
    for old, new in zip(before.gears, after.gears, strict=True):
        kept = [leaves({key: asdict(gear)[key] for key in ("bore", "body", "shaft")}) for gear in (old, new)]
        assert kept[1] == pytest.approx(kept[0])
