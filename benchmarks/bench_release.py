"""Side by side with release 0.1.0, which is taken from the clone's history. Each command starts with an empty cache."""

import compileall
import io
import json
import os
import shutil
import statistics
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from measuring import ROOT, Row, command, with_workers
from running import COMMAND

RELEASE = "2d97e01"

_STEEL = {"material": "steel"}
_TWIN = {"teeth": 60, "bore": 100} | _STEEL
_PLANE = {
    "pair": {"module": 5, "face_width": 90, "pinion": _TWIN, "wheel": _TWIN},
    "load": {"torque": 1600, "speed": 6700},
    "friction": 0.05,
}
_SPUR = _PLANE | {
    "pair": {"module": 3, "face_width": 30, "pinion": {"teeth": 23} | _STEEL, "wheel": {"teeth": 58} | _STEEL},
    "load": {"torque": 250, "speed": 1500},
    "model": {"kind": "solid"},
}
_CAR = _PLANE | {
    "pair": {
        "module": 1.6,
        "pressure_angle": 18,
        "helix_angle": 28,
        "rack": {"addendum": 1.35, "dedendum": 1.6},
        "pinion": {"teeth": 24, "face_width": 39, "profile_shift": 0.2} | _STEEL,
        "wheel": {"teeth": 77, "face_width": 36, "profile_shift": -0.2} | _STEEL,
    },
    "load": {"torque": 250, "speed": 5000},
}
_BOUNDS = {"amount": (0, 20), "start_diameter": (300, 309)}
_GRID = {f"pair.both.tip_relief.{key}": {"from": a, "to": b, "count": 100} for key, (a, b) in _BOUNDS.items()}
_FOUR = {f"pair.{gear}.tip_relief.{key}": ends for gear in ("pinion", "wheel") for key, ends in _BOUNDS.items()}
_FOUR_ON_SPUR = dict(zip(_FOUR, [(0, 40), (69, 74.5), (0, 40), (174, 179.5)], strict=True))


class Version:
    def __init__(self, folder: Path, commit: str | None) -> None:
        self.folder, self.cache = folder, folder / "cache"
        self.env = os.environ | {"PITCHLINE_CACHE_DIR": str(self.cache)}
        folder.mkdir()
        if commit:
            archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
            with tarfile.open(fileobj=io.BytesIO(archive)) as files:
                files.extractall(folder / "pitchline", filter="data")
            compileall.compile_dir(folder / "pitchline", quiet=2)
            self.env["PYTHONPATH"] = str(folder)

    def run(self, workflow: object, report: bool = False, cold: bool = True) -> tuple[float, float]:
        """Seconds and megabytes."""
        if cold:
            shutil.rmtree(self.cache, ignore_errors=True)
        (self.folder / "pair.yaml").write_text(json.dumps(workflow))
        arguments = [COMMAND, "run", self.folder / "pair.yaml", "--out", self.folder / "out"]
        # Where memory has a target, it is that of all the command's processes.
        timer = with_workers if "sweep" in workflow or (workflow is _CAR and not report) else command
        return timer(arguments if report else [*arguments, "--no-report"], env=self.env)

    def design(self, pair: str, count: int, repeats: int = 3) -> tuple[float, float]:
        """Milliseconds for each of so many, and megabytes."""
        with tempfile.TemporaryFile() as out:
            script = [sys.executable, ROOT / "benchmarks" / "designs.py", pair, count, repeats]
            _, megabytes = command(script, env=self.env, out=out)
            out.seek(0)
            return float(out.read()), megabytes


def _solid_designs(pair: str, old: Version, version: Version) -> tuple[float, float]:
    return version.design(pair, 8 if version is old else 100, 2)


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        old, new = Version(Path(scratch, "old"), RELEASE), Version(Path(scratch, "new"), None)

        def compared(
            work: str,
            unit: str,
            gain: float | None,
            run: Callable[[Version], tuple[float, float]],
            repeats: int = 3,
            most: float | None = None,
        ) -> Iterator[Row]:
            """By turns, since the machine's pace drifts. `gain` and `most` are the targets for speed and memory."""
            turns = [(run(old), run(new)) for _ in range(repeats)]
            before, now = (statistics.median(turn[side][0] for turn in turns) for side in (0, 1))
            yield Row(
                work,
                now,
                unit,
                gain and round(before / gain, 3),
                f"release {before:.3g} {unit}: {before / now:.1f} times",
            )
            if most:
                yield Row(
                    "Its memory", max(turn[1][1] for turn in turns), "MB", most, f"release {turns[0][0][1]:.0f} MB"
                )

        yield from compared("One more plane design", "ms", 8, lambda v: v.design("plane", 300 if v is old else 4500), 5)
        for work, pair, gain in (
            ("One more helical crowning", "helical", 5),
            ("One more relief on the car's stage", "car", None),
        ):
            yield from compared(work, "ms", gain, partial(_solid_designs, pair, old))
        yield from compared("Plane pair, as a command", "s", None, lambda v: v.run(_PLANE))
        yield from compared("Solid spur pair, as a command", "s", 3, lambda v: v.run(_SPUR), 5)
        yield from compared("The car's stage, as a command", "s", 3.5, lambda v: v.run(_CAR), most=900)
        largest = [max(path.stat().st_size for path in version.cache.iterdir()) / 1e6 for version in (old, new)]
        yield Row("Its larger gear in the cache", largest[1], "MB", 30, f"release {largest[0]:.0f} MB")
        reports = [version.run(_CAR, report=True, cold=False)[0] for version in (old, new)]
        yield Row("With its report, tables cached", reports[1], "s", 8, f"release {reports[0]:.3g} s")
        optimise = _PLANE | {"analyses": {"static": {}, "optimise": {"vary": _FOUR}}}
        yield from compared("Optimising four inputs", "s", 3, lambda v: v.run(optimise), 9)
        unlike = _SPUR | {"model": {}, "analyses": {"static": {}, "optimise": {"vary": _FOUR_ON_SPUR}}}
        yield from compared("The same on the 23/58 pair", "s", None, lambda v: v.run(unlike), 9)
        sweep = _PLANE | {"sweep": _GRID}
        yield from compared("Sweep of 10,000 reliefs, with its report", "s", 6, lambda v: v.run(sweep, True), 5, 600)
        yield from compared("The same without it", "s", None, lambda v: v.run(sweep), 1)

        few, (many, megabytes) = new.design("plane", 10_000)[0], new.design("plane", 100_000, 1)
        yield Row("100,000 plane designs, over 10,000", 10 * many / few, "×", 11, f"{100 * many:.0f} s")
        yield Row("Their memory, with the pairs given", megabytes, "MB", 1500)
