"""The main figures of many designs."""

import threading
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from pitchline.fem.compliance.meshed_gear import meshed_gear
from pitchline.fem.contact.limits import limits_of
from pitchline.fem.contact.solution import StackedSolution
from pitchline.fem.contact.solving.rows import over_points
from pitchline.fem.solvers.fork import has_core_for_a_fork, here_and_in_a_fork
from pitchline.geometry import Notice, PerGear
from pitchline.geometry.common import Array, Mask

from .batch import Batch


@dataclass(frozen=True, eq=False)
class ManySolutions:
    """The designs solved by `ContactModel.solve_many`, in the order given. One that failed has NaN.

    Units are mm, N and MPa. For more of one design, solve it alone: the figures are the same.

    Attributes:
        position: (positions), in base pitches from A.
        torque: (designs), on the pinion, in N·mm.
        transmission_error: (designs, positions): the wheel's lag along the line of action, in mm.
        unloaded_error: (designs, positions): that lag without load, in mm.
        mesh_stiffness: (designs, positions): the force on the base circle over the deflection that it causes, in N/mm.
        tangent_stiffness: (designs, positions): the slope of that force against the lag, in N/mm.
        root_stress: (designs, positions) for each gear: the largest principal stress in its loaded fillets, in MPa.
        pressure: (designs, positions): the highest contact pressure, sharp edges aside, in MPa.
        peak_pressure: (designs): the highest of all in MPa. Over a cycle it counts a peak on a tip's rounding that
            falls between two positions.
        peak_edge_pressure: (designs): likewise, of the real pressure's mean over a hundredth of a module.
        face_load: (designs, strips): each strip's transverse load per unit width, averaged over the positions, in N/mm.
        limits: For each design, the warnings of `check_pair` and those of `StaticSolution.limits`.
        reasons: For each design, why it failed. It is empty for one that was solved.
    """

    position: Array
    torque: Array
    transmission_error: Array
    unloaded_error: Array
    mesh_stiffness: Array
    tangent_stiffness: Array
    root_stress: PerGear[Array]
    pressure: Array
    peak_pressure: Array
    peak_edge_pressure: Array
    face_load: Array
    limits: tuple[tuple[Notice, ...], ...]
    reasons: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.reasons)

    @property
    def solved(self) -> Mask:
        """(designs): whether each has results."""
        return np.array([not reason for reason in self.reasons], dtype=bool)


_CURVES = ("transmission_error", "unloaded_error", "mesh_stiffness", "tangent_stiffness")
_WORTH_A_FORK = 250_000
"""Contact points: some thirty designs, or a third of a second."""


def many_solutions(batch: Batch, is_plain_cycle: bool) -> ManySolutions:
    if not _is_worth_a_fork(batch):
        return _solved(batch, is_plain_cycle)
    solve_even, solve_odd = (
        partial(_solved, Batch(batch.model, batch.pairs[at::2], batch.torques[at::2], batch.position), is_plain_cycle)
        for at in (0, 1)
    )
    even, odd = here_and_in_a_fork(solve_even, solve_odd)
    return _interleaved(even, odd or solve_odd())


def _is_worth_a_fork(batch: Batch) -> bool:
    """A solid's many small factorisations hold Python's lock, so a second thread gains next to nothing on them."""
    model = batch.model
    if model.kind != "solid" or len(batch.pairs) < 2 or batch.points < _WORTH_A_FORK:
        return False
    # Tables that a fork made would be lost with it.
    needs_tables = any(pair.gears.map(meshed_gear) != model.meshed for pair in batch.pairs)
    return not needs_tables and threading.active_count() == 1 and has_core_for_a_fork()


def _interleaved(even: ManySolutions, odd: ManySolutions) -> ManySolutions:
    count = len(even) + len(odd)
    order = np.arange(count) // 2 + np.arange(count) % 2 * len(even)

    def joined(first: Any, second: Any) -> Any:
        if isinstance(first, PerGear):
            return PerGear(*map(joined, first, second))
        if isinstance(first, tuple):
            both = first + second
            return tuple(both[at] for at in order)
        return np.concatenate([first, second])[order]

    of_designs = vars(even).keys() - {"position"}
    return replace(even, **{name: joined(getattr(even, name), getattr(odd, name)) for name in of_designs})


def _solved(batch: Batch, is_plain_cycle: bool) -> ManySolutions:
    count, model = len(batch.pairs), batch.model
    curves = {name: np.full((count, len(batch.position)), np.nan) for name in (*_CURVES, "pressure", "pinion", "wheel")}
    peaks, face_load = np.full((2, count), np.nan), np.full((count, len(model.face)), np.nan)
    limits: list[tuple[Notice, ...]] = [()] * count

    def take(designs: list[int], solution: StackedSolution) -> None:
        found = solution.extremes
        values = {name: getattr(solution, name) for name in _CURVES} | solution.root_stress._asdict()
        values["pressure"] = over_points(np.maximum, solution.pressure)
        for name, curve in curves.items():
            curve[designs] = solution.of_each(values[name])
        peaks[:, designs] = [each.pressure for each in found], [each.edge_pressure for each in found]
        on_strips = solution.transverse_force.reshape(len(designs), -1, len(model.face)).sum(axis=1)
        face_load[designs] = on_strips * (len(model.face) / model.pair.face_width / len(batch.position))
        for index, pair, each in zip(designs, solution.designs.pairs, found, strict=True):
            limits[index] = (*batch.notices.get(index, ()), *limits_of(solution.model, pair, each))

    batch.solve(take, is_plain_cycle)
    return ManySolutions(
        position=batch.position,
        torque=batch.torques.copy(),
        root_stress=PerGear(curves.pop("pinion"), curves.pop("wheel")),
        peak_pressure=peaks[0],
        peak_edge_pressure=peaks[1],
        face_load=face_load,
        limits=tuple(limits),
        reasons=tuple(str(batch.errors.get(index, "")) for index in range(count)),
        **curves,
    )
