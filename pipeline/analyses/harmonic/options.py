"""The options of `harmonic`."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from pitchline.pipeline.analyses.modal.options import Body, Supports
from pitchline.pipeline.reading.spec import WHOLE, WORD, Number, Spec, checked, number_list
from pitchline.pipeline.reading.units import HERTZ

Frequencies = tuple[float, ...] | dict[str, float]


def _list_or_range(value: object) -> Frequencies:
    is_range = isinstance(value, dict) and "count" not in value
    if isinstance(value, dict) and is_range:
        if set(value) != {"from", "to"}:
            raise ValueError("A range has the keys from and to, and may have a count.")
        value = [value["from"], value["to"]]
    values = number_list(HERTZ)(value)
    if outside := [frequency for frequency in values if not 1e-3 <= frequency <= 1e8]:
        raise ValueError(f"A frequency of {outside[0]:g} Hz is out of range. Each must be from 0.001 to 1e8 Hz.")
    if is_range and values[1] <= values[0]:
        raise ValueError("The range does not rise. Make `to` higher than `from`.")
    return {"from": values[0], "to": values[1]} if is_range else values


def _percent_hint(value: float) -> str:
    return "It is a fraction of critical damping: 2 % is 0.02." if value > 0.5 else ""


class HarmonicOptions(Spec):
    of: Annotated[Body, BeforeValidator(lambda v: v[0] if isinstance(v, list) and len(v) == 1 else v)] = "assembly"
    frequencies: (
        Annotated[Frequencies, BeforeValidator(_list_or_range, float | list[float | str] | dict[str, float | str])]
        | None
    ) = Field(
        default=None,
        description="Hz. In a range without a count they are placed to resolve every peak. Left out, they span "
        "the first modes.",
    )
    damping_ratio: Annotated[Number, checked(1e-4, 0.5, hint=_percent_hint)] = 0.02
    method: Annotated[Literal["full", "modal"], WORD] = "full"
    excitation: Annotated[Literal["torque", "transmission_error"], WORD] = Field(
        default="torque",
        description="The load torque as an amplitude, or the static transmission error at the running speed.",
    )
    mesh_harmonics: Annotated[int, WHOLE, checked(1, 8)] = Field(default=3, description="Of the transmission error.")
    supports: Supports | None = Field(
        default=None,
        description="Of the assembly. Left out, pinion_fixed under a torque and both_free under the transmission "
        "error.",
    )
    tooth: Annotated[Literal["pinion", "wheel"], WORD] = Field(
        default="pinion", description="The gear of the assembly whose tooth is reported."
    )

    @property
    def held(self) -> Supports:
        return self.supports or ("pinion_fixed" if self.excitation == "torque" else "both_free")

    @model_validator(mode="after")
    def _fits_excitation(self) -> Self:
        if self.excitation == "transmission_error" and self.of != "assembly":
            raise ValueError("A gear alone has no transmission error. Use of: assembly, or excitation: torque.")
        if self.excitation == "transmission_error" and self.frequencies is not None:
            raise ValueError("The transmission error acts at the harmonics of load.speed. Remove frequencies.")
        return self
