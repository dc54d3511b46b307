"""Solves samples in batches, and keeps only their figures and their warnings."""

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import replace
from functools import partial
from threading import Lock
from typing import TYPE_CHECKING, Any

import numpy as np

from pitchline.fem.contact.limits import limits_of
from pitchline.fem.solvers.fork import has_core_for_a_fork, here_and_in_a_fork
from pitchline.geometry import DesignError, Notice, SolveError
from pitchline.geometry.common import Array, Indices
from pitchline.pipeline.analyses.stacked import stacked_figures
from pitchline.pipeline.reading.units import UM
from pitchline.pipeline.solving.case import Case, silent
from pitchline.pipeline.solving.friction import friction_losses

from .figures import FIGURES, MEAN_SWING, SWING, Source
from .root_life import life_at_one_load, life_over_duty
from .samples import Samples, samples_of

if TYPE_CHECKING:
    from pitchline.fem.contact.solution import StackedSolution

_TOLD_EVERY = 2000
_WORTH_A_FORK = 40
"""Mesh cycles."""
_ADVICE = ("relief_too_large",)
"""Warnings that are for the nominal gears alone: they would take a sample's errors for its design."""
_OF_DUTY: set[Source] = {"duty", "duty_friction"}
_OF_LIFE: set[Source] = {"life", "cycles", "damage"}


def sources_of(case: Case) -> set[Source]:
    """Those of the figures that the case has."""
    has_duty, has_life = case.spectrum is not None, "life" in case.variant.options
    has: dict[Source, bool] = {
        "error": True,
        "stress": True,
        "face": case.kind_of("contact") == "solid",
        "shafts": case.drawn_pair.has_shafts,
        "friction": case.has("speed", "friction"),
        "duty": has_duty,
        "duty_friction": has_duty and case.has("friction"),
        "life": has_life,
        "cycles": has_life and not has_duty,
        "damage": has_life and has_duty,
    }
    return {source for source, is_there in has.items() if is_there}


class SolvedSamples:
    """Each array has the samples first, and NaN for one that failed."""

    def __init__(self, case: Case, errors: Mapping[str, Array], count: int, sources: set[Source]) -> None:
        if sources & _OF_LIFE:
            # Before any thread asks for it.
            case.result("life")
            sources = sources | {"duty" if case.spectrum else "stress"}
        self._case, self._sources, self._lock = case, sources, Lock()
        self.figures = {key: np.full(count, np.nan) for key, figure in FIGURES.items() if figure.source in sources}
        self.error_um = np.full((count, case.cycle_count), np.nan)
        """The transmission error through a mesh cycle."""
        self.failures: dict[int, DesignError | SolveError] = {}
        self.warned: dict[str, dict[int, str]] = {}
        """By code, the message of each sample that has the warning."""
        if self._is_worth_a_fork(count) and has_core_for_a_fork():
            self._solve_with_fork(errors, np.arange(count))
        else:
            self._solve(errors, np.arange(count))
        for values in (*self.figures.values(), self.error_um):
            values[list(self.failures)] = np.nan

    def _is_worth_a_fork(self, count: int) -> bool:
        """Much of a solid's batch is Python's work, on which a second thread gains only a sixth."""
        case = self._case
        torques = len(case.spectrum.levels) if case.spectrum and self._sources & _OF_DUTY else 1
        return case.context.may_fork and case.model.kind == "solid" and count > 1 and count * torques >= _WORTH_A_FORK

    def _solve_with_fork(self, errors: Mapping[str, Array], numbers: Indices) -> None:
        """Each process takes every other sample."""
        case, own, others = self._case, numbers[::2], numbers[1::2]
        for coast in np.unique(case.spectrum.levels < 0).tolist() if case.spectrum else ():
            case.model_on(coast)

        def in_fork() -> tuple[Any, ...]:
            case.context = replace(case.context, progress=silent)
            self._solve(errors, others)
            return self.figures, self.error_um, self.failures, self.warned

        _, answer = here_and_in_a_fork(partial(self._solve, errors, own), in_fork)
        if not answer:
            self._solve(errors, others)
            return
        figures, error_um, failures, warned = answer
        self._keep(others, {key: values[others] for key, values in figures.items()})
        self.error_um[others] = error_um[others]
        self.failures |= failures
        for code, messages in warned.items():
            self.warned.setdefault(code, {}).update(messages)

    def _solve(self, errors: Mapping[str, Array], numbers: Indices) -> None:
        case, sources, done, told = self._case, self._sources, 0, 0
        for samples in samples_of(case, errors, numbers):
            if done >= told + _TOLD_EVERY:
                told = done
                case.context.progress(f"{case.variant.name}: scatter, {100 * done // len(numbers)} % solved")
            if sources - _OF_DUTY - _OF_LIFE:
                self._at_design_point(samples)
            if sources & _OF_DUTY:
                self._over_duty(samples)
            done += len(samples.numbers)

    def repeated(self, count: int) -> "SolvedSamples":
        """Of one sample that was solved: as many that are all like it."""
        many = copy(self)
        many.figures = {key: np.repeat(values, count) for key, values in self.figures.items()}
        many.error_um = np.repeat(self.error_um, count, axis=0)
        many.warned = {code: dict.fromkeys(range(count), messages[0]) for code, messages in self.warned.items()}
        return many

    def _at_design_point(self, samples: Samples) -> None:
        from pitchline.fem.contact.many.batch import Batch
        from pitchline.fem.contact.model import cycle_positions

        case = samples.case
        pairs = [pair.on_coast_flanks() for pair in samples.pairs] if case.coasting else samples.pairs
        batch = Batch(case.model, pairs, samples.torque, cycle_positions(case.cycle_count), keeps_mesh=True)
        batch.solve(partial(self._take, samples), is_plain_cycle=True)
        self.failures |= {int(samples.numbers[at]): error for at, error in batch.errors.items()}
        self._note(samples.numbers[list(batch.notices)], batch.notices.values())

    def _over_duty(self, samples: Samples) -> None:
        from pitchline.pipeline.analyses.duty.over_bins import over_bins

        friction = samples.friction if "duty_friction" in self._sources else []
        found = over_bins(samples.case, samples.pairs, bool(self._sources & _OF_LIFE), True, friction)
        self.failures = {int(samples.numbers[at]): error for at, error in found.errors.items()} | self.failures
        losses = {"energy_loss_kwh": found.energy_loss_kwh, "duty_efficiency": found.efficiency}
        self._keep(samples.numbers, {MEAN_SWING: found.mean_te_peak_to_peak_um} | losses)
        if found.stresses:
            solved = np.delete(np.arange(len(samples.pairs)), list(found.errors))
            stress = found.stresses.root.map(lambda own: own[:, solved])
            self._keep(samples.numbers[solved], life_over_duty(self._case, stress))

    def _take(self, samples: Samples, chunk: list[int], cycles: "StackedSolution") -> None:
        numbers, sources = samples.numbers[chunk], self._sources
        static = stacked_figures(samples.case, cycles, with_stress="stress" in sources)
        found: dict[str, Any] = {
            SWING: static.te_peak_to_peak_um,
            "te_first_harmonic_um": static.te_harmonics_um[0],
            "te_mean_um": static.te_mean_um,
            "mean_mesh_stiffness_n_per_um": static.mean_mesh_stiffness_n_per_um,
            "peak_contact_pressure_mpa": static.peak_contact_pressure_mpa,
            "peak_edge_pressure_mpa": static.peak_edge_pressure_mpa,
        }
        if "stress" in sources:
            found |= {
                f"peak_root_stress_mpa.{gear}": own for gear, own in static.peak_root_stress_mpa._asdict().items()
            }
            self._note(numbers, map(partial(limits_of, cycles.model), cycles.designs.pairs, cycles.extremes))
        if "face" in sources:
            found["face_load_factor"] = cycles.face_load_factors
        if "shafts" in sources and cycles.shafts:
            shafts = [cycles.shafts.at(rows) for rows in cycles.of_each(np.arange(len(cycles.position)))]
            found["misalignment_um"] = [own.misalignment / UM for own in shafts]
            self._note(numbers, [own.limits for own in shafts])
        if "friction" in sources:
            losses = friction_losses([samples.friction[at] for at in chunk], cycles, samples.speed[chunk])
            found |= {"efficiency": losses.efficiency, "power_loss_w": losses.power_loss_w}
            self._note(numbers, losses.notices)
        if sources & _OF_LIFE and not self._case.spectrum:
            found |= life_at_one_load(self._case, cycles)
        self._keep(numbers, found)
        self.error_um[numbers] = cycles.of_each(cycles.transmission_error) / UM

    def _keep(self, numbers: Indices, found: Mapping[str, Any]) -> None:
        for key in found.keys() & self.figures.keys():
            self.figures[key][numbers] = found[key]

    def _note(self, numbers: Indices, notices: Iterable[Iterable[Notice]]) -> None:
        for number, own in zip(numbers.tolist(), notices, strict=True):
            for notice in own:
                if notice.code not in _ADVICE:
                    with self._lock:
                        self.warned.setdefault(notice.code, {}).setdefault(number, notice.message)
