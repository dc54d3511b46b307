"""`wear` as a user runs it."""

import math
import re

import numpy as np
import pytest
from dynamic_cases import plastic_workflow, turning_points
from running import workflow

from pitchline.pipeline import run
from pitchline.pipeline.reading.errors import WorkflowError
from pitchline.pipeline.workflow.merging import merge

RELIEF = {"tip_relief": {"amount": 25}}


def solved(changes, more=None):
    return run(merge(workflow(**changes), more or {})).variants["base"]


def codes(result):
    return {notice.code for notice in result.warnings}


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"pair": {"pinion": RELIEF, "wheel": RELIEF}, "load": {"torque": 60}},
        plastic_workflow(),
        pytest.param(
            {"pair": {"helix_angle": 20, "face_width": 23}, "model": {"mesh": "coarse"}}, marks=pytest.mark.slow
        ),
    ],
)
def test_early_wear_is_coefficient_times_torque_angle_and_loss_factor(changes):
    result = solved(changes, {"analyses": {"static": {}, "wear": {"cycles": 1000, "coefficient": 1e-9}}})
    torque = changes.get("load", {}).get("torque", 200)
    expected = 1e-9 * torque * 2 * math.pi * 1000 * result.efficiency.loss_factor
    assert result.wear.worn_volume_mm3 == pytest.approx((expected, expected), rel=0.02)
    assert result.wear.history.te_mean_um[0] == pytest.approx(result.static.te_mean_um, rel=2e-3)


@pytest.mark.parametrize(
    "changes",
    [plastic_workflow(cycles=1e7, coefficient=2e-6), {"analyses": {"wear": {"cycles": 1e7, "coefficient": 6e-9}}}],
)
def test_half_the_step_gives_the_same_smooth_profile(changes):
    whole, half = (solved(changes, {"analyses": {"wear": {"step_factor": step}}}).wear for step in (1, 0.5))
    assert half.steps > 1.8 * whole.steps
    assert half.max_depth_um == pytest.approx(whole.max_depth_um, rel=0.02)
    for coarse, fine in zip(whole.profile, half.profile, strict=True):
        assert coarse.depth_um == pytest.approx(fine.depth_um, abs=0.02 * fine.depth_um.max())
        # A real profile turns at the root's hollow, the pitch line, the ends of single contact and the tip.
        assert turning_points(coarse.depth_um) <= 7 < len(coarse.depth_um) / 10
    history = whole.history
    # Wear is its own relief: load leaves the tips for the pitch line, and less is worn in each cycle.
    assert history.outside_path_share[-1] < history.outside_path_share[0]
    assert history.max_contact_pressure_mpa[-1] > history.max_contact_pressure_mpa[0]
    rate = np.diff(history.worn_volume_mm3.pinion) / np.diff(history.cycles)
    assert rate[-1] < rate[0]


def test_a_limit_ends_the_run_and_those_cycles_reach_it():
    limited = solved(plastic_workflow(limit=15, coefficient=1e-6)).wear
    assert limited.limit_reached
    assert max(limited.max_depth_um) == pytest.approx(15)
    again = solved(plastic_workflow(cycles=limited.cycles, coefficient=1e-6)).wear
    assert not again.limit_reached
    assert again.max_depth_um == pytest.approx(limited.max_depth_um, rel=0.01)
    assert "wear_limit" in codes(solved(plastic_workflow(limit=5, cycles=1e9, coefficient=1e-6)))


def test_steel_on_warm_pom_beside_vdi_2736():
    steel = {"pair": {"pinion": {"material": "steel"}}}
    options = {"cycles": 1e7, "coefficient": {"pinion": 0, "wheel": 1e-6}}
    cold = solved(plastic_workflow(**options), steel).wear
    result = solved(plastic_workflow(**options, temperature={"ambient": 50}), steel)
    warm, check = result.wear, result.wear.vdi_2736
    assert (warm.max_depth_um.pinion, warm.tooth_temperature_c.pinion) == (0, None)
    assert (warm.flank_temperature_c.wheel - 50) / (warm.tooth_temperature_c.wheel - 50) == pytest.approx(6300 / 900)
    assert warm.youngs_modulus_mpa.wheel < cold.youngs_modulus_mpa.wheel == 3200
    assert warm.history.outside_path_share[0] > cold.history.outside_path_share[0] > 0.02
    assert check.solved_mean_wear_um.wheel == pytest.approx(check.mean_wear_um.wheel, rel=0.2)
    # The guideline puts the whole load on one tip, where really two pairs share it.
    assert 0.5 < check.solved_deflection_um / check.tip_deformation_um < 1
    assert "shared_coefficient" not in codes(result)
    assert "shared_coefficient" in codes(solved(plastic_workflow(cycles=10, coefficient=1e-6), steel))


def test_soft_teeth_and_deep_wear_warn():
    result = solved(plastic_workflow(cycles=1e10, coefficient=1e-6), {"load": {"torque": 5}})
    assert {"large_deflection", "large_wear", "worn_out"} <= codes(result)
    assert max(result.wear.max_depth_um) == pytest.approx(300)
    assert "edge_wear" in codes(solved(plastic_workflow(cycles=1e4, coefficient=1e-6)))


@pytest.mark.slow
def test_dynamic_wear_at_low_speed_is_static_wear():
    def at(dynamic):
        wear = {"cycles": 2e6, "coefficient": 5e-9, "dynamic": dynamic}
        return solved({"friction": None, "load": {"speed": 300}, "analyses": {"wear": wear}}).wear

    static, dynamic = at(False), at(True)
    assert dynamic.max_depth_um == pytest.approx(static.max_depth_um, rel=0.01)
    assert static.history.dynamic_factor is None


@pytest.mark.slow
def test_dynamic_wear_starts_from_the_dynamic_analysis_and_converges():
    changes = {"load": {"speed": 9000}, "analyses": {"dynamic": {"speeds": 9000}}}
    wear = {"cycles": 1e7, "coefficient": 5e-9, "dynamic": True}
    whole, half = (solved(changes, {"analyses": {"wear": wear | {"step_factor": step}}}) for step in (1, 0.5))
    history, detail = whole.wear.history, whole.dynamic.detail
    assert history.dynamic_factor[0] == pytest.approx(detail.dynamic_factor, rel=0.01)
    assert history.torque_harmonics_nm[0, :3] == pytest.approx(detail.torque_amplitude_nm[:3], rel=0.03)
    assert half.wear.max_depth_um == pytest.approx(whole.wear.max_depth_um, rel=0.02)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"cycles": 1e6}, "coefficient: This key is missing"),
        ({"coefficient": 1e-6}, "The wear has no end"),
        ({"cycles": 0, "coefficient": 1e-6}, "cycles: 0 is out of range"),
        ({"cycles": 1e6, "coefficient": 0}, "coefficient: With a coefficient of zero"),
        ({"cycles": 1e6, "coefficient": -1e-6}, "out of range"),
        ({"cycles": 1e6, "coefficient": math.nan}, "not a finite number"),
        ({"cycles": 1e6, "coefficient": 3.4}, "did you mean 3.4e-6"),
        ({"cycles": 1e6, "coefficient": 1e-6, "temperature": {"tooth": 50, "ambient": 20}}, "either"),
        ({"cycles": 1e6, "coefficient": 1e-6, "temperature": {"ambient": 20, "housing_area": 0.1}}, "both"),
        ({"cycles": 1e6, "coefficient": 1e-6, "temperature": {"ambient": 150}}, "temperature: The POM teeth are at"),
    ],
)
def test_bad_options_are_refused_by_name(options, words):
    with pytest.raises(WorkflowError, match=re.escape(words)):
        solved(plastic_workflow(**options))
