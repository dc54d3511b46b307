"""The `geometry` result: a pair's dimensions in the workflow's units."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from pitchline.geometry import Gear, GearPair, PerGear, tip_thickness
from pitchline.geometry.cutting.fillet import form
from pitchline.pipeline.reading.units import UM


@dataclass(frozen=True)
class Dimensions:
    """A pair's dimensions. What needs a module or a face width that the workflow does not give is NaN.

    Those from `reference_diameter_mm` on have a `pinion` and a `wheel`.

    Attributes:
        centre_distance_mm: The working one.
        working_pressure_angle_deg: In the transverse section.
        contact_ratio: The transverse one.
        overlap_ratio: Zero for spur gears.
        backlash_mm: On the working pitch circle.
        base_pitch_mm: In the transverse section.
        path_points: The positions of A to E, in base pitches from A.
        reference_diameter_mm: Of the reference circle.
        base_diameter_mm: Of the base circle.
        tip_diameter_mm: Of the tip circle.
        form_diameter_mm: Where the fillet meets the involute.
        root_diameter_mm: Of the root circle.
        bore_mm: The bore's diameter.
        tip_thickness_mm: The tooth's normal thickness on the tip circle.
        undercut: Whether the cutter takes away some of the involute.
        largest_specific_sliding: At the end of the path that lies at the gear's own root.
        tip_relief_um: The amount at the tip. Zero without a relief.
        tip_relief_start_diameter_mm: None without a relief.
    """

    centre_distance_mm: float
    working_pressure_angle_deg: float
    contact_ratio: float
    overlap_ratio: float
    backlash_mm: float
    base_pitch_mm: float
    path_points: dict[str, float]
    reference_diameter_mm: PerGear[float]
    base_diameter_mm: PerGear[float]
    tip_diameter_mm: PerGear[float]
    form_diameter_mm: PerGear[float]
    root_diameter_mm: PerGear[float]
    bore_mm: PerGear[float]
    tip_thickness_mm: PerGear[float]
    undercut: PerGear[bool]
    largest_specific_sliding: PerGear[float]
    tip_relief_um: PerGear[float]
    tip_relief_start_diameter_mm: PerGear[float | None]


def tip_reliefs_um(pair: GearPair) -> PerGear[float]:
    return pair.gears.map(lambda gear: gear.tip_relief.amount / UM if gear.tip_relief else 0.0)


def dimensions(pair: GearPair, sized: bool = True, has_width: bool = True) -> Dimensions:
    """Without a module (`sized`) or a face width, what depends on them is undefined."""
    scale = 1.0 if sized else math.nan
    path = pair.path

    def diameters(radius: Callable[[Gear], float]) -> PerGear[float]:
        return pair.gears.map(lambda gear: 2 * radius(gear) * scale)

    # The roll length is zero where contact starts on a base circle.
    pinion_sliding = path.specific_sliding(1e-12).pinion
    wheel_sliding = path.specific_sliding(path.contact_ratio - 1e-12).wheel
    return Dimensions(
        centre_distance_mm=pair.working_centre_distance * scale,
        working_pressure_angle_deg=math.degrees(pair.working_pressure_angle),
        contact_ratio=pair.contact_ratio,
        overlap_ratio=pair.overlap_ratio if (sized and has_width) or not pair.overlap_ratio else math.nan,
        backlash_mm=round(pair.backlash, 9) * scale + 0.0,
        base_pitch_mm=path.base_pitch * scale,
        path_points=path.points,
        reference_diameter_mm=diameters(lambda gear: gear.reference_radius),
        base_diameter_mm=diameters(lambda gear: gear.base_radius),
        tip_diameter_mm=diameters(lambda gear: gear.tip_radius),
        form_diameter_mm=diameters(lambda gear: form(gear).radius),
        root_diameter_mm=diameters(lambda gear: gear.root_radius),
        bore_mm=diameters(lambda gear: gear.bore_radius),
        tip_thickness_mm=pair.gears.map(lambda gear: tip_thickness(gear) * scale),
        undercut=pair.gears.map(lambda gear: form(gear).undercut),
        largest_specific_sliding=PerGear(float(pinion_sliding), float(wheel_sliding)),
        tip_relief_um=tip_reliefs_um(pair),
        tip_relief_start_diameter_mm=pair.gears.map(lambda g: g.tip_relief.start_diameter if g.tip_relief else None),
    )


@dataclass(frozen=True)
class BriefDimensions:
    """What a large sweep keeps of `Dimensions`."""

    centre_distance_mm: float
    working_pressure_angle_deg: float
    contact_ratio: float
    overlap_ratio: float
    tip_diameter_mm: PerGear[float]
    tip_relief_um: PerGear[float]


_unmodified_dimensions = lru_cache(maxsize=8)(dimensions)


def brief_dimensions(pair: GearPair, sized: bool, has_width: bool) -> BriefDimensions:
    whole = _unmodified_dimensions(pair.unmodified, sized, has_width)
    return BriefDimensions(
        whole.centre_distance_mm,
        whole.working_pressure_angle_deg,
        whole.contact_ratio,
        whole.overlap_ratio,
        whole.tip_diameter_mm,
        tip_reliefs_um(pair),
    )
