"""`dynamic`, `subsurface` and `failure_mode` as a user runs them."""

import math
import re

import numpy as np
import pytest
from running import ROOT, workflow

from pitchline.pipeline import run
from pitchline.pipeline.reading.errors import WorkflowError
from pitchline.pipeline.solving.plain_data import plain

AUTO = {"tip_relief": {"amount": "auto"}}


def base(**changes):
    return run(workflow(**changes)).variants["base"]


def codes(result):
    return {notice.code for notice in result.warnings}


def assert_static_at_low_speed(**changes):
    analyses = {"static": {"positions": 256 if not changes else 24}, "dynamic": {"speeds": [1, 20]}}
    result = base(friction=None, load={"speed": None}, analyses=analyses, **changes)
    static, dynamic = result.static, result.dynamic
    assert dynamic.dynamic_factor == pytest.approx(1, abs=2e-3)
    assert dynamic.contact_pressure_mpa == pytest.approx(static.peak_contact_pressure_mpa, rel=5e-3)
    for found, expected in zip(dynamic.root_stress_mpa, static.peak_root_stress_mpa, strict=True):
        assert found == pytest.approx(expected, rel=5e-3)
    error = np.interp(static.position, dynamic.detail.position, dynamic.detail.transmission_error_um)
    assert error == pytest.approx(static.transmission_error_um, rel=2e-3)


def test_at_low_speed_the_dynamic_solution_is_the_static_one():
    assert_static_at_low_speed()


@pytest.mark.slow
def test_at_low_speed_a_helical_pair_is_static_too():
    assert_static_at_low_speed(pair={"helix_angle": 20, "face_width": 23}, model={"mesh": "coarse"})


@pytest.mark.parametrize("stiffness", ["finite_elements", "kuang_yang"])
def test_peaks_at_the_resonance_and_its_fractions_and_relief_lowers_the_main_one(stiffness):
    options = {"speeds": {"from": 3500, "to": 17000, "count": 91}, "damping_ratio": 0.1, "stiffness": stiffness}
    gears = {"pinion": {"teeth": 26, "profile_shift": 0}, "wheel": {"teeth": 33, "profile_shift": 0}}
    variants = {"plain": {}, "relieved": {"pair": {"pinion": AUTO, "wheel": AUTO}}}
    pair = {"module": 3} | gears
    results = run(workflow(pair=pair, variants=variants, analyses={"dynamic": options})).variants
    plain_teeth, relieved = results["plain"].dynamic, results["relieved"].dynamic
    factor, ratio = plain_teeth.dynamic_factor, plain_teeth.speed_rpm / plain_teeth.resonance_rpm
    peaks = ratio[1:-1][(factor[1:-1] > factor[:-2]) & (factor[1:-1] > factor[2:])]
    for order in (1, 2, 3):
        assert np.abs(peaks * order - 1).min() < 0.1
    assert relieved.dynamic_factor[ratio > 0.7].max() - 1 < 0.5 * (factor[ratio > 0.7].max() - 1)


def test_resonance_is_near_isos_and_kv_is_the_ratings():
    result = base(analyses={"dynamic": {"speeds": 1500}, "rating": {"material_class": "case_hardened"}})
    # ISO's stiffness holds a factor of 0.8 from tests, and its discs have no bore.
    assert result.dynamic.resonance_rpm == pytest.approx(result.rating.resonance_rpm / math.sqrt(0.8), rel=0.1)
    assert result.dynamic.iso_kv[0] == pytest.approx(result.rating.factors["Kv"])
    torque = result.dynamic.detail.transmitted_torque_nm
    assert torque.mean() == pytest.approx(200 * 24 / 16, rel=0.01)
    assert result.dynamic.detail.frequency_hz[0] == pytest.approx(1500 / 60 * 16)


def test_given_inertia_sets_the_resonance_and_needs_no_density():
    material = {"material": {"name": "own", "youngs_modulus": 206000, "poisson_ratio": 0.3}}
    options = {"speeds": 100, "stiffness": "kuang_yang", "inertia": {"pinion": "2000 kg*mm^2", "wheel": 0.01}}
    result = base(pair={"pinion": material, "wheel": material}, analyses={"dynamic": options}).dynamic
    radius = 0.0045 * np.array([8, 12]) * math.cos(math.radians(20))
    frequency = math.sqrt(result.stiffness_n_per_um * 1e6 * (radius**2 / [0.002, 0.01]).sum()) / (2 * math.pi)
    assert result.resonance_rpm == pytest.approx(frequency * 60 / 16)
    with pytest.raises(WorkflowError, match="density"):
        base(pair={"pinion": material}, analyses={"dynamic": {}})


def test_a_lightly_loaded_pair_rattles_and_says_so():
    options = {"speeds": {"from": 8000, "to": 22000, "count": 8}, "damping_ratio": 0.05, "mesh_error": 6}
    result = base(pair={"backlash": 0.01}, load={"torque": 5, "speed": None}, analyses={"dynamic": options})
    dynamic = result.dynamic
    assert {"contact_loss", "coast_contact"} <= codes(result)
    assert bool({"subharmonic", "not_periodic"} & codes(result)) == (dynamic.period != 1).any()
    assert (dynamic.separation_um[dynamic.coast_contact] > dynamic.backlash_um).all()
    assert dynamic.dynamic_factor == pytest.approx(np.maximum(dynamic.up.dynamic_factor, dynamic.down.dynamic_factor))


def test_subsurface_at_the_pitch_point_of_the_fzg_pair():
    """GEARpie's report: 1347.3 MPa and a half-width of 0.19957 mm."""
    result = base(friction=None, analyses={"subsurface": {"position": 0.72834}}).subsurface
    assert (result.contact_pressure_mpa, result.half_width_mm) == pytest.approx((1347.3, 0.19957), rel=1e-3)
    assert (result.max_shear_mpa, result.max_shear_depth_mm) == pytest.approx((404.6, 0.1569), rel=1e-3)
    assert result.flash is None


def test_the_worst_position_and_the_flash_temperature():
    result = base(friction=0.04487, analyses={"static": {}, "subsurface": {}})
    found = result.subsurface
    assert found.contact_pressure_mpa == pytest.approx(result.static.peak_contact_pressure_mpa)
    # By hand at B, one pair alone gives 27.0 K. The rise is near linear from there to zero at the pitch point.
    rise = np.interp([0.6, 0.72834], found.flash.position, found.flash.temperature_rise_k)
    assert rise == pytest.approx([27.0 * (0.72834 - 0.6) / (0.72834 - 0.46245), 0], abs=0.8)


def test_an_unloaded_position_gives_zero_and_a_warning():
    relief = {"tip_relief": {"amount": 80}}
    result = base(pair={"wheel": relief}, analyses={"subsurface": {"position": 0}})
    assert result.subsurface.max_shear_mpa == 0
    assert "unloaded" in codes(result)


def test_at_the_failing_torque_the_static_stress_meets_the_ratings_strength():
    steel = {"material_class": "case_hardened", "cycles": 1e7}
    slow = {"friction": None, "load": {"speed": 20}}
    result = base(**slow, analyses={"failure_mode": {"cycles": 1e7}, "rating": steel})
    found, rating = result.failure_mode, result.rating
    assert found.contact_strength_mpa == pytest.approx(rating.permissible_contact_stress_mpa)
    assert "assumed_material" not in codes(result)

    def static(torque):
        return base(load={"torque": torque}, analyses={"static": {"positions": 256}}).static

    broken, pitted = static(found.breakage_torque_nm.pinion), static(found.pitting_torque_nm.pinion)
    assert broken.peak_root_stress_mpa.pinion == pytest.approx(
        rating.permissible_root_stress_mpa.pinion * 1.4, rel=0.01
    )
    assert pitted.peak_contact_pressure_mpa == pytest.approx(found.contact_strength_mpa.pinion, rel=0.01)
    assert (found.first, found.limit_torque_nm) == ("pitting", min(found.pitting_torque_nm))
    own = np.interp(0.1817, found.maps["profile_shift"].value, found.maps["profile_shift"].pitting_torque_nm)
    assert own == pytest.approx(found.limit_torque_nm, rel=0.01)
    # Pitting torque grows with the square of the diameter, and breakage torque only with the diameter.
    teeth = found.maps["teeth"]
    assert (np.diff(teeth.pitting_torque_nm / teeth.breakage_torque_nm)[teeth.value[1:] > 16] > 0).all()


@pytest.mark.slow
def test_failure_under_dynamic_load_and_hardness():
    options = {"speed_ratio": 1, "stiffness": "kuang_yang", "material_class": "through_hardened_alloy", "hardness": 280}
    variants = {"fast": {}, "slow": {"analyses": {"failure_mode": {"speed_ratio": 0.02, "maps": "none"}}}}
    fast, slow = run(workflow(load=None, variants=variants, analyses={"failure_mode": options})).variants.values()
    fast, slow = fast.failure_mode, slow.failure_mode
    assert fast.dynamic_factor > 1.3 > slow.dynamic_factor
    assert fast.breakage_torque_nm.pinion < slow.breakage_torque_nm.pinion
    hardness = fast.maps["hardness"]
    assert np.interp(280, hardness.value, hardness.pitting_torque_nm) == pytest.approx(min(fast.pitting_torque_nm))
    assert (np.diff(hardness.pitting_torque_nm) > 0).all()


def test_pom_is_rated_for_breakage_alone():
    result = base(
        pair={"wheel": {"material": "POM"}}, load={"torque": 20}, analyses={"failure_mode": {"cycles": 1.5e5}}
    )
    found = result.failure_mode
    assert (found.first, found.first_gear, found.pitting_torque_nm.wheel) == ("breakage", "wheel", None)
    assert found.root_strength_mpa.wheel == pytest.approx(2 * (26 - 1 + 40))
    assert "no_strength" in codes(result)
    undefined = {}
    plain(found, "", undefined)
    assert not undefined


@pytest.mark.parametrize(
    ("analyses", "words"),
    [
        ({"dynamic": {"speeds": {"from": 0, "to": 10, "count": 3}}}, "speeds: A speed of 0 rpm"),
        ({"dynamic": {"speeds": [math.nan]}}, "speeds: nan is not a finite"),
        ({"dynamic": {"speeds": 9e6, "stiffness": "kuang_yang"}}, "times the resonance"),
        ({"dynamic": {"damping_ratio": 0}}, "damping_ratio: 0 is out of range"),
        ({"dynamic": {"damping_ratio": 17}}, "fraction"),
        ({"dynamic": {"inertia": {"pinion": -1}}}, "pinion: -1 is out of range"),
        ({"subsurface": {"position": 3}}, "position: The teeth do not touch"),
        ({"failure_mode": {"cycles": 0}}, "cycles: 0 is out of range"),
        ({"failure_mode": {"material_class": "case_hardened", "hardness": 200}}, "hardness: ISO 6336-5 has no"),
    ],
)
def test_bad_options_are_refused_by_name(analyses, words):
    with pytest.raises(WorkflowError, match=re.escape(words)):
        base(analyses=analyses)


def test_kuang_yang_refuses_a_helix():
    with pytest.raises(WorkflowError, match="finite_elements"):
        base(pair={"helix_angle": 15}, analyses={"dynamic": {"stiffness": "kuang_yang"}})


@pytest.mark.slow
def test_a_solved_map_holds_the_torques_of_each_design_run_on_its_own():
    def found(pinion, wheel, maps):
        pair = {"pinion": {"bore": None} | pinion, "wheel": {"bore": None} | wheel}
        options = {"speed_ratio": 0.5, "stiffness": "kuang_yang", "maps": maps}
        return base(pair=pair, analyses={"failure_mode": options}).failure_mode

    maps = found({"teeth": 20}, {"teeth": 30}, "solved").maps
    shifted = {"teeth": 20, "profile_shift": 0.8}, {"teeth": 30, "profile_shift": 0.1817 + 0.1715 - 0.8}
    for name, gears in (("teeth", ({"teeth": 60}, {"teeth": 90})), ("profile_shift", shifted)):
        alone = found(*gears, "none")
        assert maps[name].value[-1] == gears[0][name]
        assert maps[name].breakage_torque_nm[-1] == pytest.approx(min(alone.breakage_torque_nm))
        assert maps[name].pitting_torque_nm[-1] == pytest.approx(min(alone.pitting_torque_nm))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("example", "title"),
    [
        ("dynamic", "Dynamic load"),
        ("subsurface", "Under the contact"),
        ("failure_mode", "Failure mode"),
        ("wear", "Wear"),
    ],
)
def test_the_examples_make_their_reports(example, title, tmp_path):
    results = run(ROOT / "workflows" / f"{example}.yaml", tmp_path)
    assert f">{title}</h2>" in (tmp_path / "report.html").read_text("utf-8")
    assert all(w["code"] != "undefined" for v in results.to_dict()["variants"].values() for w in v["warnings"])


def test_the_stress_and_the_heat_under_a_rounded_tip_are_those_of_its_real_pressure():
    def under(rounding):
        gear = {"tip_rounding": rounding}
        keys = workflow(pair={"pinion": gear, "wheel": gear}, friction=0.02, analyses={"static": {}, "subsurface": {}})
        return run(keys).variants["base"]

    sharp, rounded = under(0), under(0.6)
    found = rounded.subsurface
    assert (
        found.contact_pressure_mpa
        == rounded.static.peak_contact_pressure_mpa
        > 2 * sharp.subsurface.contact_pressure_mpa
    )
    # Hertz's ellipse has 0.3 of its peak at 0.79 half-widths. The pressure's spike is much like a narrower one.
    assert found.max_shear_mpa / found.contact_pressure_mpa == pytest.approx(0.3, abs=0.04)
    assert found.max_shear_depth_mm < sharp.subsurface.max_shear_depth_mm / 2
    assert found.peak_flash_temperature_k > 1.3 * sharp.subsurface.peak_flash_temperature_k
    on_flank = np.abs(found.flash.position - 0.75) < 0.1
    assert found.flash.temperature_rise_k[on_flank] == pytest.approx(
        sharp.subsurface.flash.temperature_rise_k[on_flank], rel=1e-4
    )
