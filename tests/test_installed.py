"""The package as it reaches a user, outside the checkout."""

import json
import shutil
import site
import subprocess
import sys

import pytest
from running import ROOT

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
def from_wheel(clone, tmp_path_factory):
    """With its declared dependencies alone: no extras."""
    folder = tmp_path_factory.mktemp("wheel")
    call(sys.executable, "-m", "build", "--wheel", "--outdir", folder, clone)
    call(sys.executable, "-m", "venv", folder / "venv")
    call(folder / "venv/bin/pip", "install", "--no-compile", *folder.glob("*.whl"))
    return folder / "venv/bin"


def init_and_run(programs, folder, *example):
    call(programs / "pitchline", "init", *example, cwd=folder)
    (workflow,) = folder.glob("*.yaml")
    call(programs / "pitchline", "run", workflow.name, "--out", "out", cwd=folder)
    assert json.loads((folder / "out/results.json").read_text("utf-8"))["variants"]
    assert "could not be drawn" not in (folder / "out/report.html").read_text("utf-8")


@pytest.mark.parametrize("example", example_titles())
def test_every_example_runs_from_a_wheel(from_wheel, tmp_path, example):
    init_and_run(from_wheel, tmp_path, example)


def test_the_wheel_adds_one_top_level_name(from_wheel):
    files = call(from_wheel / "pip", "show", "--files", "pitchline").partition("Files:")[2].split()
    assert {name.split("/")[0].partition("-")[0] for name in files} == {"..", "pitchline"}


def test_the_wheel_has_every_file_of_the_packages(clone, from_wheel):
    installed = call(from_wheel / "pip", "show", "--files", "pitchline").partition("Files:")[2].split()
    source = call("git", "ls-files", "geometry", "fem", "analytics", "pipeline", "workflows", cwd=clone).split()
    assert [name for name in source if f"pitchline/{name}" not in installed] == []


def test_it_installs_from_a_git_url(clone, tmp_path):
    call(sys.executable, "-m", "venv", tmp_path / "venv")
    programs = tmp_path / "venv/bin"
    # The libraries are borrowed, since the wheel's test already installs them afresh.
    (next((tmp_path / "venv/lib").glob("*/site-packages")) / "libraries.pth").write_text(site.getsitepackages()[0])
    call(programs / "pip", "install", "--no-deps", "--ignore-installed", f"git+file://{clone}")
    home = call(programs / "python", "-c", "import pitchline.geometry as g; print(g.__file__)", cwd=tmp_path)
    assert home.startswith(str(tmp_path))
    init_and_run(programs, tmp_path)
