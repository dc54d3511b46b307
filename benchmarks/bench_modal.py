"""Modes and harmonic sweeps, from cold."""

import json
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from gears import PAPER
from measuring import Row, command, forget_gears, seconds
from modal_cases import CALCULIX

from pitchline.fem import ContactModel
from pitchline.fem.vibration.gear_modes import forget_modes, gear_modes
from pitchline.fem.vibration.pair_modes import assembly_modes

_GEAR = {"teeth": 60, "bore": 100, "material": "AISI 4340"}
_SWEEP = {
    "pair": {"module": 5, "face_width": 90, "pinion": _GEAR, "wheel": _GEAR},
    "load": {"torque": 1600},
}


def _cold() -> None:
    forget_gears()
    forget_modes()


def _sweep(method: str, model: dict[str, str]) -> tuple[float, float]:
    harmonic = {"of": "assembly", "frequencies": {"from": 50, "to": 10000, "count": 200}, "method": method}
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "sweep.yaml").write_text(
            json.dumps(_SWEEP | {"model": model, "analyses": {"harmonic": harmonic}})
        )
        program = Path(sys.executable).with_name("pitchline")
        return command([program, "run", "sweep.yaml", "--out", "out", "--no-report", "--no-cache"], Path(folder))


def measure() -> Iterator[Row]:
    # First, since a child's peak memory counts that of its parent when it was started.
    for method, model, note in (
        ("full", {}, "solid gears, plane contact"),
        ("modal", {}, "solid gears, plane contact"),
        ("full", {"kind": "solid"}, "the solid contact included"),
    ):
        time, memory = _sweep(method, model)
        work = f"Command: 200-frequency sweep of the assembly, {method} method"
        yield Row(work, time, "s", 10, note)
        yield Row(work, memory, "MB", 1500, note)
    for name, (gear, _) in CALCULIX.items():
        yield Row(f"Ten 3D modes: {name}", seconds(partial(gear_modes, gear), before=_cold), "s", 2)
    both = seconds(lambda: assembly_modes(ContactModel(PAPER).solve(1.6e6, 80)), before=_cold)
    yield Row("Ten 3D modes of the assembly", both, "s", note="plane contact included")
