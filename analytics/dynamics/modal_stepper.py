"""Steps the shafts' modes in time, under the force of one piecewise linear mesh spring.

Mode j obeys  q″ + 2 ζ ω q′ + ω² q = −w (F − F0 + c x′) − t₁ D₁ − t₂ D₂,  where x = Σ w q is the flanks' approach,
F(x, t) the mesh force, F0 its steady value and D the friction on each base circle. All but F and D is linear, so one
step is one look-up in the table and one product with a small matrix.
"""

from bisect import bisect
from collections.abc import Sequence

import numpy as np

from pitchline.geometry.common import Array

from .settled_motion import DECAYS, Cycle, Spring, State, newmark_weights
from .shaft_modes import LEAST_COMPLIANCE, ShaftModes

_LONGEST_TRANSIENT = 300
"""Cycles. A periodic motion is found by Newton's method, however lightly a shaft is damped."""
_EAGER = 4
"""For so many cycles each is followed by a Newton step, and after them only some."""
_PATIENCE = 8
_QUICK = 1.5
"""Time constants in a cycle, from which waiting costs less than a Newton step."""
_NEAR = 0.2
"""Of the vibration. Where the teeth part, a longer leap could land on another motion."""


class ModalStepper:
    """Newmark's method. A state holds each mode's share of the predicted approach and of its speed."""

    def __init__(
        self,
        spring: Spring,
        loads: Array,
        damper: Array,
        modes: ShaftModes,
        damping_ratio: float,
        steady_force: float,
        duration: float,
        highest_frequency: float,
        decay: float,
    ) -> None:
        """`loads` (3, steps, nodes) are F, D₁ and D₂ at the spring's nodes, and `damper` (steps) is c."""
        self.spring = spring
        self.decay = max(decay, DECAYS / _LONGEST_TRANSIENT)
        self._cycles = 0
        self._steady_force, self._lag_give = steady_force, modes.lag_give
        self._scale = np.sqrt(np.maximum(modes.eigenvalue, spring.frequency**2 * (modes.eigenvalue == 0)))
        step = duration / len(spring.nodes)
        beta, gamma = newmark_weights(highest_frequency * step < 2)
        self._matrix, self._unloaded, gains = _step_matrix(modes, damping_ratio, step, beta, gamma)

        # A step is solved where it ends, so a cycle runs from row 1 round to row 0.
        nodes, damper, loads = np.roll(spring.nodes, -1, axis=0), np.roll(damper, -1), np.roll(loads, -1, axis=1)
        self._force = loads[0]
        # Without inputs a step would end at x̃ and ṽ. It ends at x = x̃ − βh² G·u and x′ = ṽ − γh G·u, where
        # the inputs u are F − F0 + c x′, D₁ and D₂. The first is a part that the table gives, plus  bias + rate·ṽ.
        softening = 1 / (1 + gamma * step * gains[0] * damper)
        of_friction = gamma * step * damper[:, None] * np.tensordot(gains[1:], loads[1:], 1)
        self._inputs = np.array([(loads[0] - of_friction) * softening[:, None], *loads[1:]])
        self._rate, bias = damper * softening, -steady_force * softening
        # Moving all that depends on x to one side leaves a rising function of it: the keys.
        moved = beta * step**2 * gains
        self._keys = _in_series(nodes, loads[0] - steady_force, modes.give) + np.tensordot(moved, self._inputs, 1)
        self._moved = float(moved[0])
        self._has_friction = bool(loads[1:].any())
        self._rows = list(zip(self._keys.tolist(), bias.tolist(), self._rate.tolist(), strict=True))

    def size(self, state: State) -> float:
        return float(np.linalg.norm(state))

    def cycle(self, state: State) -> tuple[State, Cycle]:
        count, last = 2 * len(state), self._keys.shape[1] - 1
        # The vector's last three entries are the inputs before a product, and x̃, ṽ and the lag after it.
        now = np.r_[self._unpacked(state), self._unloaded @ self._unpacked(state), 0.0]
        after = np.empty_like(now)
        advance, moved, has_friction = self._matrix.dot, self._moved, self._has_friction
        push, pinion_drag, wheel_drag = (inputs.item for inputs in self._inputs)
        places, lags = [], []
        for row, (keys, bias, rate) in enumerate(self._rows):
            rest = bias + rate * now.item(count + 1)
            key = now.item(count) - moved * rest
            # The bounds carry the end segments on beyond the end nodes.
            j = bisect(keys, key, 1, last)
            i = j - 1
            share = (key - keys[i]) / (keys[j] - keys[i])
            other = 1 - share
            now[count] = other * push(row, i) + share * push(row, j) + rest
            if has_friction:
                now[count + 1] = other * pinion_drag(row, i) + share * pinion_drag(row, j)
                now[count + 2] = other * wheel_drag(row, i) + share * wheel_drag(row, j)
            else:
                now[count + 1] = now[count + 2] = 0.0
            now, after = advance(now, after), now
            places.append(i + share)
            lags.append(now.item(count + 2))
        lag = np.array(lags) - self._lag_give * (self._mesh_force(places) - self._steady_force)
        return self._packed(now[:count]), Cycle(places, lag.tolist())

    def limit(self, states: Sequence[State], cycles: Sequence[Cycle]) -> State | None:
        """A step of Newton's method towards the periodic motion that is nearest to repeating, if that is stable."""
        self._cycles += 1
        if self.decay > _QUICK or (self._cycles > _EAGER and self._cycles % _PATIENCE):
            return None
        misses = [self.size(states[-1] - earlier) for earlier in reversed(states[-5:-1])]
        period = next(count for count, miss in enumerate(misses, start=1) if miss <= 3 * min(misses))
        places = [cycles[index].places for index in range(-period, 0)]
        identity = tangent = np.eye(2 * len(states[-1]))
        for own in places:
            tangent = self._tangent(own) @ tangent
        if np.abs(np.linalg.eigvals(tangent)).max() >= 1:
            return None
        start = states[-1 - period]
        limit = start + self._packed(np.linalg.solve(identity - tangent, self._unpacked(states[-1] - start)))
        stays_loaded = all(self._mesh_force(own).min() > 0 for own in places)
        vibration = max(self.spring.deflection, self.size(start[1:]))
        return limit if stays_loaded or self.size(limit - states[-1]) < _NEAR * vibration else None

    def _unpacked(self, state: State) -> Array:
        return np.concatenate([state.real, state.imag * self._scale])

    def _packed(self, vector: Array) -> State:
        approach, speed = np.split(vector, 2)
        return approach + 1j * speed / self._scale

    def _segments(self, places: Sequence[float]) -> tuple[Array, Array]:
        """The row and the first node of the segment at each place."""
        return np.arange(len(places)), np.clip(np.array(places).astype(np.intp), 0, self._keys.shape[1] - 2)

    def _mesh_force(self, places: Sequence[float]) -> Array:
        row, node = self._segments(places)
        low, high = self._force[row, node], self._force[row, node + 1]
        return np.asarray(low + (places - node) * (high - low))

    def _tangent(self, places: Sequence[float]) -> Array:
        """The derivative of a cycle's last state by its first."""
        row, node = self._segments(places)
        rise = self._inputs[:, row, node + 1] - self._inputs[:, row, node]
        by_approach = (rise / (self._keys[row, node + 1] - self._keys[row, node])).T
        by_speed = self._rate[:, None] * (np.eye(3)[0] - self._moved * by_approach)
        linear, inputs = self._matrix[:-3, :-3], self._matrix[:-3, -3:]
        steps = linear + np.stack([by_approach @ inputs.T, by_speed @ inputs.T], axis=2) @ self._unloaded
        # The number of steps is a power of two.
        while len(steps) > 1:
            steps = steps[1::2] @ steps[::2]
        return np.asarray(steps[0])


def _in_series(nodes: Array, rise: Array, give: float) -> Array:
    """The nodes with a further compliance under this rise in force. A negative one leaves some of each segment."""
    moved = nodes + give * rise
    short = np.maximum(LEAST_COMPLIANCE * np.diff(nodes) - np.diff(moved), 0)
    added = np.pad(short.cumsum(axis=1), ((0, 0), (1, 0)))
    return np.asarray(moved + added - added[:, [np.abs(rise[0]).argmin()]])


def _step_matrix(
    modes: ShaftModes, damping_ratio: float, h: float, beta: float, gamma: float
) -> tuple[Array, Array, Array]:
    """Returns three matrices.

    The first goes from the predictions and the inputs to the next predictions, their x̃ and ṽ, and the lag. The second
    goes from the predictions to their own x̃ and ṽ. The third is G, the inputs' gains on x″.
    """
    count = len(modes.eigenvalue)
    approach, speed, inputs = np.split(np.eye(2 * count + 3), [count, 2 * count])
    stiffness, damping = modes.eigenvalue[:, None], 2 * damping_ratio * np.sqrt(modes.eigenvalue)[:, None]
    inertia = 1 + gamma * h * damping + beta * h**2 * stiffness
    driven = modes.approach[:, None] * np.column_stack([modes.approach, *modes.turn]) / inertia
    acceleration = -(stiffness * approach + damping * speed) / inertia - driven @ inputs
    approach, speed = approach + beta * h**2 * acceleration, speed + gamma * h * acceleration
    unloaded = np.array([approach.sum(axis=0), speed.sum(axis=0)])[:, :-3]
    next_approach = approach + h * speed + (0.5 - beta) * h**2 * acceleration
    next_speed = speed + (1 - gamma) * h * acceleration
    following, lag = np.vstack([next_approach, next_speed]), modes.lag / modes.approach @ approach
    return np.vstack([following, unloaded @ following, lag]), unloaded, driven.sum(axis=0)
