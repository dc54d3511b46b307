"""Shafts without a contact, against the closed forms of beams and discs."""

import math
from dataclasses import replace

import numpy as np
import pytest
from shaft_cases import plain_shaft

from pitchline.fem.shafts.seat import seat_compliance
from pitchline.fem.shafts.shaft_model import ShaftModel
from pitchline.geometry import Bearing, Gear, Material, Shaft, ShaftSection, gear_outline

STEEL = Material(206000, 0.3)
E, G = STEEL.youngs_modulus, STEEL.shear_modulus
ALONG, ACROSS, AXIAL, ABOUT_1, ABOUT_2, TWIST = range(6)


def rigidities(diameter, bore=0.0):
    """EI, κGA and GJ. Cowper's κ at a Poisson's ratio of 0.3 is 0.886 for a full circle, and 0.620 if half hollow."""
    second = math.pi / 64 * (diameter**4 - bore**4)
    return (
        E * second,
        {0: 0.886, 0.5: 0.620}[bore / diameter] * G * math.pi / 4 * (diameter**2 - bore**2),
        2 * G * second,
    )


def model_of(shaft):
    """With a gear so narrow, and so nearly of its shaft's size, that it is no more than a place to load."""
    diameter = shaft.section_at(shaft.gear_at).diameter
    gear = Gear(teeth=2000, module=diameter / 1997.9, face_width=0.5, bore=0, shaft=shaft, material=STEEL)
    return ShaftModel(gear, np.zeros(1))


def solved(model, part, size=1000.0):
    """The motion at any place, and the bearings' loads."""
    load = size * np.eye(6)[part]
    push = load @ model.face_per_shift
    shift = model.shifts(push[None])[0]
    nodes = (model.nodes_per_load @ load + model.nodes_per_shift @ shift).reshape(-1, 6)
    return (
        lambda place, motion: np.interp(place, model.places, nodes[:, motion]),
        model.bearing_loads(push, shift).reshape(-1, 3),
    )


@pytest.mark.parametrize("bore", [0, 20])
@pytest.mark.parametrize("part", [ALONG, ACROSS])
def test_a_straddled_load_bends_and_shears(bore, part):
    bending, shear, _ = rigidities(40, bore)
    at, loads = solved(model_of(plain_shaft(200, 40, 60, (0, 200), bore=bore)), part)
    assert at(60, part) == pytest.approx(1000 * (60**2 * 140**2 / (3 * bending * 200) + 60 * 140 / (200 * shear)), 3e-3)
    assert loads[:, part] == pytest.approx([700, 300])


def test_an_overhung_load_on_springs():
    bending, shear, _ = rigidities(40)
    bearings = Bearing(at=0, stiffness=2e5), Bearing(at=120, stiffness=5e5)
    at, loads = solved(model_of(plain_shaft(220, 40, 180, bearings)), ALONG)
    of_beam = 60**2 * 180 / (3 * bending) + 60 * 1.5 / shear
    assert at(180, ALONG) == pytest.approx(1000 * (of_beam + 0.5**2 / 2e5 + 1.5**2 / 5e5), 3e-3)
    turn = 60 * (2 * 120 + 3 * 60) / (6 * bending) + 0.5 / shear + (0.5 / 2e5 + 1.5 / 5e5) / 120
    assert at(200, ABOUT_2) == pytest.approx(1000 * turn, 3e-3)
    assert loads[:, ALONG] == pytest.approx([-500, 1500])


def test_a_moment_tilts_the_gear_against_both_bearings():
    bending, shear, _ = rigidities(40)
    model = model_of(plain_shaft(800, 40, 400, (0, 800)))
    for moment, force, sign in ((ABOUT_2, ALONG, 1), (ABOUT_1, ACROSS, -1)):
        at, loads = solved(model, moment, 1e5)
        assert at(0, moment) == pytest.approx(1e5 * (1 / (800 * shear) - 800 / (24 * bending)), 3e-3)
        assert loads[:, force] == pytest.approx([-sign * 125, sign * 125])


def test_a_stepped_shaft_twists_from_where_the_torque_enters_and_stretches_from_its_axial_bearing():
    sections = ShaftSection(50, 30), ShaftSection(70, 40, 20), ShaftSection(80, 50)
    bearings = Bearing(at=10), Bearing(at=200, axial=True, axial_stiffness=4e5)
    model = model_of(Shaft(sections=sections, gear_at=150, bearings=bearings, torque_at=20))
    at, _ = solved(model, TWIST, 1e5)
    turn = 30 / rigidities(30)[2] + 70 / rigidities(40, 20)[2] + 30 / rigidities(50)[2]
    assert [at(0, TWIST), at(200, TWIST)] == pytest.approx([0, 1e5 * turn], 1e-3)
    at, loads = solved(model, AXIAL)
    assert at(0, AXIAL) == pytest.approx(1000 * (50 / (E * math.pi * 25**2) + 1 / 4e5), 1e-3)
    assert loads[:, AXIAL] == pytest.approx([0, 1000])


def test_three_bearings_share_as_a_continuous_beam():
    """So slender that shear does not count: 13/32, 22/32 and −3/32 of a load in the middle of one span."""
    _, loads = solved(model_of(plain_shaft(2000, 10, 500, (0, 1000, 2000))), ALONG, 32)
    assert loads[:, ALONG] == pytest.approx([13, 22, -3], abs=0.005)


def wide_pinion(**changes):
    shaft = plain_shaft(600, 100, 300, (0, 600))
    return replace(
        Gear(teeth=2000, module=100 / 1997.9, face_width=400, bore=0, shaft=shaft, material=STEEL), **changes
    )


def test_a_long_seat_is_a_beam():
    bending, shear, twist = rigidities(100)
    compliance = seat_compliance(wide_pinion(), np.array([-100.0, 100.0]))
    end = compliance[0, :, 0]
    assert end[ALONG, ALONG] == pytest.approx(400**3 / (3 * bending) + 400 / shear, 0.01)
    assert end[[ABOUT_2, TWIST], [ABOUT_2, TWIST]] == pytest.approx([400 / bending, 400 / twist], 0.01)
    # Between two places that are too far apart to feel each other's local give.
    assert compliance[1, ALONG, 2, ALONG] == pytest.approx(100**2 * 800 / (6 * bending) + 100 / shear, 0.01)
    assert compliance[1, TWIST, 2, TWIST] == pytest.approx(100 / twist, 0.01)


def test_straight_teeth_count_in_a_long_seats_bending():
    gear = Gear(teeth=18, module=4, face_width=600, bore=0, shaft=plain_shaft(800, 60, 400, (0, 800)), material=STEEL)
    x, y = gear_outline(gear).T
    ahead = np.roll(x, -1), np.roll(y, -1)
    second_moment = abs(((x * ahead[1] - ahead[0] * y) * (y**2 + y * ahead[1] + ahead[1] ** 2)).sum()) / 12
    # From the turns at two places, clear of the shoulders.
    turns = seat_compliance(gear, np.array([-100.0, 100.0]))[1:, ABOUT_2, 0, ABOUT_2]
    assert turns[1] - turns[0] == pytest.approx(200 / (E * second_moment), 0.04)


def test_a_seat_trades_the_wind_up_of_a_rigid_bore_for_that_of_a_full_disc():
    """Under an even torque a full disc of radius R winds up by 1/(12πGR²), and an annulus by (1/a² − 1/R²)/(4πG)."""
    face = (np.arange(80) + 0.5) * 5 - 200
    twist = seat_compliance(wide_pinion(), face)[1:, TWIST, 1:, TWIST]
    local = (twist - (np.minimum.outer(face, face) + 200) / rigidities(100)[2])[30:50].sum(axis=1).mean() * 5
    assert local == pytest.approx((1 / (3 * 50**2) - (1 / 25**2 - 1 / 50**2)) / (4 * math.pi * G), rel=0.03)


def test_a_thick_wheel_gives_round_its_shaft_as_a_half_space():
    """Between a rigid punch, 3/(16Ga³) by Reissner and Sagoci, and 15 % more under a linear shear stress."""
    gear = Gear(teeth=200, module=2, face_width=200, shaft=plain_shaft(400, 20, 200, (0, 400)), material=STEEL)
    gear = replace(gear, shaft=replace(gear.shaft, material=STEEL))
    each_end = seat_compliance(gear, np.zeros(1))[0, TWIST, 0, TWIST] / 2
    assert 0.98 < each_end / (3 / (16 * G * 10**3)) < 1.15
