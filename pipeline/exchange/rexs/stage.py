"""One cylindrical stage of a REXS file as a workflow."""

import math
import os
from contextlib import suppress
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

from .cutting import Cutting
from .file import Component, read_rexs
from .modifications import modifications
from .reading import Reading
from .terms import CUSTOM, MATERIAL, QUALITY, SECOND_HELIX, SLOPES, rounded

_SYMMETRIC = "Pitchline needs symmetric teeth, and gears that match."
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
    if wanted is None:
        stages = [stage for stage in stages if SECOND_HELIX not in stage.attributes] or stages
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
        # Other programs' signs of torque follow their axes, so only Pitchline's own mark means the coast flanks.
        self.coasting = reading.word(stage, f"{CUSTOM}is_coasting") == "true"
        self.gap = None if SECOND_HELIX in stage.attributes else reading.number(stage, f"{CUSTOM}helix_gap", "mm")
        self.helices = 1 if self.gap is None else 2
        if drives == [False, True] and not self.coasting:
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
        }
        if self.gap is not None:
            pair["double_helical"] = {"gap": self.gap}
            warn("rexs_assumed", "The pair is double helical. Its second helix is taken to mirror the first.")
        thinnings = []
        for name, gear, flanks in zip(GEAR_NAMES, self.gears, self.flanks, strict=True):
            cutting = Cutting(reading, name, gear, flanks, module, math.radians(pair["pressure_angle"]))
            rack = cutting.rack()
            pair[name] = self._gear(name, gear, flanks) | _given({"rack": rack or None})
            thinnings.append(cutting.thinning(pair[name]["profile_shift"], rack.get("grinding_stock", 0.0)))
        pair["face_offset"] = self._offset([pair[name].get("face_width") for name in GEAR_NAMES])
        pair = _given(pair)
        for name, thinning in zip(GEAR_NAMES, thinnings, strict=True):
            if thinning:
                pair[name]["thickness_allowance"] = -rounded(thinning)
        if built := _built(pair):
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
        factors = {"torque": -self.helices if self.coasting else self.helices, "speed": 1}
        return {key: factors[key] * abs(value) for key, value in load.items() if value}

    def _offset(self, widths: list[float | None]) -> float | None:
        reading = self.reading
        common = reading.number(self.stage, "common_face_width", "mm")
        own = reading.number(self.stage, f"{CUSTOM}face_offset", "mm")
        if own or self.helices == 2:
            for gear in self.gears:
                reading.word(gear, "u_coordinate_on_shaft")
            return own
        pinion, wheel = widths
        if not (common and pinion and wheel) or common > min(pinion, wheel) * (1 - 1e-6):
            return None
        offset = rounded((pinion + wheel) / 2 - common)
        warn(
            "rexs_assumed",
            f"The faces have only {common:g} mm in common, so they are offset by {offset:g} mm. The wheel is taken to "
            "lie towards +z: change the sign of face_offset if it does not.",
        )
        return offset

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
        keys: dict[str, Any] = {
            "teeth": int(teeth) if teeth.is_integer() else teeth,
            "profile_shift": _or_assumed(shift, 0.0, f"addendum_modification_coefficient for the {name}"),
            "face_width": reading.number(gear, "face_width", "mm", self.helices),
            "tip_diameter": reading.number(gear, "tip_diameter", "mm"),
            "bore": reading.number(gear, f"{CUSTOM}bore", "mm"),
            "material": self._material(gear),
            "tip_chamfer": self._chamfer(name, flanks),
            "tip_rounding": reading.number(gear, f"{CUSTOM}tip_rounding", "mm"),
            "root_fillet_radius": reading.number(gear, f"{CUSTOM}root_fillet_radius", "mm"),
            "quality": self._quality(gear),
        }
        if keys["root_fillet_radius"]:
            keys["root_diameter"] = reading.number(gear, "root_diameter", "mm")
        keys |= {key: reading.number(gear, CUSTOM + key, "mm", 1 / UM) for key in SLOPES}
        if keys["bore"] is None:
            warn("rexs_assumed", f"The file gives no bore for the {name}, so half its root diameter is assumed.")
        keys |= modifications(reading, name, flanks, self._driving_flank(gear, flanks))
        if slopes := _given({key: reading.number(gear, f"{CUSTOM}coast_{key}", "mm", 1 / UM) for key in SLOPES}):
            keys["coast"] = keys.get("coast", {}) | slopes
        return _given(keys)

    def _driving_flank(self, gear: Component, flanks: list[Component]) -> Component | None:
        # Left and right are as seen from the datum face, and so is the loaded flank.
        self.reading.word(gear, "datum_face_orientation")
        loaded = self.reading.word(self.data[gear], "loaded_tooth_flank") if gear in self.data else None
        if loaded not in ("left", "right") or len(flanks) != 2:
            return None
        left, right = flanks
        return right if loaded == ("left" if self.coasting else "right") else left

    def _chamfer(self, name: str, flanks: list[Component]) -> float | None:
        heights = [self.reading.number(flank, "tooth_tip_chamfer", "mm") or 0.0 for flank in flanks]
        if len(set(heights)) > 1:
            warn("rexs_assumed", f"The {name}'s flanks have different tip chamfers. Both get {max(heights):g} mm.")
        return max(heights, default=0.0) or None

    def _quality(self, gear: Component) -> int | None:
        """The database also has the classes 0 and 12, which the standard of 2013 has not."""
        word = self.reading.word(gear, QUALITY)
        if word and word in map(str, range(1, 12)):
            return int(word)
        self.reading.forget(gear, QUALITY)
        return None

    def _material(self, gear: Component) -> dict[str, Any] | None:
        for material in self.reading.related("reference", "origin", gear, "referenced"):
            if material.type == "material":
                values = {key: self.reading.number(material, *terms) for key, terms in MATERIAL.items()}
                return _given({"name": material.name or None} | values) or None
        return None

    def _compare_roots(self, pair: GearPair) -> None:
        for name, gear, component in zip(GEAR_NAMES, pair.gears, self.gears, strict=True):
            root = self.reading.number(component, "root_diameter", "mm")
            if root is not None and abs(root - 2 * gear.root_radius) > _DRAWN * gear.module:
                warn(
                    "rexs_assumed",
                    f"The {name}'s root diameter is {root:g} mm in the file, but {2 * gear.root_radius:.3f} mm as "
                    f"read. Set {name}.rack.dedendum to match.",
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
