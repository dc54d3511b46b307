"""Gear pairs that many tests use."""

import math
from dataclasses import replace

import numpy as np

from pitchline.geometry import Flank, Gear, GearPair, Material, Rack, Relief, find_material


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


def drawn_pair(seed):
    """Each gear has its own root, tip, thickness and flanks. Some of these pairs cannot work."""
    rng = np.random.default_rng(seed)
    module = float(np.exp(rng.uniform(np.log(0.5), np.log(20))))
    teeth = np.exp(rng.uniform(np.log(12), np.log(200), 2)).round().astype(int).tolist()
    helix, angle = rng.choice([0, 25]), rng.uniform(17, 24)
    pair = make_pair(teeth, module, 10 * module, shift=rng.uniform(-0.1, 0.5, 2), helix=helix, angle=angle)

    def drawn(gear):
        stock, dedendum = module * rng.uniform(0, 0.05), rng.uniform(1.25, 1.45)
        nose = Rack(
            1,
            dedendum,
            rng.uniform(0.1, 0.35),
            stock + module * rng.uniform(0.002, 0.04),
            rng.uniform(0.1, 0.25),
            stock,
        )
        root = [{"rack": nose}, {"rack": nose}, {"root_fillet_radius": module * rng.uniform(0.1, 0.4)}, {}][
            rng.integers(4)
        ]
        chamfer, rounding = module * rng.uniform(0.04, 0.15, 2) * (rng.random(2) < 0.6)
        start = 2 * gear.tip_radius - module * rng.uniform(0.7, 1.4, 2)
        shapes = rng.choice(["linear", "rounded", "parabolic"], 2)
        return replace(
            gear,
            **root,
            thinning=module * rng.uniform(0, 0.06),
            tip_chamfer=chamfer,
            tip_rounding=rounding,
            tip_relief=Relief(module * rng.uniform(0, 0.01), start[0], shapes[0]),
            coast=Flank(
                tip_relief=Relief(module * rng.uniform(0, 0.01), start[1], shapes[1]), profile_crowning=0.001 * module
            ),
        )

    return replace(pair, pinion=drawn(pair.pinion), wheel=drawn(pair.wheel))


_STEEL = Material(206000, 0.3, 7850e-12)
PAPER = make_pair((60, 60), 5, 90, bore=(100, 100), material=find_material("AISI 4340"))
FZG_C = make_pair((16, 24), 4.5, 14, shift=(0.1817, 0.1715), bore=(30, 30), material=_STEEL)
H501 = make_pair((20, 30), 3.5, 23, shift=(0.1809, 0.0891), bore=(30, 30), helix=15, material=_STEEL)
HIGH_CONTACT_RATIO = make_pair((50, 70), 3, 30, angle=17.5, rack=Rack(1.25, 1.5, 0.25))
