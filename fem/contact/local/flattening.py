"""The local contact term: how much more the surface sinks than a point at some depth under it."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pitchline.geometry import Gear, Material, PerGear
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.tooth.flank import flank_shape

from .real_gap import InnerBreaks
from .tip_corner import excess_at


@dataclass(frozen=True)
class Surface:
    """A flank as the contact sees it."""

    modulus: float
    lateral: float
    """Strain across over strain along, under one in-plane stress."""
    tip_angle: float
    """Inside the corner between flank and tip land, as if it had no chamfer."""
    chamfer_length: float = 0.0
    """From the end of the flank to that corner."""


@lru_cache(maxsize=16)
def surface_of(gear: Gear, plane_stress: bool) -> Surface:
    material, nu = gear.material, gear.material.poisson_ratio
    tip_angle = round(math.pi / 2 + float(flank_shape(gear, np.array(gear.tip_radius))[0]), 3)
    chamfer = (gear.tip_radius**2 - gear.edge_radius**2) / (2 * gear.base_radius)
    if plane_stress:
        return Surface(material.youngs_modulus, nu, tip_angle, chamfer)
    return Surface(material.plane_strain_modulus, nu / (1 - nu), tip_angle, chamfer)


def contact_modulus(surfaces: PerGear[Surface]) -> float:
    return 1 / sum(1 / surface.modulus for surface in surfaces)


def hertz_half_width(surfaces: PerGear[Surface], line_load: Array, curvature: Array) -> Array:
    return np.sqrt(4 / (np.pi * contact_modulus(surfaces)) * line_load / curvature)


class Flattening:
    """The law of a list of line contacts: Hertz's on the flank, and an inclined punch's where a tip cuts it off.

    A band that reaches a relief's start, a rounding or the edge over an undercut is solved for its own profile.
    """

    def __init__(
        self,
        surfaces: PerGear[Surface],
        curvature: Array,
        depth: PerGear[Array],
        tip_distance: PerGear[Array],
        past_tip: Array,
        inner_breaks: InnerBreaks | None = None,
    ) -> None:
        """`past_tip` is how far beyond a tip the extended flanks would touch: negative on the flank."""
        self._surfaces, self._inner_breaks = surfaces, inner_breaks
        self._hertz_squared = 4 / (np.pi * contact_modulus(surfaces)) / curvature
        self._depth, self._tip_distance, self._past_tip = depth, tip_distance, past_tip

    def __call__(self, points: Indices, line_load: Array) -> tuple[Array, Array]:
        """At some of the contacts: the approach per unit line load, and its derivative by line load."""
        hertz_squared = self._hertz_squared.take(points) * line_load
        hertz = np.sqrt(hertz_squared)
        past = np.maximum(self._past_tip.take(points), -hertz)
        # The band runs from the tip to where the pressure falls to zero; clear of the tip it is Hertz's.
        half_width = hertz_squared / (np.sqrt(past * past + 3 * hertz_squared) + past)
        middle = half_width + past
        shape = (middle * middle - np.maximum(past, 0) ** 2 + half_width * half_width / 2) / hertz_squared - 0.5
        both = middle + half_width
        centroid = half_width * both / (middle + both)
        tip_distance = [own.take(points) for own in self._tip_distance]
        from_tip = [np.maximum(own, centroid) for own in tip_distance]
        if self._inner_breaks and (found := self._inner_breaks(points, line_load, hertz)):
            index, band = found
            half_width[index] = band.half_width
            shape[index] = band.mean_gap * np.pi * band.modulus / (2 * band.line_load) - 0.5
            centroid = band.centroid
            for own, distance, away in zip(from_tip, tip_distance, (-centroid, centroid), strict=True):
                own[index] = np.maximum(distance.take(index) + away, band.half_width / 2)

        secant, tangent = np.zeros((2, len(points)))
        for surface, depths, distance in zip(self._surfaces, self._depth, from_tip, strict=True):
            depth, scale = depths.take(points), 2 / (np.pi * surface.modulus)
            nearness = np.log(depth / (distance + surface.chamfer_length))
            u = depth / half_width
            s = np.sqrt(1 + u * u)
            total = s + u
            lateral = surface.lateral / total
            value = np.log(total) - lateral * u + np.pi / 2 * excess_at(surface.tip_angle, surface.lateral, nearness)
            secant += scale * (value + shape)
            tangent += scale * (value - u / (2 * s) * (1 - lateral / total))
        return secant, tangent


def line_coupling(material: Material, depth: float, half_width: float, length: float, distance: Array) -> Array:
    """Boussinesq's surface less depth displacement, averaged over a strip, per unit line load on another.

    The strips are `length` long and lie on one line, their middles `distance` apart. Summed over a whole
    line it is the half-plane's value.
    """
    nu = material.poisson_ratio
    # A line this far beside the load sees what the middle of a Hertz band sees.
    beside = half_width / (2 * np.sqrt(np.e))

    def integrated_twice(x: Array) -> Array:
        surface, deep = np.hypot(x, beside), np.hypot(x, depth)
        logarithmic = x * (np.arcsinh(x / beside) - np.arcsinh(x / depth)) - surface + deep
        return np.asarray(logarithmic - deep / (2 * (1 - nu)))

    steps = integrated_twice(distance + length) - 2 * integrated_twice(distance) + integrated_twice(distance - length)
    return np.asarray(steps / (length * np.pi * material.plane_strain_modulus))


@lru_cache(maxsize=16)
def strip_coupling(
    material: Material, depth: float, half_width: float, length: float, strips: int, overhang: tuple[float, float]
) -> Array:
    """What differences in line load between strips add to the half-plane's flattening, (strips, strips).

    `half_width` is that of the mean load.
    The tooth runs on unloaded for `overhang` before the first strip and past the last. Its end faces act as
    mirrors, and `free_end_give` adds their freedom to bulge.
    """
    # Over stretches longer than the band the coupling does not depend on its width. Over shorter ones, a band
    # wider than any that the loads will make keeps the sum with their own flattening positive definite.
    half_width = min(3 * half_width, 1.5 * depth)
    middles = length * (np.arange(strips) + 0.5) + overhang[0]
    period = 2 * (strips * length + sum(overhang))
    # The kernel fades as 1/distance³, so images some forty depths away are lost in rounding.
    count = int(np.ceil(40 * depth / period)) + 1
    images = period * np.arange(-count, count + 1)[:, None]
    steps = length * np.arange(2 * strips - 1)
    direct, mirrored = (
        line_coupling(material, depth, half_width, length, offsets + images).sum(axis=0)
        for offsets in (steps, steps + 2 * middles[0])
    )
    i, j = np.ogrid[:strips, :strips]
    whole_line = 2 * (np.log(2 * np.sqrt(np.e) * depth / half_width) - 1 / (2 - 2 * material.poisson_ratio))
    own = free_end_give(material, depth, length * np.arange(strips + 1) + overhang[0], period / 2)
    own -= whole_line / (np.pi * material.plane_strain_modulus)
    return np.asarray(direct[abs(i - j)] + mirrored[i + j] + np.diag(own))


def free_end_give(material: Material, depth: float, edges: Array, width: float) -> Array:
    """How much further each strip sinks, against a point at `depth`, because the end faces are free.

    It is per unit line load. `edges` bound the strips, and are measured from one end of a tooth of this `width`.
    A mirror would hold an end face with the stress ν(σxx + σyy). Letting that go shortens the load line, again by
    Poisson's ratio, and so by ν²/E times a function of the distance s from the end. For an elastic quarter-space that
    function is 0.85·depth / (s + depth/4) to within 10 %. Load beyond the other end does not exist, and is taken off.
    The finite elements cannot supply this, since the tooth is read under the layer in which it happens.
    """

    def integral(s: Array) -> Array:
        return np.asarray(np.log((s + depth / 4) / (s + width + depth / 4)))

    from_both_ends = np.diff(integral(edges)) - np.diff(integral(width - edges))
    return np.asarray(
        0.85 * depth * from_both_ends / np.diff(edges) * material.poisson_ratio**2 / material.youngs_modulus
    )
