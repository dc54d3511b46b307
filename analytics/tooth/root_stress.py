"""Root stress of one tooth in closed form: ISO 6336-3 method B, and Lewis's parabola."""

import math
from dataclasses import dataclass

import numpy as np

from pitchline.geometry import Gear, GearPair, PerGear, SolveError
from pitchline.geometry.common import Array
from pitchline.geometry.cutting.fillet import involute_angle
from pitchline.geometry.diagnostics import warn
from pitchline.geometry.involute import involute
from pitchline.geometry.outline import tooth_outline


@dataclass(frozen=True)
class ToothForm:
    """Method B's section at the 30° tangents of the virtual spur gear. Lengths are in mm."""

    chord: float
    """sFn"""
    fillet_radius: float
    """ρF"""
    bending_arm: Array
    """hFe"""
    form_factor: Array
    """YF, without the 2019 edition's fε."""
    stress_correction: Array
    """YS. It holds for a notch parameter from 1 to 8."""

    @property
    def notch_parameter(self) -> float:
        """qs"""
        return self.chord / (2 * self.fillet_radius)

    @property
    def stress_factor(self) -> Array:
        """YF·YS. It stays finite where the arm passes through zero and YS alone does not."""
        return self.form_factor * self.stress_correction

    def warn_of_range(self, name: str) -> None:
        if not 1 <= self.notch_parameter < 8:
            warn(
                "model_range",
                f"The {name}'s notch parameter qs is {self.notch_parameter:.3g}. ISO 6336-3's stress correction is "
                "fitted from 1 to 8, so its root stress is extrapolated.",
            )


def tooth_form(gear: Gear, below_tip: Array | float) -> ToothForm:
    """For loads at these distances from the tip along the line of action, in normal base pitches."""
    m, alpha, z, x, rho = (gear.module, gear.pressure_angle, gear.virtual_teeth, gear.cut_shift, gear.cutter_radius)
    e = math.pi / 4 - gear.rack.dedendum * math.tan(alpha) - (1 - math.sin(alpha)) * rho / math.cos(alpha)
    g, h = rho - gear.rack.dedendum + x, 2 / z * (math.pi / 2 - e) - math.pi / 3
    theta = math.pi / 6
    for _ in range(100):
        step = (theta - 2 * g / z * math.tan(theta) + h) / (1 - 2 * g / (z * math.cos(theta) ** 2))
        theta -= step
        if abs(step) < 1e-13:
            break
    if abs(step) >= 1e-13 or not 0 < theta < math.pi / 2:
        raise SolveError("ISO 6336-3 finds no 30° tangent on this fillet.")
    chord = z * math.sin(math.pi / 3 - theta) + math.sqrt(3) * (g / math.cos(theta) - rho)
    radius = rho + 2 * g**2 / (math.cos(theta) * (z * math.cos(theta) ** 2 - 2 * g))

    base, tip = z * math.cos(alpha) / 2, z / 2 + (gear.tip_radius - gear.reference_radius) / m
    roll = np.maximum(math.sqrt(tip**2 - base**2) - math.pi * math.cos(alpha) * np.asarray(below_tip), 0)
    at_load = np.arctan(roll / base)
    gamma = (math.pi / 2 + 2 * x * math.tan(alpha)) / z + involute(alpha) - (roll / base - at_load)
    load_angle = at_load - gamma
    arm = base / np.cos(load_angle) - (z * math.cos(math.pi / 3 - theta) + g / math.cos(theta) - rho) / 2
    slenderness = arm / chord
    with np.errstate(divide="ignore"):
        correction = (1.2 + 0.13 / slenderness) * (chord / (2 * radius)) ** (1 / (1.21 + 2.3 * slenderness))
    factor = 6 * arm * np.cos(load_angle) / (chord**2 * math.cos(alpha))
    return ToothForm(chord * m, radius * m, arm * m, factor, correction)


def outer_single_contact(pair: GearPair) -> PerGear[float]:
    """For each gear, the position one base pitch from the end of the path at its root: D and B."""
    return PerGear(1.0, pair.contact_ratio - 1)


def below_tip(pair: GearPair, position: Array | float) -> PerGear[Array]:
    """Each gear's `tooth_form` argument for a position on the path of a spur pair."""
    rolls = pair.path.curvature_radii(position)
    distances = (g.roll_length(g.tip_radius) - roll for g, roll in zip(pair.gears, rolls, strict=True))
    return PerGear(*(distance / pair.pinion.base_pitch for distance in distances))


def lewis_stress(gear: Gear, line_load: float, roll: float) -> float:
    """Root stress in MPa under a normal line load at a roll length of a spur tooth.

    It is Lewis's bending stress at the inscribed parabola, less the compression, times Dolan and
    Broghamer's concentration factor. That factor is not confirmed against its source.
    """
    radius = math.hypot(gear.base_radius, roll)
    load_angle = math.atan2(roll, gear.base_radius) - float(involute_angle(gear, np.array(radius)))
    apex = gear.base_radius / math.cos(load_angle)
    x, y = tooth_outline(gear.unmodified, 200).T
    weakest = np.where(x > 0, (apex - y) / np.maximum(x, 1e-9) ** 2, -np.inf).argmax()
    chord, arm = 2 * x[weakest], max(apex - y[weakest], 1e-3 * gear.module)
    nominal = line_load * (6 * arm * math.cos(load_angle) / chord**2 - math.sin(load_angle) / chord)
    depth = (gear.rack.dedendum - gear.cut_shift - gear.cutter_radius) * gear.module
    sharpest = gear.cutter_radius * gear.module + depth**2 / (gear.reference_radius + depth)
    alpha = gear.pressure_angle
    notch = (chord / sharpest) ** (0.324 - 0.492 * alpha) * (chord / arm) ** (0.261 + 0.545 * alpha)
    return float(nominal * (0.331 - 0.436 * alpha + notch))
