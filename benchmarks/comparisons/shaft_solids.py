"""Shafts under load against CalculiX's solids, and against annex E of ISO 6336-1."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from measuring import markdown_table
from shaft_solid_cases import SHAFT_CASES, compared

from pitchline.analytics import GearSteel, RatingConditions, rate
from pitchline.analytics.iso6336.rating import annex_e
from pitchline.fem import ContactModel
from pitchline.fem.contact.face import face_loads
from pitchline.geometry import GearPair, PerGear


def _face_load_factors(real: GearPair, torque: float) -> str:
    pair, steel = real if torque > 0 else real.on_coast_flanks(), GearSteel("case_hardened")
    stiffness = rate(pair, abs(torque), 100, RatingConditions(steels=PerGear(steel, steel), cycles=1e8)).mesh_stiffness
    solved = face_loads(ContactModel(pair).solve(abs(torque))).load_factor
    return f"{solved:.2f} / {annex_e(pair, abs(torque), stiffness).load_factor:.2f}"


def _rows() -> Iterator[list[str]]:
    for name, case in SHAFT_CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            comparisons = compared(case, Path(folder))
        for each in comparisons:
            ours, theirs = each.bearing_load
            yield [
                name,
                f"{each.torque / 1000:g}",
                *(f"{both[0]:.1f} / {both[1]:.1f}" for both in (each.lag, each.tilt)),
                f"{each.shape_error:.1f}",
                f"{100 * abs(ours / theirs - 1).max():.2f}",
                _face_load_factors(case.pair, each.torque),
            ]


def section() -> str:
    headings = ["Case", "Torque (N·m)", "Lag (µm)", "Tilt (µm)", "Shape (µm)", "Bearing loads (%)", "KHβ / annex E"]
    return f"""
## Shafts against solid models

CalculiX solves each gear, with all its teeth, as one solid with its shaft, under the line loads that Pitchline has
solved at one position. The same mesh on a rigid bore is taken off, which leaves what the shaft adds to the gap between
the flanks. Its mean is the lag, and its slope over the loaded face the tilt: Pitchline's, then CalculiX's. The shape
is the largest difference that is left without the lag. Fitted gears are bonded to their shafts in both.

{markdown_table(headings, list(_rows()))}

The last column is not CalculiX's: it sets the solved KHβ beside that of ISO 6336-1 annex E, which has softer teeth and
no web.
"""
