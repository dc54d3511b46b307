"""One small contact problem, solved by the product's own solver."""

import numpy as np

from pitchline.fem.contact.solving.equilibrium import solve_contact
from pitchline.fem.contact.solving.matrices import LargeMatrices, SmallMatrices


def no_local_law(loads):
    return 0 * loads, 0 * loads


def solve_one(matrix, gap, total, law=no_local_law, small=False):
    """From an even start. `law` takes the loads alone."""
    matrices = SmallMatrices(matrix[..., None]) if small else LargeMatrices([matrix])
    start, free = np.full((len(gap), 1), total / len(gap)), np.ones((len(gap), 1), dtype=bool)
    return solve_contact(matrices, gap[:, None], np.array([total]), lambda _, loads: law(loads), start, free)
