"""The tooth thickness allowances of DIN 3967:1978, tables 1 and 2, in µm.

They were read from a public transcription. Only series cd25 is confirmed by a second source.
"""

import re
from bisect import bisect_left

from pitchline.geometry.diagnostics import DesignError

_DIAMETERS_UP_TO = (10, 50, 125, 280, 560, 1000, 1600, 2500, 4000, 6300, 10000)
_UPPER_ALLOWANCE = {
    "a": (100, 135, 180, 250, 330, 450, 600, 820, 1100, 1500, 2000),
    "ab": (85, 110, 150, 200, 280, 370, 500, 680, 920, 1250, 1650),
    "b": (70, 95, 125, 170, 230, 310, 420, 560, 760, 1020, 1350),
    "bc": (58, 75, 105, 140, 190, 260, 340, 460, 620, 840, 1150),
    "c": (48, 65, 85, 115, 155, 210, 290, 390, 520, 700, 940),
    "cd": (40, 54, 70, 95, 130, 175, 240, 320, 430, 580, 780),
    "d": (33, 44, 60, 80, 110, 145, 200, 270, 360, 480, 640),
    "e": (22, 30, 40, 56, 75, 100, 135, 180, 250, 330, 450),
    "f": (10, 14, 19, 26, 35, 48, 64, 85, 115, 155, 210),
    "g": (5, 7, 9, 12, 17, 22, 30, 41, 56, 75, 100),
    "h": (0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0),
}
_TOLERANCE = {
    "21": (3, 5, 6, 8, 10, 12, 16, 20, 25, 30, 40),
    "22": (5, 8, 10, 12, 16, 20, 25, 30, 40, 50, 60),
    "23": (8, 12, 16, 20, 25, 30, 40, 50, 60, 80, 100),
    "24": (12, 20, 25, 30, 40, 50, 60, 80, 100, 130, 160),
    "25": (20, 30, 40, 50, 60, 80, 100, 130, 160, 200, 250),
    "26": (30, 50, 60, 80, 100, 130, 160, 200, 250, 300, 400),
    "27": (50, 80, 100, 130, 160, 200, 250, 300, 400, 500, 600),
    "28": (80, 130, 160, 200, 250, 300, 400, 500, 600, 800, 1000),
    "29": (130, 200, 250, 300, 400, 500, 600, 800, 1000, 1300, 1600),
    "30": (200, 300, 400, 500, 600, 800, 1000, 1300, 1600, 2000, 2400),
}


def din_3967_series(code: str) -> tuple[str, str]:
    """The letters and the number of a code such as cd25 or 25 cd."""
    plain = re.sub(r"\s|din\s*3967", "", code.casefold())
    letters, number = plain.strip("0123456789"), plain.strip("abcdefgh")
    if letters not in _UPPER_ALLOWANCE or number not in _TOLERANCE:
        raise DesignError(
            f"{code[:40]!r} is neither a length nor a code of DIN 3967.",
            f"A code is one of {', '.join(_UPPER_ALLOWANCE)}, and a number from 21 to 30, such as cd25.",
            "thickness_allowance",
        )
    return letters, number


def din_3967_allowances(code: str, reference_diameter: float) -> tuple[float, float]:
    """The upper and the lower allowance on the normal tooth thickness, in mm. Neither is above zero."""
    letters, number = din_3967_series(code)
    row = bisect_left(_DIAMETERS_UP_TO, round(reference_diameter, 6))
    if row == len(_DIAMETERS_UP_TO):
        raise DesignError("DIN 3967 ends at a diameter of 10 m.", "Give the allowance in mm.", "thickness_allowance")
    upper = -_UPPER_ALLOWANCE[letters][row]
    return upper / 1000, (upper - _TOLERANCE[number][row]) / 1000
