"""From the stress in a fillet's surface to root stress."""

import math
from typing import TYPE_CHECKING

import numpy as np

from pitchline.fem.compliance.tables import Compliance
from pitchline.fem.meshing.resolution import modelled_gap
from pitchline.geometry import Gear, PerGear
from pitchline.geometry.common import Array, Mask
from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.touch import Touch

if TYPE_CHECKING:
    from .model import ContactModel

# Modules: the reach of a contact's own field into the fillet, up the flank and along the face.
_LOW_ON_FLANK, _END_ZONE = 0.7, 0.8
_SQUARE_END = math.radians(5)
"""Up to this helix angle the stress at both ends converges as in a spur gear."""


def under_end_contact(model: "ContactModel", touch: Touch, force: Array) -> PerGear[Mask]:
    """(positions, pairs, layers): the acute end of a fillet, while a contact line ends just above it.

    A helical flank meets one end face in an acute edge. Load on that edge, low on the flank, stresses the fillet
    under it as part of the contact's own singular field, which no mesh resolves and a chamfer removes. At a square
    or an obtuse end the stress converges, and stays.
    """
    masks = []
    for gear, table, radius in zip(model.pair.gears, model.tables, touch.radius, strict=True):
        layers = table.layers
        mask = np.zeros((*force.shape[:2], len(layers)), dtype=bool)
        if abs(gear.helix_angle) > _SQUARE_END:
            low = (force > 0) & (radius < form(gear).radius + _LOW_ON_FLANK * gear.module)
            for end, element in _acute_ends(gear, layers):
                zone = max(_END_ZONE * gear.module, element) * (1 - 1e-9)
                near = np.abs(model.face - end) < zone + gear.module / 2
                loaded = low[:, :, near].any(axis=2, keepdims=True)
                mask |= loaded & (np.abs(layers - end) < min(zone, gear.helix_width / 4))
        masks.append(mask)
    return PerGear(*masks)


def _acute_ends(gear: Gear, layers: Array) -> list[tuple[float, float]]:
    """The z of each, and the length of its last element."""
    helix = layers if gear.helices == 1 else layers[layers >= modelled_gap(gear) / 2]
    end, inside = helix[[0, 2]] if gear.helix_angle > 0 else helix[[-1, -3]]
    return [(sign * end, abs(inside - end)) for sign in (1, -1)[: gear.helices]]


def on_curve(table: Compliance, at_nodes: Array) -> Array:
    return at_nodes if len(table.layers) == 1 else table.fillet_curve.astype(at_nodes.dtype) @ at_nodes


def peak_on_fillet(table: Compliance, at_nodes: Array) -> Array:
    """From the stress (lines, component, node, layer) to the largest principal one (lines, layer)."""
    lines, components, nodes, layers = at_nodes.shape
    by_node = np.moveaxis(at_nodes, 0, -1).reshape(components, nodes, -1)
    return np.asarray(principal(on_curve(table, by_node)[None, None], 1)[0, 0].max(axis=0).reshape(layers, lines).T)


def signed(stress: Array) -> Array:
    """Of the two principal values, the one further from zero. The component is on axis 2."""
    high, low = principal(stress, 1), principal(stress, -1)
    return np.where(high >= -low, high, low).astype(float)


def principal(stress: Array, sign: int) -> Array:
    """The larger (+1) or smaller (−1) principal value of surface stresses with the component on axis 2."""
    if stress.shape[2] == 1:
        return stress[:, :, 0]
    up, across, shear = np.moveaxis(stress, 2, 0)
    half = up - across
    half *= 0.5
    radius = np.square(half)
    radius += np.square(shear)
    np.sqrt(radius, out=radius)
    half += across
    return np.asarray(np.add(half, radius, out=half) if sign > 0 else half - radius)
