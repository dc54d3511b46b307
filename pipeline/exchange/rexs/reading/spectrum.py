"""The load cases of a file as the bins of a spectrum on one mesh."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from pitchline.analytics.spectrum import USUAL_LIFE
from pitchline.pipeline.exchange.rexs.file import Component
from pitchline.pipeline.exchange.rexs.terms import rounded

from .gear_train import Flow, LoadCase
from .meshes import Mesh, gear_data
from .values import Reading, assumed

_TIME, _SHARE = "operating_time load_duration", "operating_time_fraction load_duration_fraction"


class NoSpectrumError(Exception):
    """Says why the load cases make no spectrum."""


class Bin(NamedTuple):
    """In N·m, rpm and hours, with a workflow's signs."""

    torque: float
    speed: float
    hours: float

    def scaled(self, torque: float, speed: float) -> "Bin":
        return Bin(self.torque * torque, self.speed * speed, self.hours)

    @property
    def keys(self) -> dict[str, float]:
        return {key: rounded(value) + 0.0 for key, value in self._asdict().items()}


class DesignPoint(NamedTuple):
    """The load that the workflow's signs are told by."""

    case: LoadCase
    flow: Flow
    speed: float | None
    """Of `gear_1`, in rpm."""
    first_is_pinion: bool
    coasting: bool


def is_timed(reading: Reading) -> bool:
    """Whether the load cases say how long they last. One case that is just all of the time is a plain load."""
    times, shares = _times_and_shares(reading)
    return any(times) or (len(shares) > 1 and any(shares))


def _times_and_shares(reading: Reading) -> tuple[list[float | None], list[float | None]]:
    units = reading.of_type("gear_unit")
    of_cases = [[case.get(unit.id) for unit in units] for case in reading.rexs.load_cases]
    return [reading.first(own, _TIME, "h") for own in of_cases], [reading.first(own, _SHARE, "%") for own in of_cases]


def _hours(reading: Reading) -> list[float]:
    times, shares = _times_and_shares(reading)
    if any(value < 0 for value in (*times, *shares) if value):
        raise NoSpectrumError("A case lasts a negative time.")
    life = reading.first(reading.of_type("gear_unit"), _TIME, "h")
    if None not in shares and len(set(times)) == 1 and (len(set(shares)) > 1 or times[0] == life):
        # One time in every case is then what they are shares of.
        life, times = times[0] or life, [None] * len(times)
    if missing := [number for number, own in enumerate(zip(times, shares, strict=True), 1) if own == (None, None)]:
        raise NoSpectrumError(f"Number {missing[0]} does not say how long it lasts.")
    if None in times:
        whole = sum(filter(None, shares))
        if not life:
            if any(times):
                raise NoSpectrumError("Some have hours, and others a share of a time that is not given.")
            life = USUAL_LIFE * 100 / whole
            assumed(
                f"The load cases are shares of a time that the file does not give. They are taken to last "
                f"{USUAL_LIFE:g} h together: for another life, give load.hours."
            )
        elif not (any(times) or math.isclose(whole, 100, rel_tol=0.005)):
            assumed(f"The load cases' shares add up to {whole:.4g} % of the {life:g} h, and are taken as they are.")
    return [
        (share or 0.0) / 100 * (life or 0.0) if time is None else time
        for time, share in zip(times, shares, strict=True)
    ]


def bins_of(
    reading: Reading, helices: list[Mesh], flows: Sequence[Flow], design: DesignPoint, to_first: float
) -> list[Bin]:
    """On `gear_1`, from the flow of the shafts' loads in each case. `to_first` turns a torque on `gear_2` into that."""
    # The workflow's positive torque is the pinion's, driving in the design point's sense of rotation.
    of_pinion = 1 if design.first_is_pinion else -1
    of_design = -1 if design.coasting else 1
    forward = _sign(design.flow.signed_speed or (design.flow.push or 1) * of_pinion * of_design)
    loads = []
    for number, (case, flow) in enumerate(zip(reading.rexs.load_cases, flows, strict=True), 1):
        torque = _torque(reading, helices, case, flow, design, to_first)
        if flow.signed_speed is not None:
            speed = forward * flow.signed_speed
        elif design.speed and not _stated(reading, case, "rotational_speed", "1 / min"):
            speed = design.speed
        else:
            raise NoSpectrumError(f"The stage's speed does not follow from number {number}.")
        if torque is None:
            raise NoSpectrumError(f"The stage's torque does not follow from number {number}.")
        like_design = _on_design_flanks(reading, helices[0], case, flow, design, forward * of_pinion * of_design)
        loads.append((torque * of_design * (1 if like_design else -1), speed))
    bins = [Bin(*load, hours) for load, hours in zip(loads, _hours(reading), strict=True)]
    if not any(all(own) for own in bins):
        raise NoSpectrumError("In none of them does the stage turn under load.")
    return bins


def _sign(value: float) -> int:
    return -1 if value < 0 else 1


def _stated(reading: Reading, case: LoadCase, key: str, unit: str) -> list[float]:
    """Every value of this attribute that the case has of its own."""
    return [value for part in case.values() if (value := reading.number(part, key, unit)) is not None]


def _shaft_loads(reading: Reading, case: LoadCase) -> list[float]:
    return _stated(reading, case, "torque_around_u_axis", "N m") + _stated(reading, case, "power", "kW")


def _own_data(reading: Reading, mesh: Mesh, case: LoadCase) -> list[Component | None]:
    return [case.get(data.id) if data else None for data in gear_data(reading, mesh)]


def _torque(
    reading: Reading, helices: list[Mesh], case: LoadCase, flow: Flow, design: DesignPoint, to_first: float
) -> float | None:
    """Its size. One that the model states on the stage is not the case's, if that has other loads on the shafts."""
    stated = []
    for mesh in helices:
        on_first, on_second = (reading.number(data, "torque", "N m") for data in _own_data(reading, mesh, case))
        if (on_first, on_second) != (None, None):
            stated.append(abs(on_first or (on_second or 0.0) * to_first))
    if stated:
        return sum(stated) / len(stated) * len(helices)
    on_shafts = _shaft_loads(reading, case)
    if not on_shafts and _stated(reading, case, "torque", "N m"):
        # It gives the torques of other stages alone.
        return None
    if flow.torque is not None:
        return flow.torque * len(helices)
    if on_shafts:
        return None if any(on_shafts) else 0.0
    return None if design.case else design.flow.torque


def _on_design_flanks(
    reading: Reading, mesh: Mesh, case: LoadCase, flow: Flow, design: DesignPoint, design_push: int
) -> bool:
    """By the first that the case tells: the flank, the driving gear, the shafts' loads, or its own torque's sign."""
    own = _own_data(reading, mesh, case)
    of_design = list(zip(_own_data(reading, mesh, design.case), gear_data(reading, mesh), strict=True))
    for data, holders in zip(own, of_design, strict=True):
        flanks = [reading.word(holder, "loaded_tooth_flank") for holder in (data, *holders)]
        if {flanks[0], flanks[1] or flanks[2]} <= {"left", "right"}:
            return flanks[0] == (flanks[1] or flanks[2])
    drives = [bool(reading.flag(data, "is_driving_gear")) for data in own]
    if sum(drives) == 1 and flow.signed_speed:
        return _sign(flow.signed_speed) * (1 if drives[0] else -1) == design_push
    signs = [
        torque * reference > 0
        for data, holders in zip(own, of_design, strict=True)
        if (torque := reading.number(data, "torque", "N m")) and (reference := reading.first(holders, "torque", "N m"))
    ]
    # Shaft loads that are only the model's say nothing of a case that states its own torque.
    if flow.push and (_shaft_loads(reading, case) or not signs):
        return flow.push == design_push
    return signs[0] if signs else True
