"""The loads on worn flanks, static or dynamic."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pitchline.analytics.contact.hertz import contact_modulus, hertz_contact
from pitchline.analytics.dynamics.drive import Drive
from pitchline.analytics.dynamics.mesh_table import resampled
from pitchline.analytics.dynamics.oscillator import MeshOscillator, Response
from pitchline.analytics.dynamics.settled_motion import State
from pitchline.analytics.dynamics.table_making import finite_element_table
from pitchline.analytics.solved_contact import ContactSolver, SolvedContact
from pitchline.geometry.common import Array
from pitchline.geometry.touch import Touch

from .worn_flanks import resolving_positions

FEWEST_PLANE_POSITIONS = 96
"""Over a base pitch. A fine mesh doubles this and the two limits below."""
_MOST_PLANE, _MOST_SOLID = 128, 64
_LOADS = np.array([0.1, 0.35, 0.7, 1, 1.35, 1.9, 2.7, 4])
"""Fewer than a sweep takes, since the table is made again at every step, and only as far as the load has gone."""


@dataclass(frozen=True)
class WornLoads:
    mean: SolvedContact
    """Under the load that wears: at each position, the mean over the mesh cycles of the motion."""
    peak: SolvedContact
    response: Response | None = None

    @property
    def force(self) -> Array:
        return self.mean.force

    @property
    def sliding(self) -> Array:
        return self.mean.sliding


class LoadSolver:
    """Gives the loads for a gap. A vibration goes on from where the last step left it."""

    def __init__(
        self, model: ContactSolver, torque: float, fewest_positions: int, drive: Drive | None = None, speed: float = 0.0
    ) -> None:
        """With a `drive` the loads are the dynamic ones at the pinion's `speed` in rad/s, and else static."""
        self.model = model
        self.torque = torque
        self.drive = drive
        self.speed = speed
        pair = model.pair
        self.modulus = contact_modulus(pair, model.kind == "plane_stress")
        self.softness = torque / (pair.pinion.base_radius * pair.face_width * math.pi * self.modulus)
        wanted = 8 * math.ceil(resolving_positions(pair, self.softness) / 6)
        most = _MOST_SOLID if model.kind == "solid" else _MOST_PLANE
        self.positions = min(max(wanted, fewest_positions), most)
        if model.mesh == "fine":
            self.positions *= 2
        self.oscillator: MeshOscillator | None = None
        self._state: State | None = None
        self._highest_factor = 0.0

    def longest_step(self, new: SolvedContact) -> float:
        """Of wear. Load moves between pairs on the scale of their deflection, and a resonance magnifies that."""
        share = min(0.2, self.drive.damping_ratio) if self.drive else 0.2
        return share * new.tooth_deflection

    def pressure(self, contact: SolvedContact, curvature: Array) -> Array:
        """Hertz's, between flanks that are worn to this transverse curvature."""
        normal = np.maximum(curvature * math.cos(self.model.pair.pinion.base_helix_angle), 1e-12)
        pressure, _ = hertz_contact(contact.line_load, 1 / normal, self.modulus)
        return pressure

    def __call__(self, gap: Array) -> WornLoads:
        model = self.model
        radius = model.pair.pinion.base_radius

        bent = None

        def extra_gap(touch: Touch, face: Array) -> Array:
            return gap + bent(touch, face) if bent else gap

        if not self.drive:
            static = model.solve(self.torque, self.positions, extra_gap=extra_gap)
            return WornLoads(static, static)
        if self.drive.shafts:
            # The worn flanks and the steady torque bend the shafts. Their vibration is the oscillator's.
            teeth = self.drive.shafts.teeth(model.solve(self.torque, self.positions, extra_gap=extra_gap))
            model, bent = teeth.model, teeth.gap
        force = self.torque / radius
        loads = _LOADS
        if self._highest_factor:
            # Up to the first that is a tenth or more above the highest load so far.
            last = np.searchsorted(_LOADS, 1.1 * self._highest_factor)
            loads = _LOADS[: last + 1]
        table = finite_element_table(model, force * loads, force, self.positions, extra_gap)
        first = self.oscillator or self.drive.oscillator(model.pair, self.model, table, self.torque)
        self.oscillator = replace(first, table=table)
        response = self.oscillator.respond(self.speed, self._state)
        self._state = response.state
        self._highest_factor = max(self._highest_factor, response.dynamic_factor)
        # The contact needs some load to be solved at all, also where the teeth have parted.
        torques = radius * resampled(np.maximum(response.mesh_force, 1e-6 * force).T, self.positions)
        mean = model.solve(torques.mean(axis=1), self.positions, extra_gap=extra_gap)
        peak = mean if response.period == 1 else model.solve(torques.max(axis=1), self.positions, extra_gap=extra_gap)
        return WornLoads(mean, peak, response)
