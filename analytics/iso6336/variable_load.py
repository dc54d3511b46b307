"""Damage and safety under a load spectrum, by ISO 6336-6."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pitchline.analytics import miner
from pitchline.analytics.spectrum import Spectrum, require_no_application_factor
from pitchline.geometry import DesignError, GearPair, PerGear, collect_notices
from pitchline.geometry.common import Array, Mask
from pitchline.geometry.diagnostics import warn

from .conditions import LOAD_FACTORS, RatingConditions
from .rating import contact_strength, load_factors_at, rate, root_strength
from .strength import LONGEST_LIFE, Points, contact_curve, root_curve

_TOKEN = 0.05
"""Of the largest torque."""


@dataclass(frozen=True)
class Accumulation:
    """What a spectrum does to one gear's flanks, or to its roots. Of the teeth's two sides, the worse counts.

    Attributes:
        stress: σH or σF of each bin, in MPa.
        cycles: The load cycles of each bin.
        bin_damage: What each bin does to the side that it loads.
        damage: Miner's sum. It is at least 1 if a bin passes the static strength.
        fatigue_safety: The factor on every bin's stress at which Miner's sum is 1.
        static_safety: The static strength over the highest stress, at standstill too.
        equivalent_torque: Of annex A, in N·mm.
        governing: Whether each bin loads the side with the lower safety against fatigue.
        curve_cycles: The corners of the life curve.
        curve_strength: The strength at each, in MPa, with a row for each bin.
    """

    stress: Array
    cycles: Array
    bin_damage: Array
    damage: float
    fatigue_safety: float
    static_safety: float
    equivalent_torque: float
    governing: Mask
    curve_cycles: Array
    curve_strength: Array

    @property
    def safety(self) -> float:
        """The lower of the two."""
        return min(self.fatigue_safety, self.static_safety)


@dataclass(frozen=True)
class SpectrumRating:
    """The load capacity of a pair under a spectrum, from `rate_spectrum`.

    Attributes:
        contact: For each gear's flanks.
        root: For each gear's roots.
        factors: Each bin's KA, Kgamma, Kv, KHbeta, KFbeta, KHalpha and KFalpha. They are 1 where there is no torque.
    """

    contact: PerGear[Accumulation]
    root: PerGear[Accumulation]
    factors: dict[str, Array]


def rate_spectrum(
    pair: GearPair, spectrum: Spectrum, conditions: RatingConditions, face_factors: Array | None = None
) -> SpectrumRating:
    """Rate a pair under a load spectrum by ISO 6336-6: each bin as by `rate`, and their damage by Miner's rule.

    Each side of the teeth has its own sum. Only the roots of a gear with `reversed_bending` take every bin, since its
    other mesh loads whichever side this one does not.

    Args:
        pair: A spur or helical pair that can run.
        spectrum: On the pinion, over the whole life.
        conditions: As for `rate`. Their `cycles` are not used.
        face_factors: KHβ of each bin, in place of the standard's.

    Returns:
        The stress and the damage of each bin, and the safety factors.

    Raises:
        DesignError: As for `rate`; or no bin turns under load, or the conditions override KA, ZNT or YNT.
        SolveError: As for `rate`.
    """
    require_life_curves(conditions)
    turns = spectrum.turns * spectrum.is_running
    if not turns.any():
        raise DesignError("The gears never turn under load.", "Add a bin in which they do.", "spectrum")
    factors = bin_factors(pair, spectrum, conditions, face_factors)
    contact_stress, root_stress = _stresses(pair, spectrum, conditions, factors)
    often = conditions.engagements
    cycles = PerGear(often.pinion * turns, often.wheel * turns / pair.ratio)

    of_flanks = conditions.steels.map(lambda steel: contact_curve(steel, conditions.pitting_allowed))
    flank_corners, flank_strengths = _flank_curves(pair, spectrum, conditions, of_flanks)
    of_roots = conditions.steels.map(root_curve)
    root_corners = _corners(of_roots)
    root_strengths = _at_corners(lambda life: root_strength(pair, conditions, life), root_corners)

    sides = [spectrum.torque > 0, spectrum.torque < 0]
    contact, root = [], []
    for gear in (0, 1):
        # A flank's stress grows as the square root of the torque.
        of_torque = [_equivalent(spectrum, cycles[gear], own, of_flanks[gear], stress_power=0.5) for own in sides]
        contact.append(
            _accumulate(contact_stress[gear], cycles[gear], sides, flank_corners, flank_strengths[gear], max(of_torque))
        )
        bent = [spectrum.torque != 0] if conditions.reversed_bending[gear] else sides
        of_torque = [_equivalent(spectrum, cycles[gear], own, of_roots[gear], stress_power=1) for own in bent]
        strengths = np.tile(root_strengths[gear], (len(spectrum), 1))
        root.append(_accumulate(root_stress[gear], cycles[gear], bent, root_corners, strengths, max(of_torque)))
    if any((own.curve_strength > 1.001 * own.curve_strength[:, :1]).any() for own in (*contact, *root)):
        warn(
            "model_range",
            "The oil film or the notch factors lift a long-life strength above the static one. The spectrum is rated "
            "with the static one, so its safety can be lower than a steady rating's.",
        )
    return SpectrumRating(PerGear(*contact), PerGear(*root), factors)


def require_life_curves(conditions: RatingConditions) -> None:
    """Refuse the overrides that a spectrum takes the place of."""
    require_no_application_factor(conditions.overrides.get("KA"))
    for symbol in ("ZNT", "YNT"):
        if symbol in conditions.overrides:
            raise DesignError(
                f"One {symbol} holds for one life, and a spectrum needs the whole life curve.",
                "Leave it out. final_life_factor and the material's limits move the curve.",
                symbol.casefold(),
            )


def bin_factors(
    pair: GearPair, spectrum: Spectrum, conditions: RatingConditions, face_factors: Array | None = None
) -> dict[str, Array]:
    """The load factors of each bin, at its own torque and speed and on its own flanks."""
    factors = {symbol: np.ones(len(spectrum)) for symbol in LOAD_FACTORS}
    pairs = pair, pair.on_coast_flanks()
    resonant = []
    for number in np.flatnonzero(spectrum.torque).tolist():
        torque, speed = float(spectrum.torque[number]), abs(float(spectrum.speed[number]))
        own = conditions
        if face_factors is not None:
            own = replace(conditions, overrides={**conditions.overrides, "KHbeta": float(face_factors[number])})
        with collect_notices() as notices:
            found = load_factors_at(pairs[torque < 0], abs(torque), speed, own)
        for symbol, values in factors.items():
            values[number] = found[symbol]
        for notice in notices:
            if notice.code == "resonance":
                # Under a token load the standard's stiffness falls away, and its resonance with it.
                resonant += [speed * 30 / math.pi] if abs(torque) > _TOKEN * np.abs(spectrum.torque).max() else []
            else:
                warn(notice.code, notice.message)
    if resonant:
        speeds = " to ".join(dict.fromkeys(f"{speed:.0f}" for speed in (min(resonant), max(resonant))))
        warn(
            "resonance",
            f"In {len(resonant)} of the bins, at {speeds} rpm, the pair runs inside the main resonance of ISO 6336-1. "
            "Kv is uncertain there: change the speed or the number of teeth.",
        )
    return factors


def _stresses(
    pair: GearPair, spectrum: Spectrum, conditions: RatingConditions, factors: dict[str, Array]
) -> tuple[Array, Array]:
    """σH and σF, each (gears, bins), scaled from those under 1 N·mm with no load factors."""
    load = np.abs(spectrum.torque) * factors["Kgamma"] * factors["Kv"]
    on_flank = np.sqrt(load * factors["KHbeta"] * factors["KHalpha"])
    on_root = load * factors["KFbeta"] * factors["KFalpha"]
    bare = replace(conditions, overrides={**conditions.overrides, **dict.fromkeys(LOAD_FACTORS, 1.0)})
    contact, root = np.zeros((2, 2, len(spectrum)))
    for loaded, own in ((pair, spectrum.torque > 0), (pair.on_coast_flanks(), spectrum.torque < 0)):
        if own.any():
            # These stresses do not depend on the speed, so one far under any resonance stands in.
            unit = rate(loaded, 1.0, 1e-6, bare)
            contact[:, own] = np.outer(unit.contact.working, on_flank[own])
            root[:, own] = np.outer(unit.root.working, on_root[own])
    return contact, root


def _corners(curves: PerGear[Points]) -> Array:
    """The cycles at which either gear's life curve bends."""
    return np.unique([*(cycles for points in curves for cycles, _ in points), LONGEST_LIFE])


def _at_corners(strength: Callable[[PerGear[float]], PerGear[float]], corners: Array) -> Array:
    """(gears, corners)"""
    return np.array([strength(PerGear(life, life)) for life in corners.tolist()]).T


def _flank_curves(
    pair: GearPair, spectrum: Spectrum, conditions: RatingConditions, curves: PerGear[Points]
) -> tuple[Array, Array]:
    """The corners, and the strengths (gears, bins, corners): the oil film gives each speed its own."""
    corners = _corners(curves)

    def at_speed(speed: float) -> Array:
        return _at_corners(lambda life: contact_strength(pair, speed, conditions, life), corners)

    # At standstill only the static strength counts, which is that of any speed.
    speeds = np.abs(spectrum.speed)
    distinct, of_bin = np.unique(np.where(speeds > 0, speeds, speeds.max()), return_inverse=True)
    return corners, np.stack(list(map(at_speed, distinct.tolist())), axis=1)[:, of_bin]


def _accumulate(
    stress: Array, cycles: Array, sides: list[Mask], corners: Array, strengths: Array, equivalent: float
) -> Accumulation:
    bin_damage, sums, safeties = np.zeros(len(stress)), [], []
    for own in sides:
        curve = _life_curve(corners, strengths[own], cycles[own])
        bin_damage[own] = miner.damage(stress[own], cycles[own], curve)
        sums.append(float(bin_damage[own].sum()))
        safeties.append(miner.safety_factor(stress[own], cycles[own], curve))
    static_safety = 1 / float((stress / strengths[:, 0]).max())
    damage = max(*sums, float(static_safety < 1))
    governing = sides[int(np.argmin(safeties))]
    return Accumulation(
        stress, cycles, bin_damage, damage, min(safeties), static_safety, equivalent, governing, corners, strengths
    )


def _life_curve(corners: Array, strengths: Array, cycles: Array) -> miner.LifeCurve:
    """Both ends are extended, unless the curve ends level.

    A steady rating holds the strength at 10¹⁰ cycles for any longer life. To agree with it, the bins under that
    strength count for no more than 10¹⁰ cycles together.
    """
    line = miner.power_law(corners, strengths, endurance_limit=False)

    def allowed_cycles(stress: Array) -> Array:
        is_under = stress <= strengths[:, -1]
        return line(stress) * np.where(is_under, max(cycles[is_under].sum() / LONGEST_LIFE, 1.0), 1.0)

    return allowed_cycles


def _equivalent(spectrum: Spectrum, cycles: Array, own: Mask, curve: Points, stress_power: float) -> float:
    """Of one side. The annex takes the first slope of the life curve, and the cycles at its end."""
    (static, high), (reference, low) = curve[:2]
    exponent = stress_power * math.log(reference / static) / math.log(high / low)
    return equivalent_torque(np.abs(spectrum.torque[own]), cycles[own], exponent, reference)


def equivalent_torque(torques: Array, cycles: Array, exponent: float, reference: float) -> float:
    """Teq of annex A, for a life curve of this `exponent` in torque whose knee is at the `reference` cycles.

    From the highest torque down, the cycles so far are turned into as many of the next torque as do the same damage,
    until they reach the knee. The annex is for a life beyond the knee. For a shorter one, this is the torque that does
    the same damage in as many cycles.
    """
    counts = cycles > 0
    if not counts.any():
        return 0.0
    negated, level = np.unique(-torques[counts], return_inverse=True)
    highest = -float(negated[0])
    log_share = np.log(-negated / highest)
    # In logarithms, since an exponent of 84 would overflow.
    as_highest = np.logaddexp.accumulate(np.log(np.bincount(level, cycles[counts])) + exponent * log_share)
    if cycles.sum() < reference:
        return highest * math.exp((as_highest[-1] - math.log(cycles.sum())) / exponent)
    return highest * math.exp(np.interp(math.log(reference), as_highest - exponent * log_share, log_share))
