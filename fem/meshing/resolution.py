"""What each mesh level means for each kind of model."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from pitchline.geometry import DesignError, Gear, GearPair, PerGear
from pitchline.geometry.idealisation import Kind
from pitchline.geometry.touch import first_touch

from .sector import MeshSizes

MeshLevel = Literal["coarse", "normal", "fine"]

_PLANE = MeshSizes(flank=0.13, fillet=0.14, growth=0.35, hub=0.15, coast=2.2)
_SOLID = MeshSizes(flank=0.32, fillet=0.29, growth=0.55, hub=0.4, coast=3.2)
_PLANE_SCALE = {"coarse": 1.8, "normal": 1.0, "fine": 0.55}
_SOLID_SCALE = {"coarse": 1.35, "normal": 1.0, "fine": 0.72}
_MOST_ELEMENTS, _MOST_STRIPS = {1: 24, 2: 16}, {1: 112, 2: 64}
"""On each of one or two helices."""
_AMPLE_STRIPS = {1: 56, 2: 32}
"""Beyond these a strip may be half as long again: long lines of contact average out its error."""
_THINNEST_GAP = 0.02
"""Modules. A herringbone's apex is a thin straight element, so that no layer belongs to both helices."""
_MOST_FORCE_SHAPES, _MOST_MOTION_SHAPES = 7, 18
_CLOSABLE, _MOST_HUGGING = 0.03, 4
"""Modules of gap, which is about twice what steel teeth can deflect; and pairs."""


@dataclass(frozen=True)
class Resolution:
    """All that a gear's compliance depends on besides the gear."""

    kind: Kind
    sizes: MeshSizes
    stations: int
    """Load points up the flank."""
    contact_width: float
    strips: int
    """Equal parts of the contact width, each with a load of its own."""
    elements: int
    """Across the contact width of one helix."""
    pairs: int
    """Tooth pairs that can be in contact, or near it, at one time."""
    mid_face: float = 0.0
    """The z of the gear's own. A model's z runs from the middle of the width in contact."""
    fineness: float = 1.0
    """Of a solid, against the normal mesh."""
    is_capped: bool = False
    """Whether the face is too wide to get all the elements and strips that it calls for."""


def resolution(pair: GearPair, kind: Kind, mesh: MeshLevel) -> Resolution:
    if mesh not in _PLANE_SCALE:
        raise DesignError(f"There is no mesh level {mesh!r}.", "Use coarse, normal or fine.", "model.mesh")
    helices = pair.pinion.helices
    # A double helix's lines of contact do not lie evenly round mid-face, which costs one pair more.
    pairs = math.ceil(pair.unmodified.contact_ratio) + 1 + helices + 2 * math.ceil(pair.overlap_ratio / 2 - 0.05)
    pairs += 2 * hugging_pairs(pair.unmodified)
    if kind != "solid":
        scale = _PLANE_SCALE[mesh]
        return Resolution(kind, _PLANE.scaled(scale), round(32 / scale) + 1, pair.face_width, 1, 1, pairs)
    scale = _SOLID_SCALE[mesh]
    wanted = _wanted_divisions(pair)
    elements, strips = min(wanted[0], _MOST_ELEMENTS[helices]), min(wanted[1], _MOST_STRIPS[helices])
    return Resolution(
        kind,
        _SOLID.scaled(scale),
        round(12 / scale) + 1,
        pair.face_width,
        2 * helices * round(strips / scale / 2),
        round(elements / scale),
        pairs,
        fineness=1 / scale,
        is_capped=(elements, strips) != wanted,
    )


@lru_cache(maxsize=64)
def hugging_pairs(plain: GearPair) -> int:
    """How many more pairs at each end of the path a load can close, where a ring has few teeth more than its pinion."""
    if not plain.is_internal:
        return 0
    outside = 0.9 + np.arange(min(_MOST_HUGGING, plain.pinion.teeth // 8))
    touch = first_touch(plain, np.array([-outside, plain.contact_ratio + outside]), far=_MOST_HUGGING)
    return int((touch.on_flank & (touch.gap < _CLOSABLE * plain.pinion.module)).any(axis=0).sum())


def _wanted_divisions(pair: GearPair) -> tuple[int, int]:
    """The elements and the strips that each helix needs at the normal mesh, before any limit."""
    # Loads vary along the face over about a tooth's depth, or over the axial pitch if that is shorter.
    width = pair.helix_width / pair.pinion.module
    elements = max(math.ceil(0.4 * width + pair.overlap_ratio / 2 + 3), 6)
    strips = max(math.ceil(2 * width + 10 * pair.overlap_ratio), 24)
    return elements, min(strips, max(_AMPLE_STRIPS[pair.pinion.helices], math.ceil(strips / 1.5)))


def resolutions(pair: GearPair, kind: Kind, mesh: MeshLevel) -> PerGear[Resolution]:
    shared = resolution(pair, kind, mesh)
    if kind != "solid" or not pair.face_offset:
        return PerGear(shared, shared)
    return pair.mid_faces.map(lambda mid_face: replace(shared, mid_face=mid_face))


class SupportShapes(NamedTuple):
    """How many polynomials along each helix a ring's outer circle gets."""

    forces: float
    motions: float
    is_capped: bool


def support_shapes(ring: Gear) -> SupportShapes:
    """What happens at the teeth has spread over about the rim's thickness when it reaches the supports.

    A helix needs more for its motions, since its sectors run slantwise over the supports' ends.
    """
    width = ring.helix_width / (ring.root_radius - ring.bore_radius)
    forces = min(3 + width / 3, _MOST_FORCE_SHAPES)
    motions = forces + 2.5 * width * abs(ring.twist * ring.bore_radius)
    return SupportShapes(forces, min(motions, _MOST_MOTION_SHAPES), motions > 1.2 * _MOST_MOTION_SHAPES)


def modelled_gap(gear: Gear) -> float:
    """Between two helices; zero for one."""
    return 0.0 if gear.helix_gap is None else max(gear.helix_gap, _THINNEST_GAP * gear.module)
