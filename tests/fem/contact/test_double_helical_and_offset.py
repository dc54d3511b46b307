"""Two helices, and faces that do not share a middle. The exported decks hold both to CalculiX."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from gears import make_pair, with_both

from pitchline.analytics import polar_inertia
from pitchline.fem import ContactModel, contact_fields, gear_modes
from pitchline.fem.contact.face import face_loads
from pitchline.fem.vibration.harmonic import assembly_response
from pitchline.fem.vibration.mode_fields import gear_mode_field
from pitchline.fem.vibration.vibration_mesh import vibration_mesh
from pitchline.geometry import DesignError, EndRelief

DOUBLE = make_pair((22, 22), 2, 16, helix=25, helix_gap=4.0)
TORQUE = 6e4


@cache
def solved(pair, torque=TORQUE):
    return ContactModel(pair, "solid", "coarse").solve(torque, 8)


def axial_force(solution):
    """Each half's tangential force on the reference circle times tan β, one against the other."""
    tangential = (solution.transverse_force * solution.touch.arm.pinion).sum(axis=1) / DOUBLE.pinion.reference_radius
    return tangential @ np.sign(solution.model.face) * math.tan(math.radians(25))


@pytest.mark.parametrize("slope", [0, 0.02, -0.3])
def test_there_is_no_net_axial_force_whatever_the_misalignment(slope):
    solution = solved(replace(DOUBLE, misalignment=slope))
    assert np.abs(axial_force(solution)).max() < 1e-6 * TORQUE / 22
    assert solution.load_share.sum(axis=1) == pytest.approx(1)
    assert face_loads(solution).axial_force < 1e-6


def test_aligned_helices_are_mirror_images():
    solution = solved(DOUBLE)
    assert solution.force == pytest.approx(solution.force[:, :, ::-1], abs=1e-4 * solution.force.max())
    stress = solution.fillet_stress.wheel
    assert stress == pytest.approx(stress[..., ::-1], abs=1e-3 * float(stress.max()))


def test_the_float_takes_up_an_error_between_the_helices():
    def one_helix_thinner(_, face):
        return 0.02 * (face > 0)

    plain = solved(DOUBLE)
    shifted = plain.model.solve(TORQUE, 8, extra_gap=one_helix_thinner)
    assert shifted.force == pytest.approx(plain.force, abs=1e-4 * plain.force.max())
    assert shifted.transmission_error == pytest.approx(plain.transmission_error + 0.01, abs=1e-4)
    # Sliding along +z, a right-hand helix that turns clockwise runs ahead.
    assert shifted.axial_float == pytest.approx(0.01 / math.tan(DOUBLE.pinion.base_helix_angle), rel=0.01)


def test_a_herringbone_with_next_to_no_helix_is_the_spur_pair():
    spur, herringbone = (
        solved(make_pair((22, 22), 2, 16)),
        solved(make_pair((22, 22), 2, 16, helix=0.01, helix_gap=0.0)),
    )
    assert herringbone.transmission_error == pytest.approx(spur.transmission_error, rel=0.01)
    assert herringbone.root_stress.pinion == pytest.approx(spur.root_stress.pinion, rel=0.02)
    middles = [np.interp(0, each.model.face, each.line_load.sum(axis=(0, 1))) for each in (herringbone, spur)]
    # The finite elements part the helices by a thin slit. Two free ends there would shed several per cent.
    assert middles[0] == pytest.approx(middles[1], rel=0.02)


def test_load_that_peaks_at_the_apex_is_told_until_it_is_relieved():
    sharp = with_both(DOUBLE, helix_gap=0.0)
    relieved = with_both(sharp, end_relief=EndRelief(0.01, 2.5))
    told = ["apex_load" in [notice.code for notice in solved(pair).limits] for pair in (sharp, relieved, DOUBLE)]
    assert told == [True, False, False]


def test_on_a_close_rigid_bore_each_helix_is_a_single_helical_pair():
    # The groove's floor is then held, so the helices cannot feel each other.
    single = with_both(make_pair((22, 22), 2, 8, helix=25), bore=42.5)
    half, both = solved(single, TORQUE / 2), solved(with_both(single, face_width=16, helix_gap=6.0))
    assert both.transmission_error.mean() == pytest.approx(half.transmission_error.mean(), rel=0.02)
    upper = both.force[:, :, len(both.model.face) // 2 :].sum(axis=(0, 1))
    assert upper == pytest.approx(half.force.sum(axis=(0, 1)), rel=0.08)


def test_the_meshed_body_has_the_inertia_of_two_helices_and_a_core():
    gear = DOUBLE.pinion
    mesh = vibration_mesh(gear, "solid", "normal")
    meshed = gear.teeth * mesh.rotation @ mesh.mass @ mesh.rotation
    assert meshed == pytest.approx(polar_inertia(gear), rel=0.02)
    assert polar_inertia(gear) > 1.15 * polar_inertia(replace(gear, helix_gap=0.0))


def test_fields_have_no_teeth_in_the_groove():
    modes = gear_modes(DOUBLE.pinion, 2, mesh="coarse")
    for field in (contact_fields(solved(DOUBLE), 0).pinion, gear_mode_field(modes, 0)):
        centres = field.points[field.cells].mean(axis=1)
        in_groove = np.abs(centres[:, 2]) < 2
        assert 0.9 < np.hypot(*centres[in_groove, :2].T).max() / DOUBLE.pinion.root_radius < 1.001


@pytest.mark.parametrize(
    "pair", [DOUBLE, replace(make_pair((22, 22), 2, 12), face_offset=4.0)], ids=["double", "offset"]
)
def test_a_slow_vibration_gives_the_static_root_stress(pair):
    cycle = solved(pair)
    slow = assembly_response(cycle, 1.0, 0.02).response(np.ones(1), force=TORQUE / pair.pinion.base_radius)
    position = pair.path.points["C"] - cycle.model.lead.mean()
    static = cycle.model.solve([0.98 * TORQUE, 1.02 * TORQUE], [position] * 2)
    tooth = np.abs(static.pair_position[0] - position).argmin()
    less, more = static.probes.pinion.von_mises[:, tooth, 2]
    assert slow.von_mises[0, 2] == pytest.approx((more - less) / 0.04, rel=0.05)


def test_offset_faces_carry_on_their_common_width():
    pair = replace(make_pair((24, 48), 3, 30), face_offset=6.0)
    even, offset = (ContactModel(own).solve(3e5, [0.8]) for own in (replace(pair, face_offset=0.0), pair))
    assert offset.pressure.max() / even.pressure.max() == pytest.approx(math.sqrt(30 / 24), rel=1e-3)
    assert "unequal_faces" in {notice.code for notice in offset.limits}


def test_the_opposite_offset_mirrors_a_spur_pattern_and_crowning_stays_with_its_gear():
    spur = make_pair((22, 22), 2, 12)
    crowned = replace(spur, pinion=replace(spur.pinion, crowning=0.02))
    one, other = (solved(replace(crowned, face_offset=offset)) for offset in (4.0, -4.0))
    assert other.force == pytest.approx(one.force[:, :, ::-1], abs=1e-3 * one.force.max())
    # The contact runs from −2 to 6 mm of the pinion, so its crest is 2 mm below the contact's middle.
    assert one.model.face[one.force.sum(axis=(0, 1))[2:].argmax() + 2] == pytest.approx(-2, abs=1)
    assert one.model.tables.map(lambda table: table.layers[[0, -1]].tolist()) == ([-8, 4], [-4, 8])


@pytest.mark.parametrize(
    ("changes", "words"),
    [({"face_offset": 1.0}, "helices centre it"), ({"wheel": replace(DOUBLE.wheel, helix_gap=None)}, "do not match")],
)
def test_what_cannot_mesh_is_refused(changes, words):
    with pytest.raises(DesignError, match=words):
        replace(DOUBLE, **changes)
