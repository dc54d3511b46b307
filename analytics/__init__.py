"""Closed-form models, and what follows from a solution. Units are mm, N, MPa, s and radians."""

from typing import TYPE_CHECKING

from pitchline.geometry.lazy import lazy_names

if TYPE_CHECKING:
    from .crossed_balance import balance_crossed, least_sliding, search_centre_distances
    from .crossed_helical import CrossedDesigns, CrossedProblem
    from .fatigue import Fatigue, fatigue_life
    from .fatigue_curves import SNCurve, material_curve
    from .flash import flash_temperature
    from .hertz import hertz_pressure
    from .inertia import polar_inertia
    from .iso_load_factors import Shaft
    from .iso_strength import GearSteel
    from .losses import Lubricant, loss_factor, ohlendorf_loss_factor, schlenk_friction
    from .rating import Rating, RatingConditions, rate
    from .relief import markovic_vrcan_relief
    from .root_path import relative_stress_factor, root_paths
    from .shift_balance import ShiftDesigns, ShiftProblem, balance_shifts, balance_shifts_at
    from .stiffness import energy_stiffness, iso_single_stiffness, kuang_yang_stiffness
    from .subsurface import ContactStress, contact_stress, stress_peak
    from .tooth_root import ToothForm, lewis_stress, tooth_form
    from .vdi2736 import Cooling, at_temperature, mean_wear, tip_deformation, tooth_temperatures

__all__ = [
    "ContactStress",
    "Cooling",
    "CrossedDesigns",
    "CrossedProblem",
    "Fatigue",
    "GearSteel",
    "Lubricant",
    "Rating",
    "RatingConditions",
    "SNCurve",
    "Shaft",
    "ShiftDesigns",
    "ShiftProblem",
    "ToothForm",
    "at_temperature",
    "balance_crossed",
    "balance_shifts",
    "balance_shifts_at",
    "contact_stress",
    "energy_stiffness",
    "fatigue_life",
    "flash_temperature",
    "hertz_pressure",
    "iso_single_stiffness",
    "kuang_yang_stiffness",
    "least_sliding",
    "lewis_stress",
    "loss_factor",
    "markovic_vrcan_relief",
    "material_curve",
    "mean_wear",
    "ohlendorf_loss_factor",
    "polar_inertia",
    "rate",
    "relative_stress_factor",
    "root_paths",
    "schlenk_friction",
    "search_centre_distances",
    "stress_peak",
    "tip_deformation",
    "tooth_form",
    "tooth_temperatures",
]

__getattr__ = lazy_names(
    __name__,
    __all__,
    (
        "hertz",
        "losses",
        "relief",
        "stiffness",
        "tooth_root",
        "root_path",
        "shift_balance",
        "crossed_helical",
        "crossed_balance",
        "iso_strength",
        "iso_load_factors",
        "rating",
        "fatigue_curves",
        "fatigue",
        "subsurface",
        "flash",
        "inertia",
        "vdi2736",
    ),
)
