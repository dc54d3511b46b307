"""Where the vibration of gears on shafts leaves what its model can tell."""

import math

import numpy as np

from pitchline.fem.shafts.beam import TWIST
from pitchline.fem.shafts.bearings import is_rigid
from pitchline.fem.vibration.vibration_mesh import density
from pitchline.geometry import GearPair, PerGear
from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.diagnostics import warn

from .mounted_modes import MountedModes
from .shaft_mass import shaft_density

_WHIRL = 0.05
"""The share by which gyroscopic moments may move a natural frequency unremarked."""
_ON_FREE_CORE = 0.37
"""A thin free disc's mode of two nodal diameters, over that of one clamped at half its radius."""


def warn_of_shaft_models(gears: PerGear[MountedModes], top: float) -> None:
    """Of results that reach `top`, in Hz."""
    for name, modes in zip(GEAR_NAMES, gears, strict=True):
        if (limit := _highest_frequency(modes)) < top:
            warn(
                "shaft_range",
                f"The model of the {name} on its shaft holds up to about {limit:.0f} Hz, and results reach {top:.0f} "
                "Hz. Above the first figure the shaft's sections and the gear's seat lose their shape, and natural "
                "frequencies come out too high.",
            )


def _highest_frequency(modes: MountedModes) -> float:
    shaft, gear = modes.mount.shaft, modes.mount.gear
    if not shaft:
        return math.inf
    # A shear wave must span ten elements, three diameters of the shaft, and three widths of the gear, whose mass moves
    # with one rigid bore.
    element = np.delete(np.diff(shaft.places), shaft.seat_node).max(initial=0)
    shortest = max(10 * element, 3 * max(section.diameter for section in shaft.shaft.sections))
    in_shaft = math.sqrt(gear.shaft_material.shear_modulus / shaft_density(gear.shaft_material)) / shortest
    limit = min(in_shaft, math.sqrt(gear.material.shear_modulus / density(gear)) / (3 * gear.overall_width))
    if gear.bore == 0:
        # Its modes of two nodal diameters or more are those on a rigid circle that is not there.
        lowest = modes.eigenvalue[modes.of_mount.shape[1] :].min(initial=np.inf)
        limit = min(limit, _ON_FREE_CORE * math.sqrt(lowest) / (2 * math.pi))
    return float(limit)


def warn_of_rigid_bearings(pair: GearPair) -> None:
    for name, gear in zip(GEAR_NAMES, pair.gears, strict=True):
        if gear.shaft and any(is_rigid(bearing)[0] for bearing in gear.shaft.bearings):
            warn(
                "rigid_bearings",
                f"The {name}'s shaft vibrates on a rigid bearing. A real one and its housing often give as much as "
                "the shaft, so the resonances are probably too high. Give it the stiffness of both.",
            )


def warn_of_whirl(gears: PerGear[MountedModes], pinion_speed: float, top: float) -> None:
    """Of the modes up to `top`, in Hz, at a speed in rad/s. A spin Ω splits one by ± Ω J θ² / 2 at unit modal mass."""
    for name, modes in zip(GEAR_NAMES, gears, strict=True):
        mount = modes.mount
        counts = (modes.eigenvalue > 0) & (modes.eigenvalue < (2 * math.pi * top) ** 2)
        tilt, frequency = modes.from_mount(mount.bore[3:5])[:, counts], np.sqrt(modes.eigenvalue[counts])
        spin = pinion_speed * gears.pinion.mount.gear.teeth / mount.gear.tooth_count
        split = spin * mount.inertia[TWIST, TWIST] * (tilt**2).sum(axis=0) / (2 * frequency)
        if split.max(initial=0) > _WHIRL:
            warn(
                "gyroscopic",
                f"At {pinion_speed * 30 / math.pi:.0f} rpm the {name}'s spin splits its shaft's mode near "
                f"{frequency[split.argmax()] / (2 * math.pi):.0f} Hz by about ±{100 * split.max():.0f} %. Gyroscopic "
                "moments are left out.",
            )
