"""`subsurface`: the stress under the contact, and the flash temperature along the path."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np

from pitchline.analytics.flash import flash_temperature, has_thermal_data
from pitchline.analytics.subsurface import contact_stress, stress_peak
from pitchline.geometry import DesignError, PerGear
from pitchline.geometry.common import GEAR_NAMES, Array, Mask
from pitchline.geometry.diagnostics import warn

from ..inputs import LOADED_PAIR
from ..report.blocks import Axis, Block, Cell, Map, Measure, Plot, Section, Series, Table, Text
from ..spec import Spec, checked, measured
from ..units import PURE
from .base import PICTURED, Analysis, Columns, Headline, Outcome
from .soft_teeth import warn_of_deflection
from .static_section import path_axis, path_marks

if TYPE_CHECKING:
    from ..case import Case

_DEPTHS = np.linspace(0, 3, 91)
_OFFSETS = np.linspace(-2, 2, 121)


class SubsurfaceOptions(Spec):
    position: Annotated[float | Literal["worst"], measured(PURE, "worst"), checked(-10, 10)] = "worst"
    """Of the tooth pair, in base pitches from A; or worst, where the pressure is highest."""


@dataclass(frozen=True)
class Flash:
    """One tooth pair along the path. A solid gives the hottest point of each line of contact."""

    position: Array
    temperature_rise_k: Array
    edge_contact: Mask


@dataclass(frozen=True)
class Subsurface:
    position: float
    face_position_mm: float
    contact_pressure_mpa: float
    half_width_mm: float
    edge_contact: bool
    friction_coefficient: float
    gear: str
    """The one with the higher shear, which the stresses belong to."""
    max_shear_mpa: float
    max_shear_depth_mm: float
    max_shear_offset_mm: float
    max_von_mises_mpa: float
    max_von_mises_depth_mm: float
    max_von_mises_offset_mm: float
    peak_flash_temperature_k: float | None
    flash: Flash | None


def _run(case: "Case", options: SubsurfaceOptions) -> Subsurface:
    warn_of_deflection(case.cycle)
    if isinstance(options.position, str):
        at, pressures = case.cycle, case.cycle.pressure
    else:
        at = case.model.solve(case.torque, [options.position])
        pressures = at.pressure * (np.abs(at.pair_position - options.position) < 0.5)[..., None]
        _check_loaded(case, options.position, bool(pressures.any()))
    point = np.unravel_index(pressures.argmax(), pressures.shape)
    pressure = float(pressures[point])
    half_width, edge = (float(at.half_width[point]), bool(at.edge_contact[point])) if pressure else (0.0, False)
    if edge:
        warn(
            "edge_contact",
            "The subsurface stress is for a contact that reaches a sharp edge. It is the field of smooth flanks: "
            "the real stress at the edge is higher.",
        )
    friction = case.friction if case.has("friction") else 0.0
    ratios = case.pair.gears.map(lambda gear: gear.material.poisson_ratio)
    shears = ratios.map(lambda nu: stress_peak(lambda stress: stress.largest_shear, friction, nu))
    side = int(shears.wheel.value > shears.pinion.value)
    shear, mises = shears[side], stress_peak(lambda stress: stress.von_mises, friction, ratios[side])
    flash = _flash(case)
    return Subsurface(
        position=float(at.pair_position[point[:2]]) if isinstance(options.position, str) else options.position,
        face_position_mm=float(case.model.face[point[2]]),
        contact_pressure_mpa=pressure,
        half_width_mm=half_width,
        edge_contact=edge,
        friction_coefficient=friction,
        gear=GEAR_NAMES[side],
        max_shear_mpa=shear.value * pressure,
        max_shear_depth_mm=shear.depth * half_width,
        max_shear_offset_mm=shear.offset * half_width,
        max_von_mises_mpa=mises.value * pressure,
        max_von_mises_depth_mm=mises.depth * half_width,
        max_von_mises_offset_mm=mises.offset * half_width,
        peak_flash_temperature_k=float(flash.temperature_rise_k.max()) if flash else None,
        flash=flash,
    )


def _check_loaded(case: "Case", position: float, loaded: bool) -> None:
    if loaded:
        return
    if not 0 <= position <= case.pair.contact_ratio:
        raise DesignError(
            f"The teeth do not touch at position {position:g}.",
            f"Give one on the path of contact, from 0 to {case.pair.contact_ratio:.3f}, or worst.",
            "position",
        )
    warn("unloaded", f"The tooth pair at position {position:g} carries no load, so the stress under it is zero.")


def _flash(case: "Case") -> Flash | None:
    materials, cycle = case.pair.gears.map(lambda gear: gear.material), case.cycle
    if not case.has("speed", "friction"):
        return None
    if not all(map(has_thermal_data, materials)):
        warn("no_thermal_data", "A flash temperature needs conductivity, density and specific_heat for both materials.")
        return None
    pinion, wheel = cycle.touch.rolling
    speeds = PerGear(pinion * case.speed, wheel * case.speed / case.pair.ratio)
    rise = flash_temperature(materials, case.friction, cycle.line_load, cycle.half_width, speeds)
    edges = np.take_along_axis(cycle.edge_contact, rise.argmax(axis=2, keepdims=True), axis=2)[..., 0]
    return Flash(cycle.path_position, cycle.along_path(rise.max(axis=2)), cycle.along_path(edges))


def _section(outcomes: Sequence[Outcome[Subsurface]]) -> Section:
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
    rows: list[list[Cell | float]] = [
        [
            f"{o.name} (on an edge)" if r.edge_contact else o.name,
            *(r.position, r.contact_pressure_mpa, r.half_width_mm),
            *(r.max_shear_mpa, r.max_shear_depth_mm, r.max_von_mises_mpa, r.max_von_mises_depth_mm),
        ]
        for o in outcomes
        for r in [o.result]
    ]
    edges = [row for row, outcome in enumerate(outcomes) if outcome.result.edge_contact]
    blocks: list[Block] = [Table("The largest stresses under the contact", columns, rows, edges)]
    blocks += [plot for o in outcomes[:PICTURED] if o.result.contact_pressure_mpa for plot in _field_plots(o)]
    series = []
    for o in outcomes:
        if flash := o.result.flash:
            clear = np.where(flash.edge_contact, np.nan, flash.temperature_rise_k)
            series.append(Series(o.name, flash.position, clear, o.colour))
            series.append(Series(o.name, flash.position, flash.temperature_rise_k, o.colour, "dotted", False))
    if series:
        note = "Blok's rise above the tooth's bulk temperature. Dotted: on a sharp edge, which runs hotter."
        rise, marks = Axis("Temperature rise", "K", from_zero=True), path_marks(outcomes[0].case)
        blocks.append(Plot("Flash temperature", path_axis(outcomes), rise, series, marks, note=note, wide=True))
    return Section("Under the contact", blocks, list(map(_finding, outcomes[:PICTURED])), [_ASSUMPTION])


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
    result, a = outcome.result, outcome.result.half_width_mm
    ratio = getattr(outcome.case.pair, result.gear).material.poisson_ratio
    field = contact_stress(_OFFSETS, _DEPTHS[:, None], result.friction_coefficient, ratio)
    yield Plot(
        f"Von Mises stress under the flank: {outcome.name}",
        Axis("Along the flank", "mm", limits=(-2 * a, 2 * a)),
        Axis("Depth", "mm", limits=(3 * a, 0)),
        [Series("Largest", [result.max_von_mises_offset_mm], [result.max_von_mises_depth_mm], 1, "markers", False)],
        [(-a, "−a"), (a, "a")],
        Map(a * _OFFSETS, a * _DEPTHS, result.contact_pressure_mpa * field.von_mises, Axis("Stress", "MPa")),
        note="The dot is the peak. Friction drags the surface to the right.",
    )
    curves = {"Von Mises": field.von_mises, "Shear": field.largest_shear}
    series = [
        Series(name, a * _DEPTHS, result.contact_pressure_mpa * values.max(axis=1), outcome.colour, style)
        for (name, values), style in zip(curves.items(), _STYLES, strict=True)
    ]
    note = "The most that each depth sees as the contact passes."
    stress = Axis("Stress", "MPa", from_zero=True)
    yield Plot(f"Stress against depth: {outcome.name}", Axis("Depth", "mm"), stress, series, note=note)


def _tables(result: Subsurface) -> dict[str, Columns]:
    return {"flash_temperature": vars(result.flash)} if result.flash else {}


_STYLES: tuple[Literal["line", "dashed"], ...] = ("line", "dashed")
_ASSUMPTION = (
    "Stress under the contact is that of smooth half-planes in plane strain, under the static load and in full slip. "
    "Tooth bending, residual stress, roughness and the oil film are left out."
)
_HEADLINES: Sequence[Headline[Subsurface]] = (
    Headline("max_shear", "Shear under the contact", "MPa", lambda r: r.max_shear_mpa, 3),
    Headline("max_shear_depth", "Depth of that shear", "mm", lambda r: r.max_shear_depth_mm, 3),
    Headline("flash_temperature", "Flash temperature", "K", lambda r: r.peak_flash_temperature_k, 3),
)

ANALYSIS = Analysis(SubsurfaceOptions, lambda _: LOADED_PAIR, _run, _section, headlines=_HEADLINES, tables=_tables)
