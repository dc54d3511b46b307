import numpy as np
import pytest
from design_cases import analysed, codes, paper_root_stress, paper_table
from gears import FZG_C, make_pair
from running import workflow

from pitchline.analytics.design.root_path import root_paths, shared_root_stress
from pitchline.analytics.tooth.root_stress import below_tip, tooth_form
from pitchline.pipeline import WorkflowError, run


@pytest.mark.parametrize("row", paper_table("relative_stress_factor", "case"))
def test_the_papers_table(row):
    result = paper_root_stress(row)
    found = {
        "Yeps": result.relative_factor_outer,
        "YF": result.form_factor_outer,
        "YS": result.stress_correction_outer,
        "sF": result.root_chord_mm,
        "rhoF": result.fillet_radius_mm,
    }
    for key, values in found.items():
        assert values == pytest.approx([row[f"{key}1"][0], row[f"{key}2"][0]], abs=1e-3 if key == "Yeps" else 3e-3), key
    assert result.iso_factor == pytest.approx(row["Yeps_iso"][0], abs=5e-4)


@pytest.mark.parametrize("seed", range(8))
def test_the_factor_falls_from_one_whatever_the_size(seed):
    rng = np.random.default_rng(seed)
    teeth, shift = rng.integers(20, 120, 2).tolist(), rng.uniform(-0.1, 0.4, 2)
    small, large = (root_paths(make_pair(teeth, module, 10, shift=shift)) for module in (0.7, 12))
    for path, scaled in zip(small, large, strict=True):
        assert path.relative_factor[0] == pytest.approx(1)
        assert (np.diff(path.relative_factor) < 0).all()
        assert scaled.relative_factor == pytest.approx(path.relative_factor)
        assert path.linear_factor[[0, -1]] == pytest.approx(path.relative_factor[[0, -1]])


def test_an_undercut_mate_keeps_the_load_off_the_tip():
    pair = make_pair((11, 60), 2, 20)
    wheel = root_paths(pair).wheel
    assert wheel.relative_factor[0] < 0.95
    at_b = tooth_form(pair.wheel, below_tip(pair, pair.contact_ratio - 1).wheel)
    assert wheel.outer_form.form_factor == pytest.approx(at_b.form_factor)


def test_the_whole_load_at_the_outer_points_gives_gearpies_factors():
    stress = shared_root_stress(FZG_C, 200e3, np.array([1, FZG_C.contact_ratio - 1]), np.ones(2))
    nominal = 200e3 / 36 / (14 * 4.5)
    assert (stress.pinion[0], stress.wheel[1]) == pytest.approx(
        (nominal * 1.689 * 1.851, nominal * 1.583 * 1.917), 4e-3
    )


def test_the_overlay_follows_the_finite_elements():
    overlay = run(workflow(analyses={"root_stress": {}, "static": {}, "checks": False})).variants["base"].root_stress
    fe = overlay.finite_elements
    for closed_form, solved in zip(fe.closed_form_mpa, fe.solved_mpa, strict=True):
        assert closed_form.max() == pytest.approx(solved.max(), rel=0.1)
        assert fe.position[closed_form.argmax()] == pytest.approx(fe.position[solved.argmax()], abs=0.05)


def test_it_needs_only_teeth_and_says_where_it_is_out_of_range():
    plain = analysed("root_stress", {}, (25, 75))
    assert plain.root_stress.root_chord_mm is None
    assert "model_range" not in codes(plain)
    assert "model_range" in codes(analysed("root_stress", {}, (25, 75), helix_angle=20))
    assert "model_range" in codes(analysed("root_stress", {"contact_ratio": 2.05}, (25, 75)))
    with pytest.raises(WorkflowError, match=r"contact_ratio.*too short"):
        analysed("root_stress", {"contact_ratio": 3}, (90, 200))
