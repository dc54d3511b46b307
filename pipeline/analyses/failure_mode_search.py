"""Finds the failing torques of one pair, and of its neighbours in tooth number, shift and hardness."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from pitchline.analytics.dynamics import MeshOscillator
from pitchline.analytics.failure import Capacity, StressCurves, crossovers, nominal_capacity
from pitchline.analytics.rating import RatingConditions
from pitchline.geometry import DesignError, GearPair, check_pair, collect_notices
from pitchline.geometry.common import Array
from pitchline.geometry.diagnostics import warn

from ..units import NEWTON_METRE
from .dynamic_model import oscillator, stiffness_table
from .failure_mode_options import FailureSettings
from .failure_mode_result import FailureMap

if TYPE_CHECKING:
    from pitchline.fem import ContactModel

    from ..case import Case

_PAPER_SPEED_RATIO = 0.5
_POINTS = {"scaled": 27, "solved": 8}


@dataclass(frozen=True)
class Solved:
    pair: GearPair
    elements: "ContactModel | None"
    model: Callable[[float], MeshOscillator]
    """For a torque."""
    speed: float
    resonance: float
    capacity: Capacity
    curves: StressCurves

    @property
    def torque(self) -> Array:
        return self.curves.failing_torque(self.capacity.strength)


def _steps(low: float, high: float, ratio: float) -> Array:
    return np.geomspace(low, high, math.ceil(math.log(high / low, ratio)) + 1)


def solve_pair(case: "Case", options: FailureSettings, conditions: RatingConditions, pair: GearPair) -> Solved:
    elements = case.model.with_pair(pair) if options.stiffness == "finite_elements" else None
    # The speed is not known yet, and hardly moves the range to search. One metre a second stands in.
    with collect_notices():
        guess = nominal_capacity(
            pair, 1e3 / pair.pinion.reference_radius, conditions, options.temperature
        ).nominal_torque
    least, radius = float(np.nanmin(guess)), pair.pinion.base_radius
    low, high = 0.06 * least, min(2.5 * float(np.nanmax(guess)), 40 * least)
    table = stiffness_table(pair, elements, _steps(low / 5, 2.5 * high, 1.22) / radius, least / radius)
    typical = oscillator(case, options, pair, elements, table, least)
    if options.speed_ratio or not case.has("speed"):
        speed = (options.speed_ratio or _PAPER_SPEED_RATIO) * typical.resonance
    else:
        speed = case.speed
    with collect_notices() as notices:
        capacity = nominal_capacity(pair, speed, conditions, options.temperature)
    for notice in (notice for notice in notices if notice.code != "resonance"):
        warn(notice.code, notice.message)

    def model(torque: float) -> MeshOscillator:
        return replace(typical, torque=torque)

    curves = StressCurves.of(model, _steps(low, min(high, table.force[-1] * radius / 1.2), 1.15), speed)
    return Solved(pair, elements, model, speed, typical.resonance, capacity, curves)


def failure_maps(
    case: "Case", options: FailureSettings, conditions: RatingConditions, own: Solved
) -> dict[str, FailureMap]:
    pair, count = own.pair, _POINTS[options.maps]

    def neighbour(change: Callable[[GearPair, float], GearPair], value: float) -> Array:
        other = change(pair, value)
        check_pair(other)
        if options.maps == "solved":
            return solve_pair(case, options, conditions, other).torque
        return own.torque * nominal_capacity(other, own.speed, conditions).nominal_torque / own.capacity.nominal_torque

    def hardened(value: float) -> Array:
        steels = conditions.steels.map(lambda steel: replace(steel, hardness=value, yield_strength=None))
        return own.curves.failing_torque(nominal_capacity(pair, own.speed, replace(conditions, steels=steels)).strength)

    teeth = np.unique(np.geomspace(max(pair.pinion.teeth / 2, 8), 3 * pair.pinion.teeth, count).round())
    softest, hardest = zip(*(steel.hardness_range for steel in conditions.steels), strict=True)
    maps = {
        "teeth": _map(teeth, partial(neighbour, _with_teeth)),
        "profile_shift": _map(np.linspace(-0.5, 0.8, count), partial(neighbour, _with_shift)),
        "hardness": _map(np.linspace(max(softest), min(hardest), 17), hardened),
    }
    return {name: found for name, found in maps.items() if len(found.value) > 1}


def _map(values: Iterable[float], torques: Callable[[float], Array]) -> FailureMap:
    """Designs that cannot run are left out."""
    rows = []
    for value in map(float, values):
        with suppress(DesignError), collect_notices():
            if np.isfinite(weaker := np.fmin(*torques(value).T)).all():
                rows.append([value, *weaker / NEWTON_METRE])
    kept, breakage, pitting = np.reshape(rows, (-1, 3)).T
    return FailureMap(kept, breakage, pitting, crossovers(kept, breakage, pitting))


def _with_teeth(pair: GearPair, teeth: float) -> GearPair:
    """At the same ratio, module and shifts."""
    counts = (round(teeth), round(teeth * pair.ratio))
    gears = zip(pair.unmodified.gears, counts, strict=True)
    pinion, wheel = (replace(gear, teeth=count, bore=None, tip_diameter=None) for gear, count in gears)
    return GearPair(pinion, wheel)


def _with_shift(pair: GearPair, shift: float) -> GearPair:
    """The wheel gives up what the pinion gains, and the tips move with the shifts."""
    gain = shift - pair.pinion.profile_shift
    pinion, wheel = (
        replace(gear, profile_shift=gear.profile_shift + own, tip_diameter=2 * (gear.tip_radius + own * gear.module))
        for gear, own in zip(pair.unmodified.gears, (gain, -gain), strict=True)
    )
    return GearPair(pinion, wheel, pair.centre_distance)
