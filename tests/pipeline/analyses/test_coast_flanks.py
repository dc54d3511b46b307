"""A negative torque, through every analysis."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from gears import FZG_C
from running import workflow

from pitchline.analytics.dynamics.drive import Drive
from pitchline.analytics.dynamics.table_making import stiffness_table
from pitchline.fem import contact_fields
from pitchline.geometry import GearPair, PerGear
from pitchline.pipeline import WorkflowError, run
from pitchline.pipeline.viewer.subjects import subjects_in

BACK = {"torque": -200}
ONLY_STATIC = {"static": {}, "checks": False}
TWIN = {"teeth": 24, "profile_shift": 0, "bore": None}
HELICAL = {"module": 2, "face_width": 12, "helix_angle": 20, "pinion": TWIN, "wheel": TWIN}


def solved(**changes):
    return run(workflow(**changes)).variants["base"]


def test_with_equal_flanks_a_spur_pair_gives_the_same_results():
    gear = {"material": "AISI 4340", "tip_rounding": 0.4, "tip_relief": {"amount": "auto"}}
    analyses = {
        "static": {},
        "life": {},
        "rating": {},
        "root_stress": {},
        "modal": {"modes": 2},
        "wear": {"cycles": 1e4, "coefficient": 1e-9},
    }
    keys = {
        "pair": {"pinion": gear, "wheel": gear},
        "analyses": analyses,
        "model": {"kind": "plane_strain", "mesh": "coarse"},
    }
    assert solved(**keys, load=BACK).to_dict() == solved(**keys).to_dict()


def test_with_equal_flanks_a_helical_pattern_is_mirrored():
    keys = {"pair": HELICAL | {"misalignment": 6}, "model": {"mesh": "coarse"}, "analyses": ONLY_STATIC}
    drive, coast = (solved(**keys, load={"torque": torque}) for torque in (40, -40))
    assert coast.static.face.mean_load_n_per_mm == pytest.approx(drive.static.face.mean_load_n_per_mm[::-1], rel=1e-4)
    assert coast.static.transmission_error_um == pytest.approx(drive.static.transmission_error_um, rel=1e-5)
    assert coast.static.peak_root_stress_mpa == pytest.approx(drive.static.peak_root_stress_mpa, rel=1e-3)
    assert coast.efficiency.power_loss_w == pytest.approx(drive.efficiency.power_loss_w, rel=1e-4)

    # The real gears under the other torque are the same ones, turned half round about the line of centres.
    one, other = (contact_fields(result._case.cycle, 3).wheel for result in (drive, coast))
    half_turn = np.array([-1, 1, -1])
    for values in ("points", "displacement"):
        ours, theirs = getattr(other, values), getattr(one, values) * half_turn
        assert np.sort(ours, axis=0) == pytest.approx(np.sort(theirs, axis=0), abs=1e-3 * np.abs(theirs).max())
    hottest = [field.points[field.stress[1].argmax()] for field in (one, other)]
    assert hottest[1] == pytest.approx(hottest[0] * half_turn, abs=1e-3)


def test_the_coast_flank_has_its_own_relief_and_inherits_the_rest():
    def error(torque, **pinion):
        return solved(
            pair={"pinion": pinion}, load={"torque": torque}, analyses=ONLY_STATIC
        ).static.transmission_error_um

    relief = {"amount": 20, "start_diameter": 78, "shape": "rounded"}
    both = {"tip_relief": relief, "profile_crowning": 3, "coast": {"tip_relief": {"amount": 8}}}
    assert error(200, **both) == pytest.approx(error(200, tip_relief=relief, profile_crowning=3))
    assert error(-200, **both) == pytest.approx(error(200, tip_relief=relief | {"amount": 8}, profile_crowning=3))


def test_an_automatic_relief_is_sized_on_each_flank_that_asks():
    def amounts(torque, **pinion):
        found = solved(pair={"pinion": pinion}, load={"torque": torque}, analyses=ONLY_STATIC).geometry
        return found.tip_relief_um.pinion, found.coast_tip_relief_um.pinion

    auto, fixed = {"tip_relief": {"amount": "auto"}}, {"tip_relief": {"amount": 5}}
    sized, _ = amounts(200, **auto)
    for torque in (200, -200):
        assert amounts(torque, **auto, coast=fixed) == pytest.approx((sized, 5))
        assert amounts(torque, **fixed, coast=auto) == pytest.approx((5, sized))
        shared = amounts(torque, **auto, coast={"profile_crowning": 2})
        assert shared[0] == shared[1]


def test_a_coasting_pair_vibrates_as_one_whose_wheel_drives():
    def response(pair, torque, speed):
        forces = torque / pair.pinion.base_radius * np.array([0.1, 0.5, 1, 1.5, 3])
        table = stiffness_table(pair, None, forces, forces[2], 0)
        return Drive(0.05, PerGear(None, None), 0.1, math.inf).oscillator(pair, None, table, torque).respond(speed)

    pair = replace(
        FZG_C, pinion=replace(FZG_C.pinion, profile_shift=0.4), wheel=replace(FZG_C.wheel, profile_shift=-0.05)
    )
    coasting = response(pair.on_coast_flanks(), 2e5, 1200)
    swapped, driving = response(GearPair(pair.wheel, pair.pinion), 3e5, 800), response(pair, 2e5, 1200)
    assert np.ptp(coasting.transmission_error) == pytest.approx(np.ptp(swapped.transmission_error), rel=0.01)
    assert coasting.root_stress.pinion.max() == pytest.approx(swapped.root_stress.wheel.max(), rel=0.01)
    assert coasting.root_stress.pinion.max() != pytest.approx(driving.root_stress.pinion.max(), rel=0.03)


def test_the_optimiser_serves_torques_of_both_signs():
    options = {
        "vary": {"pair.both.tip_relief.amount": [0, 40], "pair.both.coast.tip_relief.amount": [0, 40]},
        "torques": [200, -80],
    }
    relief = {"tip_relief": {"amount": 0, "shape": "rounded"}}
    best = solved(
        pair={"pinion": relief, "wheel": relief},
        model={"mesh": "coarse"},
        analyses={"optimise": options | {"evaluations": 80}},
    ).optimise.best
    driving, coast = best.values()
    # The relief that flattens the error is about the deflection, and so goes with the torque.
    assert coast / driving == pytest.approx(80 / 200, abs=0.15)


def test_a_sweep_takes_both_signs_and_the_viewer_finds_the_coast_flanks_file(tmp_path):
    rows = run(workflow(sweep={"load.torque": {"from": -100, "to": 100, "count": 4}})).sweep
    assert [row["status"] for row in rows] == ["ok"] * 4
    assert rows[0]["te_mean_um"] == rows[3]["te_mean_um"]

    (tmp_path / "flank.csv").write_text("diameter,0\n70,0\n82,9\n")
    source = workflow(pair={"pinion": {"coast": {"deviations": str(tmp_path / "flank.csv")}}}, load=BACK)
    run(source, tmp_path / "out", report=False)
    (tmp_path / "flank.csv").unlink()
    stored = json.loads((tmp_path / "out" / "results.json").read_text("utf-8"))["variants"]["base"]["static"]
    (subject,) = subjects_in(tmp_path / "out")
    assert 1000 * subject.case.cycle.transmission_error.mean() == pytest.approx(stored["te_mean_um"])


def test_a_search_for_shifts_refuses_a_driving_wheel():
    with pytest.raises(WorkflowError, match="pinion that drives"):
        solved(load=BACK, analyses={"shift_balance": {}})
