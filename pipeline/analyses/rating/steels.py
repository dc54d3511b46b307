"""The ISO 6336-5 class of each gear: the one given, or a cautious guess with a warning."""

from dataclasses import replace

from pitchline.analytics.iso6336.strength import GearSteel, likely_class, likely_hardness
from pitchline.geometry import DesignError, GearPair, Material, PerGear
from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.diagnostics import warn

from .options import RatingSettings

_STEEL_MODULI = (185_000, 225_000)


def rated_steels(pair: GearPair, options: RatingSettings) -> PerGear[GearSteel]:
    steels = PerGear(*(_steel(side, gear.material, options) for side, gear in enumerate(pair.gears)))
    labels = steels.map(describe_steel)
    assumed = labels.pinion if labels.pinion == labels.wheel else f"{labels.pinion} (pinion) and {labels.wheel} (wheel)"
    if not options.material_class:
        warn(
            "assumed_material",
            f"The safety factors rest on an assumed material class: {assumed}. Heat treatment can change them by a "
            "factor of two, so give material_class and hardness under rating.",
        )
    elif not options.hardness and any(map(_depends_on_hardness, steels)):
        warn("assumed_material", f"No hardness is given, so the safety factors rest on the class's lowest: {assumed}.")
    return steels


def describe_steel(steel: GearSteel) -> str:
    return f"{steel.kind.replace('_', ' ')} {steel.quality} at {steel.rated_hardness:.0f} HV"


def _depends_on_hardness(steel: GearSteel) -> bool:
    hardest = replace(steel, hardness=steel.hardness_range[1])
    return (hardest.contact_limit, hardest.root_limit) != (steel.contact_limit, steel.root_limit)


def _steel(side: int, material: Material, options: RatingSettings) -> GearSteel:
    name = GEAR_NAMES[side]
    hardness = options.hardness[side] if options.hardness else None
    contact = options.contact_limit[side] if options.contact_limit else None
    root = options.root_limit[side] if options.root_limit else None
    if not _STEEL_MODULI[0] <= material.youngs_modulus <= _STEEL_MODULI[1]:
        cause = f"The {name}'s modulus of {material.youngs_modulus:g} MPa is not a steel's"
        if not (contact and root):
            raise DesignError(
                f"{cause}, and the rating has strengths only for steel.",
                "Give contact_limit and root_limit under rating, or for a plastic use the life analysis.",
                f"pair.{name}.material",
            )
        warn("model_range", f"{cause}, but the life, film, notch and size factors applied to its limits are.")
    if options.material_class:
        kind = options.material_class[side]
    else:
        hardness = hardness or likely_hardness(material.tensile_strength)
        kind = likely_class(hardness)
    return GearSteel(kind, options.material_quality[side], hardness, material.yield_strength, contact, root)
