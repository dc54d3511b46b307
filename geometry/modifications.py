"""What may be taken off a flank. Amounts are in mm, normal to the involute in the transverse section."""

import math
from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Any

import numpy as np

from .common import Array
from .diagnostics import DesignError, require_between, require_positive

RELIEF_SHAPES = {"linear": 0.0, "rounded": 0.3, "parabolic": 1.0}
"""The share of a relief's length that is a parabola. The rest is its tangent."""


def ramp(t: Array, shape: str, derivative: int = 0) -> Array:
    """The relief law, 0 up to t = 0 and 1 at t = 1, or its first or second derivative."""
    rounding = RELIEF_SHAPES[shape]
    if rounding == 0:
        if derivative == 0:
            return np.maximum(t, 0.0)
        return np.asarray(t > 0, dtype=float) if derivative == 1 else np.zeros(np.shape(t))
    scale = 1 / (rounding * (1 - rounding / 2))
    curved = np.clip(t, 0.0, rounding)
    if derivative == 0:
        return scale * curved * (t - curved / 2)
    if derivative == 1:
        return scale * curved
    return np.where((t > 0) & (t <= rounding + 1e-9), scale, 0.0)


def _check_relief(amount: float, shape: str) -> None:
    require_between(0, math.inf, amount=amount)
    if shape not in RELIEF_SHAPES:
        raise DesignError(f"There is no relief shape {shape!r}.", f"Use {', '.join(RELIEF_SHAPES)}.", "shape")


@dataclass(frozen=True)
class Relief:
    """A tip relief or a root relief. It grows with the distance in diameter from its start.

    Attributes:
        amount: Taken off at the end of the involute: the tip form circle, or the root form circle. In mm.
        start_diameter: Where it begins, in mm.
        shape: `linear`, `parabolic`, or `rounded`: a parabola over the first three tenths, then its tangent.
    """

    amount: float
    start_diameter: float
    shape: str = "linear"

    def __post_init__(self) -> None:
        _check_relief(self.amount, self.shape)
        require_positive(start_diameter=self.start_diameter)


@dataclass(frozen=True)
class EndRelief:
    """A relief towards both ends of the face.

    Attributes:
        amount: Taken off at each end face, in mm.
        length: Over which it grows at each end, in mm.
        shape: `linear`, `parabolic` or `rounded`, as for `Relief`.
    """

    amount: float
    length: float
    shape: str = "linear"

    def __post_init__(self) -> None:
        _check_relief(self.amount, self.shape)
        require_positive(length=self.length)


@dataclass(frozen=True)
class DeviationGrid:
    """Measured material missing from every tooth. It is bilinear inside the grid, and held constant beyond it.

    Attributes:
        diameters: In mm, rising.
        face_positions: In mm from mid-face, rising.
        removal: In mm: a row for each diameter, with a value for each face position.
    """

    diameters: tuple[float, ...]
    face_positions: tuple[float, ...]
    removal: tuple[tuple[float, ...], ...]

    def __post_init__(self) -> None:
        for name, axis in (("diameters", self.diameters), ("face positions", self.face_positions)):
            if not axis or not all(map(math.isfinite, axis)) or any(b <= a for a, b in pairwise(axis)):
                raise DesignError(f"The grid's {name} are not finite and rising.", key="deviations")
        if [len(row) for row in self.removal] != [len(self.face_positions)] * len(self.diameters):
            raise DesignError("The grid needs a value for each diameter and face position.", key="deviations")
        if not np.isfinite(self.removal).all():
            raise DesignError("The grid holds a value that is not a finite number.", key="deviations")

    def at(self, radius: Array, face: Array) -> Array:
        """Return the removal at each `radius` and `face` position, all in mm. The two arrays broadcast."""
        values = np.pad(np.array(self.removal), (0, 1), mode="edge")
        row = np.interp(2 * np.abs(radius), self.diameters, np.arange(len(self.diameters)))
        column = np.interp(face, self.face_positions, np.arange(len(self.face_positions)))
        i, j = row.astype(int), column.astype(int)
        s, t = row - i, column - j
        lower = (1 - t) * values[i, j] + t * values[i, j + 1]
        upper = (1 - t) * values[i + 1, j] + t * values[i + 1, j + 1]
        return np.asarray((1 - s) * lower + s * upper)


@dataclass(frozen=True, kw_only=True)
class Flank:
    """All that is taken off one flank of every tooth, in mm. `Gear` describes each under the same name.

    Attributes:
        tip_relief: Grows from its start diameter to the end of the involute.
        root_relief: Grows from its start diameter down to the form circle.
        profile_crowning: At both ends of the involute.
        profile_slope: Removal at the tip less that at the form circle.
        crowning: At each end face.
        end_relief: Grows towards each end face.
        helix_slope: Removal at the +z end face less that at the −z one.
        flank_twist: The profile slope at the +z end face less that at the −z one.
        deviations: Measured material that is missing.
        profile_hollow: The opposite of `profile_crowning`: in the middle of the involute.
        hollow: The opposite of `crowning`: at mid-face.
    """

    tip_relief: Relief | None = None
    root_relief: Relief | None = None
    profile_crowning: float = 0.0
    profile_slope: float = 0.0
    crowning: float = 0.0
    end_relief: EndRelief | None = None
    helix_slope: float = 0.0
    flank_twist: float = 0.0
    deviations: DeviationGrid | None = None
    profile_hollow: float = 0.0
    hollow: float = 0.0

    def __post_init__(self) -> None:
        require_between(0, math.inf, profile_crowning=self.profile_crowning, crowning=self.crowning)
        require_between(0, math.inf, profile_hollow=self.profile_hollow, hollow=self.hollow)
        slopes = {"profile_slope": self.profile_slope, "helix_slope": self.helix_slope, "flank_twist": self.flank_twist}
        require_between(-math.inf, math.inf, **slopes)

    @property
    def varies_along_face(self) -> bool:
        """Whether its sections differ."""
        return sections_differ(self)


def sections_differ(side: Any) -> bool:
    """Of a `Flank`, or of a `Gear`'s driving one."""
    return bool(
        side.crowning
        or side.hollow
        or side.helix_slope
        or side.flank_twist
        or (side.end_relief and side.end_relief.amount)
        or (side.deviations and len(side.deviations.face_positions) > 1)
    )


MODIFICATIONS = tuple(field.name for field in fields(Flank))
