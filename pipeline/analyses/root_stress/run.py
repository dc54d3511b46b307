"""Runs `root_stress`, and lists its tables and headline figures."""

import math
from typing import TYPE_CHECKING

import numpy as np

from pitchline.analytics.design import root_path
from pitchline.geometry import DesignError, PerGear
from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.diagnostics import warn
from pitchline.geometry.hub import web_of
from pitchline.pipeline.solving.analysis import Analysis, Columns, Headline
from pitchline.pipeline.solving.case import Case

from .options import RootStressOptions
from .result import AgainstContactRatio, Overlay, Rim, RootStress
from .section import section

if TYPE_CHECKING:
    from pitchline.fem.contact.rim_stress import RimStress


def _run(case: Case, options: RootStressOptions) -> RootStress:
    pair = case.pair
    paths = root_path.root_paths(pair, options.contact_ratio)
    travel = paths.pinion.travel
    ratio = float(travel[-1])
    iso = float(root_path.iso_contact_ratio_factor(ratio))
    din = float(root_path.din_contact_ratio_factor(ratio))
    ratios = np.linspace(1, 2, 21)
    sized, has_web = case.has("module"), any(map(web_of, pair.gears))
    return RootStress(
        contact_ratio=ratio,
        relative_factor_outer=paths.map(lambda path: path.outer_factor),
        form_factor_outer=paths.map(lambda path: float(path.outer_form.form_factor)),
        stress_correction_outer=paths.map(lambda path: float(path.outer_form.stress_correction)),
        root_chord_mm=paths.map(lambda path: path.form.chord) if sized else None,
        fillet_radius_mm=paths.map(lambda path: path.form.fillet_radius) if sized else None,
        linear_factor_outer=paths.map(lambda path: path.outer_linear_factor),
        iso_factor=iso,
        din_factor=din,
        linear_error=paths.map(lambda path: path.outer_linear_factor / path.outer_factor - 1),
        iso_error=paths.map(lambda path: iso / path.outer_factor - 1),
        din_error=paths.map(lambda path: din / path.outer_factor - 1),
        distance_from_tip=travel,
        form_factor=paths.map(lambda path: path.form.form_factor),
        stress_correction=paths.map(
            lambda path: np.where(path.form.bending_arm > 0, path.form.stress_correction, math.nan)
        ),
        relative_factor=paths.map(lambda path: path.relative_factor),
        linear_factor=paths.map(lambda path: path.linear_factor),
        against_contact_ratio=AgainstContactRatio(
            ratios,
            pair.gears.map(lambda gear: root_path.relative_stress_factor(gear, ratios - 1)),
            root_path.iso_contact_ratio_factor(ratios),
            root_path.din_contact_ratio_factor(ratios),
        ),
        finite_elements=_overlay(case) if "static" in case.variant.options and not pair.pinion.helix_angle else None,
        rim=case.cycle.rim_stress.map(_rim) if "static" in case.variant.options and has_web else None,
    )


def _check(case: Case, options: RootStressOptions) -> None:
    paths = root_path.root_paths(case.drawn_pair, options.contact_ratio)
    ratio, overridden = float(paths.pinion.travel[-1]), options.contact_ratio is not None
    for name, path in zip(GEAR_NAMES, paths, strict=True):
        path.form.warn_of_range(name)
        if path.form.bending_arm.min() > 0:
            continue
        cause = f"At the end of the path the load passes under the {name}'s critical section"
        if overridden and (path.relative_factor.min() <= 0 or path.outer_form.bending_arm <= 0):
            raise DesignError(
                f"{cause}: the teeth are too short for this contact ratio.", "Reduce it.", "contact_ratio"
            )
        warn("model_range", f"{cause}, where method B does not hold. Its relative factor is extrapolated there.")
    if not 1 <= ratio < 2:
        warn(
            "model_range",
            f"A contact ratio of {ratio:.3f} has no outer point of single contact. The factor is taken "
            f"{max(ratio - 1, 0):.3f} base pitches below the tip, and the approximations are meant for 1 to 2.",
        )
    for name, gear in zip(GEAR_NAMES, case.drawn_pair.gears, strict=True):
        if web_of(gear) and "static" not in case.variant.options:
            warn(
                "model_range",
                f"Method B is for a full disc, and the {name} has a web. Add static for its rim's stress.",
            )
    if case.drawn_pair.pinion.helix_angle:
        warn(
            "model_range",
            "The root stress along the path is that of the virtual spur gears. A helical tooth is loaded along a "
            "slanted line, so it is not compared with the finite elements.",
        )


def _overlay(case: Case) -> Overlay:
    path = case.result("static").path
    closed_form = root_path.shared_root_stress(case.pair, case.torque, path.position, path.load_share)
    peaks = (float(solved.max() / own.max() - 1) for solved, own in zip(path.root_stress_mpa, closed_form, strict=True))
    return Overlay(path.position, closed_form, path.root_stress_mpa, PerGear(*peaks))


def _rim(rim: "RimStress | None") -> Rim | None:
    if rim is None:
        return None
    position, stress = rim.history(rim.hottest)
    return Rim(
        max_stress_mpa=float(stress.max()),
        min_stress_mpa=float(stress.min()),
        place=rim.place(rim.hottest),
        face_mm=float(rim.layers[rim.hottest.layer]),
        position=float(position[stress.argmax()]),
        lowest_anywhere_mpa=float(rim.extremes[1].min()),
        turn_position=position,
        turn_stress_mpa=stress,
    )


def _tables(result: RootStress) -> dict[str, Columns]:
    tables: dict[str, Columns] = {
        "root_stress": {
            "distance_from_tip": result.distance_from_tip,
            "pinion_form_factor": result.form_factor.pinion,
            "wheel_form_factor": result.form_factor.wheel,
            "pinion_stress_correction": result.stress_correction.pinion,
            "wheel_stress_correction": result.stress_correction.wheel,
            "pinion_relative_factor": result.relative_factor.pinion,
            "wheel_relative_factor": result.relative_factor.wheel,
            "pinion_linear_factor": result.linear_factor.pinion,
            "wheel_linear_factor": result.linear_factor.wheel,
        }
    }
    if overlay := result.finite_elements:
        tables["root_stress_fe"] = {
            "position": overlay.position,
            "pinion_closed_form_mpa": overlay.closed_form_mpa.pinion,
            "wheel_closed_form_mpa": overlay.closed_form_mpa.wheel,
            "pinion_solved_mpa": overlay.solved_mpa.pinion,
            "wheel_solved_mpa": overlay.solved_mpa.wheel,
        }
    for name, rim in zip(GEAR_NAMES, result.rim or (), strict=False):
        if rim:
            tables[f"root_stress_{name}_rim"] = {"position": rim.turn_position, "stress_mpa": rim.turn_stress_mpa}
    return tables


ANALYSIS = Analysis(
    RootStressOptions,
    lambda _: ("working_pair",),
    _run,
    section,
    headlines=[
        Headline(
            "pinion_relative_factor", "Relative stress factor, pinion", "", lambda r: r.relative_factor_outer[0], 3
        ),
        Headline("wheel_relative_factor", "Relative stress factor, wheel", "", lambda r: r.relative_factor_outer[1], 3),
    ],
    tables=_tables,
    check=_check,
    result=RootStress,
)
