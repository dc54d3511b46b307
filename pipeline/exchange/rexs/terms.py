"""REXS's names for a workflow's keys, shared by the reader and the writer."""

import math

UNITS = {
    "none": {"none": 1.0},
    "mm": {"mm": 1.0, "mum": 1e-3, "m": 1e3},
    "deg": {"deg": 1.0, "°": 1.0, "rad": 180 / math.pi},
    "N m": {"N m": 1.0, "N mm": 1e-3},
    "1 / min": {"1 / min": 1.0, "1 / s": 60.0, "rad / s": 30 / math.pi},
    "N / mm^2": {"N / mm^2": 1.0, "MPa": 1.0, "Pa": 1e-6},
    "kg / dm^3": {"kg / dm^3": 1.0, "kg / m^3": 1e-3},
    "W / (m K)": {"W / (m K)": 1.0},
    "J / (kg K)": {"J / (kg K)": 1.0},
}
"""For each unit of the standard, the factor to it from each unit that a file may use instead."""

MATERIAL = {
    "youngs_modulus": ("elastic_modulus", "N / mm^2", 1.0),
    "poisson_ratio": ("poisson_ratio", "none", 1.0),
    "density": ("density", "kg / dm^3", 1e3),
    "yield_strength": ("yield_strength", "N / mm^2", 1.0),
    "tensile_strength": ("tensile_strength", "N / mm^2", 1.0),
    "conductivity": ("thermal_conductivity", "W / (m K)", 1.0),
    "specific_heat": ("thermal_capacity", "J / (kg K)", 1.0),
}
"""The attribute, its unit, and the factor from it to the workflow's."""

CROWNINGS = {
    "profile_crowning": ("profile_crowning", "profile_crowning_at_root", "profile_crowning_at_tip"),
    "crowning": ("helix_crowning", "helix_crowning_amount_datum_face", "helix_crowning_amount_non_datum_face"),
}
"""The component, and its amount at each end."""

RELIEFS = {
    "tip_relief": [("tip_relief", "tip_relief_depth", "tip_relief_datum_diameter")],
    "root_relief": [("root_relief", "root_relief_depth", "root_relief_datum_diameter")],
    "end_relief": [
        (f"end_relief_{end}", f"end_relief_depth_{end}", f"end_relief_length_{end}")
        for end in ("datum_face", "non_datum_face")
    ],
}
"""Each component that makes up the relief, with its amount and its extent."""

CUSTOM = "custom_pitchline_"
"""Starts an attribute for what the standard has no certain equivalent of. Other programs pass over it."""

SECOND_HELIX = f"{CUSTOM}is_second_helix"
"""REXS has no double helical gear: each helix is a stage of its own between the same shafts."""

QUALITY = "tolerance_class_according_to_iso_1328_2013"
GENERATED_SHIFT = "generated_addendum_modification_coefficient"
SLOPES = ("profile_slope", "helix_slope")


def stock_feed(stock: float, module: float, pressure_angle: float) -> float:
    """How far a cutter stands back to leave this stock, in modules.

    A workflow's rack is that of the finished gear. The real cutter is longer by this, and runs at a larger shift.
    """
    return stock / (module * math.sin(pressure_angle))


def extent_key(relief: str) -> str:
    return "length" if relief == "end_relief" else "start_diameter"


def rounded(value: float) -> float:
    """Without the last digits that a change of unit leaves."""
    return float(f"{value:.13g}") + 0.0
