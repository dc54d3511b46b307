"""Sizes tip relief from the loaded contact."""

from dataclasses import replace

import numpy as np

from pitchline.geometry import DesignError, GearPair, PerGear
from pitchline.geometry.common import GEAR_NAMES, Mask
from pitchline.geometry.touch import Touch

from .model import ContactModel

_MARGIN = 1e-3
_ITERATIONS = 40


def tip_overlap(model: ContactModel, torque: float) -> PerGear[float]:
    """How far the pinion's tip at E, and the wheel's at A, would dig in if they carried no load.

    Wind-up of the hubs moves every tooth alike, so it drops out. Across a face, the worst place counts.
    """
    leads = np.unique(model.lead[np.linspace(0, len(model.lead) - 1, 5).round().astype(int)])
    ends = np.repeat([model.pair.contact_ratio, 0.0], len(leads))
    outward = np.repeat([1.0, -1.0], len(leads))[:, None, None]

    def beyond_end(touch: Touch) -> Mask:
        return np.asarray((touch.position - ends[:, None, None]) * outward > -1e-9)

    solution = model.solve(torque, ends - np.tile(leads, 2), barred=beyond_end)
    at_end = np.abs(solution.touch.position - ends[:, None, None]) < 1e-9
    overlap = np.where(at_end, -solution.separation, -np.inf).reshape(2, -1).max(axis=1)
    return PerGear(*overlap.tolist())


def size_tip_relief(model: ContactModel, torque: float, gears: tuple[str, ...] = GEAR_NAMES) -> GearPair:
    """Size tip reliefs from the loaded contact, as `amount: auto` does in a workflow.

    Args:
        model: Of a pair whose tip reliefs have their start and shape. Their amounts may be zero.
        torque: On the pinion, in N·mm.
        gears: Whose relief to size: `pinion`, `wheel` or both.

    Returns:
        The pair with the smallest amounts that unload those gears' tips.

    Raises:
        DesignError: No amount of such a relief unloads a tip.
    """
    pair = model.pair
    for _ in range(_ITERATIONS):
        overlap = tip_overlap(model.with_pair(pair), torque)._asdict()
        resized, settled = {}, True
        for name in gears:
            gear = getattr(pair, name)
            if gear.tip_relief is None:
                raise DesignError(f"The {name} has no tip relief to size.", key=f"{name}.tip_relief")
            amount = max(gear.tip_relief.amount + overlap[name], 0.0) * (1 + _MARGIN)
            settled &= abs(amount - gear.tip_relief.amount) <= _MARGIN * amount / 2
            resized[name] = replace(gear, tip_relief=replace(gear.tip_relief, amount=amount))
        pair = replace(pair, **resized)
        if settled:
            return pair
        if max(gear.tip_relief.amount for gear in resized.values()) > 0.25 * pair.pinion.module:
            break
    raise DesignError(
        "No amount of this tip relief unloads the tips.",
        "A relief that starts very low thins the neighbouring pair as much, and one that undercut keeps out of "
        "contact does nothing. Move start_diameter, or give the amount.",
        f"{gears[0]}.tip_relief.amount",
    )
