"""The geometry of contact points."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from pitchline.geometry.common import Array, Mask, PerGear
from pitchline.geometry.trigonometry import cosine, sine


@dataclass(frozen=True)
class Touch:
    """The first touch of tooth pairs in a transverse section. Every array has the shape of `position`."""

    position: Array
    """Base pitches from A."""
    gap: Array
    """How far the pinion must turn to touch, measured on its base circle."""
    on_flank: Mask
    """False where the teeth are so far out of mesh that their flanks would pass each other."""
    radius: PerGear[Array]
    pressure_angle: PerGear[Array]
    """Of the common normal at each gear. At a corner it differs from that of the gear's own flank."""
    normal_angle: Array
    """Of the common normal to the pitch tangent: the working pressure angle, on the line of action."""
    curvature: Array
    """The sum of both smooth flanks'."""
    edge_distance: Array
    """Along the flank to the nearest sharp edge of either tooth."""
    tip_distance: PerGear[Array]
    """Along each involute to where it would meet the tip circle or the chamfer, without a rounding."""
    tilt: Array
    """The slope of the gap towards the pinion's tip, between the flanks just under the touch on each gear."""

    @property
    def opening(self) -> Array:
        """The angle between the two flanks: zero unless a corner touches."""
        return np.abs(self.tilt)

    def map(self, function: Callable[[Array], Array]) -> "Touch":
        """With each array replaced by this function of it."""
        arrays: dict[str, Any] = {}
        for field in fields(self):
            values = getattr(self, field.name)
            arrays[field.name] = values.map(function) if isinstance(values, PerGear) else function(values)
        return Touch(**arrays)

    @property
    def arm(self) -> PerGear[Array]:
        """Moment arm of the normal force about each axis."""
        return PerGear(*(r * cosine(a) for r, a in zip(self.radius, self.pressure_angle, strict=True)))

    @property
    def rolling(self) -> PerGear[Array]:
        """Each flank's speed along the common tangent per radian of its own gear: friction's moment arm."""
        return PerGear(*(r * sine(a) for r, a in zip(self.radius, self.pressure_angle, strict=True)))
