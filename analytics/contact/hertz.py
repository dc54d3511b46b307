"""Hertz's line contact."""

import math

import numpy as np

from pitchline.geometry import GearPair
from pitchline.geometry.common import Array
from pitchline.geometry.diagnostics import require_positive


def contact_modulus(pair: GearPair, plane_stress: bool = False) -> float:
    """E* in MPa."""
    if plane_stress:
        moduli = [gear.material.youngs_modulus for gear in pair.gears]
    else:
        moduli = [gear.material.plane_strain_modulus for gear in pair.gears]
    return 1 / sum(1 / modulus for modulus in moduli)


def hertz_contact(line_load: Array | float, radius: Array | float, modulus: float) -> tuple[Array, Array]:
    """Peak pressure and half-width, from the reduced radius and the contact modulus E*."""
    pressure = np.sqrt(np.asarray(line_load * modulus / (math.pi * radius)))
    return pressure, 2 * radius * pressure / modulus


def hertz_pressure(pair: GearPair, torque: float, position: float, plane_stress: bool = False) -> float:
    """Return Hertz's peak pressure when one pair of spur teeth carries the whole torque.

    The flanks are taken as true involutes, with the load spread evenly over the common face.

    Args:
        pair: A spur pair.
        torque: On the pinion, in N·mm.
        position: On the path of contact, in base pitches from its start A. `pair.path.points` has A to E.
        plane_stress: Whether the gears are thin discs. Otherwise they are in plane strain.

    Returns:
        The pressure in the middle of the band of contact, in MPa.

    Example:
        >>> from pitchline.analytics import hertz_pressure
        >>> from pitchline.geometry import Gear, GearPair
        >>> pair = GearPair(Gear(teeth=20, module=3, face_width=30), Gear(teeth=40, module=3, face_width=30))
        >>> round(hertz_pressure(pair, torque=200e3, position=pair.path.points["C"]))
        1116
    """
    require_positive(torque=torque)
    line_load = torque / pair.pinion.base_radius / pair.face_width
    radius = pair.path.reduced_radius(position)
    pressure, _ = hertz_contact(line_load, radius, contact_modulus(pair, plane_stress))
    return float(pressure)
