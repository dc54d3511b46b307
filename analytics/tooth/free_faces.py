"""How far plane strain is from a real spur pair, whose end faces are free to bulge."""

from typing import NamedTuple

import numpy as np

from pitchline.geometry import GearPair

NARROWEST = 1.5
"""Modules of face. Below it plane stress is the nearer model."""

# The mean of four steel pairs of 17 to 80 teeth, solved both ways. docs/validation.md tries it on others.
_WIDTHS = (NARROWEST, 3, 6, 10, 16, 28)
_ROOT_STRESS = (-0.068, -0.069, -0.053, -0.037, -0.029, -0.024)
_STIFFNESS = (0.051, 0.043, 0.033, 0.025, 0.020, 0.013)


class PlaneStrainError(NamedTuple):
    """Plane strain over the solid model, less one."""

    root_stress: float
    stiffness: float


def plane_strain_error(pair: GearPair) -> PlaneStrainError:
    """For this face width. The effect goes with the square of Poisson's ratio."""
    width = np.log(pair.face_width / pair.pinion.module)
    scale = sum(gear.material.poisson_ratio**2 for gear in pair.gears) / (2 * 0.3**2)
    root_stress = scale * float(np.interp(width, np.log(_WIDTHS), _ROOT_STRESS))
    return PlaneStrainError(root_stress, scale * float(np.interp(width, np.log(_WIDTHS), _STIFFNESS)))
