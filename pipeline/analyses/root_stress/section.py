"""The report section of `root_stress`."""

from collections.abc import Callable, Iterator, Sequence
from typing import Literal

import numpy as np

from pitchline.geometry import PerGear
from pitchline.geometry.common import GEAR_NAMES, Array
from pitchline.pipeline.analyses.static.section import path_axis, path_marks
from pitchline.pipeline.report.blocks.content import (
    POSITION,
    Axis,
    Block,
    Cell,
    Measure,
    Plot,
    Section,
    Series,
    Table,
    Text,
    joined,
)
from pitchline.pipeline.solving.analysis import PICTURED, Outcome

from .result import RootStress

Outcomes = Sequence[Outcome[RootStress]]

_TRAVEL = Axis("Load's distance from the tip", "base pitches")
_FACTOR = Axis("Relative stress factor Yε")
_GEARS = "Solid: pinion. Dashed: wheel."


def section(outcomes: Outcomes) -> Section:
    shown = outcomes[:PICTURED]
    blocks: list[Block] = [Text(_INTRODUCTION), _outer_table(outcomes), *_path_plots(shown), _ratio_plot(shown)]
    blocks += [*_overlays(shown), *_rims(shown)]
    return Section("Root stress along the path", blocks, list(map(_finding, shown)), [_ASSUMPTION])


def _finding(outcome: Outcome[RootStress]) -> Text:
    def percent(values: PerGear[float]) -> PerGear[Measure]:
        return values.map(lambda value: Measure(100 * value, "%", 2, signed=True))

    result = outcome.result
    finding = Text(
        "{}: with the load at the outer point of single contact, the root stress is {} (pinion) and {} (wheel) of "
        "that with the load on the tip. ISO's contact ratio factor is off by {} and {}.",
        outcome.name,
        *result.relative_factor_outer.map(lambda value: Measure(value, "", 3)),
        *percent(result.iso_error),
    )
    if result.rim:
        template = "{} Those figures are for full discs. Round the rim, the finite elements find {}."
        rims = zip(GEAR_NAMES, result.rim, strict=True)
        peaks = [Text("{} in the {}'s {}", Measure(r.max_stress_mpa, "MPa", 3), name, r.place) for name, r in rims if r]
        return Text(template, finding, joined(" and ", peaks))
    if overlay := result.finite_elements:
        template = "{} The finite elements' peaks differ from the closed form's by {} and {}."
        return Text(template, finding, *percent(overlay.peak_deviation))
    return finding


def _outer_table(outcomes: Outcomes) -> Table:
    def beside(value: float, error: float) -> Text:
        return Text("{} ({})", Measure(value, "", 3), Measure(100 * error, "%", 2, signed=True))

    def row(label: str, result: RootStress, side: int) -> list[Cell | float]:
        return [
            label,
            result.contact_ratio,
            result.form_factor_outer[side],
            result.stress_correction_outer[side],
            Measure(result.relative_factor_outer[side], "", 3),
            beside(result.linear_factor_outer[side], result.linear_error[side]),
            beside(result.iso_factor, result.iso_error[side]),
            beside(result.din_factor, result.din_error[side]),
        ]

    rows = [row(f"{o.name}: {name}", o.result, side) for o in outcomes for side, name in enumerate(GEAR_NAMES)]
    columns = ["Gear", "Contact ratio", "YF", "YS", "Yε", "Linear", "ISO, 0.25 + 0.75/ε", "DIN, 1/ε"]
    return Table("At the outer point of single contact, with each approximation's error", columns, rows)


def _of_gears(outcome: Outcome[RootStress], x: Array, curves: PerGear[Array]) -> list[Series]:
    return [
        Series(outcome.name, x, curves.pinion, outcome.colour),
        Series(outcome.name, x, curves.wheel, outcome.colour, "dashed", legend=False),
    ]


def _path_plots(outcomes: Outcomes) -> Iterator[Plot]:
    def curves(values: Callable[[RootStress], PerGear[Array]]) -> list[Series]:
        series = []
        for outcome in outcomes:
            series += _of_gears(outcome, outcome.result.distance_from_tip, values(outcome.result))
        return series

    base = outcomes[0].result
    marks = [(base.contact_ratio - 1, "outer single contact")] if len(outcomes) == 1 else []
    lines = [
        Series("linear", base.distance_from_tip, base.linear_factor.pinion, -1, "dotted"),
        Series("linear", base.distance_from_tip, base.linear_factor.wheel, -1, "dotted", legend=False),
    ]
    note = Text("{} The straight lines are the linear approximation for {}.", _GEARS, outcomes[0].name)
    factors = curves(lambda r: r.relative_factor)
    yield Plot("Relative stress factor", _TRAVEL, _FACTOR, factors + lines, marks, note=note)
    yield Plot("Form factor", _TRAVEL, Axis("YF", from_zero=True), curves(lambda r: r.form_factor), marks, note=_GEARS)
    top = 2.5 * max(max(outcome.result.stress_correction_outer) for outcome in outcomes)
    note = Text("{} YS grows without bound as the bending arm shrinks, while YF·YS stays finite.", _GEARS)
    corrections = curves(lambda r: r.stress_correction)
    yield Plot("Stress correction", _TRAVEL, Axis("YS", limits=(1, top)), corrections, marks, note=note)


def _ratio_plot(outcomes: Outcomes) -> Plot:
    curves = outcomes[0].result.against_contact_ratio
    series = []
    for outcome in outcomes:
        series += _of_gears(outcome, curves.contact_ratio, outcome.result.against_contact_ratio.relative_factor)
    series += [
        Series(o.name, np.full(2, o.result.contact_ratio), o.result.relative_factor_outer, o.colour, "markers", False)
        for o in outcomes
    ]
    series.append(Series("ISO", curves.contact_ratio, curves.iso_factor, 6, "dotted"))
    series.append(Series("DIN 1970", curves.contact_ratio, curves.din_factor, -1, "dotted"))
    note = f"At the outer point of single contact of the same teeth. {_GEARS} The dots are this mesh."
    return Plot("The factor against contact ratio", Axis("Contact ratio"), _FACTOR, series, note=note)


def _overlays(outcomes: Outcomes) -> Iterator[Plot]:
    for outcome in outcomes:
        if not (overlay := outcome.result.finite_elements):
            continue
        series = []
        for side, name in enumerate(GEAR_NAMES):
            series.append(Series(f"{name}, finite elements", overlay.position, overlay.solved_mpa[side], side))
            series.append(Series(f"{name}, method B", overlay.position, overlay.closed_form_mpa[side], side, "dashed"))
        note = "Both carry the solved share of the load. Method B spreads it evenly and ignores the neighbouring teeth."
        note += " It knows no web." if outcome.result.rim else ""
        title = f"Beside the finite elements: {outcome.name}"
        stress = Axis("Root stress", "MPa")
        yield Plot(title, path_axis([outcome]), stress, series, path_marks(outcome.case), note=note)


def _rims(outcomes: Outcomes) -> Iterator[Block]:
    rows: list[list[Cell | float]] = []
    series = []
    for outcome in outcomes:
        for name, rim in zip(GEAR_NAMES, outcome.result.rim or (), strict=False):
            if rim:
                label = f"{outcome.name}: {name}"
                stresses = rim.max_stress_mpa, rim.min_stress_mpa, rim.lowest_anywhere_mpa
                rows.append([label, rim.place, round(rim.face_mm, 1) + 0.0, rim.position, *stresses])
                style: Literal["line", "dashed"] = "line" if name == "pinion" else "dashed"
                series.append(Series(label, rim.turn_position, rim.turn_stress_mpa, outcome.colour, style))
    if not rows:
        return
    columns: list[Axis | str] = ["Gear", "Peak in the", Axis("Along the face", "mm", 3), POSITION]
    columns += [Axis(label, "MPa", 3) for label in ("Highest stress", "Lowest there", "Lowest anywhere")]
    yield Table("Round the rim, by finite elements", columns, rows)
    note = "The most stressed point of a root, through a whole turn of its gear."
    yield Plot("Round the rim", POSITION, Axis("Stress", "MPa"), series, note=note, wide=True)


_INTRODUCTION = (
    "The relative stress factor Yε is the root stress under a load at some point of the flank, over that under the "
    "same load on the tip. An approximation with a negative error underestimates the stress."
)
_ASSUMPTION = (
    "The closed-form root stress is by ISO 6336-3 method B, at the 30° tangent of a rack-cut fillet, for unmodified "
    "flanks and without load factors."
)
