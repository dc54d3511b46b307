"""Hands the finite elements' shafts to the dynamic model, and says where that holds."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pitchline.analytics.dynamics.drive import Teeth
from pitchline.analytics.dynamics.on_shafts import OscillatorOnShafts
from pitchline.analytics.dynamics.oscillator import MeshOscillator
from pitchline.analytics.dynamics.shaft_modes import ShaftModes
from pitchline.geometry import PerGear
from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.analyses.modal.shafts import warn_of_shafts
from pitchline.pipeline.reading.units import RPM, UM
from pitchline.pipeline.solving.case import Case

from .result import OnShafts

if TYPE_CHECKING:
    from pitchline.fem import StaticSolution

_LISTED = 0.005
"""The least share of a mode's strain energy in the mesh."""
_RIGID_UP_TO = 0.5
"""Of a mode's frequency. There it already gives a third more than under a steady load."""


@dataclass(frozen=True)
class ElasticShafts:
    damping_ratio: float

    def teeth(self, cycle: "StaticSolution") -> Teeth:
        from pitchline.fem.vibration.steady_shafts import steady_teeth

        return steady_teeth(cycle)

    def modes(self, cycle: "StaticSolution", inertia: PerGear[float]) -> ShaftModes:
        from pitchline.fem.vibration.mounted.line_of_action import line_of_action

        return ShaftModes(**vars(line_of_action(cycle, inertia))).merged()


def on_shafts(oscillator: MeshOscillator) -> OnShafts | None:
    if not isinstance(oscillator, OscillatorOnShafts):
        return None
    found, compliance = oscillator.resonances, oscillator.shafts.compliance
    listed = (found.mesh_share >= _LISTED) | (found.frequency == found.first)
    return OnShafts(
        stiffness_n_per_um=UM / compliance if compliance > 0 else None,
        resonance_rpm=found.frequency[listed] / oscillator.pair.pinion.teeth / RPM,
        frequency_hz=found.frequency[listed] / (2 * math.pi),
        mesh_share=found.mesh_share[listed],
    )


def warn_of_mounting(case: Case, fastest: float) -> None:
    """Of a sweep up to this speed, in rad/s."""
    pair = case.pair
    if not pair.has_shafts:
        warn(
            "no_shafts",
            "No shafts are given, so the bores are rigid and the resonance speed is probably far too high. Give each "
            "gear its shaft and bearings.",
        )
        return
    from pitchline.fem.vibration.mounted.line_of_action import disc_modes

    top = fastest / pair.pinion.pitch_angle
    warn_of_shafts(case, fastest, top)
    for side, name in enumerate(GEAR_NAMES):
        if not pair.gears[side].shaft:
            warn("no_shafts", f"The {name} has no shaft, so its bore is rigid and the resonance probably too high.")
        _, own = disc_modes(pair, side)
        if top > _RIGID_UP_TO * own:
            warn(
                "shaft_range",
                f"Above {_RIGID_UP_TO * own * 60 / pair.pinion.teeth:.0f} rpm the mesh frequency nears or passes a "
                f"mode of the {name} itself, at {own:.0f} Hz, which the dynamic model leaves out. Check the "
                "resonances there with modal, and supports: both_free.",
            )
