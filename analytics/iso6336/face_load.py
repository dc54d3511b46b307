"""The misalignment behind the face load factors of ISO 6336-1:2019, by method C. Lengths are in mm."""

import math
from dataclasses import dataclass

import numpy as np

from pitchline.geometry import DesignError, GearPair, flank_tolerances
from pitchline.geometry.diagnostics import require_between, require_positive
from pitchline.geometry.modifications import ramp

from .load_factors import Mesh
from .nominal import nominal_root_radius

_UM = 1e-3

LEAD_MODIFICATIONS = {
    "none": (1.0, 1.0),
    "crowned": (1.0, 0.5),
    "fully_crowned": (0.5, 0.5),
    "helix_correction": (0.1, 1.0),
    "corrected_and_crowned": (0.1, 0.5),
    "end_relief": (0.7, 0.7),
}
"""B1 and B2: what is left of the shaft's and of the manufacturing misalignment."""
CORRECTED = ("helix_correction", "corrected_and_crowned")

SHAFT_LAYOUTS = {
    "a": (0.8, 0.48),
    "b": (-0.8, -0.48),
    "c": (1.33, 1.33),
    "d": (-0.6, -0.36),
    "e": (-1.0, -0.6),
}
"""K′ for a pinion that does not stiffen its shaft, and for one that does, by the letters of the standard's figure."""
SHAFT_LAYOUTS |= {
    "towards_torque": SHAFT_LAYOUTS["a"],
    "away_from_torque": SHAFT_LAYOUTS["b"],
    "overhung": SHAFT_LAYOUTS["c"],
}

CONTACT_PATTERNS = ("unverified", "favourable", "ideal")


@dataclass(frozen=True)
class Shaft:
    """Where the smaller gear sits on its shaft, for the face load factor of ISO 6336-1 method C.

    Attributes:
        span: l, between the bearings, in mm.
        offset: s, from mid-span to the middle of the gear, in mm. It is never negative.
        diameter: Of the shaft, in mm.
        layout: `towards_torque` or `away_from_torque`, for the side of mid-span that the gear is on, or `overhung`
            for a gear outside the bearings; or `a` to `e`, as in the standard's figure, whose first three those are.
        stiffening: Whether the gear stiffens the shaft, which one that is keyed or shrunk on does not. Left out, it
            does from 1.15 times the shaft's diameter.

    Raises:
        DesignError: A length is out of range, or there is no such layout.
    """

    span: float
    offset: float
    diameter: float
    layout: str = "towards_torque"
    stiffening: bool | None = None

    def __post_init__(self) -> None:
        require_positive(span=self.span, diameter=self.diameter)
        require_between(0, math.inf, offset=self.offset)
        if self.layout not in SHAFT_LAYOUTS:
            raise DesignError(
                f"There is no layout {self.layout!r}.", f"Use {', '.join(SHAFT_LAYOUTS)}.", "shaft.layout"
            )


@dataclass(frozen=True)
class Misalignment:
    shaft: float
    """fsh"""
    manufacturing: float
    """fma"""
    initial: float
    """Fβx"""
    modification: str
    """The row of `LEAD_MODIFICATIONS` that it has credit for."""


def misalignment(
    mesh: Mesh, line_load: float, modification: str, shaft: Shaft | None, pattern: str = "unverified"
) -> Misalignment:
    """Under a line load times Kv. A gap that the pair is drawn with adds to the manufacturing misalignment.

    The `modification` may be `auto`, for what the gears are drawn with.
    """
    pair, given = mesh.pair, mesh.given
    deflection = _shaft_deflection(pair, line_load, shaft) if given.shaft is None else given.shaft
    errors = mesh.manufacturing_misalignment
    if modification == "auto":
        modification = drawn_modification(pair, deflection, errors)
    of_shaft, of_errors = LEAD_MODIFICATIONS[modification]
    drawn = pair.misalignment * pair.helix_width / pair.overall_width
    if modification not in CORRECTED:
        drawn += sum(gear.helix_slope * pair.face_width / gear.face_width for gear in pair.gears)

    if pattern == "unverified":
        total = 1.33 * of_shaft * deflection + of_errors * errors
    elif pattern == "favourable":
        class_five = given.helix_slope_class_five
        if class_five is None:
            class_five = max(flank_tolerances(gear, 5).helix_slope for gear in pair.gears)
        total = abs(1.33 * of_shaft * deflection - class_five)
    else:
        total = 0.0
    least = max(0.005 * _UM * line_load, 0.5 * max(mesh.helix_slopes))
    return Misalignment(deflection, errors, max(total + of_errors * abs(drawn), least), modification)


def _shaft_deflection(pair: GearPair, line_load: float, shaft: Shaft | None) -> float:
    """fsh"""
    diameter = 2 * min(abs(gear.reference_radius) for gear in pair.gears)
    bending = 0.0
    if shaft:
        unstiffened, stiffened = SHAFT_LAYOUTS[shaft.layout]
        stiffens = diameter / shaft.diameter >= 1.15 if shaft.stiffening is None else shaft.stiffening
        bending = (stiffened if stiffens else unstiffened) * shaft.span * shaft.offset * diameter**2 / shaft.diameter**4
    helices = pair.pinion.helices
    of_layout = abs((0.7 if helices == 1 else 1.2) + bending) + 0.3
    return 0.023 * helices * _UM * line_load * of_layout * (pair.helix_width / diameter) ** 2


def drawn_crowning(pair: GearPair) -> float:
    """Of both gears together, at the ends of the width in contact."""
    return sum(gear.crowning * (pair.face_width / gear.face_width) ** 2 for gear in pair.gears)


def drawn_end_relief(pair: GearPair) -> float:
    """Of both gears together, at the end of the width in contact that has less."""
    total = 0.0
    for gear, middle in zip(pair.gears, pair.mid_faces, strict=True):
        if relief := gear.end_relief:
            overhang = (gear.face_width - pair.face_width) / 2 + abs(middle)
            total += relief.amount * float(ramp(np.array(1 - overhang / relief.length), relief.shape))
    return total


def drawn_modification(pair: GearPair, deflection: float, errors: float) -> str:
    """The best row of the standard's table whose amount the gears have, from fsh and fma.

    A helix slope gets no credit: method C does not know which way the shafts bend.
    """
    crowning = drawn_crowning(pair)
    if crowning and crowning >= (errors + deflection) / 2:
        return "fully_crowned"
    if crowning and crowning >= errors / 2:
        return "crowned"
    relief = drawn_end_relief(pair)
    return "end_relief" if relief and crowning + relief >= errors / 2 else "none"


def root_face_load_factor(pair: GearPair, contact_factor: float) -> float:
    """KFβ from KHβ."""
    slenderness = max(3, min(gear.helix_width / (gear.tip_radius - nominal_root_radius(gear)) for gear in pair.gears))
    return math.pow(contact_factor, slenderness**2 / (1 + slenderness + slenderness**2))
