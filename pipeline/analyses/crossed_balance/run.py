"""Runs `crossed_balance`, and lists its tables and headline figures."""

import math
from typing import Any

import numpy as np

from pitchline.analytics.design.crossed_balance import (
    balance_crossed,
    best_distance,
    least_sliding,
    search_centre_distances,
)
from pitchline.analytics.design.crossed_helical import CrossedDesigns, CrossedProblem
from pitchline.geometry import DesignError, PerGear
from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.analyses.plain_teeth import require_plain_teeth
from pitchline.pipeline.analyses.shift_balance.run import warn_of_published_limits
from pitchline.pipeline.solving.analysis import Analysis, Columns, Headline
from pitchline.pipeline.solving.case import Case

from .options import CrossedOptions
from .result import CrossedBalance, CrossedDesign
from .section import section

_TABLE_KEYS = (
    "pinion_shift",
    "wheel_shift",
    "pinion_helix_deg",
    "wheel_helix_deg",
    "pinion_working_helix_deg",
    "wheel_working_helix_deg",
    "sliding",
    "contact_ratio",
    "backlash_mm",
    "feasible",
)
"""Arrays of `CrossedBalance`, and single values of `CrossedDesign`."""


def _problem(case: Case, options: CrossedOptions) -> CrossedProblem:
    require_plain_teeth(case, "crossed_balance")
    for key in ("double_helical", "face_offset"):
        if getattr(case.design.pair, key):
            raise DesignError(f"Crossed gears touch at one point, and have no {key}.", "Leave it out.", f"pair.{key}")
    low, high = options.shift_limits
    return CrossedProblem(
        case.drawn_pair.gears,
        math.radians(options.shaft_angle),
        options.model,
        options.meshing,
        options.min_contact_ratio,
        options.min_tip_thickness,
        (low, high),
    )


def _run(case: Case, options: CrossedOptions) -> CrossedBalance:
    problem = _problem(case, options)
    distance = options.centre_distance
    searched = None
    if distance:
        best = least_sliding(problem, distance)
    else:
        searched = search_centre_distances(problem)
        distance = best_distance(searched) if searched else None
        best = searched[distance] if distance else None
    if distance:
        designs = balance_crossed(problem, distance, options.pinion_shift)
    else:
        designs = CrossedDesigns(problem, np.array(math.nan), np.zeros(0), np.zeros(0))
    _warn_of_limits(case, options, designs, best)
    return CrossedBalance(
        **_columns(designs),
        reason=designs.reasons,
        centre_distance_mm=distance,
        best=_design(best) if best else None,
        search=None if searched is None else tuple(map(_design, searched.values())),
        designs=designs,
    )


def _columns(designs: CrossedDesigns) -> dict[str, Any]:
    return {
        "pinion_shift": designs.pinion_shift,
        "wheel_shift": designs.wheel_shift,
        "pinion_helix_deg": np.degrees(designs.helix.pinion),
        "wheel_helix_deg": np.degrees(designs.helix.wheel),
        "pinion_working_helix_deg": np.degrees(designs.working_helix.pinion),
        "wheel_working_helix_deg": np.degrees(designs.working_helix.wheel),
        "sliding": designs.sliding,
        "contact_ratio": designs.contact_ratio,
        "backlash_mm": (designs.backlash * designs.problem.gears.pinion.module).round(9) + 0.0,
        "feasible": designs.feasible,
    }


def _design(design: CrossedDesigns) -> CrossedDesign:
    module = design.problem.gears.pinion.module

    def lengths(values: PerGear[Any]) -> PerGear[float]:
        return values.map(lambda value: value.item() * module)

    return CrossedDesign(
        **{key: values.item() for key, values in _columns(design).items()},
        centre_distance_mm=design.centre_distance.item() * module,
        working_pressure_angle_deg=math.degrees(design.working_angle.item()),
        reference_diameter_mm=lengths(design.teeth.map(lambda own: 2 * own.reference_radius)),
        tip_diameter_mm=lengths(design.teeth.map(lambda own: 2 * own.tip_radius)),
        tip_thickness_mm=lengths(design.teeth.map(lambda own: own.tip_thickness)),
        least_face_width_mm=lengths(design.least_face_width),
    )


def _warn_of_limits(case: Case, options: CrossedOptions, designs: CrossedDesigns, best: CrossedDesigns | None) -> None:
    if options.model == "published":
        warn(
            "published_model",
            "The published sliding is taken at points off the common normal, so its designs are not quite balanced. "
            "Use model: physical for a design.",
        )
    warn_of_published_limits(int((designs.feasible & ~designs.usable).sum()))
    if not best:
        if options.centre_distance:
            where, remedy = f"at {options.centre_distance:g} mm", "Leave centre_distance out to search for one"
        else:
            where, remedy = "at any whole-number centre distance", "Give a centre_distance, change the teeth"
        warn(
            "no_design",
            f"No usable crossed design has equal sliding {where}. {remedy}, or ease min_tip_thickness, "
            "min_contact_ratio or shift_limits.",
        )
    if (designs.sliding[designs.usable] < 0).any() or (best and best.sliding[0] < 0):
        warn(
            "model_range",
            "A negative sliding coefficient means that sliding up the profile outweighs that along the teeth, as on "
            "parallel shafts. The coefficient then has a pole inside the path, and ranks designs only roughly.",
        )
    if case.design.pair.centre_distance and not options.centre_distance:
        warn(
            "centre_distance_free", "The pair's centre distance is not used. Give it under crossed_balance to keep it."
        )


def _tables(result: CrossedBalance) -> dict[str, Columns]:
    tables: dict[str, Columns] = {"crossed_balance": {key: getattr(result, key) for key in (*_TABLE_KEYS, "reason")}}
    if result.search:
        tables["crossed_search"] = {
            key: [getattr(design, key) for design in result.search] for key in ("centre_distance_mm", *_TABLE_KEYS)
        }
    return tables


ANALYSIS = Analysis(
    CrossedOptions,
    lambda _: ("module",),
    _run,
    section,
    headlines=[
        Headline(
            "crossed_sliding", "Least sliding of crossed gears", "", lambda r: r.best.sliding if r.best else None, 5
        ),
        Headline(
            "crossed_centre_distance",
            "Centre distance of crossed gears",
            "mm",
            lambda r: r.best.centre_distance_mm if r.best else None,
            6,
        ),
    ],
    tables=_tables,
    check=_problem,
    result=CrossedBalance,
)
