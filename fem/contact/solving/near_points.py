"""The points that may touch in each row, with their compliance and their local law on the pinion's base circle."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from pitchline.fem.compliance.stations import FlankLoads
from pitchline.fem.contact.limits import wind_up
from pitchline.fem.contact.local.flattening import Flattening, contact_modulus, hertz_half_width, strip_coupling
from pitchline.fem.contact.local.real_gap import UNLOADED, InnerBreaks, RealGaps
from pitchline.geometry import PerGear
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.designs import Designs
from pitchline.geometry.touch import Touch

from .matrices import LargeMatrices, Matrices, SmallMatrices

if TYPE_CHECKING:
    from pitchline.fem.contact.model import ContactModel
_USUAL_FLATTENING = 2.0
"""The logarithm in the local law, for steel under an ordinary load. Only the first guess depends on it."""
_ENTRIES, _BLOCKS = 60_000, 60
"""Of matrices at a time, to stay in the processor's cache."""


def located(model: "ContactModel", touch: Touch, points: Indices) -> PerGear[FlankLoads]:
    """Where these flat indices into the touch fall in each gear's tables."""
    radius, angle = (both.map(lambda own: own.take(points)) for both in (touch.radius, touch.pressure_angle))
    strip = points % len(model.face) if len(model.face) > 1 else 0
    return model.locate(radius, angle).map(lambda loads: replace(loads, strip=strip))


class NearPoints:
    """`points` are rising flat indices into the touch, with some in each of the `rows`, which have these `totals`."""

    def __init__(
        self, model: "ContactModel", designs: Designs, touch: Touch, points: Indices, totals: Array, typical: Array
    ) -> None:
        """`totals` is each row's force on the base circle, and `typical` each design's."""
        self._model, self._points = model, points
        self._pairs, strips = touch.gap.shape[1:]
        line = points // strips
        self._strip = points - line * strips
        row = line // self._pairs
        self._line, self._design = line, row // (len(touch.gap) // len(designs))
        is_first = np.diff(row, prepend=-1) > 0
        self._starts = np.flatnonzero(is_first)
        self.rows = row.take(self._starts)
        self._counts = np.diff(self._starts, append=len(points))
        self._column = np.cumsum(is_first) - 1
        self._slot = np.arange(len(points)) - self._starts.take(self._column)
        self.shape = int(self._counts.max()), len(self.rows)
        self.place = self._slot * len(self.rows) + self._column
        """Of each point, as a flat index into (points, rows)."""
        self._point_at = self.spread(np.arange(len(points)))

        pinion = model.pair.pinion
        arm = touch.radius.pinion.take(points) * np.cos(touch.pressure_angle.pinion.take(points))
        self.lever = np.maximum(arm / pinion.base_radius, 0.05) * math.cos(pinion.base_helix_angle)
        """From a normal force to its share of the force on the pinion's base circle."""
        self._located = located(model, touch, points).map(lambda loads: loads.scaled(1 / self.lever))
        self._to_line_load = 1 / (self.lever * model.strip_length)
        self._to_base_circle = self._to_line_load / self.lever
        self._flattening = self._law(designs, touch, UNLOADED / model.pair.face_width * totals.take(row))
        self.matrices, self._own_line = self._small() if strips == 1 else self._large(typical)

    def spread(self, values: Array) -> Array:
        """A value for each point, as (points, rows)."""
        padded = np.zeros(self.shape, values.dtype)
        padded.ravel()[self.place] = values
        return padded

    def local(self, places: Indices, loads: Array) -> tuple[Array, Array]:
        points = self._point_at.take(places)
        secant, tangent = self._flattening(points, loads * self._to_line_load.take(points))
        scale = self._to_base_circle.take(points)
        return secant * scale, tangent * scale

    def rough_give(self) -> Array:
        """(points, rows): about how far each point sinks if its whole line of contact is loaded like it."""
        flattening = 2 / (np.pi * contact_modulus(self._model.surfaces)) * _USUAL_FLATTENING * self._to_base_circle
        return self.spread(self._own_line + flattening - 1) + 1

    def _law(self, designs: Designs, touch: Touch, least_load: Array) -> Flattening:
        model, points = self._model, self._points
        pair = model.pair
        depth = PerGear(*(own.interpolate(table.depth) for own, table in zip(self._located, model.tables, strict=True)))
        curvature, to_tip = touch.curvature.take(points), touch.tip_distance.map(lambda own: own.take(points))
        # A rounded tip does not cut a band off.
        nearest = np.full(len(points), np.inf)
        for gear, own in zip(designs.pair.gears, to_tip, strict=True):
            nearest = nearest if gear.tip_rounding else np.minimum(nearest, own)
        past_tip = np.where(nearest < 1e-4 * pair.pinion.module, np.abs(touch.tilt.take(points)) / curvature, -nearest)
        breaks = None
        if designs.has_inner_breaks:
            breaks = InnerBreaks(RealGaps(designs, touch, points), contact_modulus(model.surfaces), least_load)
        normal_curvature = curvature * math.cos(pair.pinion.base_helix_angle)
        return Flattening(model.surfaces, normal_curvature, depth, to_tip, past_tip, breaks)

    def _deflection(self, earlier: Indices, later: Indices, teeth: Indices | int = 0) -> Array:
        """A later pair is further clockwise on the pinion, and further anticlockwise on the wheel."""
        (pinion, wheel), tables = self._located, self._model.tables
        return pinion.deflection(tables.pinion, later, earlier, teeth) + wheel.deflection(
            tables.wheel, earlier, later, teeth
        )

    def _small(self) -> tuple[Matrices, Array]:
        earlier, later = _pairs_within(self._starts, self._counts)
        values = self._deflection(earlier, later, self._line.take(later) - self._line.take(earlier))
        count, rows = self.shape
        entries = np.zeros((count, count, rows))
        for one, other in ((earlier, later), (later, earlier)):
            entries.ravel()[self._slot.take(one) * (count * rows) + self.place.take(other)] = values
        # What two teeth share, the body's give, does not decide how they share the load.
        shared = entries[0, 1].take(self._column) if count > 1 else 0.0
        own = values[earlier == later]
        return SmallMatrices(entries), np.maximum(own - shared, own / 20)

    def _large(self, typical: Array) -> tuple[Matrices, Array]:
        starts = np.flatnonzero(np.diff(self._line, prepend=-1))
        counts = np.diff(starts, append=len(self._line))
        loads, which = np.unique(typical, return_inverse=True)
        couplings = np.array([_strip_coupling(self._model, load) for load in loads.tolist()])
        strips = couplings.shape[1]
        coupling_row = (which.take(self._design) * strips + self._strip) * strips

        ends = np.cumsum(self._counts**2)
        flat = np.zeros(ends[-1])
        row_start = (ends - self._counts**2).take(self._column) + self._slot * self._counts.take(self._column)
        sizes = zip(ends.tolist(), self._counts.tolist(), strict=True)
        matrices = [flat[end - n * n : end].reshape(n, n) for end, n in sizes]
        for some in np.array_split(np.arange(len(starts)), min((counts**2).sum() // _ENTRIES + 1, len(starts))):
            earlier, later = _pairs_within(starts[some], counts[some])
            coupled = couplings.take(coupling_row.take(earlier) + self._strip.take(later))
            values = self._deflection(earlier, later) + coupled / (self.lever.take(earlier) * self.lever.take(later))
            flat[row_start.take(earlier) + self._slot.take(later)] = values
            flat[row_start.take(later) + self._slot.take(earlier)] = values
        own_line = np.add.reduceat(flat, row_start)
        self._add_neighbours(matrices, starts, counts)
        # What two teeth share, the body's give, does not decide how they share the load.
        shared = wind_up(self._model.pair) * np.repeat(counts, counts)
        return LargeMatrices(matrices), np.maximum(own_line - shared, flat.take(row_start + self._slot))

    def _add_neighbours(self, matrices: list[Array], starts: Indices, counts: Indices) -> None:
        """Fill in what each line of contact, with these `starts` and `counts`, does to the others of its row."""
        tables, line = self._model.tables, self._line.take(starts)
        pinion, wheel = (own.as_matrix(table) for own, table in zip(self._located, tables, strict=True))
        column, slot = self._column.take(starts), self._slot.take(starts)
        earlier, later = _pairs_within(*np.unique(column, return_index=True, return_counts=True)[1:])
        apart = line.take(later) - line.take(earlier)
        for teeth in np.unique(apart[apart > 0]).tolist():
            (read, loaded), (its_read, its_loaded) = (table.neighbours[teeth - 1] for table in tables)
            blocks = np.flatnonzero(apart == teeth)
            for some in np.array_split(blocks, len(blocks) // _BLOCKS + 1):
                first, second, factors = earlier[some], later[some], []
                for lines, of_pinion, of_wheel in ((first, loaded, its_read), (second, read, its_loaded)):
                    points, ends = _ranges(starts[lines], counts[lines]), np.cumsum(counts[lines]).tolist()
                    both = np.hstack([pinion[points] @ of_pinion, wheel[points] @ of_wheel])
                    factors.append([both[start:end] for start, end in pairwise([0, *ends])])
                places = column[first].tolist(), slot[first].tolist(), slot[second].tolist()
                for one, other, row, top, left in zip(*factors, *places, strict=True):
                    matrix, rows, columns = matrices[row], slice(top, top + len(one)), slice(left, left + len(other))
                    matrix[columns, rows] = np.matmul(one, other.T, out=matrix[rows, columns]).T


def _ranges(starts: Indices, counts: Indices) -> Indices:
    """So many numbers from each start, one range after the other."""
    ends = np.cumsum(counts)
    return np.arange(ends[-1]) + np.repeat(starts + counts - ends, counts)


def _pairs_within(starts: Indices, counts: Indices) -> tuple[Indices, Indices]:
    """Each point with itself and with each later one of its group."""
    points = _ranges(starts, counts)
    partners = np.repeat(starts + counts, counts) - points
    return np.repeat(points, partners), _ranges(points, partners)


def _strip_coupling(model: "ContactModel", total: float) -> Array:
    pair = model.pair.unmodified
    cos = math.cos(pair.pinion.base_helix_angle)
    curvature = cos / pair.path.reduced_radius(pair.contact_ratio / 2)
    half_width = float(hertz_half_width(model.surfaces, np.array(total / pair.face_width), curvature))
    # A groove frees the inner ends of two helices. A herringbone's tooth runs on through its apex.
    is_grooved = bool(pair.pinion.helix_gap)
    strips = len(model.face) // 2 if is_grooved else len(model.face)
    coupling = np.zeros((strips, strips))
    for gear, table, mid_face in zip(pair.gears, model.tables, pair.mid_faces, strict=True):
        spare = (gear.face_width - pair.face_width) / 2
        before = 0.0 if is_grooved else spare - mid_face
        overhang = max(before, 0) / cos, max(spare + mid_face, 0) / cos
        depth = float(table.depth.min())
        coupling += strip_coupling(gear.material, depth, half_width, model.strip_length, strips, overhang)
    if is_grooved:
        apart = np.zeros_like(coupling)
        coupling = np.block([[coupling[::-1, ::-1], apart], [apart, coupling]])
    return coupling / model.strip_length
