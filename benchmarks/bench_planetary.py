"""A spur stage of five planets, as a command with a cold cache."""

import json
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measuring import Row, command
from running import COMMAND

_STEEL = {"material": "steel"}
_STAGE = {
    "planetary": {
        "module": 3,
        "face_width": 30,
        "planets": 5,
        "sun": {"teeth": 31} | _STEEL,
        "planet": {"teeth": 24, "bearing_stiffness": 500} | _STEEL,
        "ring": {"teeth": 79} | _STEEL,
        "floating": "sun",
        "pin_errors": [20, 0, -10, 0, 5],
    },
    "load": {"torque": 1500, "speed": 1500},
    "friction": 0.05,
}


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "stage.yaml")
        for kind, target in (("plane_strain", 3), ("solid", 20)):
            file.write_text(json.dumps(_STAGE | {"model": {"kind": kind}}))
            runs = [
                command([COMMAND, "run", file, "--out", file.with_suffix(""), "--no-cache", "--no-report"])
                for _ in range(3)
            ]
            seconds, megabytes = map(statistics.median, zip(*runs, strict=True))
            yield Row(f"Five planets, {kind.replace('_', ' ')}", seconds, "s", target, f"{megabytes:.0f} MB")
