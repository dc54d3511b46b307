"""One gear meshed for vibration: coarser in the tooth than for contact, finer through the body."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from pitchline.fem.bodies.double_helical import DoubleHelicalBody
from pitchline.fem.bodies.face_shapes import Solid, rising_shapes
from pitchline.fem.bodies.plane import PlaneBody
from pitchline.fem.bodies.polynomial_face import PolynomialFaceBody
from pitchline.fem.bodies.solid import SolidBody
from pitchline.fem.compliance.gear_model import GearModel, with_mirrored_helix
from pitchline.fem.meshing.resolution import MeshLevel, Resolution
from pitchline.fem.meshing.sector import MeshSizes, Sector, mesh_sector
from pitchline.geometry import DesignError, Gear
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.idealisation import Kind
from pitchline.geometry.lazy import cached_property

_SCALE = {"coarse": 1.5, "normal": 1.0, "fine": 0.65}
_SOLID = MeshSizes(flank=1.2, fillet=1.6, growth=0.6, hub=0.3)
_SOLID_FEW_TEETH = replace(_SOLID, flank=0.8, fillet=1.0)
"""The teeth of a small pinion bend even in its lowest modes."""
_SOLID_FOR_STRESS = replace(_SOLID, flank=0.28, fillet=0.25, coast=2.6)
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
    def body(self) -> PlaneBody | SolidBody | DoubleHelicalBody:
        gear, kind = self.gear, self.resolution.kind
        if kind != "solid":
            return PlaneBody(self.sector.mesh, gear.material, kind == "plane_stress", gear.face_width)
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
        radii = np.linalg.norm(self.sector.points[self.sector.left[~np.isin(self.sector.left, held)]], axis=1)
        if isinstance(body, PlaneBody):
            return sparse.eye_array(2 * len(radii), format="csr")
        room = np.minimum(radii - 0.8 * gear.bore_radius, gear.root_radius - radii + 6 * gear.module)
        least = 0.6 * self.resolution.elements + 1.5 * abs(gear.twist) * gear.helix_width
        counts = np.ceil(np.maximum(least + 0.25 * gear.helix_width / room, 4))
        return _face_polynomials(body, counts)

    @property
    def highest_frequency(self) -> float:
        """In Hz. Above it a shear wave is shorter than three of the longest element edges."""
        corners = self.sector.points[self.sector.triangles[:, :3]]
        longest = float(np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max())
        if self.body.dimension == 3:
            longest = max(longest, self.gear.helix_width / self.resolution.elements)
        return math.sqrt(self.gear.material.shear_modulus / density(self.gear)) / (3 * longest)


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
    scale = _SCALE[mesh]
    sizes = _sizes(gear, kind, for_stress)
    slenderness = gear.helix_width / gear.root_radius
    count = (
        2.1
        + 0.6 * math.log1p(gear.helix_width / gear.bore_radius)
        + slenderness * (0.25 + 0.6 * gear.root_radius * abs(gear.twist))
    )
    elements = round(min(max(count, 3), 9) / scale) if kind == "solid" else 1
    resolution = Resolution(kind, sizes.scaled(scale), 2, gear.face_width, 1, elements, 1, mid_face)
    return VibrationMesh(gear, resolution, for_stress)


def _sizes(gear: Gear, kind: Kind, for_stress: bool) -> MeshSizes:
    if kind != "solid":
        return _PLANE_FOR_STRESS if for_stress else _PLANE
    if for_stress:
        sizes = _SOLID_FOR_STRESS
    elif gear.teeth < 20:
        sizes = _SOLID_FEW_TEETH
    else:
        sizes = _SOLID
    # The singular stress at the ends of a held bore reaches in by a share of the face width.
    return replace(sizes, hub=min(sizes.hub, 0.12 * gear.face_width / gear.bore_radius))


def _face_polynomials(body: Solid, counts: Array) -> sparse.csr_array:
    """For each node of a solid's cut and each direction, its count of orthonormal polynomials along each helix."""
    stretches = [rising_shapes(layers) for layers in body.smooth_stretches]
    return sparse.csr_array(sparse.block_diag([own[:, : int(n)] for n in np.repeat(counts, 3) for own in stretches]))
