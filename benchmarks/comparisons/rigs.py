"""Three published measurements, as they come out."""

from collections.abc import Iterator

import rigs
from measuring import markdown_table


def _comparisons() -> Iterator[tuple[str, str, str, float, float]]:
    for kind in ("solid", "plane_strain"):
        for place, ours in rigs.munro_stiffness(kind).items():
            yield "Munro et al.", f"One pair's stiffness {place}, N/(mm·µm)", kind, ours, rigs.MUNRO_STIFFNESS[place]
    for place, ours in rigs.lisle_stress().items():
        yield "Lisle et al.", f"Root stress, {place}, MPa", "plane_stress", ours, rigs.LISLE_STRESS[place]
    for kind in ("solid", "plane_strain"):
        yield "Oswald et al.", "Root strain, µm/m", kind, rigs.oswald_microstrain(kind), rigs.OSWALD_MICROSTRAIN


def section() -> str:
    rows = [
        [rig, quantity, f"`{kind}`", f"{ours:.4g}", f"{measured:g}", f"{100 * (ours / measured - 1):+.1f}"]
        for rig, quantity, kind, ours, measured in _comparisons()
    ]
    sharper = rigs.oswald_microstrain("solid", cutter_radius=0.2)
    return f"""
## Test rigs

All three are static tests of spur gears, and nothing is fitted to them. The papers were not seen: their figures, and
what has to be assumed, are as the public OpenPhysicsAI project transcribes them.
`tests/support/rigs.py` has the models.

{markdown_table(["Rig", "Quantity", "Model", "Pitchline", "Measured", "Deviation (%)"], rows)}

The miss on the last rig is not explained. Its cutter's tip radius is assumed, and halving that gives {sharper:.0f} µm/m
in the solid. The measured value is read from a figure.

The sources are Munro, Palmer and Morrish, Proc. IMechE C 215 (2001) 793–803; Lisle, Shaw and Frazer, Mechanism and
Machine Theory 111 (2017) 1–9; and Oswald, Townsend, Rebbechi and Lin, NASA TM-107223 (1996).
"""
