"""The stiffness and mass of a whole gear, one harmonic at a time, from a single real factorisation.

In harmonic k the next sector moves as this one times exp(2πik/z). A harmonic's unknowns are the sector's
interior followed by its left cut. The matrices are never formed: the interior is condensed onto the cuts.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.linalg import LinAlgError, cho_factor, cho_solve
from scipy.sparse.linalg import LinearOperator, eigsh

from pitchline.fem.compliance.cyclic import cyclic_map
from pitchline.fem.solvers.factorisation import factorise
from pitchline.geometry import SolveError
from pitchline.geometry.common import Array
from pitchline.geometry.idealisation import require_alike_teeth
from pitchline.geometry.lazy import cached_property

from .vibration_mesh import VibrationMesh, density

Dense = NDArray[Any]
"""Real or complex."""


def by_parts(operator: Callable[[Array], Array], columns: Dense) -> Dense:
    """A real linear operator on complex columns, in real arithmetic."""
    parts = np.ascontiguousarray(columns, dtype=complex).view(float)
    return np.ascontiguousarray(operator(parts)).view(complex)


class Folded(NamedTuple):
    """A symmetric matrix on both cuts, as a Hermitian one on the left cut for any phase between them."""

    own: Array
    even: Array
    odd: Array

    @classmethod
    def of(cls, matrix: Array) -> "Folded":
        n = len(matrix) // 2
        across = matrix[:n, n:]
        return cls(matrix[:n, :n] + matrix[n:, n:], across + across.T, across - across.T)

    def at(self, phase: complex) -> Dense:
        real = self.own + phase.real * self.even
        if not isinstance(phase, complex):
            return real
        matrix = np.empty(real.shape, dtype=complex)
        matrix.real, matrix.imag = real, phase.imag * self.odd
        return matrix


class Substructure:
    def __init__(self, mesh: VibrationMesh, free_bore: bool = False) -> None:
        gear, sector, body = mesh.gear, mesh.sector, mesh.body
        require_alike_teeth(gear)
        self.mesh = mesh
        self.teeth = gear.tooth_count
        self.free_bore = free_bore
        held = np.zeros(0, np.intp) if free_bore else sector.bore
        parts = cyclic_map(sector, body, held)
        basis = mesh.cut_basis(held)
        inner_basis, blocks = mesh.inner_basis(parts.inner_nodes)
        self.interior = parts.interior if inner_basis is None else sparse.csr_array(parts.interior @ inner_basis)
        self.cuts = sparse.hstack([parts.left @ basis, parts.right @ basis], "csr")
        self.inside, self.cut_size = self.interior.shape[1], basis.shape[1]
        self.mass = mesh.mass
        self.shift = 1e-3 * gear.material.shear_modulus / density(gear) / gear.tip_radius**2 if free_bore else 0.0
        """This much of the mass is added to the stiffness, which makes that of a free gear definite."""
        stiffness = body.stiffness() + self.shift * self.mass if free_bore else body.stiffness()
        rows = parts.interior.tocsc().indices

        def inner(matrix: sparse.csr_array) -> sparse.csr_array:
            own = matrix[rows][:, rows]
            return own if inner_basis is None else sparse.csr_array(inner_basis.T @ (own @ inner_basis))

        self._inner_stiffness, self._inner_mass = inner(stiffness), inner(self.mass)
        self._factor = factorise(self._inner_stiffness, blocks)
        cut_forces = stiffness @ self.cuts
        self._coupling = sparse.csr_array(self.interior.T @ cut_forces)
        self._following = self._factor.solve((-self._coupling).toarray())
        self.condensed = Folded.of((self.cuts.T @ cut_forces).toarray() + self._coupling.T @ self._following)
        """The cut's stiffness, with the interior following statically."""
        self._inner_modes: tuple[Array, Array] = np.zeros(0), np.zeros((self.inside, 0))

    @property
    def harmonics(self) -> range:
        """The others are the conjugates of these."""
        return range(self.teeth // 2 + 1)

    def phase(self, harmonic: int) -> complex:
        """A float where the harmonic is real."""
        if 2 * harmonic % self.teeth == 0:
            return -1.0 if harmonic else 1.0
        return complex(np.exp(2j * np.pi * harmonic / self.teeth))

    def cut_factor(self, harmonic: int) -> Any:
        try:
            return cho_factor(self.condensed.at(self.phase(harmonic)), overwrite_a=True, check_finite=False)
        except LinAlgError as error:
            raise SolveError("The stiffness matrix is not positive definite.") from error

    def expand(self, unknowns: Dense, phase: Dense | complex) -> Dense:
        """The displacements of the whole sector, for columns that each have a phase."""
        cut = unknowns[self.inside :]
        inside = by_parts(self.interior.dot, unknowns[: self.inside])
        return np.asarray(inside + by_parts(self.cuts.dot, np.vstack([cut, phase * cut])))

    def contract(self, forces: Dense, phase: Dense | complex) -> Dense:
        """The adjoint of `expand`."""
        left, right = np.split(by_parts(self.cuts.T.dot, forces), 2)
        return np.vstack([by_parts(self.interior.T.dot, forces), left + np.conj(phase) * right])

    def inertia(self, unknowns: Dense, phase: Dense | complex) -> Dense:
        return self.contract(by_parts(self.mass.dot, self.expand(unknowns, phase)), phase)

    def deflect(self, loads: Dense, phase: Dense, factors: list[tuple[slice, Any]]) -> Dense:
        """K⁻¹ loads. Each slice of the columns has the `cut_factor` of its harmonic."""
        held = by_parts(self._factor.solve, loads[: self.inside])
        left, right = np.split(by_parts(self._coupling.T.dot, held), 2)
        cut = loads[self.inside :] - left - phase.conj() * right
        for columns, factor in factors:
            cut[:, columns] = cho_solve(factor, cut[:, columns], check_finite=False)
        return np.vstack([held + self.following(cut, phase), cut])

    def following(self, cut: Dense, phase: Dense | complex) -> Dense:
        """How the unloaded interior follows the cuts."""
        return by_parts(self._following.dot, np.vstack([cut, phase * cut]))

    @cached_property
    def cut_inertia(self) -> tuple[Array, Array]:
        """The mass of both cuts with the interior following, and the inertia loads of that on the interior."""
        following, on_cuts = self._following, self.mass @ self.cuts
        across = sparse.csr_array(self.interior.T @ on_cuts)
        on_interior = self._inner_mass @ following + across
        return (self.cuts.T @ on_cuts).toarray() + across.T @ following + following.T @ on_interior, on_interior

    def on_cuts(self, forces: Array) -> Array:
        """Forces on the sector, condensed onto both cuts."""
        return np.asarray(self.cuts.T @ forces + self._following.T @ (self.interior.T @ forces))

    def inner_modes(self, limit: float) -> tuple[Array, Array]:
        """Some of the lowest modes with both cuts held: enough for the last eigenvalue to pass `limit`."""
        size = self.inside
        while not len(self._inner_modes[0]) or self._inner_modes[0][-1] < limit:
            count = max(2 * len(self._inner_modes[0]), 6)
            if count >= size // 2:
                raise SolveError("The mesh has too few unknowns for modes this high. Use a finer mesh.")
            inverse = LinearOperator((size, size), self._factor.solve, dtype=float)
            start = np.random.default_rng(0).standard_normal(size)
            values, shapes = eigsh(self._inner_stiffness, count, self._inner_mass, 0, v0=start, OPinv=inverse, tol=1e-6)
            self._inner_modes = np.sort(values), shapes[:, np.argsort(values)]
        return self._inner_modes

    @cached_property
    def momentum(self) -> Array:
        """The inertia loads of a rigid turn, scaled to unit moment of inertia."""
        loads = self.mass @ self.mesh.rotation
        return np.asarray(loads / np.sqrt(self.mesh.rotation @ loads))
