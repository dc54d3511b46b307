"""The section in the middle of the face, or of the helix at +z, as DXF: one closed polyline of arcs, and the bore.

A rim's inside and a hub's outside are circles on a layer of their own, and so is a ring's outer circle.
"""

import io

import numpy as np

from pitchline.geometry import Gear
from pitchline.geometry.common import Array
from pitchline.geometry.hub import body_rings
from pitchline.geometry.tooth.boundary import Piece, pitch_pieces, swept
from pitchline.geometry.tooth.outline import Curve, turned

from .sampling import chord_parameters, cross, sagittas

_ARC_TOLERANCE = 5e-5
"""mm"""


def dxf_text(gear: Gear, tolerance: float) -> str:
    """The chords alone keep to `tolerance`, for programs that ignore a polyline's arcs."""
    import ezdxf

    pitch = np.concatenate([_vertices(gear, piece, tolerance) for piece in pitch_pieces(gear)])
    # The third column, the bulge, does not change as a tooth is turned.
    outline = turned(pitch, gear.pitch_angle * np.arange(gear.tooth_count)[:, None]).reshape(-1, 3)
    drawing = ezdxf.new("R2000", units=ezdxf.units.MM)
    space = drawing.modelspace()
    held = "OUTER" if gear.is_ring else "BORE"
    for layer in ("OUTLINE", held):
        drawing.layers.add(layer)
    polyline = space.add_lwpolyline([], close=True, dxfattribs={"layer": "OUTLINE"})
    # Appending vertices one by one takes time by the square of their number.
    polyline.lwpoints.extend(np.insert(outline, [2, 2], 0.0, axis=1))
    if gear.hole_radius:
        space.add_circle((0, 0), abs(gear.hole_radius), dxfattribs={"layer": held})
    if steps := [ring.inner for ring in body_rings(gear, gear.hole_radius)[1:]]:
        drawing.layers.add("BODY")
        for radius in steps:
            space.add_circle((0, 0), radius, dxfattribs={"layer": "BODY"})
    drawing.set_modelspace_vport(2.2 * max(gear.tip_radius, -gear.bore_radius))
    text = io.StringIO()
    drawing.write(text)
    return text.getvalue()


def _vertices(gear: Gear, piece: Piece, tolerance: float) -> Array:
    """x, y and the bulge of the arc that starts there and passes through the curve's next midpoint."""

    z = np.array([(gear.overall_width - gear.helix_width) / 2])

    def curve(t: Array) -> Array:
        return turned(swept(gear, piece.curve(t), z)[:, :2], gear.turn_at(z))

    t = chord_parameters(curve, tolerance)
    # Where curvature changes fast, as at the base circle, an arc is little better than its chord.
    while (poor := _arc_errors(curve, t) > _ARC_TOLERANCE).any():
        t = np.union1d(t, ((t[1:] + t[:-1]) / 2)[poor])
    points = curve(t)
    bulges = -2 * sagittas(curve, t) / np.linalg.norm(np.diff(points, axis=0), axis=1)
    # On a straight line rounding leaves a trace, and an arc of so vast a radius would be drawn wrongly.
    return np.column_stack([points[:-1], np.where(np.abs(bulges) < 1e-7, 0.0, bulges)])


def _arc_errors(curve: Curve, t: Array) -> Array:
    """How far the curve is from each arc, which is flat enough to be taken as a parabola."""
    ends, heights = curve(t), sagittas(curve, t)
    chords = np.diff(ends, axis=0)
    lengths = np.linalg.norm(chords, axis=1)
    errors = []
    for share in (0.25, 0.5, 0.75):
        offsets = curve(t[:-1] + share * np.diff(t)) - ends[:-1]
        along = (offsets * chords).sum(axis=1) / lengths**2
        errors.append(np.abs(cross(chords, offsets) / lengths - 4 * heights * along * (1 - along)))
    return np.asarray(np.max(errors, axis=0))
