"""The options of `optimise`."""

from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, PrivateAttr, ValidationInfo, model_validator

from pitchline.geometry import DesignError
from pitchline.pipeline.analyses.keyed_options import Limit, Range, by_key, input_range, limit, offsets, registry_of
from pitchline.pipeline.reading.document import canonical
from pitchline.pipeline.reading.errors import WorkflowError
from pitchline.pipeline.reading.spec import WHOLE, Spec, checked, listed
from pitchline.pipeline.reading.units import NEWTON_METRES
from pitchline.pipeline.reading.validation import unknown_key
from pitchline.pipeline.workflow.keys import InputKey, expanded, input_key
from pitchline.pipeline.workflow.registry import Registry
from pitchline.pipeline.workflow.variants import Variant

MAX_VARIED = 12
MAX_ERRORS = 5
MAX_CONDITIONS = 200


def _result_key(name: object, registry: Registry) -> str:
    if not (isinstance(name, str) and "." in name):
        raise ValueError("Give a dotted key of results.json, such as static.te_peak_to_peak_um.")
    sources = ["geometry", *(key for key in registry if key != "optimise")]
    if (source := canonical(name).partition(".")[0]) not in sources:
        raise ValueError(f"{source!r}: {unknown_key(source, sources)}")
    return canonical(name)


def _limit(name: str, given: object, registry: Registry) -> Limit:
    _result_key(name, registry)
    return limit(given)


def _goal(name: object, info: ValidationInfo) -> str:
    return _result_key(name, registry_of(info))


def _loads(torques: tuple[float, ...]) -> tuple[float, ...]:
    if not all(1e-9 <= abs(torque) <= 1e10 for torque in torques):
        raise ValueError("The size of every torque must be above 0 and at most 1e10 N·m.")
    return torques


ResultKey = Annotated[str, BeforeValidator(_goal)]


class OptimiseOptions(Spec):
    vary: Annotated[dict[str, Range], by_key(input_range, MAX_VARIED, list[float | str])] = Field(
        description="For each dotted key of a numeric input, [low, high]. pair.both stands for the pinion and the "
        "wheel."
    )
    minimise: ResultKey | None = Field(
        default=None, description="A dotted key of results.json. Left out, static.te_peak_to_peak_um."
    )
    maximise: ResultKey | None = Field(default=None, description="In place of minimise.")
    limits: Annotated[dict[str, Limit], by_key(_limit, 20, float | list[float | None] | dict[str, float])] = Field(
        default_factory=dict,
        description="For each dotted key of results.json, {min, max}, [min, max], or just the max.",
    )
    torques: Annotated[tuple[float, ...], listed(NEWTON_METRES), AfterValidator(_loads)] | None = Field(
        default=None, description="N·m. The worst of them counts, in place of the design torque."
    )
    errors: Annotated[dict[str, Range], by_key(offsets, MAX_ERRORS, float | str | list[float | str])] = Field(
        default_factory=dict,
        description="For each dotted key of an input, its ± tolerance or [low, high] offsets. The worst "
        "combination counts.",
    )
    evaluations: Annotated[int, WHOLE, checked(10, 100_000)] | None = Field(
        default=None,
        description="The most designs that the search may try. Left out, 100 for each varied input, or 40 if "
        "designs are costly.",
    )
    map_points: Annotated[int, WHOLE, checked(0, 101)] | None = Field(
        default=None,
        description="Along each side of the map; 0 or 1 for no map. Left out, 13, or 7 if designs are costly.",
    )
    seed: Annotated[int, WHOLE, checked(0, 2**32 - 1)] = 0

    _inputs: dict[str, InputKey] = PrivateAttr(default_factory=dict)

    def input(self, key: str) -> InputKey:
        """What is known of a key under `vary` or `errors`."""
        return self._inputs[key]

    @property
    def goal(self) -> str:
        return self.maximise or self.minimise or "static.te_peak_to_peak_um"

    @property
    def sign(self) -> int:
        """The goal times this is made least."""
        return -1 if self.maximise else 1

    @property
    def sources(self) -> set[str]:
        """The analyses whose results it reads."""
        return {key.partition(".")[0] for key in (self.goal, *self.limits)} - {"geometry"}

    @property
    def across_face(self) -> bool:
        """Whether some design needs a solid model."""
        return any(self.input(key).across_face for key in (*self.vary, *self.errors))

    def check_against(self, variant: Variant) -> None:
        """Refuse bounds that the schema would not take, and errors in inputs that have no value."""
        if self.across_face and variant.design.model.kind not in (None, "solid"):
            raise DesignError("A plane model cannot vary along the face.", "Use kind: solid.", "model.kind")
        for end, side in enumerate(("lower", "upper")):
            try:
                design = variant.changed({key: bounds[end] for key, bounds in self.vary.items()})
            except WorkflowError as error:
                faults = " ".join(f"{problem.key}: {problem.message}" for problem in error.problems)
                raise DesignError(f"The {side} bounds make no valid design.", faults, "vary") from error
        for key in self.errors:
            for place in expanded(key):
                if not isinstance(design.value(place), int | float | str):
                    raise DesignError(f"{place} has an error but no value.", "Give it one in the workflow.", "errors")

    @model_validator(mode="after")
    def _is_one_problem(self, info: ValidationInfo) -> Self:
        self._inputs = {key: input_key(key, registry_of(info)) for key in (*self.vary, *self.errors)}
        if not self.vary:
            raise ValueError("Nothing is varied. Give vary at least one `dotted.key: [low, high]`.")
        if self.minimise and self.maximise:
            raise ValueError("Both minimise and maximise are given. Keep one, and put the other under limits.")
        if whole := [key for key in self.errors if self.input(key).whole]:
            raise ValueError(f"{whole[0]} is a count, which has no tolerance. Remove it from errors.")
        if self.torques and "load.power" in self.errors:
            raise ValueError("The torques replace the power, so an error in it does nothing. Widen torques instead.")
        if self.torques and {"load.torque", "load.power"} & self.vary.keys():
            raise ValueError("The load is both varied and given as torques. Keep one.")
        count = len(self.torques) if self.torques else 1
        if self.errors:
            # The design as drawn, and each corner of the errors.
            count *= 1 + 2 ** len(self.errors)
        if count > MAX_CONDITIONS:
            raise ValueError(
                f"The torques and errors make {count} conditions for each design, and the limit is {MAX_CONDITIONS}. "
                "Take fewer torques."
            )
        return self
