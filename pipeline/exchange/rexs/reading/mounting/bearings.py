"""The bearings of a REXS shaft as workflow keys."""

import math
from typing import Any

from pitchline.pipeline.exchange.rexs.file import Component
from pitchline.pipeline.exchange.rexs.reading.values import Reading, assumed, given, left_out
from pitchline.pipeline.exchange.rexs.terms import BEARING_TYPES, PER_MICROMETRE, STIFFEST

from .links import Link, links_of, supports
from .seat import Seat, named
from .sections import Outline

_NOT_HELD = {
    "preload_force": ("N", "preload"),
    "preload_distance": ("mum", "preload"),
    "radial_clearance": ("mum", "radial clearance"),
    "misalignment_in_v_direction": ("mum", "offset from the axis"),
    "misalignment_in_w_direction": ("mum", "offset from the axis"),
}
_OBLIQUE = ("angular_contact_ball_bearing", "radial_tapered_roller_bearing")


def bearing_keys(seat: Seat, shaft: Component, outline: Outline) -> list[dict[str, Any]]:
    reading, links = seat.reading, []
    for link in links_of(reading, shaft):
        if link.is_bearing and supports(reading, link, shaft):
            links.append(link)
        elif link.is_bearing:
            left_out(
                f"The {seat.name}'s shaft also carries {named(link.other)}, in {named(link.part)}. That load is left "
                "out of its deflection."
            )
    bearings = {link: _bearing(seat, link, outline) for link in links if _is_radial(seat, link.part)}
    if unknown := [link.part for link, keys in bearings.items() if len(keys) == 1 and not _is_rigid(seat, link.part)]:
        assumed(
            f"The {seat.name}'s shaft is taken as rigidly held at {' and '.join(map(named, unknown))}: the file has "
            "neither a finite stiffness nor the sizes of one row of deep groove balls or cylindrical rollers. A "
            "bearing's give tilts the shaft, so add its stiffness, balls or rollers."
        )
    for link in _taking_thrust(seat, shaft, links) if bearings else ():
        nearest = min(bearings, key=lambda radial: abs(radial.u(reading) - link.u(reading)))
        if nearest is not link:
            assumed(f"{named(nearest.part)} takes the thrust of the {seat.name}'s shaft, for {named(link.part)}.")
        keys = bearings[nearest]
        stiffness = None if "balls" in keys else stiffness_of(seat.reading, link.part, "axial_stiffness")
        keys |= given({"axial": True, "axial_stiffness": _unless_rigid(stiffness)})
    return list(bearings.values())


def stiffness_of(reading: Reading, bearing: Component, key: str) -> float | None:
    """In N/µm."""
    return reading.number(bearing, key, "N / m", 1 / PER_MICROMETRE, most=math.inf)


def _unless_rigid(stiffness: float | None) -> float | None:
    return stiffness if stiffness and stiffness <= STIFFEST else None


def _is_rigid(seat: Seat, bearing: Component) -> bool:
    """On purpose. In a rolling bearing a huge stiffness only holds the place of the real one."""
    return (
        bearing.type == "concept_bearing" and (stiffness_of(seat.reading, bearing, "radial_stiffness") or 0) > STIFFEST
    )


def _is_radial(seat: Seat, bearing: Component) -> bool:
    stated = seat.reading.flag(bearing, "radial_force_absorption")
    if stated is not None:
        return stated
    is_axial = (seat.reading.word(bearing, "bearing_type") or "").startswith("axial")
    return not is_axial and stiffness_of(seat.reading, bearing, "radial_stiffness") != 0


def _bearing(seat: Seat, link: Link, outline: Outline) -> dict[str, Any]:
    reading, part = seat.reading, link.part
    whose = f"The {seat.name}'s {named(part)}"
    stiffness = _unless_rigid(stiffness_of(seat.reading, part, "radial_stiffness"))
    give = _rolling_elements(seat, part, whose) or given({"stiffness": stiffness})
    if reading.word(part, "bearing_type") in _OBLIQUE:
        left_out(f"{whose} has a contact angle. It is put at its middle: move it to the centre of its pressure.")
    if tilting := reading.number(part, "bending_stiffness", "N mm / rad", most=math.inf):
        left_out(
            f"{whose} has a tilting stiffness of {tilting:.3g} N·mm/rad, but is taken as free to tilt. The shaft "
            "therefore bends more than in the file."
        )
    for key, (unit, what) in _NOT_HELD.items():
        if reading.number(part, key, unit):
            left_out(f"{whose} has its {what} left out.")
    if link.other.type != "gear_casing":
        left_out(f"{whose} rests on {named(link.other)}, which is taken not to move.")
    return {"at": outline.place(link.u(reading))} | give


def _rolling_elements(seat: Seat, bearing: Component, whose: str) -> dict[str, Any]:
    """Empty unless the file has all that the workflow needs."""
    reading, rows = seat.reading, seat.parts(bearing, "rolling_bearing_row")
    kind = BEARING_TYPES.get(reading.word(bearing, "bearing_type") or "")
    elements = seat.parts(rows[0], "rolling_element") if len(rows) == 1 else []
    if not (kind and elements) or (reading.number(bearing, "number_of_bearing_rows") or 1) > 1:
        return {}
    row = rows[0]
    count = int(reading.number(row, "number_of_rolling_elements") or len(elements))
    diameter = reading.first(elements, "diameter_of_rolling_element", "mm")
    if kind == "balls":
        pitch = reading.number(row, "reference_diameter reference_diameter_rolling_bearing", "mm")
        sizes, is_whole = {"diameter": diameter, "pitch_diameter": pitch}, diameter and pitch
    else:
        contacts = [reading.number(row, f"significant_contact_length_{ring}_ring", "mm") for ring in ("inner", "outer")]
        length = min(filter(None, [reading.first(elements, "length_of_rolling_element", "mm"), *contacts]), default=0)
        sizes, is_whole = {"length": length, "diameter": diameter or None}, length
    if count < 3 or not is_whole:
        return {}
    return {kind: given({"count": count, **sizes, "clearance": _clearance(seat, bearing, whose)})}


def _clearance(seat: Seat, bearing: Component, whose: str) -> float | None:
    """In mm."""
    states = [f"{state}radial_bearing_clearance" for state in ("operating_", "mounted_", "")]
    stated = seat.reading.name_in(bearing, " ".join(states))
    clearance = seat.reading.number(bearing, stated, "mum", 1e-3) if stated else None
    if clearance is None:
        assumed(f"{whose} has no clearance in the file, so it gets none.")
    elif clearance < 0:
        left_out(f"{whose} has its radial preload left out.")
    elif stated != states[0]:
        assumed(f"{whose} has no operating clearance in the file, so its {stated} is taken.")
    return clearance if clearance and clearance > 0 else None


def _taking_thrust(seat: Seat, shaft: Component, links: list[Link]) -> list[Link]:
    """A workflow's bearing holds both ways. Of two that hold one way each, it is the one that this mesh loads."""
    # Seen from +z the pinion turns clockwise, and the mesh turns both gears the other way.
    thrust = (-1 if seat.gear.helix_angle > 0 else 1) * (-1 if seat.coasting else 1)
    both_ways: list[Link] = []
    loaded: list[Link] = []
    unloaded: list[Link] = []
    for link in links:
        word = seat.reading.word(link.part, "axial_force_absorption")
        if word == "both_directions" or (word is None and stiffness_of(seat.reading, link.part, "axial_stiffness")):
            both_ways.append(link)
        elif word in ("positive", "negative"):
            # It holds its inner ring against a push along that direction of u.
            holds = seat.u_in_z(link.part, shaft) * (1 if (word == "positive") == (link.side == "inner") else -1)
            (loaded if holds == thrust else unloaded).append(link)
    if both_ways or loaded:
        return both_ways or loaded[:1]
    if seat.gear.helix_angle and seat.gear.helices == 1 and links:
        stand_in = (unloaded or links)[0]
        assumed(f"No bearing of the {seat.name}'s shaft holds its thrust, so {named(stand_in.part)} is taken to.")
        return [stand_in]
    return []
