"""The report section of `modal`."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from pitchline.analytics.dynamics.campbell import distinct_modes
from pitchline.pipeline.report.blocks.content import (
    Axis,
    Block,
    Cell,
    Measure,
    Picture,
    Plot,
    Section,
    Series,
    Table,
    Text,
)
from pitchline.pipeline.report.blocks.mode_scenes import mode_scene
from pitchline.pipeline.solving.analysis import Outcome
from pitchline.pipeline.solving.case import Case

from .options import BODIES
from .result import Modal, Modes
from .solves import mode_field, shown_modes

Outcomes = Sequence[Outcome[Modes]]

_SUPPORTS = {
    "bore_fixed": "bore fixed",
    "bore_free": "free of all support",
    "pinion_fixed": "pinion's bore fixed, wheel's free to turn",
    "both_free": "both bores free to turn",
}


def supports_text(case: Case, supports: str) -> str:
    pair = case.pair
    if supports.startswith("bore") or not pair.has_shafts:
        return _SUPPORTS[supports]
    pinion, wheel = ("shaft" if gear.shaft else "bore" for gear in pair.gears)
    if supports == "both_free":
        return "both shafts free to turn" if pinion == wheel else f"pinion's {pinion} and wheel's {wheel} free to turn"
    held = "shaft held where the torque enters" if pair.pinion.shaft else "bore fixed"
    return f"pinion's {held}, wheel's {wheel} free to turn"


def section(outcomes: Sequence[Outcome[Modal]]) -> Section:
    bodies = {
        body: [Outcome(o.name, o.colour, o.case, o.result.bodies[body]) for o in outcomes if body in o.result.bodies]
        for body in BODIES
    }
    bodies = {body: own for body, own in bodies.items() if own}
    blocks: list[Block] = [Text(_MATCHING)] if len(outcomes) > 1 else []
    findings = []
    for body, own in bodies.items():
        if body == "wheel" and _alike(bodies.get("pinion", []), own):
            blocks.append(Text("The wheel is the same gear as the pinion, and has the same modes."))
            continue
        blocks += [_frequency_table(body, own), _campbell(body, own), *_near_table(body, own), *_pictures(body, own[0])]
        findings.append(_finding(body, own))
    notes = [model_note(o.case.design.model.mesh, o.result.model) for own in bodies.values() for o in own]
    notes += [note for body, own in bodies.items() for o in own for note in body_notes(o.case, body)]
    if bare := [o.name for o in bodies.get("assembly", []) if not o.case.pair.has_shafts]:
        where = "" if len(bare) == len(bodies["assembly"]) else f" in {', '.join(bare)}"
        findings.append(Text("No shafts are given{}, so the assembly's first mode is probably far too high.", where))
    return Section("Natural modes", blocks, findings, [*notes, _STANDSTILL])


def _alike(pinions: Outcomes, wheels: Outcomes) -> bool:
    return len(pinions) == len(wheels) and all(o.case.pair.pinion.alone == o.case.pair.wheel.alone for o in wheels)


def _finding(body: str, outcomes: Outcomes) -> Text:
    base, *others = outcomes
    modes = base.result
    text = Text("The {}'s first mode ({}) is at {}", body, modes.name[0], Measure(modes.frequency_hz[0], "Hz"))
    if others:
        changes = [100 * (o.result.frequency_hz[0] / modes.frequency_hz[0] - 1) for o in others]
        most = int(np.argmax(np.abs(changes)))
        moved = Text("{} moves it by {}", others[most].name, Measure(changes[most], "%", 2, signed=True))
        text = Text("{}; {}", text, moved if abs(changes[most]) >= 0.05 else "no variant moves it")
    if not base.case.has("speed"):
        return Text("{}.", text)
    near = [o.name for o in outcomes if any(crossing.near_running_speed for crossing in o.result.crossings)]
    if near:
        where = "" if len(near) == len(outcomes) else f" in {', '.join(near)}"
        return Text("{}. The mesh can excite a mode near the running speed{}.", text, where)
    harmonics = base.case.options("modal").mesh_harmonics
    top = Measure(min(o.result.frequency_hz[-1] for o in outcomes), "Hz")
    return Text("{}. Near the running speed, mesh harmonics 1 to {} meet no mode up to {}.", text, harmonics, top)


def _compared(base: Modes, other: Modes, index: int) -> Cell:
    """Modes may change places between variants, so the n-th of a shape is set beside the n-th of that shape."""
    shape = base.shape[index]
    earlier = base.shape[:index].count(shape)
    alike = [place for place, own in enumerate(other.shape) if own == shape]
    if earlier >= len(alike):
        return None
    frequency = other.frequency_hz[alike[earlier]]
    change = 100 * (frequency / base.frequency_hz[index] - 1)
    percent = f"{round(change, 2) + 0.0:+.2f}\N{NO-BREAK SPACE}%".replace("-", "\N{MINUS SIGN}")
    return Text("{} ({})", Measure(frequency, "", 5), percent)


def _frequency_table(body: str, outcomes: Outcomes) -> Table:
    base, *others = outcomes
    modes = base.result
    coupling = modes.mesh_coupling_n_per_um
    columns: list[Axis | str] = ["Shape", "Mode"]
    if coupling is not None:
        columns.append(Axis("Mesh coupling", "N/µm", 2))
    columns += [Axis(o.name, "Hz", 5) for o in outcomes]
    rows = []
    for index, name in enumerate(modes.name):
        row: list[Cell | float] = [name, index + 1]
        if coupling is not None:
            row.append(0.0 if coupling[index] < 0.01 else float(coupling[index]))
        row.append(float(modes.frequency_hz[index]))
        row += [_compared(modes, o.result, index) for o in others]
        rows.append(row)
    alone = " off its shaft" if body != "assembly" and getattr(base.case.pair, body).shaft else ""
    held, model = supports_text(base.case, modes.supports), modes.model.replace("_", " ")
    return Table(f"Modes of the {body}{alone}: {held}, {model} model", columns, rows)


def _campbell(body: str, outcomes: Outcomes) -> Plot:
    case = outcomes[0].case
    top = 1.08 * max(o.result.frequency_hz[-1] for o in outcomes)
    per_rpm = case.pair.pinion.teeth / 60
    harmonics = case.options("modal").mesh_harmonics
    speeds = dict.fromkeys(speed for o in outcomes if (speed := o.case.design.load.speed))
    first = min(o.result.frequency_hz[0] for o in outcomes) / (harmonics * per_rpm)
    end = max(1.5 * max(speeds), 1.2 * first) if speeds else top / per_rpm
    # The NaN lifts the pen, so that one series draws several lines.
    line = np.array([0, end, np.nan])
    orders = np.arange(1, harmonics + 1)[:, None]
    series = [
        Series(
            f"Mesh frequency × 1 to {harmonics}",
            np.tile(line, harmonics),
            (orders * per_rpm * line).ravel(),
            -1,
            "dashed",
        )
    ]
    for o in outcomes:
        levels = o.result.frequency_hz[distinct_modes(o.result.frequency_hz)]
        series.append(Series(o.name, np.tile(line, len(levels)), np.repeat(levels, 3), o.colour))
        if near := [crossing for crossing in o.result.crossings if crossing.near_running_speed]:
            frequencies = [o.result.frequency_hz[crossing.mode - 1] for crossing in near]
            series.append(
                Series(o.name, [crossing.speed_rpm for crossing in near], frequencies, o.colour, "markers", False)
            )
    complete = Measure(min(o.result.frequency_hz[-1] for o in outcomes), "Hz")
    note = Text("Dots are crossings near the running speed. The modes are complete up to {}.", complete)
    return Plot(
        f"Campbell diagram of the {body}",
        Axis("Pinion speed", "rpm", limits=(0, end)),
        Axis("Frequency", "Hz", limits=(0, top)),
        series,
        [(speed, "running speed") for speed in speeds],
        note=note if speeds else "Give load.speed to have crossings flagged.",
        wide=True,
    )


def _near_table(body: str, outcomes: Outcomes) -> Iterator[Table]:
    rows: list[list[Cell | float]] = [
        [
            f"{o.name}: {o.result.name[c.mode - 1]}",
            c.mode,
            float(o.result.frequency_hz[c.mode - 1]),
            c.harmonic,
            c.speed_rpm,
            c.lowest_speed_rpm,
            c.highest_speed_rpm,
        ]
        for o in outcomes
        for c in o.result.crossings
        if c.near_running_speed
    ]
    columns: list[Axis | str] = ["Shape", "Mode", Axis("Frequency", "Hz"), "Mesh harmonic", Axis("Crossing", "rpm")]
    columns += [Axis("Lower sideband", "rpm"), Axis("Upper sideband", "rpm")]
    if rows:
        yield Table(f"Crossings of the {body} near the running speed", columns, rows, range(len(rows)))


def _pictures(body: str, outcome: Outcome[Modes]) -> Iterator[Picture]:
    modes = outcome.result
    gears = outcome.case.pair.gears
    swing = min(0.1 * abs(gear.tip_radius) for name, gear in gears._asdict().items() if body in (name, "assembly"))
    on_shafts = body == "assembly" and outcome.case.pair.has_shafts
    if on_shafts:
        swing = max(swing, *(0.06 * gear.shaft.length for gear in gears if gear.shaft))
    for index in shown_modes(outcome.case, modes):
        field = partial(mode_field, outcome.case, body, index)
        scene = partial(mode_scene, field, swing, body == "assembly", on_shafts)
        side = " The pinion is on the left." if body == "assembly" else ""
        name = modes.name[index].capitalize()
        note = Text("{}, at {} in {}.{}", name, Measure(modes.frequency_hz[index], "Hz"), outcome.name, side)
        yield Picture(f"Mode {index + 1} of the {body}", scene, note)


def model_note(mesh: str, kind: str) -> str:
    if kind == "solid":
        return f"Vibration uses a solid model, {mesh} mesh: each gear has its real outline and body."
    return (
        f"Vibration uses {kind.replace('_', ' ')}, {mesh} mesh, which has in-plane modes only. A real gear has axial "
        "modes among them and often below them: use kind: solid for those."
    )


def body_notes(case: Case, body: str) -> list[str]:
    if body != "assembly":
        has_shaft = getattr(case.pair, body).shaft
        return [f"Results for the {body} are those of the gear alone, without its shaft."] if has_shaft else []
    kind = case.model.kind.replace("_", " ")
    contact = f"The stiffness of the mesh in the assembly comes from the {kind} contact solution."
    return [_ASSEMBLY + (_ON_SHAFTS if case.pair.has_shafts else _NO_SHAFTS), contact]


_MATCHING = (
    "The tables follow the first variant's modes, and set beside each the mode of the same shape in the others. "
    "A dash means that it is not among their lowest modes. The file modal.csv lists every variant's own."
)
_ASSEMBLY = (
    "In the assembly the teeth touch at the pitch point, with the tangent stiffness at the design torque averaged "
    "over the cycle, and never separate. "
)
_NO_SHAFTS = "Shafts, bearings and driven inertias are left out, so the first frequencies are probably far too high."
_ON_SHAFTS = (
    "The shafts are Timoshenko beams, on bearings of their tangent stiffness at that torque. A gear without one has a "
    "rigid bore. The housing, the driven machines and gyroscopic moments are left out."
)
_STANDSTILL = (
    "Modes are those at standstill, without rigid-body motions. A turning gear meets the mesh force at h·z ± n times "
    "its speed in a mode of n nodal diameters, so a crossing is flagged if the band between these sidebands is near. "
    "At resonance a mode's mesh coupling, over twice the damping ratio, is the mesh force per unit of transmission "
    "error."
)
