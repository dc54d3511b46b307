"""The report section of `crossed_balance`."""

from collections.abc import Iterator, Sequence

import numpy as np

from pitchline.pipeline.analyses.shift_balance.section import verdict_series
from pitchline.pipeline.report.blocks.content import Axis, Block, Cell, Measure, Plot, Section, Series, Table, Text
from pitchline.pipeline.solving.analysis import PICTURED, Outcome

from .result import CrossedBalance, CrossedDesign

_PINION = Axis("Pinion's profile shift x₁")
_SLIDING = Axis("Sliding coefficient", digits=5)


def section(outcomes: Sequence[Outcome[CrossedBalance]]) -> Section:
    shown = outcomes[:PICTURED]
    blocks: list[Block] = list(_best_table(outcomes))
    for outcome in shown:
        if np.isfinite(outcome.result.sliding).any():
            blocks += [*_plots(outcome), _designs_table(outcome)]
        else:
            blocks.append(Text("{}: none of the listed shifts of the pinion has a solution.", outcome.name))
    return Section("Crossed helical gears", [*blocks, Text(_OTHER_TABLE)], list(map(_finding, shown)), _ASSUMPTIONS)


def _finding(outcome: Outcome[CrossedBalance]) -> Text:
    best = outcome.result.best
    if not best:
        return Text("{}: no usable pair of crossed gears slides equally at both ends of the path.", outcome.name)
    return Text(
        "{}: the crossed gears slide least, with a coefficient of {}, at a centre distance of {}, with helix angles of "
        "{} and {} and profile shifts of {} and {}. The contact ratio is {}.",
        outcome.name,
        Measure(best.sliding, "", 5),
        Measure(best.centre_distance_mm, "mm", 6),
        Measure(best.pinion_helix_deg, "°", 5),
        Measure(best.wheel_helix_deg, "°", 5),
        Measure(best.pinion_shift),
        Measure(best.wheel_shift),
        Measure(best.contact_ratio, "", 3),
    )


def _best_table(outcomes: Sequence[Outcome[CrossedBalance]]) -> Iterator[Table]:
    def both(values: tuple[float, float], unit: str = "", digits: int = 6) -> Text:
        pinion, wheel = values
        return Text("{} / {}", Measure(pinion, unit, digits), Measure(wheel, unit, digits))

    def cells(outcome: Outcome[CrossedBalance], best: CrossedDesign) -> dict[str, Cell]:
        return {
            "Shaft angle": Measure(outcome.case.options("crossed_balance").shaft_angle, "°", 6),
            "Centre distance": Measure(best.centre_distance_mm, "mm", 6),
            "Helix angle, of one hand if both are positive": both((best.pinion_helix_deg, best.wheel_helix_deg), "°"),
            "Working helix angle": both((best.pinion_working_helix_deg, best.wheel_working_helix_deg), "°"),
            "Profile shift": both((best.pinion_shift, best.wheel_shift), digits=5),
            "Reference diameter": both(best.reference_diameter_mm, "mm"),
            "Tip diameter": both(best.tip_diameter_mm, "mm"),
            "Tip thickness": both(best.tip_thickness_mm, "mm", 3),
            "Least face width": both(best.least_face_width_mm, "mm", 3),
            "Working normal pressure angle": Measure(best.working_pressure_angle_deg, "°"),
            "Normal backlash": Measure(best.backlash_mm, "mm", 3),
            "Contact ratio": Measure(best.contact_ratio),
            "Sliding coefficient": Measure(best.sliding, "", 5),
        }

    columns = {o.name: cells(o, o.result.best) for o in outcomes if o.result.best}
    if columns:
        rows = [[label, *(column[label] for column in columns.values())] for label in next(iter(columns.values()))]
        yield Table("The design of least sliding (pinion / wheel)", ["", *columns], rows)


def _plots(outcome: Outcome[CrossedBalance]) -> Iterator[Plot]:
    result = outcome.result
    best = outcome.result.best
    note = Text("At a centre distance of {}.", Measure(result.centre_distance_mm, "mm", 6))
    slidings = verdict_series(result.pinion_shift, result.sliding, result.designs.usable)
    shifts = verdict_series(result.pinion_shift, result.wheel_shift, result.designs.usable)
    if best:
        slidings.append(Series("least sliding", [best.pinion_shift], [best.sliding], 2, "markers"))
        shifts.append(Series("least sliding", [best.pinion_shift], [best.wheel_shift], 2, "markers"))
    yield Plot(f"Sliding: {outcome.name}", _PINION, _SLIDING, slidings, note=note)
    yield Plot(f"Shifts: {outcome.name}", _PINION, Axis("Wheel's profile shift x₂"), shifts, note=note)
    if result.search:
        distances = [design.centre_distance_mm for design in result.search]
        sliding = [design.sliding for design in result.search]
        yield Plot(
            f"Centre distances: {outcome.name}",
            Axis("Centre distance", "mm"),
            _SLIDING,
            [Series("least sliding", distances, sliding, 2, "markers", legend=False)],
            note="The least sliding of a usable design at each whole millimetre that was tried and has one.",
            wide=True,
        )


def _designs_table(outcome: Outcome[CrossedBalance]) -> Table:
    result = outcome.result
    columns: list[Axis | str] = ["x₁", "x₂", Axis("β₁", "°", 5), Axis("β₂", "°", 5), Axis("Sliding", digits=5)]
    columns += ["Contact ratio", Axis("Backlash", "mm", 2), "Why it is rejected"]
    values = (
        result.pinion_shift.round(9),
        result.wheel_shift,
        result.pinion_helix_deg,
        result.wheel_helix_deg,
        result.sliding,
        result.contact_ratio,
        result.backlash_mm,
    )
    rows = [[*row, reason or None] for row, reason in zip(np.transpose(values).tolist(), result.reason, strict=True)]
    return Table(f"Every design: {outcome.name}", columns, rows, folded=len(rows) > 15)


_ASSUMPTIONS = (
    "The crossed gears are rigid and touch in a point. Only their geometry and sliding are found, not their strength.",
    "The sliding coefficient is |v₁₂|² / (v₁·v₁₂) at the start of the path, and the wheel's counterpart at the end.",
)
_OTHER_TABLE = (
    "The crossed gears take only the teeth, module, pressure angle and rack of the pair. Any other figure for "
    "that pair is on parallel shafts: cut the crossed gears from the figures in this section."
)
