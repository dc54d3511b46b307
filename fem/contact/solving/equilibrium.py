"""Frictionless contact of many independent positions at once.

Find loads q ≥ 0 and an approach e with C q + δ(q) + gap − e ≥ 0, equal where q > 0, and Σ q given. A free rigid
motion u, such as the axial float of a double helix, takes b u more off the gaps, and makes Σ b q zero.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pitchline.geometry import SolveError
from pitchline.geometry.common import Array, Indices, Mask

from .matrices import Matrices

LocalLaw = Callable[[Indices, Array], tuple[Array, Array]]
"""From flat indices into (points, rows), and their positive loads, to δ/q and dδ/dq."""

_TOLERANCE = 2e-5
_ITERATIONS = 400
_CAUTIOUS_AFTER = 40


@dataclass(frozen=True)
class Equilibrium:
    approach: Array
    """(rows)"""
    loads: Array
    """(points, rows)"""
    separation: Array
    """(points, rows): zero where loaded."""
    stiffness: Array
    """(rows): the derivative of the total load by the approach."""
    free_motion: Array
    """(rows): u, or zero."""


def solve_contact(
    compliance: Matrices,
    gap: Array,
    total: Array,
    local: LocalLaw,
    start: Array,
    free: Mask,
    floating: Array | None = None,
) -> Equilibrium:
    """Newton's method with an active set, from the loads `start`. Points that are not `free` carry nothing.

    `floating` is b. A row stops as soon as it has converged, so its result does not depend on the others.
    """
    result = Equilibrium(*(np.zeros(shape) for shape in (total.shape, gap.shape, gap.shape, total.shape, total.shape)))
    rows, index = np.arange(len(total)), np.arange(gap.size).reshape(gap.shape)
    loads, active = start, start > 0
    for iteration in range(_ITERATIONS):
        slack, closed = _TOLERANCE * total, np.flatnonzero(active)
        secant, tangent = np.zeros((2, *gap.shape))
        least = np.maximum(loads, 1e-9 * total).take(closed)
        secant.ravel()[closed], tangent.ravel()[closed] = local(index.take(closed), least)
        # The loads are linear in the approach: solve for their rate and for the rest, then meet the total.
        sides = [active, ((tangent - secant) * loads - gap) * active]
        solutions = compliance.solve(
            tangent, active, np.array(sides if floating is None else [*sides, floating * active])
        )
        motions = np.zeros((2, len(total)))
        if floating is not None:
            # Each of the two parts gets as much of the free motion as balances it.
            unbalanced = (floating * solutions).sum(axis=1)
            motions = -unbalanced[:2] / unbalanced[2]
            solutions = solutions[:2] + solutions[2] * motions[:, None]
        per_approach, rest = solutions
        stiffness = per_approach.sum(axis=0)
        approach = (total - rest.sum(axis=0)) / stiffness
        solved, motion = rest + approach * per_approach, motions[0] * approach + motions[1]
        separation = compliance.times(solved) + gap - approach
        if floating is not None:
            separation -= floating * motion
        separation *= ~active
        overlap = -separation * stiffness
        wrong = (solved < 0) | ((overlap > slack) & free)
        # What a Newton step leaves is of the order of its square over the load.
        unsettled = wrong | ~((solved - loads) ** 2 <= 5 * slack * (solved + 5 * slack))
        result.approach[rows], result.stiffness[rows], result.free_motion[rows] = approach, stiffness, motion
        result.loads.ravel()[index], result.separation.ravel()[index] = solved, separation
        going = np.flatnonzero(unsettled.any(axis=0))
        if not going.size:
            return result
        if iteration > _CAUTIOUS_AFTER:
            # Changing one point at a time cannot cycle (Murty's rule).
            wrong &= wrong.cumsum(axis=0) == 1
        # A point that closes starts with its share of the load that its overlap would make.
        loads = np.maximum(solved + overlap / active.sum(axis=0), 0)
        active = active ^ wrong
        loads *= active
        if going.size < len(rows):
            compliance, rows, total = compliance.picked(going), rows.take(going), total.take(going)
            gap, loads, index = gap.take(going, axis=1), loads.take(going, axis=1), index.take(going, axis=1)
            active, free = active.take(going, axis=1), free.take(going, axis=1)
            floating = None if floating is None else floating.take(going, axis=1)
    raise SolveError(f"The contact did not converge in {_ITERATIONS} iterations. Is the load far too high?")


def loads_on_springs(gap: Array, give: Array, total: Array, free: Mask) -> Array:
    """A first guess: each point is a spring of its own, with this compliance."""
    stiffness = free / give
    for _ in range(3):
        approach = (total + (stiffness * gap).sum(axis=0)) / stiffness.sum(axis=0)
        stiffness *= gap < approach
    return np.asarray(stiffness * (approach - gap))
