"""S-N curves of the materials. Stresses are in MPa."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from pitchline.analytics.iso6336.steels import GearSteel, describe_steel, steel_of
from pitchline.analytics.iso6336.strength import LONGEST_LIFE, ROOT_KNEE, root_strength_factors, static_root_cycles
from pitchline.geometry import DesignError, Material
from pitchline.geometry.common import Array
from pitchline.geometry.materials.treatment import MPA_PER_KSI

from .vdi2736 import plastic_strengths

_ANSYS_TENSILE_STRENGTH = 460.0


@dataclass(frozen=True)
class SNCurve:
    """An S-N curve. It is straight between its points on logarithmic axes, and level beyond its ends.

    Attributes:
        name: What the curve is and where it comes from, for reports.
        cycles: The life at each of two points or more, in stress cycles, rising.
        stress: At each point, in MPa, never rising: the amplitude of a fully reversed stress.
        pulsating: Whether `stress` is instead the peak of a stress that rises from zero.
        estimated: Whether the curve is only estimated from a tensile strength.

    Raises:
        DesignError: The points are too few, not all above zero and finite, or out of order.
    """

    name: str
    cycles: tuple[float, ...]
    stress: tuple[float, ...]
    pulsating: bool = False
    estimated: bool = False

    def __post_init__(self) -> None:
        if not 2 <= len(self.cycles) == len(self.stress):
            raise DesignError("An S-N curve needs two points or more.", "Give as many stresses as cycles.", "curve")
        if not all(0 < value < math.inf for value in (*self.cycles, *self.stress)):
            raise DesignError("The S-N curve has a value that is not above zero and finite.", "Correct it.", "curve")
        if any(b <= a for a, b in pairwise(self.cycles)) or any(b > a for a, b in pairwise(self.stress)):
            raise DesignError(
                "The S-N curve does not fall.", "List the cycles rising, with stresses that never rise.", "curve"
            )

    def stress_at(self, cycles: float) -> float:
        """Return the curve's stress in MPa.

        Args:
            cycles: The life, in stress cycles, above zero.
        """
        return float(np.exp(np.interp(math.log(cycles), np.log(self.cycles), np.log(self.stress))))

    def cycles_at(self, stress: ArrayLike) -> Array:
        """Return the life in stress cycles. Beyond the curve it is that of the nearer end.

        Args:
            stress: In MPa: one, or an array of them.
        """
        # The stresses fall along the curve, and np.interp needs them rising, so they are negated.
        with np.errstate(divide="ignore"):
            return np.asarray(np.exp(np.interp(-np.log(stress), -np.log(self.stress), np.log(self.cycles))))


ANSYS_STEEL = SNCurve(
    "the structural steel of ANSYS Workbench, from the ASME pressure vessel code; not a gear steel",
    (10, 20, 50, 100, 200, 2e3, 1e4, 2e4, 1e5, 2e5, 1e6),
    (3999, 2827, 1896, 1413, 1069, 441, 262, 214, 138, 114, 86.2),
)


def estimated_steel_curve(tensile_strength: float) -> SNCurve:
    """Shigley's estimate for a machined surface at 99 % survival, with ISO 6336-3's fall to 85 % at 1e10 cycles."""
    machined = min(4.51 * tensile_strength**-0.265, 1.0)
    endurance = 0.814 * machined * min(tensile_strength / 2, 700)
    ksi = min(max(tensile_strength / MPA_PER_KSI, 70), 200)
    at_thousand = (1.06 - 2.8e-3 * ksi + 6.9e-6 * ksi**2) * tensile_strength
    return SNCurve(
        f"Shigley's estimate for machined steel of {tensile_strength:g} MPa tensile strength, at 99 % survival",
        (1, 1e3, 1e6, 1e10),
        (tensile_strength, at_thousand, endurance, 0.85 * endurance),
        estimated=True,
    )


def iso_root_curve(
    steel: GearSteel,
    module: float = 5.0,
    notch_parameter: float = 2.5,
    stress_correction: float = 2.0,
    roughness: float = 0.01,
    final: float = 0.85,
) -> SNCurve:
    """σFG of ISO 6336-3: the peak of a pulsating local stress. The defaults are those of the standard's test gear."""
    cycles = (1.0, static_root_cycles(steel), ROOT_KNEE, LONGEST_LIFE)
    tooth = module, notch_parameter, stress_correction, roughness, final
    stress = [steel.root_limit * math.prod(root_strength_factors(steel, life, *tooth).values()) for life in cycles]
    name = f"ISO 6336's root strength, {describe_steel(steel)} with σFlim {steel.root_limit:.0f} MPa, at 99 % survival"
    # A smooth, sharp fillet can be given more at the knee than a static load may have.
    return SNCurve(name, cycles, tuple(np.minimum.accumulate(stress).tolist()), pulsating=True)


def material_curve(material: Material, temperature: float = 20.0) -> SNCurve | None:
    """Return the S-N curve that goes with a material.

    A material with a `treatment` has the root strength of ISO 6336's test gear, which is for a pulsating stress.
    The library's `structural steel` has the curve of ANSYS Workbench, scaled by the tensile strength if that is
    changed. POM and PA66 have VDI 2736's root strength, which is for a pulsating stress. Any other steel with a tensile
    strength gets Shigley's estimate for a machined surface at 99 % survival, whose constants are not confirmed against
    the book.

    Args:
        material: One of no family counts as a steel if its modulus is from 190 to 220 GPa.
        temperature: Of the tooth's root, in °C. It counts only for plastics.

    Returns:
        The curve, with its stresses in MPa, or None if too little is known of the material.

    Raises:
        DesignError: A plastic is below 0 °C, or above 100 °C for POM or 120 °C for PA66.
    """
    if steel := steel_of(material):
        return iso_root_curve(steel)
    if material.name == "structural steel" and material.tensile_strength:
        return _structural_steel_curve(material.tensile_strength)
    if material.family in ("pom", "pa66"):
        cycles = tuple(10 ** (5 + step / 8) for step in range(25))
        stress = tuple(plastic_strengths(material, temperature, count)[0] for count in cycles)
        name = f"VDI 2736's root strength of {material.name} at {temperature:g} °C"
        return SNCurve(name, cycles, stress, pulsating=True)
    is_steel = material.family == "steel" or (material.family is None and 190e3 <= material.youngs_modulus <= 220e3)
    if is_steel and material.tensile_strength:
        return estimated_steel_curve(material.tensile_strength)
    return None


def _structural_steel_curve(tensile_strength: float) -> SNCurve:
    """A material keeps its own source, so that a small change in strength is a small change in life."""
    scale = tensile_strength / _ANSYS_TENSILE_STRENGTH
    if scale == 1:
        return ANSYS_STEEL
    name = f"{ANSYS_STEEL.name}; scaled to a tensile strength of {tensile_strength:g} MPa"
    return SNCurve(name, ANSYS_STEEL.cycles, tuple(scale * stress for stress in ANSYS_STEEL.stress), estimated=True)
