"""The stress under a sliding Hertz line contact: the field of Smith and Liu, in plane strain.

Lengths are in half-widths and stresses in peak pressures. Friction pulls the surface towards +x.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pitchline.geometry.common import Array
from pitchline.geometry.diagnostics import require_between


@dataclass(frozen=True)
class ContactStress:
    along: Array
    """σx"""
    axial: Array
    """σy"""
    normal: Array
    """σz"""
    shear: Array
    """τxz"""

    @property
    def largest_shear(self) -> Array:
        """Half the spread of the three principal stresses."""
        middle, radius = (self.along + self.normal) / 2, np.hypot((self.along - self.normal) / 2, self.shear)
        return np.asarray((np.maximum(middle + radius, self.axial) - np.minimum(middle - radius, self.axial)) / 2)

    @property
    def von_mises(self) -> Array:
        x, y, z = self.along, self.axial, self.normal
        return np.asarray(np.sqrt(((x - y) ** 2 + (y - z) ** 2 + (z - x) ** 2) / 2 + 3 * self.shear**2))


@dataclass(frozen=True)
class StressPeak:
    value: float
    offset: float
    depth: float


def contact_stress(offset: ArrayLike, depth: ArrayLike, friction: float, poisson_ratio: float) -> ContactStress:
    """The stress at offsets from the middle of the band and at depths from zero."""
    x, z = np.broadcast_arrays(np.asarray(offset, dtype=float), np.asarray(depth, dtype=float))
    require_between(0, np.inf, depth=float(z.min()), friction=friction)
    # McEwen's variables give the same field as Smith and Liu's ψ and ψ̄, and stay finite on the surface.
    root = np.sqrt(1 + (z + 1j * x) ** 2)
    m, n = root.real, np.copysign(root.imag, x)
    size = np.maximum(m**2 + n**2, 1e-300)
    along = 2 * z - m * (1 + (z**2 + n**2) / size)
    normal = -m * (m**2 - z**2) / size
    shear = -n * (m**2 - z**2) / size
    dragged = n * (2 + (m**2 - z**2) / size) - 2 * x
    along, normal, shear = along + friction * dragged, normal + friction * shear, shear + friction * along
    return ContactStress(along, poisson_ratio * (along + normal), normal, shear)


def stress_peak(measure: Callable[[ContactStress], Array], friction: float, poisson_ratio: float) -> StressPeak:
    """Where a measure of the stress is largest. With enough friction that is on the surface."""
    offset, depth, reach, count = 0.0, 1.0, 1.5, 121
    # There are two local maxima, one at the surface, so the first grid is fine; later ones only zoom in.
    for _ in range(6):
        steps = np.linspace(-reach, reach, count)
        offsets, depths = offset + steps, np.maximum(depth + steps, 0)
        values = measure(contact_stress(offsets, depths[:, None], friction, poisson_ratio))
        row, column = np.unravel_index(values.argmax(), values.shape)
        offset, depth, reach, count = float(offsets[column]), float(depths[row]), 3 * (steps[1] - steps[0]), 41
    return StressPeak(float(values.max()), offset, depth)
