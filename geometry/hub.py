"""The give of a gear's body, taken as a plain annulus."""

import math

from .gear import Gear


def hub_compliance(gear: Gear, inner_radius: float, outer_radius: float) -> float:
    """Wind-up of the annulus between two radii, on the base circle per unit line load."""
    return gear.base_radius**2 / (4 * math.pi * gear.material.shear_modulus) * (inner_radius**-2 - outer_radius**-2)


def hub_shift_compliance(gear: Gear, inner_radius: float, outer_radius: float) -> float:
    """Sideways give of that annulus per unit line load, from Kelvin's solution in plane strain."""
    kappa = 3 - 4 * gear.material.poisson_ratio
    return kappa / (kappa + 1) * math.log(outer_radius / inner_radius) / (2 * math.pi * gear.material.shear_modulus)
