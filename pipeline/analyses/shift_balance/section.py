"""The report section of `shift_balance`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pitchline.analytics.design.shift_balance import ShiftDesigns, balance_shifts
from pitchline.geometry.common import Array, Mask
from pitchline.pipeline.report.blocks.content import Axis, Block, Cell, Map, Measure, Plot, Section, Series, Table, Text
from pitchline.pipeline.solving.analysis import PICTURED, Outcome

from .chosen_workflow import FILE_NAME
from .result import ShiftBalance

_WHEEL = Axis("Wheel's profile shift x₂")
_EFFICIENCY = Axis("Efficiency at the worse end", "%", 5)
_SLIDING = Axis("Largest specific sliding")


def section(outcomes: Sequence[Outcome[ShiftBalance]]) -> Section:
    shown = outcomes[:PICTURED]
    blocks: list[Block] = [_best_table(outcomes)] if any(outcome.result.best for outcome in outcomes) else []
    for outcome in shown:
        blocks += [*_plots(outcome), _designs_table(outcome)]
    blocks.append(Text("The table under “The gears” shows the pair as it was given, not the balanced one."))
    return Section("Balanced profile shift", blocks, list(map(_finding, shown)), list(_assumptions(outcomes)))


def _finding(outcome: Outcome[ShiftBalance]) -> Text:
    best = outcome.result.best
    problem = outcome.result.designs.problem
    if not best:
        return Text("{}: no usable profile shifts balance the two ends of the path.", outcome.name)
    if problem.criterion == "efficiency":
        published = ", by the published formulas" if problem.model == "published" else ""
        merit = Text("an efficiency of {} at both ends{}", Measure(100 * (best.efficiency or 0), "%", 5), published)
    else:
        merit = Text("a specific sliding of {} at both roots", Measure(best.specific_sliding.pinion, "", 3))
    count = len(outcome.result.wheel_shift)
    return Text(
        "{}: {} has profile shifts of {} (pinion) and {} (wheel), {}, and a contact ratio of {}.",
        outcome.name,
        "the balanced design" if count == 1 else f"of {count} balanced designs, the best usable one",
        Measure(best.pinion_shift),
        Measure(best.wheel_shift),
        merit,
        Measure(best.contact_ratio, "", 3),
    )


def _best_table(outcomes: Sequence[Outcome[ShiftBalance]]) -> Table:
    columns: list[Axis | str] = ["Variant", "x₁", "x₂", Axis("Working pressure angle", "°"), "Contact ratio"]
    columns += [Axis(label, "mm", 6) for label in ("Centre distance", "Pinion's tip diameter", "Wheel's tip diameter")]
    rows: list[list[Cell | float]] = [
        [
            outcome.name,
            best.pinion_shift,
            best.wheel_shift,
            best.working_pressure_angle_deg,
            best.contact_ratio,
            best.centre_distance_mm,
            *(best.tip_diameter_mm or (None, None)),
        ]
        for outcome in outcomes
        if (best := outcome.result.best)
    ]
    return Table("The chosen design", columns, rows)


def verdict_series(x: Array, y: Array, usable: Mask) -> list[Series]:
    groups = (
        Series("usable", x[usable], y[usable], 6, "markers"),
        Series("rejected", x[~usable], y[~usable], 1, "rings"),
    )
    return [series for series in groups if np.isfinite(series.y).any()]


def _plots(outcome: Outcome[ShiftBalance]) -> Iterator[Plot]:
    designs = outcome.result.designs
    problem = designs.problem
    x1 = designs.pinion_shift
    x2 = designs.wheel_shift
    axis = _EFFICIENCY if problem.criterion == "efficiency" else _SLIDING

    def merit(of: ShiftDesigns) -> Array:
        return 100 * of.efficiency if axis is _EFFICIENCY else of.worst_sliding

    pinion, wheel = (np.linspace(np.nanmin([*x, -1]) - 0.25, np.nanmax([*x, 1]) + 0.25, 121) for x in (x1, x2))
    region = ShiftDesigns(problem, pinion[:, None], wheel[None, :])
    curve = balance_shifts(problem, wheel)
    chosen = [] if designs.best is None else [(float(x2[designs.best]), "chosen")]
    # Specific sliding has no bound near undercut, which would leave the rest of the map in one colour.
    scale = axis if axis is _EFFICIENCY else replace(axis, limits=(0, 3))
    line = Series("balanced", wheel, curve.pinion_shift, -1)
    yield Plot(
        f"Balanced shifts: {outcome.name}",
        Axis(_WHEEL.label, limits=(wheel[0], wheel[-1])),
        Axis("Pinion's profile shift x₁", limits=(pinion[0], pinion[-1])),
        [line, *verdict_series(x2, x1, designs.usable)],
        chosen,
        Map(wheel, pinion, np.where(region.usable, merit(region), np.nan), scale) if region.usable.any() else None,
        "Coloured: the pairs of shifts that are usable, balanced or not.",
        wide=len(x2) == 1,
    )
    series = verdict_series(x2, merit(designs), designs.usable)
    if len(x2) > 1 and series:
        note = "More shift shortens the path: its ends slide less, and the contact ratio falls."
        yield Plot(f"Along the curve: {outcome.name}", _WHEEL, axis, series, chosen, note=note)


def _designs_table(outcome: Outcome[ShiftBalance]) -> Table:
    result = outcome.result
    columns: list[Axis | str] = ["x₂", "x₁", Axis("Working pressure angle", "°"), "Contact ratio"]
    columns += [_EFFICIENCY, Axis(_SLIDING.label, digits=3), "Why it is rejected"]
    values = (
        result.wheel_shift.round(9),
        result.pinion_shift,
        result.working_pressure_angle_deg,
        result.contact_ratio,
        100 * result.designs.efficiency,
        result.designs.worst_sliding,
    )
    rows = [[*row, reason or None] for row, reason in zip(np.transpose(values).tolist(), result.reason, strict=True)]
    return Table(f"Every design: {outcome.name}", columns, rows, folded=len(rows) > 12)


def _assumptions(outcomes: Sequence[Outcome[ShiftBalance]]) -> Iterator[Text | str]:
    yield "The balanced designs mesh without backlash, with their tips shortened to keep the rack's clearance."
    for outcome in outcomes:
        if friction := outcome.result.designs.problem.friction:
            yield Text(
                "The efficiency at an end of the path is that of one rigid tooth pair at that instant, with a friction "
                "of {} at A and {} at E. The mean over the mesh is higher.",
                *(Measure(value, "", 3) for value in friction),
            )
        if outcome.result.best and outcome.result.best.tip_diameter_mm:
            yield f"The chosen design is written beside this report as a workflow, whose name ends in {FILE_NAME}."
