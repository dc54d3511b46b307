"""The design models against the papers' tables and ISO's example, and against first principles."""

import math

import numpy as np
from design_cases import (
    EXAMPLES,
    ISO_EXAMPLE,
    analysed,
    crossed_gears,
    flank_sliding,
    moment_balance,
    paper_crossed,
    paper_root_stress,
    paper_shift_balance,
    paper_table,
)
from gears import make_pair
from iso_cases import ISO_CASES, compared, within_spread
from measuring import markdown_table

from pitchline.analytics.design.shift_balance import ShiftProblem, balance_shifts
from pitchline.pipeline import run

_RATING_COLUMNS = ["Case", "SH", "Printed", "SF", "Printed", "Figures met", "Furthest beyond the rounding"]


def _row(label, differences):
    differences = np.abs(np.concatenate([np.ravel(each) for each in differences]))
    return label, len(differences), f"{differences.max():.1e}"


def _paper_rows():
    rows = paper_table("relative_stress_factor", "case")
    yield _row(
        "Ristivojević and Lazović: Yε",
        (paper_root_stress(row).relative_factor_outer - np.append(row["Yeps1"], row["Yeps2"]) for row in rows),
    )
    solved = [(paper_shift_balance(table).shift_balance, table) for table in paper_table("equal_efficiency", "table")]
    yield _row("Antal, spur, `published`: x₁", (result.pinion_shift - table["x1"] for result, table in solved))
    yield _row("Antal, spur, `published`: efficiency", (r.efficiency - table["efficiency"] for r, table in solved))
    for model in ("published", "physical"):
        solved = [(paper_crossed(table, model), table) for table in paper_table("crossed_helical", "centre_distance")]
        yield _row(f"Antal, crossed, `{model}`: sliding", (r.sliding - table["sliding"] for r, table in solved))
        yield _row(f"Antal, crossed, `{model}`: x₂", (r.wheel_shift - table["x2"] for r, table in solved))


def _moment_differences():
    rng = np.random.default_rng(0)
    for number in range(50):
        pair = make_pair(rng.integers(18, 120, 2).tolist(), 2, 20, helix=number % 2 * rng.uniform(5, 30))
        friction = rng.uniform(0.03, 0.1)
        designs = balance_shifts(ShiftProblem(pair, (friction, friction)), [0, 0.5])
        for index in np.flatnonzero(designs.feasible):
            cut = designs.pair(index)
            yield [moment_balance(cut, at, friction) - designs.efficiency[index] for at in (0, cut.contact_ratio)]


def _flank_differences():
    for angle in (10, 30, 45, 60, 75, 90, 105, 120):
        best = analysed("crossed_balance", {"shaft_angle": angle}, (20, 45), module=2.5).crossed_balance.best
        start, end, *_ = flank_sliding(crossed_gears(best, (20, 45), 2.5), best.centre_distance_mm, math.radians(angle))
        yield [start - best.sliding, end - best.sliding]


def _iso_rows():
    rating = run(EXAMPLES / "rating.yaml").variants["base"].rating
    for key, expected in ISO_EXAMPLE.items():
        found, expected = np.ravel(getattr(rating, key)), np.ravel(expected)
        deviation = max(found / expected - 1, key=abs)
        figures = (" / ".join(f"{value:.6g}" for value in values) for values in (found, expected))
        yield f"`{key}`", *figures, f"{100 * deviation:+z.2f} %"


def _published_ratings():
    for name, case in ISO_CASES.items():
        rows = list(compared(name))
        safeties = [
            " / ".join(f"{row[column]:.{digits}f}" for row in rows if row[0] == symbol)
            for symbol in ("SH", "SF")
            for column, digits in ((1, 3), (2, 2))
        ]
        beyond = [(ours / printed - 1, symbol) for symbol, ours, printed, half in rows if abs(ours - printed) > half]
        worst, symbol = max(beyond, key=lambda each: abs(each[0]), default=(0, ""))
        met = f"{sum(within_spread(*row) for row in rows)} of {len(rows)}"
        yield case.title, *safeties, met, f"{100 * worst:+.2f} % on `{symbol}`" if symbol else "none"


def section() -> str:
    rows = [
        *_paper_rows(),
        _row("Efficiency at A and E of random pairs, against a force balance", _moment_differences()),
        _row("Crossed sliding from 10° to 120°, against the two flanks' velocities", _flank_differences()),
    ]
    at_116 = paper_table("crossed_helical", "centre_distance")[0]
    published, physical = (paper_crossed(at_116, model).best.sliding for model in ("published", "physical"))
    return f"""## Design models

{markdown_table(["Comparison", "Values", "Largest difference"], rows)}

The crossed gears' `physical` rows differ from the paper on purpose: [departures.md](departures.md) says why.
At 116 mm the least sliding is {published:.5f} by the paper's formulas and {physical:.5f} by the flanks' velocities.
The paper's genetic algorithm reached 2.13299.

### ISO/TR 6336-30, example 1

{markdown_table(["Result (pinion / wheel)", "Pitchline", "Example", "Deviation"], list(_iso_rows()))}

### Other published ratings by ISO 6336

Each is entered as stated, with no factor overridden but KA. Examples 2 to 8 are from a public transcription of
ISO/TR 6336-30:2022, and the others from published reports of the KISSsoft program. A figure is met within the
report's own spread, 0.5 % or 0.01, or within its printed rounding. Shifts and masses get no 0.01.

{markdown_table(_RATING_COLUMNS, list(_published_ratings()))}
"""
