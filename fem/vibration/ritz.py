"""Rayleigh–Ritz spaces of a gear's harmonics, grown by static solves of the unreduced sector."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.linalg import eigh

from pitchline.geometry.common import Array

from .substructure import Dense, Substructure

_DEPENDENT = 1e-11
"""A new shape that adds less than this share of its own strain energy is rounding."""


class Subspace:
    """Shapes V of one harmonic with K V and M V, of unit strain energy and orthogonal in it.

    The shapes of a turning gear are measured from its bore. Its angular momentum is then zero, which takes
    one rank from the mass matrix and leaves the stiffness that of the held gear.
    """

    def __init__(self, gear: Substructure, harmonic: int, turning: bool) -> None:
        self.harmonic = harmonic
        self.phase = gear.phase(harmonic)
        self.factor = gear.cut_factor(harmonic)
        empty = self.typed(np.zeros((gear.inside + gear.cut_size, 0), dtype=complex))
        self.shapes = self.loads = self.inertia = empty
        self.momentum = gear.contract(gear.momentum[:, None], 1.0).real if turning and harmonic == 0 else empty
        self.latest = 0
        """How many of the shapes the last step added."""

    def typed(self, values: Dense) -> Dense:
        return values if isinstance(self.phase, complex) else values.real

    def relieved(self, inertia: Dense, shapes: Dense) -> Dense:
        return np.asarray(self.typed(inertia) - self.momentum @ (self.momentum.T @ self.typed(shapes)))

    @property
    def next_loads(self) -> Dense:
        """Those of the next Lanczos step."""
        return self.inertia[:, self.inertia.shape[1] - self.latest :]

    def ritz(self) -> tuple[Array, Dense]:
        """The inverse eigenvalues, and the weights of the shapes in each mode of unit strain energy."""
        adjoint = self.shapes.conj().T
        flexibilities, weights = eigh(adjoint @ self.inertia, adjoint @ self.loads)
        return np.maximum(flexibilities, 1e-16 * flexibilities.max(initial=0)), weights

    def keep_lowest(self, count: int) -> None:
        """Shrink the space to its lowest modes."""
        weights = self.ritz()[1][:, -count:]
        self.shapes, self.loads, self.inertia = (part @ weights for part in (self.shapes, self.loads, self.inertia))
        self.latest = weights.shape[1]


def extend(gear: Substructure, spaces: Sequence[Subspace], loads: Sequence[Dense]) -> None:
    """Add to each space the static response to its loads. All harmonics share each pass through the factor."""
    edges = np.cumsum([0, *(load.shape[1] for load in loads)])
    if not edges[-1]:
        return
    columns = [slice(start, end) for start, end in pairwise(edges)]
    phase = np.repeat([complex(space.phase) for space in spaces], np.diff(edges))
    rests, spanned = [], []
    for space, load in zip(spaces, loads, strict=True):
        adjoint, rest = space.shapes.conj().T, space.typed(load)
        weights = adjoint @ rest
        rest = rest - space.loads @ weights
        rests.append(rest - space.loads @ (adjoint @ rest))
        spanned.append((np.abs(weights) ** 2).sum(axis=0))
    shapes = gear.deflect(np.hstack(rests), phase, [(at, s.factor) for at, s in zip(columns, spaces, strict=True)])
    inertia = gear.inertia(shapes, phase)
    for space, at, rest, known in zip(spaces, columns, rests, spanned, strict=True):
        new = space.typed(shapes[:, at])
        energy = new.conj().T @ rest
        scale = 1 / np.sqrt(np.maximum(known + energy.diagonal().real, 1e-300))
        shares, mixes = np.linalg.eigh(energy * scale * scale[:, None])
        mix = scale[:, None] * mixes[:, shares > _DEPENDENT] / np.sqrt(shares[shares > _DEPENDENT])
        space.shapes = np.hstack([space.shapes, new @ mix])
        space.loads = np.hstack([space.loads, rest @ mix])
        space.inertia = np.hstack([space.inertia, space.relieved(inertia[:, at], new) @ mix])
        space.latest = mix.shape[1]
