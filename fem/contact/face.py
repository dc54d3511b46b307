"""How a solid contact spreads over the face through a mesh cycle, and the forces that it puts on the shafts."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from pitchline.geometry import PerGear
from pitchline.geometry.common import Array

if TYPE_CHECKING:
    from .model import ContactModel
    from .solution import StaticSolution

_PATTERN_ROWS = 61


@dataclass(frozen=True)
class FaceLoads:
    """Forces are means over the cycle."""

    load: Array
    """(strips): the transverse load per unit face width."""
    axial_force: float
    radial_force: float
    tangential_force: float
    pattern_position: Array
    """Along the path, at each strip's own transverse section."""
    pattern_pressure: Array
    """(pattern positions, strips)"""
    pattern_line_load: Array
    root_stress: PerGear[Array]
    """(layers): the peak over the cycle."""

    @property
    def load_factor(self) -> float:
        """KHβ"""
        return float(self.load.max() / self.load.mean())


def face_loads(cycle: "StaticSolution") -> FaceLoads:
    model, pair = cycle.model, cycle.model.pair
    touching = cycle.touch.position[cycle.force > 0]
    rows = np.linspace(min(touching.min(), 0) - 0.03, max(touching.max(), pair.path.last) + 0.03, _PATTERN_ROWS)
    transverse, angle = cycle.transverse_force, cycle.touch.normal_angle
    return FaceLoads(
        load=transverse.sum(axis=1).mean(axis=0) * len(model.face) / pair.face_width,
        # On a helix any frictionless force has this much thrust for its torque.
        axial_force=round(abs(_mean_total(transverse * cycle.touch.arm.pinion * model.hand) * pair.pinion.twist), 8),
        radial_force=_mean_total(transverse * np.sin(angle)),
        tangential_force=_mean_total(transverse * np.cos(angle)),
        pattern_position=rows,
        pattern_pressure=on_flank(cycle, cycle.pressure, rows),
        pattern_line_load=on_flank(cycle, cycle.line_load, rows),
        root_stress=cycle.fillet_stress.map(lambda stress: stress.max(axis=(0, 1, 2)).astype(float)),
    )


def over_a_module(model: "ContactModel", load: Array) -> Array:
    """A `load` (..., strips) as its mean over each stretch of one module, within a helix.

    Under the end of a wider mate the last strip's load grows as the strips get finer, and this does not.
    """
    pair, helices = model.pair, model.pair.pinion.helices
    strips = len(model.face) // helices
    length = min(pair.pinion.module / pair.helix_width * strips, strips)
    starts = np.linspace(0, strips - length, strips)[:, None]
    weights = np.clip(
        np.minimum(starts + length, np.arange(1, strips + 1)) - np.maximum(starts, np.arange(strips)), 0, 1
    )
    return np.asarray(load @ np.kron(np.eye(helices), weights / length).T)


def torque_loads(solution: "StaticSolution") -> Array:
    """(positions, strips): the pinion's torque per unit face width, over its base radius."""
    model = solution.model
    torque = (solution.transverse_force * solution.touch.arm.pinion).sum(axis=1)
    return np.asarray(torque * len(model.face) / (model.pair.face_width * model.pair.pinion.base_radius))


def on_flank(cycle: "StaticSolution", values: Array, positions: Array) -> Array:
    """Values at the contact points, read (positions, strips) as each strip passes these positions on the path."""
    strips = zip(cycle.model.lead, cycle.along_path(values).T, strict=True)
    return np.array([np.interp(positions - lead, cycle.path_position, strip) for lead, strip in strips]).T


def _mean_total(force: Array) -> float:
    return float(force.sum(axis=(1, 2)).mean())
