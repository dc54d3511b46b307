"""The solid gear as STEP.

The faces form a grid whose shared edges are known, so the solid is written directly. A CAD kernel would have to
sew thousands of faces to find the same edges.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pitchline.geometry import Gear
from pitchline.geometry.common import Array
from pitchline.geometry.hub import body_contour
from pitchline.geometry.tooth.boundary import face_breaks, require_joined_helices
from pitchline.geometry.tooth.outline import turned

from .patches import TOLERANCE, Patch, tooth_patches
from .step_file import StepFile

Loop = list[tuple[str, bool]]


@dataclass(frozen=True)
class _Ring:
    """The outline in one plane, clockwise or in a ring gear anticlockwise.

    Each edge starts at the vertex and the point of its own index.
    """

    axes: str
    edges: list[str]
    vertices: list[str]
    points: list[Array]


@dataclass(frozen=True)
class _Circle:
    """About the axis, in two anticlockwise halves. One of no radius has none."""

    radius: float
    z: float
    axes: str
    edges: list[str]
    vertices: list[str]

    def loops(self, anticlockwise: bool) -> list[Loop]:
        return [[(edge, anticlockwise) for edge in self.edges]] if self.edges else []


def step_text(gear: Gear, title: str) -> str:
    """Flanks and fillets are B-splines. Tips, root lands, a groove's floor and the body's steps are true cylinders."""
    require_joined_helices(gear)
    file = StepFile()
    rows, levels = tooth_patches(gear), face_breaks(gear)
    if gear.helix_gap:
        half = len(rows) // 2
        lower, low, under_groove = _teeth(file, gear, rows[:half], levels[: half + 1])
        upper, over_groove, high = _teeth(file, gear, rows[half:], levels[half + 1 :])
        faces = lower + upper + _groove(file, gear, rows[0], under_groove, over_groove)
    else:
        faces, low, high = _teeth(file, gear, rows, levels)
    walls, low_hole, high_hole = _body(file, gear)
    # The outer loop of a face comes first, and that of a ring is its circle.
    faces.append(file.face(file.add("PLANE", low.axes), False, *[_forwards(low.edges), *low_hole][:: gear.sign]))
    faces.append(file.face(file.add("PLANE", high.axes), True, *[_backwards(high.edges), *high_hole][:: gear.sign]))
    return file.text(title, faces + walls, TOLERANCE)


def _teeth(file: StepFile, gear: Gear, rows: list[list[Patch]], levels: list[float]) -> tuple[list[str], _Ring, _Ring]:
    """The faces round an unbroken run of rows, and the outline at each of its ends."""
    nets = [[turned(p.poles, k * gear.pitch_angle) for k in range(gear.tooth_count) for p in row] for row in rows]
    patches = [row * gear.tooth_count for row in rows]
    axes = [file.axes(z) for z in levels]

    def spline(poles: Array, knots: Array) -> str:
        return file.curve([file.point(pole) for pole in poles], knots)

    # Each level of the grid is the foot of a row of patches, or the head of the last.
    borders = [[net[:, 0] for net in row] for row in nets] + [[net[:, -1] for net in nets[-1]]]
    corners = [[file.add("VERTEX_POINT", file.point(poles[0])) for poles in level] for level in borders]
    rings = []
    for level, vertices, centre in zip(borders, corners, axes, strict=True):
        ring = []
        for poles, patch, start, end in zip(level, patches[0], vertices, _next(vertices), strict=True):
            curve = file.add("CIRCLE", centre, abs(patch.radius)) if patch.radius else spline(poles, patch.u_knots)
            ring.append(file.add("EDGE_CURVE", start, end, curve, gear.is_ring or not patch.radius))
        rings.append(ring)

    faces = []
    for j, (row, row_nets) in enumerate(zip(patches, nets, strict=True)):
        risers = [
            file.add("EDGE_CURVE", start, end, spline(net[0], patch.v_knots), True)
            for net, patch, start, end in zip(row_nets, row, corners[j], corners[j + 1], strict=True)
        ]
        for patch, net, *edges in zip(row, row_nets, risers, rings[j + 1], _next(risers), rings[j], strict=True):
            loop = list(zip(edges, (True, True, False, False), strict=True))
            faces.append(file.face(_surface(file, patch, net, axes[0]), (patch.radius or 0) > 0, loop))
    low, high = (_Ring(axes[j], rings[j], corners[j], [poles[0] for poles in borders[j]]) for j in (0, -1))
    return faces, low, high


def _groove(file: StepFile, gear: Gear, row: list[Patch], low: _Ring, high: _Ring) -> list[str]:
    """The inner ends of the teeth, and the floor: one face under each tooth, and one between two root lands."""
    radius, count = abs(float(gear.root_radius)), len(low.edges)
    of_tooth = len(row) - 1 if row[-1].radius else len(row)
    feet = sorted({(first + step) % count for first in range(0, count, len(row)) for step in (0, of_tooth)})
    seams = {i: file.add("EDGE_CURVE", low.vertices[i], high.vertices[i], file.line(low.points[i]), True) for i in feet}
    cylinder = file.add("CYLINDRICAL_SURFACE", low.axes, radius)
    faces = []
    for start, end in zip(feet, feet[1:] + feet[:1], strict=True):
        below, above = low.edges[start], high.edges[start]
        if start % len(row) == 0:
            below, above = (
                file.add(
                    "EDGE_CURVE", r.vertices[start], r.vertices[end], file.add("CIRCLE", r.axes, radius), gear.is_ring
                )
                for r in (low, high)
            )
            tooth = slice(start, start + of_tooth)
            faces.append(file.face(file.add("PLANE", low.axes), True, [*_backwards(low.edges[tooth]), (below, True)]))
            faces.append(
                file.face(file.add("PLANE", high.axes), False, [*_forwards(high.edges[tooth]), (above, False)])
            )
        loop = [(seams[start], True), (above, True), (seams[end], False), (below, False)]
        faces.append(file.face(cylinder, not gear.is_ring, loop))
    return faces


def _forwards(edges: list[str]) -> Loop:
    return [(edge, True) for edge in edges]


def _backwards(edges: list[str]) -> Loop:
    return [(edge, False) for edge in edges[::-1]]


def _next(items: list[str]) -> list[str]:
    return items[1:] + items[:1]


def _surface(file: StepFile, patch: Patch, net: Array, axes: str) -> str:
    """A cylinder's normal points away from the axis, and a B-spline's into the gear."""
    if patch.radius:
        return file.add("CYLINDRICAL_SURFACE", axes, abs(patch.radius))
    return file.surface([[file.point(pole) for pole in row] for row in net], patch.u_knots, patch.v_knots)


def _body(file: StepFile, gear: Gear) -> tuple[list[str], list[Loop], list[Loop]]:
    """The faces of the `body_contour`, and the hole in each end face, if there is one."""
    # A ring's contour is its outer cylinder. Taken backwards, it too has the material on its right.
    circles = [_circle(file, abs(float(radius)), float(z)) for radius, z in body_contour(gear)[:: gear.sign]]
    faces = []
    # The contour has the material on its right, with the radius across and z up.
    for start, end in pairwise(circles):
        if start.z == end.z:
            looks_up = end.radius > start.radius
            outer, inner = (end, start) if looks_up else (start, end)
            loops = [*outer.loops(anticlockwise=looks_up), *inner.loops(anticlockwise=not looks_up)]
            faces.append(file.face(file.add("PLANE", outer.axes), looks_up, *loops))
        elif start.radius:
            is_hole = end.z > start.z
            low, high = (start, end) if is_hole else (end, start)
            faces += _cylinder(file, low, high, is_hole)
    lowest, highest = (circles[0], circles[-1])[:: gear.sign]
    return faces, lowest.loops(anticlockwise=not gear.is_ring), highest.loops(anticlockwise=gear.is_ring)


def _circle(file: StepFile, radius: float, z: float) -> _Circle:
    axes = file.axes(z)
    if not radius:
        return _Circle(radius, z, axes, [], [])
    ends = [file.add("VERTEX_POINT", file.point(np.array([x, 0.0, z]))) for x in (radius, -radius)]
    edges = [file.add("EDGE_CURVE", ends[i], ends[1 - i], file.add("CIRCLE", axes, radius), True) for i in (0, 1)]
    return _Circle(radius, z, axes, edges, ends)


def _cylinder(file: StepFile, low: _Circle, high: _Circle, is_hole: bool) -> list[str]:
    """In two halves."""
    lines = [file.line(np.array([x, 0.0, low.z])) for x in (low.radius, -low.radius)]
    seams = [file.add("EDGE_CURVE", low.vertices[i], high.vertices[i], lines[i], True) for i in (0, 1)]
    surface, faces = file.add("CYLINDRICAL_SURFACE", low.axes, low.radius), []
    for i in (0, 1):
        loop = [(seams[i], True), (high.edges[i], True), (seams[1 - i], False), (low.edges[i], False)]
        faces.append(file.face(surface, not is_hole, loop if is_hole else [(e, not sense) for e, sense in loop[::-1]]))
    return faces
