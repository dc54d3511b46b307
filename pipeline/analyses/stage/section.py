"""The report section of `stage`."""

from collections.abc import Iterator, Sequence

import numpy as np

from pitchline.pipeline.report.blocks.content import (
    MESH_ORDER,
    Axis,
    Block,
    Cell,
    Measure,
    Plot,
    Section,
    Series,
    StageAnimation,
    Table,
    Text,
)
from pitchline.pipeline.report.gears.stage_table import stage_table
from pitchline.pipeline.solving.analysis import PICTURED, Outcome
from pitchline.pipeline.solving.stage_case import StageCase

from .result import Stage

Outcomes = Sequence[Outcome[Stage]]

_CYCLE = Axis("Position of the first planet on the sun", "base pitches")
_KINDS = {"torque": "torque and thrust", "radial": "a radial force", "cancels": "nothing"}
_ASSUMPTIONS = (
    "In the stage, the carrier is rigid, the planets do not tilt, and the bores of the sun and the planets are rigid "
    "across the face, so the sun does not twist along it. A planet's bearing is linear and has no clearance. Weight, "
    "inertia and centrifugal force are left out.",
    "Each mesh is that of the planet that carries most, under its mean load, with speeds and load cycles relative to "
    "the carrier. The pictures of the ring's mesh are mirror images.",
)


def section(outcomes: Outcomes) -> Section:
    stages = {outcome.name: outcome.case for outcome in outcomes if isinstance(outcome.case, StageCase)}
    note = "Seen from +z. Each planet shows its share of the load."
    blocks: list[Block] = [
        stage_table(list(stages.values())),
        _members_table(outcomes),
        StageAnimation("The stage", dict(list(stages.items())[:PICTURED]), note),
        *_plots(outcomes),
        _harmonics_table(outcomes),
    ]
    return Section("Planetary stage", blocks, list(_findings(outcomes[:PICTURED])), _ASSUMPTIONS)


def _findings(outcomes: Outcomes) -> Iterator[Text]:
    for outcome in outcomes:
        result = outcome.result
        finding = Text(
            "{}: the ratio is {}, from the {} to the {}. The most loaded planet carries {} of the load, a mesh load "
            "factor of {}. The stage's transmission error is {} peak to peak.",
            outcome.name,
            Measure(result.ratio, "", 5),
            result.input,
            result.output,
            Measure(100 * result.load_share.max(), "%", 3),
            Measure(result.mesh_load_factor, "", 3),
            Measure(result.te_peak_to_peak_um, "µm", 3),
        )
        if result.efficiency is not None:
            finding = Text("{} Its efficiency is {}.", finding, Measure(100 * result.efficiency, "%", 4))
        yield finding


def _members_table(outcomes: Outcomes) -> Table:
    rows: list[list[Cell | float]] = []
    for outcome in outcomes:
        result = outcome.result
        roles = {result.held: "held", result.input: "input", result.output: "output"}
        for member in ("sun", "planet", "ring", "carrier"):
            speed = result.speed_rpm[member] if result.speed_rpm else None
            rows.append([f"{outcome.name}: {member}", roles.get(member), speed, result.torque_nm.get(member)])
    columns: list[Axis | str] = ["Member", "Role", Axis("Speed", "rpm"), Axis("Torque from outside", "N·m", 5)]
    return Table("Speeds and torques", columns, rows, folded=len(outcomes) > 2)


def _plots(outcomes: Outcomes) -> Iterator[Plot]:
    def closed(outcome: Outcome[Stage], values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return np.append(outcome.result.position, 1), np.append(values, values[0])

    def bars(outcome: Outcome[Stage], values: np.ndarray) -> Series:
        return Series(outcome.name, [str(number + 1) for number in range(len(values))], values, outcome.colour, "bars")

    share = Axis("Share of the load", "%", from_zero=True)
    means = [bars(outcome, 100 * outcome.result.load_share) for outcome in outcomes]
    yield Plot("Load on each planet", Axis("Planet"), share, means, note="The mean over the cycle.")
    errors = [Series(o.name, *closed(o, o.result.transmission_error_um), o.colour) for o in outcomes]
    note = "The sun's lag on its base circle, with the ring and the carrier held."
    yield Plot("Transmission error of the stage", _CYCLE, Axis("Lag", "µm"), errors, note=note)
    harmonics = [bars(outcome, outcome.result.te_harmonics_um) for outcome in outcomes]
    yield Plot("Its harmonics", MESH_ORDER, Axis("Amplitude", "µm"), harmonics)
    for outcome in outcomes[:PICTURED]:
        by_planet = enumerate(100 * outcome.result.load_share_by_position.T)
        series = [Series(f"planet {number + 1}", *closed(outcome, own), number) for number, own in by_planet]
        yield Plot(f"The shares through the cycle: {outcome.name}", _CYCLE, share, series)


def _harmonics_table(outcomes: Outcomes) -> Table:
    count = len(outcomes[0].result.harmonic_kinds)
    rows = [[str(at + 1), *(_KINDS[o.result.harmonic_kinds[at]] for o in outcomes)] for at in range(count)]
    caption = "What the mesh forces of equally loaded planets add up to"
    return Table(caption, ["Harmonic", *(outcome.name for outcome in outcomes)], rows)
