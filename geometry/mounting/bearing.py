"""The bearings of a shaft."""

import math
from dataclasses import dataclass

from pitchline.geometry.diagnostics import DesignError, require_between, require_positive

_MOST_CLEARANCE = 0.05
"""Of a rolling element's size. The loosest standard class has about a hundredth."""


def _require_rolling(count: int, clearance: float, size: float) -> None:
    if not (count >= 3 and float(count).is_integer()):
        raise DesignError(f"A bearing cannot have {count} rolling elements.", "Give a whole number from 3.", "count")
    if not abs(clearance) <= _MOST_CLEARANCE * size:
        raise DesignError(
            f"A clearance of {clearance:g} mm is far too much for rolling elements of {size:g} mm.",
            f"A bare number is in mm: did you mean {clearance:g} µm?",
            "clearance",
        )


@dataclass(frozen=True, kw_only=True)
class Balls:
    """The steel balls of a deep groove bearing. Lengths are in mm.

    Attributes:
        count: Their number.
        diameter: Of a ball.
        pitch_diameter: Of the circle through their centres.
        clearance: Across the diameter, as mounted and warm.
    """

    count: int
    diameter: float
    pitch_diameter: float
    clearance: float = 0.0

    def __post_init__(self) -> None:
        require_positive(diameter=self.diameter, pitch_diameter=self.pitch_diameter)
        require_between(0, math.inf, clearance=self.clearance)
        _require_rolling(self.count, self.clearance, self.diameter)
        if self.diameter > self.pitch_diameter * math.sin(math.pi / self.count):
            raise DesignError(
                f"{self.count} balls of {self.diameter:g} mm do not fit on a pitch diameter of "
                f"{self.pitch_diameter:g} mm.",
                "Correct one of the three.",
                "count",
            )


@dataclass(frozen=True, kw_only=True)
class Rollers:
    """The steel rollers of a cylindrical roller bearing. Lengths are in mm.

    Attributes:
        count: Their number.
        length: Of a roller's contact.
        diameter: Given, the rollers have the logarithmic crown of ISO/TS 16281. Left out, they are straight.
        clearance: Across the diameter, as mounted and warm.
    """

    count: int
    length: float
    diameter: float | None = None
    clearance: float = 0.0

    def __post_init__(self) -> None:
        require_positive(length=self.length, diameter=self.diameter)
        require_between(0, math.inf, clearance=self.clearance)
        _require_rolling(self.count, self.clearance, self.diameter or self.length)


@dataclass(frozen=True, kw_only=True)
class Bearing:
    """A support on which the shaft is free to tilt. It is rigid, unless it has a stiffness, balls or rollers.

    Attributes:
        at: Its middle, in mm from the shaft's start.
        axial: Whether it also holds the shaft along its axis, both ways. Balls do so through their grooves, and any
            other bearing rigidly or with its `axial_stiffness`.
        stiffness: Radial, in N/mm.
        axial_stiffness: In N/mm.
        balls: Of a deep groove bearing.
        rollers: Of a cylindrical roller bearing.
    """

    at: float
    axial: bool = False
    stiffness: float | None = None
    axial_stiffness: float | None = None
    balls: Balls | None = None
    rollers: Rollers | None = None

    def __post_init__(self) -> None:
        require_between(-math.inf, math.inf, at=self.at)
        require_positive(stiffness=self.stiffness, axial_stiffness=self.axial_stiffness)
        if len(given := [key for key in ("stiffness", "balls", "rollers") if getattr(self, key)]) > 1:
            raise DesignError(f"The bearing has both {given[0]} and {given[1]}.", "Keep one.", given[1])
        if self.axial_stiffness and not self.axial:
            raise DesignError(
                "The bearing has an axial_stiffness, but is not axial.", "Add axial: true.", "axial_stiffness"
            )
        if self.axial_stiffness and self.balls:
            raise DesignError(
                "The balls give the bearing its axial stiffness.", "Leave axial_stiffness out.", "axial_stiffness"
            )
