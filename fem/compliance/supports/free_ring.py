"""Lets go of a ring's outer circle, and holds it again on the supports.

A load on the wholly held ring leaves reactions on the outer circle. Put on the free ring, those move the circle, which
is solved harmonic by harmonic since all sectors are alike. The supports' forces then bring their own patches back.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag

from pitchline.fem.bodies.plane import PlaneBody
from pitchline.fem.bodies.solid import assembled
from pitchline.fem.compliance.cyclic import Condensed
from pitchline.fem.compliance.gear_model import GearModel
from pitchline.fem.solvers.blocks import Dense
from pitchline.geometry.common import Array, Indices

from .outer_circle import OuterCircle
from .release import Release

_NEGLIGIBLE_LOAD, _NEGLIGIBLE_STRESS = 1e-8, 1e-7
"""Shares of the energy, and of the square of the stress."""
_RIGID = (0, 1)
"""The harmonics that hold the free ring's rigid motions. Springs steady them, and are taken off again."""


class _Harmonic(NamedTuple):
    flexibility: Dense
    """Of the outer circle."""
    readings: Dense
    """Per motion of the outer circle."""


class FreeRing:
    """`rows` are what is read in a sector. The loads on the flank are read too, and come first."""

    def __init__(self, model: GearModel, rows: Sequence[sparse.csr_array] = ()) -> None:
        assert model.gear.supports
        self._model, self._teeth = model, model.gear.tooth_count
        self._circle = circle = OuterCircle(model.sector, model.body)
        self._forces = circle.support_forces(model.gear.supports)
        self._moves = moves = circle.displacements()
        self._pulls = -_stiffness_times(model, moves)
        read = [model.readings(model.points), *rows]
        self._ends = np.cumsum([part.shape[0] for part in read])
        everything = sparse.vstack([self._pulls.T, *read], "csr")
        self._parts = model.cyclic.condensed(everything, moves.shape[1])
        self._direct = (everything @ moves).toarray()
        self._spring = -float(self._direct[: moves.shape[1]].diagonal().mean())

    def _harmonic(self, harmonic: int, parts: list[Condensed], direct: Array) -> _Harmonic:
        phase, circle = np.exp(2j * np.pi * harmonic / self._teeth), self._circle
        own = np.vstack([np.eye(circle.size), phase * np.eye(circle.per_node, circle.size)])
        count, found = len(own), (direct + sum(part.held for part in parts)) @ own
        for stiffness, on_cuts, _ in parts:
            half = len(stiffness) // 2
            across = phase * stiffness[:half, half:]
            folded = stiffness[:half, :half] + stiffness[half:, half:] + across + across.conj().T
            cut = np.linalg.solve(folded, (on_cuts[:half, :count] + phase.conjugate() * on_cuts[half:, :count]) @ own)
            found += (on_cuts[:half] + phase * on_cuts[half:]).T @ cut
        # What the first rows read is the force that the sector puts on its outer nodes.
        stiffness = -own.conj().T @ found[:count]
        if harmonic in _RIGID:
            stiffness += self._spring * circle.even_motions() @ circle.even_motions().T
        return _Harmonic(np.linalg.inv(stiffness), found[count:])

    def _bases(self) -> list[Array]:
        """For the loads and for each kind of row, the few combinations that the outer circle has to do with."""
        samples = np.unique(np.r_[0, np.geomspace(1, self._teeth // 2, 8).round()]).astype(int).tolist()
        loads, columns = np.zeros((self._ends[0],) * 2), []
        forces = np.random.default_rng(0).standard_normal((self._circle.size, min(self._circle.size, 24)))
        for harmonic in samples:
            flexibility, readings = self._harmonic(harmonic, self._parts, self._direct)
            of_loads, *of_rows = np.split(readings, self._ends[:-1])
            work = (of_loads @ flexibility @ of_loads.conj().T).real
            loads += work / np.trace(work)
            read = [rows @ (flexibility @ forces) for rows in of_rows]
            columns.append([np.hstack([own.real, own.imag]) / np.linalg.norm(own) for own in read])
        values, modes = np.linalg.eigh(loads)
        bases = [modes[:, values > _NEGLIGIBLE_LOAD * values[-1]]]
        for some in map(np.hstack, zip(*columns, strict=True)):
            shapes, sizes, _ = np.linalg.svd(some, full_matrices=False)
            # A few probes mix displacements with stresses, whose sizes say nothing of each other.
            bases.append(
                np.eye(len(some)) if len(some) < 40 else shapes[:, sizes**2 > _NEGLIGIBLE_STRESS * sizes[0] ** 2]
            )
        return bases

    def _holding_forces(self) -> list[sparse.csr_array]:
        """Those of each support, and then those that cancel the springs."""
        turn = 2 * np.pi * np.arange(self._teeth) / self._teeth
        waves = np.column_stack([np.ones_like(turn), np.cos(turn), np.sin(turn)])
        springs = np.kron(waves / np.linalg.norm(waves, axis=0), self._circle.even_motions())
        return [*self._forces, sparse.csr_array(springs)]

    def _release(self, modes: Array, reduce: Array, with_motions: bool = False) -> tuple[Array, ...]:
        """`Release`'s five tables, for the `modes` of the loads and the readings that `reduce` combines."""
        count, teeth, size, loads = self._moves.shape[1], self._teeth, self._circle.size, modes.shape[1]
        kept = block_diag(np.eye(count), modes, reduce)
        parts = [Condensed(stiffness, on_cuts @ kept, kept.T @ held) for stiffness, on_cuts, held in self._parts]
        direct = kept.T @ self._direct
        harmonics = [self._harmonic(harmonic, parts, direct) for harmonic in range(teeth // 2 + 1)]
        flexibility, readings = (np.array(values) for values in zip(*harmonics, strict=True))
        per_force = readings @ flexibility
        if with_motions:
            per_force = np.concatenate([per_force, flexibility], axis=1)
        free = np.fft.irfft(per_force @ readings[:, :loads].conj().swapaxes(1, 2), teeth, axis=0)

        forces, held, columns = self._holding_forces(), [], []
        for own in forces:
            waves = np.fft.rfft(own.toarray().reshape(teeth, size, -1), axis=0)
            moved = np.fft.irfft(flexibility @ waves, teeth, axis=0).reshape(teeth * size, -1)
            columns.append(np.vstack([other.T @ moved for other in forces]))
            held.append(np.fft.irfft(per_force @ waves, teeth, axis=0))
        give, springs = np.hstack(columns), forces[-1].shape[1]
        give[-springs:, -springs:] -= np.eye(springs) / self._spring
        pushes, read_held = np.split(np.concatenate(held, axis=2), [loads], axis=1)
        holds = -np.linalg.solve(give, pushes.reshape(-1, len(give)).T).T.reshape(pushes.shape)
        return free[:, :loads], pushes, holds, free[:, loads:].transpose(2, 0, 1), read_held.transpose(2, 0, 1)

    def release(self) -> Release:
        """The rows must be the stress in the roots, and then the probes."""
        modes, stresses, probes = self._bases()
        free, pushes, holds, read_free, read_held = self._release(modes, block_diag(stresses, probes))
        of_loads, of_supports = (np.ascontiguousarray(table, np.float32) for table in (read_free, read_held))
        stresses, probes = np.split(block_diag(stresses, probes).T.astype(np.float32), [len(stresses)], axis=1)
        free, pushes, holds = map(np.ascontiguousarray, (free, pushes, holds))
        return Release(modes, free, pushes, holds, of_loads, of_supports, stresses, probes)

    def displacements(self, loads: Array, loaded: Indices, teeth: Indices) -> Array:
        """What is added (teeth, unknowns) under rows of the table's `loads`, which act on the `loaded` teeth."""
        *_, holds, free, held = self._release(loads.T, np.zeros((0, 0)), with_motions=True)
        own = np.arange(len(loaded))
        motions = np.tensordot(holds[loaded % self._teeth, own].sum(axis=0), held, 1)
        motions += sum(np.roll(table, tooth, axis=0) for table, tooth in zip(free, loaded, strict=True))
        motions = np.hstack([motions, np.roll(motions, -1, axis=0)[:, : self._circle.per_node]])
        inside = self._model.cyclic.displacements(motions @ self._pulls.T, np.arange(self._teeth), teeth)
        return np.asarray(inside + motions[teeth % self._teeth] @ self._moves.T)


def _stiffness_times(model: GearModel, moves: sparse.csr_array) -> sparse.csr_array:
    """A solid's whole matrix takes long to assemble, and only the outer nodes' columns are needed."""
    body = model.body
    if isinstance(body, PlaneBody):
        return sparse.csr_array(body.stiffness() @ moves)
    outer = sparse.diags_array(np.repeat(np.isin(np.arange(len(model.sector.points)), model.sector.bore), 3) * 1.0)
    terms = [(sparse.csr_array(section @ outer), face) for section, face in body.stiffness_terms()]
    return sparse.csr_array(assembled(terms) @ moves)
