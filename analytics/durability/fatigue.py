"""Fatigue of a point under a repeated stress cycle. Stresses are in MPa."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pitchline.geometry import DesignError, Material

from .fatigue_curves import SNCurve

MeanStress = Literal["goodman", "gerber", "soderberg", "none"]


@dataclass(frozen=True)
class Fatigue:
    equivalent_stress: float
    """What the curve is read at. Infinite if the mean stress alone breaks the part."""
    cycles: float
    """NaN above the curve's first point. Below its last point, that point's cycles: the life is longer."""
    beyond_curve: bool
    strength: float
    """The curve's stress at the design life."""
    safety_factor: float
    """By which the whole cycle may grow before the life falls to the design life."""


def mean_stress_limit(material: Material, correction: MeanStress) -> float:
    """The steady stress that leaves no room for an alternating one."""
    if correction == "none":
        return math.inf
    key = "yield_strength" if correction == "soderberg" else "tensile_strength"
    if (limit := getattr(material, key)) is None:
        raise DesignError(
            f"{correction.capitalize()}'s correction needs the {key} of the material {material.name}.",
            f"Add {key} to the material. If the curve already holds for a pulsating stress, use mean_stress: none.",
            "mean_stress",
        )
    return float(limit)


def fatigue_life(
    highest: float, lowest: float, curve: SNCurve, material: Material, correction: MeanStress, design_cycles: float
) -> Fatigue:
    """A compressive mean stress earns no credit. A pulsating curve is read at the peak, and needs no correction."""
    amplitude, mean = (highest - lowest) / 2, max(highest + lowest, 0.0) / 2
    if curve.pulsating:
        amplitude, used = highest, 0.0
    else:
        used = mean / mean_stress_limit(material, correction)
    strength = curve.stress_at(design_cycles)
    share = amplitude / strength
    if correction == "gerber":
        room, inverse_safety = 1 - used**2, (share + math.hypot(share, 2 * used)) / 2
    else:
        room, inverse_safety = 1 - used, share + used
    equivalent = amplitude / room if room > 0 else math.inf
    cycles = math.nan
    if equivalent <= curve.stress[0]:
        cycles = float(np.exp(np.interp(-math.log(equivalent), -np.log(curve.stress), np.log(curve.cycles))))
    return Fatigue(equivalent, cycles, equivalent < curve.stress[-1], strength, 1 / inverse_safety)
