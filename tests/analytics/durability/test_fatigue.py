import math
from dataclasses import replace

import numpy as np
import pytest

from pitchline.analytics.durability.fatigue import fatigue_life
from pitchline.analytics.durability.fatigue_curves import ANSYS_STEEL, SNCurve, material_curve
from pitchline.geometry import DesignError, Material, find_material

STEEL = Material(2e5, 0.3, yield_strength=500, tensile_strength=800)
CURVE = SNCurve("test", (1e3, 1e6), (600, 150))


@pytest.mark.parametrize(("stress", "cycles"), [(168.5, 48116), (151.0, 71911)])
def test_the_lives_of_thamba_et_al(stress, cycles):
    assert fatigue_life(stress, -stress, ANSYS_STEEL, STEEL, "none", 1e6).cycles == pytest.approx(cycles, rel=0.003)


@pytest.mark.parametrize(
    ("correction", "equivalent", "safety"),
    [
        ("none", 200, 0.75),
        ("goodman", 200 / 0.75, 1 / (4 / 3 + 1 / 4)),
        ("soderberg", 200 / 0.6, 1 / (4 / 3 + 2 / 5)),
        ("gerber", 200 / (15 / 16), 8 * (math.sqrt(16 / 9 + 1 / 4) - 4 / 3)),
    ],
)
def test_a_pulsating_stress_by_hand(correction, equivalent, safety):
    found = fatigue_life(400, 0, CURVE, STEEL, correction, 1e6)
    assert (found.equivalent_stress, found.safety_factor) == pytest.approx((equivalent, safety))
    assert found.cycles == pytest.approx(1e3 * (600 / equivalent) ** (3 / math.log10(4)))


@pytest.mark.parametrize("seed", range(12))
def test_the_cycle_times_its_safety_factor_lasts_the_design_life(seed):
    rng = np.random.default_rng(seed)
    high, design = rng.uniform(20, 700), 10 ** rng.uniform(3.1, 5.9)
    low, correction = high * rng.uniform(-1.5, 0.5), ("goodman", "gerber", "soderberg", "none")[seed % 4]
    factor = fatigue_life(high, low, CURVE, STEEL, correction, design).safety_factor
    assert fatigue_life(factor * high, factor * low, CURVE, STEEL, correction, design).cycles == pytest.approx(design)


def test_no_life_is_made_up_outside_the_curve():
    low = fatigue_life(100, 0, CURVE, STEEL, "goodman", 1e6)
    assert low.beyond_curve
    assert low.cycles == pytest.approx(1e6)
    assert math.isnan(fatigue_life(1000, 0, CURVE, STEEL, "goodman", 1e6).cycles)
    assert math.isnan(fatigue_life(1700, 0, CURVE, STEEL, "goodman", 1e6).cycles)


def test_a_level_end_is_an_endurance_limit():
    curve = SNCurve("test", (1e3, 1e6, 1e9), (600, 150, 150))
    assert fatigue_life(151, -151, curve, STEEL, "none", 1e8).cycles == pytest.approx(1e6, rel=0.04)
    assert fatigue_life(149, -149, curve, STEEL, "none", 1e8).cycles == pytest.approx(1e9)


def test_the_estimate_for_steel_is_on_the_safe_side_of_iso_6336():
    # ISO 6336-5, through-hardened alloy steel of 220 HV: twice σFlim is 394 MPa in quality ML, and 561 in MQ.
    steel = find_material("AISI 4340")
    allowed = fatigue_life(1, 0, material_curve(steel), steel, "goodman", 3e6).safety_factor
    assert 0.85 * 394 < allowed < 394


def test_a_plastic_is_read_at_its_peak_stress():
    pom = find_material("POM")
    # VDI 2736: 2 (26 − 0.0025 · 60² + 400 · 1e6^−0.2)
    assert fatigue_life(84.477, -5, material_curve(pom, 60), pom, "goodman", 1e7).cycles == pytest.approx(1e6, rel=1e-3)


def test_only_steel_gets_the_estimate():
    assert material_curve(STEEL).estimated
    assert material_curve(Material(70000, 0.33, tensile_strength=500)) is None
    assert material_curve(find_material("steel")) is None


@pytest.mark.parametrize("stress", [(100,), (100, 200), (100, 0), (100, math.nan)])
def test_a_bad_curve_is_refused(stress):
    with pytest.raises(DesignError, match="S-N curve"):
        SNCurve("test", (1e3, 1e6), stress)


@pytest.mark.parametrize("name", ["structural steel", "AISI 4340"])
def test_a_small_change_in_tensile_strength_is_a_small_change_in_the_curve(name):
    strengths = [*range(440, 481), *range(690, 711), *range(1390, 1411), *range(480, 2000, 2)]
    for strength in strengths:
        weaker, stronger = (
            material_curve(replace(find_material(name), tensile_strength=value)) for value in (strength, strength + 1)
        )
        for cycles in (1e3, 1e5, 1e6):
            assert stronger.stress_at(cycles) == pytest.approx(weaker.stress_at(cycles), rel=0.004)


@pytest.mark.parametrize(
    ("highest", "lowest", "correction"), [(100, 200, "none"), (100, 100, "none"), (200, 0, "morrow")]
)
def test_what_is_no_cycle_or_no_correction_is_refused(highest, lowest, correction):
    steel = find_material("AISI 4340")
    with pytest.raises(DesignError):
        fatigue_life(highest, lowest, material_curve(steel), steel, 1e6, correction)
