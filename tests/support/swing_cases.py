"""The swing of the transmission error, by CalculiX on Pitchline's own contact decks."""

from concurrent.futures import ThreadPoolExecutor

import ccx
import numpy as np
from gears import FZG_C, H501, make_pair, relieved

from pitchline.fem import ContactModel
from pitchline.pipeline.exchange.solver.contact_deck import contact_deck

SWINGS = {
    "FZG C, plane strain": (FZG_C, 3e5, "normal"),
    "30/30 with a long relief, plane strain": (relieved(make_pair((30, 30), 3, 30), 0.006, 91.2), 2e5, "normal"),
    "H501, solid, on the coarse deck": (H501, 3e5, "coarse"),
}
SWING_TOLERANCE = 0.05
"""Of the swing. That is about 1 % of the mean error, which is the tolerance on a single position."""


def swings(name, folder):
    """Ours and CalculiX's in µm, between the positions of our highest and lowest error."""
    pair, torque, deck_mesh = SWINGS[name]
    cycle = ContactModel(pair).solve(torque, 40)
    error = cycle.transmission_error
    decks = []
    for index in (error.argmin(), error.argmax()):
        at = ContactModel(pair, mesh=deck_mesh).solve(torque, [cycle.position[index]])
        decks.append(folder / f"position{index}.inp")
        decks[-1].write_text(contact_deck(name, at), "ascii")
    with ThreadPoolExecutor(2) as pool:
        low, high = map(ccx.transmission_error, pool.map(ccx.solve, decks))
    return 1000 * float(np.ptp(error)), high - low
