"""A CalculiX deck of one gear's natural frequencies."""

import math
from dataclasses import replace

import numpy as np

from pitchline.fem.meshing.resolution import MeshLevel
from pitchline.fem.meshing.sector import MeshSizes
from pitchline.fem.meshing.web import planes_with_web
from pitchline.fem.meshing.whole_gear import both_helices, sector_for, whole_gear, with_middles
from pitchline.geometry import Gear
from pitchline.geometry.common import Array
from pitchline.geometry.hub import held_size, web_of
from pitchline.geometry.idealisation import Kind

from .deck import ELEMENTS, ON_SUPPORTS, WITHOUT_SHAFTS, Deck

# Frequencies need the stiffness of the fillets but not their stress, and the solver meets every tooth.
_SOLID = MeshSizes(flank=1.3, fillet=1.8, growth=0.9, hub=0.3, corner=0.6)
_WITH_WEB = replace(_SOLID, fillet=1.2)
"""A rim bends in its roots."""
_PLANE = MeshSizes(flank=0.6, fillet=0.8, growth=0.5, hub=0.2)
_SCALE = {"coarse": 1.4, "normal": 1.0, "fine": 0.7}


def modal_deck(title: str, gear: Gear, modes: int, kind: Kind, level: MeshLevel, held: bool = True) -> str:
    """The whole gear, with its bore held or free."""
    solid = kind == "solid"
    scale = _SCALE[level]
    # A held bore meets the free faces in a singular edge, whose stress reaches in by a share of the face width.
    hub = min(_SOLID.hub, 0.25 * gear.face_width / abs(gear.bore_radius))
    sizes = (replace(_WITH_WEB if web_of(gear) or gear.is_ring else _SOLID, hub=hub) if solid else _PLANE).scaled(scale)
    layers = with_middles(planes_with_web(gear, _planes(gear, scale), sizes.corner)) if solid else np.zeros(1)
    mesh = whole_gear(gear, sector_for(gear, sizes), layers)
    circle = "outer circle" if gear.is_ring else "bore"
    notes = [f"The lowest {modes} natural frequencies of one gear with its {circle} {'held' if held else 'free'}."]
    if gear.supports and held:
        notes.append(ON_SUPPORTS)
    if gear.shaft:
        notes.append(WITHOUT_SHAFTS)
    rigid = 0
    if not held:
        rigid = 6 if solid else 3
        notes.append(f"They follow {rigid} rigid motions at about zero.")
    deck = Deck(title, notes)
    deck.gear("GEAR", mesh, gear.material, ELEMENTS[kind], None if solid else gear.module / 20)
    if held:
        deck.card("BOUNDARY", ["GEAR_BORE", 1, 3 if solid else 2])
    deck.card("STEP")
    deck.card("FREQUENCY", [modes + rigid])
    deck.card("NODE FILE", ["U"])
    deck.card("END STEP")
    return deck.text()


def _planes(gear: Gear, scale: float) -> Array:
    """Closer towards the faces, and more of them on a gear that is wide for its bore or much twisted."""
    width = gear.helix_width
    count = 2.5 + math.log1p(width / held_size(gear)) + 3 * abs(gear.twist) * width
    planes = np.asarray(-width / 2 * np.cos(np.linspace(0, np.pi, math.ceil(count / scale) + 1)))
    return planes if gear.helix_gap is None else both_helices(gear, planes + width / 2 + gear.helix_gap / 2)
