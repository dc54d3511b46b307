"""The plot of transmission error against efficiency, which a sweep and the optimiser share."""

from collections.abc import Sequence

import numpy as np

from pitchline.analytics.design.pareto import front
from pitchline.geometry.common import Array

from .content import Axis, Plot, Series

_CELLS = 70
"""Along each axis of a scatter plot, each of which gets one point at most."""


def trade_off_plot(error: Array, efficiency: Array, marked: Sequence[Series] = ()) -> Plot:
    """Transmission error in µm against efficiency in per cent, for designs of which some may be NaN."""
    points = np.column_stack([error, efficiency])
    points = points[np.isfinite(points).all(axis=1)]
    best = points[front(points[:, 0], -points[:, 1])]
    cells = np.floor(_CELLS * (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-300))
    drawn = points[np.unique(cells, axis=0, return_index=True)[1]]
    series = [Series("Designs", drawn[:, 0], drawn[:, 1], -1, "rings"), Series("Front", best[:, 0], best[:, 1], 2)]
    return Plot(
        "Transmission error against efficiency",
        Axis("Transmission error, peak to peak", "µm", from_zero=True),
        Axis("Mesh efficiency", "%"),
        [*series, *marked],
        note="None of the designs beats one on the front in both figures. Those that nearly coincide are drawn once.",
        wide=True,
    )
