"""The result of `subsurface`."""

from dataclasses import dataclass, field

from pitchline.analytics.contact.subsurface import StressField
from pitchline.geometry.common import Array, Mask
from pitchline.pipeline.solving.analysis import HIDDEN


@dataclass(frozen=True)
class Flash:
    """One tooth pair along the path. A solid gives the hottest point of each line of contact."""

    position: Array
    temperature_rise_k: Array
    edge_contact: Mask


@dataclass(frozen=True)
class Subsurface:
    position: float
    face_position_mm: float
    contact_pressure_mpa: float
    half_width_mm: float
    edge_contact: bool
    friction_coefficient: float
    gear: str
    """The one with the higher shear, which the stresses belong to."""
    max_shear_mpa: float
    max_shear_depth_mm: float
    max_shear_offset_mm: float
    max_von_mises_mpa: float
    max_von_mises_depth_mm: float
    max_von_mises_offset_mm: float
    peak_flash_temperature_k: float | None
    flash: Flash | None
    stress_field: StressField = field(metadata=HIDDEN, repr=False, compare=False)
