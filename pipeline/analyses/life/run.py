"""Runs `life`, and lists its tables and headline figures."""

import math

from pitchline.analytics.durability.fatigue import Fatigue, fatigue_life, mean_stress_limit
from pitchline.analytics.durability.fatigue_curves import ANSYS_STEEL, SNCurve, material_curve
from pitchline.geometry import DesignError, Material, PerGear
from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.solving.analysis import Analysis, Columns, Headline, contact_model
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.inputs import LOADED_PAIR

from .options import LifeOptions
from .result import Life
from .section import count_text, section

_NO_CURVE = "Add tensile_strength to a steel, or give life a curve with cycles and amplitude."
_UNRATED = Fatigue(math.nan, math.nan, False, math.nan, math.nan)


def _curves(case: Case, options: LifeOptions) -> PerGear[SNCurve | None]:
    curves = []
    for gear, given in zip(case.drawn_pair.gears, (options.curve, options.wheel_curve or options.curve), strict=True):
        curve = given.built if given else material_curve(gear.material, options.temperature)
        if curve and (curve.cycles, curve.stress) == (ANSYS_STEEL.cycles, ANSYS_STEEL.stress):
            curve = ANSYS_STEEL
        if curve and not curve.pulsating:
            mean_stress_limit(gear.material, options.mean_stress)
        curves.append(curve)
    if not any(curves):
        raise DesignError("Neither gear's material has an S-N curve.", _NO_CURVE, "pair.pinion.material")
    return PerGear(*curves)


def _check(case: Case, options: LifeOptions) -> None:
    for name, gear, curve in zip(GEAR_NAMES, case.drawn_pair.gears, _curves(case, options), strict=True):
        if curve is None:
            warn("no_fatigue_curve", f"The {name}'s material has no S-N curve, so its life is not rated. {_NO_CURVE}")
        elif curve.estimated:
            warn(
                "estimated_fatigue_curve",
                f"The S-N curve of {gear.material.name} is estimated from its tensile strength, for steel that is not "
                "surface hardened. A tenth in stress is a large factor in life: give life a measured curve before "
                "relying on it.",
            )


def _run(case: Case, options: LifeOptions) -> Life:
    curves = _curves(case, options)
    cycle = case.cycle
    history = cycle.root_stress_history.map(lambda stress: options.load_factor * cycle.along_path(stress))
    # Out of mesh the root is as good as unloaded.
    highest = history.map(lambda s: float(s.max()))
    lowest = history.map(lambda s: min(float(s.min()), 0.0))
    design_cycles = PerGear(options.cycles, options.cycles / case.pair.ratio)
    materials = case.pair.gears.map(lambda gear: gear.material)
    found = []
    yield_safety = []
    for name, curve, material, high, low, life in zip(
        GEAR_NAMES, curves, materials, highest, lowest, design_cycles, strict=True
    ):
        found.append(fatigue_life(high, low, curve, material, options.mean_stress, life) if curve else _UNRATED)
        _warn_of_limits(name, curve, material, found[-1], high, life)
        yield_safety.append(material.yield_strength / high if material.yield_strength else None)
    rated = PerGear(*found)
    hours = None
    if case.has("speed"):
        per_hour = 3600 * case.speed / (2 * math.pi)
        hours = PerGear(rated.pinion.cycles / per_hour, rated.wheel.cycles * case.pair.ratio / per_hour)
    return Life(
        cycles=rated.map(lambda own: own.cycles),
        beyond_curve=rated.map(lambda own: own.beyond_curve),
        hours=hours,
        safety_factor=rated.map(lambda own: own.safety_factor),
        design_cycles=design_cycles,
        static_safety_factor=PerGear(*yield_safety),
        max_stress_mpa=highest,
        min_stress_mpa=lowest,
        end_edge_stress_mpa=cycle.end_edge_stress.map(lambda stress: options.load_factor * stress if stress else None),
        equivalent_stress_mpa=rated.map(lambda own: own.equivalent_stress),
        strength_mpa=rated.map(lambda own: own.strength),
        curve=curves.map(lambda curve: curve.name if curve else None),
        mean_stress=curves.map(lambda curve: options.mean_stress if curve and not curve.pulsating else "none"),
        curves=curves,
        history=history,
    )


def _warn_of_limits(
    name: str, curve: SNCurve | None, material: Material, found: Fatigue, highest: float, design_cycles: float
) -> None:
    if curve is None:
        return
    first, last = curve.cycles[0], curve.cycles[-1]
    if found.beyond_curve:
        warn(
            "life_beyond_curve",
            f"The {name}'s root stress is below the end of its S-N curve, so its life of {count_text(last)} cycles "
            "is only a lower bound.",
        )
    elif math.isnan(found.cycles):
        warn(
            "life_below_curve",
            f"The {name}'s root stress is above its whole S-N curve: it breaks within {count_text(first)} cycles.",
        )
    if not first <= design_cycles <= last:
        warn(
            "model_range",
            f"The {name}'s design life of {count_text(design_cycles)} cycles is outside its S-N curve, "
            f"{count_text(first)} to {count_text(last)}. The safety factor takes the strength at the nearer end.",
        )
    if material.yield_strength and highest > material.yield_strength:
        warn("root_yields", f"The {name}'s root yields, so a life from the elastic stress is only a guide.")


def _tables(result: Life) -> dict[str, Columns]:
    return {
        "life": {
            "gear": GEAR_NAMES,
            "cycles": result.cycles,
            "beyond_curve": result.beyond_curve,
            "safety_factor": result.safety_factor,
            "static_safety_factor": result.static_safety_factor,
            "max_stress_mpa": result.max_stress_mpa,
            "min_stress_mpa": result.min_stress_mpa,
            "end_edge_stress_mpa": result.end_edge_stress_mpa,
            "equivalent_stress_mpa": result.equivalent_stress_mpa,
            "strength_mpa": result.strength_mpa,
            "curve": result.curve,
        }
    }


def _least(values: PerGear[float] | PerGear[float | None]) -> float | None:
    return min((value for value in values if value is not None and math.isfinite(value)), default=None)


def _life(result: Life, side: int) -> float | None:
    return None if result.beyond_curve[side] else result.cycles[side]


ANALYSIS = Analysis(
    LifeOptions,
    lambda _: LOADED_PAIR,
    _run,
    section,
    headlines=[
        Headline("fatigue_safety", "Root fatigue safety, the lower", "", lambda r: _least(r.safety_factor), 3),
        Headline(
            "yield_safety", "Root safety against yield, the lower", "", lambda r: _least(r.static_safety_factor), 3
        ),
        Headline("pinion_life", "Root life in cycles, pinion", "", lambda r: _life(r, 0), 3),
        Headline("wheel_life", "Root life in cycles, wheel", "", lambda r: _life(r, 1), 3),
    ],
    tables=_tables,
    check=_check,
    models=contact_model,
    result=Life,
)
