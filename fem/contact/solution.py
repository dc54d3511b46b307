"""A solved contact and what follows from it."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pitchline.fem.bodies.elasticity import von_mises
from pitchline.fem.meshing.resolution import modelled_gap
from pitchline.geometry import DesignError, Gear, Notice, PerGear
from pitchline.geometry.common import GEAR_NAMES, Array, Mask
from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.hub import hub_compliance
from pitchline.geometry.touch import Touch

from .fillet_profile import FilletProfile, fillet_profile
from .limits import limits_of
from .local.flattening import contact_modulus, hertz_half_width
from .pressure import BandPressure, Pressures

if TYPE_CHECKING:
    from .model import ContactModel

TOOTH_ORDER = PerGear(1, -1)
"""Teeth clockwise on each gear from one pair to the next one along the path."""

# Modules: the reach of a contact's own field into the fillet, up the flank and along the face.
_LOW_ON_FLANK, _END_ZONE = 0.7, 0.8
_SQUARE_END = math.radians(5)
"""Up to this helix angle the stress at both ends converges as in a spur gear."""


@dataclass(frozen=True)
class ProbeHistory:
    """Arrays (positions, pairs, probes) at the tip, pitch and root of each tooth near the mesh."""

    displacement: Array
    """From the gear's own bore."""
    von_mises: Array
    strain: Array
    """Equivalent: von Mises stress over Young's modulus."""


@dataclass(frozen=True, eq=False)
class StaticSolution:
    """A contact solved by `ContactModel.solve`, and what follows from it.

    Values at the contact points are arrays (positions, pairs, strips): the tooth pairs near the mesh, in their order
    along the path, and the strips of the face. A plane model has one strip. Units are mm, N and MPa.

    Attributes:
        model: The model that was solved.
        position: (positions), in base pitches from A.
        torque: (positions), on the pinion, in N·mm.
        pair_position: (positions, pairs): where each pair is at mid-face, in base pitches from A.
        touch: The geometry of the contact points: their `radius` on each gear, `curvature` and unloaded `gap`.
        force: At the contact points, normal to the flank, in N.
        separation: At the contact points under load, in mm on the pinion's base circle. It is zero where there is load.
        transmission_error: (positions): the wheel's lag along the line of action, in mm.
        unloaded_error: (positions): that lag without load, in mm.
        tangent_stiffness: (positions): the slope of the force on the base circle against the lag, in N/mm.
        is_plain_cycle: Whether it is even steps over a base pitch, under one torque and with nothing added or barred.
        axial_float: (positions): how far a double helical pinion slides along +z, in mm; else zero.
    """

    model: "ContactModel"
    position: Array
    torque: Array
    pair_position: Array
    touch: Touch
    force: Array
    separation: Array
    transmission_error: Array
    unloaded_error: Array
    tangent_stiffness: Array
    is_plain_cycle: bool = False
    axial_float: Array = field(default_factory=lambda: np.zeros(1))

    @property
    def mesh_stiffness(self) -> Array:
        """(positions): the force on the base circle over the deflection that it causes, in N/mm."""
        force = self.torque / self.model.pair.pinion.base_radius
        return np.asarray(force / (self.transmission_error - self.unloaded_error))

    @property
    def tooth_deflection(self) -> float:
        """The largest deflection along the line of action in mm, without the wind-up of the bodies."""
        pair = self.model.pair
        line_load = self.torque / pair.pinion.base_radius / pair.face_width
        wind_up = line_load * sum(hub_compliance(gear, gear.bore_radius, gear.root_radius) for gear in pair.gears)
        return float((self.transmission_error - self.unloaded_error - wind_up).max())

    @property
    def transverse_force(self) -> Array:
        """At the contact points: the part of `force` in the transverse plane, in N."""
        return self.force * math.cos(self.model.pair.pinion.base_helix_angle)

    @property
    def load_share(self) -> Array:
        """(positions, pairs): each pair's share of the pinion's torque."""
        return np.asarray((self.transverse_force * self.touch.arm.pinion).sum(axis=2) / self.torque[:, None])

    @property
    def line_load(self) -> Array:
        """At the contact points: the force per length of the contact line, in N/mm."""
        return self.force / self.model.strip_length

    @cached_property
    def pressures(self) -> Pressures:
        """The bands of contact that `pressure`, `edge_pressure` and `half_width` are read from, in mm and MPa."""
        model = self.model
        curvature = self.touch.curvature * math.cos(model.pair.pinion.base_helix_angle)
        half_width = hertz_half_width(model.surfaces, self.line_load, curvature)
        return Pressures(model.pair, self.touch, contact_modulus(model.surfaces), self.line_load, half_width)

    @property
    def half_width(self) -> Array:
        """At the contact points: half the width of the band in mm. At a corner it is that of the smooth flanks."""
        return self.pressures.half_width

    @property
    def pressure(self) -> Array:
        """At the contact points: the peak across the band for the real profile, in MPa.

        A corner under the band has no finite peak. The figure is then Hertz's for the smooth flanks: see
        `edge_pressure`.
        """
        return self.pressures.peak

    @property
    def edge_pressure(self) -> Array:
        """At the contact points: the highest mean of the real pressure over a hundredth of a module, in MPa."""
        return self.pressures.highest_mean

    @property
    def edge_contact(self) -> Mask:
        """Where the band of contact reaches a corner of the profile, or the end of a face that the mate overhangs."""
        pair, edges = self.model.pair, self.pressures.on_corner.copy()
        if self.model.kind == "solid" and pair.has_overhang:
            for end, sign in ((0, -1), (-1, 1)):
                reach = max(g.face_width / 2 + sign * z for g, z in zip(pair.gears, pair.mid_faces, strict=True))
                if reach > pair.face_width / 2 + 1e-9:
                    edges[:, :, end] |= self.force[:, :, end] > 0
        return edges

    @cached_property
    def round_peak_pressure(self) -> "StaticSolution":
        """The solution whose `pressure` and `edge_pressure`, in MPa, hold the peaks of this cycle.

        A rounding is passed in a few steps of a cycle, or between two. If it may be loaded, it is solved in close ones.
        """
        pair, step = self.model.pair, 1 / len(self.position)
        ends = PerGear(self.touch.position > pair.path.last - step, self.touch.position < pair.path.first + step)
        loaded = [end & (self.force > 0) for gear, end in zip(pair.gears, ends, strict=True) if gear.tip_rounding]
        if not (self.is_plain_cycle and np.any(loaded)):
            return self

        def highest(pressure: Array) -> Array:
            return self.position[[pressure.max(axis=(1, 2)).argmax()]]

        close = [highest(self.pressure * end) + step * np.linspace(-1, 1, 17) for end in loaded if end.any()]
        positions = np.concatenate([*close, highest(self.pressure), highest(self.edge_pressure)])
        return self.model.solve(float(self.torque[0]), positions % 1)

    def across_band(self, index: int, pair: int, strip: int = 0, cells: int = 200) -> BandPressure:
        """Find the real pressure across one band of contact.

        Args:
            index: Which of the solution's positions, counted from 0.
            pair: Which of its tooth pairs, as in `pair_position`.
            strip: Which strip of the face.
            cells: Into how many the band is cut.

        Returns:
            The pressure in MPa, against mm along the flanks.

        Raises:
            DesignError: That point carries no load.
        """
        if not self.force[index, pair, strip] > 0:
            raise DesignError("That contact point carries no load.", "Choose one whose force is above zero.", "pair")
        point = np.arange(self.force.size).reshape(self.force.shape)[index, pair, strip]
        edges, pressure = self.pressures.bands_at(np.array([point])).cells(cells)
        return BandPressure(edges[0], pressure[0])

    @property
    def sliding(self) -> Array:
        """At the contact points: the pinion's rolling speed less the wheel's, in mm per radian of the pinion."""
        pinion, wheel = self.touch.rolling
        return pinion - wheel / self.model.pair.ratio

    @cached_property
    def table_loads(self) -> PerGear[Array]:
        """(positions, pairs, loads): the forces in N, shared out among the unit loads of each gear's tables."""
        places = self.model.locate(self.touch.radius, self.touch.pressure_angle)
        return PerGear(*(p.table_loads(t, self.force) for p, t in zip(places, self.model.tables, strict=True)))

    @cached_property
    def fillet_stress(self) -> PerGear[Array]:
        """(positions, pairs, fillet points, layers): the larger principal stress in the fillet, in MPa."""
        return self._surface_stress.map(lambda stress: _principal(stress, 1))

    @cached_property
    def tooth_root_stress(self) -> PerGear[Array]:
        """(positions, pairs): the largest principal stress in each tooth's loaded fillet, in MPa."""
        return self.fillet_stress.map(lambda stress: np.maximum(stress.max(axis=(2, 3)), 0).astype(float))

    @property
    def root_stress(self) -> PerGear[Array]:
        """(positions): the largest principal stress in any of a gear's loaded fillets, in MPa."""
        return self.tooth_root_stress.map(lambda stress: stress.max(axis=1))

    @property
    def root_stress_history(self) -> PerGear[Array]:
        """(positions, pairs): the signed stress in MPa at the point of the fillet that sees the highest."""

        def history(stress: Array, tension: Array) -> Array:
            node, layer = np.unravel_index(tension.max(axis=(0, 1)).argmax(), tension.shape[2:])
            point = stress[:, :, :, node : node + 1, layer : layer + 1]
            high, low = (_principal(point, sign)[:, :, 0, 0].astype(float) for sign in (1, -1))
            return np.where(high >= -low, high, low)

        return PerGear(*map(history, self._surface_stress, self.fillet_stress))

    @cached_property
    def probes(self) -> PerGear[ProbeHistory]:
        """The `displacement` in mm, `von_mises` stress in MPa and `strain` at each tooth's tip, pitch and root."""
        dimension = 3 if self.model.kind == "solid" else 2
        histories = []
        for gear, table, loads, order in zip(
            self.model.pair.gears, self.model.tables, self.table_loads, TOOTH_ORDER, strict=True
        ):
            values = np.moveaxis(_superpose(table.probes, loads, order), -1, 0)
            stress = von_mises(values[dimension:])
            motion = np.sqrt((values[:dimension] ** 2).sum(axis=0))
            histories.append(ProbeHistory(motion, stress, stress / gear.material.youngs_modulus))
        return PerGear(*histories)

    @cached_property
    def end_edge_stress(self) -> PerGear[float]:
        """The highest fillet stress in MPa that `root_stress` leaves out, under a helical tooth's acute end.

        It grows as the mesh is refined. It is zero where nothing is left out.
        """
        highest = []
        for stress, hidden in zip(self._whole_surface_stress, self._under_end_contact, strict=True):
            highest.append(float(_principal(stress * hidden, 1).max()) if hidden.any() else 0.0)
        return PerGear(*highest)

    @cached_property
    def limits(self) -> tuple[Notice, ...]:
        """Where this solution leaves what the model can tell, as notices with a `code` and a `message`.

        Read it before relying on the figures. A workflow gives these as warnings.
        """
        return tuple(limits_of(self))

    def along_fillet(
        self, gear: str = "pinion", index: int = 0, pair_position: float | None = None, face: float = 0.0
    ) -> FilletProfile:
        """Find the stress and the strain along one tooth's loaded fillet, as a chain of strain gauges would.

        Nothing is left out here, so at a helical tooth's acute end the figures may depend on the mesh.

        Args:
            gear: `pinion` or `wheel`.
            index: Which of the solution's positions, counted from 0.
            pair_position: Picks the tooth, by the pair nearest to it. Left out, the pair at the position itself.
            face: Where across the face, in mm from the middle of the contact. A plane model is the same everywhere.

        Returns:
            The points from the middle of the gap up to the form circle, with their stress and strain.
        """
        if gear not in GEAR_NAMES:
            raise DesignError(f"There is no gear named {gear!r}.", "Use pinion or wheel.", "gear")
        side = GEAR_NAMES.index(gear)
        wanted = self.position[index] if pair_position is None else pair_position
        tooth = np.abs(self.pair_position[index] - wanted).argmin()
        stress = self._whole_surface_stress[side][index, tooth]
        return fillet_profile(self.model.meshed[side], self.model.kind, self.model.tables[side], stress, face)

    @cached_property
    def _whole_surface_stress(self) -> PerGear[Array]:
        tables = self.model.tables.map(lambda table: table.fillet_stress)
        return PerGear(*map(_superpose, tables, self.table_loads, TOOTH_ORDER))

    @cached_property
    def _surface_stress(self) -> PerGear[Array]:
        if not any(mask.any() for mask in self._under_end_contact):
            return self._whole_surface_stress
        return PerGear(*(s * ~h for s, h in zip(self._whole_surface_stress, self._under_end_contact, strict=True)))

    @cached_property
    def _under_end_contact(self) -> PerGear[Mask]:
        """The acute end of a fillet, while a contact line ends just above it.

        A helical flank meets one end face in an acute edge. Load on that edge, low on the flank, stresses the fillet
        under it as part of the contact's own singular field, which no mesh resolves and a chamfer removes. At a square
        or an obtuse end the stress converges, and stays.
        """
        masks = []
        for gear, table, radius in zip(self.model.pair.gears, self.model.tables, self.touch.radius, strict=True):
            layers = table.layers
            mask = np.zeros((*self.pair_position.shape, len(layers)), dtype=bool)
            if abs(gear.helix_angle) > _SQUARE_END:
                low = (self.force > 0) & (radius < form(gear).radius + _LOW_ON_FLANK * gear.module)
                for end, element in _acute_ends(gear, layers):
                    zone = max(_END_ZONE * gear.module, element) * (1 - 1e-9)
                    near = np.abs(self.model.face - end) < zone + gear.module / 2
                    loaded = low[:, :, near].any(axis=2, keepdims=True)
                    mask |= loaded & (np.abs(layers - end) < min(zone, gear.helix_width / 4))
            masks.append(mask[:, :, None, None])
        return PerGear(*masks)

    def along_path(self, values: Array) -> Array:
        """Return `values` (positions, pairs, ...) in the order that one tooth meets them, as in `path_position`."""
        return values.reshape(-1, *values.shape[2:])[np.argsort(self.pair_position, axis=None)]

    @property
    def path_position(self) -> Array:
        """Every `pair_position`, rising: one tooth's way through the mesh, in base pitches from A."""
        return np.sort(self.pair_position, axis=None)


def _acute_ends(gear: Gear, layers: Array) -> list[tuple[float, float]]:
    """The z of each, and the length of its last element."""
    helix = layers if gear.helices == 1 else layers[layers >= modelled_gap(gear) / 2]
    end, inside = helix[[0, 2]] if gear.helix_angle > 0 else helix[[-1, -3]]
    return [(sign * end, abs(inside - end)) for sign in (1, -1)[: gear.helices]]


def _superpose(table: Array, loads: Array, order: int) -> Array:
    """Sum a table (teeth to either side, loads, ...) over the loads of all pairs, for each pair's tooth."""
    positions, pairs, size = loads.shape
    reach = len(table) // 2
    by_pair = np.ascontiguousarray(loads.transpose(1, 0, 2), dtype=table.dtype)
    loaded = np.flatnonzero(by_pair.reshape(pairs, -1).any(axis=1)).tolist()
    total = np.zeros((pairs, positions, table[0, 0].size), dtype=table.dtype)
    for step in range(-reach, reach + 1):
        first, end = max(loaded[0], -step), min(loaded[-1] + 1, pairs - step)
        if first < end:
            effect = by_pair[first:end].reshape(-1, size) @ table[reach + order * step].reshape(size, -1)
            total[first + step : end + step] += effect.reshape(end - first, positions, -1)
    return total.reshape(pairs, positions, *table.shape[2:]).swapaxes(0, 1)


def _principal(stress: Array, sign: int) -> Array:
    """The larger (+1) or smaller (−1) principal value of surface stresses with the component on axis 2."""
    if stress.shape[2] == 1:
        return stress[:, :, 0]
    up, across, shear = np.moveaxis(stress, 2, 0)
    return np.asarray((up + across) / 2 + sign * np.sqrt(((up - across) / 2) ** 2 + shear**2))
