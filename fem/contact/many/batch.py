"""Sorts designs into chunks that can be solved together, and keeps one that fails from stopping the others."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from pitchline.fem.compliance.meshed_gear import meshed_gear
from pitchline.fem.contact.solution import StackedSolution, solution_of
from pitchline.fem.contact.solving.stack import Stack
from pitchline.fem.solvers.heap import keep_freed_arrays
from pitchline.fem.solvers.threads import blas, blas_threads, scipy_lapack
from pitchline.geometry import DesignError, GearPair, Notice, SolveError, check_pair, collect_notices
from pitchline.geometry.common import Array
from pitchline.geometry.designs import Designs, design_kind
from pitchline.geometry.diagnostics import require_positive
from pitchline.geometry.idealisation import model_kind, varies_along_face

if TYPE_CHECKING:
    from pitchline.fem.contact.model import ContactModel

_POINTS = 130_000
"""Contact points in a chunk: enough to hide Python's overhead, and few enough for the heap to keep their arrays."""
_WORTH_THREADS = 50_000
"""Contact points."""
_MOST_THREADS = 4

Taker = Callable[[list[int], StackedSolution], None]
"""Is given the numbers of some designs and their solution, perhaps in another thread."""


@dataclass
class Batch:
    model: "ContactModel"
    pairs: Sequence[GearPair]
    torques: Array
    position: Array
    keeps_mesh: bool = False
    """Whether the model's mesh serves all designs, as for errors that are small beside what it follows."""
    errors: dict[int, DesignError | SolveError] = field(default_factory=dict)
    """By the number of the design."""
    notices: dict[int, tuple[Notice, ...]] = field(default_factory=dict)
    """Those of `check_pair`."""

    def solve(self, take: Taker, is_plain_cycle: bool) -> None:
        threads = min(blas_threads(), _MOST_THREADS)
        if self.points < _WORTH_THREADS:
            threads = 1
        else:
            keep_freed_arrays()
        chunks = list(self._chunks(threads))
        if threads == 1 or len(chunks) == 1:
            for chunk in chunks:
                self._solve(chunk, take, is_plain_cycle)
            return
        if self.model.kind == "solid":
            # Only a library that is loaded can be limited.
            scipy_lapack()
        pool = ThreadPoolExecutor(threads)
        try:
            with blas().limit(limits=1):
                list(pool.map(lambda chunk: self._solve(chunk, take, is_plain_cycle), chunks))
        finally:
            pool.shutdown(cancel_futures=True)

    @property
    def points(self) -> int:
        """The contact points of all designs."""
        return len(self.pairs) * self._points_of_each

    @property
    def _points_of_each(self) -> int:
        return len(self.position) * self.model.resolution.pairs * self.model.resolution.strips

    def _chunks(self, threads: int) -> Iterator[list[int]]:
        groups: dict[object, list[int]] = {}
        for index, (pair, torque) in enumerate(zip(self.pairs, self.torques.tolist(), strict=True)):
            try:
                groups.setdefault(self._checked_kind(index, pair, torque), []).append(index)
            except DesignError as error:
                self.errors[index] = error.with_traceback(None)
        most = max(_POINTS // self._points_of_each, 1)
        for group in groups.values():
            count = math.ceil(len(group) / most)
            if count > 1:
                # No thread stands idle during the last.
                count = min(threads * math.ceil(count / threads), len(group))
            yield from (part.tolist() for part in np.array_split(group, count))

    def _checked_kind(self, index: int, pair: GearPair, torque: float) -> object:
        model = self.model
        if not 0 < torque < np.inf:
            require_positive(torque=torque)
        if pair.unmodified is not model.pair.unmodified and pair.unmodified != model.pair.unmodified:
            raise DesignError(
                "The pair differs from the model's in more than its modifications.", "Use with_pair.", "pairs"
            )
        if model.kind != "solid" and varies_along_face(pair):
            model_kind(pair, model.kind)
        with collect_notices() as notices:
            check_pair(pair)
        if notices:
            self.notices[index] = tuple(notices)
        return design_kind(pair), None if self.keeps_mesh else pair.gears.map(meshed_gear)

    def _solve(self, chunk: list[int], take: Taker, is_plain_cycle: bool) -> None:
        """A chunk that fails is halved until the designs at fault stand alone."""
        designs = Designs([self.pairs[index] for index in chunk])
        shape = len(chunk), len(self.position)
        torque, picks = np.broadcast_to(self.torques[chunk, None], shape), np.broadcast_to(np.arange(shape[1]), shape)
        try:
            is_same_mesh = self.keeps_mesh or designs.pair.gears.map(meshed_gear) == self.model.meshed
            model = self.model.with_gaps_of(designs.pair) if is_same_mesh else self.model.with_pair(designs.pair)
            take(chunk, solution_of(Stack(model, designs, torque, self.position, picks), is_plain_cycle))
            return
        except (DesignError, SolveError) as error:
            failure = error.with_traceback(None)
        except (np.linalg.LinAlgError, ArithmeticError) as error:
            failure = SolveError(f"The arithmetic of the solve broke down: {error}.")
        if len(chunk) == 1:
            self.errors[chunk[0]] = failure
            return
        for half in (chunk[: len(chunk) // 2], chunk[len(chunk) // 2 :]):
            self._solve(half, take, is_plain_cycle)
