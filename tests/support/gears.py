"""Gear pairs that many tests use."""

import math
from dataclasses import replace

import numpy as np

from pitchline.geometry import Gear, GearPair, Material, Rack, Relief, find_material


def make_pair(teeth, module, face_width, *, shift=(0, 0), bore=(None, None), angle=20, helix=0, **shared):
    """Angles in degrees. Further keywords go to both gears."""
    pinion, wheel = (
        Gear(
            teeth=z,
            module=module,
            face_width=face_width,
            profile_shift=x,
            bore=d,
            pressure_angle=math.radians(angle),
            helix_angle=hand * math.radians(helix),
            **shared,
        )
        for z, x, d, hand in zip(teeth, shift, bore, (1, -1), strict=True)
    )
    return GearPair(pinion, wheel)


def with_both(pair, **changes):
    return replace(pair, pinion=replace(pair.pinion, **changes), wheel=replace(pair.wheel, **changes))


def relieved(pair, amount, start_diameter, shape="linear"):
    return with_both(pair, tip_relief=Relief(amount, start_diameter, shape))


def random_pair(seed):
    """Any pair in the supported range. Many of them cannot work."""
    rng = np.random.default_rng(seed)
    teeth = [round(z) for z in np.exp(rng.uniform(np.log(8), np.log(300), 2))]
    module = float(np.exp(rng.uniform(np.log(0.3), np.log(40))))
    return make_pair(teeth, module, 10 * module, shift=rng.uniform(-0.5, 1, 2), angle=rng.uniform(14.5, 28))


_STEEL = Material(206000, 0.3, 7850e-12)
PAPER = make_pair((60, 60), 5, 90, bore=(100, 100), material=find_material("AISI 4340"))
FZG_C = make_pair((16, 24), 4.5, 14, shift=(0.1817, 0.1715), bore=(30, 30), material=_STEEL)
H501 = make_pair((20, 30), 3.5, 23, shift=(0.1809, 0.0891), bore=(30, 30), helix=15, material=_STEEL)
HIGH_CONTACT_RATIO = make_pair((50, 70), 3, 30, angle=17.5, rack=Rack(1.25, 1.5, 0.25))
