"""One figure beside one model, and what may be said of the difference."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pitchline.geometry import SolveError, collect_notices

from .yardsticks import Yardstick


@dataclass(frozen=True)
class Check:
    quantity: str
    model: str
    fe: float
    closed_form: float
    deviation: float
    """fe / closed_form − 1"""
    bias: float
    """The deviation of a sound result."""
    band: float
    """To either side of the bias."""
    within: bool
    unit: str
    note: str


def judge(
    quantity: str,
    yardstick: Yardstick,
    fe: float,
    closed_form: Callable[[], float],
    unit: str,
    unusual: Sequence[str] = (),
    remark: str = "",
) -> Check:
    """`unusual` says how the pair differs from those that set the band, and `remark` holds in band or out of it.

    A closed form's range warnings go into the note, where they are read beside its number.
    """
    with collect_notices() as notices:
        try:
            value, failure = closed_form(), "It has no positive value for this pair."
        except SolveError as error:
            value, failure = math.nan, str(error)
    limits = [notice.message for notice in notices]
    if not value > 0:
        value = math.nan
    deviation = float(fe / value - 1)
    within = abs(deviation - yardstick.bias) <= yardstick.band
    if math.isnan(value):
        sentences = ["Nothing was compared.", failure]
    elif within:
        sentences = limits[:1]
    elif reasons := list(dict.fromkeys([*limits, *unusual])):
        sentences = ["Either figure may be at fault.", *reasons[:2]]
    else:
        sentences = [
            "Either figure may be at fault, and nothing known of this pair explains it. Compare a finer mesh before "
            "you rely on the finite elements."
        ]
    note = " ".join([*sentences, remark]).strip()
    return Check(
        quantity, yardstick.name, float(fe), value, deviation, yardstick.bias, yardstick.band, within, unit, note
    )
