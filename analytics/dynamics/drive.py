"""What a vibrating pair has besides its teeth, and warnings of how it moves."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from pitchline.analytics.solved_contact import ContactSolver, ExtraGap, SolvedContact
from pitchline.geometry import Gear, GearPair, PerGear
from pitchline.geometry.diagnostics import warn

from .inertia import idle_hub_compliance, polar_inertia
from .mesh_table import MeshTable
from .on_shafts import OscillatorOnShafts
from .oscillator import MeshOscillator, Response
from .shaft_modes import ShaftModes

_SHAFT_POSITIONS = 12


class Teeth(Protocol):
    """A solver whose shafts do not give, and the gap that their steady shape opens."""

    @property
    def model(self) -> ContactSolver: ...
    @property
    def gap(self) -> ExtraGap | None: ...


class Shafts(Protocol):
    """What the finite elements tell of a pair's shafts, under a mesh cycle that they have solved."""

    @property
    def damping_ratio(self) -> float: ...
    def teeth(self, cycle: Any) -> Teeth: ...
    def modes(self, cycle: Any, inertia: PerGear[float]) -> ShaftModes: ...


@dataclass(frozen=True)
class Drive:
    damping_ratio: float
    inertia: PerGear[float | None]
    """In tonne·mm². None stands for that of the gear's own section."""
    friction: float
    backlash: float
    """Along the line of action."""
    shafts: Shafts | None = None

    def oscillator(
        self,
        pair: GearPair,
        model: ContactSolver | None,
        table: MeshTable,
        torque: float,
        cycle: SolvedContact | None = None,
    ) -> MeshOscillator:
        """`model` is the solver that the table came from, if any: its hubs' wind-up is in the table.

        Shafts need a `cycle` under this torque, and solve one if it is left out.
        """
        inertia = PerGear(
            self.inertia.pinion or polar_inertia(pair.pinion), self.inertia.wheel or polar_inertia(pair.wheel)
        )
        off_shafts = PerGear(*map(_off_shaft, pair.gears, inertia))
        idle = 0.0
        if model:
            for gear, own in zip(pair.gears, off_shafts, strict=True):
                width = gear.overall_width if model.kind == "solid" else pair.face_width
                idle += idle_hub_compliance(gear.alone, own, width)
        on_bores = pair, table, torque, inertia, self.damping_ratio, self.friction, self.backlash, idle
        if not pair.has_shafts:
            return MeshOscillator(*on_bores)
        assert model
        assert self.shafts
        modes = self.shafts.modes(cycle or model.solve(torque, _SHAFT_POSITIONS), off_shafts)
        return OscillatorOnShafts(*on_bores, shafts=modes, shaft_damping_ratio=self.shafts.damping_ratio)


def _off_shaft(gear: Gear, inertia: float) -> float:
    """The middle of a gear that is cut on its shaft is part of the shaft's model."""
    return inertia * polar_inertia(gear.alone) / polar_inertia(gear) if gear.bore == 0 else inertia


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
            "shaft_range",
            lambda r: model.pair.has_shafts and r.separation.any(),
            "the shafts are unloaded at times, but the bearings are taken to keep the stiffness that the steady load "
            "gives them, without play. Take the figures there as a guide",
        ),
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
