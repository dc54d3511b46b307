"""The teeth alone, under the shape that a steady torque gives the shafts.

A vibration is measured from that shape. The shafts' further motion has equations of its own, and must not be in the
teeth's stiffness or transmission error as well.
"""

from copy import copy
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pitchline.fem.contact.model import ContactModel
from pitchline.fem.contact.solution import StaticSolution
from pitchline.fem.contact.solving.stack import ExtraGap
from pitchline.geometry.common import Array


@dataclass(frozen=True, eq=False)
class SteadyTeeth:
    model: ContactModel
    """Its shafts do not give."""
    gap: ExtraGap | None
    """The shafts' bent shape as the mean over the cycle, less their lag."""
    lag: float
    """That gap where the load is, on average."""

    def solve(self, torque: ArrayLike, positions: int | ArrayLike) -> StaticSolution:
        return self.model.solve(torque, positions, extra_gap=self.gap)


def steady_teeth(cycle: StaticSolution) -> SteadyTeeth:
    if not cycle.shafts:
        return SteadyTeeth(cycle.model, None, 0.0)
    model, pitch_point = copy(cycle.model), cycle.model.pair.path.points["C"]
    model.shafts = None
    at_pitch_point, slope = np.split(cycle.shafts.mean_opening, 2)

    def bent(position: Array) -> Array:
        return np.asarray(at_pitch_point + slope * (position - pitch_point))

    lag = float(np.average(bent(cycle.touch.position), weights=cycle.force))
    return SteadyTeeth(model, lambda touch, _: bent(touch.position) - lag, lag)


def cycle_of_teeth(cycle: StaticSolution) -> StaticSolution:
    """The same cycle with the shafts still. Its transmission error is what excites a vibration."""
    return steady_teeth(cycle).solve(cycle.torque, cycle.position) if cycle.shafts else cycle
