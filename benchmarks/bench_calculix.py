"""CalculiX on the exported decks, on all cores, beside Pitchline on the same gears."""

import os
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import ccx
import numpy as np
from gears import FZG_C, H501, PAPER
from measuring import Row, forget_gears, seconds

from pitchline.fem import ContactModel
from pitchline.fem.meshing.resolution import MeshLevel
from pitchline.fem.vibration.gear_modes import forget_modes, gear_modes
from pitchline.geometry import Gear, GearPair
from pitchline.pipeline.exchange.solver.contact_deck import contact_deck
from pitchline.pipeline.exchange.solver.modal_deck import modal_deck

CORES = len(os.sched_getaffinity(0))
AGREEMENT = 2.0
"""Per cent."""


def _solved(text: str) -> tuple[float, str]:
    """CalculiX's wall seconds, without the meshing, and what it printed."""
    with tempfile.TemporaryDirectory() as folder:
        deck = Path(folder, "deck.inp")
        deck.write_text(text)
        start = time.perf_counter()
        printed = ccx.solve(deck, CORES)
        return time.perf_counter() - start, printed


def _rows(work: str, ours: float, theirs: float, basis: str, quantity: str, ratios: object) -> Iterator[Row]:
    yield Row(f"{work}: Pitchline", ours, "s", note="cold, with meshing")
    yield Row(f"{work}: CalculiX", theirs, "s", note=f"{CORES} cores, without meshing, {basis}")
    yield Row(f"{work}: speed-up", theirs / ours, "×")
    yield Row(
        f"{work}: largest difference", 100 * float(np.abs(np.subtract(ratios, 1)).max()), "%", AGREEMENT, quantity
    )


def _contact(
    name: str, pair: GearPair, torque: float, count: int, checked: list[float], mesh: MeshLevel = "normal"
) -> Iterator[Row]:
    ours = seconds(lambda: ContactModel(pair).solve(torque, count), 1 if pair.overlap_ratio else 3, forget_gears)
    errors = 1000 * ContactModel(pair).solve(torque, checked).transmission_error
    runs = [_solved(contact_deck(name, ContactModel(pair, mesh=mesh).solve(torque, [at]))) for at in checked]
    each = float(np.mean([taken for taken, _ in runs]))
    basis = f"{mesh} deck, extrapolated from {len(checked)} of the {count} positions at {each:.3g} s each"
    ratios = errors / [ccx.transmission_error(printed) for _, printed in runs]
    yield from _rows(f"{name}, {count} positions", ours, each * count, basis, "transmission error", ratios)


def _modes(name: str, gear: Gear) -> Iterator[Row]:
    ours = seconds(lambda: gear_modes(gear, 10), before=forget_modes)
    theirs, printed = _solved(modal_deck(name, gear, 10, "solid", "normal"))
    ratios = gear_modes(gear, 10).frequency / ccx.frequencies(printed)
    yield from _rows(f"{name}, ten 3D modes", ours, theirs, "measured", "frequency", ratios)


def measure() -> Iterator[Row]:
    if not ccx.INSTALLED:
        raise RuntimeError("This benchmark needs CalculiX: apt-get install calculix-ccx")
    # One position has two pairs in contact and the other has one.
    yield from _contact("Plane 60/60 pair", PAPER, 1600e3, 40, [0.25, 0.9])
    yield from _contact("Helical 20/30 pair", H501, 400e3, 24, [0.25], "coarse")
    yield from _modes("16-tooth pinion", FZG_C.pinion)
    yield from _modes("60-tooth pinion", PAPER.pinion)
