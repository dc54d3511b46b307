"""The report's cross-checks, on pairs that did not set their bands."""

from collections import defaultdict
from collections.abc import Iterator

from measuring import markdown_table
from survey_pairs import CALIBRATION_SEED, ordinary_pairs

from pitchline.analytics.cross_checks.verdict import Check
from pitchline.analytics.cross_checks.yardsticks import SECOND_SOLVER
from pitchline.pipeline import run

_SPUR, _HELICAL = 30, 8


def _catches(checks: list[Check]) -> str:
    """How often the check would fail if the finite elements were off, by 8 % in compliance or else by 10 %."""
    factors = [1 / 1.08] if "stiffness" in checks[0].quantity else [0.9, 1.1]
    failing = [abs(factor * (1 + c.deviation) - 1 - c.bias) > c.band for c in checks for factor in factors]
    return f"{100 * sum(failing) / len(failing):.0f}"


def _source_of_band(check: Check, helical: bool) -> str:
    if check.model == SECOND_SOLVER:
        return "tolerance"
    return "second solver" if not helical and ("stiffness" in check.quantity or "root" in check.quantity) else "own"


def _rows(count: int, helical: bool) -> Iterator[list[str]]:
    found = defaultdict(list)
    for source in ordinary_pairs(CALIBRATION_SEED + 2, count, helical):
        for check in run(source).variants["base"].checks:
            quantity = check.quantity.removeprefix("pinion ").removeprefix("wheel ").replace("mid-path", "pitch-point")
            found[quantity, check.model].append(check)
    for (quantity, model), checks in found.items():
        deviations = [100 * check.deviation for check in checks]
        yield [
            "helical" if helical else "spur",
            quantity,
            model,
            f"{100 * checks[0].bias:+g} ± {100 * checks[0].band:g}",
            _source_of_band(checks[0], helical),
            f"{min(deviations):+.1f} to {max(deviations):+.1f}",
            f"{sum(check.within for check in checks)} of {len(checks)}",
            _catches(checks),
        ]


def section() -> str:
    headings = ["Pairs", "Quantity", "Against", "Expected (%)", "Band from", "Found (%)", "In band", "Catches (%)"]
    return f"""
## The report's cross-checks

These are {_SPUR} spur and {_HELICAL} helical pairs that did not set the bands: seeded, unmodified 20° steel pairs
of 15 to 100 teeth, with modules of 1.5 to 10 mm and 25 to 70 N/mm for each mm of module. The helical ones have some
misalignment and the coarse mesh. `benchmarks/calibrate_checks.py` sets the bands from other such pairs.

A band marked "own" comes from Pitchline's own finite elements, so being in it is no evidence that they are right.
"Catches" is how often the check would fail if compliance were 8 % too high, or any other figure 10 % off.

{markdown_table(headings, [*_rows(_SPUR, helical=False), *_rows(_HELICAL, helical=True)])}

No check in the report can show such an error in a helical solid's own sweep along the face. The comparisons with brute
force, above, hold that.
"""
