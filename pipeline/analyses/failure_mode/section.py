"""The report section of `failure_mode`."""

from collections.abc import Iterator, Sequence

import numpy as np

from pitchline.geometry.common import GEAR_NAMES
from pitchline.pipeline.analyses.dynamic.section import KUANG_YANG, motion_notes
from pitchline.pipeline.report.blocks.content import Axis, Block, Cell, Measure, Plot, Section, Series, Table, Text
from pitchline.pipeline.solving.analysis import PICTURED, Outcome

from .result import FailureMap, FailureMode, Limits

Outcomes = Sequence[Outcome[FailureMode]]

PAPER_CROSSOVERS = {"teeth": 29, "profile_shift": 0, "hardness": 270}
"""Lin and Kuang's, for their 30/60 pair: pitting comes first below each."""
_AXES = {
    "teeth": Axis("Teeth of the pinion"),
    "profile_shift": Axis("Profile shift of the pinion"),
    "hardness": Axis("Hardness of both gears", "HV"),
}
_TORQUE = Axis("Pinion torque", "N·m", from_zero=True)
_VERBS = {"breakage": "root breaks", "pitting": "flank pits"}


def section(outcomes: Outcomes) -> Section:
    blocks: list[Block] = [_table(outcomes), Text(_NOMINAL), *_stress_plots(outcomes)]
    options = [outcome.case.options("failure_mode") for outcome in outcomes]
    if plots := list(_map_plots(outcomes)):
        scaled = any(own.maps == "scaled" for own in options)
        blocks += [Text(f"{_MAPS} {_SCALED if scaled else _SOLVED}"), *plots, _crossover_table(outcomes), Text(_PAPER)]
    assumptions = [_STRENGTH, *motion_notes(outcome.case for outcome in outcomes)]
    if any(own.stiffness == "kuang_yang" for own in options):
        assumptions.append(KUANG_YANG)
    return Section("Failure mode", blocks, list(map(_finding, outcomes[:PICTURED])), assumptions)


def _finding(outcome: Outcome[FailureMode]) -> Text:
    result = outcome.result
    text = Text(
        "{}: for {} million turns at {}, the {}'s {} first, at {}.",
        outcome.name,
        Measure(result.cycles / 1e6, "", 6),
        Measure(result.speed_rpm, "rpm"),
        result.first_gear,
        _VERBS[result.first],
        Measure(result.limit_torque_nm, "N·m", 3),
    )
    if result.first == "breakage":
        other = "pitting"
        limits = result.pitting_torque_nm
    else:
        other = "breakage"
        limits = result.breakage_torque_nm
    if torques := [torque for torque in limits if torque]:
        return Text("{} A {} at {}.", text, _VERBS[other], Measure(min(torques), "N·m", 3))
    return text


def _table(outcomes: Outcomes) -> Table:
    columns: list[Axis | str] = [
        "Gear",
        "Material",
        Axis("Root strength", "MPa", 3),
        Axis("Breaks at", "N·m", 3),
        Axis("Nominally", "N·m", 3),
        Axis("Flank strength", "MPa", 3),
        Axis("Pits at", "N·m", 3),
        Axis("Nominally", "N·m", 3),
    ]
    rows: list[list[Cell | float]] = []
    for outcome in outcomes:
        r = outcome.result
        root = (r.root_strength_mpa, r.breakage_torque_nm, r.nominal_breakage_torque_nm)
        flank = (r.contact_strength_mpa, r.pitting_torque_nm, r.nominal_pitting_torque_nm)
        for side, name in enumerate(GEAR_NAMES):
            rows.append([f"{outcome.name}: {name}", r.material[side], *(own[side] for own in (*root, *flank))])
    return Table("Pinion torques that end the required life", columns, rows)


def _stress_plots(outcomes: Outcomes) -> Iterator[Plot]:
    def dots(outcome: Outcome[FailureMode], torque: Limits, strength: Limits) -> Series:
        return Series(
            outcome.name, np.array(torque, float), np.array(strength, float), outcome.colour, "markers", False
        )

    roots = []
    flanks = []
    for o in outcomes:
        r = o.result
        curves = o.result.curves
        torques = [torque for torque in (*r.breakage_torque_nm, *r.pitting_torque_nm) if torque]
        shown = curves.torque_nm <= 1.3 * max(torques)
        roots.append(Series(o.name, curves.torque_nm[shown], curves.root_stress_mpa.pinion[shown], o.colour))
        roots.append(
            Series(o.name, curves.torque_nm[shown], curves.root_stress_mpa.wheel[shown], o.colour, "dashed", False)
        )
        flanks.append(Series(o.name, curves.torque_nm[shown], curves.contact_pressure_mpa[shown], o.colour))
        roots.append(dots(o, r.breakage_torque_nm, r.root_strength_mpa))
        flanks.append(dots(o, r.pitting_torque_nm, r.contact_strength_mpa))
    stress = Axis("Stress", "MPa", from_zero=True)
    note = "Dots: where each gear's strength is reached."
    yield Plot("Root stress under dynamic load", _TORQUE, stress, roots, note=f"Solid: pinion. Dashed: wheel. {note}")
    yield Plot("Pressure under dynamic load", _TORQUE, stress, flanks, note=note)


def _map_plots(outcomes: Outcomes) -> Iterator[Plot]:
    for name, axis in _AXES.items():
        series = []
        for o in outcomes:
            if found := o.result.maps.get(name):
                series.append(Series(o.name, found.value, found.pitting_torque_nm, o.colour))
                series.append(Series(o.name, found.value, found.breakage_torque_nm, o.colour, "dashed", False))
        if series:
            title = f"Failing torque against {name.replace('_', ' ')}"
            note = "Solid: pitting. Dashed: breakage."
            yield Plot(title, axis, _TORQUE, series, note=note, wide=name == "teeth")


def governing(found: FailureMap) -> str:
    """Which mode comes first where, in words."""
    modes = ["breakage", "pitting"]
    if found.pitting_torque_nm[0] <= found.breakage_torque_nm[0]:
        modes.reverse()
    if not found.crossovers:
        return f"{modes[0]} throughout, {found.value[0]:.3g} to {found.value[-1]:.3g}".replace("-", "\N{MINUS SIGN}")
    parts = [f"{modes[index % 2]} below {value:.3g}" for index, value in enumerate(found.crossovers)]
    return ", then ".join(parts).replace("-", "\N{MINUS SIGN}")


def _crossover_table(outcomes: Outcomes) -> Table:
    rows: list[list[Cell]] = [
        [o.name, *(governing(o.result.maps[name]) if name in o.result.maps else None for name in _AXES)]
        for o in outcomes
    ]
    rows.append(["Lin and Kuang's pair", *(f"pitting below {PAPER_CROSSOVERS[name]}" for name in _AXES)])
    return Table("Which comes first", ["", "Teeth", "Profile shift", "Hardness"], rows)


_NOMINAL = (
    "Nominally: the standard's own static stress with every load factor 1. A dash is a strength that is not known, or "
    "a torque far beyond the first failure."
)
_MAPS = "The maps keep the module, the face width, the ratio and the sum of the shifts, and show the weaker gear."
_SCALED = (
    "Other tooth numbers and shifts are scaled from this pair by ISO 6336's nominal stresses, so they keep its "
    "dynamic load and tip contact, and show only the trend. Solve a design before choosing it."
)
_SOLVED = "Each tooth number and shift is solved in full, with unmodified flanks."
_PAPER = (
    "Lin and Kuang's pair has module 1, 30 and 60 teeth and 300 HB, and runs for 3 million cycles at half its "
    "resonance speed. Their strength laws are not known, so the crossovers here differ even for that pair."
)
_STRENGTH = (
    "Failure torques set the solved stresses against the strengths of ISO 6336, at 1 % failure probability, or of VDI "
    "2736 for oiled plastics. They hold no safety factor, application factor or manufacturing error."
)
