"""The report section of a sweep. Its size does not grow with the number of designs."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from pitchline.pipeline.report.blocks.content import Axis, Block, Cell, Measure, Section, Table, Text, joined
from pitchline.pipeline.solving.headlines import in_mesh, unit_key
from pitchline.pipeline.workflow.sweep_grid import Sweep, is_number
from pitchline.pipeline.workflow.workflow import Workflow

from .plots import Figure, sweep_plots
from .row import Row
from .rows import KEPT_WHOLE, SHOWN

_LISTED = 24
"""Designs up to which each has a line in a table."""
_REASONS = 8
_MAIN = ("te_peak_to_peak_um", "power_loss_w", "peak_contact_pressure_mpa")
_ROOTS = ("pinion_root_stress_mpa", "wheel_root_stress_mpa")
_MINOR = ("te_first_harmonic_um", "te_mean_um", "mean_mesh_stiffness_n_per_um", "efficiency_percent")


def sweep_section(workflow: Workflow, rows: Sequence[Row], picks: dict[int, str]) -> Section:
    """`picks` names the designs in the other sections. The first block is the table that the terminal shows."""
    sweep = workflow.sweep
    assert sweep
    figures = _figures(workflow, rows)
    main = _main(figures)
    first = _designs_table(sweep, rows, main) if len(rows) <= _LISTED else _extremes_table(sweep, figures)
    blocks: list[Block] = [first, _inputs_table(sweep), *sweep_plots(sweep, main, figures)]
    if unsolved := [row for row in rows if row.status != "ok"]:
        blocks.append(_reasons_table(sweep, unsolved))
    kept = "Every design is a row of sweep.csv."
    if len(rows) > KEPT_WHOLE:
        kept += f" A sweep of over {KEPT_WHOLE} designs keeps only the main figures in results.json."
    return Section("Sweep", blocks, list(_findings(sweep, len(rows) - len(unsolved), main, picks)), [kept])


def _figures(workflow: Workflow, rows: Sequence[Row]) -> dict[str, Figure]:
    parts = [part for variant in workflow.variants for part in (variant, *variant.pairs)]
    lines = (
        in_mesh(line, part.mesh) for part in parts for key in part.options for line in part.registry[key].headlines
    )
    axes = {unit_key(line.name, line.unit): Axis(line.label, line.unit, line.digits) for line in lines}
    axes["contact_ratio"] = Axis("Contact ratio")
    table = np.array([[row.figures.get(key, np.nan) for key in axes] for row in rows])
    figures = {}
    for (key, axis), values in zip(axes.items(), table.T, strict=True):
        if np.isfinite(values).any():
            figures[key] = Figure(axis, values)
    return figures


def _main(figures: dict[str, Figure]) -> list[Figure]:
    """The usual four, and as many from other analyses. Those that the sweep leaves unchanged come last."""
    usual = [figures[key] for key in _MAIN if key in figures]
    if _ROOTS[0] in figures:
        pinion, wheel = (figures[key].values for key in _ROOTS)
        usual.append(Figure(Axis("Root stress, either gear", "MPa"), np.fmax(pinion, wheel)))
    others = [f for key, f in figures.items() if key not in (*_MAIN, *_ROOTS, *_MINOR) and f.varies]
    main = sorted(usual + others[:2], key=lambda figure: not figure.varies)
    if not main:
        return list(figures.values())[:1]
    return main


def _findings(sweep: Sweep, solved: int, main: Sequence[Figure], picks: dict[int, str]) -> Iterator[Text]:
    count = f"The sweep solved {solved:,} of {len(sweep):,} designs."
    if solved < len(sweep):
        count += f" The other {len(sweep) - solved:,} are listed with their reasons."
    yield Text(count)
    for figure in main[:2]:
        if not figure.varies:
            continue
        low, high = int(np.nanargmin(figure.values)), int(np.nanargmax(figure.values))
        yield Text(
            "{}: least {}, with {}; most {}.", figure.axis.label, figure.at(low), sweep.name(low), figure.at(high)
        )
    if solved > SHOWN:
        shown = [Text("“{}” is {}", name, sweep.name(index)) for index, name in picks.items()]
        yield Text("A few designs are shown in full: {}.", joined("; ", shown))


def _extremes_table(sweep: Sweep, figures: dict[str, Figure]) -> Table:
    lines: list[list[Cell]] = []
    for figure in figures.values():
        low, high = int(np.nanargmin(figure.values)), int(np.nanargmax(figure.values))
        with_least = sweep.name(low) if figure.varies else None
        with_most = sweep.name(high) if figure.varies else None
        lines.append([figure.axis.label, figure.at(low), with_least, figure.at(high), with_most])
    return Table(f"Extremes of {len(sweep):,} designs", ["", "Least", "With", "Most", "With"], lines)


def _designs_table(sweep: Sweep, rows: Sequence[Row], main: Sequence[Figure]) -> Table:
    lines: list[list[Cell | float]] = []
    flagged = []
    for row in rows:
        name = sweep.name(row.index)
        if row.status != "ok":
            name += f" ({row.status})"
            flagged.append(row.index)
        lines.append([name, *(float(figure.values[row.index]) for figure in main)])
    return Table("Designs", ["Design", *(figure.axis for figure in main)], lines, flagged)


def _inputs_table(sweep: Sweep) -> Table:
    lines: list[list[Cell]] = []
    for swept in sweep.inputs:
        places = zip(swept.values, swept.texts, strict=True)
        cells = [Measure(value, swept.key.symbol, 6) if is_number(value) else text for value, text in places]
        listed = joined(", ", cells) if len(cells) <= 6 else Text("{}, {} … {}", *cells[:2], cells[-1])
        lines.append([swept.key.label, swept.key.name, len(cells), listed])
    return Table("What is swept", ["Input", "Key", "Count", "Values"], lines)


def _without_numbers(reason: str) -> str:
    """A refusal has no code, so two reasons count as alike if only their numbers differ."""
    return re.sub(r"-?[0-9][0-9.e+-]*", "", reason)


def _reasons_table(sweep: Sweep, unsolved: Sequence[Row]) -> Table:
    alike = defaultdict(list)
    for row in unsolved:
        alike[_without_numbers(row.reason)].append(row)
    groups = sorted(alike.values(), key=len, reverse=True)
    lines: list[list[Cell]] = [[sweep.name(rows[0].index), len(rows), rows[0].reason] for rows in groups[:_REASONS]]
    if rest := sum(map(len, groups[_REASONS:])):
        lines.append(["Others", rest, "See sweep.csv."])
    return Table("Designs without a result", ["First design", "Designs like it", "Reason"], lines)
