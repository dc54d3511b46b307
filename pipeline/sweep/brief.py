"""The main figures of a design, for sweeps that have no time for all of its results."""

from typing import Any

from pitchline.geometry import collect_notices
from pitchline.pipeline.analyses.static.run import cycle_figures
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.solving.dimensions import brief_dimensions
from pitchline.pipeline.solving.solved import SolvedVariant


def brief_result(case: Case) -> SolvedVariant:
    """Without the cross-checks, and with few of the results of `geometry` and of a plane `static`."""
    analyses: dict[str, Any] = {}
    with collect_notices(case.notices), case.variant.placing_errors():
        for key in case.variant.options:
            if key == "static" and case.model.kind != "solid":
                analyses[key] = cycle_figures(case)
            elif key != "checks":
                analyses[key] = case.result(key)
    geometry = brief_dimensions(case.pair, case.has("module"), case.has("face_width"))
    return SolvedVariant(case, geometry, tuple(case.notices), analyses)
