import json
import os
import signal
import subprocess
import sys

import pytest
from running import COMMAND, ROOT, pitchline, workflow

from pitchline.pipeline import load_workflow
from pitchline.pipeline.cli.examples import copy_example, example_titles
from pitchline.pipeline.storage.publishing import checksums


def test_init_check_and_run_as_a_new_user(tmp_path):
    assert pitchline("init", cwd=tmp_path).returncode == 0
    assert "Contact ratio" in pitchline("check", "starter.yaml", cwd=tmp_path).stdout
    runs = [pitchline("run", "starter.yaml", "--no-report", "--no-cache", "--out", out, cwd=tmp_path) for out in "ab"]
    assert "Transmission error" in runs[0].stdout
    assert "warning" not in runs[0].stderr
    starter = (tmp_path / "starter.yaml").read_text(encoding="utf-8")
    (tmp_path / "sharp.yaml").write_text(starter.replace("tip_rounding: 0.5", "tip_rounding: 0"), encoding="utf-8")
    sharp = pitchline("run", "sharp.yaml", "--no-report", cwd=tmp_path)
    assert "warning" in sharp.stderr
    assert "warning" not in sharp.stdout
    assert (tmp_path / "a/results.json").read_bytes() == (tmp_path / "b/results.json").read_bytes()
    assert not (tmp_path / "a/report.html").exists()
    again = pitchline("init", cwd=tmp_path)
    assert (again.returncode, "exists" in again.stderr) == (2, True)


def test_bad_input_exits_with_2_and_no_traceback(tmp_path):
    (tmp_path / "bad.yaml").write_text((ROOT / "workflows/demo.yaml").read_text().replace("module: 5", "module: -5"))
    refused = pitchline("run", "bad.yaml", cwd=tmp_path)
    assert refused.returncode == 2
    assert refused.stderr.startswith("error: bad.yaml, line 4: pair.module: -5 is out of range.")
    assert [path.name for path in tmp_path.iterdir()] == ["bad.yaml"]
    assert pitchline("check", "absent.yaml", cwd=tmp_path).returncode == 2
    assert pitchline("view", ".", cwd=tmp_path).returncode == 2


@pytest.mark.skipif(sys.platform != "linux", reason="needs sessions")
@pytest.mark.parametrize("options", [[], ["--no-report"]], ids=["the painter", "the table maker"])
def test_a_refused_run_leaves_no_helper_behind(tmp_path, options):
    two_cores = os.environ | {"OPENBLAS_NUM_THREADS": "2"}
    command = [COMMAND, "run", "absent.yaml", *options]
    with subprocess.Popen(
        command, cwd=tmp_path, env=two_cores, stderr=subprocess.DEVNULL, start_new_session=True
    ) as run:
        assert run.wait() == 2
    with pytest.raises(ProcessLookupError):
        os.killpg(run.pid, 0)


def test_an_unwritable_folder_exits_with_1_before_solving(tmp_path):
    (tmp_path / "file").touch()
    failed = pitchline("run", ROOT / "workflows/demo.yaml", "--out", tmp_path / "file" / "results")
    assert failed.returncode == 1
    assert failed.stderr.startswith(f"error: {tmp_path / 'file' / 'results'}: Not a directory")


def test_ctrl_c_says_so_and_leaves_the_earlier_results(tmp_path):
    (tmp_path / "pair.yaml").write_text(json.dumps(workflow()))
    assert pitchline("run", "pair.yaml", "--no-report", cwd=tmp_path).returncode == 0
    before = checksums(tmp_path / "pair-results")
    # A shell's background jobs inherit an ignored Ctrl-C.
    command = ["env", "--default-signal=INT", COMMAND, "run", "pair.yaml"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as child:
        next(line for line in child.stderr if line.startswith("report"))
        child.send_signal(signal.SIGINT)
        said = child.stderr.read()
    assert (child.returncode, said.startswith("Interrupted")) == (1, True)
    assert checksums(tmp_path / "pair-results") == before


def test_the_schema_names_every_section():
    schema = json.loads(pitchline("schema").stdout)
    assert {"pair", "load", "friction", "model", "variants", "analyses", "sweep"} <= set(schema["properties"])
    assert "µm" in schema["$defs"]["TipReliefSpec"]["properties"]["amount"]["description"]


def test_version():
    assert pitchline("--version").stdout.startswith("pitchline 0.")


@pytest.mark.parametrize(
    ("code", "heavy"),
    [
        ("import pitchline.pipeline.cli.commands", ["numpy"]),
        (
            "from pitchline.pipeline.cli import commands; commands.schema()\n"
            f"commands.check(__import__('pathlib').Path({str(ROOT / 'workflows/demo.yaml')!r}))",
            ["scipy", "gmsh", "skfem", "pint", "pyvista", "plotly", "ezdxf", "distributed"],
        ),
    ],
    ids=["help", "check"],
)
def test_quick_commands_load_no_slow_library(code, heavy):
    probe = f"{code}\nimport sys; print([name for name in {heavy} if name in sys.modules])"
    assert subprocess.run([sys.executable, "-c", probe], capture_output=True, text=True).stdout.endswith("[]\n")


def test_a_plane_optimiser_loads_no_library_that_it_does_not_use(tmp_path):
    optimise = {"vary": {"pair.both.tip_relief.amount": [0, 30]}, "evaluations": 30, "map_points": 0}
    (tmp_path / "pair.yaml").write_text(json.dumps(workflow(analyses={"optimise": optimise})))
    # On one core and without a cache, the command's own process makes the tables.
    env = os.environ | {"PYTHONPROFILEIMPORTTIME": "1", "OPENBLAS_NUM_THREADS": "1"}
    done = pitchline("run", "pair.yaml", "--no-report", "--no-cache", cwd=tmp_path, env=env)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert (done.returncode, "skfem.mesh" in loaded) == (0, True)
    assert not loaded & {
        "scipy.optimize._minimize",
        "scipy.special._ufuncs",
        "scipy.linalg._basic",
        "numpy.f2py.f2py2e",
        "charset_normalizer",
        "psutil",
        "jinja2",
        "typer",
    }


def test_a_plane_run_from_the_cache_loads_nothing_that_makes_tables(tmp_path):
    (tmp_path / "pair.yaml").write_text(json.dumps(workflow()))
    env = os.environ | {"PYTHONPROFILEIMPORTTIME": "1", "OPENBLAS_NUM_THREADS": "1"}
    *_, done = (pitchline("run", "pair.yaml", "--no-report", cwd=tmp_path, env=env) for _ in range(2))
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert (done.returncode, "pitchline.fem.contact.solving.stack" in loaded) == (0, True)
    assert not loaded & {"scipy.sparse._base", "skfem.mesh", "gmsh"}


def test_a_gmsh_that_cannot_load_names_the_packages(tmp_path):
    (tmp_path / "gmsh.py").write_text("raise OSError('libGLU.so.1: cannot open shared object file')")
    failed = pitchline(
        "run", ROOT / "workflows/demo.yaml", "--no-cache", cwd=tmp_path, env={"PYTHONPATH": str(tmp_path)}
    )
    assert (failed.returncode, "apt-get install libglu1-mesa" in failed.stderr) == (1, True)


@pytest.mark.parametrize("name", example_titles())
def test_an_example_is_written_with_the_files_that_it_needs(tmp_path, name):
    assert load_workflow(copy_example(name, tmp_path)).variants
