"""The options of `failure_mode`, and the strengths that they stand for."""

from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import Field, create_model

from pitchline.analytics.durability.vdi2736 import is_plastic
from pitchline.analytics.iso6336.rating import RatingConditions
from pitchline.geometry import collect_notices
from pitchline.geometry.diagnostics import warn
from pitchline.geometry.materials import STEEL
from pitchline.pipeline.analyses.dynamic.options import Stiffness, VibrationOptions
from pitchline.pipeline.analyses.rating.conditions import rating_conditions
from pitchline.pipeline.analyses.rating.options import RatingSettings
from pitchline.pipeline.analyses.rating.steels import describe_steel, rated_steels
from pitchline.pipeline.reading.spec import WORD, Number, checked, measured
from pitchline.pipeline.reading.units import CELSIUS
from pitchline.pipeline.solving.case import Case

_STEEL_KEYS = ("material_class", "material_quality", "hardness", "contact_limit", "root_limit")


class FailureSettings(VibrationOptions):
    cycles: Annotated[Number, checked(1e3, 1e12)] = Field(
        default=3e6, description="The required life, in turns of the pinion."
    )
    speed_ratio: Annotated[Number, checked(1e-4, 10)] | None = Field(
        default=None, description="The speed over the resonance speed. Left out, the load's speed, or without one 0.5."
    )
    stiffness: Stiffness = "finite_elements"
    temperature: Annotated[float, measured(CELSIUS), checked(0, 120)] = Field(
        default=20.0, description="Of plastic teeth, in °C."
    )
    maps: Annotated[Literal["scaled", "solved", "none"], WORD] = Field(
        default="scaled",
        description="Other tooth numbers and shifts: scaled from this pair by the nominal stresses, each solved "
        "in full, or none.",
    )


_SHARED: dict[str, Any] = {
    key: (info.annotation, info) for key, info in RatingSettings.model_fields.items() if key in _STEEL_KEYS
}
FailureOptions = create_model("FailureOptions", __base__=FailureSettings, __module__=__name__, **_SHARED)


def strength_conditions(case: Case, options: FailureSettings) -> RatingConditions:
    """Those of `rating`, under whatever is given here."""
    given = {key: getattr(options, key) for key in _STEEL_KEYS if key in options.model_fields_set}
    settings = case.options("rating").model_copy(update=given | {"cycles": options.cycles, "khbeta": None})
    metals = [not is_plastic(gear.material) for gear in case.drawn_pair.gears]
    with collect_notices() as notices:
        if all(metals):
            conditions = rating_conditions(case, settings)
        else:
            # A plastic gear takes its strength from elsewhere, and steel only holds its place.
            pinion, wheel = (
                g if metal else replace(g, material=STEEL)
                for g, metal in zip(case.drawn_pair.gears, metals, strict=True)
            )
            steels = rated_steels(replace(case.drawn_pair, pinion=pinion, wheel=wheel), settings)
            conditions = RatingConditions(steels=steels, cycles=options.cycles)
    for notice in notices:
        if notice.code != "assumed_material":
            warn(notice.code, notice.message)
        elif any(metals):
            steel = dict.fromkeys(
                describe_steel(s) for s, metal in zip(conditions.steels, metals, strict=True) if metal
            )
            warn(
                notice.code,
                f"The failure torques rest on an assumed steel: {' and '.join(steel)}. Heat treatment can change them "
                "severalfold, so give material_class and hardness under failure_mode.",
            )
    return conditions
