"""Crossed helical gears that slide equally at both ends of the path, and among them the one that slides least.

At a given centre distance all the geometry follows from the pinion's working helix angle in closed form. That leaves
one equation in one unknown, and a scan finds all of its roots. Centre distances are in mm.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from pitchline.geometry.common import Array, Indices
from pitchline.geometry.diagnostics import require_positive
from pitchline.geometry.involute import involute

from .crossed_helical import MAX_HELIX, CrossedDesigns, CrossedProblem
from .equation_solving import all_roots, first_of_each
from .shifted_teeth import breach_count, inverse_involutes

_WIDEST_SHIFT_SUM = 20.0
_SEARCHED = 25
"""Centre distances tried in one pass."""


def balance_crossed(problem: CrossedProblem, centre_distance: float, pinion_shifts: ArrayLike) -> CrossedDesigns:
    """For each shift of the pinion, the design with equal sliding.

    Of several, a usable one is taken before one that is not, then the nearest to the shift limits, then the one
    that slides least.
    """
    shifts = np.atleast_1d(np.asarray(pinion_shifts, dtype=float))
    distance = _in_modules(problem, centre_distance)
    owner, found = _solutions(problem, distance, _helix_grid(problem, distance), shifts)
    ranks = ~found.usable, found.shift_excess, breach_count(found.breaches), np.abs(found.sliding)
    return CrossedDesigns(
        problem, distance, first_of_each(owner, len(shifts), found.pinion_working_helix, *ranks), shifts
    )


def least_sliding(problem: CrossedProblem, centre_distance: float) -> CrossedDesigns | None:
    """The usable design of least sliding within the shift limits, as arrays of one, if there is any.

    The least lies on a limit as a rule. Narrowing a grid approaches it from the safe side, to 1e-6 in shift.
    """
    distance = _in_modules(problem, centre_distance)
    grid, best, lowest = _helix_grid(problem, distance), None, math.inf
    shifts, step = np.linspace(*problem.shift_limits, 81, retstep=True)
    while step > 1e-6:
        _, found = _solutions(problem, distance, grid, shifts)
        cost = np.where(found.usable & (found.shift_excess == 0), np.abs(found.sliding), np.inf)
        if cost.min(initial=np.inf) < lowest:
            chosen, lowest = [cost.argmin()], cost.min()
            best = CrossedDesigns(problem, distance, found.pinion_working_helix[chosen], found.pinion_shift[chosen])
        if best is None:
            return None
        shifts, step = np.linspace(best.pinion_shift[0] - step, best.pinion_shift[0] + step, 61, retstep=True)
    return best


def search_centre_distances(problem: CrossedProblem) -> dict[float, CrossedDesigns]:
    """The design of least sliding at each whole-number centre distance that has one.

    A wide range is sampled, and then filled in around its best.
    """
    low, high = _centre_distance_range(problem)
    tried: dict[float, CrossedDesigns | None] = {}
    found: dict[float, CrossedDesigns] = {}
    while low <= high:
        distances = np.unique(np.round(np.linspace(low, high, _SEARCHED))).tolist()
        tried |= {distance: least_sliding(problem, distance) for distance in distances if distance not in tried}
        found = {distance: design for distance, design in sorted(tried.items()) if design}
        if not found or high - low < _SEARCHED:
            break
        best, step = best_distance(found), math.ceil((high - low) / (_SEARCHED - 1))
        low, high = max(best - step, low), min(best + step, high)
    return found


def best_distance(designs: dict[float, CrossedDesigns]) -> float:
    return min(designs, key=lambda distance: abs(designs[distance].sliding[0]))


def _in_modules(problem: CrossedProblem, centre_distance: float) -> Array:
    require_positive(centre_distance=centre_distance)
    return np.array(centre_distance / problem.gears.pinion.module)


def _all_helices(problem: CrossedProblem, count: int) -> Array:
    return np.linspace(problem.shaft_angle - MAX_HELIX, MAX_HELIX, count)


def _helix_grid(problem: CrossedProblem, distance: Array) -> Array:
    """Fine only where the gears can fill the centre distance, which for many teeth is a fraction of a degree."""
    helices = _all_helices(problem, 16001)
    near = np.abs(CrossedDesigns(problem, distance, helices, np.zeros(1)).shift_sum) < _WIDEST_SHIFT_SUM
    edges = np.flatnonzero(np.diff(near, prepend=False, append=False)).reshape(-1, 2)
    spans = (helices[[max(first - 1, 0), min(end, len(helices) - 1)]] for first, end in edges)
    return np.concatenate([[np.nan], *(np.append(np.linspace(low, high, 240), np.nan) for low, high in spans)])


def _solutions(problem: CrossedProblem, distance: Array, grid: Array, shifts: Array) -> tuple[Indices, CrossedDesigns]:
    owner, helices = all_roots(lambda helix, x: CrossedDesigns(problem, distance, helix, x).imbalance, grid, shifts)
    return owner, CrossedDesigns(problem, distance, helices, shifts[owner])


def _centre_distance_range(problem: CrossedProblem) -> tuple[float, float]:
    """Whole millimetres that span the usable designs, from a grid of both shifts with the distance left free."""
    gears, angle = problem.gears, problem.gears.pinion.pressure_angle
    shifts, step = np.linspace(*problem.shift_limits, 25, retstep=True)
    pinion, wheel = (values.ravel() for values in np.meshgrid(shifts, shifts))

    def designs(helix: Array, index: Array) -> CrossedDesigns:
        # Rough virtual teeth will do: they only choose which exact design is looked at.
        virtual = gears.pinion.teeth / np.cos(helix) ** 3 + gears.wheel.teeth / np.cos(problem.shaft_angle - helix) ** 3
        x1, x2 = pinion[index.astype(int)], wheel[index.astype(int)]
        working = inverse_involutes(involute(angle) + 2 * math.tan(angle) * (x1 + x2) / virtual)
        return CrossedDesigns(problem, problem.reach(helix) * math.cos(angle) / np.cos(working), helix, x1)

    grid = _all_helices(problem, 161)
    owner, helices = all_roots(lambda *at: designs(*at).imbalance, grid, np.arange(len(pinion), dtype=float))
    found = designs(helices, owner)
    distances = found.centre_distance[found.usable]
    if not len(distances):
        return 1, 0
    margin, module = 2 * step + 0.1 * np.ptp(distances), gears.pinion.module
    return max(math.ceil((distances.min() - margin) * module), 1), math.floor((distances.max() + margin) * module)
