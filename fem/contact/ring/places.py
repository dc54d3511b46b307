"""A ring on supports, with the mesh at each place between two of them."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from pitchline.geometry import PerGear
from pitchline.geometry.common import Array

if TYPE_CHECKING:
    from pitchline.fem.contact.model import ContactModel

_PLACES = {"solid": 8, "plane": 12}
"""Even steps, at most. Half a pitch between two is close enough."""


@dataclass(frozen=True)
class MeshPlaces:
    """Each array has a value for each place. The stresses are peaks over a cycle there."""

    first: Array
    """As in `Supports`, from 0 up to their spacing."""
    transmission_error: Array
    """The mean over the cycle."""
    root_stress: PerGear[Array]
    pressure: Array


def at_place(model: "ContactModel", first: float) -> "ContactModel":
    """With a support so far clockwise from the mesh. It shares the model's tables."""
    ring = model.pair.wheel
    assert ring.supports
    return model.with_pair(replace(model.pair, wheel=replace(ring, supports=replace(ring.supports, first=first))))


def mesh_places(model: "ContactModel", torque: float, positions: int) -> MeshPlaces:
    """Each cycle is solved at so many `positions`."""
    ring = model.pair.wheel
    assert ring.supports
    most = _PLACES["solid" if model.kind == "solid" else "plane"]
    count = min(2 * max(round(ring.tooth_count / ring.supports.count), 2), most)
    spacing = ring.supports.spacing

    def figures(first: float) -> list[float]:
        cycle = at_place(model, first).solve(torque, positions)
        pressure = cycle.round_peak_pressure.pressure.max()
        return [cycle.transmission_error.mean(), pressure, *cycle.root_stress.map(np.max)]

    step = spacing / count
    found = {first: figures(first) for first in (step * np.arange(count)).tolist()}
    # Beside a support the ring's stress peaks within a pitch or two, which even steps can miss.
    while step > 0.51 * abs(ring.pitch_angle):
        step, worst = step / 2, max(found, key=lambda first: found[first][-1])
        found |= {first: figures(first) for first in ((worst - step) % spacing, (worst + step) % spacing)}
    error, pressure, *stress = np.array([found[first] for first in sorted(found)]).T
    return MeshPlaces(np.array(sorted(found)), error, PerGear(*stress), pressure)
