"""Runs `life`, and lists its tables and headline figures."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pitchline.analytics.durability.fatigue import Fatigue, fatigue_life, mean_stress_limit
from pitchline.analytics.durability.fatigue_curves import ANSYS_STEEL, SNCurve, iso_root_curve, material_curve
from pitchline.analytics.durability.vdi2736 import is_plastic
from pitchline.analytics.iso6336.nominal import outer_tooth_forms
from pitchline.analytics.iso6336.steels import describe_steel, lacks_hardness
from pitchline.geometry import DesignError, Material, PerGear
from pitchline.geometry.common import GEAR_NAMES, Array
from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.analyses.rating.steels import gear_steel
from pitchline.pipeline.analyses.static.supports import worst_cycle
from pitchline.pipeline.reading.units import UM
from pitchline.pipeline.solving.analysis import Analysis, Columns, Headline, contact_model
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.inputs import LOADED_PAIR

from .options import LifeOptions
from .result import Life
from .section import count_text, section

_ANY_CONTACT_LIMIT = 500.0
_REVERSED = 0.3
"""Of the peak. A neighbour's load compresses a full disc's root by less."""
_NO_CURVE = (
    "Name a steel such as 16MnCr5, give it a treatment or a tensile_strength, or give life a curve with cycles and "
    "amplitude."
)
_OTHER_MESH = 1.2
"""The compression that an equal load on its other flank puts on a planet's fillet, over the tension: ISO 6336-3."""
_REVERSED_STRENGTH = 0.7
"""Of the pulsating strength, for a tooth that is bent both ways."""
_UNRATED = Fatigue(math.nan, math.nan, False, math.nan, math.nan)


def _curves(case: Case, options: LifeOptions) -> PerGear[SNCurve | None]:
    curves = []
    temperature = case.tooth_temperature(options.temperature, "life.temperature")
    for side, given in enumerate((options.curve, options.wheel_curve or options.curve)):
        gear = case.drawn_pair.gears[side]
        curve: SNCurve | None
        if given:
            curve = given.built
        elif gear.material.treatment or (gear.material.root_limit and not is_plastic(gear.material)):
            curve = _iso_curve(case, side)
        else:
            curve = material_curve(gear.material, temperature)
        if curve and (curve.cycles, curve.stress) == (ANSYS_STEEL.cycles, ANSYS_STEEL.stress):
            curve = ANSYS_STEEL
        if curve and not curve.pulsating:
            mean_stress_limit(gear.material, options.mean_stress)
        curves.append(curve)
    if not any(curves):
        raise DesignError("Neither gear's material has an S-N curve.", _NO_CURVE, "pair.pinion.material")
    return PerGear(*curves)


def _iso_curve(case: Case, side: int) -> SNCurve:
    """With the notch, surface and size factors of this tooth. The fillet's roughness is that under `rating`."""
    name, gear, rating = GEAR_NAMES[side], case.drawn_pair.gears[side], case.options("rating")
    # The flank's limit plays no part in a root's life, so a material need not have one.
    material = gear.material if gear.material.treatment else replace(gear.material, contact_limit=_ANY_CONTACT_LIMIT)
    steel = gear_steel(name, material)
    if not gear.material.treatment:
        warn("assumed_material", f"The {name}'s S-N curve has the shape of {steel.kind} steel's. Give it a treatment.")
    elif lacks_hardness(steel) and not gear.material.root_limit:
        warn("assumed_material", f"No hardness is given, so the {name}'s life is that of {describe_steel(steel)}.")
    form = outer_tooth_forms(case.drawn_pair)[side]
    roughness = rating.root_roughness[side] * UM
    return iso_root_curve(
        steel, gear.module, form.notch_parameter, float(form.stress_correction), roughness, rating.final_life_factor
    )


def _check(case: Case, options: LifeOptions) -> None:
    for name, gear, curve in zip(GEAR_NAMES, case.drawn_pair.gears, _curves(case, options), strict=True):
        if curve is None:
            warn("no_fatigue_curve", f"The {name}'s material has no S-N curve, so its life is not rated. {_NO_CURVE}")
        elif curve.pulsating and "mean_stress" in options.model_fields_set and options.mean_stress != "none":
            warn("unused_input", f"The {name}'s S-N curve is for a pulsating stress, so it needs no mean_stress.")
        elif curve.estimated:
            warn(
                "estimated_fatigue_curve",
                f"The S-N curve of {gear.material.name} is estimated from its tensile strength, for steel that is not "
                "surface hardened. A tenth in stress is a large factor in life: give life a measured curve before "
                "relying on it.",
            )


class _RatedPoint(NamedTuple):
    """Its stresses have the load factor in them."""

    place: str
    position: Array
    stress: Array
    highest_anywhere: float


def _rated_point(case: Case, options: LifeOptions, side: int, curve: SNCurve | None, cycles: float) -> _RatedPoint:
    """In a full disc it is the most stretched one. In a rim another may swing further, and fail first."""
    cycle, factor = worst_cycle(case, side), options.load_factor
    if not (rim := cycle.rim_stress[side]):
        stress = factor * cycle.along_path(cycle.root_stress_history[side])
        return _RatedPoint("loaded fillet", cycle.path_position, stress, float(stress.max()))
    highest, lowest = factor * rim.extremes[0], factor * np.minimum(rim.extremes[1], 0)
    worst = rim.hottest
    if curve:
        points, rated_by = rim.candidates, (curve, case.pair.gears[side].material, options.mean_stress, cycles)
        safety = [fatigue_life(float(highest[at]), float(lowest[at]), *rated_by).safety_factor for at in points]
        worst = points[int(np.argmin(safety))]
        if curve.pulsating and lowest[worst] < -_REVERSED * highest[worst]:
            warn(
                "reversed_rim_stress",
                f"The {GEAR_NAMES[side]}'s rim bends both ways, from {lowest[worst]:.0f} to {highest[worst]:.0f} MPa, "
                "but its S-N curve is for a stress that rises from zero. The life is too long: ISO 6336-3 takes 0.7 "
                "of the strength for a fully reversed stress.",
            )
    position, stress = rim.history(worst)
    return _RatedPoint(rim.place(worst), position, factor * stress, float(highest.max()))


def _run(case: Case, options: LifeOptions) -> Life:
    curves = _curves(case, options)
    cycle = case.cycle
    design_cycles = case.cycles_per_turn.map(lambda cycles: options.cycles * cycles)
    points = PerGear(*(_rated_point(case, options, side, curves[side], design_cycles[side]) for side in (0, 1)))
    history = points.map(lambda point: point.stress)
    # Out of mesh the root is as good as unloaded.
    highest = history.map(lambda s: float(s.max()))
    reversed_by = zip(history, case.reversed_bending, strict=True)
    lowest = PerGear(*(float(min(s.min(), -_OTHER_MESH * s.max() if both else 0.0)) for s, both in reversed_by))
    materials = case.pair.gears.map(lambda gear: gear.material)
    found = []
    yield_safety = []
    for name, curve, material, high, low, life, point, is_reversed in zip(
        GEAR_NAMES, curves, materials, highest, lowest, design_cycles, points, case.reversed_bending, strict=True
    ):
        rated_high = high / _REVERSED_STRENGTH if is_reversed and curve and curve.pulsating else high
        found.append(fatigue_life(rated_high, low, curve, material, options.mean_stress, life) if curve else _UNRATED)
        _warn_of_limits(name, curve, material, found[-1], point.highest_anywhere, life)
        strength = material.surface_yield_strength
        yield_safety.append(strength / point.highest_anywhere if strength else None)
    rated = PerGear(*found)
    hours = None
    if case.has("speed"):
        turns = 3600 * case.speed / (2 * math.pi) / case.pinion_turns
        hours = PerGear(*(own.cycles / (turns * each) for own, each in zip(rated, case.cycles_per_turn, strict=True)))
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
        place=points.map(lambda point: point.place),
        curves=curves,
        position=points.map(lambda point: point.position),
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
    if highest > (material.surface_yield_strength or math.inf):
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
    with_ring=True,
    models=contact_model,
    result=Life,
    in_stage=True,
)
