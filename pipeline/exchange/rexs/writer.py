"""The pair as a cylindrical stage of REXS 1.6, or as two if it is double helical. A shaft's u is the gears' z."""

import math
from datetime import UTC, datetime
from importlib.metadata import version
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from pitchline.geometry import Flank, Gear, GearPair, Material
from pitchline.geometry.common import GEAR_NAMES
from pitchline.pipeline.reading.units import NEWTON_METRE, RPM
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.building.substances import MATERIAL_UNITS

from .losses import warn_of_losses
from .terms import (
    CROWNINGS,
    CUSTOM,
    GENERATED_SHIFT,
    MATERIAL,
    QUALITY,
    RELIEFS,
    SECOND_HELIX,
    SLOPES,
    extent_key,
    rounded,
    stock_feed,
)

Value = float | str | None
"""None leaves the attribute out."""
Attributes = dict[str, Value | tuple[Value, str]]


class _Model:
    def __init__(self) -> None:
        date = datetime.now(UTC).isoformat(timespec="seconds")
        self.root = Element(
            "model", version="1.6", applicationId="Pitchline", applicationVersion=version("pitchline"), date=date
        )
        self._relations = SubElement(self.root, "relations")
        self._components = SubElement(self.root, "components")

    def component(self, kind: str, name: str, **attributes: Value | tuple[Value, str]) -> Element:
        """An attribute is a value, or a value and its unit."""
        # XML cannot hold control characters, even escaped.
        name = "".join(c if c.isprintable() else " " for c in name)
        component = SubElement(self._components, "component", id=str(len(self._components) + 1), type=kind, name=name)
        for key, given in attributes.items():
            value, unit = given if isinstance(given, tuple) else (given, "none")
            if value is not None:
                text = str(rounded(value) if isinstance(value, float) else value).lower()
                SubElement(component, "attribute", id=key, unit=unit).text = text
        return component

    def relate(self, kind: str, **roles: Element) -> Element:
        relation = SubElement(self._relations, "relation", id=str(len(self._relations) + 1), type=kind)
        for role, component in roles.items():
            SubElement(relation, "ref", id=component.attrib["id"], role=role, hint=component.attrib["type"])
        return relation


def rexs_bytes(title: str, case: Case) -> bytes:
    """What the workflow leaves out, such as the load or a material, the file leaves out too."""
    model = _Model()
    warn_of_losses(case)
    unit = model.component("gear_unit", title)
    shafts = []
    for name in GEAR_NAMES:
        speed = case.speed / RPM if name == "pinion" and case.has("speed") else None
        shafts.append(
            model.component(
                "shaft", f"{name} shaft", defines_speed=speed is not None, rotational_speed=(speed, "1 / min")
            )
        )
        model.relate("assembly", assembly=unit, part=shafts[-1])
    for hand in (1, -1)[: case.cut_pair.pinion.helices]:
        model.relate("assembly", assembly=unit, part=_stage(model, title, case, shafts, hand))
    ElementTree.indent(model.root)
    return bytes(ElementTree.tostring(model.root, "UTF-8", xml_declaration=True)) + b"\n"


def _stage(model: _Model, title: str, case: Case, shafts: list[Element], hand: int) -> Element:
    """`hand` is −1 for the mirrored helix of a double helical pair, at −z."""
    pair = case.cut_pair
    values: Attributes = {
        "center_distance": (pair.working_centre_distance, "mm"),
        "common_face_width": (pair.helix_width, "mm"),
        f"{CUSTOM}misalignment": (pair.misalignment or None, "mm"),
        f"{CUSTOM}face_offset": (pair.face_offset or None, "mm"),
        f"{CUSTOM}helix_gap": (pair.pinion.helix_gap, "mm"),
        f"{CUSTOM}is_coasting": case.coasting or None,
        SECOND_HELIX: hand < 0 or None,
    }
    stage = model.component("cylindrical_stage", title if hand > 0 else f"{title}, second helix", **values)
    torque = None
    if case.has("torque"):
        torque = (-1 if case.coasting else 1) * case.torque / NEWTON_METRE / pair.pinion.helices
    bodies = []
    for name, gear, shaft, place in zip(GEAR_NAMES, pair.gears, shafts, _places(pair, hand), strict=True):
        spec = getattr(case.design.pair, name)
        body = _gear(model, name, gear, hand, place, spec.quality)
        bodies.append(body)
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
            model.relate("reference", origin=body, referenced=_material(model, gear.material))
    model.relate("stage", stage=stage, gear_1=bodies[0], gear_2=bodies[1])
    return stage


def _places(pair: GearPair, hand: int) -> list[float | None]:
    """Of each gear's middle along its shaft, from the lowest end face. Centred gears need none."""
    if not pair.face_offset and pair.pinion.helices == 1:
        return [None, None]
    middles = list(zip(pair.gears, pair.mid_faces, strict=True))
    lowest = min(z - gear.overall_width / 2 for gear, z in middles)
    return [z + hand * (gear.overall_width - gear.helix_width) / 2 - lowest for gear, z in middles]


def _gear(model: _Model, name: str, gear: Gear, hand: int, place: float | None, quality: int | None) -> Element:
    own = {key: getattr(gear, key) or None for key in ("bore", "tip_rounding", "root_fillet_radius", *SLOPES)}
    if gear.coast:
        own |= {f"coast_{key}": getattr(gear.coast, key) for key in SLOPES}
    if gear.root_fillet_radius:
        # No rack cuts that fillet, so there is no cutter whose shift could give the thickness.
        own["thinning"] = gear.thinning
    values: Attributes = {CUSTOM + key: (value, "mm") for key, value in own.items()}
    values[QUALITY] = quality
    body = model.component(
        "cylindrical_gear",
        name,
        number_of_teeth=gear.teeth,
        normal_module=(gear.module, "mm"),
        helix_angle_reference_diameter=(hand * math.degrees(gear.helix_angle), "deg"),
        face_width=(gear.helix_width, "mm"),
        tip_diameter=(2 * gear.tip_radius, "mm"),
        root_diameter=(2 * gear.root_radius, "mm"),
        u_coordinate_on_shaft=(place, "mm"),
        datum_face_orientation="positive",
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
                GENERATED_SHIFT: gear.cut_shift + feed,
                "machining_allowance": (gear.rack.grinding_stock or None, "mm"),
            }
            settings = model.component("cylindrical_gear_manufacturing_settings", f"{name}, {side} flank", **values)
            step = model.relate("manufacturing_step", workpiece=flank, tool=tool, manufacturing_settings=settings)
            step.set("order", "1")
        for modification in _modifications(model, name, removed, hand):
            model.relate("reference", origin=flank, referenced=modification)
    model.relate("flank", gear=body, **flanks)
    return body


def _tool(model: _Model, name: str, gear: Gear, feed: float) -> Element:
    rack = gear.rack
    values: Attributes = {"addendum_coefficient_reference_profile": rack.dedendum + feed}
    # The database lets the radius be zero, but not its factor.
    values |= {"tip_radius_factor": gear.cutter_radius} if gear.cutter_radius else {"tip_radius": (0.0, "mm")}
    if rack.protuberance:
        values["protuberance_amount"] = (rack.protuberance, "mm")
        values["protuberance_angle"] = (math.degrees(rack.protuberance_angle or gear.pressure_angle / 2), "deg")
    return model.component("rack_shaped_tool", f"{name} cutter", **values)


def _modifications(model: _Model, name: str, flank: Flank, hand: int) -> list[Element]:
    made = []
    for key, (kind, *ends) in CROWNINGS.items():
        if amount := getattr(flank, key):
            values: Attributes = dict.fromkeys(ends, (amount, "mm"))
            values[f"shape_of_{kind}"] = "parabolic"
            made.append(model.component(kind, name, **values))
    for key, parts in RELIEFS.items():
        relief = getattr(flank, key)
        if not (relief and relief.amount):
            continue
        for kind, depth, extent in parts:
            values = {
                "shape_of_relief": relief.shape,
                depth: (relief.amount, "mm"),
                extent: (getattr(relief, extent_key(key)), "mm"),
            }
            if relief.shape == "rounded":
                values |= {"shape_of_relief": "linear", f"{CUSTOM}shape": "rounded"}
            made.append(model.component(kind, name, **values))
    if flank.flank_twist:
        # The custom copy tells the reader that the sign is Pitchline's.
        values = dict.fromkeys(("profile_twist", f"{CUSTOM}twist"), (hand * flank.flank_twist, "mm"))
        made.append(model.component("profile_twist", name, **values))
    return made


def _material(model: _Model, material: Material) -> Element:
    values = {
        attribute: (getattr(material, key) / MATERIAL_UNITS.get(key, 1.0) / factor, unit)
        for key, (attribute, unit, factor) in MATERIAL.items()
        if getattr(material, key) is not None
    }
    return model.component("material", material.name, **values)
