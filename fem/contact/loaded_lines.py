"""The solved forces as the loads of each gear's tables."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from pitchline.fem.compliance.response import Response
from pitchline.geometry import PerGear
from pitchline.geometry.common import Array
from pitchline.geometry.touch import Touch

from .solving.near_points import located

if TYPE_CHECKING:
    from .model import ContactModel

TOOTH_ORDER = PerGear(1, -1)
"""Teeth clockwise on each gear from one pair to the next one along the path."""


_BLOCK = 150_000
"""Values in a block of positions that stays in the processor's cache while it is reduced."""
_LEAST_ROWS = 96
"""With fewer, reading a solid's tables takes longer than multiplying by them."""


class LoadedLines:
    """The lines of contact, one for each position and pair, that carry any load. A `side` is 0 for the pinion."""

    def __init__(self, model: "ContactModel", touch: Touch, force: Array) -> None:
        self._tables, (self._rows, self._pairs, strips) = model.tables, force.shape
        points = np.flatnonzero(force > 0)
        lines = points // strips
        is_first = np.diff(lines, prepend=-1) > 0
        self._line, self._first_points = np.cumsum(is_first) - 1, np.append(np.flatnonzero(is_first), len(points))
        self._row, self._pair = np.divmod(lines[is_first], self._pairs)
        places = zip(located(model, touch, points), model.tables, strict=True)
        self._shares = [own.shares(table, force.take(points)) for own, table in places]

    def _loads(self, side: int, lines: slice, kind: type) -> Array:
        """(lines, loads)"""
        table, (columns, shares) = self._tables[side], self._shares[side]
        stations, strips, _ = table.depth_weights.shape
        points = slice(self._first_points[lines.start], self._first_points[lines.stop])
        loads: Array = np.zeros((lines.stop - lines.start, 2 * stations * strips), kind)
        loads.ravel()[columns[:, points] + (self._line[points] - lines.start) * loads.shape[1]] = shares[:, points]
        if strips == 1:
            return loads
        return np.asarray(loads.reshape(-1, strips) @ table.strip_weights.astype(kind)).reshape(len(loads), -1)

    def table_loads(self, side: int) -> Array:
        """(positions, pairs, loads)"""
        lines = self._loads(side, slice(0, len(self._row)), float)
        loads = np.zeros((self._rows, self._pairs, lines.shape[1]))
        loads[self._row, self._pair] = lines
        return loads

    def effect(self, side: int, response: Response) -> Array:
        """(positions, pairs, ...): on each pair's tooth, from the loads on all."""
        return self._effect(side, response, 0, self._rows)[:, :: TOOTH_ORDER[side]]

    def reduced(self, side: int, response: Response, reduce: Callable[[Array], Array]) -> Array:
        """A function of some positions' `effect`, whose teeth it gets in clockwise order, for all positions."""
        step = max(_BLOCK // (self._pairs * math.prod(response.shape)), _LEAST_ROWS)
        starts = range(0, self._rows, step)
        return np.concatenate([reduce(self._effect(side, response, at, min(at + step, self._rows))) for at in starts])

    def _effect(self, side: int, response: Response, start: int, end: int) -> Array:
        lines = slice(*np.searchsorted(self._row, [start, end]).tolist())
        tooth = np.arange(self._pairs)[:: TOOTH_ORDER[side]].take(self._pair[lines])
        return response.under(self._loads(side, lines, response.kind), self._row[lines] - start, tooth, end - start)
