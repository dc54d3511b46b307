"""A geared pair of shafts in CalculiX: both shafts and both whole gears in solid elements, and springs for the mesh.

It shares with Pitchline's assembly the teeth's outline, the loaded points and the stiffness from bore to bore.
"""

import math
import re
from itertools import pairwise

import ccx
import numpy as np
from scipy.spatial import KDTree

from pitchline.fem import ContactModel
from pitchline.fem.meshing.sector import MeshSizes
from pitchline.fem.meshing.whole_gear import GearMesh, filled, sector_for, whole_gear, with_middles
from pitchline.geometry.tooth.outline import turned
from pitchline.pipeline.exchange.solver.deck import Deck

TOLERANCE = 0.03
"""Timoshenko's beam is within 1 % of a solid for waves of three diameters, and either mesh of a gear within 1 %. The
last is for the joint between the two, where a real section warps."""

_SIZES = MeshSizes(flank=1.6, fillet=2.2, growth=1.0, hub=0.4)


def _shaft_planes(gear):
    """Along the shaft, from the gear's mid-face: three elements across the gear, and short ones beside it."""
    shaft, (low, high) = gear.shaft, gear.seat
    diameter = shaft.sections[0].diameter
    beside = [place for place in (low - diameter / 6, high + diameter / 6) if 0 < place < shaft.length]
    inside = [low + 0.25 * (high - low), high - 0.25 * (high - low)]
    breaks = sorted({0, shaft.length, low, high, *beside, *inside, *(bearing.at for bearing in shaft.bearings)})
    parts = [np.linspace(a, b, math.ceil((b - a) / (0.8 * diameter)) + 1)[1:] for a, b in pairwise(breaks)]
    return np.concatenate([[0], *parts]) - shaft.gear_at


def _rotor(gear):
    """The gear on a plain shaft as thick as its bore, as one mesh. Its `bore` is the gear's."""
    layers, half = with_middles(_shaft_planes(gear)), gear.face_width / 2
    disc = whole_gear(gear.alone, sector_for(gear.alone, _SIZES), layers[np.abs(layers) <= half + 1e-9])
    bore = disc.points[disc.bore]
    circle = turned(bore[np.isclose(bore[:, 2], -half), :2], -gear.twist * half)
    is_corner = np.isin(disc.bore[np.isclose(bore[:, 2], -half)], disc.cells[:, :6])
    order = np.argsort(np.arctan2(circle[:, 1], circle[:, 0]))
    section, triangles = filled(gear, circle[np.roll(order, -is_corner[order].argmax())])
    a, b = (section[triangles[:, i]] - section[triangles[:, 0]] for i in (1, 2))
    triangles = np.where(a[:, :1] * b[:, 1:] < a[:, 1:] * b[:, :1], triangles[:, [1, 0, 2, 3, 5, 4]], triangles)
    across = turned(section[:, None], -gear.twist * layers.clip(-half, half))
    core = np.dstack([across, np.broadcast_to(layers, across.shape[:2])]).reshape(-1, 3)
    corners, edges = triangles[:, None, :3] * len(layers), triangles[:, None, 3:] * len(layers)
    wedges = np.concatenate([corners, corners + 2, edges, edges + 2, corners + 1], axis=2)
    wedges = (wedges + np.arange(0, len(layers) - 1, 2)[:, None]).reshape(-1, 15)
    numbers = len(disc.points) + np.arange(len(core))
    distance, nearest = KDTree(core).query(bore)
    assert distance.max() < 1e-6
    numbers[nearest] = disc.bore
    return GearMesh(np.vstack([disc.points, core]), np.vstack([disc.cells[:, :15], numbers[wedges]]), disc.bore, ())


class _Model:
    def __init__(self, pair, position):
        self.pair, self.deck, self.elements = pair, Deck("Geared shafts", []), 10**5
        self.nodes, self.shafts, self.cells = [], [], []
        self.centres = np.array([[0, 0, 0], [0, pair.working_centre_distance, 0]])
        angles = np.add(pair.tooth_angles(position), [0, np.pi])
        for name, gear, angle, centre in zip("AB", pair.gears, angles, self.centres, strict=True):
            mesh, first = _rotor(gear), len(self.deck.points)
            placed = GearMesh(turned(mesh.points, angle) + centre, mesh.cells, mesh.bore, ())
            self.deck.gear(name, placed, gear.material, "C3D15")
            self.nodes.append(np.arange(first, len(self.deck.points)))
            radius = np.hypot(*(self.deck.points[first:] - centre)[:, :2].T)
            self.shafts.append(self.nodes[-1][radius < gear.bore_radius + 1e-6])
            self.cells.append(first + np.unique(mesh.cells, return_inverse=True)[1].reshape(mesh.cells.shape))

    def spring(self, nodes, directions, stiffness):
        """On the sum of the nodes' motions along their directions."""
        (own,) = self.deck.nodes(f"N{self.elements}", np.zeros((1, 3)))
        terms = [(n, axis + 1, float(w)) for n, d in zip(nodes, directions, strict=True) for axis, w in enumerate(d)]
        terms = [(own, 1, -1.0), *(term for term in terms if abs(term[2]) > 1e-12)]
        self.deck.card("BOUNDARY", [own, 2, 3])
        self.deck.card("EQUATION", [len(terms)], *terms)
        self.deck.card(f"ELEMENT, TYPE=SPRING1, ELSET=E{self.elements}", [self.elements, own])
        self.deck.card(f"SPRING, ELSET=E{self.elements}", [1], [f"{stiffness:.8e}"])
        self.elements += 1

    def section(self, side, place):
        """The nodes of a shaft's section, their shares of its area, and where they are from its axis."""
        gear, (cells, points) = self.pair.gears[side], (self.cells[side], self.deck.points)
        on_plane = np.isclose(points[:, 2], place - gear.shaft.gear_at)
        lower, upper = cells[:, [0, 1, 2, 6, 7, 8]], cells[:, [3, 4, 5, 9, 10, 11]]
        faces = max(lower[on_plane[lower[:, 0]]], upper[on_plane[upper[:, 0]]], key=len)
        area = np.abs(np.linalg.det(points[faces[:, 1:3], :2] - points[faces[:, :1], :2]))
        # An even pressure on a quadratic triangle loads only the middles of its edges.
        nodes, which = np.unique(faces[:, 3:].ravel(), return_inverse=True)
        return nodes, np.bincount(which, np.repeat(area, 3)) / (3 * area.sum()), points[nodes] - self.centres[side]

    def flank(self, side, point):
        """The nodes near a point of the flank, from the layers either side of it, and weights whose centre is there."""
        every = self.nodes[side]
        arms = self.deck.points[every] - point
        chosen = []
        for way in (1, -1):
            beyond = np.flatnonzero(way * arms[:, 2] > 0)
            chosen += beyond[np.argsort(np.linalg.norm(arms[beyond], axis=1))[:12]].tolist()
        closeness = 1 / (np.linalg.norm(arms[chosen], axis=1) + self.pair.pinion.module)
        moments = np.column_stack([np.ones(len(chosen)), arms[chosen]])
        weights = closeness * np.linalg.pinv(moments * closeness[:, None])[0]
        assert np.allclose(weights @ moments, [1, 0, 0, 0])
        return every[chosen], weights

    def solved(self, path, *cards):
        lines = list(self.deck.lines)
        for card in cards:
            self.deck.card(*card)
        path.write_text(self.deck.text())
        self.deck.lines = lines
        return ccx.solve(path)


def _mesh_points(model, loaded):
    """For each few loaded strips of a tooth pair: its share of the load, and the nodes and directions of its force."""
    pair, found = model.pair, []
    angle, helix = pair.working_pressure_angle, pair.pinion.base_helix_angle
    along, normal = np.array([np.cos(angle), np.sin(angle), 0]), np.array([np.cos(angle), np.sin(angle), np.tan(helix)])
    force, face = loaded.force[0], loaded.model.face
    for tooth in range(len(force)):
        for strips in np.array_split(np.arange(len(face)), 6):
            if force[tooth, strips].any():
                position, z = np.average(
                    [loaded.touch.position[0, tooth, strips], face[strips]], 1, force[tooth, strips]
                )
                from_pitch_point = (position - pair.path.points["C"]) * pair.pinion.base_pitch
                point = np.array([0, pair.working_radius.pinion, z]) + from_pitch_point * along
                (on_pinion, one), (on_wheel, other) = model.flank(0, point), model.flank(1, point)
                share = force[tooth, strips].sum() / force.sum()
                found.append((share, np.r_[on_pinion, on_wheel], np.outer(np.r_[one, -other], normal)))
    return found


def frequencies(pair, torque, count, folder, pinion_fixed=False):
    """In Hz. The shafts are plain, on bearings of a given stiffness. Their ends are free, or the pinion's is held."""
    contact = ContactModel(pair, "solid")
    cycle = contact.solve(torque, 24)
    # One pair of teeth alone is softer than the mean, and would leave the springs no compliance.
    mean = cycle.tangent_stiffness.mean()
    position = cycle.position[cycle.tangent_stiffness.argmax()]
    model = _Model(pair, position)
    points = _mesh_points(model, contact.solve(torque, [position]))

    loads = np.zeros(model.deck.points.shape)
    for share, nodes, directions in points:
        loads[nodes] += share * directions
    loaded = np.flatnonzero(loads.any(axis=1))
    printed = model.solved(
        folder / "held.inp",
        ("NSET, NSET=LOADED", loaded.tolist()),
        ("NSET, NSET=SHAFTS", np.concatenate(model.shafts).tolist()),
        ("BOUNDARY", ["SHAFTS", 1, 3]),
        ("STEP",),
        ("STATIC",),
        ("CLOAD", *([n, axis + 1, float(loads[n, axis])] for n in loaded for axis in range(3))),
        ("NODE PRINT, NSET=LOADED", ["U"]),
        ("END STEP",),
    )
    moves = np.array(re.findall(r"^\s+(\d+)\s+(\S+)\s+(\S+)\s+(\S+)\s*$", printed, re.MULTILINE), dtype=float)
    compliance = 1 / mean - (loads[moves[:, 0].astype(int)] * moves[:, 1:]).sum()
    assert compliance > 0

    for share, nodes, directions in points:
        model.spring(nodes, directions, share / compliance)
    for side, gear in enumerate(pair.gears):
        for bearing in gear.shaft.bearings:
            nodes, shares, _ = model.section(side, bearing.at)
            stiffnesses = bearing.stiffness, bearing.stiffness, bearing.axial_stiffness
            for axis, stiffness in zip(np.eye(3), stiffnesses, strict=True):
                if stiffness:
                    model.spring(nodes, np.outer(shares, axis), stiffness)
    if pinion_fixed:
        nodes, shares, arms = model.section(0, pair.pinion.shaft.torque_at)
        model.spring(nodes, shares[:, None] * np.cross([0, 0, 1], arms), 1e10)
    free = 0 if pinion_fixed else 1
    printed = model.solved(folder / "modes.inp", ("STEP",), ("FREQUENCY", [count + free]), ("END STEP",))
    return ccx.frequencies(printed)[free:]
