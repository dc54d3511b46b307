"""The meshes behind the contact decks are sound on any pair, without asking CalculiX."""

import math
from dataclasses import replace

import numpy as np
import pytest
from gears import FZG_C, H501, make_pair, random_pair

from pitchline.fem import ContactModel
from pitchline.fem.contact.placed_pair import placed_pair
from pitchline.fem.meshing.shape_functions import has_inverted_element
from pitchline.geometry import DesignError, Flank, check_pair


def workable(seeds):
    for seed in seeds:
        try:
            check_pair(random_pair(seed))
        except DesignError:
            continue
        yield seed


def placed(pair, position):
    torque = 40 * pair.pinion.module * pair.face_width * pair.pinion.base_radius
    return placed_pair(ContactModel(pair, mesh="coarse").solve(torque, [position]))


def assert_sound(pair, position):
    """No element folds, and in every layer the only free edges are one outline and the bore."""
    for mesh, gear in zip(placed(pair, position).meshes, pair.gears, strict=True):
        layers = [[0, 1, 2, 6, 7, 8], [12, 13, 14, 15, 16, 17], [3, 4, 5, 9, 10, 11]] if mesh.is_solid else [range(6)]
        for layer in layers:
            nodes = mesh.points[mesh.cells[:, list(layer)], :2]
            a, b = nodes[:, 1] - nodes[:, 0], nodes[:, 2] - nodes[:, 0]
            assert (a[:, 0] * b[:, 1] > a[:, 1] * b[:, 0]).all()
            assert not has_inverted_element(nodes)
        section = mesh.cells[mesh.points[mesh.cells[:, 0], 2] == mesh.points[:, 2].min()][:, list(layers[0])]
        # Euler's characteristic of a ring: a crack or a doubled node would change it.
        assert len(np.unique(section[:, :3])) - len(np.unique(section[:, 3:])) + len(section) == 0
        assert np.ptp(mesh.points[mesh.bore, 0]) == pytest.approx(2 * gear.bore_radius, rel=0.03)


@pytest.mark.parametrize("seed", list(workable(range(12)))[:3])
def test_a_plane_mesh_is_sound(seed):
    assert_sound(random_pair(seed), seed * 0.37 % 1)


@pytest.mark.parametrize("position", [0.0, pytest.param(0.5, marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    "shape",
    [
        {"tip_chamfer": 0.3, "tip_rounding": 0.2, "root_fillet_radius": 1.0},
        pytest.param({"tip_rounding": 0.03}, marks=pytest.mark.slow),
        pytest.param({"tip_rounding": 0.9, "coast": Flank(profile_crowning=0.04)}, marks=pytest.mark.slow),
        pytest.param({"tip_chamfer": 0.05}, marks=pytest.mark.slow),
    ],
)
def test_a_mesh_with_real_tips_is_sound_in_a_mirror_too(shape, position):
    pair = replace(FZG_C, pinion=replace(FZG_C.pinion, **shape), wheel=replace(FZG_C.wheel, **shape))
    assert_sound(pair.on_coast_flanks(), position)


@pytest.mark.slow
def test_a_grooved_mesh_with_rounded_tips_is_sound():
    pair = make_pair((17, 23), 2, 12, shift=(0.2, 0), helix=25)
    pinion, wheel = pair.gears.map(lambda gear: replace(gear, helix_gap=3.0, tip_rounding=0.2))
    assert_sound(replace(pair, pinion=pinion, wheel=wheel), 0.6)


def test_a_thin_rim_is_sound():
    assert_sound(replace(FZG_C, pinion=replace(FZG_C.pinion, bore=61)), 0.02)


@pytest.mark.slow
@pytest.mark.parametrize("helix", [-30, 8])
def test_a_helical_mesh_is_sound(helix):
    assert_sound(make_pair((14, 33), 2, 20, shift=(0.2, 0), helix=helix), 0.6)


@pytest.mark.slow
def test_the_fine_rows_follow_a_slanting_line_of_contact():
    """In every layer, a flank has a node within a band's half-width of the line of action."""
    both = placed(H501, 0.25)
    alpha, mesh = H501.working_pressure_angle, both.meshes.pinion
    nodes = mesh.points[np.unique(mesh.cells[np.concatenate(mesh.flanks)][:, [0, 1, 3, 4, 12, 13]])]
    off_line = np.abs(nodes[:, 1] * math.cos(alpha) - nodes[:, 0] * math.sin(alpha) - H501.pinion.base_radius)
    for z in np.unique(nodes[:, 2]):
        assert (off_line[nodes[:, 2] == z] < 1.5 * both.half_width).sum() >= 2
