"""Friction in the mesh and the power that it costs."""

import math
from dataclasses import dataclass

import numpy as np

from pitchline.geometry import GearPair
from pitchline.geometry.common import Array
from pitchline.geometry.diagnostics import require_positive, warn

OIL_FACTORS = {"mineral": 0.846, "pao": 0.65, "ester": 0.65, "polyglycol": 0.585}
"""Schlenk's lubricant factor XL, as the GEARpie program (Fernandes) has it."""


@dataclass(frozen=True)
class Lubricant:
    viscosity: float
    """Dynamic, at the oil's temperature, in MPa·s: 1 mPa·s is 1e-9."""
    roughness: float
    """Ra, the mean of both flanks, in mm."""
    factor: float = OIL_FACTORS["mineral"]

    def __post_init__(self) -> None:
        require_positive(viscosity=self.viscosity, roughness=self.roughness, factor=self.factor)


def schlenk_friction(pair: GearPair, torque: float, speed: float, lubricant: Lubricant) -> float:
    """The mean coefficient of friction, for a pinion torque in N·mm and speed in rad/s."""
    require_positive(torque=torque, speed=speed)
    line_load = torque / pair.pinion.base_radius / pair.face_width
    pitch_speed = speed * pair.working_radius.pinion / 1000
    if line_load < 150 or pitch_speed > 50:
        warn(
            "model_range",
            f"Schlenk's friction fit is meant for line loads from 150 N/mm and pitch speeds up to 50 m/s. "
            f"Here it is extrapolated to {line_load:.3g} N/mm and {pitch_speed:.3g} m/s.",
        )
    if any(gear.material.youngs_modulus < 50000 for gear in pair.gears):
        warn("model_range", "Schlenk's friction fit is for metal gears. Give a coefficient for plastics.")
    radius = float(pair.path.reduced_radius(pair.path.points["C"])) / math.cos(pair.pinion.base_helix_angle)
    speed_sum = 2 * pitch_speed * math.sin(pair.working_pressure_angle)
    oil = (lubricant.viscosity * 1e9) ** -0.05 * (lubricant.roughness * 1000) ** 0.25 * lubricant.factor
    return float(0.048 * (line_load / (speed_sum * radius)) ** 0.2 * oil)


def ohlendorf_loss_factor(pair: GearPair) -> float:
    """HV for rigid teeth that share the load equally: the loss is HV times friction times input power."""
    approach = pair.path.points["C"]
    recess = pair.contact_ratio - approach
    if not (1 <= pair.contact_ratio <= 2 and 0 <= approach <= 1 and 0 <= recess <= 1):
        warn("model_range", "Ohlendorf's loss factor needs the pitch point inside a zone of single contact.")
    scale = math.pi * (pair.ratio + 1) / (pair.wheel.teeth * math.cos(pair.pinion.base_helix_angle))
    return scale * (1 - pair.contact_ratio + approach**2 + recess**2)


def loss_factor(force: Array, sliding: Array, torque: float) -> float:
    """HV from solved loads. The first axis is even steps over one mesh cycle; sliding is per pinion radian."""
    return float((force * np.abs(sliding)).sum() / (len(force) * torque))


def deformation_efficiency_change(tip_deformation_change: float, tip_radius: float, speed: float) -> float:
    """Thamba et al.'s figure, as a fraction: the extra turn of the tip, taken as lost once every second.

    The second is arbitrary and elastic deflection is no loss, so this is not a physical efficiency.
    More deformation counts as less efficiency.
    """
    return -tip_deformation_change / tip_radius / speed
