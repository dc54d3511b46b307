import os
import sys
from itertools import product

import numpy as np
import pytest
from gears import PAPER, relieved
from running import ROOT, workflow

from pitchline.fem import ContactModel
from pitchline.fem.solvers import fork
from pitchline.pipeline import WorkflowError, load_workflow, run
from pitchline.pipeline.optimise.front import FrontTracer
from pitchline.pipeline.optimise.section import result_axis, section
from pitchline.pipeline.optimise.study import Study
from pitchline.pipeline.optimise.trials import Trial, Trials
from pitchline.pipeline.report.blocks.content import Plot
from pitchline.pipeline.report.display import Display
from pitchline.pipeline.report.plots import plotly_figure
from pitchline.pipeline.runner import solved_run
from pitchline.pipeline.solving.checking import checked_cases
from pitchline.pipeline.solving.solved import outcomes

AMOUNT, SWING = "pair.both.tip_relief.amount", "static.te_peak_to_peak_um"


def source(options, **changes):
    defaults = {"vary": {AMOUNT: [0, 50]}, "evaluations": 60, "map_points": 3}
    return workflow(model={"mesh": "coarse"}, analyses={"optimise": defaults | options}, **changes)


def optimum(options, **changes):
    return run(source(options, **changes)).variants["base"].optimise


def swept(sweep, column, **changes):
    return [row[column] for row in run(workflow(model={"mesh": "coarse"}, sweep=sweep, **changes), jobs=1).sweep]


@pytest.mark.parametrize("positions", [1, 40, 2000])
def test_the_terms_of_a_swing_are_few_and_hold_its_value(positions):
    curves = np.random.default_rng(0).normal(size=(3, positions))
    terms = Trial({}, {SWING: list(curves)}).terms(SWING)
    assert terms.max() == np.ptp(curves, axis=1).max()
    assert terms.size < 10_000


def test_the_winner_is_written_as_a_workflow_that_gives_its_value(tmp_path):
    (tmp_path / "flank.csv").write_text("diameter,0\n70,0\n82,3\n")
    changes = {"pair": {"pinion": {"deviations": str(tmp_path / "flank.csv")}}, "name": "Bob's: <pair>"}
    results = run(source({}, **changes), tmp_path, report=False)
    found = results.variants["base"].optimise
    winner = run(tmp_path / "base-optimised.yaml").variants["base"]
    assert winner.static.te_peak_to_peak_um == pytest.approx(found.value, rel=1e-12)
    assert winner.geometry.tip_relief_um == pytest.approx((found.best[AMOUNT],) * 2)
    assert "optimise" not in winner.analyses
    grid = swept({AMOUNT: {"from": 0, "to": 50, "count": 26}}, "te_peak_to_peak_um", **changes)
    assert found.baseline_value == pytest.approx(grid[0])
    assert found.value <= min(grid)

    # A relief that grows past the quietest trades transmission error for efficiency.
    assert len(found.front.efficiency) > 3
    assert (np.diff([found.front.efficiency, found.front.te_peak_to_peak_um, found.front.inputs[AMOUNT]]) > 0).all()
    assert found.harris.torque_nm[np.argmin(found.harris.te_peak_to_peak_um.best)] == 200
    plots = [block for block in section(outcomes(results._picked, "optimise")).blocks if isinstance(block, Plot)]
    assert [bool(plotly_figure(plot, Display(us=True))["data"]) for plot in plots] == [True] * 5


def test_a_seed_repeats_the_search():
    first, again, other = (optimum({"seed": seed, "evaluations": 10}, friction=None) for seed in (1, 1, 2))
    assert first.best == again.best != other.best


def test_a_limit_is_met_and_reached():
    """More relief always saves loss, so the least loss lies on the limit of the transmission error."""
    found = optimum({"minimise": "efficiency.power_loss_w", "limits": {SWING: 6}})
    (swing,) = swept({AMOUNT: [found.best[AMOUNT]]}, "te_peak_to_peak_um")
    assert 5.99 < swing <= 6
    assert swept({AMOUNT: [found.best[AMOUNT] + 0.1]}, "te_peak_to_peak_um")[0] > 6


def test_the_worst_torque_and_error_count():
    options = {"torques": [120, 200], "errors": {AMOUNT: 2}, "evaluations": 20, "map_points": 0}
    found = optimum(options, friction=None)

    def worst(amount):
        sweep = {AMOUNT: [amount - 2, amount, amount + 2], "load.torque": [120, 200]}
        return max(swept(sweep, "te_peak_to_peak_um", friction=None))

    assert found.value == pytest.approx(worst(found.best[AMOUNT]))
    assert found.value < min(worst(found.best[AMOUNT] + step) for step in (-0.5, 0.5))


def test_an_automatic_relief_is_not_cut_again_for_each_torque():
    auto = {gear: {"tip_relief": {"amount": "auto"}} for gear in ("pinion", "wheel")}
    options = {"vary": {"load.speed": [1000, 2000]}, "torques": [50], "evaluations": 10, "map_points": 0}
    base = run(source(options, pair=auto, friction=None)).variants["base"]
    cut = {f"pair.{gear}.tip_relief.amount": [um] for gear, um in base.geometry.tip_relief_um._asdict().items()}
    assert [base.optimise.value] == pytest.approx(swept(cut | {"load.torque": [50]}, "te_peak_to_peak_um"))


def test_an_analysis_that_is_only_consulted_keeps_its_options():
    data = source({})
    data["analyses"]["dynamic"] = {"damping_ratio": 0.2}
    (case,) = checked_cases(load_workflow(data))
    assert Trials(case, case.options("optimise")).case({AMOUNT: 5}).options("dynamic").damping_ratio == 0.2


def test_counts_stay_whole_and_geometry_needs_no_solve():
    """With no net shift the centre distance is m (z1 + z2) / 2, which 100 mm limits to 44 teeth."""
    options = {
        "vary": {"pair.wheel.teeth": [18, 60]},
        "maximise": "geometry.contact_ratio",
        "limits": {"geometry.centre_distance_mm": {"max": 100}},
    }
    shifts = {"pinion": {"profile_shift": 0.15}, "wheel": {"profile_shift": -0.15}}
    assert optimum(options, pair=shifts, load=None).best == {"pair.wheel.teeth": 28}


def test_bounds_may_hold_designs_that_cannot_work():
    vary = {"pair.pinion.tip_relief.amount": [0, 40], "pair.pinion.tip_relief.start_diameter": [74, 100]}
    found = optimum({"vary": vary, "evaluations": 30}, friction=None)
    assert found.value < found.baseline_value
    starts, _ = found.map.axes.values()
    assert list(np.isnan(found.map.value).all(axis=1)) == list(starts > 82.7)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"vary": {}}, "Nothing is varied"),
        ({"vary": {"pair.pinion.bor": [1, 2]}}, "Did you mean bore"),
        ({"vary": {AMOUNT: [5, 5]}}, "must be the lower"),
        ({"vary": {AMOUNT: 5}}, r"as \[low, high\]"),
        ({"vary": {AMOUNT: [-5, 5]}}, "lower bounds.*out of range"),
        ({"vary": {"model.mesh": [0, 1]}}, "not a number"),
        ({"vary": {"pair.pinion.tip_relief.start_diameter": [75, 80]}}, "amount: This key is missing"),
        ({"vary": {AMOUNT: [0, 5], "pair.wheel.tip_relief.amount": [0, 5]}}, "same thing"),
        ({"minimise": "statik.te_mean_um"}, "Did you mean static"),
        ({"minimise": SWING, "maximise": SWING}, "Keep one"),
        ({"limits": {SWING: {"top": 3}}}, "min"),
        ({"torques": {"from": 1, "to": 2, "count": 100}, "errors": {AMOUNT: 1}}, "300 conditions"),
        ({"errors": {"pair.centre_distance": 0.1}}, "no value"),
    ],
)
def test_bad_options_are_refused_before_any_solve(options, words):
    with pytest.raises(WorkflowError, match=words):
        checked_cases(load_workflow(source(options)))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"minimise": "static.te_peak_to_peak"}, "Did you mean te_peak_to_peak_um"),
        ({"minimise": "static.points"}, "not a number"),
        ({"limits": {SWING: 0.01}, "evaluations": 10}, "limits: None of .* meets the limits"),
        ({"vary": {"pair.pinion.bore": [70, 80]}, "evaluations": 10}, "vary: None of .* can work.*bore"),
    ],
)
def test_a_search_without_an_answer_is_an_error(options, words):
    with pytest.raises(WorkflowError, match=words):
        optimum(options)


def test_result_keys_give_their_units():
    keys = {"static.mean_mesh_stiffness_n_per_um": "N/µm", "static.root_stress_mpa.wheel": "MPa", "life.cycles": ""}
    assert {key: result_axis(key).unit for key in keys} == keys


@pytest.fixture(scope="module")
def demo_grid():
    """Straight from the contact model, without the pipeline."""
    model = ContactModel(PAPER)
    designs = product(np.linspace(0, 0.02, 41), np.linspace(300, 309, 37))
    return [1e3 * np.ptp(model.with_pair(relieved(PAPER, *x)).solve(1.6e6, 40).transmission_error) for x in designs]


@pytest.mark.slow
@pytest.mark.parametrize("gears", [["both"], ["pinion", "wheel"]])
def test_on_the_demo_pair_no_point_of_a_dense_grid_is_much_better(demo_grid, gears):
    bounds = {"amount": [0, 20], "start_diameter": [300, 309]}
    vary = {f"pair.{gear}.tip_relief.{key}": ends for gear in gears for key, ends in bounds.items()}
    demo = load_workflow(ROOT / "workflows" / "demo.yaml").variants[0].changed({"model.kind": "plane_strain"}).data
    found = run(demo | {"analyses": {"optimise": {"vary": vary, "minimise": SWING}}}).variants["base"].optimise
    assert found.value < 0.2 * demo_grid[0]
    assert found.value - min(demo_grid) < 0.02 * demo_grid[0]


@pytest.mark.parametrize(
    ("key", "unit"),
    [("rating.mesh_stiffness_n_per_mm_um", "N/(mm·µm)"), ("static.mean_mesh_stiffness_n_per_um", "N/µm")],
)
def test_a_result_is_labelled_with_its_whole_unit(key, unit):
    assert result_axis(key).unit == unit


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@pytest.mark.parametrize(("evaluations", "maps"), [(80, 1), (16, 2)], ids=["the search wins", "the map wins"])
def test_the_results_are_the_same_from_a_fork_without_one_and_if_it_dies(monkeypatch, evaluations, maps):
    vary = {AMOUNT: [0, 40], "pair.both.tip_relief.start_diameter": [298, 309]}
    twin = {"teeth": 60, "profile_shift": 0, "bore": 100}
    pair = {"module": 5, "face_width": 90, "pinion": twin, "wheel": twin}
    given = source({"vary": vary, "evaluations": evaluations, "map_points": 13}, pair=pair, load={"torque": 1600})
    received, receive = [], fork.Channel.receive
    mapped, map_round = [], Study._map
    monkeypatch.setattr(Study, "_map", lambda self, best: mapped.append(best) or map_round(self, best))
    monkeypatch.setattr(fork, "blas_threads", lambda: 2)
    monkeypatch.setattr(fork.Channel, "receive", lambda self: received.append(receive(self)) or received[-1])

    def values(may_fork):
        settings = {"painter": None, "cache": False, "jobs": None, "scheduler": None, "progress": None}
        solved, _ = solved_run(given, None, may_fork=may_fork, **settings)
        found = solved.shown["base"].analyses["optimise"]
        assert found.summary["te_peak_to_peak_um"].best == pytest.approx(found.value)
        return np.concatenate([found.map.value, found.front.tried, found.harris.te_peak_to_peak_um.best], axis=None)

    alone = values(may_fork=False)
    # A map that beats the winner is made again round the new one.
    assert len(mapped) == maps
    assert values(may_fork=True) == pytest.approx(alone, rel=1e-9)
    monkeypatch.setattr(FrontTracer, "_serve", lambda *_: os._exit(1))
    assert values(may_fork=True) == pytest.approx(alone, rel=1e-9)
    assert [bool(message) for message in received] == [True, False]
