"""One gear meshed for vibration: coarser in the tooth than for contact, finer through the body."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from pitchline.fem.bodies.face_shapes import Solid, family, rising_shapes
from pitchline.fem.bodies.plane import PlaneBody
from pitchline.fem.bodies.polynomial_face import PolynomialFaceBody
from pitchline.fem.bodies.webbed import WebbedBody
from pitchline.fem.compliance.gear_model import GearModel, with_mirrored_helix
from pitchline.fem.meshing.resolution import MeshLevel, Resolution, support_shapes
from pitchline.fem.meshing.sector import MeshSizes, Sector, mesh_sector
from pitchline.fem.meshing.web import in_web
from pitchline.geometry import DesignError, Gear
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.hub import held_size, web_of
from pitchline.geometry.idealisation import Kind
from pitchline.geometry.lazy import cached_property

_SCALE = {"coarse": 1.5, "normal": 1.0, "fine": 0.65}
_SOLID = MeshSizes(flank=1.2, fillet=1.6, growth=0.6, hub=0.3)
_SOLID_FEW_TEETH = replace(_SOLID, flank=0.8, fillet=1.0)
"""The teeth of a small pinion bend even in its lowest modes."""
_SOLID_FOR_STRESS = replace(_SOLID, flank=0.28, fillet=0.25, coast=2.6)
_SOLID_WITH_WEB = replace(_SOLID, flank=0.8, fillet=1.0, corner=0.4)
"""A rim bends in its roots."""
_EDGES_IN_A_BEND = 4
_FOR_A_RIM = 1
"""More polynomials along the face."""
_PLANE = MeshSizes(flank=0.45, fillet=0.6, growth=0.3, hub=0.15)
_PLANE_FOR_STRESS = replace(_PLANE, flank=0.15, fillet=0.2, coast=2.0)


@dataclass(frozen=True)
class VibrationMesh(GearModel):
    for_stress: bool = False

    @cached_property
    def sector(self) -> Sector:
        """Of the real outline, roundings included, whose corners so coarse a mesh must have nodes on."""
        return mesh_sector(self.gear, self.resolution.sizes)

    @cached_property
    def body(self) -> PlaneBody | Solid:
        gear, kind = self.gear, self.resolution.kind
        if kind != "solid":
            return PlaneBody(self.sector.mesh, gear.material, kind == "plane_stress", gear.face_width)
        if self.web:
            # No one polynomial follows a web, so the face has elements, which crowd to its ends as Lobatto's points do.
            low, high = self.helix_ends
            crowded = (1 - np.cos(np.linspace(0, np.pi, self.resolution.elements + 3))) / 2
            return self.swept(low + (high - low) * crowded, self.resolution.sizes.corner)
        planes = np.linspace(*self.helix_ends, self.resolution.elements + 1)
        return with_mirrored_helix(PolynomialFaceBody(self.sector.mesh, gear.material, planes, gear.twist), gear)

    @cached_property
    def mass(self) -> sparse.csr_array:
        return self.body.mass(density(self.gear))

    @cached_property
    def rotation(self) -> Array:
        """The sector's displacements when it turns clockwise by one radian."""
        x, y = self.sector.points.T
        return np.repeat(np.column_stack([y, -x, np.zeros_like(x)])[:, : self.body.dimension], len(self.body.layers))

    def cut_basis(self, held: Indices) -> sparse.csr_array:
        """The shapes that a cut may take: polynomials along the face, fewer away from the bore and the teeth."""
        gear, body = self.gear, self.body
        nodes = self.sector.left[~np.isin(self.sector.left, held)]
        radii = gear.radius_of(self.sector.points[nodes])
        if isinstance(body, PlaneBody):
            return sparse.eye_array(2 * len(radii), format="csr")
        room = np.minimum(
            radii - gear.bore_radius + 0.2 * abs(gear.bore_radius), gear.root_radius - radii + 6 * gear.module
        )
        least = 0.6 * self.resolution.elements + 1.5 * abs(gear.twist) * gear.helix_width
        counts = np.ceil(np.maximum(least + 0.25 * gear.helix_width / room, 4))
        if isinstance(body, WebbedBody):
            return _webbed_basis(body, nodes, counts + _FOR_A_RIM)[0]
        return _face_polynomials(body, counts)

    def inner_basis(self, nodes: Indices) -> tuple[sparse.csr_array | None, int | Indices]:
        """The shapes that these nodes may take, or None for any; and how many unknowns a node then has."""
        gear, body = self.gear, self.body
        if not isinstance(body, WebbedBody):
            return None, body.dimension * len(body.layers)
        count = 2 * self.resolution.elements + 1 + _FOR_A_RIM + 1.5 * abs(gear.twist) * gear.helix_width
        return _webbed_basis(body, nodes, np.full(len(nodes), count))

    @property
    def highest_frequency(self) -> float:
        """In Hz. Above it a shear wave is shorter than three of the longest element edges."""
        corners = self.sector.points[self.sector.triangles[:, :3]]
        edges = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2)
        longest = float(edges.max())
        if self.body.dimension == 3:
            longest = max(longest, self.gear.helix_width / self.resolution.elements)
        material = self.gear.material
        highest = math.sqrt(material.shear_modulus / density(self.gear)) / (3 * longest)
        if self.web:
            # A thin web's bending waves are shorter than that.
            edge = float(edges[in_web(self.web, self.sector.points, self.sector.triangles)].max())
            plate = self.web.width * math.sqrt(material.plane_strain_modulus / (12 * density(self.gear)))
            highest = min(highest, 2 * math.pi * plate / (_EDGES_IN_A_BEND * edge) ** 2)
        return highest


def density(gear: Gear) -> float:
    if gear.material.density is None:
        raise DesignError("Vibration needs the material's density.", "Add it.", "density")
    return gear.material.density


def vibration_mesh(
    gear: Gear, kind: Kind, mesh: MeshLevel, for_stress: bool = False, mid_face: float = 0.0
) -> VibrationMesh:
    """`mid_face` is the z of the gear's own, from the middle of a contact."""
    if mesh not in _SCALE:
        raise DesignError(f"There is no mesh level {mesh!r}.", "Use coarse, normal or fine.", "model.mesh")
    if kind != "solid" and web_of(gear):
        raise DesignError("A plane model cannot hold a web.", "Use kind: solid, or leave the kind out.", "model.kind")
    scale = _SCALE[mesh]
    sizes = _sizes(gear, kind, for_stress)
    slenderness = gear.helix_width / abs(gear.root_radius)
    count = (
        2.1
        + 0.6 * math.log1p(gear.helix_width / held_size(gear))
        + slenderness * (0.25 + 0.6 * abs(gear.root_radius * gear.twist))
    )
    if gear.supports:
        count = max(count, support_shapes(gear).motions / 2)
    elements = round(min(max(count, 3), 9) / scale) if kind == "solid" else 1
    resolution = Resolution(kind, sizes.scaled(scale), 2, gear.face_width, 1, elements, 1, mid_face)
    return VibrationMesh(gear, resolution, for_stress)


def _sizes(gear: Gear, kind: Kind, for_stress: bool) -> MeshSizes:
    if kind != "solid":
        return _PLANE_FOR_STRESS if for_stress else _PLANE
    if for_stress:
        sizes = _SOLID_FOR_STRESS
    elif web_of(gear) or gear.is_ring:
        sizes = _SOLID_WITH_WEB
    elif gear.tooth_count < 20:
        sizes = _SOLID_FEW_TEETH
    else:
        sizes = _SOLID
    # The singular stress at the ends of a held bore reaches in by a share of the face width.
    return replace(sizes, hub=min(sizes.hub, 0.12 * gear.face_width / abs(gear.bore_radius)))


def _webbed_basis(body: WebbedBody, nodes: Indices, counts: Array) -> tuple[sparse.csr_array, Indices]:
    """With the number of shapes of each node."""
    shapes = family(body, (0, 0, 0))
    used = shapes.used(nodes, counts)
    return sparse.csr_array(shapes.in_layers(nodes, used)), used.sum(axis=(1, 2))


def _face_polynomials(body: Solid, counts: Array) -> sparse.csr_array:
    """For each node of a solid's cut and each direction, its count of orthonormal polynomials along each helix."""
    stretches = [rising_shapes(layers) for layers in body.smooth_stretches]
    return sparse.csr_array(sparse.block_diag([own[:, : int(n)] for n in np.repeat(counts, 3) for own in stretches]))
