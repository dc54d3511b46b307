"""Runs `subsurface`, and lists its tables and headline figures."""

from collections.abc import Sequence

import numpy as np

from pitchline.analytics.contact.flash_temperature import flash_temperature, has_thermal_data
from pitchline.analytics.contact.subsurface import stress_peak
from pitchline.fem.contact.limits import warn_of_deflection
from pitchline.geometry import DesignError, PerGear
from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.solving.analysis import Analysis, Columns, Headline
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.inputs import LOADED_PAIR

from .options import SubsurfaceOptions
from .result import Flash, Subsurface
from .section import section


def _run(case: Case, options: SubsurfaceOptions) -> Subsurface:
    warn_of_deflection(case.cycle)
    if isinstance(options.position, str):
        at, pressures = case.cycle, case.cycle.pressure
    else:
        at = case.model.solve(case.torque, [options.position])
        pressures = at.pressure * (np.abs(at.pair_position - options.position) < 0.5)[..., None]
        _check_loaded(case, options.position, bool(pressures.any()))
    point = np.unravel_index(pressures.argmax(), pressures.shape)
    pressure = float(pressures[point])
    half_width, edge = (float(at.half_width[point]), bool(at.edge_contact[point])) if pressure else (0.0, False)
    if edge:
        warn(
            "edge_contact",
            "The subsurface stress is for a contact that reaches a sharp edge. It is the field of smooth flanks: "
            "the real stress at the edge is higher.",
        )
    friction = case.friction if case.has("friction") else 0.0
    ratios = case.pair.gears.map(lambda gear: gear.material.poisson_ratio)
    shears = ratios.map(lambda nu: stress_peak(lambda stress: stress.largest_shear, friction, nu))
    side = int(shears.wheel.value > shears.pinion.value)
    shear, mises = shears[side], stress_peak(lambda stress: stress.von_mises, friction, ratios[side])
    flash = _flash(case)
    return Subsurface(
        position=float(at.pair_position[point[:2]]) if isinstance(options.position, str) else options.position,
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
    if not 0 <= position <= case.pair.contact_ratio:
        raise DesignError(
            f"The teeth do not touch at position {position:g}.",
            f"Give one on the path of contact, from 0 to {case.pair.contact_ratio:.3f}, or worst.",
            "position",
        )
    warn("unloaded", f"The tooth pair at position {position:g} carries no load, so the stress under it is zero.")


def _flash(case: Case) -> Flash | None:
    materials, cycle = case.pair.gears.map(lambda gear: gear.material), case.cycle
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
    return {"flash_temperature": vars(result.flash)} if result.flash else {}


_HEADLINES: Sequence[Headline[Subsurface]] = (
    Headline("max_shear", "Shear under the contact", "MPa", lambda r: r.max_shear_mpa, 3),
    Headline("max_shear_depth", "Depth of that shear", "mm", lambda r: r.max_shear_depth_mm, 3),
    Headline("flash_temperature", "Flash temperature", "K", lambda r: r.peak_flash_temperature_k, 3),
)

ANALYSIS = Analysis(SubsurfaceOptions, lambda _: LOADED_PAIR, _run, section, headlines=_HEADLINES, tables=_tables)
