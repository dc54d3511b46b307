"""A picture described in plain arrays, so that another process can draw it."""

from dataclasses import dataclass

from pitchline.geometry.common import Array, Indices

Point = tuple[float, float, float]


@dataclass(frozen=True)
class Part:
    points: Array
    cell_type: str
    """`triangle6` or `wedge18`."""
    cells: Indices
    values: Array | None = None
    """At the points. Without them the part is plain grey."""


@dataclass(frozen=True)
class Scene:
    parts: tuple[Part, ...]
    label: str
    unit: str
    limits: tuple[float, float]
    view: Point = (0, 0, 1)
    """From the scene towards the eye."""
    up: Point = (0, 1, 0)
    focus: Point | None = None
    height: float | None = None
    """Of the view, in mm. Left out, everything is in view."""
    size: tuple[int, int] = (900, 620)
