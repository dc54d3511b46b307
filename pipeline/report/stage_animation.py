"""The numbers from which the page animates a planetary stage. Lengths are in modules, and angles clockwise degrees."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from pitchline.geometry import Gear, tooth_outline
from pitchline.geometry.planetary import tooth_turns
from pitchline.pipeline.reading.units import UM

from .blocks.content import Measure, StageAnimation, Text
from .display import Display

if TYPE_CHECKING:
    from pitchline.pipeline.solving.stage_case import StageCase


def stage_animation_data(animation: StageAnimation, display: Display) -> dict[str, Any]:
    return {"stages": [_stage(case, display) for case in animation.stages.values()]}


def _gear(gear: Gear) -> dict[str, Any]:
    tooth = (tooth_outline(gear, 5) / gear.module).round(3).tolist()
    return {"teeth": gear.teeth, "tooth": tooth, "bore": abs(gear.bore_radius) / gear.module}


def _stage(case: "StageCase", display: Display) -> dict[str, Any]:
    """As it is solved, which on the coast flanks is in a mirror."""
    inner, outer = (own.pair for own in case.nominal.values())
    train, solved = case.train, case.solution
    angles = (-1 if inner.coasting else 1) * train.angles
    sun, planets, ring = tooth_turns(inner, outer.wheel, angles)
    texts = [
        Text("Position {}: transmission error {}.", f"{position:.3f}", Measure(error / UM, "µm"))
        for position, error in zip(solved.position, solved.transmission_error, strict=True)
    ]
    return {
        "sun": _gear(inner.pinion) | {"turn": math.degrees(sun)},
        "planet": _gear(inner.wheel) | {"turns": np.degrees(planets).tolist()},
        "ring": _gear(outer.wheel.mirrored) | {"turn": math.degrees(ring)},
        "pins": np.degrees(angles).tolist(),
        "distance": inner.working_centre_distance / inner.pinion.module,
        "carrier": train.speeds["carrier"] / train.sun_on_carrier,
        "coasting": inner.coasting,
        "shares": (100 * solved.load_share).round(1).tolist(),
        "texts": [display.text(text) for text in texts],
    }
