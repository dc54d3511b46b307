"""The elastic model of a pair: one compliance for every micro-geometry and load."""

import math
from collections.abc import Callable, Iterable
from copy import copy

import numpy as np
from numpy.typing import ArrayLike

from pitchline.fem.compliance.gear_model import strip_spans
from pitchline.fem.compliance.meshed_gear import meshed_gear
from pitchline.fem.compliance.stations import FlankLoads
from pitchline.fem.compliance.store import ComplianceStore, Tabulator
from pitchline.fem.compliance.tables import tabulate
from pitchline.fem.meshing.resolution import MeshLevel, modelled_gap, resolutions
from pitchline.fem.shafts.pair_shafts import PairShafts
from pitchline.geometry import DesignError, GearPair, PerGear
from pitchline.geometry.common import Array, Mask
from pitchline.geometry.designs import Designs
from pitchline.geometry.diagnostics import require_positive
from pitchline.geometry.idealisation import Kind, model_kind
from pitchline.geometry.touch import Touch

from .local.flattening import surface_of
from .many.batch import Batch
from .many.solutions import ManySolutions, many_solutions
from .ring.supported import SupportedRing
from .solution import StaticSolution, single_solution
from .solving.stack import ExtraGap, Stack


def cycle_positions(count: int) -> Array:
    return np.arange(count, dtype=float) / count


def _positions(positions: int | ArrayLike) -> Array:
    if isinstance(positions, int | np.integer):
        require_positive(positions=int(positions))
        return cycle_positions(int(positions))
    position = np.atleast_1d(np.asarray(positions, dtype=float))
    if not (position.size and np.isfinite(position).all()):
        raise DesignError("The positions are not finite numbers.", key="positions")
    return position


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
        self.shafts = PairShafts(pair.unmodified, self.face, self.hand) if pair.has_shafts else None
        ring = self.tables.wheel
        self.supports = (
            SupportedRing(pair.unmodified, ring, ring.release, self.resolution.pairs) if ring.release else None
        )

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
        position = _positions(positions)
        torques = np.broadcast_to(np.asarray(torque, dtype=float), position.shape)
        require_positive(torque=float(torques.min()))
        require_positive(torque=float(torques.max()))

        stack = Stack(
            self, Designs([self.pair]), torques[None], position, np.arange(len(position))[None], extra_gap, barred
        )
        return single_solution(stack, is_plain_cycle)

    def solve_many(
        self, pairs: GearPair | Iterable[GearPair], torques: ArrayLike, positions: int | ArrayLike = 40
    ) -> ManySolutions:
        """Solve many micro-geometries and torques on these gears, far quicker than one by one.

        Each design is checked as by `check_pair`. One that fails gets NaN and its reason, and the others go on.
        On Linux, a program without other threads shares many solid designs with a fork of itself.

        Args:
            pairs: One for each design, or one for all. They may differ from the model's in modifications, tip
                roundings and misalignment. Designs with the same roundings and shapes of relief are solved together.
            torques: On the pinion in N·mm: one for each design, or one for all.
            positions: As for `solve`.

        Returns:
            The main figures, as arrays with the design first.

        Raises:
            DesignError: The pairs and the torques differ in number, or the positions are not finite.

        Example:
            >>> from pitchline.geometry import Gear, GearPair, Relief
            >>> reliefs = [Relief(amount, start_diameter=92) for amount in (0.0, 0.01, 0.02)]
            >>> gears = [Gear(teeth=30, module=3, face_width=30, tip_relief=relief) for relief in reliefs]
            >>> pairs = [GearPair(gear, gear) for gear in gears]
            >>> ContactModel(pairs[0]).solve_many(pairs, 200e3).transmission_error.shape
            (3, 40)
        """
        designs = [pairs] if isinstance(pairs, GearPair) else list(pairs)
        torque = np.atleast_1d(np.asarray(torques, dtype=float))
        if torque.ndim > 1 or (len(designs) != len(torque) and 1 not in (len(designs), len(torque))):
            raise DesignError(
                f"There are {len(designs)} pairs, and torques of the shape {torque.shape}.",
                "Give one torque for each pair, or one of either for all.",
                "torques",
            )
        designs = designs * len(torque) if len(designs) == 1 else designs
        batch = Batch(self, designs, np.broadcast_to(torque, len(designs)), _positions(positions))
        return many_solutions(batch, is_plain_cycle=isinstance(positions, int | np.integer))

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
