"""Finds every mode of a gear below a limit, roughly, on Craig and Bampton's model of the sector.

That model leaves out the interior's modes above some λi. By Weyl's inequality on the flexibilities, a true
eigenvalue λ then appears in it between λ and 1/(1/λ − 1/λi). Searching every harmonic that far misses none.
"""

import math

import numpy as np
from scipy.linalg import block_diag, eigh, get_lapack_funcs

from pitchline.geometry import DesignError
from pitchline.geometry.common import Array

from .substructure import Dense, Folded, Substructure

_CLEARANCE = 4.0
"""Of the first eigenvalue left out over the highest one sought."""


class _Reduced:
    """The unknowns are the left cut and the amplitudes of the interior's modes."""

    def __init__(self, gear: Substructure, limit: float) -> None:
        values, shapes = gear.inner_modes(_CLEARANCE * limit)
        self.gear = gear
        self.shapes = shapes[:, :-1]
        self.first_left_out = float(values[-1])
        on_cuts, on_interior = gear.cut_inertia
        # How each interior mode couples, through its inertia, with the two cuts.
        left, right = np.hsplit(self.shapes.T @ on_interior, 2)
        kept = len(values) - 1
        identity, zero = np.eye(kept), np.zeros((kept, kept))
        own, even, odd = Folded.of(on_cuts)
        self.mass = Folded(
            np.block([[own, left.T], [left, identity]]),
            np.block([[even, right.T], [right, zero]]),
            np.block([[odd, -right.T], [right, zero]]),
        )
        # The interior's modes have the cuts held, so in stiffness they do not couple with them.
        own, even, odd = gear.condensed
        self.stiffness = Folded(block_diag(own, np.diag(values[:-1])), block_diag(even, zero), block_diag(odd, zero))
        self._shift = 0.0
        self._shifted = self.stiffness

    def reach(self, limit: float) -> float:
        """The highest that a true eigenvalue under `limit` can appear in this model."""
        return limit / (1 - min(limit / self.first_left_out, 1 / _CLEARANCE))

    def _has_none_below(self, phase: complex, shift: float) -> bool:
        """A Cholesky factor exists only if no eigenvalue lies below the shift, and costs far less than they do."""
        if shift != self._shift:
            self._shift = shift
            self._shifted = Folded(*(k - shift * m for k, m in zip(self.stiffness, self.mass, strict=True)))
        matrix = self._shifted.at(phase)
        cholesky = get_lapack_funcs("potrf", [matrix])
        _, failed_at = cholesky(matrix.T, overwrite_a=True, clean=False)
        return bool(failed_at == 0)

    def modes(self, harmonic: int, limit: float, count: int = 0, turning: bool = False) -> tuple[Array, Dense]:
        """Those that may truly lie below `limit`, or with no limit the lowest `count`."""
        gear, phase, size = self.gear, self.gear.phase(harmonic), len(self.mass.own)
        if math.isfinite(limit) and self._has_none_below(phase, self.reach(limit)):
            return np.zeros(0), np.zeros((size, 0))
        mass = self.mass.at(phase)
        if turning and harmonic == 0:
            cut = sum(np.split(gear.on_cuts(gear.momentum), 2))
            momentum = np.r_[cut, self.shapes.T @ (gear.interior.T @ gear.momentum)]
            mass -= np.outer(momentum, momentum)
        # The eigenvalues of mass against stiffness are inverses, so the lowest modes come last.
        stiffness = self.stiffness.at(phase)
        if math.isinf(limit):
            flexibilities, shapes = eigh(mass, stiffness, subset_by_index=(max(size - count, 0), size - 1))
        else:
            flexibilities, shapes = eigh(mass, stiffness, subset_by_value=(1 / self.reach(limit), np.inf))
        return 1 / flexibilities, shapes

    def lowest(self, count: int, harmonics: int | None = None) -> tuple[Array, dict[int, tuple[Array, Dense]]]:
        """The lowest eigenvalues, and by harmonic the modes that were met on the way to them."""
        found, values = {}, np.zeros(0)
        for k in self.gear.harmonics[:harmonics]:
            found[k] = self.modes(k, values[-1] if len(values) == count else math.inf, count)
            copies = 2 if isinstance(self.gear.phase(k), complex) else 1
            values = np.sort(np.r_[values, np.repeat(found[k][0], copies)])[:count]
        if len(values) < count:
            raise DesignError(
                "The mesh is too coarse for so many modes.", "Ask for fewer, or use a finer mesh.", "modes"
            )
        return values, found

    def unknowns(self, harmonic: int, shapes: Dense) -> Dense:
        """From this model's unknowns to those of the unreduced sector."""
        cut, amplitudes = np.split(shapes, [self.gear.cut_size])
        return np.vstack([self.gear.following(cut, self.gear.phase(harmonic)) + self.shapes @ amplitudes, cut])


def modes_below(gear: Substructure, limit: float, turning: bool = False) -> dict[int, Dense]:
    """For each harmonic that may have eigenvalues below `limit`, rough shapes of those modes."""
    reduced = _Reduced(gear, limit)
    found = {k: reduced.modes(k, limit, turning=turning)[1] for k in gear.harmonics}
    return {k: reduced.unknowns(k, shapes) for k, shapes in found.items() if shapes.size}


def lowest_modes(gear: Substructure, count: int) -> dict[int, Dense]:
    """Rough shapes, by harmonic, of modes that include the lowest `count`. A double mode counts twice."""
    reduced = _Reduced(gear, 0.0)
    values, found = reduced.lowest(count)
    while _CLEARANCE * values[-1] > reduced.first_left_out:
        # Too few of the interior's modes overstate the limit, so it is not trusted far.
        reduced = _Reduced(gear, min(values[-1], 2 * reduced.first_left_out))
        values, found = reduced.lowest(count)
    kept = {k: shapes[:, own <= reduced.reach(values[-1])] for k, (own, shapes) in found.items()}
    return {k: reduced.unknowns(k, shapes) for k, shapes in kept.items() if shapes.size}


def eigenvalue_bounds(gear: Substructure, count: int) -> Array:
    """Upper bounds on the lowest `count` eigenvalues, from the harmonics that are likely to hold them."""
    return _Reduced(gear, 0.0).lowest(count, count // 2 + 1)[0]
