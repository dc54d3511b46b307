"""Plastic gears: the formulas of VDI 2736 part 2, and the modulus at temperature. Temperatures are in °C."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from pitchline.analytics.contact.losses import ohlendorf_loss_factor
from pitchline.analytics.design.root_path import iso_contact_ratio_factor
from pitchline.analytics.iso6336.nominal import contact_factors, contact_load, root_helix_factors, tangential_force
from pitchline.analytics.tooth.root_stress import tooth_form
from pitchline.geometry import DesignError, GearPair, Material, PerGear
from pitchline.geometry.diagnostics import require_between, require_positive, warn

DEFORMATION_LIMIT = 0.07
WEAR_LIMITS = (0.1, 0.2)
"""Like the deformation's, in modules."""

# Lin and Kuang: the modulus is proportional to offset − slope × ln T, with T in kelvin.
_MODULUS_LAWS = {"pa66": (11.949, 1.929), "pom": (11.574, 1.775)}
_HOTTEST = {"pa66": 120.0, "pom": 100.0}
# k_th of flank and root in K·(m/s)^0.75·mm^1.75/W, by the number of plastic gears.
_HEAT_TRANSFER = {1: (6300.0, 900.0), 2: (9000.0, 2100.0)}


def is_plastic(material: Material) -> bool:
    """By its family, or else by a modulus below that of any gear metal."""
    return material.family in _MODULUS_LAWS or material.youngs_modulus < 30000


def warn_if_hot(material: Material, temperature: float, subject: str) -> None:
    if temperature > (hottest := _HOTTEST.get(material.family or "", math.inf)):
        warn("too_hot", f"{subject} are at {temperature:.0f} °C, and {material.name} serves only up to {hottest:g} °C.")


def at_temperature(material: Material, temperature: float) -> Material:
    """Nylon or POM with its modulus, taken to be that at 20 °C, moved to another temperature. Metals stay."""
    if not is_plastic(material) or temperature == 20:
        return material
    if material.family not in _MODULUS_LAWS:
        raise DesignError(
            f"There is no law for the modulus of {material.name} at temperature.",
            "Name the material POM or PA66, or leave the temperature out and give the modulus as it is when warm.",
            "temperature",
        )
    if not -40 <= temperature <= 160:
        raise DesignError(
            f"The {material.name} teeth are at {temperature:.0f} °C, and its modulus is known only from −40 to 160 °C.",
            "Lower the load or the speed, or cool the gears.",
            "temperature",
        )
    warn_if_hot(material, temperature, f"The {material.name} teeth")
    offset, slope = _MODULUS_LAWS[material.family]
    cold, warm = (offset - slope * math.log(celsius + 273.15) for celsius in (20, temperature))
    return replace(material, youngs_modulus=material.youngs_modulus * warm / cold)


@dataclass(frozen=True)
class Cooling:
    ambient: float = 20.0
    housing: float = 0.0
    """RG/AG in K/W: zero for open gears."""
    duty: float = 1.0
    """The running share of any ten minutes."""
    circulating_oil: bool = False

    def __post_init__(self) -> None:
        require_between(0, math.inf, housing=self.housing)
        require_between(0, 1, duty=self.duty)


def tooth_temperatures(
    pair: GearPair, torque: float, speed: float, friction: float, cooling: Cooling
) -> tuple[PerGear[float], PerGear[float]]:
    """Of the flanks and of the roots. They mean something only for a plastic gear."""
    require_positive(torque=torque, speed=speed)
    watts = torque * speed / 1000 * friction * ohlendorf_loss_factor(pair) * cooling.duty**0.64
    flow = pair.face_width * (speed * pair.pinion.reference_radius / 1000 * pair.pinion.module) ** 0.75
    plastics = max(sum(is_plastic(gear.material) for gear in pair.gears), 1)
    flank, root = (
        PerGear(*(cooling.ambient + watts * (transfer / (flow * gear.teeth) + cooling.housing) for gear in pair.gears))
        for transfer in ((0.0, 0.0) if cooling.circulating_oil else _HEAT_TRANSFER[plastics])
    )
    return flank, root


def active_flank_lengths(pair: GearPair) -> PerGear[float]:
    """lFl: the arc of each profile that the path of contact covers."""
    start, end = (pair.path.curvature_radii(position) for position in (0.0, pair.contact_ratio))
    ends = zip(pair.gears, start, end, strict=True)
    return PerGear(*(abs(float(a**2 - b**2)) / (2 * gear.base_radius) for gear, a, b in ends))


def mean_wear(pair: GearPair, torque: float, cycles: float, coefficient: PerGear[float]) -> PerGear[float]:
    """Wm in mm after a number of pinion turns, for coefficients in mm³/(N·mm)."""
    work = 2 * math.pi * torque * cycles * ohlendorf_loss_factor(pair) / pair.face_width
    each = zip(pair.gears, coefficient, active_flank_lengths(pair), strict=True)
    return PerGear(*(work * own / (gear.teeth * length) for gear, own, length in each))


def tip_deformation(pair: GearPair, torque: float) -> float:
    """λ in mm."""
    line_load = tangential_force(pair, torque) / (pair.face_width * math.cos(pair.pinion.helix_angle))
    return 7.5 * line_load * sum(1 / gear.material.youngs_modulus for gear in pair.gears)


def root_stress(pair: GearPair, torque: float) -> PerGear[float]:
    """σF, from the load at the tip, with an application factor of 1."""
    nominal = tangential_force(pair, torque) / (pair.face_width * pair.pinion.module)
    nominal *= float(iso_contact_ratio_factor(pair.contact_ratio)) * root_helix_factors(pair, 2006)["Ybeta"]
    forms = pair.gears.map(lambda gear: tooth_form(gear, 0.0))
    return forms.map(lambda form: nominal * float(form.stress_factor))


def flank_pressure(pair: GearPair, torque: float) -> float:
    """σH, with an application factor of 1."""
    factors = contact_factors(pair) | {"Zbeta": math.sqrt(math.cos(pair.pinion.helix_angle))}
    return math.prod(factors.values()) * contact_load(pair, torque)


def plastic_strengths(material: Material, temperature: float, cycles: float) -> tuple[float, float]:
    """The stresses that break the root (2 σFlimN) and pit an oiled flank (σHlimN). POM's flank has no curve: NaN."""
    if material.family not in _MODULUS_LAWS:
        raise DesignError(
            f"VDI 2736 has no strength for {material.name}.", "Name the material POM or PA66.", "material"
        )
    require_between(0, _HOTTEST[material.family], temperature=temperature)
    if not 1e5 <= cycles <= 1e8:
        warn("model_range", f"VDI 2736's strengths hold from 1e5 to 1e8 cycles, and are extrapolated to {cycles:.3g}.")
    t = temperature
    if material.family == "pom":
        return 2 * (26 - 0.0025 * t**2 + 400 * cycles**-0.2), math.nan
    root = 30 - 0.22 * t + (4600 - 900 * t**0.3) * cycles ** (-1 / 3)
    return 2 * root, 36 - 0.0012 * t**2 + (1000 - 0.025 * t**2) * cycles**-0.21


def warm_pair(pair: GearPair, temperatures: Sequence[float | None]) -> GearPair:
    """The pair with each gear's modulus at its temperature. None leaves a gear as it is."""
    pinion, wheel = (
        gear if own is None else replace(gear, material=at_temperature(gear.material, own))
        for gear, own in zip(pair.gears, temperatures, strict=True)
    )
    return replace(pair, pinion=pinion, wheel=wheel)
