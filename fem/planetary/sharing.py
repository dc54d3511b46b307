"""How the planets share the load through a mesh cycle.

A planet turns freely, so its two meshes carry one force on its base circle. The sun's lag is the same by way of every
loaded planet: through both meshes, the planet's bearing, and what the other meshes do to the gears' bodies.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from pitchline.fem.contact.model import ContactModel, cycle_positions
from pitchline.fem.contact.ring.give import ring_give
from pitchline.geometry import SolveError
from pitchline.geometry.common import Array
from pitchline.geometry.planetary import Train, ring_phase

from .far_give import far_give

_TOLERANCE = 2e-4
"""Of a planet's mean force: a step this small leaves far less."""
_LEAST_FORCE = 1e-5
_ITERATIONS = 40
_BINDING = 1e6
"""The weight that makes an equation of a least-squares problem as good as exact."""


@dataclass(frozen=True)
class Mounting:
    pin_errors: Array
    """Tangential, positive where they load that planet early."""
    bearing_stiffness: float | None
    floating_sun: bool


@dataclass(frozen=True, eq=False)
class StageSolution:
    position: Array
    """Of the first planet's mesh with the sun."""
    force: Array
    """(positions, planets), on the base circles."""
    transmission_error: Array
    """The sun's lag on its base circle, with the ring and the carrier held."""
    sun_shift: Array
    """(positions): how far a floating sun leaves the axis."""
    loss_factors: tuple[float, float]
    """Of all the meshes with the sun, and of all with the ring."""

    @property
    def load_share(self) -> Array:
        return np.asarray(self.force / self.force.sum(axis=1, keepdims=True))


class _Meshes:
    """Those of all planets with the sun, or with the ring."""

    def __init__(self, models: Sequence[ContactModel], positions: Array) -> None:
        self._positions = positions
        self._planets = {model: [at for at, own in enumerate(models) if own is model] for model in models}

    def under(self, force: Array) -> Array:
        """(3, positions, planets): the lag, its slope against the force, and the force times the sliding."""
        found = np.zeros((3, *force.shape))
        for model, planets in self._planets.items():
            radius = model.pair.pinion.base_radius
            solved = model.solve(radius * force[:, planets].ravel(), self._positions[:, planets].ravel())
            rubbing = (solved.force * np.abs(solved.sliding)).sum(axis=(1, 2)) / radius
            rows = solved.transmission_error, 1 / solved.tangent_stiffness, rubbing
            found[:, :, planets] = np.reshape(rows, (3, len(force), -1))
        return found


def solve_stage(
    train: Train,
    mounting: Mounting,
    sun: ContactModel,
    rings: Sequence[ContactModel],
    torque: float,
    steps: int,
) -> StageSolution:
    """Under this `torque` on the sun. `rings` has each planet's mesh with the ring."""
    inner, outer, count = sun.pair, rings[0].pair, train.planets
    # The coast flanks are solved in a mirror, where the planets come in the other order.
    sense = -1 if inner.coasting else 1
    position = cycle_positions(steps)
    at_sun = position[:, None] - sense * train.phases
    at_ring = at_sun - inner.path.points["C"] + outer.path.points["C"] + ring_phase(inner, outer)
    meshes = _Meshes([sun] * count, at_sun), _Meshes(rings, at_ring)

    angles = inner.working_pressure_angle, outer.working_pressure_angle
    forwards, outwards = sum(map(math.cos, angles)), math.sin(angles[0]) - math.sin(angles[1])
    # The ring's mesh is the mirror image of the sun's.
    of_ring = ring_give(rings[0], -sense * train.angles)
    give = (of_ring + of_ring.T) / 2 + _of_sun_and_planets(train, sun, sense, sum(angles))
    if mounting.bearing_stiffness:
        give += np.eye(count) * (forwards**2 + outwards**2) / mounting.bearing_stiffness
    early = forwards * mounting.pin_errors
    ways = np.array([np.cos(train.angles), np.sin(train.angles)]) if mounting.floating_sun else np.zeros((0, count))

    mean = torque / inner.pinion.base_radius / count
    force = np.full((steps, count), mean)
    for _ in range(_ITERATIONS):
        near = np.maximum(force, _LEAST_FORCE * mean)
        with_sun, with_ring = (mesh.under(near) for mesh in meshes)
        lag, slope, _ = with_sun + with_ring
        gaps, compliances = lag - slope * near - early, give + slope[:, :, None] * np.eye(count)
        shares = np.array([_shares(mean * own, gap, ways) for own, gap in zip(compliances, gaps, strict=True)])
        step, force = np.abs(mean * shares - force).max(), mean * shares
        if step < _TOLERANCE * mean:
            break
    else:
        raise SolveError(f"The planets' loads did not settle in {_ITERATIONS} iterations.")
    by_planet = gaps + np.einsum("pij,pj->pi", compliances, force)
    # A floating sun's forces balance, so its shift drops out of the weighted mean.
    error = (by_planet * force).sum(axis=1) / force.sum(axis=1)
    shifts = [
        np.linalg.lstsq(ways.T[own > 0], beyond[own > 0], rcond=1e-9)[0] if len(ways) else np.zeros(2)
        for own, beyond in zip(force, by_planet - error[:, None], strict=True)
    ]
    loss_factors = float(with_sun[2].sum() / near.sum()), float(with_ring[2].sum() / near.sum())
    return StageSolution(position, force, error, np.linalg.norm(shifts, axis=1), loss_factors)


def _of_sun_and_planets(train: Train, sun: ContactModel, sense: int, pressure_angles: float) -> Array:
    """(planets, planets): what each force adds to each lag, beyond the give of its own two meshes."""
    count = train.planets
    ahead = np.append(0.0, far_give(sun, 0, sense * train.angles[1:]) if count > 1 else [])
    of_sun = ahead[np.subtract.outer(np.arange(count), np.arange(count)) % count]
    # Each of a planet's meshes has its wind-up, but their torques cancel.
    across = far_give(sun, 1, np.array([math.pi + pressure_angles]), other_flank=True)[0]
    return np.asarray((of_sun + of_sun.T) / 2 + 2 * across * np.eye(count))


def _shares(compliance: Array, gap: Array, ways: Array) -> Array:
    """Those that make ½ sᵀCs + gapᵀs least: none below zero, with a mean of 1, and with no sum along the `ways`."""
    count = len(gap)
    # The sum is fixed, so what is the same for all drops out. It would only spoil the weights.
    gap = gap - gap.mean()
    scale = max(np.diag(compliance).min(), np.abs(gap).max())
    root = np.linalg.cholesky(compliance / scale)
    equations = np.vstack([_BINDING * np.ones(count), _BINDING * ways, root.T])
    sides = np.concatenate([[_BINDING * count], np.zeros(len(ways)), -np.linalg.solve(root, gap / scale)])
    return np.asarray(nnls(equations, sides, maxiter=50 * count)[0])
