"""Marković and Vrcan's estimate of the tip relief that a load calls for."""

import math

from pitchline.analytics.contact.hertz import contact_modulus, hertz_contact
from pitchline.geometry import Gear, GearPair, PerGear
from pitchline.geometry.gear import require_external
from pitchline.geometry.involute import involute


def markovic_vrcan_relief(pair: GearPair, torque: float) -> PerGear[float]:
    """Return Marković and Vrcan's estimate of the tip relief that each gear needs.

    It is the tooth's bending and half its flattening, with the whole load on its tip. The formulas are reconstructed
    from Thamba et al.'s misprinted ones, and are not confirmed against Marković and Vrcan's paper.

    Args:
        pair: A spur pair.
        torque: On the pinion, in N·mm.

    Returns:
        The amount of relief at each gear's tip, in mm.
    """
    require_external(pair.wheel, "Marković and Vrcan's estimate")
    line_load = torque / pair.pinion.base_radius / pair.face_width
    tip_positions = PerGear(pair.path.last, pair.path.first)
    amounts = []
    for side, gear in enumerate(pair.gears):
        position = tip_positions[side]
        bending = _bending(gear, float(pair.path.curvature_radii(position)[side]))
        _, half_width = hertz_contact(line_load, pair.path.reduced_radius(position), contact_modulus(pair))
        flattening = 2 / math.pi * (1.27 + 0.781 * math.log(gear.module / float(half_width)))
        amounts.append(line_load / gear.material.plane_strain_modulus * (bending + flattening / 2))
    return PerGear(*amounts)


def _bending(gear: Gear, roll: float) -> float:
    """The deflection under a load at this roll length, over the line load and times the plane-strain modulus."""
    z, x, m, alpha, rb = gear.teeth, gear.profile_shift, gear.module, gear.pressure_angle, gear.base_radius
    half_angle = math.atan(roll / rb) - roll / rb + (math.pi + 4 * x * math.tan(alpha)) / (2 * z) + involute(alpha)
    # In modules above the root circle of the standard rack.
    height = math.hypot(rb, roll) * math.cos(half_angle) / m - (z + 2 * x - 2.5) / 2
    a = -1.05 + 153 * math.exp(-8.1 * x) * math.pow(z, -(1.75 - 1.6 * x))
    b = 0.63 + (7.35 - 0.924 * x) / z
    c = 1.28 - (2.88 + 3.68 * x) / z
    d = -1.06 + 0.638 * math.log(m * z)
    return a + b * math.exp(c * height) + d
