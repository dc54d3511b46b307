"""The compliance between contact points, from the gears' tables, on the pinion's base circle.

Beside the matrices comes each point's give, for a first guess: how far it sinks under a unit load on every point of
its line. What all teeth share, the bodies' wind-up, is left out of that, since it does not decide who carries what.
"""

import math
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from pitchline.fem.compliance.stations import FlankLoads
from pitchline.fem.contact.limits import wind_up
from pitchline.fem.contact.local.flattening import hertz_half_width, strip_coupling
from pitchline.geometry import PerGear
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.touch import Touch
from pitchline.geometry.trigonometry import cosine

from .layout import Layout, pairs_within, ranges
from .matrices import LargeMatrices, Matrices, SharedMatrices, SmallMatrices

if TYPE_CHECKING:
    from pitchline.fem.contact.model import ContactModel

_ENTRIES, _BLOCKS = 60_000, 60
"""Of matrices at a time, to stay in the processor's cache."""


def located(model: "ContactModel", touch: Touch, points: Indices) -> PerGear[FlankLoads]:
    """Where these flat indices into the touch fall in each gear's tables."""
    radius, angle = (both.map(lambda own: own.take(points)) for both in (touch.radius, touch.pressure_angle))
    strip = points % len(model.face) if len(model.face) > 1 else 0
    return model.locate(radius, angle).map(lambda loads: replace(loads, strip=strip))


class Assembly:
    def __init__(self, model: "ContactModel", touch: Touch, layout: Layout) -> None:
        self._model, self._touch, self._layout = model, touch, layout
        pinion, points = model.pair.pinion, layout.points
        arm = touch.radius.pinion.take(points) * cosine(touch.pressure_angle.pinion.take(points))
        self.lever = np.maximum(arm / pinion.base_radius, 0.05) * math.cos(pinion.base_helix_angle)
        """From a normal force to its share of the force on the pinion's base circle."""
        self.located = located(model, touch, points).map(lambda loads: loads.scaled(1 / self.lever))

    def _deflection(self, earlier: Indices, later: Indices, teeth: Indices | int = 0) -> Array:
        """A later pair is further clockwise on the pinion, and further anticlockwise on the wheel."""
        (pinion, wheel), tables = self.located, self._model.tables
        of_pinion = pinion.deflection(tables.pinion, later, earlier, teeth)
        return of_pinion + wheel.deflection(tables.wheel, earlier, later, teeth)

    def _of_supports(self) -> tuple[Array, Array] | None:
        model, layout = self._model, self._layout
        if not model.supports:
            return None
        position = self._touch.position[layout.row, 0, 0] - model.lead[0]
        pair = layout.line - layout.row * model.resolution.pairs
        return model.supports.factors(self.located.wheel.as_matrix(model.tables.wheel), pair, position)

    def plane(self) -> tuple[Matrices, Array]:
        layout, tables, factors = self._layout, self._model.tables, self._of_supports()
        count, rows = layout.shape
        entries = np.zeros((count, count, rows))
        own = self.located.pinion.own_deflection(tables.pinion) + self.located.wheel.own_deflection(tables.wheel)
        if factors:
            own += np.einsum("pr,pr->p", *factors)
        entries.ravel()[layout.slot * (count * rows) + layout.place] = own
        for apart in range(1, count):
            later = np.flatnonzero(layout.slot >= apart)
            earlier = later - apart
            values = self._deflection(earlier, later, layout.line.take(later) - layout.line.take(earlier))
            if factors:
                values += np.einsum("pr,pr->p", factors[0][earlier], factors[1][later])
            for one, other in ((earlier, later), (later, earlier)):
                entries.ravel()[layout.slot.take(one) * (count * rows) + layout.place.take(other)] = values
        shared = entries[0, 1].take(layout.column) if count > 1 else 0.0
        return SmallMatrices(entries), np.maximum(own - shared, own / 20)

    def solid(self, typical: Array, touch_is_shared: bool) -> tuple[Matrices, Array]:
        """`typical` is each design's force on the base circle."""
        layout, size = self._layout, self._touch.gap.size // len(typical)
        loads, which = np.unique(typical, return_inverse=True)
        couplings = np.array([_strip_coupling(self._model, load) for load in loads.tolist()])
        matrices: Matrices
        if touch_is_shared and len(typical) > 1 and (couplings == couplings[0]).all():
            matrices, own_line, own = self._from_one_design(size, couplings[:1])
        else:
            each, own_line, own = self._of_lines(couplings, which.take(layout.points // size))
            self._add_neighbours(each)
            matrices = LargeMatrices(each)
        counts = layout.lines[1]
        return matrices, np.maximum(own_line - wind_up(self._model.pair) * np.repeat(counts, counts), own)

    def _from_one_design(self, size: int, coupling: Array) -> tuple[SharedMatrices, Array, Array]:
        """As `_of_lines` with the neighbours, where designs of this `size` differ only in their gaps."""
        layout = self._layout
        points, index = np.unique(layout.points % size, return_inverse=True)
        common = Layout(points, self._touch.gap.shape)
        assembly = Assembly(self._model, self._touch, common)
        whole, _, own = assembly._of_lines(coupling, np.zeros_like(points))
        of_lines = [matrix.copy() for matrix in whole]
        assembly._add_neighbours(whole)
        source = common.column.take(index.take(layout.starts))
        slots = layout.spread(common.slot.take(index) + 1) - 1
        own_line = SharedMatrices(of_lines, source, slots).times(slots >= 0).take(layout.place)
        return SharedMatrices(whole, source, slots), own_line, own.take(index)

    def _of_lines(self, couplings: Array, which: Indices) -> tuple[list[Array], Array, Array]:
        """Matrices in which each line of contact stands alone, their rows' sums, and their diagonals."""
        layout, strips = self._layout, couplings.shape[1]
        starts, counts = layout.lines
        coupling_row = (which * strips + layout.strip) * strips
        ends = np.cumsum(layout.counts**2)
        flat = np.zeros(ends[-1])
        row_start = (ends - layout.counts**2).take(layout.column) + layout.slot * layout.counts.take(layout.column)
        for some in np.array_split(np.arange(len(starts)), min((counts**2).sum() // _ENTRIES + 1, len(starts))):
            earlier, later = pairs_within(starts[some], counts[some])
            coupled = couplings.take(coupling_row.take(earlier) + layout.strip.take(later))
            values = self._deflection(earlier, later) + coupled / (self.lever.take(earlier) * self.lever.take(later))
            flat[row_start.take(earlier) + layout.slot.take(later)] = values
            flat[row_start.take(later) + layout.slot.take(earlier)] = values
        sizes = zip(ends.tolist(), layout.counts.tolist(), strict=True)
        matrices = [flat[end - n * n : end].reshape(n, n) for end, n in sizes]
        return matrices, np.add.reduceat(flat, row_start), flat.take(row_start + layout.slot)

    def _add_neighbours(self, matrices: list[Array]) -> None:
        """Fill in what each line of contact does to the others of its row, and add what a ring's supports do."""
        self._add_between_lines(matrices)
        if factors := self._of_supports():
            moved, placed = (np.split(own, self._layout.starts[1:]) for own in factors)
            for matrix, one, other in zip(matrices, moved, placed, strict=True):
                matrix += one @ other.T

    def _add_between_lines(self, matrices: list[Array]) -> None:
        layout, tables = self._layout, self._model.tables
        starts, counts = layout.lines
        line, column, slot = layout.line.take(starts), layout.column.take(starts), layout.slot.take(starts)
        pinion, wheel = (own.as_matrix(table) for own, table in zip(self.located, tables, strict=True))
        earlier, later = pairs_within(*np.unique(column, return_index=True, return_counts=True)[1:])
        apart = line.take(later) - line.take(earlier)
        for teeth in np.unique(apart[apart > 0]).tolist():
            (read, loaded), (its_read, its_loaded) = (table.neighbours[teeth - 1] for table in tables)
            blocks = np.flatnonzero(apart == teeth)
            for some in np.array_split(blocks, len(blocks) // _BLOCKS + 1):
                first, second, factors = earlier[some], later[some], []
                for lines, of_pinion, of_wheel in ((first, loaded, its_read), (second, read, its_loaded)):
                    points, ends = ranges(starts[lines], counts[lines]), np.cumsum(counts[lines]).tolist()
                    both = np.hstack([pinion[points] @ of_pinion, wheel[points] @ of_wheel])
                    factors.append([both[start:end] for start, end in pairwise([0, *ends])])
                places = column[first].tolist(), slot[first].tolist(), slot[second].tolist()
                for one, other, row, top, left in zip(*factors, *places, strict=True):
                    matrix, rows, columns = matrices[row], slice(top, top + len(one)), slice(left, left + len(other))
                    matrix[columns, rows] = np.matmul(one, other.T, out=matrix[rows, columns]).T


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
