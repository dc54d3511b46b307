"""Runs `failure_mode`, and lists its tables and headline figures."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pitchline.analytics.durability.failure import MODES, nominal_capacity
from pitchline.analytics.durability.failure_search import (
    FailingPair,
    FailureSearch,
    TorqueMap,
    failing_pair,
    failure_maps,
)
from pitchline.analytics.durability.vdi2736 import is_plastic, warm_pair
from pitchline.analytics.dynamics.drive import warn_of_motion
from pitchline.analytics.dynamics.mesh_table import POSITIONS
from pitchline.analytics.iso6336.steels import describe_steel
from pitchline.fem.contact.cycle import cycle_steps
from pitchline.geometry import PerGear, SolveError, collect_notices
from pitchline.geometry.common import GEAR_NAMES, Array
from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.analyses.dynamic.options import check_stiffness, drive_of, stiffness_models
from pitchline.pipeline.reading.units import NEWTON_METRE, RPM
from pitchline.pipeline.solving.analysis import Analysis, Columns, Headline
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.inputs import ELASTIC_PAIR

from .options import FailureOptions, FailureSettings, plastic_temperature, strength_conditions
from .result import FailureMap, FailureMode, Limits, TorqueCurves
from .section import section

if TYPE_CHECKING:
    from pitchline.fem import StaticSolution


_OPTIMISTIC = 0.1


def _check(case: Case, options: FailureSettings) -> None:
    check_stiffness(case, options.stiffness)
    conditions = strength_conditions(case, options)
    temperature = plastic_temperature(case, options)
    pair = warm_pair(case.drawn_pair, [temperature] * 2)
    # Whether the standards can rate the pair does not depend on the speed. One metre a second stands in.
    with collect_notices():
        nominal_capacity(pair, 1e3 / pair.pinion.reference_radius, conditions, temperature)


def _run(case: Case, options: FailureSettings) -> FailureMode:
    conditions = strength_conditions(case, options)
    temperature = plastic_temperature(case, options)
    pair = warm_pair(case.pair, [temperature] * 2)
    contact_model = case.model.with_pair(pair) if options.stiffness == "finite_elements" else None
    search = FailureSearch(
        contact_model,
        cycle_steps(contact_model, POSITIONS) if contact_model else POSITIONS,
        conditions,
        drive_of(case, options),
        temperature,
        case.speed if case.has("speed") else None,
        options.speed_ratio,
    )
    solved = failing_pair(search, pair)
    torque = solved.torque
    curves = solved.curves
    capacity = solved.capacity
    if np.isnan(torque).all():
        raise SolveError("The teeth bend out of the model's range before any stress reaches its strength.")
    mode, side = divmod(int(np.nanargmin(torque)), 2)
    limit = float(torque[mode, side])
    at_limit = replace(solved.typical, torque=limit)
    responses = at_limit.respond_to_knocks(solved.speed)
    warn_of_motion(at_limit, responses)
    _warn_of_limits(case, solved, limit)
    if contact_model:
        _warn_of_contact(contact_model.solve(limit, cycle_steps(contact_model)))
    materials = []
    for gear, steel in zip(pair.gears, conditions.steels, strict=True):
        if is_plastic(gear.material):
            materials.append(f"{gear.material.name} at {temperature:g} °C")
        else:
            materials.append(describe_steel(steel))
    maps = {}
    if options.maps != "none" and not any(is_plastic(gear.material) for gear in pair.gears):
        maps = failure_maps(search, solved, solve_each=options.maps == "solved")
    return FailureMode(
        first=MODES[mode],
        first_gear=GEAR_NAMES[side],
        limit_torque_nm=limit / NEWTON_METRE,
        dynamic_factor=max(response.dynamic_factor for response in responses),
        breakage_torque_nm=_limits(torque[0] / NEWTON_METRE),
        pitting_torque_nm=_limits(torque[1] / NEWTON_METRE),
        nominal_breakage_torque_nm=_limits(capacity.nominal_torque[0] / NEWTON_METRE),
        nominal_pitting_torque_nm=_limits(capacity.nominal_torque[1] / NEWTON_METRE),
        root_strength_mpa=_limits(capacity.strength[0]),
        contact_strength_mpa=_limits(capacity.strength[1]),
        material=PerGear(*materials),
        cycles=options.cycles,
        speed_rpm=solved.speed / RPM,
        resonance_rpm=solved.typical.resonance / RPM,
        curves=TorqueCurves(
            curves.torque / NEWTON_METRE, PerGear(*curves.stress[0]), curves.stress[1, 0], curves.dynamic_factor
        ),
        maps={name: _failure_map(found) for name, found in maps.items()},
    )


def _failure_map(found: TorqueMap) -> FailureMap:
    return FailureMap(found.value, found.breakage / NEWTON_METRE, found.pitting / NEWTON_METRE, found.crossovers)


def _limits(values: Array) -> Limits:
    return PerGear(*(value if math.isfinite(value) else None for value in values.tolist()))


def _warn_of_limits(case: Case, solved: FailingPair, limit: float) -> None:
    for name, gear, strength in zip(GEAR_NAMES, solved.pair.gears, solved.capacity.strength[1], strict=True):
        if math.isnan(strength):
            warn(
                "no_strength",
                f"VDI 2736 has no pitting strength for {gear.material.name}, so the {name} is rated for breakage "
                "alone. Such teeth mostly wear out: see the wear analysis.",
            )
    for mode, found, nominal in zip(MODES, solved.torque, solved.capacity.nominal_torque, strict=True):
        excess = np.fmin(*found) / np.fmin(*nominal) - 1
        if excess > _OPTIMISTIC:
            warn(
                "above_nominal",
                f"The {mode} torque is {100 * excess:.0f} % above the standard's nominal one. It counts on faultless "
                "teeth that share the load as they bend, so design to the lower of the two.",
            )
    if case.has("torque") and case.torque > limit:
        warn(
            "overloaded",
            f"The torque of {case.torque / NEWTON_METRE:.4g} N·m is above the {limit / NEWTON_METRE:.4g} N·m that the "
            "pair bears for the required life.",
        )


def _warn_of_contact(cycle: "StaticSolution") -> None:
    for notice in cycle.limits:
        if notice.code != "edge_contact":
            warn(notice.code, f"At the failing torque: {notice.message}")
    if cycle.edge_contact.flat[cycle.pressure.argmax()]:
        warn(
            "edge_contact",
            "The highest pressure is at a sharp edge, where the real one is singular. The pitting torque is that "
            "of smooth flanks there, and only a guide. A rounded relief that unloads the edge would raise it.",
        )
    elif cycle.edge_contact.any():
        warn(
            "edge_contact",
            "At the failing torque, load reaches a sharp edge. The pitting torque is that of smooth flanks: "
            "the edge itself can pit sooner.",
        )


def _weaker(limits: Limits) -> float | None:
    return min((torque for torque in limits if torque is not None), default=None)


def _tables(result: FailureMode) -> dict[str, Columns]:
    tables: dict[str, Columns] = {
        "failure_mode": {
            "gear": GEAR_NAMES,
            "breakage_torque_nm": result.breakage_torque_nm,
            "pitting_torque_nm": result.pitting_torque_nm,
            "root_strength_mpa": result.root_strength_mpa,
            "contact_strength_mpa": result.contact_strength_mpa,
        }
    }
    for name, found in result.maps.items():
        tables[f"failure_mode_{name}"] = {
            name: found.value,
            "breakage_torque_nm": found.breakage_torque_nm,
            "pitting_torque_nm": found.pitting_torque_nm,
        }
    return tables


_HEADLINES: Sequence[Headline[FailureMode]] = (
    Headline("breakage_torque", "Torque that breaks a root", "N·m", lambda r: _weaker(r.breakage_torque_nm), 3),
    Headline("pitting_torque", "Torque that pits a flank", "N·m", lambda r: _weaker(r.pitting_torque_nm), 3),
)

ANALYSIS = Analysis(
    FailureOptions,
    lambda options: (*ELASTIC_PAIR, *options.needs),
    _run,
    section,
    headlines=_HEADLINES,
    tables=_tables,
    check=_check,
    with_ring=True,
    models=lambda _, options: stiffness_models(options.stiffness),
    result=FailureMode,
)
