"""The gears on their shafts, as the mesh force feels them. A gear is rigid in its plane, and bends out of it."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.linalg import block_diag
from threadpoolctl import threadpool_limits

from pitchline.fem.contact.limits import wind_up
from pitchline.fem.contact.solution import StaticSolution
from pitchline.fem.shafts.beam import TWIST
from pitchline.fem.vibration.gear_modes import GearModes, elastic_modes
from pitchline.fem.vibration.mesh_spring import MeshContact, mesh_contact
from pitchline.fem.vibration.steady_shafts import steady_teeth
from pitchline.fem.vibration.substructure import Substructure
from pitchline.fem.vibration.vibration_mesh import VibrationMesh, vibration_mesh
from pitchline.geometry import GearPair, PerGear
from pitchline.geometry.common import Array

from .bore_motions import BoreMotions
from .mount import Mount
from .mounted_modes import MountedModes, mounted_modes

_DISC_MODES = 12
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
    """The approach per newton that no mode holds, less the gears' bending, which the teeth's compliance holds too."""
    lag_give: float
    """Likewise of the lag."""


@lru_cache(maxsize=4)
def _coarse_mesh(pair: GearPair, side: int) -> VibrationMesh:
    return vibration_mesh(replace(pair.gears[side], supports=None), "solid", "coarse", mid_face=pair.mid_faces[side])


def _mesh_of(pair: GearPair, side: int) -> VibrationMesh:
    """One for all micro-geometries and shafts."""
    return _coarse_mesh(pair.unmodified.on_rigid_bores, side)


def rigid_gear_modes(contact: MeshContact) -> PerGear[MountedModes]:
    """Of each gear as a rigid body on its shaft, free to turn."""
    pair = contact.cycle.model.pair
    bores = (BoreMotions(_mesh_of(pair, side), pair, side, contact.position) for side in (0, 1))
    with threadpool_limits(1, "blas"):
        return PerGear(*(mounted_modes(Mount(contact, side, True, bore.inertia)) for side, bore in enumerate(bores)))


def disc_modes(pair: GearPair, side: int) -> tuple[GearModes, float]:
    """The lowest modes in which a gear bends out of its plane, and the frequency in Hz of the first that is left out.

    Its hub's wind-up does not count as left out: the dynamic model allows for that.
    """
    return _disc_modes(_mesh_of(pair, side))


@lru_cache(maxsize=4)
def _disc_modes(mesh: VibrationMesh) -> tuple[GearModes, float]:
    with threadpool_limits(1, "blas"):
        modes = elastic_modes(Substructure(mesh), _DISC_MODES)
    names, last = modes.names(), modes.frequency[-1]
    # The last may be half of a double mode.
    is_kept = np.array([name.endswith("axial") for name in names]) & (modes.frequency < (1 - 1e-6) * last)
    left_out = modes.frequency[~is_kept & (np.array(names) != "torsional")].min(initial=last)
    return modes.select(np.flatnonzero(is_kept)), float(left_out)


def _bending_gear(contact: MeshContact, side: int, polar: float) -> tuple[MountedModes, Array, Array]:
    """Its modes on the shaft, the mesh's work on them, and the part of the teeth's compliance that they hold."""
    pair = contact.cycle.model.pair
    disc, _ = disc_modes(pair, side)
    bore, on_teeth = BoreMotions(disc.mesh, pair, side, contact.position), contact.loads(side, disc.mesh).work(disc)
    bore.inertia[TWIST, TWIST] = polar
    with threadpool_limits(1, "blas"):
        modes = mounted_modes(Mount(contact, side, True, bore.inertia), disc.eigenvalue, bore.coupling(disc))
    work = modes.from_gear(on_teeth) + modes.from_mount(modes.mount.work)
    return modes, work, (on_teeth / disc.eigenvalue) @ on_teeth.T


def line_of_action(cycle: StaticSolution, polar: PerGear[float]) -> LineOfAction:
    """The teeth resist all but an even approach, as linear springs. `polar` is each gear's moment of inertia."""
    contact, pair = mesh_contact(cycle), cycle.model.pair
    gears, works, bending = zip(*(_bending_gear(contact, side, polar[side]) for side in (0, 1)), strict=True)
    own, work = np.concatenate([modes.eigenvalue for modes in gears]), np.hstack(works)
    turns = block_diag(*(m.from_mount(m.mount.bore[TWIST]) * m.mount.gear.base_radius for m in gears))
    readings = np.vstack([np.hstack([modes.from_mount(modes.mount.drive) for modes in gears]), turns])

    of_mesh = contact.stiffness * float((work[0, own == 0] ** 2).sum())
    is_static = (own < 0) | (own > _STATIC * of_mesh)
    moved = work[:, is_static] / own[is_static]
    give = moved @ work[:, is_static].T + sum(modes.mount.springs for modes in gears)
    read_give = readings[:, is_static] @ moved.T
    own, work, readings = own[~is_static], work[:, ~is_static], readings[:, ~is_static]

    of_discs = np.sum(bending, axis=0)
    give[0] -= of_discs[0]
    give[1:, 0] = give[0, 1:]
    # What the bodies give under the first pattern is no guide to the others. Its estimate must not take everything.
    teeth = max(1 / contact.stiffness - wind_up(pair) - of_discs[0, 0], 0.1 / contact.stiffness)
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
