"""`optimise`: the inputs, within bounds, that make a result least."""

from itertools import product
from typing import Any

from pitchline.geometry.common import GEAR_NAMES
from pitchline.pipeline.solving.analysis import Analysis, Columns
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.text import workflow_text

from .options import OptimiseOptions
from .result import Optimum
from .section import inputs_table, section


def _run(case: Case, options: OptimiseOptions) -> Optimum:
    from .study import Study

    return Study(case, options).run()


def _tables(result: Optimum) -> dict[str, Columns]:
    tables: dict[str, Columns] = {"optimise": {"input": list(result.best), "best": list(result.best.values())}}
    if grid := result.map:
        axes = dict(zip(grid.axes, zip(*product(*grid.axes.values()), strict=True), strict=True))
        tables["optimise_map"] = axes | {result.goal: grid.value.ravel(), "within_limits": grid.within_limits.ravel()}
    if front := result.front:
        tables["optimise_front"] = front.inputs | {
            "te_peak_to_peak_um": front.te_peak_to_peak_um,
            "efficiency": front.efficiency,
        }
    if harris := result.harris:
        errors = {f"{name}_um": um.ravel() for name, um in vars(harris.transmission_error_um).items() if um is not None}
        torques, positions = zip(*product(harris.torque_nm, harris.position), strict=True)
        tables["optimise_harris"] = {"torque_nm": torques, "position": positions} | errors
    return tables


def _files(case: Case, result: Optimum) -> dict[str, str]:
    """The winner as a workflow of its own, which runs from any folder."""
    winner, document = result.designs.best.case.variant, case.variant.document
    measured = {key: winner.value(key) for key in (f"pair.{gear}.deviations" for gear in GEAR_NAMES)}
    paths = {key: str((document.folder / name).absolute()) for key, name in measured.items() if name}
    listed = case.variant.changed(result.best).data.get("analyses", {})
    analyses = {key: {} for key in sorted(case.options("optimise").sources)} | listed
    del analyses["optimise"]
    data: dict[str, Any] = {"name": f"{document.data.get('name') or case.variant.name}: best design"[-500:]}
    data |= winner.changed(paths).data | {"analyses": analyses or {"static": False}}
    if document.data.get("report"):
        data["report"] = document.data["report"]
    return {"optimised.yaml": workflow_text(data, f"The best design that Pitchline found for {result.goal}.")}


ANALYSIS = Analysis(
    OptimiseOptions,
    lambda _: (),
    _run,
    section,
    tables=_tables,
    files=_files,
    check=OptimiseOptions.check_against,
    sources=lambda options: sorted(options.sources),
    answer=lambda outcome: inputs_table(outcome.result, outcome.case.options("optimise")),
)
