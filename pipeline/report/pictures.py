"""Has pictures drawn in a child process: VTK aborts where it finds no OpenGL, and the run must outlive that."""

import os
import pickle
import re
import signal
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from pitchline.pipeline.reading.errors import error_text

from .blocks.content import Picture
from .blocks.scene import Scene
from .display import Display

REPLY = "pitchline-reply:"
"""Marks the child's answers among whatever its libraries print. An error follows it, or nothing if all is well."""

_COMMAND = ("-P", "-m", "pitchline.pipeline.report.drawing")
_SECONDS_EACH = 60
_MOST_WAITING = 4
"""Scenes, each of which holds a mesh."""
_OPENGL = re.compile(r"OpenGL|libE?GL|OSMesa", re.IGNORECASE)
_CRASHES = ("SIGSEGV", "SIGABRT", "SIGBUS", "SIGILL", "SIGFPE")
_WINDOWS_CRASH = 0xC0000000
"""The least exit status of a process that Windows ends for a fault."""


def _converted(scene: Scene, display: Display) -> Scene:
    parts = (p if p.values is None else replace(p, values=display.values(p.values, scene.unit)) for p in scene.parts)
    low, high = display.values(scene.limits, scene.unit).tolist()
    return replace(scene, parts=tuple(parts), limits=(low, high), unit=display.unit(scene.unit))


class Painter:
    """The child process, which is started again if a picture ends it. An empty cause stands for success."""

    def __init__(self) -> None:
        self.child: subprocess.Popen[bytes] | None = None
        self.unable = ""
        """Why the child cannot draw at all. It is not asked again."""
        self._is_ready = False
        self._courier = ThreadPoolExecutor(1)
        self._orders: list[Future[Path | str]] = []

    def start(self) -> None:
        """Let the child load its libraries while other work goes on."""
        if self.child or self.unable:
            return
        self._is_ready = False
        try:
            self.child = subprocess.Popen(
                [sys.executable, *_COMMAND],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                env=os.environ | {"PYTHONIOENCODING": "utf-8:backslashreplace"},
            )
        except OSError as error:
            self.unable = f"The drawing process could not be started ({error_text(error)})."

    def order(self, picture: Picture, display: Display, path: Path) -> Future[Path | str]:
        """Have a picture drawn while other work goes on. It gives its file, or in whole sentences why it has none."""
        wait(self._orders[:-_MOST_WAITING])
        try:
            request = pickle.dumps((_converted(picture.scene(), display), str(path)))
        except Exception as error:  # no fault in a picture is worth the run's results
            unmade: Future[Path | str] = Future()
            unmade.set_result(f"Its scene could not be made ({error_text(error)}).")
            return unmade
        self._orders.append(self._courier.submit(self._draw, request, path))
        return self._orders[-1]

    def close(self) -> None:
        """Pictures that are not yet drawn never will be."""
        self.unable = "The drawing was stopped."
        self._courier.shutdown(wait=False, cancel_futures=True)
        if child := self.child:
            child.kill()
        self._courier.shutdown()
        self._stop()

    def _draw(self, request: bytes, path: Path) -> Path | str:
        self.start()
        if not (self.unable or self._is_ready):
            self._is_ready = True
            self.unable = self._ask(b"", "loading its libraries") or self._ask(b"", "opening a window", opening=True)
        path.parent.mkdir(exist_ok=True)
        if cause := self.unable or self._ask(request, "drawing"):
            path.unlink(missing_ok=True)
        return cause or path

    def _stop(self) -> None:
        if child := self.child:
            self.child = None
            # Leaving the block closes the pipes and waits.
            with suppress(OSError), child:
                child.kill()

    def _ask(self, request: bytes, step: str, opening: bool = False) -> str:
        """Send a request, and wait for one reply. Only in `opening` the window does a crash point to OpenGL."""
        child = self.child
        assert child
        late = threading.Event()

        def give_up() -> None:
            late.set()
            child.kill()

        timer = threading.Timer(_SECONDS_EACH, give_up)
        timer.start()
        try:
            reply, last_words = _exchange(child, request)
        finally:
            timer.cancel()
        if reply == "":
            return ""
        if reply:
            return f"The drawing process failed while {step} ({reply}).{_hint_for(reply)}"
        self._stop()
        if late.is_set():
            return f"The drawing process was stopped after {_SECONDS_EACH} s of {step}."
        return _death(child.returncode, step, opening, last_words)


def _exchange(child: "subprocess.Popen[bytes]", request: bytes) -> tuple[str | None, str]:
    """The reply, or None once the child has ended; and the last line before that which was no warning of VTK's."""
    assert child.stdin
    assert child.stdout
    # Writing to a dead child raises EPIPE, or EINVAL on Windows. Its output tells why it died.
    with suppress(OSError):
        child.stdin.write(request)
        child.stdin.flush()
    last_words = ""
    for raw in child.stdout:
        line = re.sub(r"\x1b\[[0-9;]*m", "", raw.decode("utf-8", "replace")).strip()
        if REPLY in line:
            return line.partition(REPLY)[2].strip(), last_words
        if line and "WARN|" not in line:
            last_words = line[-300:]
    child.wait()
    return None, last_words


def _death(status: int, step: str, opening: bool, last_words: str) -> str:
    name = next((known.name for known in signal.Signals if known == -status), f"signal {-status}")
    said = f' Its last words were "{last_words}".' if last_words else ""
    if name in _CRASHES or status >= _WINDOWS_CRASH:
        fault = name if status < 0 else f"status 0x{status:X}"
        hint = _opengl_hint() if opening else _hint_for(last_words)
        return f"The drawing process crashed ({fault}) while {step}.{said}{hint}"
    if status < 0:
        guess = ", perhaps for want of memory" if name == "SIGKILL" else ""
        return f"The drawing process was killed ({name}) while {step}{guess}."
    return f"The drawing process ended with status {status} while {step}.{said}{_hint_for(last_words)}"


def _hint_for(error: str) -> str:
    return _opengl_hint() if _OPENGL.search(error) else ""


def _opengl_hint() -> str:
    if sys.platform == "linux":
        return " OpenGL seems to be missing. On Debian or Ubuntu, run: apt-get install libgl1 libegl1 libgl1-mesa-dri"
    return " OpenGL 3.2 seems to be missing. Update the graphics driver; a remote desktop may have none."
