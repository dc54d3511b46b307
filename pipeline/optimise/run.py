"""`optimise`: the inputs, within bounds, that make a result least."""

from importlib import import_module
from itertools import product
from typing import Any

import numpy as np

from pitchline.geometry import DesignError
from pitchline.geometry.common import GEAR_NAMES
from pitchline.pipeline.reading.validation import unknown_key
from pitchline.pipeline.solving.analysis import Analysis, Columns
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.solving.dimensions import Dimensions
from pitchline.pipeline.solving.plain_data import result_keys
from pitchline.pipeline.workflow.text import workflow_text
from pitchline.pipeline.workflow.variants import Variant

from .options import OptimiseOptions
from .result import Optimum
from .section import inputs_table, section
from .trials import Trials
from .values import as_named


def _check(case: Case, options: OptimiseOptions) -> None:
    options.check_against(case.variant)
    registry = case.variant.registry
    for key in (options.goal, *options.limits):
        source, name, *_ = key.split(".")
        result = Dimensions if source == "geometry" else registry[source].result
        if result and not as_named(name, known := result_keys(result) or ()):
            raise DesignError(f"There is no result {key}.", f"{name!r}: {unknown_key(name, known)}", key)
    Trials(case, options).check()


def _across_face(variant: Variant, options: OptimiseOptions) -> bool:
    """The samples of `scatter` may vary along the face, even if the workflow does not list it."""
    if "scatter" in options.sources and "scatter" not in variant.options:
        scatter = variant.registry["scatter"]
        return options.across_face or scatter.across_face(variant, scatter.options())
    return options.across_face


def _run(case: Case, options: OptimiseOptions) -> Optimum:
    from .study import Study

    return Study(case, options).run()


def _meanwhile(case: Case, options: OptimiseOptions) -> None:
    import_module(".study", __package__)


def _tables(result: Optimum) -> dict[str, Columns]:
    tables: dict[str, Columns] = {"optimise": {"input": list(result.best), "best": list(result.best.values())}}
    if grid := result.map:
        cells = list(product(*grid.axes.values()))
        axes = {key: [cell[axis] for cell in cells] for axis, key in enumerate(grid.axes)}
        tables["optimise_map"] = axes | {result.goal: grid.value.ravel(), "within_limits": grid.within_limits.ravel()}
    if front := result.front:
        tables["optimise_front"] = front.inputs | {
            "te_peak_to_peak_um": front.te_peak_to_peak_um,
            "efficiency": front.efficiency,
        }
    if harris := result.harris:
        errors = {f"{name}_um": curves.ravel() for name, curves in harris.transmission_error_um.by_name().items()}
        torques = np.repeat(harris.torque_nm, len(harris.position))
        positions = np.tile(harris.position, len(harris.torque_nm))
        tables["optimise_harris"] = {"torque_nm": torques, "position": positions} | errors
    return tables


def _files(case: Case, result: Optimum) -> dict[str, str]:
    """The winner as a workflow of its own, which runs from any folder."""
    winner = result.designs.best.case.variant
    document = case.variant.document
    paths = winner.whole_spectrum_path
    for gear, spec in zip(GEAR_NAMES, winner.design.pair.gears, strict=True):
        for prefix, flank in spec.flanks.items():
            if isinstance(flank.deviations, str):
                paths[f"pair.{gear}.{prefix}deviations"] = str((document.folder / flank.deviations).absolute())
    of_analyses = {
        f"analyses.{analysis}.{key}": str((document.folder / file).absolute())
        for analysis, options in case.variant.options.items()
        for key, file in case.variant.registry[analysis].named_files(options).items()
    }
    listed = case.variant.changed(result.best | of_analyses).data.get("analyses", {})
    analyses = {key: {} for key in sorted(case.options("optimise").sources)} | listed
    del analyses["optimise"]
    name = f"{document.data.get('name') or case.variant.name}: best design"
    # The schema takes a name of up to 500 characters.
    data: dict[str, Any] = {"name": name[-500:]}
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
    check=_check,
    meanwhile=_meanwhile,
    across_face=_across_face,
    sources=lambda options: sorted(options.sources),
    answer=lambda outcome: inputs_table(outcome.result, outcome.case.options("optimise")),
    with_ring=True,
    over_spectrum=True,
)
