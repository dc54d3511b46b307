"""The `geometry` result: a pair's dimensions in the workflow's units."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from pitchline.analytics.dynamics.inertia import gear_mass, polar_inertia
from pitchline.geometry import Gear, GearPair, PerGear, tip_thickness
from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.cutting.shaper_cut import shaper_of
from pitchline.geometry.cutting.tip import tip_form_radius
from pitchline.pipeline.reading.units import UM

from .case import Case
from .inspection import Limits, inspection_data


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
        outer_diameter_mm: Of a ring. None for an external pair.
        cutter_teeth: Of a ring's shaper, given or assumed. None without one.
        reference_diameter_mm: Of the reference circle.
        base_diameter_mm: Of the base circle.
        tip_diameter_mm: Of the tip circle.
        form_diameter_mm: Where the fillet meets the involute.
        root_diameter_mm: Of the root circle.
        bore_mm: The bore's diameter. Of a gear cut on its shaft it is the shaft's hollow, or zero. NaN for a ring.
        mass_kg: Between the end faces. None without a density.
        inertia_kg_m2: Likewise, about the axis.
        tip_thickness_mm: The tooth's normal thickness on the tip circle.
        undercut: Whether the cutter takes away some of the involute.
        largest_specific_sliding: At the end of the path that lies at the gear's own root.
        tip_relief_um: The amount at the end of the driving flank's involute. Zero without a relief.
        tip_relief_start_diameter_mm: None without a relief.
        coast_tip_relief_um: The amount on the other flank.
        helix_slope_um: Of the driving flank, given or sized.
        crowning_um: Likewise.
        coast_helix_slope_um: Of the other flank.
        coast_crowning_um: Likewise.
        profile_shift: As cut, xE: that which gives the real tooth thickness.
        nominal_profile_shift: Before thinning.
        tip_form_diameter_mm: Where the involute ends.
        tooth_thickness_mm: Normal, on the reference circle. It is the middle of any limits.
        tooth_thickness_limits_mm: The lower and the upper. None unless the workflow gives limits.
        chordal_thickness_mm: Normal, on the reference circle.
        chordal_height_mm: Of that chord under the tip.
        span_teeth: The count for the span: the workflow's, or the one that touches mid-flank.
        span_mm: Over that count.
        span_limits_mm: As for the thickness.
        pin_diameter_mm: The workflow's, or one that touches mid-flank.
        over_pins_mm: Over two such pins, or in a ring between them.
        over_pins_limits_mm: As for the thickness.
        over_balls_mm: Over two balls of that diameter. It differs on a helical gear with an odd count of teeth.
        over_balls_limits_mm: As for the thickness.
        tolerances_um: Of ISO 1328-1, by name. None unless the gear has a `quality`.
    """

    centre_distance_mm: float
    working_pressure_angle_deg: float
    contact_ratio: float
    overlap_ratio: float
    backlash_mm: float
    base_pitch_mm: float
    path_points: dict[str, float]
    outer_diameter_mm: float | None
    cutter_teeth: int | None
    reference_diameter_mm: PerGear[float]
    base_diameter_mm: PerGear[float]
    tip_diameter_mm: PerGear[float]
    form_diameter_mm: PerGear[float]
    root_diameter_mm: PerGear[float]
    bore_mm: PerGear[float | None]
    mass_kg: PerGear[float | None]
    inertia_kg_m2: PerGear[float | None]
    tip_thickness_mm: PerGear[float]
    undercut: PerGear[bool]
    largest_specific_sliding: PerGear[float]
    tip_relief_um: PerGear[float]
    tip_relief_start_diameter_mm: PerGear[float | None]
    coast_tip_relief_um: PerGear[float]
    helix_slope_um: PerGear[float]
    crowning_um: PerGear[float]
    coast_helix_slope_um: PerGear[float]
    coast_crowning_um: PerGear[float]
    profile_shift: PerGear[float]
    nominal_profile_shift: PerGear[float]
    tip_form_diameter_mm: PerGear[float]
    tooth_thickness_mm: PerGear[float | None]
    tooth_thickness_limits_mm: PerGear[Limits]
    chordal_thickness_mm: PerGear[float | None]
    chordal_height_mm: PerGear[float | None]
    span_teeth: PerGear[int]
    span_mm: PerGear[float | None]
    span_limits_mm: PerGear[Limits]
    pin_diameter_mm: PerGear[float | None]
    over_pins_mm: PerGear[float | None]
    over_pins_limits_mm: PerGear[Limits]
    over_balls_mm: PerGear[float | None]
    over_balls_limits_mm: PerGear[Limits]
    tolerances_um: PerGear[dict[str, float] | None]


def _overlap_ratio(case: Case) -> float:
    overlap = case.drawn_pair.overlap_ratio
    return overlap if not overlap or case.has("module", "face_width") else math.nan


def tip_reliefs_um(pair: GearPair) -> PerGear[float]:
    return pair.gears.map(lambda gear: gear.tip_relief.amount / UM if gear.tip_relief else 0.0)


def dimensions(case: Case, solved: bool = True) -> Dimensions:
    """Of the real gears. Unless `solved`, an automatic modification is still zero."""
    pair, sized, has_width = case.cut_pair if solved else case.drawn_pair, case.has("module"), case.has("face_width")
    gears = zip(pair.gears, case.design.pair.gears, strict=True)
    pinion, wheel = (inspection_data(gear, spec, sized, has_width) for gear, spec in gears)
    scale = 1.0 if sized else math.nan
    path = pair.path

    def diameters(radius: Callable[[Gear], float]) -> PerGear[float]:
        return pair.gears.map(lambda gear: gear.diameter_at(radius(gear)) * scale)

    def weighed(value: Callable[[Gear], float]) -> PerGear[float | None]:
        is_known = case.has("module", "face_width", "material")
        return pair.unmodified.gears.map(lambda gear: value(gear) if is_known and gear.material.density else None)

    # The roll length is zero where contact starts on a base circle.
    pinion_sliding = path.specific_sliding(path.first + 1e-12).pinion
    wheel_sliding = path.specific_sliding(path.last - 1e-12).wheel
    return Dimensions(
        centre_distance_mm=pair.working_centre_distance * scale,
        working_pressure_angle_deg=math.degrees(pair.working_pressure_angle),
        contact_ratio=pair.contact_ratio,
        overlap_ratio=_overlap_ratio(case),
        backlash_mm=round(pair.backlash, 9) * scale + 0.0,
        base_pitch_mm=path.base_pitch * scale,
        path_points=path.points,
        reference_diameter_mm=diameters(lambda gear: gear.reference_radius),
        base_diameter_mm=diameters(lambda gear: gear.base_radius),
        tip_diameter_mm=diameters(lambda gear: gear.tip_radius),
        form_diameter_mm=diameters(lambda gear: form(gear).radius),
        root_diameter_mm=diameters(lambda gear: gear.root_radius),
        bore_mm=pair.gears.map(lambda gear: None if gear.is_ring else 2 * gear.hole_radius * scale),
        outer_diameter_mm=diameters(lambda gear: gear.bore_radius).wheel if pair.is_internal else None,
        cutter_teeth=shaper_of(pair.wheel).gear.teeth
        if pair.is_internal and not pair.wheel.root_fillet_radius
        else None,
        mass_kg=weighed(lambda gear: 1e3 * gear_mass(gear)),
        inertia_kg_m2=weighed(lambda gear: 1e-3 * polar_inertia(gear)),
        tip_thickness_mm=pair.gears.map(lambda gear: tip_thickness(gear) * scale),
        undercut=pair.gears.map(lambda gear: form(gear).undercut),
        largest_specific_sliding=PerGear(float(pinion_sliding), float(wheel_sliding)),
        tip_relief_um=tip_reliefs_um(pair),
        tip_relief_start_diameter_mm=pair.gears.map(lambda g: g.tip_relief.start_diameter if g.tip_relief else None),
        coast_tip_relief_um=tip_reliefs_um(pair.on_coast_flanks()),
        helix_slope_um=pair.gears.map(lambda gear: gear.helix_slope / UM),
        crowning_um=pair.gears.map(lambda gear: gear.crowning / UM),
        coast_helix_slope_um=pair.gears.map(lambda gear: gear.mirrored.helix_slope / UM),
        coast_crowning_um=pair.gears.map(lambda gear: gear.mirrored.crowning / UM),
        profile_shift=pair.gears.map(lambda gear: gear.cut_shift),
        nominal_profile_shift=pair.gears.map(lambda gear: gear.profile_shift),
        tip_form_diameter_mm=diameters(tip_form_radius),
        **{key: PerGear(pinion[key], wheel[key]) for key in pinion},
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


def brief_dimensions(case: Case) -> BriefDimensions:
    pair, scale = case.cut_pair, 1.0 if case.has("module") else math.nan
    return BriefDimensions(
        pair.unmodified.working_centre_distance * scale,
        math.degrees(pair.unmodified.working_pressure_angle),
        pair.contact_ratio,
        _overlap_ratio(case),
        pair.gears.map(lambda gear: gear.diameter_at(gear.tip_radius) * scale),
        tip_reliefs_um(pair),
    )
