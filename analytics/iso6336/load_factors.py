"""The load factors of ISO 6336-1:2019: Kv, KHα and KFα by method B, KHβ and KFβ by method C.

Deviations are in mm and stiffness in N/mm² of face. A line load is KA·Ft/b in N/mm, times the factors named with it.
"""

import math
from dataclasses import dataclass

from pitchline.analytics.dynamics.inertia import resonance_speed
from pitchline.analytics.tooth.stiffness import ISO_TEST_FACTOR, iso_single_stiffness
from pitchline.geometry import DesignError, Gear, GearPair, PerGear, Tolerances, flank_tolerances
from pitchline.geometry.diagnostics import require_between, require_positive, warn
from pitchline.geometry.materials import STEEL

from .strength import GearSteel

_UM = 1e-3
_FULL_LOAD = 100.0
"""N/mm. Under it the teeth are softer and the resonance wider."""

LEAD_MODIFICATIONS = {
    "none": (1.0, 1.0),
    "crowned": (1.0, 0.5),
    "fully_crowned": (0.5, 0.5),
    "helix_correction": (0.1, 1.0),
    "corrected_and_crowned": (0.1, 0.5),
    "end_relief": (0.7, 0.7),
}
"""B1 and B2: what is left of the shaft's and of the manufacturing misalignment."""

# K′ for a pinion that does not stiffen its shaft, and for one that does.
SHAFT_LAYOUTS = {"towards_torque": (0.8, 0.48), "away_from_torque": (-0.8, -0.48), "overhung": (1.33, 1.33)}


@dataclass(frozen=True)
class Shaft:
    """Where the smaller gear sits on its shaft, for the face load factor of ISO 6336-1 method C.

    Attributes:
        span: l, between the bearings, in mm.
        offset: s, from mid-span to the middle of the gear, in mm. It is never negative.
        diameter: Of the shaft, in mm. A gear of at least 1.15 times this diameter stiffens the shaft.
        layout: `towards_torque` or `away_from_torque`, for the side of mid-span that the gear is on, or `overhung`
            for a gear outside the bearings.

    Raises:
        DesignError: A length is out of range, or there is no such layout.
    """

    span: float
    offset: float
    diameter: float
    layout: str = "towards_torque"

    def __post_init__(self) -> None:
        require_positive(span=self.span, diameter=self.diameter)
        require_between(0, math.inf, offset=self.offset)
        if self.layout not in SHAFT_LAYOUTS:
            raise DesignError(
                f"There is no layout {self.layout!r}.", f"Use {', '.join(SHAFT_LAYOUTS)}.", "shaft.layout"
            )


@dataclass(frozen=True)
class Mesh:
    """A pair at one speed, as the load factors see it."""

    pair: GearPair
    speed: float
    """Of the pinion, in rad/s."""
    steels: PerGear[GearSteel]
    tolerance_class: int

    @property
    def total_contact_ratio(self) -> float:
        return self.pair.contact_ratio + self.pair.overlap_ratio

    @property
    def pitch_speed(self) -> float:
        """In m/s, at the reference circle."""
        return self.speed * self.pair.pinion.reference_radius / 1000

    @property
    def tolerances(self) -> PerGear[Tolerances]:
        return self.pair.gears.map(lambda gear: flank_tolerances(gear, self.tolerance_class))

    @property
    def pitch_deviation(self) -> float:
        """fpb less what running-in takes off."""
        largest = max(each.single_pitch for each in self.tolerances)
        return self.run_in(largest * math.cos(self.pair.pinion.transverse_pressure_angle))

    @property
    def form_deviation(self) -> float:
        """ffα less what running-in takes off."""
        return self.run_in(max(each.profile_form for each in self.tolerances))

    def run_in(self, deviation: float, along_face: bool = False) -> float:
        """What is left of a deviation after running-in. The allowances along the face are twice those of a profile."""
        scale = 2 if along_face else 1
        if self.pitch_speed <= 5:
            cap = math.inf
        elif self.pitch_speed <= 10:
            cap = 80 * _UM
        else:
            cap = 40 * _UM

        def allowance(steel: GearSteel) -> float:
            worn = 160 / steel.contact_limit * min(deviation, cap) if steel.soft else min(0.075 * deviation, 3 * _UM)
            return min(scale * worn, deviation)

        return deviation - sum(self.steels.map(allowance)) / 2


def single_stiffness(pair: GearPair, line_load: float) -> float:
    """c′ for solid discs."""
    return ISO_TEST_FACTOR * iso_single_stiffness(pair) * math.pow(min(line_load / _FULL_LOAD, 1), 0.25)


def disc_resonance_speed(pair: GearPair, mesh_stiffness: float) -> float:
    """nE1 in rad/s of the pinion, from cγα, for two solid discs. A missing density is steel's."""

    def mass(gear: Gear) -> float:
        density = gear.material.density or STEEL.density or 0.0
        return math.pi / 2 * density * ((gear.tip_radius + gear.root_radius) / 2) ** 4 / gear.base_radius**2

    # Stiffness and masses are both per mm of face.
    return resonance_speed(mesh_stiffness, pair.gears.map(mass), pair.pinion.teeth)


def dynamic_factor(mesh: Mesh, line_load: float, stiffness: float, resonance_ratio: float) -> float:
    """Kv, from c′ and N, the speed over the resonance speed."""
    # The standard's Bp, Bf and Bk measure the deviations and the tip relief against the teeth's deflection.
    per_deflection = stiffness / line_load
    pitch = per_deflection * mesh.pitch_deviation
    form = per_deflection * mesh.form_deviation
    if mesh.tolerance_class >= 6:
        relief = 1.0
    else:
        relief = max(abs(1 - per_deflection * amount) for amount in _tip_reliefs(mesh))

    contact_ratio = mesh.total_contact_ratio
    if contact_ratio > 2:
        c2 = 0.57 / (contact_ratio - 0.3)
        c3 = 0.096 / (contact_ratio - 1.56)
        c4 = (0.57 - 0.05 * contact_ratio) / (contact_ratio - 1.44)
        c6 = 0.12 / (contact_ratio - 1.74)
    else:
        c2, c3, c4, c6 = 0.34, 0.23, 0.9, 0.47
    c7 = 0.125 * math.sin(math.pi * (min(max(contact_ratio, 1.5), 2.5) - 2)) + 0.875

    lower_limit = 0.5 + 0.35 * math.sqrt(min(line_load / _FULL_LOAD, 1))
    if resonance_ratio <= lower_limit:
        return 1 + resonance_ratio * (0.32 * pitch + c2 * form + c3 * relief)
    if resonance_ratio <= 1.15:
        warn(
            "resonance",
            f"The pair runs at {resonance_ratio:.2f} of its resonance speed, inside the main resonance of ISO 6336-1. "
            "Kv is uncertain there: change the speed or the number of teeth.",
        )
    resonant = 1 + 0.32 * pitch + c2 * form + c4 * relief
    supercritical = 0.47 * pitch + c6 * form + c7
    # Kv runs straight from the resonant value at N = 1.15 to the supercritical one at N = 1.5.
    share = min(max((1.5 - resonance_ratio) / 0.35, 0), 1)
    return max(supercritical + (resonant - supercritical) * share, 1.0)


def _tip_reliefs(mesh: Mesh) -> list[float]:
    """Ca of each gear: its own relief, or else what running-in gives it. The less suitable one counts."""
    amounts = []
    for gear, steel in zip(mesh.pair.gears, mesh.steels, strict=True):
        if gear.tip_relief and gear.tip_relief.amount:
            amounts.append(gear.tip_relief.amount)
        else:
            amounts.append(((steel.contact_limit / 97 - 18.45) ** 2 / 18 + 1.5) * _UM)
    return amounts


def initial_misalignment(mesh: Mesh, line_load: float, modification: str = "none", shaft: Shaft | None = None) -> float:
    """Fβx under a line load times Kv. A gap that the pair is drawn with adds to the manufacturing misalignment."""
    pair = mesh.pair
    if modification not in LEAD_MODIFICATIONS:
        raise DesignError(
            f"There is no lead modification {modification!r}.",
            f"Use {', '.join(LEAD_MODIFICATIONS)}.",
            "lead_modification",
        )
    diameter = 2 * min(gear.reference_radius for gear in pair.gears)
    bending = 0.0
    if shaft:
        unstiffened, stiffened = SHAFT_LAYOUTS[shaft.layout]
        constant = stiffened if diameter / shaft.diameter >= 1.15 else unstiffened
        bending = constant * shaft.span * shaft.offset * diameter**2 / shaft.diameter**4
    helices = pair.pinion.helices
    of_layout = abs((0.7 if helices == 1 else 1.2) + bending) + 0.3
    deflection = 0.023 * helices * _UM * line_load * of_layout * (pair.helix_width / diameter) ** 2
    slopes = mesh.tolerances.map(lambda each: each.helix_slope)
    drawn = pair.misalignment * pair.helix_width / pair.overall_width
    if modification not in ("helix_correction", "corrected_and_crowned"):
        drawn += sum(gear.helix_slope * pair.face_width / gear.face_width for gear in pair.gears)
    of_shaft, of_errors = LEAD_MODIFICATIONS[modification]
    total = 1.33 * of_shaft * deflection + of_errors * (math.hypot(*slopes) + abs(drawn))
    return max(total, 0.005 * _UM * line_load, 0.5 * max(slopes))


def root_face_load_factor(pair: GearPair, contact_factor: float) -> float:
    """KFβ from KHβ."""
    slenderness = max(3, min(gear.helix_width / (gear.tip_radius - gear.root_radius) for gear in pair.gears))
    return math.pow(contact_factor, slenderness**2 / (1 + slenderness + slenderness**2))


def transverse_load_factors(
    mesh: Mesh, line_load: float, mesh_stiffness: float, contact_ratio_factor: float
) -> tuple[float, float]:
    """KHα and KFα, from a line load times Kv and KHβ, cγα and Zε."""
    total, transverse = mesh.total_contact_ratio, mesh.pair.contact_ratio
    error = 0.4 * mesh_stiffness * max(mesh.pitch_deviation, mesh.form_deviation) / line_load
    factor = total / 2 * (0.9 + error) if total <= 2 else 0.9 + error * math.sqrt(2 * (total - 1) / total)
    return (
        max(min(factor, total / (transverse * contact_ratio_factor**2)), 1.0),
        max(min(factor, total / (0.25 * transverse + 0.75)), 1.0),
    )
