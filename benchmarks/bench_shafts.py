"""What two shafts on rolling bearings add to a solid run: commands with a cold cache, by turns."""

import copy
import json
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measuring import ROOT, Row, command
from running import COMMAND

from pitchline.pipeline import load_workflow


def _seconds(folder: Path, workflow: object) -> float:
    (folder / "pair.yaml").write_text(json.dumps(workflow))
    return command([COMMAND, "run", folder / "pair.yaml", "--out", folder / "out", "--no-cache", "--no-report"])[0]


def measure() -> Iterator[Row]:
    example = load_workflow(ROOT / "workflows" / "overhung.yaml").variants[0].data
    for name, helix_angle in (("helical", 12), ("spur", 0)):
        on_shafts = copy.deepcopy(example) | {"model": {"kind": "solid"}}
        on_shafts["pair"]["helix_angle"] = helix_angle
        rigid = copy.deepcopy(on_shafts)
        for gear, bore in (("pinion", None), ("wheel", 65)):
            rigid["pair"][gear] |= {"shaft": None, "bore": bore}
        with tempfile.TemporaryDirectory() as folder:
            turns = [[_seconds(Path(folder), each) for each in (rigid, on_shafts)] for _ in range(5)]
        before, now = map(statistics.median, zip(*turns, strict=True))
        yield Row(f"Shafts add to a {name} run", 100 * (now / before - 1), "%", 20, f"{before:.2f} s, then {now:.2f} s")
