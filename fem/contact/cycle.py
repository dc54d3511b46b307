"""How finely a mesh cycle is solved, and figures of a whole cycle. Importing this loads no solver."""

import math
from typing import TYPE_CHECKING

import numpy as np

from pitchline.geometry.common import Array
from pitchline.geometry.tooth.flank import tip_of

if TYPE_CHECKING:
    from .model import ContactModel
    from .solution import StaticSolution


def cycle_steps(model: "ContactModel", plane: int = 80) -> int:
    """Positions over a base pitch. A solid costs far more for each, and a helix smooths the cycle."""
    if model.kind != "solid":
        return plane
    return 24 if model.pair.overlap_ratio > 0.3 else 48


def error_harmonics(cycle: "StaticSolution", count: int) -> Array:
    """The complex amplitudes of the transmission error at the first `count` multiples of the mesh frequency."""
    return harmonics_of(cycle.transmission_error, count)


def harmonics_of(values: Array, count: int) -> Array:
    """Of any values whose first axis is even steps over a cycle."""
    return np.fft.rfft(values, axis=0)[1 : count + 1] * 2 / len(values)


def tip_corner_share(cycle: "StaticSolution") -> float:
    """The largest share of the load that tip corners or their roundings carry at any one position."""
    gears, touch = cycle.model.pair.gears, cycle.touch
    pinion, wheel = (r > tip_of(g).start - 8e-4 * g.module for g, r in zip(gears, touch.radius, strict=True))
    on_tips = (cycle.force * (pinion | wheel)).sum(axis=(1, 2))
    return float((on_tips / cycle.force.sum(axis=(1, 2))).max())


def over_strips(cycle: "StaticSolution", along_path: Array) -> Array:
    """The envelope of a figure that peaks on a rounding, which a helical pair's strips step over in turn."""
    pair, lead = cycle.model.pair, cycle.model.lead
    if len(lead) == 1 or not (pair.pinion.tip_rounding or pair.wheel.tip_rounding):
        return along_path
    reach = math.ceil(abs(lead[1] - lead[0]) * len(cycle.position) / 2 - 0.25)
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(along_path, reach), 2 * reach + 1)
    return np.where(along_path > 0, windows.max(axis=1), 0.0)
