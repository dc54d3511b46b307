"""Every root of a family of equations, without a starting guess."""

from collections.abc import Callable

import numpy as np

from pitchline.geometry import SolveError
from pitchline.geometry.common import Array, Indices


def all_roots(function: Callable[[Array, Array], Array], grid: Array, parameters: Array) -> tuple[Indices, Array]:
    """The roots of `function(x, parameter)` between the grid's points, each with the index of its parameter.

    The function is elementwise, and continuous where it is not NaN.
    """
    from scipy.optimize.elementwise import find_root

    values = function(grid[None, :], parameters[:, None])
    left, right = values[:, :-1], values[:, 1:]
    defined = np.isfinite(left + right)
    changes_sign = (left > 0) != (right > 0)
    owner, cell = np.nonzero(defined & changes_sign)
    if not len(owner):
        return owner, np.zeros(0)
    found = find_root(function, (grid[cell], grid[cell + 1]), args=(parameters[owner],), tolerances={"xatol": 1e-13})
    if not found.success.all():
        raise SolveError("The search for a balanced design did not converge. Change the profile shifts a little.")
    return owner, found.x


def first_of_each(owner: Indices, count: int, roots: Array, *ranks: Array) -> Array:
    """For each of `count` parameters its root that ranks lowest, or NaN. Later ranks break ties."""
    # lexsort sorts by its last key first. In that order, each owner's first root is its best.
    order = np.lexsort(ranks[::-1])
    owners, first = np.unique(owner[order], return_index=True)
    chosen = np.full(count, np.nan)
    chosen[owners] = roots[order[first]]
    return chosen
