"""A ring of identical sectors, each known only by its stiffness between its two cuts.

Doubling condenses the far side in log₂(count) real steps. A sum over the harmonics gives the same in count/2 complex
ones.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from pitchline.geometry.common import Array

from .dense import inverse_factor, lower_times


@dataclass(frozen=True, eq=False)
class _Joint:
    """The cut between two chains of sectors. None stands for a single sector."""

    first: "_Joint | None"
    second: "_Joint | None"
    place: int
    """The length of the first chain."""
    length: int
    inverse: Array
    coupling: Array
    """The cut follows the two outer ones by −inverseᵀ coupling."""


_Chain = tuple[Array, _Joint | None]
"""Its stiffness between its two ends, and its middle."""


def _joined(first: _Chain, second: _Chain) -> _Chain:
    (one, in_one), (other, in_other) = first, second
    n = len(one) // 2
    inverse = inverse_factor(one[n:, n:] + other[:n, :n])
    coupling = lower_times(inverse, np.hstack([one[n:, :n], other[:n, n:]]))
    chain = coupling.T @ coupling
    chain *= -1
    chain[:n, :n] += one[:n, :n]
    chain[n:, n:] += other[n:, n:]
    place, rest = (joint.length if joint else 1 for joint in (in_one, in_other))
    return chain, _Joint(in_one, in_other, place, place + rest, inverse, coupling)


def _chain(sector: Array, length: int) -> _Chain:
    if length == 1:
        return sector, None
    half = _chain(sector, length // 2)
    even = _joined(half, half)
    return _joined(even, (sector, None)) if length % 2 else even


class Ring:
    """Sector 0 lies between the cuts 0 and 1."""

    def __init__(self, sector: Array, count: int) -> None:
        self._count, self._size = count, len(sector) // 2
        others, self._middle = _chain(sector, count - 1)
        self._inverse = inverse_factor(sector + np.roll(others, (self._size, self._size), axis=(0, 1)))

    def under(self, forces: Array) -> Array:
        """How the cuts 0 and 1 move under columns of forces on them."""
        return np.asarray(self._inverse.T @ lower_times(self._inverse, forces))

    def follow(self, moved: Array, sectors: Iterable[int]) -> list[Array]:
        """How both cuts of each of these sectors move, where the cuts 0 and 1 have `moved`."""
        found = {1: moved[self._size :], self._count: moved[: self._size]}
        cuts = [((sector - 1) % self._count + 1, sector % self._count + 1) for sector in sectors]
        wanted = {cut for both in cuts for cut in both}
        # Chains with a wanted cut inside, by their first cut. Most have the same joint, which is then read once.
        chains = {1: self._middle}
        while chains:
            alike: dict[_Joint, list[int]] = {}
            for start, joint in chains.items():
                if joint and not wanted.isdisjoint(range(start + 1, start + joint.length)):
                    alike.setdefault(joint, []).append(start)
            chains = {}
            for joint, starts in alike.items():
                ends = np.hstack([np.concatenate([found[start], found[start + joint.length]]) for start in starts])
                middles = np.hsplit(joint.inverse.T @ -(joint.coupling @ ends), len(starts))
                for start, middle in zip(starts, middles, strict=True):
                    found[start + joint.place] = middle
                    chains |= {start: joint.first, start + joint.place: joint.second}
        return [np.concatenate([found[left], found[right]]) for left, right in cuts]
