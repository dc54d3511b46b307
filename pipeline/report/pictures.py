"""Has pictures drawn in a child process: VTK aborts where it finds no OpenGL, and the run must outlive that."""

import pickle
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from .blocks.content import Picture
from .blocks.scene import Scene
from .display import Display

RENDERER_HINT = "Drawing needs OpenGL. On Debian or Ubuntu, run: apt-get install libegl1 libgl1-mesa-dri"
_SECONDS_EACH = 60


def _converted(scene: Scene, display: Display) -> Scene:
    parts = (p if p.values is None else replace(p, values=display.values(p.values, scene.unit)) for p in scene.parts)
    low, high = display.values(scene.limits, scene.unit).tolist()
    return replace(scene, parts=tuple(parts), limits=(low, high), unit=display.unit(scene.unit))


def draw_pictures(pictures: Mapping[Path, Picture], display: Display) -> None:
    """Write each picture to its PNG file. One that cannot be drawn is simply not there afterwards."""
    if not pictures:
        return
    command = [sys.executable, "-P", "-m", "pitchline.pipeline.report.drawing"]
    child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    assert child.stdin
    try:
        with suppress(BrokenPipeError, subprocess.TimeoutExpired):
            for path, picture in pictures.items():
                path.parent.mkdir(exist_ok=True)
                pickle.dump((_converted(picture.scene(), display), str(path)), child.stdin)
            child.stdin.close()
            child.wait(_SECONDS_EACH * len(pictures))
    finally:
        child.kill()
        child.wait()
        with suppress(BrokenPipeError):
            child.stdin.close()
