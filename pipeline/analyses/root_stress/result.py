"""The result of `root_stress`."""

from dataclasses import dataclass

from pitchline.geometry import PerGear
from pitchline.geometry.common import Array


@dataclass(frozen=True)
class AgainstContactRatio:
    """The factor at the outer point of single contact, were these teeth to mesh with other contact ratios."""

    contact_ratio: Array
    relative_factor: PerGear[Array]
    iso_factor: Array
    din_factor: Array


@dataclass(frozen=True)
class Overlay:
    """One tooth's root stress through the mesh, both with the solved load sharing."""

    position: Array
    closed_form_mpa: PerGear[Array]
    solved_mpa: PerGear[Array]
    peak_deviation: PerGear[float]
    """The finite elements' peak over the closed form's, less one."""


@dataclass(frozen=True)
class Rim:
    """The solved stress in the roots of a gear with a web, at the point of them that sees the highest in a turn."""

    max_stress_mpa: float
    min_stress_mpa: float
    place: str
    face_mm: float
    """From the middle of the contact."""
    position: float
    """Of its tooth at the peak, in base pitches from A."""
    lowest_anywhere_mpa: float
    turn_position: Array
    turn_stress_mpa: Array


@dataclass(frozen=True)
class RootStress:
    """`outer` is the outer point of single contact. An error is the approximation there over Yε, less one."""

    contact_ratio: float
    relative_factor_outer: PerGear[float]
    form_factor_outer: PerGear[float]
    stress_correction_outer: PerGear[float]
    root_chord_mm: PerGear[float] | None
    fillet_radius_mm: PerGear[float] | None
    linear_factor_outer: PerGear[float]
    iso_factor: float
    din_factor: float
    linear_error: PerGear[float]
    iso_error: PerGear[float]
    din_error: PerGear[float]
    distance_from_tip: Array
    """In base pitches. The four curves below follow it."""
    form_factor: PerGear[Array]
    stress_correction: PerGear[Array]
    relative_factor: PerGear[Array]
    linear_factor: PerGear[Array]
    against_contact_ratio: AgainstContactRatio
    finite_elements: Overlay | None
    rim: PerGear[Rim | None] | None
    """It needs `static`, and a gear with a web."""
