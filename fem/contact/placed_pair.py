"""A pair meshed and placed at one position, for a general contact solver."""

from dataclasses import dataclass, replace

import numpy as np

from pitchline.fem.compliance.gear_model import GearModel
from pitchline.fem.meshing.band_mesh import Band, band_mesh
from pitchline.fem.meshing.resolution import Resolution, modelled_gap
from pitchline.fem.meshing.sector import MeshSizes
from pitchline.fem.meshing.web import planes_with_web
from pitchline.fem.meshing.whole_gear import GearMesh, both_helices
from pitchline.geometry import Gear, PerGear
from pitchline.geometry.common import GEAR_NAMES, Array, Mask
from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.tooth.boundary import face_breaks, require_joined_helices
from pitchline.geometry.tooth.flank import face_removal, tip_of
from pitchline.geometry.tooth.outline import turned
from pitchline.geometry.touch import first_touch

from .loaded_lines import TOOTH_ORDER
from .solution import StaticSolution

_PLANE = MeshSizes(flank=0.4, fillet=0.25, growth=0.6, hub=0.25, coast=3.0)
_SOLID = MeshSizes(flank=0.7, fillet=0.7, growth=1.0, hub=0.5, coast=2.2, corner=0.6)
_SCALE = {"coarse": 1.4, "normal": 1.0, "fine": 0.6}
# Elements across half the band, which is refined a little beyond Hertz's width.
_ACROSS: dict[str, dict[str, float]] = {
    "plane": {"coarse": 3, "normal": 5, "fine": 9},
    "solid": {"coarse": 1, "normal": 1.5, "fine": 2.5},
}
_MARGIN = 1.25
_NEAR = 0.15
"""A pair whose gap under load is below this share of the mesh's deflection is given contact too."""


@dataclass(frozen=True)
class PlacedPair:
    meshes: PerGear[GearMesh]
    """In the pair's frame. They are the real gears, also where the solution is of their mirror image."""
    advance: float
    """How far the pinion is drawn ahead, on its base circle: the flanks then overlap about a band's width."""
    slide: float
    """How far a double helical pinion is drawn along +z, so that both helices start in contact."""
    half_width: float
    """Of the widest band of contact."""
    cornered: tuple[str, ...]
    """For each pair of flanks, the gear whose sharp edge is nearer to the contact."""


def placed_pair(solution: StaticSolution) -> PlacedPair:
    """The pair at the solution's first position. The solution says only where to refine."""
    model, pair = solution.model, solution.model.pair
    solid = model.kind == "solid"
    sizes = (_SOLID if solid else _PLANE).scaled(_SCALE[model.mesh])
    deflection = solution.transmission_error[0] - solution.unloaded_error[0]
    near = np.flatnonzero(solution.separation[0].min(axis=1) < _NEAR * deflection)
    widest = float(solution.half_width[0].max())
    halves = _MARGIN * np.maximum(solution.half_width[0].max(axis=1), widest / 2)
    if not solid:
        # The band on a rounding is narrow however high its load.
        narrow = _MARGIN * np.maximum(solution.half_width[0, :, 0], widest / 10)
        halves = np.where(_on_rounding(solution), narrow, halves)
    across = _ACROSS["solid" if solid else "plane"][model.mesh]
    indentation = (solution.half_width[0] ** 2 * solution.touch.curvature[0]).max() / 2
    advance = float(solution.unloaded_error[0] + min(indentation, deflection / 2))
    slide = float(solution.axial_float[0])
    turns = PerGear(advance / pair.pinion.base_radius, np.pi)
    angles = pair.tooth_angles(solution.pair_position[0, 0])

    def mesh(index: int) -> GearMesh:
        gear, mid_face = pair.gears[index], pair.mid_faces[index] if solid else 0.0
        # The pinion's flanks take the whole misalignment.
        tilt = pair.misalignment if index == 0 else 0.0
        planes = face_planes(gear, model.resolutions[index], sizes.corner) if solid else np.zeros(1)
        lead = -pair.pinion.turn_at(planes + mid_face) / pair.pinion.pitch_angle
        radius = first_touch(pair, solution.pair_position[0, :, None] + lead).radius[index]
        bands = {TOOTH_ORDER[index] * int(j): Band(radius[j], halves[j], halves[j] / across) for j in near}

        def removal(side: Gear, r: Array, z: Array) -> Array:
            return face_removal(side, r, z) + tilt * (z + mid_face) / pair.overall_width + abs(tilt) / 2

        own = band_mesh(gear, bands, planes, sizes, removal)
        # The angles are those of the section in the middle of the contact.
        turn = angles[index] + turns[index] - gear.twist * mid_face
        if gear.supports:
            own = own.on_supports(gear.supports, gear.supports.from_mesh - float(turn - np.pi))
        centre = np.array([0, index * pair.signed_centre_distance, mid_face + (slide if index == 0 else 0.0)])
        placed = replace(own, points=turned(own.points, turn) + centre)
        return placed.mirrored() if pair.coasting else placed

    cornered = tuple(_cornered(solution, int(j)) for j in near)
    return PlacedPair(PerGear(mesh(0), mesh(1)), advance, slide, widest, cornered)


def _on_rounding(solution: StaticSolution) -> Mask:
    """For each pair of a plane model, whether its band reaches a tip's rounding."""
    reaches = np.zeros(solution.pair_position.shape[1], dtype=bool)
    for gear, radius in zip(solution.model.pair.gears, solution.touch.radius, strict=True):
        if gear.tip_rounding:
            reaches |= radius[0, :, 0] + solution.half_width[0, :, 0] > tip_of(gear).start
    return reaches


def _cornered(solution: StaticSolution, index: int) -> str:
    """Across a face, the place counts where flanks under load meet at the widest angle."""
    touch, force = solution.touch, solution.force[0, index]
    strip = (touch.opening[0, index] * force).argmax() if force.any() else solution.separation[0, index].argmin()
    distances = []
    for gear, radius in zip(solution.model.pair.gears, touch.radius, strict=True):
        edges = [gear.edge_radius, form(gear).radius] if form(gear).cornered else [gear.edge_radius]
        distances.append(np.abs(radius[0, index, strip] - np.array(edges)).min())
    return GEAR_NAMES[int(np.argmin(distances))]


def face_planes(gear: Gear, resolution: Resolution, corner: float) -> Array:
    """The element boundaries of the solid model from the gear's own mid-face, with one on each end relief's start.

    `corner` is as in `MeshSizes`.
    """
    require_joined_helices(gear)
    planes = GearModel(gear, resolution).planes() - resolution.mid_face
    breaks = np.array(face_breaks(gear))
    if gear.helix_gap is not None:
        # The model gives a herringbone a thin gap, which the real gear has not.
        planes = planes[planes > 0] - (modelled_gap(gear) - gear.helix_gap) / 2
        breaks = breaks[breaks >= 0]
    clear = np.abs(planes[:, None] - breaks).min(axis=1) > np.diff(planes).min() / 2
    planes = np.union1d(planes[clear], breaks)
    planes = planes if gear.helix_gap is None else both_helices(gear, planes)
    return planes_with_web(gear, planes, corner, face_breaks(gear))
