"""A ring on supports, with the mesh at each place between two of them."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from pitchline.geometry import PerGear
from pitchline.geometry.common import Array

if TYPE_CHECKING:
    from pitchline.fem.contact.model import ContactModel

_PLACES = {"solid": 8, "plane": 24}
"""At most. Half a pitch between two is close enough."""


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
    first = ring.supports.spacing * np.arange(count) / count
    cycles = [at_place(model, place).solve(torque, positions) for place in first.tolist()]
    return MeshPlaces(
        first,
        np.array([cycle.transmission_error.mean() for cycle in cycles]),
        PerGear(*np.array([cycle.root_stress.map(np.max) for cycle in cycles]).T),
        np.array([cycle.round_peak_pressure.pressure.max() for cycle in cycles]),
    )
