"""What the benchmarks share."""

import os
import statistics
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import psutil

ROOT = Path(__file__).parents[1]


@dataclass(frozen=True)
class Row:
    work: str
    value: float
    unit: str
    target: float | None = None
    """An upper limit."""
    note: str = ""


def seconds(work: Callable[[], object], repeats: int = 3, before: Callable[[], object] | None = None) -> float:
    """The median wall time. `before` runs untimed ahead of each repeat."""
    times = []
    for _ in range(repeats):
        if before:
            before()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def forget_gears() -> None:
    """Empty what the process remembers of meshed gears, for a cold start."""
    from pitchline.fem.compliance.gear_model import gear_model
    from pitchline.fem.compliance.store import forget_tables

    forget_tables()
    gear_model.cache_clear()


def command(
    arguments: Sequence[object],
    cwd: Path | None = None,
    env: Mapping[str, str] | None = None,
    out: IO[bytes] | None = None,
) -> tuple[float, float]:
    """The wall seconds of a program, and the peak megabytes of its largest process."""
    start = time.perf_counter()
    words = list(map(str, arguments))
    child = subprocess.Popen(words, cwd=cwd, env=env, stdout=out or subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise RuntimeError(f"{arguments} failed with status {status}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def markdown_table(headings: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def with_workers(arguments: Sequence[object], env: Mapping[str, str] | None = None) -> tuple[float, float]:
    """The wall seconds of a program, and the peak megabytes of all its processes together."""
    start, peak = time.perf_counter(), 0
    child = psutil.Popen(list(map(str, arguments)), env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while child.poll() is None:
        with suppress(psutil.NoSuchProcess):
            peak = max(peak, sum(process.memory_info().rss for process in (child, *child.children(recursive=True))))
        time.sleep(0.05)
    if child.returncode:
        raise RuntimeError(f"{arguments} failed with status {child.returncode}")
    return time.perf_counter() - start, peak / 2**20
