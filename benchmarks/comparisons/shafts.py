"""Shafts and bearings, against brute force and published values."""

from dataclasses import replace

from measuring import markdown_table
from resolved_cases import face_deviations
from shaft_cases import BALL_SHIFTS, BALLS, ON_ITS_SHAFT, shift_under

from pitchline.geometry import Bearing


def section() -> str:
    found, tolerance = face_deviations(ON_ITS_SHAFT), ON_ITS_SHAFT.tolerance
    error, strip = (f"{100 * found[k]:+.1f} % ({100 * tolerance[k]:g})" for k in ("transmission_error", "strip_load"))
    rows = []
    for clearance, direction, published in BALL_SHIFTS:
        bearing = Bearing(at=0, axial=True, balls=replace(BALLS, clearance=clearance))
        ours = 1000 * shift_under(bearing, 1000, direction)
        rows.append([direction.capitalize(), f"{1000 * clearance:g}", f"{ours:.2f}", f"{published:.2f}"])
    return f"""
## Shafts and bearings

A 20/45 pinion cut on a 40 mm shaft has twice the load at one end of its face as at the other. Against a brute-force
solution of both in one piece, with the tolerance in brackets, the transmission error is {error}, and the worst of ten
strips is {strip} of the mean load.

A ball bearing under 1000 N, against the reference values in the tests of minzhun/ISO16281:

{markdown_table(["Load", "Clearance, µm", "Shift, µm", "Reference, µm"], rows)}
"""
