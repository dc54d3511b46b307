"""A planetary stage as REXS components: each planet with its pin and its bearing, and a stage for each mesh."""

import math
from xml.etree.ElementTree import Element

from pitchline.geometry import Bearing
from pitchline.pipeline.exchange.rexs.terms import CUSTOM
from pitchline.pipeline.reading.units import UM
from pitchline.pipeline.solving.stage_case import StageCase

from .gearbox import Gearbox, Place
from .model import Attributes
from .mounting import RIGID, write_bearing


def write_planetary(box: Gearbox, title: str, case: StageCase) -> None:
    spec, train, gears, model = case.planetary, case.train, case.real_gears, box.model
    values: Attributes = {
        f"{CUSTOM}input": train.input,
        f"{CUSTOM}has_floating_sun": spec.floating == "sun",
        f"{CUSTOM}pin_errors": ([error * UM for error in spec.pin_errors] if spec.pin_errors else None, "mm"),
    }
    whole = box.part(box.unit, "planetary_stage", title, values)
    carrier = box.part(whole, "planet_carrier", "carrier")
    shafts = _central_shafts(box, case)
    model.relate("assembly", assembly=carrier, part=shafts["carrier"])
    for member, shaft in shafts.items():
        model.relate(
            "planet_carrier_shaft" if member == "carrier" else "central_shaft", planetary_stage=whole, shaft=shaft
        )

    middle = max(gear.overall_width for gear in gears.values()) / 2
    sun, ring = (
        box.helices(shafts[name], name, gears[name], getattr(spec, name), middle, 0) for name in ("sun", "ring")
    )
    at_sun, at_ring = case.nominal.values()
    distance, stiffness = case.cut_pair.working_centre_distance, spec.planet.bearing_stiffness
    for number, angle in enumerate(train.angles.tolist(), start=1):
        name, place = f"planet {number}", Place(0.0, -distance * math.sin(angle) + 0.0, distance * math.cos(angle))
        shaft, pin = box.shaft(f"{name} shaft", place), box.shaft(f"{name} pin", place)
        model.relate("planet_shaft", planetary_stage=whole, shaft=shaft)
        model.relate("planet_pin", planetary_stage=whole, shaft=pin)
        model.relate("assembly", assembly=carrier, part=pin)
        bearing = Bearing(at=middle, axial=True, stiffness=stiffness and stiffness / UM)
        link = write_bearing(model, f"{name} bearing", bearing, middle, middle)
        model.relate("side", assembly=link, inner_part=pin, outer_part=shaft)
        planet = box.helices(shaft, name, gears["planet"], spec.planet, middle, 1)
        box.meshes(whole, f"sun and {name}", at_sun, sun, planet)
        box.meshes(whole, f"{name} and ring", at_ring, planet, ring)


def _central_shafts(box: Gearbox, case: StageCase) -> dict[str, Element]:
    """The input turns the way in which the sun turns positively against the carrier."""
    train, torque, speed = case.train, case.spec.torque, case.spec.load.speed
    way = math.copysign(1, train.sun_on_carrier)
    shafts: dict[str, Element] = {
        train.input: box.shaft(f"{train.input} shaft", Place(0.0), speed and way * speed),
        train.output: box.shaft(f"{train.output} shaft", Place(0.0)),
        train.held: box.shaft(f"{train.held} shaft", Place(0.0)),
    }
    if torque:
        box.load(shafts[train.input], train.input, way * torque)
        box.load(shafts[train.output], train.output, None)
    ends: Attributes = {f"u_coordinate_on_shaft_{side}_side": (0.0, "mm") for side in ("inner", "outer")}
    brake = box.model.component("coupling", f"{train.held} held", rotational_stiffness=(RIGID, "N mm / rad"), **ends)
    casing = box.part(box.unit, "gear_casing", "housing")
    box.model.relate("side", assembly=brake, inner_part=shafts[train.held], outer_part=casing)
    return shafts
