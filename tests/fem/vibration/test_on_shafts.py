"""The assembly's modes and response with shafts and bearings."""

import math
from dataclasses import replace

import calculix_shafts
import ccx
import numpy as np
import pytest
from gears import make_pair, with_both
from scipy.optimize import brentq
from shafted_pairs import HELICAL, SPUR, STEEL, TORQUE, cycle_of, on_shafts, on_stiff_shafts, plain_shaft

from pitchline.fem import assembly_modes, assembly_response
from pitchline.fem.contact.fields import sector_field
from pitchline.fem.shafts.beam import carried
from pitchline.fem.shafts.pair_shafts import strip_loads
from pitchline.fem.vibration.mesh_spring import mesh_contact
from pitchline.fem.vibration.mode_fields import assembly_mode_field
from pitchline.fem.vibration.mounted.bore_motions import shaft_axes
from pitchline.fem.vibration.mounted.limits import warn_of_whirl
from pitchline.fem.vibration.mounted.line_of_action import rigid_gear_modes
from pitchline.fem.vibration.mounted.mount import Mount
from pitchline.fem.vibration.mounted.mounted_modes import mounted_modes
from pitchline.fem.vibration.steady_shafts import cycle_of_teeth, steady_teeth
from pitchline.geometry import Bearing, DesignError, Rollers, collect_notices

E, G, RHO, NU = STEEL.youngs_modulus, STEEL.shear_modulus, STEEL.density, STEEL.poisson_ratio
NARROW = make_pair((18, 27), 4, 8, shift=(0.2, 0), bore=(32, 40), material=STEEL)


def shaft_frequencies(shaft, polar, turning, motions):
    """Of the pinion's shaft, in rad/s, for some of a section's motions. Its gear has next to no mass but `polar`."""
    contact = mesh_contact(cycle_of(on_shafts(NARROW, shaft, None), torque=1e4))
    mount = Mount(contact, 0, turning, np.diag([1e-9] * 5 + [polar]))
    # The planes of bending are alike, and would mix.
    mount.stiffness[np.diag_indices(len(mount.mass))] *= np.where(np.isin(mount.motion, motions), 1, 2)
    modes = mounted_modes(mount)
    energy = (modes.of_mount * (mount.mass @ modes.of_mount))[np.isin(mount.motion, motions)].sum(axis=0)
    return np.sqrt(np.sort(modes.eigenvalue[(energy > 0.5) & (modes.eigenvalue > 0)]))


@pytest.mark.parametrize("bore", [0, 24])
def test_a_pinned_shaft_has_timoshenkos_frequencies(bore):
    # The gear is at an end, where the shaft does not bend.
    length, hollow = 400, (bore / 32) ** 2
    found = shaft_frequencies(plain_shaft(length, 32, 4, (0, length), bore=bore), 1e-9, False, (0, 4))
    kappa = 6 * (1 + NU) * (1 + hollow) ** 2 / ((7 + 6 * NU) * (1 + hollow) ** 2 + (20 + 12 * NU) * hollow)
    gyration = (32**2 + bore**2) / 16
    for number, frequency in enumerate(found[:4], start=1):
        wave = number * math.pi / length
        middle = 1 + gyration * wave**2 * (1 + E / (kappa * G))
        squares = np.roots([RHO**2 * gyration / (kappa * G), -RHO * middle, E * gyration * wave**4])
        assert frequency == pytest.approx(math.sqrt(squares.min()), rel=0.005)


def test_a_held_shaft_with_a_disc_at_its_end_has_the_torsional_frequencies():
    length, disc = 392, 0.3
    found = shaft_frequencies(plain_shaft(400, 32, 396, (0, 380)), disc, False, (5,))
    per_length = RHO * math.pi / 32 * 32**4
    ratio = per_length * length / (disc + 8 * per_length)
    roots = [brentq(lambda x: x * math.tan(x) - ratio, n * math.pi, (n + 0.4999) * math.pi) for n in range(3)]
    # The twist runs on into the gear for a tenth of a diameter or so, which is 1 % of the length.
    assert found[:3] == pytest.approx(np.array(roots) * math.sqrt(G / RHO) / length, rel=0.01)


def test_rollers_vibrate_at_their_tangent_stiffness():
    # A stiff shaft with the gear in the middle is one mass on two bearings, whose load goes as the 10/9th power.
    rollers = Rollers(count=12, length=10)
    bearings = Bearing(at=0, rollers=rollers), Bearing(at=18, rollers=rollers)
    shaft = replace(on_stiff_shafts(NARROW).pinion.shaft, bearings=bearings)
    cycle = cycle_of(on_shafts(NARROW, shaft, None))
    modes, loaded = rigid_gear_modes(mesh_contact(cycle)).pinion, cycle.shafts.each.pinion
    along = np.abs(modes.from_mount(modes.mount.bore[0])).argmax()
    stiffness = 10 / 9 * TORQUE / NARROW.pinion.base_radius / loaded.bearing_shift[0, 0]
    assert modes.eigenvalue[along] == pytest.approx(stiffness / modes.mount.inertia[0, 0], rel=1e-3)


@pytest.mark.parametrize("supports", ["pinion_fixed", "both_free"])
def test_very_stiff_shafts_give_the_rigid_bores(supports):
    bare, sweep = HELICAL.on_rigid_bores, np.linspace(100, 12000, 60)
    cycles = cycle_of(on_stiff_shafts(bare)), cycle_of(bare)
    stiff, rigid = (assembly_modes(cycle, 6, supports=supports) for cycle in cycles)
    # Shafts have a further spring, against the bow of the face.
    assert stiff.frequency == pytest.approx(rigid.frequency, rel=0.005)
    assert stiff.names() == rigid.names()
    if supports == "both_free":
        stiff, rigid = (
            assembly_response(cycle, 12000, 0.05, supports=supports).response(sweep, force=1e3, gap=1e-3)
            for cycle in cycles
        )
        assert stiff.mesh_force == pytest.approx(rigid.mesh_force, rel=0.02)


@pytest.mark.parametrize("side", [0, 1])
def test_the_bore_takes_the_resultants_of_the_whole_gears_loads(side):
    modes = assembly_modes(cycle_of(HELICAL), 8)
    contact, model, own = modes.contact, modes.contact.cycle.model, modes.components[side]
    mesh, axes = own.mesh, shaft_axes(HELICAL.working_pressure_angle + side * np.pi)
    first = HELICAL.tooth_angles(contact.position)[side] + side * np.pi

    def resultant(forces, teeth):
        placed = sector_field(mesh.sector, mesh.body, forces, first + teeth * mesh.gear.pitch_angle)
        return np.r_[axes @ placed.displacement.sum(0), axes @ np.cross(placed.points, placed.displacement).sum(0)]

    loads, rings = contact.loads(side, mesh), np.vstack([carried(z) for z in model.face])
    on_shaft = contact.strip_sums[0] @ strip_loads(HELICAL, side, model.face, model.hand) @ rings
    assert on_shaft == pytest.approx(resultant(loads.forces[:, 0], loads.teeth), rel=1e-3, abs=1e-3)
    teeth, weights = np.arange(mesh.gear.teeth), np.random.default_rng(0).standard_normal(len(own.turn))
    inertia = ((own.phases(teeth) * weights) @ own.shapes.T).real @ mesh.mass
    assert modes.shafts[side].modes.coupling @ weights == pytest.approx(resultant(inertia, teeth), rel=1e-6)


@pytest.mark.parametrize("pair", [SPUR, HELICAL], ids=["spur", "helical"])
def test_the_modes_add_up_to_the_static_lag(pair):
    contact, position = cycle_of(pair).model, [mesh_contact(cycle_of(pair)).position]
    model = assembly_response(contact.solve(TORQUE, position), 1.0, 0.02)
    # A slow torque on the wheel's shaft, against the held end of the pinion's, with the flanks kept together.
    poles = model.gears.values()
    give = sum((p.work / np.where(p.eigenvalue == 0, np.inf, p.eigenvalue)) @ p.work.T for p in poles) + model.springs
    wheel = model.gears["wheel"]
    twist = wheel.drive / np.where(wheel.eigenvalue == 0, np.inf, wheel.eigenvalue)
    shared = wheel.work @ twist
    give[0] -= shared
    give[:, 0] -= shared
    give[0, 0] += wheel.drive @ twist
    less, more = (contact.solve(share * TORQUE, position).transmission_error[0] for share in (0.98, 1.02))
    static = (more - less) / (0.04 * TORQUE / pair.pinion.base_radius)
    assert 1 / np.linalg.inv(give)[0, 0] == pytest.approx(static, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("pair", [SPUR, HELICAL], ids=["spur", "helical"])
def test_a_slow_torque_gives_the_static_root_stress(pair):
    cycle, force = cycle_of(pair, "normal"), TORQUE / pair.pinion.base_radius
    slow = assembly_response(cycle, 1.0, 0.02).response(np.ones(1), force=force)
    static = cycle.model.solve([0.98 * TORQUE, 1.02 * TORQUE], [mesh_contact(cycle).position] * 2)
    less, more = static.probes.pinion.von_mises[:, static.load_share[0].argmax(), 2]
    assert abs(slow.mesh_force[0]) == pytest.approx(force, rel=1e-4)
    assert slow.von_mises[0, 2] == pytest.approx((more - less) / 0.04, rel=0.03)


def test_a_resonance_of_the_shafts_meets_its_modes_coupling():
    modes = assembly_modes(cycle_of(HELICAL), 8)
    full, modal = (assembly_response(cycle_of(HELICAL), 4000, 0.001, method=method) for method in ("full", "modal"))
    strong = modes.mesh_coupling > 5e3
    # A gear that is meshed for stress has slightly other frequencies.
    near = np.outer(modes.frequency[strong], np.linspace(0.997, 1.003, 61))
    force, by_modes = (
        abs(m.response(near.ravel(), gap=1e-3).mesh_force).reshape(near.shape).max(axis=1) for m in (full, modal)
    )
    assert force == pytest.approx(1e-3 * modes.mesh_coupling[strong] / 0.002, rel=0.01)
    assert by_modes == pytest.approx(force, rel=0.01)


def test_the_excitation_is_that_of_the_teeth_under_the_steady_misalignment():
    cycle = cycle_of(SPUR)
    teeth = cycle_of_teeth(cycle)
    tilted = cycle_of(replace(SPUR.on_rigid_bores, misalignment=cycle.shafts.misalignment))
    assert teeth.transmission_error + steady_teeth(cycle).lag == pytest.approx(cycle.transmission_error, rel=0.005)
    swings = (own.transmission_error - own.transmission_error.mean() for own in (teeth, tilted))
    assert next(swings) == pytest.approx(next(swings), abs=0.02 * np.ptp(tilted.transmission_error))


def test_the_flanks_and_the_shafts_move_together_in_a_picture():
    pair = SPUR
    field = assembly_mode_field(assembly_modes(cycle_of(pair), 1), 0)
    distance = np.linalg.norm(field.points[:, :2] - [0, pair.working_radius.pinion], axis=1)
    normal = [math.cos(pair.working_pressure_angle), math.sin(pair.working_pressure_angle), 0]
    near = field.displacement[(distance < 0.5 * pair.pinion.module) & (np.abs(field.points[:, 2]) < 1)] @ normal
    assert (near / near.mean()).min() > 0.8
    # At an end face, the pinion's bore stays on its shaft.
    on_seat = np.isclose(np.hypot(*field.points[:, :2].T), 16) & np.isclose(field.points[:, 2], 15)
    side = on_seat & (field.points[:, 0] > 15.5)
    assert np.ptp(field.displacement[side], axis=0).max() < 0.1 * np.abs(field.displacement[side]).max() + 0.05
    assert (field.points[:, 2].min(), field.points[:, 2].max()) == pytest.approx((-180, 150))


def test_a_spur_shaft_may_float():
    shafts = (
        replace(g.shaft, bearings=[replace(b, axial=False, axial_stiffness=None) for b in g.shaft.bearings])
        for g in SPUR.gears
    )
    floating, held = assembly_modes(cycle_of(on_shafts(SPUR, *shafts)), 5), assembly_modes(cycle_of(SPUR), 5)
    assert floating.frequency == pytest.approx(held.frequency, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("floating", ["pinion", "its bore"])
def test_a_double_helical_pinion_swings_along_its_axis_on_the_helices(floating):
    pair = on_stiff_shafts(with_both(make_pair((18, 27), 4, 60, bore=(50, 75), helix=25, material=STEEL), helix_gap=10))
    shaft = replace(pair.pinion.shaft, bearings=[replace(b, axial=False) for b in pair.pinion.shaft.bearings])
    cycle = cycle_of(on_shafts(pair, shaft if floating == "pinion" else None, pair.wheel.shaft))
    modes = assembly_modes(cycle, 3)
    stiffness = cycle.tangent_stiffness.mean() * math.tan(pair.pinion.base_helix_angle) ** 2
    mass = modes.shafts.pinion.modes.mount.inertia[2, 2]
    # One helix against the other does not wind the hubs up as both together do, which is a tenth of the compliance.
    assert modes.eigenvalue[modes.names().index("pinion: axial")] == pytest.approx(stiffness / mass, rel=0.2)


def test_a_plane_model_has_no_shafts():
    with pytest.raises(DesignError, match="plane model"):
        assembly_modes(cycle_of(SPUR), kind="plane_strain")


@pytest.mark.slow
def test_a_fast_spin_and_a_high_frequency_are_remarked():
    gears = rigid_gear_modes(mesh_contact(cycle_of(SPUR)))
    with collect_notices() as slow:
        warn_of_whirl(gears, 300, 1e4)
        assembly_modes(cycle_of(SPUR), 5)
    with collect_notices() as fast:
        warn_of_whirl(gears, 5000, 1e4)
        assembly_response(cycle_of(SPUR), 3e4, 0.05)
    assert not slow
    assert {"gyroscopic", "shaft_range"} <= {notice.code for notice in fast}


@pytest.mark.slow
@pytest.mark.skipif(not ccx.INSTALLED, reason="needs CalculiX")
@pytest.mark.parametrize(
    ("pair", "supports"), [(SPUR, "pinion_fixed"), (HELICAL, "both_free")], ids=["spur", "helical"]
)
def test_a_geared_pair_of_shafts_has_the_frequencies_of_calculix(pair, supports, tmp_path):
    expected = calculix_shafts.frequencies(pair, TORQUE, 12, tmp_path, supports == "pinion_fixed")
    found = assembly_modes(cycle_of(pair, "normal"), 12, supports=supports).frequency
    assert found == pytest.approx(expected, rel=calculix_shafts.TOLERANCE)
