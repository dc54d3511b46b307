"""The peaks of each design of a solution, over all its positions."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pitchline.geometry import PerGear
from pitchline.geometry.common import Array

from .limits import wind_up
from .ring.give import bending_give

if TYPE_CHECKING:
    from .solution import StaticSolution


class Extremes(NamedTuple):
    """In mm and MPa. `StaticSolution` describes those of the same name."""

    lag: float
    """Of the wheel, from its unloaded place, without the shafts."""
    parting: float
    """Of the axes."""
    tooth_deflection: float
    half_width: float
    pressure: float
    edge_pressure: float
    on_tip_edge: bool
    on_other_corner: bool
    on_face_end: bool
    peaks_at_apex: bool
    root_stress: PerGear[float]
    end_edge_stress: PerGear[float]


def tooth_deflections(solution: "StaticSolution") -> Array:
    """(positions): without the wind-up of the bodies, or a ring's bending between its supports."""
    pair = solution.model.pair
    wound = solution.torque / pair.pinion.base_radius * (wind_up(pair) + bending_give(solution.model))
    return np.asarray(solution.mesh_deflection - wound)


def extremes_of(solution: "StaticSolution", left_out: PerGear[Array]) -> list[Extremes]:
    """`left_out` is each position's highest stress under an acute end."""
    model, pressures = solution.model, solution.pressures
    count = len(pressures.designs)

    def highest(values: Array) -> list[Any]:
        return list(values.reshape(count, -1).max(axis=1).tolist())

    at_tip = np.zeros(solution.force.shape, dtype=bool)
    for gear, distance in zip(pressures.designs.pair.gears, solution.touch.tip_distance, strict=True):
        if not gear.tip_rounding:
            at_tip |= pressures.on_corner & (distance < solution.half_width)
    at_apex = np.zeros(count, dtype=bool)
    if model.pair.pinion.helix_gap == 0:
        by_strip = solution.line_load.reshape(count, -1, len(model.face)).max(axis=1)
        at_apex = np.abs(model.face[by_strip.argmax(axis=1)]) < model.strip_length
    at_peak = solution.round_peak_pressure
    columns = (
        highest(solution.mesh_deflection),
        highest(np.abs(solution.shafts.parting)) if solution.shafts else [0.0] * count,
        highest(tooth_deflections(solution)),
        highest(solution.half_width),
        highest(at_peak.pressure),
        highest(at_peak.pressures.highest_mean_of_each[0]),
        highest(at_tip),
        highest(pressures.on_corner & ~at_tip),
        highest(solution.edge_contact & ~pressures.on_corner),
        highest(at_apex),
        map(PerGear, *solution.root_stress.map(highest)),
        map(PerGear, *left_out.map(highest)),
    )
    return list(map(Extremes, *columns))
