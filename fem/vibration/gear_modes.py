"""Natural modes of one gear, by nodal diameter."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

import numpy as np
from threadpoolctl import threadpool_limits

from pitchline.fem.meshing.resolution import MeshLevel
from pitchline.geometry import DesignError, Gear
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.diagnostics import require_between, warn
from pitchline.geometry.idealisation import Kind

from .mode_search import lowest_modes
from .ritz import Subspace, extend
from .substructure import Dense, Substructure, by_parts
from .supported_ring import ring_waves
from .vibration_mesh import VibrationMesh, vibration_mesh

Bore = Literal["fixed", "free"]
MAX_MODES = 200


@dataclass(frozen=True, eq=False)
class GearModes:
    """The natural modes of one gear, of unit modal mass. `gear_modes` makes them.

    In its own axes, tooth t of z moves by Re(shape · exp(2πi t · harmonic / z)).

    Attributes:
        mesh: The meshed sector: one tooth with its wedge of body.
        eigenvalue: (modes): the square of the angular frequency, in 1/s².
        harmonic: (modes): the number of nodal diameters.
        shapes: (sector's unknowns, modes), complex, measured from the bore if that turns.
        turn: (modes): the bore's clockwise turn in each.
    """

    mesh: VibrationMesh
    eigenvalue: Array
    harmonic: Indices
    shapes: Dense
    turn: Array

    @property
    def frequency(self) -> Array:
        """The natural frequencies in Hz."""
        return np.sqrt(self.eigenvalue) / (2 * np.pi)

    def select(self, which: Indices) -> "GearModes":
        """Return only the modes whose indices are in `which`, in that order."""
        return GearModes(
            self.mesh, self.eigenvalue[which], self.harmonic[which], self.shapes[:, which], self.turn[which]
        )

    def phases(self, teeth: Indices) -> Dense:
        """Return the factors (teeth, modes) from the sector's shapes to those of these `teeth`, counted clockwise."""
        return np.asarray(np.exp(2j * np.pi / self.mesh.gear.tooth_count * np.outer(teeth, self.harmonic)))

    def names(self) -> list[str]:
        """Return each mode's name, from its nodal diameters and the direction with the most kinetic energy."""
        body, points = self.mesh.body, self.mesh.sector.points
        moves = self.shapes + np.outer(self.mesh.rotation, self.turn)
        layout = len(points), body.dimension, len(body.layers), -1
        moves, loads = moves.reshape(layout), by_parts(self.mesh.mass.dot, moves).reshape(layout)
        x, y = (points / np.linalg.norm(points, axis=1, keepdims=True)).T
        zero, one = np.zeros_like(x), np.ones_like(x)
        # Round the gear, outwards and along its axis.
        axes = np.array([[y, -x, zero], [x, y, zero], [zero, zero, one]])[:, : body.dimension]
        along, force = (np.einsum("adn,ndlm->anlm", axes, field) for field in (moves, loads))
        return list(map(_name, self.harmonic, (along.conj() * force).real.sum(axis=(1, 2)).T))


@dataclass(frozen=True, eq=False)
class SupportedModes(GearModes):
    """Of a ring on supports. Each is a sum of waves, and its `harmonic` and its shape are those of the strongest."""

    waves: Dense
    """(harmonic, sector's unknowns, modes)"""

    @classmethod
    def of(cls, mesh: VibrationMesh, count: int) -> "SupportedModes":
        eigenvalue, waves = ring_waves(mesh, count)
        energy = np.array([(wave.conj() * by_parts(mesh.mass.dot, wave)).real.sum(axis=0) for wave in waves])
        # A travelling wave has half the mean square of a standing one.
        is_real = 2 * np.arange(len(waves)) % mesh.gear.tooth_count == 0
        harmonic = (energy * (1 + is_real)[:, None]).argmax(axis=0)
        return cls(mesh, eigenvalue, harmonic, waves[harmonic, :, np.arange(count)].T, np.zeros(count), waves)

    def select(self, which: Indices) -> "SupportedModes":
        return SupportedModes(**vars(super().select(which)), waves=self.waves[:, :, which])

    def names(self) -> list[str]:
        return [f"mostly {name}" for name in super().names()]

    def waves_of(self, index: int) -> GearModes:
        """Those whose sum is one mode."""
        count = len(self.waves)
        values, shapes = np.full(count, self.eigenvalue[index]), self.waves[:, :, index].T
        return GearModes(self.mesh, values, np.arange(count), shapes, np.zeros(count))


def _name(diameters: int, energy: Array) -> str:
    if diameters == 0:
        return ("torsional", "radial", "axial")[int(energy.argmax())]
    direction = "axial" if energy[2] > energy[0] + energy[1] else "in-plane"
    count = "1 nodal diameter" if diameters == 1 else f"{diameters} nodal diameters"
    return f"{count}, {direction}"


def joined(parts: Sequence[GearModes]) -> GearModes:
    """In rising order."""
    modes = GearModes(
        parts[0].mesh,
        np.hstack([part.eigenvalue for part in parts]),
        np.hstack([part.harmonic for part in parts]),
        np.hstack([part.shapes for part in parts]),
        np.hstack([part.turn for part in parts]),
    )
    return modes.select(np.argsort(modes.eigenvalue, kind="stable"))


def ritz_modes(gear: Substructure, space: Subspace) -> GearModes:
    """All that the space holds, rising. A complex one gives two real modes, a quarter of a wave apart."""
    flexibility, weights = space.ritz()
    unknowns = (space.shapes @ (weights / np.sqrt(flexibility * gear.teeth)))[:, ::-1]
    values, shapes = 1 / flexibility[::-1] - gear.shift, gear.expand(unknowns, space.phase)
    turn = -(space.momentum.T @ unknowns).real.sum(axis=0) / (gear.momentum @ gear.mesh.rotation)
    if isinstance(space.phase, complex):
        values, turn = np.repeat(values, 2), np.repeat(turn, 2)
        shapes = (math.sqrt(2) * shapes[:, :, None] * [1, 1j]).reshape(len(shapes), -1)
    return GearModes(gear.mesh, values, np.full(len(values), space.harmonic), shapes, turn)


def refine(gear: Substructure, spaces: Sequence[Subspace], rough: dict[int, Dense]) -> None:
    """Two Lanczos steps from the rough shapes: each divides the error of an eigenvalue by sixteen or more."""
    spaces = [space for space in spaces if space.harmonic in rough]
    extend(gear, spaces, [s.relieved(gear.inertia(rough[s.harmonic], s.phase), rough[s.harmonic]) for s in spaces])
    extend(gear, spaces, [space.next_loads for space in spaces])
    for space in spaces:
        space.keep_lowest(rough[space.harmonic].shape[1])


@lru_cache(maxsize=2)
def substructure(mesh: VibrationMesh, free_bore: bool) -> Substructure:
    """The latest two are kept, since the assembly of both gears often follows their own modes."""
    return Substructure(mesh, free_bore)


def elastic_modes(gear: Substructure, count: int) -> GearModes:
    # A free body's translations and rotations are the lowest modes of its first two harmonics.
    rigid = {}
    if gear.free_bore:
        rigid = {0: 1, 1: 2} if gear.mesh.body.dimension == 2 else {0: 2, 1: 4}
    rough = lowest_modes(gear, count + sum(rigid.values()))
    spaces = [Subspace(gear, harmonic, False) for harmonic in rough]
    refine(gear, spaces, rough)
    parts = [ritz_modes(gear, space) for space in spaces]
    elastic = [p.select(np.arange(rigid.get(k, 0), len(p.turn))) for k, p in zip(rough, parts, strict=True)]
    return joined(elastic).select(np.arange(count))


@lru_cache(maxsize=8)
def _gear_modes(mesh: VibrationMesh, count: int, free_bore: bool) -> GearModes:
    # numpy and scipy each bring a BLAS, and their idle threads fight for the cores.
    with threadpool_limits(1, "blas"):
        if mesh.gear.supports:
            return SupportedModes.of(mesh, count)
        return elastic_modes(substructure(mesh, free_bore), count)


def gear_modes(
    gear: Gear, count: int = 10, *, kind: Kind = "solid", mesh: MeshLevel = "normal", bore: Bore = "fixed"
) -> GearModes:
    """Find the lowest elastic modes of one gear.

    Args:
        gear: Its material needs a density.
        count: How many modes, from 1 to 200. A double mode counts twice.
        kind: `solid`; or `plane_strain` or `plane_stress`, which have only the modes in the gear's plane.
        mesh: `coarse`, `normal` or `fine`.
        bore: `fixed`, or `free` of all support. A ring is fixed on its outer circle, or on its supports.

    Returns:
        The modes, rising, without rigid motions. On supports, each has only the shape of its strongest wave.

    Example:
        >>> from pitchline.geometry import Gear
        >>> modes = gear_modes(Gear(teeth=30, module=3, face_width=30), 1, kind="plane_strain")
        >>> modes.names()
        ['torsional']
    """
    require_between(1, MAX_MODES, modes=count)
    if bore not in ("fixed", "free"):
        raise DesignError(f"A bore cannot be {bore!r}.", "Use fixed or free.", "bore")
    gear = replace(gear, supports=None) if bore == "free" else gear
    modes = _gear_modes(vibration_mesh(gear, kind, mesh), count, bore == "free")
    warn_of_resolution(modes.mesh, float(modes.frequency[-1]))
    return modes


def warn_of_resolution(mesh: VibrationMesh, frequency: float) -> None:
    if frequency > mesh.highest_frequency:
        warn(
            "mesh_too_coarse",
            f"The mesh of the gear with {mesh.gear.tooth_count} teeth resolves vibration up to about "
            f"{mesh.highest_frequency:.0f} Hz, and results reach {frequency:.0f} Hz. Natural frequencies above the "
            "first figure may be over 1 % high: check them with a finer model.mesh.",
        )


def forget_modes() -> None:
    substructure.cache_clear()
    _gear_modes.cache_clear()
