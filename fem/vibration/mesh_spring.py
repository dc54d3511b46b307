"""The loaded mesh as springs between two elastic gears.

One spring has the shape of the contact load. In a solid a second one, that load times the distance along the
face, resists tilting. Shafts get a third for their bow, and under a double helix a fourth for one helix against the
other. The mesh's compliance from the contact solution holds the gears' own, so a spring gets only
what is left when the vibration mesh's compliance under the same load is taken off. The dimple under the load,
which depends on the mesh, is thereby taken off as much as it is put back.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from pitchline.fem.compliance.gear_model import strip_spans
from pitchline.fem.contact.loaded_lines import TOOTH_ORDER
from pitchline.fem.contact.solution import StaticSolution
from pitchline.geometry import DesignError, PerGear
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.diagnostics import warn
from pitchline.geometry.idealisation import Kind
from pitchline.geometry.lazy import cached_property

from .response_modes import response_modes
from .steady_shafts import steady_teeth
from .substructure import Substructure
from .tooth_loads import ToothLoads, flank_loads
from .vibration_mesh import VibrationMesh, vibration_mesh

_TORQUE_STEP = 0.05
_STRIPS = 12
"""Into which a plane contact's even load is cut, for a solid."""


@dataclass(frozen=True, eq=False)
class MeshContact:
    """Where a small rise in the mesh force goes, at one position."""

    cycle: StaticSolution
    position: float
    pair: Indices
    """Counted along the path from the one at `position`."""
    radius: PerGear[Array]
    pressure_angle: PerGear[Array]
    span: Array
    force: Array
    """Normal, per newton on the pinion's base circle."""
    share: Array
    """Of the pinion's torque."""
    strip: Indices
    path_position: Array

    @property
    def stiffness(self) -> float:
        """From bore to bore: the slope of force on deflection, averaged over the cycle."""
        return float(self.cycle.tangent_stiffness.mean())

    @cached_property
    def shapes(self) -> Array:
        """(patterns, points): on shafts, the factors of the load in each. They are orthonormal over the shares."""
        model = self.cycle.model
        pinion, width = model.pair.pinion, model.pair.overall_width
        z, hand = model.face[self.strip], model.hand[self.strip]
        # A helix's thrust has a lever too, along the path.
        tilt = z - hand * math.tan(pinion.base_helix_angle) * pinion.base_pitch * self.path_position
        shapes = [np.ones_like(z)]
        for shape in (hand, tilt / width, (z / width) ** 2):
            rest = shape - (np.array(shapes) @ (self.share * shape)) @ shapes
            # A single helix, or a load on few strips, has fewer.
            if (size := math.sqrt(self.share @ rest**2)) > 1e-6:
                shapes.append(rest / size)
        return np.array(shapes)

    @property
    def strip_sums(self) -> Array:
        """(patterns, 2 × strips): those patterns as the shafts take them."""
        model = self.cycle.model
        on_strip = self.share[:, None] * (self.strip[:, None] == np.arange(len(model.face)))
        from_pitch_point = self.path_position - model.pair.path.points["C"]
        return np.asarray(self.shapes @ np.hstack([on_strip, from_pitch_point[:, None] * on_strip]))

    def loads(self, side: int, mesh: VibrationMesh) -> ToothLoads:
        """The springs' patterns on the pinion (0) or the wheel (1)."""
        weights, z = [self.force], self.span.mean(axis=1)
        offset = z - self.share @ z
        if self.cycle.shafts:
            weights = list(self.force * self.shapes)
        elif mesh.body.dimension == 3:
            # A load on one strip alone has no lever along the face, and leaves this pattern zero.
            weights.append(self.force * offset / max(math.sqrt(self.share @ offset**2), 1e-3 * mesh.gear.module))
        tooth = TOOTH_ORDER[side] * self.pair
        return flank_loads(mesh, tooth, self.radius[side], self.pressure_angle[side], self.span, np.array(weights))

    def _compliance(self, meshes: PerGear[VibrationMesh], flexibility: float) -> float:
        """`flexibility` is that of both `meshes`, bores held, under the first pattern.

        After a plane contact it is taken from their sections as that contact saw them, so that the gears keep the
        softness of their free faces and the stiffness of an overhang.
        """
        model = self.cycle.model
        alike = all(m.resolution.kind == model.kind and m.gear.face_width == model.pair.face_width for m in meshes)
        if model.kind != "solid" and not alike:
            flexibility = sum(self._plane_flexibility(side, mesh) for side, mesh in enumerate(meshes))
        return 1 / self.stiffness - flexibility

    def springs(self, meshes: PerGear[VibrationMesh], flexibility: Array) -> Array:
        """Their compliance (patterns, patterns). `flexibility` (patterns) is each one's displacement under the first.

        The first can be negative, where one pair stands for the mean of one and two. The others are not.
        """
        compliance = self._compliance(meshes, float(flexibility[0]))
        matrix = np.diag([compliance] + [max(compliance, 0.0)] * (len(flexibility) - 1))
        if self.cycle.shafts:
            # The first pattern is that of an even approach. A tilt that the vibration meshes add would bend the shafts.
            matrix[0, 1:] = matrix[1:, 0] = -flexibility[1:]
        return matrix

    def _plane_flexibility(self, side: int, mesh: VibrationMesh) -> float:
        model = self.cycle.model
        plane = VibrationMesh(
            replace(mesh.gear, face_width=model.pair.face_width), replace(mesh.resolution, kind=model.kind)
        )
        loads = self.loads(side, plane)
        parts = response_modes(Substructure(plane), loads, 0.0, False, "modal")
        return sum(float((loads.work(modes)[0] ** 2 / modes.eigenvalue).sum()) for modes in parts)


def mesh_contact(cycle: StaticSolution) -> MeshContact:
    """With a pair at the pitch point, or as near to it as the middle half of the path allows."""
    model, torque = cycle.model, float(cycle.torque.mean())
    path = model.pair.path
    quarter = path.contact_ratio / 4
    position = float(np.clip(path.points["C"], path.first + quarter, path.last - quarter) - model.lead.mean().round(9))
    solution = steady_teeth(cycle).solve(torque * np.array([1, 1 + _TORQUE_STEP]), [position] * 2)
    rise = np.maximum(solution.force[1] - solution.force[0], 0)
    pair, strip = np.nonzero(rise)
    span = model.spans[strip]
    if model.kind != "solid":
        span = np.tile(strip_spans(model.pair.pinion, _STRIPS, model.pair.face_width), (len(pair), 1))
        pair, strip = np.repeat(pair, _STRIPS), np.repeat(strip, _STRIPS)

    def loaded(values: Array) -> Array:
        return np.asarray(values[0, pair, strip])

    touch, pinion, force = solution.touch, model.pair.pinion, rise[pair, strip]
    lever = force * loaded(touch.arm.pinion) / pinion.base_radius * math.cos(pinion.base_helix_angle)
    from_position = np.rint(solution.pair_position[0, pair] - position).astype(np.intp)
    return MeshContact(
        cycle,
        position,
        from_position,
        touch.radius.map(loaded),
        touch.pressure_angle.map(loaded),
        span,
        force / lever.sum(),
        lever / lever.sum(),
        strip,
        loaded(touch.position),
    )


def assembly_meshes(cycle: StaticSolution, kind: Kind, read: int | None = None) -> PerGear[VibrationMesh]:
    """Of the gears off their shafts. The pinion (0) or the wheel (1) that is `read` is meshed for stress."""
    model, pair = cycle.model, cycle.model.pair
    if pair.has_shafts and kind != "solid":
        raise DesignError("A plane model cannot vibrate on shafts.", "Use kind: solid.", "kind")
    gears = enumerate(zip(pair.gears, pair.mid_faces, strict=True))
    return PerGear(*(vibration_mesh(gear.alone, kind, model.mesh, side == read, z) for side, (gear, z) in gears))


def warn_of_limits(cycle: StaticSolution, kind: Kind) -> None:
    pair = cycle.model.pair
    if kind != "solid" and pair.has_overhang:
        warn(
            "unequal_faces",
            "A plane assembly takes the wider gear's teeth as loaded over their whole face, which makes them too "
            "stiff. Use kind: solid.",
        )
    if pair.pinion.helices == 2 and not pair.has_shafts:
        warn(
            "model_range",
            "The assembly vibrates with both bores held along their axes. A pinion that floats has a further, axial "
            "mode, and modes that load the two helices unequally come out too high.",
        )
    # A pair of teeth alone gives about 12.
    softness = min(g.material.youngs_modulus for g in pair.gears) * pair.face_width / cycle.tangent_stiffness.mean()
    if softness > 3000:
        warn(
            "model_range",
            "The hubs wind up hundreds of times as far as the teeth deflect, so the teeth's stiffness is a small "
            "difference of large numbers. Take all but the assembly's first mode as a guide, or use a larger bore.",
        )
