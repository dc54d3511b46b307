"""Where the mesh frequency and its harmonics meet the natural frequencies."""

from dataclasses import dataclass

import numpy as np

from pitchline.geometry.common import Array, Indices


@dataclass(frozen=True)
class Crossing:
    mode: int
    """Counted from 1."""
    harmonic: int
    """Of the mesh frequency."""
    speed_rpm: float
    """Of the pinion."""
    lowest_speed_rpm: float
    highest_speed_rpm: float
    """A turning gear meets the mesh force at h·z ± n times its speed, in a mode of n nodal diameters."""
    near_running_speed: bool


def distinct_modes(frequency: Array) -> Indices:
    """The first of each group of equal frequencies."""
    return np.flatnonzero(np.diff(frequency, prepend=0) > 1e-6 * frequency)


def crossings(
    frequency: Array, sideband: Array, pinion_teeth: int, harmonics: int, speed_rpm: float | None, margin: float
) -> tuple[Crossing, ...]:
    """`sideband` is each mode's nodal diameters over the teeth of its gear, at most one half."""
    found = []
    for index in distinct_modes(frequency).tolist():
        for harmonic in range(1, harmonics + 1):
            # The upper sideband meets the mode at the lowest speed, and the lower one at the highest.
            orders = pinion_teeth * (harmonic + sideband[index] * np.array([0, 1, -1]))
            middle, low, high = (60 * frequency[index] / orders).tolist()
            near = speed_rpm is not None and low <= speed_rpm * (1 + margin) and high >= speed_rpm * (1 - margin)
            found.append(Crossing(index + 1, harmonic, middle, low, high, near))
    return tuple(found)
