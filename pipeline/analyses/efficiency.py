"""`efficiency`: the friction loss of the solved loads."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pitchline.analytics.contact.losses import loss_factor
from pitchline.geometry.common import Array
from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.reading.units import WATT
from pitchline.pipeline.report.blocks.content import Axis, Cell, Measure, Plot, Section, Series, Table, Text
from pitchline.pipeline.solving.analysis import HIDDEN, Analysis, Headline, NoOptions, Outcome, contact_model
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.inputs import LOADED_PAIR

from .static.section import deformation_change, path_axis, path_marks

LARGE_LOSS = 0.1


@dataclass(frozen=True)
class Efficiency:
    mean: float
    """A fraction."""
    power_loss_w: float
    loss_factor: float
    friction_coefficient: float
    input_power_w: float
    pair_loss_w: Array = field(metadata=HIDDEN)
    """Of one tooth pair along the path."""


def efficiency_of(factor: Any, friction: Any, torque: Any, speed: Any) -> Efficiency:
    """From the loss factor, without the curve of one pair. Each is a number, or an array with one for each design."""
    power = torque * speed / WATT
    return Efficiency(1 - friction * factor, friction * factor * power, factor, friction, power, np.zeros(0))


def _run(case: Case, _: NoOptions) -> Efficiency:
    cycle = case.cycle
    result = efficiency_of(loss_factor(cycle.force, cycle.sliding, case.torque), case.friction, case.torque, case.speed)
    if 1 - result.mean > LARGE_LOSS:
        warn(
            "model_range", "Over a tenth of the power is lost. The loads ignore friction, so the loss is only a guide."
        )
    per_pair = cycle.along_path((cycle.force * np.abs(cycle.sliding)).sum(axis=2)) / case.torque
    return replace(result, pair_loss_w=result.friction_coefficient * result.input_power_w * per_pair)


def _section(outcomes: Sequence[Outcome[Efficiency]]) -> Section:
    base, *others = outcomes
    columns: list[Axis | str] = [
        "Variant",
        Axis("Friction", digits=3),
        Axis("Loss factor"),
        Axis("Loss", "W"),
        Axis("Efficiency", "%", 5),
    ]
    if others:
        columns += ["Change (points)", "By the deformation method (points)"]
    rows = []
    for outcome in outcomes:
        result = outcome.result
        row: list[Cell | float] = [
            outcome.name,
            result.friction_coefficient,
            result.loss_factor,
            result.power_loss_w,
            100 * result.mean,
        ]
        if outcome is not base:
            row.append(Measure(100 * (result.mean - base.result.mean), "", 3, signed=True))
            row.append(Measure(deformation_change(base.case, outcome.case), "", 2, signed=True))
        elif others:
            row += [None, None]
        rows.append(row)
    series = [Series(o.name, o.case.cycle.path_position, o.result.pair_loss_w, o.colour) for o in outcomes]
    loss = Plot(
        "Friction loss of one tooth pair",
        path_axis(outcomes),
        Axis("Power", "W", from_zero=True),
        series,
        path_marks(base.case),
        note="Sliding is fastest at the ends of the path, so load taken off there saves the most.",
        wide=True,
    )
    blocks: list[Table | Plot | Text] = [Table("Losses in the mesh", columns, rows)]
    finding = Text(
        "Mesh efficiency of {} is {}, a loss of {}.",
        base.name,
        Measure(100 * base.result.mean, "%", 5),
        Measure(base.result.power_loss_w, "W"),
    )
    if others:
        blocks.append(Text(_DEFORMATION))
        best = max(others, key=lambda outcome: outcome.result.mean)
        gain = Measure(100 * (best.result.mean - base.result.mean), "", 2, signed=True)
        if len(others) == 1:
            lead = Text("With {} it changes by", best.name)
        else:
            lead = Text("The most efficient of the others is {}:", best.name)
        finding = Text(
            "{} {} {} points, for a loss of {}.", finding, lead, gain, Measure(best.result.power_loss_w, "W")
        )
    return Section("Efficiency", [*blocks, loss], [finding], [_LOSSES])


_DEFORMATION = (
    "The deformation method is that of Thamba et al.: it counts the change in the tip's deflection as lost once "
    "a second. Elastic deflection is not a loss, so that column is there only for comparison with their paper."
)
_LOSSES = (
    "Efficiency counts sliding friction in the mesh alone, with one mean coefficient and the loads of the "
    "frictionless contact. Bearings, seals, churning and windage are left out."
)

ANALYSIS = Analysis(
    NoOptions,
    lambda _: (*LOADED_PAIR, "speed", "friction"),
    _run,
    _section,
    headlines=[
        Headline("efficiency", "Mesh efficiency", "%", lambda result: 100 * result.mean, 5),
        Headline("power_loss", "Friction loss", "W", lambda result: result.power_loss_w),
    ],
    check=lambda case, _: case.friction,
    with_ring=True,
    models=contact_model,
    result=Efficiency,
    in_stage=True,
)
