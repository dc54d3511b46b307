"""Natural modes of two gears in mesh, by synthesis of each gear's own."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np
from scipy.linalg import eigh
from threadpoolctl import threadpool_limits

from pitchline.fem.contact.solution import StaticSolution
from pitchline.geometry import DesignError, PerGear
from pitchline.geometry.common import GEAR_NAMES, Array, Indices
from pitchline.geometry.diagnostics import require_between
from pitchline.geometry.idealisation import Kind

from .gear_modes import MAX_MODES, GearModes, joined, substructure, warn_of_resolution
from .mesh_spring import MeshContact, mesh_contact, spring_matrix, warn_of_limits
from .mode_search import eigenvalue_bounds
from .response_modes import spectrum
from .vibration_mesh import vibration_mesh

Supports = Literal["pinion_fixed", "both_free"]


def turning_gears(supports: Supports) -> PerGear[bool]:
    if supports not in ("pinion_fixed", "both_free"):
        raise DesignError(f"There are no supports named {supports!r}.", "Use pinion_fixed or both_free.", "supports")
    return PerGear(supports == "both_free", True)


@dataclass(frozen=True, eq=False)
class AssemblyModes:
    contact: MeshContact
    components: PerGear[GearModes]
    eigenvalue: Array
    weights: PerGear[Array]
    """(component modes, modes), of unit modal mass together."""
    mesh_coupling: Array
    """In N/mm. At a mode's resonance, a transmission error gives a mesh force of this times its amplitude over 2ζ."""

    @property
    def frequency(self) -> Array:
        """In Hz."""
        return np.sqrt(self.eigenvalue) / (2 * np.pi)

    @cached_property
    def _motions(self) -> list[tuple[str, int, int]]:
        """Each mode's name, nodal diameters and leading gear, from the motion with the most kinetic energy."""
        labels = self.components.map(lambda modes: np.array(modes.names()))
        kinds, first = np.unique(np.concatenate(labels), return_index=True)
        diameters = np.concatenate([modes.harmonic for modes in self.components])[first]
        energy = np.array([(kinds[:, None] == own) @ w**2 for own, w in zip(labels, self.weights, strict=True)])
        motions = []
        # Modes of one frequency mix at will, so they are named together.
        alike = np.isclose(self.eigenvalue[:, None], self.eigenvalue, rtol=1e-6, atol=0)
        for mode in (energy @ alike).transpose(2, 1, 0):
            kind = mode.sum(axis=1).argmax()
            gears = [name for name, part in zip(GEAR_NAMES, mode[kind], strict=True) if part >= mode[kind].sum() / 5]
            motions.append((f"{' and '.join(gears)}: {kinds[kind]}", int(diameters[kind]), int(mode[kind].argmax())))
        return motions

    def names(self) -> list[str]:
        return [name for name, _, _ in self._motions]

    @property
    def harmonic(self) -> Indices:
        """The nodal diameters of the motion that names each mode."""
        return np.array([diameters for _, diameters, _ in self._motions])

    @property
    def teeth(self) -> Indices:
        """Of the gear that has most of that motion."""
        return np.array([self.components[side].mesh.gear.teeth for _, _, side in self._motions])


def assembly_modes(
    cycle: StaticSolution, count: int = 10, *, kind: Kind = "solid", supports: Supports = "pinion_fixed"
) -> AssemblyModes:
    """The lowest elastic modes about a solved mesh cycle. Bores are rigid, and can at most turn."""
    require_between(1, MAX_MODES, modes=count)
    modes = _assembly_modes(cycle, count, kind, turning_gears(supports))
    warn_of_limits(cycle, kind)
    for own in modes.components:
        warn_of_resolution(own.mesh, float(modes.frequency[-1]))
    return modes


@lru_cache(maxsize=4)
def _assembly_modes(cycle: StaticSolution, count: int, kind: Kind, turning: PerGear[bool]) -> AssemblyModes:
    model = cycle.model
    meshes = model.pair.gears.map(lambda gear: vibration_mesh(gear, kind, model.mesh))
    with threadpool_limits(1, "blas"):
        contact = mesh_contact(cycle)
        gears = meshes.map(lambda mesh: substructure(mesh, False))
        loads = [contact.loads(side, mesh) for side, mesh in enumerate(meshes)]
        # Two springs and the turning bores move a mode at most two places up the list of the held gears' modes.
        limit = np.sort(np.concatenate([eigenvalue_bounds(gear, count + 2) for gear in gears]))[count + 1]
        parts = zip(gears, loads, turning, strict=True)
        components = PerGear(*(joined(list(spectrum(g, load, limit, turns, "modal"))) for g, load, turns in parts))
        own = np.concatenate([modes.eigenvalue for modes in components])
        held = np.hstack([load.work(modes) for load, modes in zip(loads, components, strict=True)])
        rigid = np.hstack([np.outer(load.lever(m.mesh), m.turn) for load, m in zip(loads, components, strict=True)])
        flexibility = float(held[0, own > 0] ** 2 @ (1 / own[own > 0]))
        compliance = contact.spring_compliance(meshes, flexibility)
        skipped = int(turning.pinion)
        values, weights, forces = _coupled(own, held + rigid, spring_matrix(compliance, len(held)), count + skipped)
    values, weights, forces = values[skipped:], weights[:, skipped:], forces[skipped:]
    by_gear = PerGear(*np.split(weights, [len(components.pinion.turn)]))
    return AssemblyModes(contact, components, values, by_gear, forces**2 / values)


def _coupled(own: Array, work: Array, springs: Array, count: int) -> tuple[Array, Array, Array]:
    """Eigenvalues, weights and mesh forces. In flexibilities, since a spring's compliance may be zero."""
    shift = own[own > 0].min() / 100
    flexibility = 1 / (own + shift)
    moved = work * flexibility
    forces = np.linalg.pinv(springs + moved @ work.T, 1e-14) @ moved
    inverses, weights = eigh(np.diag(flexibility) - moved.T @ forces, subset_by_index=(len(own) - count, len(own) - 1))
    inverses, weights = inverses[::-1], weights[:, ::-1]
    return 1 / inverses - shift, weights, forces[0] @ weights / inverses
