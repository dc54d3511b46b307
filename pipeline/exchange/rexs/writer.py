"""The pair as one cylindrical stage of REXS 1.6."""

import math
from collections.abc import Mapping
from datetime import UTC, datetime
from importlib.metadata import version
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from pitchline.geometry import Gear, GearPair, Material
from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.reading.units import NEWTON_METRE, RPM
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.building.substances import MATERIAL_UNITS

from .terms import CROWNINGS, CUSTOM, MATERIAL, RELIEFS, extent_key, rounded

Value = float | str | None
"""None leaves the attribute out."""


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


def rexs_bytes(title: str, case: Case, designed: Mapping[str, Gear]) -> bytes:
    """What the workflow leaves out, such as the load or a material, the file leaves out too."""
    pair = case.pair
    model = _Model()
    _warn_of_losses(pair)
    unit = model.component("gear_unit", title)
    stage = model.component(
        "cylindrical_stage",
        title,
        center_distance=(pair.working_centre_distance, "mm"),
        **{f"{CUSTOM}misalignment": (pair.misalignment or None, "mm")},
    )
    model.relate("assembly", assembly=unit, part=stage)
    gears = []
    for name, gear in designed.items():
        drives = name == "pinion"
        speed = case.speed / RPM if drives and case.has("speed") else None
        torque = case.torque / NEWTON_METRE if drives and case.has("torque") else None
        shaft = model.component(
            "shaft", f"{name} shaft", defines_speed=speed is not None, rotational_speed=(speed, "1 / min")
        )
        body = _gear(model, name, gear)
        gears.append(body)
        data = model.component("cylindrical_stage_gear_data", name, is_driving_gear=drives, torque=(torque, "N m"))
        model.relate("assembly", assembly=unit, part=shaft)
        model.relate("assembly", assembly=shaft, part=body)
        model.relate("stage_gear_data", stage=stage, gear=body, stage_gear_data=data)
        if getattr(case.design.pair, name).material:
            model.relate("reference", origin=body, referenced=_material(model, gear.material))
    model.relate("stage", stage=stage, gear_1=gears[0], gear_2=gears[1])
    ElementTree.indent(model.root)
    return bytes(ElementTree.tostring(model.root, "UTF-8", xml_declaration=True)) + b"\n"


def _gear(model: _Model, name: str, gear: Gear) -> Element:
    own = {"bore": gear.bore, "profile_slope": gear.profile_slope, "helix_slope": gear.helix_slope}
    body = model.component(
        "cylindrical_gear",
        name,
        number_of_teeth=gear.teeth,
        normal_module=(gear.module, "mm"),
        helix_angle_reference_diameter=(math.degrees(gear.helix_angle), "deg"),
        face_width=(gear.face_width, "mm"),
        tip_diameter=(2 * gear.tip_radius, "mm"),
        root_diameter=(2 * gear.root_radius, "mm"),
        **{CUSTOM + key: (value or None, "mm") for key, value in own.items()},
    )
    tool = model.component(
        "rack_shaped_tool",
        f"{name} cutter",
        addendum_coefficient_reference_profile=gear.rack.dedendum,
        tip_radius_factor=gear.cutter_radius,
    )
    flanks = {}
    for side in ("left", "right"):
        flank = model.component(
            "cylindrical_gear_flank",
            f"{name}, {side} flank",
            normal_pressure_angle=(math.degrees(gear.pressure_angle), "deg"),
            addendum_modification_coefficient=gear.profile_shift,
            addendum_coefficient_basic_profile=gear.rack.addendum,
        )
        settings = model.component(
            "cylindrical_gear_manufacturing_settings",
            f"{name}, {side} flank",
            generated_addendum_modification_coefficient=gear.cut_shift,
        )
        flanks[side] = flank
        step = model.relate("manufacturing_step", workpiece=flank, tool=tool, manufacturing_settings=settings)
        step.set("order", "1")
        for modification in _modifications(model, name, gear):
            model.relate("reference", origin=flank, referenced=modification)
    model.relate("flank", gear=body, **flanks)
    return body


def _modifications(model: _Model, name: str, gear: Gear) -> list[Element]:
    made = []
    for key, (kind, *ends) in CROWNINGS.items():
        if amount := getattr(gear, key):
            values: dict[str, Value | tuple[Value, str]] = dict.fromkeys(ends, (amount, "mm"))
            values[f"shape_of_{kind}"] = "parabolic"
            made.append(model.component(kind, name, **values))
    for key, parts in RELIEFS.items():
        relief = getattr(gear, key)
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
    return made


def _material(model: _Model, material: Material) -> Element:
    values = {
        attribute: (getattr(material, key) / MATERIAL_UNITS.get(key, 1.0) / factor, unit)
        for key, (attribute, unit, factor) in MATERIAL.items()
        if getattr(material, key) is not None
    }
    return model.component("material", material.name, **values)


def _warn_of_losses(pair: GearPair) -> None:
    lost = []
    if pair.misalignment:
        lost.append("the misalignment")
    for name, gear in zip(GEAR_NAMES, pair.gears, strict=True):
        if gear.profile_slope:
            lost.append(f"the {name}'s profile_slope")
        if gear.helix_slope:
            lost.append(f"the {name}'s helix_slope")
        for key in RELIEFS:
            relief = getattr(gear, key)
            if relief and relief.amount and relief.shape == "rounded":
                lost.append(f"the rounding of the {name}'s {key}")
    if lost:
        warn("rexs_custom", f"Other programs will not see {', '.join(lost)}: the file holds them as custom attributes.")
