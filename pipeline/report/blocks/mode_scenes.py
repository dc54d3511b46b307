"""Scenes of mode shapes."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from .scene import Part, Point, Scene

if TYPE_CHECKING:
    from pitchline.fem import Field


def mode_scene(make_field: Callable[[], "Field"], swing: float, pair: bool, on_shafts: bool = False) -> Scene:
    """The shape deformed by up to `swing` mm. A pair has its pinion on the left, and any shafts upright."""
    field = make_field()
    points = field.points + swing * field.displacement
    part = Part(points, field.cell_type, field.cells, np.linalg.norm(field.displacement, axis=1))
    view: Point
    if field.cell_type == "triangle6":
        view = (0, 0, 1)
    elif on_shafts:
        view = (0.75, -0.6, 0.3)
    elif pair:
        view = (-0.55, 0.3, 1)
    else:
        view = (0.55, 0.4, 1)
    up: Point = (-1, 0, 0) if pair else (0, 1, 0)
    if on_shafts:
        up = (0, 0, 1)
    return Scene((part,), "Relative displacement", "", (0, 1), view, up)
