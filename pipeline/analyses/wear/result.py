"""The result of `wear`."""

from dataclasses import dataclass

from pitchline.geometry import PerGear
from pitchline.geometry.common import Array


@dataclass(frozen=True)
class WearHistory:
    """The arrays follow `cycles`, from the new gears to the end of the run."""

    cycles: Array
    max_depth_um: PerGear[Array]
    worn_volume_mm3: PerGear[Array]
    te_mean_um: Array
    te_peak_to_peak_um: Array
    te_harmonics_um: Array
    """(cycles, multiple of the mesh frequency)"""
    max_line_load_n_per_mm: Array
    max_contact_pressure_mpa: Array
    outside_path_share: Array
    """Of all the load over a cycle, the part carried before A or after E."""
    dynamic_factor: Array | None
    torque_harmonics_nm: Array | None


@dataclass(frozen=True)
class WornProfile:
    diameter_mm: Array
    depth_um: Array
    """In the transverse section with the deepest wear."""
    face_position_mm: Array
    depth_map_um: Array
    """(face position, diameter)"""


@dataclass(frozen=True)
class PathLoads:
    """One tooth pair through its engagement."""

    position: Array
    load_share: Array
    contact_pressure_mpa: Array


@dataclass(frozen=True)
class Vdi2736:
    """The guideline's closed forms for the new gears, beside the same figures from the contact solution."""

    mean_wear_um: PerGear[float]
    solved_mean_wear_um: PerGear[float]
    tip_deformation_um: float
    solved_deflection_um: float
    root_stress_mpa: PerGear[float]
    solved_root_stress_mpa: PerGear[float]
    flank_pressure_mpa: float


@dataclass(frozen=True)
class Wear:
    cycles: float
    """Turns of the pinion that were run."""
    limit_reached: bool
    steps: int
    max_depth_um: PerGear[float]
    worn_volume_mm3: PerGear[float]
    tooth_temperature_c: PerGear[float | None]
    flank_temperature_c: PerGear[float | None]
    youngs_modulus_mpa: PerGear[float]
    history: WearHistory
    profile: PerGear[WornProfile]
    new: PathLoads
    worn: PathLoads
    vdi_2736: Vdi2736 | None
