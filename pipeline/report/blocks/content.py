"""What a report section is made of. Numbers carry their unit, so that the page can convert them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from numpy.typing import ArrayLike

from .scene import Scene

if TYPE_CHECKING:
    from pitchline.fem import StaticSolution
    from pitchline.pipeline.solving.stage_case import StageCase


@dataclass(frozen=True)
class Measure:
    value: float | None
    unit: str = ""
    digits: int = 4
    """Significant."""
    signed: bool = False


class Text:
    """A sentence whose `{}` are filled with measures and with users' names, which stay text."""

    def __init__(self, template: str, *values: "Measure | Text | str | int") -> None:
        self.template = template
        self.values = values


Cell = Text | Measure | str | int | None


def joined(separator: str, parts: Sequence[Measure | Text | str | int]) -> Text:
    return Text(separator.join(["{}"] * len(parts)), *parts)


@dataclass(frozen=True)
class Axis:
    """An axis of a plot, or a column of a table whose bare floats are in this unit."""

    label: str
    unit: str = ""
    digits: int = 4
    log: bool = False
    from_zero: bool = False
    limits: tuple[float, float] | None = None


POSITION = Axis("Position from A", "base pitches")
MESH_ORDER = Axis("Multiple of the mesh frequency")


@dataclass(frozen=True)
class Table:
    caption: str
    columns: Sequence[Axis | str]
    rows: Sequence[Sequence[Cell | float]]
    flagged: Sequence[int] = ()
    """Rows to mark as needing attention."""
    folded: bool = False
    """Closed until clicked, and open in print."""


@dataclass(frozen=True)
class Series:
    name: str
    x: ArrayLike
    y: ArrayLike
    colour: int = 0
    """An index into the colour-blind-safe palette; −1 is grey."""
    style: Literal["line", "dashed", "dotted", "markers", "rings", "bars", "filled"] = "line"
    legend: bool = True


@dataclass(frozen=True)
class Map:
    """Values (y, x) in colour under a plot's series."""

    x: ArrayLike
    y: ArrayLike
    values: ArrayLike
    axis: Axis


@dataclass(frozen=True)
class Plot:
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series] = ()
    marks: Sequence[tuple[float, str]] = ()
    """Labelled vertical lines."""
    map: Map | None = None
    note: Text | str = ""
    wide: bool = False
    to_scale: bool = False
    """Whether a length is the same along both axes."""


@dataclass(frozen=True)
class Picture:
    title: str
    scene: Callable[[], Scene]
    """Called only if the picture is drawn."""
    note: Text | str = ""
    wide: bool = False


@dataclass(frozen=True)
class Animation:
    """The teeth turning through the mesh, with their loads."""

    title: str
    cycles: Mapping[str, "StaticSolution"]
    """By variant."""
    note: Text | str = ""
    wide: bool = True


@dataclass(frozen=True)
class StageAnimation:
    """A planetary stage turning, with each planet's share of the load."""

    title: str
    stages: Mapping[str, "StageCase"]
    """By variant."""
    note: Text | str = ""
    wide: bool = False


Block = Text | Table | Plot | Picture | Animation | StageAnimation


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    findings: Sequence[Text] = ()
    """The answer in a few sentences, for the top of the report."""
    assumptions: Sequence[Text | str] = ()
