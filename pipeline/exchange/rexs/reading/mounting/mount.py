"""Adds to a pair each shaft and body with which it can still run, and says why any other is left out."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from pydantic import ValidationError

from pitchline.geometry import DesignError, GearPair, check_pair, collect_notices
from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.exchange.rexs.reading.values import assumed, given, left_out
from pitchline.pipeline.reading.errors import WorkflowError

from .body import bodies_of, body_keys, stated_bore
from .seat import NotHeldError, Seat
from .shaft import shaft_keys

Keys = dict[str, Any]


def mount(pair: Keys, seats: list[Seat], build: Callable[[Keys], GearPair]) -> None:
    """`build` makes the gears from the pair's keys, or raises."""
    for seat in seats:
        bore = None
        with suppress(WorkflowError):
            bore = stated_bore(seat)
        if cause := _added(pair, seat, partial(_shaft_beside_mate, pair, seat, bore), build):
            left_out(
                f"The {seat.name}'s shaft and bearings are left out. {cause} Its bore is held rigid, so give the "
                "misalignment that their deflection causes."
            )
        if cause := _added(pair, seat, partial(_body_on_bore, pair, seat, bore, build), build):
            left_out(
                f"The {seat.name}'s gear_body is left out. {cause} It is a solid disc, and stiffer than the real one."
            )
        if not pair[seat.key].keys() & {"shaft", "bore"}:
            assumed(f"The file gives no bore for the {seat.name}, so half its root diameter is assumed.")


def _shaft_beside_mate(pair: Keys, seat: Seat, bore: float | None) -> Keys:
    """Two helices centre themselves only if one shaft floats."""
    keys = shaft_keys(seat, bore)
    held = [pair["pinion"].get("shaft", {}), keys.get("shaft", {})]
    if seat.gear.helices == 2 and all(any("axial" in each for each in shaft.get("bearings", ())) for shaft in held):
        assumed("Both shafts are held along their axes. The wheel's is left to float, so that the helices share alike.")
        for bearing in keys["shaft"]["bearings"]:
            bearing.pop("axial", None)
            bearing.pop("axial_stiffness", None)
    return keys


def _body_on_bore(pair: Keys, seat: Seat, bore: float | None, build: Callable[[Keys], GearPair]) -> Keys:
    if not bodies_of(seat):
        return {}
    keys = {"bore": bore} if bore and "shaft" not in pair[seat.key] else {}
    with collect_notices():
        gear = getattr(build(pair | {seat.key: pair[seat.key] | keys}), seat.key)
    return keys | body_keys(replace(seat, gear=gear))


def _added(pair: Keys, seat: Seat, read: Callable[[], Keys], build: Callable[[Keys], GearPair]) -> str | None:
    """Adds what `read` returns to the gear, with its warnings. Or else returns the cause why not."""
    try:
        with collect_notices() as notices:
            keys = read()
    except (NotHeldError, ValueError, ArithmeticError) as error:
        return cause_of(error)
    gear = given(pair[seat.key] | keys)
    if gear != pair[seat.key]:
        fault = _fault(pair | {seat.key: gear}, build)
        # A fault that the gears have anyway is told when the workflow is loaded.
        if fault and fault != _fault(pair, build):
            return fault
    pair[seat.key] = gear
    for notice in notices:
        warn(notice.code, notice.message)
    return None


def _fault(pair: Keys, build: Callable[[Keys], GearPair]) -> str | None:
    try:
        with collect_notices():
            check_pair(build(pair))
    except (ValueError, ArithmeticError) as error:
        return cause_of(error)
    return None


def cause_of(error: Exception) -> str:
    if isinstance(error, ValidationError):
        first = error.errors()[0]
        return f"{'.'.join(map(str, first['loc']))}: {first['msg'].removeprefix('Value error, ').rstrip('.')}."
    if isinstance(error, WorkflowError):
        return f"{error.problems[0].key}: {error.problems[0].cause}"
    return error.cause if isinstance(error, DesignError) else str(error)
