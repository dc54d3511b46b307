import ccx
import pytest
from shaft_solid_cases import SHAFT_CASES, compared


@pytest.mark.slow
@pytest.mark.skipif(not ccx.INSTALLED, reason="CalculiX is not installed")
def test_an_overhung_helical_pinion_deflects_as_a_solid_does_under_either_torque(tmp_path):
    forward, backward = compared(SHAFT_CASES["Wide helical pinion, cut on an overhung shaft"], tmp_path)
    for each in (forward, backward):
        assert each.lag[0] == pytest.approx(each.lag[1], rel=0.03)
        assert each.tilt[0] == pytest.approx(each.tilt[1], rel=0.05)
        assert each.shape_error < 0.03 * each.tilt[1]
        assert each.bearing_load[0] == pytest.approx(each.bearing_load[1], rel=1e-3)
    # The thrust's moment alone tells the two apart.
    assert backward.lag[1] > 1.1 * forward.lag[1]
