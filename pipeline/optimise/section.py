"""The report section of `optimise`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pitchline.pipeline.reading.units import NEWTON_METRE
from pitchline.pipeline.report.blocks.content import (
    POSITION,
    Axis,
    Block,
    Cell,
    Map,
    Measure,
    Plot,
    Section,
    Series,
    Table,
    Text,
    joined,
)
from pitchline.pipeline.report.blocks.trade_off import trade_off_plot
from pitchline.pipeline.report.summary import percent_change
from pitchline.pipeline.solving.analysis import Outcome
from pitchline.pipeline.solving.headlines import headline_rows
from pitchline.pipeline.workflow.keys import InputKey

from .options import OptimiseOptions
from .result import GoalMap, HarrisMap, Optimum
from .trials import EFFICIENCY, TRANSMISSION_ERROR, values_of

_UNITS = {"n_per_um": "N/µm", "n_per_mm": "N/mm", "um": "µm", "mm": "mm", "mm3": "mm³", "mpa": "MPa", "w": "W"}
_UNITS |= {"n": "N", "nm": "N·m", "hz": "Hz", "rpm": "rpm", "deg": "°", "c": "°C"}
_KNOWN = {
    TRANSMISSION_ERROR: Axis("Transmission error, peak to peak", "µm", 3),
    EFFICIENCY: Axis("Mesh efficiency, as a fraction", digits=5),
}
_BASELINE, _BEST = 0, 1
"""Colours."""


def result_axis(key: str) -> Axis:
    """A label and a unit from a dotted result key, which ends in its unit or in a gear's name after it."""
    if key in _KNOWN:
        return _KNOWN[key]
    source, *parts = key.split(".")
    unit = ""
    for at, part in enumerate(parts):
        if match := re.fullmatch(rf"(.+?)_({'|'.join(_UNITS)})", part):
            parts[at], unit = match[1], _UNITS[match[2]]
    named = parts if source in ("static", "geometry", "efficiency") else [source, *parts]
    label = ", ".join(named).replace("_", " ").capitalize()
    return Axis(re.sub(r"^Te\b", "Transmission error,", label), unit)


def _measure(key: str, value: float | None) -> Measure:
    axis = result_axis(key)
    return Measure(value, axis.unit, axis.digits)


def _input_axis(key: InputKey) -> Axis:
    return Axis(key.short_label, key.symbol)


def _input(key: InputKey, value: float | None) -> Measure | int:
    if isinstance(value, int):
        return value
    return Measure(value, key.symbol, 5 if "diameter" in key.name else 4)


def section(outcomes: Sequence[Outcome[Optimum]]) -> Section:
    blocks: list[Block] = []
    findings: list[Text] = []
    for outcome in outcomes:
        result, options = outcome.result, outcome.case.options("optimise")
        prefix = f"{outcome.name}: " * (len(outcomes) > 1)
        findings += [Text("{}{}", prefix, finding) for finding in _findings(result, options)]
        for table in (inputs_table(result, options), *_figure_tables(result, options)):
            blocks.append(replace(table, caption=prefix + table.caption))
        blocks += [replace(plot, title=prefix + plot.title) for plot in _plots(result, options)]
    solid = any(o.case.options("optimise").across_face for o in outcomes)
    designs = [outcome.result.designs.best for outcome in outcomes]
    models = [design.case.model for design in designs if "static" in design.analyses]
    notes = [_MODEL.format(model.kind.replace("_", " "), model.mesh) for model in models]
    return Section("The best design", blocks, findings, [_SEARCH, *notes, *[_SOLID] * solid])


def _conditions(options: OptimiseOptions) -> Text:
    parts = []
    if options.torques:
        ends = (Measure(end(options.torques), "N·m", 6) for end in (min, max))
        parts.append(Text("{} torques from {} to {}", len(options.torques), *ends))
    if options.errors:
        parts.append(Text("the errors in {}", "; ".join(options.input(key).label.lower() for key in options.errors)))
    return joined(" and ", parts)


def _findings(result: Optimum, options: OptimiseOptions) -> Iterator[Text]:
    goal, before = result.goal, result.baseline_value
    found = Text("{}: {} in the best design found", result_axis(goal).label, _measure(goal, result.value))
    if before:
        change = percent_change(before, result.value)
        found = Text("{}, against {} as given ({})", found, _measure(goal, before), change)
    worst = Text(" That is the worst over {}.", _conditions(options)) if options.torques or options.errors else ""
    yield Text("{}.{}", found, worst)
    inputs = [
        Text("{} at {}", options.input(key).label.lower(), _input(options.input(key), value))
        for key, value in result.best.items()
    ]
    yield Text("The best design has {}. All other sections are of the design as given.", joined("; ", inputs))


def inputs_table(result: Optimum, options: OptimiseOptions) -> Table:
    rows: list[list[Cell]] = []
    for key, bounds in options.vary.items():
        given = values_of(result.designs.baseline.case, key).values() if result.designs.baseline else [None]
        cells = [_input(options.input(key), value) for value in dict.fromkeys(given)]
        span = Text("{} to {}", *(Measure(end, options.input(key).symbol, 6) for end in bounds))
        before = joined(" / ", cells)
        rows.append([options.input(key).label, before, _input(options.input(key), result.best[key]), span])
    for key, figure in result.figures.items():
        ends = zip(("at least", "at most"), options.limits.get(key, (None, None)), strict=True)
        aims = [Text("{} {}", word, Measure(end, result_axis(key).unit, 6)) for word, end in ends if end is not None]
        aims += [Text("most" if options.maximise else "least")] * (key == result.goal)
        if aims:
            label = result_axis(key).label + " (worst case)" * bool(options.torques or options.errors)
            aim = joined(", ", aims)
            rows.append([label, _measure(key, figure.baseline), _measure(key, figure.best), aim])
    return Table(f"The best of {result.evaluations} designs", ["", "As given", "Best", "Bounds and aims"], rows)


def _figure_tables(result: Optimum, options: OptimiseOptions) -> Iterator[Table]:
    designs = {name: design for name, design in vars(result.designs).items() if design}
    rows: list[list[Cell]] = []
    for line, values in headline_rows(designs):
        before, after = values.get("baseline"), values.get("best")
        change: Cell = None
        if before and after is not None and line.unit != "°C":
            points = Text("{} points", Measure(after - before, "", 2, signed=True))
            change = points if line.unit == "%" else percent_change(before, after)
        rows.append(
            [line.label, Measure(before, line.unit, line.digits), Measure(after, line.unit, line.digits), change]
        )
    if rows:
        caption = "At the design torque" + ", without errors" * bool(options.errors)
        yield Table(caption, ["", "As given", "Best", "Change"], rows)


def _plots(result: Optimum, options: OptimiseOptions) -> Iterator[Plot]:
    worst = "Each figure is the worst over the torques and errors. " * bool(options.torques or options.errors)
    if result.map:
        yield _map_plot(result, options, result.map, worst)
    if result.harris:
        yield from _harris_plots(result.harris, result.designs.best.case.torque / NEWTON_METRE)
    if result.front:
        errors, efficiencies = (vars(result.figures[key]) for key in (TRANSMISSION_ERROR, EFFICIENCY))
        marked = [
            Series(label, [errors[name]], [100 * efficiencies[name]], colour, "markers")
            for name, label, colour in (("baseline", "As given", _BASELINE), ("best", "Best", _BEST))
            if errors[name] is not None
        ]
        plot = trade_off_plot(result.front.tried[:, 0], 100 * result.front.tried[:, 1], marked)
        yield replace(plot, note=Text("{}{}", worst, plot.note))


def _map_plot(result: Optimum, options: OptimiseOptions, grid: GoalMap, note: str) -> Plot:
    goal, keys, axes = result_axis(result.goal), list(grid.axes), list(grid.axes.values())
    outside = np.nonzero(~grid.within_limits & np.isfinite(grid.value))
    best = [[result.best[key]] for key in keys]
    if len(keys) == 1:
        y, colours, series = goal, None, [Series(goal.label, axes[0], grid.value, legend=False)]
        best, barred = [*best, [result.value]], (axes[0][outside], grid.value[outside])
    else:
        y, series = _input_axis(options.input(keys[1])), []
        colours = Map(axes[0], axes[1], grid.value.T, Axis(goal.label.partition(",")[0], goal.unit))
        barred = axes[0][outside[0]], axes[1][outside[1]]
    series += [Series("Outside the limits", *barred, 3, "rings")] * bool(outside[0].size)
    series.append(Series("Best", best[0], best[1], _BEST, "markers"))
    note += "The other inputs are held at their best values. " * bool(grid.held)
    note += "Blank places have no design that works." * bool(np.isnan(grid.value).any())
    return Plot(goal.label, _input_axis(options.input(keys[0])), y, series, map=colours, note=note.strip())


def _harris_plots(harris: HarrisMap, design_torque: float) -> Iterator[Plot]:
    designs = (("baseline", "As given", _BASELINE), ("best", "Best", _BEST))
    swings = [
        Series(label, harris.torque_nm, swing, colour, style, style == "line")
        for name, label, colour in designs
        if (swing := getattr(harris.te_peak_to_peak_um, name)) is not None
        for style in ("line", "markers")
    ]
    swing_axis = replace(result_axis(TRANSMISSION_ERROR), label="Peak to peak", from_zero=True)
    note = "A relief is right for one torque. See here what it costs at the others."
    yield Plot(
        "Transmission error by torque",
        Axis("Torque", "N·m"),
        swing_axis,
        swings,
        [(design_torque, "design")],
        note=note,
    )
    top = float(np.nanmax([errors for errors in vars(harris.transmission_error_um).values() if errors is not None]))
    ends = (Measure(torque, "N·m") for torque in harris.torque_nm[[0, -1]])
    steps = Text("From the lowest curve up, the torque rises in even steps from {} to {}.", *ends)
    for name, label, colour in designs:
        if (errors := getattr(harris.transmission_error_um, name)) is not None:
            curves = [Series(label, harris.position, curve, colour, legend=False) for curve in errors]
            lag = Axis("Transmission error", "µm", limits=(0, 1.05 * top))
            yield Plot(f"Harris map: {label.lower()}", POSITION, lag, curves, note=steps)


_SEARCH = (
    "The optimiser samples the bounds and then descends from several starts. That finds a very good design but does "
    "not prove that there is no better. It weighs nothing but its goal and its limits."
)
_MODEL = "The optimiser used static, frictionless contact of elastic gears on rigid bores: {}, {} mesh."
_SOLID = "The optimiser solved every design as a solid, the one as given included, so that they compare."
