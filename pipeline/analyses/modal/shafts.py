"""What `modal`, `harmonic` and `dynamic` demand of shafts, and say of them."""

from collections.abc import Sequence

from pitchline.geometry import DesignError
from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.solving.case import Case


def require_densities(case: Case) -> None:
    if not case.drawn_pair.has_shafts:
        return
    for name, gear in zip(GEAR_NAMES, case.drawn_pair.gears, strict=True):
        materials = {"material": gear.material} | ({"shaft.material": gear.shaft_material} if gear.shaft else {})
        for key, material in materials.items():
            if not material.density:
                raise DesignError(
                    "Vibration on shafts needs the density of both gears and of each shaft.",
                    "Add it to this material.",
                    f"{name}.{key}",
                )


def warn_of_cut_gear(case: Case, name: str) -> None:
    gear = getattr(case.drawn_pair, name)
    if gear.bore == 0:
        warn(
            "cut_on_shaft",
            f"The {name} is cut on its shaft, and cannot vibrate alone. The results under its name are those of a "
            f"ring with a bore of {2 * gear.bore_radius:.4g} mm. Use those of the assembly, which has the shaft.",
        )


def warn_of_shafts(case: Case, speed: float, top: float) -> None:
    """Of the assembly at the pinion's `speed` in rad/s, up to `top` in Hz."""
    if not case.pair.has_shafts:
        return
    from pitchline.fem.vibration.mesh_spring import mesh_contact
    from pitchline.fem.vibration.mounted.limits import warn_of_rigid_bearings, warn_of_whirl
    from pitchline.fem.vibration.mounted.line_of_action import rigid_gear_modes

    warn_of_rigid_bearings(case.pair)
    if speed:
        warn_of_whirl(rigid_gear_modes(mesh_contact(case.cycle)), speed, top)


def warn_of_shaft_ends(case: Case, torsional: Sequence[int], supports: str) -> None:
    """`torsional` are the numbers of such modes that are near the running speed."""
    if torsional and case.pair.has_shafts:
        other = "both_free" if supports == "pinion_fixed" else "pinion_fixed"
        warn(
            "driven_machines",
            f"A torsional mode near the running speed ({', '.join(map(str, torsional))}) depends on the couplings and "
            f"the machines on the shafts, which are left out. Compare it with supports: {other}.",
        )
