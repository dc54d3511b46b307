"""Sums a table over the loads on all the teeth in mesh, for each of those teeth."""

import numpy as np

from pitchline.geometry.common import Array, Indices


class Response:
    """Each line of `loads` acts on one `tooth` in one `row`. They come row by row, and teeth count clockwise."""

    def __init__(self, table: Array, modes: Array, teeth: int, released: Array | None = None) -> None:
        """`table` lists the loads on a tooth itself, and then the modes of as many teeth to either side.

        `released` has the same values for each shape of a ring on supports.
        """
        self.released = released
        loads, count = modes.shape
        self.shape, self.kind, self._teeth = table.shape[1:], table.dtype.type, teeth
        flat = table.reshape(len(table), -1)
        self._both = np.hstack([flat[:loads], modes.astype(self.kind)])
        self._own, self._modes = np.hsplit(self._both, [flat.shape[1]])
        self._others = flat[loads:].reshape(-1, count, flat.shape[1])
        self._reach = len(self._others) // 2

    def on_loaded_teeth(self, loads: Array, row: Indices, tooth: Indices) -> Array:
        """(lines, ...). In memory the lines come last, since numpy is quickest along a long axis."""
        both, values = self._both.T @ loads.T, self._own.shape[1]
        total, amounts = both[:values], both[values:]
        for step in range(1, self._teeth):
            is_same_row = row[step:] == row[:-step]
            if not is_same_row.any():
                break
            ahead = (tooth[step:] - tooth[:-step]) * is_same_row
            for teeth in np.flatnonzero(np.bincount(ahead + self._teeth)) - self._teeth:
                if 0 < abs(teeth) <= self._reach:
                    applies = (ahead == teeth).astype(self.kind)
                    total[:, step:] += self._others[self._reach + teeth].T @ (amounts[:, :-step] * applies)
                    total[:, :-step] += self._others[self._reach - teeth].T @ (amounts[:, step:] * applies)
        return np.moveaxis(total.reshape(*self.shape, len(loads)), -1, 0)

    def on_all_teeth(self, loads: Array, row: Indices, tooth: Indices, rows: int) -> Array:
        """(rows, teeth, ...)"""
        total = np.zeros((rows, self._teeth, self._own.shape[1]), self.kind)
        total[row, tooth] = loads @ self._own
        amounts = np.zeros((self._teeth, rows, self._modes.shape[1]), self.kind)
        amounts[tooth, row] = loads @ self._modes
        for loaded in np.flatnonzero(np.bincount(tooth)).tolist():
            for read in range(max(loaded - self._reach, 0), min(loaded + self._reach + 1, self._teeth)):
                total[:, read] += amounts[loaded] @ self._others[self._reach + read - loaded]
        return total.reshape(rows, self._teeth, *self.shape)
