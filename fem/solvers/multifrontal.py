"""Multifrontal Cholesky for swept meshes, on dense BLAS.

All unknowns behind one node of the section form a block, so a solid's graph is only as large as its
section's and its fronts are large and dense. Unlike the sparse solvers' Python interfaces it can also skip
the zeros of sparse loads and outputs, which is most of the work in a compliance table.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from pitchline.geometry import SolveError
from pitchline.geometry.common import Indices

Dense = NDArray[Any]


@dataclass
class _Supernode:
    pivots: list[int]
    border: set[int]
    children: list["_Supernode"]


@dataclass(frozen=True)
class _Front:
    pivots: slice
    border: Indices
    children: list[int]
    inverse: Dense
    """Of the pivots' triangular factor."""
    below: Dense


def _supernodes(matrix: sparse.csr_array, block: int) -> list[_Supernode]:
    """The elimination tree of the blocks in minimum-degree order, children before parents."""
    count = matrix.shape[0] // block
    linked = np.zeros((count, count), dtype=bool)
    for node in range(count):
        linked[node, matrix.indices[matrix.indptr[node * block] : matrix.indptr[(node + 1) * block]] // block] = True
    linked |= linked.T
    # scipy offers its minimum-degree ordering only through a factorisation.
    dominant = sparse.csc_array(linked + count * np.eye(count))
    rank = splu(dominant, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}).perm_c
    waiting: dict[int, list[_Supernode]] = {}
    roots: list[_Supernode] = []
    for node in np.argsort(rank).tolist():
        children = waiting.pop(node, [])
        later = set(np.flatnonzero(linked[node] & (rank > rank[node])).tolist())
        this = _Supernode([node], later.union(*(child.border for child in children)) - {node}, [])
        for child in children:
            # A few explicit zeros cost less than handing a front on.
            zeros = len(child.pivots) * (len(this.pivots) + len(this.border) - len(child.border))
            if zeros <= len(child.border) / 2:
                this.pivots = child.pivots + this.pivots
                this.children += child.children
            else:
                this.children.append(child)
        if this.border:
            parent = min(this.border, key=lambda other: rank[other])
            waiting.setdefault(parent, []).append(this)
        else:
            roots.append(this)
    ordered = []
    while roots:
        ordered.append(roots.pop())
        roots += ordered[-1].children
    return ordered[::-1]


def _runs(places: Indices) -> list[tuple[slice, slice]]:
    """Each stretch of consecutive values, as a slice of the array and a slice of its values."""
    starts = [0, *(np.flatnonzero(np.diff(places) != 1) + 1).tolist()]
    ends = [*starts[1:], len(places)]
    return [(slice(a, b), slice(places[a], places[b - 1] + 1)) for a, b in zip(starts, ends, strict=True)]


class FrontalCholesky:
    # Only numpy's BLAS is called: scipy ships a second one, and their idle threads fight for the cores.

    def __init__(self, matrix: sparse.csr_array, block: int) -> None:
        supernodes = _supernodes(matrix, block)
        nodes = np.concatenate([supernode.pivots for supernode in supernodes])
        place, within = np.argsort(nodes), np.arange(block)
        self._order = (nodes[:, None] * block + within).ravel()
        permuted = matrix[self._order][:, self._order]
        number = {id(supernode): index for index, supernode in enumerate(supernodes)}
        self._fronts: list[_Front] = []
        updates: dict[int, Dense] = {}
        start = 0
        for supernode in supernodes:
            size = block * len(supernode.pivots)
            pivots = slice(start, start + size)
            border = (np.sort(place[list(supernode.border)])[:, None] * block + within).ravel()
            members = np.r_[pivots, border]
            front = np.zeros((len(members),) * 2, dtype=matrix.dtype)
            front[:, :size] = permuted[pivots][:, members].toarray().conj().T
            children = [number[id(child)] for child in supernode.children]
            for child in children:
                update, runs = updates.pop(child), _runs(np.searchsorted(members, self._fronts[child].border))
                for row, (rows, to_rows) in enumerate(runs):
                    for columns, to_columns in runs[: row + 1]:
                        front[to_rows, to_columns] += update[rows, columns]
            try:
                inverse = _triangular_inverse(np.linalg.cholesky(front[:size, :size]))
            except np.linalg.LinAlgError as error:
                raise SolveError("The stiffness matrix is not positive definite.") from error
            below = front[size:, :size] @ inverse.conj().T
            update = below @ np.array(below.conj().T)
            updates[len(self._fronts)] = np.subtract(front[size:, size:], update, out=update)
            self._fronts.append(_Front(pivots, border, children, inverse, below))
            start += size

    def solve(self, loads: Dense) -> Dense:
        x = loads[self._order].astype(np.result_type(loads, self._fronts[0].inverse))
        for front in self._fronts:
            x[front.pivots] = front.inverse @ x[front.pivots]
            x[front.border] -= front.below @ x[front.pivots]
        for front in reversed(self._fronts):
            rest = x[front.pivots].conj() - front.below.T @ x[front.border].conj()
            x[front.pivots] = (front.inverse.T @ rest).conj()
        solution = np.empty_like(x)
        solution[self._order] = x
        return solution

    def products(self, outputs: sparse.csr_array, loads: sparse.csr_array) -> Dense:
        total = np.zeros((outputs.shape[0], loads.shape[1]), np.result_type(loads.dtype, self._fronts[0].inverse))
        for (rows, left), (columns, right) in zip(self._forward(outputs.conj().T), self._forward(loads), strict=True):
            if len(rows) and len(columns):
                product = left.conj().T @ right
                column_runs = _runs(columns)
                for some_rows, to_rows in _runs(rows):
                    for some_columns, to_columns in column_runs:
                        total[to_rows, to_columns] += product[some_rows, some_columns]
        return total

    def _forward(self, loads: sparse.csr_array) -> Iterator[tuple[Indices, Dense]]:
        """For each front, the columns of L⁻¹ loads that are not zero on its pivots, and their values."""
        permuted = sparse.csr_array(loads)[self._order]
        carried: dict[int, tuple[Indices, Dense]] = {}
        for index, front in enumerate(self._fronts):
            own = permuted[front.pivots]
            parts = {child: carried.pop(child) for child in front.children}
            columns = np.unique(np.concatenate([own.indices, *(part[0] for part in parts.values())]))
            members, size = np.r_[front.pivots, front.border], own.shape[0]
            work = np.zeros((len(members), len(columns)), np.result_type(own.dtype, front.inverse))
            work[:size] = own[:, columns].toarray()
            for child, (child_columns, values) in parts.items():
                if len(child_columns):
                    column_runs = _runs(np.searchsorted(columns, child_columns))
                    for rows, to_rows in _runs(np.searchsorted(members, self._fronts[child].border)):
                        for some_columns, to_columns in column_runs:
                            work[to_rows, to_columns] += values[rows, some_columns]
            solved = front.inverse @ work[:size]
            work[size:] -= front.below @ solved
            carried[index] = columns, work[size:]
            yield columns, solved


def _triangular_inverse(lower: Dense) -> Dense:
    half = len(lower) // 2
    if half < 48:
        return np.linalg.inv(lower)
    inverse = np.zeros_like(lower)
    inverse[:half, :half] = _triangular_inverse(lower[:half, :half])
    inverse[half:, half:] = _triangular_inverse(lower[half:, half:])
    inverse[half:, :half] = -inverse[half:, half:] @ lower[half:, :half] @ inverse[:half, :half]
    return inverse
