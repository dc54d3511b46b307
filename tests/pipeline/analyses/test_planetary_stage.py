"""A planetary stage in a workflow, against statics, Singh's closed form and a published stage."""

import csv
import json
import math

import numpy as np
import pytest
from stage_cases import BASE, COS, ON_ALL_PINS, beside_singh, solved, stage

from pitchline.pipeline import WorkflowError, export, load_workflow, run
from pitchline.pipeline.solving.stage_case import case_of
from pitchline.pipeline.viewer.subjects import subjects_in


@pytest.mark.parametrize("errors", [[30, 0, 0], [-80, 25, 140]])
def test_three_planets_round_a_floating_sun_share_equally(errors):
    found = solved({"planets": 3, "floating": "sun", "pin_errors": errors}).stage
    assert found.load_share_by_position == pytest.approx(1 / 3, 1e-6)
    # The sun moves until it meets all three: by the first harmonic of their gaps.
    first = abs(np.array(errors) @ np.exp(2j * np.pi * np.arange(3) / 3)) * 2 / 3
    assert found.sun_float_um == pytest.approx(2 * COS * first, 1e-3)


@pytest.mark.parametrize("planets", [3, 4, 5, 6])
@pytest.mark.parametrize("floating", [None, "sun"])
def test_more_planets_follow_singhs_closed_form(planets, floating):
    """The bearings are soft, so that it hardly matters which stiffness of the meshes the form is given."""
    errors = np.random.default_rng(planets).uniform(-20, 20, planets)
    found, singh, stiffness = beside_singh(errors, floating, 50)
    assert found.pin_load_n.sum() == pytest.approx(ON_ALL_PINS)
    assert found.pin_load_n == pytest.approx(singh, abs=0.02 * stiffness * 20)
    assert found.mesh_load_factor == pytest.approx(found.pin_load_n.max() * planets / ON_ALL_PINS)


def test_a_planet_that_lags_far_carries_nothing_and_the_others_all():
    found = solved({"pin_errors": [-300, 0, 0, 0]})
    assert found.stage.load_share == pytest.approx([0, 1 / 3, 1 / 3, 1 / 3], abs=0.01)
    assert "idle_planet" in {notice.code for notice in found.warnings}
    # With a floating sun, the one opposite has nothing to push against.
    assert solved({"pin_errors": [-300, 0, 0, 0], "floating": "sun"}).stage.load_share == pytest.approx(
        [0, 0.5, 0, 0.5], abs=1e-6
    )


@pytest.mark.parametrize("torque", [1200, -1200])
def test_the_planet_over_a_support_carries_most(torque):
    """The second planet is a quarter turn clockwise from the first, and has the only support that is near a planet."""
    ring = {"outer_diameter": 280, "supports": {"count": 3, "width": 10, "first": 90}}
    found = solved({"ring": ring}, load={"torque": torque})
    assert found.stage.load_share.argmax() == 1
    assert {"other_meshes", "carrier_angle"} <= {notice.code for notice in found.warnings}


@pytest.mark.parametrize("torque", [1200, -1200])
def test_the_worst_place_of_the_supports_is_told_as_the_workflow_gives_it(torque):
    def ring_mesh(first):
        ring = {"outer_diameter": 280, "supports": {"count": 4, "width": 10, "first": first}}
        keys = {"ring": ring, "pin_errors": [0, math.copysign(5, torque), 0, 0]}
        found = solved(keys, load={"torque": torque}, analyses={"static": {}, "checks": False})
        return found.meshes["planet_ring"].static, found.stage.mesh_load_factor

    # The planet's share of the load changes with the place too.
    here, factor = ring_mesh(30)
    there, its_factor = ring_mesh(here.supports.worst_first_deg)
    worst = here.supports.peak_root_stress_mpa.wheel.max()
    assert there.peak_root_stress_mpa.wheel / its_factor == pytest.approx(worst / factor, 0.03)


def test_a_pin_that_is_early_is_late_under_a_negative_torque():
    forwards, back = (solved({"pin_errors": [5, 0, 0, 0]}, load={"torque": way * 1200}).stage for way in (1, -1))
    assert forwards.load_share[0] - 0.25 == pytest.approx(0.25 - back.load_share[0], 0.05)
    assert forwards.load_share[0] > 0.26


def test_an_option_for_each_gear_names_the_sun_the_planet_and_the_ring():
    wear = {"cycles": 1e3, "coefficient": {"sun": 0, "planet": 1e-8, "ring": 0}}
    inner, outer = (mesh.wear.worn_volume_mm3 for mesh in solved(analyses={"wear": wear}).meshes.values())
    assert inner.pinion == outer.wheel == 0 < min(inner.wheel, outer.pinion)
    data = stage({"pin_errors": [0] * 4}, sweep={"planetary.pin_errors.1": [0, "0.01 mm"]})
    assert load_workflow(data).design(1).stage.planetary.pin_errors == (0, 10, 0, 0)


def test_a_pin_error_on_all_planets_only_turns_the_sun():
    plain, ahead = solved().stage, solved({"pin_errors": [10] * 4}).stage
    assert ahead.transmission_error_um == pytest.approx(plain.transmission_error_um - 20 * COS, abs=1e-3)


def test_meshes_in_sequence_cancel_all_but_every_fourth_harmonic():
    in_phase, in_sequence = (
        solved().stage,
        solved({"sun": {"teeth": 35}, "planet": {"teeth": 25}, "ring": {"teeth": 85}}).stage,
    )
    assert in_phase.harmonic_kinds == ["torque"] * 8
    assert in_sequence.harmonic_kinds[:4] == ["radial", "cancels", "radial", "torque"]
    assert in_sequence.te_harmonics_um[[0, 1, 2, 4]] == pytest.approx(0, abs=1e-3)
    assert min(in_phase.te_harmonics_um[:2]) > 0.02
    assert in_sequence.peak_mesh_load_factor > 1.02 > in_sequence.mesh_load_factor


def test_the_wind_up_of_the_sun_is_that_of_all_planets_and_a_planet_has_none():
    """Between two bores, only the annulus of Lamé's solution differs: its twist, and for a planet its shift."""
    shear, force = 206000 / 2.6, 1200e3 / (54 * COS)

    def more_lag(gear, small, large):
        lags = (solved({gear: {"bore": bore}}, model=None).stage.te_mean_um for bore in (small, large))
        return np.subtract(*lags) / 1000

    twist = force * (54 * COS) ** 2 * (1 / 10**2 - 1 / 20**2) / (4 * math.pi * shear * 30)
    assert more_lag("sun", 20, 40) == pytest.approx(twist, 0.02)
    shift = force / 4 * (2 * COS) ** 2 * 1.8 / 2.8 * math.log(2) / (2 * math.pi * shear * 30)
    of_two_pairs = 2 * force / 4 * (36 * COS) ** 2 * (1 / 3**2 - 1 / 6**2) / (4 * math.pi * shear * 30)
    assert more_lag("planet", 6, 12) == pytest.approx(shift, abs=0.005 * of_two_pairs)


@pytest.mark.parametrize("torque", [1200, -1200])
@pytest.mark.parametrize(
    ("held", "driving"), [("ring", "sun"), ("ring", "carrier"), ("sun", "ring"), ("carrier", "ring")]
)
def test_the_torques_balance_and_the_losses_add_up(held, driving, torque):
    found = solved({"held": held, "input": driving}, load={"torque": torque}, analyses={"efficiency": {}})
    whole = found.stage
    powers = [whole.torque_nm[member] * whole.speed_rpm[member] * math.pi / 30 for member in whole.torque_nm]
    assert whole.torque_nm[driving] == pytest.approx(torque)
    assert sum(whole.torque_nm.values()) == pytest.approx(0, abs=1e-9)
    assert sum(powers) == pytest.approx(whole.power_loss_w)
    assert whole.efficiency == pytest.approx(-min(powers) / max(powers))
    for key, mesh in found.meshes.items():
        assert 4 * mesh.efficiency.power_loss_w == pytest.approx(whole.mesh_loss_w[key], 0.02)


def test_the_first_stage_of_the_nrel_5_mw_gearbox():
    """From its KISSsoft report in gfsReboucas/Drivetrain."""
    gears = {
        "sun": {"teeth": 19, "profile_shift": 0.617, "tip_diameter": 978.808},
        "planet": {"teeth": 17, "profile_shift": 0.8021, "tip_diameter": 905.47},
        "ring": {"teeth": 56, "profile_shift": "auto", "tip_diameter": 2475.118, "cutter": {"teeth": 36}},
    }
    keys = gears | {"module": 45, "face_width": 491, "planets": 3, "centre_distance": 863, "input": "carrier"}
    turns = 12.1 * 60 * 175200
    found = solved(
        keys | {"backlash": 0.3},
        load={"power": 5000, "speed": 12.1},
        analyses={"life": {"cycles": turns}, "efficiency": {}},
    )
    inner, outer = found.meshes.values()
    assert (found.stage.speed_rpm["sun"], found.stage.planet_on_pin_rpm) == pytest.approx((47.8, 39.9), 1.5e-3)
    assert outer.geometry.nominal_profile_shift.wheel == pytest.approx(-0.5013, abs=2e-4)
    assert [mesh.geometry.backlash_mm for mesh in (inner, outer)] == pytest.approx([0.3, 0.3])
    assert outer.geometry.tooth_thickness_mm.pinion == inner.geometry.tooth_thickness_mm.wheel
    assert 3 * inner.efficiency.input_power_w == pytest.approx(3733.333e3, 1.5e-3)
    assert (*inner.life.design_cycles, *outer.life.design_cycles) == pytest.approx(
        [1124.7e6, 419e6, 419e6, 381.6e6], 1.5e-3
    )
    basic = inner.efficiency.mean * outer.efficiency.mean
    # A mesh by itself is under the mean load, and in the stage that load swings through the cycle.
    assert 1 - found.stage.efficiency == pytest.approx(1 - basic * (1 + 56 / 19) / (56 / 19 + basic), 0.02)


def test_each_mesh_is_a_pair_at_the_most_loaded_planets_torque():
    found = solved(
        {"pin_errors": [0, 8, 0, 0]},
        analyses={"static": {}, "life": {}, "wear": {"cycles": 1e4, "coefficient": 1e-8}, "checks": False},
    )
    gears, torque = BASE["planetary"], 1200 * found.stage.load_share[1]
    pair = {"module": 3, "face_width": 30, "pinion": gears["sun"], "wheel": gears["planet"]}
    analyses = {"static": {}, "life": {}, "wear": {"cycles": 7e3, "coefficient": 1e-8}, "checks": False}
    alone = run({"pair": pair, "load": {"torque": torque, "speed": 700}, "model": BASE["model"], "analyses": analyses})
    ours, alone = found.meshes["sun_planet"], alone.variants["base"]
    assert ours.static.peak_root_stress_mpa == pytest.approx(alone.static.peak_root_stress_mpa)
    assert ours.life.equivalent_stress_mpa == pytest.approx(alone.life.equivalent_stress_mpa / np.array([1, 0.7]))
    assert ours.life.hours.pinion == pytest.approx(alone.life.hours.pinion / 4)
    assert ours.wear.worn_volume_mm3 == pytest.approx(alone.wear.worn_volume_mm3 * np.array([4, 1]), 0.01)


def test_a_planets_coast_flanks_meet_the_ring():
    planet = {"tip_relief": {"amount": 5}, "coast": {"tip_relief": {"amount": 15}}}
    case = case_of(load_workflow(stage({"planet": planet, "helix_angle": 10})).variants[0])
    inner, outer = (mesh.pair for mesh in case.nominal.values())
    assert (inner.wheel.tip_relief.amount, outer.pinion.tip_relief.amount) == pytest.approx((0.005, 0.015))
    sun, planet, ring = case.real_gears.values()
    assert (planet.tip_relief.amount, planet.coast.tip_relief.amount) == pytest.approx((0.005, 0.015))
    assert sun.twist > 0 > max(planet.twist, ring.twist)


def test_the_files_of_a_stage_its_sweep_and_its_export(tmp_path):
    data = stage(analyses={"static": {}, "checks": False}, sweep={"planetary.planets": [3, 4, 7]})
    run(data, out=tmp_path, report=False)
    three, _, seven = json.loads((tmp_path / "results.json").read_text("utf-8"))["variants"].values()
    assert three.keys() == {"inputs", "status", "stage", "meshes", "warnings"} == seven.keys()
    assert three["meshes"]["planet_ring"].keys() == {"geometry", "static", "efficiency", "warnings"}
    with (tmp_path / "sweep.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [row["status"] for row in rows] == ["ok", "ok", "infeasible"]
    assert float(rows[0]["sun_planet_pinion_root_stress_mpa"]) > float(rows[1]["sun_planet_pinion_root_stress_mpa"])
    assert [subject.name for subject in subjects_in(tmp_path)][:2] == [
        "planets=3: Sun and planet",
        "planets=3: Planet and ring",
    ]
    files = export(stage(), "dxf", tmp_path / "cad").files
    assert [path.name for path in files] == ["base-planet.dxf", "base-ring.dxf", "base-sun.dxf"]
    with pytest.raises(WorkflowError, match="hold one pair"):
        export(stage(), "inp", tmp_path / "cad")


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"planetary": {"planets": 7}}, "planetary.planets", "cannot be assembled"),
        ({"planetary": {"planets": 8}}, "planetary.planets", "run 9.12 mm into each other"),
        ({"planetary": {"ring": {"teeth": 88}}}, "planetary.ring.teeth", "it needs 84 teeth"),
        ({"planetary": {"ring": {"teeth": 80}}}, "planetary.ring.profile_shift", "would jam"),
        ({"planetary": {"held": "sun", "input": "sun"}}, "planetary", "both held and the input"),
        ({"planetary": {"pin_errors": [1, 2]}}, "planetary", "4 planets, but 2"),
        ({"planetary": {"planets": 1, "floating": "sun"}}, "planetary", "cannot hold a floating sun"),
        ({"planetary": {"sun": {"bore": 0}}}, "planetary", "Leave the bore out"),
        ({"analyses": {"rating": {"root_limit": [500, 300]}}}, "analyses.rating.root_limit", "two values"),
        (
            {"analyses": {"wear": {"cycles": 9, "coefficient": {"pinion": 0, "wheel": 1e-6}}}},
            "analyses.wear.coefficient",
            "two values",
        ),
        ({"planetary": {"planet": {"bore": 70}}}, "planetary.planet.bore", r"Sun \(pinion\) and planet \(wheel\)"),
        ({"planetary": {"ring": {"material": None}}}, "planetary.ring.material", "is missing"),
        ({"analyses": {"dynamic": {}}}, "analyses.dynamic", "one pair on fixed axes"),
        ({"pair": {"module": 3}}, "planetary", "Keep one"),
    ],
)
def test_what_cannot_work_is_refused_at_its_key(changes, key, words):
    with pytest.raises(WorkflowError, match=words) as refused:
        run(stage(**changes))
    assert [problem.key for problem in refused.value.problems] == [key]
