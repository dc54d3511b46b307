"""The load on one mesh: as the file states it there, or as it follows from the shafts' loads."""

import math
from dataclasses import dataclass, replace

from pitchline.geometry import PerGear
from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.exchange.rexs.file import Component
from pitchline.pipeline.exchange.rexs.terms import CUSTOM, rounded

from .gear_train import Flow, LoadCase, flow_through
from .meshes import Mesh, is_internal, meshes_within, planetary_stage_of
from .places import shaft_of
from .values import Reading, assumed, left_out

_MOST_CASES = 500
_APPLICATION_FACTOR = "application_factor_iso_6336_2019 application_factor_iso_6336_2006"


@dataclass(frozen=True)
class MeshLoad:
    pinion: int
    """0 if `gear_1` is the pinion, and else 1."""
    torque: float | None
    """Its size on the pinion, in N·m."""
    speed: float | None
    coasting: bool
    turning: int | None
    """1 if the pinion turns positively about the forward direction."""
    case: LoadCase
    carrier: float | None
    """The speed of a planet carrier, over that of the pinion against it."""

    @property
    def keys(self) -> dict[str, float]:
        torque = -self.torque if self.torque and self.coasting else self.torque
        return {key: rounded(value) for key, value in (("torque", torque), ("speed", self.speed)) if value}


def gear_data(reading: Reading, mesh: Mesh) -> PerGear[Component | None]:
    links = [relation.roles for relation in reading.relations("stage_gear_data", "stage", mesh.stage)]
    data = {roles.get("gear"): roles.get("stage_gear_data") for roles in links}
    return PerGear(data.get(mesh.gears[0]), data.get(mesh.gears[1]))


def mesh_load(reading: Reading, helices: list[Mesh], sun: int | None = None) -> MeshLoad:
    """Of one stage, or of the two that make a double helical pair.

    The driving gear is the pinion, but that a ring never is, and the `sun` of a whole planetary stage always.
    """
    mesh = helices[0]
    first, second = (abs(reading.number(gear, "number_of_teeth") or 1.0) for gear in mesh.gears)
    case, flow = _heaviest(reading, helices, first / second)
    # Other programs' signs of torque follow their axes, so only Pitchline's own mark means the coast flanks.
    coasting = bool(reading.flag(mesh.stage, f"{CUSTOM}is_coasting"))
    drives = [
        bool(reading.flag(in_case(data, case, "is_driving_gear"), "is_driving_gear"))
        for data in gear_data(reading, mesh)
    ]
    driver = drives.index(True) if sum(drives) == 1 else flow.driver
    rings = [is_internal(reading, gear) for gear in mesh.gears]
    pinion = 0 if coasting else driver or 0
    if sun is not None or any(rings):
        pinion = rings.index(False) if sun is None else sun
        coasting = coasting or driver == 1 - pinion
    ratio = second / first if pinion else 1.0
    way = -1 if pinion and not any(rings) else 1
    _warn_of_load(reading, helices, flow, is_whole=sun is not None)
    speed = flow.speed or _speed_against_housing(reading, mesh, first / second)
    return MeshLoad(
        pinion,
        flow.torque * ratio if flow.torque else None,
        speed / ratio if speed else None,
        coasting,
        flow.turning and way * flow.turning,
        case,
        flow.carrier and way * ratio * flow.carrier,
    )


def in_case(component: Component | None, case: LoadCase, key: str) -> Component | None:
    """What holds the attribute: the load case, if it has one of its own."""
    own = case.get(component.id) if component else None
    return own if own and key in own.attributes else component


def _flow(reading: Reading, helices: list[Mesh], case: LoadCase, to_first: float) -> Flow:
    """`to_first` turns a torque on `gear_2` into that on `gear_1`."""
    flow = flow_through(reading, helices[0], case)
    # Its two helices share alike.
    flow = replace(flow, torque=flow.torque and flow.torque * len(helices), passed=flow.passed - len(helices) + 1)
    stated = []
    for mesh in helices:
        on_first, on_second = (
            reading.number(in_case(data, case, "torque"), "torque", "N m") for data in gear_data(reading, mesh)
        )
        stated.append(abs(on_first or (on_second or 0.0) * to_first))
    if not any(stated):
        return flow
    torque = sum(stated) if all(stated) else max(stated) * len(helices)
    if flow.torque and not case and not math.isclose(flow.torque, torque, rel_tol=0.1):
        warn(
            "rexs_differs",
            f"The stage's torque is {torque:.5g} N·m in the file, and that is taken. From the shafts' loads it would "
            f"be {flow.torque:.5g} N·m.",
        )
    return replace(flow, torque=torque, shared=False, passed=0)


def _heaviest(reading: Reading, helices: list[Mesh], to_first: float) -> tuple[LoadCase, Flow]:
    """The model's own load, or else the load case with the most torque."""
    own, cases = _flow(reading, helices, {}, to_first), reading.rexs.load_cases
    if not cases:
        return {}, own
    flows = (
        [] if own.torque and own.speed else [_flow(reading, helices, case, to_first) for case in cases[:_MOST_CASES]]
    )
    heaviest = max(range(len(flows)), key=lambda number: flows[number].torque or 0.0, default=None)
    if heaviest is None or (own.speed and not flows[heaviest].torque):
        left_out(f"The file's load_spectrum of {len(cases)} cases is left out. The load is that of the model itself.")
        return {}, own
    if len(cases) > 1:
        left_out(
            f"The file's load_spectrum has {len(cases)} cases. The load is that of number {heaviest + 1}, which has "
            "the most torque, and the others are left out."
        )
    return cases[heaviest], flows[heaviest]


def _speed_against_housing(reading: Reading, mesh: Mesh, to_second: float) -> float | None:
    """Of `gear_1`, where the speeds of the gearbox do not give that against the carrier, or do not agree."""
    for gear, factor in zip(mesh.gears, (1.0, 1 / to_second), strict=True):
        if speed := reading.first((gear, shaft_of(reading, gear)), "rotational_speed", "1 / min"):
            if planetary_stage_of(reading, mesh):
                assumed(
                    "The stage is planetary, and the file does not give its carrier's speed. The speed is that against "
                    "the housing, as if the carrier stood still: take the carrier's off it."
                )
            else:
                assumed(f"The file's speeds do not agree with its gears. That of {gear} is taken.")
            return abs(speed) * factor
    return None


def _warn_of_load(reading: Reading, helices: list[Mesh], flow: Flow, is_whole: bool) -> None:
    """`is_whole` if the mesh is read with all its planetary stage."""
    mesh = helices[0]
    whole = planetary_stage_of(reading, mesh)
    if flow.torque == 0:
        assumed("In the gear that the file has engaged, this stage carries no torque. Give the one that it is for.")
    if whole and not is_whole:
        left_out(
            "This is one mesh of a planetary stage, at its speed against the carrier. The torque and the load cycles "
            "are those of one planet, and the planets are taken to share equally. A sun meets every planet in each "
            "turn, and a planet's root is bent both ways: allow for that with cycles, Kgamma and YM under rating."
        )
    elif flow.shared and len(helices) == 1 and not whole:
        assumed("Other meshes carry the power beside this one. They are taken to share it as equally stiff ones do.")
    if flow.passed > (len(meshes_within(reading, whole)) - len(helices) if whole else 0):
        assumed("The torque follows from the shafts' loads. The other stages are taken to lose no power.")
    factor = reading.number(mesh.stage, _APPLICATION_FACTOR)
    if factor and factor != 1:
        left_out(
            f"The file's application factor of {factor:g} is not in the torque. For a rating, give KA: {factor:g}."
        )
