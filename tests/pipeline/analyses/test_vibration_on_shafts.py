"""`modal`, `harmonic` and `dynamic` from a workflow with shafts."""

import numpy as np
import pytest
from running import workflow

from pitchline.pipeline import WorkflowError, run

STIFF = {"youngs_modulus": 1.5e6, "poisson_ratio": 0.3, "density": 50}


def shaft(**changes):
    bearings = [{"at": 30, "stiffness": 400, "axial": True}, {"at": 130, "stiffness": 400}]
    return {"sections": [{"length": 170, "diameter": 30}], "gear_at": 60, "bearings": bearings} | changes


def solved(analyses, pinion=None, wheel=None, **changes):
    pair = {"pinion": pinion or {}, "wheel": wheel or {}} | changes.pop("pair", {})
    model = {"kind": "solid", "mesh": "coarse"}
    return run(workflow(pair=pair, model=model, analyses=analyses, **changes)).variants["base"]


def codes(result):
    return {notice.code for notice in result.warnings}


@pytest.mark.parametrize("helix", [0, pytest.param(20, marks=pytest.mark.slow)])
def test_the_dynamic_resonances_are_modes_of_the_assembly(helix):
    analyses = {
        "static": {"positions": 12},
        "dynamic": {"speeds": [30]},
        "modal": {"of": "assembly", "supports": "both_free", "modes": 14},
    }
    result = solved(
        analyses,
        {"shaft": shaft(gear_at=160), "bore": 0},
        {"shaft": shaft(gear_at=90, torque_at=170)},
        pair={"helix_angle": helix},
        load={"torque": -100, "speed": 30},
        friction=None,
    )
    dynamic, modes = result.dynamic, result.modal.assembly
    assert dynamic.natural_frequency_hz == pytest.approx(
        modes.frequency_hz[modes.mesh_coupling_n_per_um > 1][0], rel=0.01
    )
    nearest = np.abs(modes.frequency_hz[:, None] - dynamic.shafts.frequency_hz[:3]).argmin(axis=0)
    assert dynamic.shafts.frequency_hz[:3] == pytest.approx(modes.frequency_hz[nearest], rel=0.01)
    assert dynamic.shafts.mesh_coupling_n_per_um[0] == pytest.approx(modes.mesh_coupling_n_per_um[nearest[0]], rel=0.1)
    assert "pinion: shaft bending, across the line of action" in modes.name
    # At a crawl the shafts' lag is there once.
    assert dynamic.dynamic_factor == pytest.approx(1, abs=0.01)
    assert dynamic.detail.transmission_error_um.mean() == pytest.approx(
        result.static.transmission_error_um.mean(), rel=0.005
    )
    assert not {"no_shafts", "driven_machines", "rigid_bearings"} & codes(result)


def test_very_stiff_shafts_leave_the_dynamic_load_as_it_is():
    analyses = {"dynamic": {"speeds": [4000, 12000, 24000]}}
    short = {"sections": [{"length": 14, "diameter": 30}], "gear_at": 7, "bearings": [{"at": 0}, {"at": 14}]}
    stiff = {"shaft": short | {"material": STIFF}}
    on_shafts, bare = solved(analyses, stiff, stiff), solved(analyses)
    assert on_shafts.dynamic.resonance_rpm == pytest.approx(bare.dynamic.resonance_rpm, rel=0.01)
    assert on_shafts.dynamic.dynamic_factor == pytest.approx(bare.dynamic.dynamic_factor, rel=0.01)
    assert "no_shafts" in codes(bare) - codes(on_shafts)
    assert "rigid_bearings" in codes(on_shafts)


@pytest.mark.slow
def test_the_linear_response_and_the_dynamic_load_agree_on_one_shaft():
    # Between the resonances damping hardly counts, and a helix keeps the stiffness steady.
    analyses = {
        "harmonic": {"excitation": "transmission_error", "mesh_harmonics": 1, "damping_ratio": 0.005},
        "dynamic": {"speeds": [3000], "damping_ratio": 0.005, "shaft_damping_ratio": 0.005},
    }
    pair = {"helix_angle": 25, "face_width": 30}
    result = solved(analyses, wheel={"shaft": shaft()}, pair=pair, load={"speed": 3000}, friction=None)
    force = 1e3 * result.dynamic.detail.torque_amplitude_nm[0] / (result.geometry.base_diameter_mm.wheel / 2)
    assert force == pytest.approx(result.harmonic.mesh_force_n[0], rel=0.05)
    assert "no_shafts" in codes(result)


@pytest.mark.slow
def test_the_default_sweep_meets_every_resonance_up_to_the_most_coupled():
    shafts = {"shaft": shaft()}, {"shaft": shaft(torque_at=170)}
    first = solved({"dynamic": {"speeds": [30]}}, *shafts)
    result = solved({"dynamic": {}}, *shafts, load={"speed": first.dynamic.resonance_rpm})
    speeds, on_shafts = result.dynamic.speed_rpm, result.dynamic.shafts
    for resonance in on_shafts.resonance_rpm[on_shafts.resonance_rpm <= on_shafts.hardest_rpm]:
        assert np.abs(speeds / resonance - 1).min() <= 0.005
    assert "driven_machines" in codes(result) - codes(first)


def test_a_gear_that_is_cut_on_its_shaft_says_what_its_own_modes_are():
    result = solved({"modal": {"of": "pinion", "modes": 1}}, {"shaft": shaft(), "bore": 0})
    assert "cut_on_shaft" in codes(result)


@pytest.mark.parametrize("analysis", ["modal", "harmonic", "dynamic"])
def test_a_shaft_without_a_density_is_refused(analysis):
    with pytest.raises(WorkflowError, match=r"shaft\.material(.|\n)*density"):
        solved({analysis: {}}, {"shaft": shaft(material={"youngs_modulus": 2e5, "poisson_ratio": 0.3})})


@pytest.mark.slow
def test_wear_and_failure_vibrate_on_the_shafts_too():
    analyses = {
        "dynamic": {"speeds": [1500]},
        "wear": {"dynamic": True, "cycles": 1e4, "coefficient": 1e-9},
        "failure_mode": {"maps": "none", "material_class": "Eh"},
    }
    result = solved(analyses, {"shaft": shaft()}, {"shaft": shaft()})
    assert result.failure_mode.resonance_rpm == pytest.approx(result.dynamic.resonance_rpm, rel=0.02)
    assert result.wear.history.dynamic_factor[0] == pytest.approx(result.dynamic.dynamic_factor[0], rel=0.02)
