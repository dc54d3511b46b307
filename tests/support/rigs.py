"""Three published measurements, modelled through the public API alone.

The papers were not seen. Their figures, and what has to be assumed, are as the public OpenPhysicsAI project transcribes
them. They are comparisons to show as they come out, and nothing is fitted to them.
"""

import math
from dataclasses import replace

import numpy as np

from pitchline.fem import ContactModel
from pitchline.geometry import Gear, GearPair, Material, Rack

MUNRO_STIFFNESS = {"half a pitch from the pitch point": 12.93, "at the pitch point": 14.25}
"""N/(mm·µm). Munro, Palmer and Morrish, Proc. IMechE C 215 (2001) 793–803."""
LISLE_STRESS = {"gauge A": 115.7, "peak": 118.8}
"""MPa, ±1.5 %. Lisle, Shaw and Frazer, Mechanism and Machine Theory 111 (2017) 1–9."""
OSWALD_MICROSTRAIN = 971
"""Read from a figure. Oswald, Townsend, Rebbechi and Lin, NASA TM-107223 (1996)."""


def _cut_to(teeth, module, shift, root_diameter, cutter_radius, **others):
    dedendum = (teeth * module - root_diameter) / (2 * module) + shift
    return Gear(teeth=teeth, module=module, profile_shift=shift, rack=Rack(1, dedendum, cutter_radius), **others)


def munro_stiffness(kind):
    """One pair's stiffness, from the growth of the transmission error between two loads, as on the rig."""
    module, angle, width = 3.738, math.radians(18), 11
    shift = (6.220 - math.pi * module / 2) / (2 * module * math.tan(angle))
    gear = _cut_to(54, module, shift, 190.575, 0.25, face_width=width, pressure_angle=angle, tip_diameter=212.344)
    gear = replace(gear, bore=168.2, material=Material(207000, 0.3), crowning=0.0035 if kind == "solid" else 0.0)
    pair = GearPair(gear, gear, 203.2)
    model, pitch = ContactModel(pair, kind), pair.path.points["C"]

    def growth(solve, positions):
        light, heavy = (solve(load * width * gear.base_radius, positions).transmission_error for load in (26, 520))
        return 1000 * (heavy - light)

    before, at_pitch, after = growth(model.solve_one_pair, [pitch - 0.5, pitch, pitch + 0.5])
    (both,) = growth(model.solve, [pitch - 0.5])
    alone = (before + after) / 2
    return dict(zip(MUNRO_STIFFNESS, (494 / (2 * (alone - both)), 494 / (at_pitch - 2 * both + alone)), strict=True))


def lisle_stress():
    """A thin gear of module 50, under 15 kN at a radius of 635 mm. A twin stands in for the frictionless anvil."""
    gear = _cut_to(23, 50, 0.08577, 1000.365, 0.30, face_width=10, tip_diameter=1283.593)
    gear = replace(gear, bore=750.36, material=Material(207000, 0.3))
    pair = GearPair(gear, gear, 1200)
    position = (gear.roll_length(635) - pair.path.start) / pair.path.base_pitch
    fillet = ContactModel(pair, "plane_stress").solve_one_pair(15e3 * gear.base_radius, [position]).along_fillet()
    return {"gauge A": np.interp(-130.7, -fillet.distance_from_tip, fillet.stress), "peak": fillet.stress.max()}


def oswald_microstrain(kind, cutter_radius=0.4):
    """On the driven gear's 30° tangent at mid-face, with 61 N·m on one pair that touches it at 20° of roll."""
    gear = Gear(teeth=28, module=3.175, face_width=6.35, tip_diameter=94.9452, bore=25.4)
    gear = replace(gear, rack=Rack(tip_radius=cutter_radius), material=Material(206800, 0.3))
    pair = GearPair(gear, gear).with_backlash(0.1778)
    path = pair.path
    position = (path.line_length - gear.base_radius * math.radians(20) - path.start) / path.base_pitch
    fillet = ContactModel(pair, kind).solve_one_pair(61e3, [position]).along_fillet("wheel")
    return 1e6 * np.interp(-math.radians(30), -fillet.tangent_angle, fillet.strain)
