"""Plastic gears: the formulas of VDI 2736 part 2, and the modulus at temperature. Temperatures are in °C."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from pitchline.analytics.contact.losses import ohlendorf_loss_factor
from pitchline.analytics.design.root_path import iso_contact_ratio_factor
from pitchline.analytics.iso6336.nominal import contact_factors, contact_load, root_helix_factors, tangential_force
from pitchline.analytics.tooth.root_stress import tooth_form
from pitchline.geometry import DesignError, Gear, GearPair, Material, PerGear
from pitchline.geometry.diagnostics import require_between, require_positive, warn
from pitchline.geometry.gear import require_external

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
    hottest = _HOTTEST.get(material.family or "", math.inf)
    if temperature > hottest:
        warn("too_hot", f"{subject} are at {temperature:.0f} °C, and {material.name} serves only up to {hottest:g} °C.")


def at_temperature(material: Material, temperature: float) -> Material:
    """Return a plastic with its Young's modulus moved to another temperature, by Lin and Kuang's laws.

    A `ModelWarning` says if POM is above 100 °C, or PA66 above 120 °C.

    Args:
        material: POM or PA66, whose modulus is taken to be that at 20 °C. A metal is returned as it is.
        temperature: In °C.

    Returns:
        The material with its modulus in MPa at that temperature. Nothing else of it changes.

    Raises:
        DesignError: There is no law for this plastic, or the temperature is outside −40 to 160 °C.
    """
    if not is_plastic(material) or temperature == 20:
        return material
    if material.family not in _MODULUS_LAWS:
        raise DesignError(
            f"There is no law for the modulus of {material.name} at temperature.",
            "Name the material POM or PA66, or give its modulus as it is when warm, with a temperature of 20.",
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

    def law(celsius: float) -> float:
        return offset - slope * math.log(celsius + 273.15)

    return replace(material, youngs_modulus=material.youngs_modulus * law(temperature) / law(20))


@dataclass(frozen=True)
class Cooling:
    """How a plastic pair loses its heat, for `tooth_temperatures`.

    Attributes:
        ambient: The temperature of the surroundings, in °C.
        housing: The housing's thermal resistance over its area, VDI 2736's RG/AG, in K/W. It is zero for open gears.
        duty: The share of any ten minutes for which the pair runs, from 0 to 1.
        circulating_oil: Whether oil cools the teeth, which are then no warmer than the inside of the housing.

    Raises:
        DesignError: The housing's resistance is negative, or the duty is outside 0 to 1.
    """

    ambient: float = 20.0
    housing: float = 0.0
    duty: float = 1.0
    circulating_oil: bool = False

    def __post_init__(self) -> None:
        require_between(0, math.inf, housing=self.housing)
        require_between(0, 1, duty=self.duty)


def tooth_temperatures(
    pair: GearPair, torque: float, speed: float, friction: float, cooling: Cooling
) -> tuple[PerGear[float], PerGear[float]]:
    """Return the steady temperatures of the flanks and of the roots, by VDI 2736 part 2.

    The heat is the loss by `ohlendorf_loss_factor`, whose warning applies.

    Args:
        pair: With one plastic gear or two.
        torque: On the pinion, in N·mm.
        speed: Of the pinion, in rad/s.
        friction: The coefficient of friction.
        cooling: The surroundings, the housing and the duty.

    Returns:
        Each gear's flank temperature, and then each gear's root temperature, in °C. They mean something only for a
        plastic gear.

    Raises:
        DesignError: The torque or the speed is not above zero.
    """
    require_positive(torque=torque, speed=speed)
    if pair.is_internal:
        warn("model_range", "VDI 2736's heat transfer was measured on external gears, so the temperatures are a guide.")
    watts = torque * speed / 1000 * friction * ohlendorf_loss_factor(pair) * cooling.duty**0.64
    pitch_speed = speed * pair.pinion.reference_radius / 1000
    flow = pair.face_width * (pitch_speed * pair.pinion.module) ** 0.75
    if cooling.circulating_oil:
        of_flank, of_root = 0.0, 0.0
    elif all(is_plastic(gear.material) for gear in pair.gears):
        of_flank, of_root = _HEAT_TRANSFER[2]
    else:
        of_flank, of_root = _HEAT_TRANSFER[1]

    def temperatures(transfer: float) -> PerGear[float]:
        return pair.gears.map(
            lambda gear: cooling.ambient + watts * (transfer / (flow * gear.tooth_count) + cooling.housing)
        )

    return temperatures(of_flank), temperatures(of_root)


def active_flank_lengths(pair: GearPair) -> PerGear[float]:
    """lFl: the arc of each profile that the path of contact covers."""
    start = pair.path.curvature_radii(pair.path.first)
    end = pair.path.curvature_radii(pair.path.last)
    # An involute's arc from the base circle is roll² / (2 rb).
    ends = zip(pair.gears, start, end, strict=True)
    return PerGear(*(abs(float(a**2 - b**2)) / (2 * abs(gear.base_radius)) for gear, a, b in ends))


def mean_wear(pair: GearPair, torque: float, cycles: float, coefficient: PerGear[float]) -> PerGear[float]:
    """Return the mean depth of wear Wm over each gear's active flank, by VDI 2736 part 2.

    The work of sliding follows from `ohlendorf_loss_factor`, whose warning applies.

    Args:
        pair: A spur or helical pair.
        torque: On the pinion, in N·mm.
        cycles: Turns of the pinion.
        coefficient: Each gear's wear coefficient, in mm³/(N·mm): 1e-6 mm³/(N·m) is 1e-9.

    Returns:
        Each gear's depth of wear, in mm.
    """
    work = 2 * math.pi * torque * cycles * ohlendorf_loss_factor(pair) / pair.face_width
    each = zip(pair.gears, coefficient, active_flank_lengths(pair), strict=True)
    return PerGear(*(work * own / (gear.tooth_count * length) for gear, own, length in each))


def tip_deformation(pair: GearPair, torque: float) -> float:
    """Return λ, the deflection of the tooth tips of a plastic pair, by VDI 2736 part 2.

    Args:
        pair: Its materials give the moduli. `at_temperature` moves them to the running temperature.
        torque: On the pinion, in N·mm.

    Returns:
        The deflection of both gears together, in mm. The guideline allows 0.07 modules.
    """
    line_load = tangential_force(pair, torque) / (pair.face_width * math.cos(pair.pinion.helix_angle))
    return 7.5 * line_load * sum(1 / gear.material.youngs_modulus for gear in pair.gears)


def root_stress(pair: GearPair, torque: float) -> PerGear[float]:
    """σF, from the load at the tip, with an application factor of 1."""
    require_external(pair.wheel, "VDI 2736's rating of a plastic gear", "Leave this analysis out.")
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

    def warmed(gear: Gear, temperature: float | None) -> Gear:
        if temperature is None:
            return gear
        return replace(gear, material=at_temperature(gear.material, temperature))

    of_pinion, of_wheel = temperatures
    return replace(pair, pinion=warmed(pair.pinion, of_pinion), wheel=warmed(pair.wheel, of_wheel))
