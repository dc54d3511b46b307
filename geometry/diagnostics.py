"""How every layer refuses a design, reports a failed solve, and warns."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


class DesignError(ValueError):
    """An input that cannot work. Its text is the cause, then the remedy.

    Args:
        cause: What is wrong, as a sentence.
        remedy: What to do about it, as a sentence.
        key: The dotted name of the input to change, such as `pinion.profile_shift`, if one stands out.
    """

    def __init__(self, cause: str, remedy: str = "", key: str = "") -> None:
        super().__init__(cause, remedy, key)
        self.cause = cause
        self.remedy = remedy
        self.key = key

    def __str__(self) -> str:
        return f"{self.cause} {self.remedy}".strip()


class SolveError(RuntimeError):
    """A mesh or a solve that failed on valid input. Its text says which, and what may help."""


class ModelWarning(UserWarning):
    """The category of Python warning for a marginal design, or for a model used outside its range."""


@dataclass(frozen=True)
class Notice:
    """A warning, as data.

    Attributes:
        code: A stable word for scripts, such as `undercut`.
        message: The sentence for people.
    """

    code: str
    message: str


_collector: ContextVar[list[Notice] | None] = ContextVar("notices", default=None)


def warn(code: str, message: str) -> None:
    """Hand a warning to the enclosing `collect_notices`, or else to Python's warnings."""
    notices = _collector.get()
    if notices is None:
        warnings.warn(message, ModelWarning, stacklevel=3)
    elif Notice(code, message) not in notices:
        notices.append(Notice(code, message))


@contextmanager
def collect_notices(notices: list[Notice] | None = None) -> Iterator[list[Notice]]:
    """Gather the warnings of a `with` block in a list, in place of issuing them. It is thread-safe.

    Args:
        notices: A list to add to. Left out, a new one.

    Yields:
        That list. It gets each distinct `Notice` once.

    Example:
        >>> from pitchline.geometry import Gear, GearPair, check_pair
        >>> pair = GearPair(Gear(teeth=15, module=2, face_width=20), Gear(teeth=20, module=2, face_width=20))
        >>> with collect_notices() as notices:
        ...     check_pair(pair)
        >>> notices[0].code
        'undercut'
    """
    notices = [] if notices is None else notices
    token = _collector.set(notices)
    try:
        yield notices
    finally:
        _collector.reset(token)


def require_positive(**values: float | None) -> None:
    """Refuse, by name, any given value that is not a finite number above zero."""
    for name, value in values.items():
        if value is not None and not (math.isfinite(value) and value > 0):
            raise DesignError(f"The {name.replace('_', ' ')} is {value:g}.", "It must be above zero.", name)


def require_between(low: float, high: float, **values: float) -> None:
    """Refuse, by name, any value that is not a finite number from `low` to `high`."""
    for name, value in values.items():
        if not (math.isfinite(value) and low <= value <= high):
            raise DesignError(
                f"The {name.replace('_', ' ')} is {value:g}.",
                f"It must be finite and lie between {low:g} and {high:g}.",
                name,
            )
