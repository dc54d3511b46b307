"""Natural modes of two gears in mesh, by synthesis of each gear's own."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from scipy.linalg import eigh
from threadpoolctl import threadpool_limits

from pitchline.fem.contact.solution import StaticSolution
from pitchline.geometry import DesignError, PerGear
from pitchline.geometry.common import GEAR_NAMES, Array, Indices
from pitchline.geometry.diagnostics import require_between
from pitchline.geometry.idealisation import Kind
from pitchline.geometry.lazy import cached_property

from .gear_modes import MAX_MODES, GearModes, joined, substructure, warn_of_resolution
from .mesh_spring import MeshContact, assembly_meshes, mesh_contact, warn_of_limits
from .mode_search import eigenvalue_bounds
from .mounted.bore_motions import BoreMotions
from .mounted.limits import warn_of_shaft_models
from .mounted.mount import Mount
from .mounted.mounted_modes import SHAPES, MountedModes, mounted_modes
from .response_modes import response_modes
from .substructure import Substructure
from .tooth_loads import ToothLoads

Supports = Literal["pinion_fixed", "both_free"]


def turning_gears(supports: Supports) -> PerGear[bool]:
    if supports not in ("pinion_fixed", "both_free"):
        raise DesignError(f"There are no supports named {supports!r}.", "Use pinion_fixed or both_free.", "supports")
    return PerGear(supports == "both_free", True)


class _Motion(NamedTuple):
    """The kind of motion that has the most of a mode's kinetic energy."""

    shape: str
    diameters: int
    gears: list[str]
    """Those that have a fifth of that motion or more."""
    leading_side: int


class ShaftMotion(NamedTuple):
    """What carries one gear, and how it moves in each mode."""

    modes: MountedModes
    unknowns: Array
    """(the mount's unknowns, modes)"""


@dataclass(frozen=True, eq=False)
class AssemblyModes:
    """The natural modes of two gears in mesh, rising. `assembly_modes` makes them.

    Attributes:
        contact: Where the mesh force acts, and the solved cycle that it comes from.
        components: The modes of each gear from which these are put together.
        eigenvalue: (modes): the square of the angular frequency, in 1/s².
        weights: For each gear, (its component modes, modes). Together with the shafts they have unit modal mass.
        mesh_coupling: (modes), in N/mm. At a mode's resonance, a transmission error gives a mesh force of this times
            its amplitude, over twice the damping ratio.
        shafts: If either gear has one, the motion of each gear's shaft or bore.
    """

    contact: MeshContact
    components: PerGear[GearModes]
    eigenvalue: Array
    weights: PerGear[Array]
    mesh_coupling: Array
    shafts: PerGear[ShaftMotion] | None = None

    @property
    def frequency(self) -> Array:
        """The natural frequencies in Hz."""
        return np.sqrt(self.eigenvalue) / (2 * np.pi)

    def names(self) -> list[str]:
        """Return each mode's name: the gears that move and how, such as `pinion and wheel: torsional`."""
        return [f"{' and '.join(motion.gears)}: {motion.shape}" for motion in self._motions]

    def shape_names(self) -> list[str]:
        """Return each mode's name without the gears, such as `torsional`."""
        return [motion.shape for motion in self._motions]

    @property
    def harmonic(self) -> Indices:
        """The nodal diameters of the motion that names each mode."""
        return np.array([motion.diameters for motion in self._motions])

    @property
    def teeth(self) -> Indices:
        """For each mode, the number of teeth of the gear that has most of that motion."""
        return np.array([self.components[motion.leading_side].mesh.gear.tooth_count for motion in self._motions])

    @cached_property
    def _motions(self) -> list[_Motion]:
        labels, of_parts, energies = zip(*map(self._energies, (0, 1)), strict=True)
        shapes, first = np.unique(np.concatenate(labels), return_index=True)
        diameters = np.concatenate(of_parts)[first]
        # (gears, shapes, modes)
        energy = np.array([(shapes[:, None] == own) @ parts for own, parts in zip(labels, energies, strict=True)])
        # Modes of one frequency mix at will, so they are named together.
        alike = np.isclose(self.eigenvalue[:, None], self.eigenvalue, rtol=1e-6, atol=0)
        motions = []
        for by_shape in (energy @ alike).transpose(2, 1, 0):
            shape = by_shape.sum(axis=1).argmax()
            by_gear = by_shape[shape]
            gears = [name for name, part in zip(GEAR_NAMES, by_gear, strict=True) if part >= by_gear.sum() / 5]
            motions.append(_Motion(str(shapes[shape]), int(diameters[shape]), gears, int(by_gear.argmax())))
        return motions

    def _energies(self, side: int) -> tuple[Array, Indices, Array]:
        """The name, the nodal diameters and the kinetic energy (parts, modes) of each part of one gear's motion."""
        own, weights = self.components[side], self.weights[side]
        if not self.shafts:
            # At unit modal mass, a component's energy is the square of its weight.
            return np.array(own.names()), own.harmonic, weights**2
        modes, unknowns = self.shafts[side]
        diameters = np.r_[np.zeros(len(SHAPES), np.intp), own.harmonic]
        return np.array([*SHAPES, *own.names()]), diameters, np.vstack(modes.kinetic_energy(unknowns, weights))


def assembly_modes(
    cycle: StaticSolution, count: int = 10, *, kind: Kind = "solid", supports: Supports = "pinion_fixed"
) -> AssemblyModes:
    """Find the lowest elastic modes of two gears in mesh, about their loaded contact.

    The teeth touch at the pitch point with the cycle's mean tangent stiffness. A gear's shaft vibrates with it, on
    bearings that have their tangent stiffness under the cycle's load. Without one its bore is rigid, and can at most
    turn.

    Args:
        cycle: The contact solved over a mesh cycle, from `ContactModel.solve`. Both materials need a density.
        count: How many modes, from 1 to 200. A double mode counts twice.
        kind: The model of the vibrating gears: `solid`, `plane_strain` or `plane_stress`.
        supports: `pinion_fixed` holds the pinion's bore and lets the wheel's turn. `both_free` lets both turn. A shaft
            is held, or free, where the torque enters it.

    Returns:
        The modes, rising, without the free rotation of the pair or the axial float of a shaft.
    """
    require_between(1, MAX_MODES, modes=count)
    modes = _assembly_modes(cycle, count, kind, turning_gears(supports))
    warn_of_limits(cycle, kind)
    for own in modes.components:
        warn_of_resolution(own.mesh, float(modes.frequency[-1]))
    if modes.shafts:
        warn_of_shaft_models(modes.shafts.map(lambda shaft: shaft.modes), float(modes.frequency[-1]))
    return modes


@lru_cache(maxsize=4)
def _assembly_modes(cycle: StaticSolution, count: int, kind: Kind, turning: PerGear[bool]) -> AssemblyModes:
    meshes = assembly_meshes(cycle, kind)
    with threadpool_limits(1, "blas"):
        contact = mesh_contact(cycle)
        gears = meshes.map(lambda mesh: substructure(mesh, False))
        loads = [contact.loads(side, mesh) for side, mesh in enumerate(meshes)]
        if cycle.shafts:
            return _on_shafts(contact, gears, loads, count, turning)
        # Two springs and the turning bores move a mode at most two places up the list of the held gears' modes.
        limit = _held_bound(gears, count + 2)
        pinion, wheel = (
            joined(list(response_modes(gear, load, limit, turns, "modal")))
            for gear, load, turns in zip(gears, loads, turning, strict=True)
        )
        components = PerGear(pinion, wheel)
        own = np.concatenate([modes.eigenvalue for modes in components])
        held = np.hstack([load.work(modes) for load, modes in zip(loads, components, strict=True)])
        rigid = np.hstack([np.outer(load.lever(m.mesh), m.turn) for load, m in zip(loads, components, strict=True)])
        springs = contact.springs(meshes, held[:, own > 0] @ (held[0, own > 0] / own[own > 0]))
        # A pair that is free to turn has that rigid motion as its first mode.
        skipped = 1 if turning.pinion else 0
        values, weights, forces = _coupled(own, held + rigid, springs, count + skipped)
    values, weights, forces = values[skipped:], weights[:, skipped:], forces[skipped:]
    by_gear = PerGear(*np.split(weights, [len(components.pinion.turn)]))
    return AssemblyModes(contact, components, values, by_gear, forces**2 / values)


def _held_bound(gears: PerGear[Substructure], place: int) -> float:
    """On the eigenvalue at this place, from 1, among those of both gears on fixed bores."""
    return float(np.sort(np.concatenate([eigenvalue_bounds(gear, place) for gear in gears]))[place - 1])


def _on_shafts(
    contact: MeshContact, gears: PerGear[Substructure], loads: list[ToothLoads], count: int, turning: PerGear[bool]
) -> AssemblyModes:
    pair, patterns = contact.cycle.model.pair, len(contact.shapes)
    bores = [BoreMotions(gear.mesh, pair, side, contact.position) for side, gear in enumerate(gears)]
    mounts = [Mount(contact, side, turning[side], bore.inertia) for side, bore in enumerate(bores)]
    # Each spring moves a mode at most one place up the list. Holding the bores, or making the gears rigid, raises it.
    rigid_gears = np.sort(np.concatenate([mounted_modes(mount).eigenvalue for mount in mounts]))
    limit = min([_held_bound(gears, count + patterns), *rigid_gears[rigid_gears > 0][count + patterns - 1 :]])
    components, mounted, work, flexibility = [], [], [], np.zeros(patterns)
    for gear, load, bore, mount in zip(gears, loads, bores, mounts, strict=True):
        held = joined(list(response_modes(gear, load, limit, False, "modal", further=bore.loads)))
        modes, on_teeth = mounted_modes(mount, held.eigenvalue, bore.coupling(held)), load.work(held)
        components.append(held)
        mounted.append(modes)
        work.append(modes.from_gear(on_teeth) + modes.from_mount(mount.work))
        flexibility += on_teeth @ (on_teeth[0] / held.eigenvalue)
    springs = contact.springs(gears.map(lambda gear: gear.mesh), flexibility) + sum(mount.springs for mount in mounts)
    own, both = np.concatenate([modes.eigenvalue for modes in mounted]), np.hstack(work)
    on_rigid = both[:, own == 0]
    skipped = int(on_rigid.shape[1] - np.linalg.matrix_rank(on_rigid, 1e-9 * np.abs(on_rigid).max()))
    values, weights, forces = (part[..., skipped:] for part in _coupled(own, both, springs, count + skipped))
    by_gear = np.split(weights, [len(mounted[0].eigenvalue)])
    unknowns, of_gears = zip(*map(MountedModes.parts, mounted, by_gear), strict=True)
    shafts = PerGear(*map(ShaftMotion, mounted, unknowns))
    return AssemblyModes(contact, PerGear(*components), values, PerGear(*of_gears), forces**2 / values, shafts)


def _coupled(own: Array, work: Array, springs: Array, count: int) -> tuple[Array, Array, Array]:
    """Eigenvalues, weights and mesh forces. In flexibilities, since a spring's compliance may be zero."""
    shift = own[own > 0].min() / 100
    flexibility = 1 / (own + shift)
    moved = work * flexibility
    forces = np.linalg.pinv(springs + moved @ work.T, 1e-14) @ moved
    inverses, weights = eigh(np.diag(flexibility) - moved.T @ forces, subset_by_index=(len(own) - count, len(own) - 1))
    inverses, weights = inverses[::-1], weights[:, ::-1]
    return 1 / inverses - shift, weights, forces[0] @ weights / inverses
