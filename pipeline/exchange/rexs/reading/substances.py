"""A REXS gear's material, and its stage's oil, as workflow keys."""

import re
from contextlib import suppress
from typing import Any

from pitchline.analytics.iso6336.steels import GearSteel
from pitchline.geometry import DesignError, PerGear
from pitchline.geometry.materials.library import library_material
from pitchline.geometry.materials.treatment import (
    HARD_SURFACES,
    QUALITIES,
    in_own_scale,
    through_hardened_class,
    vickers,
)
from pitchline.pipeline.exchange.rexs.file import Component
from pitchline.pipeline.exchange.rexs.terms import (
    BASE_OILS,
    CUSTOM,
    FLANK_ROUGHNESS,
    HEAT_TREATMENT,
    MATERIAL,
    OIL_TYPE,
    TREATMENTS,
    rounded,
)

from .gear_train import LoadCase
from .values import Reading, assumed, given, left_out

_SCALES = {"HV": "vickers", "HB": "brinell", "HRC": "rockwell"}
_HARDEST_CORE = 480.0
"""HV. A harder one is a stale value, and must not earn the root a higher limit."""


def _editions(name: str) -> str:
    return f"{name}_iso_6336_2016 {name}_iso_6336_2003"


def material_keys(reading: Reading, name: str, gear: Component) -> dict[str, Any] | None:
    material = reading.referenced(gear, "material")
    if material is None:
        return None
    keys = constants_of(reading, material)
    treatment = _treatment(reading, name, material, keys.get("name"))
    keys |= {"treatment": treatment, "hardness": _hardness(reading, name, material, treatment)}
    if treatment == "case_hardened":
        cores = _hardnesses(reading, material, "core")
        keys["core_hardness"] = next((text for text, value in cores.items() if value <= _HARDEST_CORE), None)
    quality = (reading.word(material, f"{CUSTOM}quality") or "").upper()
    keys["quality"] = quality if quality in QUALITIES else None
    # The limits are the gear's own up to version 1.4, and later the material's.
    holders = (gear, material)
    doubled = reading.first(
        holders, f"basic_strength_root {_editions('allowable_stress_number_tooth_root')}", "N / mm^2"
    )
    root = reading.first(holders, f"endurance_limit_root {_editions('nominal_stress_number_tooth_root')}", "N / mm^2")
    contact = reading.first(
        holders, f"endurance_limit_flank {_editions('allowable_stress_number_contact')}", "N / mm^2"
    )
    keys |= {"contact_limit": contact or None, "root_limit": root or (doubled / 2 if doubled else None)}
    return given(keys) or None


def constants_of(reading: Reading, material: Component) -> dict[str, Any]:
    """Its name, and all that does not depend on a gear's heat treatment."""
    # The database allows a zero where a value is not known.
    keys = {key: reading.number(material, *terms) for key, terms in MATERIAL.items()}
    known = {key: value for key, value in keys.items() if value or (key, value) == ("poisson_ratio", 0)}
    return given({"name": _label(reading, material), **known})


def _label(reading: Reading, material: Component) -> str | None:
    """That name which the library knows, if any is. Programs put a component's id after its name."""
    names = [reading.text(material, "material_designation"), re.sub(r"\s*\[[0-9]+\]$", "", material.name)]
    return next((name for name in names if name and library_material(name)), names[0] or material.name or None)


def _treatment(reading: Reading, name: str, material: Component, label: str | None) -> str | None:
    known = library_material(label or "")
    own = known.treatment if known else None
    word = reading.word(material, f"heat_treated_material_type_iso_6336_2019 {HEAT_TREATMENT}")
    if word is None:
        if known and own:
            assumed(f"The file gives no heat treatment for the {name}'s {label}. The library's is taken: {own}.")
        return own
    if word == "black_malleable_cast_iron":
        assumed(f"The {name}'s malleable iron is rated with the factors of nodular iron. Check its limits.")
        return "nodular_iron"
    if word not in TREATMENTS:
        left_out(f"The {name}'s heat treatment {word[:60]!r} is not known, and is left out.")
        return None
    classes = TREATMENTS[word]
    for stated in (reading.word(material, f"{CUSTOM}treatment"), own):
        if stated in classes:
            return stated
    if len(classes) == 1:
        return classes[0]
    # The database does not tell carbon steel from alloy steel.
    softest = min(_hardnesses(reading, material, "surface").values(), default=None)
    return through_hardened_class(softest, cast="cast" in word)


def _hardnesses(reading: Reading, material: Component, place: str) -> dict[str, float]:
    """Each as the workflow writes it, with its value in HV."""
    found = {}
    for scale, word in _SCALES.items():
        if value := reading.number(material, f"{place}_hardness_{word}", scale):
            with suppress(DesignError):
                if 75 <= (converted := vickers(value, scale)) <= 1300:
                    found[f"{value:.12g} {scale}"] = converted
    return found


def _hardness(reading: Reading, name: str, material: Component, treatment: str | None) -> str | None:
    """Programs leave a stale 750 HV on soft steels, so the value must suit the treatment."""
    stated = _hardnesses(reading, material, "surface")
    if not stated:
        return None
    softest = min(stated, key=lambda text: stated[text])
    if treatment is None:
        return softest
    steels = [GearSteel(treatment, quality) for quality in QUALITIES]
    low, high = min(s.hardness_range[0] for s in steels), max(s.hardness_range[1] for s in steels)
    fitting = [text for text, value in stated.items() if 0.9 * low <= in_own_scale(value, treatment) <= 1.1 * high]
    if fitting:
        return fitting[0] if treatment in HARD_SURFACES else min(fitting, key=lambda text: stated[text])
    left_out(f"The {name}'s hardness of {softest} does not go with its treatment {treatment}, and is left out.")
    return None


def lubricant_keys(
    reading: Reading, stage: Component, gears: PerGear[Component], case: LoadCase
) -> dict[str, Any] | None:
    casings = reading.of_type("gear_casing")[:1]
    oil = next(filter(None, (reading.referenced(part, "lubricant") for part in (stage, *casings))), None)
    if oil is None and len(oils := reading.of_type("lubricant")) == 1:
        oil = oils[0]
        assumed("The stage names no lubricant, so it gets the only one in the file.")
    if oil is None:
        return None
    viscosity = reading.number(oil, "viscosity_at_40_degree_celsius", "mm^2 / s")
    kind = reading.word(oil, "kind")
    if not viscosity or kind == "grease":
        left_out(f"The lubricant {'is a grease' if viscosity else 'has no viscosity at 40 °C'}, and is left out.")
        return None
    holders = [*(case.get(part.id) for part in (stage, *casings)), stage, *casings]
    return given(
        {
            "viscosity_40": viscosity,
            "viscosity_100": reading.number(oil, "viscosity_at_100_degree_celsius", "mm^2 / s") or None,
            "base": _base(reading, oil, kind),
            "density": reading.number(oil, "density_at_15_degree_celsius", "kg / dm^3", 1e3) or None,
            "temperature": reading.first(holders, "temperature_lubricant", "C"),
            "roughness": _roughness(reading, gears),
        }
    )


def _base(reading: Reading, oil: Component, kind: str | None) -> str | None:
    word = reading.word(oil, f"lubricant_type_iso_6336_2019 {OIL_TYPE}")
    base = reading.word(oil, f"{CUSTOM}base") or BASE_OILS.get(word or "")
    if base is None and not f"{reading.word(oil, 'basis') or kind}".startswith("mineral"):
        assumed("The file gives no base oil that Pitchline knows, so it is taken as mineral.")
    return base


def _roughness(reading: Reading, gears: PerGear[Component]) -> list[float] | None:
    """Ra, or else a sixth of Rz."""
    found = []
    for gear in gears:
        average = reading.number(gear, f"{FLANK_ROUGHNESS} arithmetic_mean_roughness_flank_iso_4287_1997", "mum")
        height = reading.number(
            gear, "averaged_peak_to_valley_height_flank mean_peak_to_valley_roughness_flank_iso_4287_1997", "mum"
        )
        found.append(average or rounded((height or 0.0) / 6))
    return found if all(found) else None
