"""Scenes of a solved contact."""

from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from pitchline.geometry import PerGear

from .scene import Part, Scene

if TYPE_CHECKING:
    from pitchline.fem import Field, StaticSolution

_LABEL = "Von Mises stress"
_latest: "WeakKeyDictionary[StaticSolution, tuple[int, PerGear[Field]]]" = WeakKeyDictionary()


def spare_teeth(solution: "StaticSolution") -> int:
    """How many are shown to either side of those in mesh."""
    return 1 if solution.model.kind == "solid" else 2


def shown_fields(solution: "StaticSolution", index: int) -> PerGear["Field"]:
    """Of the teeth that pictures and field files show. A solution's latest are kept, since those share a position."""
    from pitchline.fem import contact_fields

    if solution not in _latest or _latest[solution][0] != index:
        _latest[solution] = index, contact_fields(solution, index, spare_teeth(solution))
    return _latest[solution][1]


def _stressed(field: "Field") -> Part:
    from pitchline.fem.bodies.elasticity import von_mises

    return Part(field.points, field.cell_type, field.cells, von_mises(field.stress))


def cut_on_shafts(solution: "StaticSolution", sides: tuple[int, ...]) -> list[Part]:
    """In grey, the middle of each gear that is cut on its shaft. It belongs to the shaft's model, and has no field."""
    from pitchline.fem.meshing.whole_gear import ring_cells

    pair, parts = solution.model.pair, []
    for side in sides:
        gear = pair.gears[side]
        if gear.hole_radius < gear.bore_radius:
            points, cells = ring_cells(gear.hole_radius, gear.bore_radius, gear.overall_width)
            centre = np.array([0, side * pair.working_centre_distance, pair.mid_faces[side]])
            parts.append(Part(points + centre, "wedge18", cells))
    return parts


def meshing_scene(solution: "StaticSolution", index: int, top: float) -> Scene:
    """Both gears' teeth at one position, with the colours ending at the stress `top`.

    A solid pair is seen from its more loaded end.
    """
    pair = solution.model.pair
    solid = solution.model.kind == "solid"
    parts = (*map(_stressed, shown_fields(solution, index)), *cut_on_shafts(solution, (0, 1)))
    height = 7.5 * pair.pinion.module
    middle = pair.working_radius.pinion
    if not solid:
        return Scene(parts, _LABEL, "MPa", (0, top), focus=(0, middle, 0), height=height)
    load = solution.force[index].sum(axis=0)
    side = -1 if load[0] > 1.05 * load[-1] else 1
    end = side * pair.overall_width / 2
    return Scene(parts, _LABEL, "MPa", (0, top), view=(0.45, 0.15, side), focus=(0, middle, end), height=1.3 * height)


def open_scene(solution: "StaticSolution", index: int, top: float) -> Scene:
    """The solid pinion's loaded flanks, seen from where the wheel is."""
    pair = solution.model.pair
    part = _stressed(shown_fields(solution, index).pinion)
    height = max(0.8 * pair.pinion.overall_width, 6 * pair.pinion.module) + 3 * pair.pinion.module
    focus = (0, pair.working_radius.pinion, 0)
    view = (-0.75 if pair.coasting else 0.75, 1, 0.45)
    return Scene((part, *cut_on_shafts(solution, (0,))), _LABEL, "MPa", (0, top), view=view, focus=focus, height=height)


def body_scene(solution: "StaticSolution", index: int, top: float, side: int) -> Scene:
    """The rim, web and hub of the pinion (0) or the wheel (1) under the teeth in mesh, from the deeper recess."""
    gear = solution.model.pair.gears[side]
    assert gear.body
    view = (1, -0.35 if side else 0.35, -0.75 if gear.body.web_offset > 0 else 0.75)
    return Scene((_stressed(shown_fields(solution, index)[side]),), _LABEL, "MPa", (0, top), view=view)
