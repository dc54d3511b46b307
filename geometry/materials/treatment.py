"""The classes of ISO 6336-5, the words that people use for them, and the scales of hardness."""

import re
from bisect import bisect_left

from pitchline.geometry.diagnostics import DesignError

TREATMENTS = (
    "normalised",
    "through_hardened_carbon",
    "through_hardened_alloy",
    "case_hardened",
    "induction_hardened",
    "nitrided",
    "nitrided_through_hardened",
    "nitrocarburised",
    "normalised_cast",
    "through_hardened_cast_carbon",
    "through_hardened_cast_alloy",
    "nodular_iron",
    "ferritic_nodular_iron",
    "grey_iron",
)
THROUGH_HARDENED = "through_hardened"
"""Stands for whichever of its four classes suits the grade."""
IRONS = ("nodular_iron", "ferritic_nodular_iron", "grey_iron")
IN_BRINELL = ("normalised", "normalised_cast", *IRONS)
"""The classes whose limits the standard gives by HBW. The others' are by HV."""
HARD_SURFACES = ("case_hardened", "induction_hardened", "nitrided", "nitrided_through_hardened", "nitrocarburised")
DEEP_CASES = {"case_hardened": 600.0, "induction_hardened": 485.0}
"""Each with the lowest hardness that the standard allows it, in HV."""
QUALITIES = ("ML", "MQ", "ME")

MPA_PER_KSI = 6.894757
BRINELL_PER_VICKERS = 0.95
"""As in the examples of ISO/TR 6336-30."""
YIELD_PER_VICKERS = 2.4
"""MPa. Hardened steel has a tensile strength of about 3.2 MPa per HV, and yields at about three quarters of it."""

_OTHER_WORDS = {
    "st": "normalised",
    "st_cast": "normalised_cast",
    "cast_steel": "normalised_cast",
    "v": THROUGH_HARDENED,
    "quenched_and_tempered": THROUGH_HARDENED,
    "eh": "case_hardened",
    "carburised": "case_hardened",
    "case_carburised": "case_hardened",
    "if": "induction_hardened",
    "flame_hardened": "induction_hardened",
    "nt": "nitrided",
    "ggg": "nodular_iron",
    "ductile_iron": "nodular_iron",
    "gg": "grey_iron",
    "gray_iron": "grey_iron",
    "grey_cast_iron": "grey_iron",
}

# ASTM E140, for steel that is not austenitic.
_ROCKWELL = (20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 68)
_VICKERS = (238, 266, 302, 345, 392, 446, 513, 595, 697, 832, 940)


def treatment_named(word: str) -> str:
    """One of `TREATMENTS`, or `THROUGH_HARDENED`."""
    plain = re.sub(r"[\s-]+", "_", word.strip().casefold()).replace("ized", "ised")
    found = _OTHER_WORDS.get(plain, plain)
    if found not in (*TREATMENTS, THROUGH_HARDENED):
        raise DesignError(f"{word[:60]!r} is not a choice.", f"Use {', '.join(TREATMENTS)}.", "treatment")
    return found


def through_hardened_class(hardness: float | None, cast: bool = False) -> str:
    """For a steel of unknown grade, from its hardness in HV. Where both classes have limits, the weaker one."""
    carbon = hardness is not None and hardness <= 210
    return f"through_hardened_{'cast_' if cast else ''}{'carbon' if carbon else 'alloy'}"


def vickers(value: float, scale: str) -> float:
    """A hardness in `HV`, `HB` or `HRC` as HV."""
    if scale == "HV":
        return value
    if scale == "HB":
        return round(value / BRINELL_PER_VICKERS, 9)
    if not _ROCKWELL[0] <= value <= _ROCKWELL[-1]:
        raise DesignError(f"{value:g} HRC is off that scale.", "It runs from 20 to 68.", "hardness")
    upper = max(bisect_left(_ROCKWELL, value), 1)
    share = (value - _ROCKWELL[upper - 1]) / (_ROCKWELL[upper] - _ROCKWELL[upper - 1])
    return _VICKERS[upper - 1] + share * (_VICKERS[upper] - _VICKERS[upper - 1])


def scale_of(treatment: str | None) -> str:
    """The scale in which the standard states the hardness of this class."""
    return "HB" if treatment in IN_BRINELL else "HV"


def in_own_scale(hardness: float, treatment: str | None) -> float:
    """A hardness in HV, in the scale of its class."""
    return round(hardness * BRINELL_PER_VICKERS, 6) if treatment in IN_BRINELL else hardness
