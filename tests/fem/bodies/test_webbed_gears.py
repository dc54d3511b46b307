"""Gears with a rim, a web and a hub."""

import math
from dataclasses import replace

import ccx
import numpy as np
import pytest
from body_cases import (
    FREQUENCY_TOLERANCE,
    HELICAL_DECK,
    MODAL_DECKS,
    RIM_TOLERANCE,
    THIN_RIM,
    WEBBED,
    WEBBED_MODES,
    WEBBED_TOLERANCE,
    deck_deviations,
    deck_frequencies,
    rim_stresses,
    with_web,
)
from gears import make_pair
from resolved_cases import face_deviations

from pitchline.analytics import polar_inertia
from pitchline.analytics.dynamics.inertia import gear_mass
from pitchline.fem import ContactModel, assembly_response, contact_fields, gear_modes
from pitchline.fem.bodies.elasticity import largest_principal
from pitchline.fem.bodies.face_shapes import family
from pitchline.fem.compliance.gear_model import GearModel, gear_model
from pitchline.fem.compliance.store import forget_tables
from pitchline.fem.vibration.vibration_mesh import vibration_mesh
from pitchline.geometry import DesignError
from pitchline.geometry.hub import body_compliance

needs_ccx = pytest.mark.skipif(not ccx.INSTALLED, reason="calculix-ccx is not installed")

SMALL = make_pair((17, 24), 4, 20, bore=(30, 24))
HELICAL = make_pair((17, 24), 4, 20, helix=20, bore=(30, 24))


def solved(pair, positions=4):
    return ContactModel(pair, "solid", "coarse").solve(1e5, positions)


@pytest.mark.parametrize("case", WEBBED, ids=lambda case: case.whole.name)
def test_a_webbed_wheel_meets_the_resolved_solution(case):
    found = face_deviations(case)
    for key, tolerance in WEBBED_TOLERANCE.items():
        assert abs(found[key]) <= tolerance, key


@pytest.mark.parametrize(("gear", "expected"), WEBBED_MODES.values(), ids=list(WEBBED_MODES))
def test_a_webbed_wheel_has_the_resolved_frequencies(gear, expected):
    assert gear_modes(gear).frequency == pytest.approx(expected, rel=FREQUENCY_TOLERANCE)


def test_a_web_as_wide_as_the_face_gives_the_full_disc():
    disc = solved(HELICAL)
    assert np.array_equal(solved(with_web(HELICAL, 70, 40, 20)).force, disc.force)
    # This one is meshed and solved as a web, and lacks 1 % of its width.
    nearly = solved(with_web(HELICAL, 70, 40, 19.8))
    assert nearly.rim_stress.wheel
    assert nearly.transmission_error == pytest.approx(disc.transmission_error, rel=0.01)
    assert nearly.root_stress.wheel == pytest.approx(disc.root_stress.wheel, rel=0.02)


def test_a_thin_web_winds_up_as_an_annulus():
    """The torque passes as pure shear, τ = T / 2πr²t, which turns the rim by T (1/r₁² − 1/r₂²) / 4πGt."""
    gear = with_web(SMALL, 70, 30, 1).wheel
    mesh = vibration_mesh(gear, "solid", "coarse")
    radius = np.linalg.norm(mesh.sector.points, axis=1).clip(15, 35)
    turn = (15**-2 - radius**-2) / (15**-2 - 35**-2)
    twist = mesh.rotation * turn.repeat(3 * len(mesh.body.layers))
    stiffness = 4 * math.pi * gear.material.shear_modulus * 1 / (15**-2 - 35**-2)
    assert gear.teeth * twist @ mesh.body.stiffness() @ twist == pytest.approx(stiffness, rel=0.005)
    rest = 20 * (12**-2 - 15**-2 + 35**-2 - 43**-2) / 20**2 / (4 * math.pi * gear.material.shear_modulus)
    assert body_compliance(gear) / 20 / gear.base_radius**2 == pytest.approx(1 / stiffness + rest)


@pytest.mark.parametrize("seed", range(8))
def test_any_body_has_its_mass_and_moves_rigidly_without_strain(seed):
    random = np.random.default_rng(seed)
    gap = [None, None, 0.0, 5.0][seed % 4]
    pair = make_pair((17, int(random.integers(20, 70))), 3, 24, helix=seed % 4 and 25, bore=(20, 20), helix_gap=gap)
    width, root = pair.wheel.overall_width, pair.wheel.root_radius
    web = width * random.uniform(0.05, 0.9)
    offset = (width - web) / 2 * (random.uniform(-1, 1) if seed % 3 else 1)
    gear = with_web(pair, 2 * root - random.uniform(2, 18), random.choice([20, 20.5, 28]), web, offset).wheel
    mesh = vibration_mesh(gear, "solid", "coarse", mid_face=0.0 if gap is not None else 3.0)
    body, nodes = mesh.body, np.arange(len(mesh.sector.points))
    # A groove's floor follows whole triangles.
    tolerance = 0.02 if gap else 0.005
    assert gear.teeth * mesh.rotation @ mesh.mass @ mesh.rotation == pytest.approx(polar_inertia(gear), rel=tolerance)
    assert gear.teeth * mesh.mass.sum() / 3 == pytest.approx(gear_mass(gear), rel=tolerance)
    stiffness = body.stiffness()
    assert np.abs(stiffness @ mesh.rotation).max() < 1e-9 * stiffness.max() * root
    shapes = family(body, (0, 0, 0))
    basis = shapes.in_layers(nodes, shapes.used(nodes, np.full(len(nodes), 2)))
    in_material = mesh.rotation * body.solid_nodes.repeat(3, axis=0).ravel()
    assert basis @ (basis.T @ mesh.rotation) == pytest.approx(in_material, abs=1e-8 * root)


def test_a_slit_and_a_foil_are_meshed_in_few_nodes():
    slit, foil = with_web(SMALL, 70, 69.7, 18), with_web(SMALL, 70, 30, 0.4)
    for pair in (slit, foil):
        assert len(vibration_mesh(pair.wheel, "solid", "normal").sector.points) < 1500


def test_a_mirrored_web_mirrors_the_load():
    left = make_pair((17, 24), 4, 20, helix=-20, bore=(30, 24))
    one, other = solved(with_web(HELICAL, 80, 34, 4, 6)), solved(with_web(left, 80, 34, 4, -6))
    assert one.force == pytest.approx(other.force[:, :, ::-1], abs=2e-3 * one.force.max())
    assert one.root_stress.wheel == pytest.approx(other.root_stress.wheel, rel=2e-3)


@pytest.fixture(scope="module")
def overhung_rim():
    """A rim of 0.4 modules, loaded at the end that has no web."""
    pair = with_web(make_pair((18, 24), 4, 40, bore=(30, 24)), 83, 30, 4, 18)
    return ContactModel(replace(pair, misalignment=0.4), mesh="coarse").solve(5e4, 8)


def test_a_thin_rim_peaks_in_the_root_land(overhung_rim):
    rim = overhung_rim.rim_stress.wheel
    assert (rim.place(rim.hottest), rim.layers[rim.hottest.layer]) == ("root land", -20)
    position, stress = rim.history(rim.hottest)
    assert np.diff(position) == pytest.approx(1 / 8)
    assert np.ptp(position) == pytest.approx(24 - 1 / 8)
    assert stress.max() == pytest.approx(overhung_rim.root_stress.wheel.max(), rel=1e-5)


def test_root_stress_counts_the_teeth_that_carry_no_load(overhung_rim):
    is_loaded = overhung_rim.force.any(axis=2)
    in_loaded = (overhung_rim.tooth_root_stress.wheel * is_loaded).max(axis=1)
    assert (overhung_rim.root_stress.wheel > 1.15 * in_loaded).any()


def test_the_stress_round_the_rim_is_that_of_the_whole_field(overhung_rim):
    """The field is solved for these very loads, with no table, and has the elements' own stress."""
    model, index = overhung_rim.model, 2
    field, sector = (
        contact_fields(overhung_rim, index, 12).wheel,
        gear_model(model.meshed.wheel, model.resolution).sector,
    )
    stress = largest_principal(field.stress).reshape(24, len(sector.points), -1)
    stress = np.roll(stress, -((24 - model.resolution.pairs) // 2), axis=0)
    in_gaps = np.hstack([stress[:, sector.fillet[1:-2:2]], np.roll(stress, 1, axis=0)[:, sector.coast_fillet[1:-2:2]]])
    ours = overhung_rim.rim_stress.wheel.on_ring(index).max(axis=(1, 2))
    assert ours.clip(0) == pytest.approx(in_gaps.max(axis=(1, 2)), abs=0.12 * ours.max())


def test_a_batch_has_the_stress_round_the_rim(overhung_rim):
    model = overhung_rim.model
    many = model.solve_many([replace(model.pair, misalignment=0.0), model.pair], 5e4, 8)
    assert many.root_stress.wheel[1] == pytest.approx(overhung_rim.root_stress.wheel, rel=1e-4)


def test_a_peak_away_from_the_load_is_told(overhung_rim):
    def codes(index):
        return [notice.code for notice in overhung_rim.model.solve(5e4, [index / 8]).limits]

    away = overhung_rim.root_stress.wheel > 1.01 * overhung_rim.tooth_root_stress.wheel.max(axis=1)
    assert 0 < away.sum() < 8
    assert ["rim_stress" in codes(index) for index in range(8)] == away.tolist()


def test_a_plane_model_refuses_a_web():
    with pytest.raises(DesignError, match="plane model cannot hold a web"):
        gear_modes(THIN_RIM.wheel, kind="plane_strain")


@pytest.mark.slow
@pytest.mark.parametrize(
    "pair",
    [
        with_web(HELICAL, 82, 24, 2, 3),
        with_web(make_pair((17, 24), 3, 24, helix=25, bore=(24, 20), helix_gap=5.0), 60, 30, 4, 3),
    ],
    ids=["helical", "double helical"],
)
def test_the_shapes_left_out_change_little(pair, monkeypatch):
    few = solved(pair)
    monkeypatch.setattr(GearModel, "_shape_counts", lambda _: None)
    forget_tables()
    gear_model.cache_clear()
    every = solved(pair)
    forget_tables()
    gear_model.cache_clear()
    assert few.transmission_error == pytest.approx(every.transmission_error, rel=0.005)
    assert few.root_stress.wheel.max() == pytest.approx(every.root_stress.wheel.max(), rel=0.015)


@pytest.mark.slow
def test_the_slowest_harmonic_response_is_the_static_one():
    pair = with_web(SMALL, 76, 34, 4, 5)
    cycle = solved(pair, 8)
    static = cycle.model.solve(1e5, [pair.path.points["C"]])
    loaded, probes = static.load_share[0].argmax(), static.probes.wheel
    model = assembly_response(cycle, 100, 0.02, method="modal", read="wheel")
    response = model.response(np.ones(1), force=1e5 / pair.pinion.base_radius)
    assert response.displacement[0, 0] == pytest.approx(probes.displacement[0, loaded, 0], rel=0.03)
    assert response.von_mises[0, 2] == pytest.approx(probes.von_mises[0, loaded, 2], rel=0.03)


@pytest.mark.slow
@needs_ccx
def test_calculix_agrees_with_the_contact_deck_of_a_helical_wheel(tmp_path):
    found = deck_deviations(HELICAL_DECK, tmp_path)
    assert abs(found["transmission_error"]) < 0.02
    assert abs(found["share_of_one_half"]) < 0.02


@pytest.mark.slow
@needs_ccx
@pytest.mark.parametrize("source", MODAL_DECKS.values(), ids=list(MODAL_DECKS))
def test_calculix_agrees_with_the_modal_deck(source, tmp_path):
    ours, theirs = deck_frequencies(source, tmp_path)
    assert ours == pytest.approx(theirs, rel=0.02)


@pytest.mark.slow
@needs_ccx
def test_calculix_finds_the_same_stress_all_round_a_thin_rim(tmp_path):
    ours, theirs = rim_stresses(THIN_RIM, 0.83, tmp_path)
    assert ours[:, 0] == pytest.approx(theirs[:, 0], abs=RIM_TOLERANCE * theirs.max())
    assert ours.min() == pytest.approx(theirs.min(), rel=RIM_TOLERANCE)
