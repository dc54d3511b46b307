"""Fills the dynamic model's table from a contact solver."""

import math
from dataclasses import replace

import numpy as np

from pitchline.analytics.solved_contact import ContactSolver, ExtraGap, SolvedContact
from pitchline.geometry import DesignError, GearPair
from pitchline.geometry.common import Array
from pitchline.geometry.diagnostics import warn

from .mesh_table import POSITIONS, MeshTable, kuang_yang_table, mesh_table, resampled, table_column

_FAR_BENT = 0.25
"""Modules of deflection, far past small-deflection theory."""


def finite_element_table(
    model: ContactSolver, forces: Array, needed: float, positions: int, extra_gap: ExtraGap | None = None
) -> MeshTable:
    """The table ends early at a force above `needed` under which soft teeth leave the model's range.

    It is that of the teeth alone. If the model's shafts give, each force bends them as a steady one would.
    """
    columns: list[Array] = []
    compliances = []
    for force in forces:
        try:
            solved = model.solve(force * model.pair.pinion.base_radius, positions, extra_gap=extra_gap)
        except DesignError:
            if not columns or force <= needed:
                raise
            break
        approach = solved.transmission_error
        if solved.shafts:
            approach = approach - np.average(solved.shafts.gap, axis=(1, 2), weights=solved.force)
            compliances.append((1 / solved.tangent_stiffness).mean())
        columns.append(
            table_column(model.pair, solved.touch, solved.force, approach, solved.pressure, solved.root_stress)
        )
        if force >= needed and solved.tooth_deflection > _FAR_BENT * model.pair.pinion.module:
            break
    table = mesh_table(forces[: len(columns)], solved.unloaded_error, columns)
    if compliances:
        table = _with_slopes(table, np.array(compliances))
    return table if positions == POSITIONS else _refined(table, positions)


def _with_slopes(table: MeshTable, compliance: Array) -> MeshTable:
    """The teeth's mean compliance at each load, in place of one in which the shafts' changing tilt has a part."""
    steps, wanted = np.diff(table.approach[:, 1:]), (compliance[1:] + compliance[:-1]) / 2 * np.diff(table.force[1:])
    rise = np.maximum(steps - steps.mean(axis=0) + wanted, wanted / 10).cumsum(axis=1)
    return replace(table, approach=np.hstack([table.approach[:, :2], table.approach[:, 1:2] + rise]))


def _refined(table: MeshTable, positions: int) -> MeshTable:
    """The table at `POSITIONS` positions, from one that was solved at `positions`."""
    from scipy.interpolate import CubicSpline

    # Straight lines between few positions would flatten the harmonics that excite the pair.
    spline = CubicSpline(
        np.linspace(0, 1, positions + 1), np.vstack([table.approach, table.approach[:1]]), bc_type="periodic"
    )
    fine = spline(np.arange(POSITIONS) / POSITIONS)
    # A spline can overshoot, but the approach must rise with the load. So each step from one load to the next is
    # kept to at least half of what straight lines give.
    straight_steps = np.diff(resampled(table.approach, POSITIONS))
    fine[:, 1:] = fine[:, :1] + np.maximum(np.diff(fine), straight_steps / 2).cumsum(axis=1)
    return replace(table.map(lambda values: resampled(values, POSITIONS)), approach=fine)


def stiffness_table(
    pair: GearPair, model: ContactSolver | None, forces: Array, needed: float, positions: int
) -> MeshTable:
    """From the finite elements at this many positions, or without a model from Kuang and Yang's fit."""
    if model:
        return finite_element_table(model, forces, needed, positions)
    if not math.isclose(pair.pinion.pressure_angle, math.radians(20)) or pair.pinion.rack.addendum != 1:
        warn("model_range", "Kuang and Yang's fit is for full-depth teeth of 20°, which these are not.")
    return kuang_yang_table(pair, forces)


def highest_force(force: float, cycle: SolvedContact | None, mesh_error: float, damping_ratio: float) -> float:
    """Up to which a table must reach for a sweep through resonance, under a steady `force`."""
    if cycle is None:
        return 4 * force
    # A light load can be rattled by an error far larger than its own deflection.
    swing = np.ptp(cycle.transmission_error) + 2 * mesh_error
    return float(max(4 * force, force + cycle.tangent_stiffness.max() * swing / damping_ratio))


def with_mesh_error(table: MeshTable, amplitude: float) -> MeshTable:
    """The table with a further gap that is a sine at the mesh frequency."""
    error = amplitude * np.sin(2 * np.pi * np.arange(POSITIONS) / POSITIONS)
    return replace(table, approach=table.approach + error[:, None])
