"""Tables of what unit loads on one flank do to the whole gear."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pitchline.fem.meshing.resolution import Resolution
from pitchline.geometry import Gear
from pitchline.geometry.common import Array
from pitchline.geometry.tooth.outline import turned

from .fillet_surface import fillet_lengths, smoothing, surface_stress
from .gear_model import GearModel, gear_model
from .probes import PROBES, probe_readings

DEPTH = 0.3
"""Modules under the flank at which a tooth's own deflection is read, clear of the mesh-dependent dimple."""
STRESS_REACH = 3
"""Teeth to either side whose loads count in a fillet's stress."""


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
    fillet_length: Array
    """(fillet point): along the outline from mid-gap."""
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
            (surface_stress(model), range(-STRESS_REACH, STRESS_REACH + 1)),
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
    lengths = fillet_lengths(model)
    if resolution.kind == "solid":
        # A solid has too few nodes to find the peak: read twice as many points on a smooth curve.
        lengths = np.interp(np.arange(2 * len(lengths) - 1) / 2, np.arange(len(lengths)), lengths)
        fillet = smoothing(model, lengths) @ fillet
    return Compliance(
        depth,
        deflection,
        weights,
        model.body.layers,
        lengths,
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


def _drop_load_dimples(model: GearModel, fillet: Array) -> None:
    """A point load just above the fillet leaves mesh noise in its top nodes: use the nearest clean node."""
    points = model.sector.points[model.sector.fillet]
    clean = 2 * np.linalg.norm(points[-1] - points[-3])
    for station, load in enumerate(model.points):
        last = np.flatnonzero(np.linalg.norm(points - load, axis=1) >= clean).max(initial=0)
        fillet[STRESS_REACH, station, :, last + 1 :] = fillet[STRESS_REACH, station, :, last : last + 1]
