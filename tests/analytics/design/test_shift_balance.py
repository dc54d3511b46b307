import numpy as np
import pytest
from design_cases import EXAMPLES, analysed, codes, moment_balance, paper_shift_balance, paper_table
from gears import make_pair

from pitchline.analytics.design.shift_balance import ShiftDesigns, ShiftProblem, balance_shifts, balance_shifts_at
from pitchline.geometry import check_pair, collect_notices, tip_thickness
from pitchline.geometry.cutting.fillet import form
from pitchline.pipeline import WorkflowError, run
from pitchline.pipeline.loading import load_workflow
from pitchline.pipeline.solving.checking import checked_cases


def random_problem(seed, **options):
    rng = np.random.default_rng(seed)
    teeth = rng.integers(18, 120, 2).tolist()
    pair = make_pair(teeth, rng.uniform(0.5, 10), 20, angle=rng.uniform(18, 24), helix=seed % 2 * rng.uniform(5, 30))
    return ShiftProblem(pair, tuple(rng.uniform(0.04, 0.07, 2)), **options)


@pytest.mark.parametrize("table", paper_table("equal_efficiency", "table"))
def test_the_published_model_gives_the_papers_tables(table):
    variant = paper_shift_balance(table)
    result = variant.shift_balance
    assert result.pinion_shift == pytest.approx(table["x1"], abs=1e-5)
    assert result.efficiency == pytest.approx(table["efficiency"], abs=1e-5)
    assert result.working_pressure_angle_deg == pytest.approx(table["working_pressure_angle"], abs=1e-5)
    assert result.feasible.all()
    assert {"published_model", "published_limits"} <= codes(variant)
    assert result.best.contact_ratio >= 1.1


@pytest.mark.parametrize("seed", range(16))
def test_both_ends_meet_a_moment_balance(seed):
    problem = random_problem(seed)
    designs = balance_shifts(problem, [-0.2, 0.1, 0.4, 0.7])
    assert designs.feasible.any()
    for index in np.flatnonzero(designs.feasible):
        pair = designs.pair(index)
        ends = [moment_balance(pair, at, mu) for at, mu in zip((0, pair.contact_ratio), problem.friction, strict=True)]
        assert ends == pytest.approx([designs.efficiency[index]] * 2, abs=1e-11)


def test_friction_turns_round_when_all_contact_is_in_recess():
    designs = ShiftDesigns(ShiftProblem(make_pair((60, 90), 2, 20), (0.05, 0.05)), np.array([1.1]), np.array([-1.1]))
    pair = designs.pair(0)
    assert pair.path.points["C"] < 0
    assert designs.efficiencies[0][0] == pytest.approx(moment_balance(pair, 0, 0.05), abs=1e-12)


@pytest.mark.parametrize("seed", range(6))
def test_equal_specific_sliding_at_a_fixed_centre_distance(seed):
    problem = random_problem(seed, criterion="specific_sliding")
    distance = problem.pair.working_centre_distance + 0.4 * problem.pair.pinion.module
    pair = balance_shifts_at(problem, distance).pair(0)
    assert pair.working_centre_distance == pytest.approx(distance, rel=1e-12)
    assert pair.path.specific_sliding(0).pinion == pytest.approx(pair.path.specific_sliding(pair.contact_ratio).wheel)


@pytest.mark.parametrize("seed", range(4))
def test_each_verdict_agrees_with_the_cut_teeth(seed):
    pair = make_pair((14 + seed, 45), 2, 20, helix=8 * seed)
    designs = ShiftDesigns(ShiftProblem(pair, (0.05, 0.05)), *np.random.default_rng(seed).uniform(-0.4, 1.3, (2, 40)))
    assert 0 < designs.feasible.sum() < 40
    for index, reason in enumerate(designs.reasons):
        cut = designs.pair(index)
        assert ("pinion undercut" in reason) == form(cut.pinion).undercut
        assert ("pinion's tip under" in reason) == (tip_thickness(cut.pinion) < 0.5)
        if not reason:
            with collect_notices() as notices:
                check_pair(cut)
            assert not notices
            assert cut.working_centre_distance - cut.pinion.tip_radius - cut.wheel.root_radius == pytest.approx(0.5)


def test_the_chosen_design_is_written_as_a_workflow_of_that_pair(tmp_path):
    result = run(EXAMPLES / "shift_balance.yaml", tmp_path, report=False).variants["base"].shift_balance
    (case,) = checked_cases(load_workflow(tmp_path / "base-balanced.yaml"))
    assert "static" in case.variant.options
    assert result.best.efficiency == result.efficiency[result.feasible].max()
    ends = [moment_balance(case.pair, at, 0.05) for at in (0, case.pair.contact_ratio)]
    assert ends == pytest.approx([result.best.efficiency] * 2, abs=1e-7)


def test_it_says_when_nothing_works():
    variant = analysed("shift_balance", {"wheel_shift": [-1, -0.3]}, (19, 19), friction=0.05)
    assert variant.shift_balance.best is None
    assert variant.shift_balance.reason[0] == "no solution"
    assert "wheel undercut" in variant.shift_balance.reason[1]
    assert "no_design" in codes(variant)


def test_a_bore_that_the_chosen_design_cuts_through_is_reported():
    pinion = {"teeth": 40, "bore": 74}
    variant = analysed("shift_balance", {"wheel_shift": -0.3}, (40, 40), friction=0.05, module=2, pinion=pinion)
    assert any(notice.code == "chosen_design" and "bore" in notice.message for notice in variant.warnings)


@pytest.mark.parametrize(
    ("options", "friction", "message"),
    [
        ({}, None, "friction.*missing"),
        ({}, 0, "friction.*Without friction"),
        ({"friction_end": -0.1}, 0.05, "friction_end.*out of range"),
        ({"wheel_shift": [float("nan")]}, 0.05, "wheel_shift.*finite"),
        ({"wheel_shift": 0, "centre_distance": 80}, 0.05, "Keep either"),
        ({"centre_distance": 20}, 0.05, r"shift_balance\.centre_distance.*jam"),
    ],
)
def test_bad_input_is_refused_by_name(options, friction, message):
    with pytest.raises(WorkflowError, match=message):
        analysed("shift_balance", options, (20, 60), friction=friction, module=2)
