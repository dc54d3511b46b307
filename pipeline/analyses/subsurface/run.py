"""Runs `subsurface`, and lists its tables and headline figures."""

from collections.abc import Sequence

import numpy as np

from pitchline.analytics.contact.flash_temperature import flash_temperature, has_thermal_data
from pitchline.analytics.contact.subsurface import stress_peak
from pitchline.geometry import DesignError, PerGear
from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.solving.analysis import Analysis, Columns, Headline, contact_model
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.inputs import LOADED_PAIR

from .options import SubsurfaceOptions
from .result import Flash, Subsurface
from .section import section


def _check(case: Case, options: SubsurfaceOptions) -> None:
    """Whether a position just off the path is loaded takes a solve. One a pitch beyond it never is."""
    pair = case.drawn_pair
    reach = 1 + pair.overlap_ratio / 2
    if not isinstance(options.position, str) and not -reach < options.position < pair.contact_ratio + reach:
        _check_loaded(case, options.position, loaded=False)


def _run(case: Case, options: SubsurfaceOptions) -> Subsurface:
    solution = case.cycle
    pressures = solution.pressure
    if not isinstance(options.position, str):
        solution = case.model.solve(case.torque, [options.position])
        is_that_pair = np.abs(solution.pair_position - options.position) < 0.5
        pressures = np.where(is_that_pair[..., None], solution.pressure, 0.0)
        _check_loaded(case, options.position, bool(pressures.any()))
    point = np.unravel_index(pressures.argmax(), pressures.shape)
    pressure = float(pressures[point])
    half_width = float(solution.half_width[point]) if pressure else 0.0
    edge = bool(solution.edge_contact[point]) if pressure else False
    if edge:
        warn(
            "edge_contact",
            "The subsurface stress is for a contact that reaches a sharp edge. It is the field of smooth flanks: "
            "the real stress at the edge is higher.",
        )
    friction = case.friction if case.has("friction") else 0.0
    poisson_ratios = case.pair.gears.map(lambda gear: gear.material.poisson_ratio)
    shears = poisson_ratios.map(lambda nu: stress_peak(lambda stress: stress.largest_shear, friction, nu))
    side = 1 if shears.wheel.value > shears.pinion.value else 0
    shear = shears[side]
    mises = stress_peak(lambda stress: stress.von_mises, friction, poisson_ratios[side])
    flash = _flash(case)
    return Subsurface(
        position=float(solution.pair_position[point[:2]]) if isinstance(options.position, str) else options.position,
        face_position_mm=float(case.model.face[point[2]]),
        contact_pressure_mpa=pressure,
        half_width_mm=half_width,
        edge_contact=edge,
        friction_coefficient=friction,
        gear=GEAR_NAMES[side],
        max_shear_mpa=shear.value * pressure,
        max_shear_depth_mm=shear.depth * half_width,
        max_shear_offset_mm=shear.offset * half_width,
        max_von_mises_mpa=mises.value * pressure,
        max_von_mises_depth_mm=mises.depth * half_width,
        max_von_mises_offset_mm=mises.offset * half_width,
        peak_flash_temperature_k=float(flash.temperature_rise_k.max()) if flash else None,
        flash=flash,
    )


def _check_loaded(case: Case, position: float, loaded: bool) -> None:
    if loaded:
        return
    if not 0 <= position <= case.drawn_pair.contact_ratio:
        raise DesignError(
            f"The teeth do not touch at position {position:g}.",
            f"Give one on the path of contact, from 0 to {case.drawn_pair.contact_ratio:.3f}, or worst.",
            "position",
        )
    warn("unloaded", f"The tooth pair at position {position:g} carries no load, so the stress under it is zero.")


def _flash(case: Case) -> Flash | None:
    materials = case.pair.gears.map(lambda gear: gear.material)
    cycle = case.cycle
    if not case.has("speed", "friction"):
        return None
    if not all(map(has_thermal_data, materials)):
        warn("no_thermal_data", "A flash temperature needs conductivity, density and specific_heat for both materials.")
        return None
    pinion, wheel = cycle.touch.rolling
    speeds = PerGear(pinion * case.speed, wheel * case.speed / case.pair.ratio)
    rise = flash_temperature(materials, case.friction, cycle.line_load, cycle.half_width, speeds)
    edges = np.take_along_axis(cycle.edge_contact, rise.argmax(axis=2, keepdims=True), axis=2)[..., 0]
    return Flash(cycle.path_position, cycle.along_path(rise.max(axis=2)), cycle.along_path(edges))


def _tables(result: Subsurface) -> dict[str, Columns]:
    flash = result.flash
    if not flash:
        return {}
    return {
        "flash_temperature": {
            "position": flash.position,
            "temperature_rise_k": flash.temperature_rise_k,
            "edge_contact": flash.edge_contact,
        }
    }


_HEADLINES: Sequence[Headline[Subsurface]] = (
    Headline("max_shear", "Shear under the contact", "MPa", lambda r: r.max_shear_mpa, 3),
    Headline("max_shear_depth", "Depth of that shear", "mm", lambda r: r.max_shear_depth_mm, 3),
    Headline("flash_temperature", "Flash temperature", "K", lambda r: r.peak_flash_temperature_k, 3),
)

ANALYSIS = Analysis(
    SubsurfaceOptions,
    lambda _: LOADED_PAIR,
    _run,
    section,
    headlines=_HEADLINES,
    tables=_tables,
    check=_check,
    models=contact_model,
    result=Subsurface,
)
