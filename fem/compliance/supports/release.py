"""The tables that turn a wholly held ring into one on supports."""

from dataclasses import dataclass

import numpy as np

from pitchline.geometry.common import Array, Indices


@dataclass(frozen=True, eq=False)
class Release:
    """The teeth are no longer alike. They count as in a `Compliance`, and a support is centred behind tooth 0.

    The supports' forces are a few patterns on each. Stresses and probes are sums of a few shapes.
    """

    modes: Array
    """(load, mode): the combinations of a tooth's loads that the outer circle feels."""
    free: Array
    """(teeth from the load, mode read, mode loaded): in the free ring."""
    pushes: Array
    """(tooth, mode read, support force)"""
    holds: Array
    """(tooth, mode loaded, support force)"""
    shapes_of_loads: Array
    """(mode loaded, teeth from the load, shape): in the free ring."""
    shapes_of_supports: Array
    """(support force, tooth, shape)"""
    stresses: Array
    """(shape, the values of `Compliance.rim_stress`)"""
    probes: Array
    """(shape, the values of `Compliance.probes`)"""

    def between(self, read: Indices, loaded: Indices) -> Array:
        """(tooth read, mode, tooth loaded, mode): the further deflection."""
        teeth = len(self.free)
        of_supports = np.tensordot(self.pushes[read % teeth], self.holds[loaded % teeth], (2, 2))
        return np.asarray(self.free[(read[:, None] - loaded) % teeth].swapaxes(1, 2) + of_supports)

    def shapes(self, amounts: Array, loaded: Indices) -> Array:
        """(rows, tooth, shape), under `amounts` (rows, tooth loaded, mode)."""
        forces = np.tensordot(amounts, self.holds[loaded % len(self.free)], 2)
        total = np.tensordot(forces.astype(np.float32), self.shapes_of_supports, 1)
        for own, tooth in zip(amounts.astype(np.float32).swapaxes(0, 1), loaded.tolist(), strict=True):
            if own.any():
                total += np.roll(np.tensordot(own, self.shapes_of_loads, 1), tooth, axis=1)
        return total
