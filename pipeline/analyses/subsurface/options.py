"""The options of `subsurface`."""

from typing import Annotated, Literal

from pydantic import Field

from pitchline.pipeline.reading.spec import Spec, checked, measured
from pitchline.pipeline.reading.units import PURE


class SubsurfaceOptions(Spec):
    position: Annotated[float | Literal["worst"], measured(PURE, "worst"), checked(-10, 10)] = Field(
        default="worst",
        description="Of the tooth pair, in base pitches from A; or worst, where the pressure is highest.",
    )
