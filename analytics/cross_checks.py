"""Finite-element figures beside the closed forms, under the conditions that each closed form assumes.

A band is the deviation that ordinary steel gears stay within; docs/validation.md has the survey behind them.
Stiffness is in N/(mm·µm), relief in µm and stress in MPa.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from pitchline.geometry import GearPair, PerGear, SolveError, collect_notices
from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.flank import largest_profile_removal
from pitchline.geometry.hub import hub_compliance, hub_shift_compliance

from .contact.hertz import hertz_pressure
from .contact.losses import ohlendorf_loss_factor
from .iso6336 import nominal as iso6336
from .tooth import stiffness
from .tooth.relief_estimate import markovic_vrcan_relief
from .tooth.root_stress import below_tip, lewis_stress, outer_single_contact, tooth_form

_ALONE = 0.97
"""The share of the load from which a pair counts as carrying it alone."""


@dataclass(frozen=True)
class Check:
    quantity: str
    model: str
    fe: float
    closed_form: float
    deviation: float
    """fe / closed_form − 1"""
    band: float
    within: bool
    unit: str
    note: str
    """Out of band, the likely reason. In band, any limit of the closed form that this pair passes."""


@dataclass(frozen=True)
class Comparison:
    """Makes the checks of one pair under one torque in N·mm."""

    pair: GearPair
    torque: float
    plane_stress: bool = False

    @property
    def line_load(self) -> float:
        return self.torque / self.pair.pinion.base_radius / self.pair.face_width

    @property
    def helical(self) -> bool:
        """With next to no overlap, the spur formulas still hold."""
        return self.pair.overlap_ratio > 0.01

    @property
    def middle(self) -> float:
        """The pitch point, or the middle of the path if that lies outside."""
        pitch = self.pair.path.points["C"]
        return pitch if 0.05 < pitch / self.pair.contact_ratio < 0.95 else self.pair.contact_ratio / 2

    def pair_stiffness(self, deflection: float) -> Iterator[Check]:
        """From the deflection of one spur pair that carries the whole load at `middle`."""
        pair, name = self.pair, "single-pair stiffness"
        standard = self._with_bores(deflection, pair.gears.map(lambda gear: gear.root_radius / 2))
        sainsot = self._with_bores(deflection, pair.gears.map(stiffness.sainsot_bore_radius))
        unit = "N/(mm·µm)"
        doubts = self._stiffness_doubts()
        fits = self._unusual_teeth() + doubts

        def iso(factor: float) -> float:
            return factor * stiffness.iso_single_stiffness(pair) / 1000

        def energy() -> float:
            return stiffness.energy_stiffness(pair, self.middle, self.line_load) / 1000

        def kuang_yang() -> float:
            return float(stiffness.kuang_yang_stiffness(pair, self.middle)) / 1000

        yield _check(name, "Kuang–Yang", standard, kuang_yang, 0.2, unit, fits)
        yield _check(name, "energy method with Sainsot's body", sainsot, energy, 0.2, unit, doubts)
        yield _check(name, "ISO 6336-1, c′", standard, lambda: iso(stiffness.ISO_TEST_FACTOR), 0.2, unit, fits)
        yield _check(name, "ISO 6336-1, theoretical", standard, lambda: iso(1), 0.3, unit, fits)

    def mesh_stiffness(self, deflection: float) -> Check:
        """From the mean deflection of the unmodified, aligned pair."""
        fe = self._with_bores(deflection, self.pair.gears.map(lambda gear: gear.root_radius / 2))
        doubts = self._unusual_teeth() + self._stiffness_doubts()
        if not doubts:
            doubts.append(
                "ISO leaves out the hub's wind-up that all pairs share, and the tilt of a narrow, wide-angle disc."
            )

        def iso() -> float:
            return stiffness.ISO_TEST_FACTOR * iso6336.iso_mesh_stiffness(self.pair) / 1000

        return _check("mean mesh stiffness", "ISO 6336-1, cγα", fe, iso, 0.35, "N/(mm·µm)", doubts)

    def spur_root_stress(self, stress: PerGear[float]) -> Iterator[Check]:
        """From each gear's root stress under the whole load at its outer point of single contact."""
        for side, position in enumerate(outer_single_contact(self.pair)):
            yield from self._spur_root_stress(side, position, stress[side])

    def _spur_root_stress(self, side: int, position: float, stress: float) -> Iterator[Check]:
        gear, quantity = self.pair.gears[side], f"{GEAR_NAMES[side]} root stress"
        doubts = self._root_doubts(side)

        def iso() -> float:
            section = tooth_form(gear, below_tip(self.pair, position)[side])
            nominal = iso6336.tangential_force(self.pair, self.torque) / (self.pair.face_width * gear.module)
            return nominal * float(section.stress_factor)

        def lewis() -> float:
            return lewis_stress(gear, self.line_load, float(self.pair.path.curvature_radii(position)[side]))

        yield _check(quantity, "ISO 6336-3 method B", stress, iso, 0.15, "MPa", doubts)
        fitted = "Dolan and Broghamer fitted their factor to photoelastic models of standard teeth, and it runs low."
        yield _check(quantity, "Lewis with Dolan–Broghamer", stress, lewis, 0.3, "MPa", [*doubts, fitted])

    def helical_root_stress(self, side: int, stress: float) -> Check:
        """From the peak over the cycle of the unmodified, aligned pair."""
        doubts = [
            *self._root_doubts(side),
            "ISO's virtual spur gear misses the peak where a contact line ends at a face.",
        ]

        def iso() -> float:
            return iso6336.nominal_root_stress(self.pair, self.torque)[side]

        return _check(f"{GEAR_NAMES[side]} root stress", "ISO 6336-3 method B", stress, iso, 0.3, "MPa", doubts)

    def pressure_position(self, share_in_middle: float) -> float:
        """`middle`, unless the load is shared there and the spur pair has a zone of single contact to move to."""
        ratio = self.pair.contact_ratio
        return ratio / 2 if share_in_middle < _ALONE and ratio < 2 and not self.pair.pinion.helix_angle else self.middle

    def pressure(self, position: float, pressure: float, share: float) -> Check:
        """From the variant's pressure at `pressure_position`, where that pair carries `share` of the load."""
        quantity = "pitch-point pressure" if position == self.pair.path.points["C"] else "mid-path pressure"
        if self.pair.pinion.helix_angle:
            doubts = [
                "ISO spreads the load evenly over the contact lines; here it gathers where the teeth are stiffest."
            ]
            iso = iso6336.nominal_contact_stress
            return _check(
                quantity,
                "Hertz, ISO 6336-2",
                pressure,
                lambda: iso(self.pair, self.torque),
                0.25,
                "MPa",
                doubts,
            )
        if share < _ALONE:
            doubt = f"Hertz's figure puts the whole load on one pair; here that pair carries {share:.0%}."
        else:
            doubt = "The modifications change the flank's curvature there, or gather the load on part of the face."

        def hertz() -> float:
            return hertz_pressure(self.pair, self.torque, position, self.plane_stress)

        return _check(quantity, "Hertz", pressure, hertz, 0.05, "MPa", [doubt])

    def loss_factor(self, factor: float) -> Check:
        if any(largest_profile_removal(gear) for gear in self.pair.gears):
            doubt = "Ohlendorf loads the path to its ends, where sliding is fastest; relief takes that load away."
        elif self.helical:
            doubt = "Ohlendorf's factor is derived for spur gears; helical ones load the whole path all the time."
        else:
            doubt = "Ohlendorf's teeth are rigid and share the load equally; these bend, and slide beyond A and E."
        band = 0.3 if self.helical else 0.15
        return _check("loss factor", "Ohlendorf", factor, lambda: ohlendorf_loss_factor(self.pair), band, "", [doubt])

    def tip_relief(self, side: int, overlap: float) -> Check:
        """From how far an unrelieved, unloaded tip would dig in, in mm."""
        doubts = self._unusual_teeth()
        if self.pair.contact_ratio >= 2:
            doubts.append("The estimate loads one pair, and with this contact ratio two or more share the load.")
        doubts.append(
            "The estimate is one tooth's bending under a tip load, and its fit changes with the gear's size in mm."
        )

        def estimate() -> float:
            return 1000 * markovic_vrcan_relief(self.pair, self.torque)[side]

        return _check(
            f"{GEAR_NAMES[side]} tip relief needed", "Marković–Vrcan", 1000 * overlap, estimate, 0.3, "µm", doubts
        )

    def face_load(self, factor: float) -> Check:
        pair = self.pair
        slope = pair.misalignment + sum(gear.helix_slope * pair.face_width / gear.face_width for gear in pair.gears)
        crowned = any(gear.crowning for gear in pair.gears)
        relieved = any(gear.end_relief and gear.end_relief.amount for gear in pair.gears)
        if crowned:
            slope *= 0.5
        elif relieved:
            slope *= 0.7
        if crowned or relieved or any(gear.deviations for gear in pair.gears):
            doubt = "ISO scales the misalignment alike for any crowning or end relief, and knows no deviations."
        else:
            doubt = "ISO lowers the teeth's stiffness to match tests and takes independent slices; these are coupled."

        def iso() -> float:
            face_stiffness = 0.85 * stiffness.ISO_TEST_FACTOR * iso6336.iso_mesh_stiffness(pair)
            return iso6336.face_load_factor(
                iso6336.tangential_force(pair, self.torque) / pair.face_width, slope, face_stiffness
            )

        return _check("face load factor KHβ", "ISO 6336-1", factor, iso, 0.25, "", [doubt])

    def _with_bores(self, deflection: float, bores: PerGear[float]) -> float:
        """The stiffness that the pair would have on the bores that a closed form assumes."""
        gears = self.pair.gears
        hubs = sum(
            compliance(gear, gear.bore_radius, bore)
            for gear, bore in zip(gears, bores, strict=True)
            for compliance in (hub_compliance, hub_shift_compliance)
        )
        return 1 / (deflection / self.line_load - hubs) / 1000

    def _unusual_teeth(self) -> list[str]:
        gear, doubts = self.pair.pinion, []
        if abs(math.degrees(gear.pressure_angle) - 20) > 1 or abs(gear.rack.addendum - 1) > 0.1:
            doubts.append("The fit was made for 20° teeth of standard depth.")
        if any(form(gear).undercut for gear in self.pair.gears):
            doubts.append("The fit knows no undercut, which softens a tooth.")
        if any(not -0.3 <= gear.profile_shift <= 0.6 for gear in self.pair.gears):
            doubts.append("The profile shift is far from those of ordinary gears.")
        return doubts

    def _stiffness_doubts(self) -> list[str]:
        gears, doubts = self.pair.gears, []
        if any(gear.bore_radius > 0.72 * gear.root_radius for gear in gears):
            doubts.append("A rigid bore this close under the teeth stiffens them more than the fits allow for.")
        if any(gear.bore_radius < gear.root_radius / 7 for gear in gears):
            doubts.append("Taking out this small bore's wind-up leaves a small difference of large numbers.")
        if any(gear.teeth > 100 for gear in gears):
            doubts.append("The body of a gear with this many teeth winds up and yields more than the fits allow for.")
        if any(gear.material.youngs_modulus < 50000 for gear in gears):
            doubts.append("The fits are for steel, and are only scaled by the modulus.")
        if self.plane_stress:
            doubts.append("Plane stress is about a tenth softer than wide teeth.")
        return doubts

    def _root_doubts(self, side: int) -> list[str]:
        gear, doubts = self.pair.gears[side], []
        if form(gear).undercut:
            doubts.append("Undercut moves the weakest section away from where the formula takes it.")
        if gear.root_radius - gear.bore_radius < 3 * gear.module:
            doubts.append("The rigid bore lies close under the fillet and changes its stress.")
        if self.pair.contact_ratio >= 2 or not -0.3 <= gear.profile_shift <= 0.6:
            doubts.append("The load sits low on a stout tooth, where beam theory is at its worst.")
        return doubts + self._unusual_teeth()[:1]


def _check(
    quantity: str, model: str, fe: float, closed_form: Callable[[], float], band: float, unit: str, doubts: list[str]
) -> Check:
    """A closed form's range warnings go into the check's note, where they are read beside its number."""
    with collect_notices() as notices:
        try:
            value = closed_form()
        except SolveError as error:
            value, doubts = math.nan, [str(error)]
    if not value > 0:
        value, doubts = math.nan, ["The closed form has no positive value for this pair.", *doubts]
    deviation = fe / value - 1
    within = abs(deviation) <= band
    limits = [notice.message for notice in notices]
    if within:
        reasons = limits
    elif limits or doubts:
        reasons = limits + doubts
    else:
        reasons = ["The closed form idealises a tooth and body that differ from these."]
    return Check(
        quantity,
        model,
        float(fe),
        value,
        float(deviation),
        band,
        bool(within),
        unit,
        " ".join(list(dict.fromkeys(reasons))[:2]),
    )
