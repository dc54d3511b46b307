"""Sizes the helix slope and the crowning from the loaded contact."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from pitchline.fem.compliance.store import ComplianceStore, Tabulator
from pitchline.fem.contact.cycle import cycle_steps
from pitchline.fem.contact.face import over_a_module
from pitchline.fem.contact.model import ContactModel
from pitchline.fem.meshing.resolution import MeshLevel
from pitchline.geometry import DesignError, GearPair, SolveError
from pitchline.geometry.common import GEAR_NAMES, Array
from pitchline.geometry.hub import web_of

_PROBE = 0.02
"""Of the mesh's deflection: the change by which the load's slopes are found."""
_TOLERANCE = 2e-3
_ITERATIONS, _UNDAMPED = 40, 4
_TRIED = np.linspace(-1, 1, 4001)


def size_lead_correction(
    model: ContactModel, torque: float, helix_slope: tuple[str, ...] = ("pinion",), crowning: tuple[str, ...] = ()
) -> GearPair:
    """Size lead corrections from the loaded contact, as `helix_slope: auto` and `crowning: auto` do in a workflow.

    They answer all that the model holds: shafts, bearings, webs, the helix and the pair's `misalignment`. Nothing is
    allowed for errors of manufacture.

    Args:
        model: A solid one.
        torque: On the pinion, in N·mm.
        helix_slope: Whose slope to size: `pinion`, `wheel`, both or neither. Two gears get equal amounts.
        crowning: Likewise.

    Returns:
        The pair with the slope that centres the load on the face, or on each helix, and the crowning that makes the
        peak of that load least. The load is the mean over a mesh cycle and over one module of the face.

    Raises:
        DesignError: The model is a plane one, or the load is more than it covers.
        SolveError: The amounts did not settle.
    """
    if model.kind != "solid":
        raise DesignError("A plane model cannot size a correction along the face.", "Use kind: solid.", "model.kind")
    if unknown := {*helix_slope, *crowning} - set(GEAR_NAMES):
        raise DesignError(f"There is no gear named {min(unknown)!r}.", "Use pinion or wheel.", "gears")
    if not (helix_slope or crowning):
        return model.pair

    def corrected(amounts: Array) -> GearPair:
        gears = model.pair.gears._asdict()
        for key, names, amount in (("helix_slope", helix_slope, amounts[0]), ("crowning", crowning, amounts[1])):
            gears |= {name: replace(gears[name], **{key: float(amount) / len(names)}) for name in names}
        return replace(model.pair, **gears)

    amounts, steps = np.zeros(2), cycle_steps(model)
    first = model.with_gaps_of(corrected(amounts)).solve(torque, steps)
    deflection = float(first.mesh_deflection.mean())
    if helix_slope:
        tilt = model.pair.misalignment + (first.shafts.misalignment if first.shafts else 0.0)
        amounts[0] = -tilt * model.pair.helix_width / model.pair.overall_width
    from_middle = model.face - model.hand * (model.face * model.hand).mean()
    probes = _PROBE * deflection * np.eye(2)[[bool(helix_slope), bool(crowning)]]
    damping, last = 1.0, np.zeros(2)
    for iteration in range(_ITERATIONS):
        loads = _face_loads(model, [corrected(amounts + probe) for probe in (0, *probes)], torque, steps)
        rates = probes.T @ (loads[1:] - loads[0]) / (_PROBE * deflection) ** 2
        step = _best_step(loads[0], rates, from_middle, amounts[1], deflection + np.abs(amounts).max())
        if iteration >= _UNDAMPED and step @ last < 0:
            # The peak passes from one strip to another, and whole steps would go to and fro.
            damping /= 2
        amounts, last = amounts + damping * step, step
        if damping * np.abs(step).max() < _TOLERANCE * deflection:
            return corrected(amounts)
    raise SolveError(f"The lead correction did not settle in {_ITERATIONS} iterations. Give its amounts.")


def web_misalignment(model: ContactModel, torque: float) -> float:
    """The misalignment that the rims' tilt on their webs amounts to: what a slope must undo to centre the load.

    It is found with plain teeth on rigid bores. The little that a helix does on full discs is in it.
    """
    plain = model.pair.unmodified.on_rigid_bores
    if not any(map(web_of, plain.gears)):
        return 0.0
    return _web_misalignment(plain, torque, model.mesh, model.tabulator)


@lru_cache(maxsize=8)
def _web_misalignment(pair: GearPair, torque: float, mesh: MeshLevel, tables: Tabulator | ComplianceStore) -> float:
    slope = size_lead_correction(ContactModel(pair, "solid", mesh, tables), torque).pinion.helix_slope
    return -slope * pair.overall_width / pair.pinion.helix_width


def _face_loads(model: ContactModel, pairs: list[GearPair], torque: float, steps: int) -> Array:
    solved = model.solve_many(pairs, torque, steps)
    if reason := max(solved.reasons):
        raise DesignError("The lead correction cannot be sized.", reason, "torque")
    return over_a_module(model, solved.face_load)


def _best_step(load: Array, rates: Array, from_middle: Array, crowning: float, reach: float) -> Array:
    """If the `load` were linear in the slope and the crowning. What is not to be sized has no `rates`."""
    crownings = np.maximum(reach * _TRIED**3, -crowning) if rates[1].any() else np.zeros(1)
    loads = load + np.outer(crownings, rates[1])
    slopes = np.zeros(len(crownings))
    if rates[0].any():
        slopes = np.clip(-(loads @ from_middle) / (rates[0] @ from_middle), -reach, reach)
    best = (loads + np.outer(slopes, rates[0])).max(axis=1).argmin()
    return np.array([slopes[best], crownings[best]])
