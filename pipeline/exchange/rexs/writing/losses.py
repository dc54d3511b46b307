"""What another program will not learn from a REXS file that Pitchline writes."""

from pitchline.geometry import Gear
from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.exchange.rexs.terms import RELIEFS
from pitchline.pipeline.solving.case import Case


def warn_of_losses(case: Case) -> None:
    pair = case.cut_pair
    custom = ["the misalignment"] if pair.misalignment else []
    if stage := case.variant.stage:
        custom += [key for key in ("floating", "pin_errors") if getattr(stage.planetary, key)]
    for name, gear in case.real_gears.items():
        custom += _custom(name, gear)
        _warn_of_gaps(name, gear)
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
    found = []
    for key in RELIEFS:
        reliefs = [getattr(flank, key) for flank in flanks]
        if any(relief and relief.amount and relief.shape == "rounded" for relief in reliefs):
            found.append(f"the rounding of the {name}'s {key}")
    if gear.tip_rounding:
        found.append(f"the {name}'s tip_rounding")
    if gear.root_fillet_radius:
        found.append(f"the {name}'s root_fillet_radius")
    if gear.supports:
        found.append(f"the {name}'s supports")
    return found


def _warn_of_gaps(name: str, gear: Gear) -> None:
    if gear.shaft and any(bearing.balls or bearing.rollers for bearing in gear.shaft.bearings):
        warn(
            "not_exported",
            f"The file holds the rolling elements of the {name}'s bearings, but not their rings, grooves or crowns.",
        )
    if gear.tip_chamfer:
        warn("not_exported", f"The file holds the height of the {name}'s tip_chamfer, but not its angle.")
    flanks = (gear.flank, gear.mirrored.flank)
    keys = {
        "profile_slope": "profile_slope",
        "helix_slope": "helix_slope",
        "flank_twist": "twist",
        "deviations": "deviations",
    }
    if signed := [label for key, label in keys.items() if any(getattr(flank, key) for flank in flanks)]:
        warn(
            "rexs_sign",
            f"The {name}'s {' and '.join(signed)}: a positive amount is written as more material removed at the tip, "
            "and at the datum face. REXS's database does not fix that sign, so check it in the program that reads the "
            "file.",
        )
