"""Keeps the latest compliances in memory, and makes the two of a pair side by side."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache

from threadpoolctl import ThreadpoolController

from pitchline.geometry import Gear, PerGear

from .compliance import Compliance
from .resolution import Resolution

Tabulator = Callable[[Gear, Resolution], Compliance]

_KEPT = 4
_latest: dict[tuple[Gear, Resolution], Compliance] = {}
_lock = threading.Lock()


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


def pair_tables(gears: PerGear[Gear], resolution: Resolution, tabulate: Tabulator) -> PerGear[Compliance]:
    with _lock:
        missing = [gear for gear in dict.fromkeys(gears) if (gear, resolution) not in _latest]
        if missing:
            # Much of the work is not in BLAS, so a core for each gear beats all cores for one. A plane
            # gear's matrices are too small for threads to pay at all.
            threads = min((library["num_threads"] for library in _blas().info()), default=1)
            each = max(threads // len(missing), 1) if resolution.kind == "solid" else 1
            with _blas().limit(limits=each), ThreadPoolExecutor(min(threads, 2)) as pool:
                made = list(pool.map(lambda gear: tabulate(gear, resolution), missing))
            _latest.update({(gear, resolution): table for gear, table in zip(missing, made, strict=True)})
        for gear in gears:
            _latest[gear, resolution] = _latest.pop((gear, resolution))
        while len(_latest) > _KEPT:
            del _latest[next(iter(_latest))]
        return gears.map(lambda gear: _latest[gear, resolution])


def forget_tables() -> None:
    with _lock:
        _latest.clear()
