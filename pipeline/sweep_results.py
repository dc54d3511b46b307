"""A sweep's rows as the results of a run."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from pitchline.geometry import Notice

from .report.sweep_section import sweep_section
from .results import Results, VariantResult
from .sweep import Sweep, is_number, value_text
from .sweep_rows import SHOWN, Row, RowSolver

_LEAST = {"te_peak_to_peak_um": "quietest", "power_loss_w": "least loss", "peak_contact_pressure_mpa": "least pressure"}
"""Of many designs, that with the least of each is shown beside the baseline, under this short name."""


class SweptVariant(VariantResult):
    """Holds only its row. Reading `geometry` or an analysis solves the design again."""

    _row: Row
    _solver: RowSolver

    def __init__(self, row: Row, solver: RowSolver) -> None:
        vars(self).update(_row=row, _solver=solver)

    def __getattr__(self, key: str) -> Any:
        if key == "warnings":
            return tuple(Notice(*notice) for notice in self._row.warnings)
        if key.startswith("_") and key != "_case":
            raise AttributeError(key)
        if self.status == "ok":
            return getattr(self._solver.result(self._row.index), key)
        if key == "analyses":
            return {}
        raise AttributeError(f"This design has no {key!r}: {self._row.reason}")

    @property
    def inputs(self) -> dict[str, Any]:
        return self._solver.sweep.changes(self._row.index)

    @property
    def status(self) -> str:
        """`ok`, `infeasible` or `failed`. The reason is in `warnings`."""
        return self._row.status

    def to_dict(self, longest: int | None = None) -> dict[str, Any]:
        return dict(json.loads(self._row.entry))

    def _json(self) -> str:
        return self._row.entry

    def __repr__(self) -> str:
        return f"SweptVariant({self.inputs}, {self.status})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SweptVariant) and self._row == other._row


def sweep_results(solver: RowSolver, rows: Sequence[Row], seconds: float) -> Results:
    sweep, solved = solver.sweep, [row for row in rows if row.status == "ok"]
    names = [sweep.name(row.index) for row in rows]
    picks = _picks(names, solved)
    return Results(
        solver.workflow.name,
        {names[row.index]: SweptVariant(row, solver) for row in rows},
        {names[row.index]: row.comparison for row in solved[1:]},
        solver.workflow,
        {"sweep": seconds},
        _sections=(sweep_section(solver.workflow, rows, picks),),
        _picked={name: solver.result(index) for index, name in picks.items()},
        sweep=tuple(_table(sweep, names, rows, picks)),
        warnings=tuple(_notices(rows)),
    )


def _picks(names: Sequence[str], solved: Sequence[Row]) -> dict[int, str]:
    if len(solved) <= SHOWN:
        return {row.index: names[row.index] for row in solved}
    picks = {solved[0].index: "baseline"}
    for key in (key for key in _LEAST if key in solved[0].figures):
        picks.setdefault(min(solved, key=lambda row: row.figures.get(key, np.inf)).index, _LEAST[key])
    return picks if len(picks) > 1 else picks | {solved[len(solved) // 2].index: "middle", solved[-1].index: "last"}


def _table(sweep: Sweep, names: Sequence[str], rows: Sequence[Row], picks: dict[int, str]) -> Iterator[dict[str, Any]]:
    figures = dict.fromkeys(key for row in rows for key in row.figures)
    for name, row in zip(names, rows, strict=True):
        changes = sweep.changes(row.index).items()
        yield {
            "variant": name,
            **({"base": sweep.base(row.index)} if len(sweep.bases) > 1 else {}),
            **{key: value if is_number(value) else value_text(value) for key, value in changes},
            "status": row.status,
            **figures,
            **row.figures,
            "warnings": " ".join(dict.fromkeys(code for code, _ in row.warnings)) if row.status == "ok" else "",
            "reason": row.reason,
            "shown_as": picks.get(row.index, ""),
        }


def _notices(rows: Sequence[Row]) -> Iterator[Notice]:
    """Each kind of warning once, with the number of designs that have it."""
    if len({row.model == "solid" for row in rows if row.model}) > 1:
        yield Notice(
            "mixed_models",
            "Some designs were solved as solids and some as plane sections, which differ by a few per cent in "
            "themselves. Set model.kind to solid to compare like with like.",
        )
    counts = Counter(code for row in rows for code in {code for code, _ in row.warnings})
    examples = {code: message for row in reversed(rows) for code, message in row.warnings}
    for code in reversed(examples):
        # The first steps of a range from zero are tiny, and no slip.
        if code == "unit_slip" and counts[code] < len(rows) / 10:
            continue
        state = {"infeasible": "cannot work", "failed": "could not be solved"}.get(code, f"have the warning {code}")
        yield Notice(code, f"{counts[code]:,} of {len(rows):,} designs {state}. The first: {examples[code]}")
