"""The boundary elements that check the finite elements, against CalculiX and against Lamé."""

import numpy as np
import pytest
from calculix_cases import PLANE
from gears import FZG_C, make_pair, with_both

from pitchline.analytics.tooth.loaded_tooth import loaded_pair
from pitchline.fem import ContactModel
from pitchline.geometry import Rack
from pitchline.geometry.hub import hub_compliance, hub_shift_compliance


@pytest.mark.parametrize("case", [case for case in PLANE if not case.load_share], ids=lambda case: case.name)
def test_one_pair_deflects_and_is_stressed_as_calculix_says(case):
    line_load = 1000 * case.torque / case.pair.pinion.base_radius / case.pair.face_width
    found = loaded_pair(case.pair, case.position, line_load)
    assert 1000 * found.deflection == pytest.approx(case.transmission_error, rel=0.01)
    assert found.root_stress == pytest.approx(case.root_stress, rel=0.02)


def test_a_smaller_bore_adds_the_give_of_an_annulus():
    wide, narrow = (loaded_pair(with_both(FZG_C, bore=bore), 0.7, 300).deflection for bore in (16, 6))
    added = sum(give(gear, 3, 8) for gear in FZG_C.gears for give in (hub_compliance, hub_shift_compliance))
    assert narrow - wide == pytest.approx(300 * added, rel=0.01)


@pytest.mark.parametrize(
    "shape",
    [
        {"tip_chamfer": 0.15},
        {"rack": Rack(1, 1.4, 0.35, 0.12, None, 0.09)},
        {"rack": Rack(1, 1.5, 0.15, 0.3, None, 0.1)},
        {"root_fillet_radius": 0.3},
    ],
    ids=["chamfer", "protuberance", "long protuberance", "circular fillet over a radial flank"],
)
def test_both_solvers_agree_on_drawn_teeth(shape):
    pair = make_pair((23, 48), 2.5, 24, shift=(0.3, -0.25), **shape)
    found = loaded_pair(pair, 0.7, 250)
    solution = ContactModel(pair).solve_one_pair(250 * 24 * pair.pinion.base_radius, [0.7])
    assert solution.transmission_error[0] == pytest.approx(found.deflection, rel=0.02)
    assert np.ravel(solution.root_stress) == pytest.approx(found.root_stress, rel=0.02)
