"""The package as it reaches a user, outside the checkout."""

import json
import re
import shutil
import site
import subprocess
import sys
import tomllib

import pytest
from running import ROOT, workflow

from pitchline.pipeline.cli.examples import example_titles

pytestmark = pytest.mark.slow


def call(*command, cwd=None):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A repository of the files as they are now, committed or not."""
    folder = tmp_path_factory.mktemp("clone")
    for name in call("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    for step in ("init", "add -A", "-c user.name=test -c user.email=test@example.invalid commit -m test"):
        call("git", *step.split(), cwd=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(clone, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    call(sys.executable, "-m", "build", "--wheel", "--outdir", folder, clone)
    return next(folder.glob("*.whl"))


def installed(folder, *requirements):
    """The programs of a new environment."""
    call(sys.executable, "-m", "venv", folder)
    call(folder / "bin/pip", "install", "--no-compile", *requirements)
    return folder / "bin"


@pytest.fixture(scope="module")
def from_wheel(wheel, tmp_path_factory):
    """With its declared dependencies alone: no extras."""
    return installed(tmp_path_factory.mktemp("newest"), wheel)


@pytest.fixture(scope="module")
def lowest(wheel, tmp_path_factory):
    """With the lowest version of each dependency, those of the users' extras too. Theirs are the newest."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    if project["requires-python"] != f">={sys.version_info.major}.{sys.version_info.minor}":
        pytest.skip("The lowest versions have wheels only for the lowest Python.")
    extras = project["optional-dependencies"]
    bounds = [*project["dependencies"], *extras["fast"], *extras["cluster"]]
    assert [bound for bound in bounds if not re.fullmatch(r"[\w.-]+>=[0-9.]+", bound)] == []
    return installed(tmp_path_factory.mktemp("lowest"), wheel, *(bound.replace(">=", "==") for bound in bounds))


def init_and_run(programs, folder, *example):
    call(programs / "pitchline", "init", *example, cwd=folder)
    (file,) = folder.glob("*.yaml")
    call(programs / "pitchline", "run", file.name, "--out", "out", cwd=folder)
    assert json.loads((folder / "out/results.json").read_text("utf-8"))["variants"]
    assert "could not be drawn" not in (folder / "out/report.html").read_text("utf-8")


@pytest.mark.parametrize("example", example_titles())
def test_every_example_runs_from_a_wheel(from_wheel, tmp_path, example):
    init_and_run(from_wheel, tmp_path, example)


def test_the_lowest_versions_give_help_and_ask_for_what_is_missing(lowest):
    assert "Start with" in call(lowest / "pitchline", "--help")
    assert "--no-report" in call(lowest / "pitchline", "run", "--help")
    refused = subprocess.run([lowest / "pitchline", "run"], capture_output=True, text=True)
    assert (refused.returncode, "Missing argument" in refused.stderr) == (2, True)


def test_the_lowest_versions_check_a_unit_that_needs_pint(lowest, tmp_path):
    (tmp_path / "pair.yaml").write_text(json.dumps(workflow(pair={"face_width": "1.75 cm"})))
    assert re.search(r"Face width.*17\.5", call(lowest / "pitchline", "check", tmp_path / "pair.yaml"))


def test_the_lowest_versions_run_the_demo_with_its_pictures(lowest, tmp_path):
    init_and_run(lowest, tmp_path, "demo")
    pictures = list((tmp_path / "out/pictures").glob("*.png"))
    assert 0 < len(pictures) <= (tmp_path / "out/report.html").read_text("utf-8").count("data:image/png;base64,")


@pytest.mark.parametrize("format", ["dxf", "msh"])
def test_the_lowest_versions_export(lowest, tmp_path, format):
    files = call(lowest / "pitchline", "export", ROOT / "workflows/starter.yaml", "--format", format, cwd=tmp_path)
    assert min((tmp_path / name).stat().st_size for name in files.split()) > 10_000


def test_the_lowest_versions_sweep_on_workers(lowest, tmp_path):
    (tmp_path / "map.yaml").write_text(json.dumps(workflow(sweep={"load.torque": [100, 150, 200]})))
    call(lowest / "pitchline", "run", "map.yaml", "--no-report", "--jobs", 2, cwd=tmp_path)
    assert (tmp_path / "map-results/sweep.csv").read_text("utf-8-sig").count(",ok,") == 3


def test_the_wheel_adds_one_top_level_name(from_wheel):
    files = call(from_wheel / "pip", "show", "--files", "pitchline").partition("Files:")[2].split()
    assert {name.split("/")[0].partition("-")[0] for name in files} == {"..", "pitchline"}


def test_the_wheel_has_every_file_of_the_packages(clone, from_wheel):
    listed = call(from_wheel / "pip", "show", "--files", "pitchline").partition("Files:")[2].split()
    source = call("git", "ls-files", "geometry", "fem", "analytics", "pipeline", "workflows", cwd=clone).split()
    assert [name for name in source if f"pitchline/{name}" not in listed] == []


def test_it_installs_from_a_git_url(clone, tmp_path):
    call(sys.executable, "-m", "venv", tmp_path / "venv")
    programs = tmp_path / "venv/bin"
    # The libraries are borrowed, since the wheel's test already installs them afresh.
    (next((tmp_path / "venv/lib").glob("*/site-packages")) / "libraries.pth").write_text(site.getsitepackages()[0])
    call(programs / "pip", "install", "--no-deps", "--ignore-installed", f"git+file://{clone}")
    home = call(programs / "python", "-c", "import pitchline.geometry as g; print(g.__file__)", cwd=tmp_path)
    assert home.startswith(str(tmp_path))
    init_and_run(programs, tmp_path)
