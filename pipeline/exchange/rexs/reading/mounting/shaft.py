"""A REXS gear's shaft as workflow keys, with the bore that goes with it."""

from typing import Any

from pitchline.geometry.mounting.shaft import SAME_PLACE
from pitchline.pipeline.exchange.rexs.file import Component
from pitchline.pipeline.exchange.rexs.reading.meshes import mesh_of, planetary_stage_of
from pitchline.pipeline.exchange.rexs.reading.places import u_on_shaft
from pitchline.pipeline.exchange.rexs.reading.substances import constants_of
from pitchline.pipeline.exchange.rexs.reading.values import assumed, given
from pitchline.pipeline.exchange.rexs.terms import CUSTOM

from .bearings import bearing_keys
from .seat import NotHeldError, Seat
from .sections import Section, outline_of
from .shaft_loads import torque_place, warn_of_other_loads

_THINNEST_FITTED = 2.0
"""Modules between the root circle and the shaft. A gear with less would be cut on its shaft."""
_SAME_SIZE = 0.01


def shaft_keys(seat: Seat, bore: float | None) -> dict[str, Any]:
    """The gear's `shaft` and `bore`, from the bore that the file states. Empty if the file has no outline."""
    reading, shaft = seat.reading, seat.shaft
    if not (shaft and seat.parts(shaft, "shaft_section")):
        return {}
    _require_one_mate(seat)
    outline = outline_of(seat, shaft)
    middles = [u for helix in seat.helices if (u := u_on_shaft(reading, helix)) is not None]
    if len(middles) < len(seat.helices):
        raise NotHeldError(f"The file does not say where the {seat.name} is on it.")
    gear_at = outline.place(sum(middles) / len(middles))
    keys = {
        "sections": outline.sections,
        "gear_at": gear_at,
        "torque_at": torque_place(seat, shaft, outline, gear_at),
        "bearings": bearing_keys(seat, shaft, outline),
        "material": _material(seat, shaft),
    }
    warn_of_other_loads(seat, shaft)
    return {"bore": _bore(seat, bore, outline.sections, gear_at), "shaft": given(keys)}


def _require_one_mate(seat: Seat) -> None:
    reading, gear = seat.reading, seat.helices[0]
    stages = [stage for role in ("gear_1", "gear_2") for stage in reading.related("stage", role, gear, "stage")]
    if any((mesh := mesh_of(reading, stage)) and planetary_stage_of(reading, mesh) for stage in stages):
        raise NotHeldError("In a planetary stage the forces of several meshes bend them.")
    if len(stages) > 1:
        raise NotHeldError(f"The {seat.name} has {len(stages)} mates, whose forces a workflow cannot add up.")


def _material(seat: Seat, shaft: Component) -> dict[str, Any] | None:
    material = seat.reading.referenced(shaft, "material")
    keys = constants_of(seat.reading, material) if material else {}
    return keys if {"youngs_modulus", "poisson_ratio"} <= keys.keys() else None


def _bore(seat: Seat, stated: float | None, sections: list[Section], gear_at: float) -> float | None:
    """Zero for a gear that is cut on its shaft, and None for one that is fitted on it."""
    gear, under, start = seat.gear, [], 0.0
    for section in sections:
        if abs(start + section["length"] / 2 - gear_at) < (section["length"] + gear.overall_width) / 2 - SAME_PLACE:
            under.append(section)
        start += section["length"]
    diameter = max((section["diameter"] for section in under), default=0.0)
    hollow = max((section.get("bore", 0.0) for section in under), default=0.0)
    if stated is None:
        if seat.reading.flag(seat.helices[0], f"{CUSTOM}is_fitted"):
            return None
        is_cut = gear.root_radius - diameter / 2 < _THINNEST_FITTED * gear.module
        how = "cut on its shaft" if is_cut else f"fitted on its shaft of {diameter:g} mm"
        assumed(f"The file gives no bore for the {seat.name}, so it is taken as {how}.")
        return 0.0 if is_cut else None
    if stated >= (1 - _SAME_SIZE) * diameter:
        return stated
    if abs(stated - hollow) > _SAME_SIZE * diameter:
        assumed(f"The {seat.name}'s bore of {stated:g} mm is smaller than its shaft, so it is taken as cut on that.")
    return 0.0
