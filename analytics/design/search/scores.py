"""How a search learns of its points. Many scored together cost little more than one, so it names them ahead."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pitchline.geometry.common import Array
from pitchline.geometry.lazy import cached_property


@dataclass(frozen=True)
class Score:
    terms: Array
    """The largest is to be least. Each is smooth where the largest is not, so slopes are taken of each."""
    excess: Array
    """Over each limit, as a share of it: none may be above zero."""

    @cached_property
    def worst(self) -> float:
        return float(self.terms.max())

    @cached_property
    def worst_excess(self) -> float:
        """Zero within all limits."""
        return float(self.excess.max(initial=0.0))

    @property
    def rank(self) -> tuple[float, float]:
        """Lower is better, and keeping to the limits comes first."""
        return self.worst_excess, self.worst


class Ahead(NamedTuple):
    """The points that a walk is about to score, and others that it probably will."""

    sure: Sequence[Array]
    likely: Sequence[Array] = ()


Scorer = Callable[[Array], Score | None]
"""None where a point cannot work."""
Walk = Iterator[Ahead]
"""A local search, which pauses before it scores new points."""
Foresight = Callable[[Sequence[Array], Sequence[Array]], None]
"""Is told of what lies `Ahead`. It has no effect on where the search goes."""


def blind(sure: Sequence[Array], likely: Sequence[Array]) -> None:
    return None


def in_step(walks: Iterable[Walk], foresee: Foresight) -> None:
    """Take each walk to its end, one pause at a time, so that all their next points are foreseen together."""
    going = list(walks)
    while paused := [(walk, ahead) for walk in going if (ahead := next(walk, None))]:
        going = [walk for walk, _ in paused]
        foresee(
            [point for _, ahead in paused for point in ahead.sure],
            [point for _, ahead in paused for point in ahead.likely],
        )
