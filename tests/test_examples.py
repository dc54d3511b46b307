"""The scripts of examples/, run as a user runs them."""

import json
import math
import re
import subprocess
import sys

import pytest
from running import ROOT


def printed(name, folder):
    script = ROOT / "examples" / f"{name}.py"
    done = subprocess.run([sys.executable, "-X", "utf8", script], cwd=folder, capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_the_relief_study_finds_the_relief_that_levels_the_error(tmp_path):
    """A long relief adds half its amount where two pairs carry, so it is best at twice the step from two to one.

    CalculiX gives this pair 80 µm at 495.6 N·m with one pair carrying, and 60 µm at 507.0 N·m with two.
    """
    step = 200 * (80 / 495.6 - 60 / 507.0)
    best = float(re.search(r"Quietest at this torque: (\d+) µm", printed("relief_study", tmp_path))[1])
    assert abs(best - 2 * step) < 5, "further than one step of the sweep"


def test_the_contact_without_a_workflow_doubles_its_stress_with_the_torque(tmp_path):
    half, full = map(float, re.findall(r"root stress (\d+) MPa", printed("contact_without_workflow", tmp_path)))
    assert full == pytest.approx(2 * half, rel=0.03)


def test_the_new_analysis_reaches_the_results_and_the_report(tmp_path):
    printed("new_analysis", tmp_path)
    folder = tmp_path / "bearing-results"
    loads = json.loads((folder / "results.json").read_text("utf-8"))["variants"]["base"]["bearings"]
    force = 200e3 / (45 * math.cos(math.radians(20)))
    assert loads == pytest.approx({"left_n": 0.75 * force, "right_n": 0.25 * force}, rel=0.01)
    assert "Bearing load, the higher" in (folder / "report.html").read_text("utf-8")
