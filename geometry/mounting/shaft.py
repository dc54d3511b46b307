"""A stepped, hollow shaft on its bearings."""

import math
from dataclasses import dataclass
from itertools import accumulate, pairwise

from pitchline.geometry.diagnostics import DesignError, require_between, require_positive
from pitchline.geometry.materials.material import Material

from .bearing import Bearing

SAME_PLACE = 1e-3
"""mm. Lengths in inches or from another program do not add up exactly."""


@dataclass(frozen=True)
class ShaftSection:
    """A round stretch of shaft.

    Attributes:
        length: In mm.
        diameter: In mm.
        bore: Its diameter in mm, or zero.
    """

    length: float
    diameter: float
    bore: float = 0.0

    def __post_init__(self) -> None:
        require_positive(length=self.length, diameter=self.diameter)
        require_between(0, math.inf, bore=self.bore)
        if self.bore >= self.diameter:
            raise DesignError(
                f"A bore of {self.bore:g} mm leaves nothing of a shaft of {self.diameter:g} mm.", "Reduce it.", "bore"
            )


@dataclass(frozen=True, kw_only=True)
class Shaft:
    """The shaft of one gear. Places are in mm from its start, along +z.

    Attributes:
        sections: From its start.
        gear_at: The gear's mid-face.
        bearings: Two or more.
        torque_at: Where the torque enters or leaves, as pure twist.
        material: Left out, the gear's own if that is cut on the shaft, and else steel.

    Example:
        >>> bearings = Bearing(at=40, axial=True), Bearing(at=200, stiffness=400e3)
        >>> Shaft(sections=(ShaftSection(200, 40),), gear_at=90, bearings=bearings).length
        200
    """

    sections: tuple[ShaftSection, ...]
    gear_at: float
    bearings: tuple[Bearing, ...]
    torque_at: float = 0.0
    material: Material | None = None

    def __post_init__(self) -> None:
        # A list would make the gear unhashable.
        object.__setattr__(self, "sections", tuple(self.sections))
        object.__setattr__(self, "bearings", tuple(self.bearings))
        if not self.sections:
            raise DesignError("The shaft has no sections.", "Give one or more.", "sections")
        places = {"gear_at": ("The gear", self.gear_at), "torque_at": ("The torque", self.torque_at)}
        for number, bearing in enumerate(self.bearings):
            places[f"bearings.{number}.at"] = f"Bearing {number + 1}", bearing.at
        for key, (name, place) in places.items():
            if not -SAME_PLACE <= place <= self.length + SAME_PLACE:
                raise DesignError(
                    f"{name}, at {place:g} mm, is off the shaft, which runs from 0 to {self.length:g} mm.",
                    "Move it, or lengthen a section.",
                    key,
                )
        if len(self.bearings) < 2:
            raise DesignError(
                f"A shaft on {'one bearing' if self.bearings else 'no bearings'} cannot stand.",
                "Give two or more: a bearing is free to tilt.",
                "bearings",
            )
        for first, second in pairwise(sorted(bearing.at for bearing in self.bearings)):
            if second - first < 1e-3 * self.length:
                raise DesignError(
                    f"Two bearings are both at {first:g} mm.", "Move one, or give the two as one.", "bearings"
                )

    @property
    def length(self) -> float:
        """In mm."""
        return self.steps[-1]

    @property
    def steps(self) -> list[float]:
        """Where each section starts, and then the shaft's end, in mm."""
        return list(accumulate((section.length for section in self.sections), initial=0))

    def section_at(self, place: float) -> ShaftSection:
        """Return the section at a `place` in mm. Beyond an end it is the nearest."""
        passed = sum(step <= place for step in self.steps[1:-1])
        return self.sections[passed]

    def sections_between(self, low: float, high: float) -> list[ShaftSection]:
        """Return the sections that reach into the stretch from `low` to `high`, in mm."""
        spans = zip(self.sections, pairwise(self.steps), strict=True)
        return [section for section, (start, end) in spans if start < high - SAME_PLACE and end > low + SAME_PLACE]
