"""The boundary elements that check the finite elements, against CalculiX and against Lamé."""

import pytest
from calculix_cases import PLANE
from gears import FZG_C, with_both

from pitchline.analytics.tooth.loaded_tooth import loaded_pair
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
