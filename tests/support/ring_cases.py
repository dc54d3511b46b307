"""A 24/72 internal pair by brute force, from the solver of `resolved_cases`, in its units.

The ring's root stress is that of the gaps that hold a loaded pinion tooth.
"""

import math

from calculix_cases import Case, deviations
from rings import internal_pair

from pitchline.fem import ContactModel
from pitchline.geometry import Material, Supports

STEEL = Material(206000, 0.3, 7850e-12)
SIX_SUPPORTS = Supports(count=6, width=math.radians(10), first=math.radians(30))


def ring_24_72(**ring):
    teeth = {"tip_diameter": 282, "root_diameter": 298, "root_fillet_radius": 1.2, "material": STEEL}
    return internal_pair((24, 72), 4, 30, pinion={"bore": 40, "material": STEEL}, **teeth, **ring)


HELD, THIN = ring_24_72(outer_diameter=340), ring_24_72(outer_diameter=318, supports=SIX_SUPPORTS)
HELD_TOLERANCE = {"transmission_error": 0.01, "pressure": 0.02, "root_stress": 0.02, "load_share": 0.01}
THIN_TOLERANCE = {"transmission_error": 0.015, "pressure": 0.025, "root_stress": 0.025, "load_share": 0.01}
RING_CASES = [
    (Case("Held all round, one pair", HELD, 0.83, 454.90, 20, 697.1, (205.5, 166.7)), HELD_TOLERANCE),
    (Case("Held all round, two pairs", HELD, 0.3, 874.92, 25, 926.7, (257.2, 231.6), (0.503, 0.497)), HELD_TOLERANCE),
    (Case("Thin, on six supports", THIN, 0.3, 438.81, 35, 596.6, (149.4, 161.6), (0.418, 0.582)), THIN_TOLERANCE),
]


def ring_deviations(case):
    model = ContactModel(case.pair)
    stress = model.solve(1000 * case.torque, [case.position]).loaded_root_stress
    errors = [float(ours[0] / theirs - 1) for ours, theirs in zip(stress, case.root_stress, strict=True)]
    return deviations(case, model) | {"root_stress": max(errors, key=abs)}
