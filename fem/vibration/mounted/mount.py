"""What carries one gear of a pair with shafts: its shaft on the loaded bearings, or else a rigid bore."""

import numpy as np
from scipy.linalg import block_diag

from pitchline.fem.shafts.beam import AXIAL, TWIST, carried
from pitchline.fem.shafts.pair_shafts import strip_loads
from pitchline.fem.shafts.shaft_model import ShaftModel
from pitchline.fem.vibration.mesh_spring import MeshContact
from pitchline.geometry import GearPair
from pitchline.geometry.common import Array

from .shaft_mass import shaft_mass

_LOOSE = 1e-3
"""N/mm: of a bearing that carries nothing within its clearance."""


class Mount:
    """Its unknowns are the nodes' motions that are not held, and then the six of the bore in its seat.

    Attributes:
        stiffness: With the bearings at their tangent stiffness.
        mass: With the gear as a rigid body.
        bore: (6, unknowns): its motions.
        work: (patterns, unknowns): of the mesh's loads.
        springs: (patterns, patterns): the further compliance of the seat under those, which moves no mass.
        drive: (unknowns): the turn where the torque enters, on the base circle.
        motion: (unknowns): which of a section's six each is.
        rigid: (unknowns, motions): those that strain nothing. They are the turn and the axial float, if free.
    """

    def __init__(self, contact: MeshContact, side: int, turning: bool, inertia: Array) -> None:
        """`inertia` (6, 6) is the gear's. If it is not `turning`, its shaft is held where the torque enters."""
        model = contact.cycle.model
        assert model.shafts
        pair = model.pair
        self.gear, self.inertia = pair.gears[side], inertia
        self.shaft = model.shafts.sides[side].model if self.gear.shaft else None
        loads = contact.strip_sums @ strip_loads(pair, side, model.face, model.hand)
        rings = np.vstack([carried(z) for z in model.face - pair.mid_faces[side]])
        free = [motion for motion, is_free in ((TWIST, turning), (AXIAL, _floats(pair, side))) if is_free]
        if self.shaft:
            assert contact.cycle.shafts
            loaded = contact.cycle.shafts.each[side]
            assert loaded
            self._on_shaft(self.shaft, loaded.bearing_stiffness, turning, loads, _rigid_fit(rings, inertia))
        else:
            self.motion = np.array(free, dtype=np.intp)
            self.stiffness = self.mass = np.zeros((len(free), len(free)))
            self.bore, self.springs = np.eye(6)[:, free], np.zeros((len(loads), len(loads)))
            self.work, self.drive = loads @ rings @ self.bore, self.bore[TWIST] * self.gear.base_radius
            self._nodes = np.arange(len(free))
        self.mass = self.mass + self.bore.T @ inertia @ self.bore
        is_node = np.arange(len(self.motion)) < len(self._nodes)
        self.rigid = 1.0 * ((self.motion[:, None] == np.array(free)) & is_node[:, None])

    def _on_shaft(self, shaft: ShaftModel, bearings: Array, turning: bool, loads: Array, fit: Array) -> None:
        stiffness, is_held = shaft.stiffness.copy(), np.zeros(len(shaft.stiffness), dtype=bool)
        for node, own in zip(shaft.bearing_nodes, bearings, strict=True):
            shifts = slice(6 * node, 6 * node + 3)
            stiffness[shifts, shifts] += np.where(np.isinf(own), 0, own) + np.diag([_LOOSE, _LOOSE, 0])
            is_held[shifts] = np.isinf(own.diagonal())
        entry = 6 * shaft.node_at(shaft.shaft.torque_at) + TWIST
        is_held[entry] = not turning
        self._nodes = nodes = np.flatnonzero(~is_held)
        # With the nodes held, the seat gives under the gear's inertia and under the mesh. The bore's motions in it
        # account for the first, and for as much of the second as follows from them.
        of_bore, shared = fit @ shaft.seat_compliance @ fit.T, fit @ shaft.seat_compliance @ loads.T
        in_seat = np.linalg.inv((of_bore + of_bore.T) / 2)
        self.springs = loads @ shaft.seat_compliance @ loads.T - shared.T @ in_seat @ shared
        self.stiffness = block_diag(stiffness[np.ix_(nodes, nodes)], in_seat)
        self.mass = block_diag(shaft_mass(shaft)[np.ix_(nodes, nodes)], np.zeros((6, 6)))
        self.bore = np.hstack([fit @ shaft.face_per_node[:, nodes], np.eye(6)])
        self.work = np.hstack([loads @ shaft.face_per_node[:, nodes], shared.T @ in_seat])
        self.drive = np.r_[nodes == entry, np.zeros(6)] * self.gear.base_radius
        self.motion = np.r_[nodes % 6, np.arange(6)]

    def node_motions(self, unknowns: Array) -> Array:
        """(nodes, 6), along the shaft."""
        assert self.shaft
        motions = np.zeros(len(self.shaft.stiffness))
        motions[self._nodes] = unknowns[: len(self._nodes)]
        return motions.reshape(-1, 6)


def _floats(pair: GearPair, side: int) -> bool:
    """A gear without a shaft does so only where a double helix needs it to."""
    own, mates = (gear.shaft and any(b.axial for b in gear.shaft.bearings) for gear in pair.gears[:: 1 - 2 * side])
    return not own if pair.gears[side].shaft else pair.pinion.helices == 2 and bool(mates)


def _rigid_fit(rings: Array, inertia: Array) -> Array:
    """(6, strips × 6): the rigid motion that is nearest to those of the face's rings, weighted by their inertia."""
    mass, polar = inertia[AXIAL, AXIAL], inertia[TWIST, TWIST]
    weighted = rings.T * np.tile([mass, mass, mass, polar / 2, polar / 2, polar], len(rings) // 6)
    return np.asarray(np.linalg.solve(weighted @ rings, weighted))
