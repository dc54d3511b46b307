"""The settled motion of x″ + c(t) x′ + f(x, t) = g, where f is piecewise linear in x and periodic in time."""

import math
from bisect import bisect
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pitchline.geometry import SolveError
from pitchline.geometry.common import Array

_TOLERANCE = 1e-4
_LONGEST_PERIOD = 8
_DECAYS = 12.0
"""Time constants of the damping for which a transient may last."""
_MOST_CYCLES = 2000
_RUNAWAY = 50.0
"""Times the furthest node."""
_WATCHED = 64
"""Cycles over which a motion that never repeats is recorded."""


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


@dataclass(frozen=True)
class Orbit:
    place: Array
    """(cycles, steps): x as a fractional index into the nodes."""
    period: int
    """In cycles; 0 if the motion does not repeat."""
    state: complex
    """x + i x′/frequency at the start of a cycle."""


class _Stepper:
    """Newmark's method, with each step's equation solved exactly on the piecewise linear spring.

    It runs on plain floats: a sweep hands its state from speed to speed, so there is nothing to vectorise.
    """

    def __init__(self, spring: Spring, duration: float) -> None:
        self.spring, self.step = spring, duration / len(spring.nodes)
        # Fox and Goodwin's weights keep the natural frequency to fourth order. Where a step is longer than
        # the ringing, weights that damp it at once leave the static solution.
        self.beta, self.gamma = (1 / 12, 0.5) if spring.frequency * self.step < 1 else (1.0, 1.5)
        inertia = (1 + spring.damping * self.gamma * self.step) / (self.beta * self.step**2)
        columns = (inertia[:, None] * spring.nodes + spring.pull, spring.nodes, spring.damping, inertia)
        rows = list(zip(*(column.tolist() for column in columns), strict=True))
        self.rows = rows[1:] + rows[:1]

    def cycle(self, state: complex) -> tuple[complex, list[float]]:
        """The state one cycle later, and the places from the second step to the first of the next cycle."""
        spring, h = self.spring, self.step
        x, v, load = state.real, state.imag * spring.frequency, spring.load
        _, nodes, damping, _ = self.rows[-1]
        last = len(nodes) - 1
        j = bisect(nodes, x, 1, last)
        low, high = spring.pull[0, j - 1 : j + 1].tolist()
        a = load - damping * v - low - (high - low) * (x - nodes[j - 1]) / (nodes[j] - nodes[j - 1])
        old_x, old_v = (0.5 - self.beta) * h * h, (1 - self.gamma) * h
        new_a, new_v = 1 / (self.beta * h * h), self.gamma * h
        if self.beta == 1:
            a = 0.0
        places = []
        for keys, nodes, damping, inertia in self.rows:
            guess = x + h * v + old_x * a
            v += old_v * a
            key = load - damping * v + inertia * guess
            j = bisect(keys, key, 1, last)
            i = j - 1
            share = (key - keys[i]) / (keys[j] - keys[i])
            x = nodes[i] + share * (nodes[j] - nodes[i])
            a = (x - guess) * new_a
            v += new_v * a
            places.append(i + share)
        return complex(x, v / spring.frequency), places


def settle(spring: Spring, duration: float, start: complex) -> Orbit:
    """The motion into which a start runs, when one cycle lasts `duration`."""
    stepper, deflection = _Stepper(spring, duration), spring.load / spring.frequency**2
    decay = float(spring.damping.mean()) / 2 * duration
    # Under light damping a state that hardly changes in a cycle can still be far from settled.
    tolerance = _TOLERANCE * deflection * min(decay, 1.0)
    transient = math.ceil(_DECAYS / decay) + 2 * _LONGEST_PERIOD
    runaway = _RUNAWAY * float(np.abs(spring.nodes).max())
    states, cycles, leaps = [start], list[list[float]](), 0
    for _ in range(min(transient, _MOST_CYCLES) + _WATCHED):
        state, places = stepper.cycle(states[-1])
        if not abs(state) < runaway:
            raise SolveError("the vibration grows without bound. Raise the damping ratio or the backlash.")
        cycles = [*cycles[1 - _WATCHED :], places]
        misses = [abs(state - earlier) for earlier in states[: -_LONGEST_PERIOD - 1 : -1]]
        if min(misses) < tolerance:
            return _orbit(cycles, _first_below(misses, 100 * tolerance), state)
        states.append(state)
        if leaps < 4 and (limit := _limit(states[-4:], deflection)) is not None:
            states, leaps = [limit], leaps + 1
    if transient > _MOST_CYCLES:
        raise SolveError(
            f"the vibration did not settle in {_MOST_CYCLES} mesh cycles. Raise the damping ratio or lower the speed."
        )
    # Close to a bifurcation a periodic motion is approached too slowly to meet the tolerance.
    recent = np.array(states[-3 * _LONGEST_PERIOD :])
    misses = [float(np.abs(recent[k:] - recent[:-k]).max()) for k in range(1, _LONGEST_PERIOD + 1)]
    return _orbit(cycles, _first_below(misses, 30 * _TOLERANCE * deflection), states[-1])


def _first_below(misses: list[float], tolerance: float) -> int:
    return next((period for period, miss in enumerate(misses, start=1) if miss < tolerance), 0)


def _orbit(cycles: list[list[float]], period: int, state: complex) -> Orbit:
    return Orbit(np.roll(np.array(cycles[-period:]), 1), period, state)


def _limit(states: list[complex], deflection: float) -> complex | None:
    """Where four states would end if the map from cycle to cycle were linear, provided that is near and stable."""
    if len(states) < 4:
        return None
    first, second, third = (after - before for before, after in pairwise(states))
    area = (first.conjugate() * second).imag
    if abs(area) <= 1e-6 * abs(first) * abs(second):
        return None
    trace, determinant = (first.conjugate() * third).imag / area, (second.conjugate() * third).imag / area
    if not (0 < determinant < 1 and abs(trace) < 1 + determinant):
        return None
    leap = ((trace - determinant) * third - determinant * second) / (1 - trace + determinant)
    return states[-1] + leap if abs(leap) < 0.1 * deflection else None
