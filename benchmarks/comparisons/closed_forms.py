"""The closed forms against another program."""

import math
from collections.abc import Iterator

from gears import FZG_C, H501, make_pair
from measuring import markdown_table

from pitchline.analytics import Lubricant, hertz_pressure, ohlendorf_loss_factor, schlenk_friction, tooth_form


def _gearpie() -> Iterator[list[str]]:
    small = make_pair((30, 30), 2, 20)
    form = tooth_form(small.pinion, small.contact_ratio - 1)
    friction = schlenk_friction(FZG_C, 2e5, 50 * math.pi, Lubricant(13.28e-9, 0.355e-3, 0.846))
    for name, ours, theirs in (
        ("FZG C, contact ratio", FZG_C.contact_ratio, 1.46243),
        ("FZG C, pitch pressure (MPa)", hertz_pressure(FZG_C, 2e5, FZG_C.path.points["C"]), 1347.27),
        ("FZG C, Ohlendorf's loss factor", ohlendorf_loss_factor(FZG_C), 0.19862),
        ("FZG C, Schlenk's friction, at GEARpie's lubricant factor", friction, 0.04487),
        ("30/30, YF", float(form.form_factor), 1.4165),
        ("30/30, YS", float(form.stress_correction), 1.9266),
        ("H501, centre distance (mm)", H501.working_centre_distance, 91.5003),
        ("H501, Ohlendorf's loss factor", ohlendorf_loss_factor(H501), 0.16535),
    ):
        yield [name, f"{ours:.6g}", f"{theirs:g}", f"{100 * (ours / theirs - 1):+.3f}"]


def section() -> str:
    return f"""
## Closed forms

Against Fernandes's GEARpie:

{markdown_table(["Quantity", "Pitchline", "GEARpie", "Deviation (%)"], list(_gearpie()))}
"""
