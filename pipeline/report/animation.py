"""The numbers from which the page animates a mesh cycle. Lengths are in modules, from the pitch point."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from pitchline.geometry import tooth_outline
from pitchline.geometry.tooth.outline import cartesian
from pitchline.pipeline.reading.units import UM

from .blocks.content import Animation, Measure, Text
from .display import Display

if TYPE_CHECKING:
    from pitchline.fem import StaticSolution

_MOST_STEPS = 80


def animation_data(animation: Animation, display: Display) -> dict[str, Any]:
    return {"cycles": [_cycle(cycle, display) for cycle in animation.cycles.values()]}


def _cycle(cycle: "StaticSolution", display: Display) -> dict[str, Any]:
    pair = cycle.model.pair
    touch = cycle.touch
    middle = len(cycle.model.face) // 2
    module = pair.pinion.module
    radius = pair.working_radius
    points = cartesian(touch.radius.pinion, touch.pressure_angle.pinion - touch.normal_angle)[:, :, middle]
    points = (points - [0, radius.pinion]) / module
    load = (cycle.force / max(cycle.force[:, :, middle].max(), 1e-300))[:, :, middle]
    contacts = np.dstack([points, touch.normal_angle[:, :, middle], load, cycle.edge_contact[:, :, middle]]).round(3)
    turns = np.degrees(pair.tooth_angles(cycle.position + cycle.model.lead[middle])).T.round(4)
    stride = math.ceil(len(cycle.position) / _MOST_STEPS)
    steps = [
        {
            "turns": turns[step].tolist(),
            "contacts": contacts[step][load[step] > 0].tolist(),
            "text": display.text(_caption(cycle, step)),
        }
        for step in range(0, len(cycle.position), stride)
    ]
    gears = [
        {
            "teeth": gear.teeth,
            "centre": centre / module,
            "held": gear.bore_radius / module,
            "tooth": (tooth_outline(gear, 12) / module).round(3).tolist(),
        }
        for gear, centre in zip(pair.gears, (-radius.pinion, radius.wheel), strict=True)
    ]
    return {"gears": gears, "steps": steps, "coasting": pair.coasting}


def _caption(cycle: "StaticSolution", step: int) -> Text:
    shares = " + ".join(f"{100 * share:.0f}" for share in cycle.load_share[step] if share >= 0.005)
    return Text(
        "Position {}: transmission error {}, load shares {}\N{NO-BREAK SPACE}%, root stress {} / {}.",
        f"{cycle.position[step]:.3f}",
        Measure(cycle.transmission_error[step] / UM, "µm"),
        shares,
        *(Measure(stress[step], "MPa", 3) for stress in cycle.root_stress),
    )
