"""Blok's flash temperature of a sliding line contact."""

import math

import numpy as np

from pitchline.geometry import DesignError, Material, PerGear
from pitchline.geometry.common import Array
from pitchline.geometry.diagnostics import warn

_BLOK = 1.11
_LEAST_PECLET = 5.0


def has_thermal_data(material: Material) -> bool:
    return bool(material.conductivity and material.density and material.specific_heat)


def flash_temperature(
    materials: PerGear[Material], friction: float, line_load: Array, half_width: Array, speeds: PerGear[Array]
) -> Array:
    """The rise above the bulk temperature in K. `speeds` are the flanks' rolling speeds in mm/s."""
    if not all(map(has_thermal_data, materials)):
        raise DesignError("A flash temperature needs conductivity, density and specific heat.", "Add them.", "material")
    cooling, peclet = np.zeros(np.shape(line_load)), np.full(np.shape(line_load), np.inf)
    for material, speed in zip(materials, speeds, strict=True):
        conductivity, capacity = material.conductivity or 0, (material.density or 0) * (material.specific_heat or 0)
        cooling = cooling + math.sqrt(conductivity * capacity) * np.sqrt(np.abs(speed) * 2 * half_width)
        peclet = np.minimum(peclet, np.abs(speed) * half_width * capacity / (2 * conductivity))
    heat = friction * line_load * np.abs(speeds.pinion - speeds.wheel)
    rise = np.asarray(_BLOK * heat / np.maximum(cooling, 1e-300))
    if rise.any() and (slowest := peclet.flat[rise.argmax()]) < _LEAST_PECLET:
        warn(
            "model_range",
            f"Blok's flash temperature needs a Péclet number above {_LEAST_PECLET:g} on both flanks. At the hottest "
            f"point it is {slowest:.2g}, so the figure is on the high side.",
        )
    return rise
