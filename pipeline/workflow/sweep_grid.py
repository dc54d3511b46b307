"""The `sweep` section: which designs it stands for, and in what order they are best solved."""

import json
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pitchline.pipeline.reading.document import Document
from pitchline.pipeline.reading.errors import WorkflowError
from pitchline.pipeline.reading.spec import MAX_LIST, number_list
from pitchline.pipeline.reading.units import PURE

from .keys import InputKey, input_key, require_distinct, short_names
from .registry import Registry

MAX_DESIGNS = 100_000
MAX_KEYS = 16


@dataclass(frozen=True)
class SweptInput:
    key: InputKey
    values: tuple[Any, ...]
    """Numbers are in the key's own unit."""

    @cached_property
    def texts(self) -> list[str]:
        """With as few digits, from six, as tell the values apart."""
        for digits in range(6, 13):
            texts = [value_text(value, digits) for value in self.values]
            if len(set(texts)) == len(texts):
                break
        return texts

    @cached_property
    def is_numeric(self) -> bool:
        return all(map(is_number, self.values))

    def samples(self) -> list[Any]:
        """Values that stand for all in a check against the schema: its limits on a number are ranges."""
        numbers = [value for value in self.values if is_number(value)]
        ends = [min(numbers), max(numbers)] if len(numbers) > 50 else numbers
        return [*ends, *(value for value in self.values if not is_number(value))]


@dataclass(frozen=True)
class Sweep:
    """Designs are numbered as nested loops would meet them: variants outermost, the last key innermost."""

    bases: dict[str, dict[str, Any]]
    """The merged keys of each of the workflow's variants."""
    inputs: tuple[SweptInput, ...]

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return len(self.bases), *(len(swept.values) for swept in self.inputs)

    def __len__(self) -> int:
        return math.prod(self.shape)

    def steps(self, index: int) -> list[int]:
        steps = []
        for count in reversed(self.shape):
            index, step = divmod(index, count)
            steps.append(step)
        return steps[::-1]

    def base(self, index: int) -> str:
        return list(self.bases)[self.steps(index)[0]]

    def changes(self, index: int) -> dict[str, Any]:
        return {swept.key.name: swept.values[at] for swept, at in zip(self.inputs, self.steps(index)[1:], strict=True)}

    def name(self, index: int) -> str:
        places = zip(self._labels, self.inputs, self.steps(index)[1:], strict=True)
        name = ", ".join(f"{label}={swept.texts[at]}" for label, swept, at in places)
        return f"{self.base(index)}: {name}" if len(self.bases) > 1 else name

    def solving_order(self) -> list[int]:
        """Designs with the same gears follow each other, so that they share a compliance."""
        outermost_first = sorted(range(len(self.inputs)), key=lambda axis: -self.inputs[axis].key.reach)
        numbers = np.arange(len(self)).reshape(self.shape)
        return list(numbers.transpose(0, *(axis + 1 for axis in outermost_first)).ravel().tolist())

    @cached_property
    def _labels(self) -> list[str]:
        return short_names(swept.key.name for swept in self.inputs)


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def value_text(value: object, digits: int = 12) -> str:
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    if isinstance(value, str):
        return value
    return json.dumps(value, ensure_ascii=False, default=str).replace('"', "")


def read_sweep(given: object, bases: dict[str, dict[str, Any]], document: Document, registry: Registry) -> Sweep:
    if not isinstance(given, dict) or len(given) > MAX_KEYS:
        message = f"Give up to {MAX_KEYS} inputs, each as `dotted.key: [values]`."
        raise WorkflowError(document.problem(("sweep",), message))
    inputs = []
    problems = []
    for name, values in given.items():
        try:
            inputs.append(_swept_input(input_key(name, registry), values))
        except ValueError as error:
            problems.append(document.problem(("sweep", name), str(error)))
    if problems:
        raise WorkflowError(*problems)
    sweep = Sweep(bases, tuple(inputs))
    try:
        require_distinct(given)
        if (count := math.prod(sweep.shape)) > MAX_DESIGNS:
            raise ValueError(f"This makes {count:,} designs, and the limit is {MAX_DESIGNS:,}. Take fewer values.")
    except ValueError as error:
        raise WorkflowError(document.problem(("sweep",), str(error))) from error
    return sweep


def _swept_input(key: InputKey, given: object) -> SweptInput:
    if isinstance(given, dict):
        # The steps of a range carry rounding noise, which would show in the names.
        steps = number_list(key.unit or PURE)(given)
        noise = 1e-13 * max(map(abs, steps))
        given = [float(f"{step:.12g}") if abs(step) > noise else 0.0 for step in steps]
    values = given if isinstance(given, list) else [given]
    if given is None or not 1 <= len(values) <= MAX_LIST:
        raise ValueError(f"Give a list of 1 to {MAX_LIST} values, or a range as {{from: 0, to: 10, count: 11}}.")
    swept = SweptInput(key, tuple(_in_own_unit(key, value) for value in values))
    if len(set(swept.texts)) < len(values):
        raise ValueError("A value is given twice. Keep one.")
    return swept


def _in_own_unit(key: InputKey, value: object) -> object:
    """Words and sections are left to the schema."""
    is_quantity = key.unit is not None and isinstance(value, str) and any(map(str.isdigit, value))
    if not (is_number(value) or is_quantity):
        return value
    number = (key.unit or PURE).parse(value)
    if key.whole and not number.is_integer():
        raise ValueError(f"{number:g} is not a whole number. Give whole values, or a count that steps through them.")
    if key.whole:
        return int(number)
    return number if key.unit else value
