"""What a vibrating pair has besides its teeth, and warnings of how it moves."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from pitchline.analytics.solved_contact import ContactSolver
from pitchline.geometry import GearPair, PerGear
from pitchline.geometry.diagnostics import warn

from .inertia import idle_hub_compliance, polar_inertia
from .mesh_table import MeshTable
from .oscillator import MeshOscillator, Response


@dataclass(frozen=True)
class Drive:
    damping_ratio: float
    inertia: PerGear[float | None]
    """In tonne·mm². None stands for that of the gear's own section."""
    friction: float
    backlash: float
    """Along the line of action."""

    def oscillator(
        self, pair: GearPair, model: ContactSolver | None, table: MeshTable, torque: float
    ) -> MeshOscillator:
        """`model` is the solver that the table came from, if any: its hubs' wind-up is in the table."""
        inertia = PerGear(
            self.inertia.pinion or polar_inertia(pair.pinion), self.inertia.wheel or polar_inertia(pair.wheel)
        )
        idle = 0.0
        if model:
            for gear, own in zip(pair.gears, inertia, strict=True):
                width = gear.overall_width if model.kind == "solid" else pair.face_width
                idle += idle_hub_compliance(gear, own, width)
        return MeshOscillator(pair, table, torque, inertia, self.damping_ratio, self.friction, self.backlash, idle)


def running_backlash(pair: GearPair, stated: bool) -> float:
    """No real pair runs without backlash, so one that was drawn without any is taken to have enough."""
    if not stated and pair.backlash < 1e-3 * pair.pinion.module:
        return math.inf
    return max(pair.backlash, 0.0) * math.cos(pair.working_pressure_angle)


def warn_of_motion(model: MeshOscillator, responses: Sequence[Response]) -> None:
    """Of all that is not a small vibration at the mesh period, with the speeds at which it happens."""
    highest_solved = model.table.force[-1]
    kinds: list[tuple[str, Callable[[Response], object], str]] = [
        ("contact_loss", lambda r: r.separation.any(), "the teeth lose contact"),
        (
            "coast_contact",
            lambda r: r.mesh_force.min() < 0,
            "the coast flanks strike, and their stress is not computed",
        ),
        (
            "subharmonic",
            lambda r: r.period > 1,
            "the motion repeats only after several mesh cycles. The figures are its envelope",
        ),
        (
            "not_periodic",
            lambda r: r.period == 0,
            "the motion does not repeat, and may be chaotic. The figures are the envelope of 64 mesh cycles",
        ),
        (
            "model_range",
            lambda r: np.abs(r.mesh_force).max() > 1.5 * highest_solved,
            "the load is far above the highest that was solved, so stiffness and stresses are extrapolated",
        ),
    ]
    for code, test, what in kinds:
        speeds_rpm = [response.speed * 30 / math.pi for response in responses if test(response)]
        if speeds_rpm:
            low, high = f"{min(speeds_rpm):.0f}", f"{max(speeds_rpm):.0f}"
            where = low if low == high else f"some speeds from {low} to {high}"
            warn(code, f"At {where} rpm {what}.")
