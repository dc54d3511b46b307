"""The profile shifts of a REXS stage: those that it states, and those that its centre distances imply."""

import math

from pitchline.geometry import PerGear
from pitchline.geometry.involute import involute
from pitchline.pipeline.exchange.rexs.file import Component
from pitchline.pipeline.exchange.rexs.terms import rounded

from .meshes import HELIX, Mesh, is_internal, mesh_of
from .values import Reading, assumed

SYMMETRIC = "Pitchline needs symmetric teeth, and gears that match."
_MOST_STEPS = 6


def flanks_of(reading: Reading, gear: Component) -> dict[str, Component]:
    """By `left` and `right`."""
    return {side: flank for side in ("left", "right") for flank in reading.related("flank", "gear", gear, side)[:1]}


def stated_shift(reading: Reading, gear: Component) -> float | None:
    flanks = list(flanks_of(reading, gear).values())
    shift = reading.agreed(flanks, "addendum_modification_coefficient", "none", SYMMETRIC)
    length = reading.agreed(flanks, "addendum_modification", "mm", SYMMETRIC)
    module = reading.number(gear, "normal_module", "mm")
    return rounded(length / module) if shift is None and length is not None and module else shift


def _shift_sum(reading: Reading, mesh: Mesh) -> float | None:
    """With which the teeth mesh without backlash. A ring counts with negative teeth, and a shift of ISO's sign."""
    distance = reading.number(mesh.stage, "center_distance", "mm")
    module = reading.first(mesh.gears, "normal_module", "mm")
    if not (distance and module):
        return reading.number(mesh.stage, "sum_of_addendum_modification_coefficients")
    flanks = [flank for gear in mesh.gears for flank in flanks_of(reading, gear).values()]
    normal = math.radians(reading.first(flanks, "normal_pressure_angle", "deg") or 20.0)
    helix = math.radians(reading.first(mesh.gears, HELIX, "deg") or 0.0)
    if not (0.01 < normal < 1 and abs(helix) < 1.5):
        return None
    teeth = 0.0
    for gear in mesh.gears:
        teeth += abs(reading.number(gear, "number_of_teeth") or 0.0) * (-1 if is_internal(reading, gear) else 1)
    transverse = math.atan(math.tan(normal) / math.cos(helix))
    cosine = abs(teeth * module / (2 * distance)) * math.cos(transverse) / math.cos(helix)
    if not 0.1 < cosine < 1:
        return None
    return round(teeth * (involute(math.acos(cosine)) - involute(transverse)) / (2 * math.tan(normal)), 9) + 0.0


def _through_other_meshes(reading: Reading, gear: Component, passed: set[Component]) -> float | None:
    """An idler's or a planet's shift follows from any of its mates'."""
    for role, side in (("gear_1", 1), ("gear_2", 0)):
        for stage in reading.related("stage", role, gear, "stage"):
            mesh = mesh_of(reading, stage)
            if stage in passed or mesh is None or stage.type != "cylindrical_stage" or len(passed) > _MOST_STEPS:
                continue
            passed.add(stage)
            total, mate = _shift_sum(reading, mesh), stated_shift(reading, mesh.gears[side])
            if mate is None:
                mate = _through_other_meshes(reading, mesh.gears[side], passed)
            if total is not None and mate is not None:
                return total - mate
    return None


def profile_shifts(
    reading: Reading, mesh: Mesh, gears: PerGear[Component], hints: PerGear[float | None], names: PerGear[str]
) -> PerGear[float]:
    """`hints` are the shifts that each gear's other sizes suggest."""
    shifts = [stated_shift(reading, gear) for gear in gears]
    total = _shift_sum(reading, mesh)
    rule = reading.word(mesh.stage, "flag_designation_addendum_modification")
    if shifts == [None, None]:
        shifts = [_through_other_meshes(reading, gear, {mesh.stage}) for gear in gears]
    if shifts == [None, None]:
        shifts = _with_none_stated(hints, total, rule)
    for side, name in enumerate(names):
        if shifts[side] is None and total is not None:
            shifts[side] = total - (shifts[1 - side] or 0.0)
            assumed(f"The file gives no profile shift for the {name}. The centre distance implies {shifts[side]:z.4f}.")
        elif shifts[side] is None:
            shifts[side] = hints[side] or 0.0
            assumed(
                f"The file gives no addendum_modification_coefficient for the {name}, so {shifts[side]:.4g} is assumed."
            )
    return PerGear(*(rounded(shift or 0.0) for shift in shifts))


def _with_none_stated(hints: PerGear[float | None], total: float | None, rule: str | None) -> list[float | None]:
    if total is None:
        return [None, None]
    if rule == "equal_addendum_modification_coefficients":
        return [total / 2, total / 2]
    pinion, wheel = hints
    if pinion is not None and wheel is not None:
        # Both tips are shortened alike, and both teeth thinned about alike, so their difference holds.
        shifts = [(total + pinion - wheel) / 2, (total - pinion + wheel) / 2]
        assumed(f"The file gives no profile shifts. The gears' sizes imply {shifts[0]:z.4f} and {shifts[1]:z.4f}.")
        return list(shifts)
    asked = f" The file asks for {rule[:60]}, which is not worked out." if rule and not rule.startswith("entry") else ""
    assumed(
        f"The file gives no profile shifts, and its centre distance only their sum of {total:z.4f}. Each gear gets "
        f"half, so the teeth may NOT be the real ones.{asked}"
    )
    return [total / 2, total / 2]
