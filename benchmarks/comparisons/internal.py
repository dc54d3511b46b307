"""Internal pairs, against brute force."""

from measuring import markdown_table
from ring_cases import RING_CASES, ring_deviations

_COLUMNS = {
    "transmission_error": "Transmission error",
    "pressure": "Pressure",
    "root_stress": "Root stress",
    "load_share": "Load share",
}


def section() -> str:
    rows = []
    for case, tolerance in RING_CASES:
        found = ring_deviations(case)
        cells = [f"{100 * found[key]:+.1f} % ({100 * tolerance[key]:g})" if key in found else "" for key in _COLUMNS]
        rows.append([case.name, *cells])
    return f"""
## Internal gears

A 24/72 pair in plane strain at the normal mesh, against brute-force solutions of the whole gears, with the tolerances
in brackets. The thin rim is 2.5 modules thick, and the mesh is half way between two supports of 10°.

{markdown_table(["Ring", *_COLUMNS.values()], rows)}

The tests also hold the geometry to SDP/SI's tables of interference, and to the rings in the KISSsoft reports of the
NREL 5 MW gearbox. The slow ones hold the transmission error of a helical pair and of a ring on supports to within 2 %
of CalculiX's.
"""
