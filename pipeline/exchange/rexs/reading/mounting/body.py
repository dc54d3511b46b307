"""A REXS gear_body as a rim, a web and a hub."""

from itertools import pairwise
from typing import Any

import numpy as np

from pitchline.geometry.common import Array
from pitchline.pipeline.exchange.rexs.file import Component
from pitchline.pipeline.exchange.rexs.reading.values import Reading, assumed, left_out
from pitchline.pipeline.exchange.rexs.terms import CUSTOM

from .seat import NotHeldError, Seat

_USUAL_HUB = 1.6
"""Bores, for a steel hub."""
_BANDS, _MOST_POINTS = 100, 1000
_SAME = 1e-3
"""mm"""


def own_bore(reading: Reading, gear: Component) -> float | None:
    return reading.number(gear, f"{CUSTOM}bore inner_diameter", "mm")


def stated_bore(seat: Seat) -> float | None:
    """A gear on a body sits on the body's outside, so the body's inside comes first."""
    return seat.reading.first(bodies_of(seat), "inner_diameter", "mm") or own_bore(seat.reading, seat.helices[0])


def bodies_of(seat: Seat) -> list[Component]:
    return list(dict.fromkeys(body for gear in seat.helices for body in seat.parts(gear, "gear_body")))


def body_keys(seat: Seat) -> dict[str, Any]:
    """The gear's `body`. Empty for a full disc."""
    reading, bodies = seat.reading, bodies_of(seat)
    if len(bodies) > 1:
        raise NotHeldError(f"It has {len(bodies)} parts, and a workflow's gear has one web.")
    body = bodies[0]
    u, v = ((reading.rows(body, f"body_contour_coordinate_{axis}") or [[]])[0] for axis in "uv")
    if 3 <= len(u) == len(v) <= _MOST_POINTS:
        sizes = _from_contour(seat, np.array(u) * seat.u_in_z(body, seat.helices[0]), np.array(v))
        if "arc" in (reading.words(body, "body_contour_element_type")):
            left_out(f"The arcs of the {seat.name}'s gear_body are taken as straight.")
    else:
        sizes = _from_thicknesses(seat, body)
    return {"body": {key: round(float(size), 9) + 0.0 for key, size in sizes.items()}} if sizes else {}


def _from_thicknesses(seat: Seat, body: Component) -> dict[str, float]:
    reading, gear = seat.reading, seat.gear
    rim, web = (reading.number(body, f"gear_body_{part}_thickness", "mm") for part in ("rim", "web"))
    if not web and reading.word(body, "level_of_detail") == "cylinder":
        return {}
    if not (rim and web):
        raise NotHeldError("The file gives neither its contour, nor both its rim and its web thickness.")
    if web >= gear.overall_width:
        return {}
    outside = min(reading.number(body, "outer_diameter", "mm") or np.inf, 2 * gear.root_radius)
    inside, bore = outside - 2 * rim, 2 * gear.bore_radius
    hub = min(_USUAL_HUB * bore, (bore + inside) / 2)
    assumed(
        f"The {seat.name}'s gear_body has no contour, so its web is taken as central and its hub as {hub:.4g} mm "
        "across. A web to one side loads that side of the face more: check web_offset."
    )
    return {"rim_diameter": inside, "hub_diameter": hub, "web_width": web}


def _from_contour(seat: Seat, z: Array, radius: Array) -> dict[str, float]:
    """The web is where the section is nearer to its narrowest than to the face width. The rim is on the mid-face."""
    width = seat.gear.overall_width
    edges = np.unique([*radius, *np.linspace(radius.min(), radius.max(), _BANDS + 1)])
    bands = [(low, high) for low, high in pairwise(edges) if high - low > 1e-6]
    if not bands:
        raise NotHeldError("Its contour encloses nothing.")
    inner, outer = np.array(bands).T
    faces = np.array([_faces(z, radius, middle) for middle in (inner + outer) / 2])
    faces -= faces[-1].mean()
    widths = np.diff(faces.clip(-width / 2, width / 2))[:, 0]
    if widths.min() > width - _SAME:
        return {}
    first, last = np.flatnonzero(widths < (widths.min() + width) / 2)[[0, -1]]
    web = slice(first, last + 1)
    low, high = np.average(faces[web].clip(-width / 2, width / 2), axis=0, weights=(outer - inner)[web])
    simple = np.tile([-width / 2, width / 2], (len(faces), 1))
    simple[web] = low, high
    if np.abs(faces - simple).max() > _SAME:
        left_out(
            f"The {seat.name}'s gear_body is simplified to a flat web between a rim and a hub as wide as the gear. "
            "Compare body with the drawing."
        )
    return {
        "rim_diameter": 2 * outer[last],
        "hub_diameter": 2 * inner[first],
        "web_width": high - low,
        "web_offset": (low + high) / 2,
    }


def _faces(z: Array, radius: Array, at: float) -> Array:
    """The z of the two places where the closed contour crosses this radius."""
    next_z, next_radius = np.roll(z, -1), np.roll(radius, -1)
    crosses = (radius < at) != (next_radius < at)
    if crosses.sum() != 2:
        raise NotHeldError(f"At a radius of {at:.4g} mm it has more than one web, or a hollow.")
    share = (at - radius[crosses]) / (next_radius - radius)[crosses]
    return np.sort(z[crosses] + share * (next_z - z)[crosses])
