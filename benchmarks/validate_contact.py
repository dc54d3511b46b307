"""Loaded contact against CalculiX and NAFEMS, and its convergence."""

from collections.abc import Iterator

import numpy as np
from benchmark_bodies import LE1_STRESS, le1_stress
from calculix_cases import PLANE, PLANE_TOLERANCE, SOLID, SOLID_TOLERANCE, TIP, TIP_TOLERANCE, deviations
from gears import FZG_C, H501
from measuring import markdown_table

from pitchline.fem import ContactModel
from pitchline.fem.compliance.gear_model import gear_model


def _calculix_rows() -> Iterator[list[str]]:
    for cases, tolerance in ((PLANE, PLANE_TOLERANCE), (TIP, TIP_TOLERANCE), (SOLID, SOLID_TOLERANCE)):
        for case in cases:
            found = deviations(case, ContactModel(case.pair, "solid" if cases is SOLID else "plane_strain"))
            cells = (
                f"{100 * found[key]:+.2f} ({100 * tolerance[key]:g})" if key in found else "" for key in PLANE_TOLERANCE
            )
            yield [case.name, *cells]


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
    levels = ["Pair", "Mesh", "Unknowns", "Mean error (µm)", "Peak to peak (µm)", "Root stress (MPa)", "Pressure (MPa)"]
    return f"""
## Loaded contact

Deviations in % from brute-force solutions by CalculiX 2.20, at the normal mesh, with the tolerance in brackets. Load
share is in percentage points. The plane references resolve the Hertz band; the solid ones are good to about 1 %.
`tests/support/calculix_cases.py` has the cases.

{markdown_table(against, list(_calculix_rows()))}

NAFEMS LE1, through the same mesher, assembly and stress recovery: {le1_stress():.2f} MPa against {LE1_STRESS}.

### Convergence

Over a whole cycle at 400 N·m. The unknowns are those of the pinion's sector.

{markdown_table(levels, list(_convergence_rows()))}
"""
