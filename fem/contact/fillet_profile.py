"""Stress and strain along one fillet, at points that a test rig can name."""

from dataclasses import dataclass

import numpy as np

from pitchline.fem.bodies.solid import layer_shares
from pitchline.fem.compliance.tables import Compliance
from pitchline.geometry import Gear
from pitchline.geometry.common import Array
from pitchline.geometry.cutting.fillet import fillet, form
from pitchline.geometry.diagnostics import require_between
from pitchline.geometry.idealisation import Kind
from pitchline.geometry.tooth.boundary import arc_lengths
from pitchline.geometry.tooth.outline import cartesian, fillet_lean, fillet_points


@dataclass(frozen=True)
class FilletProfile:
    """One loaded fillet, from the middle of the gap up to the form circle. `StaticSolution.along_fillet` makes it.

    Attributes:
        points: (n, 2), in mm in the transverse section, with the tooth's centre line on +y.
        distance_from_tip: In mm along the outline from the tip corner. It falls along the array.
        tangent_angle: Of the outline to the tooth's centre line, in radians. ISO 6336 takes the point at 30°.
        stress: Along the outline, in MPa. Tension is positive.
        strain: Along the outline, as a gauge reads it: 0.001 is 1000 microstrain.
        principal_stress: The larger principal stress in the surface, in MPa. Its peak is the root stress.
    """

    points: Array
    distance_from_tip: Array
    tangent_angle: Array
    stress: Array
    strain: Array
    principal_stress: Array


def fillet_profile(gear: Gear, kind: Kind, table: Compliance, stress: Array, face: float) -> FilletProfile:
    """From one tooth's surface stress (component, fillet point, layer)."""
    ends = table.layers[[0, -1]] if kind == "solid" else np.array([-0.5, 0.5]) * gear.face_width
    require_between(ends[0] - 1e-9, ends[1] + 1e-9, face=face)
    nu = gear.material.poisson_ratio
    if kind == "solid":
        up, across, shear = stress @ layer_shares(table.layers, face)
        principal = (up + across) / 2 + np.hypot((up - across) / 2, shear)
    else:
        up = principal = stress[0, :, 0].astype(float)
        across = nu * up if kind == "plane_strain" else np.zeros_like(up)

    outline, lean = _root_outline(gear)
    lengths = arc_lengths(outline)
    # The table's lengths are along the mesh's chords, which are a little shorter.
    at = table.fillet_length * (lengths[-1] / table.fillet_length[-1])
    flank = (gear.edge_radius**2 - form(gear).radius ** 2) / (2 * gear.base_radius)
    return FilletProfile(
        points=np.column_stack([np.interp(at, lengths, coordinate) for coordinate in outline.T]),
        distance_from_tip=flank + lengths[-1] - at,
        tangent_angle=np.interp(at, lengths, lean),
        stress=up,
        strain=(up - nu * across) / gear.material.youngs_modulus,
        principal_stress=principal,
    )


def _root_outline(gear: Gear) -> tuple[Array, Array]:
    """Close points from mid-gap to the form circle, and the tangent's angle at each."""
    land = np.linspace(gear.pitch_angle / 2, float(fillet(gear, np.array(0.0))[1]), 20, endpoint=False)
    fractions = np.linspace(0, 1, 500)
    points = np.vstack([cartesian(gear.root_radius, land), fillet_points(gear, fractions)])
    return points, np.concatenate([np.pi / 2 - land, fillet_lean(gear, fractions)])
