"""The pressure across a band of contact between half-planes, for any convex gap made of arcs and corners.

With x = centre + half-width · cos φ, a gap whose slope is Σ Aₙ cos nφ is closed by the pressure E*/2 · Σ Aₙ sin nφ.
For a corner and for a step in curvature both sums are closed forms. docs/method.md gives the idea.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pitchline.geometry import SolveError
from pitchline.geometry.common import Array, Indices, Mask
from pitchline.geometry.lazy import cached_property

_ITERATIONS = 200
_CORNER_STEPS = 8
_LAST_TURN = 1e-7
"""Radians. Newton's method leaves its square."""
_TOLERANCE = 1e-8
_SAMPLES = 48
_MOST_BANDS = 0.6
"""A share with a break, from which giving the others one that does nothing is quicker than leaving them out."""


@dataclass(frozen=True)
class GapProfile:
    """The gap between two flanks against x, from a point at which it is zero. Arrays are (bands) or (breaks, bands)."""

    tilt: Array
    curvature: Array
    """Both at x = 0."""
    place: Array
    side: Array
    """1 if a break acts on the x above its place, and −1 if on those below: always away from x = 0."""
    turn: Array
    """What the break adds to the steepness."""
    curvature_step: Array

    def picked(self, index: Indices) -> "GapProfile":
        return GapProfile(*(values.take(index, axis=-1) for values in vars(self).values()))


@dataclass(frozen=True)
class Band:
    """Solved bands. Arrays are (bands), and those of points across them (points, bands)."""

    gap: GapProfile
    modulus: float
    """E*, of both bodies together."""
    line_load: Array
    centre: Array
    half_width: Array
    mean_gap: Array
    """Over φ. With the width, it gives the approach."""

    def picked(self, index: Indices) -> "Band":
        own = (values.take(index) for values in (self.line_load, self.centre, self.half_width, self.mean_gap))
        return Band(self.gap.picked(index), self.modulus, *own)

    @cached_property
    def _cuts(self) -> "_Cuts":
        return _Cuts(self.gap, self.centre, self.half_width)

    @property
    def has_corner(self) -> Mask:
        return np.asarray(((self._cuts.sin > 0) & (self.gap.turn > 0)).any(axis=0))

    @property
    def is_reshaped(self) -> Mask:
        """Whether any break acts on it. Otherwise it is Hertz's."""
        return np.asarray((self._cuts.angle > 0).any(axis=0))

    @property
    def centroid(self) -> Array:
        """The x at which the load acts."""
        cut = self._cuts
        # Integrals of cos 2φ, and of cos φ · cos 2φ, over the part of the band that lies beyond each break.
        plain, weighted = cut.sin * cut.cos, cut.sin * (1 - 2 / 3 * cut.sin**2)
        slopes = self.gap.turn * plain + cut.ramp * (weighted - cut.start * plain)
        second_moment = (self.gap.side * slopes).sum(axis=0)
        return np.asarray(self.centre + self.modulus * self.half_width**2 * second_moment / (4 * self.line_load))

    def _across(self, x: Array) -> tuple[Array, Array]:
        """cos φ and sin φ"""
        cos = ((x - self.centre) / self.half_width).clip(-1.0, 1.0)
        return cos, np.sqrt(1 - cos**2)

    @cached_property
    def _reached(self) -> list["_Reached"]:
        """The first break that acts on each band, then the second on those that have one, and so on."""
        cut, gap = self._cuts, self.gap
        acts = cut.angle > 0
        number = np.cumsum(acts, axis=0) * acts
        found = []
        for nth in range(1, number.max(initial=0) + 1):
            bands, breaks = np.nonzero(nth == number.T)
            flat = breaks * len(self.centre) + bands
            values = [own.take(flat) for own in (gap.side, gap.turn, cut.ramp, cut.angle, cut.cos, cut.sin)]
            if len(bands) < _MOST_BANDS * len(self.centre):
                found.append(_Reached(bands, *values))
                continue
            of_all = np.zeros((len(values), len(self.centre)))
            of_all[:, bands] = values
            found.append(_Reached(slice(None), *of_all))
        return found

    @property
    def _places(self) -> Array:
        """(breaks, bands): the x of each of `_reached`, and the centre where a band has no such break."""
        places = np.tile(self.centre, (len(self._reached), 1))
        for place, reached in zip(places, self._reached, strict=True):
            place[reached.bands] += reached.side * reached.cos * self.half_width[reached.bands]
        return places

    def pressure(self, x: Array) -> Array:
        """It is infinite on a corner."""
        across, sines = self._across(x)
        total = self.gap.curvature * self.half_width * sines
        for bands, side, turn, ramp, angle_k, cos_k, sin_k in self._reached:
            cos, sin = side * across[:, bands], sines[:, bands]
            logarithm = _logarithm(cos, sin, cos_k, sin_k)
            total[:, bands] += ((turn + ramp * (cos - cos_k)) * logarithm + ramp * angle_k * sin) * (1 / np.pi)
        return np.asarray(self.modulus / 2 * total)

    def load_above(self, x: Array) -> Array:
        """The integral of the pressure from x to the upper end of the band, less a constant for each band."""
        across, sines = self._across(x)
        angles = np.arccos(across)
        total = self.gap.curvature * self.half_width / 2 * (angles - sines * across)
        for bands, side, turn, ramp, angle_k, cos_k, sin_k in self._reached:
            cos, sin, angle = side * across[:, bands], sines[:, bands], side * angles[:, bands]
            beyond = cos - cos_k
            spike = beyond * _logarithm(cos, sin, cos_k, sin_k)
            total[:, bands] += side * turn / np.pi * (angle * sin_k - spike)
            if ramp.any():
                of_ramp = sin_k * (sin - angle * cos_k) - beyond * spike + angle_k * (angle - sin * cos)
                total[:, bands] += side * ramp / (2 * np.pi) * of_ramp
        return np.asarray(self.modulus / 2 * self.half_width * total)

    def cells(self, count: int) -> tuple[Array, Array]:
        """(bands, cells): edges that crowd towards the band's ends, and the mean pressure between them."""
        edges = self.centre - self.half_width * np.cos(np.linspace(0, np.pi, count + 1))[:, None]
        return edges.T, np.maximum(-np.diff(self.load_above(edges).T) / np.diff(edges.T), 0)

    def peak(self) -> Array:
        return self._highest(self.pressure, np.zeros(1))

    def mean(self, x: Array, window: float) -> Array:
        """Over a stretch of this length round x."""
        return (self.load_above(x - window / 2) - self.load_above(x + window / 2)) / window

    def highest_mean(self, window: float) -> Array:
        """Over any stretch of this length."""
        return self._highest(lambda x: self.mean(x, window), window * np.linspace(-0.5, 0.5, 5))

    def likely_highest_mean(self, window: float) -> Array:
        """A little under `highest_mean`, from a few stretches across the band and round each break that acts."""
        best = self.mean(self.centre + (self.half_width - window / 2) * np.linspace(-1, 1, 5)[:, None], window).max(
            axis=0
        )
        for reached, places in zip(self._reached, self._places, strict=True):
            bands = reached.bands
            own = self if isinstance(bands, slice) else self.picked(bands)
            # Five stretches that follow on from each other by a quarter of their length share their ends.
            above = own.load_above(places[bands] + window * np.arange(-4, 5)[:, None] / 4)
            best[bands] = np.maximum(best[bands], (above[:5] - above[4:]).max(axis=0) / window)
        return np.asarray(best)

    def _highest(self, function: Callable[[Array], Array], offsets: Array) -> Array:
        """Even samples, those at these `offsets` from each break that acts, then two closer looks round the best."""
        spacing, bands = 2 * self.half_width / _SAMPLES, np.arange(len(self.centre))
        even = self.centre + spacing * (np.arange(_SAMPLES + 1) - _SAMPLES / 2)[:, None]
        x = np.vstack([even, *(self._places + offsets[:, None, None])])
        for _ in range(2):
            best = x[function(x).argmax(axis=0), bands]
            x, spacing = best + spacing * np.linspace(-1, 1, 13)[:, None], spacing / 6
        return np.asarray(function(x).max(axis=0))


class _Reached(NamedTuple):
    """One break of each of some bands."""

    bands: Indices | slice
    side: Array
    turn: Array
    ramp: Array
    angle: Array
    cos: Array
    sin: Array


def _logarithm(cos: Array, sin: Array, cos_k: Array, sin_k: Array) -> Array:
    """ln |sin ½(φ + φk) / sin ½(φ − φk)|: the pressure under a corner at φk. It is zero for one outside the band."""
    ratio = np.maximum(1 - cos * cos_k + sin * sin_k, 1e-15) / np.maximum(np.abs(cos - cos_k), 1e-15)
    return np.asarray(np.log(ratio))


class _Cuts:
    """Where the breaks cut the bands, each seen from its own side: it acts on φ from 0 to `angle`."""

    def __init__(self, gap: GapProfile, centre: Array, half_width: Array) -> None:
        self.start = gap.side * (gap.place - centre) / half_width
        self.cos = self.start.clip(-1.0, 1.0)
        self.sin, self.angle = np.sqrt(1 - self.cos**2), np.arccos(self.cos)
        self.ramp = gap.curvature_step * half_width


def _energy(gap: GapProfile, give: Array, centre: Array, width: Array) -> Array:
    """The mean gap less give · ln(width), then its gradient and its Hessian by centre and width: six rows."""
    cut, side = _Cuts(gap, centre, width), gap.side
    # Integrals of 1, cos φ and cos² φ beyond each break.
    zeroth, first, second = cut.angle, cut.sin, (cut.angle + cut.sin * cut.cos) / 2
    linear, weighted = first - cut.start * zeroth, second - cut.start * first
    on_corner = gap.turn * (cut.sin > 0) / (width * np.maximum(cut.sin, 1e-9))
    of_breaks = np.array(
        [
            (gap.turn * linear + cut.ramp * (weighted - cut.start * linear) / 2) * width,
            side * (gap.turn * zeroth + cut.ramp * linear),
            gap.turn * first + cut.ramp * weighted,
            gap.curvature_step * zeroth + on_corner,
            side * (gap.curvature_step * first + on_corner * cut.cos),
            gap.curvature_step * second + on_corner * cut.cos**2,
        ]
    )
    rows = of_breaks.sum(axis=1) / np.pi
    rows[0] += gap.tilt * centre + gap.curvature * (centre**2 / 2 + width**2 / 4) - give * np.log(width)
    rows[1] += gap.tilt + gap.curvature * centre
    rows[2] += gap.curvature * width / 2 - give / width
    rows[3] += gap.curvature
    rows[5] += gap.curvature / 2 + give / width**2
    return np.asarray(rows)


def solve_band(gap: GapProfile, modulus: float, line_load: Array, earlier: Array | None = None) -> Band:
    """Find where each band lies. `earlier` has the centres and half-widths under much the same load, or NaN.

    The band's ends are where the pressure falls to zero, and those are the minimum of a convex function. Newton's
    method finds it, and halves any step that does not go downhill.
    """
    give = 2 * line_load / (np.pi * modulus)
    centre, width = _first_guess(gap, give, earlier)
    state, share = _energy(gap, give, centre, width), np.ones_like(width)
    found, bands, own = np.empty((3, len(give))), np.arange(len(give)), gap
    for _ in range(_ITERATIONS):
        energy, by_centre, by_width, centre_centre, centre_width, width_width = state
        found[:, bands] = centre, width, energy + give * np.log(width)
        determinant = centre_centre * width_width - centre_width**2
        shift = (centre_width * by_width - width_width * by_centre) / determinant
        widening = (centre_width * by_centre - centre_centre * by_width) / determinant
        gain = -(shift * by_centre + widening * by_width)
        moving = np.flatnonzero(~(np.abs(gain) < _TOLERANCE * np.maximum(give, np.abs(own.tilt * centre))))
        if not moving.size:
            return Band(gap, modulus, line_load, *found)
        if moving.size < len(bands):
            own, bands, state = own.picked(moving), bands.take(moving), state.take(moving, axis=1)
            give, centre, width, share = (values.take(moving) for values in (give, centre, width, share))
            shift, widening, gain = (values.take(moving) for values in (shift, widening, gain))
        length = np.minimum(share, 0.7 * width / np.maximum(-widening, 1e-300))
        tried = centre + length * shift, width + length * widening
        trial = _energy(own, give, *tried)
        better = trial[0] <= state[0] - 0.2 * length * gain
        centre, width = np.where(better, tried, (centre, width))
        state = np.where(better, trial, state)
        share = np.where(better, np.minimum(4 * length, 1), length / 2)
    raise SolveError("The pressure across a band of contact did not converge.")


def _first_guess(gap: GapProfile, give: Array, earlier: Array | None) -> tuple[Array, Array]:
    """Beside a corner, the band that it alone would leave. Elsewhere the earlier one, or Hertz's."""
    hertz = np.sqrt(2 * give / gap.curvature)
    centre, width = np.zeros_like(hertz), hertz.copy()
    if earlier is not None:
        centre, width = np.where(np.isnan(earlier), (centre, width), earlier)
    distance = np.where(gap.turn > 0, np.abs(gap.place), np.inf)
    near = np.flatnonzero(distance.min(axis=0) < hertz)
    if near.size:
        corner = distance[:, near].argmin(axis=0), near
        place, side, curvature = gap.place[corner], gap.side[corner], gap.curvature[near]
        slope = side * (gap.tilt[near] + curvature * place)
        cos, width[near] = _over_one_corner(slope, curvature, gap.turn[corner], give[near])
        centre[near] = place - side * width[near] * cos
    return centre, width


def _over_one_corner(slope: Array, curvature: Array, turn: Array, give: Array) -> tuple[Array, Array]:
    """cos φ at the corner, and the half-width. `slope` is the gap's just before the corner.

    In φ the equation is smooth, even where a steep corner lies at the very end of the band.
    """
    steep, hertz_term = turn / np.pi, 2 * curvature * give
    # The sign of the slope in the corner's middle tells in which half of the band it lies. Newton's method keeps to
    # that half. It starts where a very mild corner would lie, which for a steep one is the band's end.
    is_upper = slope + turn / 2 > 0
    low, high = np.where(is_upper, 0.0, np.pi / 2), np.where(is_upper, np.pi / 2, np.pi)
    angle = np.arccos(((slope + turn / 2) / np.sqrt(hertz_term)).clip(-1.0, 1.0))
    for _ in range(_CORNER_STEPS):
        sin, cos = steep * np.sin(angle), np.cos(angle)
        root = np.sqrt(sin * sin + hertz_term)
        reach = root - sin
        rate = steep + reach * (sin / steep + steep * cos * cos / root)
        step = (slope - reach * cos + steep * angle) / rate
        before, angle = angle, (angle - step).clip(low, high)
        if np.abs(angle - before).max() < _LAST_TURN:
            break
    sin = steep * np.sin(angle)
    return np.cos(angle), 2 * give / (np.sqrt(sin * sin + hertz_term) + sin)
