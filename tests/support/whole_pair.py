"""Whole gears and whole pairs as plain sparse matrices, with no use of cyclic symmetry or of modal synthesis."""

import numpy as np
from scipy import sparse
from scipy.optimize import brentq
from scipy.sparse.linalg import LinearOperator, eigsh

from pitchline.fem.bodies.plane import PlaneBody
from pitchline.fem.bodies.solid import SolidBody
from pitchline.fem.compliance.cyclic import cyclic_map
from pitchline.fem.meshing.sector import MeshSizes, mesh_sector
from pitchline.fem.meshing.shape_functions import value_operator
from pitchline.fem.solvers.factorisation import Cholmod, SuperLU, has_cholmod
from pitchline.geometry.tooth.outline import flank_points, turned

COARSE_PLANE = MeshSizes(flank=0.5, fillet=0.7, growth=0.5, hub=0.25)
COARSE_SOLID = MeshSizes(flank=1.2, fillet=1.6, growth=0.7, hub=0.25)


class WholeGear:
    """With a held bore, the last unknown is the bore's clockwise turn."""

    def __init__(self, sector, body, free=False):
        self.sector, self.body, teeth = sector, body, sector.gear.teeth
        parts = cyclic_map(sector, body, sector.bore[:0] if free else sector.bore)
        same, following = sparse.eye_array(teeth), sparse.csr_array(np.roll(np.eye(teeth), 1, axis=1))
        columns = [
            sparse.kron(same, parts.interior),
            sparse.kron(same, parts.left) + sparse.kron(following, parts.right),
        ]
        if not free:
            turn = np.zeros((len(sector.points), body.dimension, len(body.layers)))
            turn[sector.bore, :2] = (sector.points[sector.bore, ::-1] * [1, -1])[..., None]
            columns.append(sparse.csr_array(np.tile(turn.ravel(), teeth)[:, None]))
        self.spread = sparse.hstack(columns, "csr")
        self.stiffness, self.mass = (
            sparse.csr_array(self.spread.T @ sparse.kron(same, matrix, "csr") @ self.spread)
            for matrix in (body.stiffness(), body.mass(sector.gear.material.density))
        )

    def reading(self, tooth, radius, span, direction, angle):
        """Motion along a direction of the pair's frame, of the flank of a tooth that stands at `angle`."""
        gear, body = self.sector.gear, self.body
        own = turned(direction, -angle + gear.twist * np.mean(span))[: body.dimension]
        nodes = value_operator(self.sector.mesh, flank_points(gear, np.array([radius]))).toarray()[0]
        row = np.einsum("n,d,l->ndl", nodes, own, body.layer_weights(*map(np.array, span))).ravel()
        return sparse.kron(np.eye(gear.teeth)[[tooth % gear.teeth]], row[None], "csr") @ self.spread


def coarse_gear(gear, kind):
    sector = mesh_sector(gear, COARSE_SOLID if kind == "solid" else COARSE_PLANE)
    if kind == "solid":
        planes = gear.face_width * np.array([-0.5, -0.35, 0, 0.35, 0.5])
        return WholeGear(sector, SolidBody(sector.mesh, gear.material, planes, gear.twist))
    return WholeGear(sector, PlaneBody(sector.mesh, gear.material, kind == "plane_stress", gear.face_width))


def _factor(matrix):
    return (Cholmod if has_cholmod() else SuperLU)(sparse.csr_array(matrix))


def lowest_frequencies(stiffness, mass, count, shift=0.0, solve=None):
    solve = solve or _factor(stiffness + shift * mass).solve
    inverse, start = LinearOperator(mass.shape, solve, dtype=float), np.random.default_rng(0).random(mass.shape[0])
    values = eigsh(stiffness, count, mass, -shift, OPinv=inverse, v0=start, tol=1e-9, return_eigenvectors=False)
    return np.sqrt(np.abs(np.sort(values))) / (2 * np.pi)


def pair_frequencies(cycle, count, both_free=False):
    """A spring joins the flanks at every point that is loaded with a pair at the pitch point.

    The springs are in proportion to the loads, and make the stiffness from bore to bore the cycle's mean.
    """
    model, pair = cycle.model, cycle.model.pair
    gears = [coarse_gear(gear, model.kind) for gear in pair.gears]
    loaded = model.solve(cycle.torque[0], [pair.path.points["C"]])
    half, rows = pair.face_width / len(model.face) / 2, []
    for at in zip(*np.nonzero(loaded.force), strict=True):
        slope, z = loaded.touch.normal_angle[at], model.face[at[2]]
        normal = np.array([np.cos(slope), np.sin(slope), np.tan(pair.pinion.base_helix_angle)])
        angles = np.add(pair.tooth_angles(loaded.pair_position[at[:2]]), [0, np.pi])
        sides = zip(gears, (1, -1), loaded.touch.radius, angles, strict=True)
        rows.append(
            sparse.hstack([g.reading(s * at[1], r[at], (z - half, z + half), s * normal, a) for g, s, r, a in sides])
        )
    approach, share = sparse.vstack(rows, "csr"), loaded.force[loaded.force > 0] / loaded.force.sum()
    stiffness, mass = (sparse.block_diag([getattr(g, key) for g in gears], "csr") for key in ("stiffness", "mass"))
    every = np.arange(mass.shape[0])
    bores = [gears[0].mass.shape[0] - 1, every[-1]]

    inside = np.delete(every, bores)
    flexibility = _factor(stiffness[inside][:, inside]).products(approach[:, inside], approach[:, inside].T)

    def excess(compliance):
        forces = np.linalg.solve(flexibility + np.diag(compliance / share), np.ones(len(share)))
        return 1 / forces.sum() - 1 / cycle.tangent_stiffness.mean()

    compliance = -excess(0.0) if len(share) == 1 else brentq(excess, 0, 1 / cycle.tangent_stiffness.mean(), xtol=1e-18)

    # The springs enter by Woodbury's identity, since a lone one may be negative.
    moving = every if both_free else np.delete(every, bores[0])
    stiffness, mass, approach = stiffness[moving][:, moving], mass[moving][:, moving], approach[:, moving]
    shift = 1e6
    factor = _factor(stiffness + shift * mass)
    moved = factor.solve(approach.T.toarray())
    forces = np.linalg.solve(np.diag(compliance / share) + approach @ moved, moved.T)

    def solve(loads):
        return factor.solve(loads) - moved @ (forces @ loads)

    return lowest_frequencies(stiffness, mass, count + both_free, shift, solve)[int(both_free) :]
