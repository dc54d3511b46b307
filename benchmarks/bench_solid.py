"""Solid contact."""

import resource
from collections.abc import Iterator
from dataclasses import replace

from gears import H501, make_pair
from measuring import Row, forget_gears, seconds

from pitchline.fem import ContactModel
from pitchline.geometry import GearPair


def _rows(name: str, pair: GearPair, torque: float) -> Iterator[Row]:
    def solve(pair: GearPair) -> object:
        return ContactModel(pair).solve(torque, 24).root_stress

    yield Row(f"Helical pair, 24 positions, {name}", seconds(lambda: solve(pair), 1, forget_gears), "s", 20)
    yield Row("Its memory", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, "MB", 2000)
    crowned = (replace(pair, misalignment=0.01, pinion=replace(pair.pinion, crowning=0.002 * n)) for n in range(7))
    yield Row("One more micro-geometry", seconds(lambda: solve(next(crowned)), 7), "s", 0.2)


def _cold(pair: GearPair, torque: float) -> float:
    return seconds(lambda: ContactModel(pair, "solid").solve(torque, 24).root_stress, 1, forget_gears)


def measure() -> Iterator[Row]:
    yield Row("Solid spur pair, 24 positions, 23/58, face 10 modules", _cold(make_pair((23, 58), 3, 30), 2.5e5), "s")
    yield from _rows("20/30, 15°, face 6.6 modules", H501, 4e5)
    yield from _rows("23/71, 25°, face 15 modules", make_pair((23, 71), 3, 45, helix=25), 5e5)
    for width in (10, 20, 30, 40):
        took = _cold(make_pair((31, 71), 2, 2 * width, helix=20), 1e4 * width)
        memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        yield Row(f"Helical pair, 31/71, 20°, face {width} modules", took, "s", note=f"{memory:.0f} MB so far")
