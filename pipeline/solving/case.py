"""One variant on its way through the stages. Each stage runs when first asked for, and once."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from numpy.linalg import LinAlgError

from pitchline.analytics.contact.losses import schlenk_friction
from pitchline.fem.contact.cycle import cycle_steps
from pitchline.fem.contact.limits import require_small_wind_up
from pitchline.geometry import DesignError, GearPair, Notice, SolveError, check_pair, collect_notices
from pitchline.geometry.diagnostics import warn
from pitchline.geometry.idealisation import Kind, model_kind
from pitchline.geometry.outline import require_round_root
from pitchline.pipeline.reading.errors import dotted
from pitchline.pipeline.reading.units import KILOWATT, NEWTON_METRE, RPM
from pitchline.pipeline.storage.cache import DiskCache
from pitchline.pipeline.workflow.building import build_lubricant, build_pair
from pitchline.pipeline.workflow.inputs import LOADED_PAIR, Input, missing_inputs
from pitchline.pipeline.workflow.variants import Variant

from .analysis import Model

if TYPE_CHECKING:
    from pitchline.fem import ContactModel, StaticSolution


def silent(_: str) -> None:
    return None


@dataclass(frozen=True)
class Context:
    """What a run lends to its cases."""

    progress: Callable[[str], None] = silent
    cache: DiskCache | None = None
    """Keeps compliances between runs."""


class Case:
    """Its quantities are in mm, N, MPa, s and radians."""

    def __init__(self, variant: Variant, context: Context | None = None) -> None:
        self.variant = variant
        self.design = variant.design
        self.context = context or Context()
        self.notices: list[Notice] = []
        self._results: dict[str, Any] = {}
        self._cycle: StaticSolution | None = None

    def result(self, key: str) -> Any:
        """An analysis's result, with its default options if the workflow does not list it."""
        if key not in self._results:
            self.context.progress(f"{self.variant.name}: {key}")
            with self.working(key):
                self._results[key] = self.variant.registry[key].run(self, self.options(key))
        return self._results[key]

    def options(self, key: str) -> Any:
        return self.variant.options.get(key) or self.variant.registry[key].options()

    def has(self, *needs: Input) -> bool:
        return not missing_inputs(self.design, needs, "")

    def require(self, *needs: Input) -> None:
        if missing := missing_inputs(self.design, needs, "an analysis"):
            path, message = missing[0]
            raise DesignError(message, key=dotted(path))

    @contextmanager
    def working(self, analysis_key: str | None = None) -> Iterator[None]:
        """Round any work on this case: its warnings are kept, and its errors get their place and their kind."""
        try:
            with collect_notices(self.notices), self.variant.placing_errors(analysis_key):
                yield
        except (LinAlgError, ArithmeticError) as error:
            raise SolveError(f"The arithmetic of the solve broke down: {error}.") from error
        except MemoryError as error:
            raise SolveError("The solve ran out of memory. Try a coarser model.mesh.") from error

    def check(self) -> None:
        """All that can be found wrong without solving."""
        pair = self.drawn_pair
        with self.working():
            if self.auto_relief:
                self.require(*LOADED_PAIR)
            if self.models:
                for gear in pair.unmodified.gears:
                    require_round_root(gear)
            if "contact" in self.models and self.has("torque"):
                require_small_wind_up(pair, self.torque)
        for key, options in self.variant.options.items():
            with self.working(key):
                self.variant.registry[key].check(self, options)

    @cached_property
    def models(self) -> dict[Model, Kind]:
        """The kind of each finite-element model that the variant solves."""
        used: list[Model] = ["contact"] if self.auto_relief else []
        for key, options in self.variant.options.items():
            used += self.variant.registry[key].models(self, options)
        return {model: self.kind_of(model) for model in used}

    def kind_of(self, model: Model) -> Kind:
        """Vibration is solid unless the workflow says otherwise: most of a gear's low modes are out of its plane."""
        asked = self.design.model.kind
        if model == "vibration":
            asked = asked or "solid"
        return model_kind(self.drawn_pair, asked)

    @property
    def limits(self) -> tuple[Notice, ...]:
        """Those of the mesh cycle, if any analysis has solved it."""
        return self._cycle.limits if self._cycle else ()

    @cached_property
    def drawn_pair(self) -> GearPair:
        """The checked pair, before any `amount: auto` is sized."""
        with self.working():
            pair = build_pair(self.design.pair, self.variant.document)
            try:
                check_pair(pair)
            except DesignError as error:
                if "working_pair" in self.variant.needs:
                    raise
                warn("infeasible_pair", f"As given, the pair could not run. {error.cause}")
        return pair

    @property
    def auto_relief(self) -> tuple[str, ...]:
        """The gears whose tip relief is sized for the load."""
        reliefs = {"pinion": self.design.pair.pinion.tip_relief, "wheel": self.design.pair.wheel.tip_relief}
        return tuple(name for name, relief in reliefs.items() if relief and relief.amount == "auto")

    @cached_property
    def pair(self) -> GearPair:
        if not self.auto_relief:
            return self.drawn_pair
        from pitchline.fem import size_tip_relief

        with self.working():
            pair = size_tip_relief(self._model_of(self.drawn_pair), self.torque, self.auto_relief)
            check_pair(pair)
        return pair

    @cached_property
    def torque(self) -> float:
        self.require("torque")
        load = self.design.load
        if load.torque:
            return load.torque * NEWTON_METRE
        assert load.power
        return load.power * KILOWATT / self.speed

    @cached_property
    def speed(self) -> float:
        self.require("speed")
        assert self.design.load.speed
        return self.design.load.speed * RPM

    @cached_property
    def friction(self) -> float:
        """The mean coefficient at the design load and speed."""
        self.require("friction")
        assert self.design.friction
        if lubricant := build_lubricant(self.design.friction):
            return schlenk_friction(self.drawn_pair, self.torque, self.speed, lubricant)
        return self.design.friction.coefficient or 0.0

    @cached_property
    def model(self) -> "ContactModel":
        return self._model_of(self.pair)

    @property
    def cycle(self) -> "StaticSolution":
        """The static solution at even steps over one base pitch, fine enough for peaks and means.

        A count of `static.positions` divides the number of steps, so those positions are among them.
        """
        if self._cycle is None:
            least = cycle_steps(self.model)
            asked = self.options("static").positions
            count = asked if isinstance(asked, int) else least
            self._cycle = self.model.solve(self.torque, count * math.ceil(least / count))
        return self._cycle

    def _model_of(self, pair: GearPair) -> "ContactModel":
        from pitchline.fem import ContactModel
        from pitchline.fem.compliance.store import ComplianceStore

        self.require("module", "face_width", "material")
        store = ComplianceStore(self.context.cache)
        return ContactModel(pair, self.design.model.kind, self.design.model.mesh, store)
