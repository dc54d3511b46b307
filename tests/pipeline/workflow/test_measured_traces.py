"""Measured deviations as a machine gives them: two traces, with noise."""

import numpy as np
import pytest
from gears import FZG_C
from running import workflow

from pitchline.geometry import DeviationGrid
from pitchline.geometry.inspection.measured import filtered, noise
from pitchline.pipeline import WorkflowError, run
from pitchline.pipeline.reading.deviations import deviations_in
from pitchline.pipeline.reading.text_files import TextFile


def read(tmp_path, rows):
    (tmp_path / "flank.csv").write_text("diameter,face,deviation\n" + "\n".join(rows.split()))
    return deviations_in(TextFile.read(tmp_path / "flank.csv"))


@pytest.mark.parametrize(
    ("rows", "corner"),
    [
        ("86,0,1 90,0,0 95,0,3 90,-14,2 90,14,4", 7),
        ("86,0,2 90,0,1 95,0,4 90,-14,3 90,14,5", 8),
        ("86,0,2 90,0,1 95,0,4 90,-14,2 90,0,0 90,14,4", 8),
        ("90,-14,2 90,0,0 90,14,4 86,0,2 90,0,1 95,0,4", 8),
        ("86,0,1 89,0,0 95,0,3 90,-14,2 90,14,4", 4),
    ],
    ids=["one crossing", "not zero there", "each with its own zero", "lead first", "no common point"],
)
def test_a_profile_and_a_lead_trace_add_up(rows, corner, tmp_path):
    assert read(tmp_path, rows).at(np.array(47.5), np.array(14.0)) == pytest.approx(corner / 1000)


def test_scattered_points_are_still_refused(tmp_path):
    with pytest.raises(WorkflowError, match="one profile trace"):
        read(tmp_path, "86,0,1 90,0,0 95,0,3 90,-14,2 95,14,4")


def test_the_filter_halves_its_cut_off_wave_and_keeps_a_slope():
    faces = np.linspace(-7, 7, 701)

    def through(values):
        grid = DeviationGrid((75.0,), tuple(faces), (tuple(values),))
        return np.array(filtered(grid, FZG_C.pinion, 0.5, 0.8).removal[0])

    assert np.abs(through(np.sin(2 * np.pi * faces / 0.8))[200:500]).max() == pytest.approx(0.5, abs=0.01)
    assert through(0.3 * faces) == pytest.approx(0.3 * faces)


DIAMETERS = np.linspace(68, 82.6, 300)
RELIEF = 20 * np.maximum(DIAMETERS - 76.3, 0) / 6.3


def test_noise_is_measured_and_a_reliefs_corner_is_none():
    def of(values):
        return noise(DeviationGrid(tuple(DIAMETERS), (0.0,), tuple((value,) for value in values)))

    assert of(RELIEF + np.random.default_rng(0).normal(0, 0.7, 300)) == pytest.approx(0.7, rel=0.2)
    assert of(RELIEF) < 1e-9


def test_noise_that_drives_the_result_warns_and_the_filter_cures_it(tmp_path):
    def solved(scatter, **keys):
        values = RELIEF + np.random.default_rng(1).normal(0, scatter, 300)
        (tmp_path / "flank.csv").write_text(
            "diameter,0\n" + "".join(f"{d},{v}\n" for d, v in zip(DIAMETERS, values, strict=True))
        )
        pair = {"pinion": {"deviations": str(tmp_path / "flank.csv"), **keys}, "wheel": {"tip_relief": {"amount": 20}}}
        result = run(workflow(pair=pair, analyses={"static": {}, "checks": False})).variants["base"]
        return result.static.te_peak_to_peak_um, "noisy_deviations" in {notice.code for notice in result.warnings}

    (clean, warned_clean), (noisy, warned) = solved(0), solved(1)
    cured, still_warned = solved(1, deviation_filter={"profile": 3})
    assert (warned_clean, warned, still_warned) == (False, True, False)
    assert abs(cured - clean) < abs(noisy - clean) / 3
