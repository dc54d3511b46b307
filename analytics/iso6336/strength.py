"""What steel teeth can bear: the limits of ISO 6336-5:2016, and the factors of parts 2 and 3 that act on them.

Short of the long-life knee the standard interpolates the whole strength between its static and reference values.
Each factor here is given its share of that, so the product of a limit and its factors is the strength at any life.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pitchline.geometry import DesignError, GearPair
from pitchline.geometry.diagnostics import require_between, require_positive, warn

QUALITIES = ("ML", "MQ", "ME")
LONGEST_LIFE = 1e10
"""The life curves end here, and are held level beyond."""


class _Grade(NamedTuple):
    """Each limit is slope × hardness + offset, level above its cap."""

    hardness: tuple[float, float]
    contact: tuple[float, float]
    root: tuple[float, float]
    contact_cap: float = math.inf
    root_cap: float = math.inf


def _fixed(hardness: tuple[float, float], contact: float, root: float) -> _Grade:
    return _Grade(hardness, (0, contact), (0, root))


_NORMALISED = _Grade((110, 210), (1.0, 190), (0.455, 69))
_NITROCARBURISED = _Grade((300, 650), (1.167, 425), (0.653, 94), 950, 388)

# Table 1, for ML, MQ and ME. Case-hardened MQ takes the lowest of its three root limits, which depend on the core.
STEEL_CLASSES: Mapping[str, tuple[_Grade, _Grade, _Grade]] = {
    "normalised": (_NORMALISED, _NORMALISED, _Grade((110, 210), (1.52, 250), (0.386, 147))),
    "through_hardened_carbon": (
        _Grade((135, 210), (0.963, 283), (0.25, 108)),
        _Grade((135, 210), (0.925, 360), (0.24, 163)),
        _Grade((135, 210), (0.838, 432), (0.283, 202)),
    ),
    "through_hardened_alloy": (
        _Grade((200, 360), (1.313, 188), (0.423, 104)),
        _Grade((200, 360), (1.313, 373), (0.425, 187)),
        _Grade((200, 390), (2.213, 260), (0.358, 231)),
    ),
    "case_hardened": (_fixed((600, 800), 1300, 312), _fixed((660, 800), 1500, 425), _fixed((660, 800), 1650, 525)),
    "induction_hardened": (
        _Grade((485, 615), (0.74, 602), (0.305, 76)),
        _Grade((500, 615), (0.541, 882), (0.138, 290), root_cap=369),
        _Grade((500, 615), (0.505, 1013), (0.271, 237)),
    ),
    "nitrided": (_fixed((650, 900), 1125, 270), _fixed((650, 900), 1250, 420), _fixed((650, 900), 1450, 468)),
    "nitrided_through_hardened": (
        _fixed((450, 650), 788, 258),
        _fixed((450, 650), 998, 363),
        _fixed((450, 650), 1217, 432),
    ),
    "nitrocarburised": (_fixed((300, 650), 650, 224), _NITROCARBURISED, _NITROCARBURISED),
}


@dataclass(frozen=True)
class GearSteel:
    """A class and quality of steel by ISO 6336-5:2016, with its strengths at a failure probability of 1 %.

    Attributes:
        kind: The class: `normalised`, `through_hardened_carbon`, `through_hardened_alloy`, `case_hardened`,
            `induction_hardened`, `nitrided`, `nitrided_through_hardened` or `nitrocarburised`.
        quality: `ML`, `MQ` or `ME`, from the lowest to the highest.
        hardness: Of the flank, in HV, or in HBW for normalised steel. Left out, the lowest that the class allows.
        yield_strength: In MPa. It sets the notch sensitivity of a steel with no hard case. Left out, it is estimated
            from the hardness.
        given_contact_limit: σHlim in MPa, in place of the class's.
        given_root_limit: σFlim in MPa, in place of the class's.

    Raises:
        DesignError: There is no such class or quality, the hardness is outside its range, or a strength is not
            above zero.
    """

    kind: str
    quality: str = "MQ"
    hardness: float | None = None
    yield_strength: float | None = None
    given_contact_limit: float | None = None
    given_root_limit: float | None = None

    def __post_init__(self) -> None:
        if self.kind not in STEEL_CLASSES:
            raise DesignError(f"There is no class {self.kind!r}.", f"Use {', '.join(STEEL_CLASSES)}.", "material_class")
        if self.quality not in QUALITIES:
            raise DesignError(
                f"There is no material quality {self.quality!r}.", "Use ML, MQ or ME.", "material_quality"
            )
        require_positive(
            yield_strength=self.yield_strength, contact_limit=self.given_contact_limit, root_limit=self.given_root_limit
        )
        low, high = self.hardness_range
        if self.hardness is not None and not low <= self.hardness <= high:
            raise DesignError(
                f"ISO 6336-5 has no limits for {self.kind} steel of quality {self.quality} at {self.hardness:g} HV.",
                f"Give a Vickers hardness from {low:g} to {high:g}, or another material_class.",
                "hardness",
            )

    @property
    def _grade(self) -> _Grade:
        return STEEL_CLASSES[self.kind][QUALITIES.index(self.quality)]

    @property
    def hardness_range(self) -> tuple[float, float]:
        """The lowest and the highest hardness for which the standard has limits, in the unit of `hardness`."""
        return self._grade.hardness

    @property
    def rated_hardness(self) -> float:
        """The hardness that the limits are read at: `hardness`, or else the lowest of the range."""
        return self.hardness or self.hardness_range[0]

    @property
    def contact_limit(self) -> float:
        """σHlim, the endurance limit of the flank, in MPa."""
        slope, offset = self._grade.contact
        return self.given_contact_limit or float(min(slope * self.rated_hardness + offset, self._grade.contact_cap))

    @property
    def root_limit(self) -> float:
        """σFlim, in MPa. The tooth's own endurance limit is YST = 2 times this."""
        slope, offset = self._grade.root
        return self.given_root_limit or float(min(slope * self.rated_hardness + offset, self._grade.root_cap))

    @property
    def soft(self) -> bool:
        """Whether the steel has no hard case: the standard's St and V."""
        return self.kind == "normalised" or self.kind.startswith("through")

    @property
    def nitrided(self) -> bool:
        """Whether the steel is nitrided or nitrocarburised: the standard's NT and NV."""
        return self.kind.startswith("nitr")

    @property
    def proof_stress(self) -> float:
        """The yield strength in MPa, as given or else as estimated from the hardness."""
        if self.yield_strength is not None:
            return self.yield_strength
        # Tensile strength is about 3.2 HV, and these steels yield at about 0.6 and 0.75 of it.
        per_hardness = 1.9 if self.kind == "normalised" else 2.4
        return per_hardness * self.rated_hardness


def _on_curve(points: list[tuple[float, float]], cycles: float, final: float) -> float:
    """Read a life curve that is straight on logarithmic axes between its points (cycles, factor)."""
    require_between(0, math.inf, cycles=cycles)
    require_between(0.85, 1, final_life_factor=final)
    lives, factors = np.log([*points, (LONGEST_LIFE, final)]).T
    return math.exp(np.interp(math.log(max(cycles, 1)), lives, factors))


def contact_life_factor(steel: GearSteel, cycles: float, pitting_allowed: bool = False, final: float = 0.85) -> float:
    """ZNT. `final` is its value at 10¹⁰ cycles."""
    if steel.kind == "nitrocarburised":
        points = [(1e5, 1.1), (2e6, 1.0)]
    elif steel.nitrided:
        points = [(1e5, 1.3), (2e6, 1.0)]
    elif pitting_allowed:
        points = [(6e5, 1.6), (1e7, 1.3), (1e9, 1.0)]
    else:
        points = [(1e5, 1.6), (5e7, 1.0)]
    return _on_curve(points, cycles, final)


def root_life_factor(steel: GearSteel, cycles: float, final: float = 0.85) -> float:
    """YNT. `final` is its value at 10¹⁰ cycles."""
    if steel.kind == "nitrocarburised":
        static = 1.1
    elif steel.nitrided:
        static = 1.6
    else:
        static = 2.5
    static_cycles = 1e4 if steel.soft else 1e3
    return _on_curve([(static_cycles, static), (3e6, 1)], cycles, final)


def _static_share(life_factor: float, static: float) -> float:
    """How far a life factor lies from the long-life knee, at 0, towards its static value, at 1."""
    return max(math.log(life_factor), 0) / math.log(static)


def film_factors(
    pair: GearPair, speed: float, softer_limit: float, viscosity: float, roughness: float
) -> dict[str, float]:
    """ZL, Zv and ZR for long life.

    From the pinion's speed in rad/s, the lower σHlim, ν40 in mm²/s and the mean Rz of the flanks in mm.
    """
    require_positive(speed=speed, viscosity=viscosity, roughness=roughness)
    limit = min(max(softer_limit, 850), 1200)
    if softer_limit < 850:
        c_zl = 0.83
    elif softer_limit > 1200:
        c_zl = 0.91
    else:
        c_zl = limit / 4375 + 0.6357
    pitch_speed = speed * pair.pinion.reference_radius / 1000
    radius = float(pair.path.reduced_radius(pair.path.points["C"]))
    return {
        "ZL": c_zl + 4 * (1 - c_zl) / (1.2 + 134 / viscosity) ** 2,
        "Zv": c_zl + 0.02 + 2 * (0.98 - c_zl) / math.sqrt(0.8 + 32 / pitch_speed),
        "ZR": (3 / (1000 * roughness * math.cbrt(10 / radius))) ** (0.32 - 0.0002 * limit),
    }


def contact_strength_factors(
    steel: GearSteel, cycles: float, film: Mapping[str, float], pitting_allowed: bool = False, final: float = 0.85
) -> dict[str, float]:
    """What multiplies σHlim to give σHG. ZW is 1, which is on the safe side for a soft gear with a hard mate."""
    life = contact_life_factor(steel, cycles, pitting_allowed, final)
    long_life_share = 1 - _static_share(life, contact_life_factor(steel, 0))
    film_at_life = {symbol: value**long_life_share for symbol, value in film.items()}
    return {"ZNT": life, **film_at_life, "ZW": 1.0, "ZX": 1.0}


def root_strength_factors(
    steel: GearSteel,
    cycles: float,
    module: float,
    notch_parameter: float,
    stress_correction: float,
    roughness: float,
    final: float = 0.85,
) -> dict[str, float]:
    """What multiplies σFlim to give σFG, from the tooth's qs and YS and the fillet's Rz in mm."""
    require_positive(module=module, roughness=roughness)
    life = root_life_factor(steel, cycles, final)
    static = _static_share(life, root_life_factor(steel, 0))
    layer = _slip_layer(steel)
    notch = (1 + math.sqrt(0.2 * layer * (1 + 2 * notch_parameter))) / (1 + math.sqrt(1.2 * layer))
    return {
        "YST": 2.0,
        "YNT": life,
        "YdeltarelT": notch ** (1 - static) * _static_notch_factor(steel, stress_correction) ** static,
        "YRrelT": _surface_factor(steel, 1000 * roughness) ** (1 - static),
        "YX": _size_factor(steel, module) ** (1 - static),
    }


def _size_factor(steel: GearSteel, module: float) -> float:
    """YX for long life."""
    if steel.soft:
        return min(max(1.03 - 0.006 * module, 0.85), 1.0)
    return min(max(1.05 - 0.01 * module, 0.8), 1.0)


def _slip_layer(steel: GearSteel) -> float:
    """ρ′ in mm."""
    if steel.kind == "normalised":
        return float(np.interp(steel.proof_stress, [300, 400], [0.0833, 0.0445]))
    if steel.soft:
        return float(np.interp(steel.proof_stress, [500, 600, 800, 1000], [0.0281, 0.0194, 0.0064, 0.0014]))
    return 0.1005 if steel.nitrided else 0.003


def _static_notch_factor(steel: GearSteel, stress_correction: float) -> float:
    if steel.soft:
        support: float = 0.82 * (300 / steel.proof_stress) ** 0.25
        return (1 + support * (stress_correction - 1)) / (1 + support)
    return 0.2 * stress_correction + 0.6 if steel.nitrided else 0.44 * stress_correction + 0.12


def _surface_factor(steel: GearSteel, microns: float) -> float:
    if steel.kind == "normalised":
        smooth, offset, slope, power = 1.07, 5.306, 4.203, 0.01
    elif steel.nitrided:
        smooth, offset, slope, power = 1.025, 4.299, 3.259, 0.005
    else:
        smooth, offset, slope, power = 1.12, 1.674, 0.529, 0.1
    if microns > 40:
        warn("model_range", f"ISO 6336-3's surface factor ends at an Rz of 40 µm, and is extrapolated to {microns:g}.")
    return smooth if microns < 1 else offset - slope * math.pow(microns + 1, power)


def likely_hardness(tensile_strength: float | None) -> float:
    """In HV, of a steel whose treatment is not known: cautious, so never that of a hardened surface."""
    return min(tensile_strength / 3.2, 360) if tensile_strength else 300.0


def likely_class(hardness: float) -> str:
    """The class of steel that a hardness in HV suggests."""
    if hardness < 200:
        return "normalised"
    if hardness < 450:
        return "through_hardened_alloy"
    return "induction_hardened" if hardness <= 615 else "case_hardened"
