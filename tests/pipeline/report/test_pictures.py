"""A picture that fails says why, and costs nothing else."""

import errno
import os
import subprocess
import sys
import time
from contextlib import closing
from ctypes.util import find_library
from dataclasses import replace

import numpy as np
import pytest

from pitchline.pipeline.report import pictures
from pitchline.pipeline.report.blocks.content import Picture
from pitchline.pipeline.report.blocks.scene import Part, Scene
from pitchline.pipeline.report.display import Display
from pitchline.pipeline.report.pictures import REPLY, Painter

POINTS = np.array([[0, 0, 0], [2, 0, 0], [0, 2, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]], dtype=float)
PART = Part(POINTS, "triangle6", np.arange(6)[None], np.arange(6.0))
SCENE = Scene((PART,), "Stress", "MPa", (0, 5), size=(90, 62))

# Stands in for drawing.py, and runs a statement at one of its steps: `load`, `open`, or the name of a picture.
_CHILD = """
import os, pathlib, pickle, resource, signal, sys, time
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
def step(name):
    if name == {step!r}:
        {statement}
    print({reply!r}, flush=True)
step("load")
step("open")
while True:
    path = pathlib.Path(pickle.load(sys.stdin.buffer)[1])
    path.write_text("begun")
    step(path.stem)
"""


def causes(folder, **scenes):
    """Of the pictures that failed, by name. The others, and only they, must have a file."""
    scenes = scenes or dict.fromkeys("abc", lambda: SCENE)
    with closing(Painter()) as painter:
        orders = {
            name: painter.order(Picture(name, scene), Display(), folder / f"{name}.png")
            for name, scene in scenes.items()
        }
        found = {name: order.result() for name, order in orders.items() if isinstance(order.result(), str)}
    assert {path.stem for path in folder.glob("*.png")} == scenes.keys() - found.keys()
    return found


def fake_child(monkeypatch, step, statement):
    monkeypatch.setattr(pictures, "_COMMAND", ("-c", _CHILD.format(step=step, statement=statement, reply=REPLY)))


@pytest.mark.parametrize(
    ("step", "statement", "lost", "cause", "blames_opengl"),
    [
        ("load", "import absent_library", "abc", "No module named 'absent_library'", False),
        ("load", "raise ImportError('libXrender.so.1: cannot open')", "abc", "libXrender.so.1", False),
        ("load", "raise ImportError('libGL.so.1: cannot open')", "abc", "libGL.so.1", True),
        ("open", "os.abort()", "abc", "crashed (SIGABRT) while opening a window", True),
        ("open", "signal.raise_signal(9)", "abc", "killed (SIGKILL)", False),
        ("b", "signal.raise_signal(9)", "b", "killed (SIGKILL) while drawing, perhaps for want of memory", False),
        ("b", "print('vtkOpenGL WARN| no X', flush=True); os.abort()", "b", "crashed (SIGABRT) while drawing", False),
    ],
)
def test_the_true_cause_is_given(tmp_path, monkeypatch, step, statement, lost, cause, blames_opengl):
    fake_child(monkeypatch, step, statement)
    found = causes(tmp_path)
    assert list(found) == list(lost)
    assert cause in found["b"]
    assert ("OpenGL" in found["b"]) == blames_opengl


@pytest.mark.slow
def test_a_picture_that_hangs_is_given_up(tmp_path, monkeypatch):
    fake_child(monkeypatch, "b", "time.sleep(600)")
    monkeypatch.setattr(pictures, "_SECONDS_EACH", 8)
    assert causes(tmp_path) == {"b": "The drawing process was stopped after 8 s of drawing."}


def test_closing_does_not_wait_for_a_picture(tmp_path, monkeypatch):
    fake_child(monkeypatch, "a", "time.sleep(600)")
    with closing(Painter()) as painter:
        first, second = (painter.order(Picture(n, lambda: SCENE), Display(), tmp_path / f"{n}.png") for n in "ab")
        while not (tmp_path / "a.png").exists():
            time.sleep(0.01)
    assert ("killed" in first.result(), second.cancelled(), painter.child) == (True, True, None)
    assert list(tmp_path.iterdir()) == []


def test_a_dead_child_on_windows_costs_only_the_pictures(tmp_path, monkeypatch):
    """There, writing to its pipe or closing that raises EINVAL, and a crash shows in the exit status."""

    class DeadPipe:
        def write(self, *_):
            raise OSError(errno.EINVAL, "Invalid argument")

        flush = close = write

    class WindowsChild(subprocess.Popen):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            self.stdin.close()
            self.stdin = DeadPipe()

        def wait(self, timeout=None):
            super().wait(timeout)
            self.returncode = 0xC0000005
            return self.returncode

    fake_child(monkeypatch, "open", "os._exit(1)")
    monkeypatch.setattr(subprocess, "Popen", WindowsChild)
    monkeypatch.setattr(sys, "platform", "win32")
    cause = causes(tmp_path)["c"]
    assert ("status 0xC0000005" in cause, "graphics driver" in cause, "apt-get" in cause) == (True, True, False)


def test_a_child_that_cannot_start_is_no_error(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    assert "could not be started (FileNotFoundError" in causes(tmp_path)["c"]


@pytest.mark.slow
def test_a_bad_scene_does_not_lose_the_others(tmp_path):
    def unmade():
        raise np.linalg.LinAlgError("Singular matrix")

    unknown = replace(SCENE, parts=(replace(PART, cell_type="blob"),))
    assert causes(tmp_path, a=unmade, b=lambda: unknown, c=lambda: SCENE) == {
        "a": "Its scene could not be made (LinAlgError: Singular matrix).",
        "b": "The drawing process failed while drawing (KeyError: 'blob').",
    }


@pytest.mark.slow
@pytest.mark.skipif(find_library("OSMesa") is not None, reason="VTK falls back on OSMesa")
def test_a_machine_without_opengl_is_told_so(tmp_path, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.setenv("__EGL_VENDOR_LIBRARY_FILENAMES", os.devnull)
    monkeypatch.chdir(tmp_path)
    assert "OpenGL seems to be missing" in causes(tmp_path)["c"]
