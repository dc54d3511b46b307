"""The options of `root_stress`."""

from typing import Annotated

from pydantic import Field

from pitchline.pipeline.reading.spec import Number, Spec, checked


class RootStressOptions(Spec):
    contact_ratio: Annotated[Number, checked(1, 3)] | None = Field(
        default=None, description="In place of the pair's own, as the length of the path below each tip."
    )
