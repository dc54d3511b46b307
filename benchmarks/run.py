"""Prints the speed and memory table. Each `bench_NAME.py` has `measure()`, which yields `Row`s.

Usage: run.py [NAME ...]
"""

import importlib
import multiprocessing
import os
import sys
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor

from measuring import ROOT, Row, markdown_table

sys.path.append(str(ROOT / "tests" / "support"))


def _measure(name: str) -> list[Row]:
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as cache:
        os.environ["PITCHLINE_CACHE_DIR"] = cache
        return list(importlib.import_module(f"bench_{name}").measure())


def _cells(row: Row) -> list[str]:
    target = "" if row.target is None else f"{row.target:g} {row.unit}{'' if row.value <= row.target else ', missed'}"
    return [row.work, f"{float(f'{row.value:.3g}'):g} {row.unit}", target, row.note]


def main() -> None:
    names = sys.argv[1:] or [path.stem.removeprefix("bench_") for path in sorted(ROOT.glob("benchmarks/bench_*.py"))]
    for name in names:
        # A fresh process keeps one benchmark's memory and caches out of the next.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            rows = pool.submit(_measure, name).result()
        print(
            f"\n{name}\n\n{markdown_table(['Work', 'Measured', 'Target', 'Note'], list(map(_cells, rows)))}", flush=True
        )


if __name__ == "__main__":
    main()
