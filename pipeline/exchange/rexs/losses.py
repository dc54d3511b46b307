"""What another program will not learn from a REXS file that Pitchline writes."""

from pitchline.geometry import Gear
from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.building.thickness import drawn_thickness
from pitchline.pipeline.workflow.gear_schema import GearSpec

from .terms import RELIEFS, SLOPES


def warn_of_losses(case: Case) -> None:
    pair = case.cut_pair
    custom = ["the misalignment"] if pair.misalignment else []
    for name, gear, spec in zip(GEAR_NAMES, pair.gears, case.design.pair.gears, strict=True):
        custom += _custom(name, gear)
        _warn_of_gaps(name, gear, spec)
    if custom:
        warn(
            "rexs_custom", f"Other programs will not see {', '.join(custom)}: the file holds them as custom attributes."
        )
    if pair.pinion.helices == 2:
        warn(
            "not_exported",
            "REXS has no double helical gear. Each helix is written as a stage with half the torque, and nothing "
            "says that the pinion floats along its axis.",
        )


def _custom(name: str, gear: Gear) -> list[str]:
    flanks = (gear.flank, gear.mirrored.flank)
    found = [f"the {name}'s {key}" for key in SLOPES if any(getattr(flank, key) for flank in flanks)]
    for key in RELIEFS:
        reliefs = [getattr(flank, key) for flank in flanks]
        if any(relief and relief.amount and relief.shape == "rounded" for relief in reliefs):
            found.append(f"the rounding of the {name}'s {key}")
    if gear.tip_rounding:
        found.append(f"the {name}'s tip_rounding")
    if gear.root_fillet_radius:
        found.append(f"the {name}'s root_fillet_radius")
        if gear.thinning:
            found.append(f"the thinning of the {name}'s teeth")
    return found


def _warn_of_gaps(name: str, gear: Gear, spec: GearSpec) -> None:
    if any(thickness.least < thickness.most for thickness in drawn_thickness(gear, spec).values()):
        warn("not_exported", f"The limits of the {name}'s tooth thickness are left out: the file holds their middle.")
    if gear.tip_chamfer:
        warn("not_exported", f"The file holds the height of the {name}'s tip_chamfer, but not its angle.")
    if gear.flank_twist or gear.mirrored.flank_twist:
        warn(
            "rexs_sign",
            f"The {name}'s twist is written as the profile slope at the datum face less that at the other, in "
            "material removed. REXS's database does not fix that sign, so check it in the program that reads the file.",
        )
