"""The optional inputs that an analysis can demand."""

from collections.abc import Iterable
from typing import Literal

from pitchline.geometry.common import GEAR_NAMES
from pitchline.pipeline.reading.validation import Faults

from .building import build_material
from .schema import DesignSpec

Input = Literal["module", "face_width", "material", "density", "torque", "speed", "friction", "working_pair"]
"""`working_pair` demands that the pair as given can run; a design search does without."""

ELASTIC_PAIR: tuple[Input, ...] = ("module", "face_width", "material", "working_pair")
LOADED_PAIR: tuple[Input, ...] = (*ELASTIC_PAIR, "torque")


def missing_inputs(design: DesignSpec, needs: Iterable[Input], user: str) -> Faults:
    pair, load = design.pair, design.load
    gears = dict(zip(GEAR_NAMES, (pair.pinion, pair.wheel), strict=True))
    faults = Faults()
    for need in needs:
        if need == "module" and not (pair.module or pair.diametral_pitch):
            absent = [("pair.module", "module, or diametral_pitch")]
        elif need == "face_width" and not (pair.face_width or all(gear.face_width for gear in gears.values())):
            absent = [("pair.face_width", "face_width")]
        elif need == "material":
            absent = [
                (f"pair.{name}.material", "material: steel, or another") for name, g in gears.items() if not g.material
            ]
        elif need == "density":
            lacking = (name for name, g in gears.items() if g.material and not build_material(g.material).density)
            absent = [(f"pair.{name}.material.density", "density") for name in lacking]
        elif need == "torque" and not (load.torque or load.power):
            absent = [("load.torque", "torque, or power and speed")]
        elif need == "speed" and not load.speed:
            absent = [("load.speed", "speed")]
        elif need == "friction" and not design.friction:
            absent = [("friction", "a coefficient, or a lubricant")]
        else:
            absent = []
        faults += [(tuple(key.split(".")), f"It is missing, and {user} needs it. Add {what}.") for key, what in absent]
    return faults
