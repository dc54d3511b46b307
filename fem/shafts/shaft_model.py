"""One gear's shaft: beams either side of its seat, on their bearings."""

from functools import lru_cache
from itertools import pairwise

import numpy as np

from pitchline.geometry import Gear, SolveError
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.mounting.shaft import SAME_PLACE

from .beam import AXIAL, TWIST, beam_stiffness, between_ends, carried
from .bearings import Reaction, is_rigid, play, reaction
from .seat import seat_compliance

_STEPS = 32
"""Along the shaft, for its deflection line."""
_ITERATIONS, _HALVINGS = 100, 40
_LOOSE = 1e-3
"""N/mm: keeps a slope in a bearing that has clearance all round. It adds no force."""


@lru_cache(maxsize=16)
def shaft_model(gear: Gear, face: tuple[float, ...]) -> "ShaftModel":
    return ShaftModel(gear, np.array(face))


class ShaftModel:
    """The gear is loaded at each z of `face`, from its mid-face. The twist is held where the torque enters.

    A load has six parts at each z. A shift has three at each bearing, and so has a push: the force that the loads
    would put on it if no bearing gave.
    """

    def __init__(self, gear: Gear, face: Array) -> None:
        assert gear.shaft
        self.gear, self.shaft = gear, gear.shaft
        self.places = self._places()
        """Of the nodes, from the shaft's start. The seat has none between its end faces."""
        self.seat_node = self.node_at(gear.seat[0])
        self.bearing_nodes = np.array([self.node_at(bearing.at) for bearing in self.shaft.bearings])
        self.stiffness = np.zeros((6 * len(self.places),) * 2)
        """Of the free shaft with its gear, for the six motions of each node."""
        self._add_beams()
        self.face_per_node, self.seat_compliance = from_nodes, of_seat = self._add_seat(face)
        """The face's motion from that of the nodes, and its compliance while they are held."""

        on_bearings = (6 * self.bearing_nodes[:, None] + np.arange(3)).ravel()
        is_axial = np.array([bearing.axial for bearing in self.shaft.bearings])
        is_held = np.column_stack([np.ones((len(is_axial), 2), dtype=bool), is_axial])
        gives = is_held & ~np.array([is_rigid(bearing) for bearing in self.shaft.bearings])
        # Without an axial bearing there is no thrust, so any one node may be held.
        is_held[0, AXIAL] |= not is_axial.any()
        self._gives, self._play = np.flatnonzero(gives), max(map(play, self.shaft.bearings))
        held = on_bearings[is_held.ravel()]
        free = np.setdiff1d(np.arange(len(self.stiffness)), [*held, 6 * self.node_at(self.shaft.torque_at) + TWIST])

        self.nodes_per_shift = np.zeros((len(self.stiffness), len(on_bearings)))
        self.nodes_per_shift[held, np.flatnonzero(is_held)] = 1
        self.nodes_per_load = np.zeros(from_nodes.T.shape)
        sides = np.hstack([-self.stiffness @ self.nodes_per_shift, from_nodes.T])[free]
        solved = np.linalg.solve(self.stiffness[np.ix_(free, free)], sides)
        self.nodes_per_shift[free], self.nodes_per_load[free] = np.hsplit(solved, [len(on_bearings)])
        self.face_per_load = from_nodes @ self.nodes_per_load + of_seat
        """With no bearing giving."""
        self.face_per_shift = from_nodes @ self.nodes_per_shift
        """By reciprocity, its transpose takes loads to pushes."""
        self._between_bearings = self.nodes_per_shift.T @ self.stiffness @ self.nodes_per_shift

    def node_at(self, place: float) -> int:
        return int(np.abs(self.places - place).argmin())

    def _places(self) -> Array:
        shaft, (low, high) = self.shaft, self.gear.seat
        kept = [low, high]
        given = [shaft.torque_at, *(bearing.at for bearing in shaft.bearings), *shaft.steps]
        between = np.linspace(0, shaft.length, _STEPS + 1).tolist()
        for places, nearest in ((given, 2 * SAME_PLACE), (between, shaft.length / _STEPS / 3)):
            for place in places:
                if not low < place < high and np.abs(np.array(kept) - place).min() > nearest:
                    kept.append(place)
        return np.sort(kept)

    def _add_beams(self) -> None:
        for node, (start, end) in enumerate(pairwise(self.places)):
            if node != self.seat_node:
                section, both = self.shaft.section_at((start + end) / 2), slice(6 * node, 6 * node + 12)
                self.stiffness[both, both] += beam_stiffness(section, self.gear.shaft_material, end - start)

    def _add_seat(self, face: Array) -> tuple[Array, Array]:
        """Returns the face's motion from that of the nodes, and its compliance while they are held."""
        width, both = self.gear.overall_width, slice(6 * self.seat_node, 6 * self.seat_node + 12)
        compliance = seat_compliance(self.gear, face).reshape(6 * len(face) + 6, -1)
        of_end, coupling = compliance[:6, :6], compliance[:6, 6:]
        self.stiffness[both, both] += between_ends(of_end, width)
        follows_end = np.linalg.solve(of_end, coupling).T
        follows_start = np.vstack([carried(z + width / 2) for z in face]) - follows_end @ carried(width)
        from_nodes = np.zeros((6 * len(face), len(self.stiffness)))
        from_nodes[:, both] = np.hstack([follows_start, follows_end])
        return from_nodes, compliance[6:, 6:] - follows_end @ coupling

    def bearing_loads(self, push: Array, shift: Array) -> Array:
        """(..., bearings × 3), rigid ones too."""
        return np.asarray(push - shift @ self._between_bearings)

    def bearing_compliance(self, shift: Array) -> Array:
        """(rows, bearings × 3, bearings × 3): the slope of the shifts against the pushes."""
        whole, gives = np.zeros((*shift.shape, shift.shape[1])), self._gives
        whole[:, gives[:, None], gives] = np.linalg.inv(self._reaction(shift).stiffness)
        return whole

    def shifts(self, push: Array, start: Array | None = None) -> Array:
        """(rows, bearings × 3). The energy is convex, so Newton's steps reach its least if none may raise it."""
        shift, gives = np.zeros_like(push) if start is None else start.copy(), self._gives
        size = np.abs(push).max(axis=1)
        going: Indices = np.arange(len(push))
        for _ in range(_ITERATIONS):
            now = self._reaction(shift[going])
            unbalanced = push[going][:, gives] - now.force
            rounding = (
                1e-13
                * np.abs(now.stiffness).max(axis=(1, 2), initial=0)
                * (self._play + np.abs(shift[going]).max(axis=1))
            )
            is_open = np.abs(unbalanced).max(axis=1, initial=0) > 1e-9 * size[going] + rounding
            if not is_open.any():
                return shift
            going = going[is_open]
            step = np.zeros((len(going), push.shape[1]))
            step[:, gives] = np.linalg.solve(now.stiffness[is_open], unbalanced[is_open, :, None])[..., 0]
            if self._play:
                # Within its clearance a bearing has no stiffness, and the step no length.
                longest = self._play + np.abs(shift[going]).max(axis=1)
                step *= np.minimum(longest / np.abs(step).max(axis=1), 1)[:, None]
                step = self._downhill(shift[going], step, push[going], now.energy[is_open])
            shift[going] += step
        raise SolveError(f"The bearings did not find their balance in {_ITERATIONS} iterations.")

    def _downhill(self, shift: Array, step: Array, push: Array, energy: Array) -> Array:
        forces = np.abs(push) + np.abs(shift) @ np.abs(self._between_bearings)
        rounding = 1e-12 * (forces * (self._play + np.abs(shift))).sum(axis=1)
        for _ in range(_HALVINGS):
            rises = self._reaction(shift + step).energy - energy - (push * step).sum(axis=1) > rounding
            if not rises.any():
                break
            step[rises] /= 2
        return step

    def _reaction(self, shift: Array) -> Reaction:
        """Of the shaft and all its bearings, along the directions that give."""
        force = shift @ self._between_bearings
        energy, stiffness = (force * shift).sum(axis=1) / 2, np.tile(self._between_bearings, (len(shift), 1, 1))
        for number, bearing in enumerate(self.shaft.bearings):
            own = slice(3 * number, 3 * number + 3)
            found = reaction(bearing, shift[:, own])
            energy += found.energy
            force[:, own] += found.force
            stiffness[:, own, own] += found.stiffness + _LOOSE * bool(play(bearing)) * np.eye(3)
        return Reaction(energy, force[:, self._gives], stiffness[:, self._gives[:, None], self._gives])
