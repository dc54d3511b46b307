"""The main figures of a design, for sweeps and searches that have no time for all of its results."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from pitchline.geometry import GearPair, PerGear, collect_notices

from .analyses.static import cycle_figures
from .case import Case
from .dimensions import dimensions, tip_reliefs_um
from .results import VariantResult

_SIZES = ("centre_distance_mm", "working_pressure_angle_deg", "contact_ratio", "overlap_ratio", "tip_diameter_mm")


@dataclass(frozen=True)
class BriefGeometry:
    centre_distance_mm: float
    working_pressure_angle_deg: float
    contact_ratio: float
    overlap_ratio: float
    tip_diameter_mm: PerGear[float]
    tip_relief_um: PerGear[float]


def brief_result(case: Case) -> VariantResult:
    """Without the cross-checks, and with few of the results of `geometry` and of a plane `static`."""
    with collect_notices(case.notices), case.variant.placing_errors():
        analyses = {
            key: cycle_figures(case) if key == "static" and case.model.kind != "solid" else case.result(key)
            for key in case.variant.options
            if key != "checks"
        }
    sizes = _sizes(case.pair.unmodified, case.has("module"), case.has("face_width"))
    geometry: Any = BriefGeometry(**sizes, tip_relief_um=tip_reliefs_um(case.pair))
    return VariantResult(geometry, tuple(case.notices), analyses, case)


@lru_cache(maxsize=8)
def _sizes(pair: GearPair, sized: bool, has_width: bool) -> dict[str, Any]:
    whole = dimensions(pair, sized, has_width)
    return {name: getattr(whole, name) for name in _SIZES}
