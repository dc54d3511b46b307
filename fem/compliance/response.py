"""Sums a table over the loads on all the teeth in mesh, for each of those teeth."""

import numpy as np

from pitchline.geometry.common import Array, Indices


class Response:
    def __init__(self, table: Array, modes: Array, teeth: int) -> None:
        """`table` lists the loads on a tooth itself, and then the modes of as many teeth to either side."""
        loads, count = modes.shape
        self.shape, self.kind, self._teeth = table.shape[1:], table.dtype.type, teeth
        flat = table.reshape(len(table), -1)
        self._own, self._modes = flat[:loads], modes.astype(self.kind)
        others = flat[loads:].reshape(-1, count, flat.shape[1])
        reach = len(others) // 2
        # (tooth loaded, mode, tooth read, value)
        self._others = np.zeros((teeth, count, teeth, flat.shape[1]), self.kind)
        for loaded in range(teeth):
            for read in range(max(loaded - reach, 0), min(loaded + reach + 1, teeth)):
                self._others[loaded, :, read] = others[reach + read - loaded]

    def under(self, loads: Array, row: Indices, tooth: Indices, rows: int) -> Array:
        """(rows, teeth, ...), under lines of `loads` that each act on one tooth in one row. Teeth count clockwise."""
        first, end = tooth.min(), tooth.max() + 1
        amounts = np.zeros((rows, end - first, self._modes.shape[1]), self.kind)
        amounts[row, tooth - first] = loads @ self._modes
        total = amounts.reshape(rows, -1) @ self._others[first:end].reshape(amounts[0].size, -1)
        lines = total.reshape(rows * self._teeth, -1)
        index = row * self._teeth + tooth
        own = loads @ self._own
        own += lines.take(index, axis=0)
        lines[index] = own
        return np.asarray(total.reshape(rows, self._teeth, *self.shape))
