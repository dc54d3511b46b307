"""The elastic model of a pair: one compliance for every micro-geometry and load."""

import math
from collections.abc import Callable
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pitchline.fem.compliance.gear_model import strip_spans
from pitchline.fem.compliance.stations import FlankLoads
from pitchline.fem.compliance.store import ComplianceStore, Tabulator
from pitchline.fem.compliance.tables import tabulate
from pitchline.fem.meshing.resolution import MeshLevel, modelled_gap, resolutions
from pitchline.geometry import DesignError, Gear, GearPair, PerGear, SolveError
from pitchline.geometry.common import Array, Indices, Mask
from pitchline.geometry.diagnostics import require_positive
from pitchline.geometry.idealisation import Kind, model_kind
from pitchline.geometry.tooth.flank import face_removal, largest_profile_removal
from pitchline.geometry.touch import Touch, first_touch

from .equilibrium import Equilibrium, solve_contact
from .limits import require_small_lag
from .local.flattening import Flattening, contact_modulus, hertz_half_width, strip_coupling, surface_of
from .local.real_gap import InnerBreaks, has_inner_breaks
from .solution import StaticSolution

SMALL_REMOVAL = 0.02
"""Modules. Up to here a modification is only a gap; beyond, the thinner tooth is meshed."""

_NEAR, _FAR = 0.3, 1.5
_WINDOW = 0.9
"""Base pitches outside the path up to which every pair is certain to be in the model."""

ExtraGap = Callable[[Touch, Array], Array]
"""From the touch points (positions, pairs, strips) and the strips' z to a further gap, such as wear."""


def meshed_gear(gear: Gear) -> Gear:
    """The gear whose outline the static mesh follows. A rounding is too small to stiffen or soften a tooth."""
    sides = (gear, gear.mirrored) if gear.coast else (gear,)
    if max(map(largest_profile_removal, sides)) <= SMALL_REMOVAL * gear.module:
        return gear.unmodified
    along_face: dict[str, Any] = {
        "crowning": 0.0,
        "end_relief": None,
        "helix_slope": 0.0,
        "flank_twist": 0.0,
        "deviations": None,
    }
    return replace(gear, tip_rounding=0.0, coast=gear.coast and replace(gear.coast, **along_face), **along_face)


def cycle_positions(count: int) -> Array:
    return np.arange(count, dtype=float) / count


class ContactModel:
    """The loaded contact of a pair, by finite elements.

    Building a model meshes and solves each gear once, unless that was done lately. Each `solve` is then quick, and so
    is another model of the same gears with other modifications.

    Args:
        pair: The gears. Call `check_pair` on it first.
        kind: `plane_strain`, `plane_stress` or `solid`. Left out, it is `solid` if anything varies along the face, and
            else `plane_strain`.
        mesh: `coarse`, `normal` or `fine`.
        tables: Makes a gear's compliance. A cache on disk plugs in here.

    Attributes:
        face: The z of each strip's middle, in mm from the middle of the width in contact. A plane model has one strip.
        lead: Each strip's position on the path less that at mid-face, in base pitches.
        hand: −1 for the strips on the mirrored helix of a double helical pair, and else 1.
        strip_length: In mm along the line of contact.

    Example:
        >>> from pitchline.geometry import Gear, GearPair
        >>> gear = Gear(teeth=30, module=3, face_width=30)
        >>> solution = ContactModel(GearPair(gear, gear)).solve(torque=200e3, positions=40)
        >>> solution.transmission_error.shape, round(float(solution.load_share.max()), 3)
        ((40,), 1.0)
    """

    def __init__(
        self,
        pair: GearPair,
        kind: Kind | None = None,
        mesh: MeshLevel = "normal",
        tables: Tabulator | ComplianceStore = tabulate,
    ) -> None:
        self.pair = pair
        self.mesh = mesh
        self.tabulator = tables
        store = tables if isinstance(tables, ComplianceStore) else ComplianceStore(tabulate=tables)
        self.kind = model_kind(pair, kind)
        self.resolutions = resolutions(pair, self.kind, mesh)
        self.resolution = self.resolutions.pinion
        self.meshed = pair.gears.map(meshed_gear)
        self.tables = store.pair_tables(self.meshed, self.resolutions)
        self.surfaces = self.meshed.map(lambda gear: surface_of(gear, self.kind == "plane_stress"))
        self.spans = strip_spans(pair.pinion, self.resolution.strips, pair.face_width)
        self.face = self.spans.mean(axis=1)
        self.hand = np.sign(self.face) if pair.pinion.helices == 2 else np.ones(len(self.face))
        along_helix = self.hand * self.face - modelled_gap(pair.pinion) / 2
        self.lead = -along_helix * math.tan(pair.pinion.base_helix_angle) / pair.pinion.base_pitch
        self.strip_length = pair.face_width / len(self.face) / math.cos(pair.pinion.base_helix_angle)

    def with_pair(self, pair: GearPair) -> "ContactModel":
        """Return a model of this kind and mesh for another `pair`, such as one with another relief."""
        return ContactModel(pair, self.kind, self.mesh, self.tabulator)

    def with_gaps_of(self, pair: GearPair) -> "ContactModel":
        """Return this model with the modifications of `pair` as gaps alone, so that not even a large one is meshed."""
        if pair.unmodified != self.pair.unmodified:
            raise DesignError("The pairs differ in more than their modifications.", "Use with_pair.", "pair")
        model = copy(self)
        model.pair = pair
        return model

    def solve(
        self,
        torque: ArrayLike,
        positions: int | ArrayLike = 40,
        *,
        extra_gap: ExtraGap | None = None,
        barred: Callable[[Touch], Mask] | None = None,
    ) -> StaticSolution:
        """Solve the frictionless contact at each position.

        Args:
            torque: On the pinion in N·mm: one for all positions, or one for each. It is above zero: to load the
                other flanks, model `pair.on_coast_flanks()`.
            positions: A number of even steps over one base pitch, or a list of positions in base pitches from A.
            extra_gap: Gives a further gap in mm, such as wear, from the touch points and the z of the strips.
            barred: Selects, from the touch points, those that may carry no load.

        Returns:
            The loads and the transmission error, from which the stresses follow when they are asked for. Its
            `limits` say where they are less sure.

        Raises:
            DesignError: The teeth or the hubs deflect further than the model covers.
            SolveError: The contact did not converge.
        """
        is_plain_cycle = isinstance(positions, int | np.integer) and not (extra_gap or barred or np.ndim(torque))
        if isinstance(positions, int | np.integer):
            require_positive(positions=int(positions))
            positions = cycle_positions(int(positions))
        position = np.atleast_1d(np.asarray(positions, dtype=float))
        if not (position.size and np.isfinite(position).all()):
            raise DesignError("The positions are not finite numbers.", key="positions")
        torques = np.broadcast_to(np.asarray(torque, dtype=float), position.shape)
        require_positive(torque=float(torques.min()))
        require_positive(torque=float(torques.max()))

        pair = self.pair
        pairs = self.resolution.pairs
        length = pair.unmodified.contact_ratio
        first = (math.ceil(length) - pairs) // 2
        if pair.pinion.helices == 2:
            first = round((length - pairs) / 2 - self.lead.mean())
        pair_position = position[:, None] % 1 + np.arange(first, first + pairs)
        total = torques / pair.pinion.base_radius
        everywhere = pair_position[..., None] + self.lead
        outside = np.maximum(-everywhere, everywhere - length)
        # Stiff teeth touch only just outside the path, and the search for touch points is the dearest step.
        soft = total.max() * self._rough_compliance > 0.01 * pair.pinion.module
        for far in (_FAR,) if soft else (_NEAR, _FAR):
            touch = first_touch(pair, everywhere, far)
            gap = touch.gap + self._face_gap(touch) + (extra_gap(touch, self.face) if extra_gap else 0.0)
            gap = np.where(touch.on_flank, gap, np.inf)
            blocked = barred(touch) if barred else np.zeros(gap.shape, dtype=bool)
            gap, floating, centring = self._centred(gap, blocked)
            chosen, state = self._equilibrium(touch, gap, total, blocked, floating)
            reached = outside.take(chosen)[state.loads > 0].max()
            if reached < far:
                break

        loads, separation = np.zeros(gap.shape), gap - state.approach[:, None, None]
        axial_float = np.zeros(len(position))
        if floating is not None:
            separation -= floating * state.free_motion[:, None, None]
            axial_float = (centring + state.free_motion) / math.tan(pair.pinion.base_helix_angle)
        loads.put(chosen, state.loads)
        separation.put(chosen, state.separation)
        if reached > _WINDOW:
            raise DesignError(
                "The teeth deflect so far that pairs a whole pitch outside the path of contact touch.",
                "Small-deflection theory does not hold there: reduce the torque.",
                "torque",
            )
        unloaded = np.where(blocked, np.inf, gap).min(axis=(1, 2))
        require_small_lag(float((state.approach - unloaded).max()), pair.pinion.module)
        return StaticSolution(
            model=self,
            position=position,
            torque=torques,
            pair_position=pair_position,
            touch=touch,
            force=loads / self._lever(touch.arm.pinion),
            separation=separation,
            transmission_error=state.approach,
            unloaded_error=unloaded,
            tangent_stiffness=state.stiffness,
            axial_float=axial_float,
            is_plain_cycle=is_plain_cycle,
        )

    def solve_one_pair(self, torque: float, positions: ArrayLike) -> StaticSolution:
        """Solve with one tooth pair alone under the whole torque, as the closed forms assume.

        Args:
            torque: On the pinion, in N·mm.
            positions: Of that pair, in base pitches from A.

        Returns:
            A solution in which every other pair is unloaded, even if it overlaps.
        """
        at = np.asarray(positions, dtype=float)

        def other_pairs(touch: Touch) -> Mask:
            return np.asarray(abs(touch.position - self.lead - at[:, None, None]) > 0.5)

        return self.solve(torque, at, barred=other_pairs)

    def locate(self, radius: PerGear[Array], pressure_angle: PerGear[Array]) -> PerGear[FlankLoads]:
        """Return where loads fall in each gear's tables, from their `radius` in mm and `pressure_angle` in radians."""
        stations = self.resolution.stations
        places = zip(self.meshed, radius, pressure_angle, strict=True)
        return PerGear(*(FlankLoads.locate(gear, stations, r, angle) for gear, r, angle in places))

    def _face_gap(self, touch: Touch) -> Array | float:
        pair = self.pair
        if self.kind != "solid" and not (pair.pinion.deviations or pair.wheel.deviations):
            return 0.0
        tilt = pair.misalignment * self.face / pair.overall_width + abs(pair.misalignment) / 2
        places = zip(pair.gears, touch.radius, pair.mid_faces, strict=True)
        return np.asarray(tilt + sum(face_removal(gear, radius, self.face - z) for gear, radius, z in places))

    def _centred(self, gap: Array, blocked: Mask) -> tuple[Array, Array | None, Array | float]:
        """A double helical pinion floats until both helices touch: the gap, how a float closes it, and that float."""
        if self.pair.pinion.helices == 1:
            return gap, None, 0.0
        # A helix that slides turns each of its sections, and the gaps are measured as such turns.
        floating = np.broadcast_to(self.hand, gap.shape)
        lower, upper = (half.min(axis=(1, 2)) for half in np.split(np.where(blocked, np.inf, gap), 2, axis=2))
        if not np.isfinite(lower + upper).all():
            raise SolveError("At some position no flanks of one helix can touch.")
        centring = (upper - lower) / 2
        return gap - floating * centring[:, None, None], floating, centring

    def _lever(self, arm: Array) -> Array:
        """From a normal force to its share of the force on the pinion's base circle."""
        pinion = self.pair.pinion
        return np.maximum(arm / pinion.base_radius, 0.05) * math.cos(pinion.base_helix_angle)

    def _equilibrium(
        self, touch: Touch, gap: Array, total: Array, blocked: Mask, floating: Array | None
    ) -> tuple[Indices, Equilibrium]:
        """Solve on the points nearest to touching, and take in more if the approach reaches others."""
        gaps = gap.reshape(len(gap), -1)
        # Each position's points by rising gap, as indices into the flattened arrays.
        order = np.argsort(gaps, axis=1) + np.arange(0, gaps.size, gaps.shape[1])[:, None]
        ranked = gaps.take(order)
        closest = np.where(blocked, np.inf, gap).min(axis=(1, 2))
        if not np.isfinite(closest).all():
            raise SolveError("At some position no flanks can touch.")
        limit = closest + 1.5 * total * self._rough_compliance
        while True:
            count = int((ranked <= limit[:, None]).sum(axis=1).max())
            chosen = order[:, :count]
            near = ranked[:, :count]
            matrix, local = self._elasticity(touch, chosen, float(total.mean()))
            absent = np.isinf(near)
            barred, floats = blocked.take(chosen) | absent, None if floating is None else floating.take(chosen)
            state = solve_contact(matrix, np.where(absent, 0.0, near), total, local, barred, floats)
            closed = state.approach + np.abs(state.free_motion)
            if count == gaps.shape[1] or (closed < ranked[:, count]).all():
                return chosen, replace(state, separation=np.where(absent, np.inf, state.separation))
            limit = np.maximum(limit, closed)

    @cached_property
    def _rough_compliance(self) -> float:
        """Of one pair loaded evenly at mid-height."""
        middle = self.resolution.stations // 2
        return sum(float(table.deflection[0, middle, 0, :, middle, 0].mean()) for table in self.tables)

    def _elasticity(
        self, touch: Touch, chosen: Indices, total: float
    ) -> tuple[Array, Callable[[Array], tuple[Array, Array]]]:
        """The compliance and the local law of the chosen points, both on the pinion's base circle."""

        def pick(values: Array) -> Array:
            return values.take(chosen)

        tooth, strip = np.divmod(chosen % touch.gap[0].size, len(self.face))
        pinion, wheel = self.locate(touch.radius.map(pick), touch.pressure_angle.map(pick))
        # A later pair is one tooth further clockwise on the pinion, and anticlockwise on the wheel.
        matrix = pinion.deflection(self.tables.pinion, tooth, strip)
        matrix += wheel.deflection(self.tables.wheel, -tooth, strip)
        if len(self.face) > 1:
            coupling = self._strip_coupling(total)
            same_line = tooth[:, :, None] == tooth[:, None, :]
            matrix += np.where(same_line, coupling[strip[:, :, None], strip[:, None, :]], 0.0)
        lever = self._lever(pick(touch.arm.pinion))
        matrix /= lever[:, :, None] * lever[:, None, :]
        depth = PerGear(pinion.interpolate(self.tables.pinion.depth), wheel.interpolate(self.tables.wheel.depth))
        curvature, to_tip = pick(touch.curvature), touch.tip_distance.map(pick)
        # A rounded tip does not cut a band off.
        sharp = [own for gear, own in zip(self.pair.gears, to_tip, strict=True) if not gear.tip_rounding]
        nearest = np.min([*sharp, np.full(curvature.shape, np.inf)], axis=0)
        past_tip = np.where(nearest < 1e-4 * self.pair.pinion.module, pick(touch.opening) / curvature, -nearest)
        normal_curvature = curvature * math.cos(self.pair.pinion.base_helix_angle)
        breaks = None
        if has_inner_breaks(self.pair):
            breaks = InnerBreaks(self.pair, touch, chosen, contact_modulus(self.surfaces))
        flattening = Flattening(self.surfaces, normal_curvature, depth, to_tip, past_tip, breaks)
        to_line_load = 1 / (lever * self.strip_length)
        scale = to_line_load / lever

        def local(loads: Array) -> tuple[Array, Array]:
            secant, tangent = flattening(loads * to_line_load)
            return secant * scale, tangent * scale

        return matrix, local

    def _strip_coupling(self, total: float) -> Array:
        pair = self.pair
        cos = math.cos(pair.pinion.base_helix_angle)
        curvature = cos / pair.path.reduced_radius(pair.contact_ratio / 2)
        half_width = float(hertz_half_width(self.surfaces, np.array(total / pair.face_width), curvature))
        # A groove frees the inner ends of two helices. A herringbone's tooth runs on through its apex.
        is_grooved = bool(pair.pinion.helix_gap)
        strips = len(self.face) // 2 if is_grooved else len(self.face)
        coupling = np.zeros((strips, strips))
        for gear, table, mid_face in zip(pair.gears, self.tables, pair.mid_faces, strict=True):
            spare = (gear.face_width - pair.face_width) / 2
            before = 0.0 if is_grooved else spare - mid_face
            overhang = max(before, 0) / cos, max(spare + mid_face, 0) / cos
            depth = float(table.depth.min())
            coupling += strip_coupling(gear.material, depth, half_width, self.strip_length, strips, overhang)
        if is_grooved:
            apart = np.zeros_like(coupling)
            coupling = np.block([[coupling[::-1, ::-1], apart], [apart, coupling]])
        return coupling / self.strip_length
