"""Natural frequencies and harmonic response against other solvers and closed forms."""

import math
from dataclasses import replace

import numpy as np
from benchmark_bodies import FV32_FREQUENCIES, fv32_frequencies
from gears import FZG_C, H501
from measuring import markdown_table
from modal_cases import ANSYS, CALCULIX, PAPER_GEAR
from whole_pair import pair_frequencies

from pitchline.analytics.dynamics.peaks import resolving_frequencies
from pitchline.fem import ContactModel
from pitchline.fem.vibration.gear_modes import gear_modes
from pitchline.fem.vibration.harmonic import assembly_response, gear_response
from pitchline.fem.vibration.pair_modes import assembly_modes

_TORQUE = 2e5


def _worst(found, expected) -> str:
    return f"{100 * max(np.ravel(np.divide(found, expected) - 1), key=abs):+.2f} %"


def _frequencies():
    yield "60 teeth, bore 12.7", "ANSYS, in Thamba et al.", gear_modes(PAPER_GEAR).frequency[[0, 1, 3]], ANSYS
    for name, (gear, expected) in CALCULIX.items():
        yield name, "CalculiX", gear_modes(gear).frequency, expected
    yield "Tapered membrane, by the same mode search", "NAFEMS FV32", fv32_frequencies()[:, 0], FV32_FREQUENCIES
    whole = "both whole gears in one matrix"
    plane, solid = ContactModel(FZG_C).solve(_TORQUE, 24), ContactModel(H501).solve(_TORQUE, 12)
    for supports in ("pinion_fixed", "both_free"):
        found = assembly_modes(plane, kind="plane_strain", supports=supports).frequency
        yield f"FZG C assembly, plane, `{supports}`", whole, found, pair_frequencies(plane, 10, supports == "both_free")
    yield "H501 assembly, helical", whole, assembly_modes(solid, 12).frequency, pair_frequencies(solid, 12)


def _responses():
    cycle, force = ContactModel(FZG_C, "solid").solve(_TORQUE, 12), _TORQUE / FZG_C.pinion.base_radius
    sweep = np.linspace(1, 30000, 400)
    full, modal = (
        assembly_response(cycle, 30000, 0.02, method=m).response(sweep, force=force) for m in ("full", "modal")
    )
    static = cycle.model.solve(_TORQUE, [FZG_C.path.points["C"]])
    loaded, probes = static.load_share[0].argmax(), static.probes.pinion
    yield (
        "Tip displacement at 1 Hz",
        "static contact",
        _worst(full.displacement[0, 0], probes.displacement[0, loaded, 0]),
    )
    yield "Root stress at 1 Hz", "static contact", _worst(full.von_mises[0, 2], probes.von_mises[0, loaded, 2])
    yield "Modal method, displacement to 30 kHz", "full method", _worst(modal.displacement, full.displacement)
    yield "Modal method, stress to 30 kHz", "full method", _worst(modal.von_mises, full.von_mises)
    pair = replace(FZG_C, wheel=replace(FZG_C.wheel, bore=0.8))
    natural = gear_modes(pair.wheel, 1, kind="plane_strain").frequency[0]
    model = gear_response(pair, "wheel", 2 * natural, 0.02, kind="plane_strain")
    sweep = resolving_frequencies(lambda f: model.response(f, force=1).displacement, 0.01, 2 * natural, 0.02)
    tip = model.response(sweep, force=1).displacement[:, 0]
    yield "Peak of a wheel on a tiny hub", "1/(2ζ√(1 − ζ²))", _worst(tip.max() / tip[0], 25 / math.sqrt(1 - 0.02**2))
    yield "Frequency of that peak", "its natural frequency", _worst(sweep[tip.argmax()], natural)


def section() -> str:
    rows = [
        [case, source, len(expected), f"{found[0]:.5g}", f"{expected[0]:.5g}", _worst(found, expected)]
        for case, source, found, expected in _frequencies()
    ]
    return f"""## Vibration

Natural frequencies at the default mesh. The whole pairs are coarse, and have a spring at every loaded point.

{markdown_table(["Case", "Reference", "Modes", "First (Hz)", "Its reference (Hz)", "Worst deviation"], rows)}

Harmonic response of the FZG C pair, with a damping ratio ζ of 0.02.

{markdown_table(["Quantity", "Reference", "Worst deviation"], list(_responses()))}
"""
