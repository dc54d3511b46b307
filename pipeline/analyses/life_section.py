"""The report section of `life`."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from pitchline.geometry.common import GEAR_NAMES

from ..report.blocks import Axis, Block, Cell, Measure, Plot, Section, Series, Table, Text
from .base import Outcome
from .static_section import PICTURED, path_marks

if TYPE_CHECKING:
    from .life import Life

Outcomes = Sequence[Outcome["Life"]]


def section(outcomes: Outcomes) -> Section:
    blocks: list[Block] = [_table(outcomes), _history_plot(outcomes), _curve_plot(outcomes), *_curve_notes(outcomes)]
    findings = [_finding(outcome) for outcome in outcomes[:PICTURED]]
    return Section("Life of the tooth roots", blocks, findings, [_ASSUMPTION])


def _life(result: "Life", side: int, hours: bool = False) -> Text:
    value = (result.hours[side] if result.hours else math.nan) if hours else result.cycles[side]
    if (curve := result.curves[side]) and math.isnan(result.cycles[side]) and not hours:
        return Text("under {}", Measure(curve.cycles[0], "", 6))
    known = math.isfinite(value)
    rounded = Measure(float(f"{value:.3g}"), "", 3) if known else Measure(None)
    return Text("over {}" if result.beyond_curve[side] and known else "{}", rounded)


def _finding(outcome: Outcome["Life"]) -> Text:
    result = outcome.result
    side = min((side for side in range(2) if result.curves[side]), key=lambda side: result.safety_factor[side])
    return Text(
        "{}: the {}'s root lasts {} cycles, with a fatigue safety factor of {} at {} cycles{}.",
        outcome.name,
        GEAR_NAMES[side],
        _life(result, side),
        Measure(result.safety_factor[side], "", 3),
        Measure(result.design_cycles[side], "", 3),
        ", and is the weaker" if all(result.curves) else ". The other gear is not rated",
    )


def _table(outcomes: Outcomes) -> Table:
    columns: list[Axis | str] = [
        "Gear",
        Axis("Highest stress", "MPa", 3),
        Axis("Lowest stress", "MPa", 3),
        Axis("Equivalent stress", "MPa", 3),
        Axis("Strength at the design life", "MPa", 3),
        "Life (cycles)",
        "Life (h)",
        Axis("Fatigue safety", digits=3),
        Axis("Safety against yield", digits=3),
    ]
    rows: list[list[Cell | float]] = []
    flagged = []
    for outcome in outcomes:
        r = outcome.result
        for side, name in enumerate(GEAR_NAMES):
            stresses = (v[side] for v in (r.max_stress_mpa, r.min_stress_mpa, r.equivalent_stress_mpa, r.strength_mpa))
            factors = r.safety_factor[side], r.static_safety_factor[side]
            flagged += [len(rows)] * any(factor is not None and factor < 1 for factor in factors)
            rows.append([f"{outcome.name}: {name}", *stresses, _life(r, side), _life(r, side, True), *factors])
    return Table("Fatigue at the most stressed point of each fillet", columns, rows, flagged)


def _history_plot(outcomes: Outcomes) -> Plot:
    series = [
        Series(o.name, o.case.cycle.path_position, stress, o.colour, "dashed" if side else "line", not side)
        for o in outcomes
        for side, stress in enumerate(o.result.history)
    ]
    note = "One tooth's passage through the mesh. A neighbour's load can compress it. Solid: pinion. Dashed: wheel."
    axis = Axis("Position from A", "base pitches")
    return Plot("Stress cycle", axis, Axis("Stress", "MPa"), series, path_marks(outcomes[0].case), note=note)


def _curve_plot(outcomes: Outcomes) -> Plot:
    curves = dict.fromkeys(curve for o in outcomes for curve in o.result.curves if curve)
    series = [
        Series(
            f"S-N curve {n}" if len(curves) > 1 else "S-N curve", c.cycles, c.stress, -1, "dashed" if n > 1 else "line"
        )
        for n, c in enumerate(curves, start=1)
    ]
    series += [
        Series(o.name, [cycles], [stress], o.colour, "rings" if side else "markers", not side)
        for o in outcomes
        for side, (cycles, stress) in enumerate(
            zip(o.result.design_cycles, o.result.equivalent_stress_mpa, strict=True)
        )
    ]
    note = "Each gear's equivalent stress at its design life: under the curve, it lasts. Dots: pinion. Rings: wheel."
    return Plot("S-N curve", Axis("Cycles", log=True), Axis("Stress", "MPa", log=True), series, note=note)


def _curve_notes(outcomes: Outcomes) -> Iterator[Text]:
    users: dict[tuple[str, str], dict[str, None]] = {}
    for outcome in outcomes:
        for gear, curve, correction in zip(GEAR_NAMES, outcome.result.curves, outcome.result.mean_stress, strict=True):
            if curve:
                how = "read at the stress amplitude, with no correction for mean stress"
                how = how if correction == "none" else f"with {correction.capitalize()}'s correction for mean stress"
                users.setdefault((curve.name, "read at the highest stress" if curve.pulsating else how), {})[gear] = (
                    None
                )
    for (name, how), gears in users.items():
        yield Text("S-N curve of the {}: {}, {}.", " and the ".join(gears), name, how)
    for factor in dict.fromkeys(outcome.case.options("life").load_factor for outcome in outcomes):
        yield Text("For life, the static stresses are multiplied by a load factor of {}.", Measure(factor, "", 6))


_ASSUMPTION = (
    "Life is that of the roots in bending, at a steady torque in one direction and one load cycle a turn. It leaves "
    "out pitting, wear and residual stress. The factor against yield takes the largest principal stress."
)
