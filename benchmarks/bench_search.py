"""The optimiser and a sweep of ten thousand reliefs on the demo pair with sharp tips, from a cold cache."""

import csv
import json
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil
from measuring import ROOT, Row, command
from running import COMMAND

from pitchline.pipeline import load_workflow

_BOUNDS = {"amount": (0, 20), "start_diameter": (300, 309)}


def _run_command(folder: Path, name: str, **keys: object) -> list[object]:
    demo = load_workflow(ROOT / "workflows" / "demo.yaml").variants[0].changed({"pair.both.tip_rounding": 0}).data
    (folder / f"{name}.yaml").write_text(json.dumps(demo | keys))
    return [COMMAND, "run", folder / f"{name}.yaml", "--out", folder / name, "--no-cache"]


def _with_workers(arguments: list[object]) -> tuple[float, float]:
    """The wall seconds of a program, and the peak megabytes of all its processes together."""
    start, peak = time.perf_counter(), 0
    child = psutil.Popen(list(map(str, arguments)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while child.poll() is None:
        with suppress(psutil.NoSuchProcess):
            peak = max(peak, sum(process.memory_info().rss for process in (child, *child.children(recursive=True))))
        time.sleep(0.25)
    if child.returncode:
        raise RuntimeError(f"{arguments} failed with status {child.returncode}")
    return time.perf_counter() - start, peak / 2**20


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        grid = {f"pair.both.tip_relief.{key}": {"from": a, "to": b, "count": 100} for key, (a, b) in _BOUNDS.items()}
        seconds, megabytes = _with_workers(_run_command(folder, "sweep", sweep=grid))
        yield Row("Sweep of 10,000 reliefs, with its report", seconds, "s", 60)
        yield Row("The same, all processes together", megabytes, "MB", 1000)
        with (folder / "sweep" / "sweep.csv").open(encoding="utf-8") as file:
            least = min(float(row["te_peak_to_peak_um"]) for row in csv.DictReader(file))

        for gears in (["both"], ["pinion", "wheel"]):
            vary = {f"pair.{gear}.tip_relief.{key}": ends for gear in gears for key, ends in _BOUNDS.items()}
            arguments = _run_command(folder, "best", analyses={"static": {}, "optimise": {"vary": vary}})
            seconds, _ = command([*arguments, "--no-report"])
            found = json.loads((folder / "best" / "results.json").read_text("utf-8"))["variants"]["base"]["optimise"]
            value, baseline = found["value"], found["baseline_value"]
            yield Row(f"Optimise {len(vary)} inputs, no report", seconds, "s", 10, f"{found['evaluations']} designs")
            yield Row("Its transmission error, of the baseline's", 100 * value / baseline, "%", 20)
            yield Row("Its excess over the sweep's least, of the baseline's", 100 * (value - least) / baseline, "%", 2)
