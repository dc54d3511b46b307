"""`solve_many` against the same designs solved one by one."""

import sys
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from gears import FZG_C, H501, PAPER, make_pair, relieved, with_both

from pitchline.fem import ContactModel
from pitchline.fem.compliance.meshed_gear import meshed_gear
from pitchline.fem.compliance.stations import FlankLoads
from pitchline.fem.contact import pressure
from pitchline.fem.contact.many import batch, solutions
from pitchline.fem.solvers import fork
from pitchline.geometry import DesignError, DeviationGrid, EndRelief, Relief, check_pair, collect_notices
from pitchline.geometry.designs import with_modifications
from pitchline.geometry.tooth.profile import involute_rolls

DOUBLE = make_pair((20, 31), 3, 24, helix=25, helix_gap=4.0)
UNDERCUT = make_pair((13, 41), 2, 16)


def random_design(plain, rng, across_face):
    """With so few kinds of profile that several designs share each."""
    shape, rounding = rng.choice(["linear", "rounded"]), rng.choice([0, 0.08])
    has_root_relief, is_bent = rng.random(2) < 0.25

    def modified(gear, long, short):
        m = gear.module
        gear = replace(
            gear,
            tip_rounding=rounding * m,
            tip_relief=Relief(m * rng.uniform(0, 0.006), rng.uniform(long, short), shape),
        )
        if has_root_relief:
            gear = replace(gear, root_relief=Relief(m * rng.uniform(0, 0.002), long - m * rng.uniform(0.1, 0.4)))
        if is_bent:
            gear = replace(
                gear, profile_crowning=m * rng.uniform(0, 0.001), profile_slope=m * rng.uniform(-0.001, 0.001)
            )
        if across_face:
            gear = replace(gear, crowning=rng.uniform(0, 0.01), end_relief=EndRelief(rng.uniform(0, 0.005), m))
        return gear

    pinion, wheel = map(modified, plain.gears, plain.relief_start_diameter(1), plain.relief_start_diameter(0.5))
    return replace(plain, pinion=pinion, wheel=wheel, misalignment=across_face * rng.uniform(-0.02, 0.02))


@pytest.mark.parametrize(
    ("plain", "kind", "torque", "count"),
    [
        (PAPER, None, 3e6, 40),
        (FZG_C, "plane_stress", 4e5, 30),
        (UNDERCUT, None, 4e4, 30),
        (FZG_C, "solid", 3e5, 8),
        (H501, None, 4e5, 8),
        (DOUBLE, None, 2e5, 6),
    ],
    ids=["plane", "plane stress", "undercut", "solid spur", "helical", "double helical"],
)
def test_a_batch_equals_its_designs_solved_singly(plain, kind, torque, count):
    rng, model = np.random.default_rng(count), ContactModel(plain, kind, "coarse")
    pairs = [random_design(plain, rng, model.kind == "solid") for _ in range(count)] + [plain]
    torques = torque * rng.uniform(0.3, 1, len(pairs))
    many = model.solve_many(pairs, torques, 20)
    assert many.solved.all()
    for index, (pair, own_torque) in enumerate(zip(pairs, torques, strict=True)):
        one = model.with_pair(pair).solve(own_torque, 20)
        for name in ("transmission_error", "unloaded_error", "mesh_stiffness", "tangent_stiffness"):
            assert getattr(many, name)[index] == pytest.approx(getattr(one, name), rel=1e-8, abs=1e-12), name
        for own, alone in zip(many.root_stress, one.root_stress, strict=True):
            # The fillet's table is in single precision.
            assert own[index] == pytest.approx(alone, rel=1e-5)
        assert many.pressure[index] == pytest.approx(one.pressure.max(axis=(1, 2)), rel=1e-6)
        assert many.peak_pressure[index] == pytest.approx(one.round_peak_pressure.pressure.max(), rel=1e-6)
        assert many.peak_edge_pressure[index] == pytest.approx(one.round_peak_pressure.edge_pressure.max(), rel=1e-6)
        by_strip = one.transverse_force.sum(axis=1).mean(axis=0) * len(model.face) / pair.face_width
        assert many.face_load[index] == pytest.approx(by_strip, rel=1e-7, abs=1e-7)
        with collect_notices() as of_check:
            check_pair(pair)
        assert many.limits[index] == (*of_check, *one.limits)


def test_a_design_that_fails_is_a_row_with_its_reason():
    good = relieved(PAPER, 0.02, 302)
    designs = {
        "not on its flank": (relieved(PAPER, 0.02, 200), 3e5),
        "pointed": (relieved(PAPER, 3.0, 302), 3e5),
        "above zero": (good, 0.0),
        "torque is nan": (good, np.nan),
        "reduce the torque": (good, 1e10),
        "more than its modifications": (FZG_C, 3e5),
        "plane model cannot": (with_both(good, crowning=0.01), 3e5),
    }
    pairs, torques = zip((good, 3e5), *designs.values(), (good, 3e5), strict=True)
    many = ContactModel(PAPER).solve_many(pairs, torques)
    assert many.solved.tolist() == [True, *[False] * len(designs), True]
    for words, reason in zip(designs, many.reasons[1:], strict=False):
        assert words in reason.lower()
    for values in (many.transmission_error, many.root_stress.wheel, many.pressure, many.peak_edge_pressure):
        assert np.isnan(values[1:-1]).all()
    alone = ContactModel(good).solve(3e5).transmission_error
    assert many.transmission_error[[0, -1]] == pytest.approx(np.array([alone, alone]), rel=1e-9)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_a_fork_gives_the_same_designs_in_their_order_and_one_that_dies_loses_none(monkeypatch):
    model, rng = ContactModel(H501, mesh="coarse"), np.random.default_rng(3)
    pairs, torques = [random_design(H501, rng, True) for _ in range(5)], [4e5, 3e5, 2e6, 0.0, 1e5]
    alone = model.solve_many(pairs, torques, 4)
    assert (alone.solved.sum(), len(set(alone.limits))) == (4, 5)
    monkeypatch.setattr(solutions, "_WORTH_A_FORK", 0)
    monkeypatch.setattr(solutions.threading, "active_count", lambda: 1)
    monkeypatch.setattr(fork, "blas_threads", lambda: 2)
    answers, receive = [], fork.Fork.receive
    monkeypatch.setattr(fork.Fork, "receive", lambda own: answers.append(receive(own)) or answers[-1])
    shared = model.solve_many(pairs, torques, 4)
    assert answers[0].torque.tolist() == [3e5, 0.0]
    monkeypatch.setattr(fork.Fork, "receive", lambda _: None)
    for many in (shared, model.solve_many(pairs, torques, 4)):
        assert (many.limits, many.reasons) == (alone.limits, alone.reasons)
        for name in vars(alone).keys() - {"limits", "reasons"}:
            assert np.array(getattr(many, name)) == pytest.approx(np.array(getattr(alone, name)), 1e-5, nan_ok=True)


def test_one_pair_serves_for_many_torques_and_one_torque_for_many_pairs():
    model = ContactModel(FZG_C)
    assert model.solve_many(FZG_C, [1e5, 2e5, 3e5], [0.7, 0.2]).transmission_error.shape == (3, 2)
    assert model.solve_many(iter([FZG_C] * 2), 1e5).torque.tolist() == [1e5, 1e5]
    assert len(model.solve_many([], 1e5)) == 0
    with pytest.raises(DesignError, match="one torque for each pair"):
        model.solve_many([FZG_C] * 2, [1e5] * 3)


def test_a_large_relief_in_a_batch_is_meshed_as_it_is_alone():
    pairs = [relieved(PAPER, amount, 302) for amount in (0.01, 0.4, 0.8)]
    many = ContactModel(pairs[2]).solve_many(pairs, 1.6e6, 10)
    singly = [ContactModel(pair).solve(1.6e6, 10).transmission_error for pair in pairs]
    assert many.transmission_error == pytest.approx(np.array(singly), rel=1e-9)


def test_a_points_own_deflection_is_the_diagonal_of_the_whole_table():
    model, rng = ContactModel(FZG_C), np.random.default_rng(2)
    gear, table, each = model.meshed.wheel, model.tables.wheel, np.arange(50)
    radius = gear.radius_at(rng.uniform(*involute_rolls(gear), len(each)))
    loads = FlankLoads.locate(gear, model.resolution.stations, radius, rng.uniform(0, 1, len(each)))
    assert loads.own_deflection(table) == pytest.approx(loads.deflection(table, each, each), rel=1e-12, abs=0)


def test_the_working_memory_does_not_grow_with_the_designs(monkeypatch):
    monkeypatch.setattr(batch, "_POINTS", 20_000)
    model = ContactModel(PAPER)

    def peak(count):
        tracemalloc.start()
        many = model.solve_many(PAPER, np.linspace(1e6, 2e6, count))
        kept, highest = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        assert many.solved.all()
        return highest - kept

    peak(1)
    assert peak(3000) < 1.5 * peak(600)


@pytest.mark.parametrize(("plain", "torque"), [(PAPER, 3e6), (FZG_C, 4e5), (UNDERCUT, 4e4), (UNDERCUT, 4e3)])
def test_the_highest_mean_pressure_is_found_and_closely_foreseen(plain, torque):
    rng = np.random.default_rng(0)
    for _ in range(15):
        pressures = ContactModel(random_design(plain, rng, False)).solve(torque * rng.uniform(0.3, 1), 40).pressures
        band, window = pressures._broken[1], pressures._window
        densely = band.mean(band.centre + band.half_width * np.linspace(-1, 1, 1501)[:, None], window).max(axis=0)
        assert band.highest_mean(window) == pytest.approx(densely, rel=2e-3)
        assert (band.likely_highest_mean(window) > pressure._LIKELY * densely).all()


@pytest.mark.parametrize(("plain", "torque"), [(PAPER, 3e6), (FZG_C, 4e5), (UNDERCUT, 4e4), (H501, 4e5), (DOUBLE, 2e5)])
def test_no_unloaded_tooth_has_the_highest_root_stress(plain, torque):
    model, rng = ContactModel(plain, mesh="coarse"), np.random.default_rng(1)
    for _ in range(4):
        solution = model.with_pair(random_design(plain, rng, model.kind == "solid")).solve(torque, 20)
        for loaded, every in zip(solution.root_stress, solution.tooth_root_stress, strict=True):
            assert loaded == pytest.approx(every.max(axis=1), rel=1e-5)


@pytest.mark.parametrize("plain", [H501, DOUBLE], ids=["helical", "double helical"])
def test_designs_that_differ_only_along_the_face_share_their_matrices_and_no_result(plain):
    rng = np.random.default_rng(0)
    base = with_both(random_design(plain, rng, False), tip_rounding=0.2)
    pairs = [
        replace(with_both(base, crowning=rng.uniform(0, 0.015)), misalignment=rng.uniform(-0.03, 0.03))
        for _ in range(5)
    ]
    model = ContactModel(base, mesh="coarse")
    many = model.solve_many(pairs, 2e5, 12)
    for index, pair in enumerate(pairs):
        one = model.with_pair(pair).solve(2e5, 12)
        assert many.transmission_error[index] == pytest.approx(one.transmission_error, rel=1e-9)
        assert many.peak_pressure[index] == pytest.approx(one.round_peak_pressure.pressure.max(), rel=1e-7)


def test_a_hollow_is_the_measured_trace_of_that_shape():
    """A trace reaches the contact by another way: as a gap at the touch of the plain flanks."""
    gear, along = H501.pinion, np.linspace(-1, 1, 81)
    diameters = 2 * gear.radius_at(np.linspace(*involute_rolls(gear), 81))
    removal = 0.006 * (1 - along[:, None] ** 2) + 0.004 * (1 - along**2)
    grid = DeviationGrid(tuple(diameters), tuple(along * gear.face_width / 2), tuple(map(tuple, removal)))
    pinions = replace(gear, profile_hollow=0.006, hollow=0.004), replace(gear, deviations=grid), gear
    many = ContactModel(H501, mesh="coarse").solve_many([replace(H501, pinion=each) for each in pinions], 4e5, 12)
    for figure in (many.transmission_error, many.face_load):
        hollow, traced, plain = figure
        assert np.abs(hollow - traced).max() < 0.02 * np.abs(plain - traced).max()


def test_errors_on_a_flank_that_reaches_its_base_circle_move_the_lag_by_no_more_than_they_remove():
    plain, rng = make_pair((17, 52), 2, 20), np.random.default_rng(0)
    errors = rng.uniform([-0.007, 0], [0.007, 0.009], (40, 2))
    pinions = [replace(plain.pinion, profile_slope=slope, profile_hollow=hollow) for slope, hollow in errors]
    many = ContactModel(plain).solve_many([plain] + [replace(plain, pinion=each) for each in pinions], 2e4)
    added = many.transmission_error[1:] - many.transmission_error[0]
    assert added.min() > -1e-4
    assert (added.max(axis=1) < np.abs(errors).sum(axis=1) + 1e-4).all()


def test_a_changed_gear_does_not_keep_the_mesh_of_the_one_that_it_came_from():
    first, second = (Relief(amount, 302) for amount in (0.6, 0.8))
    gear = replace(PAPER.pinion, tip_relief=first)
    assert meshed_gear(gear).tip_relief == first
    assert meshed_gear(with_modifications(gear, {"tip_relief": second})).tip_relief == second
