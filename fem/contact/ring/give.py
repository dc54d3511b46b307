"""How one mesh of a ring moves another."""

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from pitchline.fem.compliance.gear_model import station_radii
from pitchline.geometry.common import Array

from .supported import tooth_at

if TYPE_CHECKING:
    from pitchline.fem.contact.model import ContactModel


def ring_give(model: "ContactModel", angles: ArrayLike) -> Array:
    """(mesh read, mesh loaded): the approach along one line of action per force along another, in mm/N.

    The meshes lie at these `angles`, in radians clockwise from the model's own, and all load the same flanks. Force and
    approach are on the base circle. The diagonal is zero, since a mesh's own give is in its contact model.
    """
    ring, angles = model.pair.wheel, np.asarray(angles, dtype=float)
    teeth = _loaded_tooth(model) + angles / ring.pitch_angle
    held = model.tables.wheel.round_the_ring
    give = np.interp(teeth[:, None] - teeth, np.arange(len(held)), held, period=len(held))
    if model.supports:
        give += model.supports.give(teeth, teeth)
    np.fill_diagonal(give, 0.0)
    return np.asarray(give / math.cos(ring.base_helix_angle) ** 2)


def bending_give(model: "ContactModel") -> float:
    """What a ring's supports add to the approach of its own mesh, in mm per N on the base circle."""
    if not model.supports:
        return 0.0
    tooth = _loaded_tooth(model)
    return float(model.supports.give(tooth, tooth)[0, 0]) / math.cos(model.pair.wheel.base_helix_angle) ** 2


def _loaded_tooth(model: "ContactModel") -> Array:
    """(1): that whose middle station lies on the line of action."""
    pair, stations = model.pair.unmodified, model.resolution.stations
    roll = pair.wheel.roll_length(float(station_radii(pair.wheel, stations)[stations // 2]))
    position = (pair.path.curvature_radii(0.0).wheel - roll) / pair.path.base_pitch - model.lead.mean()
    return tooth_at(pair, np.atleast_1d(position))
