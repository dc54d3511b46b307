"""The cards that every CalculiX deck shares."""

from collections.abc import Iterable, Sequence

import numpy as np

from pitchline.fem.meshing.whole_gear import GearMesh
from pitchline.geometry import Material
from pitchline.geometry.common import Array, Indices
from pitchline.pipeline.exchange.labels import plain_label

ELEMENTS = {"plane_strain": "CPE6", "plane_stress": "CPS6", "solid": "C3D15"}
WITHOUT_SHAFTS = "The workflow's shafts and bearings are left out."
ON_SUPPORTS = "The ring is held at the nodes that lie on its supports, so the ends of those are within an element."

# CalculiX reads 20 characters of a number, 16 numbers of a line and 132 characters of a line.
_PER_LINE = 8


def number(value: float) -> str:
    return f"{value:.12g}"


class Deck:
    """Node and element numbers run on from one gear to the next."""

    def __init__(self, title: str, notes: Iterable[str]) -> None:
        self.lines = [f"** {note}" for note in (*notes, "Units: mm, N, MPa, tonne, s.")]
        self.points: Array = np.zeros((1, 3))
        """By node number."""
        self._elements = 0
        self.card("HEADING", [f"Pitchline: {plain_label(title)[:60]}"])

    def card(self, keyword: str, *rows: Sequence[object]) -> None:
        self.lines.append(f"*{keyword}")
        for row in rows:
            cells = [number(cell) if isinstance(cell, float) else str(cell) for cell in row]
            self.lines.append(",\n".join(", ".join(cells[i : i + _PER_LINE]) for i in range(0, len(cells), _PER_LINE)))

    def nodes(self, name: str, points: Array) -> Indices:
        numbers = len(self.points) + np.arange(len(points))
        self.points = np.concatenate([self.points, points])
        self.card(f"NODE, NSET={name}", *([n, *point] for n, point in zip(numbers, points.tolist(), strict=True)))
        return numbers

    def gear(
        self, name: str, mesh: GearMesh, material: Material, element: str, thickness: float | None = None
    ) -> tuple[Indices, list[Indices]]:
        """Add sets NAME and NAME_BORE. Returns the numbers of the bore's nodes and of each flank's elements."""
        # CalculiX's wedge has no nodes in the middles of its faces.
        used, cells = np.unique(mesh.cells[:, :15], return_inverse=True)
        nodes = self.nodes(name, mesh.points[used])
        elements = self._elements + 1 + np.arange(len(cells))
        self._elements += len(cells)
        rows = np.column_stack([elements, nodes[cells.reshape(len(elements), -1)]])
        self.card(f"ELEMENT, TYPE={element}, ELSET={name}", *rows.tolist())
        bore = nodes[np.isin(used, mesh.bore)]
        self.card(f"NSET, NSET={name}_BORE", bore.tolist())
        self.card(f"MATERIAL, NAME={name}")
        self.card("ELASTIC", [float(material.youngs_modulus), float(material.poisson_ratio)])
        if material.density:
            self.card("DENSITY", [material.density])
        section = f"SOLID SECTION, ELSET={name}, MATERIAL={name}"
        if thickness:
            self.card(section, [thickness])
        else:
            self.card(section)
        return bore, [elements[flank] for flank in mesh.flanks]

    def text(self) -> str:
        return "\n".join(self.lines) + "\n"
