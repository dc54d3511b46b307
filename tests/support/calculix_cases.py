"""Brute-force solutions by CalculiX 2.20: whole bodies, rigid bores, frictionless contact, small strain.

Torque in N·m, transmission error in µm, stresses in MPa, load shares along the line of action.
"""

from dataclasses import dataclass, replace

from gears import FZG_C, H501, PAPER, relieved

from pitchline.geometry import GearPair


@dataclass(frozen=True)
class Case:
    name: str
    pair: GearPair
    position: float
    torque: float
    transmission_error: float
    pressure: float | None = None
    root_stress: tuple | None = None
    load_share: tuple | None = None


PLANE_TOLERANCE = {"transmission_error": 0.01, "pressure": 0.025, "root_stress": 0.02, "load_share": 0.01}
PLANE = [
    Case("60/60, one pair", PAPER, 0.8924, 1589.77, 10.5, 412.8, (53.62, 53.60)),
    Case("60/60, two pairs", PAPER, 0.25, 1439.51, 7, 286.8, (33.28, 33.78), (0.465, 0.535)),
    Case("60/60, relieved", relieved(PAPER, 0.01, 302), 0.25, 1655.11, 12, 374.4, (53.69, 37.22), (0.211, 0.789)),
    Case("FZG C, one pair", FZG_C, 0.7, 495.62, 80, 2120.5, (567.49, 542.62)),
    Case("FZG C, two pairs", FZG_C, 0.2, 507.00, 60, 1796.7, (402.23, 371.96), (0.479, 0.521)),
]

TIP_TOLERANCE = {"transmission_error": 0.02, "root_stress": 0.04, "load_share": 0.03}
TIP = [
    Case("FZG C, tip before A", FZG_C, 0.97, 594.95, 75, None, (518.72, 380.86), (0.338, 0.662)),
    Case("FZG C, tip after E", FZG_C, 0.49, 588.67, 75, None, (413.38, 484.63), (0.652, 0.348)),
]

SOLID_TOLERANCE = {"transmission_error": 0.025, "load_share": 0.03}
SOLID = [
    Case("FZG C, solid", FZG_C, 0.7, 473.73, 80),
    Case("FZG C, crowned", replace(FZG_C, pinion=replace(FZG_C.pinion, crowning=0.01)), 0.7, 453.92, 80),
    Case("H501, two pairs", H501, 0.25, 407.65, 35, load_share=(0.499, 0.501)),
    Case("H501, three pairs", H501, 0.75, 338.48, 35, load_share=(0.106, 0.829, 0.065)),
]


def deviations(case, model):
    """Ours against CalculiX for each quantity that the case has: relative, but absolute for load share."""
    solution = model.solve(case.torque * 1000, [case.position])
    found = {"transmission_error": [solution.transmission_error[0] * 1000 / case.transmission_error - 1]}
    if case.pressure:
        found["pressure"] = [solution.pressure.max() / case.pressure - 1]
    if case.root_stress:
        found["root_stress"] = [a[0] / b - 1 for a, b in zip(solution.root_stress, case.root_stress, strict=True)]
    if case.load_share:
        shares = [share for share in solution.load_share[0] if share > 0]
        found["load_share"] = [a - b for a, b in zip(shares, case.load_share, strict=True)]
    return {key: float(max(values, key=abs)) for key, values in found.items()}
