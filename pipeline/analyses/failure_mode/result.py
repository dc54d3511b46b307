"""The result of `failure_mode`."""

from dataclasses import dataclass

from pitchline.geometry import PerGear
from pitchline.geometry.common import Array

Limits = PerGear[float | None]
"""None where there is no strength, or where the torque lies beyond all that was solved."""


@dataclass(frozen=True)
class FailureMap:
    """The weaker gear's torques against one design parameter."""

    value: Array
    breakage_torque_nm: Array
    pitting_torque_nm: Array
    crossovers: list[float]


@dataclass(frozen=True)
class TorqueCurves:
    torque_nm: Array
    root_stress_mpa: PerGear[Array]
    contact_pressure_mpa: Array
    dynamic_factor: Array


@dataclass(frozen=True)
class FailureMode:
    """Torques are those on the pinion."""

    first: str
    """`breakage` or `pitting`."""
    first_gear: str
    limit_torque_nm: float
    dynamic_factor: float
    breakage_torque_nm: Limits
    pitting_torque_nm: Limits
    nominal_breakage_torque_nm: Limits
    nominal_pitting_torque_nm: Limits
    root_strength_mpa: Limits
    contact_strength_mpa: Limits
    material: PerGear[str]
    cycles: float
    speed_rpm: float
    resonance_rpm: float
    curves: TorqueCurves
    maps: dict[str, FailureMap]
    """Against `teeth`, `profile_shift` and `hardness`."""
