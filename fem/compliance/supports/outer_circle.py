"""The motions of a ring's outer circle, and the forces with which its supports can hold them."""

import math

import numpy as np
from scipy import sparse

from pitchline.fem.bodies.face_shapes import Solid, families
from pitchline.fem.bodies.plane import PlaneBody
from pitchline.fem.bodies.solid import quadratic_weights
from pitchline.fem.meshing.resolution import support_shapes
from pitchline.fem.meshing.sector import Sector
from pitchline.geometry import DesignError, Supports
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.cutting.form import polar
from pitchline.geometry.tooth.outline import turned

_MOST_FORCES = 600_000
"""Times the teeth. It bounds the tables at some hundreds of megabytes."""


def polar_axes(sector: Sector, nodes: Indices, dimension: int) -> sparse.csr_array:
    """Takes the motions of these nodes, in axes that turn with their polar angle, to those of one layer."""
    x, y = sector.points[nodes].T
    axes = sparse.block_diag([turned(np.eye(dimension), angle).T for angle in polar(x, y, sector.gear.sign)[1]])
    chosen = sparse.kron(sparse.eye_array(len(sector.points), format="csc")[:, nodes], np.eye(dimension))
    return sparse.csr_array(chosen @ axes)


class OuterCircle:
    """A sector's motions are numbered by node, polar direction and shape along the face.

    Its last node is the first of the next sector, so it has `size` motions of its own.
    """

    def __init__(self, sector: Sector, body: PlaneBody | Solid, by_layer: bool = False) -> None:
        """With `by_layer` each layer moves on its own, and is a shape."""
        self._sector, self._body, gear = sector, body, sector.gear
        x, y = sector.points[sector.bore].T
        self._places = polar(x, y, gear.sign)[1] / gear.pitch_angle + 0.5
        """Of the nodes, from 0 to 1."""
        self._thickness = gear.root_radius - gear.bore_radius
        self.shapes = np.eye(len(body.layers)) if by_layer else self._face_shapes(support_shapes(gear).motions)
        self.per_node = body.dimension * self.shapes.shape[1]
        self.size = (len(x) - 1) * self.per_node

    def _face_shapes(self, count: float) -> Array:
        """(layer, shape)"""
        if isinstance(self._body, PlaneBody):
            return np.ones((1, 1))
        shapes = np.hstack([own.shapes[0, 0][:, own.order[0, 0] < count] for own in families(self._body)])
        return np.asarray(shapes / np.linalg.norm(shapes, axis=0))

    def displacements(self) -> sparse.csr_array:
        """Takes the motions of all of a sector's outer nodes to its displacements."""
        axes = polar_axes(self._sector, self._sector.bore, self._body.dimension)
        return sparse.csr_array(sparse.kron(axes, self.shapes, "csr"))

    def even_motions(self) -> Array:
        """(size, direction): all nodes alike, and even along the face. Each has unit length."""
        nodes = np.ones((len(self._places) - 1, 1))
        motions = np.kron(np.kron(nodes, np.eye(self._body.dimension)), self.shapes.sum(axis=0)[:, None])
        return np.asarray(motions / np.linalg.norm(motions, axis=0))

    def support_forces(self, supports: Supports) -> list[sparse.csr_array]:
        """For each support, (teeth × size, patterns). The first is centred behind tooth 0.

        The patterns are Chebyshev's polynomials over the root that a rigid edge gives the stress. A support holds
        what they can feel, so its ends need not lie on nodes.
        """
        gear, body = self._sector.gear, self._body
        nodes = supports.width / abs(gear.pitch_angle) * (len(self._places) - 1)
        count = max(round(min(4 + supports.width * abs(gear.bore_radius) / self._thickness, nodes / 2)), 2)
        shapes = self._face_shapes(support_shapes(gear).forces)
        if supports.count * count * body.dimension * shapes.shape[1] * gear.tooth_count > _MOST_FORCES:
            raise DesignError(
                "The supports cover too much of so thin and large a ring for this model.",
                "Use a plane model, or leave the supports out to hold the whole outer circle.",
                "wheel.supports",
            )
        points = 8 * math.ceil(nodes) + 4 * count
        angles = np.pi * (np.arange(points) + 0.5) / points
        patterns = np.cos(np.outer(angles, np.arange(count))) / points
        widths = np.gradient(body.layers) if len(body.layers) > 1 else np.ones(1)
        along_face = [
            np.kron(np.eye(body.dimension), np.outer(motion, force) * width / widths.mean())
            for motion, force, width in zip(self.shapes, shapes, widths, strict=True)
        ]
        forces = []
        for number in range(supports.count):
            on_support = number * supports.spacing + supports.width / 2 * np.cos(angles)
            # A support runs straight along the face, while each layer of the sectors turns with the helix.
            around = np.array([self._values(on_support + turn).T @ patterns for turn in body.turn])
            held = np.flatnonzero(around.any(axis=(0, 2)))
            blocks = np.einsum("lnp,lab->napb", around[:, held], np.array(along_face), optimize=True)
            rows = sparse.kron(sparse.eye_array(around.shape[1], format="csc")[:, held], np.eye(self.per_node), "csr")
            forces.append(sparse.csr_array(rows @ sparse.csr_array(blocks.reshape(rows.shape[1], -1))))
        return forces

    def _values(self, angles: Array) -> sparse.csr_array:
        """Takes values at the nodes of the whole circle to those at these angles from tooth 0."""
        gear, ends = self._sector.gear, self._places[::2]
        tooth, place = np.divmod(angles / gear.pitch_angle + 0.5, 1)
        edge = np.clip(np.searchsorted(ends, place) - 1, 0, len(ends) - 2)
        t = (place - ends[edge]) / (ends[edge + 1] - ends[edge])
        weights = quadratic_weights(t).T
        own = len(self._places) - 1
        nodes = ((tooth.astype(np.intp) * own + 2 * edge)[:, None] + np.arange(3)) % (own * gear.tooth_count)
        parts = weights.ravel(), nodes.ravel(), 3 * np.arange(len(angles) + 1)
        return sparse.csr_array(parts, (len(angles), own * gear.tooth_count))
