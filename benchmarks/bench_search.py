"""The optimiser and a sweep of 10,000 reliefs on the demo pair, plane and with sharp tips, from a cold cache."""

import csv
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measuring import ROOT, Row, command, with_workers
from running import COMMAND

from pitchline.pipeline import load_workflow

_BOUNDS = {"amount": (0, 20), "start_diameter": (300, 309)}


def _run_command(folder: Path, name: str, **keys: object) -> list[object]:
    demo = (
        load_workflow(ROOT / "workflows" / "demo.yaml")
        .variants[0]
        .changed({"pair.both.tip_rounding": 0, "model.kind": "plane_strain"})
        .data
    )
    (folder / f"{name}.yaml").write_text(json.dumps(demo | keys))
    return [COMMAND, "run", folder / f"{name}.yaml", "--out", folder / name, "--no-cache"]


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        grid = {f"pair.both.tip_relief.{key}": {"from": a, "to": b, "count": 100} for key, (a, b) in _BOUNDS.items()}
        seconds, megabytes = with_workers(_run_command(folder, "sweep", sweep=grid))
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
