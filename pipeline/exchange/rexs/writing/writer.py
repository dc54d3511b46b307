"""The pair as a cylindrical stage of REXS 1.6, or as two if it is double helical.

Every u axis is the workflow's −z, so that the pinion turns positively. The datum faces are then at +z.
"""

import math
from contextlib import suppress
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from pitchline.geometry import DesignError, Gear, GearPair
from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.inspection.thickness import with_thickness
from pitchline.pipeline.exchange.rexs.terms import (
    CUSTOM,
    FLANK_ROUGHNESS,
    GENERATED_SHIFT,
    QUALITY,
    stock_feed,
)
from pitchline.pipeline.reading.units import NEWTON_METRE, RPM
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.building.thickness import drawn_thickness
from pitchline.pipeline.workflow.gear_schema import GearSpec

from .losses import warn_of_losses
from .model import Attributes, Model
from .modifications import write_modifications
from .mounting import u_of, write_bearing, write_body, write_outline
from .substances import write_lubricant, write_material


def rexs_bytes(title: str, case: Case) -> bytes:
    """What the workflow leaves out, such as the load or a material, the file leaves out too."""
    model = Model()
    warn_of_losses(case)
    unit = model.component("gear_unit", title)
    shafts = []
    casing = model.component("gear_casing", "housing") if case.cut_pair.has_shafts else None
    for name, gear, middle in zip(GEAR_NAMES, case.cut_pair.gears, _places(case.cut_pair, 0), strict=True):
        origin = _shaft_origin(gear, middle)
        speed = case.speed / RPM if name == "pinion" and case.has("speed") else None
        shaft = model.component(
            "shaft",
            f"{name} shaft",
            defines_speed=speed is not None,
            rotational_speed=(speed, "1 / min"),
            **_placed(unit, origin, _axis_place(case.cut_pair, name)),
        )
        shafts.append(shaft)
        model.relate("assembly", assembly=unit, part=shaft)
        if case.has("torque") or gear.shaft:
            model.relate("assembly", assembly=shaft, part=_shaft_load(model, name, case, gear))
        if gear.shaft and casing is not None:
            write_outline(model, name, gear.shaft, shaft)
            for number, bearing in enumerate(gear.shaft.bearings, start=1):
                u = u_of(gear.shaft, bearing.at)
                link = write_bearing(model, f"{name} bearing {number}", bearing, u, origin + u)
                model.relate("side", assembly=link, inner_part=shaft, outer_part=casing)
    if casing is not None:
        model.relate("assembly", assembly=unit, part=casing)
    oil = write_lubricant(model, case.design.lubricant) if case.design.lubricant else None
    for hand in (1, -1)[: case.cut_pair.pinion.helices]:
        stage = _stage(model, title, case, unit, shafts, hand)
        model.relate("assembly", assembly=unit, part=stage)
        if oil is not None:
            model.relate("reference", origin=stage, referenced=oil)
    ElementTree.indent(model.root)
    return bytes(ElementTree.tostring(model.root, "UTF-8", xml_declaration=True)) + b"\n"


def _axis_place(pair: GearPair, name: str) -> float:
    """Along the gear unit's w."""
    return pair.working_centre_distance if name == "wheel" else 0.0


def _shaft_origin(gear: Gear, middle: float) -> float:
    """Along the gear unit's u, from that of the gear's `middle`."""
    return middle - u_of(gear.shaft, gear.shaft.gear_at) if gear.shaft else 0.0


def _placed(unit: Element, along: float, across: float) -> Attributes:
    return {
        "reference_component_for_position": unit.attrib["id"],
        "support_vector": ([along, 0.0, across], "mm"),
        "u_axis_vector": ([1.0, 0.0, 0.0], "mm"),
        "w_axis_vector": ([0.0, 0.0, 1.0], "mm"),
    }


def _shaft_load(model: Model, name: str, case: Case, gear: Gear) -> Element:
    """The torque on the pinion's shaft is given, and the wheel's takes what is left."""
    torque = _signed_torque(case) if name == "pinion" and case.has("torque") else None
    return model.component(
        "external_load",
        f"{name} load",
        u_coordinate_on_shaft=(u_of(gear.shaft, gear.shaft.torque_at) if gear.shaft else 0.0, "mm"),
        transmits_torque=True,
        defines_torque=torque is not None,
        torque_around_u_axis=(torque, "N m"),
    )


def _signed_torque(case: Case) -> float:
    return (-1 if case.coasting else 1) * case.torque / NEWTON_METRE


def _contact_ratio(pair: GearPair) -> float | None:
    """None for a pair that cannot mesh."""
    with suppress(DesignError):
        return pair.contact_ratio if pair.contact_ratio > 0 else None
    return None


def _stage(model: Model, title: str, case: Case, unit: Element, shafts: list[Element], hand: int) -> Element:
    """`hand` is −1 for the mirrored helix of a double helical pair, at −z."""
    pair = case.cut_pair
    values: Attributes = {
        "center_distance": (pair.working_centre_distance, "mm"),
        "common_face_width": (pair.helix_width, "mm"),
        f"{CUSTOM}misalignment": (pair.misalignment or None, "mm"),
        "radial_contact_ratio": _contact_ratio(pair),
        "temperature_lubricant": (case.design.lubricant.temperature if case.design.lubricant else None, "C"),
        f"{CUSTOM}is_coasting": case.coasting or None,
    }
    stage = model.component("cylindrical_stage", title if hand > 0 else f"{title}, second helix", **values)
    torque = _signed_torque(case) / pair.pinion.helices if case.has("torque") else None
    roughness = case.design.lubricant.roughness if case.design.lubricant else None
    bodies = []
    for name, gear, shaft, place in zip(GEAR_NAMES, pair.gears, shafts, _places(pair, hand), strict=True):
        spec = getattr(case.design.pair, name)
        middle = _places(pair, 0)[GEAR_NAMES.index(name)]
        more = _placed(unit, place, _axis_place(pair, name)) | _thickness_series(spec)
        more |= {QUALITY: spec.quality, "u_coordinate_on_shaft": (place - _shaft_origin(gear, middle), "mm")}
        more[FLANK_ROUGHNESS] = (roughness[-1 if name == "wheel" else 0] if roughness else None, "mum")
        body = _gear(model, name, gear, spec, hand, more)
        bodies.append(body)
        if gear.body and hand > 0:
            blank = write_body(model, name, gear, gear.body, _placed(unit, middle, _axis_place(pair, name)))
            model.relate("assembly", assembly=body, part=blank)
        data = model.component(
            "cylindrical_stage_gear_data",
            name,
            is_driving_gear=name == ("wheel" if case.coasting else "pinion"),
            loaded_tooth_flank="left" if case.coasting else "right",
            torque=(torque if name == "pinion" else None, "N m"),
        )
        model.relate("assembly", assembly=shaft, part=body)
        model.relate("stage_gear_data", stage=stage, gear=body, stage_gear_data=data)
        if spec.material:
            model.relate("reference", origin=body, referenced=write_material(model, gear.material))
    model.relate("stage", stage=stage, gear_1=bodies[0], gear_2=bodies[1])
    return stage


def _places(pair: GearPair, hand: int) -> list[float]:
    """Of each helix's middle along the gear unit's u, which starts at what is furthest along +z.

    With a `hand` of 0 they are those of the whole gears.
    """
    middles = list(zip(pair.gears, pair.mid_faces, strict=True))
    highest = max(z + (u_of(g.shaft, g.shaft.gear_at) if g.shaft else g.overall_width / 2) for g, z in middles)
    return [highest - z - hand * (gear.overall_width - gear.helix_width) / 2 for gear, z in middles]


def _thickness_series(spec: GearSpec) -> Attributes:
    code = spec.thickness_allowance if isinstance(spec.thickness_allowance, str) else None
    return {"tooth_thickness_deviation_tolerance_series_din_3967_1978": code}


def _gear(model: Model, name: str, gear: Gear, spec: GearSpec, hand: int, more: Attributes) -> Element:
    values = more | {CUSTOM + key: (getattr(gear, key) or None, "mm") for key in ("tip_rounding", "root_fillet_radius")}
    values[f"{CUSTOM}is_fitted"] = True if gear.shaft and gear.bore is None else None
    drawn = next(iter(drawn_thickness(gear, spec).values()), None)
    limits = (drawn.most, drawn.least) if drawn and drawn.least < drawn.most else (gear.tooth_thickness,) * 2
    nominal = gear.tooth_thickness + gear.thinning
    cut = [with_thickness(gear, min(thickness, nominal)) for thickness in limits]
    for end, own in zip(("upper", "lower"), cut, strict=True):
        values[f"chordal_tooth_thickness_{end}_deviation"] = (-own.thinning if gear.thinning else None, "mm")
    body = model.component(
        "cylindrical_gear",
        name,
        number_of_teeth=gear.teeth,
        normal_module=(gear.module, "mm"),
        helix_angle_reference_diameter=(hand * math.degrees(gear.helix_angle), "deg"),
        face_width=(gear.helix_width, "mm"),
        tip_diameter=(2 * gear.tip_radius, "mm"),
        root_diameter=(2 * gear.root_radius, "mm"),
        inner_diameter=(None if gear.bore is None else 2 * gear.hole_radius, "mm"),
        datum_face_orientation="negative",
        **values,
    )
    feed = stock_feed(gear.rack.grinding_stock, gear.module, gear.pressure_angle)
    tool = None if gear.root_fillet_radius else _tool(model, name, gear, feed)
    flanks = {}
    # Seen from the datum face at +z, the driving flank is on the right of a tooth that points up.
    for side, removed in (("left", gear.coast or gear.flank), ("right", gear.flank)):
        flank = model.component(
            "cylindrical_gear_flank",
            f"{name}, {side} flank",
            normal_pressure_angle=(math.degrees(gear.pressure_angle), "deg"),
            addendum_modification_coefficient=gear.profile_shift,
            addendum_coefficient_basic_profile=gear.rack.addendum,
            tooth_tip_chamfer=(gear.tip_chamfer or None, "mm"),
        )
        flanks[side] = flank
        if tool is not None:
            values = {
                GENERATED_SHIFT: cut[0].cut_shift + feed,
                "machining_allowance": (gear.rack.grinding_stock or None, "mm"),
            }
            if limits[0] != limits[1]:
                values[f"{GENERATED_SHIFT}_upper_deviation"] = cut[0].cut_shift + feed
                values[f"{GENERATED_SHIFT}_lower_deviation"] = cut[1].cut_shift + feed
            settings = model.component("cylindrical_gear_manufacturing_settings", f"{name}, {side} flank", **values)
            step = model.relate("manufacturing_step", workpiece=flank, tool=tool, manufacturing_settings=settings)
            step.set("order", "1")
        for modification in write_modifications(
            model, name, removed, hand, hand * (gear.overall_width - gear.helix_width) / 2
        ):
            model.relate("reference", origin=flank, referenced=modification)
    model.relate("flank", gear=body, **flanks)
    return body


def _tool(model: Model, name: str, gear: Gear, feed: float) -> Element:
    rack = gear.rack
    values: Attributes = {"addendum_coefficient_reference_profile": rack.dedendum + feed}
    # The database lets the radius be zero, but not its factor.
    values |= {"tip_radius_factor": gear.cutter_radius} if gear.cutter_radius else {"tip_radius": (0.0, "mm")}
    if rack.protuberance:
        values["protuberance_amount"] = (rack.protuberance, "mm")
        values["protuberance_angle"] = (math.degrees(rack.protuberance_angle or gear.pressure_angle / 2), "deg")
    return model.component("rack_shaped_tool", f"{name} cutter", **values)
