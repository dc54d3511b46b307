"""Pitting and tooth-root safety of an external spur or helical pair, by ISO 6336 method B."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from pitchline.geometry import DesignError, GearPair, PerGear, collect_notices
from pitchline.geometry.common import GEAR_NAMES, Array
from pitchline.geometry.diagnostics import require_positive, warn

from . import load_factors as load
from . import nominal as iso6336
from . import strength
from .load_factors import Mesh, Shaft
from .strength import GearSteel

Factor = float | PerGear[float]

PAIR_FACTORS = (
    *("KA", "Kv", "KHbeta", "KFbeta", "KHalpha", "KFalpha", "CR"),
    *("ZH", "ZE", "Zeps", "Zbeta", "fZCa", "ZB", "ZD", "feps", "Ybeta", "YDT"),
)
GEAR_FACTORS = (
    *("ZNT", "ZL", "Zv", "ZR", "ZW", "ZX"),
    *("YF", "YS", "YB", "YST", "YNT", "YdeltarelT", "YRrelT", "YX", "YM"),
)
EDITIONS = (2019, 2006)


@dataclass(frozen=True, kw_only=True)
class RatingConditions:
    """What a rating needs besides the pair and its load."""

    steels: PerGear[GearSteel]
    cycles: float
    """Turns of the pinion."""
    tolerance_class: int = 6
    """Of ISO 1328-1:2013."""
    edition: int = 2019
    viscosity: float = 150.0
    """Kinematic, at 40 °C, in mm²/s."""
    flank_roughness: PerGear[float] = field(default=PerGear(4.8e-3, 4.8e-3))
    """Rz in mm."""
    root_roughness: PerGear[float] = field(default=PerGear(20e-3, 20e-3))
    """Rz in mm."""
    pitting_allowed: bool = False
    final_life_factor: float = 0.85
    """ZNT and YNT at 10¹⁰ cycles."""
    lead_modification: str = "none"
    shaft: Shaft | None = None
    """Left out, the smaller gear is at mid-span."""
    overrides: Mapping[str, Factor] = field(default_factory=dict)
    """By the symbols of `PAIR_FACTORS` and `GEAR_FACTORS`. What is computed from a factor follows its override."""

    def __post_init__(self) -> None:
        require_positive(cycles=self.cycles)
        if self.edition not in EDITIONS:
            raise DesignError(f"The edition of {self.edition} is not implemented.", "Use 2019 or 2006.", "edition")
        for symbol, value in self.overrides.items():
            if symbol not in PAIR_FACTORS + GEAR_FACTORS:
                raise DesignError(f"There is no factor {symbol!r}.", f"Use {', '.join(PAIR_FACTORS + GEAR_FACTORS)}.")
            if isinstance(value, tuple) and symbol in PAIR_FACTORS:
                raise DesignError(f"{symbol} is the same for both gears.", "Give one number.", symbol.casefold())
            for number in value if isinstance(value, tuple) else [value]:
                require_positive(**{symbol: number})


@dataclass(frozen=True)
class Stresses:
    """Of one kind of failure, in MPa."""

    nominal: PerGear[float]
    """σH0 or σF0"""
    working: PerGear[float]
    """σH or σF"""
    strength: PerGear[float]
    """σHG or σFG: the permissible stress times the least safety factor."""

    @property
    def safety(self) -> PerGear[float]:
        """A ratio of stresses, also for pitting, where the torque may rise by its square."""
        return PerGear(*(limit / stress for limit, stress in zip(self.strength, self.working, strict=True)))


@dataclass(frozen=True)
class Rating:
    contact: Stresses
    root: Stresses
    factors: dict[str, Factor]
    cycles: PerGear[float]
    single_stiffness: float
    """c′ in N/mm²."""
    mesh_stiffness: float
    """cγα in N/mm²."""
    resonance_speed: float
    """Of the pinion, in rad/s."""
    misalignment: float
    """Fβx of method C, in mm."""


class _Factors:
    """Records each factor as it is found, and puts the override in its place."""

    def __init__(self, overrides: Mapping[str, Factor]) -> None:
        self.overrides = overrides
        self.found: dict[str, Factor] = {}

    def one(self, symbol: str, computed: float) -> float:
        value = self.overrides.get(symbol, computed)
        assert not isinstance(value, tuple)
        self.found[symbol] = float(value)
        return float(value)

    def each(self, symbol: str, computed: Iterable[float]) -> PerGear[float]:
        value = self.overrides.get(symbol) or tuple(computed)
        self.found[symbol] = both = PerGear(*map(float, value if isinstance(value, tuple) else (value, value)))
        return both

    def products(self, starts: Iterable[float], computed: Iterable[Mapping[str, float]]) -> PerGear[float]:
        """Each gear's start times all of its factors."""
        pinion, wheel = computed
        factors = [self.each(symbol, (pinion[symbol], wheel[symbol])) for symbol in pinion]
        return PerGear(*map(math.prod, zip(starts, *factors, strict=True)))


def rate(pair: GearPair, torque: float, speed: float, conditions: RatingConditions) -> Rating:
    """Rate a pair that can run, at a pinion torque in N·mm and speed in rad/s."""
    require_positive(torque=torque, speed=speed)
    _check_scope(pair)
    factors, mesh = _Factors(conditions.overrides), Mesh(pair, speed, conditions.steels, conditions.tolerance_class)
    force = iso6336.tangential_force(pair, torque) / pair.face_width
    line_load = force * factors.one("KA", 1.0)
    single = load.single_stiffness(pair, line_load) * factors.one("CR", 1.0)
    stiffness = single * iso6336.pairs_in_mesh(pair)
    resonance = load.disc_resonance_speed(pair, stiffness)
    line_load *= factors.one("Kv", load.dynamic_factor(mesh, line_load, single, speed / resonance))

    gap = load.initial_misalignment(mesh, line_load, conditions.lead_modification, conditions.shaft)
    contact_face = factors.one("KHbeta", iso6336.face_load_factor(line_load, mesh.run_in(gap, True), 0.85 * stiffness))
    root_face = factors.one("KFbeta", load.root_face_load_factor(pair, contact_face))
    flank = {symbol: factors.one(symbol, value) for symbol, value in iso6336.contact_factors(pair).items()}
    transverse = load.transverse_load_factors(mesh, line_load * contact_face, stiffness, flank["Zeps"])
    contact_gain = line_load / force * contact_face * factors.one("KHalpha", transverse[0])
    root_gain = line_load / force * root_face * factors.one("KFalpha", transverse[1])

    cycles = PerGear(conditions.cycles, conditions.cycles / pair.ratio)
    nominal = math.prod(flank.values()) * iso6336.contact_load(pair, torque)
    contact = _pitting(mesh, conditions, factors, cycles, nominal, contact_gain)
    root = _bending(pair, conditions, factors, cycles, force / pair.pinion.module, root_gain)
    ordered = {symbol: factors.found[symbol] for symbol in PAIR_FACTORS + GEAR_FACTORS}
    return Rating(contact, root, ordered, cycles, single, stiffness, resonance, gap)


def _pitting(
    mesh: Mesh, conditions: RatingConditions, factors: _Factors, cycles: PerGear[float], nominal: float, gain: float
) -> Stresses:
    pair, limits = mesh.pair, conditions.steels.map(lambda steel: steel.contact_limit)
    relieved = all(gear.tip_relief and gear.tip_relief.amount for gear in pair.gears)
    modification = factors.one("fZCa", 1.0 if conditions.edition == 2006 else 1.07 if relieved else 1.2)
    inner = map(factors.one, ("ZB", "ZD"), iso6336.single_contact_factors(pair, modification))
    working = PerGear(*(factor * nominal * math.sqrt(gain) for factor in inner))
    roughness = sum(conditions.flank_roughness) / 2
    film = strength.film_factors(pair, mesh.speed, min(limits), conditions.viscosity, roughness)
    of_strength = (
        strength.contact_strength_factors(steel, life, film, conditions.pitting_allowed, conditions.final_life_factor)
        for steel, life in zip(conditions.steels, cycles, strict=True)
    )
    return Stresses(PerGear(nominal, nominal), working, factors.products(limits, of_strength))


def _bending(
    pair: GearPair, conditions: RatingConditions, factors: _Factors, cycles: PerGear[float], unit: float, gain: float
) -> Stresses:
    forms = iso6336.outer_tooth_forms(pair)
    for symbol, value in (iso6336.root_helix_factors(pair, conditions.edition) | {"YDT": 1.0}).items():
        unit *= factors.one(symbol, value)
    # The standard counts fε into YF. It is kept apart here, so that overriding one leaves the other.
    form_factors = factors.each("YF", (float(form.form_factor) for form in forms))
    corrections = factors.each("YS", (float(form.stress_correction) for form in forms))
    rims = factors.each("YB", map(iso6336.rim_factor, pair.gears, GEAR_NAMES))
    nominal = PerGear(*(unit * math.prod(own) for own in zip(form_factors, corrections, rims, strict=True)))
    of_strength = []
    for side, (name, form) in enumerate(zip(GEAR_NAMES, forms, strict=True)):
        form.warn_of_range(name)
        found = strength.root_strength_factors(
            conditions.steels[side],
            cycles[side],
            pair.pinion.module,
            form.notch_parameter,
            corrections[side],
            conditions.root_roughness[side],
            conditions.final_life_factor,
        )
        of_strength.append(found | {"YM": 1.0})
    limits = conditions.steels.map(lambda steel: steel.root_limit)
    return Stresses(nominal, nominal.map(lambda stress: stress * gain), factors.products(limits, of_strength))


def _check_scope(pair: GearPair) -> None:
    gear, ratio = pair.pinion, pair.contact_ratio
    if not 0 < ratio < 3:
        raise DesignError(
            f"ISO 6336 has no formulas for a transverse contact ratio of {ratio:.3g}.",
            "Change the tip diameters or the rack to bring it between 1 and 2.5.",
            "pair",
        )
    limits = {
        f"transverse contact ratios from 1 to 2.5, and this pair has {ratio:.3f}": 1 <= ratio <= 2.5,
        "pressure angles from 15° to 25°": 15 <= round(math.degrees(gear.pressure_angle), 6) <= 25,
        "helix angles up to 30°": round(math.degrees(abs(gear.helix_angle)), 6) <= 30,
        "modules from 0.5 to 70 mm, where the flank tolerances are defined": 0.5 <= gear.module <= 70,
    }
    for scope in (scope for scope, met in limits.items() if not met):
        warn("model_range", f"The ISO 6336 rating is extrapolated: it is meant for {scope}.")
    if ratio > 2 and pair.overlap_ratio < 1:
        warn("model_range", "With a contact ratio above 2, ZB and ZD are taken where double contact starts and ends.")


def dynamic_factors(pair: GearPair, torque: float, speeds: Sequence[float], tolerance_class: int) -> Array:
    """Kv at each of the pinion's speeds in rad/s, for case-hardened teeth, which run in the least."""
    steels = PerGear(GearSteel("case_hardened"), GearSteel("case_hardened"))
    line_load = iso6336.tangential_force(pair, torque) / pair.face_width
    single = load.single_stiffness(pair, line_load)
    resonance = load.disc_resonance_speed(pair, single * iso6336.pairs_in_mesh(pair))
    meshes = [load.Mesh(pair, speed, steels, tolerance_class) for speed in speeds]
    # A sweep crosses the resonance on purpose, so the standard's warning of it is dropped.
    with collect_notices():
        return np.array([load.dynamic_factor(mesh, line_load, single, mesh.speed / resonance) for mesh in meshes])
