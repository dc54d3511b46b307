"""The mass of a shaft, with the rotary inertia of its sections."""

import math
from itertools import pairwise

import numpy as np

from pitchline.fem.shafts.beam import area, from_one_plane, second_moment, shear_factor
from pitchline.fem.shafts.shaft_model import ShaftModel
from pitchline.geometry import DesignError, Gear, Material, ShaftSection
from pitchline.geometry.common import Array

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_THINNEST = 0.9999
"""A bore over its diameter. Every node needs some mass."""


def shaft_density(material: Material) -> float:
    if material.density is None:
        raise DesignError("Vibration needs the density of the shaft's material.", "Add it.", "density")
    return material.density


def beam_mass(section: ShaftSection, material: Material, length: float) -> Array:
    """(12, 12), in the shapes that Timoshenko's beam takes under loads at its ends."""
    shear = shear_factor(section, material) * material.shear_modulus * area(section)
    phi, x = 12 * material.youngs_modulus * second_moment(section) / (shear * length**2), (_POINTS + 1) / 2
    step, bow = 3 * x**2 - 2 * x**3 + phi * x, length * x * (1 - x)
    shift = np.array([1 + phi - step, bow * (1 - x + phi / 2), step, -bow * (x + phi / 2)])
    slope = 6 * bow / length**2
    turn = np.array([-slope, (1 - x) * (1 - 3 * x + phi), slope, x * (3 * x - 2 + phi)])
    bending = area(section) * (shift * _WEIGHTS) @ shift.T + second_moment(section) * (turn * _WEIGHTS) @ turn.T
    # Halfway between lumped and consistent masses, the errors of the two cancel in a wave along a rod.
    along_axis = np.kron([[5, 1], [1, 5]], np.diag([area(section), 2 * second_moment(section)])) / 12
    whole = from_one_plane(bending.reshape(2, 2, 2, 2) / (2 * (1 + phi) ** 2), along_axis.reshape(2, 2, 2, 2))
    return shaft_density(material) * length * whole.reshape(12, 12)


def shaft_mass(model: ShaftModel) -> Array:
    """For the six motions of each node. Within the gear it is all that lies inside the `bore_radius`."""
    mass = np.zeros_like(model.stiffness)
    for node, (start, end) in enumerate(pairwise(model.places)):
        section = _core(model.gear) if node == model.seat_node else model.shaft.section_at((start + end) / 2)
        both = slice(6 * node, 6 * node + 12)
        mass[both, both] += beam_mass(section, model.gear.shaft_material, end - start)
    return mass


def _core(gear: Gear) -> ShaftSection:
    assert gear.shaft
    steps = np.clip(gear.shaft.steps, *gear.seat)
    hollow = math.sqrt(np.average([section.bore**2 for section in gear.shaft.sections], weights=np.diff(steps)))
    return ShaftSection(gear.overall_width, 2 * gear.bore_radius, min(hollow, 2 * _THINNEST * gear.bore_radius))
