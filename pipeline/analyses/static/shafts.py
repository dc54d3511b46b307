"""The results of the shafts and their bearings."""

from typing import TYPE_CHECKING

import numpy as np

from pitchline.geometry import Gear, PerGear
from pitchline.geometry.common import Array
from pitchline.pipeline.reading.units import UM
from pitchline.pipeline.solving.analysis import Columns

from .result import ShaftResult

if TYPE_CHECKING:
    from pitchline.fem import LoadedShaft, StaticSolution

_ALONG_THE_SHAFT = ("position_mm", "deflection_um", "deflection_across_um", "twist_um")
_OF_BEARINGS = (
    "position_mm",
    "load_n",
    "load_along_n",
    "load_across_n",
    "axial_load_n",
    "shift_um",
    "tilt_mrad",
    "stiffness_n_per_um",
)


def shaft_results(cycle: "StaticSolution") -> PerGear[ShaftResult | None] | None:
    if not cycle.shafts:
        return None
    both = zip(cycle.model.pair.gears, cycle.shafts.each, strict=True)
    return PerGear(*(_result(gear, shaft) if shaft else None for gear, shaft in both))


def _tidy(values: Array, scale: float) -> Array:
    """Without what is zero but for rounding."""
    return np.where(np.abs(values) > 1e-7 * scale, values, 0.0)


def _result(gear: Gear, shaft: "LoadedShaft") -> ShaftResult:
    assert gear.shaft
    along, across, axial = _tidy(shaft.bearing_load, np.abs(shaft.bearing_load).max()).T
    deflection = _tidy(shaft.deflection, np.abs(shaft.deflection).max()) / UM
    twist = shaft.twist * gear.base_radius / UM
    return ShaftResult(
        bearing_position_mm=np.array([float(bearing.at) for bearing in gear.shaft.bearings]),
        bearing_load_n=np.hypot(along, across),
        bearing_load_along_n=along,
        bearing_load_across_n=across,
        bearing_axial_load_n=axial,
        bearing_shift_um=np.hypot(*shaft.bearing_shift[:, :2].T) / UM,
        bearing_tilt_mrad=1000 * shaft.bearing_tilt,
        bearing_stiffness_n_per_um=list(map(_along_its_load, shaft.bearing_stiffness, np.arctan2(across, along))),
        position_mm=shaft.position,
        deflection_um=deflection[:, 0],
        deflection_across_um=deflection[:, 1],
        twist_um=_tidy(twist, np.abs(twist).max()),
        misalignment_um={part: amount / UM for part, amount in shaft.misalignment.items()},
    )


def _along_its_load(stiffness: Array, angle: float) -> float | None:
    way = np.array([np.cos(angle), np.sin(angle)])
    return float(way @ stiffness[:2, :2] @ way * UM) if np.isfinite(stiffness[0, 0]) else None


def shaft_tables(shafts: PerGear[ShaftResult | None]) -> dict[str, Columns]:
    present = {name: shaft for name, shaft in shafts._asdict().items() if shaft}

    def columns(prefix: str, keys: tuple[str, ...]) -> Columns:
        gears = [name for name, shaft in present.items() for _ in getattr(shaft, prefix + keys[0])]
        values = {key: [value for shaft in present.values() for value in getattr(shaft, prefix + key)] for key in keys}
        return {"gear": gears} | values

    return {"static_shafts": columns("", _ALONG_THE_SHAFT), "static_bearings": columns("bearing_", _OF_BEARINGS)}
