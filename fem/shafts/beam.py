"""Timoshenko's beam between two sections. It is exact under loads at its ends."""

import math

import numpy as np

from pitchline.geometry import Material, ShaftSection
from pitchline.geometry.common import Array

AXIAL, TWIST = 2, 5
"""Of a section's six motions."""


def area(section: ShaftSection) -> float:
    return math.pi / 4 * (section.diameter**2 - section.bore**2)


def second_moment(section: ShaftSection) -> float:
    """About a diameter. The polar one is twice this."""
    return math.pi / 64 * (section.diameter**4 - section.bore**4)


def shear_factor(section: ShaftSection, material: Material) -> float:
    """Of a hollow circle, from Cowper, The shear coefficient in Timoshenko's beam theory."""
    nu, hollow = material.poisson_ratio, (section.bore / section.diameter) ** 2
    return 6 * (1 + nu) * (1 + hollow) ** 2 / ((7 + 6 * nu) * (1 + hollow) ** 2 + (20 + 12 * nu) * hollow)


def carried(length: float) -> Array:
    """(6, 6): from a section's motions to those of one so much further along +z, if all between is rigid."""
    matrix = np.eye(6)
    matrix[0, 4], matrix[1, 3] = length, -length
    return matrix


def from_one_plane(bending: Array, along_axis: Array) -> Array:
    """A round body's compliance (places, 6, places, 6), from two of the shape (places, 2, places, 2).

    `bending` is for the shift along 1 and the turn about 2, and `along_axis` for the shift along and the turn about z.
    """
    whole = np.zeros((len(bending), 6, len(bending), 6))
    for part, motions, signs in ((bending, (0, 4), (1, 1)), (bending, (1, 3), (1, -1)), (along_axis, (2, 5), (1, 1))):
        for read, loaded in np.ndindex(2, 2):
            whole[:, motions[read], :, motions[loaded]] = signs[read] * signs[loaded] * part[:, read, :, loaded]
    return whole


def between_ends(compliance: Array, length: float) -> Array:
    """The stiffness (12, 12) of a free body, from the compliance of its second end when the first is held."""
    strain = np.hstack([-carried(length), np.eye(6)])
    return np.asarray(strain.T @ np.linalg.solve(compliance, strain))


def beam_stiffness(section: ShaftSection, material: Material, length: float) -> Array:
    """(12, 12), for so much of a section."""
    return between_ends(beam_compliance(section, material, length), length)


def beam_compliance(section: ShaftSection, material: Material, length: float) -> Array:
    """(6, 6) of its +z end, when the other is held."""
    rigidity = material.youngs_modulus * second_moment(section)
    bending = np.array([[length**3 / 3, length**2 / 2], [length**2 / 2, length]]) / rigidity
    bending[0, 0] += length / (shear_factor(section, material) * material.shear_modulus * area(section))
    stretch = length / (material.youngs_modulus * area(section))
    twist = length / (material.shear_modulus * 2 * second_moment(section))
    compliance = from_one_plane(bending.reshape(1, 2, 1, 2), np.diag([stretch, twist]).reshape(1, 2, 1, 2))
    return compliance.reshape(6, 6)
