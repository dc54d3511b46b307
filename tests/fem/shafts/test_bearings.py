"""Rolling bearings, against published values and their own energy."""

from dataclasses import replace

import numpy as np
import pytest
from shaft_cases import BALL_SHIFTS, BALLS, shift_under

from pitchline.fem.shafts.bearings import reaction
from pitchline.geometry import Balls, Bearing, Rollers


@pytest.mark.parametrize(("clearance", "direction", "published"), BALL_SHIFTS)
def test_a_ball_bearing_gives_as_published(clearance, direction, published):
    bearing = Bearing(at=0, axial=True, balls=replace(BALLS, clearance=clearance))
    assert 1000 * shift_under(bearing, 1000, direction) == pytest.approx(published, rel=1e-3)


def test_straight_rollers_follow_palmgrens_law():
    bearing = Bearing(at=0, rollers=Rollers(count=13, length=10))
    cos = np.maximum(np.cos(2 * np.pi * np.arange(13) / 13), 0)
    shift = shift_under(bearing, 5000)
    assert shift == pytest.approx((5000 / (35948 * 10 ** (8 / 9) * (cos ** (19 / 9)).sum())) ** 0.9)
    assert 1000 * shift == pytest.approx(9.490, rel=1e-3)
    assert reaction(bearing, np.array([[shift, 0, 0]])).stiffness[0, 0, 0] == pytest.approx(585.4e3, rel=1e-3)


def test_a_crown_softens_a_roller_and_half_the_clearance_comes_first():
    straight, crowned, loose = (
        shift_under(Bearing(at=0, rollers=Rollers(count=13, length=10, **keys)), 5000)
        for keys in ({}, {"diameter": 10}, {"clearance": 0.04})
    )
    # The crown's mean drop is 0.00035 D (2 − 2 ln 2) at each race.
    assert 0 < crowned - straight < 2 * 2 * 0.0035 * (2 - 2 * np.log(2))
    assert 0.02 + straight < loose < 0.02 + 2 * straight


@pytest.mark.parametrize("count", [8, 12, 16])
def test_the_stiffness_is_near_the_estimates_of_friswell_and_others(count):
    """Dynamics of Rotating Machines, in N and m. They know no grooves. Across its load, a power law only turns."""
    balls = Bearing(at=0, balls=Balls(count=count, diameter=10, pitch_diameter=60))
    rollers = Bearing(at=0, rollers=Rollers(count=count, length=10))
    estimates = 13e6 * (count**2 * 0.01 * 2000) ** (1 / 3), 1e9 * count**0.9 * 0.01**0.8 * 2000**0.1
    for bearing, estimate, power in zip((balls, rollers), estimates, (3 / 2, 10 / 9), strict=True):
        stiffness = reaction(bearing, np.array([[shift_under(bearing, 2000), 0, 0]])).stiffness[0]
        assert 1000 * stiffness[0, 0] == pytest.approx(estimate, rel=0.1)
        assert stiffness[1, 1] / stiffness[0, 0] == pytest.approx(1 / power)


@pytest.mark.parametrize(
    "bearing",
    [
        Bearing(at=0, axial=True, balls=replace(BALLS, clearance=0.01)),
        Bearing(at=0, balls=replace(BALLS, clearance=0.01)),
        Bearing(
            at=0, axial=True, axial_stiffness=1e5, rollers=Rollers(count=12, length=12, diameter=9, clearance=0.01)
        ),
        Bearing(at=0, axial=True, stiffness=3e5, axial_stiffness=1e5),
    ],
)
def test_force_and_stiffness_are_the_slopes_of_the_energy(bearing):
    shift = np.random.default_rng(1).normal(size=(20, 3)) * [0.02, 0.02, 0.08]
    found = reaction(bearing, shift)
    for axis, step in enumerate(1e-8 * np.eye(3)):
        ahead, behind = reaction(bearing, shift + step), reaction(bearing, shift - step)
        assert found.force[:, axis] == pytest.approx((ahead.energy - behind.energy) / 2e-8, rel=1e-5, abs=1e-3)
        assert found.stiffness[:, axis] == pytest.approx((ahead.force - behind.force) / 2e-8, rel=1e-3, abs=1)
