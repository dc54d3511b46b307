"""The load and the root stress across the face, a parabolic relief, and the swing of the error, against brute force."""

import pytest
from calculix_cases import deviations
from resolved_cases import ACROSS_FACE, PARABOLIC, PARABOLIC_TOLERANCE, face_deviations
from swing_cases import SWING_TOLERANCE, SWINGS, swings

from pitchline.fem import ContactModel


def test_a_parabolic_relief():
    for quantity, deviation in deviations(PARABOLIC, ContactModel(PARABOLIC.pair)).items():
        assert abs(deviation) <= PARABOLIC_TOLERANCE[quantity], quantity


@pytest.mark.parametrize("case", ACROSS_FACE, ids=lambda case: case.whole.name)
def test_load_and_root_stress_across_the_face(case):
    for quantity, deviation in face_deviations(case).items():
        assert abs(deviation) <= case.tolerance[quantity], quantity


@pytest.mark.slow
@pytest.mark.parametrize("name", SWINGS)
def test_the_swing_of_the_transmission_error_is_that_of_calculix(name, tmp_path):
    ours, theirs = swings(name, tmp_path)
    assert ours == pytest.approx(theirs, rel=SWING_TOLERANCE)
