"""Brute-force solutions with the contact resolved, by a solver that shares nothing with Pitchline.

They use CalculiX's elements with exact contact, on whole gears with rigid bores. Torque is in N·m, transmission error
in µm, stresses in MPa and z in mm from mid-face. A strip's load is in N/mm: the pinion's torque from that strip, over
its base radius and the strip's width. The strips are equal, from −z to +z.
"""

from dataclasses import dataclass, replace

import numpy as np
from calculix_cases import Case, deviations
from gears import FZG_C, H501, make_pair, with_both

from pitchline.fem import ContactModel
from pitchline.geometry import Relief

PARABOLIC_TOLERANCE = {"transmission_error": 0.01, "pressure": 0.02, "root_stress": 0.02, "load_share": 0.01}
_RELIEVED = replace(
    FZG_C,
    pinion=replace(FZG_C.pinion, tip_relief=Relief(0.04, 76.25, "parabolic")),
    wheel=replace(FZG_C.wheel, tip_relief=Relief(0.04, 112.7, "parabolic")),
)
PARABOLIC = Case("FZG C, parabolic relief", _RELIEVED, 0.2, 519.02, 70, 1777.5, (430.1, 351.4), (0.447, 0.553))


@dataclass(frozen=True)
class RoundedTip:
    whole: Case
    unloaded_gap: float
    """µm, of the pair on the rounding."""
    other_pressure: float


ROUNDED_TIP_TOLERANCE = {"transmission_error": 0.015, "pressure": 0.04, "root_stress": 0.02, "load_share": 0.01}
_SMALL, _LARGE = (with_both(FZG_C, tip_rounding=radius) for radius in (0.45, 0.9))
ROUNDED_TIPS = [
    RoundedTip(
        Case("FZG C, from flank to rounding", _SMALL, 0.99, 632.05, 80, 6105.4, (557.4, 403.4), (0.337, 0.663)),
        12.30,
        1911.7,
    ),
    RoundedTip(
        Case("FZG C, on the rounding", _LARGE, 0.99, 742.10, 100, 4247.7, (727.5, 536.4), (0.255, 0.745)), 33.87, 2196.2
    ),
]


@dataclass(frozen=True)
class ReliefStart:
    whole: Case
    distance: tuple
    """From the start, towards the pinion's tip."""
    pressure: tuple
    edge_pressure: float
    """From the logarithmic law of those pressures."""
    tolerance: dict


_LINEAR = replace(FZG_C, pinion=replace(FZG_C.pinion, tip_relief=Relief(0.03, 77.45)))
RELIEF_START = ReliefStart(
    Case("FZG C, across a linear relief's start", _LINEAR, 0.1, 499.26, 60, None, (392.1, 364.5), (0.448, 0.552)),
    (-0.1, -0.075, -0.05, -0.025, 0.025, 0.05, 0.075, 0.1),
    (1468, 1601, 1729, 1886, 1888, 1732, 1605, 1474),
    2085,
    {"transmission_error": 0.01, "root_stress": 0.02, "load_share": 0.01, "pressure": 0.05, "edge_pressure": 0.05},
)


def relief_start_deviations():
    """That of the pressure is the worst across the band."""
    case = RELIEF_START
    model = ContactModel(case.whole.pair)
    solution = model.solve(1000 * case.whole.torque, [case.whole.position])
    band = solution.across_band(0, int(np.abs(solution.pair_position[0] - 1.1).argmin()))
    across = np.interp(case.distance, band.distance, band.pressure) / case.pressure - 1
    found = {"pressure": max(across, key=abs), "edge_pressure": solution.edge_pressure.max() / case.edge_pressure - 1}
    return deviations(case.whole, model) | found


@dataclass(frozen=True)
class FaceCase:
    whole: Case
    strip_load: tuple
    strip_tolerance: float
    """As a part of the mean load."""
    z: tuple = ()
    root_stress: tuple = ()
    """For each gear, the largest principal stress in any loaded fillet at each z."""

    @property
    def tolerance(self):
        return FACE_TOLERANCE | {"strip_load": self.strip_tolerance}


FACE_TOLERANCE = {
    "transmission_error": 0.02,
    "root_stress": 0.025,
    "load_share": 0.02,
    "end_strips": 0.03,
    "root_stress_across": 0.025,
    # Within a module of an end face the stress falls steeply. The claim there is 5 %, not the references' 2.5 %.
    "root_stress_at_ends": 0.05,
}
_SPUR = make_pair((22, 50), 4, 40, bore=(35, 45))
_TILTED = replace(_SPUR, misalignment=0.02, pinion=replace(_SPUR.pinion, crowning=0.006))
ACROSS_FACE = [
    FaceCase(
        Case("22/50, aligned", _SPUR, 0.83, 738.16, 40, root_stress=(279, 254)),
        (449, 444, 445, 448, 448, 445, 444, 449),
        0.03,
    ),
    FaceCase(
        Case("22/50, misaligned and crowned", _TILTED, 0.83, 701.27, 50, root_stress=(321.5, 293.1)),
        (521, 531, 523, 510, 488, 455, 410, 351, 274, 177),
        0.03,
        (-19, -18, -12, -8, -4, 0, 4, 8, 12, 18, 19),
        (
            (289, 310, 321, 314, 302, 284, 261, 234, 202, 146, 131),
            (258, 278, 293, 287, 275, 259, 238, 213, 183, 130, 116),
        ),
    ),
    FaceCase(
        Case("H501, two pairs", H501, 0.95, 374.18, 35, None, (287.9, 250.4), (0.299, 0.701)),
        (558, 606, 621, 666, 591, 354, 351, 361, 361, 330),
        0.05,
        (-10.625, -9.75, -6.9, -4.6, -2.3, 0, 2.3, 4.6, 6.9, 9.75, 10.625),
        (
            (225, 249, 281, 288, 287, 283, 275, 266, 252, 219, 197),
            (225, 241, 248, 230, 199, 209, 218, 228, 238, 237, 221),
        ),
    ),
    # The reference does not converge within half a module of the acute end, and leaves that out.
    FaceCase(
        Case("H501, entering at the acute end", H501, 0.75, 340.84, 35, None, (288.5, 273.6), (0.101, 0.835, 0.064)),
        (576, 377, 381, 371, 481),
        0.05,
        (-9.75, -6.9, -4.6, -2.3, 0, 2.3, 4.6, 6.9, 9.75),
        ((267, 289, 286, 278, 269, 258, 246, 232, 203), (200, 227, 240, 251, 259, 267, 272, 273, 253)),
    ),
]


def face_deviations(case):
    """The worst of ours against the reference, for each quantity. That of a strip is a part of the mean load."""
    whole, pair = case.whole, case.whole.pair
    model = ContactModel(pair, "solid")
    solution = model.solve(1000 * whole.torque, [whole.position])

    ours = (solution.transverse_force * solution.touch.arm.pinion)[0].sum(axis=0) / pair.pinion.base_radius
    count = len(case.strip_load)
    running = np.interp(np.linspace(0, 1, count + 1), np.linspace(0, 1, len(ours) + 1), np.append(0, ours.cumsum()))
    strips = (np.diff(running) * count / pair.face_width - case.strip_load) / np.mean(case.strip_load)
    found = deviations(whole, model) | {"strip_load": max(strips, key=abs), "end_strips": max(strips[[0, -1]], key=abs)}

    def stress_at(gear, z):
        teeth = solution.pair_position[0]
        return max(solution.along_fillet(gear, 0, tooth, z).principal_stress.max() for tooth in teeth)

    if case.z:
        across = np.array([[stress_at(gear, z) for z in case.z] for gear in ("pinion", "wheel")]) / case.root_stress - 1
        at_ends = np.abs(case.z) > pair.face_width / 2 - pair.pinion.module
        found["root_stress_across"] = max(across[:, ~at_ends].ravel(), key=abs)
        found["root_stress_at_ends"] = max(across[:, at_ends].ravel(), key=abs)
    return found
