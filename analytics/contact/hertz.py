"""Hertz's line contact."""

import math

import numpy as np

from pitchline.geometry import GearPair
from pitchline.geometry.common import Array


def contact_modulus(pair: GearPair, plane_stress: bool = False) -> float:
    materials = (gear.material for gear in pair.gears)
    return 1 / sum(1 / (m.youngs_modulus if plane_stress else m.plane_strain_modulus) for m in materials)


def hertz_contact(line_load: Array | float, radius: Array | float, modulus: float) -> tuple[Array, Array]:
    """Peak pressure and half-width, from the reduced radius and the contact modulus E*."""
    pressure = np.sqrt(np.asarray(line_load * modulus / (math.pi * radius)))
    return pressure, 2 * radius * pressure / modulus


def hertz_pressure(pair: GearPair, torque: float, position: float, plane_stress: bool = False) -> float:
    """The peak pressure in MPa when one spur pair at `position` carries the whole torque, in N·mm."""
    line_load = torque / pair.pinion.base_radius / pair.face_width
    radius = pair.path.reduced_radius(position)
    return float(hertz_contact(line_load, radius, contact_modulus(pair, plane_stress))[0])
