"""Which kind of elastic model can stand for a pair."""

import math
from dataclasses import replace
from typing import Literal, get_args

from .cutting.shaper_cut import shaper_of
from .diagnostics import DesignError
from .gear import Gear
from .modifications import sections_differ
from .pair import GearPair
from .rack import Cutter

Kind = Literal["plane_strain", "plane_stress", "solid"]

MAX_OVERLAP_RATIO = 8


def varies_along_face(pair: GearPair) -> bool:
    """On either flank, so that the sign of the torque does not change the kind of model."""
    sides = (pair.pinion, pair.wheel, pair.pinion.coast, pair.wheel.coast)
    if pair.has_shafts or pair.pinion.body or pair.wheel.body:
        return True
    return bool(pair.misalignment or pair.pinion.helix_angle) or any(map(sections_differ, filter(None, sides)))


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
            "A plane model cannot hold a helix, a shaft, a web, misalignment or a modification along the face.",
            "Use kind: solid, or leave the kind out.",
            "model.kind",
        )
    return "solid"


def require_alike_teeth(gear: Gear) -> None:
    """For a response to the mesh, which is solved on one tooth that stands for all."""
    if gear.supports:
        raise DesignError(
            "Of a ring on supports only its own modes are found, and neither those of the assembly nor a response.",
            "Ask modal for `of: [pinion, wheel]`, or leave the supports out, which holds the whole outer circle.",
            "wheel.supports",
        )


def transverse_section(pair: GearPair) -> GearPair:
    """The unmodified spur pair with the same transverse section, but that a helical fillet's ellipse is a circle."""
    pinion, wheel = pair.unmodified.on_rigid_bores.gears.map(_as_spur)
    return GearPair(pinion, wheel, pair.working_centre_distance, face_offset=pair.face_offset)


def _as_spur(gear: Gear) -> Gear:
    # Heights in normal modules shrink by this in transverse ones.
    cos, rack = math.cos(gear.helix_angle), gear.rack
    tip_radius, cutter = gear.cutter_radius, None
    if gear.is_ring and not gear.root_fillet_radius:
        shaper = shaper_of(gear)
        tip_radius = shaper.round_radius / gear.module
        cutter = Cutter(shaper.gear.teeth, shaper.gear.profile_shift * cos)
    return replace(
        gear,
        module=gear.module / cos,
        pressure_angle=gear.transverse_pressure_angle,
        helix_angle=0.0,
        profile_shift=gear.profile_shift * cos,
        rack=replace(rack, addendum=rack.addendum * cos, dedendum=rack.dedendum * cos, tip_radius=tip_radius * cos),
        helix_gap=None,
        thinning=gear.thinning / cos,
        cutter=cutter,
        outer_diameter=gear.diameter_at(gear.bore_radius) if gear.is_ring else None,
    )
