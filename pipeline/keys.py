"""Dotted keys, by which a sweep and the optimiser name a workflow's inputs."""

import inspect
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from typing import get_args

from pydantic import BaseModel, BeforeValidator

from pitchline.geometry.common import GEAR_NAMES

from .analyses import ANALYSES, analysis
from .schema import DesignSpec
from .spec import WHOLE
from .units import PURE, Unit
from .validation import unknown_key

BOTH = "pair.both."
"""Stands for the pinion and the wheel."""

# Giving one of these in a variant drops the others from the base.
ALTERNATIVES = {
    "torque": ("power",),
    "power": ("torque",),
    "module": ("diametral_pitch",),
    "diametral_pitch": ("module",),
    "coefficient": ("viscosity", "roughness"),
    "viscosity": ("coefficient",),
}

_PROFILE = {"tip_relief", "root_relief", "profile_crowning", "profile_slope"}
_ACROSS_FACE = {"misalignment", "crowning", "end_relief", "helix_slope"}


@dataclass(frozen=True)
class InputKey:
    name: str
    unit: Unit | None
    """Of a bare number; None where the input is no number."""
    whole: bool

    @property
    def symbol(self) -> str:
        return self.unit.symbol if self.unit else ""

    @property
    def label(self) -> str:
        words = " ".join(self.name.split(".")[self.name.startswith(("pair.", "load.", "analyses.")) :])
        words = words.replace("both", "both gears'", 1) if self.name.startswith(BOTH) else words
        return words.replace("_", " ").capitalize()

    @property
    def short_label(self) -> str:
        """For the side of a plot."""
        return self.label.removeprefix("Both gears' ").capitalize()

    @property
    def across_face(self) -> bool:
        """Whether any value but zero needs a solid model."""
        return bool(set(self.name.split(".")) & {"helix_angle", *_ACROSS_FACE})

    @property
    def reach(self) -> int:
        """2 if a change always needs a new compliance, 1 if only a large one does, and 0 if none does."""
        parts = set(self.name.split("."))
        if parts & _PROFILE:
            return 1
        return 0 if parts & {"load", "friction", "analyses", "deviations", *_ACROSS_FACE} else 2


def expanded(key: str) -> list[str]:
    return [f"pair.{gear}.{key.removeprefix(BOTH)}" for gear in GEAR_NAMES] if key.startswith(BOTH) else [key]


@lru_cache(maxsize=256)
def input_key(name: str) -> InputKey:
    """Raises `ValueError`, with a suggestion, unless the schema has this key."""
    parts = expanded(name)[0].split(".")
    model: type[BaseModel] | None = DesignSpec
    if parts[0] == "analyses":
        if len(parts) < 3 or parts[1] not in ANALYSES:
            raise ValueError("Name an analysis and one of its options, such as analyses.static.positions.")
        model, parts = analysis(parts[1]).options, parts[2:]
    # A bare friction is its coefficient.
    for part in ["friction", "coefficient"] if parts == ["friction"] else parts:
        known = {info.alias or key: info for key, info in model.model_fields.items()} if model else {}
        if part not in known:
            hint = " A key is the whole path, such as pair.pinion.tip_relief.amount." * (model is DesignSpec)
            raise ValueError(f"{part!r}: {unknown_key(part, known)}{hint}")
        notes = [*known[part].metadata, *_nested(known[part].annotation)]
        model = next((note for note in notes if inspect.isclass(note) and issubclass(note, BaseModel)), None)
    if any(note is WHOLE for note in notes):
        return InputKey(name, PURE, True)
    return InputKey(name, None if model else next(_units(notes), None), False)


def _nested(annotation: object) -> Iterator[object]:
    yield annotation
    for argument in get_args(annotation):
        yield from _nested(argument)


def _units(notes: Iterable[object]) -> Iterator[Unit]:
    """The schema states a unit only by handing it to the field's parser."""
    for note in notes:
        if isinstance(note, BeforeValidator) and inspect.isfunction(note.func):
            held = inspect.getclosurevars(note.func).nonlocals.values()
            yield from (value for value in held if isinstance(value, Unit))


def require_distinct(keys: Iterable[str]) -> None:
    """Refuse two keys of which one would silently undo the other."""

    def claims(key: str) -> set[str]:
        places = [place.rpartition(".") for place in expanded("friction.coefficient" if key == "friction" else key)]
        return {f"{section}.{name}" for section, _, last in places for name in (last, *ALTERNATIVES.get(last, ()))}

    for first, second in combinations(keys, 2):
        if claims(first) & claims(second):
            raise ValueError(f"{first} and {second} set the same thing. Keep one.")


def short_names(keys: Iterable[str]) -> list[str]:
    """The least of each key that tells it from the others."""
    split = [key.split(".") for key in keys]

    def forms(parts: list[str]) -> list[str]:
        return [parts[-1], ".".join(parts[1:-1][:1] + parts[-1:]), ".".join(parts[1:] or parts), ".".join(parts)]

    every = [form for parts in split for form in set(forms(parts))]
    return [next((form for form in forms(parts) if every.count(form) == 1), ".".join(parts)) for parts in split]
