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
    """For each profile shift of the pinion, find the crossed helical gears that slide equally at both ends of the path.

    After Antal, "A new algorithm for helical gear design with addendum modification". Of several solutions, a usable
    one is taken before one that is not, then the nearest to the shift limits, then the one that breaks the fewest
    limits, then the one that slides least.

    Args:
        problem: The teeth, the shaft angle and the limits.
        centre_distance: In mm.
        pinion_shifts: One profile shift or a list of them, in normal modules.

    Returns:
        One design for each shift, usable or not. Its helix angles and wheel shift are NaN where there is no solution.

    Raises:
        DesignError: The centre distance is not above zero.
        SolveError: The search did not converge.
    """
    shifts = np.atleast_1d(np.asarray(pinion_shifts, dtype=float))
    distance = _in_modules(problem, centre_distance)
    owner, found = _solutions(problem, distance, _helix_grid(problem, distance), shifts)
    ranks = ~found.usable, found.shift_excess, breach_count(found.breaches), np.abs(found.sliding)
    helices = first_of_each(owner, len(shifts), found.pinion_working_helix, *ranks)
    return CrossedDesigns(problem, distance, helices, shifts)


def least_sliding(problem: CrossedProblem, centre_distance: float) -> CrossedDesigns | None:
    """Find the balanced crossed helical gears that slide least at a centre distance.

    Of the designs of `balance_crossed`, only the usable ones with both shifts within the problem's limits count. The
    least lies on a limit as a rule. Narrowing a grid approaches it from the safe side, in steps down to about 1e-6
    in shift.

    Args:
        problem: The teeth, the shaft angle and the limits.
        centre_distance: In mm.

    Returns:
        One design, in arrays of length one, or None if none counts.

    Raises:
        DesignError: The centre distance is not above zero.
        SolveError: The search did not converge.
    """
    distance = _in_modules(problem, centre_distance)
    grid = _helix_grid(problem, distance)
    best = None
    lowest = math.inf
    shifts, step = np.linspace(*problem.shift_limits, 81, retstep=True)
    while step > 1e-6:
        _, found = _solutions(problem, distance, grid, shifts)
        cost = np.where(found.usable & (found.shift_excess == 0), np.abs(found.sliding), np.inf)
        if cost.min(initial=np.inf) < lowest:
            lowest = cost.min()
            chosen = [cost.argmin()]
            best = CrossedDesigns(problem, distance, found.pinion_working_helix[chosen], found.pinion_shift[chosen])
        if best is None:
            return None
        shifts, step = np.linspace(best.pinion_shift[0] - step, best.pinion_shift[0] + step, 61, retstep=True)
    return best


def search_centre_distances(problem: CrossedProblem) -> dict[float, CrossedDesigns]:
    """Find the design of `least_sliding` at each centre distance, in whole millimetres, that has one.

    A range of more than 25 distances is sampled, and then filled in around its best.

    Args:
        problem: The teeth, the shaft angle and the limits.

    Returns:
        The designs by rising centre distance in mm, each in arrays of length one. It is empty if there are none.

    Raises:
        SolveError: The search did not converge.
    """
    low, high = _centre_distance_range(problem)
    tried: dict[float, CrossedDesigns | None] = {}
    found: dict[float, CrossedDesigns] = {}
    while low <= high:
        distances = np.unique(np.round(np.linspace(low, high, _SEARCHED))).tolist()
        for distance in distances:
            if distance not in tried:
                tried[distance] = least_sliding(problem, distance)
        found = {distance: design for distance, design in sorted(tried.items()) if design}
        if not found or high - low < _SEARCHED:
            break
        best = best_distance(found)
        step = math.ceil((high - low) / (_SEARCHED - 1))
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
    # `near` changes at the first index of each run of True, and again one past its last.
    runs = np.flatnonzero(np.diff(near, prepend=False, append=False)).reshape(-1, 2)
    # NaN between the runs keeps `all_roots` from looking for a root across a gap.
    separator = np.array([np.nan])
    pieces = [separator]
    for first, end in runs:
        before = helices[max(first - 1, 0)]
        after = helices[min(end, len(helices) - 1)]
        pieces += [np.linspace(before, after, 240), separator]
    return np.concatenate(pieces)


def _solutions(problem: CrossedProblem, distance: Array, grid: Array, shifts: Array) -> tuple[Indices, CrossedDesigns]:
    owner, helices = all_roots(lambda helix, x: CrossedDesigns(problem, distance, helix, x).imbalance, grid, shifts)
    return owner, CrossedDesigns(problem, distance, helices, shifts[owner])


def _centre_distance_range(problem: CrossedProblem) -> tuple[float, float]:
    """Whole millimetres that span the usable designs, from a grid of both shifts with the distance left free.

    If there are none, the range is empty: its low end is above its high end.
    """
    gears = problem.gears
    angle = gears.pinion.pressure_angle
    shifts, step = np.linspace(*problem.shift_limits, 25, retstep=True)
    # `all_roots` takes one parameter, so each pair of shifts goes by its index.
    pinion_shifts, wheel_shifts = (values.ravel() for values in np.meshgrid(shifts, shifts))

    def designs(helix: Array, index: Array) -> CrossedDesigns:
        # Rough virtual teeth will do: they only choose which exact design is looked at.
        virtual = gears.pinion.teeth / np.cos(helix) ** 3 + gears.wheel.teeth / np.cos(problem.shaft_angle - helix) ** 3
        x1, x2 = pinion_shifts[index.astype(int)], wheel_shifts[index.astype(int)]
        working = inverse_involutes(involute(angle) + 2 * math.tan(angle) * (x1 + x2) / virtual)
        return CrossedDesigns(problem, problem.reach(helix) * math.cos(angle) / np.cos(working), helix, x1)

    grid = _all_helices(problem, 161)
    indices = np.arange(len(pinion_shifts), dtype=float)
    owner, helices = all_roots(lambda helix, index: designs(helix, index).imbalance, grid, indices)
    found = designs(helices, owner)
    distances = found.centre_distance[found.usable]
    if not len(distances):
        return 1, 0
    margin = 2 * step + 0.1 * np.ptp(distances)
    low = math.ceil((distances.min() - margin) * gears.pinion.module)
    high = math.floor((distances.max() + margin) * gears.pinion.module)
    return max(low, 1), high
