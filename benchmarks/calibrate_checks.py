"""Prints the bias and the band of each formula, for analytics/cross_checks/yardsticks.py.

The bias is the middle of the deviations found. The band is their half-range, a quarter more, and a point for the mesh.
"""

import math
import sys
import warnings
from collections import defaultdict
from collections.abc import Iterator

from measuring import ROOT, markdown_table

sys.path.append(str(ROOT / "tests" / "support"))

from survey_pairs import CALIBRATION_SEED, ordinary_pairs

from pitchline.analytics.cross_checks.comparison import Comparison
from pitchline.analytics.cross_checks.verdict import Check
from pitchline.analytics.tooth.loaded_tooth import loaded_pair
from pitchline.analytics.tooth.root_stress import outer_single_contact
from pitchline.pipeline import load_workflow, run
from pitchline.pipeline.solving.checking import checked_cases


def _against_boundary_elements() -> Iterator[Check]:
    for source in ordinary_pairs(CALIBRATION_SEED, 100):
        (case,) = checked_cases(load_workflow(source))
        compare = Comparison(case.pair, case.torque)
        yield from compare.pair_stiffness(loaded_pair(case.pair, compare.middle, compare.line_load).deflection)
        for side, position in enumerate(outer_single_contact(case.pair)):
            stress = loaded_pair(case.pair, position, compare.line_load).root_stress[side]
            yield from compare.spur_root_stress(side, stress)


def _against_finite_elements(count: int, helical: bool) -> Iterator[Check]:
    for source in ordinary_pairs(CALIBRATION_SEED, count, helical):
        for check in run(source).variants["base"].checks:
            covered = not helical and ("stiffness" in check.quantity or "root" in check.quantity)
            if check.model != "boundary elements" and not covered:
                yield check


def main() -> None:
    warnings.simplefilter("ignore")
    found = defaultdict(list)
    for group, checks in (
        ("spur, boundary elements", _against_boundary_elements()),
        ("spur, finite elements", _against_finite_elements(40, helical=False)),
        ("helical, finite elements", _against_finite_elements(20, helical=True)),
    ):
        for check in checks:
            found[group, check.quantity.split()[-1], check.model].append(check.deviation)
    rows = []
    for key, values in found.items():
        low, high = min(values), max(values)
        band = math.ceil(200 * (0.625 * (high - low) + 0.01)) / 200
        rows.append([*key, f"{low:+.3f} to {high:+.3f}", f"{round(100 * (low + high)) / 200:+.3f}", band])
    print(markdown_table(["Against", "Quantity", "Formula", "Deviations", "Bias", "Band"], rows))


if __name__ == "__main__":
    main()
