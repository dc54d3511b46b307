"""The flexibility of a ring of identical sectors, each known only by its stiffness between its two cuts."""

import numpy as np

from pitchline.geometry.common import Array


def _joined(first: Array, second: Array) -> tuple[Array, Array]:
    """Two chains end to end: their stiffness, and how the cut between them follows the two outer ones."""
    n = len(first) // 2
    coupling = np.hstack([first[n:, :n], second[:n, n:]])
    follows = -np.linalg.solve(first[n:, n:] + second[:n, :n], coupling)
    chain = coupling.T @ follows
    chain[:n, :n] += first[:n, :n]
    chain[n:, n:] += second[n:, n:]
    return chain, follows


def _chain(sector: Array, length: int) -> Array:
    if length == 1:
        return sector
    half = _chain(sector, length // 2)
    even = _joined(half, half)[0]
    return _joined(even, sector)[0] if length % 2 else even


def ring_flexibility(sector: Array, count: int, reach: int) -> list[Array]:
    """How the cuts 0 to `reach` move under unit forces on cut 0, for a reach from 1 to half the count.

    Doubling condenses the far side in log₂(count) real steps. A sum over the harmonics gives the same in
    count/2 complex ones.
    """
    n = len(sector) // 2
    near, followers = sector, []
    for _ in range(reach - 1):
        near, follows = _joined(near, sector)
        followers.append(follows)
    far = np.roll(_chain(sector, count - reach), (n, n), axis=(0, 1))
    first, last = np.split(np.linalg.solve(near + far, np.eye(2 * n, n)), 2)
    moved = [last]
    for follows in reversed(followers):
        moved.append(follows[:, :n] @ first + follows[:, n:] @ moved[-1])
    return [first, *reversed(moved)]
