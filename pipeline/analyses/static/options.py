"""The options of `static`."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from pitchline.pipeline.reading.spec import Spec, number_list
from pitchline.pipeline.reading.units import PURE

MAX_POSITIONS = 2000


def _count_or_list(value: object) -> int | tuple[float, ...]:
    positions = number_list(PURE)(value)
    is_list = isinstance(value, list | tuple | dict)
    count = len(positions) if is_list else positions[0]
    if not (1 <= count <= MAX_POSITIONS and float(count).is_integer()):
        raise ValueError(
            f"Give a whole count from 1 to {MAX_POSITIONS}, or a list of up to as many positions, such as [0.25]."
        )
    if is_list and max(map(abs, positions)) > 1e4:
        raise ValueError("A position is in base pitches from A. Give values within ±10000.")
    return positions if is_list else int(count)


class StaticOptions(Spec):
    positions: Annotated[
        int | tuple[float, ...],
        BeforeValidator(_count_or_list, json_schema_input_type=int | list[float] | dict[str, float]),
    ] = Field(default=40, description="A count over one base pitch, or a list, in base pitches from A.")
