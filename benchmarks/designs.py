"""Times many random micro-geometries of one pair, with their root stress and pressure. Prints ms a design.

Usage: designs.py plane|helical|car COUNT REPEATS. It also runs on a release without `solve_many`.
"""

import sys
import time
import warnings
from dataclasses import replace

import numpy as np

from pitchline.fem import ContactModel
from pitchline.geometry import Gear, GearPair, Rack, Relief

CAR = {"module": 1.6, "pressure_angle": np.radians(18), "rack": Rack(1.35, 1.6)}
PAIRS = {
    "plane": (GearPair(*[Gear(teeth=60, module=5, face_width=90, bore=100)] * 2), 1.6e6, 80),
    "helical": (
        GearPair(
            *(Gear(teeth=z, module=3, face_width=45, helix_angle=np.radians(b)) for z, b in ((23, 25), (71, -25)))
        ),
        5e5,
        24,
    ),
    "car": (
        GearPair(
            Gear(teeth=24, face_width=39, profile_shift=0.2, helix_angle=np.radians(28), **CAR),
            Gear(teeth=77, face_width=36, profile_shift=-0.2, helix_angle=np.radians(-28), **CAR),
        ),
        2.5e5,
        24,
    ),
}


def random_design(plain: GearPair, rng: np.random.Generator) -> GearPair:
    """The helical pair gets a crowning and a misalignment, the plane one two tip reliefs, and the car's both kinds."""
    if plain is PAIRS["helical"][0]:
        crowned = replace(plain.pinion, crowning=rng.uniform(0, 0.012))
        return replace(plain, pinion=crowned, misalignment=rng.uniform(0, 0.02))

    def modified(gear: Gear) -> Gear:
        relief = Relief(rng.uniform(0, 0.02), 2 * gear.tip_radius - gear.module * rng.uniform(0.2, 2))
        return replace(gear, tip_relief=relief, crowning=rng.uniform(0, 0.01) if gear.helix_angle else 0.0)

    return replace(plain, pinion=modified(plain.pinion), wheel=modified(plain.wheel))


def seconds_for(name: str, count: int) -> float:
    plain, torque, positions = PAIRS[name]
    model, rng = ContactModel(plain), np.random.default_rng(0)
    model.solve(torque, positions).root_stress  # noqa: B018 (what the tables work out once is not a design's cost)
    pairs = [random_design(plain, rng) for _ in range(count)]
    start = time.perf_counter()
    if hasattr(model, "solve_many"):
        assert model.solve_many(pairs, torque, positions).solved.all()
    else:
        for pair in pairs:
            solution = model.with_pair(pair).solve(torque, positions)
            assert solution.root_stress.pinion.max() < solution.pressure.max()
    return time.perf_counter() - start


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    name, count, repeats = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
    print(1000 * np.median([seconds_for(name, count) for _ in range(repeats)]) / count)
