"""A mode's shape over a shaft, and the rigid motion that the shaft gives its gear."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from pitchline.fem.contact.fields import Field
from pitchline.fem.shafts.shaft_model import ShaftModel
from pitchline.geometry import GearPair
from pitchline.geometry.common import Array

from .bore_motions import shaft_axes
from .mount import Mount

_ROUND = 12
"""Elements round a shaft."""
_PINHOLE = 0.02
"""Of a solid shaft's radius, so that every cell is a wedge."""


def with_shaft(gear: Field, pair: GearPair, side: int, mount: Mount, unknowns: Array) -> Field:
    """`gear` is on its own axis, turned as in the pair and measured from its bore. The shaft has no stress."""
    axes, middle = shaft_axes(pair.working_pressure_angle + side * np.pi), pair.mid_faces[side]

    def moves(arms: Array, motions: Array) -> Array:
        return np.asarray(motions[..., :3] @ axes + np.cross(motions[..., 3:] @ axes, arms))

    moved = gear.displacement + moves(gear.points - [0, 0, middle], mount.bore @ unknowns)
    if not mount.shaft:
        return replace(gear, displacement=moved)
    arms, places = _cells(mount.shaft)
    nodes = mount.node_motions(unknowns)
    motions = np.column_stack([np.interp(places, mount.shaft.places, motion) for motion in nodes.T])
    points = arms + np.outer(places - mount.shaft.shaft.gear_at + middle, [0, 0, 1])
    return Field(
        np.vstack([gear.points, points]),
        gear.cell_type,
        np.vstack([gear.cells, len(gear.points) + np.arange(len(points)).reshape(-1, 18)]),
        np.vstack([moved, moves(arms, motions)]),
        np.hstack([gear.stress, np.zeros((6, len(points)))]),
    )


def _cells(model: ShaftModel) -> tuple[Array, Array]:
    """For the 18 nodes of each wedge in turn: where it is from the axis, and its place along the shaft."""
    # Two triangles make a piece of ring. Their corners are shares of the wall and of a step round it.
    corners = np.array([[[0, 0], [1, 0], [1, 1]], [[0, 0], [1, 1], [0, 1]]])
    outwards, around = np.concatenate([corners, (corners + np.roll(corners, -1, axis=1)) / 2], axis=1).transpose(
        2, 0, 1
    )
    node, along = [0, 1, 2, 0, 1, 2, 3, 4, 5, 3, 4, 5, 0, 1, 2, 3, 4, 5], np.repeat([0, 1, 0, 1, 0.5, 0.5], 3)
    angle = 2 * np.pi / _ROUND * (np.arange(_ROUND)[:, None, None] + around[:, node])
    arms, places = [], []
    for number, (start, end) in enumerate(pairwise(model.places)):
        section = model.shaft.section_at((start + end) / 2)
        outer = model.gear.bore_radius if number == model.seat_node else section.diameter / 2
        inner = np.clip(section.bore / 2, _PINHOLE * outer, (1 - _PINHOLE) * outer)
        radius = inner + (outer - inner) * outwards[:, node]
        arms.append(np.stack([radius * np.cos(angle), radius * np.sin(angle), np.zeros_like(angle)], axis=-1))
        places.append(np.broadcast_to(start + (end - start) * along, angle.shape))
    return np.reshape(arms, (-1, 3)), np.ravel(places)
