"""The report section of `dynamic`."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Literal

import numpy as np

from pitchline.geometry.common import Array
from pitchline.pipeline.report.blocks.content import (
    MESH_ORDER,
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
)
from pitchline.pipeline.solving.analysis import Outcome
from pitchline.pipeline.solving.case import Case

from .result import Dynamic, OneSpeed, Peaks

Outcomes = Sequence[Outcome[Dynamic]]
Style = Literal["line", "dashed", "dotted", "rings"]

_SPEED = Axis("Pinion speed", "rpm")


def section(outcomes: Outcomes) -> Section:
    blocks: list[Block] = [*_sweep_plots(outcomes), _model_table(outcomes), *_resonance_table(outcomes)]
    blocks += [_detail_table(outcomes), *_detail_plots(outcomes)]
    assumptions = [*motion_notes(outcome.case for outcome in outcomes), _FACTOR]
    if any(outcome.result.backlash_um is None for outcome in outcomes):
        assumptions.append(NO_BACKLASH)
    if any(outcome.case.options("dynamic").stiffness == "kuang_yang" for outcome in outcomes):
        assumptions.append(KUANG_YANG)
    findings = list(map(_finding, outcomes))
    if bare := [outcome.name for outcome in outcomes if not outcome.result.shafts]:
        where = "" if len(bare) == len(outcomes) else f" in {', '.join(bare)}"
        findings.append(Text("No shafts are given{}, so the resonance is probably far too high.", where))
    return Section("Dynamic load", blocks, findings, assumptions)


def motion_notes(cases: Iterable[Case]) -> list[str]:
    """What the dynamic model assumes."""
    return list(dict.fromkeys(_ON_SHAFTS if case.pair.has_shafts else _MOTION for case in cases))


def _finding(outcome: Outcome[Dynamic]) -> Text:
    result = outcome.result
    detail = outcome.result.detail
    peak = int(result.dynamic_factor.argmax())
    text = Text(
        "{}: {}. The dynamic factor is highest, {}, at {}.",
        outcome.name,
        _resonates(result),
        Measure(result.dynamic_factor[peak], "", 3),
        Measure(result.speed_rpm[peak], "rpm"),
    )
    if outcome.case.has("speed"):
        text = Text("{} At {} it is {}.", text, Measure(detail.speed_rpm, "rpm"), Measure(detail.dynamic_factor, "", 3))
    return text


def _resonates(result: Dynamic) -> Text:
    first = Measure(result.resonance_rpm, "rpm")
    if not result.shafts:
        return Text("the mesh resonates at {}", first)
    hardest = result.shafts.hardest_rpm
    text = Text("the gears resonate on their shafts at {}", first)
    if hardest < 1.001 * result.resonance_rpm:
        return text
    beyond = ", beyond the sweep" if hardest > result.speed_rpm.max() else ""
    return Text(
        "{}, and the resonance that is most coupled with the mesh is at {}{}", text, Measure(hardest, "rpm"), beyond
    )


def _sweep_plots(outcomes: Outcomes) -> Iterator[Plot]:
    def curve(o: Outcome[Dynamic], values: Array, style: Style = "line") -> Series:
        order = o.result.speed_rpm.argsort()
        return Series(o.name, o.result.speed_rpm[order], values[order], o.colour, style, style == "line")

    def curves(values: Callable[[Peaks], Array], style: Style = "line") -> list[Series]:
        return [curve(o, values(o.result), style) for o in outcomes]

    base = outcomes[0].result
    factors = [curve(o, o.result.up.dynamic_factor) for o in outcomes]
    factors += [curve(o, o.result.down.dynamic_factor, "dashed") for o in outcomes]
    note = "Solid: speed rising. Dashed, where it differs: speed falling."
    if any((o.result.period != 1).any() for o in outcomes):
        factors += curves(lambda peaks: np.where(peaks.period != 1, peaks.dynamic_factor, np.nan), "rings")
        note += " Rings: the motion does not repeat with each tooth."
    if base.iso_kv is not None:
        order = base.speed_rpm.argsort()
        case = outcomes[0].case
        classes = case.options("dynamic").quality or case.tolerance_classes(None, "")
        label = f"ISO Kv, class {max(classes)}"
        factors.append(Series(label, base.speed_rpm[order], base.iso_kv[order], -1, "dotted"))
        note += " ISO's Kv allows for pitch and form errors, and has no peaks under the main resonance."
    marks = [(base.resonance_rpm / n, label) for n, label in enumerate(("resonance", "1/2", "1/3"), start=1)]
    if base.shafts:
        marks[1:] = [(base.shafts.hardest_rpm, "most coupled")] if base.shafts.hardest_rpm > 1.5 * marks[0][0] else []
    marks = [mark for mark in marks if base.speed_rpm.min() <= mark[0] <= base.speed_rpm.max()]
    yield Plot("Dynamic factor", _SPEED, Axis("Peak over static mesh force"), factors, marks, note=note, wide=True)
    loads = curves(lambda p: p.tooth_load_n)
    errors = curves(lambda p: p.te_peak_to_peak_um)
    yield Plot("Largest load on one tooth", _SPEED, Axis("Normal force", "N", from_zero=True), loads, marks)
    yield Plot("Dynamic transmission error", _SPEED, Axis("Peak to peak", "µm", from_zero=True), errors, marks)
    roots = curves(lambda p: p.root_stress_mpa.pinion) + curves(lambda p: p.root_stress_mpa.wheel, "dashed")
    stress = Axis("Stress", "MPa", from_zero=True)
    yield Plot("Dynamic root stress", _SPEED, stress, roots, marks, note="Solid: pinion. Dashed: wheel.")
    note = "At a sharp edge it is the pressure of smooth flanks, and the real peak is higher."
    yield Plot("Dynamic contact pressure", _SPEED, stress, curves(lambda p: p.contact_pressure_mpa), marks, note=note)


def _model_table(outcomes: Outcomes) -> Table:
    columns: list[Axis | str] = [
        "Variant",
        Axis("Resonance", "rpm"),
        Axis("Natural frequency", "Hz"),
        Axis("Stiffness", "N/µm"),
        Axis("Pinion inertia", "kg·m²", 3),
        Axis("Wheel inertia", "kg·m²", 3),
        Axis("Damping ratio", digits=6),
        Axis("Widest separation", "µm", 3),
    ]
    rows: list[list[Cell | float]] = [
        [
            o.name,
            o.result.resonance_rpm,
            o.result.natural_frequency_hz,
            o.result.stiffness_n_per_um,
            *o.result.inertia_kg_m2,
            o.case.options("dynamic").damping_ratio,
            float(o.result.separation_um.max()),
        ]
        for o in outcomes
    ]
    if any(o.result.shafts for o in outcomes):
        columns[3:4] = Axis("Teeth", "N/µm"), Axis("Shafts and bearings", "N/µm", 3)
        for row, o in zip(rows, outcomes, strict=True):
            row.insert(4, o.result.shafts.stiffness_n_per_um if o.result.shafts else None)
    return Table("The vibrating pair", columns, rows)


def _resonance_table(outcomes: Outcomes) -> Iterator[Table]:
    rows: list[list[Cell | float]] = [
        [o.name, *map(float, row)]
        for o in outcomes
        if (own := o.result.shafts)
        for row in zip(own.resonance_rpm, own.frequency_hz, own.mesh_coupling_n_per_um, strict=True)
    ]
    columns: list[Axis | str] = ["Variant", _SPEED, Axis("Frequency", "Hz"), Axis("Mesh coupling", "N/µm", 2)]
    if rows:
        yield Table("Resonances of the gears on their shafts", columns, rows, folded=len(rows) > 12)


def _detail_table(outcomes: Outcomes) -> Table:
    columns: list[Axis | str] = [
        "Variant",
        Axis("Speed", "rpm"),
        Axis("Dynamic factor", digits=3),
        Axis("ISO Kv", digits=3),
        Axis("Tooth load", "N"),
        Axis("Root stress", "MPa", 3),
        Axis("Pressure", "MPa", 3),
        "Repeats",
    ]
    rows: list[list[Cell | float]] = []
    for outcome in outcomes:
        detail = outcome.result.detail
        repeats = {0: "never", 1: "each tooth"}.get(detail.period, f"every {detail.period} teeth")
        stresses = (max(detail.peak_root_stress_mpa), detail.peak_contact_pressure_mpa)
        rows.append(
            [
                outcome.name,
                detail.speed_rpm,
                detail.dynamic_factor,
                detail.iso_kv,
                detail.peak_tooth_load_n,
                *stresses,
                repeats,
            ]
        )
    running = all(outcome.case.has("speed") for outcome in outcomes)
    return Table("At the running speed" if running else "At the worst speed, where no speed is given", columns, rows)


def _detail_plots(outcomes: Outcomes) -> Iterator[Plot]:
    def curves(values: Callable[[OneSpeed], Array], style: Style = "line") -> list[Series]:
        return [
            Series(o.name, o.result.detail.position, values(o.result.detail), o.colour, style, style == "line")
            for o in outcomes
        ]

    # The lag of shafts differs between variants by far more than the swing.
    centred = any(o.result.shafts for o in outcomes)

    def lag(at: OneSpeed, values: Array) -> Array:
        return np.asarray(values - at.static_transmission_error_um.mean()) if centred else values

    errors = curves(lambda at: lag(at, at.transmission_error_um))
    errors += curves(lambda at: lag(at, at.static_transmission_error_um), "dotted")
    axis = Axis("Lag less its static mean" if centred else "Lag", "µm")
    yield Plot("Transmission error at that speed", POSITION, axis, errors, note="Dotted: static.")
    torques = curves(lambda at: at.transmitted_torque_nm)
    yield Plot("Torque on the wheel at that speed", POSITION, Axis("Torque", "N·m"), torques)
    bars = []
    for outcome in outcomes:
        detail = outcome.result.detail
        style: Literal["bars", "line"] = "bars" if detail.period else "line"
        bars.append(Series(outcome.name, detail.order, detail.torque_amplitude_nm, outcome.colour, style))
    yield Plot("Spectrum of that torque", MESH_ORDER, Axis("Amplitude", "N·m"), bars, wide=True)


_ON_SHAFTS = (
    "The dynamic model has two gears under steady torques, joined by the mesh. They bend as discs, and vibrate with "
    "their shafts on bearings of their loaded stiffness. "
    "The teeth keep the misalignment of the steady torque, and are all alike. The "
    "shafts' ends are free, as behind soft couplings. The housing, the driven machines, gyroscopic moments and the "
    "sideways push of friction are left out. A gear without a shaft has a rigid bore."
)
_MOTION = (
    "The dynamic model has one freedom: two rigid gears under steady torques, joined by the mesh. Shafts and bearings "
    "do not vibrate, all teeth are alike, and friction changes the tooth loads but adds no stress of its own."
)
NO_BACKLASH = "No backlash is given, so teeth that part are taken never to reach their coast flanks."
KUANG_YANG = (
    "Kuang and Yang's stiffness fit is not confirmed against their paper. With it, root stress is that of ISO 6336-3 "
    "method B and pressure is Hertz's."
)
_FACTOR = (
    "The dynamic factor is the peak of the whole mesh force over its static value. One tooth's load can rise by more "
    "or less than that, so use the stresses given and do not scale static ones by the factor."
)
