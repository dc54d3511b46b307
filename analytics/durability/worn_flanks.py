"""Where worn flanks touch, and where the work of sliding lands on them.

Wear tilts a flank, so the teeth no longer touch where the new ones did: they ride on the ridge that is left at the
pitch line, and a tip corner wears round. Each contact is therefore found afresh along the two profiles, as a soft
minimum of their separation, −d ln ∫ exp(−separation/d). With d = w/(π E*) its weights spread as widely as Hertz's
pressure does, whatever the curvature.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from pitchline.geometry import Gear, GearPair, PerGear
from pitchline.geometry.common import Array
from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.cutting.form import involute_angle
from pitchline.geometry.tooth.flank import flank_angle
from pitchline.geometry.touch import first_touch

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_REACH = 0.9
"""Base pitches outside the path up to which a pair can carry load."""
_CLEAR_OF_EDGE = 0.01
"""A band is cut off by an edge if its weight there is above this share of its peak."""


@dataclass(frozen=True)
class Bands:
    """The contacts on worn flanks. All but the weights are (positions, pairs, strips)."""

    gap: Array
    """What the wear adds, on the pinion's base circle."""
    curvature: Array
    """Of the smooth flanks that would give as wide a band, in the transverse section. Where an edge cuts the
    band off, the pressure is singular, and this is the new involutes'."""
    weights: Array
    """(contacts near the path, samples), summing to one along each band."""


def _arc(gear: Gear, radius: float) -> float:
    """The length of the involute from the base circle to this radius."""
    return gear.roll_length(radius) ** 2 / (2 * gear.base_radius)


def _radius_at(gear: Gear, from_tip: Array) -> Array:
    """At these lengths of involute below the tip. By `_arc`, the radius squared falls by 2 rb for each mm."""
    return np.asarray(gear.sign * np.sqrt(gear.edge_radius**2 - 2 * gear.base_radius * from_tip))


def _trapezoid(count: int) -> Array:
    return np.concatenate([[0.5], np.ones(count - 2), [0.5]])


def _blur_of_one_position(pair: GearPair) -> float:
    """A share of the most that a contact travels along either profile in one base pitch."""
    return (
        0.6 * pair.pinion.base_pitch * max(gear.roll_length(gear.tip_radius) / gear.base_radius for gear in pair.gears)
    )


def resolving_positions(pair: GearPair, softness: float) -> float:
    """The positions over a base pitch at which the blur is as narrow as a band at mid-path."""
    return _blur_of_one_position(pair) / math.sqrt(softness * pair.path.reduced_radius(pair.contact_ratio / 2))


class WornFlanks:
    """A depth of wear is (strips, nodes), normal to the flank, at even steps along the profile from the tip."""

    def __init__(self, pair: GearPair, position: Array) -> None:
        """`position` is (even steps over one base pitch, pairs, strips), each strip's in its own section."""
        self.pair = pair
        self.positions = len(position)
        self.strips = position.shape[2]
        self._cos_helix = math.cos(pair.pinion.base_helix_angle)

        # Only the contacts near the path are kept, in flat arrays.
        touch = first_touch(pair.unmodified, position)
        self._near = touch.on_flank & (np.abs(position - pair.contact_ratio / 2) < pair.contact_ratio / 2 + _REACH)
        self._curvature = touch.curvature[self._near]
        self._lever = touch.arm.pinion[self._near] / pair.pinion.base_radius

        self.blur = _blur_of_one_position(pair) / len(position)
        """The least spread along the profile that hides the steps from one position to the next."""
        lengths = pair.gears.map(lambda gear: _arc(gear, gear.edge_radius) - _arc(gear, form(gear).radius))
        samples = math.ceil(max(lengths) / self.blur) + 1
        # With as many nodes as samples, the two would beat and leave a ripple that the blur cannot remove.
        nodes = 2 * samples
        self.from_tip = lengths.map(lambda length: np.linspace(0, length, nodes))
        self.radius = PerGear(
            _radius_at(pair.pinion, self.from_tip.pinion), _radius_at(pair.wheel, self.from_tip.wheel)
        )
        self._sample_weights = _trapezoid(samples)
        self._areas = self.from_tip.map(
            lambda arc: arc[1] * _trapezoid(nodes) * pair.face_width / self.strips / self._cos_helix
        )

        # Samples run towards the pinion's tip over all of the two profiles that face each other. One at an offset s
        # from the touch lies `pinion − s` below the pinion's tip and `wheel + s` below the wheel's. Both must be
        # from zero to that flank's length, which bounds s.
        pinion, wheel = touch.tip_distance.map(lambda distance: distance[self._near])
        first = np.maximum(-wheel, pinion - lengths.pinion)
        last = np.minimum(pinion, lengths.wheel - wheel)
        offset = np.linspace(first, last, samples, axis=1)
        places = PerGear(pinion[:, None] - offset, wheel[:, None] + offset)
        self._spacing = np.maximum(last - first, 1e-6 * self.blur) / (samples - 1)

        # The new flanks part as a wedge where a corner touches, by their curvature, and by their modifications
        # and roundings.
        wedge = touch.opening[self._near][:, None] * np.abs(offset)
        self._new_separation = wedge + self._curvature[:, None] * offset**2 / 2
        for gear, place in zip(pair.gears, places, strict=True):
            radius = _radius_at(gear, place)
            self._new_separation += gear.base_radius * (involute_angle(gear, radius) - flank_angle(gear, radius))
        self._readers = [self._reader(arcs, place) for arcs, place in zip(self.from_tip, places, strict=True)]

    def _reader(self, arcs: Array, place: Array) -> "csr_array":
        """The matrix that reads a flattened depth, with nodes at `arcs`, at the places (contacts, samples)."""
        from scipy.sparse import csr_array

        nodes = len(arcs)
        _, _, strip_of_contact = np.nonzero(self._near)
        strip = np.repeat(strip_of_contact, place.shape[1])
        fractional_node = (place.ravel() / arcs[1]).clip(0, nodes - 1 - 1e-9)
        share = fractional_node % 1
        # Node n of strip k is column k·nodes + n. Each row has two entries, for the nodes on either side of its place.
        before = strip * nodes + fractional_node.astype(int)
        columns = np.column_stack([before, before + 1]).ravel()
        weights = np.column_stack([1 - share, share]).ravel()
        row_starts = np.arange(0, 2 * place.size + 1, 2)
        return csr_array((weights, columns, row_starts), (place.size, self.strips * nodes))

    def unworn(self) -> PerGear[Array]:
        return self.from_tip.map(lambda arcs: np.zeros((self.strips, len(arcs))))

    def volume(self, depth: PerGear[Array]) -> PerGear[float]:
        """Of all teeth."""
        each = zip(self.pair.gears, depth, self._areas, strict=True)
        return PerGear(*(gear.tooth_count * float((own @ area).sum()) for gear, own, area in each))

    def bands(self, depth: PerGear[Array], softness: float) -> Bands:
        """`softness` is d. Where a flank is so sharp that the band would fall between samples, it is raised."""
        worn = sum(reader @ own.ravel() for reader, own in zip(self._readers, depth, strict=True)) / self._cos_helix
        worn_separation = self._new_separation + worn.reshape(self._new_separation.shape)
        soft = np.maximum(softness, self._curvature * self._spacing**2)
        before, _ = self._soft_minimum(self._new_separation, soft)
        after, weights = self._soft_minimum(worn_separation, soft)
        gap = (after - before) / self._lever
        # Between smooth flanks of curvature κ the weights are a Gaussian with σ² = d/κ, and the sum of their squares
        # is spacing / (2√π σ). Read backwards, that gives a σ and a κ for any band.
        sigma = self._spacing / (2 * math.sqrt(math.pi) * (weights**2).sum(axis=1))
        # The trapezoidal rule has halved the weights at both ends.
        at_edge = 2 * np.maximum(weights[:, 0], weights[:, -1]) > _CLEAR_OF_EDGE * weights.max(axis=1)
        curvature = np.where(at_edge, self._curvature, soft / sigma**2)
        return Bands(self._placed(gap, elsewhere=gap.max()), self._placed(curvature, elsewhere=0), weights)

    def spread(self, bands: Bands, volume: Array) -> PerGear[Array]:
        """The depths from a volume (positions, pairs, strips) taken off one tooth of each gear at each contact."""
        from scipy.ndimage import gaussian_filter1d

        taken = (bands.weights * volume[self._near][:, None]).ravel()
        depths = []
        for reader, area, arcs in zip(self._readers, self._areas, self.from_tip, strict=True):
            depth = (taken @ reader).reshape(self.strips, -1) / area
            # A mirror at the ends keeps the volume.
            depths.append(gaussian_filter1d(depth, self.blur / arcs[1], mode="mirror"))
        return PerGear(*depths)

    def _soft_minimum(self, separation: Array, softness: Array) -> tuple[Array, Array]:
        least = separation.min(axis=1)
        # The floor keeps the exponential clear of underflow, which is slow.
        weights = np.exp(np.maximum((least[:, None] - separation) / softness[:, None], -50)) * self._sample_weights
        total = weights.sum(axis=1)
        return least - softness * np.log(total), weights / total[:, None]

    def _placed(self, values: Array, elsewhere: float) -> Array:
        everywhere = np.full(self._near.shape, float(elsewhere))
        everywhere[self._near] = values
        return everywhere
