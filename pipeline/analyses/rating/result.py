"""The result of `rating`."""

from dataclasses import dataclass, field

from pitchline.analytics.iso6336.conditions import Factor, RatingConditions
from pitchline.geometry import PerGear
from pitchline.pipeline.solving.analysis import HIDDEN


@dataclass(frozen=True)
class LoadCapacity:
    standard: str
    nominal_contact_stress_mpa: float
    contact_stress_mpa: PerGear[float]
    permissible_contact_stress_mpa: PerGear[float]
    safety_contact: PerGear[float]
    nominal_root_stress_mpa: PerGear[float]
    root_stress_mpa: PerGear[float]
    permissible_root_stress_mpa: PerGear[float]
    safety_root: PerGear[float]
    factors: dict[str, Factor]
    overridden: tuple[str, ...]
    material: PerGear[str]
    contact_limit_mpa: PerGear[float]
    root_limit_mpa: PerGear[float]
    cycles: PerGear[float]
    tangential_force_n: float
    single_stiffness_n_per_mm_um: float
    mesh_stiffness_n_per_mm_um: float
    resonance_rpm: float
    initial_misalignment_um: float | None
    """Fβx. It and the next four are None unless KHβ is by method C."""
    effective_misalignment_um: float | None
    shaft_misalignment_um: float | None
    manufacturing_misalignment_um: float | None
    lead_modification: str | None
    reduced_mass_kg_per_mm: float
    root_width_mm: PerGear[float]
    cut_shift: PerGear[float]
    """xE of the thinnest tooth."""
    tolerance_class: PerGear[int]
    viscosity_40: float
    conditions: RatingConditions = field(metadata=HIDDEN)
