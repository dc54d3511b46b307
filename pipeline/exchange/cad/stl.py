"""The solid gear as a watertight binary STL."""

import math
from itertools import pairwise

import numpy as np

from pitchline.geometry import DesignError, Gear, SolveError
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.hub import body_contour
from pitchline.geometry.tooth.boundary import arc, face_breaks, in_groove, pitch_pieces, require_joined_helices, swept
from pitchline.geometry.tooth.outline import spaced_breaks, turned
from pitchline.pipeline.exchange.labels import plain_label

from .sampling import chord_parameters, cross

MAX_TRIANGLES = 10_000_000

_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


def stl_bytes(gear: Gear, title: str, tolerance: float) -> bytes:
    """No point of a triangle is further than `tolerance` from the true surface."""
    # Half the tolerance goes to the chords of the section, and half to the steps along the face.
    require_joined_helices(gear)
    pieces = pitch_pieces(gear)
    chords = [piece.curve(chord_parameters(piece.curve, tolerance / 2))[:-1] for piece in pieces]
    outer = np.concatenate(chords)
    start = math.atan2(*gear.sign * outer[0])
    # All circles inside the rim get the chords that the largest needs.
    corners = body_contour(gear)
    largest = max(radius for radius, _ in corners) or gear.bore_radius
    hole = arc(largest, start, start + gear.pitch_angle)
    inner = hole(chord_parameters(hole, tolerance / 2))[:-1]
    # Each chain ends on the first point of the next tooth.
    chains = [np.vstack([chain, turned(chain[:1], gear.pitch_angle)]) for chain in (outer, inner)]
    z = _levels(gear, chains, tolerance / 2)

    # A groove's floor runs under the tooth, from the foot of one fillet to that of the other.
    foot = len(outer) - len(chords[-1]) if pieces[-1].radius else len(outer)
    floor = arc(gear.root_radius, start, math.atan2(*gear.sign * chains[0][foot]))
    under = floor(chord_parameters(floor, tolerance / 2))[1:-1]

    radii, heights = _through_levels(gear, corners, z)
    of_teeth = swept(gear, np.concatenate([outer, under])[:, None], z).reshape(-1, 3)
    points = np.vstack([of_teeth, swept(gear, inner[:, None] * (radii / largest)[:, None], heights).reshape(-1, 3)])
    per_tooth = len(points)
    on_teeth, on_floor = np.split(np.arange(len(of_teeth)).reshape(-1, len(z)), [len(outer)])
    in_body = np.arange(len(of_teeth), per_tooth).reshape(len(inner), -1)
    rim, bore = (np.vstack([part, part[:1] + per_tooth]) for part in (on_teeth, in_body))
    # A circle of no radius is one point. Adding zero gives all its copies the same sign of zero.
    bore[:, radii == 0] = bore[0, radii == 0]
    everywhere = turned(points, gear.pitch_angle * np.arange(gear.tooth_count)[:, None]).reshape(-1, 3) + 0.0
    loops = (np.concatenate([bore[: len(bore) if radii[end] else 1, end], rim[::-1, end]]) for end in (0, -1))
    bottom, top = (loop[_clip_ears(everywhere[loop, :2])] for loop in loops)
    outside = _grooved_wall(everywhere, rim, on_floor, foot, int((z < 0).sum())) if gear.helix_gap else _wall(rim)
    tooth = np.concatenate([outside, _wall(bore)[:, ::-1], bottom, top[:, ::-1]])
    tooth = tooth[(tooth != np.roll(tooth, 1, axis=1)).all(axis=1)]
    triangles = (tooth + per_tooth * np.arange(gear.tooth_count)[:, None, None]).reshape(-1, 3) % len(everywhere)

    records = np.zeros(len(triangles), _RECORD)
    records["corners"] = everywhere.astype(np.float32)[triangles[:, ::-1]]
    normals = turned(_normals(everywhere[tooth[:, ::-1]]), gear.pitch_angle * np.arange(gear.tooth_count)[:, None])
    records["normal"] = normals.reshape(-1, 3)
    header = f"Pitchline, mm: {plain_label(title)}".encode()[:80].ljust(80)
    return header + len(records).to_bytes(4, "little") + records.tobytes()


def _through_levels(gear: Gear, corners: list[tuple[float, float]], z: Array) -> tuple[Array, Array]:
    """The radii and the z along a contour, with the levels `z` on its cylinders, whose chords turn with the helix."""
    points = corners[:1]
    for (_, start), (radius, end) in pairwise(corners):
        if start != end:
            levels = spaced_breaks(min(start, end), z, max(start, end), 1e-3 * gear.module)[1:-1]
            points += [(radius, level) for level in sorted(levels, reverse=end < start)]
        points.append((radius, end))
    radii, heights = np.array(points).T
    return radii, heights


def _wall(grid: Indices) -> Indices:
    """Two triangles for each cell of a grid of nodes."""
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    return np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)


def _grooved_wall(points: Array, rim: Indices, under: Indices, foot: int, half: int) -> Indices:
    """Both helices, the inner ends of a tooth, and the floor. The first `half` of the levels are under the groove."""
    floor = np.vstack([rim[:1], under, rim[foot:]])[:, half - 1 : half + 1]
    loop = np.concatenate([under, rim[foot::-1]])
    lower, upper = (loop[_clip_ears(points[loop[:, end], :2]), end] for end in (half - 1, half))
    return np.concatenate([_wall(rim[:, :half]), lower[:, ::-1], _wall(floor), upper, _wall(rim[:, half:])])


def _normals(corners: Array) -> Array:
    normals = np.cross(corners[..., 1, :] - corners[..., 0, :], corners[..., 2, :] - corners[..., 0, :])
    return np.asarray(normals / np.linalg.norm(normals, axis=-1, keepdims=True))


def _levels(gear: Gear, chains: list[Array], tolerance: float) -> Array:
    """Steps along the face, so short that neither bend nor twist takes a cell's edges off the surface."""

    def stray(chain: Array, z: Array) -> float:
        grid = swept(gear, chain[:, None], z)
        between = swept(gear, chain[:, None], (z[1:] + z[:-1]) / 2)
        a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
        normal = _normals(np.stack([between[:-1], between[1:], between[:-1] + c + d - a - b], axis=-2))
        misses = between[:-1] - (a + d) / 2, (between[:-1] + between[1:] - a - c) / 2
        return max(float(np.abs((miss * normal).sum(axis=-1)).max()) for miss in misses)

    levels = [np.array([gear.overall_width / 2])]
    for high, low in pairwise(face_breaks(gear)[::-1]):
        count = 1
        while True:
            if 2 * gear.tooth_count * sum(map(len, chains)) * (count + 1 + sum(map(len, levels))) > MAX_TRIANGLES:
                raise DesignError(
                    f"The STL would have more than {MAX_TRIANGLES:,} triangles.",
                    "Give a larger --tolerance, or export STEP.",
                )
            z = np.linspace(low, high, count + 1)
            if in_groove(gear, (low + high) / 2):
                break
            excess = max(stray(chain, z) for chain in chains) / tolerance
            if excess <= 1:
                break
            count = max(math.ceil(count * min(math.sqrt(excess), 4)), count + 1)
        levels.insert(0, z[:-1])
    return np.concatenate(levels)


def _clip_ears(polygon: Array) -> Indices:
    """Triangles that fill an anticlockwise polygon with no new points, shortest cuts first."""
    left = np.arange(len(polygon))
    triangles = []
    while len(left) > 2:
        here = polygon[left]
        before, after = np.roll(here, 1, axis=0), np.roll(here, -1, axis=0)
        convex = np.flatnonzero(cross(here - before, after - here) > 0)
        for i in convex[np.argsort(np.linalg.norm(after - before, axis=1)[convex])]:
            corners = np.array([before[i], here[i], after[i], before[i]])[:, None]
            if (cross(np.diff(corners, axis=0), here - corners[:3]) >= 0).all(axis=0).sum() <= 3:
                break
        else:
            raise SolveError("The end face of the gear could not be triangulated.")
        triangles.append(left.take([i - 1, i, i + 1], mode="wrap"))
        left = np.delete(left, i)
    return np.array(triangles)
