"""Patterns of force on a few teeth of a gear that is meshed for vibration."""

import math
from dataclasses import dataclass

import numpy as np

from pitchline.fem.compliance.gear_model import strip_spans
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.tooth.flank import flank_angle
from pitchline.geometry.tooth.outline import flank_points
from pitchline.geometry.tooth.profile import roll_length

from .gear_modes import GearModes
from .substructure import Dense
from .vibration_mesh import VibrationMesh


@dataclass(frozen=True, eq=False)
class ToothLoads:
    teeth: Indices
    """Counted clockwise."""
    forces: Array
    """(teeth, patterns, sector's unknowns)"""

    def of_harmonic(self, phase: complex) -> Dense:
        """(sector's unknowns, patterns), but for a constant factor."""
        return np.asarray(np.tensordot(np.conj(phase) ** self.teeth, self.forces, 1).T)

    def work(self, modes: GearModes) -> Array:
        """(patterns, modes): done on each shape, which is measured from the bore."""
        return np.asarray((self.forces @ modes.shapes * modes.phases(self.teeth)[:, None]).real.sum(axis=0))

    def lever(self, mesh: VibrationMesh) -> Array:
        """Each pattern's clockwise moment."""
        return np.asarray((self.forces @ mesh.rotation).sum(axis=0))


def flank_loads(
    mesh: VibrationMesh, tooth: Indices, radius: Array, pressure_angle: Array, span: Array, weights: Array
) -> ToothLoads:
    """Normal forces `weights` (patterns, points) on the driving flanks, each over its `span` (points, 2) of z."""
    gear, body, helix = mesh.gear, mesh.body, mesh.gear.base_helix_angle
    slope = pressure_angle - flank_angle(gear, radius)
    normal = -np.column_stack([np.cos(slope), np.sin(slope), np.full_like(slope, math.tan(helix))]) * math.cos(helix)
    spread = normal[:, : body.dimension, None] * body.layer_weights(*span.T)[:, None]
    spread[:, 2:] *= body.hand
    at_nodes = mesh.values_at(flank_points(gear, radius)).T
    teeth = np.unique(tooth)
    per_newton = spread.reshape(len(radius), -1)
    forces = []
    for one in teeth:
        patterns = np.where(tooth == one, weights, 0.0)
        forces.append([(at_nodes @ (per_newton * pattern[:, None])).ravel() for pattern in patterns])
    return ToothLoads(teeth, np.array(forces))


def line_load(mesh: VibrationMesh, radius: float, width: float) -> ToothLoads:
    """On tooth 0, even over `width`, and normal to the involute. It is one newton on the base circle."""
    gear = mesh.gear
    at, spans = np.full(gear.helices, radius), strip_spans(gear, gear.helices, width)
    angle = np.arctan(roll_length(gear, at) / gear.base_radius)
    force = np.full((1, gear.helices), 1 / (gear.helices * math.cos(gear.base_helix_angle)))
    return flank_loads(mesh, np.zeros(gear.helices, np.intp), at, angle, spans, force)
