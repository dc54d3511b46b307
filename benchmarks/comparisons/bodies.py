"""Gears with a rim, a web and a hub against brute-force solutions and CalculiX."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from body_cases import (
    HELICAL_DECK,
    MODAL_DECKS,
    THIN_RIM,
    WEBBED,
    WEBBED_MODES,
    WEBBED_TOLERANCE,
    deck_deviations,
    deck_frequencies,
    rim_stresses,
)
from measuring import markdown_table
from resolved_cases import face_deviations

from pitchline.fem import gear_modes


def _static_rows() -> Iterator[list[str]]:
    for case in WEBBED:
        found = face_deviations(case)
        yield [
            case.whole.name,
            *(f"{100 * found[key]:+.1f} ({100 * most:g})" for key, most in WEBBED_TOLERANCE.items()),
        ]


def _other_rows(folder: Path) -> Iterator[tuple[str, str, float]]:
    for name, (gear, expected) in WEBBED_MODES.items():
        yield f"50 teeth, {name}", "Ten frequencies", max(gear_modes(gear).frequency / expected - 1, key=abs)
    for number, (name, source) in enumerate(MODAL_DECKS.items()):
        ours, theirs = deck_frequencies(source, folder / f"modes {number}")
        yield f"Exported deck: {name}", "Eight frequencies", max(ours / theirs - 1, key=abs)
    name, found = "Exported deck: helical, a web at one end", deck_deviations(HELICAL_DECK, folder / "contact")
    yield name, "Transmission error", found["transmission_error"]
    yield name, "Load on one half of the face, as a part of the whole", found["share_of_one_half"]
    name, (ours, theirs) = "A rim of half a module, under our contact forces", rim_stresses(THIN_RIM, 0.83, folder)
    yield name, "Highest root stress", ours.max() / theirs.max() - 1
    yield name, "Lowest root stress", ours.min() / theirs.min() - 1
    yield name, "Highest in each gap, as a part of the peak", max((ours - theirs)[:, 0], key=abs) / theirs.max()


def section() -> str:
    with tempfile.TemporaryDirectory() as folder:
        rows = [[case, quantity, f"{100 * found:+.1f}"] for case, quantity, found in _other_rows(Path(folder))]
    return f"""## Rims and webs

A webbed wheel against brute-force solutions of whole gears, at the default mesh. Deviations are in per cent, with the
tolerance in brackets. That of a strip is a part of the mean load.

{markdown_table(["Case", "Transmission error", "Root stress", "Worst strip"], list(_static_rows()))}

The first two rows below are against the same solver, and the others against CalculiX. The decks are coarse.

{markdown_table(["Case", "Quantity", "Worst deviation (%)"], rows)}
"""
