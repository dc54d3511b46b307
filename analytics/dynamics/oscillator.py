"""A pair's vibration along the line of action, after Lin and Kuang, on a table of static solutions."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pitchline.geometry import DesignError, GearPair, PerGear, SolveError
from pitchline.geometry.common import Array
from pitchline.geometry.diagnostics import require_between, require_positive

from .inertia import base_masses, reduced_mass, resonance_speed
from .mesh_table import POSITIONS, MeshTable, resampled
from .settled_motion import Orbit, Spring, State, settle

DAMPING_RATIO = 0.17
"""Lin and Kuang's."""
_STEPS_PER_RING = 24
_MOST_STEPS = 4096
_FORGOTTEN = 5.0
"""Time constants in one mesh cycle, beyond which no tooth remembers the one before."""
_SWEEP_STEP = 0.02
"""The widest step of a sweep, as a share of the resonance speed or of the speed itself if that is higher."""


@dataclass(frozen=True)
class Response:
    """The settled motion at one speed. Arrays are (mesh cycles, even steps over each from position 0)."""

    speed: float
    period: int
    """Mesh cycles after which it repeats; 0 if it does not."""
    state: State
    """For a following speed to start from."""
    transmission_error: Array
    mesh_force: Array
    """The sum of the tooth loads on the base circle: negative on the coast flanks."""
    load_factor: Array
    """The mesh force over the static one at the same position and with the same friction."""
    separation: Array
    """Between the driving flanks."""
    tooth_load: Array
    pressure: Array
    root_stress: PerGear[Array]

    @property
    def dynamic_factor(self) -> float:
        return float(self.load_factor.max())

    def spectrum(self, values: Array, highest: int) -> tuple[Array, Array]:
        """Multiples of the mesh frequency above zero and up to `highest`, and the amplitude at each."""
        cycles = len(values)
        # The record is `cycles` mesh cycles long, so line k of its transform is at k / cycles mesh frequencies.
        amplitudes = 2 * np.abs(np.fft.rfft(values.ravel())) / values.size
        return np.arange(1, highest * cycles + 1) / cycles, amplitudes[1 : highest * cycles + 1]


@dataclass(frozen=True)
class MeshOscillator:
    """Two rigid gears, each under a steady torque, joined by the mesh. Torque is in N·mm and speed in rad/s."""

    pair: GearPair
    table: MeshTable
    torque: float
    inertia: PerGear[float]
    damping_ratio: float = DAMPING_RATIO
    friction: float = 0.0
    backlash: float = math.inf
    """Along the line of action."""
    idle_compliance: float = 0.0
    """The part of the table's compliance that only the steady torque feels."""
    _springs: dict[int, tuple[Spring, MeshTable]] = field(default_factory=dict, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        require_positive(torque=self.torque, damping_ratio=self.damping_ratio, inertia=min(self.inertia))
        require_between(0, 1, friction=self.friction, damping_ratio=self.damping_ratio)

    @property
    def steady_force(self) -> float:
        return self.torque / self.pair.pinion.base_radius

    @property
    def steady_lag(self) -> float:
        """What is not in the table of the static transmission error."""
        return 0.0

    @cached_property
    def masses(self) -> PerGear[float]:
        return base_masses(self.pair, self.inertia)

    @cached_property
    def stiffness(self) -> Array:
        """At each position, against small changes of the steady force."""
        less, more = (self.table.approach_under(share * self.steady_force) for share in (0.9, 1.1))
        return np.asarray(1 / ((more - less) / (0.2 * self.steady_force) - self.idle_compliance))

    @cached_property
    def resonance(self) -> float:
        """The pinion's speed at the main resonance."""
        return self._rigid_resonance

    @cached_property
    def _rigid_resonance(self) -> float:
        return resonance_speed(float(self.stiffness.mean()), self.masses, self.pair.pinion.teeth)

    @property
    def _ringing(self) -> float:
        """The speed at which the teeth mesh at the highest frequency that the steps must follow."""
        return self.resonance

    def _decay(self, speed: float) -> float:
        """Time constants of the damping in one mesh cycle."""
        return 2 * math.pi * self.damping_ratio * self.resonance / speed

    def respond(self, speed: float, start: State | None = None) -> Response:
        """The motion that follows from the `state` of another response, or from static equilibrium."""
        require_positive(speed=speed)
        spring, table = self._spring(self._steps_per_cycle(speed))
        try:
            orbit = self._settle(spring, table, speed, self._displaced(0) if start is None else start)
        except SolveError as error:
            raise SolveError(f"At {speed * 30 / math.pi:.0f} rpm {error}") from error
        return self._response(speed, spring, table, orbit)

    def _settle(self, spring: Spring, table: MeshTable, speed: float, start: State) -> Orbit:
        """On the coast flanks time runs down the positions. The orbit comes back in their order all the same."""
        if not self.pair.coasting:
            return self._orbit(spring, table, speed, start)
        back = -np.arange(len(spring.nodes))
        in_time = replace(spring, nodes=spring.nodes[back], pull=spring.pull[back], damping=spring.damping[back])
        orbit = self._orbit(in_time, table.map(lambda values: values[back]), speed, start)
        order = -np.arange(orbit.place.size).reshape(orbit.place.shape)
        return replace(orbit, place=orbit.place.take(order), lag=None if orbit.lag is None else orbit.lag.take(order))

    def _orbit(self, spring: Spring, table: MeshTable, speed: float, start: State) -> Orbit:
        """The rows of the spring and of the table are in the order of time."""
        return settle(spring, self.pair.pinion.pitch_angle / speed, start)

    def respond_to_knocks(self, speed: float) -> list[Response]:
        """The motions from static equilibrium and from four large disturbances, which find coexisting ones."""
        if self._decay(speed) > _FORGOTTEN:
            return [self.respond(speed)]
        swing = 2 * self.steady_force / self.stiffness.mean() + np.ptp(self.table.approach_under(self.steady_force))
        # A real knock displaces the gears, and an imaginary one sets them moving.
        return [self.respond(speed, self._displaced(float(swing) * way)) for way in (0, 1, 1j, -1, -1j)]

    def sweep(self, speeds: ArrayLike) -> tuple[list[Response], list[Response]]:
        """The responses at these speeds on a slow run up through them, and on the run back down."""
        asked = np.atleast_1d(np.asarray(speeds, dtype=float))
        require_positive(speed=float(asked.min()))
        require_positive(speed=float(asked.max()))
        wanted = set(asked.tolist())
        route = self._route(sorted(wanted))
        runs = []
        state = None
        for way in (route, route[::-1]):
            found = {}
            for speed in way:
                response = self.respond(speed, state)
                state = response.state
                if speed in wanted:
                    found[speed] = response
            runs.append([found[speed] for speed in asked.tolist()])
        return runs[0], runs[1]

    def _route(self, rising: list[float]) -> list[float]:
        """These speeds, with as many between them as keep each step within `_SWEEP_STEP`."""
        route = [rising[0]]
        for target in rising[1:]:
            while route[-1] < target:
                step = _SWEEP_STEP * max(self.resonance, route[-1])
                route.append(min(route[-1] + step, target))
        return route

    def _steps_per_cycle(self, speed: float) -> int:
        """A power of two that follows the ringing at the natural frequency."""
        rings = self._ringing / speed
        wanted: int = 2 ** math.ceil(math.log2(max(_STEPS_PER_RING * rings, 1)))
        steps = min(max(wanted, POSITIONS), _MOST_STEPS)
        # So slow that even the most steps cannot follow the ringing, the motion is static and a few will do.
        return steps if 2 * math.pi * rings < steps else POSITIONS

    def _displaced(self, knock: complex) -> State:
        """The state of static equilibrium, disturbed by this much."""
        return self._rest + knock

    @property
    def _signed_friction(self) -> float:
        """On the coast flanks the teeth pass the other way, and so does the sliding."""
        return -self.friction if self.pair.coasting else self.friction

    @cached_property
    def _rest(self) -> complex:
        spring, _ = self._spring(POSITIONS)
        return complex(np.interp(spring.load, spring.pull[0], spring.nodes[0]))

    def _spring(self, steps: int) -> tuple[Spring, MeshTable]:
        if steps not in self._springs:
            table = self.table.map(lambda values: resampled(values, steps))
            mass = reduced_mass(self.masses)
            nodes = table.approach - self.idle_compliance * table.force
            drag = sum(part / own for part, own in zip(table.friction, self.masses, strict=True))
            pull = table.force / mass + self._signed_friction * drag
            if (np.diff(pull) <= 0).any():
                raise DesignError("With this much friction the teeth lock in approach.", "Reduce it.", "friction")
            coast_nodes, coast_force = self._coast(nodes)
            coast_pull = np.broadcast_to(coast_force / mass, coast_nodes.shape)
            stiffness = resampled(self.stiffness[:, None], steps)[:, 0]
            spring = Spring(
                nodes=np.hstack([coast_nodes, nodes]),
                pull=np.hstack([coast_pull, pull]),
                damping=2 * self.damping_ratio * np.sqrt(stiffness / mass),
                load=self.steady_force / mass,
                frequency=self._rigid_resonance * self.pair.pinion.teeth,
            )
            self._springs[steps] = spring, table
        return self._springs[steps]

    def _coast(self, nodes: Array) -> tuple[Array, Array]:
        """The nodes and forces of the other flanks: the driving ones' mirror image, without friction."""
        if math.isinf(self.backlash):
            # One node without force makes the spring level, and it goes on so for ever.
            return nodes[:, :1] - self.pair.pinion.module, np.zeros(1)
        # The mirror in the line of centres turns a tooth's angle into its negative.
        mirror = -2 * float(self.pair.tooth_angles(0.0).pinion) / self.pair.pinion.pitch_angle
        # So the coast flanks at position p stand as the driving ones do at mirror − p: row −i of the nodes that are
        # resampled from `mirror` on. The loads are reversed too, so that the negated nodes still rise.
        backwards = -np.arange(len(nodes))
        mirrored = resampled(nodes, len(nodes), mirror)[backwards, ::-1]
        coast_nodes = -self.backlash - mirrored
        # Where both flanks would touch at once, the coast ones are moved back until they only just do.
        overlap = np.maximum(coast_nodes[:, -1:] - nodes[:, :1], 0)
        return coast_nodes - overlap, -self.table.force[::-1]

    def _response(self, speed: float, spring: Spring, table: MeshTable, orbit: Orbit) -> Response:
        # The spring's nodes are those of the coast flanks, and then the table's.
        coast_count = spring.nodes.shape[1] - len(table.force)
        anywhere = _Reader(orbit.place, spring.nodes.shape[1])
        driving = _Reader(np.maximum(orbit.place - coast_count, 0), len(table.force))
        approach = anywhere(spring.nodes)
        factor = anywhere(spring.pull) / spring.load
        force = driving(np.broadcast_to(table.force, table.approach.shape))
        lag = approach if orbit.lag is None else orbit.lag + self.steady_lag
        return Response(
            speed=speed,
            period=orbit.period,
            state=orbit.state,
            transmission_error=lag + self.idle_compliance * self.steady_force,
            mesh_force=force + np.minimum(factor, 0) * self.steady_force,
            load_factor=factor,
            separation=np.maximum(table.approach[:, 0] - approach, 0),
            tooth_load=driving(table.tooth_load),
            pressure=np.sqrt(np.maximum(driving(table.pressure_squared), 0)),
            root_stress=table.root_stress.map(driving),
        )


class _Reader:
    """Reads tables (steps, nodes) at a fractional node for each step, going on straight past the ends."""

    def __init__(self, place: Array, nodes: int) -> None:
        self.node = np.minimum(np.maximum(place.astype(np.intp), 0), nodes - 2)
        self.share = place - self.node
        self.step = np.arange(place.shape[1])

    def __call__(self, table: Array) -> Array:
        low = table[self.step, self.node]
        return np.asarray(low + self.share * (table[self.step, self.node + 1] - low))
