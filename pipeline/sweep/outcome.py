"""A sweep's rows, gathered into the results of a run."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from pitchline.geometry import Notice
from pitchline.pipeline.solving.checking import mixed_models
from pitchline.pipeline.solving.solved import SolvedRun
from pitchline.pipeline.workflow.sweep_grid import Sweep, is_number, value_text

from .row import Row
from .rows import SHOWN, RowSolver
from .section import sweep_section

_LEAST = {"te_peak_to_peak_um": "quietest", "power_loss_w": "least loss", "peak_contact_pressure_mpa": "least pressure"}
"""Of many designs, that with the least of each is shown beside the baseline, under this short name."""


@dataclass(frozen=True, kw_only=True)
class SolvedSweep(SolvedRun):
    rows: dict[str, Row]
    """By the design's name."""
    solver: RowSolver
    """Gives a design's whole results again."""


def solved_sweep(solver: RowSolver, rows: Sequence[Row], seconds: float) -> SolvedSweep:
    sweep = solver.sweep
    solved = [row for row in rows if row.status == "ok"]
    names = [sweep.name(row.index) for row in rows]
    picks = _picks(names, solved)
    return SolvedSweep(
        name=solver.workflow.name,
        workflow=solver.workflow,
        shown={name: solver.result(index) for index, name in picks.items()},
        comparison={},
        seconds={"sweep": seconds},
        sections=(sweep_section(solver.workflow, rows, picks),),
        sweep_table=tuple(_table(sweep, names, rows, picks)),
        sweep_entries={names[row.index]: row.entry for row in rows},
        sweep_comparison={names[row.index]: row.comparison for row in solved[1:]},
        warnings=tuple(_notices(rows)),
        rows={names[row.index]: row for row in rows},
        solver=solver,
    )


def _picks(names: Sequence[str], solved: Sequence[Row]) -> dict[int, str]:
    if len(solved) <= SHOWN:
        return {row.index: names[row.index] for row in solved}
    picks = {solved[0].index: "baseline"}
    for key, name in _LEAST.items():
        if key in solved[0].figures:
            least = int(np.argmin([row.figures.get(key, np.inf) for row in solved]))
            picks.setdefault(solved[least].index, name)
    if len(picks) == 1:
        picks[solved[len(solved) // 2].index] = "middle"
        picks[solved[-1].index] = "last"
    return picks


def _table(sweep: Sweep, names: Sequence[str], rows: Sequence[Row], picks: dict[int, str]) -> Iterator[dict[str, Any]]:
    blank_figures = dict.fromkeys(key for row in rows for key in row.figures)
    keys = [swept.key.name for swept in sweep.inputs]
    cells = ([value if is_number(value) else value_text(value) for value in swept.values] for swept in sweep.inputs)
    for name, row, (base, *inputs) in zip(names, rows, product(sweep.bases, *cells), strict=True):
        line: dict[str, Any] = {"variant": name}
        if len(sweep.bases) > 1:
            line["base"] = base
        line.update(zip(keys, inputs, strict=True))
        line["status"] = row.status
        line |= blank_figures | row.figures
        line["warnings"] = " ".join(dict.fromkeys(code for code, _ in row.warnings)) if row.status == "ok" else ""
        line["reason"] = row.reason
        line["shown_as"] = picks.get(row.index, "")
        yield line


def _notices(rows: Sequence[Row]) -> Iterator[Notice]:
    """Each kind of warning once, with the number of designs that have it."""
    yield from mixed_models(row.models for row in rows)
    counts = Counter(code for row in rows for code in {code for code, _ in row.warnings})
    examples = {code: message for row in reversed(rows) for code, message in row.warnings}
    for code in reversed(examples):
        # The first steps of a range from zero are tiny, and no slip.
        if code == "unit_slip" and counts[code] < len(rows) / 10:
            continue
        state = {"infeasible": "cannot work", "failed": "could not be solved"}.get(code, f"have the warning {code}")
        yield Notice(code, f"{counts[code]:,} of {len(rows):,} designs {state}. The first: {examples[code]}")
