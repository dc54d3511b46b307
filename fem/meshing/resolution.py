"""What each mesh level means for each kind of model."""

import math
from dataclasses import dataclass
from typing import Literal

from pitchline.geometry import DesignError, GearPair
from pitchline.geometry.idealisation import Kind

from .sector import MeshSizes

MeshLevel = Literal["coarse", "normal", "fine"]

_PLANE = MeshSizes(flank=0.13, fillet=0.14, growth=0.35, hub=0.15, coast=2.2)
_SOLID = MeshSizes(flank=0.32, fillet=0.29, growth=0.55, hub=0.4, coast=3.2)
_PLANE_SCALE = {"coarse": 1.8, "normal": 1.0, "fine": 0.55}
_SOLID_SCALE = {"coarse": 1.35, "normal": 1.0, "fine": 0.72}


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
    """Across the contact width."""
    pairs: int
    """Tooth pairs that can be in contact, or near it, at one time."""


def resolution(pair: GearPair, kind: Kind, mesh: MeshLevel) -> Resolution:
    if mesh not in _PLANE_SCALE:
        raise DesignError(f"There is no mesh level {mesh!r}.", "Use coarse, normal or fine.", "model.mesh")
    pairs = math.ceil(pair.contact_ratio) + 2 + 2 * math.ceil(pair.overlap_ratio / 2 - 0.05)
    if kind != "solid":
        scale = _PLANE_SCALE[mesh]
        return Resolution(kind, _PLANE.scaled(scale), round(32 / scale) + 1, pair.face_width, 1, 1, pairs)
    scale = _SOLID_SCALE[mesh]
    # Loads vary along the face over about a tooth's depth, or over the axial pitch if that is shorter.
    width = pair.face_width / pair.pinion.module
    elements = min(max(math.ceil(0.4 * width + pair.overlap_ratio / 2 + 3), 6), 12)
    strips = min(max(math.ceil(2 * width + 10 * pair.overlap_ratio), 24), 56)
    return Resolution(
        kind,
        _SOLID.scaled(scale),
        round(12 / scale) + 1,
        pair.face_width,
        2 * round(strips / scale / 2),
        round(elements / scale),
        pairs,
    )
