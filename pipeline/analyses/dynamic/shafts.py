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
"""The least coupling of a resonance, over the teeth's stiffness."""
_MARGIN = 0.1
_NEAR = 0.8
"""Of the frequency of a mode that is left out."""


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
    listed = (found.mesh_coupling >= _LISTED * oscillator.stiffness.mean()) | (found.frequency == found.first)
    return OnShafts(
        stiffness_n_per_um=UM / compliance if compliance > 0 else None,
        resonance_rpm=found.frequency[listed] / oscillator.pair.pinion.teeth / RPM,
        frequency_hz=found.frequency[listed] / (2 * math.pi),
        mesh_coupling_n_per_um=found.mesh_coupling[listed] * UM,
    )


def warn_of_machines(shafts: OnShafts, speed_rpm: float) -> None:
    nearest = shafts.resonance_rpm[abs(shafts.resonance_rpm - speed_rpm).argmin()]
    if abs(nearest / speed_rpm - 1) < _MARGIN:
        warn(
            "driven_machines",
            f"The running speed is near a resonance of the gears on their shafts, at {nearest:.0f} rpm. The housing, "
            "the couplings and the machines on the shafts are left out, and would move it.",
        )


def warn_of_mounting(case: Case, fastest: float, spin: float) -> None:
    """Of a sweep up to the `fastest` speed, of which those up to `spin` matter most. Both are in rad/s."""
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
    warn_of_shafts(case, spin, top)
    for side, name in enumerate(GEAR_NAMES):
        if not pair.gears[side].shaft:
            warn("no_shafts", f"The {name} has no shaft, so its bore is rigid and the resonance probably too high.")
        _, own = disc_modes(pair, side)
        if top > _NEAR * own:
            warn(
                "shaft_range",
                f"Above {_NEAR * own * 60 / pair.pinion.teeth:.0f} rpm the mesh frequency nears or passes a "
                f"mode of the {name} itself, at {own:.0f} Hz, which the dynamic model leaves out. Check the "
                "resonances there with modal, and supports: both_free.",
            )
