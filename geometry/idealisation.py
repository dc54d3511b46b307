"""Which kind of elastic model can stand for a pair."""

import math
from dataclasses import replace
from typing import Literal, get_args

from .diagnostics import DesignError
from .gear import Gear, Rack
from .pair import GearPair

Kind = Literal["plane_strain", "plane_stress", "solid"]

MAX_OVERLAP_RATIO = 8


def varies_along_face(pair: GearPair) -> bool:
    return bool(pair.misalignment) or any(
        gear.helix_angle
        or gear.crowning
        or gear.helix_slope
        or (gear.end_relief and gear.end_relief.amount)
        or (gear.deviations and len(gear.deviations.face_positions) > 1)
        for gear in pair.gears
    )


def model_kind(pair: GearPair, kind: Kind | None) -> Kind:
    """The kind asked for, if it can hold the pair; left out, the simplest that can."""
    if kind is not None and kind not in get_args(Kind):
        raise DesignError(f"There is no model kind {kind!r}.", f"Use {', '.join(get_args(Kind))}.", "model.kind")
    if abs(pair.pinion.helix_angle) > math.radians(45) + 1e-9:
        raise DesignError("The finite elements cover helix angles up to 45°.", "Reduce it.", "helix_angle")
    if pair.overlap_ratio > MAX_OVERLAP_RATIO:
        raise DesignError(
            f"The overlap ratio is {pair.overlap_ratio:.3g}, and the finite elements cover up to {MAX_OVERLAP_RATIO}.",
            "Model part of the face, with that part of the torque.",
            "face_width",
        )
    if not varies_along_face(pair):
        return kind or "plane_strain"
    if kind not in (None, "solid"):
        raise DesignError(
            "A plane model cannot hold a helix, misalignment or a modification along the face.",
            "Use kind: solid, or leave the kind out.",
            "model.kind",
        )
    return "solid"


def transverse_section(pair: GearPair) -> GearPair:
    """The unmodified spur pair with the same transverse section, but that a helical fillet's ellipse is a circle."""
    pinion, wheel = pair.unmodified.gears.map(_as_spur)
    return GearPair(pinion, wheel, pair.working_centre_distance)


def _as_spur(gear: Gear) -> Gear:
    # Heights in normal modules shrink by this in transverse ones.
    cos = math.cos(gear.helix_angle)
    return replace(
        gear,
        module=gear.module / cos,
        pressure_angle=gear.transverse_pressure_angle,
        helix_angle=0.0,
        profile_shift=gear.profile_shift * cos,
        rack=Rack(gear.rack.addendum * cos, gear.rack.dedendum * cos, gear.cutter_radius * cos),
        thinning=gear.thinning / cos,
    )
