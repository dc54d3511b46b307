"""REXS files of other programs: the torque and the speed of a stage, against hand calculations."""

import math

import numpy as np
import pytest
from rexs_models import Gearbox, OneStage, planetary


def load_of(box, tmp_path, stage=None):
    data, _ = box.read(tmp_path, stage)
    return data["pair"]["pinion"]["teeth"], data.get("load", {}).get("torque"), data.get("load", {}).get("speed")


def test_a_shafts_one_torque_is_that_of_its_one_gear(tmp_path):
    assert load_of(OneStage(), tmp_path) == (24, 300, 1500)


def test_a_torque_against_the_rotation_is_the_output(tmp_path):
    box = OneStage()
    box.set(box.load, torque_around_u_axis=-300)
    assert load_of(box, tmp_path) == (48, 600, 750)


def test_a_rolling_speed_of_one_is_no_speed(tmp_path):
    box = OneStage()
    box.set(box.pinion, rolling_rotational_speed=1.0)
    assert load_of(box, tmp_path) == (24, 300, 1500)


@pytest.mark.parametrize("seed", range(8))
def test_power_passes_down_any_train_whichever_way_its_shafts_point(tmp_path, seed):
    rng = np.random.default_rng(seed)
    box, count = Gearbox(), rng.integers(2, 5)
    senses = rng.choice([1, -1], count + 1).tolist()
    shafts = [box.add("shaft", u_axis_vector=[0, sense, 0]) for sense in senses]
    teeth = rng.integers(20, 90, (count, 2)).tolist()
    stages = []
    for number, (driving, driven) in enumerate(teeth):
        gears = [box.gear(shafts[number], driving), box.gear(shafts[number + 1], driven)]
        stages.append(box.stage(*gears[:: rng.choice([1, -1])]))
    speeds = 1000 * np.cumprod([1, *(-driving / driven for driving, driven in teeth)])
    # The speed is given on any shaft, and 20 kW at either end.
    timed = rng.integers(count + 1)
    box.set(shafts[timed], rotational_speed=speeds[timed] * senses[timed], defines_speed=True)
    given, taking = (0, count) if seed % 2 else (count, 0)
    box.put(shafts[given], "external_load", power=20 if seed % 2 else -20, transmits_torque=True, defines_torque=True)
    box.put(shafts[taking], "external_load", transmits_torque=True, defines_torque=False)
    for stage, (driving, _), speed in zip(stages, teeth, np.abs(speeds), strict=False):
        assert load_of(box, tmp_path, stage) == pytest.approx((driving, 20e3 * 30 / (math.pi * speed), speed))


def test_a_bevel_stage_passes_its_ratio_on(tmp_path):
    box = OneStage()
    box.set(box.input, rotational_speed=None)
    box.set(box.load, torque_around_u_axis=None)
    motor = box.add("shaft", rotational_speed=3000, defines_speed=True, u_axis_vector=[0, 1, 0])
    box.put(motor, "external_load", torque_around_u_axis=100)
    box.stage(box.gear(motor, 10, kind="bevel_gear"), box.gear(box.input, 40, kind="bevel_gear"), "bevel_stage")
    assert load_of(box, tmp_path, box.mesh) == pytest.approx((24, 400, 750))


def test_two_outputs_of_unknown_share_give_no_torque(tmp_path):
    box = OneStage()
    other = box.add("shaft")
    box.stage(box.pinion, box.gear(other, 40))
    for shaft in (box.output, other):
        box.put(shaft, "external_load", transmits_torque=True)
    assert load_of(box, tmp_path, box.mesh) == (24, None, 1500)


def test_only_the_engaged_gear_carries(tmp_path):
    box = Gearbox()
    unit = box.add("gear_unit", gear_shift_index=2)
    first, second = box.add("shaft", rotational_speed=1000), box.add("shaft")
    box.put(first, "external_load", torque_around_u_axis=200)
    box.put(second, "external_load", transmits_torque=True)
    stages = []
    for teeth, engaged in (((20, 52), [True, False]), ((30, 42), [False, True])):
        loose = box.add("shaft")
        stages.append(box.stage(box.gear(first, teeth[0]), box.gear(loose, teeth[1])))
        box.couple(second, loose, "switchable_coupling", is_engaged={"boolean_array": engaged})
    assert [load_of(box, tmp_path, stage)[1] for stage in stages] == [None, 200]
    assert "carries no torque" in box.read(tmp_path, stages[0])[1]["rexs_assumed"]
    box.set(unit, gear_shift_index=1)
    assert [load_of(box, tmp_path, stage)[1] for stage in stages] == [200, None]


@pytest.mark.parametrize("planets", [1, 3, 4])
def test_a_sun_meshes_at_its_speed_against_the_carrier_with_one_planets_torque(tmp_path, planets):
    box = planetary(planets)
    assert load_of(box, tmp_path, box.meshes[0]) == pytest.approx((24, 900 / planets, 1500 - 1500 / (1 + 120 / 24)))
    assert "one mesh of a planetary stage" in box.read(tmp_path, box.meshes[0])[1]["rexs_left_out"]


def test_with_no_carrier_speed_the_rolling_speed_serves_or_there_is_a_warning(tmp_path):
    box = planetary(3, held=False)
    data, said = box.read(tmp_path)
    assert (data["load"]["speed"], "does not give its carrier's speed" in said["rexs_assumed"]) == (1500, True)
    box.set(box.sun, rolling_rotational_speed=1250)
    data, said = box.read(tmp_path, box.meshes[0])
    assert (data["load"]["speed"], "carrier's speed" in said["rexs_assumed"]) == (1250, False)


def test_a_stated_torque_wins_and_a_difference_is_warned_of(tmp_path):
    box = OneStage()
    box.data(box.mesh, box.wheel, torque=-800)
    data, said = box.read(tmp_path)
    assert (data["load"]["torque"], "would be 300" in said["rexs_differs"]) == (400, True)


def test_the_heaviest_load_case_stands_for_a_spectrum(tmp_path):
    box = OneStage()
    box.set(box.load, torque_around_u_axis=None, transmits_torque=True, defines_torque=True)
    for torque, speed in ((100, 3000), (450, 800), (200, 1500)):
        box.load_cases.append({box.load: {"torque_around_u_axis": torque}, box.input: {"rotational_speed": speed}})
    data, said = box.read(tmp_path)
    assert (data["load"], "number 2" in said["rexs_left_out"]) == ({"torque": 450, "speed": 800}, True)
