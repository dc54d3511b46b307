"""From the workflow's keys and units to materials and lubricants."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from pitchline.analytics.contact.losses import OIL_FACTORS, Lubricant
from pitchline.geometry import DesignError, Material, find_material
from pitchline.geometry.materials import KG_PER_M3
from pitchline.pipeline.reading.units import JOULE_PER_KG_KELVIN, MILLIPASCAL_SECOND, UM
from pitchline.pipeline.workflow.gear_schema import MaterialSpec
from pitchline.pipeline.workflow.schema import FrictionSpec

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
