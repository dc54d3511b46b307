"""Finds the failing torques of one pair, and of its neighbours in tooth number, shift and hardness."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pitchline.analytics.dynamics.drive import Drive
from pitchline.analytics.dynamics.oscillator import MeshOscillator
from pitchline.analytics.dynamics.table_making import stiffness_table
from pitchline.analytics.iso6336.conditions import RatingConditions
from pitchline.analytics.solved_contact import ContactSolver
from pitchline.geometry import DesignError, Gear, GearPair, check_pair, collect_notices
from pitchline.geometry.common import Array
from pitchline.geometry.diagnostics import warn
from pitchline.geometry.feasibility.of_pair import clear_ring_tip

from .failure import Capacity, StressCurves, crossovers, nominal_capacity

_PAPER_SPEED_RATIO = 0.5
_SCALED_POINTS, _SOLVED_POINTS = 27, 8


@dataclass(frozen=True)
class FailureSearch:
    """What stays the same for a pair and for its neighbours."""

    elements: ContactSolver | None
    """A model of the kind to use for each pair. None takes Kuang and Yang's stiffness."""
    positions: int
    """At which that model is solved, over a base pitch."""
    conditions: RatingConditions
    drive: Drive
    temperature: float
    """Of plastic teeth, in °C."""
    speed: float | None
    speed_ratio: float | None
    """The speed over the resonance speed, which goes before `speed`. Without either it is Lin and Kuang's."""


@dataclass(frozen=True)
class FailingPair:
    pair: GearPair
    typical: MeshOscillator
    """Under about the least failing torque."""
    speed: float
    capacity: Capacity
    curves: StressCurves

    @property
    def torque(self) -> Array:
        """(modes, gears)"""
        return self.curves.failing_torque(self.capacity.strength)


@dataclass(frozen=True)
class TorqueMap:
    """The weaker gear's failing torques against one design parameter."""

    value: Array
    breakage: Array
    pitting: Array
    crossovers: list[float]


def _steps(low: float, high: float, ratio: float) -> Array:
    """From `low` to `high`, each at most `ratio` times the one before."""
    return np.geomspace(low, high, math.ceil(math.log(high / low, ratio)) + 1)


def failing_pair(search: FailureSearch, pair: GearPair) -> FailingPair:
    """Solves the dynamic stresses over a range of torques round the standard's nominal ones."""
    elements = search.elements.with_pair(pair) if search.elements else None
    # The speed is not known yet, and hardly moves the range to search. One metre a second stands in.
    any_speed = 1e3 / pair.pinion.reference_radius
    with collect_notices():
        guess = nominal_capacity(pair, any_speed, search.conditions, search.temperature).nominal_torque
    least = float(np.nanmin(guess))
    low = 0.06 * least
    high = min(2.5 * float(np.nanmax(guess)), 40 * least)
    radius = pair.pinion.base_radius
    forces = _steps(low / 5, 2.5 * high, 1.22) / radius
    table = stiffness_table(pair, elements, forces, least / radius, search.positions)
    typical = search.drive.oscillator(pair, elements, table, least)

    if search.speed and not search.speed_ratio:
        speed = search.speed
    else:
        speed = (search.speed_ratio or _PAPER_SPEED_RATIO) * typical.resonance
    with collect_notices() as notices:
        capacity = nominal_capacity(pair, speed, search.conditions, search.temperature)
    for notice in notices:
        if notice.code != "resonance":
            warn(notice.code, notice.message)

    torques = _steps(low, min(high, table.force[-1] * radius / 1.2), 1.15)
    curves = StressCurves.of(lambda torque: replace(typical, torque=torque), torques, speed)
    return FailingPair(pair, typical, speed, capacity, curves)


def failure_maps(search: FailureSearch, own: FailingPair, solve_each: bool) -> dict[str, TorqueMap]:
    """Unless each is solved, other teeth and shifts are scaled from `own` by the standard's nominal torques."""
    pair, conditions = own.pair, search.conditions
    count = _SOLVED_POINTS if solve_each else _SCALED_POINTS

    def neighbour(change: Callable[[GearPair, float], GearPair], value: float) -> Array:
        other = change(pair, value)
        check_pair(other)
        if solve_each:
            return failing_pair(search, other).torque
        return own.torque * nominal_capacity(other, own.speed, conditions).nominal_torque / own.capacity.nominal_torque

    def hardened(value: float) -> Array:
        steels = conditions.steels.map(lambda steel: replace(steel, hardness=value, yield_strength=None))
        return own.curves.failing_torque(nominal_capacity(pair, own.speed, replace(conditions, steels=steels)).strength)

    teeth = np.unique(np.geomspace(max(pair.pinion.teeth / 2, 8), 3 * pair.pinion.teeth, count).round())
    # Both gears take each hardness, so it must lie in the range of both steels.
    softest = max(steel.hardness_range[0] for steel in conditions.steels)
    hardest = min(steel.hardness_range[1] for steel in conditions.steels)
    maps = {
        "teeth": _map(teeth, partial(neighbour, _with_teeth)),
        "profile_shift": _map(np.linspace(-0.5, 0.8, count), partial(neighbour, _with_shift)),
        "hardness": _map(np.linspace(softest, hardest, 17), hardened),
    }
    return {name: found for name, found in maps.items() if len(found.value) > 1}


def _map(values: Iterable[float], torques: Callable[[float], Array]) -> TorqueMap:
    """Designs that cannot run are left out."""
    rows = []
    for value in map(float, values):
        with suppress(DesignError), collect_notices():
            of_pinion, of_wheel = torques(value).T
            weaker = np.fmin(of_pinion, of_wheel)
            if np.isfinite(weaker).all():
                rows.append([value, *weaker])
    kept, breakage, pitting = np.reshape(rows, (-1, 3)).T
    return TorqueMap(kept, breakage, pitting, crossovers(kept, breakage, pitting))


def _with_teeth(pair: GearPair, teeth: float) -> GearPair:
    """At the same ratio, module and shifts. A rim keeps its thickness, and a shaft or a hub its size."""

    def resized(gear: Gear, count: float) -> Gear:
        bore = gear.bore if gear.shaft or gear.body else None
        other = replace(gear, teeth=round(count), bore=bore, tip_diameter=None, root_diameter=None, cutter=None)
        return _with_rim_of(gear, other)

    plain = pair.rounded_only
    pinion, wheel = resized(plain.pinion, teeth), resized(plain.wheel, teeth * pair.signed_ratio)
    return _cleared(replace(plain, pinion=pinion, wheel=wheel, centre_distance=None, coasting=pair.coasting))


def _with_shift(pair: GearPair, shift: float) -> GearPair:
    """The wheel gives up what the pinion gains, and the tips move with the shifts."""

    def shifted(gear: Gear, change: float) -> Gear:
        tip = gear.diameter_at(gear.tip_radius + change * gear.module)
        root = gear.root_diameter and gear.root_diameter + gear.diameter_at(change * gear.module)
        other = replace(gear, profile_shift=gear.profile_shift + change, tip_diameter=tip, root_diameter=root)
        return _with_rim_of(gear, other)

    gain = shift - pair.pinion.profile_shift
    plain = pair.rounded_only
    pinion, wheel = shifted(plain.pinion, gain), shifted(plain.wheel, -gain)
    return _cleared(replace(plain, pinion=pinion, wheel=wheel, coasting=pair.coasting))


def _with_rim_of(gear: Gear, other: Gear) -> Gear:
    growth = gear.diameter_at(other.root_radius - gear.root_radius)
    if gear.body:
        return replace(other, body=replace(gear.body, rim_diameter=gear.body.rim_diameter + growth))
    return replace(other, outer_diameter=gear.outer_diameter + growth) if gear.outer_diameter else other


def _cleared(pair: GearPair) -> GearPair:
    tip = clear_ring_tip(pair) if pair.is_internal else None
    return replace(pair, wheel=replace(pair.wheel, tip_diameter=tip)) if tip else pair
