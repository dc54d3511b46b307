"""The shafts and bearings as the mesh feels them: a sum of modes along the line of action."""

from dataclasses import dataclass, replace

import numpy as np

from pitchline.geometry import PerGear
from pitchline.geometry.common import Array

LEAST_COMPLIANCE = 0.1
"""The share of the teeth's that a negative `give` must leave."""
_REACH = 2.5
"""Modes above this many times the highest strong resonance only give way, like a spring in series."""
_SLIGHT = 1e-3
"""So does a mode whose own give is less than this share of the teeth's."""
_STRONG = 0.1
"""Of the largest coupling or share that any resonance has."""


@dataclass(frozen=True)
class Resonances:
    """Of the gears on their shafts, joined by the mean stiffness of the mesh. Rising."""

    frequency: Array
    """In rad/s."""
    mesh_coupling: Array
    """At a mode's resonance, a transmission error e drives a mesh force of this × e / 2ζ."""
    inertia_share: Array
    """Of the pair's reduced mass that swings in the mode. They add up to one."""

    @property
    def first(self) -> float:
        """The lowest frequency at which the gears swing against each other, and not just a shaft beside them."""
        return float(self.frequency[self.inertia_share >= _STRONG * self.inertia_share.max()][0])

    @property
    def highest_strong(self) -> float:
        """The highest frequency that the mesh drives strongly."""
        return float(self.frequency[self.mesh_coupling >= _STRONG * self.mesh_coupling.max()][-1])


@dataclass(frozen=True, eq=False)
class ShaftModes:
    """Modes of both gears on their shafts, with the flanks free to approach, and of unit modal mass.

    Motions are along the line of action. Once they are `merged`, the first is the gears' turn against each other, which
    has no stiffness, and each has an approach above zero.
    """

    eigenvalue: Array
    approach: Array
    """Of the flanks."""
    turn: PerGear[Array]
    """The part of the approach that is each gear's turn, on which friction works."""
    lag: Array
    """Between the places where the torque enters and leaves."""
    steady_lag: float
    """What the shafts and bearings add to the transmission error under the steady torque."""
    give: float = 0.0
    """The approach per newton in the modes that are left out, less what is both in the modes and in the teeth."""
    lag_give: float = 0.0
    """Likewise of the lag."""

    def merged(self) -> "ShaftModes":
        """From modes of any sign, of which any number are rigid. Those that the mesh cannot drive are dropped."""
        approach, is_rigid = self.approach, self.eigenvalue == 0
        is_driven = ~is_rigid & (approach != 0)
        rigid = approach[is_rigid] / np.linalg.norm(approach[is_rigid])

        def merged(values: Array) -> Array:
            return np.append(rigid @ values[is_rigid], (np.sign(approach) * values)[is_driven])

        return replace(
            self,
            eigenvalue=np.append(0.0, self.eigenvalue[is_driven]),
            approach=merged(approach),
            turn=self.turn.map(merged),
            lag=merged(self.lag),
        )

    @property
    def masses(self) -> PerGear[float]:
        """On the base circles, of each gear with its shaft."""
        return self.turn.map(lambda turn: float(1 / (turn[0] * self.approach[0])))

    @property
    def compliance(self) -> float:
        """Along the line of action, under a mesh force that changes slowly and is spent on the inertia."""
        return self.give + float(self.approach[1:] ** 2 @ (1 / self.eigenvalue[1:]))

    def in_series(self, stiffness: float) -> float:
        """A mesh's stiffness with the `give`."""
        return 1 / max(1 / stiffness + self.give, LEAST_COMPLIANCE / stiffness)

    def resonances(self, stiffness: float) -> Resonances:
        """With a mesh of this stiffness."""
        in_series = self.in_series(stiffness)
        values, shapes = np.linalg.eigh(np.diag(self.eigenvalue) + in_series * np.outer(self.approach, self.approach))
        coupling = (in_series * self.approach @ shapes) ** 2 / values
        return Resonances(np.sqrt(values), coupling, coupling * self.approach[0] ** 2 / values)

    def condensed(self, stiffness: float) -> "ShaftModes":
        """Only the modes whose inertia counts under a mesh of this stiffness."""
        top = _REACH * self.resonances(stiffness).highest_strong
        is_static = (self.eigenvalue > top**2) | (stiffness * self.approach**2 < _SLIGHT * self.eigenvalue)
        kept, moved = ~is_static, self.approach[is_static] / self.eigenvalue[is_static]
        return ShaftModes(
            self.eigenvalue[kept],
            self.approach[kept],
            self.turn.map(lambda turn: turn[kept]),
            self.lag[kept],
            self.steady_lag,
            self.give + float(moved @ self.approach[is_static]),
            self.lag_give + float(moved @ self.lag[is_static]),
        )
