"""The result of `shift_balance`. What needs a module or a friction is None without it."""

from dataclasses import dataclass, field

from pitchline.analytics.design.shift_balance import ShiftDesigns
from pitchline.geometry import PerGear
from pitchline.geometry.common import Array, Mask
from pitchline.pipeline.solving.analysis import HIDDEN


@dataclass(frozen=True)
class ShiftDesign:
    wheel_shift: float
    pinion_shift: float
    efficiency: float | None
    specific_sliding: PerGear[float]
    working_pressure_angle_deg: float
    contact_ratio: float
    centre_distance_mm: float | None
    tip_diameter_mm: PerGear[float] | None


@dataclass(frozen=True)
class ShiftBalance:
    wheel_shift: Array
    pinion_shift: Array
    efficiency: Array | None
    """At the worse end of the path."""
    efficiency_start: Array | None
    efficiency_end: Array | None
    specific_sliding: PerGear[Array]
    working_pressure_angle_deg: Array
    contact_ratio: Array
    centre_distance_mm: Array | None
    feasible: Mask
    reason: tuple[str, ...]
    best: ShiftDesign | None
    designs: ShiftDesigns = field(metadata=HIDDEN)
