"""Speeds, torques, assembly and phasing of a planetary stage."""

import math
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from matplotlib.path import Path

from pitchline.geometry import DesignError, Gear, GearPair, gear_outline
from pitchline.geometry.planetary import (
    MEMBERS,
    Train,
    check_neighbours,
    nearest_trains,
    require_assembly,
    ring_phase,
    tooth_turns,
)
from pitchline.geometry.tooth.outline import turned

# The first stage of the NREL 5 MW gearbox, from its KISSsoft report in gfsReboucas/Drivetrain.
NREL = Train(19, 17, 56, 3, held="ring", input="carrier")


def test_the_speeds_and_torques_of_a_published_stage():
    assert 12.1 * NREL.speeds["sun"] == pytest.approx(47.8, 1.5e-3)
    assert 12.1 * (NREL.speeds["carrier"] - NREL.speeds["planet"]) == pytest.approx(39.9, 1.5e-3)
    torques = [3945990.3 * NREL.torques()[member] for member in ("sun", "ring")]
    assert torques == pytest.approx([-999650.9, -2946339.4])
    assert NREL.can_be_assembled
    assert not NREL.sun_drives
    assert NREL.phases == pytest.approx([0, 1 / 3, 2 / 3])
    assert [NREL.harmonic_kind(harmonic) for harmonic in (1, 2, 3)] == ["radial", "radial", "torque"]


@pytest.mark.parametrize(("held", "driving"), list(permutations(MEMBERS, 2)))
def test_any_arrangement_keeps_willis_equation_and_its_power(held, driving):
    train = Train(21, 30, 81, 3, held, driving)
    speeds, torques = train.speeds, train.torques()
    assert (speeds[held], speeds[driving]) == (0, 1)
    assert 21 * speeds["sun"] + 81 * speeds["ring"] == pytest.approx(102 * speeds["carrier"])
    assert 30 * (speeds["planet"] - speeds["carrier"]) == pytest.approx(81 * (speeds["ring"] - speeds["carrier"]))
    assert sum(torques.values()) == pytest.approx(0)
    assert sum(torques[member] * speeds[member] for member in MEMBERS) == pytest.approx(0)


@pytest.mark.parametrize(
    ("held", "driving", "closed_form"),
    [
        ("ring", "sun", lambda r, e: (1 + r * e) / (1 + r)),
        ("ring", "carrier", lambda r, e: e * (1 + r) / (r + e)),
        ("sun", "ring", lambda r, e: (r + e) / (1 + r)),
        ("sun", "carrier", lambda r, e: e * (1 + r) / (1 + r * e)),
        ("carrier", "sun", lambda r, e: e),
        ("carrier", "ring", lambda r, e: e),
    ],
)
def test_the_output_torque_has_the_textbook_efficiency(held, driving, closed_form):
    train = Train(21, 30, 81, 3, held, driving)
    assert -train.torques(0.9, train.sun_drives)[train.output] / train.ratio == pytest.approx(closed_form(81 / 21, 0.9))


@pytest.mark.parametrize(("sun", "ring", "planets"), [(24, 72, 4), (23, 73, 4), (22, 74, 4), (27, 73, 5), (26, 70, 6)])
def test_a_harmonic_is_of_the_kind_that_its_forces_add_up_to(sun, ring, planets):
    train = Train(sun, (ring - sun) // 2, ring, planets)
    for harmonic in range(1, 9):
        forces = np.exp(2j * np.pi * harmonic * train.phases)
        radial = max(abs(forces @ np.cos(train.angles)), abs(forces @ np.sin(train.angles)))
        kind = "torque" if abs(forces.sum()) > 1e-9 else "radial" if radial > 1e-9 else "cancels"
        assert train.harmonic_kind(harmonic) == kind


def meshes(train, module=2.0, shifts=(0.0, 0.0)):
    """Without backlash."""
    sun, planet = (
        Gear(teeth=teeth, module=module, face_width=20, profile_shift=shift)
        for teeth, shift in zip((train.sun, train.planet), shifts, strict=True)
    )
    inner, ring = GearPair(sun, planet), replace(sun, teeth=-train.ring, profile_shift=0)
    distance = inner.working_centre_distance
    shifts = np.linspace(-1.5, -shifts[1] + 0.3, 2)
    backlash = [GearPair(planet, replace(ring, profile_shift=x), distance).backlash for x in shifts]
    ring = replace(ring, profile_shift=float(np.interp(0, backlash[::-1], shifts[::-1])))
    return inner, GearPair(
        planet, replace(ring, tip_diameter=ring.diameter_at(ring.tip_radius) + 0.6 * module), distance
    )


def test_the_phase_of_the_rings_mesh():
    """Unshifted, an odd planet has the two at their pitch points together, and an even one half a pitch apart."""
    for planet, expected in ((25, 1), (24, -1)):
        assert math.cos(2 * math.pi * ring_phase(*meshes(Train(24, planet, 24 + 2 * planet, 1)))) == pytest.approx(
            expected
        )
    sun, planet, ring = (
        Gear(teeth=teeth, module=45, face_width=491, profile_shift=shift)
        for teeth, shift in ((19, 0.617), (17, 0.8021), (-56, -0.5013))
    )
    assert ring_phase(GearPair(sun, planet, 863), GearPair(planet, ring, 863)) == pytest.approx(0.12341, abs=1e-4)


@pytest.mark.parametrize("train", [Train(23, 25, 73, 4), Train(28, 23, 77, 5), Train(21, 30, 81, 3)], ids=str)
def test_every_planet_fits_between_the_sun_and_the_ring(train):
    inner, outer = meshes(train, shifts=(0.2, 0.1))
    of_sun, of_planets, of_ring = tooth_turns(inner, outer.wheel, train.angles)
    sun, ring = (
        Path(turned(gear_outline(gear), turn)) for gear, turn in ((inner.pinion, of_sun), (outer.wheel, of_ring))
    )
    thinner = gear_outline(replace(inner.wheel, thinning=0.02))
    for pin, turn in zip(train.angles, of_planets, strict=True):
        for nudge, is_free in ((0, True), (0.1 * inner.wheel.pitch_angle, False)):
            planet = turned(turned(thinner, turn + nudge) + np.array([0, inner.working_centre_distance]), pin)
            assert sun.contains_points(planet).any() != is_free
            assert ring.contains_points(planet).all() == is_free


def test_a_stage_that_cannot_be_assembled_is_given_the_nearest_that_can():
    train = Train(24, 25, 74, 3)
    with pytest.raises(DesignError, match=r"add up to 98.*23/25/73 \(ratio 4.174\).*take 2 planets"):
        require_assembly(train)
    for other in nearest_trains(train):
        assert (other.sun + other.ring) % 3 == 0
        assert other.ring == other.sun + 2 * other.planet


def test_planets_that_touch_are_refused_with_teeth_that_have_room():
    train = Train(24, 36, 96, 5)
    with pytest.raises(DesignError, match=r"run 5.47 mm into each other"):
        check_neighbours(train, meshes(train)[0])
    assert nearest_trains(train)
    for other in nearest_trains(train):
        check_neighbours(other, meshes(other)[0])
