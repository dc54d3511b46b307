"""The result of `crossed_balance`."""

from dataclasses import dataclass, field

from pitchline.analytics.design.crossed_helical import CrossedDesigns
from pitchline.geometry import PerGear
from pitchline.geometry.common import Array, Mask
from pitchline.pipeline.solving.analysis import HIDDEN


@dataclass(frozen=True)
class CrossedDesign:
    pinion_shift: float
    wheel_shift: float
    pinion_helix_deg: float
    wheel_helix_deg: float
    pinion_working_helix_deg: float
    wheel_working_helix_deg: float
    sliding: float
    contact_ratio: float
    backlash_mm: float
    feasible: bool
    centre_distance_mm: float
    working_pressure_angle_deg: float
    """Normal."""
    reference_diameter_mm: PerGear[float]
    tip_diameter_mm: PerGear[float]
    tip_thickness_mm: PerGear[float]
    least_face_width_mm: PerGear[float]


@dataclass(frozen=True)
class CrossedBalance:
    """The arrays follow `pinion_shift`, and are empty if a search finds no centre distance."""

    pinion_shift: Array
    wheel_shift: Array
    pinion_helix_deg: Array
    wheel_helix_deg: Array
    pinion_working_helix_deg: Array
    wheel_working_helix_deg: Array
    sliding: Array
    contact_ratio: Array
    backlash_mm: Array
    """Normal to the flanks."""
    feasible: Mask
    reason: tuple[str, ...]
    centre_distance_mm: float | None
    best: CrossedDesign | None
    search: tuple[CrossedDesign, ...] | None
    """The best design at each whole-number centre distance, if none was given."""
    designs: CrossedDesigns = field(metadata=HIDDEN)
