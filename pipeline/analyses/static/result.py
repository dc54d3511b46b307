"""The result of `static`."""

from dataclasses import dataclass

from pitchline.geometry import PerGear
from pitchline.geometry.common import Array, Mask


@dataclass(frozen=True)
class PointPeaks:
    """The largest values that one point of a tooth sees on its way through the mesh."""

    displacement_um: float
    von_mises_mpa: float
    strain: float


@dataclass(frozen=True)
class AlongPath:
    """One tooth pair followed through its whole engagement."""

    position: Array
    load_share: Array
    contact_pressure_mpa: Array
    edge_pressure_mpa: Array
    edge_contact: Mask
    root_stress_mpa: PerGear[Array]


@dataclass(frozen=True)
class AcrossFace:
    """What only a solid model gives."""

    face_load_factor: float
    """KHβ: the largest over the mean of `mean_load_n_per_mm`."""
    axial_force_n: float
    radial_force_n: float
    tangential_force_n: float
    axial_float_um: float | None
    """How far a double helical pinion slides along +z, on average."""
    misalignment_um: float
    """What the shafts and bearings add to that of the loaded flanks."""
    web_misalignment_um: float
    """What the rims' tilt on their webs amounts to, under an even load."""
    face_position_mm: Array
    line_load_n_per_mm: Array
    """(position, face position): the pinion's torque per unit face width, over its base radius."""
    mean_load_n_per_mm: Array
    """The transverse load per unit face width, averaged over the cycle."""
    pattern_position: Array
    """Along the path, at each face position's own transverse section."""
    pattern_pressure_mpa: Array
    """(pattern position, face position)"""
    pattern_line_load_n_per_mm: Array
    root_face_position_mm: PerGear[Array]
    root_stress_mpa: PerGear[Array]
    """The peak over the cycle at each of the gear's own face positions."""


@dataclass(frozen=True)
class ShaftResult:
    """Means over the cycle. `Along` is with the mesh force on the gear, and `across` is square to it and outwards."""

    bearing_position_mm: Array
    bearing_load_n: Array
    """Radial."""
    bearing_load_along_n: Array
    bearing_load_across_n: Array
    bearing_axial_load_n: Array
    """Along +z."""
    bearing_shift_um: Array
    """Radial, with half the clearance."""
    bearing_tilt_mrad: Array
    bearing_stiffness_n_per_um: list[float | None]
    """The tangent one along its load. None for a rigid bearing."""
    position_mm: Array
    deflection_um: Array
    """Along."""
    deflection_across_um: Array
    twist_um: Array
    """From where the torque enters, on the gear's base circle."""
    misalignment_um: dict[str, float]
    """What its bending, its twist and its bearings each add."""


@dataclass(frozen=True)
class BetweenSupports:
    """The figures of a whole cycle, with the mesh at each place between two of a ring's supports."""

    first_deg: Array
    """As the workflow's `supports.first`."""
    te_mean_um: Array
    peak_contact_pressure_mpa: Array
    peak_root_stress_mpa: PerGear[Array]
    worst_first_deg: float
    """The place with the ring's highest root stress."""


@dataclass(frozen=True)
class CycleFigures:
    """Over a whole cycle: all that the headlines read."""

    te_mean_um: float
    te_peak_to_peak_um: float
    te_harmonics_um: Array
    mean_mesh_stiffness_n_per_um: float
    peak_contact_pressure_mpa: float
    peak_edge_pressure_mpa: float
    peak_root_stress_mpa: PerGear[float]
    end_edge_stress_mpa: PerGear[float | None]
    """Under a helical tooth's acute end, which root stress leaves out. None where nothing is left out."""
    face: AcrossFace | None


@dataclass(frozen=True)
class Static(CycleFigures):
    """The arrays follow `position`."""

    position: Array
    transmission_error_um: Array
    unloaded_transmission_error_um: Array
    mesh_stiffness_n_per_um: Array
    tangent_stiffness_n_per_um: Array
    max_contact_pressure_mpa: Array
    edge_pressure_mpa: Array
    """The highest mean of the real pressure over a hundredth of a module."""
    edge_contact: Mask
    root_stress_mpa: PerGear[Array]
    """Of a ring it is that of the loaded teeth. The peak is that of all its roots."""
    pair_position: Array
    """(position, pair)"""
    load_share: Array
    """(position, pair)"""
    te_harmonic_phase_deg: Array
    tip_relief_estimate_um: PerGear[float] | None
    """Marković and Vrcan's, where a spur gear's amount is `auto`."""
    points: PerGear[dict[str, PointPeaks]]
    path: AlongPath
    shafts: PerGear[ShaftResult | None] | None
    supports: BetweenSupports | None
