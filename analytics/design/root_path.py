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
from pitchline.geometry.gear import require_external


@dataclass(frozen=True)
class RootPath:
    """One gear's factors, from the end of the path at its tip to the end at its root.

    Attributes:
        travel: In base pitches from that first end.
        form: The root section, and YF and YS at each point of `travel`.
        relative_factor: Yε: YF·YS over its value with the load on the tip.
        linear_factor: The straight line from 1 to the last of `relative_factor`.
        outer_form: `form` at the outer point of single contact.
        outer_factor: `relative_factor` there.
        outer_linear_factor: `linear_factor` there.
    """

    travel: Array
    form: ToothForm
    relative_factor: Array
    linear_factor: Array
    outer_form: ToothForm
    outer_factor: float
    outer_linear_factor: float


def relative_stress_factor(gear: Gear, distance: Array | float) -> Array:
    """Return Yε: a tooth's root stress under a load down its flank, over that under the same load on its tip.

    It is a ratio of ISO 6336-3's YF·YS, after Ristivojević and Lazović, "Influence of kinematic parameters and tooth
    geometry on gear tooth root load capacity".

    Args:
        gear: A helical one is taken as its virtual spur gear.
        distance: Of the load from the tip along the line of action, in normal base pitches: one or an array.

    Returns:
        Yε at each distance, without unit.

    Raises:
        SolveError: The fillet has no 30° tangent.
    """
    return tooth_form(gear, distance).stress_factor / tooth_form(gear, 0.0).stress_factor


def iso_contact_ratio_factor(contact_ratio: Array | float) -> Array:
    return 0.25 + 0.75 / np.asarray(contact_ratio)


def din_contact_ratio_factor(contact_ratio: Array | float) -> Array:
    """Of DIN 3990:1970."""
    return 1 / np.asarray(contact_ratio)


def root_paths(pair: GearPair, contact_ratio: float | None = None, points: int = 81) -> PerGear[RootPath]:
    """Follow each gear's root stress as the load travels from its tip down the path of contact.

    The factors are those of ISO 6336-3 method B, after Ristivojević and Lazović, "Influence of kinematic parameters
    and tooth geometry on gear tooth root load capacity".

    Args:
        pair: A helical one is taken as its virtual spur gears.
        contact_ratio: The length of the path below each tip, in base pitches. Left out, the pair's own path is taken.
        points: How many even points on the path.

    Returns:
        A `RootPath` for each gear. Along its `travel`, in base pitches, it has the tooth's `form`, the
        `relative_factor` Yε of `relative_stress_factor`, and the `linear_factor`, which is the straight line from 1
        to the last Yε. `outer_form`, `outer_factor` and `outer_linear_factor` are the same at the outer point of
        single contact.

    Raises:
        DesignError: The contact ratio is outside 0.001 to 4.
        SolveError: A fillet has no 30° tangent.
    """
    require_external(pair.wheel, "Ristivojević and Lazović's model")
    ratio = virtual_contact_ratio(pair) if contact_ratio is None else contact_ratio
    require_between(1e-3, 4, contact_ratio=ratio)
    travel = np.linspace(0, ratio, points)
    outer = max(ratio - 1, 0.0)
    # Where the mate is undercut, contact ends short of the tip.
    unused = PerGear(below_tip(pair, pair.path.last).pinion, below_tip(pair, pair.path.first).wheel)
    starts = unused.map(float) if contact_ratio is None else PerGear(0.0, 0.0)

    def along(gear: Gear, start: float) -> RootPath:
        relative = relative_stress_factor(gear, start + travel)
        slope = (1 - relative[-1]) / ratio
        return RootPath(
            travel=travel,
            form=tooth_form(gear, start + travel),
            relative_factor=relative,
            linear_factor=1 - slope * travel,
            outer_form=tooth_form(gear, start + outer),
            outer_factor=float(relative_stress_factor(gear, start + outer)),
            outer_linear_factor=float(1 - slope * outer),
        )

    return PerGear(along(pair.pinion, starts.pinion), along(pair.wheel, starts.wheel))


def shared_root_stress(pair: GearPair, torque: float, position: Array, share: Array) -> PerGear[Array]:
    """In MPa, for a spur pair of teeth at these positions that carries these shares of a torque in N·mm."""
    nominal = tangential_force(pair, torque) / (pair.face_width * pair.pinion.module) * share
    distances = below_tip(pair, np.clip(position, pair.path.first, pair.path.last))
    forms = PerGear(tooth_form(pair.pinion, distances.pinion), tooth_form(pair.wheel, distances.wheel))
    return forms.map(lambda form: nominal * form.stress_factor)
