"""One small interface to the sparse solvers."""

from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from pitchline.geometry import SolveError

from .frontal import FrontalCholesky


class Factor(Protocol):
    """A factorised symmetric or Hermitian positive definite matrix A."""

    def solve(self, loads: NDArray[Any]) -> NDArray[Any]:
        """A⁻¹ loads, for a vector or for dense columns."""

    def products(self, outputs: sparse.csr_array, loads: sparse.csr_array) -> NDArray[Any]:
        """outputs A⁻¹ loads, for sparse rows and sparse columns."""


class SuperLU:
    def __init__(self, matrix: sparse.csr_array) -> None:
        try:
            self._lu = splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
        except RuntimeError as error:
            raise SolveError(f"The stiffness matrix could not be factorised: {error}") from error

    def solve(self, loads: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(self._lu.solve(loads))

    def products(self, outputs: sparse.csr_array, loads: sparse.csr_array) -> NDArray[Any]:
        # A few columns at a time stay in the processor's cache.
        columns = loads.tocsc()
        chunks = (columns[:, start : start + 32].toarray() for start in range(0, loads.shape[1], 32))
        return np.hstack([outputs @ self.solve(chunk) for chunk in chunks])


def factorise(matrix: sparse.csr_array, block: int = 1) -> Factor:
    """`block` is the number of consecutive unknowns that belong to one node of the section."""
    return FrontalCholesky(matrix, block) if block >= 15 else SuperLU(matrix)
