"""Reductions over the contact points of each position."""

import numpy as np

from pitchline.geometry.common import Array

_FEW = 12


def over_points(operation: np.ufunc, values: Array) -> Array:
    """Over all axes but the first. numpy reduces a short axis ten times slower than it combines its columns."""
    flat = values.reshape(len(values), -1)
    if flat.shape[1] > _FEW:
        return np.asarray(operation.reduce(flat, axis=1))
    total = flat[:, 0].copy()
    for column in flat.T[1:]:
        operation(total, column, out=total)
    return total
