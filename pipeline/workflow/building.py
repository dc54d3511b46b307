"""From the workflow's keys and units to the geometry's objects."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from pitchline.analytics.contact.losses import OIL_FACTORS, Lubricant
from pitchline.geometry import DesignError, EndRelief, Gear, GearPair, Material, PerGear, Rack, Relief, find_material
from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.diagnostics import warn
from pitchline.geometry.materials import KG_PER_M3, STEEL
from pitchline.pipeline.reading.deviations import deviations_in
from pitchline.pipeline.reading.document import Document
from pitchline.pipeline.reading.units import JOULE_PER_KG_KELVIN, MILLIPASCAL_SECOND, UM

from .schema import FrictionSpec, GearSpec, MaterialSpec, PairSpec, TipReliefSpec

MATERIAL_UNITS = {"density": KG_PER_M3, "specific_heat": JOULE_PER_KG_KELVIN}


@lru_cache(maxsize=32)
def build_material(spec: MaterialSpec) -> Material:
    given = spec.model_dump(exclude={"name"}, exclude_none=True)
    values = {key: value * MATERIAL_UNITS.get(key, 1) for key, value in given.items()}
    with suppress(DesignError):
        known = find_material(spec.name or "")
        if not values:
            return known
        return replace(known, source=f"{known.source}; {', '.join(values)} given by the user", **values)
    return Material(name=spec.name or "custom", **values)


def build_lubricant(spec: FrictionSpec) -> Lubricant | None:
    if not (spec.viscosity and spec.roughness):
        return None
    roughness = sum(spec.roughness) / len(spec.roughness)
    viscosity = spec.viscosity * MILLIPASCAL_SECOND
    if spec.lubricant_factor:
        return Lubricant(viscosity, roughness * UM, spec.lubricant_factor)
    return Lubricant(viscosity, roughness * UM, OIL_FACTORS[spec.oil], polyglycol=spec.oil == "polyglycol")


def build_pair(spec: PairSpec, document: Document) -> GearPair:
    """A relief of `amount: auto` starts at zero. Inputs that no analysis demanded get stand-ins."""
    specs = PerGear(spec.pinion, spec.wheel)
    pair = GearPair(
        _gear(spec, spec.pinion, 1, document),
        _gear(spec, spec.wheel, -1, document),
        spec.centre_distance,
        spec.misalignment * UM,
    )
    if spec.backlash is not None:
        pair = pair.with_backlash(spec.backlash)
    gears = []
    for side, (gear, gear_spec) in enumerate(zip(pair.gears, specs, strict=True)):
        if gear_spec.tip_relief:
            gear = replace(gear, tip_relief=_tip_relief(pair, side, gear_spec.tip_relief))
        gears.append(gear)
        _warn_of_slips(GEAR_NAMES[side], gear_spec, gear.module)
    if 0.05 < abs(spec.helix_angle) < 0.8:
        radians = f"{spec.helix_angle:g} rad"
        warn("unit_slip", f"The helix angle is {spec.helix_angle:g}°. If you meant radians, write {radians}.")
    pinion, wheel = gears
    return replace(pair, pinion=pinion, wheel=wheel)


def _tip_relief(pair: GearPair, side: int, spec: TipReliefSpec) -> Relief:
    start = spec.start_diameter
    if isinstance(start, str):
        start = pair.relief_start_diameter(1.0 if start == "long" else 0.5)[side]
    amount = 0.0 if spec.amount == "auto" else spec.amount * UM
    return Relief(amount, float(start), spec.shape)


def _gear(pair: PairSpec, spec: GearSpec, hand: int, document: Document) -> Gear:
    module = pair.module or (25.4 / pair.diametral_pitch if pair.diametral_pitch else 1.0)
    root = spec.root_relief
    end = spec.end_relief
    return Gear(
        teeth=spec.teeth,
        module=module,
        face_width=spec.face_width or pair.face_width or 10 * module,
        pressure_angle=math.radians(pair.pressure_angle),
        # Adding zero turns a spur wheel's −0 into 0.
        helix_angle=hand * math.radians(pair.helix_angle) + 0.0,
        profile_shift=spec.profile_shift,
        rack=Rack(pair.rack.addendum, pair.rack.dedendum, pair.rack.tip_radius),
        bore=spec.bore,
        tip_diameter=spec.tip_diameter,
        material=build_material(spec.material) if spec.material else STEEL,
        root_relief=Relief(root.amount * UM, root.start_diameter, root.shape) if root else None,
        profile_crowning=spec.profile_crowning * UM,
        profile_slope=spec.profile_slope * UM,
        crowning=spec.crowning * UM,
        end_relief=EndRelief(end.amount * UM, end.length, end.shape) if end else None,
        helix_slope=spec.helix_slope * UM,
        deviations=deviations_in(document.named_file(spec.deviations)) if spec.deviations else None,
    )


def _warn_of_slips(name: str, spec: GearSpec, module: float) -> None:
    reliefs = {"tip relief": spec.tip_relief, "root relief": spec.root_relief, "end relief": spec.end_relief}
    amounts = {label: relief.amount for label, relief in reliefs.items() if relief}
    amounts |= {"crowning": spec.crowning, "profile crowning": spec.profile_crowning}
    for label, amount in amounts.items():
        if amount != "auto" and 0 < amount < min(0.05 * module, 0.5):
            warn(
                "unit_slip",
                f"The {name}'s {label} is {amount:g} µm, too small to cut. If you meant mm, write {amount:g} mm.",
            )
