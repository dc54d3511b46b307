"""The model's limits are told under any analysis, and designs are compared in one kind of model."""

import re

import pytest
from running import workflow

from pitchline.pipeline import WorkflowError, export, load_workflow, run
from pitchline.pipeline.report.display import Display
from pitchline.pipeline.report.page import report_sections
from pitchline.pipeline.solving.checking import checked_cases

ALLOY = {"pinion": {"material": "AISI 4340"}, "wheel": {"material": "AISI 4340"}}
TWIN = {"teeth": 24, "profile_shift": 0, "bore": None, "material": "AISI 4340"}
SMALL = {"module": 2, "face_width": 12, "pinion": TWIN, "wheel": TWIN}
COARSE = {"mesh": "coarse"}
ON_THE_CONTACT = {
    "static": {},
    "life": {},
    "efficiency": {},
    "checks": {},
    "subsurface": {},
    "dynamic": {"speeds": [1500]},
    "modal": {"modes": 1, "of": ["assembly"]},
    "harmonic": {"frequencies": [100]},
    "wear": {"cycles": 1000, "coefficient": 1e-9},
}


def codes(result):
    return {notice.code for notice in result.warnings}


def test_soft_and_overloaded_teeth_warn():
    soft = run(workflow(pair={"wheel": {"material": "POM"}}, load={"torque": 120}))
    weak = run(workflow(pair={"wheel": {"material": "structural steel"}}, load={"torque": 300}))
    assert "large_deflection" in codes(soft.variants["base"])
    assert "yield_exceeded" in codes(weak.variants["base"])


def test_a_lag_beyond_linear_theory_warns_and_then_is_refused():
    assert "large_wind_up" in codes(run(workflow(pair={"wheel": {"bore": 2}})).variants["base"])
    with pytest.raises(WorkflowError, match=r"load\.torque: Under this load"):
        run(workflow(load={"torque": 200_000}))


def alone(analysis, bore, torque):
    pair = {"pinion": ALLOY["pinion"] | {"bore": bore}, "wheel": ALLOY["wheel"]}
    model = COARSE | {"kind": "plane_strain"}
    return workflow(pair=pair, load={"torque": torque}, model=model, analyses={analysis: ON_THE_CONTACT[analysis]})


@pytest.mark.parametrize("analysis", ON_THE_CONTACT)
def test_a_lag_of_over_a_module_is_refused_before_any_solve(analysis):
    with pytest.raises(WorkflowError, match=r"load\.torque: Under this load the wheel would lag"):
        checked_cases(load_workflow(alone(analysis, 1, 600)))


@pytest.mark.parametrize("analysis", [key for key in ON_THE_CONTACT if key != "checks"])
def test_a_large_wind_up_warns_without_static(analysis):
    assert "large_wind_up" in codes(run(alone(analysis, 1, 150)).variants["base"])


def test_a_sweep_and_an_export_tell_of_limits_too(tmp_path):
    swept = run(alone("life", 1, 150) | {"sweep": {"load.torque": [10, 150]}})
    assert ["large_wind_up" in codes(design) for design in swept.variants.values()] == [False, True]
    assert "large_wind_up" in str(export(alone("static", 1, 150), "inp", tmp_path).warnings)


def test_life_alone_gives_the_stress_that_it_leaves_out():
    steep = workflow(pair=SMALL | {"face_width": 16, "helix_angle": 30}, load={"torque": 80}, analyses={"life": {}})
    result = run(steep).variants["base"]
    left_out, used = max(result.life.end_edge_stress_mpa), max(result.life.max_stress_mpa)
    assert left_out > 1.3 * used
    told = " ".join(notice.message for notice in result.warnings if notice.code == "end_edge_stress")
    assert f"{left_out:.0f} MPa" in told


def test_a_micron_of_crowning_is_compared_with_a_solid_baseline():
    variants = {"plain": {}, "crowned": {"pair": {"pinion": {"crowning": 1}}}}
    results = run(workflow(variants=variants, model=COARSE, analyses={"static": {}, "checks": False}))
    # A micron is a thirtieth of the deflection, and moves the load at mid-face by a third of that.
    assert abs(results.comparison["crowned"]["pinion_root_stress_change_percent"]) < 1.5
    assert not any("mixed_models" in codes(variant) for variant in results.variants.values())


@pytest.mark.parametrize(
    "changes",
    [
        {"variants": {"spur": {}, "helical": {"pair": {"helix_angle": 10}}}},
        {"sweep": {"pair.misalignment": [0, 5]}},
        {"analyses": {"static": {}, "optimise": {"vary": {"pair.pinion.crowning": [0, 10]}}}},
    ],
    ids=["helix", "sweep", "optimiser"],
)
def test_if_one_design_needs_a_solid_all_take_it(changes):
    loaded = load_workflow(workflow(**changes))
    assert {variant.design.model.kind for variant in loaded.variants} == {"solid"}


@pytest.mark.parametrize(
    "changes",
    [
        {"variants": {"wide": {}, "thin": {"model": {"kind": "plane_stress"}}}},
        {"sweep": {"model.kind": ["plane_strain", "plane_stress"]}},
    ],
    ids=["variants", "sweep"],
)
def test_several_kinds_that_the_user_set_warn(changes):
    results = run(workflow(**changes))
    assert "mixed_models" in codes(results if results.sweep else results.variants["thin"])


def test_the_report_says_how_far_plane_strain_is_from_the_solid_model():
    # Not one of the pairs from which the figures were taken.
    twin = {"teeth": 26, "profile_shift": 0.2, "bore": 24}
    pair = {"module": 2, "face_width": 9, "pinion": twin, "wheel": twin}
    plane, solid = (
        run(workflow(pair=pair, load={"torque": 25}, model={"kind": kind}, analyses={"static": {}, "checks": False}))
        for kind in ("plane_strain", "solid")
    )
    (finding,) = report_sections(plane._picked)[-1].findings
    under, over = map(int, re.findall(r"about (\d+)\s%", Display().text(finding)))
    ours, real = plane.variants["base"].static, solid.variants["base"].static
    assert 100 * (1 - ours.peak_root_stress_mpa.pinion / real.peak_root_stress_mpa.pinion) == pytest.approx(
        under, abs=1.5
    )
    assert 100 * (real.te_mean_um / ours.te_mean_um - 1) == pytest.approx(over, abs=1.5)
    assert not report_sections(solid._picked)[-1].findings


def test_the_report_calls_the_tips_unloaded_only_without_a_warning_of_them():
    def said(amount):
        gear = {"tip_relief": {"amount": amount, "start_diameter": "long"}}
        results = run(workflow(pair={"pinion": gear, "wheel": gear}, analyses={"static": {}, "checks": False}))
        finding = Display().text(report_sections(results._picked)[0].findings[0])
        return finding, any("tip edge" in notice.message for notice in results.variants["base"].warnings)

    (barely, is_warned), (relieved, is_still_warned) = said(23.45), said(26)
    assert ("The tips carry under 1" in barely, is_warned) == (True, True)
    assert ("The tips stay unloaded" in relieved, is_still_warned) == (True, False)
