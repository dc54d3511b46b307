"""Where a list of contact points lies in the rows, the lines of contact and the strips."""

import numpy as np

from pitchline.geometry.common import Array, Indices
from pitchline.geometry.lazy import cached_property


class Layout:
    """`points` are rising flat indices into arrays of a `shape` (rows, pairs, strips).

    Rows without any are left out.
    """

    def __init__(self, points: Indices, shape: tuple[int, ...]) -> None:
        _, pairs, strips = shape
        self.points, self.line = points, points // strips
        self.strip, self.row = points - self.line * strips, self.line // pairs
        is_first = np.diff(self.row, prepend=-1) > 0
        self.starts = np.flatnonzero(is_first)
        self.rows, self.counts = self.row.take(self.starts), np.diff(self.starts, append=len(points))
        self.column = np.cumsum(is_first) - 1
        self.slot = np.arange(len(points)) - self.starts.take(self.column)
        self.shape = int(self.counts.max()), len(self.rows)
        """(slots, columns), in which the solver takes a value for each point."""
        self.place = self.slot * len(self.rows) + self.column
        """Of each point, as a flat index into that."""

    def spread(self, values: Array) -> Array:
        padded = np.zeros(self.shape, values.dtype)
        padded.ravel()[self.place] = values
        return padded

    @cached_property
    def lines(self) -> tuple[Indices, Indices]:
        """The first point of each line of contact, and its number of points."""
        starts = np.flatnonzero(np.diff(self.line, prepend=-1))
        return starts, np.diff(starts, append=len(self.line))


def ranges(starts: Indices, counts: Indices) -> Indices:
    """So many numbers from each start, one range after the other."""
    ends = np.cumsum(counts)
    return np.arange(ends[-1]) + np.repeat(starts + counts - ends, counts)


def pairs_within(starts: Indices, counts: Indices) -> tuple[Indices, Indices]:
    """Each point with itself and with each later one of its group."""
    points = ranges(starts, counts)
    partners = np.repeat(starts + counts, counts) - points
    return np.repeat(points, partners), ranges(points, partners)
