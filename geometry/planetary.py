"""A simple planetary stage, as far as its tooth counts decide: speeds, torques, assembly and phasing.

The planets are equally spaced, and numbered the way that the sun turns relative to the carrier.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Literal

import numpy as np

from .common import Array
from .diagnostics import DesignError, warn
from .gear import Gear
from .pair import GearPair

Member = Literal["sun", "ring", "carrier"]
MEMBERS: tuple[Member, ...] = ("sun", "ring", "carrier")

_SMALL_CLEARANCE = 0.5
"""Modules between the tips of two planets."""
_NEARBY = range(-6, 7)


@dataclass(frozen=True)
class Train:
    sun: int
    planet: int
    ring: int
    """Each a number of teeth, above zero."""
    planets: int
    held: Member = "ring"
    input: Member = "sun"

    @property
    def output(self) -> Member:
        return next(member for member in MEMBERS if member not in (self.held, self.input))

    def torques(self, basic_efficiency: float = 1.0, sun_drives: bool = True) -> dict[Member, float]:
        """From outside on each member, for 1 on the input. Both meshes together have this efficiency on the carrier."""
        on_ring = self.ring / self.sun * basic_efficiency ** (1 if sun_drives else -1)
        for_sun: dict[Member, float] = {"sun": 1.0, "ring": on_ring, "carrier": -1 - on_ring}
        return {member: torque / for_sun[self.input] for member, torque in for_sun.items()}

    @property
    def ratio(self) -> float:
        """The input's speed over the output's. It is negative if they turn opposite ways."""
        return -self.torques()[self.output]

    @property
    def speeds(self) -> dict[str, float]:
        """For 1 on the input. The planet's is absolute too."""
        speeds: dict[str, float] = {self.held: 0.0, self.input: 1.0, self.output: 1 / self.ratio}
        planet = speeds["carrier"] - (speeds["sun"] - speeds["carrier"]) * self.sun / self.planet
        return {"sun": speeds["sun"], "planet": planet, "ring": speeds["ring"], "carrier": speeds["carrier"]}

    @property
    def sun_on_carrier(self) -> float:
        """The sun's speed relative to the carrier, for 1 on the input."""
        return self.speeds["sun"] - self.speeds["carrier"]

    @property
    def sun_drives(self) -> bool:
        """Whether, seen from the carrier, power flows from the sun to the ring while the input drives."""
        return self.torques()["sun"] * self.sun_on_carrier > 0

    @property
    def angles(self) -> Array:
        return 2 * np.pi * np.arange(self.planets) / self.planets

    @property
    def phases(self) -> Array:
        """By how much of a mesh cycle each planet's two meshes follow those of the first."""
        return np.arange(self.planets) * self.sun % self.planets / self.planets

    def harmonic_kind(self, harmonic: int) -> Literal["torque", "radial", "cancels"]:
        """What the planets' mesh forces add up to at this multiple of the mesh frequency."""
        wave = harmonic * self.ring % self.planets
        if wave == 0:
            return "torque"
        return "radial" if wave in (1, self.planets - 1) else "cancels"

    @property
    def can_be_assembled(self) -> bool:
        return (self.sun + self.ring) % self.planets == 0

    def clearance(self, centre_distance: float, tip_diameter: float) -> float:
        """Between the tips of two planets."""
        spacing = 2 * centre_distance * math.sin(math.pi / self.planets)
        return spacing - tip_diameter if self.planets > 1 else math.inf


def ring_phase(sun_planet: GearPair, planet_ring: GearPair) -> float:
    """While a planet's contact with the sun is at its pitch point, that with the ring is so far past its own.

    It is in base pitches towards the planet's tip, and follows from the planet's teeth being evenly spaced.
    """
    planet = sun_planet.wheel
    angles = sun_planet.working_pressure_angle, planet_ring.working_pressure_angle
    turn = math.pi + 2 * planet.base_half_angle + sum(angle - math.tan(angle) for angle in angles)
    return turn / planet.pitch_angle % 1


def tooth_turns(sun_planet: GearPair, ring: Gear, pins: Array) -> tuple[float, Array, float]:
    """The clockwise turn of each gear's outline, with the first planet's mesh at position 0.

    The `pins` are at these angles clockwise from +y. A planet's turn is from the outward radius through its pin.
    """
    sun, planet = sun_planet.gears
    of_sun, of_planets = sun_planet.tooth_angles(-pins / sun.pitch_angle)
    of_planets = of_planets + math.pi
    # Where a planet's tooth points outwards, the ring has a gap. Its outline starts with a tooth on −y.
    gap = of_planets[0] * planet.teeth / ring.tooth_count
    return float(of_sun[0]), of_planets, float(gap - math.pi - ring.pitch_angle / 2)


def require_assembly(train: Train) -> None:
    if not train.can_be_assembled:
        counts = [count for count in range(2, 9) if replace(train, planets=count).can_be_assembled]
        counts = [count for count in counts if _has_room(replace(train, planets=count))]
        others = f" These teeth take {' or '.join(map(str, counts))} planets." if counts else ""
        raise DesignError(
            f"{train.planets} equally spaced planets cannot be assembled: the sun's and the ring's teeth add up to "
            f"{train.sun + train.ring}, which {train.planets} does not divide.",
            _suggestion(train) + others,
            "planets",
        )


def check_neighbours(train: Train, sun_planet: GearPair) -> None:
    planet = sun_planet.wheel
    clearance = train.clearance(sun_planet.working_centre_distance, 2 * planet.tip_radius)
    if clearance <= 0:
        raise DesignError(
            f"The tips of {train.planets} planets run {-clearance:.3g} mm into each other.",
            f"{_suggestion(train)} Or take fewer planets.",
            "planets",
        )
    if clearance < _SMALL_CLEARANCE * planet.module:
        warn("small_clearance", f"The tips of two planets clear each other by only {clearance:.3g} mm.")


def _has_room(train: Train) -> bool:
    """For plain teeth, in modules."""
    return train.clearance((train.sun + train.planet) / 2, train.planet + 2) >= _SMALL_CLEARANCE


def _nearby(train: Train) -> Iterator[Train]:
    """With as many teeth to spare in the ring, so that the same profile shifts about fit."""
    for on_sun, on_planet in product(_NEARBY, repeat=2):
        sun, planet = train.sun + on_sun, train.planet + on_planet
        other = replace(train, sun=sun, planet=planet, ring=train.ring + on_sun + 2 * on_planet)
        is_cuttable = sun >= min(train.sun, 17) and planet >= min(train.planet, 17)
        if other != train and is_cuttable and other.can_be_assembled and _has_room(other):
            yield other


def nearest_trains(train: Train) -> list[Train]:
    """Up to three that can be assembled and have room for their planets."""

    def distance(other: Train) -> tuple[int, float]:
        return abs(other.sun - train.sun) + abs(other.planet - train.planet), abs(other.ratio - train.ratio)

    return sorted(_nearby(train), key=distance)[:3]


def _suggestion(train: Train) -> str:
    found = [f"{each.sun}/{each.planet}/{each.ring} (ratio {each.ratio:.4g})" for each in nearest_trains(train)]
    if not found:
        return "No tooth counts near these work: take a larger sun."
    return f"The nearest teeth of sun, planet and ring that work are {', '.join(found)}."
