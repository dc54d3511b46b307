"""The options of `failure_mode`, and the strengths that they stand for."""

from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import Field, create_model

from pitchline.analytics.durability.vdi2736 import is_plastic
from pitchline.analytics.iso6336.conditions import RatingConditions
from pitchline.analytics.iso6336.steels import describe_steel
from pitchline.geometry import collect_notices
from pitchline.geometry.diagnostics import warn
from pitchline.geometry.materials.library import STEEL
from pitchline.pipeline.analyses.dynamic.options import Stiffness, VibrationOptions
from pitchline.pipeline.analyses.rating.conditions import rating_conditions
from pitchline.pipeline.analyses.rating.options import RatingSettings
from pitchline.pipeline.analyses.rating.steels import rated_steels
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
    temperature: Annotated[float, measured(CELSIUS), checked(0, 120)] | None = Field(
        default=None, description="Of plastic teeth, in °C. Left out, the lubricant's, or 20."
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
    owner = "failure_mode" if given else "rating"
    pair = case.drawn_pair
    metals = [gear for gear in pair.gears if not is_plastic(gear.material)]
    with collect_notices() as notices:
        if len(metals) == 2:
            conditions = rating_conditions(case, settings, owner)
        else:
            # A plastic gear takes its strength from elsewhere, and its mate's steel only holds its place.
            stand_in = metals[0].material if metals else STEEL
            pinion, wheel = pair.gears.map(lambda gear: replace(gear, material=stand_in))
            steels = rated_steels(replace(pair, pinion=pinion, wheel=wheel), settings, owner)
            conditions = RatingConditions(steels=steels, cycles=options.cycles)
    for notice in notices:
        if notice.code != "assumed_material":
            warn(notice.code, notice.message)
        elif metals:
            of_metals = (steel for steel, gear in zip(conditions.steels, pair.gears, strict=True) if gear in metals)
            labels = dict.fromkeys(map(describe_steel, of_metals))
            warn(
                notice.code,
                f"The failure torques rest on an assumed steel: {' and '.join(labels)}. "
                "Heat treatment can change them severalfold, so give the material a treatment and a hardness.",
            )
    return conditions


def plastic_temperature(case: Case, options: FailureSettings) -> float:
    return case.tooth_temperature(options.temperature, "failure_mode.temperature")
