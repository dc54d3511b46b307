"""What the searches for profile shifts cannot carry from one design to the next."""

from pitchline.geometry import DesignError
from pitchline.geometry.common import GEAR_NAMES
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.building.thickness import thickness_keys


def require_plain_teeth(case: Case, analysis: str) -> None:
    """Their closed forms are for sharp, rack-cut teeth of any shift, with the pinion driving."""
    if case.coasting:
        key = "load.torque" if case.design.load.torque else "load.power"
        raise DesignError(f"The formulas of {analysis} are for a pinion that drives.", "Give a positive load.", key)
    for name, gear, spec in zip(GEAR_NAMES, case.drawn_pair.gears, case.design.pair.gears, strict=True):
        shapes = {
            "tip_chamfer": gear.tip_chamfer,
            "tip_rounding": gear.tip_rounding,
            "root_fillet_radius": gear.root_fillet_radius,
            "rack.protuberance": gear.rack.undercut,
        }
        sizes = [key for key in thickness_keys(spec) if key != "thickness_allowance"]
        if unkept := [key for key, given in shapes.items() if given] + sizes:
            key = unkept[0]
            raise DesignError(
                f"{analysis} draws sharp, rack-cut teeth for each profile shift, and cannot keep the {name}'s {key}.",
                "Leave it out until the shifts are chosen.",
                f"pair.{name}.{key}",
            )
