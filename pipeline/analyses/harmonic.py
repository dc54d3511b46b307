"""`harmonic`: steady response of a gear or the assembly, at the tip of a loaded tooth."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Literal, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from pitchline.geometry.common import Array
from pitchline.geometry.diagnostics import warn

from ..inputs import LOADED_PAIR, Input
from ..spec import WHOLE, WORD, Number, Spec, checked, number_list
from ..units import HERTZ, UM
from .base import Analysis, Columns, Headline
from .harmonic_section import section
from .modal_model import Body, ModalOptions, Supports, solve_modes, vibration_kind

if TYPE_CHECKING:
    from pitchline.fem.harmonic import HarmonicModel

    from ..case import Case

_DEFAULT_MODES = 6
"""Spanned by a sweep whose frequencies are left out."""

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
    ) = None
    """Hz. In a range without a count they are placed to resolve every peak. Left out, they span the first modes."""
    damping_ratio: Annotated[Number, checked(1e-4, 0.5, hint=_percent_hint)] = 0.02
    method: Annotated[Literal["full", "modal"], WORD] = "full"
    excitation: Annotated[Literal["torque", "transmission_error"], WORD] = "torque"
    """The load torque as an amplitude, or the static transmission error at the running speed."""
    mesh_harmonics: Annotated[int, WHOLE, checked(1, 8)] = 3
    """Of the transmission error."""
    supports: Supports | None = None
    """Of the assembly. Left out, pinion_fixed under a torque and both_free under the transmission error."""
    tooth: Annotated[Literal["pinion", "wheel"], WORD] = "pinion"
    """The gear of the assembly whose tooth is reported."""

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


@dataclass(frozen=True)
class Harmonic:
    """Amplitudes, at the tooth's tip unless named otherwise. A lag behind the excitation is a negative phase."""

    frequency_hz: Array
    displacement_um: Array
    von_mises_mpa: Array
    strain: Array
    displacement_phase_deg: Array
    stress_phase_deg: Array
    root_von_mises_mpa: Array
    mesh_force_n: Array
    mesh_force_phase_deg: Array
    transmission_error_um: Array | None
    """The amplitude that excites each frequency, if that is the excitation."""
    peak_frequency_hz: float
    """Where the displacement is largest."""
    of: str
    supports: str
    tooth: str
    method: str
    model: str


def _needs(options: HarmonicOptions) -> Sequence[Input]:
    needs: Sequence[Input] = (*LOADED_PAIR, "density")
    return needs if options.excitation == "torque" else (*needs, "speed")


def _model(case: "Case", options: HarmonicOptions, top: float) -> "HarmonicModel":
    from pitchline.fem.harmonic import assembly_response, gear_response

    kind, zeta, method = vibration_kind(case), options.damping_ratio, options.method
    if options.of != "assembly":
        return gear_response(case.pair, options.of, top, zeta, method=method, kind=kind, mesh=case.design.model.mesh)
    return assembly_response(case.cycle, top, zeta, method=method, kind=kind, supports=options.held, read=options.tooth)


def _default_range(case: "Case", options: HarmonicOptions) -> dict[str, float]:
    natural = solve_modes(case, options.of, ModalOptions(modes=_DEFAULT_MODES, supports=options.held)).frequency
    return {"from": float(natural[0] / 10), "to": float(1.2 * natural[-1])}


def _run(case: "Case", options: HarmonicOptions) -> Harmonic:
    from pitchline.fem.peaks import resolving_frequencies

    tooth = options.tooth if options.of == "assembly" else options.of
    force, error = case.torque / case.pair.pinion.base_radius, None
    if options.excitation == "transmission_error":
        orders, lag = np.arange(1, options.mesh_harmonics + 1), case.cycle.transmission_error
        force, error = 0.0, np.abs(np.fft.rfft(lag)[orders]) * 2 / len(lag)
        asked: Frequencies = tuple(orders * case.pair.pinion.teeth * case.speed / (2 * math.pi))
    else:
        asked = options.frequencies or _default_range(case, options)
    model = _model(case, options, asked["to"] if isinstance(asked, dict) else max(asked))

    def curves(frequency: Array) -> Array:
        response = model.response(frequency, force=force)
        return np.column_stack([response.displacement[:, 0], response.von_mises[:, ::2], np.abs(response.mesh_force)])

    if isinstance(asked, dict):
        frequency = resolving_frequencies(curves, asked["from"], asked["to"], options.damping_ratio)
    else:
        frequency = np.array(asked)
    response = model.response(frequency, force=force, gap=0 if error is None else error)
    (tip, _, _), (stress, _, root) = response.displacement.T, response.von_mises.T
    if error is not None:
        _warn_of_separation(case, float(np.abs(response.mesh_force).sum()))
    return Harmonic(
        frequency_hz=frequency,
        displacement_um=tip / UM,
        von_mises_mpa=stress,
        strain=stress / getattr(case.pair, tooth).material.youngs_modulus,
        displacement_phase_deg=np.degrees(response.displacement_phase[:, 0]),
        stress_phase_deg=np.degrees(response.stress_phase[:, 0]),
        root_von_mises_mpa=root,
        mesh_force_n=np.abs(response.mesh_force),
        mesh_force_phase_deg=np.angle(response.mesh_force, deg=True),
        transmission_error_um=None if error is None else error / UM,
        peak_frequency_hz=float(frequency[tip.argmax()]),
        of=options.of,
        supports=options.held if options.of == "assembly" else "bore_fixed",
        tooth=tooth,
        method=options.method,
        model=vibration_kind(case),
    )


def _warn_of_separation(case: "Case", swing: float) -> None:
    steady = case.torque / case.pair.pinion.base_radius
    if swing > steady:
        warn(
            "tooth_separation",
            f"The transmission error's harmonics can swing the mesh force by {swing / steady:.2g} times its steady "
            "value. The teeth then part, which the linear harmonic response leaves out: use the dynamic analysis.",
        )


def _tables(result: Harmonic) -> dict[str, Columns]:
    return {"harmonic": {key: values for key, values in vars(result).items() if isinstance(values, np.ndarray)}}


ANALYSIS = Analysis(
    HarmonicOptions,
    _needs,
    _run,
    section,
    headlines=[
        Headline(
            "harmonic_displacement", "Largest harmonic tip displacement", "µm", lambda r: r.displacement_um.max(), 3
        ),
        Headline(
            "harmonic_root_stress", "Largest harmonic root stress", "MPa", lambda r: r.root_von_mises_mpa.max(), 3
        ),
    ],
    tables=_tables,
)
