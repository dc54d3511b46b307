"""A gear's shaft, bearings and body as REXS components. A shaft's u runs along −z, from its end at +z."""

from itertools import pairwise
from xml.etree.ElementTree import Element

from pitchline.geometry import Bearing, Body, Gear, Shaft, ShaftSection
from pitchline.pipeline.exchange.rexs.terms import BEARING_TYPES, PER_MICROMETRE
from pitchline.pipeline.reading.units import UM

from .model import Attributes, Model
from .substances import write_material

RIGID = 1e20
"""A stiffness in the standard's unit, as other programs write it."""


def u_of(shaft: Shaft, place: float) -> float:
    return max(float(shaft.length - place), 0.0)


def write_outline(model: Model, name: str, shaft: Shaft, component: Element) -> None:
    for section, end in reversed(list(zip(shaft.sections, shaft.steps[1:], strict=True))):
        _write_section(model, f"{name} shaft", section, component, u_of(shaft, end))
    if shaft.material:
        model.relate("reference", origin=component, referenced=write_material(model, shaft.material))


def write_ring_seat(model: Model, ring: Gear, shaft: Element, middle: float) -> None:
    """A ring has no outside in REXS, so its rim is a section of its shaft. `middle` is its u on that."""
    section = ShaftSection(ring.overall_width, ring.diameter_at(ring.bore_radius), ring.diameter_at(ring.root_radius))
    _write_section(model, "rim of the ring", section, shaft, middle - ring.overall_width / 2)


def _write_section(model: Model, name: str, section: ShaftSection, shaft: Element, start: float) -> None:
    sizes: Attributes = {"u_coordinate_on_shaft": (start, "mm"), "length": (section.length, "mm")}
    for side, diameter in (("outer", section.diameter), ("inner", section.bore)):
        sizes |= {f"{side}_diameter_{at}": (diameter, "mm") for at in ("begin", "end")}
    model.relate("assembly", assembly=shaft, part=model.component("shaft_section", name, **sizes))


def write_bearing(model: Model, name: str, bearing: Bearing, u: float, in_casing: float) -> Element:
    """`u` is its place on the shaft, and `in_casing` that in the gear unit."""
    values: Attributes = {
        "u_coordinate_on_shaft_inner_side": (u, "mm"),
        "u_coordinate_on_shaft_outer_side": (in_casing, "mm"),
        "radial_force_absorption": True,
        "axial_force_absorption": "both_directions" if bearing.axial else "no_direction",
    }
    if bearing.axial and not bearing.balls:
        values["axial_stiffness"] = _stiffness(bearing.axial_stiffness)
    elements = bearing.balls or bearing.rollers
    if elements is None:
        return model.component("concept_bearing", name, **values, radial_stiffness=_stiffness(bearing.stiffness))
    kind = "balls" if bearing.balls else "rollers"
    component = model.component(
        "rolling_bearing_with_detailed_geometry",
        name,
        **values,
        bearing_type=next(word for word, its_kind in BEARING_TYPES.items() if its_kind == kind),
        number_of_bearing_rows=1,
        operating_radial_bearing_clearance=(elements.clearance / UM, "mum"),
    )
    row = model.component(
        "rolling_bearing_row",
        name,
        number_of_rolling_elements=elements.count,
        pressure_angle=(0.0, "deg"),
        reference_diameter=(bearing.balls.pitch_diameter if bearing.balls else None, "mm"),
    )
    model.relate("ordered_assembly", assembly=component, part=row).set("order", "1")
    for number in range(1, elements.count + 1):
        element = model.component(
            "rolling_element",
            f"{name}, element {number}",
            diameter_of_rolling_element=(elements.diameter, "mm"),
            length_of_rolling_element=(bearing.rollers.length if bearing.rollers else None, "mm"),
        )
        model.relate("ordered_assembly", assembly=row, part=element).set("order", str(number))
    return component


def _stiffness(per_millimetre: float | None) -> tuple[float, str]:
    return per_millimetre * UM * PER_MICROMETRE if per_millimetre else RIGID, "N / m"


def write_body(model: Model, name: str, gear: Gear, body: Body, placed: Attributes) -> Element:
    """Its contour reaches to the root circle, with u from mid-face."""
    half, (low, high) = gear.overall_width / 2, body.web_faces
    radii = gear.hole_radius, body.hub_diameter / 2, body.rim_diameter / 2, gear.root_radius
    corners = []
    for way, web in ((1, -high), (-1, -low)):
        side = [(u, v) for u, band in zip((-way * half, web, -way * half), pairwise(radii), strict=True) for v in band]
        corners += side[::way]
    corners = list(dict.fromkeys(corners))
    return model.component(
        "gear_body",
        f"{name} body",
        level_of_detail="contour",
        inner_diameter=(2 * gear.hole_radius if gear.bore is not None else None, "mm"),
        outer_diameter=(2 * gear.root_radius, "mm"),
        length=(gear.overall_width, "mm"),
        gear_body_rim_thickness=(radii[3] - radii[2], "mm"),
        gear_body_web_thickness=(body.web_width, "mm"),
        body_contour_coordinate_u=([float(u) for u, _ in corners], "mm"),
        body_contour_coordinate_v=([float(v) for _, v in corners], "mm"),
        **placed,
    )
