"""The natural modes of a ring on supports, which couple its harmonics.

The sector is reduced to its cuts, its outer circle and a few modes of its interior, after Craig and Bampton. The free
ring is then solved harmonic by harmonic, and the supports hold it with the same patterns of force as under contact.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import eigh
from scipy.sparse.linalg import LinearOperator, eigsh

from pitchline.fem.compliance.supports.outer_circle import OuterCircle, polar_axes
from pitchline.fem.solvers.factorisation import factorise
from pitchline.geometry import SolveError
from pitchline.geometry.common import Array

from .substructure import Dense, by_parts
from .vibration_mesh import VibrationMesh, density

_INNER_MODES = 12
_SPARE, _STEPS, _TOLERANCE = 6, 40, 1e-6


class RingWaves(NamedTuple):
    """Of unit modal mass, rising. Tooth t of z moves by the sum over k of Re(wave · exp(2πi t k / z))."""

    eigenvalue: Array
    waves: Dense
    """(harmonic k, sector's unknowns, modes)"""


class _Ring:
    """A motion is (teeth, unknowns, columns): those of the outer circle, the left cut and the interior's modes."""

    def __init__(self, mesh: VibrationMesh) -> None:
        gear, sector, body = mesh.gear, mesh.sector, mesh.body
        assert gear.supports
        self.teeth, layers = gear.tooth_count, sparse.eye_array(len(body.layers))
        self.shift = 1e-3 * gear.material.shear_modulus / density(gear) / gear.tip_radius**2
        """This much of the mass is added to the stiffness, which makes that of the free ring definite."""
        stiffness, per_node = (
            sparse.csr_array(body.stiffness() + self.shift * mesh.mass),
            body.dimension * layers.shape[0],
        )
        own, following = np.r_[sector.bore[:-1], sector.left[1:]], sector.right
        edges = sparse.csr_array(sparse.kron(polar_axes(sector, np.r_[own, following], body.dimension), layers))
        self.basis = _craig_bampton(stiffness, mesh.mass, edges, per_node)
        # The basis lists the sector's own edges, those of the right cut, and the interior's modes.
        size, count = len(own) * per_node, self.basis.shape[1]
        on_left = np.r_[:per_node, (len(sector.bore) - 1) * per_node : size]
        self._spread = np.r_[:size, on_left, size : size + _INNER_MODES]
        self._is_next = np.isin(np.arange(count), np.arange(size, size + len(on_left)))
        self.size = size + _INNER_MODES
        reduced = self.basis.T @ (stiffness @ self.basis), self.basis.T @ (mesh.mass @ self.basis)
        harmonics = range(self.teeth // 2 + 1)
        self._flexibility = np.array([np.linalg.inv(self._folded(reduced[0], harmonic)) for harmonic in harmonics])
        self._mass = np.array([self._folded(reduced[1], harmonic) for harmonic in harmonics])

        circle = OuterCircle(sector, body, by_layer=True)
        forces, self._outer = circle.support_forces(gear.supports), slice(circle.size)
        self._forces = sparse.hstack(forces, "csr")
        of_circle = self._flexibility[:, self._outer, self._outer]
        moved = (self._times(of_circle, own.toarray().reshape(self.teeth, circle.size, -1)) for own in forces)
        give = np.hstack([self._forces.T @ own.reshape(self._forces.shape[0], -1) for own in moved])
        # A coarse cut cannot tell all the patterns apart.
        self._holding = np.linalg.pinv(give, 1e-12, hermitian=True)

    def spread(self, harmonic: int) -> sparse.csr_array:
        """From a harmonic's unknowns to the basis."""
        phases = np.where(self._is_next, np.exp(2j * np.pi * harmonic / self.teeth), 1.0)
        return sparse.csr_array((phases, self._spread, np.arange(len(phases) + 1)), (len(phases), self.size))

    def _folded(self, matrix: Array, harmonic: int) -> Dense:
        spread = self.spread(harmonic)
        return np.asarray(spread.conj().T @ (matrix @ spread))

    def _times(self, by_harmonic: Dense, values: Array) -> Array:
        return np.fft.irfft(by_harmonic @ np.fft.rfft(values, axis=0), self.teeth, axis=0)

    def inertia(self, motion: Array) -> Array:
        return self._times(self._mass, motion)

    def deflect(self, loads: Array) -> Array:
        free = self._times(self._flexibility, loads)
        felt = self._forces.T @ free[:, self._outer].reshape(self._forces.shape[0], -1)
        held = (self._forces @ (self._holding @ felt)).reshape(self.teeth, -1, loads.shape[2])
        return np.asarray(free - self._times(self._flexibility[:, :, self._outer], held))


def _craig_bampton(stiffness: sparse.csr_array, mass: sparse.csr_array, edges: sparse.csr_array, block: int) -> Array:
    """(sector's unknowns, shapes): the static ones of the `edges`, then the interior's lowest modes."""
    inside = np.flatnonzero(np.diff(edges.indptr).reshape(-1, block).sum(axis=1).repeat(block) == 0)
    own = stiffness[inside][:, inside]
    factor = factorise(own, block)
    inverse = LinearOperator(own.shape, factor.solve, dtype=float)
    start = np.random.default_rng(0).standard_normal(len(inside))
    modes = eigsh(own, _INNER_MODES, mass[inside][:, inside], 0, v0=start, OPinv=inverse, tol=1e-6)[1]
    basis = np.hstack([edges.toarray(), np.zeros((edges.shape[0], _INNER_MODES))])
    following = factor.solve(-(stiffness[inside] @ edges).toarray())
    basis[inside] = np.hstack([following, modes / np.abs(modes).max(axis=0)])
    return basis


def _lowest(ring: _Ring, count: int) -> tuple[Array, Array]:
    """Inverse eigenvalues and motions, by block Lanczos iteration. A block finds every one of a repeated mode."""
    shape = ring.teeth, ring.size, -1
    loads = ring.inertia(np.random.default_rng(0).standard_normal((ring.teeth, ring.size, count + _SPARE)))
    shapes = forces = inertia = np.zeros((ring.teeth * ring.size, 0))
    found = np.zeros(count)
    for _ in range(_STEPS):
        # The shapes are kept orthonormal in strain energy, which the forces that make them give.
        rest = loads.reshape(len(shapes), -1)
        for _ in range(2):
            rest = rest - forces @ (shapes.T @ rest)
        new = ring.deflect(rest.reshape(shape)).reshape(rest.shape)
        energy, mix = np.linalg.eigh(new.T @ rest)
        mix = mix[:, energy > 1e-10 * energy[-1]] / np.sqrt(energy[energy > 1e-10 * energy[-1]])
        loads = ring.inertia((new @ mix).reshape(shape))
        shapes, forces = np.hstack([shapes, new @ mix]), np.hstack([forces, rest @ mix])
        inertia = np.hstack([inertia, loads.reshape(len(shapes), -1)])
        values, weights = eigh(shapes.T @ inertia, shapes.T @ forces)
        before, found = found, values[::-1][:count]
        if len(found) == len(before) and np.allclose(before, found, rtol=_TOLERANCE, atol=0):
            return found, (shapes @ (weights[:, ::-1][:, :count] / np.sqrt(found))).reshape(shape)
    raise SolveError(f"The modes of the ring on its supports did not converge in {_STEPS} steps.")


def ring_waves(mesh: VibrationMesh, count: int) -> RingWaves:
    ring = _Ring(mesh)
    inverses, motions = _lowest(ring, count)
    waves = []
    for harmonic, own in enumerate(np.fft.rfft(motions, axis=0)):
        # Each harmonic but the real ones stands for its conjugate too.
        share = (1 if 2 * harmonic % ring.teeth == 0 else 2) / ring.teeth
        waves.append(share * by_parts(ring.basis.dot, ring.spread(harmonic) @ own))
    return RingWaves(1 / inverses - ring.shift, np.array(waves))
