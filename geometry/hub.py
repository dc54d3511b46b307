"""A gear's body as plain rings, and their give."""

import math
from itertools import groupby
from typing import NamedTuple

from .gear import Gear

FLUSH = 0.02
"""Modules. A step lower than this is left out of a body."""


class Ring(NamedTuple):
    """Of rectangular section, in mm. Its faces `low` and `high` are z from mid-face."""

    inner: float
    outer: float
    low: float
    high: float

    @property
    def width(self) -> float:
        return self.high - self.low


def web_of(gear: Gear) -> Ring | None:
    """The web as every model and export has it, or None if the gear is a full disc.

    A face that all but meets an end face or the side of a groove is put there, and a hub of no thickness goes.
    """
    if not gear.body:
        return None
    least, end, groove = FLUSH * gear.module, gear.overall_width / 2, (gear.helix_gap or 0.0) / 2
    steps = (-end, end) if gear.helix_gap is None else (-end, end, -groove, groove)
    low, high = (next((step for step in steps if abs(step - z) < least), z) for z in gear.body.web_faces)
    inner, outer = gear.body.hub_diameter / 2, gear.body.rim_diameter / 2
    if inner < gear.bore_radius + least:
        inner = gear.bore_radius
    if (low <= -end and high >= end) or outer < inner + least:
        return None
    return Ring(inner, outer, max(low, -end), min(high, end))


def has_bending_rim(gear: Gear) -> bool:
    """Whether the rim bends as a ring, on a web or between supports, and so stresses the roots all round."""
    return bool(gear.supports or web_of(gear))


def held_size(gear: Gear) -> float:
    """The length over which the held circle shapes the modes: a bore's radius, or the thickness of a ring's rim."""
    return gear.root_radius - gear.bore_radius if gear.is_ring else gear.bore_radius


def body_rings(gear: Gear, hole_radius: float) -> list[Ring]:
    """From a hole of this radius out to the root circle: the hub, the web and the rim, or one full disc."""
    disc = Ring(hole_radius, gear.root_radius, -gear.overall_width / 2, gear.overall_width / 2)
    if not (web := web_of(gear)):
        return [disc]
    rings = disc._replace(outer=web.inner), web, disc._replace(inner=web.outer)
    return [ring for ring in rings if ring.outer > ring.inner]


def body_contour(gear: Gear) -> list[tuple[float, float]]:
    """Radius and z of each corner of the real body inside the rim, from the −z end face through the hole to the other.

    Without a hole it runs along the axis.
    """
    rings = body_rings(gear, gear.hole_radius)
    points = [(r, ring.low) for ring in rings[::-1] for r in (ring.outer, ring.inner)]
    points += [(r, ring.high) for ring in rings for r in (ring.inner, ring.outer)]
    points = [point for point, _ in groupby(points)]
    # Where a web is flush with an end face, there is no corner.
    trios = zip(points, points[1:], points[2:], strict=False)
    return [point for before, point, after in trios if not before[1] == point[1] == after[1]]


def body_compliance(gear: Gear) -> float:
    """Wind-up from the bore to the root circle, on the base circle per unit line load over the gear's face.

    A web counts with its own width. Its bending under a helix's thrust or an offset load is not in it.
    """
    rings = body_rings(gear, gear.bore_radius)
    return sum(hub_compliance(gear, ring.inner, ring.outer) * (gear.overall_width / ring.width) for ring in rings)


def hub_compliance(gear: Gear, inner_radius: float, outer_radius: float) -> float:
    """Wind-up of the annulus between two radii, on the base circle per unit line load."""
    annulus = gear.sign * (inner_radius**-2 - outer_radius**-2)
    return gear.base_radius**2 / (4 * math.pi * gear.material.shear_modulus) * annulus


def hub_shift_compliance(gear: Gear, inner_radius: float, outer_radius: float) -> float:
    """Sideways give of that annulus per unit line load, from Kelvin's solution in plane strain."""
    kappa = 3 - 4 * gear.material.poisson_ratio
    return (
        kappa
        / (kappa + 1)
        * gear.sign
        * math.log(outer_radius / inner_radius)
        / (2 * math.pi * gear.material.shear_modulus)
    )
