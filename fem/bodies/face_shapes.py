"""The shapes that a solid's displacement takes along the face, from smooth to wavy.

A pattern fades within its own wavelength, so a node far from the loads needs only the first few.
"""

from typing import NamedTuple

import numpy as np

from pitchline.geometry.common import Array

from .double_helical import DoubleHelicalBody
from .solid import SolidBody

Solid = SolidBody | DoubleHelicalBody


class Family(NamedTuple):
    """Shapes that no other family's are coupled to."""

    shapes: Array
    """(direction, layer, shape)"""
    order: Array
    """(direction, shape), rising. A node with a count of n has those of a lower order. Infinity marks a filler."""


def is_symmetric(body: Solid) -> bool:
    """Whether the body is its own mirror image, layer for layer."""
    steps = np.diff(body.layers)
    return (isinstance(body, DoubleHelicalBody) or not body.twist) and np.allclose(
        steps, steps[::-1], rtol=1e-9, atol=0
    )


def families(body: Solid) -> list[Family]:
    """A symmetric body deforms symmetrically and antisymmetrically: two problems of half the size."""
    shapes, order = _upper_shapes(body)
    if not is_symmetric(body):
        return [Family(np.array([shapes] * 3), np.array([order] * 3))]
    even, odd = (_with_parity(shapes, order, sign) for sign in (1, -1))
    return [Family(*map(np.array, zip(*ways, strict=True))) for ways in ((even, even, odd), (odd, odd, even))]


def scalar_shapes(body: Solid) -> Array:
    """(layer, shape): an orthogonal matrix whose columns each belong to one family, and span its first few shapes."""
    shapes, order = _upper_shapes(body)
    if not is_symmetric(body):
        return shapes
    both = np.hstack([_with_parity(shapes, order, sign)[0] for sign in (1, -1)])
    lengths = np.linalg.norm(both, axis=0)
    return np.asarray(both[:, lengths > 0] / lengths[lengths > 0])


def _upper_shapes(body: Solid) -> tuple[Array, Array]:
    """With their orders.

    A double helical gear's lower helix is left out, and what lies between keeps all its shapes.
    """
    shapes, order = [], []
    *between, upper = body.smooth_stretches[-2:]
    for stretch in (*between, upper):
        shapes.append(np.zeros((len(body.layers), len(stretch))))
        shapes[-1][np.searchsorted(body.layers, stretch)] = rising_shapes(stretch)
        order.append(np.arange(len(stretch)) if stretch is upper else np.full(len(stretch), -1))
    return np.hstack(shapes), np.concatenate(order).astype(float)


def _with_parity(shapes: Array, order: Array, sign: int) -> tuple[Array, Array]:
    mirrored = shapes + sign * shapes[::-1]
    exists = np.abs(mirrored).max(axis=0) > 1e-3
    fillers = (len(shapes) + 1) // 2 - exists.sum()
    return np.pad(mirrored[:, exists], ((0, 0), (0, fillers))), np.append(order[exists], [np.inf] * fillers)


def rising_shapes(layers: Array) -> Array:
    """(layer, degree): orthonormal polynomials."""
    count = len(layers)
    if count == 1:
        return np.ones((1, 1))
    along = np.interp(layers, layers[[0, -1]], [-1, 1])
    # Arnoldi's way keeps high degrees apart, which a Vandermonde matrix would not.
    shapes = np.zeros((count, count))
    shapes[:, 0] = count**-0.5
    for degree in range(1, count):
        shape = along * shapes[:, degree - 1]
        for _ in range(2):
            shape -= shapes @ (shapes.T @ shape)
        shapes[:, degree] = shape / np.linalg.norm(shape)
    return shapes
