"""How far a sun or a planet gives at one mesh under the load of another.

So far away only the force's line counts, which touches the base circle. So a force is put on a tooth's centre line,
evenly across the face, and read on other teeth in the same way.
"""

import math

import numpy as np

from pitchline.fem.bodies.elasticity import along
from pitchline.fem.compliance.gear_model import gear_model
from pitchline.fem.contact.model import ContactModel
from pitchline.geometry.common import Array


def far_give(model: ContactModel, side: int, angles: Array, other_flank: bool = False) -> Array:
    """In mm for each N on the base circle, along lines of action that touch it so much further clockwise.

    On the `other_flank` those lines leave the base circle the other way round.
    """
    gear = model.meshed[side]
    meshed = gear_model(gear, model.resolutions[side])
    radius = max((gear.root_radius + gear.tip_radius) / 2, 1.001 * gear.base_radius)
    slope, at_point = math.acos(gear.base_radius / radius), meshed.values_at(np.array([[0.0, radius]]))

    def force(hand: int) -> Array:
        direction = [-hand * math.cos(slope), -math.sin(slope), -hand * math.tan(gear.base_helix_angle)]
        by_layer = along(meshed.body, at_point, np.array([direction[: meshed.body.dimension]]))
        return np.asarray(meshed.strip_weights().mean(axis=0) @ by_layer)

    places = (angles - (2 * slope if other_flank else 0.0)) / gear.pitch_angle
    teeth = np.unique([np.floor(places), np.ceil(places)]).astype(np.intp)
    # Each is counted the shorter way round.
    nearest = (teeth + gear.teeth // 2) % gear.teeth - gear.teeth // 2
    moved = meshed.cyclic.displacements(force(1)[None], np.zeros(1, np.intp), nearest)
    return np.asarray(np.interp(places, teeth, moved @ force(-1 if other_flank else 1)))
