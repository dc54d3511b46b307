"""The oscillator against closed forms and against scipy's integrator, and the inertia of the gears."""

import math
from dataclasses import replace

import numpy as np
import pytest
from dynamic_cases import (
    DEFLECTION,
    FORCE,
    LIN_KUANG,
    PHASE,
    STIFFNESS,
    linear_amplitudes,
    paper_resonance_hz,
    spring_oscillator,
)
from gears import FZG_C, make_pair
from scipy.integrate import solve_ivp
from scipy.linalg import eigh

from pitchline.analytics.dynamics.inertia import idle_hub_compliance, polar_inertia
from pitchline.analytics.dynamics.mesh_table import kuang_yang_table, load_levels
from pitchline.analytics.tooth.stiffness import kuang_yang_stiffness
from pitchline.geometry import DesignError, SolveError, gear_outline
from pitchline.geometry.hub import hub_compliance
from pitchline.geometry.touch import first_touch


def test_the_papers_resonance():
    assert paper_resonance_hz() == pytest.approx(473, abs=0.5)
    assert spring_oscillator(0, 0.17).resonance / (2 * math.pi) == pytest.approx(473, abs=0.5)


@pytest.mark.parametrize("seed", range(24))
def test_a_small_sinusoidal_error_gives_the_linear_oscillator(seed):
    ratio, damping = np.exp(np.random.default_rng(seed).uniform(np.log([0.01, 0.02]), np.log([8, 0.5])))
    ratio, error = (1.0 if seed < 4 else ratio), 0.5 * damping * DEFLECTION
    model = spring_oscillator(error * np.sin(PHASE), damping)
    response = model.respond(ratio * model.resonance)
    motion, stretch = linear_amplitudes(ratio, damping)
    assert response.period == 1
    assert response.spectrum(response.transmission_error, 1)[1][0] == pytest.approx(error * motion, rel=2e-3)
    assert response.dynamic_factor - 1 == pytest.approx(error * stretch / DEFLECTION, rel=1e-2, abs=1e-4)


def integrated(ratio, damping, stiffness, error, start, *, backlash=math.inf, drag=lambda _: 0, cycles=40):
    """Lin and Kuang's equation in units of the deflection and the mesh phase: x over the last two cycles."""
    mirror = -2 * math.pi * 2 * float(LIN_KUANG.tooth_angles(0.0).pinion) / LIN_KUANG.pinion.pitch_angle

    def slope(t, state):
        x, v = state
        force = stiffness(t) * max(x - error(t), 0) * (1 + drag(t))
        force -= stiffness(mirror - t) * max(-x - backlash - error(mirror - t), 0)
        return v, (1 - force) / ratio**2 - 2 * damping * math.sqrt(stiffness(t)) * v / ratio

    times = 2 * math.pi * (cycles - 2) + np.concatenate([PHASE, PHASE + 2 * math.pi])
    return solve_ivp(slope, (0, times[-1]), start, t_eval=times, rtol=1e-7, atol=1e-8).y[0].reshape(2, -1)


@pytest.mark.parametrize(
    ("ratio", "swing", "error", "backlash", "period"),
    [
        (0.33, 0.3, 0, math.inf, 1),
        (0.95, 0.3, 0.1, math.inf, 1),
        (0.85, 0.45, 0.1, 0.1, 1),
        (1.95, 0.5, 0, math.inf, 2),
    ],
)
def test_stiffness_friction_separation_and_backlash_against_runge_kutta(ratio, swing, error, backlash, period):
    laws = (lambda t: 1 + swing * np.cos(t)), (lambda t: error * (1 - np.sin(t)))
    model = spring_oscillator(
        DEFLECTION * laws[1](PHASE),
        0.08,
        STIFFNESS * laws[0](PHASE),
        np.sin(2 * PHASE),
        friction=0.05,
        backlash=backlash * DEFLECTION,
    )
    response = model.respond(ratio * model.resonance)
    found = response.transmission_error / DEFLECTION
    start = response.state.real / DEFLECTION, response.state.imag / DEFLECTION / ratio
    expected = integrated(ratio, 0.08, *laws, start, backlash=backlash, drag=lambda t: 0.05 * math.sin(2 * t))
    assert response.period == period
    assert found == pytest.approx(expected[:period], abs=3e-3 * np.ptp(expected))
    assert response.separation.any() == (ratio > 0.5)
    assert (response.mesh_force.min() < 0) == (backlash < math.inf)


def test_the_coast_flanks_of_tight_teeth_touch_at_the_mirrored_position():
    """Mirrored in the line of centres, a pair at the pitch point lands half a pitch from one on the other flanks."""
    pitch = LIN_KUANG.path.points["C"]
    mirror = -2 * float(LIN_KUANG.tooth_angles(0.0).pinion) / LIN_KUANG.pinion.pitch_angle
    assert (mirror - 2 * pitch) % 1 == pytest.approx(0.5)


def test_loss_of_contact_bends_the_resonance_over_so_that_the_sweeps_differ():
    model = spring_oscillator(0.3 * DEFLECTION * np.sin(PHASE), 0.04)
    up, down = model.sweep(np.array([1.3, 0.5, 0.78]) * model.resonance)
    for ratio, rising, falling in zip((1.3, 0.5), up, down, strict=False):
        linear = 1 + 0.3 * linear_amplitudes(ratio, 0.04)[1]
        assert (rising.dynamic_factor, falling.dynamic_factor) == pytest.approx((linear, linear), rel=1e-3)
    assert up[2].dynamic_factor == pytest.approx(1 + 0.3 * linear_amplitudes(0.78, 0.04)[1], rel=1e-3)
    assert down[2].separation.any()
    assert down[2].dynamic_factor > 2
    knocked = max(response.dynamic_factor for response in model.respond_to_knocks(0.78 * model.resonance))
    assert knocked == pytest.approx(down[2].dynamic_factor, rel=1e-3)


def test_rattle_never_repeats_and_still_carries_the_torque():
    model = spring_oscillator(12 * DEFLECTION * np.sin(PHASE), 0.02)
    responses = [model.respond(ratio * model.resonance) for ratio in (0.6, 0.7, 0.8, 0.9, 1.1, 1.2)]
    chaotic = [response for response in responses if response.period == 0]
    assert chaotic
    for response in chaotic:
        assert np.ptp(response.mesh_force.max(axis=1)) > FORCE
        assert response.mesh_force.mean() == pytest.approx(FORCE, rel=0.1)


def test_a_motion_that_cannot_settle_is_an_error():
    model = spring_oscillator(2 * DEFLECTION * np.sin(PHASE), 1e-5)
    with pytest.raises(SolveError, match="did not settle"):
        model.respond(model.resonance)


def test_a_parametric_instability_between_tight_flanks_is_an_error():
    model = spring_oscillator(0, 0.01, STIFFNESS * (1 + 0.8 * np.cos(PHASE - 2.46)), backlash=0.0)
    with pytest.raises(SolveError, match="without bound"):
        model.sweep(np.linspace(0.8, 2.2, 8) * model.resonance)


@pytest.mark.parametrize("speed", [0, -1, math.nan])
def test_bad_speeds_are_refused(speed):
    with pytest.raises(DesignError, match="speed"):
        spring_oscillator(0, 0.1).sweep([100, speed])


def test_inertia_against_counted_rings():
    gear = FZG_C.pinion
    outline = gear_outline(gear, 400)
    radius, angle = np.hypot(*outline.T), np.unwrap(np.arctan2(*outline.T))
    sectors = np.trapezoid(np.append(radius, radius[0]) ** 4 / 4, np.append(angle, angle[0] + 2 * math.pi))
    expected = gear.material.density * gear.face_width * (sectors - math.pi / 2 * 15**4)
    assert polar_inertia(gear) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("bore", "flywheel"), [(12.7, 0), (100, 0), (200, 0), (200, 20)])
def test_the_hubs_share_of_the_stiffness_against_a_chain_of_rings(bore, flywheel):
    """A free elastic disc on a spring at its rim, with a flywheel of some times its own inertia at the bore.

    The correction is of first order in the body's compliance, which leaves an error of a few parts in a thousand.
    """
    gear = make_pair((60, 60), 5, 90, bore=(bore, bore)).pinion
    own, teeth = polar_inertia(gear), 40e3 * 90 * gear.base_radius**2
    radius = np.geomspace(gear.bore_radius, gear.root_radius, 100)
    rings = gear.material.density * 90 * math.pi / 2 * np.diff(radius**4)
    inertia = (np.append(rings, 0) + np.append(0, rings)) / 2
    inertia[[0, -1]] += flywheel * own, own - rings.sum()
    twist = np.diff(np.eye(len(radius)), axis=0)
    stiffness = twist.T @ (twist * (4 * math.pi * gear.material.shear_modulus * 90 / -np.diff(radius**-2))[:, None])
    stiffness[-1, -1] += teeth
    expected = math.sqrt(eigh(stiffness, np.diag(inertia), eigvals_only=True)[0])
    total = own * (1 + flywheel)
    felt = hub_compliance(gear, gear.bore_radius, gear.root_radius) / 90 - idle_hub_compliance(gear, total, 90)
    assert math.sqrt(1 / (1 / teeth + felt / gear.base_radius**2) / total) == pytest.approx(expected, rel=5e-3)


def test_kuang_yang_pairs_share_the_force_as_parallel_springs():
    table = kuang_yang_table(LIN_KUANG, load_levels(FORCE, FORCE, 3 * FORCE))
    position = np.arange(0, 256, 5)[:, None] / 256 + np.arange(-1, 3)
    touch = first_touch(LIN_KUANG, position)
    spring = 10 * kuang_yang_stiffness(LIN_KUANG, position.clip(0, LIN_KUANG.contact_ratio)) * touch.on_flank
    loads = spring * np.maximum(table.approach_under(FORCE / 2)[::5, None] - touch.gap, 0)
    assert loads.sum(axis=1) == pytest.approx(FORCE / 2)
    assert {1, 2} == set((loads > 0).sum(axis=1))


def test_friction_lowers_the_pinions_moment_in_approach_and_raises_it_in_recess():
    """Lin and Kuang's G = 1 ∓ μ ρ/rb, where one pair carries alone."""
    table, pair = kuang_yang_table(LIN_KUANG, np.array([10.0])), LIN_KUANG
    for row, sign in ((195, -1), (248, 1)):
        for gear, friction, roll in zip(pair.gears, table.friction, pair.path.curvature_radii(row / 256), strict=True):
            assert friction[row, 1] / 10 == pytest.approx(sign * roll / gear.base_radius, rel=1e-2)


def test_friction_that_locks_the_teeth_is_refused():
    model = replace(spring_oscillator(0, 0.1, drag=-2.0), friction=0.6)
    with pytest.raises(DesignError, match="lock"):
        model.respond(100)
