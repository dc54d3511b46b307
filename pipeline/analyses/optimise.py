"""`optimise`: the inputs, within bounds, that make a result least."""

from itertools import product
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from pitchline.geometry.common import GEAR_NAMES

from ..inputs import Input
from ..workflow_text import workflow_text
from . import analysis
from .base import Analysis, Columns
from .optimise_options import OptimiseOptions
from .optimise_result import Optimum
from .optimise_section import section

if TYPE_CHECKING:
    from ..case import Case


def _needs(options: OptimiseOptions) -> list[Input]:
    """Those of the analyses that it reads. The design as given need not work."""
    needs: list[Input] = []
    for source in sorted(options.sources):
        try:
            needs += analysis(source).needs(analysis(source).options())
        except ValidationError:
            # It has no defaults, so the workflow must list it, and then it demands its own inputs.
            continue
    return [need for need in dict.fromkeys(needs) if need != "working_pair"]


def _run(case: "Case", options: OptimiseOptions) -> Optimum:
    from .optimise_study import Study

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


def _files(case: "Case", result: Optimum) -> dict[str, str]:
    """The winner as a workflow of its own, which runs from any folder."""
    winner, document = result.designs.best._case.variant, case.variant.document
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
    OptimiseOptions, _needs, _run, section, tables=_tables, files=_files, check=OptimiseOptions.check_against
)
