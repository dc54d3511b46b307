"""The static response of a whole gear, bore fixed, from one sector.

Each sector works in its own axes, in which all are alike. Its interior is condensed onto its two cuts, and the
ring of cuts is then solved as small dense systems. The result equals that of the whole meshed gear.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pitchline.fem.bodies.elasticity import Body
from pitchline.fem.meshing.sector import Sector
from pitchline.fem.solvers.factorisation import factorise
from pitchline.fem.solvers.ring import ring_flexibility
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.tooth.outline import turned


@dataclass(frozen=True)
class CyclicMap:
    """A sector's displacements are `interior @ a + left @ b + right @ c`, c being the next sector's b."""

    interior: sparse.csr_array
    left: sparse.csr_array
    right: sparse.csr_array


def cyclic_map(sector: Sector, body: Body, fixed: Indices) -> CyclicMap:
    """The map for a body whose `fixed` section nodes do not move."""
    nodes = sparse.eye_array(len(sector.points), format="csc")
    free = ~np.isin(sector.left, fixed)
    inside = np.setdiff1d(np.arange(len(sector.points)), np.r_[sector.left, sector.right, fixed])
    layers, axes = sparse.eye_array(len(body.layers)), np.eye(body.dimension)

    def spread(selected: Indices, rotation: Array) -> sparse.csr_array:
        return sparse.csr_array(sparse.kron(sparse.kron(nodes[:, selected], rotation, "csr"), layers, "csr"))

    to_this_sector = turned(axes, sector.gear.pitch_angle).T
    return CyclicMap(spread(inside, axes), spread(sector.left[free], axes), spread(sector.right[free], to_this_sector))


class CyclicBody:
    def __init__(self, sector: Sector, body: Body, cut_basis: sparse.csr_array | None = None) -> None:
        """The columns of `cut_basis`, if given, are the only shapes that a cut may take."""
        self._count = sector.gear.teeth
        parts = cyclic_map(sector, body, sector.bore)
        cuts = [cut if cut_basis is None else cut @ cut_basis for cut in (parts.left, parts.right)]
        self._interior = parts.interior
        self._cuts = sparse.hstack(cuts, "csr")
        self._size = cuts[0].shape[1]
        stiffness = body.stiffness()
        cut_forces = stiffness @ self._cuts
        self._coupling = sparse.csr_array(self._interior.T @ cut_forces)
        self._cut_stiffness = (self._cuts.T @ cut_forces).toarray()
        inside = self._interior.tocsc().indices
        self._factor = factorise(stiffness[inside][:, inside], body.dimension * len(body.layers))
        self._condensed: Array | None = None
        self._ring: list[Array] = []

    def influence(self, loads: sparse.csr_array, readings: Sequence[tuple[sparse.csr_array, range]]) -> list[Array]:
        """What each column of `loads` on tooth 0 does to other teeth.

        A reading is a matrix on a sector's displacements and the teeth, counted clockwise, to apply it to.
        Each gives an array (teeth, rows, loads).
        """
        outputs = sparse.vstack([matrix for matrix, _ in readings], "csr")
        n, both = self._size, 2 * self._size
        # With both cuts held: the forces on the cuts, then the readings, under a motion of each cut, then each load.
        held = self._factor.products(
            sparse.vstack([self._coupling.T, outputs @ self._interior], "csr"),
            sparse.hstack([self._coupling, self._interior.T @ loads], "csr"),
        )
        self._condensed = self._cut_stiffness - held[:both, :both]
        on_cuts = (self._cuts.T @ loads).toarray() - held[:both, both:]
        from_cuts = (outputs @ self._cuts).toarray() - held[both:, :both]

        cuts = range(min(teeth.start for _, teeth in readings), max(teeth.stop for _, teeth in readings) + 1)
        # One cut more than the tables need spares pictures of the teeth in mesh a second condensation.
        self._condense_ring(max(1 - cuts.start, cuts.stop))
        moved = np.array([self._between(cut) @ on_cuts[:n] + self._between(cut - 1) @ on_cuts[n:] for cut in cuts])
        results, start = [], 0
        for matrix, teeth in readings:
            rows = slice(start, start + matrix.shape[0])
            result = np.empty((len(teeth), matrix.shape[0], loads.shape[1]))
            for tooth, values in zip(teeth, result, strict=True):
                first = tooth - cuts.start
                np.matmul(from_cuts[rows], moved[first : first + 2].reshape(both, -1), out=values)
                if tooth % self._count == 0:
                    values += held[both:, both:][rows]
            results.append(result)
            start = rows.stop
        return results

    def displacements(self, loads: Array, loaded: Indices, teeth: Indices) -> Array:
        """The displacements (teeth, unknowns) under rows of `loads` acting together on the `loaded` teeth."""
        n = self._size
        held = self._factor.solve(self._interior.T @ loads.T)
        on_cuts = self._cuts.T @ loads.T - self._coupling.T @ held
        self._condense_ring(int(np.abs(teeth[:, None] - loaded).max()) + 1)
        forces = [*zip(loaded, on_cuts[:n].T, strict=True), *zip(loaded + 1, on_cuts[n:].T, strict=True)]
        cuts = {cut: sum(self._between(cut - at) @ force for at, force in forces) for cut in {*teeth, *(teeth + 1)}}
        moved = np.array([np.r_[cuts[tooth], cuts[tooth + 1]] for tooth in teeth]).T
        same_tooth = (loaded[:, None] - teeth) % self._count == 0
        inside = held @ same_tooth - self._factor.solve(self._coupling @ moved)
        return np.asarray((self._interior @ inside + self._cuts @ moved).T)

    def _condense_ring(self, reach: int) -> None:
        if self._condensed is None:
            self._condensed = self._cut_stiffness - self._factor.products(self._coupling.T, self._coupling)
        reach = min(reach, self._count // 2)
        if len(self._ring) <= reach:
            self._ring = ring_flexibility(self._condensed, self._count, reach)

    def _between(self, distance: int) -> Array:
        """How a cut moves under unit forces on the one `distance` cuts before it."""
        distance %= self._count
        return self._ring[distance] if 2 * distance <= self._count else self._ring[self._count - distance].T
