"""What a gear's body adds to the vibration of the mesh. Inertias are in tonne·mm²."""

import math
from dataclasses import replace

import numpy as np

from pitchline.geometry import DesignError, Gear, GearPair, PerGear, gear_outline


def polar_inertia(gear: Gear) -> float:
    """Return a gear's moment of inertia about its axis.

    It is that of the real transverse section, with its teeth and without its bore, over the gear's own face width.

    Args:
        gear: Its material needs a density. With no bore stated, it has one of half the root diameter.

    Returns:
        The inertia in tonne·mm². A thousandth of it is in kg·m².

    Raises:
        DesignError: The material has no density.
    """
    if not gear.material.density:
        raise DesignError("An inertia needs the material's density.", "Add it.", "material")
    # The section is a fan of triangles from the axis. One with corners a and b has the polar moment
    # (a × b)(a² + a·b + b²) / 12.
    here = gear_outline(gear)
    there = np.roll(here, 1, axis=0)
    doubled_area = here[:, 0] * there[:, 1] - here[:, 1] * there[:, 0]
    solid = abs(float(doubled_area @ (here**2 + here * there + there**2).sum(axis=1))) / 12
    under_gap = (gear.helix_gap or 0.0) * math.pi / 2 * gear.root_radius**4
    bore = gear.overall_width * math.pi / 2 * gear.bore_radius**4
    return gear.material.density * (gear.face_width * solid + under_gap - bore)


def base_masses(pair: GearPair, inertia: PerGear[float]) -> PerGear[float]:
    """The masses on the base circles that stand for the inertias."""
    return PerGear(*(own / gear.base_radius**2 for gear, own in zip(pair.gears, inertia, strict=True)))


def reduced_mass(masses: PerGear[float]) -> float:
    return 1 / (1 / masses.pinion + 1 / masses.wheel)


def resonance_speed(stiffness: float, masses: PerGear[float], teeth: int) -> float:
    """The pinion's speed in rad/s at which its teeth mesh at the natural frequency. Stiffness is in N/mm."""
    return math.sqrt(stiffness / reduced_mass(masses)) / teeth


def idle_hub_compliance(gear: Gear, inertia: float, width: float) -> float:
    """The part of the body's wind-up that a vibration does not feel, in mm/N on the base circle.

    A steady torque crosses the whole body to the bore. A vibrating one is spent on the inertia that it passes,
    so the ring at a radius carries only the share of the inertia inside it. Inertia beyond the gear's own
    sits at the bore.
    """
    radius = np.geomspace(gear.bore_radius, gear.root_radius, 200)
    # Only shares of the inertia count, so any density will do for a material that has none.
    density = gear.material.density or 1.0
    section = polar_inertia(replace(gear, material=replace(gear.material, density=density)))
    own_share = min(section / inertia, 1.0) if gear.material.density else 1.0
    rings = density * gear.overall_width * math.pi / 2 * (radius**4 - gear.bore_radius**4)
    inside = 1 - own_share + own_share * rings / section
    twist = np.trapezoid((1 - inside**2) / radius**3, radius) / (2 * math.pi * gear.material.shear_modulus * width)
    return float(twist) * gear.base_radius**2
