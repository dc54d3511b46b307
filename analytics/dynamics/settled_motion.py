"""The settled motion of x″ + c(t) x′ + f(x, t) = g, where f is piecewise linear in x and periodic in time."""

import math
from bisect import bisect
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Protocol

import numpy as np

from pitchline.geometry import SolveError
from pitchline.geometry.common import Array

_TOLERANCE = 1e-4
_LONGEST_PERIOD = 8
DECAYS = 12.0
"""Time constants of the damping for which a transient may last."""
_MOST_CYCLES = 2000
_RUNAWAY = 50.0
"""Times the furthest node."""
_WATCHED = 64
"""Cycles over which a motion that never repeats is recorded."""

State = Any
"""Displacement + i velocity/frequency at the start of a cycle: a complex number, or one for each mode."""


@dataclass(frozen=True)
class Spring:
    """Rows are even steps over one cycle."""

    nodes: Array
    """(steps, nodes): x, not falling along a row."""
    pull: Array
    """(steps, nodes): f there. It goes on straight beyond the end nodes."""
    damping: Array
    """(steps): c"""
    load: float
    """g"""
    frequency: float
    """The mean natural one, in rad/s."""

    @property
    def deflection(self) -> float:
        """Under the load, at the mean stiffness."""
        return self.load / self.frequency**2


@dataclass(frozen=True)
class Orbit:
    place: Array
    """(cycles, steps): x as a fractional index into the nodes."""
    period: int
    """In cycles; 0 if the motion does not repeat."""
    state: State
    lag: Array | None = None
    """(cycles, steps): the lag between the shafts' ends, where that is not x."""


@dataclass(frozen=True)
class Cycle:
    """One cycle's steps, from the second to the first of the next cycle."""

    places: list[float]
    lags: list[float] | None = None


class Stepper(Protocol):
    """Steps an equation of motion through whole cycles."""

    spring: Spring
    decay: float
    """Time constants of the damping in one cycle."""

    def cycle(self, state: State) -> tuple[State, Cycle]: ...

    def size(self, state: State) -> float: ...

    def limit(self, states: Sequence[State], cycles: Sequence[Cycle]) -> State | None:
        """Where the states of these successive cycles will end, if it is safe to leap there."""


def newmark_weights(follows_ringing: bool) -> tuple[float, float]:
    """β and γ. Fox and Goodwin's keep a natural frequency to fourth order.

    Where a step is longer than the ringing, weights that damp it at once leave the static solution.
    """
    return (1 / 12, 0.5) if follows_ringing else (1.0, 1.5)


class _Stepper:
    """Newmark's method, with each step's equation solved exactly on the piecewise linear spring.

    It runs on plain floats: a sweep hands its state from speed to speed, so there is nothing to vectorise.
    """

    def __init__(self, spring: Spring, duration: float) -> None:
        self.spring = spring
        self.step = duration / len(spring.nodes)
        self.decay = float(spring.damping.mean()) / 2 * duration
        self.leaps = 0
        self.follows_ringing = spring.frequency * self.step < 1
        self.beta, self.gamma = newmark_weights(self.follows_ringing)
        # A step of length h predicts x̃ and ṽ, and ends with a = (x − x̃) / (β h²) and v = ṽ + γ h a. The equation
        # of motion is then  inertia·x + f(x) = g − c ṽ + inertia·x̃.  Its left side rises and is piecewise linear,
        # so x is looked up among that side's values at the nodes: the keys.
        inertia = (1 + spring.damping * self.gamma * self.step) / (self.beta * self.step**2)
        keys = inertia[:, None] * spring.nodes + spring.pull
        rows = list(zip(keys.tolist(), spring.nodes.tolist(), spring.damping.tolist(), inertia.tolist(), strict=True))
        # A step is solved where it ends, so a cycle runs from row 1 round to row 0.
        self.rows = rows[1:] + rows[:1]

    def size(self, state: complex) -> float:
        return abs(state)

    def limit(self, states: Sequence[complex], cycles: Sequence[Cycle]) -> complex | None:
        limit = _limit(states[-4:], self.spring.deflection) if self.leaps < 4 else None
        self.leaps += limit is not None
        return limit

    def cycle(self, state: complex) -> tuple[complex, Cycle]:
        spring = self.spring
        load = spring.load
        last = spring.nodes.shape[1] - 1
        x = state.real
        v = state.imag * spring.frequency
        a = self._first_acceleration(x, v) if self.follows_ringing else 0.0

        h = self.step
        x_per_old_a = (0.5 - self.beta) * h * h
        v_per_old_a = (1 - self.gamma) * h
        new_a_per_x = 1 / (self.beta * h * h)
        v_per_new_a = self.gamma * h
        places = []
        for keys, nodes, damping, inertia in self.rows:
            predicted = x + h * v + x_per_old_a * a
            v += v_per_old_a * a
            key = load - damping * v + inertia * predicted
            # The bounds carry the end segments on beyond the end nodes.
            j = bisect(keys, key, 1, last)
            i = j - 1
            share = (key - keys[i]) / (keys[j] - keys[i])
            x = nodes[i] + share * (nodes[j] - nodes[i])
            a = (x - predicted) * new_a_per_x
            v += v_per_new_a * a
            places.append(i + share)
        return complex(x, v / spring.frequency), Cycle(places)

    def _first_acceleration(self, x: float, v: float) -> float:
        """From the equation of motion at the start of a cycle."""
        _, nodes, damping, _ = self.rows[-1]
        j = bisect(nodes, x, 1, len(nodes) - 1)
        low, high = self.spring.pull[0, j - 1 : j + 1].tolist()
        return float(
            self.spring.load - damping * v - low - (high - low) * (x - nodes[j - 1]) / (nodes[j] - nodes[j - 1])
        )


def settle(spring: Spring, duration: float, start: complex) -> Orbit:
    """The motion into which a start runs, when one cycle lasts `duration`."""
    return settled_orbit(_Stepper(spring, duration), start)


def settled_orbit(stepper: Stepper, start: State) -> Orbit:
    spring, decay, size = stepper.spring, stepper.decay, stepper.size
    deflection = spring.deflection
    # Under light damping a state that hardly changes in a cycle can still be far from settled.
    tolerance = _TOLERANCE * deflection * min(decay, 1.0)
    transient = math.ceil(DECAYS / decay) + 2 * _LONGEST_PERIOD
    runaway = _RUNAWAY * float(np.abs(spring.nodes).max())
    states = [start]
    cycles: deque[Cycle] = deque(maxlen=_WATCHED)
    for _ in range(min(transient, _MOST_CYCLES) + _WATCHED):
        state, cycle = stepper.cycle(states[-1])
        if not size(state) < runaway:
            raise SolveError("the vibration grows without bound. Raise the damping ratio or the backlash.")
        cycles.append(cycle)
        # By how much the motion misses repeating after one cycle, after two, and so on.
        misses = [size(state - earlier) for earlier in reversed(states[-_LONGEST_PERIOD:])]
        if min(misses) < tolerance:
            return _orbit(list(cycles), _shortest_period(misses, 100 * tolerance), state)
        states.append(state)
        if (limit := stepper.limit(states, cycles)) is not None:
            states = [limit]
    if transient > _MOST_CYCLES:
        raise SolveError(
            f"the vibration did not settle in {_MOST_CYCLES} mesh cycles. Raise the damping ratio or lower the speed."
        )
    # Close to a bifurcation a periodic motion is approached too slowly to meet the tolerance.
    recent = states[-3 * _LONGEST_PERIOD :]
    misses = [
        max((size(later - earlier) for earlier, later in zip(recent, recent[k:], strict=False)), default=math.inf)
        for k in range(1, _LONGEST_PERIOD + 1)
    ]
    return _orbit(list(cycles), _shortest_period(misses, 30 * _TOLERANCE * deflection), states[-1])


def _shortest_period(misses: list[float], tolerance: float) -> int:
    """0 if the motion does not repeat."""
    for period, miss in enumerate(misses, start=1):
        if miss < tolerance:
            return period
    return 0


def _orbit(cycles: list[Cycle], period: int, state: State) -> Orbit:
    kept = cycles[-period:] if period else cycles
    # Each cycle begins at its second step, so all move on by one.
    place = np.roll(np.array([cycle.places for cycle in kept]), 1)
    lag = None if kept[0].lags is None else np.roll(np.array([cycle.lags for cycle in kept]), 1)
    return Orbit(place, period, state, lag)


def _limit(states: Sequence[complex], deflection: float) -> complex | None:
    """Where four states would end if the map from cycle to cycle were linear, provided that is near and stable."""
    if len(states) < 4:
        return None
    # A linear map of the plane takes each change of state to the next. By Cayley and Hamilton,
    # third = trace·second − determinant·first, and cross products with first and second give the two numbers.
    first, second, third = (after - before for before, after in pairwise(states))
    area = (first.conjugate() * second).imag
    if abs(area) <= 1e-6 * abs(first) * abs(second):
        return None
    trace = (first.conjugate() * third).imag / area
    determinant = (second.conjugate() * third).imag / area
    if not (0 < determinant < 1 and abs(trace) < 1 + determinant):
        return None
    # The sum of all the changes still to come, by the same recurrence.
    leap = ((trace - determinant) * third - determinant * second) / (1 - trace + determinant)
    return states[-1] + leap if abs(leap) < 0.1 * deflection else None
