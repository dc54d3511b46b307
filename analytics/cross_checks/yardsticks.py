"""Each model that the finite elements are held against, with where a sound result lies beside it.

`benchmarks/calibrate_checks.py` prints the biases and bands of the formulas. docs/validation.md tries them on other
pairs.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Yardstick:
    name: str
    bias: float
    """What a sound result is over this model's, less one."""
    band: float
    """To either side of the bias."""


SECOND_SOLVER = "boundary elements"
# Two solutions of the same equations should agree. The bands are the tolerances of the finite elements against
# CalculiX, 1 % and 2 %, twice over for the two solvers.
SECOND_SOLVER_STIFFNESS = Yardstick(SECOND_SOLVER, 0.0, 0.02)
SECOND_SOLVER_ROOT = Yardstick(SECOND_SOLVER, 0.0, 0.04)
FREE_FACES_BAND = 0.015
"""Added to a band for a model whose free faces are allowed for only on average."""

# Measured against the boundary elements in plane strain, so without the finite elements.
KUANG_YANG = Yardstick("Kuang–Yang", 0.045, 0.135)
ENERGY = Yardstick("energy method with Sainsot's body", 0.075, 0.035)
ISO_STIFFNESS = Yardstick("ISO 6336-1, c′", 0.055, 0.155)
ISO_THEORETICAL_STIFFNESS = Yardstick("ISO 6336-1, theoretical", -0.155, 0.125)
ISO_ROOT = Yardstick("ISO 6336-3 method B", -0.05, 0.08)
LEWIS = Yardstick("Lewis with Dolan–Broghamer", 0.12, 0.135)

# No second solver covers these. They are measured against the finite elements, so they show only that a pair is
# unlike the others.
RELIEF = Yardstick("Marković–Vrcan", -0.07, 0.22)
OHLENDORF = Yardstick("Ohlendorf", 0.035, 0.055)
HELICAL_OHLENDORF = Yardstick("Ohlendorf", 0.205, 0.075)
HELICAL_STIFFNESS = Yardstick("ISO 6336-1, cγα", -0.205, 0.33)
HELICAL_ROOT = Yardstick("ISO 6336-3 method B", 0.04, 0.175)
HELICAL_PRESSURE = Yardstick("ISO 6336-2", -0.025, 0.075)
FACE_LOAD = Yardstick("ISO 6336-1", 0.085, 0.13)
