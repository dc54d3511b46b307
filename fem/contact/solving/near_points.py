"""The points that may touch in each row, with their compliance and their local law on the pinion's base circle."""

import math
from typing import TYPE_CHECKING

import numpy as np

from pitchline.fem.compliance.stations import FlankLoads
from pitchline.fem.contact.local.flattening import Flattening, contact_modulus
from pitchline.fem.contact.local.real_gap import UNLOADED, InnerBreaks, RealGaps
from pitchline.geometry import PerGear
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.designs import Designs
from pitchline.geometry.touch import Touch

from .assembly import Assembly
from .layout import Layout

if TYPE_CHECKING:
    from pitchline.fem.contact.model import ContactModel

_USUAL_FLATTENING = 2.0
"""The logarithm in the local law, for steel under an ordinary load. Only the first guess depends on it."""


class NearPoints:
    def __init__(
        self, model: "ContactModel", designs: Designs, touch: Touch, points: Indices, totals: Array, typical: Array
    ) -> None:
        """`points` are flat indices. `totals` is each row's force on the base circle, and `typical` each design's."""
        self._model, self.layout = model, Layout(points, touch.gap.shape)
        self._point_at = self.layout.spread(np.arange(len(points)))
        assembly = Assembly(model, touch, self.layout)
        self.lever = assembly.lever
        self._to_line_load = 1 / (self.lever * model.strip_length)
        self._to_base_circle = self._to_line_load / self.lever
        least_load = UNLOADED / model.pair.face_width * totals.take(self.layout.row)
        self._flattening = self._law(designs, touch, assembly.located, least_load)
        if model.kind == "solid":
            positions = touch.position[:, 0, 0].reshape(len(designs), -1)
            is_shared = designs.have_one_profile and bool((positions == positions[0]).all())
            self.matrices, self._give = assembly.solid(typical, is_shared)
        else:
            self.matrices, self._give = assembly.plane()

    def local(self, places: Indices, loads: Array) -> tuple[Array, Array]:
        points = self._point_at.take(places)
        secant, tangent = self._flattening(points, loads * self._to_line_load.take(points))
        scale = self._to_base_circle.take(points)
        return secant * scale, tangent * scale

    def rough_give(self) -> Array:
        """For each point, as if it were a spring of its own. Where there is none it is 1."""
        flattening = 2 / (np.pi * contact_modulus(self._model.surfaces)) * _USUAL_FLATTENING * self._to_base_circle
        give = np.ones(self.layout.shape)
        give.ravel()[self.layout.place] = self._give + flattening
        return give

    def _law(self, designs: Designs, touch: Touch, located: PerGear[FlankLoads], least_load: Array) -> Flattening:
        model, points = self._model, self.layout.points
        pair = model.pair
        depth = PerGear(*(own.interpolate(table.depth) for own, table in zip(located, model.tables, strict=True)))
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
