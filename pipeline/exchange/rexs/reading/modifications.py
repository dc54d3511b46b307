"""The flank modifications of a REXS gear as workflow keys. What no key describes goes into a grid of deviations."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pitchline.geometry import DesignError, DeviationGrid, Gear
from pitchline.geometry.common import Array
from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.cutting.tip import tip_form_radius
from pitchline.geometry.diagnostics import warn
from pitchline.geometry.modifications import ramp
from pitchline.pipeline.exchange.rexs.file import Component
from pitchline.pipeline.exchange.rexs.terms import CUSTOM, OWN_SIGN, rounded
from pitchline.pipeline.reading.units import UM

from .values import Reading, assumed

# Over micrometres, a circular arc cannot be told from a parabola.
_SHAPES = {"linear": "linear", "parabolic": "parabolic", "circular": "parabolic", "rounded": "rounded"}
_CHANGES_FLANK = ("relief", "crowning", "slope", "twist", "topographical", "deviation")
_HARMLESS = ("position_of_profile_modification", "diameter_of_helix_modification")
"""They say where an amount is measured, which does not matter while it is the same everywhere."""
_SAME_PLACE = 0.05
"""Modules. Programs differ by less in where the involute starts."""
_GRID_POINTS = 41

Removal = Callable[[Array, Array], Array]
"""µm, by diameter and by z."""


@dataclass(frozen=True)
class Frame:
    """How a REXS gear lies along the workflow's z."""

    along: int
    """1 if its u is +z, and −1 if it is −z."""
    datum: int
    """1 if its datum face is the one at +z."""
    is_mirrored: bool = False
    """Whether the workflow describes its mirror image, as it does a planetary stage's ring."""

    def flanks(self) -> tuple[str, str]:
        """The driving one and the coast one. Seen from +z, the driving flank is on the right."""
        return ("right", "left") if (self.datum > 0) != self.is_mirrored else ("left", "right")


def modification_keys(
    reading: Reading, name: str, gear: Gear, flanks: dict[str, Component], frame: Frame
) -> dict[str, Any]:
    """`gear` is the unmodified one, as read."""
    driving, coast = (_FlankReader(reading, name, gear, flanks.get(side), frame).keys() for side in frame.flanks())
    differing = {}
    for key in driving | coast:
        if driving.get(key) != coast.get(key):
            # What a coast flank does not say is as on the driving one, so it must say that it has none.
            differing[key] = coast[key] if key in coast else _none_of(key, driving[key])
    return driving | {"coast": differing} if differing else driving


def _none_of(key: str, value: Any) -> Any:
    if key == "deviations":
        return value | {"face_positions": [0.0], "removal": [[0.0] for _ in value["diameters"]]}
    return value | {"amount": 0} if isinstance(value, dict) else 0


def _tidy(microns: float) -> float:
    return rounded(round(microns, 9))


class _FlankReader:
    """A ring's diameters and roll lengths are negative in here, so that they still rise towards the tip."""

    def __init__(self, reading: Reading, name: str, gear: Gear, flank: Component | None, frame: Frame) -> None:
        self.reading, self.name, self.gear, self.flank, self.frame = reading, name, gear, flank, frame
        self.root, self.tip = 2 * form(gear).radius, 2 * tip_form_radius(gear)
        self.end = gear.helix_width / 2
        self.found: dict[str, Any] = {}
        self.rest: list[tuple[str, Removal]] = []
        """The types of component that no key describes, with what they take off."""
        self.diameters: set[float] = set()
        self.faces: set[float] = set()
        """Where the grid needs its lines."""

    def keys(self) -> dict[str, Any]:
        reading = self.reading
        parts = reading.related("reference", "origin", self.flank, "referenced") if self.flank else []
        parts = [part for part in parts if any(word in part.type for word in _CHANGES_FLANK)][:50]
        readers = {
            "tip_relief": self._profile_relief,
            "root_relief": self._profile_relief,
            "profile_crowning": self._profile_crowning,
            "helix_crowning": self._helix_crowning,
            "profile_slope": self._profile_slope,
            "helix_slope": self._helix_slope,
            "profile_twist": self._twist,
            "topographical_modification": self._topography,
        }
        ends = [part for part in parts if part.type.startswith("end_relief_")]
        missed = [
            part for part in parts if part not in ends and not (part.type in readers and readers[part.type](part))
        ]
        missed += self._end_reliefs(ends)
        measured = reading.name_in(self.flank, "topographical_deviation_amounts")
        if self.flank and measured and not self._topography(self.flank, "deviation"):
            missed.append(self.flank)
        self._warn(parts, missed)
        keys = {key: _tidy(value) if isinstance(value, float) else value for key, value in self.found.items()}
        keys = {key: value for key, value in keys.items() if value}
        return keys | {"deviations": self._grid()} if self.rest else keys

    def _warn(self, parts: list[Component], missed: list[Component]) -> None:
        reading, name = self.reading, self.name
        adding = [reading.flag(part, "is_additive_modification") for part in parts]
        if False in adding and len(parts) > 1:
            warn(
                "rexs_modification", f"The {name}'s modifications are added up, though the file has some that are not."
            )
        details = {key for part in parts if part not in missed for key in reading.unread(part)} - set(_HARMLESS)
        if details:
            warn(
                "rexs_modification",
                f"The {name}'s flanks may differ from the file's, by {', '.join(sorted(details)[:20])}.",
            )
        for kind in sorted({part.type for part in missed}):
            warn(
                "rexs_modification",
                f"The {name}'s flanks are NOT as in the file: its {kind} is left out, since it lacks a size or is of a "
                "kind that Pitchline does not have. Add it to the workflow.",
            )
        for part in parts:
            reading.use(part, *part.attributes)

    def _amount(self, part: Component, key: str) -> float | None:
        return self.reading.number(part, key, "mm", 1 / UM)

    def _add(self, key: str, microns: float) -> None:
        self.found[key] = self.found.get(key, 0.0) + microns

    def _roll(self, diameter: Array | float) -> Array:
        return self.gear.sign * np.sqrt(np.maximum(np.square(diameter) / 4 - self.gear.base_radius**2, 0.0))

    def _diameter(self, roll: float) -> float:
        return 2 * float(self.gear.radius_at(max(self.gear.sign * roll, 0.0)))

    def _signed_size(self, part: Component, key: str) -> float | None:
        size = self.reading.number(part, key, "mm")
        return self.gear.sign * abs(size) if size else None

    def _place(self, part: Component, diameter: str, length: str, usual: float) -> float:
        """A diameter, given as such or by its roll length. One that is as good as `usual` is that."""
        found, roll = self._signed_size(part, diameter), self._signed_size(part, length)
        found = found or (self._diameter(roll) if roll else usual)
        return usual if abs(found - usual) < _SAME_PLACE * self.gear.module else found

    def _z(self, part: Component, key: str, usual: float) -> float:
        """A coordinate along the gear's u, from mid-face."""
        u = self.reading.number(part, key, "mm")
        return usual if u is None else u * self.frame.along

    def _shape(self, part: Component) -> str:
        word = self.reading.word(part, f"{CUSTOM}shape shape_of_relief") or "linear"
        shape = _SHAPES.get(word, "parabolic")
        if self.reading.flag(part, "specify_tangential_transition") and shape == "linear":
            word, shape = "linear with a tangential transition", "rounded"
        if word not in _SHAPES:
            warn("rexs_modification", f"The {self.name}'s {part.type} is {word[:50]}, and is read as {shape}.")
        self.reading.use(part, *(key for key in part.attributes if "tangential_transition" in key))
        return shape

    def _profile_relief(self, part: Component) -> bool:
        kind = part.type
        end, inwards = (self.tip, -1) if kind == "tip_relief" else (self.root, 1)
        depth, shape = self._amount(part, f"{kind}_depth"), self._shape(part)
        reference = self._place(part, f"{kind}_evaluation_reference", f"{kind}_evaluation_reference_length", end)
        start = self._signed_size(part, f"{kind}_datum_diameter")
        length = self.reading.number(part, f"{kind}_datum_length", "mm")
        if not start and length:
            start = self._diameter(float(self._roll(reference)) + inwards * length)
        if not depth or not start or min(inwards * (start - reference), inwards * (start - end)) < 1e-6:
            return depth == 0
        begin = start

        def removal(diameter: Array, _: Array) -> Array:
            return depth * ramp((diameter - begin) / (reference - begin), shape)

        if depth > 0 and kind not in self.found:
            amount = _tidy(float(removal(np.array(end), np.zeros(()))))
            self.found[kind] = {"amount": amount, "start_diameter": rounded(abs(start)), "shape": shape}
        else:
            self._to_grid(kind, removal, diameters=(start,))
        return True

    def _end_reliefs(self, parts: list[Component]) -> list[Component]:
        """Returns those that cannot be read."""
        reliefs, missed = [], []
        for part in parts:
            face = part.type.removeprefix("end_relief_")
            side = self.frame.datum * (1 if face == "datum_face" else -1)
            depth, shape = self._amount(part, f"end_relief_depth_{face}"), self._shape(part)
            length = self.reading.number(part, f"end_relief_length_{face}", "mm")
            reference = abs(self._z(part, f"end_relief_evaluation_reference_{face}", self.end))
            if depth and length and length > 1e-3:
                reliefs.append((side, (depth, length, shape, reference)))
            elif depth != 0:
                missed.append(part)
        if len(reliefs) == 2 and reliefs[0][0] != reliefs[1][0] and reliefs[0][1] == reliefs[1][1]:
            depth, length, shape, reference = reliefs[0][1]
            whole = length + self.end - reference
            if depth > 0 and 0 < whole <= self.end:
                amount = _tidy(depth * float(ramp(np.array(whole / length), shape)))
                self.found["end_relief"] = {"amount": amount, "length": rounded(whole), "shape": shape}
                return missed
        for side, sizes in reliefs:
            self._one_end_relief(side, *sizes)
        return missed

    def _one_end_relief(self, side: int, depth: float, length: float, shape: str, reference: float) -> None:
        start = reference - length
        self._to_grid(
            "end_relief", lambda _, z: depth * ramp((side * z - start) / length, shape), faces=(side * start,)
        )

    def _crowning(
        self, part: Component, amounts: list[float | None], places: list[float], summit: float | None
    ) -> Callable[[Array], Array] | None:
        """Two half parabolas that rise from the `summit` to the `amounts` at the `places`, the lower first."""
        self.reading.word(part, f"shape_of_{part.type}")
        low, high = places
        top = (low + high) / 2 if summit is None else summit
        if amounts == [None, None] or not low + 1e-6 < top < high - 1e-6:
            return None
        below, above = (amount or 0.0 for amount in amounts)
        return lambda x: np.where(
            x < top, below * ((x - top) / (low - top)) ** 2, above * ((x - top) / (high - top)) ** 2
        )

    def _as_parabola(self, curve: Callable[[Array], Array], low: float, high: float, keys: tuple[str, str]) -> bool:
        """Adds the curve as a crowning and a slope between these ends, if it is one parabola."""
        t = np.linspace(-1, 1, 9)
        values = curve((low + high + t * (high - low)) / 2)
        crowning, slope = float((values[0] + values[-1]) / 2 - values[4]), float(values[-1] - values[0])
        if crowning < 0 or np.abs(values[4] + crowning * t**2 + slope * t / 2 - values).max() > 0.005 * crowning:
            return False
        self._add(keys[0], crowning)
        self._add(keys[1], slope)
        return True

    def _profile_crowning(self, part: Component) -> bool:
        amounts = [self._amount(part, f"profile_crowning_at_{end}") for end in ("root", "tip")]
        rolls = []
        for end, usual in (("root", self.root), ("tip", self.tip)):
            where = f"where_profile_crowning_{end}_is_specified"
            rolls.append(float(self._roll(self._place(part, f"diameter_{where}", f"length_{where}", usual))))
        summit = self._signed_size(part, "profile_highest_point")
        curve = self._crowning(part, amounts, rolls, float(self._roll(summit)) if summit else None)
        if curve is None:
            return False
        ends = float(self._roll(self.root)), float(self._roll(self.tip))
        if not self._as_parabola(curve, *ends, ("profile_crowning", "profile_slope")):
            self._to_grid(part.type, lambda diameter, _: curve(self._roll(diameter)), diameters=(self.root,))
        return True

    def _helix_crowning(self, part: Component) -> bool:
        ends = []
        for face, side in (("datum_face", self.frame.datum), ("non_datum_face", -self.frame.datum)):
            place = abs(self._z(part, f"coordinate_where_helix_crowning_is_specified_{face}", self.end))
            ends.append((side * place, self._amount(part, f"helix_crowning_amount_{face}")))
        (low, below), (high, above) = sorted(ends, key=lambda end: end[0])
        summit = self._z(part, "helix_highest_point", (low + high) / 2)
        curve = self._crowning(part, [below, above], [low, high], summit)
        if curve is None:
            return False
        if not self._as_parabola(curve, -self.end, self.end, ("crowning", "helix_slope")):
            self._to_grid(part.type, lambda _, z: curve(z), faces=(summit,))
        return True

    def _signed(self, part: Component, key: str, microns: float, meaning: str) -> bool:
        if microns and not self.reading.flag(part, OWN_SIGN):
            warn(
                "rexs_sign",
                f"REXS's database does not fix the sign of a {part.type}. The {self.name}'s is read as {meaning}: "
                "check that against the drawing.",
            )
        self._add(key, microns)
        return True

    def _profile_share(self, part: Component, prefix: str) -> float:
        """The whole involute's roll length over that of the part's evaluation. NaN if that has none."""
        start = self._place(part, f"{prefix}_evaluation_start", "", self.root)
        end = self._place(part, f"{prefix}_evaluation_end", "", self.tip)
        length = abs(float(self._roll(end) - self._roll(start)))
        return float(self._roll(self.tip) - self._roll(self.root)) / length if length > 1e-6 else math.nan

    def _face_share(self, part: Component, first: str, second: str) -> float:
        length = abs(
            self._z(part, first, -self.end * self.frame.along) - self._z(part, second, self.end * self.frame.along)
        )
        return 2 * self.end / length if length > 1e-6 else math.nan

    def _profile_slope(self, part: Component) -> bool:
        amount, share = self._amount(part, "profile_slope"), self._profile_share(part, "profile")
        if amount is None or math.isnan(share):
            return False
        return self._signed(part, "profile_slope", amount * share, "more material removed at the tip")

    def _helix_slope(self, part: Component) -> bool:
        amount, over = self._amount(part, "helix_slope"), self.reading.word(part, "helix_evaluation_reference")
        share = self._face_share(part, "helix_evaluation_start", "helix_evaluation_end")
        if over == "facewidth":
            share = 1.0
        elif over == "facewidth_usable" and self.flank and self.reading.name_in(self.flank, "facewidth_usable_end"):
            share = self._face_share(self.flank, "facewidth_usable_start", "facewidth_usable_end")
        if amount is None or math.isnan(share):
            return False
        return self._signed(
            part, "helix_slope", amount * share * self.frame.datum, "more material removed at the datum face"
        )

    def _twist(self, part: Component) -> bool:
        amount = self._amount(part, "profile_twist")
        faces = "position_of_profile_twist_datum_face", "position_of_profile_twist_non_datum_face"
        share = self._profile_share(part, "profile_twist") * self._face_share(part, *faces)
        if amount is None or math.isnan(share):
            return False
        return self._signed(
            part, "twist", amount * share * self.frame.datum, "more removed at the tip at the datum face"
        )

    def _topography(self, part: Component, kind: str = "modification") -> bool:
        reading, name = self.reading, f"topographical_{kind}"
        amounts = reading.rows(part, f"{name}_amounts")
        faces, diameters, rolls = (
            next(iter(reading.rows(part, f"{key}_of_{name}")), []) for key in ("coordinates", "diameters", "length")
        )
        diameters = [abs(each) for each in diameters or (self._diameter(self.gear.sign * abs(roll)) for roll in rolls)]
        if reading.word(part, f"type_of_interpolation_{name}") == "spline":
            warn("rexs_modification", f"The {self.name}'s {name} is read with straight lines between its points.")
        if not (faces and diameters and amounts) or len(set(map(len, amounts))) != 1:
            return False
        values = np.array(amounts)
        if values.shape != (len(diameters), len(faces)):
            values = values.T
        if values.shape != (len(diameters), len(faces)):
            return False
        z = np.array(faces) * self.frame.along
        rows, columns = np.argsort(diameters), np.argsort(z)
        try:
            grid = DeviationGrid(
                tuple(sorted(diameters)),
                tuple(z[columns].tolist()),
                tuple(map(tuple, values[rows][:, columns].tolist())),
            )
        except DesignError:
            return False
        if not reading.flag(part, OWN_SIGN):
            warn(
                "rexs_sign",
                f"REXS's database fixes neither the sign nor the order of a {name}. The {self.name}'s is read as "
                "material removed, with a row for each diameter where its shape allows: check its chart in the report.",
            )
        self.rest.append(("", lambda diameter, face: grid.at(diameter / 2, face) / UM))
        self.diameters.update(self.gear.sign * each for each in grid.diameters)
        self.faces.update(grid.face_positions)
        return True

    def _to_grid(
        self, kind: str, removal: Removal, diameters: tuple[float, ...] = (), faces: tuple[float, ...] = ()
    ) -> None:
        """It varies along the profile or along the face, as it names a place on the one or on the other."""
        self.rest.append((kind, removal))
        if diameters:
            self.diameters.update(diameters, np.linspace(self.root, self.tip, _GRID_POINTS).tolist())
        if faces:
            self.faces.update(faces, np.linspace(-self.end, self.end, _GRID_POINTS).tolist())

    def _grid(self) -> dict[str, Any]:
        if kinds := ", ".join(dict.fromkeys(kind for kind, _ in self.rest if kind)):
            assumed(
                f"No key describes the {self.name}'s {kinds}, so it is in its deviations. CAD exports leave those out."
            )
        diameters = np.unique(np.abs(np.round([*self.diameters] or [(self.root + self.tip) / 2], 9)))
        faces = np.unique(np.round([*self.faces] or [0.0], 9)) + 0.0
        total = np.zeros((len(diameters), len(faces)))
        for _, removal in self.rest:
            total += removal(self.gear.sign * diameters[:, None], faces[None, :])
        if self.gear.helices == 2 and len(faces) > 1:
            # The workflow's grid runs over both helices, and each has the same.
            own = np.unique(np.clip(faces, 1e-6 - self.end, self.end))
            total = np.array([np.tile(np.interp(own, faces, row), 2) for row in total])
            middle = self.gear.overall_width / 2 - self.end
            faces = np.concatenate([own - middle, own + middle]).round(9)
        return {
            "diameters": diameters.tolist(),
            "face_positions": faces.tolist(),
            "removal": (total.round(4) + 0.0).tolist(),
        }
