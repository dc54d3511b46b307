"""A section swept along the face, straight or twisted, in quadratic wedges.

Displacements and stresses are taken in axes that turn with the section. In those axes every section of a
helical gear is the same, so the matrices are Kronecker products of the section's and the face's, and the
helix is exact.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from scipy import sparse
from skfem import Basis, BilinearForm, ElementLineP2, ElementTriP2, MeshLine, MeshTri2

from pitchline.fem.meshing.shape_functions import gradient_operators
from pitchline.geometry import Material
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.tooth.outline import turned

from .elasticity import lame_parameters


def _strain_from(*entries: tuple[int, int, float]) -> Array:
    """The matrix from a derivative of (ux, uy, uz) to engineering strains xx, yy, zz, xy, yz, zx."""
    matrix = np.zeros((6, 3))
    for strain, direction, factor in entries:
        matrix[strain, direction] = factor
    return matrix


_BY_X = _strain_from((0, 0, 1), (3, 1, 1), (5, 2, 1))
_BY_Y = _strain_from((1, 1, 1), (3, 0, 1), (4, 2, 1))
_BY_Z = _strain_from((2, 2, 1), (4, 1, 1), (5, 0, 1))
_AXES_TURNING = _strain_from((4, 0, 1), (5, 1, -1))


def _section_terms(u: Any, x: Any) -> tuple[Any, Any, Any, Any]:
    """A field's derivatives by x, by y and by anticlockwise angle, and its value."""
    return u.grad[0], u.grad[1], x[0] * u.grad[1] - x[1] * u.grad[0], u


@dataclass(frozen=True, eq=False)
class SolidBody:
    mesh: MeshTri2
    material: Material
    planes: Array
    """The z of the element boundaries along the face, rising."""
    twist: float = 0.0
    """Anticlockwise turn of the section per mm along +z."""
    triangles: Indices | None = None
    """Those of the section that are solid, if not all are."""

    @property
    def dimension(self) -> int:
        return 3

    @cached_property
    def layers(self) -> Array:
        count = len(self.planes)
        return np.asarray(np.interp(np.arange(2 * count - 1) / 2, np.arange(count), self.planes))

    @property
    def turn(self) -> Array:
        return self.twist * self.layers

    @property
    def hand(self) -> Array:
        return np.ones(len(self.layers))

    @property
    def smooth_stretches(self) -> list[Array]:
        """The layers, in groups over each of which a polynomial can follow the displacement."""
        return [self.layers]

    @property
    def points(self) -> Array:
        """Every node (section nodes, layers, 3) where it really is."""
        section = turned(self.mesh.doflocs.T[:, None], -self.twist * self.layers)
        return np.asarray(np.dstack([section, np.broadcast_to(self.layers, section.shape[:2])]))

    @cached_property
    def _basis(self) -> Basis:
        return Basis(self.mesh, ElementTriP2(), intorder=4, elements=self.triangles)

    def _face_matrix(self, test_slope: bool, trial_slope: bool) -> sparse.csr_array:
        def form(u: Any, v: Any, _: Any) -> Any:
            return (v.grad[0] if test_slope else v) * (u.grad[0] if trial_slope else u)

        basis = Basis(MeshLine(self.planes), ElementLineP2())
        order = np.argsort(basis.doflocs[0])
        return sparse.csr_array(BilinearForm(form).assemble(basis))[order][:, order]

    def _section_matrix(self, test: int, trial: int) -> sparse.csr_array:
        def form(u: Any, v: Any, w: Any) -> Any:
            return _section_terms(v, w.x)[test] * _section_terms(u, w.x)[trial]

        return sparse.csr_array(BilinearForm(form).assemble(self._basis))

    @property
    def _moduli(self) -> Array:
        lam, mu = lame_parameters(self.material)
        return np.asarray(np.diag([2 * mu] * 3 + [mu] * 3) + np.pad(np.full((3, 3), lam), (0, 3)))

    @property
    def _strains(self) -> tuple[Array, Array, Array, Array]:
        """The strain that each of `_section_terms` makes."""
        return _BY_X, _BY_Y, -self.twist * _BY_Z, self.twist * _AXES_TURNING

    def stiffness(self) -> sparse.csr_array:
        forms = {}
        for i, j in combinations_with_replacement(range(4), 2):
            forms[i, j] = self._section_matrix(i, j)
            forms[j, i] = forms[i, j].T
        strains, moduli = self._strains, self._moduli
        within = sum(sparse.kron(form, strains[i].T @ moduli @ strains[j], "csr") for (i, j), form in forms.items())
        mixed = sum(sparse.kron(forms[i, 3], strains[i].T @ moduli @ _BY_Z, "csr") for i in range(4))
        axial = sparse.kron(forms[3, 3], _BY_Z.T @ moduli @ _BY_Z, "csr")
        coupling = _kron(mixed, self._face_matrix(False, True))
        return sparse.csr_array(
            _kron(within, self._face_matrix(False, False))
            + _kron(axial, self._face_matrix(True, True))
            + (coupling + coupling.T)
        )

    def mass(self, density: float) -> sparse.csr_array:
        section = sparse.kron(self._section_matrix(3, 3), density * sparse.eye_array(3), "csr")
        return _kron(section, self._face_matrix(False, False))

    @cached_property
    def _gradients(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        return gradient_operators(self.mesh)

    @cached_property
    def _slope(self) -> sparse.csr_array:
        """Takes values in the layers to their z derivative there, averaged between elements."""
        slope, shares = np.zeros((len(self.layers),) * 2), np.zeros((len(self.layers), 1))
        for element, length in enumerate(np.diff(self.planes)):
            span = slice(2 * element, 2 * element + 3)
            slope[span, span] += np.array([[-3, 4, -1], [-1, 0, 1], [1, -4, 3]]) / length
            shares[span] += 1
        return sparse.csr_array(slope / shares)

    def stress_at(self, values: sparse.csr_array) -> list[sparse.csr_array]:
        by_x, by_y = self._gradients
        x, y = self.mesh.doflocs[:, :, None]
        terms = (values @ by_x, values @ by_y, values @ (by_y.multiply(x) - by_x.multiply(y)), values)
        same_layer = sparse.eye_array(len(self.layers))
        operators = []
        for law in self._moduli:
            within = sum(sparse.kron(t, [law @ s], "csr") for t, s in zip(terms, self._strains, strict=True))
            axial = sparse.kron(values, [law @ _BY_Z], "csr")
            operators.append(_kron(within, same_layer) + _kron(axial, self._slope))
        return operators

    def layer_weights(self, low: Array, high: Array) -> Array:
        """A stretch that sticks out of the face is moved back in."""
        shift = np.maximum(self.planes[0] - low, 0) - np.maximum(high - self.planes[-1], 0)
        return np.asarray((self._integrals(high + shift) - self._integrals(low + shift)) / (high - low)[..., None])

    def _integrals(self, z: Array) -> Array:
        """Of each layer's shape function, from the first face up to z."""
        lengths = np.diff(self.planes)
        t = np.clip((z[..., None] - self.planes[:-1]) / lengths, 0, 1)
        total = np.zeros((*z.shape, len(self.layers)))
        total[..., :-1:2] += lengths * t * (1 - 1.5 * t + t**2 * 2 / 3)
        total[..., 1::2] += lengths * t**2 * (2 - t * 4 / 3)
        total[..., 2::2] += lengths * t**2 * (t * 2 / 3 - 0.5)
        return total


def _kron(section: sparse.csr_array, face: sparse.csr_array) -> sparse.csr_array:
    section.eliminate_zeros()
    return sparse.csr_array(sparse.kron(section, face, "csr"))
