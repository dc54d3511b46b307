"""The modes of one gear on its mount, out of mesh."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag, cholesky, eigh, solve_triangular

from pitchline.fem.vibration.vibration_mesh import density
from pitchline.geometry.common import Array, Mask

from .mount import Mount

SHAPES = (
    "shaft bending, along the line of action",
    "shaft bending, across the line of action",
    "axial",
    "torsional",
)
_SHAPE_OF_MOTION = np.array([0, 1, 2, 1, 0, 3])


@dataclass(frozen=True, eq=False)
class MountedModes:
    """Of unit modal mass: first those in which the bore moves, and then the gear's others, as they were.

    Where a gear is cut on a thick shaft, the seat is stiffer than the circle on which the gear is held. The difference
    is a negative spring, and gives a few eigenvalues far below zero. They are no vibrations, but belong in a response.
    """

    mount: Mount
    eigenvalue: Array
    coupling: Array
    """(6, the gear's modes): the mass between the bore's motions and the modes on a rigid bore."""
    is_moved: Mask
    """Which of those the bore moves."""
    of_mount: Array
    """(the mount's unknowns, modes in which the bore moves)"""
    of_gear: Array
    """(the gear's modes that it moves, modes in which it moves)"""

    def from_gear(self, values: Array) -> Array:
        """Readings (..., the gear's modes) in these modes."""
        return np.concatenate([values[..., self.is_moved] @ self.of_gear, values[..., ~self.is_moved]], axis=-1)

    def from_mount(self, values: Array) -> Array:
        """Readings (..., the mount's unknowns) in these modes."""
        still = np.zeros((*values.shape[:-1], np.count_nonzero(~self.is_moved)))
        return np.concatenate([values @ self.of_mount, still], axis=-1)

    def parts(self, weights: Array) -> tuple[Array, Array]:
        """From weights (modes, shapes) to the mount's unknowns, and to the weights of the gear's modes."""
        moving, others = np.split(weights, [self.of_mount.shape[1]])
        of_gear = np.empty((len(self.is_moved), weights.shape[1]))
        of_gear[self.is_moved], of_gear[~self.is_moved] = self.of_gear @ moving, others
        return self.of_mount @ moving, of_gear

    def kinetic_energy(self, of_mount: Array, of_gear: Array) -> tuple[Array, Array]:
        """Of each of the `SHAPES`, and of each of the gear's modes. What the two share is split evenly."""
        mount = self.mount
        own = of_mount * (mount.mass @ of_mount + mount.bore.T @ self.coupling @ of_gear)
        by_shape = (np.arange(len(SHAPES))[:, None] == _SHAPE_OF_MOTION[mount.motion]) @ own
        return by_shape, of_gear * (of_gear + self.coupling.T @ mount.bore @ of_mount)


def mounted_modes(mount: Mount, eigenvalue: Array | None = None, coupling: Array | None = None) -> MountedModes:
    """From the gear's modes on a rigid bore and their `BoreMotions.coupling`. Without them the gear is rigid."""
    if eigenvalue is None or coupling is None:
        eigenvalue, coupling = np.zeros(0), np.zeros((6, 0))
    is_moved, size = np.asarray(coupling.any(axis=0)), len(mount.mass)
    shared = mount.bore.T @ coupling[:, is_moved]
    mass = np.block([[mount.mass, shared], [shared.T, np.eye(shared.shape[1])]])
    stiffness = block_diag(mount.stiffness, np.diag(eigenvalue[is_moved]))
    gear = mount.gear
    length = gear.shaft.length if gear.shaft else gear.tip_radius
    values, shapes = _all_modes(stiffness, mass, 1e-3 * gear.material.shear_modulus / density(gear) / length**2)
    # Rounding leaves the rigid motions mixed, and slightly stiff.
    rigid = np.argsort(np.abs(values))[: mount.rigid.shape[1]]
    values[rigid], shapes[:, rigid] = 0, 0
    shapes[:size, rigid] = mount.rigid / np.sqrt((mount.rigid * (mount.mass @ mount.rigid)).sum(axis=0))
    return MountedModes(mount, np.r_[values, eigenvalue[~is_moved]], coupling, is_moved, shapes[:size], shapes[size:])


def _all_modes(stiffness: Array, mass: Array, shift: float) -> tuple[Array, Array]:
    """In flexibilities, which keeps the lowest precise however high the highest are."""
    if not len(mass):
        return np.zeros(0), mass
    shifted = stiffness + shift * mass
    scale = np.abs(shifted.diagonal()) ** -0.5
    factor = cholesky(mass, lower=True)
    loads = scale[:, None] * factor
    flexibility = loads.T @ np.linalg.solve(shifted * np.outer(scale, scale), loads)
    inverses, shapes = eigh((flexibility + flexibility.T) / 2)
    inverses[np.abs(inverses) < 1e-18 / shift] = 1e-18 / shift
    return 1 / inverses - shift, solve_triangular(factor.T, shapes)
