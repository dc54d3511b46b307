"""A set of modes in which a gear's response to given loads is complete, up to some frequency.

`modal` takes the natural modes to well above that frequency, and for the rest two residual shapes per load and
harmonic: the static response, and the response to that shape's inertia. `full` needs no natural mode. It
solves the unreduced equations by block Lanczos iteration, whose one Krylov space serves every frequency.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Literal

import numpy as np

from pitchline.geometry import SolveError

from .gear_modes import GearModes, refine, ritz_modes
from .mode_search import modes_below
from .ritz import Subspace, extend
from .substructure import Dense, Substructure
from .tooth_loads import ToothLoads

Method = Literal["full", "modal"]

MODAL_REACH = 2.5
"""The highest natural frequency kept, over the highest one answered for."""
_TOLERANCE = 1e-4
_ITERATIONS = 150
_BATCH = 16
"""Harmonics solved together, which bounds the memory for any number of teeth."""


def response_modes(
    gear: Substructure,
    loads: ToothLoads,
    limit: float,
    turning: bool,
    method: Method,
    modulus: complex = 1.0,
    further: Mapping[int, Dense] | None = None,
) -> Iterator[GearModes]:
    """By harmonic, for eigenvalues up to `limit`. The `full` method needs the damped `modulus` to converge.

    `further` has more loads on the sector in some harmonics, such as the inertia of a moving bore.
    """
    rough = modes_below(gear, MODAL_REACH**2 * limit, turning) if method == "modal" and limit else {}
    harmonics = iter(gear.harmonics)
    while spaces := [Subspace(gear, harmonic, turning) for harmonic in islice(harmonics, _BATCH)]:
        forces = []
        for space in spaces:
            on_sector = loads.of_harmonic(space.phase)
            if further and space.harmonic in further:
                on_sector = np.hstack([on_sector, further[space.harmonic]])
            forces.append(np.hstack([gear.contract(on_sector, space.phase), space.momentum]))
        refine(gear, spaces, rough)
        extend(gear, spaces, forces)
        if method == "full":
            _iterate(gear, spaces, forces, limit, modulus)
        elif limit:
            # The flexibility alone leaves errors of some per cent between the peaks.
            extend(gear, spaces, [space.next_loads for space in spaces])
        yield from (ritz_modes(gear, space) for space in spaces)
    if turning:
        inertia = gear.teeth * (gear.momentum @ gear.mesh.rotation) ** 2
        still = np.zeros((len(gear.momentum), 1), dtype=complex)
        yield GearModes(gear.mesh, np.zeros(1), np.zeros(1, np.intp), still, np.array([1 / math.sqrt(inertia)]))


def _iterate(
    gear: Substructure, spaces: Sequence[Subspace], forces: Sequence[Dense], limit: float, modulus: complex
) -> None:
    pending = list(zip(spaces, forces, strict=True))
    for _ in range(_ITERATIONS):
        extend(gear, [space for space, _ in pending], [space.next_loads for space, _ in pending])
        pending = [(space, force) for space, force in pending if not _converged(space, force, limit, modulus)]
        if not pending:
            return
    raise SolveError(f"The harmonic response did not converge in {_ITERATIONS} iterations. Lower the top frequency.")


def _converged(space: Subspace, forces: Dense, limit: float, modulus: complex) -> bool:
    """Whether the last step's shapes hardly count, at the top of the range and at every resonance in it."""
    if not space.latest:
        return True
    flexibility, weights = space.ritz()
    worst = np.r_[limit, 1 / flexibility[flexibility * limit > 1]]
    static = weights.conj().T @ (space.shapes.conj().T @ forces)
    response = np.abs(weights @ (static / (modulus - np.outer(worst, flexibility))[:, :, None])) ** 2
    return bool((response[:, -space.latest :].sum(axis=1) <= _TOLERANCE**2 * response.sum(axis=1)).all())
