"""Where the torque enters a REXS shaft, and the loads on it that a workflow cannot hold."""

import math

from pitchline.pipeline.exchange.rexs.file import Component
from pitchline.pipeline.exchange.rexs.reading.gear_train import transmits
from pitchline.pipeline.exchange.rexs.reading.load import in_case
from pitchline.pipeline.exchange.rexs.reading.meshes import HELIX
from pitchline.pipeline.exchange.rexs.reading.places import u_on_shaft
from pitchline.pipeline.exchange.rexs.reading.values import assumed, left_out

from .links import links_of
from .seat import Seat, named
from .sections import Outline


def torque_place(seat: Seat, shaft: Component, outline: Outline, gear_at: float) -> float:
    """An external load or a coupling if there is one, and else another gear. Of several, the nearest."""
    reading = seat.reading
    outside = {
        load: reading.number(load, "u_coordinate_on_shaft", "mm")
        for load in seat.parts(shaft, "external_load")
        if _has_torque(seat, load)
    }
    for link in links_of(reading, shaft):
        if transmits(reading, link.part, seat.case):
            outside[link.part] = link.u(reading)
    gears = {gear: u_on_shaft(reading, gear) for gear in _other_gears(seat, shaft)}
    places = {part: outline.place(u) for part, u in (outside or gears).items() if u is not None}
    if not places:
        assumed(f"The file does not say where the torque enters the {seat.name}'s shaft. Check its torque_at.")
        return outline.place(outline.start)
    nearest = min(places, key=lambda part: abs(places[part] - gear_at))
    place, half = places[nearest], seat.gear.overall_width / 2
    if len(places) > 1:
        assumed(f"The torque may enter the {seat.name}'s shaft at {len(places)} places. {named(nearest)} is taken.")
    if abs(place - gear_at) < half - 1e-6:
        assumed(f"The torque enters within the {seat.name}'s face, at {named(nearest)}. It is moved to the nearer end.")
        return round(gear_at + math.copysign(half, place - gear_at), 9)
    return place


def warn_of_other_loads(seat: Seat, shaft: Component) -> None:
    reading, whose = seat.reading, f"The {seat.name}'s shaft"
    for gear in _other_gears(seat, shaft):
        left_out(
            f"{whose} also carries {named(gear)}, whose mesh force is left out{_force_beside_own(seat, gear)}. The "
            "shaft bends under this stage alone, so do not cut a lead correction from its misalignment."
        )
    for load in seat.parts(shaft, "external_load"):
        force = math.hypot(*(_of_load(seat, load, f"force_{axis}_direction", "N") for axis in "uvw"))
        moment = math.hypot(*(_of_load(seat, load, f"torque_around_{axis}_axis", "N m") for axis in "vw"))
        sizes = {f"a force of {force:.4g} N": force, f"a bending moment of {moment:.4g} N·m": moment}
        if found := [text for text, size in sizes.items() if size]:
            left_out(f"{whose} takes {' and '.join(found)} from {named(load)}. That is left out of its deflection.")
    for link in links_of(reading, shaft):
        if not link.is_bearing:
            left_out(f"{whose} is joined to {named(link.other)} by {named(link.part)}, which is taken not to bend it.")


def _of_load(seat: Seat, load: Component, key: str, unit: str) -> float:
    return seat.reading.number(in_case(load, seat.case, key), key, unit) or 0.0


def _has_torque(seat: Seat, load: Component) -> bool:
    stated = seat.reading.flag(in_case(load, seat.case, "transmits_torque"), "transmits_torque")
    if stated is not None:
        return stated
    return bool(_of_load(seat, load, "torque_around_u_axis", "N m") or _of_load(seat, load, "power", "kW"))


def _other_gears(seat: Seat, shaft: Component) -> list[Component]:
    gears = [part for part in seat.parts(shaft) if part.type.endswith("_gear") or part.type == "worm_wheel"]
    return [gear for gear in gears if gear not in seat.helices]


def _force_beside_own(seat: Seat, gear: Component) -> str:
    reading = seat.reading
    teeth, module = reading.number(gear, "number_of_teeth"), reading.number(gear, "normal_module", "mm")
    if gear.type != "cylindrical_gear" or not (teeth and module):
        return ""
    radius = abs(teeth * module / 2 / math.cos(math.radians(reading.number(gear, HELIX, "deg") or 0.0)))
    return f": under the same torque it is {seat.gear.reference_radius / radius:.2g} times this stage's"
