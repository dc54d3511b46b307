"""The contact solved together with shafts and bearings."""

import math
from dataclasses import replace

import numpy as np
import pytest
from gears import H501, make_pair, with_both
from resolved_cases import face_deviations
from shaft_cases import ON_ITS_SHAFT, SPUR, mounted, on_random_shafts, plain_shaft

from pitchline.fem import ContactModel, size_lead_correction
from pitchline.fem.contact.face import face_loads, over_a_module
from pitchline.geometry import Bearing, DesignError, Material, Rollers, check_pair

DOUBLE = make_pair((19, 33), 3, 36, bore=(None, 44), helix=28, helix_gap=8)
OVERHUNG = mounted(H501, plain_shaft(140, 40, 125, (20, 90)))


def solve(pair, torque=3e5, positions=6, **keys):
    return ContactModel(pair, "solid", "coarse").solve(torque, positions, **keys)


def test_a_pinion_on_its_shaft_is_loaded_as_brute_force_finds():
    for quantity, deviation in face_deviations(ON_ITS_SHAFT).items():
        assert abs(deviation) <= ON_ITS_SHAFT.tolerance[quantity], quantity


@pytest.mark.parametrize("seed", range(9))
def test_the_bearings_balance_the_mesh_forces(seed):
    pair = on_random_shafts((SPUR, replace(with_both(H501, bore=40), face_offset=2), DOUBLE)[seed % 3], seed)
    check_pair(pair)
    solution = solve(pair, positions=[0.37])
    model, angle = solution.model, pair.working_pressure_angle
    force = (solution.transverse_force * solution.touch.arm.pinion)[0] / pair.pinion.base_radius
    rolls = pair.path.curvature_radii(solution.touch.position[0])
    for gear, mid_face, roll, shaft in zip(pair.gears, pair.mid_faces, rolls, solution.shafts.each, strict=True):
        # In the gear's own frame, where the line of action touches the base circle at `foot`.
        along = np.array([-math.cos(angle), -math.sin(angle), 0])
        axes = np.array([along, np.cross([0, 0, 1], along), [0, 0, 1]])
        foot = gear.base_radius * np.array([-math.sin(angle), math.cos(angle), 0])
        points = foot - roll[..., None] * along + np.outer(model.face - mid_face, [0, 0, 1])
        # The normal of a right-hand flank that faces +x, near the top of the gear, leans towards +z.
        forces = force[..., None] * (along - np.outer(model.hand, [0, 0, math.tan(gear.base_helix_angle)]))
        on_bearings = shaft.bearing_load @ axes
        places = np.outer([bearing.at - gear.shaft.gear_at for bearing in gear.shaft.bearings], [0, 0, 1])
        assert on_bearings.sum(axis=0) == pytest.approx(forces.sum(axis=(0, 1)), abs=1e-4 * force.sum())
        moment = np.cross(points, forces).sum(axis=(0, 1))
        assert np.cross(places, on_bearings).sum(axis=0)[:2] == pytest.approx(moment[:2], abs=1e-4 * moment[2])
    parts = [amount for shaft in solution.shafts.each for amount in shaft.misalignment.values()]
    assert sum(parts) == pytest.approx(solution.shafts.misalignment)


@pytest.mark.parametrize("pair", [on_random_shafts(with_both(H501, bore=40), 4), on_random_shafts(DOUBLE, 5)])
def test_it_is_the_contact_on_rigid_bores_with_the_shafts_shape_as_a_gap(pair):
    solution = solve(pair)
    frozen = solve(pair.on_rigid_bores, extra_gap=lambda *_: solution.shafts.gap)
    assert frozen.force == pytest.approx(solution.force, abs=2e-5 * solution.force[0].sum())
    assert frozen.transmission_error == pytest.approx(solution.transmission_error, 1e-5)
    assert frozen.mesh_stiffness == pytest.approx(solution.mesh_stiffness, 1e-4)
    assert frozen.tangent_stiffness == pytest.approx(solution.tangent_stiffness, 1e-3)


def test_a_stiff_shaft_is_a_rigid_bore():
    stiff = replace(plain_shaft(80, 30, 40, (0, 80)), material=Material(2e11, 0.3))
    found, rigid = solve(mounted(H501, stiff, stiff, cut=False)), solve(H501)
    assert found.transmission_error == pytest.approx(rigid.transmission_error, 1e-4)
    assert found.force == pytest.approx(rigid.force, abs=1e-3 * rigid.force.max())


def test_springs_add_the_lag_and_the_tilt_of_their_closed_form():
    """A helix's thrust tilts even a gear in the middle of its span: by its moment over that of the springs."""
    bearings = Bearing(at=0, axial=True, stiffness=2e5, axial_stiffness=1e5), Bearing(at=200, stiffness=2e5)
    shaft = replace(plain_shaft(200, 30, 100, bearings), material=Material(2e11, 0.3))
    solution = solve(mounted(H501, shaft, cut=False), positions=24)
    gear, model = H501.pinion, solution.model
    force, thrust = 3e5 / gear.base_radius, math.tan(gear.base_helix_angle)
    loads = solution.transverse_force * solution.touch.arm.pinion / gear.base_radius
    arm = model.face - thrust * H501.path.curvature_radii(solution.touch.position).pinion
    tilting = 2 * 2e5 * 100**2
    tilt = (loads * arm).sum(axis=(1, 2)).mean() / tilting
    assert solution.shafts.misalignment == pytest.approx(tilt * 23, 1e-3)
    at_pitch = tilt * -thrust * H501.path.pitch + force * (thrust * gear.base_radius) ** 2 / tilting
    assert solution.shafts.face_gap.mean() == pytest.approx(force * (1 / 4e5 + thrust**2 / 1e5) + at_pitch, 1e-3)


def test_the_load_leans_to_the_bearing_beside_an_overhung_gear_and_to_the_torques_end():
    def lean(shaft):
        solution = solve(mounted(SPUR, shaft), positions=[0.8])
        return solution.force.sum(axis=(0, 1)) @ solution.model.face, solution.shafts.misalignment

    for one, mirrored in (
        (plain_shaft(160, 45, 140, (20, 100)), plain_shaft(160, 45, 20, (140, 60), 160)),
        (plain_shaft(100, 45, 50, (0, 100)), plain_shaft(100, 45, 50, (0, 100), 100)),
    ):
        moment, misalignment = lean(one)
        assert moment < 0 < misalignment
        assert lean(mirrored) == pytest.approx((-moment, -misalignment), 1e-4)


def test_the_other_flanks_reverse_the_thrust_and_its_moment():
    forward, back = (solve(pair).shafts.each.pinion for pair in (OVERHUNG, OVERHUNG.on_coast_flanks()))
    assert back.bearing_load[:, 1:] == pytest.approx(-forward.bearing_load[:, 1:])
    assert back.misalignment["bending"] > forward.misalignment["bending"] > 0


def test_a_light_load_takes_up_the_clearance_and_tilts_an_overhung_gear_by_it():
    rollers = Rollers(count=14, length=12, clearance=0.04)
    shaft = plain_shaft(160, 45, 140, (Bearing(at=20, rollers=rollers), Bearing(at=100, rollers=rollers)))
    assert solve(mounted(SPUR, shaft), 100.0).shafts.misalignment == pytest.approx(0.04 / 80 * 40, 0.01)


@pytest.mark.parametrize("seed", range(20, 28))
def test_next_to_no_load_still_finds_both_helices_and_the_bearings(seed):
    solution = solve(on_random_shafts(DOUBLE, seed), [1e-2, 1.0, 30.0], [0.0, 0.3, 0.6])
    torques = (solution.transverse_force * solution.touch.arm.pinion).sum(axis=1)
    assert torques @ solution.model.hand == pytest.approx(0, abs=1e-6)
    assert torques.sum(axis=1) == pytest.approx(solution.torque)


def test_a_middle_bearing_takes_no_load_within_its_clearance():
    loose = Bearing(at=70, rollers=Rollers(count=14, length=12, clearance=0.06))
    model = ContactModel(mounted(SPUR, plain_shaft(240, 40, 120, (0, loose, 240))), mesh="coarse")
    light, heavy = (model.solve(torque, 2).shafts.each.pinion for torque in (5e4, 5e5))
    assert light.bearing_load[1, 0] == pytest.approx(0, abs=1e-3)
    assert heavy.bearing_load[1, 0] > 1000
    assert heavy.bearing_shift[1, 0] > 0.03 > light.bearing_shift[1, 0]


def test_a_batch_and_a_torque_for_each_position_equal_single_solves():
    pair = on_random_shafts(with_both(H501, bore=40), 7)
    model, torques = ContactModel(pair, mesh="coarse"), [2e4, 2e5, 6e5]
    pairs = [replace(pair, pinion=replace(pair.pinion, crowning=amount)) for amount in (0, 0.004, 0.01)]
    many = model.solve_many(pairs, torques, 4)
    for each, torque, error, stiffness in zip(
        pairs, torques, many.transmission_error, many.mesh_stiffness, strict=True
    ):
        single = model.with_pair(each).solve(torque, 4)
        assert error == pytest.approx(single.transmission_error, 1e-6)
        assert stiffness == pytest.approx(single.mesh_stiffness, 1e-5)
    mixed = model.solve(torques, [0.0] * 3).transmission_error
    assert mixed == pytest.approx([model.solve(torque, [0.0]).transmission_error[0] for torque in torques], 2e-3)


def test_shafts_that_part_the_gears_warn_and_then_are_refused():
    def on_springs(stiffness):
        bearings = Bearing(at=0, stiffness=stiffness), Bearing(at=100, stiffness=stiffness)
        return solve(mounted(SPUR, plain_shaft(100, 45, 50, bearings)))

    solution = on_springs(8e3)
    force = 3e5 / SPUR.pinion.base_radius
    assert solution.shafts.parting == pytest.approx(force / 16e3 * math.sin(math.radians(20)), 0.02)
    assert {"shafts_part", "large_deflection", "large_wind_up"} & {n.code for n in solution.limits} == {"shafts_part"}
    with pytest.raises(DesignError, match="change the centre distance"):
        on_springs(500)


def load_factor(model, pair):
    return face_loads(model.with_pair(pair).solve(3e5, 24)).load_factor


def test_a_sized_slope_undoes_a_given_misalignment():
    model = ContactModel(replace(SPUR, misalignment=0.05), mesh="coarse")
    shared = size_lead_correction(model, 3e5, ("pinion", "wheel"))
    assert [gear.helix_slope for gear in shared.gears] == pytest.approx([-0.025] * 2, 1e-3)


def test_a_sized_correction_evens_the_load_of_an_overhung_pinion():
    model = ContactModel(OVERHUNG, mesh="coarse")
    sized = size_lead_correction(model, 3e5, ("pinion",), ("wheel",))
    assert load_factor(model, sized) < 1.05 < 1.25 < load_factor(model, OVERHUNG)
    assert (sized.pinion.crowning, sized.wheel.helix_slope) == (0, 0)


@pytest.mark.parametrize("misalignment", [0.0, 0.06])
def test_a_sized_crowning_has_the_least_peak_of_a_scan(misalignment):
    pair = replace(OVERHUNG, misalignment=misalignment)
    model = ContactModel(pair, mesh="coarse")
    scanned = [replace(pair, pinion=replace(pair.pinion, crowning=amount)) for amount in np.linspace(0, 0.04, 21)]
    loads = model.solve_many(scanned, 3e5, 24).face_load
    sized = model.solve_many(size_lead_correction(model, 3e5, (), ("pinion",)), 3e5, 24).face_load
    assert over_a_module(model, sized).max() < 1.005 * over_a_module(model, loads).max(axis=1).min()


def test_the_edge_under_a_wider_mate_sizes_the_same_crowning_on_any_mesh():
    pair = replace(SPUR, pinion=replace(SPUR.pinion, face_width=48))
    models = (ContactModel(pair, "solid", mesh) for mesh in ("coarse", "normal"))
    coarse, normal = (size_lead_correction(model, 3e5, (), ("wheel",)).wheel.crowning for model in models)
    assert coarse == pytest.approx(normal, 0.1)
