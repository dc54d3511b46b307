"""The dynamic model of a case, which `dynamic`, `failure_mode` and `wear` share."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np

from pitchline.analytics.dynamics import DAMPING_RATIO, MeshOscillator, Response
from pitchline.analytics.inertia import idle_hub_compliance, polar_inertia
from pitchline.analytics.mesh_table import POSITIONS, MeshTable, kuang_yang_table, mesh_table, resampled, table_column
from pitchline.geometry import DesignError, GearPair, PerGear
from pitchline.geometry.common import Array
from pitchline.geometry.diagnostics import warn

from ..inputs import Input
from ..spec import WORD, Number, Spec, checked, measured
from ..units import RPM, Unit
from .cycle_steps import cycle_steps
from .soft_teeth import tooth_deflection

if TYPE_CHECKING:
    from pitchline.fem import ContactModel
    from pitchline.fem.model import ExtraGap

    from ..case import Case

_FAR_BENT = 0.25
"""Modules of deflection, far past small-deflection theory."""
KG_M2 = 1e3
"""In tonne·mm²."""
_INERTIA = Unit("kg·m²", "moment of inertia", "kg*m^2", {"kg*mm^2": 1e-6, "kg*cm^2": 1e-4})
Inertia = Annotated[float, measured(_INERTIA), checked(1e-18, 1e9)]
Stiffness = Annotated[Literal["finite_elements", "kuang_yang"], WORD]


class InertiaSpec(Spec):
    """kg·m², with all that is rigidly joined to the gear. Left out, that of its real section."""

    pinion: Inertia | None = None
    wheel: Inertia | None = None


class VibrationOptions(Spec):
    damping_ratio: Annotated[
        Number, checked(0.005, 1, hint=lambda value: "It is a fraction, such as 0.1." if value > 1 else "")
    ] = DAMPING_RATIO
    """Of the mesh, as a fraction of critical damping."""
    inertia: InertiaSpec = InertiaSpec()

    @property
    def needs(self) -> tuple[Input, ...]:
        return () if self.inertia.pinion and self.inertia.wheel else ("density",)


def finite_element_table(
    model: "ContactModel", forces: Array, needed: float, positions: int, extra_gap: "ExtraGap | None" = None
) -> MeshTable:
    """The table ends early at a force above `needed` under which soft teeth leave the model's range."""
    from scipy.interpolate import CubicSpline

    columns: list[Array] = []
    for force in forces:
        try:
            at = model.solve(force * model.pair.pinion.base_radius, positions, extra_gap=extra_gap)
        except DesignError:
            if not columns or force <= needed:
                raise
            break
        columns.append(table_column(model.pair, at.touch, at.force, at.transmission_error, at.pressure, at.root_stress))
        if force >= needed and tooth_deflection(at) > _FAR_BENT * model.pair.pinion.module:
            break
    table = mesh_table(forces[: len(columns)], at.unloaded_error, columns)
    if positions == POSITIONS:
        return table

    # Straight lines between few positions would flatten the harmonics that excite the pair.
    spline = CubicSpline(
        np.linspace(0, 1, positions + 1), np.vstack([table.approach, table.approach[:1]]), bc_type="periodic"
    )
    fine = spline(np.arange(POSITIONS) / POSITIONS)
    steps = np.diff(resampled(table.approach, POSITIONS))
    fine[:, 1:] = fine[:, :1] + np.maximum(np.diff(fine), steps / 2).cumsum(axis=1)
    return replace(table.map(lambda values: resampled(values, POSITIONS)), approach=fine)


def stiffness_table(pair: GearPair, model: "ContactModel | None", forces: Array, needed: float) -> MeshTable:
    """From the finite elements, or without a model from Kuang and Yang's fit."""
    if model:
        return finite_element_table(model, forces, needed, cycle_steps(model, POSITIONS))
    if not math.isclose(pair.pinion.pressure_angle, math.radians(20)) or pair.pinion.rack.addendum != 1:
        warn("model_range", "Kuang and Yang's fit is for full-depth teeth of 20°, which these are not.")
    return kuang_yang_table(pair, forces)


def oscillator(
    case: "Case",
    options: VibrationOptions,
    pair: GearPair,
    model: "ContactModel | None",
    table: MeshTable,
    torque: float,
) -> MeshOscillator:
    given = (options.inertia.pinion, options.inertia.wheel)
    inertia = PerGear(*(own * KG_M2 if own else polar_inertia(g) for g, own in zip(pair.gears, given, strict=True)))
    idle = 0.0
    if model:
        for gear, own in zip(pair.gears, inertia, strict=True):
            idle += idle_hub_compliance(gear, own, gear.face_width if model.kind == "solid" else pair.face_width)
    friction = case.friction if case.has("friction") else 0.0
    return MeshOscillator(pair, table, torque, inertia, options.damping_ratio, friction, _backlash(case), idle)


def _backlash(case: "Case") -> float:
    """No real pair runs without backlash, so one that was drawn without any is taken to have enough."""
    pair = case.pair
    if case.design.pair.backlash is None and pair.backlash < 1e-3 * pair.pinion.module:
        return math.inf
    return max(pair.backlash, 0.0) * math.cos(pair.working_pressure_angle)


def warn_of_motion(model: MeshOscillator, responses: Sequence[Response]) -> None:
    """Of all that is not a small vibration at the mesh period, with the speeds at which it happens."""
    top = model.table.force[-1]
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
            lambda r: np.abs(r.mesh_force).max() > 1.5 * top,
            "the load is far above the highest that was solved, so stiffness and stresses are extrapolated",
        ),
    ]
    for code, test, what in kinds:
        if speeds := [response.speed / RPM for response in responses if test(response)]:
            low, high = f"{min(speeds):.0f}", f"{max(speeds):.0f}"
            warn(code, f"At {low if low == high else f'some speeds from {low} to {high}'} rpm {what}.")
