"""Soft teeth: their modulus when warm, and where small-deflection theory ends."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from pitchline.analytics.stiffness import hub_compliance
from pitchline.analytics.vdi2736 import DEFORMATION_LIMIT, at_temperature
from pitchline.geometry import GearPair
from pitchline.geometry.diagnostics import warn

if TYPE_CHECKING:
    from pitchline.fem import StaticSolution

_WIDEST_BAND = 0.6
"""Modules."""


def warm_pair(pair: GearPair, temperatures: Sequence[float | None]) -> GearPair:
    pinion, wheel = (
        gear if own is None else replace(gear, material=at_temperature(gear.material, own))
        for gear, own in zip(pair.gears, temperatures, strict=True)
    )
    return replace(pair, pinion=pinion, wheel=wheel)


def tooth_deflection(cycle: "StaticSolution") -> float:
    """The largest along the line of action, without the wind-up of the bodies."""
    pair = cycle.model.pair
    line_load = cycle.torque / pair.pinion.base_radius / pair.face_width
    wind_up = line_load * sum(hub_compliance(gear, gear.bore_radius, gear.root_radius) for gear in pair.gears)
    return float((cycle.transmission_error - cycle.unloaded_error - wind_up).max())


def warn_of_deflection(cycle: "StaticSolution") -> None:
    module = cycle.model.pair.pinion.module
    deflection, band = tooth_deflection(cycle) / module, 2 * float(cycle.half_width.max()) / module
    if deflection > DEFORMATION_LIMIT or band > _WIDEST_BAND:
        warn(
            "large_deflection",
            f"The teeth deflect {deflection:.2g} modules, and the contact band is up to {band:.2g} modules wide. "
            f"Small-deflection theory ends at about {DEFORMATION_LIMIT} and {_WIDEST_BAND}, so take the results as a "
            "guide.",
        )
