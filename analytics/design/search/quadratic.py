"""The least of a convex quadratic within linear bounds, for a few unknowns and thousands of bounds."""

import numpy as np

from pitchline.geometry.common import Array

_SLACK = 1e-9
_FLATTEST = 1e-12
"""Of the greatest curvature. Below it the least is lost in rounding."""
_MOST_CHANGES = 200


def least_within(curvature: Array, slope: Array, normals: Array, room: Array) -> tuple[Array, Array] | None:
    """The x that makes ½ xᵀ curvature x + slope · x least with x @ normals ≤ room, and each bound's multiplier.

    It is Goldfarb and Idnani's dual method: from the free minimum, take on the bound that is most broken, and let go
    of any whose multiplier falls to zero on the way. None if no x is within all bounds.
    """
    # In the coordinates z of x = z @ back, the curvature is the identity.
    sizes, directions = np.linalg.eigh(curvature)
    back = directions.T / np.sqrt(np.maximum(sizes, _FLATTEST * sizes[-1]))[:, None]
    turned, z = back @ normals, -back @ slope
    multipliers = np.zeros(len(room))
    held: list[int] = []
    new = None
    for _ in range(_MOST_CHANGES):
        if new is None:
            broken = z @ turned - room
            broken[held] = 0
            new = int(broken.argmax())
            if broken[new] < _SLACK:
                return z @ back, multipliers
        normal, others = turned[:, new], turned[:, held]
        # As the new bound pushes harder, the held ones are eased by these shares, and z moves along all of them.
        eased = np.linalg.lstsq(others, normal)[0]
        way = normal - others @ eased
        pushes = {at: multipliers[at] / share for at, share in zip(held, eased.tolist(), strict=True) if share > 0}
        if (squared := way @ way) > 1e-18 * (normal @ normal):
            pushes[new] = (z @ normal - room[new]) / squared
        if not pushes:
            return None
        first = min(pushes, key=pushes.__getitem__)
        z = z - pushes[first] * way
        multipliers[held] -= pushes[first] * eased
        multipliers[new] += pushes[first]
        if first == new:
            held.append(new)
            new = None
        else:
            held.remove(first)
    return None
