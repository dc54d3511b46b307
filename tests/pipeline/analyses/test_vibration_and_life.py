import json
import math

import numpy as np
import pytest
from modal_cases import ANSYS
from running import ROOT, workflow

from pitchline.analytics.dynamics.campbell import crossings
from pitchline.pipeline import run
from pitchline.pipeline.catalogue import ANALYSES
from pitchline.pipeline.reading.errors import WorkflowError
from pitchline.pipeline.report.display import Display
from pitchline.pipeline.solving.solved import outcomes

PLANE = {"kind": "plane_strain", "mesh": "coarse"}
ALLOY = {"pinion": {"material": "AISI 4340"}, "wheel": {"material": "AISI 4340"}}


def solved(analyses, **changes):
    return run(workflow(**{"model": PLANE, "analyses": analyses} | changes)).variants["base"]


def codes(result):
    return {notice.code for notice in result.warnings}


def test_modal_is_solid_unless_told_and_needs_no_load():
    result = solved({"modal": {"modes": 3}}, model={"mesh": "coarse"}, load=None, friction=None).modal
    assert (result.pinion.model, result.assembly) == ("solid", None)
    # CalculiX
    assert result.pinion.frequency_hz == pytest.approx([16625, 16625, 17133], rel=0.01)
    assert result.pinion.name == ("1 nodal diameter, axial", "1 nodal diameter, axial", "axial")


def test_a_crossing_is_flagged_by_its_sidebands():
    # 20 teeth at 3000 rpm mesh at 1000 Hz. Four nodal diameters are met at 16 and at 24 times the speed.
    found = crossings(np.array([1050.0, 1300.0, 1300.0, 1400.0]), np.array([0, 0.2, 0.2, 0]), 20, 2, 3000, 0.1)
    assert [(c.mode, c.harmonic) for c in found if c.near_running_speed] == [(1, 1), (2, 1)]
    assert (found[2].lowest_speed_rpm, found[2].speed_rpm, found[2].highest_speed_rpm) == pytest.approx(
        (3250, 3900, 4875)
    )


def test_running_on_a_mode_warns():
    options = {"modal": {"modes": 2, "of": "assembly"}}
    calm = solved(options)
    assert codes(calm) == {"edge_contact"}
    natural = calm.modal.assembly.frequency_hz
    assert "resonance" in codes(solved(options, load={"speed": natural[0] * 60 / 16}))
    assert "modes_below_mesh_frequency" in codes(solved(options, load={"speed": natural[1] * 60 / 8}))


def test_a_range_finds_the_peak_of_the_first_mode():
    result = solved(
        {"modal": {"modes": 1, "of": ["assembly"]}, "harmonic": {"frequencies": {"from": 1, "to": "9 kHz"}}}
    )
    harmonic = result.harmonic
    assert harmonic.peak_frequency_hz == pytest.approx(result.modal.assembly.frequency_hz[0], rel=0.002)
    assert harmonic.mesh_force_n[0] == pytest.approx(200e3 / (36 * math.cos(math.radians(20))), rel=1e-4)
    assert harmonic.strain == pytest.approx(harmonic.von_mises_mpa / 206000)


def test_the_transmission_error_excites_at_the_mesh_harmonics():
    result = solved({"static": {}, "harmonic": {"excitation": "transmission_error"}})
    assert result.harmonic.frequency_hz == pytest.approx([400, 800, 1200])
    assert result.harmonic.transmission_error_um == pytest.approx(result.static.te_harmonics_um[:3])


def test_life_reads_the_users_curve_at_the_static_stress():
    curve = {"cycles": [1e3, 1e7], "amplitude": [1000, "0.1 GPa"]}
    result = solved({"static": {}, "life": {"curve": curve, "load_factor": 1.25}}, pair=ALLOY)
    life = result.life
    high, low = life.max_stress_mpa.wheel, life.min_stress_mpa.wheel
    assert high == pytest.approx(1.25 * result.static.peak_root_stress_mpa.wheel)
    assert -0.3 * high < low < 0
    cycles = 1e3 * (1000 * (1 - (high + low) / 2 / 745) / ((high - low) / 2)) ** 4
    assert (life.cycles.wheel, life.hours.wheel) == pytest.approx((cycles, cycles / 1000 / 60))
    assert life.static_safety_factor.wheel == pytest.approx(470 / high)


def test_a_gear_without_a_curve_is_null_and_says_why():
    result = solved({"life": {}}, pair={"pinion": {"material": "AISI 4340"}})
    assert result.to_dict()["life"]["cycles"]["wheel"] is None
    assert {"no_fatigue_curve", "estimated_fatigue_curve"} <= codes(result)


@pytest.mark.parametrize(
    ("analyses", "words"),
    [
        ({"modal": {"modes": 0}}, "modal.modes"),
        ({"modal": {"of": []}}, "empty"),
        ({"modal": {"of": ["gear"]}}, "not a choice"),
        ({"modal": {"margin": 10}}, "fraction"),
        ({"harmonic": {"damping_ratio": 2}}, "0.02"),
        ({"harmonic": {"damping_ratio": math.nan}}, "damping_ratio"),
        ({"harmonic": {"frequencies": [-5]}}, "frequencies"),
        ({"harmonic": {"frequencies": {"from": 9, "to": 3}}}, "does not rise"),
        ({"harmonic": {"of": "pinion", "excitation": "transmission_error"}}, "of: assembly"),
        ({"life": {"cycles": 0}}, "life.cycles"),
        ({"life": {"curve": {"cycles": [1e3, 1e6], "amplitude": [100, 200]}}}, "does not fall"),
        ({"life": {"curve": "structural_steel"}}, "tensile_strength"),
        ({"life": {}}, "tensile_strength"),
    ],
)
def test_bad_options_are_named(analyses, words):
    with pytest.raises(WorkflowError, match=words):
        solved(analyses)


def test_vibration_asks_for_the_density():
    with pytest.raises(WorkflowError, match=r"wheel\.material\.density"):
        solved(
            {"modal": {}}, pair={"wheel": {"material": {"name": "mine", "youngs_modulus": 2e5, "poisson_ratio": 0.3}}}
        )


def test_the_sections_name_the_model_and_the_curve():
    analyses = {"life": {}, "modal": {"modes": 2, "of": ["pinion"]}, "harmonic": {"of": "pinion", "frequencies": [100]}}
    variants = {"first": {}, "second": {"pair": {"pinion": {"bore": 20}}}}
    results = run(workflow(model=PLANE, pair=ALLOY, analyses=analyses, variants=variants))
    life, modal, harmonic = (ANALYSES[key].section(outcomes(results._picked, key)) for key in analyses)
    assert "Shigley" in Display().text(life.blocks[3])
    assert all("in-plane modes only" in section.assumptions[0] for section in (modal, harmonic))
    assert results.comparison["second"]["pinion_first_frequency_change_percent"] < 0


@pytest.mark.slow
def test_the_study_reproduces_the_papers_gear(tmp_path):
    run(ROOT / "workflows" / "study.yaml", tmp_path, report=False)
    variants = json.loads((tmp_path / "results.json").read_text())["variants"]
    involute, printed, sized = (np.array(v["modal"]["pinion"]["frequency_hz"])[[0, 1, 3]] for v in variants.values())
    assert involute == pytest.approx(ANSYS, rel=0.01)
    assert sized == pytest.approx(involute, rel=2e-4)
    # The printed relief takes about 1 % off the moment of inertia.
    assert ((printed / involute > 1.002) & (printed / involute < 1.01)).all()
    errors = [variant["static"]["te_peak_to_peak_um"] for variant in variants.values()]
    assert errors[2] < errors[0] < errors[1]
