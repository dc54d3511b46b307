"""Gears on shafts: a brute-force solution, published bearings, and random layouts."""

from dataclasses import replace

import numpy as np
from calculix_cases import Case
from gears import FZG_C, make_pair
from resolved_cases import FaceCase
from scipy.optimize import brentq

from pitchline.fem.shafts.bearings import reaction
from pitchline.geometry import Balls, Bearing, Rollers, Shaft, ShaftSection


def plain_shaft(length, diameter, gear_at, bearings, torque_at=0.0, bore=0.0):
    """A bearing given as a number is rigid, and the first takes the thrust."""
    supports = [
        each if isinstance(each, Bearing) else Bearing(at=each, axial=number == 0)
        for number, each in enumerate(bearings)
    ]
    sections = (ShaftSection(length, diameter, bore),)
    return Shaft(sections=sections, gear_at=gear_at, bearings=supports, torque_at=torque_at)


def mounted(pair, pinion=None, wheel=None, cut=True):
    """The wheel is fitted on its shaft, and the pinion `cut` on its own."""
    if pinion:
        pair = replace(pair, pinion=replace(pair.pinion, shaft=pinion, bore=0 if cut else None))
    return replace(pair, wheel=replace(pair.wheel, shaft=wheel, bore=None)) if wheel else pair


SPUR = make_pair((20, 45), 3, 40, bore=(None, 90), material=FZG_C.pinion.material)
# As those of resolved_cases.py, with the pinion and its shaft meshed in one piece. The torque enters as pure twist.
ON_ITS_SHAFT = FaceCase(
    Case("20/45, pinion cut on its shaft", mounted(SPUR, plain_shaft(200, 40, 90, (40, 200))), 0.82, 258.06, 60),
    (311, 286, 266, 249, 233, 218, 203, 188, 175, 162),
    0.03,
)

BALLS = Balls(count=7, diameter=11.5, pitch_diameter=43.5)
BALL_SHIFTS = [(0.0, "radial", 15.1101), (0.01, "radial", 21.223), (0.0, "axial", 133.5381), (0.01, "axial", 149.1717)]
"""Clearance in mm, direction of a load of 1000 N, and shift in µm: the reference values of minzhun/ISO16281."""


def shift_under(bearing, force, direction="radial"):
    way = np.eye(3)[2 if direction == "axial" else 0]
    return brentq(lambda shift: reaction(bearing, shift * way[None]).force[0] @ way - force, 0, 1, xtol=1e-13)


def random_shaft(rng, gear, diameter, may_take_thrust=True):
    """Stepped, perhaps hollow or overhung, on two to four bearings of any kind. Under the gear it has this diameter."""
    width = gear.overall_width
    before, after = rng.uniform(0.8, 3, 2) * diameter
    bore = diameter * rng.choice([0, 0.4])
    steps = rng.uniform(0.85, 1.05, 2) * diameter
    sections = ShaftSection(before, steps[0], bore), ShaftSection(width, diameter, bore), ShaftSection(after, steps[1])
    length = before + width + after
    places = [0.1 * before, length - 0.1 * after, 0.8 * before, length - 0.8 * after]
    places = places[::2] if rng.random() < 0.3 else places[: rng.integers(2, 5)]

    def bearing(number, at):
        clearance = 4e-4 * diameter * rng.choice([0, 1])
        kinds = [
            {},
            {"stiffness": diameter * rng.uniform(5e3, 3e4)},
            {"balls": Balls(count=9, diameter=0.3 * diameter, pitch_diameter=1.5 * diameter, clearance=clearance)},
            {"rollers": Rollers(count=14, length=0.3 * diameter, diameter=0.25 * diameter, clearance=clearance)},
        ]
        is_axial = may_take_thrust and (number == 0 or rng.random() < 0.2)
        return Bearing(at=at, axial=bool(is_axial), **kinds[rng.integers(4)])

    bearings = [bearing(number, at) for number, at in enumerate(places)]
    return Shaft(sections=sections, gear_at=before + width / 2, bearings=bearings, torque_at=rng.choice([0, length]))


def on_random_shafts(pair, seed):
    rng = np.random.default_rng(seed)
    pinion = random_shaft(rng, pair.pinion, 1.6 * pair.pinion.root_radius, pair.pinion.helices == 1)
    return mounted(pair, pinion, random_shaft(rng, pair.wheel, 2 * pair.wheel.bore_radius))
