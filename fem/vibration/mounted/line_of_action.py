"""Rigid gears on their shafts, as the mesh force feels them."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.linalg import block_diag
from threadpoolctl import threadpool_limits

from pitchline.fem.contact.limits import wind_up
from pitchline.fem.contact.solution import StaticSolution
from pitchline.fem.shafts.beam import TWIST
from pitchline.fem.vibration.mesh_spring import MeshContact, mesh_contact
from pitchline.fem.vibration.steady_shafts import steady_teeth
from pitchline.fem.vibration.vibration_mesh import vibration_mesh
from pitchline.geometry import GearPair, PerGear
from pitchline.geometry.common import Array

from .bore_motions import BoreMotions
from .mount import Mount
from .mounted_modes import MountedModes, mounted_modes

_STATIC = 1e4
"""Times the eigenvalue of the mesh on rigid bores, from which a mode only gives way."""
_RIGID = 1e-10
"""Likewise, below which it is a rigid motion."""


@dataclass(frozen=True, eq=False)
class LineOfAction:
    """Modes of unit modal mass, with both shafts' ends free and the flanks free to approach evenly."""

    eigenvalue: Array
    approach: Array
    turn: PerGear[Array]
    """The part of the approach that is each gear's turn."""
    lag: Array
    """Between the places where the torque enters and leaves."""
    steady_lag: float
    give: float
    """The approach per newton that no mode holds."""
    lag_give: float
    """Likewise of the lag."""


@lru_cache(maxsize=4)
def _rigid_inertia(pair: GearPair, side: int) -> Array:
    mesh = vibration_mesh(pair.gears[side], "solid", "coarse", mid_face=pair.mid_faces[side])
    return BoreMotions(mesh, pair, side, 0.0).inertia


def rigid_gear_modes(
    contact: MeshContact, turning: PerGear[bool], polar: PerGear[float] | None = None
) -> PerGear[MountedModes]:
    """`polar` takes the place of each gear's own moment of inertia about its axis."""
    pair, found = contact.cycle.model.pair, []
    for side in (0, 1):
        inertia = _rigid_inertia(pair.unmodified.on_rigid_bores, side).copy()
        if polar:
            inertia[TWIST, TWIST] = polar[side]
        with threadpool_limits(1, "blas"):
            found.append(mounted_modes(Mount(contact, side, turning[side], inertia)))
    return PerGear(*found)


def line_of_action(cycle: StaticSolution, polar: PerGear[float]) -> LineOfAction:
    """The teeth resist all but an even approach, as linear springs. `polar` is each gear's moment of inertia."""
    contact, pair = mesh_contact(cycle), cycle.model.pair
    gears = rigid_gear_modes(contact, PerGear(True, True), polar)
    own = np.concatenate([modes.eigenvalue for modes in gears])
    work = np.hstack([modes.from_mount(modes.mount.work) for modes in gears])
    turns = block_diag(*(m.from_mount(m.mount.bore[TWIST]) * m.mount.gear.base_radius for m in gears))
    readings = np.vstack([np.hstack([modes.from_mount(modes.mount.drive) for modes in gears]), turns])

    of_mesh = contact.stiffness * float((work[0, own == 0] ** 2).sum())
    is_static = (own < 0) | (own > _STATIC * of_mesh)
    moved = work[:, is_static] / own[is_static]
    give = moved @ work[:, is_static].T + sum(modes.mount.springs for modes in gears)
    read_give = readings[:, is_static] @ moved.T
    own, work, readings = own[~is_static], work[:, ~is_static], readings[:, ~is_static]

    # The hubs wind up only under the first pattern. The estimate of that must not take all of the compliance.
    teeth = max(1 / contact.stiffness - wind_up(pair), 0.1 / contact.stiffness)
    springs = give[1:, 1:] + teeth * np.eye(len(give) - 1)
    by_mode, by_force = np.linalg.solve(springs, work[1:]), np.linalg.solve(springs, give[1:, 0])
    values, shapes = np.linalg.eigh(np.diag(own) + work[1:].T @ by_mode)
    lag, *turn = (readings - read_give[:, 1:] @ by_mode) @ shapes
    return LineOfAction(
        eigenvalue=np.where(values < _RIGID * of_mesh, 0.0, values),
        approach=(work[0] - give[0, 1:] @ by_mode) @ shapes,
        turn=PerGear(*turn),
        lag=lag,
        steady_lag=steady_teeth(cycle).lag,
        give=float(give[0, 0] - give[0, 1:] @ by_force),
        lag_give=float(read_give[0, 0] - read_give[0, 1:] @ by_force),
    )
