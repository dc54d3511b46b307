"""A pair's vibration along the line of action, on shafts that have modes of their own.

A spring in series would do only well below those modes. Above them the gears' own mass keeps the shafts from giving,
and the mesh rings even faster than on rigid bores, since the gears move sideways too.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pitchline.geometry import PerGear
from pitchline.geometry.diagnostics import require_between

from .inertia import base_masses, reduced_mass
from .mesh_table import MeshTable
from .modal_stepper import ModalStepper
from .oscillator import MeshOscillator
from .settled_motion import Orbit, Spring, State, settled_orbit
from .shaft_modes import Resonances, ShaftModes

SHAFT_DAMPING_RATIO = 0.05


@dataclass(frozen=True, kw_only=True)
class OscillatorOnShafts(MeshOscillator):
    """The table is that of the teeth alone, and `inertia` that of the gears alone."""

    shafts: ShaftModes
    shaft_damping_ratio: float = SHAFT_DAMPING_RATIO

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(0, 1, shaft_damping_ratio=self.shaft_damping_ratio)

    @cached_property
    def masses(self) -> PerGear[float]:
        return self.shafts.masses

    @property
    def steady_lag(self) -> float:
        return self.shafts.steady_lag

    @cached_property
    def modes(self) -> ShaftModes:
        """Those that are followed in time."""
        return self.shafts.condensed(float(self.stiffness.mean()))

    @cached_property
    def resonances(self) -> Resonances:
        return self.modes.resonances(float(self.stiffness.mean()))

    @cached_property
    def resonance(self) -> float:
        """The pinion's speed at the first resonance of the gears against each other."""
        return self.resonances.first / self.pair.pinion.teeth

    @property
    def _ringing(self) -> float:
        # The steps must be stable for the highest mode, and half as fine as usual for the highest that is strong.
        return (
            max(self.resonances.highest_strong / 2, float(self.resonances.frequency[-1]) / 6) / self.pair.pinion.teeth
        )

    @cached_property
    def _gears_mass(self) -> float:
        """The damper belongs to the mesh, so it is sized for this, as on rigid bores."""
        return reduced_mass(base_masses(self.pair, self.inertia))

    @cached_property
    def _slowest_decay(self) -> float:
        """In 1/s, of small vibrations."""
        modes, count = self.modes, len(self.modes.eigenvalue)
        mesh = np.outer(modes.approach, modes.approach)
        stiffness = np.diag(modes.eigenvalue) + mesh * modes.in_series(float(self.stiffness.mean()))
        damper = 2 * self.damping_ratio * np.sqrt(self.stiffness * self._gears_mass).mean()
        damping = np.diag(2 * self.shaft_damping_ratio * np.sqrt(modes.eigenvalue)) + damper * mesh
        poles = np.linalg.eigvals(np.block([[np.zeros((count, count)), np.eye(count)], [-stiffness, -damping]]))
        return float(-poles.real.max())

    def _decay(self, speed: float) -> float:
        return self._slowest_decay * self.pair.pinion.pitch_angle / speed

    def _displaced(self, knock: complex) -> State:
        state = np.zeros(len(self.modes.eigenvalue), dtype=complex)
        state[0] = self._rest + knock
        return state

    def _orbit(self, spring: Spring, table: MeshTable, speed: float, start: State) -> Orbit:
        steps, nodes = spring.nodes.shape
        coast = nodes - len(table.force)
        loads = np.zeros((3, steps, nodes))
        loads[0] = np.r_[spring.pull[0, :coast] * reduced_mass(self.masses), table.force]
        loads[1:, :, coast:] = self._signed_friction * np.array(table.friction)
        damper = spring.damping * math.sqrt(reduced_mass(self.masses) * self._gears_mass)
        stepper = ModalStepper(
            spring,
            loads,
            damper,
            self.modes,
            self.shaft_damping_ratio,
            self.steady_force,
            2 * math.pi / (self.pair.pinion.teeth * speed),
            float(self.resonances.frequency[-1]),
            self._decay(speed),
        )
        # As teeth wear, their stiffness may take a mode in or leave one out.
        return settled_orbit(stepper, start if len(start) == len(self.modes.eigenvalue) else self._displaced(0))
