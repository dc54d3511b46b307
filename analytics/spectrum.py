"""The loads that gears see in their life."""

import math
from dataclasses import dataclass

import numpy as np

from pitchline.geometry import DesignError
from pitchline.geometry.common import Array, Indices, Mask
from pitchline.geometry.diagnostics import warn

USUAL_LIFE = 20_000.0
"""Hours, where none are given."""
_FEW_LOADS = 100
"""A record with no more different loads than this keeps each of them."""
_TORQUE_STEP = 0.03
_DAMAGE_EXPONENT = 8
"""Of torque. It only tells where the damage lies, and so where the classes must be narrow."""
_SPEED_CLASSES = 8
_STILL, _IDLE = 0.005, 0.01
"""Of the speed and of the torque that a hundredth of the rows exceed."""
_NEGLIGIBLE = 0.002
_SLIGHT_REVERSAL = 0.1
"""Of the peak torque. Even in every cycle, it would cost a root only about 4 % of its strength."""
_SHORT = 24.0
"""Hours. A spectrum that lasts less is probably a sample of the life."""


@dataclass(frozen=True, eq=False)
class Spectrum:
    """A load spectrum: each array has a value for each bin.

    Attributes:
        torque: On the pinion, in N·mm. A negative one loads the coast flanks.
        speed: Of the pinion, in rad/s. Zero is standstill, and a negative one is reverse.
        time: In s.

    Raises:
        DesignError: The arrays differ in length, a value is not finite, or a time is negative.
    """

    torque: Array
    speed: Array
    time: Array

    def __post_init__(self) -> None:
        columns = self.torque, self.speed, self.time
        if len({np.shape(column) for column in columns}) > 1 or not all(np.isfinite(own).all() for own in columns):
            raise DesignError("Each bin needs a finite torque, speed and time.", key="spectrum")
        if (self.time < 0).any():
            raise DesignError("A bin's time is negative.", key="spectrum")

    def __len__(self) -> int:
        return len(self.torque)

    @property
    def turns(self) -> Array:
        """Of the pinion in each bin, whichever way."""
        return np.abs(self.speed) * self.time / (2 * math.pi)

    @property
    def work(self) -> Array:
        """That passes through the mesh in each bin, whichever way, in N·mm."""
        return np.asarray(np.abs(self.torque * self.speed) * self.time)

    @property
    def is_running(self) -> Mask:
        """Whether each bin turns under load, and so has load cycles and losses."""
        return np.asarray((self.torque != 0) & (self.speed != 0))

    @property
    def levels(self) -> Array:
        """The different torques other than zero, rising, in N·mm. Each takes one solve."""
        return np.unique(self.torque[self.torque != 0])

    @property
    def reversal(self) -> float:
        """The highest torque on the lighter side over that on the heavier; zero if it is slight, or there is none."""
        lighter, heavier = sorted((self.torque.max(), -self.torque.min()))
        return float(lighter / heavier) if lighter > _SLIGHT_REVERSAL * heavier else 0.0

    def by_bin(self, of_levels: Array) -> Array:
        """Return values whose first axis runs over the `levels` with one over the bins instead; zero without load."""
        values = np.zeros((len(self), *of_levels.shape[1:]))
        loaded = self.torque != 0
        values[loaded] = of_levels[np.searchsorted(self.levels, self.torque[loaded])]
        return values

    def in_classes(self) -> "Spectrum":
        """Return a long record, such as a time series, as a few hundred bins, by falling torque.

        A few different loads are kept as they are. Of many, the noise round zero is taken for rest, and the others are
        sorted into classes that keep their time, turns and work, and the highest torque each way.
        """
        rows = _lasting(self)
        by_torque, by_speed = (np.unique(own, return_inverse=True)[1] for own in (rows.torque, rows.speed))
        cell = _numbered(by_torque, by_speed)
        if cell.max() >= _FEW_LOADS:
            rows = _without_noise(rows)
            by_torque = _torque_classes(rows)
            size = np.sqrt(np.abs(rows.speed) / (np.abs(rows.speed).max() or 1.0))
            cell = _numbered(by_torque, (np.sign(rows.speed) * np.ceil(_SPEED_CLASSES * size)).astype(np.intp))
        weight = np.where(rows.speed != 0, rows.turns, rows.time)
        one_of_each = np.unique(cell, return_index=True)[1]
        torque = _means(rows.torque, weight, by_torque)[by_torque[one_of_each]]
        speed, time = _means(rows.speed, rows.time, cell), np.bincount(cell, rows.time)
        order = np.lexsort((speed, -torque))
        return Spectrum(torque[order], speed[order], time[order])


def _lasting(rows: Spectrum) -> Spectrum:
    """A row of no time stays only if it is a peak, and then as one at standstill."""
    lasts = rows.time > 0
    kept = lasts | (rows.torque > rows.torque[lasts].max(initial=0)) | (rows.torque < rows.torque[lasts].min(initial=0))
    return Spectrum(rows.torque[kept], (rows.speed * lasts)[kept] + 0.0, rows.time[kept])


def _without_noise(rows: Spectrum) -> Spectrum:
    """A sensor at rest would otherwise count as gears that creep under a light load."""
    torque, speed = np.abs(rows.torque), np.abs(rows.speed)
    is_still, is_idle = (own < band * np.quantile(own, 0.99) for own, band in ((speed, _STILL), (torque, _IDLE)))
    harm = rows.turns * (torque / torque.max()) ** _DAMAGE_EXPONENT
    # A slow turn under a high torque is no noise.
    is_still &= harm[is_still].sum() < _NEGLIGIBLE * harm.sum()
    is_idle &= rows.work[is_idle].sum() < _NEGLIGIBLE * rows.work.sum()
    return Spectrum(np.where(is_idle, 0.0, rows.torque), np.where(is_still, 0.0, rows.speed), rows.time)


def _torque_classes(rows: Spectrum) -> Indices:
    """Even up to the torque that does the damage, and from there in a constant ratio."""
    classes = np.zeros(len(rows), dtype=np.intp)
    is_still = rows.speed == 0
    for sign in (1, -1):
        for part, weight in ((~is_still, rows.turns), (is_still, rows.time)):
            own = np.flatnonzero(part & (sign * rows.torque > 0))
            if not own.size:
                continue
            size = np.abs(rows.torque[own]) / np.abs(rows.torque[own]).max()
            # At standstill only the highest counts, so all the rest make one class.
            steps = np.ones(len(own)) if part is is_still else _steps(size, weight[own])
            classes[own] = sign * np.where(size == 1, steps.max() + 1, steps)
    return _numbered(classes, is_still.astype(np.intp))


def warn_of_short_life(spectrum: Spectrum) -> None:
    if (hours := float(spectrum.time.sum()) / 3600) < _SHORT:
        warn(
            "short_spectrum",
            f"Damage and safety are for a life of only {hours:.3g} h, which is all that the spectrum lasts. If that is "
            "a sample of the duty, give the life as load.hours.",
        )


def _steps(size: Array, weight: Array) -> Array:
    """The class of each torque, counted from 1."""
    damaging = np.average(size**_DAMAGE_EXPONENT, weights=weight) ** (1 / _DAMAGE_EXPONENT)
    share = size / damaging
    return np.asarray(np.ceil((np.minimum(share, 1) + np.log(np.maximum(share, 1))) / _TORQUE_STEP))


def _numbered(first: Indices, second: Indices) -> Indices:
    """A number from 0 for each different pair of them."""
    second = second - second.min()
    return np.unique(first * (second.max() + 1) + second, return_inverse=True)[1]


def _means(values: Array, weight: Array, group: Indices) -> Array:
    """Taken from a member of each group, so that one of equal values keeps that value to the last digit."""
    member = values[np.unique(group, return_index=True)[1]]
    offsets, weights = np.bincount(group, weight * (values - member[group])), np.bincount(group, weight)
    return np.asarray(member + offsets / np.where(weights > 0, weights, 1.0))


def require_no_application_factor(ka: object) -> None:
    """Beside a spectrum."""
    if ka not in (None, 1):
        raise DesignError(
            "KA stands for the overloads that the spectrum already holds, so they would count twice.",
            "Leave it out. For shocks that the spectrum lacks, add bins or raise its torques.",
            "ka",
        )
