import math
from dataclasses import replace

import numpy as np
import pytest
from benchmark_bodies import FV32_FREQUENCIES, fv32_frequencies
from gears import FZG_C, H501, make_pair
from modal_cases import ANSYS, CALCULIX, PAPER_GEAR
from scipy.optimize import brentq
from scipy.special import jv, yv
from whole_pair import WholeGear, lowest_frequencies

from pitchline.fem.vibration.gear_modes import gear_modes
from pitchline.fem.vibration.mode_fields import gear_mode_field
from pitchline.fem.vibration.vibration_mesh import vibration_mesh
from pitchline.geometry import DesignError, Gear, Material, Relief, collect_notices, gear_outline
from pitchline.geometry.tooth.flank import tip_of


@pytest.mark.parametrize("name", CALCULIX)
def test_frequencies_match_calculix(name):
    gear, expected = CALCULIX[name]
    assert gear_modes(gear).frequency == pytest.approx(expected, rel=0.01)


def test_the_papers_gear_matches_ansys():
    modes = gear_modes(PAPER_GEAR)
    assert modes.frequency[[0, 1, 3]] == pytest.approx(ANSYS, rel=0.01)
    assert modes.names()[:4] == ["torsional", "1 nodal diameter, axial", "1 nodal diameter, axial", "axial"]


def test_nafems_fv32_through_the_mode_search():
    for of_one_membrane in fv32_frequencies().T:
        assert of_one_membrane == pytest.approx(FV32_FREQUENCIES, rel=0.005)


def test_the_torsional_mode_is_that_of_an_annulus():
    gear = Gear(teeth=200, module=1, face_width=10, bore=40)
    x, y = gear_outline(gear).T
    # The teeth are small enough to count as a rim of the same area.
    outer = math.sqrt(abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / (2 * math.pi))
    wave = brentq(lambda k: jv(1, 20 * k) * yv(2, outer * k) - yv(1, 20 * k) * jv(2, outer * k), 1e-3, 2e-2)
    expected = wave * math.sqrt(gear.material.shear_modulus / gear.material.density) / (2 * math.pi)
    assert gear_modes(gear, 1, kind="plane_stress", mesh="coarse").frequency == pytest.approx([expected], rel=0.002)


def _of_the_whole_gear(modes, free):
    whole, count = WholeGear(modes.mesh.sector, modes.mesh.body, free), len(modes.frequency)
    if not free:
        return lowest_frequencies(whole.stiffness[:-1, :-1], whole.mass[:-1, :-1], count + 4)[:count]
    rigid = 3 * (modes.mesh.body.dimension - 1)
    found = lowest_frequencies(whole.stiffness, whole.mass, count + rigid + 4, modes.eigenvalue[0])
    assert found[rigid - 1] < 0.02 * found[rigid]
    return found[rigid : rigid + count]


@pytest.mark.parametrize("seed", range(4))
def test_no_mode_of_a_random_whole_gear_is_missed(seed):
    rng = np.random.default_rng(seed)
    gear = Gear(teeth=int(rng.integers(8, 22)), module=rng.uniform(0.5, 8), face_width=10, profile_shift=0.3)
    gear = replace(gear, bore=2 * gear.root_radius * rng.uniform(0.1, 0.8))
    modes = gear_modes(gear, 30, kind="plane_strain", mesh="coarse", bore=("fixed", "free")[seed % 2])
    assert modes.frequency == pytest.approx(_of_the_whole_gear(modes, seed % 2), rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("bore", ["fixed", "free"])
def test_no_mode_of_a_whole_helical_gear_is_missed(bore):
    gear = replace(H501.pinion, teeth=11, profile_shift=0.4, bore=14, face_width=14)
    modes = gear_modes(gear, 24, mesh="coarse", bore=bore)
    assert modes.frequency == pytest.approx(_of_the_whole_gear(modes, bore == "free"), rel=0.003)


@pytest.mark.slow
@pytest.mark.parametrize(
    "gear",
    [
        Gear(teeth=8, module=2, face_width=30, profile_shift=0.4, bore=6),
        Gear(teeth=90, module=2, face_width=20, bore=165),
        Gear(teeth=120, module=1, face_width=5, bore=12),
    ],
    ids=["few teeth", "thin rim", "thin disc"],
)
def test_the_default_mesh_is_converged(gear):
    assert gear_modes(gear).frequency == pytest.approx(gear_modes(gear, mesh="fine").frequency, rel=0.005)


def test_frequency_scales_with_wave_speed_over_size():
    gear, steel = FZG_C.pinion, FZG_C.pinion.material
    material = Material(steel.youngs_modulus / 100, steel.poisson_ratio, steel.density / 4)
    small = replace(gear, module=gear.module / 8, face_width=gear.face_width / 8, bore=gear.bore / 8, material=material)
    assert gear_modes(small).frequency == pytest.approx(gear_modes(gear).frequency * 8 / 5, rel=1e-6)


def test_a_shape_is_whole_and_has_its_nodal_diameters():
    modes = gear_modes(FZG_C.pinion)
    index = modes.names().index("3 nodal diameters, axial")
    field = gear_mode_field(modes, index)
    radius, angle = np.hypot(*field.points.T[:2]), np.arctan2(*field.points.T[:2])
    assert np.linalg.norm(field.displacement, axis=1).max() == pytest.approx(1)
    assert not field.displacement[radius < FZG_C.pinion.bore_radius + 1e-6].any()
    assert np.abs(np.exp(1j * np.outer(range(9), angle)) @ field.displacement[:, 2]).argmax() == 3
    _, first, twin = np.unique(field.points.round(6) + 0.0, axis=0, return_index=True, return_inverse=True)
    assert len(first) < len(twin)
    assert np.abs(field.displacement - field.displacement[first[twin]]).max() < 1e-9


def test_modes_beyond_the_mesh_warn():
    with collect_notices() as notices:
        gear_modes(FZG_C.pinion, 10, kind="plane_strain", mesh="coarse")
        assert not notices
        gear_modes(Gear(teeth=30, module=1, face_width=5, bore=4), 150, kind="plane_strain", mesh="coarse")
    assert [notice.code for notice in notices] == ["mesh_too_coarse"]


def test_bad_input_is_named():
    with pytest.raises(DesignError, match="modes"):
        gear_modes(FZG_C.pinion, 0)
    with pytest.raises(DesignError, match="density"):
        gear_modes(replace(FZG_C.pinion, material=Material(2e5, 0.3)))


def test_a_vibration_mesh_follows_a_rounded_and_relieved_tooth():
    gear = replace(make_pair((20, 20), 3, 10).pinion, tip_rounding=0.6, tip_relief=Relief(0.3, 62))
    sector = vibration_mesh(gear, "plane_strain", "coarse").sector
    radii = np.hypot(*sector.points[sector.flank].T)
    assert [np.abs(radii - radius).min() for radius in (31, tip_of(gear).start)] == pytest.approx([0, 0], abs=1e-6)
