"""The six motions of a gear's bore, and the inertia that they meet."""

import numpy as np

from pitchline.fem.vibration.gear_modes import GearModes
from pitchline.fem.vibration.substructure import Dense, by_parts
from pitchline.fem.vibration.vibration_mesh import VibrationMesh
from pitchline.geometry import GearPair
from pitchline.geometry.common import Array

_HARMONIC = np.array([1, 1, 0, 1, 1, 0])
"""The nodal diameters of each of the six."""


def shaft_axes(angle: float) -> Array:
    """The axes 1, 2 and z as rows, where the mesh force points against the direction at this anticlockwise angle."""
    cos, sin = np.cos(angle), np.sin(angle)
    return np.array([[-cos, -sin, 0], [sin, -cos, 0], [0, 0, 1]])


class BoreMotions:
    """About the gear's mid-face, with its tooth 0 in contact at `position`."""

    def __init__(self, mesh: VibrationMesh, pair: GearPair, side: int, position: float) -> None:
        self._mesh = mesh
        angle = pair.working_pressure_angle + float(pair.tooth_angles(position)[side])
        # In its own axes, tooth t moves by Re(shape · exp(2πi t · harmonic / z)).
        here, quarter_on = (self._seen(angle + turn, pair.mid_faces[side]) for turn in (0, np.pi / 2))
        shapes = here - 1j * quarter_on * _HARMONIC
        self._loads = by_parts(mesh.mass.dot, shapes)
        self.inertia = self._products(shapes, _HARMONIC)
        """(6, 6), of the rigid gear."""

    def _seen(self, angle: float, mid_face: float) -> Array:
        """(sector's unknowns, 6). Each layer has axes of its own, which turn with the helix."""
        body, section = self._mesh.body, self._mesh.sector.points
        points = np.dstack(np.broadcast_arrays(section[:, :1], section[:, 1:], body.layers - mid_face))
        axes = np.array([shaft_axes(angle - turn) for turn in body.turn]).swapaxes(0, 1)
        moves = [*(np.broadcast_to(axis, points.shape) for axis in axes), *(np.cross(axis, points) for axis in axes)]
        return np.column_stack([move.swapaxes(1, 2).ravel() for move in moves])

    def _products(self, shapes: Dense, harmonic: Array) -> Array:
        """Summed over the teeth, different harmonics do no work on each other."""
        teeth = self._mesh.gear.tooth_count / (1 + _HARMONIC[:, None])
        return np.asarray(teeth * (_HARMONIC[:, None] == harmonic) * (self._loads.conj().T @ shapes).real)

    def coupling(self, modes: GearModes) -> Array:
        """(6, modes): the mass between the bore's motions and modes that are measured from it."""
        return self._products(modes.shapes, modes.harmonic)

    @property
    def loads(self) -> dict[int, Dense]:
        """By harmonic, the inertia loads on the sector. Motions along 2 are those along 1 but for a phase."""
        return {0: self._loads[:, [2, 5]], 1: self._loads[:, [0, 4]]}
