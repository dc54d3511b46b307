"""One meshed gear with its load points."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy import sparse

from pitchline.fem.bodies.elasticity import along
from pitchline.fem.bodies.plane import PlaneBody
from pitchline.fem.bodies.solid import SolidBody
from pitchline.fem.meshing.resolution import Resolution
from pitchline.fem.meshing.sector import Sector, mesh_sector
from pitchline.fem.meshing.shape_functions import value_operator
from pitchline.geometry import Gear
from pitchline.geometry.common import Array
from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.flank import flank_angle, roll_length
from pitchline.geometry.outline import flank_points

from .cyclic import CyclicBody


def station_radii(gear: Gear, count: int) -> Array:
    return np.linspace(form(gear).radius, gear.tip_radius, count)


def strip_edges(resolution: Resolution) -> Array:
    return np.linspace(-0.5, 0.5, resolution.strips + 1) * resolution.contact_width


def strip_middles(resolution: Resolution) -> Array:
    count = resolution.strips
    return (np.arange(count) - (count - 1) / 2) * (resolution.contact_width / count)


def face_polynomials(layers: Array, counts: Array) -> sparse.csr_array:
    """For each node of a solid's cut and each direction, its count of orthonormal polynomials along the face."""
    polynomials = np.linalg.qr(np.polynomial.legendre.legvander(layers / layers[-1], len(layers) - 1))[0]
    return sparse.csr_array(sparse.block_diag([polynomials[:, : int(n)] for n in np.repeat(counts, 3)]))


@dataclass(frozen=True)
class GearModel:
    """Loads act at stations up the flank, normal to the involute or along it, and spread over strips."""

    gear: Gear
    resolution: Resolution

    @cached_property
    def sector(self) -> Sector:
        return mesh_sector(self.gear, self.resolution.sizes)

    @cached_property
    def body(self) -> PlaneBody | SolidBody:
        gear, kind = self.gear, self.resolution.kind
        if kind == "solid":
            return SolidBody(self.sector.mesh, gear.material, self.planes(), gear.twist)
        return PlaneBody(self.sector.mesh, gear.material, kind == "plane_stress", self.resolution.contact_width)

    @cached_property
    def cyclic(self) -> CyclicBody:
        return CyclicBody(self.sector, self.body, self._cut_basis() if self.body.dimension == 3 else None)

    @cached_property
    def radii(self) -> Array:
        return station_radii(self.gear, self.resolution.stations)

    @cached_property
    def points(self) -> Array:
        return flank_points(self.gear, self.radii)

    @cached_property
    def directions(self) -> Array:
        """(stations, 2, dimension): into the flank, then down it in the transverse plane."""
        gear, helix = self.gear, self.gear.base_helix_angle
        slope = np.arctan2(roll_length(gear, self.radii), gear.base_radius) - flank_angle(gear, self.radii)
        cos, sin, zero = np.cos(slope), np.sin(slope), np.zeros_like(slope)
        normal = [-cos * math.cos(helix), -sin * math.cos(helix), zero - math.sin(helix)]
        tangent = [sin * math.cos(helix), -cos * math.cos(helix), zero]
        return np.array([normal, tangent]).transpose(2, 0, 1)[..., : self.body.dimension]

    def values_at(self, points: Array) -> sparse.csr_array:
        return value_operator(self.sector.mesh, points)

    def readings(self, points: Array) -> sparse.csr_array:
        """Takes displacements to (station, direction, layer) at one point for each station."""
        values = self.values_at(points)[np.repeat(np.arange(len(points)), 2)]
        return along(self.body, values, self.directions.reshape(-1, self.body.dimension))

    def strip_weights(self, shift: Array | float = 0.0) -> Array:
        """(..., strips, layers): the mean over each strip, moved along the face by `shift`."""
        edges = strip_edges(self.resolution) + np.asarray(shift)[..., None]
        return self.body.layer_weights(edges[..., :-1], edges[..., 1:])

    def planes(self) -> Array:
        """Finer towards the ends of the contact, where the free faces relax the stress."""
        half, count = self.resolution.contact_width / 2, self.resolution.elements
        even = np.linspace(-1, 1, count + 1)
        planes = half * (0.7 * even + 0.3 * np.sin(even * np.pi / 2))
        overhang, end = self.gear.face_width / 2 - half, planes[1] - planes[0]
        if overhang < end / 4:
            planes[[0, -1]] = -self.gear.face_width / 2, self.gear.face_width / 2
            return planes
        steps = 2.0 ** np.arange(1, math.ceil(math.log(overhang / end + 1, 3)) + 1)
        outside = half + overhang * np.cumsum(steps) / steps.sum()
        return np.concatenate([-outside[::-1], planes, outside])

    def _cut_basis(self) -> sparse.csr_array:
        """Polynomials along the face, fewer with depth: a pattern fades within its own wavelength."""
        gear, layers = self.gear, self.body.layers
        nodes = self.sector.left[~np.isin(self.sector.left, self.sector.bore)]
        depths = gear.root_radius - np.linalg.norm(self.sector.points[nodes], axis=1) + gear.module
        counts = np.ceil(4 + 1.2 * gear.face_width / depths + 1.5 * abs(gear.twist) * gear.face_width)
        return face_polynomials(layers, counts)


@lru_cache(maxsize=2)
def gear_model(gear: Gear, resolution: Resolution) -> GearModel:
    """The latest two are kept, factorised, since pictures of their fields often follow."""
    return GearModel(gear, resolution)
