"""Mode shapes over whole gears."""

import math
from dataclasses import replace

import numpy as np
from scipy.linalg import block_diag

from pitchline.fem.bodies.double_helical import DoubleHelicalBody
from pitchline.fem.bodies.plane import PlaneBody
from pitchline.fem.bodies.polynomial_face import PolynomialFaceBody
from pitchline.fem.bodies.solid import layer_shares
from pitchline.fem.bodies.webbed import WebbedBody
from pitchline.fem.contact.fields import Field, mirrored, sector_field
from pitchline.geometry.common import Array

from .gear_modes import GearModes, SupportedModes
from .mounted.shaft_field import with_shaft
from .pair_modes import AssemblyModes


def _whole_gear(modes: GearModes, weights: Array, angle: float = 0.0) -> Field:
    mesh, gear = modes.mesh, modes.mesh.gear
    teeth, body = np.arange(gear.tooth_count), mesh.body
    moves = ((modes.phases(teeth) * weights) @ modes.shapes.T).real + (modes.turn @ weights) * mesh.rotation
    angles = angle + teeth * gear.pitch_angle
    if isinstance(body, PlaneBody):
        return sector_field(mesh.sector, body, moves, angles)
    # A few even layers keep the file of a whole gear small.
    elements = max(
        math.ceil(2 * abs(gear.twist) * gear.helix_width), math.ceil(gear.helix_width / abs(gear.root_radius))
    )
    shown = mesh.swept(np.linspace(*mesh.helix_ends, min(elements, 8) + 1), corner=math.inf)
    if isinstance(body, WebbedBody):
        to_shown = np.array([layer_shares(body.layers, z) for z in shown.layers])
    else:
        helix = body.sweeps[-1]
        assert isinstance(helix, PolynomialFaceBody)
        to_shown = helix.interpolation(shown.sweeps[-1].layers)
    if isinstance(body, DoubleHelicalBody):
        to_shown = block_diag(to_shown[::-1, ::-1], np.eye(len(body.smooth_stretches[1])), to_shown)
    moves = moves.reshape(gear.tooth_count, -1, len(body.layers)) @ to_shown.T
    return sector_field(mesh.sector, shown, moves.reshape(gear.tooth_count, -1), angles)


def _of_unit_size(field: Field) -> Field:
    largest = np.linalg.norm(field.displacement, axis=1).max()
    return replace(field, displacement=field.displacement / largest, stress=field.stress / largest)


def gear_mode_field(modes: GearModes, index: int) -> Field:
    """Scaled so that the largest displacement is 1 mm."""
    waves = modes.waves_of(index) if isinstance(modes, SupportedModes) else modes.select(np.array([index]))
    return _of_unit_size(_whole_gear(waves, np.ones(len(waves.turn))))


def assembly_mode_field(modes: AssemblyModes, index: int) -> Field:
    """Both gears and their shafts in the pair's frame, scaled so that the largest displacement is 1 mm."""
    pair = modes.contact.cycle.model.pair
    angles = np.add(pair.tooth_angles(modes.contact.position), [0, np.pi])
    parts = zip(modes.components, modes.weights, angles, strict=True)
    pinion, wheel = (_whole_gear(own, weights[:, index], angle) for own, weights, angle in parts)
    if modes.shafts:
        pinion, wheel = (
            with_shaft(own, pair, side, shaft.modes.mount, shaft.unknowns[:, index])
            for side, (own, shaft) in enumerate(zip((pinion, wheel), modes.shafts, strict=True))
        )
    both = Field(
        np.vstack([pinion.points, wheel.points + np.array([0, pair.signed_centre_distance, 0])]),
        pinion.cell_type,
        np.vstack([pinion.cells, wheel.cells + len(pinion.points)]),
        np.vstack([pinion.displacement, wheel.displacement]),
        np.hstack([pinion.stress, wheel.stress]),
    )
    return _of_unit_size(mirrored(both) if pair.coasting else both)
