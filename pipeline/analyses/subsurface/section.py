"""The report section of `subsurface`."""

from collections.abc import Iterator, Sequence

import numpy as np

from pitchline.pipeline.analyses.static.section import path_axis, path_marks
from pitchline.pipeline.report.blocks.content import Axis, Block, Cell, Map, Measure, Plot, Section, Series, Table, Text
from pitchline.pipeline.solving.analysis import PICTURED, Outcome

from .result import Subsurface

_DEPTHS = np.linspace(0, 3, 91)
_OFFSETS = np.linspace(-2, 2, 121)
"""Both are in half-widths of the contact."""

_ASSUMPTION = (
    "Stress under the contact is that of half-planes in plane strain, under the static pressure and in full slip. "
    "Tooth bending, residual stress, roughness and the oil film are left out."
)


def section(outcomes: Sequence[Outcome[Subsurface]]) -> Section:
    columns: list[Axis | str] = [
        "Variant",
        Axis("Position", digits=3),
        Axis("Pressure", "MPa"),
        Axis("Half-width", "mm", 3),
        Axis("Shear", "MPa", 3),
        Axis("at depth", "mm", 3),
        Axis("Von Mises", "MPa", 3),
        Axis("at depth", "mm", 3),
    ]
    rows = [_row(outcome) for outcome in outcomes]
    edges = [row for row, outcome in enumerate(outcomes) if outcome.result.edge_contact]
    blocks: list[Block] = [Table("The largest stresses under the contact", columns, rows, edges)]
    for outcome in outcomes[:PICTURED]:
        if outcome.result.contact_pressure_mpa:
            blocks += _field_plots(outcome)
    series = []
    for o in outcomes:
        if flash := o.result.flash:
            clear = np.where(flash.edge_contact, np.nan, flash.temperature_rise_k)
            series.append(Series(o.name, flash.position, clear, o.colour))
            series.append(Series(o.name, flash.position, flash.temperature_rise_k, o.colour, "dotted", False))
    if series:
        note = "Blok's rise above the tooth's bulk temperature. Dotted: on a sharp edge, which runs hotter."
        rise = Axis("Temperature rise", "K", from_zero=True)
        marks = path_marks(outcomes[0].case)
        blocks.append(Plot("Flash temperature", path_axis(outcomes), rise, series, marks, note=note, wide=True))
    return Section("Under the contact", blocks, list(map(_finding, outcomes[:PICTURED])), [_ASSUMPTION])


def _row(outcome: Outcome[Subsurface]) -> list[Cell | float]:
    result = outcome.result
    return [
        f"{outcome.name} (on an edge)" if result.edge_contact else outcome.name,
        result.position,
        result.contact_pressure_mpa,
        result.half_width_mm,
        result.max_shear_mpa,
        result.max_shear_depth_mm,
        result.max_von_mises_mpa,
        result.max_von_mises_depth_mm,
    ]


def _finding(outcome: Outcome[Subsurface]) -> Text:
    result = outcome.result
    if not result.contact_pressure_mpa:
        return Text("{}: the teeth carry no load at position {}.", outcome.name, Measure(result.position, "", 3))
    depth = result.max_shear_depth_mm
    text = Text(
        "{}: at position {} the largest shear is {}, {}.",
        outcome.name,
        Measure(result.position, "", 3),
        Measure(result.max_shear_mpa, "MPa", 3),
        Text("{} under the flank", Measure(depth, "mm", 3)) if depth else "on the surface",
    )
    if result.flash:
        return Text("{} The flash temperature peaks at {}.", text, Measure(result.peak_flash_temperature_k, "K", 3))
    return text


def _field_plots(outcome: Outcome[Subsurface]) -> Iterator[Plot]:
    result = outcome.result
    a = outcome.result.half_width_mm
    field = result.stress_field(_OFFSETS, _DEPTHS[:, None])
    yield Plot(
        f"Von Mises stress under the flank: {outcome.name}",
        Axis("Along the flank", "mm", limits=(-2 * a, 2 * a)),
        Axis("Depth", "mm", limits=(3 * a, 0)),
        [Series("Largest", [result.max_von_mises_offset_mm], [result.max_von_mises_depth_mm], 1, "markers", False)],
        [(-a, "−a"), (a, "a")],
        Map(a * _OFFSETS, a * _DEPTHS, result.contact_pressure_mpa * field.von_mises, Axis("Stress", "MPa")),
        note="The dot is the peak. Friction drags the surface to the right.",
    )
    mises = result.contact_pressure_mpa * field.von_mises.max(axis=1)
    shear = result.contact_pressure_mpa * field.largest_shear.max(axis=1)
    series = [
        Series("Von Mises", a * _DEPTHS, mises, outcome.colour),
        Series("Shear", a * _DEPTHS, shear, outcome.colour, "dashed"),
    ]
    note = "The most that each depth sees as the contact passes."
    stress = Axis("Stress", "MPa", from_zero=True)
    yield Plot(f"Stress against depth: {outcome.name}", Axis("Depth", "mm"), stress, series, note=note)
