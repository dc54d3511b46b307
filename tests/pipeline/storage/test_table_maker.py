"""The fork that makes tables for a command without a report."""

import json
import os
import subprocess
import sys

import pytest
from running import workflow

pytestmark = pytest.mark.skipif(sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="needs a fork")

COMMAND = """
import os, signal, sys
from pitchline.fem.compliance import tables
from pitchline.pipeline.cli import main

parent, tabulate = os.getpid(), tables.tabulate

def noted(gear, resolution):
    if os.getpid() == parent:
        os.write(1, b"made here: %d\\n" % gear.teeth)
    elif os.environ["DIES_OF"] == str(gear.teeth):
        os.kill(os.getpid(), signal.SIGKILL)
    return tabulate(gear, resolution)

tables.tabulate = noted
main()
"""


def run(folder, threads, dies_of=None):
    """The results, and the teeth of the gears that the command's own process solved."""
    env = os.environ | {"OPENBLAS_NUM_THREADS": str(threads), "DIES_OF": str(dies_of)}
    arguments = [sys.executable, "-c", COMMAND, "run", "pair.yaml", "--no-report", "--no-cache", "--out", "out"]
    done = subprocess.run(arguments, cwd=folder, env=env, capture_output=True, text=True, check=True)
    assert "Error" not in done.stderr
    made = sorted(int(line.split()[-1]) for line in done.stdout.splitlines() if line.startswith("made here"))
    static = json.loads((folder / "out/results.json").read_text("utf-8"))["variants"]["base"]["static"]
    stress = static["root_stress_mpa"]
    return pytest.approx([static["te_mean_um"], *stress["pinion"], *stress["wheel"]], rel=1e-6), made


def write(folder, **model):
    given = workflow(load={"torque": -200}, analyses={"static": {}, "checks": False}, model=model)
    (folder / "pair.yaml").write_text(json.dumps(given))


def test_plane_results_are_the_same_with_the_forks_without_them_and_if_either_dies(tmp_path):
    write(tmp_path, kind="plane_strain")
    alone, made = run(tmp_path, threads=1)
    assert made == [16, 24]
    assert run(tmp_path, threads=2) == (alone.expected, [])
    for teeth in made:
        assert run(tmp_path, threads=2, dies_of=teeth) == (alone.expected, [16, 24])


@pytest.mark.slow
def test_the_command_makes_a_solid_pinion_itself(tmp_path):
    write(tmp_path, kind="solid", mesh="coarse")
    alone, _ = run(tmp_path, threads=1)
    assert run(tmp_path, threads=2) == (alone.expected, [16])
