"""Gives each modification that is `auto` its amount."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from pitchline.geometry import GearPair
from pitchline.pipeline.workflow.schema import LEAD_KEYS, PairSpec

if TYPE_CHECKING:
    from pitchline.fem import ContactModel

TIP_RELIEF = "tip_relief.amount"


@dataclass(frozen=True)
class Sizing:
    spec: PairSpec
    torque: float
    coasting: bool
    model_of: Callable[[GearPair], "ContactModel"]

    def sized(self, drawn: GearPair) -> GearPair:
        """The loaded flanks first. The others follow under the same torque, where they have keys of their own."""
        loaded = {key: self.spec.automatic(key, self.coasting) for key in (TIP_RELIEF, *LEAD_KEYS)}
        pair = self._one_side(drawn, self.coasting, loaded)
        others = {
            key: tuple(name for name in self.spec.automatic(key, not self.coasting) if getattr(self.spec, name).coast)
            for key in loaded
        }
        for name in others[TIP_RELIEF]:
            spec, gear = getattr(self.spec, name), getattr(pair, name)
            if spec.coast.tip_relief == spec.tip_relief:
                # A relief that is the same on both flanks stays so.
                relief = (gear.coast if self.coasting else gear).tip_relief
                alike = replace(gear, tip_relief=relief, coast=replace(gear.coast, tip_relief=relief))
                pair = replace(pair, **{name: alike})
                others[TIP_RELIEF] = tuple(other for other in others[TIP_RELIEF] if other != name)
        return self._one_side(pair, not self.coasting, others)

    def _one_side(self, pair: GearPair, coast: bool, gears: dict[str, tuple[str, ...]]) -> GearPair:
        if not any(gears.values()):
            return pair
        from pitchline.fem import size_lead_correction, size_tip_relief

        tips, slope, crowning = gears[TIP_RELIEF], gears["helix_slope"], gears["crowning"]
        pair = pair.on_coast_flanks() if coast else pair
        # The relief depends on the highest load along the face, and on a helix it moves that load a little.
        for _ in range(2 if tips and (slope or crowning) else 1):
            if slope or crowning:
                pair = size_lead_correction(self.model_of(pair), self.torque, slope, crowning)
            if tips:
                pair = size_tip_relief(self.model_of(pair), self.torque, tips)
        return pair.on_coast_flanks() if coast else pair
