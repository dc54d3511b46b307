"""One cylindrical stage of a REXS file as a workflow."""

import math
import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from pitchline.geometry import GearPair, PerGear, collect_notices
from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.reading.document import Document
from pitchline.pipeline.reading.errors import KeyPath
from pitchline.pipeline.reading.units import UM
from pitchline.pipeline.workflow.building.pair import build_pair
from pitchline.pipeline.workflow.schema import PairSpec

from .file import Component, read_rexs
from .modifications import modifications
from .reading import Reading
from .terms import CUSTOM, MATERIAL, rounded

_SYMMETRIC = "Pitchline needs symmetric teeth, and gears that match."
_GENERATED = "generated_addendum_modification_coefficient"
_DRAWN = 5e-3
"""Modules. A diameter that is nearer than this differs only by rounding."""


def rexs_document(path: str | os.PathLike[str], stage: int | None = None) -> Document:
    """The cylindrical stage with this id, or else the first. Whatever is ignored or assumed is named in a warning."""
    path = Path(path)
    reading = Reading(read_rexs(path))
    chosen = _Stage(reading, _choose(reading, stage))
    data = {"name": chosen.stage.name or path.stem, "pair": chosen.pair(), "load": chosen.load() or None}
    reading.name_the_rest()
    places: dict[KeyPath, Component] = {("pair", name): g for name, g in zip(GEAR_NAMES, chosen.gears, strict=True)}
    places |= {("pair",): chosen.stage, ("load",): chosen.stage}
    lines = {key: component.line for key, component in places.items() if component.line}
    return Document(_given(data), str(path), path.parent, lines)


def _given(data: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in data.items() if value is not None}


def _choose(reading: Reading, wanted: int | None) -> Component:
    stages = [c for c in reading.rexs.components.values() if c.type == "cylindrical_stage"]
    if not stages:
        raise reading.rexs.refuse("The model has no cylindrical_stage. Pitchline reads only spur and helical stages.")
    choices = ", ".join(f"{stage.id} ({stage.name})" if stage.name else str(stage.id) for stage in stages[:30])
    if wanted is None and len(stages) > 1:
        warn(
            "rexs_stages",
            f"The file has {len(stages)} cylindrical stages, and the first is read. "
            f"`pitchline import --stage ID` takes another: {choices}.",
        )
    for stage in stages:
        if wanted in (None, stage.id):
            return stage
    raise reading.rexs.refuse(f"No cylindrical stage has the id {wanted}. Choose from {choices}.")


class _Stage:
    def __init__(self, reading: Reading, stage: Component) -> None:
        self.reading = reading
        self.stage = stage
        gears = [g for role in ("gear_1", "gear_2") for g in reading.related("stage", "stage", stage, role)]
        if len(gears) != 2 or gears[0] is gears[1]:
            raise reading.refuse(stage, "", "A stage relation must give it one gear_1 and another gear_2. Add one.")
        for gear in gears:
            if gear.type != "cylindrical_gear" or (reading.number(gear, "number_of_teeth") or 0) < 0:
                raise reading.refuse(gear, "", "Pitchline reads only external gears. Choose another --stage.")
        links = [r.roles for r in reading.relations("stage_gear_data", "stage", stage)]
        self.data = {r["gear"]: r["stage_gear_data"] for r in links if {"gear", "stage_gear_data"} <= r.keys()}
        drives = [g in self.data and reading.word(self.data[g], "is_driving_gear") in ("true", "1") for g in gears]
        if drives == [False, True]:
            gears.reverse()
        self.gears = PerGear(gears[0], gears[1])
        self.flanks = self.gears.map(
            lambda gear: [f for side in ("left", "right") for f in reading.related("flank", "gear", gear, side)[:1]]
        )
        for unit in reading.related("assembly", "part", stage, "assembly"):
            reading.use(unit)

    def pair(self) -> dict[str, Any]:
        reading = self.reading
        all_flanks = [*self.flanks.pinion, *self.flanks.wheel]
        module = reading.agreed(list(self.gears), "normal_module", "mm", _SYMMETRIC)
        if module is None:
            raise reading.refuse(self.gears.pinion, "normal_module", "It is missing. Add it.")
        angle = reading.agreed(all_flanks, "normal_pressure_angle", "deg", _SYMMETRIC)
        pair: dict[str, Any] = {
            "module": module,
            "pressure_angle": _or_assumed(angle, 20.0, "normal_pressure_angle"),
            "helix_angle": self._helix(),
            "centre_distance": reading.number(self.stage, "center_distance", "mm"),
            "misalignment": reading.number(self.stage, f"{CUSTOM}misalignment", "mm", 1 / UM),
            "rack": self._rack(),
        }
        pair = _given(pair)
        for name, gear, flanks in zip(GEAR_NAMES, self.gears, self.flanks, strict=True):
            pair[name] = self._gear(name, gear, flanks)
        if built := _built(pair):
            built = self._thinned(built)
            if built.pinion.thinning:
                pair["backlash"] = rounded(built.backlash)
            self._compare_roots(built)
        return pair

    def load(self) -> dict[str, Any]:
        reading = self.reading
        pinion = self.gears.pinion
        shafts = self.gears.map(lambda gear: reading.related("assembly", "part", gear, "assembly")[:1])
        for shaft in (*shafts.pinion, *shafts.wheel):
            reading.word(shaft, "defines_speed")
        speeds = [reading.number(part, "rotational_speed", "1 / min") for part in (pinion, *shafts.pinion)]
        load = {
            "torque": reading.number(self.data.get(pinion), "torque", "N m"),
            "speed": next(filter(None, speeds), 0),
        }
        return {key: abs(value) for key, value in load.items() if value}

    def _helix(self) -> float:
        key = "helix_angle_reference_diameter"
        own, other = self.gears.map(lambda gear: self.reading.number(gear, key, "deg"))
        if own is not None and other is not None and not math.isclose(own, -other, abs_tol=1e-4):
            message = f"The helix angles are {own:g}° and {other:g}°. On parallel shafts they are equal and opposite."
            raise self.reading.refuse(self.gears.wheel, key, message)
        return _or_assumed(own if other is None else 0.0 - other, 0.0, key)

    def _gear(self, name: str, gear: Component, flanks: list[Component]) -> dict[str, Any]:
        reading = self.reading
        if (teeth := reading.number(gear, "number_of_teeth")) is None:
            raise reading.refuse(gear, "number_of_teeth", "It is missing. Add it.")
        shift = reading.agreed(flanks, "addendum_modification_coefficient", "none", _SYMMETRIC)
        keys = {
            "teeth": int(teeth) if teeth.is_integer() else teeth,
            "profile_shift": _or_assumed(shift, 0.0, f"addendum_modification_coefficient for the {name}"),
            "face_width": reading.number(gear, "face_width", "mm"),
            "tip_diameter": reading.number(gear, "tip_diameter", "mm"),
            "bore": reading.number(gear, f"{CUSTOM}bore", "mm"),
            "material": self._material(gear),
        }
        keys |= {key: reading.number(gear, CUSTOM + key, "mm", 1 / UM) for key in ("profile_slope", "helix_slope")}
        if keys["bore"] is None:
            warn("rexs_assumed", f"The file gives no bore for the {name}, so half its root diameter is assumed.")
        return _given(keys) | modifications(reading, name, flanks)

    def _material(self, gear: Component) -> dict[str, Any] | None:
        for material in self.reading.related("reference", "origin", gear, "referenced"):
            if material.type == "material":
                values = {key: self.reading.number(material, *terms) for key, terms in MATERIAL.items()}
                return _given({"name": material.name or None} | values) or None
        return None

    def _steps(self, flanks: list[Component], role: str) -> list[Component]:
        """The tools or the settings, if each flank has one: of several steps, any might form the root."""
        found = [self.reading.related("manufacturing_step", "workpiece", flank, role) for flank in flanks]
        return [parts[0] for parts in found] if all(len(parts) == 1 for parts in found) else []

    def _rack(self) -> dict[str, float]:
        reading = self.reading
        flanks = [*self.flanks.pinion, *self.flanks.wheel]
        tools = [t for side in self.flanks for t in self._steps(side, "tool") if t.type == "rack_shaped_tool"]
        sources = {
            "addendum": (flanks, ["addendum_coefficient_basic_profile"]),
            "dedendum": (tools, ["addendum_coefficient_reference_profile"]),
            "tip_radius": (tools, ["tip_radius_factor", "tip_corner_radius_factor_reference_profile"]),
        }
        rack = {}
        for key, (components, names) in sources.items():
            values = [value for c in components for name in names if (value := reading.number(c, name)) is not None]
            if not values:
                warn("rexs_assumed", f"The file gives no one rack {key}, so the default is assumed.")
                continue
            rack[key] = values[0]
            if max(values) - min(values) > 1e-6:
                warn(
                    "rexs_assumed",
                    f"The rack {key} is from {min(values):g} to {max(values):g} in the file. "
                    f"A pair has one rack, so both gears get {values[0]:g}.",
                )
        return rack

    def _thinned(self, pair: GearPair) -> GearPair:
        """The pair with the thinning that the cutters' shifts give, shared equally."""
        amounts = []
        read = []
        for gear, flanks in zip(pair.gears, self.flanks, strict=True):
            for settings in self._steps(flanks, "manufacturing_settings"):
                if (shift := self.reading.number(settings, _GENERATED)) is not None:
                    amounts.append(2 * gear.module * math.tan(gear.pressure_angle) * (gear.profile_shift - shift))
                    read.append(settings)
        small = 1e-9 * pair.pinion.module
        # A cutter that leaves the teeth thicker is roughing them, and says nothing of the finished flank.
        if len(amounts) != 4 or min(amounts) < -small:
            for settings in read:
                self.reading.forget(settings, _GENERATED)
            return pair
        mean = sum(amounts) / 4 if max(amounts) > small else 0.0
        if max(amounts) - min(amounts) > small:
            warn("rexs_assumed", "The file thins the flanks unequally. Their backlash is kept, but shared equally.")
        pinion, wheel = pair.gears.map(lambda gear: replace(gear, thinning=mean))
        return replace(pair, pinion=pinion, wheel=wheel)

    def _compare_roots(self, pair: GearPair) -> None:
        for name, gear, component in zip(GEAR_NAMES, pair.gears, self.gears, strict=True):
            root = self.reading.number(component, "root_diameter", "mm")
            if root is not None and abs(root - 2 * gear.root_radius) > _DRAWN * gear.module:
                warn(
                    "rexs_assumed",
                    f"The {name}'s root diameter is {root:g} mm in the file, but {2 * gear.root_radius:.3f} mm as "
                    "read. Set the rack's dedendum to match.",
                )


def _built(data: dict[str, Any]) -> GearPair | None:
    """None for a pair that loading the workflow will refuse, with the place of the fault."""
    with suppress(ValueError), collect_notices():
        pair = build_pair(PairSpec.model_validate(data), Document({}))
        return pair if math.isfinite(pair.backlash) else None
    return None


def _or_assumed(value: float | None, default: float, what: str) -> float:
    if value is None:
        warn("rexs_assumed", f"The file gives no {what}, so {default:g} is assumed.")
        return default
    return value
