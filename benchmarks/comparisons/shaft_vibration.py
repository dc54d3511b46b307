"""The natural frequencies of a geared pair of shafts against CalculiX, and those of the dynamic model beside them."""

import tempfile
from pathlib import Path

import calculix_shafts
import numpy as np
from measuring import markdown_table
from shafted_pairs import HELICAL, SPUR, TORQUE

from pitchline.analytics.dynamics.drive import Drive
from pitchline.analytics.dynamics.table_making import finite_element_table
from pitchline.fem import ContactModel, assembly_modes
from pitchline.geometry import PerGear
from pitchline.pipeline.analyses.dynamic.shafts import ElasticShafts

_MODES = 12


def _percent(found, expected) -> str:
    return f"{100 * max(np.ravel(np.divide(found, expected) - 1), key=abs):+.1f} %"


def _dynamic_frequencies(cycle):
    """The three lowest that the mesh drives by a hundredth of its stiffness or more."""
    shafts, force = ElasticShafts(0.05), TORQUE / cycle.model.pair.pinion.base_radius
    teeth = shafts.teeth(cycle)
    table = finite_element_table(teeth.model, force * np.array([0.85, 1, 1.18]), force, 24, teeth.gap)
    drive = Drive(0.17, PerGear(None, None), 0.0, np.inf, shafts)
    found = drive.oscillator(cycle.model.pair, cycle.model, table, TORQUE, cycle).resonances
    return found.frequency[found.mesh_coupling > 0.01 * cycle.tangent_stiffness.mean()][:3] / (2 * np.pi)


def section() -> str:
    against_solids, against_modes = [], []
    for name, pair, supports in (("Spur", SPUR, "pinion_fixed"), ("Helical, 25°", HELICAL, "both_free")):
        cycle = ContactModel(pair).solve(TORQUE, 24)
        with tempfile.TemporaryDirectory() as folder:
            expected = calculix_shafts.frequencies(pair, TORQUE, _MODES, Path(folder), supports == "pinion_fixed")
        found = assembly_modes(cycle, _MODES, supports=supports).frequency
        first = [f"{found[0]:.0f}", f"{expected[0]:.0f}"]
        against_solids.append([name, f"`{supports}`", *first, f"{expected[-1]:.0f}", _percent(found, expected)])
        modes, own = assembly_modes(cycle, 16, supports="both_free"), _dynamic_frequencies(cycle)
        driven = modes.frequency[modes.mesh_coupling > 0.01 * cycle.tangent_stiffness.mean()][:3]
        listed = (", ".join(f"{frequency:.0f}" for frequency in each) for each in (own, driven))
        against_modes.append([name, *listed, _percent(own, driven)])
    columns = ["Pair", "Supports", "First (Hz)", "CalculiX (Hz)", "Its last (Hz)", "Worst deviation"]
    return f"""## Vibration on shafts

An overhung pinion of 18 teeth drives a wheel of 27 between its bearings, on plain shafts of 32 and 40 mm. In CalculiX
both shafts and both whole gears are solid, and springs stand for the bearings and the mesh. The mesh's stiffness from
bore to bore is Pitchline's. The tolerance for the lowest {_MODES} modes is {100 * calculix_shafts.TOLERANCE:.0f} %: a
third each for beam theory, the gears' meshes and the joint between them.

{markdown_table(columns, against_solids)}

The three lowest resonances that the mesh drives, with both shafts free to turn.

{markdown_table(["Pair", "`dynamic` (Hz)", "The assembly (Hz)", "Worst deviation"], against_modes)}
"""
