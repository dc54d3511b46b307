"""The flank tolerances of ISO 1328-1:2013."""

import math
from dataclasses import dataclass

from pitchline.geometry.diagnostics import require_between
from pitchline.geometry.gear import Gear


@dataclass(frozen=True)
class Tolerances:
    """Of one gear in one class, in mm, from `flank_tolerances`.

    Attributes:
        single_pitch: fpT.
        total_pitch: FpT.
        profile_slope: fHαT.
        profile_form: ffαT.
        total_profile: FαT.
        helix_slope: fHβT.
        helix_form: ffβT.
        total_helix: FβT.
        runout: FrT.
    """

    single_pitch: float
    total_pitch: float
    profile_slope: float
    profile_form: float
    total_profile: float
    helix_slope: float
    helix_form: float
    total_helix: float
    runout: float


def flank_tolerances(gear: Gear, tolerance_class: int) -> Tolerances:
    """Return the flank tolerances of ISO 1328-1:2013.

    The formulas are from public programs, not from the standard. Published values confirm fpT, ffαT and fHβT.

    Args:
        gear: Of a double helical one, the width of one helix counts.
        tolerance_class: From 1 to 11.
    """
    require_between(1, 11, tolerance_class=tolerance_class)
    d, m, b = 2 * abs(gear.reference_radius), gear.module, gear.helix_width

    def rounded(class_five: float) -> float:
        microns = class_five * math.sqrt(2) ** (tolerance_class - 5)
        if microns < 5:
            step = 0.1
        elif microns <= 10:
            step = 0.5
        else:
            step = 1.0
        return math.floor(microns / step + 0.5) * step * 1e-3

    total_pitch = 0.002 * d + 0.55 * math.sqrt(d) + 0.7 * m + 12
    profile = 0.4 * m + 0.001 * d + 4, 0.55 * m + 5
    helix = 0.05 * math.sqrt(d) + 0.35 * math.sqrt(b) + 4, 0.07 * math.sqrt(d) + 0.45 * math.sqrt(b) + 4
    single_pitch = 0.001 * d + 0.4 * m + 5
    class_five = (
        single_pitch,
        total_pitch,
        *profile,
        math.hypot(*profile),
        *helix,
        math.hypot(*helix),
        0.9 * total_pitch,
    )
    return Tolerances(*map(rounded, class_five))


def outside_iso_1328(gear: Gear) -> list[str]:
    """The ranges of the standard that the gear is not in."""
    ranges = {
        "5 to 1000 teeth": 5 <= gear.tooth_count <= 1000,
        "diameters of 5 to 15000 mm": 5 <= 2 * abs(gear.reference_radius) <= 15000,
        "modules of 0.5 to 70 mm": 0.5 <= gear.module <= 70,
        "faces of 4 to 1200 mm": 4 <= gear.helix_width <= 1200,
        "helix angles up to 45°": abs(gear.helix_angle) <= math.radians(45),
    }
    return [text for text, inside in ranges.items() if not inside]
