"""The main figures of a design, for sweeps and searches that have no time for all of its results."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from pitchline.geometry import GearPair, PerGear, collect_notices
from pitchline.geometry.common import Array

from .analyses.static import _HARMONICS, _warn_of_limits
from .case import Case
from .dimensions import dimensions
from .results import VariantResult
from .units import UM

_SIZES = ("centre_distance_mm", "working_pressure_angle_deg", "contact_ratio", "overlap_ratio", "tip_diameter_mm")


@dataclass(frozen=True)
class BriefStatic:
    """The fields of `Static` that its headlines read."""

    te_mean_um: float
    te_peak_to_peak_um: float
    te_harmonics_um: Array
    mean_mesh_stiffness_n_per_um: float
    peak_contact_pressure_mpa: float
    peak_root_stress_mpa: PerGear[float]
    face: None = None


@dataclass(frozen=True)
class BriefGeometry:
    centre_distance_mm: float
    working_pressure_angle_deg: float
    contact_ratio: float
    overlap_ratio: float
    tip_diameter_mm: PerGear[float]
    tip_relief_um: PerGear[float]


def error_curve(case: Case) -> Array:
    """The transmission error in µm at the positions whose swing is `te_peak_to_peak_um`."""
    with collect_notices(case.notices), case.variant.placing_errors("static"):
        errors, asked = case.cycle.transmission_error, case.options("static").positions
    return errors[:: len(errors) // asked if isinstance(asked, int) and asked >= 20 else 1] / UM


def brief_result(case: Case) -> VariantResult:
    """Without the cross-checks, and with few of the results of `geometry` and of a plane `static`."""
    with collect_notices(case.notices), case.variant.placing_errors():
        analyses = {
            key: _brief_static(case) if key == "static" and case.model.kind != "solid" else case.result(key)
            for key in case.variant.options
            if key != "checks"
        }
    reliefs = case.pair.gears.map(lambda gear: gear.tip_relief.amount / UM if gear.tip_relief else 0.0)
    sizes = _sizes(case.pair.unmodified, case.has("module"), case.has("face_width"))
    geometry: Any = BriefGeometry(**sizes, tip_relief_um=reliefs)
    return VariantResult(geometry, tuple(case.notices), analyses, case)


@lru_cache(maxsize=8)
def _sizes(pair: GearPair, sized: bool, has_width: bool) -> dict[str, Any]:
    whole = dimensions(pair, sized, has_width)
    return {name: getattr(whole, name) for name in _SIZES}


def _brief_static(case: Case) -> BriefStatic:
    cycle = case.cycle
    spectrum = np.fft.rfft(cycle.transmission_error)[1 : _HARMONICS + 1] * 2 / len(cycle.position)
    _warn_of_limits(case, cycle)
    return BriefStatic(
        te_mean_um=float(cycle.transmission_error.mean() / UM),
        te_peak_to_peak_um=float(np.ptp(error_curve(case))),
        te_harmonics_um=np.abs(spectrum) / UM,
        mean_mesh_stiffness_n_per_um=float(cycle.mesh_stiffness.mean() * UM),
        peak_contact_pressure_mpa=float(cycle.pressure.max()),
        peak_root_stress_mpa=cycle.tooth_root_stress.map(lambda stress: float(stress.max())),
    )
