"""The stress under a sliding line contact in plane strain: Smith and Liu's field, or that of any pressure.

Lengths are in half-widths and stresses in peak pressures. Friction pulls the surface towards +x.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from pitchline.geometry.common import Array
from pitchline.geometry.diagnostics import require_between


@dataclass(frozen=True)
class ContactStress:
    """The stress under a line contact, from `contact_stress`. Tension is positive.

    Attributes:
        along: σx, along the surface in the direction of sliding, in peak pressures.
        axial: σy, along the line of contact, in peak pressures.
        normal: σz, normal to the surface, in peak pressures.
        shear: τxz, in peak pressures.
    """

    along: Array
    axial: Array
    normal: Array
    shear: Array

    @property
    def largest_shear(self) -> Array:
        """Half the spread of the three principal stresses, in peak pressures."""
        # Mohr's circle gives the two principal stresses in the plane, and the axial stress is the third.
        middle = (self.along + self.normal) / 2
        radius = np.hypot((self.along - self.normal) / 2, self.shear)
        highest = np.maximum(middle + radius, self.axial)
        lowest = np.minimum(middle - radius, self.axial)
        return np.asarray((highest - lowest) / 2)

    @property
    def von_mises(self) -> Array:
        """The von Mises equivalent stress, in peak pressures."""
        x, y, z = self.along, self.axial, self.normal
        return np.asarray(np.sqrt(((x - y) ** 2 + (y - z) ** 2 + (z - x) ** 2) / 2 + 3 * self.shear**2))


StressField = Callable[[Array, Array], ContactStress]
"""At offsets and depths in half-widths."""


@dataclass(frozen=True)
class StressPeak:
    """The largest value of a stress in peak pressures, with its offset and depth in half-widths."""

    value: float
    offset: float
    depth: float


def contact_stress(offset: ArrayLike, depth: ArrayLike, friction: float, poisson_ratio: float) -> ContactStress:
    """Return the stress under a sliding Hertz line contact: the field of Smith and Liu, in plane strain.

    Args:
        offset: Along the surface from the middle of the band of contact, in half-widths of the band.
        depth: Below the surface, in half-widths. It is broadcast against `offset`.
        friction: The coefficient of friction. Friction pulls the surface towards positive offsets.
        poisson_ratio: Of the body. It sets only the axial stress.

    Returns:
        The stress at each point, in peak pressures: multiply by Hertz's pressure for MPa.

    Raises:
        DesignError: A depth or the friction is negative.
    """
    x, z = np.broadcast_arrays(np.asarray(offset, dtype=float), np.asarray(depth, dtype=float))
    require_between(0, np.inf, depth=float(z.min()), friction=friction)
    # McEwen's variables give the same field as Smith and Liu's ψ and ψ̄, and stay finite on the surface.
    root = np.sqrt(1 + (z + 1j * x) ** 2)
    m, n = root.real, np.copysign(root.imag, x)
    size = np.maximum(m**2 + n**2, 1e-300)
    pressed_along = 2 * z - m * (1 + (z**2 + n**2) / size)
    pressed_normal = -m * (m**2 - z**2) / size
    pressed_shear = -n * (m**2 - z**2) / size
    dragged_along = n * (2 + (m**2 - z**2) / size) - 2 * x
    # The traction's σz has the form of the pressure's τxz, and its τxz that of the pressure's σx.
    along = pressed_along + friction * dragged_along
    normal = pressed_normal + friction * pressed_shear
    shear = pressed_shear + friction * pressed_along
    return ContactStress(along, poisson_ratio * (along + normal), normal, shear)


def stress_under_cells(
    edges: Array, pressure: Array, friction: float, poisson_ratio: float, offset: Array, depth: Array
) -> ContactStress:
    """Under a pressure that is even between each two edges. Flamant's line load is integrated over each cell."""
    x, z = np.broadcast_arrays(offset, np.maximum(depth, 1e-12))
    # A cell is the difference of two loads that run on for ever, so each edge counts with the step in pressure there.
    steps = np.diff(pressure, prepend=0, append=0) / np.pi
    away = x[..., None] - edges
    # On the surface a step in traction is singular. It stands for a slope, so it is seen from no nearer than a cell.
    blur = np.gradient(edges) / (2 * np.pi)
    squared = away**2 + z[..., None] ** 2
    angle, double = np.arctan2(away, z[..., None]) @ steps, (away * z[..., None] / squared) @ steps
    deep = (z[..., None] ** 2 / squared) @ steps
    logarithm = np.log(np.maximum(squared, blur**2)) @ steps
    along = double - angle - friction * (logarithm + deep)
    normal = friction * deep - angle - double
    return ContactStress(along, poisson_ratio * (along + normal), normal, deep + friction * (double - angle))


def stress_peak(measure: Callable[[ContactStress], Array], friction: float, poisson_ratio: float) -> StressPeak:
    """Find where a measure of `contact_stress` is largest. With enough friction that is on the surface.

    Args:
        measure: Gives the figure at each point of a `ContactStress`, such as `lambda stress: stress.von_mises`.
        friction: The coefficient of friction.
        poisson_ratio: Of the body.

    Returns:
        The peak's `value` in peak pressures, and its `offset` and `depth` in half-widths of the band of contact.

    Raises:
        DesignError: The friction is negative.
    """
    return field_peak(measure, partial(contact_stress, friction=friction, poisson_ratio=poisson_ratio))


def field_peak(measure: Callable[[ContactStress], Array], field: StressField) -> StressPeak:
    offset, depth = 0.0, 1.0
    reach = 1.5
    count = 121
    # There are two local maxima, one at the surface, so the first grid is fine; later ones only zoom in.
    for _ in range(6):
        steps = np.linspace(-reach, reach, count)
        offsets = offset + steps
        depths = np.maximum(depth + steps, 0)
        values = measure(field(offsets, depths[:, None]))
        row, column = np.unravel_index(values.argmax(), values.shape)
        offset, depth = float(offsets[column]), float(depths[row])
        reach = 3 * (steps[1] - steps[0])
        count = 41
    return StressPeak(float(values.max()), offset, depth)
