"""The main figures of a design, for sweeps that have no time for all of its results."""

from typing import Any

from pitchline.pipeline.analyses.static.run import cycle_figures
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.solving.dimensions import brief_dimensions
from pitchline.pipeline.solving.solved import SolvedVariant, all_notices, with_meshes


def brief_result(case: Case) -> SolvedVariant:
    """Without the cross-checks, and with few of the results of `geometry` and of a plane `static`."""
    analyses: dict[str, Any] = {}
    known = len(case.notices)
    with case.working():
        for key in case.variant.options:
            if key == "static" and case.model.kind != "solid":
                analyses[key] = cycle_figures(case)
            elif key != "checks":
                analyses[key] = case.result(key)
    geometry = brief_dimensions(case)
    return with_meshes(SolvedVariant(case, geometry, all_notices(case, known), analyses), brief_result)
