"""Archard's wear of both flanks, fed back into the contact step by step."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

from pitchline.geometry import DesignError, PerGear, SolveError
from pitchline.geometry.common import Array
from pitchline.geometry.diagnostics import require_between, require_positive

from .worn_flanks import Bands, WornFlanks, resolving_positions

_LEAST_STEPS = 10
_MOST_STEPS = 5000
_DEPTH_RESOLUTION = 0.02
"""The softness grows to this share of the deepest wear, which keeps the steps few however far it goes."""
_NO_LIMIT = PerGear(math.inf, math.inf)


class Loads(Protocol):
    """Arrays (positions, pairs, strips)."""

    @property
    def force(self) -> Array: ...

    @property
    def sliding(self) -> Array:
        """In mm per radian of the pinion."""


Solved = TypeVar("Solved", bound=Loads)


@dataclass(frozen=True)
class WearState(Generic[Solved]):
    cycles: float
    """Turns of the pinion."""
    depth: PerGear[Array]
    bands: Bands
    loads: Solved
    softness: float


def wear_states(
    flanks: WornFlanks,
    solve: Callable[[Array], Solved],
    coefficient: PerGear[float],
    cycles: float | None,
    *,
    softness: float,
    longest_step: float,
    limit: PerGear[float] = _NO_LIMIT,
    step_factor: float = 1.0,
) -> Iterator[WearState[Solved]]:
    """The new flanks, and then those after each step, up to `cycles` or until a depth reaches its `limit`.

    `solve` gives the loads for a gap on the pinion's base circle. Coefficients are in mm³/(N·mm). No step takes more
    off the two flanks together than `longest_step` or the softness of `WornFlanks`: at twice that, a hollow would
    shed so much load that the next step leaves a ridge in its place.
    """
    require_positive(cycles=cycles, softness=softness, longest_step=longest_step, step_factor=step_factor)
    require_between(0, math.inf, coefficient=min(coefficient))
    require_positive(coefficient=max(coefficient))
    if cycles is None and not any(own > 0 and top < math.inf for own, top in zip(coefficient, limit, strict=True)):
        raise DesignError("The wear has no end.", "Give cycles or a limit.", "cycles")
    if cycles is None:
        cycles = math.inf
    pair = flanks.pair
    # A band narrower than the blur could not be told from its neighbours.
    softness *= max(resolving_positions(pair, softness) / flanks.positions, 1) ** 2
    per_turn = PerGear(coefficient.pinion, coefficient.wheel / pair.ratio)
    depth = flanks.unworn()
    done = 0.0
    finished = False
    for _ in range(math.ceil(_MOST_STEPS / step_factor)):
        softness = max(softness, _DEPTH_RESOLUTION * max(float(own.max()) for own in depth))
        bands = flanks.bands(depth, softness)
        loads = solve(bands.gap)
        yield WearState(done, depth, bands, loads, softness)
        if finished:
            return

        # Force times distance slid at each position, and from it each flank's wear in one turn of the pinion.
        work = loads.force * np.abs(loads.sliding) * pair.pinion.pitch_angle / len(loads.force)
        rates = [own * unit for own, unit in zip(per_turn, flanks.spread(bands, work), strict=True)]

        deepest_step = min(softness, longest_step, min(limit) / _LEAST_STEPS)
        stable_cycles = deepest_step / sum(float(rate.max()) for rate in rates)
        step = step_factor * min(stable_cycles, cycles / _LEAST_STEPS)
        cycles_left = float(cycles - done)
        for top, own, rate in zip(limit, depth, rates, strict=True):
            to_limit = (top - own) / np.maximum(rate, 1e-200)
            cycles_left = min(cycles_left, float(to_limit.min()))
        finished = cycles_left <= step * (1 + 1e-9)
        if finished:
            step = cycles_left
        depth = PerGear(*(own + step * rate for own, rate in zip(depth, rates, strict=True)))
        done += step
    raise SolveError(
        f"After {_MOST_STEPS} steps the wear has reached only {done:.3g} cycles, since the teeth deflect so little "
        "beside it. Ask for fewer cycles, or set a limit."
    )
