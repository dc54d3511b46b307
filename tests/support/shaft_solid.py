"""A gear and its shaft as one CalculiX solid, with every tooth. Only the tooth's section comes from Pitchline."""

import math
from dataclasses import replace
from itertools import pairwise

import ccx
import numpy as np
from scipy.spatial import KDTree

from pitchline.fem.meshing.sector import MeshSizes, mesh_sector

_SIZES = MeshSizes(flank=1.6, fillet=4.0, growth=1.0, hub=0.5)


def _turned(points, angle):
    """Anticlockwise, with points as complex numbers."""
    return points * np.exp(1j * angle)


def _section(gear, radii):
    """Points as complex numbers, and triangles of six, with a ring of edges on each radius. Tooth 0 points along x."""
    sector = mesh_sector(replace(gear.unmodified, shaft=None, body=None, bore=2 * radii[-1]), _SIZES)
    one = sector.points[:, 1] - 1j * sector.points[:, 0]
    triangles = [_turned(one[sector.triangles], tooth * gear.pitch_angle) for tooth in range(gear.teeth)]
    corners = np.sort(np.angle(one[sector.bore[::2]]))[:-1]
    outer = (corners + gear.pitch_angle * np.arange(gear.teeth)[:, None]).ravel()
    # An edge that is long beside a thin ring would fold its triangle over.
    fewest = max(math.ceil(8 / math.sqrt(min(np.diff(radii) / radii[1:]))), 10)
    for high, low in pairwise(radii[::-1]):
        # The rings have fewer edges towards the axis, and join like a zip.
        count = max(math.ceil(len(outer) * max(low / high, 0.5) ** 2), fewest)
        inner = outer[0] + 2 * math.pi * np.arange(count) / count
        triangles.append(_between(high, outer, low, inner))
        outer = inner
    nodes = np.concatenate(triangles)
    is_clockwise = ((nodes[:, 1] - nodes[:, 0]).conj() * (nodes[:, 2] - nodes[:, 0])).imag < 0
    nodes = np.where(is_clockwise[:, None], nodes[:, [1, 0, 2, 3, 5, 4]], nodes).ravel()
    tree = KDTree(np.column_stack([nodes.real, nodes.imag]))
    kept, numbers = np.unique([min(near) for near in tree.query_ball_tree(tree, 1e-6)], return_inverse=True)
    return nodes[kept], numbers.reshape(-1, 6)


def _between(high, outer, low, inner):
    rings = [(radius, np.append(angles, angles[0] + 2 * math.pi)) for radius, angles in ((high, outer), (low, inner))]
    edges = sorted(((a + b) / 2, side, a, b) for side in (0, 1)[: 1 + (low > 0)] for a, b in pairwise(rings[side][1]))
    reached, triangles = [outer[0], inner[0]], []
    for middle, side, start, end in edges:
        a, b, on_arc = (_turned(rings[side][0], angle) for angle in (start, end, middle))
        c = _turned(rings[1 - side][0], reached[1 - side])
        triangles.append([a, b, c, on_arc, (b + c) / 2, (c + a) / 2])
        reached[side] = end
    return np.array(triangles)


def _layers(gear, size):
    """The element boundaries, in mm from mid-face. They lengthen away from the gear."""
    shaft, half = gear.shaft, gear.face_width / 2
    places = [*shaft.steps, shaft.torque_at, *(bearing.at for bearing in shaft.bearings), *gear.seat]
    breaks = np.unique([*(np.array(places) - shaft.gear_at), *(gear.body.web_faces if gear.body else ())])
    ends = [breaks[0]]
    for low, high in pairwise(breaks):
        if abs(low + high) < 2 * half:
            ends += list(np.linspace(low, high, math.ceil((high - low) / size) + 1)[1:])
        else:
            away = np.abs([low, high]) - half + size
            steps = np.geomspace(*away, math.ceil(abs(math.log(away[1] / away[0])) / 0.5) + 1)[1:]
            ends += list(np.sign(low + high) * (steps + half - size))
    return np.array(ends)


class SolidShaft:
    """A fitted gear is bonded to its shaft. `size` is the length of the elements along the face, in mm."""

    def __init__(self, gear, size):
        self.gear, self.size, shaft = gear, size, gear.shaft
        radii = {0.0, gear.bore_radius, *(d / 2 for each in shaft.sections for d in (each.diameter, each.bore))}
        radii |= {gear.body.hub_diameter / 2, gear.body.rim_diameter / 2} if gear.body else set()
        radii = sorted(radii)
        radii = [0.0, *np.concatenate([np.linspace(a, b, math.ceil((b - a) / 12) + 1)[1:] for a, b in pairwise(radii)])]
        self.flat, self.triangles = _section(gear, radii)
        ends = _layers(gear, size)
        self.z = np.interp(np.arange(2 * len(ends) - 1) / 2, np.arange(len(ends)), ends)
        # A right hand helix turns anticlockwise along z.
        turn = np.clip(self.z, -gear.face_width / 2, gear.face_width / 2) * math.tan(gear.helix_angle)
        swept = _turned(self.flat, turn[:, None] / gear.reference_radius).ravel()
        self.points = np.column_stack([swept.real, swept.imag, np.repeat(self.z, len(self.flat))])
        self.radius = np.abs(self.flat[self.triangles]).mean(axis=1)
        self.present = np.array([self._is_material(z) for z in self.z[1::2]])

    def _is_material(self, z):
        gear, section = self.gear, self.gear.shaft.section_at(self.gear.shaft.gear_at + z)
        diameter = 2 * self.radius
        if abs(z) > gear.face_width / 2:
            return (diameter > section.bore) & (diameter < section.diameter)
        if gear.body and not gear.body.web_faces[0] < z < gear.body.web_faces[1]:
            return (diameter > section.bore) & (
                (diameter < gear.body.hub_diameter) | (diameter > gear.body.rim_diameter)
            )
        return diameter > section.bore

    def _wedges(self, present):
        layer, triangle = np.nonzero(present)
        corners, edges = np.hsplit(self.triangles[triangle] + 2 * len(self.flat) * layer[:, None], 2)
        up = len(self.flat)
        return np.hstack([corners, corners + 2 * up, edges, edges + 2 * up, corners + up])

    def _shares(self, place):
        """Of each node in the area of the shaft's section there."""
        layer = np.abs(self.z - (place - self.gear.shaft.gear_at)).argmin()
        cells = self.triangles[self.present[max(layer // 2 - 1, 0) : layer // 2 + 1].all(axis=0)]
        a, b, c = self.flat[cells[:, :3]].T
        shares = np.zeros(len(self.points))
        np.add.at(shares, cells[:, 3:] + layer * len(self.flat), ((b - a).conj() * (c - a)).imag[:, None])
        return shares / shares.sum()

    def flank_loads(self, radius, z, sense):
        """For each contact point: nodal forces (points, nodes, 3) of 1 N on the base circle, normal to the flank.

        With a `sense` of 1 they turn the gear anticlockwise. All lie in one plane of action, which picks the teeth.
        """
        gear, twist = self.gear, math.tan(self.gear.helix_angle) / self.gear.reference_radius
        pressure = np.arccos(gear.base_radius / radius)
        angle = twist * z - sense * (gear.base_half_angle - np.tan(pressure) + pressure)
        teeth = (angle + sense * pressure) / gear.pitch_angle
        teeth -= np.median(teeth - np.round(teeth - teeth[len(teeth) // 2]))
        assert np.median(np.abs(teeth - np.round(teeth))) < 1e-3, "These contacts are not those of this helix."
        angle -= np.round(teeth) * gear.pitch_angle
        at, across = _turned(radius, angle), _turned(-np.sin(pressure) + 1j * sense * np.cos(pressure), angle)
        forces = np.column_stack([across.real, across.imag, np.full(len(z), -sense * twist * gear.base_radius)])
        nodes = np.unique(self._wedges(self.present & (self.radius > gear.root_radius)))
        places, loads = np.column_stack([at.real, at.imag, z]), np.zeros((len(z), *self.points.shape))
        # Each force is spread over nodes of several layers, with weights that keep its resultant and its moments.
        squeezed = np.array([1, 1, gear.module / self.size])
        for number, near in enumerate(nodes[KDTree(self.points[nodes] * squeezed).query(places * squeezed, 24)[1]]):
            linear = np.column_stack([np.ones(len(near)), self.points[near] - places[number]])
            assert np.linalg.matrix_rank(linear) == 4
            loads[number, near] = np.outer(np.linalg.pinv(linear)[0], forces[number])
        return loads

    def on_rigid_bore(self, loads, folder):
        """The displacements (cases, nodes, 3) of the gear alone, under nodal `loads` of that shape."""
        in_face = np.abs(self.z[1::2, None]) < self.gear.face_width / 2
        wedges = self._wedges(self.present & in_face & (self.radius > self.gear.bore_radius))
        nodes = np.unique(wedges)
        bore = nodes[np.hypot(*self.points[nodes, :2].T) < self.gear.bore_radius + 1e-4]
        return self._solved(wedges, [(node, 1, 3) for node in bore], loads, folder / "bore.inp")

    def on_bearings(self, loads, folder):
        """The displacements, and each case's forces on the two bearings. Those follow from statics."""
        shaft, points = self.gear.shaft, self.points
        first, second = (self._shares(bearing.at) for bearing in shaft.bearings)
        thrust = first if shaft.bearings[0].axial else second
        round_axis = self._shares(shaft.torque_at)[:, None] * np.cross([0, 0, 1], points)
        x, y, z = np.eye(3)
        held = [
            *(np.outer(shares, way) for shares in (first, second) for way in (x, y)),
            np.outer(thrust, z),
            round_axis,
        ]
        rigid = [
            *(np.broadcast_to(way, points.shape) for way in (x, y, z)),
            *(np.cross(way, points) for way in (x, y, z)),
        ]
        balance = np.einsum("rna,hna->rh", rigid, held)
        reactions = np.linalg.solve(balance, -np.einsum("rna,cna->rc", rigid, loads))
        wedges = self._wedges(self.present)
        nodes = np.unique(wedges)
        # The loads are in balance, so these only stop the rigid motions.
        east, west, north = (nodes[(points[nodes] @ way).argmax()] for way in (x, -x, y))
        pins = [(east, 1, 3), (west, 2, 3), (north, 3, 3)]
        moved = self._solved(wedges, pins, loads + np.einsum("hc,hna->cna", reactions, held), folder / "shaft.inp")
        give = np.array([*np.repeat([1 / (each.stiffness or math.inf) for each in shaft.bearings], 2), 0, 0])
        wanted = -give[:, None] * reactions - np.einsum("hna,cna->hc", held, moved)
        moved += np.einsum("rc,rna->cna", np.linalg.solve(balance.T, wanted), rigid)
        return moved, np.hypot(reactions[[0, 2]], reactions[[1, 3]]).T

    def _solved(self, wedges, held, loads, deck):
        material, nodes = self.gear.material, np.unique(wedges)
        lines = ["*NODE, NSET=ALL", *(f"{n + 1}," + ",".join(f"{v:.9e}" for v in self.points[n]) for n in nodes)]
        lines += ["*ELEMENT, TYPE=C3D15, ELSET=ALL"]
        lines += [f"{number}," + ",".join(map(str, wedge + 1)) for number, wedge in enumerate(wedges, start=1)]
        lines += ["*MATERIAL, NAME=STEEL", "*ELASTIC", f"{material.youngs_modulus},{material.poisson_ratio}"]
        lines += ["*SOLID SECTION, ELSET=ALL, MATERIAL=STEEL", "*BOUNDARY", *(f"{n + 1},{a},{b}" for n, a, b in held)]
        for load in loads:
            lines += ["*STEP", "*STATIC", "*CLOAD, OP=NEW"]
            lines += [f"{n + 1},{axis + 1},{load[n, axis]:.9e}" for n, axis in np.argwhere(load)]
            lines += ["*NODE PRINT, NSET=ALL", "U", "*END STEP"]
        deck.write_text("\n".join(lines) + "\n")
        moved = np.zeros(loads.shape)
        for case, block in enumerate(ccx.solve(deck).split("displacements")[1:]):
            rows = np.array(block.partition("\n")[2].split(), dtype=float).reshape(-1, 4)
            moved[case, rows[:, 0].astype(int) - 1] = rows[:, 1:]
        return moved
