"""Frictionless contact of many independent positions at once.

Find loads q ≥ 0 and an approach e with C q + δ(q) + gap − e ≥ 0, equal where q > 0, and Σ q given. A free rigid
motion u, such as the axial float of a double helix, takes b u more off the gaps, and makes Σ b q zero.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pitchline.geometry import SolveError
from pitchline.geometry.common import Array, Mask

LocalLaw = Callable[[Array], tuple[Array, Array]]
"""From positive loads to δ/q and dδ/dq."""

_TOLERANCE = 2e-5
_ITERATIONS = 400
_CAUTIOUS_AFTER = 40


@dataclass(frozen=True)
class Equilibrium:
    approach: Array
    """(positions)"""
    loads: Array
    """(positions, points)"""
    separation: Array
    """(positions, points): zero where loaded."""
    stiffness: Array
    """(positions): the derivative of the total load by the approach."""
    free_motion: Array
    """(positions): u, or zero."""


def solve_contact(
    compliance: Array,
    gap: Array,
    total: Array,
    local: LocalLaw,
    barred: Mask | None = None,
    floating: Array | None = None,
) -> Equilibrium:
    """Newton's method with an active set. Points that are `barred` carry nothing and may overlap.

    `floating` is b. The gaps must be given with the closest point of either sign about equally close.
    """
    count = gap.shape[1]
    free = np.ones(gap.shape, dtype=bool) if barred is None else ~barred
    floor = 1e-9 * total[:, None]
    own = compliance.diagonal(axis1=1, axis2=2)
    # Start from the points that the load, spread evenly, would about close.
    loads = total[:, None] / count * np.ones_like(gap)
    secant, tangent = local(loads)
    above = gap - np.where(free, gap, np.inf).min(axis=1, keepdims=True)
    active = free & (above < loads * (compliance.sum(axis=2) + secant))
    sides, slack = np.empty((*gap.shape, 2 if floating is None else 3)), _TOLERANCE * total[:, None]
    motion = np.zeros(len(gap))
    for iteration in range(_ITERATIONS):
        # An open point's row says only that its load is zero, so its column can stay.
        matrix = compliance * active[:, :, None]
        matrix.reshape(len(gap), -1)[:, :: count + 1] = own + tangent  # the diagonals
        # The loads are linear in the approach: solve for their rate and for the rest, then meet the total.
        sides[..., 0] = active
        sides[..., 1] = ((tangent - secant) * loads - gap) * active
        if floating is not None:
            sides[..., 2] = floating * active
        solutions = np.linalg.solve(matrix, sides) * active[..., None]
        if floating is not None:
            # Each of the two parts gets as much of the free motion as balances it.
            unbalanced = (floating[..., None] * solutions).sum(axis=1)
            motions = -unbalanced[:, :2] / unbalanced[:, 2:]
            solutions = solutions[..., :2] + solutions[..., 2:] * motions[:, None]
        per_approach, rest = solutions[..., 0], solutions[..., 1]
        stiffness = per_approach.sum(axis=1)
        approach = (total - rest.sum(axis=1)) / stiffness
        solved = rest + approach[:, None] * per_approach
        separation = (compliance @ solved[..., None])[..., 0] + gap - approach[:, None]
        if floating is not None:
            motion = motions[:, 0] * approach + motions[:, 1]
            separation -= floating * motion[:, None]
        separation *= ~active
        wrong = np.where(active, solved < 0, (separation * stiffness[:, None] < -slack) & free)
        # What a Newton step leaves is of the order of its square over the load.
        if not wrong.any() and ((solved - loads * active) ** 2 <= 5 * slack * (solved + 5 * slack)).all():
            return Equilibrium(approach, solved, separation, stiffness, motion)
        if iteration > _CAUTIOUS_AFTER:
            # Changing one point at a time cannot cycle (Murty's rule).
            wrong &= wrong.cumsum(axis=1) == 1
        active ^= wrong
        loads = np.maximum(solved, 0) * active
        secant, tangent = local(np.maximum(loads, floor))
    raise SolveError(f"The contact did not converge in {_ITERATIONS} iterations. Is the load far too high?")
