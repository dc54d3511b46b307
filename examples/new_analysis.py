"""An analysis of your own: the force that the mesh puts on each bearing of a spur pinion's shaft.

This is a template for contributors. The modules under `pitchline.pipeline` that it imports are private, and may
change in any release. docs/contributing.md says how such an analysis becomes part of Pitchline.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from pydantic import Field

from pitchline.pipeline import run
from pitchline.pipeline.catalogue import ANALYSES
from pitchline.pipeline.loading import document_of
from pitchline.pipeline.reading.spec import Length, Spec
from pitchline.pipeline.report.blocks.content import Axis, Section, Table
from pitchline.pipeline.solving.analysis import Analysis, Headline, Outcome, contact_model
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.inputs import LOADED_PAIR
from pitchline.pipeline.workflow.workflow import workflow_of


class BearingOptions(Spec):
    left: Length = Field(default=50.0, description="mm from mid-face to the left bearing.")
    right: Length = Field(default=50.0, description="mm from mid-face to the right bearing.")


@dataclass(frozen=True)
class BearingLoads:
    """The field names are the keys in results.json, and end in their unit."""

    left_n: float
    right_n: float


def solve(case: Case, options: BearingOptions) -> BearingLoads:
    # The case solves its mesh cycle once, for whichever analysis asks first.
    force = float(case.cycle.transverse_force.sum(axis=(1, 2)).mean())
    span = options.left + options.right
    return BearingLoads(force * options.right / span, force * options.left / span)


def section(outcomes: Sequence[Outcome[BearingLoads]]) -> Section:
    rows = [[outcome.name, outcome.result.left_n, outcome.result.right_n] for outcome in outcomes]
    return Section("Bearings", [Table("Mean loads", ["Variant", Axis("Left", "N"), Axis("Right", "N")], rows)])


ANALYSIS = Analysis(
    options=BearingOptions,
    needs=lambda _: LOADED_PAIR,
    run=solve,
    section=section,
    models=contact_model,
    headlines=[Headline("bearing_load", "Bearing load, the higher", "N", lambda r: max(r.left_n, r.right_n))],
)

gear = {"teeth": 30, "material": "steel"}
keys = {
    "pair": {"module": 3, "face_width": 30, "pinion": gear, "wheel": gear},
    "load": {"torque": 200},
    "analyses": {"bearings": {"left": 40, "right": "0.12 m"}},
}
workflow = workflow_of(document_of(keys), ANALYSES.with_analysis("bearings", ANALYSIS))
loads = run(workflow, "bearing-results").variants["base"].bearings
print(f"Left {loads.left_n:.0f} N, right {loads.right_n:.0f} N. The report is bearing-results/report.html.")
