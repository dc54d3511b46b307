"""One pair loaded alone, and the stress and strain along its fillet."""

import math

import numpy as np
import pytest
import rigs
from gears import FZG_C, make_pair

from pitchline.analytics import tooth_form
from pitchline.fem import ContactModel
from pitchline.geometry import DesignError, tooth_outline


@pytest.fixture(scope="module")
def alone():
    return ContactModel(FZG_C).solve_one_pair(495.62e3, [0.7])


def test_the_peak_is_the_root_stress_that_calculix_finds(alone):
    peaks = [alone.along_fillet(gear).principal_stress.max() for gear in ("pinion", "wheel")]
    assert peaks == pytest.approx((567.49, 542.62), rel=0.02)


def test_the_points_lie_on_the_outline_at_their_distance_from_the_tip(alone):
    fillet, outline = alone.along_fillet(), tooth_outline(FZG_C.pinion, 400)
    radii = np.linalg.norm(outline, axis=1)
    side = outline[(outline[:, 0] > 0) & (radii < FZG_C.pinion.tip_radius - 1e-6)]
    side = side[np.argsort(-side[:, 1])]
    from_tip = np.r_[0, np.linalg.norm(np.diff(side, axis=0), axis=1).cumsum()]
    nearest = np.linalg.norm(side - fillet.points[:, None], axis=2).argmin(axis=1)
    assert fillet.distance_from_tip == pytest.approx(from_tip[nearest], abs=0.1)


def test_the_thirty_degree_tangent_is_at_isos_critical_section(alone):
    fillet = alone.along_fillet()
    half_chord = np.interp(-math.radians(30), -fillet.tangent_angle, fillet.points[:, 0])
    assert 2 * half_chord == pytest.approx(tooth_form(FZG_C.pinion, 0.5).chord, rel=2e-3)


@pytest.mark.parametrize(("kind", "modulus"), [("plane_stress", 206000), ("plane_strain", 206000 / 0.91)])
def test_strain_follows_hookes_law_on_a_free_surface(kind, modulus):
    fillet = ContactModel(FZG_C, kind).solve_one_pair(2e5, [0.7]).along_fillet("wheel")
    assert fillet.strain == pytest.approx(fillet.stress / modulus, rel=1e-5)


def test_a_solid_is_in_plane_strain_at_mid_face_and_in_plane_stress_at_its_end():
    solution = ContactModel(make_pair((24, 24), 2, 12), "solid", "coarse").solve_one_pair(6e4, [0.8])
    middle, end = (solution.along_fillet(face=z) for z in (0, 6))
    modulus = solution.model.pair.pinion.material.youngs_modulus
    assert modulus * middle.strain.max() / middle.stress.max() == pytest.approx(1 - 0.3**2, abs=0.03)
    assert modulus * end.strain.max() / end.stress.max() == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize(("arguments", "key"), [({"gear": "ring"}, "gear"), ({"face": 7.5}, "face")])
def test_a_place_that_is_not_on_the_pair_is_refused(alone, arguments, key):
    with pytest.raises(DesignError) as refused:
        alone.along_fillet(**arguments)
    assert refused.value.key == key


def test_lisles_gauge_is_met_within_its_uncertainty_and_ours():
    assert rigs.lisle_stress()["gauge A"] == pytest.approx(rigs.LISLE_STRESS["gauge A"], rel=0.015 + 0.02)
