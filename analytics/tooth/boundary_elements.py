"""Plane elasticity by boundary elements: a second solver, which shares only the outline with the finite elements.

The displacement u and traction t on a body's boundary obey Somigliana's identity, c·u + ∫ T u = ∫ U t, where U and T
are Kelvin's solution for a line force. It is collocated at the nodes of quadratic elements.
"""

from collections.abc import Sequence

import numpy as np

from pitchline.geometry.common import Array, Indices, Mask

_GAUSS, _WEIGHTS = np.polynomial.legendre.leggauss(8)


def shape_functions(xi: Array) -> tuple[Array, Array]:
    """Values and slopes (points, 3) at local positions from −1 to 1."""
    values = np.column_stack([xi * (xi - 1) / 2, 1 - xi**2, xi * (xi + 1) / 2])
    return values, np.column_stack([xi - 0.5, -2 * xi, xi + 0.5])


def boundary_displacements(loops: Sequence[Array], traction: Array, held: Mask, poisson_ratio: float) -> Array:
    """The displacement (nodes, 2) of a body of unit shear modulus in plane strain.

    Each loop is closed, has the body on its right, and is by turns the end and the middle of an element. Their nodes
    are numbered on from one loop to the next. `traction` is given at each node that is not `held`.
    """
    # Kelvin's solution grows as the logarithm of distance, which makes the equations singular near unit size.
    size = 4 * max(float(np.abs(loop).max()) for loop in loops)
    nodes, elements = np.vstack(loops) / size, _elements(loops)
    count = len(nodes)

    by_displacement = _integrals(nodes, elements, _GAUSS, _WEIGHTS, poisson_ratio, of_traction=False)
    # A rigid shift needs no traction. That gives each node's own, singular term from all the others.
    own = np.arange(count)
    by_displacement[own, :, own] = 0
    by_displacement[own, :, own] = -by_displacement.sum(axis=2)
    carrying = elements[(held | traction.any(axis=1))[elements].any(axis=1)]
    by_traction = _integrals(nodes, carrying, *_crowded_rule(), poisson_ratio, of_traction=True)

    # Where a node is held, its traction is the unknown.
    matrix = np.where(held[:, None], -by_traction, by_displacement).reshape(2 * count, 2 * count)
    known = by_traction.reshape(2 * count, 2 * count) @ np.where(held[:, None], 0.0, traction).ravel()
    unknowns = np.linalg.solve(matrix, known).reshape(count, 2)
    return np.asarray(size * np.where(held[:, None], 0.0, unknowns))


def _elements(loops: Sequence[Array]) -> Indices:
    """(elements, 3 nodes)"""
    elements, first = [], 0
    for loop in loops:
        elements.append(first + (np.arange(0, len(loop), 2)[:, None] + np.arange(3)) % len(loop))
        first += len(loop)
    return np.vstack(elements)


def _crowded_rule() -> tuple[Array, Array]:
    """Points and weights that crowd towards an element's three nodes, where U has its logarithm."""
    t = (_GAUSS + 1) / 2
    half, weights = t**3 * (10 - 15 * t + 6 * t**2), 15 * (t * (1 - t)) ** 2 * _WEIGHTS
    return np.concatenate([-half, half]), np.concatenate([weights, weights])


def _integrals(nodes: Array, elements: Indices, xi: Array, weights: Array, nu: float, of_traction: bool) -> Array:
    """U or T times each shape function, as (source node, its direction, node, its direction)."""
    values, slopes = shape_functions(xi)
    points, tangent = values @ nodes[elements], slopes @ nodes[elements]
    jacobian = np.linalg.norm(tangent, axis=2)
    # From each source to each point, as (sources, elements, points).
    x, y = points[..., 0] - nodes[:, 0, None, None], points[..., 1] - nodes[:, 1, None, None]
    distance = np.sqrt(x * x + y * y)
    x, y = x / distance, y / distance
    if of_traction:
        spread = -(3 - 4 * nu) * np.log(distance)
        kernel = [[spread + x * x, x * y], [x * y, spread + y * y]]
        scale = jacobian / (8 * np.pi * (1 - nu))
    else:
        outward_x, outward_y = -tangent[..., 1] / jacobian, tangent[..., 0] / jacobian
        facing, turning = x * outward_x + y * outward_y, (1 - 2 * nu) * (x * outward_y - y * outward_x)
        kernel = [
            [facing * (1 - 2 * nu + 2 * x * x), 2 * facing * x * y - turning],
            [2 * facing * x * y + turning, facing * (1 - 2 * nu + 2 * y * y)],
        ]
        scale = -jacobian / (4 * np.pi * (1 - nu) * distance)
    total = np.zeros((len(nodes), 2, len(nodes), 2))
    for i, j in np.ndindex(2, 2):
        by_shape = (kernel[i][j] * scale) @ (weights[:, None] * values)
        for corner in range(3):
            total[:, i, elements[:, corner], j] += by_shape[..., corner]
    return total
