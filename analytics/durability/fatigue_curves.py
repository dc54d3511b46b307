"""S-N curves of the materials. Stresses are in MPa."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pitchline.geometry import DesignError, Material

from .vdi2736 import plastic_strengths

_KSI = 6.894757


@dataclass(frozen=True)
class SNCurve:
    """Straight between its points on logarithmic axes, and level beyond its ends."""

    name: str
    cycles: tuple[float, ...]
    stress: tuple[float, ...]
    """The amplitude of a fully reversed stress."""
    pulsating: bool = False
    """The stress is instead the peak of one that rises from zero."""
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
        return float(np.exp(np.interp(math.log(cycles), np.log(self.cycles), np.log(self.stress))))


ANSYS_STEEL = SNCurve(
    "the structural steel of ANSYS Workbench, from the ASME pressure vessel code; not a gear steel",
    (10, 20, 50, 100, 200, 2e3, 1e4, 2e4, 1e5, 2e5, 1e6),
    (3999, 2827, 1896, 1413, 1069, 441, 262, 214, 138, 114, 86.2),
)


def estimated_steel_curve(tensile_strength: float) -> SNCurve:
    """Shigley's estimate for a machined surface at 99 % survival, with ISO 6336-3's fall to 85 % at 1e10 cycles."""
    machined = min(4.51 * tensile_strength**-0.265, 1.0)
    endurance = 0.814 * machined * min(tensile_strength / 2, 700)
    ksi = min(max(tensile_strength / _KSI, 70), 200)
    at_thousand = (1.06 - 2.8e-3 * ksi + 6.9e-6 * ksi**2) * tensile_strength
    return SNCurve(
        f"Shigley's estimate for machined steel of {tensile_strength:g} MPa tensile strength, at 99 % survival",
        (1, 1e3, 1e6, 1e10),
        (tensile_strength, at_thousand, endurance, 0.85 * endurance),
        estimated=True,
    )


def material_curve(material: Material, temperature: float = 20.0) -> SNCurve | None:
    """None if too little is known of the material. The temperature, in °C, counts for plastics."""
    if material.name == "structural steel" and material.tensile_strength == 460:
        return ANSYS_STEEL
    if material.family in ("pom", "pa66"):
        cycles = tuple(10 ** (5 + step / 8) for step in range(25))
        stress = tuple(plastic_strengths(material, temperature, count)[0] for count in cycles)
        return SNCurve(f"VDI 2736's root strength of {material.name} at {temperature:g} °C", cycles, stress, True)
    is_steel = material.family == "steel" or (material.family is None and 190e3 <= material.youngs_modulus <= 220e3)
    return estimated_steel_curve(material.tensile_strength) if is_steel and material.tensile_strength else None
