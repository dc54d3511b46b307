"""The solved forces as the loads of each gear's tables."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise, starmap
from typing import TYPE_CHECKING

import numpy as np

from pitchline.fem.compliance.response import Response
from pitchline.fem.compliance.rim_response import RimResponse
from pitchline.geometry import PerGear
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.lazy import cached_property
from pitchline.geometry.touch import Touch

from .solving.assembly import located

if TYPE_CHECKING:
    from .model import ContactModel

TOOTH_ORDER = PerGear(1, -1)
"""Teeth clockwise on each gear from one pair to the next one along the path."""


_BLOCK = 200_000
"""Values at a time, to stay in the processor's cache."""
_LEAST_LINES = 200
"""With fewer, reading a solid's tables takes longer than multiplying by them."""
_RIM_BLOCK = 5_000_000
"""Values at a time, which bounds the memory."""


class LoadedLines:
    """The lines of contact, one for each position and pair, that carry any load. A `side` is 0 for the pinion."""

    def __init__(self, model: "ContactModel", touch: Touch, force: Array) -> None:
        self._tables, (self._rows, self._pairs, strips) = model.tables, force.shape
        self._supports, self._position = model.supports, touch.position[:, 0, 0] - model.lead[0]
        points = np.flatnonzero(force > 0)
        lines = points // strips
        is_first = np.diff(lines, prepend=-1) > 0
        self._line, self._first_points = np.cumsum(is_first) - 1, np.append(np.flatnonzero(is_first), len(points))
        self.row, self.pair = np.divmod(lines[is_first], self._pairs)
        self._first_lines = np.flatnonzero(np.diff(self.row, prepend=-1))
        places = zip(located(model, touch, points), model.tables, strict=True)
        self._shares = [own.shares(table, force.take(points)) for own, table in places]

    def _loads(self, side: int, lines: slice, kind: type) -> Array:
        """(lines, loads)"""
        table, (columns, shares) = self._tables[side], self._shares[side]
        stations, strips, _ = table.depth_weights.shape
        points = slice(self._first_points[lines.start], self._first_points[lines.stop])
        line, count = self._line[points] - lines.start, lines.stop - lines.start
        if strips == 1:
            # With the lines last in memory, BLAS multiplies by so small a table nearly twice as fast.
            by_load: Array = np.zeros((2 * stations, count), kind)
            by_load.ravel()[columns[:, points] * count + line] = shares[:, points]
            return by_load.T
        loads: Array = np.zeros((count, 2 * stations * strips), kind)
        loads.ravel()[columns[:, points] + line * loads.shape[1]] = shares[:, points]
        return np.asarray(loads.reshape(-1, strips) @ table.strip_weights.astype(kind)).reshape(len(loads), -1)

    def table_loads(self, side: int) -> Array:
        """(positions, pairs, loads)"""
        lines = self._loads(side, slice(0, len(self.row)), float)
        loads = np.zeros((self._rows, self._pairs, lines.shape[1]))
        loads[self.row, self.pair] = lines
        return loads

    @cached_property
    def _released(self) -> Array:
        """(positions, teeth along the path, shape) of a ring on supports."""
        assert self._supports
        return self._supports.shapes(self.table_loads(1), self._position)

    def _with_supports(self, effect: Array, response: Response | RimResponse, *places: slice | Indices) -> Array:
        """`effect` is that at these positions and teeth."""
        if response.released is None:
            return effect
        return np.asarray(effect + np.tensordot(self._released[places], response.released, 1))

    def effect(self, side: int, response: Response) -> Array:
        """(positions, pairs, ...): on each pair's tooth, from the loads on all."""
        loads = self._loads(side, slice(0, len(self.row)), response.kind)
        effect = response.on_all_teeth(loads, self.row, self._teeth(side), self._rows)[:, :: TOOTH_ORDER[side]]
        return self._with_supports(effect, response, slice(None), slice(self._pairs))

    def reduced(self, side: int, response: Response, reduce: Callable[[Array], Array]) -> Array:
        """(lines, ...): a function of the effect on each line's own tooth."""
        teeth, parts = self._teeth(side), []
        for some in self._whole_rows(max(_BLOCK // math.prod(response.shape), _LEAST_LINES)):
            loads = self._loads(side, some, response.kind)
            effect = response.on_loaded_teeth(loads, self.row[some], teeth[some])
            parts.append(reduce(self._with_supports(effect, response, self.row[some], self.pair[some])))
        return np.concatenate(parts)

    def on_ring(self, side: int, response: RimResponse) -> Iterator[tuple[slice, Array]]:
        """A few positions at a time, the effect (positions, teeth, ...) on the pairs' teeth and on round the ring."""
        teeth, order = self._teeth(side), TOOTH_ORDER[side]
        along_path = (np.arange(self._pairs)[::order][0] + order * np.arange(response.teeth)) % response.teeth
        for some in self._whole_rows(_RIM_BLOCK // (response.teeth * math.prod(response.shape))):
            rows = self.row[some]
            effect = response.on_ring(self._loads(side, some, np.float32), rows - rows[0], teeth[some])
            positions = slice(rows[0], rows[-1] + 1)
            yield positions, self._with_supports(effect[:, along_path], response, positions)

    def _whole_rows(self, lines: int) -> Iterator[slice]:
        """Runs of about so many lines, which part only between two positions."""
        bounds = [*self._first_lines[:: max(lines * self._rows // len(self.row), 1)].tolist(), len(self.row)]
        return starmap(slice, pairwise(bounds))

    def highest(self, values: Array) -> Array:
        """(positions): of a value for each line, and at least zero."""
        by_pair = np.zeros((self._pairs, self._rows))
        by_pair.ravel()[self.pair * self._rows + self.row] = values
        return np.asarray(by_pair.max(axis=0, initial=0))

    def _teeth(self, side: int) -> Indices:
        return np.asarray(np.arange(self._pairs)[:: TOOTH_ORDER[side]][self.pair])
