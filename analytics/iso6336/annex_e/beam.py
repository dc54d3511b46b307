"""One gear's shaft as a stepped beam in the plane of action. Lengths are in mm and forces in N."""

import math

import numpy as np

from pitchline.geometry import Bearing, Gear
from pitchline.geometry.common import Array
from pitchline.geometry.hub import web_of

_STUBBY = 3.0
"""Shear counts where the bearings are fewer diameters apart than this."""
_SHEAR_COEFFICIENT = 0.886
"""Cowper's, of a solid round section of steel."""


class Beam:
    """How far the slices of a gear's face give way to loads on them, by bending, twist and the bearings.

    Args:
        gear: One with a shaft.
        face: The middle of each slice, from the gear's mid-face.
        pressure_angle: The working transverse one.
    """

    def __init__(self, gear: Gear, face: Array, pressure_angle: float) -> None:
        assert gear.shaft
        self.bearings = gear.shaft.bearings
        self.count = len(face)
        places = np.append(gear.shaft.gear_at + face, [bearing.at for bearing in self.bearings])
        # A helix's load is oblique in the plane of action, so its line crosses the axis to one side of its slice.
        hand = np.sign(face) if gear.helices == 2 else np.ones(self.count)
        aside = -hand * math.tan(gear.base_helix_angle) * gear.base_radius * math.tan(pressure_angle)
        crossings = places + np.append(aside, np.zeros(len(self.bearings)))
        self._clamped = _clamped_at_start(gear, places, crossings)
        self._clamped[: self.count, : self.count] += _twist(gear, face)
        self._rigid = np.column_stack([np.ones(len(places)), crossings])

    def influence(self, flexibilities: Array) -> tuple[Array, Array]:
        """For a unit load on each slice: the (slices, slices) deflections, and the (bearings, slices) reactions.

        `flexibilities` are the bearings', in mm/N.
        """
        slices, held = slice(self.count), slice(self.count, None)
        # The unknowns are the bearings' forces, and the shift and tilt of the shaft's start.
        system = np.block(
            [
                [self._clamped[held, held] + np.diag(flexibilities), self._rigid[held]],
                [self._rigid[held].T, np.zeros((2, 2))],
            ]
        )
        coupling = np.vstack([self._clamped[held, slices], self._rigid[slices].T])
        unknowns = -np.linalg.solve(system, coupling)
        return self._clamped[slices, slices] + coupling.T @ unknowns, unknowns[:-2]


def bearing_give(bearing: Bearing, load: float) -> float:
    """How far a bearing lets its shaft move under a radial load. Rolling elements are by the usual estimates."""
    if balls := bearing.balls:
        tangent = 1300 * (balls.count**2 * balls.diameter * load) ** (1 / 3)
        return float(3 / 2 * load / tangent + balls.clearance / 2)
    if rollers := bearing.rollers:
        tangent = 3981 * rollers.count**0.9 * rollers.length**0.8 * load**0.1
        return float(10 / 9 * load / tangent + rollers.clearance / 2)
    return load / bearing.stiffness if bearing.stiffness else 0.0


def _bending_diameter(gear: Gear) -> float:
    """Across the face. A rim on its web does not bend with the shaft."""
    if gear.body and web_of(gear):
        return gear.body.hub_diameter
    return gear.tip_radius + gear.root_radius


def _clamped_at_start(gear: Gear, places: Array, crossings: Array) -> Array:
    """The deflection at each place for a unit load at each, by virtual work, with the shaft's start held."""
    shaft = gear.shaft
    assert shaft
    low, high = gear.seat
    ends = np.unique([*shaft.steps, low, high, *places])
    middles, lengths = (ends[1:] + ends[:-1]) / 2, np.diff(ends)
    bending, shear = np.empty((2, len(middles)))
    for number, middle in enumerate(middles.tolist()):
        section, in_gear = shaft.section_at(middle), low < middle < high
        diameter = _bending_diameter(gear) if in_gear else section.diameter
        material = gear.material if in_gear else gear.shaft_material
        bending[number] = material.youngs_modulus * math.pi / 64 * (diameter**4 - section.bore**4)
        shear[number] = _SHEAR_COEFFICIENT * material.shear_modulus * math.pi / 4 * (diameter**2 - section.bore**2)

    # In each stretch the shear force is constant, and the moment is its mean plus that force times the distance.
    forces = (middles < places[:, None]).astype(float)
    moments = forces * (crossings[:, None] - middles)
    of_force = lengths**3 / (12 * bending)
    span = np.ptp([bearing.at for bearing in shaft.bearings])
    if span < _STUBBY * _bending_diameter(gear):
        of_force += lengths / shear
    return np.asarray((moments * lengths / bending) @ moments.T + (forces * of_force) @ forces.T)


def _twist(gear: Gear, face: Array) -> Array:
    """The lag of each slice behind the end at which the torque enters, for a unit load on each."""
    assert gear.shaft
    if web_of(gear):
        # The torque reaches a rim through its web, and not from one end.
        return np.zeros((len(face), len(face)))
    diameter = 2 * gear.root_radius + 0.4 * gear.module
    hollow = max(section.bore for section in gear.seat_sections)
    from_end = gear.overall_width / 2 + (face if gear.shaft.torque_at < gear.shaft.gear_at else -face)
    per_length = 8 * diameter**2 / (math.pi * gear.material.shear_modulus * (diameter**4 - hollow**4))
    return np.asarray(per_length * np.minimum.outer(from_end, from_end))
