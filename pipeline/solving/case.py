"""One variant on its way through the stages. Each stage runs when first asked for, and once."""

import math
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.linalg import LinAlgError

from pitchline.analytics.contact.losses import Friction
from pitchline.analytics.durability.vdi2736 import is_plastic
from pitchline.fem.contact.cycle import cycle_steps
from pitchline.fem.contact.limits import require_small_wind_up
from pitchline.fem.contact.noise import noise_notices
from pitchline.geometry import DesignError, Gear, GearPair, Notice, PerGear, SolveError, check_pair, collect_notices
from pitchline.geometry.common import GEAR_NAMES, Array
from pitchline.geometry.diagnostics import warn
from pitchline.geometry.idealisation import Kind, model_kind
from pitchline.geometry.lazy import cached_property
from pitchline.geometry.tooth.outline import require_round_root
from pitchline.pipeline.reading.errors import dotted
from pitchline.pipeline.reading.units import KILOWATT, NEWTON_METRE, RPM
from pitchline.pipeline.workflow.building.pair import build_pair
from pitchline.pipeline.workflow.building.substances import build_friction, contradiction, warn_of_two_oils
from pitchline.pipeline.workflow.inputs import LOADED_PAIR, Input, missing_inputs
from pitchline.pipeline.workflow.schema import LEAD_KEYS
from pitchline.pipeline.workflow.sections.load import LoadSpec
from pitchline.pipeline.workflow.variants import Variant

from .analysis import Model
from .friction import friction_at_points, friction_losses
from .sizing import TIP_RELIEF, Sizing

if TYPE_CHECKING:
    from pitchline.analytics.spectrum import Spectrum
    from pitchline.fem import ContactModel, StaticSolution
    from pitchline.fem.compliance.store import ArrayCache

_USUAL_CLASS = 6
_ROOM = 30.0
"""°C. Up to here a plastic is about as stiff as at 20."""


def silent(_: str) -> None:
    return None


@dataclass(frozen=True)
class Context:
    """What a run lends to its cases."""

    progress: Callable[[str], None] = silent
    cache: "ArrayCache | None" = None
    """Keeps compliances between runs."""
    may_fork: bool = False
    """Whether an analysis may take a second core with a copy of this process."""


def single_load(torque: float, speed: float) -> LoadSpec:
    """From N·mm and rad/s. At standstill it has no speed."""
    return LoadSpec.model_construct(torque=torque / NEWTON_METRE, speed=abs(speed) / RPM or None)


class Case:
    """Its quantities are in mm, N, MPa, s and radians."""

    engagements = PerGear(1, 1)
    """How often a flank is loaded in one turn of its gear. In a planetary stage, turns are relative to the carrier."""
    pinion_turns = 1.0
    """For each turn of the member that the workflow's load is on."""
    reversed_bending = PerGear(False, False)
    """Whether another mesh bends the teeth the other way, as a planet's."""
    is_reversing = False
    """Whether the gears turn backwards, as they may in a bin of a spectrum."""
    wanted: Collection[str] | None = None
    """The only dotted result keys that will be read, if that is known. An analysis may leave the others out."""
    is_mirrored = False
    """Whether even `cut_pair` is the mirror image of the real gears."""

    def __init__(self, variant: Variant, context: Context | None = None) -> None:
        self.variant = variant
        self.design = variant.design
        self.context = context or Context()
        self.notices: list[Notice] = []
        self._results: dict[str, Any] = {}
        self._cycle: StaticSolution | None = None
        self.flank_models: dict[bool, ContactModel] = {}
        """By whether they are of the coast flanks. The bins of a spectrum share them."""

    def result(self, key: str) -> Any:
        """An analysis's result, with its default options if the workflow does not list it."""
        if key not in self._results:
            self.context.progress(f"{self.variant.name}: {key}")
            with self.working(key):
                self._require_right_kind(key)
                self._results[key] = self.variant.registry[key].run(self, self.options(key))
        return self._results[key]

    def solved(self, key: str) -> Any:
        """The result of an analysis that the workflow lists, or None if it has not been run or has failed."""
        return self._results.get(key) if key in self.variant.options else None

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
            self._warn_of_the_spectrum()
            warn_of_two_oils(self.design)
            if self.models:
                self._warn_of_warm_plastics()
            if self.sizes_relief:
                self.require(*LOADED_PAIR)
                check_pair(pair)
            if self.models:
                for gear in pair.unmodified.gears:
                    require_round_root(gear)
            if "contact" in self.models and self.has("torque"):
                require_small_wind_up(pair, self.torque)
        for key, options in self.variant.options.items():
            with self.working(key):
                self._require_right_kind(key)
                self.variant.registry[key].check(self, options)

    def _warn_of_the_spectrum(self) -> None:
        if self.variant.duty and not self.variant.mesh:
            for notice in self.variant.duty.notices:
                warn(notice.code, notice.message)

    def _require_right_kind(self, key: str) -> None:
        if self.drawn_pair.is_internal and not self.variant.registry[key].with_ring:
            raise DesignError(f"The models of {key} are for external gears, and the wheel is a ring.", "Leave it out.")

    @cached_property
    def models(self) -> dict[Model, Kind]:
        """The kind of each finite-element model that the variant solves."""
        used: list[Model] = ["contact"] if self.sizes_relief else []
        for key, options in self.variant.options.items():
            used += self.variant.registry[key].models(self, options)
        return {model: self.kind_of(model) for model in used}

    def kind_of(self, model: Model) -> Kind:
        """Vibration is solid unless the workflow says otherwise: most of a gear's low modes are out of its plane."""
        asked = self.design.model.kind
        if model == "vibration":
            asked = asked or "solid"
        elif self.design.pair.sizes_lead and asked != "solid":
            cause = "A plane model cannot size a correction along the face."
            raise DesignError(cause, "Use kind: solid, or leave the kind out.", "model.kind")
        return model_kind(self.drawn_pair, asked)

    @property
    def known_notices(self) -> list[Notice]:
        """Those so far, with any of its parts."""
        return self.notices

    @property
    def limits(self) -> tuple[Notice, ...]:
        """Those of the mesh cycle, if any analysis has solved it."""
        return (*self._cycle.limits, *noise_notices(self._cycle)) if self._cycle else ()

    @cached_property
    def drawn_pair(self) -> GearPair:
        """The checked pair, before any modification that is `auto` is sized."""
        with self.working():
            pair = self._built()
            try:
                check_pair(pair)
            except DesignError as error:
                if self._must_run:
                    raise
                warn("infeasible_pair", f"As given, the pair could not run. {error.cause}")
        return pair

    @property
    def _must_run(self) -> bool:
        return "working_pair" in self.variant.needs

    def support_angle(self, first: Array) -> Array:
        """The workflow's `supports.first` that puts a support at this angle from the mesh of `cut_pair`."""
        return first

    def _built(self) -> GearPair:
        return build_pair(self.design.pair, self.variant.document)

    @property
    def cycles_per_turn(self) -> PerGear[float]:
        """How often each gear's flanks are loaded in one turn of the member that the workflow's load is on."""
        pinion, wheel = self.drawn_pair.gears.map(lambda gear: gear.tooth_count)
        turns = self.pinion_turns, self.pinion_turns * pinion / wheel
        return PerGear(*(own * count for own, count in zip(turns, self.engagements, strict=True)))

    @property
    def auto_relief(self) -> tuple[str, ...]:
        """The gears whose loaded flanks get a tip relief that is sized for the load."""
        return self.sized_on(self.coasting)

    def sized_on(self, coast: bool) -> tuple[str, ...]:
        """The gears whose coast flanks, or else driving ones, have a tip relief of `amount: auto`."""
        return self.design.pair.automatic(TIP_RELIEF, coast)

    def lead_sized_on(self, coast: bool) -> dict[str, tuple[str, ...]]:
        """Likewise for each correction along the face."""
        return {key: self.design.pair.automatic(key, coast) for key in LEAD_KEYS}

    @property
    def auto_lead(self) -> dict[tuple[str, str], float]:
        """The sized corrections along the loaded flanks, by gear and key."""
        sized = self.lead_sized_on(self.coasting)
        return {(name, key): getattr(getattr(self.pair, name), key) for key, names in sized.items() for name in names}

    @property
    def sizes_relief(self) -> bool:
        """Whether any modification is `auto`."""
        return bool(self.design.pair.automatic_keys)

    @property
    def coasting(self) -> bool:
        """Whether the load is negative, and so on the coast flanks."""
        return (self.design.load.torque or self.design.load.power or 0) < 0

    @property
    def signed_torque(self) -> float:
        return -self.torque if self.coasting else self.torque

    @property
    def wheel_drives(self) -> bool:
        return self.coasting != self.is_reversing

    @property
    def spectrum(self) -> "Spectrum | None":
        """On the pinion. `torque` and `speed` are then the design point."""
        return self.variant.duty.spectrum if self.variant.duty else None

    def at_load(self, torque: float, speed: float) -> "Case":
        """The same cut gears under one load of a spectrum, with its signs. The torque is not zero."""
        design = self.design.model_copy(update={"load": single_load(torque, speed)})
        case = self._sibling(replace(self.variant, design=design, duty=None))
        case.drawn_pair, case.cut_pair, case.is_reversing = self.drawn_pair, self.cut_pair, speed < 0
        case.flank_models = self.flank_models
        return case

    def _sibling(self, variant: Variant) -> "Case":
        return Case(variant, self.context)

    @cached_property
    def cut_pair(self) -> GearPair:
        """The real gears: as drawn, with every `auto` modification sized for the size of the design torque."""
        if not self.sizes_relief:
            return self.drawn_pair
        with self.working():
            pair = Sizing(self.design.pair, self.torque, self.coasting, self._model_of).sized(self.drawn_pair)
            check_pair(pair)
        return pair

    @property
    def real_gears(self) -> dict[str, Gear]:
        """By their names in the workflow."""
        return dict(self.cut_pair.gears._asdict())

    @cached_property
    def pair(self) -> GearPair:
        """As the solvers take it: under a negative load, the mirror image of the real gears."""
        return self.cut_pair.on_coast_flanks() if self.coasting else self.cut_pair

    @property
    def unsized_pair(self) -> GearPair:
        """As `pair`, but before any `auto` is sized, and so known without a solve."""
        return self.drawn_pair.on_coast_flanks() if self.coasting else self.drawn_pair

    def tolerance_classes(self, asked: tuple[int, int] | None, key: str) -> PerGear[int]:
        """Of ISO 1328-1: those that an analysis asks for under this `key`, or else each gear's own."""
        own = self.design.pair.gears.map(lambda gear: gear.quality)
        if not asked:
            return own.map(lambda quality: quality or _USUAL_CLASS)
        for name, quality, given in zip(GEAR_NAMES, own, asked, strict=True):
            if quality and quality != given:
                contradiction(key, str(given), f"the {name}'s quality is {quality}")
        return PerGear(*asked)

    def tooth_temperature(self, asked: float | None, key: str) -> float:
        """Of plastic teeth in °C: what an analysis asks for under this `key`, or else the oil's, or else 20."""
        oil = self.design.lubricant.temperature if self.design.lubricant else None
        if oil is None or not any(is_plastic(gear.material) for gear in self.drawn_pair.gears):
            return 20.0 if asked is None else asked
        if asked is not None and asked < oil:
            contradiction(key, f"{asked:g} °C", f"the teeth run in oil of {oil:g} °C")
        return oil if asked is None else asked

    def _warn_of_warm_plastics(self) -> None:
        oil = self.design.lubricant.temperature if self.design.lubricant else None
        for name, gear in zip(GEAR_NAMES, self.drawn_pair.gears, strict=True):
            stated = getattr(self.design.pair, name).material
            if oil is not None and oil > _ROOM and is_plastic(gear.material) and not stated.youngs_modulus:
                warn(
                    "cold_modulus",
                    f"The {name}'s {gear.material.name} runs in oil of {oil:g} °C, but only wear and failure_mode "
                    "soften it. The other analyses take its modulus at 20 °C.",
                )

    @cached_property
    def torque(self) -> float:
        """Its size. `coasting` has its sign."""
        self.require("torque")
        load = self.design.load
        if load.torque:
            return abs(load.torque) * NEWTON_METRE
        assert load.power
        return abs(load.power) * KILOWATT / self.speed

    @cached_property
    def speed(self) -> float:
        self.require("speed")
        assert self.design.load.speed
        return self.design.load.speed * RPM

    @cached_property
    def friction_model(self) -> Friction:
        self.require("friction")
        return build_friction(self.design, self.drawn_pair)

    def check_friction(self) -> None:
        """Gives those of its warnings that need no solve."""
        if not self.friction_model.is_local:
            _ = self.friction

    def unsolved_friction(self, user: str) -> float:
        """The `friction`, for a `user` that has no solved loads to take a local one from."""
        if not self.friction_model.is_local:
            return self.friction
        warn("mean_friction", f"Local friction needs solved loads, so {user} takes Schlenk's mean.")
        return self.friction_model.mean(self.drawn_pair, self.torque, self.speed)

    @cached_property
    def friction(self) -> float:
        """The mean coefficient at the design load and speed. Local friction solves the cycle for it."""
        model = self.friction_model
        if model.lubricant is None:
            return model.coefficient
        if not model.is_local:
            return model.mean(self.drawn_pair, self.torque, self.speed)
        losses = friction_losses(model, self.cycle, self.speed)
        for notice in losses.notices[0]:
            warn(notice.code, notice.message)
        return float(losses.friction[0])

    def friction_at(self, solution: "StaticSolution") -> Array:
        """The coefficient at each contact point of a solution at the design load."""
        # The mean gives the warnings of either kind.
        mean = self.friction
        if self.friction_model.is_local:
            return friction_at_points(self.friction_model, solution, self.speed)
        return np.full(solution.force.shape, mean)

    @property
    def model(self) -> "ContactModel":
        return self.model_on(self.coasting)

    def model_on(self, coast: bool) -> "ContactModel":
        """Of the coast flanks, in the mirror; or else of the driving ones."""
        if coast not in self.flank_models:
            self.flank_models[coast] = self._model_of(self.cut_pair.on_coast_flanks() if coast else self.cut_pair)
        return self.flank_models[coast]

    @property
    def cycle(self) -> "StaticSolution":
        """The static solution at even steps over one base pitch, fine enough for peaks and means."""
        if self._cycle is None:
            self._cycle = self.model.solve(self.torque, self.cycle_count)
        return self._cycle

    @property
    def cycle_count(self) -> int:
        """Of steps. A count of `static.positions` divides it, so those positions are among them."""
        least = cycle_steps(self.model)
        asked = self.options("static").positions
        count = asked if isinstance(asked, int) else least
        return count * math.ceil(least / count)

    def _model_of(self, pair: GearPair) -> "ContactModel":
        from pitchline.fem import ContactModel
        from pitchline.fem.compliance.store import ComplianceStore

        self.require("module", "face_width", "material")
        store = ComplianceStore(self.context.cache, progress=self.context.progress)
        return ContactModel(pair, self.design.model.kind, self.design.model.mesh, store)
