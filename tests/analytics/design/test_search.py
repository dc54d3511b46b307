"""The search of a unit cube, on problems whose answers are known."""

import numpy as np
import pytest
from scipy.optimize import linprog

from pitchline.analytics.design.search import Score, descent, in_step, search
from pitchline.analytics.design.search.quadratic import least_within

NO_LIMITS = np.zeros(0)


def searched(score, size, seed, steps=None):
    seen = []

    def noted(point):
        if found := score(point):
            seen.append((found.rank, tuple(point)))
        return found

    search(noted, [], np.zeros(size) if steps is None else steps, 150 * size, seed)
    return np.array(min(seen)[1])


@pytest.mark.parametrize("seed", range(4))
def test_the_search_finds_chebyshev_s_line(seed):
    """The straight line nearest to x² on [0, 1] is x − 1/8. Steep lines cannot work."""
    x = np.linspace(0, 1, 21)

    def score(point):
        miss = x**2 - (3 * point[0] * x + point[1] - 0.5)
        return Score(np.append(miss, -miss), np.zeros(0)) if point[0] < 0.6 else None

    assert searched(score, 2, seed) == pytest.approx([1 / 3, 3 / 8], abs=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_the_search_ends_just_inside_a_limit(seed):
    """The point of the unit ball furthest along a direction is that direction."""
    direction = np.random.default_rng(seed).uniform(0.2, 1, 3)
    best = searched(lambda point: Score(np.array([-direction @ point]), np.array([point @ point - 1])), 3, seed)
    assert best @ best <= 1
    assert best == pytest.approx(direction / np.linalg.norm(direction), abs=0.02)


@pytest.mark.parametrize("seed", range(4))
def test_the_search_finds_the_floor_of_a_long_narrow_valley(seed):
    random = np.random.default_rng(seed)
    floor, axes = random.uniform(0.2, 0.8, 4), np.linalg.qr(random.normal(size=(4, 4)))[0] * [1, 2, 4, 8]
    best = searched(lambda point: Score(np.array([1 + (((point - floor) @ axes) ** 2).sum()]), NO_LIMITS), 4, seed)
    assert best == pytest.approx(floor, abs=0.03)


def test_the_search_mostly_gets_down_steps_that_have_no_slope():
    """Its 20 samples alone would find the lowest step one time in five."""

    def score(point):
        return Score(np.array([np.floor(20 * np.abs(point - 0.4).max())]), NO_LIMITS)

    assert sum(score(searched(score, 2, seed)).worst == 0 for seed in range(12)) >= 8


@pytest.mark.parametrize("seed", range(4))
def test_the_search_follows_a_kink_inside_one_term(seed):
    """As in a peak stress, which is the highest of many positions."""
    best = searched(lambda point: Score(np.array([1 + np.abs(np.cumsum(point - 0.4)).max()]), NO_LIMITS), 3, seed)
    assert best == pytest.approx([0.4] * 3, abs=0.005)


def test_the_search_follows_a_goal_that_varies_by_a_thousandth():
    """As an efficiency does."""
    best = searched(lambda point: Score(np.array([1e-3 * ((point - 0.3) ** 2).sum() - 0.996]), NO_LIMITS), 4, 0)
    assert best == pytest.approx([0.3] * 4, abs=0.01)


def test_descents_in_step_go_where_they_would_alone_and_name_their_points_ahead():
    def walked(groups):
        named, scored, calls = set(), set(), []

        def score(point):
            assert tuple(point) in named
            scored.add(tuple(point))
            return Score(np.sin(5 * point) + point[::-1], np.array([point.sum() - 2]))

        def foresee(sure, _):
            calls.append(1)
            named.update(map(tuple, sure))

        for starts in groups:
            in_step((descent(score, start, np.ones(3, dtype=bool), 5) for start in starts), foresee)
        return scored, len(calls)

    starts = np.random.default_rng(0).uniform(0.1, 0.9, (6, 3))
    (together, few), (alone, many) = walked([starts]), walked(starts[:, None])
    assert together == alone
    assert few < many / 3


@pytest.mark.parametrize("seed", range(40))
def test_a_quadratic_s_least_meets_karush_kuhn_and_tucker_s_conditions(seed):
    """They suffice for a convex problem. Some bounds come twice, and some problems have no point within all."""
    random = np.random.default_rng(seed)
    size, count = random.integers(1, 9), random.integers(1, 300)
    root, slope = random.normal(size=(size, size)), 10 * random.normal(size=size)
    curvature = root @ root.T + 0.01 * np.eye(size)
    picks = random.integers(0, count, count)
    normals, room = random.normal(size=(size, count))[:, picks], random.uniform(-0.05, 1, count)[picks]
    found = least_within(curvature, slope, normals, room)
    assert (found is not None) == linprog(np.zeros(size), normals.T, room, bounds=(None, None)).success
    if found:
        x, multipliers = found
        assert curvature @ x + slope + normals @ multipliers == pytest.approx(np.zeros(size), abs=1e-7)
        assert min(multipliers.min(), (room - x @ normals).min()) > -1e-8
        assert multipliers @ (room - x @ normals) == pytest.approx(0, abs=1e-7)
