"""Places the frequencies of a sweep so that it steps over no resonance."""

import math
from collections.abc import Callable

import numpy as np

from pitchline.geometry.common import Array, Indices

_BACKGROUND = 120
_AROUND_PEAK = np.array([-4, -2.5, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2.5, 4])
"""In half-widths."""


def local_maxima(values: Array) -> Indices:
    before, here, after = values[:-2], values[1:-1], values[2:]
    # The margin keeps rounding on a flat curve from counting.
    return np.flatnonzero((here > before * (1 + 1e-9)) & (here >= after)) + 1


def resolving_frequencies(amplitudes: Callable[[Array], Array], low: float, high: float, damping_ratio: float) -> Array:
    """`amplitudes` gives curves (frequencies, curves). A peak's half-width is ζ of its frequency, at least."""
    scan = np.geomspace(low, high, math.ceil(3 * math.log(high / low) / damping_ratio) + 2)
    # The step and the peaks are logarithms of frequency.
    step = math.log(scan[1] / scan[0])
    peaks = []
    for curve in amplitudes(scan).T:
        for index in local_maxima(curve):
            # Near a resonance the inverse square of the amplitude is a parabola.
            before, at, after = (curve[index] / curve[index - 1 : index + 2]) ** 2
            peaks.append(math.log(scan[index]) + step * (before - after) / (2 * (before - 2 * at + after)))
    distinct: list[float] = []
    for peak in peaks:
        if all(abs(peak - other) > damping_ratio / 20 for other in distinct):
            distinct.append(peak)
    near = np.exp(np.add.outer(distinct, damping_ratio * _AROUND_PEAK)).ravel()
    background = np.geomspace(low, high, _BACKGROUND) if high > 20 * low else np.linspace(low, high, _BACKGROUND)
    return np.unique(np.concatenate([background, near[(near > low) & (near < high)]]))
