"""Marković and Vrcan's estimate of the tip relief that a load calls for."""

import math

from pitchline.analytics.contact.hertz import contact_modulus, hertz_contact
from pitchline.geometry import GearPair, PerGear
from pitchline.geometry.involute import involute


def markovic_vrcan_relief(pair: GearPair, torque: float) -> PerGear[float]:
    """Each spur tooth's bending and half its flattening, in mm, with the whole torque in N·mm on its tip.

    The formulas are reconstructed from Thamba et al.'s misprinted ones, and are not confirmed against
    Marković and Vrcan's paper.
    """
    line_load = torque / pair.pinion.base_radius / pair.face_width
    amounts = []
    for side, (gear, position) in enumerate(zip(pair.gears, (pair.contact_ratio, 0.0), strict=True)):
        z, x, m, alpha, rb = (gear.teeth, gear.profile_shift, gear.module, gear.pressure_angle, gear.base_radius)
        roll = float(pair.path.curvature_radii(position)[side])
        half_angle = math.atan(roll / rb) - roll / rb + (math.pi + 4 * x * math.tan(alpha)) / (2 * z) + involute(alpha)
        height = math.hypot(rb, roll) * math.cos(half_angle) / m - (z + 2 * x - 2.5) / 2
        a = -1.05 + 153 * math.exp(-8.1 * x) * z ** -(1.75 - 1.6 * x)
        b, c, d = 0.63 + (7.35 - 0.924 * x) / z, 1.28 - (2.88 + 3.68 * x) / z, -1.06 + 0.638 * math.log(m * z)
        half_width = float(hertz_contact(line_load, pair.path.reduced_radius(position), contact_modulus(pair))[1])
        flattening = 2 / math.pi * (1.27 + 0.781 * math.log(m / half_width))
        amounts.append(
            line_load / gear.material.plane_strain_modulus * (a + b * math.exp(c * height) + d + flattening / 2)
        )
    return PerGear(*amounts)
