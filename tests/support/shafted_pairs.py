"""Pairs on shafts, for their vibration."""

from dataclasses import replace
from functools import cache

from gears import FZG_C, make_pair

from pitchline.fem import ContactModel
from pitchline.geometry import Bearing, Shaft, ShaftSection

TORQUE = 2e5
STEEL = FZG_C.pinion.material


def plain_shaft(length, diameter, gear_at, bearings, torque_at=0.0, stiffness=None, axial=True, bore=0.0, **further):
    """The first bearing is the axial one."""
    along_axis = {"axial": True, "axial_stiffness": stiffness and stiffness / 2} if axial else {}
    first, *others = bearings
    supports = (
        Bearing(at=first, stiffness=stiffness, **along_axis),
        *(Bearing(at=z, stiffness=stiffness) for z in others),
    )
    sections = (ShaftSection(length, diameter, bore),)
    return Shaft(
        sections=sections, gear_at=gear_at, bearings=supports, torque_at=torque_at, **({"material": STEEL} | further)
    )


def on_shafts(pair, pinion, wheel):
    return replace(pair, pinion=replace(pair.pinion, shaft=pinion), wheel=replace(pair.wheel, shaft=wheel))


def geared_shafts(helix, **further):
    """An overhung pinion, and a wheel off the middle of its span."""
    pair = make_pair((18, 27), 4, 30, shift=(0.2, 0), bore=(32, 40), helix=helix, material=STEEL, **further)
    pinion = plain_shaft(210, 32, 180, (30, 135), stiffness=5e5)
    wheel = plain_shaft(240, 40, 90, (15, 210), torque_at=240, stiffness=8e5)
    return on_shafts(pair, pinion, wheel)


SPUR, HELICAL = geared_shafts(0), geared_shafts(25)


@cache
def cycle_of(pair, mesh="coarse", torque=TORQUE):
    return ContactModel(pair, "solid", mesh).solve(torque, 12)


def on_stiff_shafts(pair):
    """Short ones, on rigid bearings, and with next to no give or mass."""
    material = replace(STEEL, youngs_modulus=1e5 * STEEL.youngs_modulus, density=1e-5 * STEEL.density)
    length = pair.overall_width + 10
    shafts = (plain_shaft(length, gear.bore, length / 2, (0, length), material=material) for gear in pair.gears)
    return on_shafts(pair, *shafts)
