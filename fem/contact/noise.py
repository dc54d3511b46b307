"""Whether a result comes from the shape of measured flanks, or from the noise of their measurement."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pitchline.geometry import Gear, Notice
from pitchline.geometry.inspection.measured import noise, without_noise

if TYPE_CHECKING:
    from .solution import StaticSolution

_LEAST_NOISE = 2e-5
"""mm"""
_DRIVEN = 0.1


def _is_noisy(gear: Gear) -> bool:
    return bool(gear.deviations and noise(gear.deviations) > _LEAST_NOISE)


def _smoothed(gear: Gear) -> Gear:
    return (
        replace(gear, deviations=without_noise(gear.deviations, gear)) if gear.deviations and _is_noisy(gear) else gear
    )


def noise_notices(cycle: "StaticSolution") -> Iterator[Notice]:
    """If there is noise, the cycle is solved again without it."""
    pair = cycle.model.pair
    if not any(map(_is_noisy, pair.gears)):
        return
    smooth_pair = replace(pair, pinion=_smoothed(pair.pinion), wheel=_smoothed(pair.wheel))
    smooth = cycle.model.with_gaps_of(smooth_pair).solve(cycle.torque, cycle.position)
    changes = {
        "swing of the transmission error": np.ptp(smooth.transmission_error) / np.ptp(cycle.transmission_error) - 1,
        "peak pressure": smooth.pressure.max() / cycle.pressure.max() - 1,
    }
    if driven := [f"the {name} by {100 * change:+.0f} %" for name, change in changes.items() if abs(change) > _DRIVEN]:
        scatter = max(noise(gear.deviations) for gear in pair.gears if gear.deviations)
        yield Notice(
            "noisy_deviations",
            f"The measured deviations scatter by {1000 * scatter:.2g} µm from point to point, and that noise drives "
            f"the result: smoothing them changes {' and '.join(driven)}. Give a deviation_filter.",
        )
