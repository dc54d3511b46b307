"""Both shafts as the contact sees them: loads on the strips of the face open a gap there.

A contact point's load is its force on the base circle. The shafts feel two sums of those for each strip: the force,
and its moment about the pitch point along the line of action, in base pitches. A helix's thrust makes that matter.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pitchline.fem.solvers.threads import side_by_side
from pitchline.geometry import GearPair
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.lazy import cached_property

from .beam import TWIST
from .shaft_model import ShaftModel, shaft_model

_NEGLIGIBLE = 1e-9


def strip_loads(pair: GearPair, side: int, face: Array, hand: Array) -> Array:
    """(sums, strips × 6): what each sum puts on a gear's axis."""
    gear = pair.gears[side]
    thrust, radius = hand * math.tan(gear.base_helix_angle), gear.base_radius
    roll = radius * math.tan(pair.working_pressure_angle)
    # The force (1, 0, −thrust) acts at (−roll, −radius). The wheel's roll length falls as the pinion's rises.
    loads = np.zeros((2, len(face), 6))
    loads[0] = np.outer(thrust, [0, 0, -1, radius, -roll, 0]) + np.array([1, 0, 0, 0, 0, radius])
    loads[1, :, 4] = thrust * gear.base_pitch * (1 if side else -1)
    return np.asarray(np.einsum("kta,st->ksta", loads, np.eye(len(face))).reshape(2 * len(face), -1))


class MountedShaft:
    """One shaft, under the sums on the strips."""

    def __init__(self, pair: GearPair, side: int, face: Array, hand: Array) -> None:
        gear = pair.gears[side]
        self.model: ShaftModel = shaft_model(gear, tuple(face - pair.mid_faces[side]))
        self.loads = strip_loads(pair, side, face, hand)
        self.compliance = self.loads @ self.model.face_per_load @ self.loads.T
        self.pushes = self.loads @ self.model.face_per_shift

    @property
    def twist_compliance(self) -> Array:
        torques = self.loads[:, TWIST::6]
        return np.asarray(torques @ self.model.face_per_load[TWIST::6, TWIST::6] @ torques.T)


class Tangent(NamedTuple):
    """How the gap changes with the sums while their total stays: by basis × compliance × basisᵀ."""

    basis: Array
    """(sums, terms)"""
    compliance: Array
    """(rows, terms, terms)"""


class PairShafts:
    def __init__(self, pair: GearPair, face: Array, hand: Array) -> None:
        """`face` and `hand` are those of the contact model's strips."""
        self.pair, self.face, self.hand = pair, face, hand
        sides = [side for side in (0, 1) if pair.gears[side].shaft]
        shafts = side_by_side(lambda side: MountedShaft(pair, side, face, hand), sides, is_large=False)
        self.sides = dict(zip(sides, shafts, strict=True))
        self.compliance = np.sum([shaft.compliance for shaft in self.sides.values()], axis=0)

    def from_pitch_point(self, position: Array) -> Array:
        return position - self.pair.path.points["C"]

    def under_even_load(self, total: Array) -> "Deflection":
        """`total` is each row's force on the base circle."""
        strips = len(self.face)
        return self.under(np.outer(total / strips, np.repeat([1.0, 0.0], strips)))

    def under(self, sums: Array, near: "Deflection | None" = None) -> "Deflection":
        """`sums` is (rows, 2 × strips). A deflection `near` the one sought shortens the search."""
        shifts = {
            side: shaft.model.shifts(sums @ shaft.pushes, near.shifts[side] if near else None)
            for side, shaft in self.sides.items()
        }
        return Deflection(self, sums, shifts)

    def _without_mean(self, columns: Array) -> Array:
        """What opens the same gap everywhere moves no load, and would only spoil the contact's matrices."""
        forces, moments = np.vsplit(columns, 2)
        return np.vstack([forces - forces.mean(axis=0), moments])

    @cached_property
    def _modes(self) -> tuple[Array, Array]:
        values, modes = np.linalg.eigh(self._without_mean(self._without_mean(self.compliance).T))
        kept = np.abs(values) > _NEGLIGIBLE * np.abs(values).max()
        pushes = [self._without_mean(shaft.pushes) for shaft in self.sides.values()]
        return values[kept], np.hstack([modes[:, kept], *pushes])

    def tangent(self, at: "Deflection") -> Tangent:
        values, basis = self._modes
        compliance, start = np.zeros((len(at.sums), basis.shape[1], basis.shape[1])), len(values)
        compliance[:, :start, :start] = np.diag(values)
        for side, shaft in self.sides.items():
            own = slice(start, start + shaft.pushes.shape[1])
            compliance[:, own, own], start = shaft.model.bearing_compliance(at.shifts[side]), own.stop
        return Tangent(basis, compliance)


@dataclass(frozen=True, eq=False)
class Deflection:
    """Of both shafts, in rows that each have loads of their own."""

    shafts: PairShafts
    sums: Array
    shifts: dict[int, Array]
    """(rows, bearings × 3), for each side that has a shaft."""

    @property
    def opening(self) -> Array:
        """(rows, 2 × strips): each strip's gap at the pitch point, and then its slope along the path."""
        of_bearings = sum(self.shifts[side] @ shaft.pushes.T for side, shaft in self.shafts.sides.items())
        return np.asarray(self.sums @ self.shafts.compliance + of_bearings)

    def gap_at(self, position: Array) -> Array:
        """For contact points (rows, pairs, strips) at these positions on the path."""
        at_pitch_point, slope = np.split(self.opening[:, None], 2, axis=2)
        return np.asarray(at_pitch_point + slope * self.shafts.from_pitch_point(position))

    def picked(self, rows: Indices) -> "Deflection":
        return Deflection(self.shafts, self.sums[rows], {side: shift[rows] for side, shift in self.shifts.items()})

    def take_over(self, rows: Indices, newer: "Deflection") -> None:
        self.sums[rows] = newer.sums
        for side, shift in self.shifts.items():
            shift[rows] = newer.shifts[side]
