"""The trade-off between two figures."""

import numpy as np
from numpy.typing import ArrayLike

from pitchline.geometry.common import Indices


def front(first: ArrayLike, second: ArrayLike) -> Indices:
    """The points that no other matches in one figure and beats in the other, by rising `first`. Less is better."""
    order = np.lexsort((np.asarray(second), np.asarray(first)))
    ranked = np.asarray(second, dtype=float)[order]
    # In this order no point is better in `first` than those before it, so it must beat them all in `second`.
    least_before = np.minimum.accumulate(np.append(np.inf, ranked))[:-1]
    return np.asarray(order[ranked < least_before])
