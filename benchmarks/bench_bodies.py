"""Gears with a rim, a web and a hub."""

import resource
from collections.abc import Iterator

from body_cases import with_web
from gears import make_pair
from measuring import Row, forget_gears, seconds

from pitchline.fem import ContactModel, gear_modes
from pitchline.fem.vibration.gear_modes import forget_modes
from pitchline.geometry import GearPair


def _rows(name: str, pair: GearPair) -> Iterator[Row]:
    took = seconds(lambda: ContactModel(pair).solve(5e5, 24).root_stress, 1, forget_gears)
    yield Row(f"Helical pair with an offset web, 24 positions, {name}", took, "s", 30)
    yield Row("Memory so far", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, "MB", 2000)


def measure() -> Iterator[Row]:
    usual = with_web(make_pair((23, 81), 3, 60, helix=20, bore=(35, 60)), 233, 90, 12, 10)
    yield from _rows("23/81, 20°, face 20 modules", usual)
    yield Row("One more load", seconds(lambda: ContactModel(usual).solve(4e5, 24).root_stress), "s")
    forget_gears()
    yield Row("Ten modes of its wheel", seconds(lambda: gear_modes(usual.wheel), 1), "s")
    forget_modes()
    wide = with_web(make_pair((25, 101), 2, 80, helix=25, bore=(30, 60)), 206, 85, 12, -15)
    yield from _rows("25/101, 25°, face 40 modules", wide)
