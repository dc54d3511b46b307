"""The cross-checks pass sound results, on pairs that did not set their bands, and fail spoilt ones."""

import math
from dataclasses import replace

import pytest
from gears import PAPER, with_both
from running import workflow
from survey_pairs import CALIBRATION_SEED, ordinary_pairs

from pitchline.analytics.cross_checks.comparison import Comparison
from pitchline.analytics.cross_checks.verdict import judge
from pitchline.analytics.cross_checks.yardsticks import SECOND_SOLVER, Yardstick
from pitchline.analytics.tooth.loaded_tooth import loaded_pair
from pitchline.fem.compliance.store import ComplianceStore
from pitchline.geometry import SolveError
from pitchline.pipeline import run
from pitchline.pipeline.analyses import checks
from pitchline.pipeline.report.display import Display
from pitchline.pipeline.solving.solved import outcomes

TWIN = {"teeth": 24, "profile_shift": 0.1, "bore": None}
SMALL = {"module": 2, "face_width": 12, "pinion": TWIN, "wheel": TWIN}
MODELS = {
    "plane strain": workflow(),
    "plane stress": workflow(model={"kind": "plane_stress"}),
    "solid spur": workflow(pair=SMALL, load={"torque": 30}, model={"kind": "solid", "mesh": "coarse"}),
    "helical": workflow(pair=SMALL | {"helix_angle": 20}, load={"torque": 30}, model={"mesh": "coarse"}),
}


def checked(source):
    checks._gear_checks.cache_clear()
    results = run(source | {"analyses": {"checks": {}}}, cache=False)
    checks._gear_checks.cache_clear()
    (finding,) = checks.ANALYSIS.section(outcomes(results._picked, "checks")).findings
    return results.variants["base"].checks, Display().text(finding)


def missed(found):
    return {check.quantity.split(",")[0] for check in found if check.model == SECOND_SOLVER and not check.within}


@pytest.mark.parametrize("name", MODELS)
def test_a_sound_result_passes(name):
    found, finding = checked(MODELS[name])
    assert [(check.quantity, check.model) for check in found if not check.within] == []
    assert "confirms" in finding
    assert "Hertz" not in {check.model for check in found}


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize(
    ("table", "factor", "quantities"),
    [
        ("deflection", 1.08, {"single-pair stiffness"}),
        ("fillet_stress", 1.1, {"pinion root stress", "wheel root stress"}),
        ("fillet_stress", 0.9, {"pinion root stress", "wheel root stress"}),
    ],
)
def test_a_spoilt_table_fails_and_the_report_says_so(name, table, factor, quantities, monkeypatch):
    def spoilt(*request, real=ComplianceStore.pair_tables):
        return real(*request).map(lambda own: replace(own, **{table: factor * getattr(own, table)}))

    monkeypatch.setattr(ComplianceStore, "pair_tables", spoilt)
    found, finding = checked(MODELS[name])
    assert missed(found) == quantities
    assert "disagrees" in finding


def test_the_helical_formulas_say_that_they_are_too_rough():
    found, finding = checked(MODELS["helical"])
    rough = [check for check in found if check.model.startswith(("ISO 6336-3", "ISO 6336-1, cγ"))]
    assert len(rough) == 3
    assert all("too rough" in check.note for check in rough)
    assert "transverse section" in finding


def assert_in_band(source):
    found = run(source).variants["base"].checks
    assert [(check.quantity, check.model, check.deviation) for check in found if not check.within] == []


@pytest.mark.parametrize("source", list(ordinary_pairs(CALIBRATION_SEED + 1, 6)))
def test_spur_pairs_that_did_not_set_the_bands_are_in_them(source):
    assert_in_band(source)


@pytest.mark.slow
@pytest.mark.parametrize("source", list(ordinary_pairs(CALIBRATION_SEED + 1, 3, helical=True)))
def test_helical_pairs_that_did_not_set_the_bands_are_in_them(source):
    assert_in_band(source)


def test_a_band_lies_round_its_bias():
    yardstick = Yardstick("a formula", 0.1, 0.02)
    verdicts = [judge("it", yardstick, fe, lambda: 100, "").within for fe in (100, 107, 109, 111, 113)]
    assert verdicts == [False, False, True, True, False]


def test_a_miss_blames_neither_side_and_a_failed_formula_is_no_pass():
    def failing():
        raise SolveError("It did not converge.")

    yardstick = Yardstick("a formula", 0, 0.02)
    assert (
        judge("it", yardstick, 110, lambda: 100, "", ["An undercut."]).note
        == "Either figure may be at fault. An undercut."
    )
    unjudged = judge("it", yardstick, 110, failing, "")
    assert (unjudged.within, math.isnan(unjudged.deviation)) == (False, True)


@pytest.mark.parametrize("bore", [6, 20, 50])
def test_the_bore_does_not_move_a_formulas_verdict(bore):
    def deviations(bore):
        found = run(workflow(pair={"pinion": {"bore": bore}, "wheel": {"bore": bore}})).variants["base"].checks
        return [check.deviation for check in found if check.quantity == "single-pair stiffness"]

    assert deviations(bore) == pytest.approx(deviations(None), abs=0.015)


def test_a_miss_on_a_small_bore_says_that_the_wind_up_was_taken_out():
    pair = with_both(PAPER, bore=12.7)
    comparison = Comparison(pair, 1.6e6)
    sound = loaded_pair(pair, comparison.middle, comparison.line_load).deflection
    assert all(check.within for check in comparison.pair_stiffness(sound))
    assert all("wind-up" in check.note for check in comparison.pair_stiffness(1.1 * sound))
