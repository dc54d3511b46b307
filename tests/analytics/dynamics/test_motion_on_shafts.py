"""The dynamic model with modes of the shafts, against closed forms and another integrator."""

import math
from dataclasses import replace

import numpy as np
import pytest
from dynamic_cases import DEFLECTION, FORCE, PHASE, STIFFNESS, spring_oscillator
from scipy.integrate import solve_ivp

from pitchline.analytics.dynamics.inertia import reduced_mass
from pitchline.analytics.dynamics.on_shafts import OscillatorOnShafts
from pitchline.analytics.dynamics.shaft_modes import ShaftModes
from pitchline.geometry import PerGear

SHAFT_DAMPING = 0.02


def with_shafts(bare, ratios=(), shares=(), give=0.0):
    """Each mode is a mass that moves sideways: its frequency and its inverse mass are over those of the rigid pair."""
    pinion, wheel = (mass**-0.5 for mass in bare.masses)
    mass, still = reduced_mass(bare.masses), np.zeros(len(ratios))
    turn = PerGear(np.r_[pinion, 0, still], np.r_[0, -wheel, still])
    modes = ShaftModes(
        np.r_[0, 0, np.square(ratios) * STIFFNESS / mass],
        np.r_[pinion, -wheel, np.sqrt(np.divide(shares, mass))],
        turn,
        sum(turn),
        0.0,
        give,
    )
    fields = {name: value for name, value in vars(bare).items() if name in bare.__dataclass_fields__ and name[0] != "_"}
    return OscillatorOnShafts(**fields, shafts=modes.merged(), shaft_damping_ratio=SHAFT_DAMPING)


@pytest.mark.parametrize("coasting", [False, True])
@pytest.mark.parametrize("ratio", [0.003, 0.3, 0.8, 1.4])
def test_shafts_without_modes_are_rigid_bores(ratio, coasting):
    stiffness, drag = STIFFNESS * (1 + 0.2 * np.cos(2 * PHASE + 1)), 0.4 * np.sin(PHASE + 2)
    bare = spring_oscillator(DEFLECTION * np.sin(PHASE), 0.1, stiffness, drag, friction=0.1, backlash=0.3 * DEFLECTION)
    bare = replace(bare, pair=replace(bare.pair, coasting=coasting))
    expected, found = (model.respond(ratio * bare.resonance) for model in (bare, with_shafts(bare)))
    assert found.dynamic_factor == pytest.approx(expected.dynamic_factor, rel=2e-3)
    assert np.ptp(found.transmission_error) == pytest.approx(np.ptp(expected.transmission_error), rel=2e-3)
    if found.mesh_force.shape == expected.mesh_force.shape:
        assert found.mesh_force == pytest.approx(expected.mesh_force, abs=0.005 * FORCE)


@pytest.mark.parametrize("seed", range(4))
def test_a_small_error_meets_the_receptance_of_the_shafts(seed):
    rng = np.random.default_rng(seed)
    ratios, shares, damping, error = rng.uniform(0.1, 1.5, 3), rng.uniform(0.1, 0.6, 3), 0.1, 0.01 * DEFLECTION
    bare = spring_oscillator(error * np.sin(PHASE), damping)
    model = with_shafts(bare, ratios, shares)
    for ratio in (0.05, *ratios, *model.resonances.frequency / (30 * bare.resonance), 2.5):
        receptance = -1 / ratio**2 + (shares / (ratios**2 - ratio**2 + 2j * SHAFT_DAMPING * ratios * ratio)).sum()
        force = error * (1 - receptance / (1 + receptance * (1 + 2j * damping * ratio)))
        lag = error / (1 + receptance * (1 + 2j * damping * ratio)) / ratio**2
        found = model.respond(ratio * bare.resonance)
        assert np.ptp(found.mesh_force) / 2 == pytest.approx(STIFFNESS * abs(force), rel=0.003)
        assert np.ptp(found.transmission_error) / 2 == pytest.approx(abs(lag), rel=0.003)


def test_stiff_modes_are_a_spring_in_series_and_soft_ones_a_free_mass():
    bare = spring_oscillator(0.01 * DEFLECTION * np.sin(PHASE), 0.01)
    in_series = with_shafts(bare, [30], [3 * 30**2 * 1e-3], give=2.997 / STIFFNESS)
    assert in_series.resonance == pytest.approx(bare.resonance / 2, rel=1e-3)
    sweep = in_series.resonance * np.array([0.99, 1, 1.01])
    assert np.argmax([in_series.respond(speed).dynamic_factor for speed in sweep]) == 1
    soft = with_shafts(bare, [0.01], [0.5]).resonances
    assert soft.highest_strong == pytest.approx(30 * bare.resonance * math.sqrt(1.5), rel=1e-3)
    assert (soft.mesh_coupling.sum() / STIFFNESS, soft.inertia_share.sum()) == pytest.approx((1, 1))


def test_teeth_that_part_move_as_another_integrator_says():
    ratio, damping, own, share, error = 0.95, 0.15, 0.6, 0.5, 1.3

    def force(time, x):
        return np.maximum(x[0] + x[1] - error * np.sin(ratio * time), 0)

    def slope(time, x):
        push = 1 - force(time, x) - 2 * damping * (x[2] + x[3])
        return x[2], x[3], push, share * push - own**2 * x[1] - 2 * SHAFT_DAMPING * own * x[3]

    times = 2 * np.pi / ratio * np.linspace(149, 150, 257)
    expected = force(times, solve_ivp(slope, (0, times[-1]), [1, 0, 0, 0], t_eval=times, rtol=1e-7, atol=1e-9).y)[:-1]
    bare = spring_oscillator(error * DEFLECTION * np.sin(PHASE), damping)
    found = with_shafts(bare, [own], [share]).respond(ratio * bare.resonance)
    assert expected.min() == 0
    assert found.mesh_force[0] / FORCE == pytest.approx(expected, abs=0.003)
