"""The mid-face section as DXF: one closed polyline of arcs, and the bore."""

import io

import numpy as np

from pitchline.geometry import Gear
from pitchline.geometry.common import Array
from pitchline.geometry.tooth.boundary import Piece, pitch_pieces, swept
from pitchline.geometry.tooth.outline import turned

from .sampling import chord_parameters, sagittas


def dxf_text(gear: Gear, tolerance: float) -> str:
    """The chords alone keep to `tolerance`, for programs that ignore a polyline's arcs."""
    import ezdxf

    pitch = np.concatenate([_vertices(gear, piece, tolerance) for piece in pitch_pieces(gear)])
    # The third column, the bulge, does not change as a tooth is turned.
    outline = turned(pitch, gear.pitch_angle * np.arange(gear.teeth)[:, None]).reshape(-1, 3)
    drawing = ezdxf.new("R2000", units=ezdxf.units.MM)
    space = drawing.modelspace()
    for layer in ("OUTLINE", "BORE"):
        drawing.layers.add(layer)
    polyline = space.add_lwpolyline([], close=True, dxfattribs={"layer": "OUTLINE"})
    # Appending vertices one by one takes time by the square of their number.
    polyline.lwpoints.extend(np.insert(outline, [2, 2], 0.0, axis=1))
    space.add_circle((0, 0), gear.bore_radius, dxfattribs={"layer": "BORE"})
    drawing.set_modelspace_vport(2.2 * gear.tip_radius)
    text = io.StringIO()
    drawing.write(text)
    return text.getvalue()


def _vertices(gear: Gear, piece: Piece, tolerance: float) -> Array:
    """x, y and the bulge of the arc that starts there and passes through the curve's next midpoint."""

    def curve(t: Array) -> Array:
        return swept(gear, piece.curve(t), np.zeros(1))[:, :2]

    t = chord_parameters(curve, tolerance)
    points = curve(t)
    return np.column_stack([points[:-1], -2 * sagittas(curve, t) / np.linalg.norm(np.diff(points, axis=0), axis=1)])
