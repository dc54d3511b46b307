"""NAFEMS LE1 through the product's mesher, assembly and stress recovery."""

import numpy as np
from scipy import sparse

from pitchline.fem.bodies.plane import PlaneBody
from pitchline.fem.meshing.triangulation import triangulate
from pitchline.fem.solvers.factorisation import factorise
from pitchline.geometry import Material

LE1_STRESS = 92.7


def le1_stress():
    """σyy at the inner edge of an elliptic membrane pulled outwards by 10 MPa."""

    def steps(edges, power):
        """Vertices crowded towards 0, with the middles between them."""
        return np.interp(np.arange(2 * edges + 1) / 2, np.arange(edges + 1), np.linspace(0, 1, edges + 1) ** power)

    along, round_inner, round_outer = steps(24, 1.6), np.pi / 2 * steps(40, 1.5), np.pi / 2 * steps(30, 1)
    bottom = np.column_stack([2000 + 1250 * along, 0 * along])
    outer = np.column_stack([3250 * np.cos(round_outer), 2750 * np.sin(round_outer)])
    left = np.column_stack([0 * steps(12, 1), 2750 - 1750 * steps(12, 1)])
    inner = np.column_stack([2000 * np.cos(round_inner), 1000 * np.sin(round_inner)])[::-1]
    mesh, nodes = triangulate(np.vstack([bottom[:-1], outer[:-1], left[:-1], inner[:-1]]))
    body = PlaneBody(mesh, Material(210000, 0.3), plane_stress=True, thickness=100)

    points = mesh.doflocs.T
    loads = np.zeros_like(points)
    edge = nodes[len(bottom) - 1 : len(bottom) - 1 + len(outer)]
    # The integrals of each quadratic shape function times the slope of each.
    moments = np.array([[-3, 4, -1], [-4, 0, 4], [1, -4, 3]]) / 6
    for start in range(0, len(edge) - 1, 2):
        dx, dy = (moments @ points[edge[start : start + 3]]).T
        loads[edge[start : start + 3]] += 10 * 100 * np.column_stack([dy, -dx])
    free = np.flatnonzero(np.abs(points).ravel() > 1e-6)
    displacements = np.zeros(points.size)
    displacements[free] = factorise(body.stiffness()[free][:, free]).solve(loads.ravel()[free])
    at_corner = sparse.eye_array(len(points), format="csr")[nodes[:1]]
    return float((body.stress_at(at_corner)[1] @ displacements)[0])
