import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from gears import FZG_C, H501, make_pair, with_both
from scipy.sparse.linalg import spsolve
from whole_pair import WholeGear, pair_frequencies

from pitchline.analytics.dynamics.peaks import resolving_frequencies
from pitchline.fem import ContactModel
from pitchline.fem.vibration.gear_modes import gear_modes
from pitchline.fem.vibration.harmonic import assembly_response, gear_response
from pitchline.fem.vibration.mode_fields import assembly_mode_field
from pitchline.fem.vibration.pair_modes import assembly_modes
from pitchline.fem.vibration.tooth_loads import line_load
from pitchline.fem.vibration.vibration_mesh import vibration_mesh
from pitchline.geometry import DesignError, gear_outline

TORQUE = 2e5
FORCE = TORQUE / FZG_C.pinion.base_radius
PLANE = {"kind": "plane_strain"}
SLOW = np.array([0.01])


@cache
def cycle_of(pair, kind="plane_strain"):
    return ContactModel(pair, kind, "coarse").solve(TORQUE, 24)


@pytest.mark.parametrize("supports", ["pinion_fixed", "both_free"])
def test_plane_assembly_matches_the_whole_pair(supports):
    found = assembly_modes(cycle_of(FZG_C), 10, supports=supports, **PLANE).frequency
    assert found == pytest.approx(pair_frequencies(cycle_of(FZG_C), 10, supports == "both_free"), rel=0.01)


@pytest.mark.slow
def test_helical_assembly_matches_the_whole_pair():
    cycle = ContactModel(H501, "solid").solve(TORQUE, 12)
    assert assembly_modes(cycle, 12).frequency == pytest.approx(pair_frequencies(cycle, 12), rel=0.01)


def test_a_slender_pinion_and_a_stiff_wheel_are_one_mass_on_the_mesh_spring():
    pair = make_pair((16, 48), 3, 20, shift=(0.2, 0), bore=(10, 110))
    x, y = gear_outline(pair.wheel).T
    u, v = np.roll(x, 1), np.roll(y, 1)
    polar = abs((x * v - u * y) @ (x * x + x * u + u * u + y * y + y * v + v * v)) / 12 - math.pi * 55**4 / 2
    mass = pair.wheel.material.density * 20 * polar / pair.wheel.base_radius**2
    expected = math.sqrt(cycle_of(pair).tangent_stiffness.mean() / mass) / (2 * math.pi)
    modes = assembly_modes(cycle_of(pair), 2, **PLANE)
    # The pinion's own inertia, left out of the closed form, can only lower the frequency.
    assert 0.98 * expected < modes.frequency[0] < expected
    assert modes.names()[0] == "wheel: torsional"


def test_the_spring_leaves_no_mark_of_the_mesh():
    coarse, fine = (ContactModel(FZG_C, mesh=mesh).solve(TORQUE, 24) for mesh in ("coarse", "normal"))
    assert assembly_modes(coarse, 10, **PLANE).frequency == pytest.approx(
        assembly_modes(fine, 10, **PLANE).frequency, rel=0.002
    )


def test_the_flanks_move_together_in_the_first_mode():
    pair = with_both(FZG_C, bore=12)
    field = assembly_mode_field(assembly_modes(cycle_of(pair), 1, **PLANE), 0)
    distance = np.linalg.norm(field.points - [0, pair.working_radius.pinion, 0], axis=1)
    normal = [math.cos(pair.working_pressure_angle), math.sin(pair.working_pressure_angle), 0]
    near = field.displacement[distance < 0.3 * pair.pinion.module] @ normal
    assert (near / near.mean()).min() > 0.5


def test_a_slow_torque_gives_the_static_response():
    response = assembly_response(cycle_of(FZG_C), 1.0, 0.02, **PLANE).response(SLOW, force=FORCE)
    static = cycle_of(FZG_C).model.solve(TORQUE, [FZG_C.path.points["C"]])
    loaded, probes = static.load_share[0].argmax(), static.probes.pinion
    assert abs(response.mesh_force[0]) == pytest.approx(FORCE, rel=1e-6)
    assert response.displacement[0] == pytest.approx(probes.displacement[0, loaded], rel=0.01)
    assert response.von_mises[0, 1:] == pytest.approx(probes.von_mises[0, loaded, 1:], rel=0.02)


@pytest.mark.parametrize("supports", ["pinion_fixed", "both_free"])
def test_a_slow_transmission_error_only_turns_the_gears(supports):
    cycle = cycle_of(FZG_C)
    response = assembly_response(cycle, 1.0, 0.02, supports=supports, **PLANE).response(SLOW, gap=1e-3)
    assert abs(response.mesh_force[0]) < 1e-6 * 1e-3 * cycle.tangent_stiffness.mean()


def test_a_resonant_transmission_error_meets_the_modes_coupling():
    modes = assembly_modes(cycle_of(FZG_C), 1, **PLANE)
    model = assembly_response(cycle_of(FZG_C), 1e4, 0.002, **PLANE)
    force = abs(model.response(modes.frequency, gap=1e-3).mesh_force)
    assert force == pytest.approx(1e-3 * modes.mesh_coupling / 0.004, rel=0.005)


@pytest.mark.parametrize("damping", [0.002, 0.02, 0.1])
def test_the_peak_has_the_height_that_the_damping_implies(damping):
    # On so small a bore the gear is a rigid disc on its hub: one degree of freedom.
    pair = replace(FZG_C, wheel=replace(FZG_C.wheel, bore=0.8))
    natural = gear_modes(pair.wheel, 1, mesh="coarse", **PLANE).frequency[0]
    model = gear_response(pair, "wheel", 3 * natural, damping, mesh="coarse", **PLANE)
    sweep = resolving_frequencies(lambda f: model.response(f, force=1).displacement, 1e-3, 3 * natural, damping)
    response = model.response(sweep, force=1)
    tip = response.displacement[:, 0]
    assert sweep[tip.argmax()] == pytest.approx(natural * math.sqrt(1 - 2 * damping**2), rel=1e-3)
    assert tip.max() / tip[0] == pytest.approx(1 / (2 * damping * math.sqrt(1 - damping**2)), rel=0.01)
    assert response.displacement_phase[tip.argmax(), 0] == pytest.approx(-math.pi / 2, abs=0.02)


def test_the_full_method_is_the_direct_solution_of_the_whole_gear():
    mesh, frequency = vibration_mesh(FZG_C.pinion, "plane_strain", "coarse", True), np.array([19000.0, 61000.0])
    whole, radius = WholeGear(mesh.sector, mesh.body), FZG_C.working_radius.pinion
    force = line_load(mesh, radius, 14).forces[0, 0]
    first = whole.spread[: len(force), :-1]
    tip, expected = mesh.values_at(np.array([[0, mesh.gear.tip_radius - mesh.gear.module / 4]])), []
    for f in frequency:
        dynamic = np.exp(2j * math.asin(0.02)) * whole.stiffness - (2 * np.pi * f) ** 2 * whole.mass
        moves = tip @ (first @ spsolve(dynamic[:-1, :-1].tocsc(), first.T @ force)).reshape(-1, 2)
        expected.append(np.linalg.norm((moves * np.exp(1j * np.linspace(0, np.pi, 2000))[:, None]).real, axis=1).max())
    model = gear_response(FZG_C, "pinion", 61000, 0.02, mesh="coarse", **PLANE)
    assert model.response(frequency, force=1).displacement[:, 0] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("kind", ["plane_strain", pytest.param("solid", marks=pytest.mark.slow)])
@pytest.mark.parametrize("supports", ["pinion_fixed", "both_free"])
def test_the_two_methods_agree(kind, supports):
    cycle, sweep = cycle_of(FZG_C), np.linspace(100, 40000, 400)
    full, modal = (
        assembly_response(cycle, 40000, 0.01, method=method, kind=kind, supports=supports).response(sweep, force=FORCE)
        for method in ("full", "modal")
    )
    assert modal.displacement == pytest.approx(full.displacement, rel=0.01)
    assert modal.von_mises == pytest.approx(full.von_mises, rel=0.01)


@pytest.mark.parametrize("seed", range(5))
def test_no_peak_is_stepped_over(seed):
    rng = np.random.default_rng(seed)
    natural, damping = 10 * np.cumprod(rng.uniform(1.3, 3, 6)), 10 ** rng.uniform(-3.5, -2.5)

    def amplitude(frequency):
        ratio = frequency[:, None] / natural
        return np.abs((1 / (1 - ratio**2 + 2j * damping * ratio)).sum(axis=1, keepdims=True))

    sweep = resolving_frequencies(amplitude, 1, 1e4, damping)
    assert len(sweep) < 300
    for peak in natural:
        assert amplitude(sweep[np.abs(sweep / peak - 1) < 0.05]).max() == pytest.approx(1 / (2 * damping), rel=0.005)


def test_a_frequency_far_beyond_the_mesh_is_refused():
    with pytest.raises(DesignError, match="far above"):
        gear_response(FZG_C, "pinion", 1e8, 0.02, **PLANE)


@pytest.mark.parametrize("pair", [FZG_C, pytest.param(H501, marks=pytest.mark.slow)], ids=["spur", "helical"])
def test_a_solids_root_stress_at_one_hertz_is_the_static_one(pair):
    model = ContactModel(pair, "solid")
    response = assembly_response(model.solve(TORQUE, 24), 1.0, 0.02)
    slow = response.response(np.ones(1), force=TORQUE / pair.pinion.base_radius).von_mises[0, 2]
    # A vibration is a small change in torque. Where pairs share the load, they share that change differently.
    static = model.solve([0.98 * TORQUE, 1.02 * TORQUE], [pair.path.points["C"]] * 2)
    less, more = static.probes.pinion.von_mises[:, static.load_share[0].argmax(), 2]
    assert slow == pytest.approx((more - less) / 0.04, rel=0.015)
