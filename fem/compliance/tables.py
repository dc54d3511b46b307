"""Tables of what unit loads on one flank do to the whole gear."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pitchline.fem.bodies.elasticity import along
from pitchline.fem.meshing.resolution import Resolution
from pitchline.geometry import Gear
from pitchline.geometry.common import Array
from pitchline.geometry.outline import turned

from .gear_model import GearModel, gear_model

DEPTH = 0.3
"""Modules under the flank at which a tooth's own deflection is read, clear of the mesh-dependent dimple."""
STRESS_REACH = 3
"""Teeth to either side whose loads count in a fillet's stress."""
PROBES = ("tip", "pitch", "root")


@dataclass(frozen=True, eq=False)
class Compliance:
    """A load is a unit force on tooth 0 at a station, along a direction. Teeth count clockwise."""

    depth: Array
    """(station): how far under the flank tooth 0 is read."""
    deflection: Array
    """(tooth from 0, station, direction, strip read; station, direction, strip loaded)."""
    strip_weights: Array
    """(strip, layer): the tables below take loads by layer."""
    layers: Array
    fillet_stress: Array
    """(tooth from −STRESS_REACH, load, component, fillet point, layer): up the fillet, along it, shear."""
    probes: Array
    """(tooth from 1 − pairs, load, probe, displacement then stress), at mid-face."""


def tabulate(gear: Gear, resolution: Resolution) -> Compliance:
    model = gear_model(gear, resolution)
    stations, layers, pairs = resolution.stations, len(model.body.layers), resolution.pairs
    depth, inside, axial_shift = _depth_points(model)
    surface = model.readings(model.points)
    own, neighbours, fillet, probes = model.cyclic.influence(
        sparse.csr_array(surface.T),
        [
            (model.readings(inside), range(1)),
            (surface, range(1, pairs)),
            (_fillet_stress(model), range(-STRESS_REACH, STRESS_REACH + 1)),
            (probe_readings(model), range(1 - pairs, pairs)),
        ],
    )
    weights = model.strip_weights()
    deflection = np.empty((pairs, stations, 2, resolution.strips, stations, 2, resolution.strips))
    for tooth, table in enumerate([*own, *neighbours]):
        read = weights if tooth else model.strip_weights(axial_shift)[:, None]
        by_strip = (table.reshape(-1, layers) @ weights.T).reshape(stations, 2, layers, -1)
        deflection[tooth] = (read @ by_strip).reshape(deflection.shape[1:])
    _make_reciprocal(deflection[0])
    fillet = fillet.transpose(0, 2, 1).reshape(len(fillet), stations, -1, len(model.sector.fillet), layers)
    _drop_load_dimples(model, fillet)
    fillet = fillet.reshape(len(fillet), 2 * stations * layers, -1, len(model.sector.fillet), layers)
    if resolution.kind == "solid":
        fillet = _smoothed(model) @ fillet
    return Compliance(
        depth,
        deflection,
        weights,
        model.body.layers,
        # Single precision halves the largest table and the time to sum it.
        np.ascontiguousarray(fillet, dtype=np.float32),
        np.ascontiguousarray(probes.transpose(0, 2, 1)).reshape(len(probes), surface.shape[0], len(PROBES), -1),
    )


def _depth_points(model: GearModel) -> tuple[Array, Array, Array]:
    """The depth under each station, and the point there in the section and along the face."""
    normal = model.directions[:, 0]
    # Near a thin tip the full depth would come out of the back of the tooth.
    to_centre_line = model.points[:, 0] / -model.directions[:, 1, 1]
    depth = np.minimum(DEPTH * model.gear.module, 1.5 * to_centre_line)
    axial = depth * normal[:, 2] if model.body.dimension == 3 else np.zeros_like(depth)
    return depth, turned(model.points + depth[:, None] * normal[:, :2], model.gear.twist * axial), axial


def _make_reciprocal(own: Array) -> None:
    # Sideways motion read at depth includes the tooth's tilt; its reciprocal, read along the normal, does not.
    own[:, 1, :, :, 0] = own[:, 0, :, :, 1].transpose(2, 3, 0, 1)
    own[...] = (own + own.transpose(3, 4, 5, 0, 1, 2)) / 2


def _fillet_tangents(model: GearModel) -> Array:
    tangents = np.gradient(model.sector.points[model.sector.fillet], axis=0, edge_order=2)
    return np.asarray(tangents / np.linalg.norm(tangents, axis=1, keepdims=True))


def _fillet_stress(model: GearModel) -> sparse.csr_array:
    """The stress in the plane of the fillet's surface, which is all the stress that a free surface has."""
    sector, body = model.sector, model.body
    stress = body.stress_at(sparse.eye_array(len(sector.points), format="csr")[sector.fillet])
    up = np.pad(_fillet_tangents(model), ((0, 0), (0, 1)))
    x, y = sector.points[sector.fillet].T * model.gear.twist
    helix = np.column_stack([-y, x, np.ones_like(x)])
    across = helix - up * (helix * up).sum(axis=1, keepdims=True)
    across /= np.linalg.norm(across, axis=1, keepdims=True)

    def component(a: Array, b: Array) -> sparse.csr_array:
        factors = np.hstack([a * b, a * np.roll(b, -1, axis=1) + b * np.roll(a, -1, axis=1)])
        by_row = np.repeat(factors, len(body.layers), axis=0)
        return sparse.csr_array(sum(part.multiply(by_row[:, [i]]) for i, part in enumerate(stress)))

    # The elements leave a little stress normal to the surface. Taking out its Poisson effect leaves the stress
    # that the strain in the surface implies, which converges faster.
    nu, normal = model.gear.material.poisson_ratio, np.cross(up, across)
    spurious = (nu if model.resolution.kind == "plane_stress" else nu / (1 - nu)) * component(normal, normal)
    if body.dimension == 2:
        return component(up, up) - spurious
    parts = [component(up, up) - spurious, component(across, across) - spurious, component(up, across)]
    return sparse.vstack(parts, "csr")


def _drop_load_dimples(model: GearModel, fillet: Array) -> None:
    """A point load just above the fillet leaves mesh noise in its top nodes: use the nearest clean node."""
    points = model.sector.points[model.sector.fillet]
    clean = 2 * np.linalg.norm(points[-1] - points[-3])
    for station, load in enumerate(model.points):
        last = np.flatnonzero(np.linalg.norm(points - load, axis=1) >= clean).max(initial=0)
        fillet[STRESS_REACH, station, :, last + 1 :] = fillet[STRESS_REACH, station, :, last : last + 1]


def _smoothed(model: GearModel) -> Array:
    """From the fillet's nodes to twice as many points on a smooth curve: a solid has too few to find the peak.

    An edge's middle has the mean strain of that edge, which is far better than the values at its ends. The curve
    is the one with those means.
    """
    # Only a solid needs it, and it takes a fifth of a second to load.
    from scipy.interpolate import CubicSpline

    points = model.sector.points[model.sector.fillet]
    nodes = np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]
    integrals = np.zeros((len(nodes) // 2 + 1, len(nodes)))
    integrals[1:, 1::2] = np.tril(np.diff(nodes[::2]))
    wanted = np.interp(np.arange(2 * len(nodes) - 1) / 2, np.arange(len(nodes)), nodes)
    return np.asarray(CubicSpline(nodes[::2], integrals)(wanted, 1))


def probe_points(model: GearModel) -> Array:
    """Tip and pitch lie on the centre line, clear of the contact; root is the fillet's 30° tangent."""
    gear, points = model.gear, model.sector.points[model.sector.fillet]
    tip = gear.tip_radius - gear.module / 4
    tangents = _fillet_tangents(model)
    lean = np.minimum.accumulate(np.arctan2(-tangents[:, 0], tangents[:, 1]))
    root = [np.interp(-np.pi / 6, -lean, coordinate) for coordinate in points.T]
    return np.array([[0, tip], [0, np.clip(gear.reference_radius, gear.root_radius, tip)], root])


def probe_readings(model: GearModel) -> sparse.csr_array:
    body, values = model.body, model.values_at(probe_points(model))
    moves = [along(body, values, np.tile(axis, (len(PROBES), 1))) for axis in np.eye(body.dimension)]
    near = np.array(1e-4 * model.gear.face_width)
    mid_face = sparse.kron(sparse.eye_array(len(PROBES)), [body.layer_weights(-near, near)], "csr")
    rows = sparse.vstack([mid_face @ part for part in moves + body.stress_at(values)], "csr")
    return rows[np.arange(rows.shape[0]).reshape(-1, len(PROBES)).T.ravel()]
