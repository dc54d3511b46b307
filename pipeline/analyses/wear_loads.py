"""The loads on worn flanks, static or dynamic."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from pitchline.analytics.dynamics import MeshOscillator, Response
from pitchline.analytics.hertz import contact_modulus
from pitchline.analytics.mesh_table import resampled
from pitchline.analytics.worn_flanks import resolving_positions
from pitchline.geometry.common import Array

from .cycle_steps import cycle_steps
from .dynamic_model import finite_element_table, oscillator
from .wear_options import WearOptions

if TYPE_CHECKING:
    from pitchline.fem import ContactModel, StaticSolution

    from ..case import Case

_FEWEST_PLANE, _MOST_PLANE, _MOST_SOLID = 96, 128, 64
"""Positions over a base pitch. A fine mesh doubles them."""
_LOADS = np.array([0.1, 0.35, 0.7, 1, 1.35, 1.9, 2.7, 4])
"""Fewer than a sweep takes, since the table is made again at every step, and only as far as the load has gone."""


@dataclass(frozen=True)
class WornLoads:
    mean: "StaticSolution"
    """Under the load that wears: at each position, the mean over the mesh cycles of the motion."""
    peak: "StaticSolution"
    response: Response | None = None

    @property
    def force(self) -> Array:
        return self.mean.force

    @property
    def sliding(self) -> Array:
        return self.mean.sliding


class LoadSolver:
    """Gives the loads for a gap. A vibration goes on from where the last step left it."""

    def __init__(self, case: "Case", options: WearOptions, model: "ContactModel") -> None:
        self.case, self.options, self.model = case, options, model
        self.modulus = contact_modulus(model.pair, model.kind == "plane_stress")
        self.softness = case.torque / (model.pair.pinion.base_radius * model.pair.face_width * math.pi * self.modulus)
        wanted = 8 * math.ceil(resolving_positions(model.pair, self.softness) / 6)
        most = _MOST_SOLID if model.kind == "solid" else _MOST_PLANE
        self.positions = min(max(wanted, cycle_steps(model, _FEWEST_PLANE)), most) * (2 if model.mesh == "fine" else 1)
        self.new = model.solve(case.torque, self.positions)
        self.oscillator: MeshOscillator | None = None
        self._state: complex | None = None
        self._highest = 0.0

    def __call__(self, gap: Array) -> WornLoads:
        case, model, radius = self.case, self.model, self.model.pair.pinion.base_radius

        def extra_gap(*_: object) -> Array:
            return gap

        if not self.options.dynamic:
            static = model.solve(case.torque, self.positions, extra_gap=extra_gap)
            return WornLoads(static, static)
        force = case.torque / radius
        loads = _LOADS[: np.searchsorted(_LOADS, 1.1 * self._highest) + 1] if self._highest else _LOADS
        table = finite_element_table(model, force * loads, force, self.positions, extra_gap)
        self.oscillator = oscillator(case, self.options, model.pair, model, table, case.torque)
        response = self.oscillator.respond(case.speed, self._state)
        self._state, self._highest = response.state, max(self._highest, response.dynamic_factor)
        # The contact needs some load to be solved at all, also where the teeth have parted.
        torques = radius * resampled(np.maximum(response.mesh_force, 1e-6 * force).T, self.positions)
        mean = model.solve(torques.mean(axis=1), self.positions, extra_gap=extra_gap)
        peak = mean if response.period == 1 else model.solve(torques.max(axis=1), self.positions, extra_gap=extra_gap)
        return WornLoads(mean, peak, response)
