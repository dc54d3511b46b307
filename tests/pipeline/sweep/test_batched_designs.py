"""Sweeps and the optimiser give the same whether they solve their designs together or one by one."""

import json

import numpy as np
import pytest
from running import workflow

from pitchline.pipeline import run
from pitchline.pipeline.optimise.batched import BatchedTrials
from pitchline.pipeline.optimise.trials import Trials
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.solving.plain_data import number_texts, plain, rounded
from pitchline.pipeline.sweep import rows

AMOUNTS = {"pair.both.tip_relief.amount": [0, 0.1, 12, 25, 4000]}
OIL = {"friction": None, "lubricant": {"grade": "ISO VG 100", "temperature": 70}}


def assert_same(one, other):
    if isinstance(one, dict):
        assert list(one) == list(other)
        one, other = list(one.values()), list(other.values())
    if isinstance(one, list):
        for pair in zip(one, other, strict=True):
            assert_same(*pair)
    else:
        # Root stress comes from a table in single precision, and a change is a small difference of two.
        assert one == (pytest.approx(other, rel=1e-5, abs=3e-4) if isinstance(one, float) else other)


@pytest.mark.parametrize(
    "changes",
    [
        {"sweep": AMOUNTS | {"pair.pinion.tip_relief.start_diameter": [75, 79, 90]}},
        {"sweep": AMOUNTS | {"load.torque": [-150, 30, 300, 1e5]}, **OIL},
        {
            "sweep": AMOUNTS
            | {"pair.both.tip_relief.shape": ["linear", "parabolic"], "pair.both.tip_rounding": [0, 0.4]}
        },
        {
            "sweep": {
                "pair.wheel.profile_slope": [-5, 5],
                "pair.pinion.profile_crowning": [0, 4],
                "pair.wheel.teeth": [24, 31],
            }
        },
        {"sweep": AMOUNTS | {"friction": [0.05, 0.9]}, "analyses": {"static": {"positions": 30}}},
        {"sweep": AMOUNTS | {"friction": ["local", "mean", 0.05], "pair.both.tip_rounding": [0, 0.4]}, **OIL},
        {"sweep": AMOUNTS, "variants": {"a": {}, "b": {"load": {"speed": None}}}},
    ],
    ids=["starts", "torques in oil", "shapes", "teeth", "friction", "local friction", "variants"],
)
def test_a_large_sweep_has_the_same_rows(changes, monkeypatch, tmp_path):
    def written(name):
        table = run(workflow(**changes), tmp_path / name, report=False, jobs=1).sweep
        return json.loads((tmp_path / name / "results.json").read_text("utf-8")), table

    monkeypatch.setattr(rows, "KEPT_WHOLE", 3)
    monkeypatch.setenv("PITCHLINE_DEBUG", "1")
    batched, real = [], rows.batched_rows
    monkeypatch.setattr(rows, "batched_rows", lambda *given: batched.append(real(*given)) or batched[-1])
    together = written("together")
    assert sum(map(len, batched)) >= len(together[1]) / 4
    monkeypatch.setattr(rows, "BATCHED", set())
    assert_same(list(together), list(written("singly")))


def test_a_swept_section_overrides_a_swept_number_in_a_large_sweep_too(monkeypatch):
    source = workflow(
        sweep={"pair.both.tip_relief.amount": [5, 15, 25], "pair.pinion.tip_relief": [{"amount": 9}, {"amount": 2}]}
    )
    small = run(source).sweep
    monkeypatch.setattr(rows, "KEPT_WHOLE", 3)
    assert_same(list(run(source).sweep), list(small))


def test_a_large_sweep_makes_no_case_for_each_design(monkeypatch):
    made, real = [], Case.__init__
    monkeypatch.setattr(Case, "__init__", lambda *given: made.append(1) or real(*given))
    ranges = {"amount": (1, 30), "start_diameter": (75, 80)}
    sweep = {f"pair.pinion.tip_relief.{key}": {"from": a, "to": b, "count": 30} for key, (a, b) in ranges.items()}
    assert [row["status"] for row in run(workflow(sweep=sweep)).sweep] == ["ok"] * 900
    assert len(made) < 20


@pytest.mark.parametrize(
    "options",
    [
        {"limits": {"static.peak_root_stress_mpa.pinion": {"max": 300}}},
        {"torques": [100, 200], "errors": {"pair.pinion.tip_relief.amount": [-20, 3]}},
        {
            "minimise": "static.te_harmonics_um.0",
            "vary": {"pair.pinion.crowning": [0, 12]},
            "errors": {"pair.misalignment": 8},
        },
    ],
    ids=["limit", "conditions", "solid"],
)
def test_the_optimiser_finds_the_same_figures(options, monkeypatch):
    options = {"vary": {"pair.both.tip_relief.amount": [0, 40]}, "evaluations": 12, "map_points": 2} | options
    source = workflow(model={"mesh": "coarse"}, analyses={"optimise": options})
    compared, real = [], BatchedTrials.figures

    def figures(batches, designs):
        compared.extend(zip(designs, found := real(batches, designs), strict=True))
        return found

    monkeypatch.setattr(BatchedTrials, "figures", figures)
    case = run(source).variants["base"]._case
    trials = Trials(case, case.options("optimise"))
    assert len(compared) > 10
    for inputs, together in compared[::3]:
        for key, values in trials.solve(inputs).figures.items():
            assert np.array(together[key]) == pytest.approx(np.array(values), rel=1e-5), key


def test_a_solid_tells_its_steps():
    steps = []
    run(workflow(pair={"face_width": 13.7}, model={"kind": "solid", "mesh": "coarse"}), progress=steps.append)
    assert sum("solid gear of 24 teeth" in step for step in steps) == 3


def test_many_numbers_are_rounded_as_one_is():
    rng = np.random.default_rng(0)
    numbers = np.append(rng.normal(size=5000) * 10.0 ** rng.integers(-30, 30, 5000), [0, 1, 1e9, 1e10, 0.001, 1e-13])
    assert rounded(numbers).tolist() == [plain(number) for number in numbers.tolist()]


def test_numbers_in_bulk_are_written_as_python_writes_each():
    random = np.random.default_rng(0)
    numbers = random.normal(size=3000) * 10.0 ** random.integers(-25, 25, 3000)
    numbers = np.concatenate([numbers, 10.0 ** np.arange(-8, 20), [0.0, -0.0, 300.0, 9.99999999999e-5]])
    assert number_texts(numbers) == [repr(float(f"{number:.10g}")) for number in numbers]
    assert number_texts(np.zeros(0)) == []
