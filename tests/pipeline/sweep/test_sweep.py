import csv
import json
from itertools import product

import numpy as np
import pytest
from running import workflow

from pitchline.analytics.design.pareto import front
from pitchline.fem.compliance import tables
from pitchline.fem.compliance.store import forget_tables
from pitchline.geometry import SolveError
from pitchline.pipeline import WorkflowError, load_workflow, run
from pitchline.pipeline.catalogue import ANALYSES
from pitchline.pipeline.report.blocks.content import Plot, Table
from pitchline.pipeline.report.display import Display
from pitchline.pipeline.report.plots import plotly_figure
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.solving.checking import sampled_cases
from pitchline.pipeline.sweep import rows as sweep_rows
from pitchline.pipeline.sweep.row import Row
from pitchline.pipeline.sweep.rows import RowSolver
from pitchline.pipeline.sweep.section import sweep_section
from pitchline.pipeline.workflow.keys import input_key

AMOUNT, START = "pair.pinion.tip_relief.amount", "pair.pinion.tip_relief.start_diameter"


def swept(sweep, **changes):
    return workflow(model={"mesh": "coarse"}, **changes) | {"sweep": sweep}


def test_each_combination_is_the_variant_that_one_would_write_out():
    variants = {
        f"amount={amount}, torque={torque}": {
            "pair": {gear: {"tip_relief": {"amount": amount}} for gear in ("pinion", "wheel")},
            "load": {"torque": torque},
        }
        for amount, torque in product((0, 10), (100, 150, 200))
    }
    expected = run(workflow(model={"mesh": "coarse"}, variants=variants))
    sweep = {"pair.both.tip_relief.amount": [0, "0.01 mm"], "load.torque": {"from": 100, "to": "0.2 kNm", "count": 3}}
    results = run(swept(sweep, load={"torque": None}))
    found = results.to_dict()
    assert list(found["variants"]) == list(variants)
    assert found["comparison"] == expected.to_dict()["comparison"]
    for name, entry in found["variants"].items():
        assert entry.pop("inputs") == results.variants[name].inputs
        assert entry.pop("status") == "ok"
        assert entry == expected.variants[name].to_dict()
        assert results.variants[name].static.te_mean_um == expected.variants[name].static.te_mean_um


@pytest.mark.parametrize("seed", range(3))
def test_a_large_sweep_keeps_the_same_figures_as_a_small_one(monkeypatch, seed):
    random = np.random.default_rng(seed)
    sweep = {AMOUNT: random.uniform(0, 40, 2), "load.torque": random.uniform(50, 400, 2)}
    source = swept(sweep, analyses={"static": {"positions": [25, 7, [0.1, 0.5]][seed]}})
    whole = run(source)
    monkeypatch.setattr(sweep_rows, "KEPT_WHOLE", 3)
    brief = run(source)
    assert brief.sweep == whole.sweep
    for name, variant in brief.variants.items():
        kept, full = variant.to_dict(), whole.variants[name].to_dict()
        assert "transmission_error_um" not in kept["static"]
        assert kept["warnings"] == full["warnings"]
        for part in ("geometry", "static", "efficiency"):
            assert kept[part] == {key: full[part][key] for key in kept[part]}
    for name, changes in brief.comparison.items():
        assert changes.keys() == whole.comparison[name].keys() - {"deformation_efficiency_change_percent"}
        assert changes == pytest.approx({key: whole.comparison[name][key] for key in changes})


def test_an_infeasible_design_is_a_row_with_its_reason(tmp_path):
    results = run(swept({START: [90, 78, 79], AMOUNT: [10]}), tmp_path, report=False)
    with (tmp_path / "sweep.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [row["status"] for row in rows] == ["infeasible", "ok", "ok"]
    assert "not on its flank" in rows[0]["reason"]
    assert [bool(row["te_peak_to_peak_um"]) for row in rows] == [False, True, True]
    written = json.loads((tmp_path / "results.json").read_text("utf-8"))
    assert written == results.to_dict()
    bad = written["variants"][rows[0]["variant"]]
    assert (bad["static"], bad["warnings"][0]["code"]) == (None, "infeasible")
    assert list(written["comparison"]) == [rows[2]["variant"]]
    assert "1 of 3 designs cannot work" in written["warnings"][0]["message"]
    with pytest.raises(AttributeError, match="not on its flank"):
        _ = results.variants[rows[0]["variant"]].static


def test_a_failed_solve_gives_no_number(monkeypatch):
    def cycle(case, real=Case.cycle.fget):
        if case.design.load.torque == 150:
            raise SolveError("It did not converge.")
        return real(case)

    monkeypatch.setattr(Case, "cycle", property(cycle))
    results = run(swept({"load.torque": [100, 150]}))
    assert (results.sweep[1]["status"], results.sweep[1]["te_mean_um"]) == ("failed", None)
    assert "failed" in [notice.code for notice in results.warnings]
    with pytest.raises(SolveError, match="did not converge"):
        run(swept({"load.torque": [150]}))


def test_designs_with_the_same_gears_share_a_compliance(monkeypatch):
    solved, real = [], tables.tabulate
    monkeypatch.setattr(tables, "tabulate", lambda *request: solved.append(request) or real(*request))
    forget_tables()
    source = load_workflow(swept({AMOUNT: [0, 5], "pair.both.bore": [26, 28, 30]}))
    solver = RowSolver(source, sweep_rows.Context())
    assert {solver.row(index).status for index in source.sweep.solving_order()} == {"ok"}
    assert len(solved) == len(set(solved)) == 6


def test_variants_words_and_sections_can_be_swept():
    sweep = {"pair.pinion.tip_relief": [None, {"amount": 8}], "pair.wheel.material": ["steel", "4340"]}
    source = load_workflow(swept(sweep, variants={"light": {}, "heavy": {"load": {"torque": 300}}}))
    designs = [source.design(index) for index in range(len(source.sweep))]
    found = [(v.value("load.torque"), v.value(AMOUNT), v.value("pair.wheel.material.name")) for v in designs]
    assert found == list(product((200, 300), (None, 8), ("steel", "4340")))
    assert len({design.name for design in designs}) == 8


@pytest.mark.parametrize(
    ("sweep", "words"),
    [
        ("pair.pinion.tip_relief.amont: [1]", "line 4.*Did you mean amount"),
        ("amount: [1]", "line 4.*whole path"),
        ("load.torque: []", "line 4.*Give a list"),
        ("load.torque: [100, 5 mm]", "line 4.*not a unit of torque"),
        ("load.speed: [100, -5]", "line 4.*out of range"),
        ("load.speed: {from: 100, to: -5, count: 999}", "line 4.*out of range"),
        ("load.torque: [100, 0.1 kNm]", "line 4.*twice"),
        ("pair.pinion.teeth: {from: 20, to: 25, count: 3}", "line 4.*whole number"),
        ("model.mesh: [coarse, rough]", "line 4.*not a choice"),
        ("pair.pinion.tip_relief.shape: [linear]", "amount.*missing"),
        ("load.torque: [1]\n  load.power: [2]", "line 3.*same thing"),
        ("pair.both.bore: [30]\n  pair.wheel.bore: [32]", "line 3.*same thing"),
        ("load.torque: &a {from: 1, to: 2, count: 10000}\n  load.speed: *a", "line 3.*100,000,000 designs"),
        ("pair.pinion.bore: [70, 80]", "line 3.*No design.*bore"),
    ],
)
def test_a_bad_sweep_is_refused_at_its_line(tmp_path, sweep, words):
    path = tmp_path / "sweep.yaml"
    path.write_text(f"pair: {json.dumps(workflow()['pair'])}\nload: {{torque: 9, speed: 9}}\nsweep:\n  {sweep}\n")
    with pytest.raises(WorkflowError, match=words):
        run(path)


def test_check_samples_a_sweep_without_solving(monkeypatch):
    monkeypatch.setattr(tables, "tabulate", None)
    cases, (notice,) = sampled_cases(load_workflow(swept({AMOUNT: [5, 6], START: [78, 90]})))
    assert [case.variant.value(START) for case in cases] == [78, 78]
    assert notice.message.startswith("2 of the 4 designs")


def test_keys_know_their_units():
    units = {AMOUNT: "µm", START: "mm", "pair.both.bore": "mm", "load.torque": "N·m", "friction": ""}
    assert {key: input_key(key, ANALYSES).unit.symbol for key in units} == units
    assert input_key("pair.wheel.teeth", ANALYSES).whole
    assert input_key("pair.wheel.material", ANALYSES).unit is None


@pytest.mark.parametrize("seed", range(5))
def test_the_front_is_the_points_that_nothing_dominates(seed):
    points = np.random.default_rng(seed).integers(0, 12, (40, 2))
    expected = {tuple(p) for p in points if not any((q <= p).all() and (q < p).any() for q in points)}
    assert list(map(tuple, points[front(*points.T)])) == sorted(expected)


@pytest.mark.parametrize("counts", [(10_000,), (100, 100), (10, 20, 50), (3, 2)])
def test_plots_and_tables_stay_small_and_true(counts):
    keys = ("load.torque", "load.speed", AMOUNT)
    source = load_workflow(swept({k: {"from": n, "to": 1, "count": n} for k, n in zip(keys, counts, strict=False)}))
    inputs = [list(source.sweep.changes(index).values()) for index in range(len(source.sweep))]
    figures = [{"te_peak_to_peak_um": x[0] + 1000 * sum(x[1:]), "efficiency_percent": 99 - 1 / x[0]} for x in inputs]
    section = sweep_section(source, [Row(at, "ok", "", [], figures=row) for at, row in enumerate(figures)], {})
    plots = [block for block in section.blocks if isinstance(block, Plot)]
    assert max(len(block.rows) for block in section.blocks if isinstance(block, Table)) <= 24
    assert max(len(plotly_figure(plot, Display())["data"]) for plot in plots) <= 12
    first = plots[0]
    if counts == (100, 100):
        np.testing.assert_array_equal(first.map.values, first.map.x + 1000 * first.map.y[:, None])
    elif len(counts) == 3:
        np.testing.assert_array_equal(first.map.values, 1 + 1000 * (first.map.x + first.map.y[:, None]))
    else:
        np.testing.assert_array_equal(first.series[0].y, first.series[0].x + 1000 * (len(counts) - 1))
