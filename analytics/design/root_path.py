"""The root stress of one tooth as its load travels down the flank.

After Ristivojević and Lazović, "Influence of kinematic parameters and tooth geometry on gear tooth root load
capacity". A helical gear is taken as its virtual spur gear.
"""

from dataclasses import dataclass

import numpy as np

from pitchline.analytics.iso6336.nominal import tangential_force, virtual_contact_ratio
from pitchline.analytics.tooth.root_stress import ToothForm, below_tip, tooth_form
from pitchline.geometry import Gear, GearPair, PerGear
from pitchline.geometry.common import Array
from pitchline.geometry.diagnostics import require_between


@dataclass(frozen=True)
class RootPath:
    """One gear's factors, from the end of the path at its tip to the end at its root."""

    travel: Array
    """In base pitches from that first end."""
    form: ToothForm
    relative_factor: Array
    """Yε: YF·YS over its value with the load on the tip."""
    linear_factor: Array
    """The straight line from 1 to the last of `relative_factor`."""
    outer_form: ToothForm
    """At the outer point of single contact."""
    outer_factor: float
    outer_linear_factor: float


def relative_stress_factor(gear: Gear, distance: Array | float) -> Array:
    """Yε for loads at these distances below the tip, in base pitches."""
    return tooth_form(gear, distance).stress_factor / tooth_form(gear, 0.0).stress_factor


def iso_contact_ratio_factor(contact_ratio: Array | float) -> Array:
    return 0.25 + 0.75 / np.asarray(contact_ratio)


def din_contact_ratio_factor(contact_ratio: Array | float) -> Array:
    """Of DIN 3990:1970."""
    return 1 / np.asarray(contact_ratio)


def root_paths(pair: GearPair, contact_ratio: float | None = None, points: int = 81) -> PerGear[RootPath]:
    """A `contact_ratio` replaces the pair's own as the length of the path below each tip."""
    ratio = virtual_contact_ratio(pair) if contact_ratio is None else contact_ratio
    require_between(1e-3, 4, contact_ratio=ratio)
    travel, outer = np.linspace(0, ratio, points), max(ratio - 1, 0.0)
    # Where the mate is undercut, contact ends short of the tip.
    unused = below_tip(pair, pair.contact_ratio).pinion, below_tip(pair, 0.0).wheel

    def along(gear: Gear, start: float) -> RootPath:
        relative = relative_stress_factor(gear, start + travel)
        slope = (1 - relative[-1]) / ratio
        return RootPath(
            travel,
            tooth_form(gear, start + travel),
            relative,
            1 - slope * travel,
            tooth_form(gear, start + outer),
            float(relative_stress_factor(gear, start + outer)),
            float(1 - slope * outer),
        )

    return PerGear(*map(along, pair.gears, map(float, unused) if contact_ratio is None else (0.0, 0.0)))


def shared_root_stress(pair: GearPair, torque: float, position: Array, share: Array) -> PerGear[Array]:
    """In MPa, for a spur pair of teeth at these positions that carries these shares of a torque in N·mm."""
    nominal = tangential_force(pair, torque) / (pair.face_width * pair.pinion.module) * share
    distances = below_tip(pair, np.clip(position, 0, pair.contact_ratio))
    return PerGear(*(nominal * form.stress_factor for form in map(tooth_form, pair.gears, distances)))
