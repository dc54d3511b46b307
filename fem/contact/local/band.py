"""The pressure across a band of contact between half-planes, for any convex gap made of arcs and corners.

With x = centre + half-width · cos φ, a gap whose slope is Σ Aₙ cos nφ is closed by the pressure E*/2 · Σ Aₙ sin nφ.
For a corner and for a step in curvature both sums are closed forms. docs/method.md gives the idea.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace

import numpy as np

from pitchline.geometry import SolveError
from pitchline.geometry.common import Array, Indices, Mask

_ITERATIONS = 200
_CORNER_STEPS = 5
_TOLERANCE = 1e-8
_SAMPLES = 64


@dataclass(frozen=True)
class GapProfile:
    """The gap between two flanks against x, from a point at which it is zero. Arrays are (bands) or (bands, breaks)."""

    tilt: Array
    curvature: Array
    """Both at x = 0."""
    place: Array
    side: Array
    """1 if a break acts on the x above its place, and −1 if on those below: always away from x = 0."""
    turn: Array
    """What the break adds to the steepness."""
    curvature_step: Array

    def picked(self, index: Indices | Mask) -> "GapProfile":
        return GapProfile(*(getattr(self, field.name)[index] for field in fields(self)))


@dataclass(frozen=True)
class Band:
    """Solved bands. Arrays are (bands), and those of points across them (bands, points)."""

    gap: GapProfile
    modulus: float
    """E*, of both bodies together."""
    line_load: Array
    centre: Array
    half_width: Array
    mean_gap: Array
    """Over φ. With the width, it gives the approach."""

    def picked(self, index: Indices | Mask) -> "Band":
        own = {name: getattr(self, name)[index] for name in ("line_load", "centre", "half_width", "mean_gap")}
        return replace(self, gap=self.gap.picked(index), **own)

    @property
    def has_corner(self) -> Mask:
        inside = np.abs(self.gap.place - self.centre[:, None]) < self.half_width[:, None]
        return np.asarray((inside & (self.gap.turn > 0)).any(axis=1))

    @property
    def centroid(self) -> Array:
        """The x at which the load acts."""
        cut = _Cuts(self.gap, self.centre, self.half_width)
        # Integrals of cos 2φ, and of cos φ · cos 2φ, over the part of the band that lies beyond each break.
        plain, weighted = cut.sin * cut.cos, cut.sin - 2 * cut.sin**3 / 3
        slopes = self.gap.turn * plain + cut.ramp * (weighted - cut.start * plain)
        second_moment = (self.gap.side * slopes).sum(axis=1)
        return np.asarray(self.centre + self.modulus * self.half_width**2 * second_moment / (4 * self.line_load))

    def pressure(self, x: Array) -> Array:
        """It is infinite on a corner."""
        across = np.clip((x - self.centre[:, None]) / self.half_width[:, None], -1, 1)
        cut, sin = _Cuts(self.gap, self.centre, self.half_width), np.sqrt(1 - across**2)
        total = (self.gap.curvature * self.half_width)[:, None] * sin
        for k in cut.reached:
            cos, ramp = self.gap.side[:, [k]] * across, cut.ramp[:, [k]]
            logarithm = _logarithm(cos, sin, cut.cos[:, [k]], cut.sin[:, [k]])
            steepness = self.gap.turn[:, [k]] + ramp * (cos - cut.cos[:, [k]])
            total = total + (steepness * logarithm + ramp * cut.angle[:, [k]] * sin) / np.pi
        return np.asarray(self.modulus / 2 * total)

    def load_above(self, x: Array) -> Array:
        """The integral of the pressure from x to the upper end of the band, less a constant for each band."""
        across = np.clip((x - self.centre[:, None]) / self.half_width[:, None], -1, 1)
        cut, sin = _Cuts(self.gap, self.centre, self.half_width), np.sqrt(1 - across**2)
        total = (self.gap.curvature * self.half_width)[:, None] * (np.arccos(across) - sin * across) / 2
        for k in cut.reached:
            side, cos_k, sin_k = self.gap.side[:, [k]], cut.cos[:, [k]], cut.sin[:, [k]]
            cos = side * across
            angle, beyond, logarithm = np.arccos(cos), cos - cos_k, _logarithm(cos, sin, cos_k, sin_k)
            of_turn = angle * sin_k - beyond * logarithm
            of_ramp = sin_k * (sin - angle * cos_k) - beyond**2 * logarithm + cut.angle[:, [k]] * (angle - sin * cos)
            total = total + side * (self.gap.turn[:, [k]] * of_turn + cut.ramp[:, [k]] * of_ramp / 2) / np.pi
        return np.asarray(self.modulus / 2 * self.half_width[:, None] * total)

    def cells(self, count: int) -> tuple[Array, Array]:
        """Edges that crowd towards the band's ends, and the mean pressure between them."""
        edges = self.centre[:, None] - self.half_width[:, None] * np.cos(np.linspace(0, np.pi, count + 1))
        return edges, np.maximum(-np.diff(self.load_above(edges)) / np.diff(edges), 0)

    def peak(self) -> Array:
        return self._highest(self.pressure)

    def highest_mean(self, window: float) -> Array:
        """Over any stretch of this length."""

        def mean(x: Array) -> Array:
            return (self.load_above(x - window / 2) - self.load_above(x + window / 2)) / window

        return self._highest(mean)

    def _highest(self, function: Callable[[Array], Array]) -> Array:
        """Even samples and the breaks, then twice a closer look round the best."""
        spacing = 2 * self.half_width[:, None] / _SAMPLES
        even = self.centre[:, None] + spacing * (np.arange(_SAMPLES + 1) - _SAMPLES / 2)
        x = np.hstack([even, self.gap.place.clip(even[:, :1], even[:, -1:])])
        for _ in range(2):
            best = np.take_along_axis(x, function(x).argmax(axis=1, keepdims=True), axis=1)
            x, spacing = best + spacing * np.linspace(-1, 1, 13), spacing / 6
        return np.asarray(function(x).max(axis=1))


def _logarithm(cos: Array, sin: Array, cos_k: Array, sin_k: Array) -> Array:
    """ln |sin ½(φ + φk) / sin ½(φ − φk)|: the pressure under a corner at φk. It is zero for one outside the band."""
    ratio = np.maximum(1 - cos * cos_k + sin * sin_k, 1e-15) / np.maximum(np.abs(cos - cos_k), 1e-15)
    return np.asarray(np.log(ratio))


class _Cuts:
    """Where the breaks cut the bands, each seen from its own side: it acts on φ from 0 to `angle`."""

    def __init__(self, gap: GapProfile, centre: Array, half_width: Array) -> None:
        self.start = gap.side * (gap.place - centre[:, None]) / half_width[:, None]
        self.cos = np.minimum(np.maximum(self.start, -1), 1)
        self.sin, self.angle = np.sqrt(1 - self.cos**2), np.arccos(self.cos)
        self.ramp = gap.curvature_step * half_width[:, None]

    @property
    def reached(self) -> list[int]:
        return np.flatnonzero((self.angle > 0).any(axis=0)).tolist()


def _energy(gap: GapProfile, give: Array, centre: Array, width: Array) -> Array:
    """The mean gap less give · ln(width), then its gradient and its Hessian by centre and width: six rows."""
    cut, side = _Cuts(gap, centre, width), gap.side
    # Integrals of 1, cos φ and cos² φ beyond each break.
    zeroth, first, second = cut.angle, cut.sin, (cut.angle + cut.sin * cut.cos) / 2
    linear, weighted = first - cut.start * zeroth, second - cut.start * first
    on_corner = gap.turn * (cut.sin > 0) / (width[:, None] * np.maximum(cut.sin, 1e-9))
    of_breaks = np.array(
        [
            (gap.turn * linear + cut.ramp * (weighted - cut.start * linear) / 2) * width[:, None],
            side * (gap.turn * zeroth + cut.ramp * linear),
            gap.turn * first + cut.ramp * weighted,
            gap.curvature_step * zeroth + on_corner,
            side * (gap.curvature_step * first + on_corner * cut.cos),
            gap.curvature_step * second + on_corner * cut.cos**2,
        ]
    )
    rows = of_breaks.sum(axis=2) / np.pi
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
    for _ in range(_ITERATIONS):
        energy, by_centre, by_width, centre_centre, centre_width, width_width = state
        determinant = centre_centre * width_width - centre_width**2
        shift = (centre_width * by_width - width_width * by_centre) / determinant
        widening = (centre_width * by_centre - centre_centre * by_width) / determinant
        gain = -(shift * by_centre + widening * by_width)
        moving = ~(np.abs(gain) < _TOLERANCE * np.maximum(give, np.abs(gap.tilt * centre)))
        if not moving.any():
            return Band(gap, modulus, line_load, centre, width, energy + give * np.log(width))
        length = moving * np.minimum(share, 0.7 * width / np.maximum(-widening, 1e-300))
        tried = centre + length * shift, width + length * widening
        trial = _energy(gap, give, *tried)
        better = trial[0] <= energy - 0.2 * length * gain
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
    near = np.flatnonzero(distance.min(axis=1) < hertz)
    if near.size:
        corner = near, distance[near].argmin(axis=1)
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
    # Started at the end of the band that is nearer to the corner, Newton's method closes in from one side.
    angle = np.where(slope + turn / 2 > 0, 0.0, np.pi)
    for _ in range(_CORNER_STEPS):
        sin, cos = steep * np.sin(angle), np.cos(angle)
        root = np.sqrt(sin * sin + hertz_term)
        reach = root - sin
        rate = steep + reach * (sin / steep + steep * cos * cos / root)
        angle = np.minimum(np.maximum(angle - (slope - reach * cos + steep * angle) / rate, 0), np.pi)
    sin = steep * np.sin(angle)
    return np.cos(angle), 2 * give / (np.sqrt(sin * sin + hertz_term) + sin)
