"""Sums the stress in both fillets of every tooth of a rim over the loads on the teeth in mesh."""

import numpy as np

from pitchline.geometry.common import Array, Indices


class RimResponse:
    def __init__(self, near: Array, modes: Array, far: Array, far_modes: Array, released: Array | None) -> None:
        """`far` (tooth, far mode, ...) goes on round the ring from `near`. The rest is as for `Response`."""
        self.released = released
        loads, count = modes.shape
        self.shape = near.shape[1:]
        flat = near.reshape(len(near), -1)
        self._own, self._near = flat[:loads], flat[loads:].reshape(-1, count, flat.shape[1])
        self._far = far.reshape(*far.shape[:2], flat.shape[1])
        self._modes, self._far_modes = modes.astype(np.float32), far_modes.astype(np.float32)
        self.teeth = len(self._near) + len(self._far)

    def on_ring(self, loads: Array, row: Indices, tooth: Indices) -> Array:
        """(rows, teeth clockwise, ...). Each line of `loads` acts on one `tooth` in one `row`, counted from 0."""
        amounts, reach = loads @ self._modes, len(self._near) // 2
        # (teeth from the furthest back of the near ones, lines, values)
        effects = np.concatenate([amounts @ self._near, (amounts @ self._far_modes) @ self._far])
        effects[reach] = loads @ self._own
        total = np.zeros((row.max() + 1, self.teeth, effects.shape[2]), np.float32)
        for line, (ring, first) in enumerate(zip(row.tolist(), ((tooth - reach) % self.teeth).tolist(), strict=True)):
            total[ring, first:] += effects[: self.teeth - first, line]
            total[ring, :first] += effects[self.teeth - first :, line]
        return total.reshape(len(total), self.teeth, *self.shape)
