"""Plane contact. bench_calculix.py times the baseline."""

import itertools
import json
import tempfile
import timeit
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from gears import FZG_C, PAPER, make_pair, relieved, with_both
from measuring import ROOT, Row, command, forget_gears, seconds
from running import COMMAND, workflow

from pitchline.fem import ContactModel
from pitchline.geometry import GearPair


def _solve(pair: GearPair, torque: float = 1.6e6, positions: int = 40) -> object:
    return ContactModel(pair).solve(torque, positions).root_stress


def _cold(pair: GearPair, torque: float = 1.6e6, positions: int = 40) -> float:
    return seconds(lambda: _solve(pair, torque, positions), 5, forget_gears)


def _commands() -> Iterator[Row]:
    """First, while this process is small: a child starts from its parent's peak memory."""
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "pair.yaml")
        file.write_text(json.dumps(workflow()))

        def median(*arguments: object) -> tuple[float, float]:
            return sorted(command([COMMAND, *arguments], Path(scratch)) for _ in range(3))[1]

        took, memory = median("run", file, "--no-report", "--no-cache")
        yield Row("`pitchline run --no-report`, 16/24", took, "s", 2.5)
        yield Row("Its memory", memory, "MB", 400)
        yield Row(
            "The demo, with report and pictures", median("run", ROOT / "workflows/demo.yaml", "--no-cache")[0], "s", 15
        )
        yield Row("`pitchline --help`", median("--help")[0], "s", 0.5)
        yield Row("`pitchline check`", median("check", file)[0], "s", 0.5)


def measure() -> Iterator[Row]:
    yield from _commands()
    base = _cold(PAPER)
    yield Row("Plane pair, 40 positions, 60/60", base, "s", 0.6, "the twin gears share one solve")
    yield Row("Plane pair, 40 positions, 16/24", _cold(FZG_C, 4e5), "s", 0.6)
    reliefs = itertools.cycle([relieved(PAPER, 0.005 + 1e-5 * step, 302) for step in range(500)])
    _solve(PAPER)
    yield Row("One more relief", 1000 * seconds(lambda: _solve(next(reliefs)), 500), "ms", 5)
    rounded = itertools.cycle([with_both(next(reliefs), tip_rounding=0.5) for _ in range(500)])
    with_pressure = seconds(lambda: ContactModel(next(rounded)).solve(1.6e6, 40).round_peak_pressure.pressure, 500)
    yield Row("One more relief on rounded tips, with its real peak pressure", 1000 * with_pressure, "ms")
    small = np.ones(100)
    call = timeit.timeit(lambda: small * small, number=10**6)
    yield Row("One small numpy operation", call, "µs", note="the machine's pace just then")
    yield Row("Ten times the teeth", _cold(make_pair((600, 600), 5, 90), 1.6e7) / base, "×", 3)
    yield Row("Ten times the positions", _cold(PAPER, positions=400) / base, "×", 10)
