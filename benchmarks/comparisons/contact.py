"""Loaded contact against CalculiX and NAFEMS, and its convergence."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from benchmark_bodies import LE1_STRESS, le1_stress
from calculix_cases import PLANE, PLANE_TOLERANCE, SOLID, SOLID_TOLERANCE, TIP, TIP_TOLERANCE, deviations
from gears import FZG_C, H501
from measuring import markdown_table
from resolved_cases import (
    ACROSS_FACE,
    PARABOLIC,
    PARABOLIC_TOLERANCE,
    RELIEF_START,
    ROUNDED_TIP_TOLERANCE,
    ROUNDED_TIPS,
    face_deviations,
    relief_start_deviations,
)
from swing_cases import SWING_TOLERANCE, SWINGS, swings

from pitchline.fem import ContactModel
from pitchline.fem.compliance.gear_model import gear_model


def _calculix_rows() -> Iterator[list[str]]:
    for cases, tolerance in (
        (PLANE, PLANE_TOLERANCE),
        ([PARABOLIC], PARABOLIC_TOLERANCE),
        (TIP, TIP_TOLERANCE),
        (SOLID, SOLID_TOLERANCE),
    ):
        for case in cases:
            found = deviations(case, ContactModel(case.pair, "solid" if cases is SOLID else "plane_strain"))
            cells = (
                f"{100 * found[key]:+.2f} ({100 * tolerance[key]:g})" if key in found else "" for key in PLANE_TOLERANCE
            )
            yield [case.name, *cells]


def _real_pressure_rows() -> Iterator[list[str]]:
    def cells(found: dict[str, float], tolerance: dict[str, float]) -> Iterator[str]:
        for key in (*PLANE_TOLERANCE, "edge_pressure"):
            yield f"{100 * found[key]:+.2f} ({100 * tolerance[key]:g})" if key in found else ""

    for rounded in ROUNDED_TIPS:
        yield [
            rounded.whole.name,
            *cells(deviations(rounded.whole, ContactModel(rounded.whole.pair)), ROUNDED_TIP_TOLERANCE),
        ]
    yield [RELIEF_START.whole.name, *cells(relief_start_deviations(), RELIEF_START.tolerance)]


def _face_rows() -> Iterator[list[str]]:
    keys = "transmission_error", "strip_load", "end_strips", "root_stress", "root_stress_across", "root_stress_at_ends"
    for case in ACROSS_FACE:
        found = face_deviations(case)
        cells = (f"{100 * found[key]:+.1f} ({100 * case.tolerance[key]:g})" if key in found else "" for key in keys)
        yield [case.whole.name, *cells]


def _swing_rows() -> Iterator[list[str]]:
    for name in SWINGS:
        with tempfile.TemporaryDirectory() as folder:
            ours, theirs = swings(name, Path(folder))
        yield [name, f"{ours:.3f}", f"{theirs:.3f}", f"{100 * (ours / theirs - 1):+.1f} ({100 * SWING_TOLERANCE:g})"]


def _convergence_rows() -> Iterator[list[object]]:
    for name, pair, positions in (("FZG C, plane strain", FZG_C, 80), ("H501, solid", H501, 24)):
        for mesh in ("coarse", "normal", "fine"):
            model = ContactModel(pair, mesh=mesh)
            solution, meshed = model.solve(4e5, positions), gear_model(model.meshed.pinion, model.resolution)
            error = 1000 * solution.transmission_error
            unknowns = len(meshed.sector.points) * len(meshed.body.layers) * meshed.body.dimension
            roots = " / ".join(f"{stress.max():.1f}" for stress in solution.root_stress)
            figures = f"{error.mean():.2f}", f"{np.ptp(error):.2f}", roots, f"{solution.pressure.max():.0f}"
            yield [name, mesh, f"{unknowns:,}", *figures]


def section() -> str:
    against = ["Case", "Transmission error", "Pressure", "Root stress", "Load share"]
    face = [
        "Case",
        "Transmission error",
        "Worst strip",
        "End strips",
        "Peak root stress",
        "Along the face",
        "At its ends",
    ]
    levels = ["Pair", "Mesh", "Unknowns", "Mean error (µm)", "Peak to peak (µm)", "Root stress (MPa)", "Pressure (MPa)"]
    return f"""
## Loaded contact

Deviations in % from brute-force solutions by CalculiX 2.20, at the normal mesh, with the tolerance in brackets. Load
share is in percentage points. The plane references resolve the Hertz band; the solid ones are good to about 1 %.
The parabolic relief is by exact contact on CalculiX's elements. `tests/support/` has the cases.

{markdown_table(against, list(_calculix_rows()))}

NAFEMS LE1, through the same mesher, assembly and stress recovery: {le1_stress():.2f} MPa against {LE1_STRESS}.

### The real pressure

Against exact contact on CalculiX's elements, with some thirty across the band. The first two have rounded tips, and
pressures of 6,105 and 4,248 MPa. For the last, the pressure is the worst of eight points to either side of the corner.

{markdown_table([*against, "Edge pressure"], list(_real_pressure_rows()))}

### Across the face

Against solid models with exact contact on CalculiX's elements, in the same way. A strip's load is in % of the mean. The
last two columns are the worst root stress at any station, more than a module from an end face and within one. At half a
module from an end it is high by up to a point more than the references' own tolerance of 2.5 %, at the fine mesh too.

{markdown_table(face, list(_face_rows()))}

### The swing of the transmission error

CalculiX solves Pitchline's exported decks, at the positions of the highest and the lowest error.

{markdown_table(["Case", "Pitchline (µm)", "CalculiX (µm)", "Deviation (%)"], list(_swing_rows()))}

### Convergence

Over a whole cycle at 400 N·m. The unknowns are those of the pinion's sector.

{markdown_table(levels, list(_convergence_rows()))}
"""
