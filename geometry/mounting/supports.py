"""The patches on which a ring is held."""

import math
from dataclasses import dataclass

from pitchline.geometry.diagnostics import DesignError, require_between, require_positive

_MOST = 60


@dataclass(frozen=True, kw_only=True)
class Supports:
    """Equally spaced arcs of a ring's outer circle, each held rigid over the whole face. The rest of it is free.

    Attributes:
        count: From 1 to 60.
        width: The angle that each spans, in radians.
        first: From the pitch point to the middle of one, in radians, clockwise as seen from +z. Left out, the mesh is
            half way between two.
    """

    count: int
    width: float
    first: float | None = None

    def __post_init__(self) -> None:
        if not (1 <= self.count <= _MOST and float(self.count).is_integer()):
            raise DesignError(
                f"A ring cannot have {self.count} supports.",
                f"Give a whole number from 1 to {_MOST}, or leave the supports out to hold the whole outer circle.",
                "supports.count",
            )
        require_positive(width=self.width)
        require_between(-math.inf, math.inf, first=self.first or 0.0)
        if self.width >= self.spacing:
            raise DesignError(
                f"{self.count} supports of {math.degrees(self.width):g}° leave nothing free between them.",
                f"Give a width under {math.degrees(self.spacing):g}°, or leave the supports out to hold the whole "
                "outer circle.",
                "supports.width",
            )

    @property
    def spacing(self) -> float:
        """The angle from one to the next, in radians."""
        return 2 * math.pi / self.count

    @property
    def from_mesh(self) -> float:
        """`first`, given or not."""
        return self.spacing / 2 if self.first is None else self.first
