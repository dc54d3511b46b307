import math

import numpy as np
import pytest
from gears import FZG_C, H501, PAPER, make_pair, with_both

from pitchline.analytics import (
    Lubricant,
    energy_stiffness,
    hertz_pressure,
    iso_single_stiffness,
    kuang_yang_stiffness,
    lewis_stress,
    loss_factor,
    markovic_vrcan_relief,
    ohlendorf_loss_factor,
    schlenk_friction,
    tooth_form,
)
from pitchline.analytics.contact.losses import deformation_efficiency_change
from pitchline.analytics.tooth.stiffness import tooth_compliances
from pitchline.geometry import DesignError, ModelWarning, Rack

SMALL = make_pair((30, 30), 2, 20, bore=(20, 20))
PITCH = FZG_C.path.points["C"]


@pytest.mark.parametrize(
    ("pair", "torque", "roughness", "pressure", "factor", "friction"),
    [(FZG_C, 2e5, 0.355e-3, 1347.27, 0.19862, 0.04487), (SMALL, 5e4, 0.6e-3, 789.17, 0.14944, 0.04394)],
)
def test_spur_pairs_match_gearpie(pair, torque, roughness, pressure, factor, friction):
    assert hertz_pressure(pair, torque, pair.path.points["C"]) == pytest.approx(pressure, rel=1e-3)
    assert ohlendorf_loss_factor(pair) == pytest.approx(factor, rel=1e-3)
    oil = Lubricant(13.28e-9, roughness, 0.846)
    assert schlenk_friction(pair, torque, 1500 * math.pi / 30, oil) == pytest.approx(friction, rel=1e-3)


def test_a_helical_loss_factor_matches_gearpie():
    assert ohlendorf_loss_factor(H501) == pytest.approx(0.16535, rel=1e-3)


def test_form_factors_match_gearpie():
    fzg = with_both(FZG_C, rack=Rack(tip_radius=0.375))
    for pair, expected in ((SMALL, (1.4165, 1.9266)), (fzg, (1.689, 1.851))):
        form = tooth_form(pair.pinion, pair.contact_ratio - 1)
        assert (form.form_factor, form.stress_correction) == pytest.approx(expected, rel=1e-3)


def test_iso_stiffness_matches_iso_tr_6336_30():
    pair = make_pair((17, 103), 8, 100, shift=(0.145, 0), helix=15.8, rack=Rack(1, 1.4, 0.39))
    assert 0.8 * iso_single_stiffness(pair) == pytest.approx(12370.47, rel=1e-4)


def test_the_energy_method_matches_a_separate_implementation():
    rolls = FZG_C.path.curvature_radii(PITCH)
    parts = tooth_compliances(FZG_C.pinion, float(rolls.pinion))
    assert list(parts.values()) == pytest.approx([2.531e-6, 9.630e-6, 0.278e-6, 17.759e-6], rel=1e-3)
    assert energy_stiffness(FZG_C, PITCH, 300) == pytest.approx(11331, rel=1e-3)


def test_kuang_yang_matches_a_separate_implementation():
    contact = math.pi * 206000 / (4 * 0.91)
    assert kuang_yang_stiffness(FZG_C, PITCH) == pytest.approx(1 / (1 / 13626 + 1 / contact), rel=1e-3)


def test_markovic_vrcan_on_the_60_60_pair():
    assert markovic_vrcan_relief(PAPER, 1.6e6) == pytest.approx((8.40e-3, 8.40e-3), rel=1e-3)


def test_lewis_matches_the_agma_geometry_factor():
    # As recalled from AGMA 908-B89: J = 0.24 for this gear, loaded at the tip.
    gear = make_pair((21, 21), 1, 10, rack=Rack(1, 1.25, 0.25), thinning=0.024).pinion
    stress = lewis_stress(gear, 1 / math.cos(math.radians(20)), gear.roll_length(gear.tip_radius))
    assert 1 / stress == pytest.approx(0.24, abs=0.005)


def test_equal_load_sharing_gives_ohlendorfs_factor():
    position = (np.arange(4000)[:, None] + 0.5) / 4000 + np.arange(2)
    touching = position < FZG_C.contact_ratio
    force = touching / touching.sum(axis=1, keepdims=True) / FZG_C.pinion.base_radius
    assert loss_factor(force, FZG_C.path.sliding(position), 1.0) == pytest.approx(0.19862, rel=1e-3)


def test_the_deformation_method_gives_the_papers_figure_from_its_angle():
    change = deformation_efficiency_change(1.068e-4 * 155, 155, 6700 * math.pi / 30)
    assert -100 * change == pytest.approx(1.5219e-5, rel=1e-3)


def test_fits_warn_outside_their_range():
    large = make_pair((20, 150), 2, 20)
    with pytest.warns(ModelWarning, match="100 teeth"):
        kuang_yang_stiffness(large, 0.8)
    with pytest.warns(ModelWarning, match="Sainsot"):
        energy_stiffness(large, 0.8, 300)
    with pytest.warns(ModelWarning, match="Schlenk"):
        schlenk_friction(large, 1e3, 100, Lubricant(2e-8, 5e-4))


def test_hertz_refuses_a_torque_that_does_not_press():
    with pytest.raises(DesignError, match="torque"):
        hertz_pressure(FZG_C, -2e5, PITCH)
