"""Steady response of a gear or of the assembly to a harmonic load.

Damping turns the phase of every stiffness by 2 asin ζ. Each mode then has exactly the amplitude that a viscous
damping ratio ζ gives it, at every frequency, and the full method needs no modes to apply it.
"""

import math
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from pitchline.fem.bodies.elasticity import von_mises
from pitchline.fem.compliance.tables import PROBES, probe_readings
from pitchline.fem.contact.solution import StaticSolution
from pitchline.fem.meshing.resolution import MeshLevel
from pitchline.geometry import DesignError, GearPair, PerGear
from pitchline.geometry.common import GEAR_NAMES, Array
from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.diagnostics import require_between, require_positive, warn
from pitchline.geometry.idealisation import Kind

from .gear_modes import GearModes, substructure, warn_of_resolution
from .mesh_spring import mesh_contact, spring_matrix, warn_of_limits
from .pair_modes import Supports, turning_gears
from .response_modes import Method, spectrum
from .substructure import Dense
from .tooth_loads import ToothLoads, line_load
from .vibration_mesh import VibrationMesh, vibration_mesh

DAMPING_RANGE = 1e-4, 0.5
_BEYOND_MESH = 3.0
"""Times a mesh's highest frequency, past which its response means nothing."""
_CHUNK = 256


@dataclass(frozen=True)
class Response:
    """Amplitudes (frequencies, probes) at the tip, pitch and root of the loaded tooth, at mid-face.

    An amplitude is the largest value in a period. A phase is that of the part shaped like the static response.
    """

    displacement: Array
    """From the gear's own bore."""
    displacement_phase: Array
    von_mises: Array
    stress_phase: Array
    mesh_force: Dense
    """(frequencies), complex, on the pinion's base circle."""


@dataclass(frozen=True, eq=False)
class _Poles:
    """What is needed of one gear's modes, along the last axis."""

    eigenvalue: Array
    held: Array
    """(patterns, modes): the loads' work with the bore's turn left out."""
    turn: Array
    probes: Array
    lever: Array

    @classmethod
    def of(cls, mesh: VibrationMesh, loads: ToothLoads, parts: Iterable[GearModes]) -> "_Poles":
        probes = probe_readings(mesh) if mesh.for_stress else np.zeros((0, len(mesh.rotation)))
        read = [(m.eigenvalue, loads.work(m), m.turn, probes @ m.shapes.real) for m in parts]
        eigenvalue, held, turn, values = map(np.hstack, zip(*read, strict=True))
        return cls(eigenvalue, held, turn, values, loads.lever(mesh))

    @property
    def work(self) -> Array:
        return np.asarray(self.held + np.outer(self.lever, self.turn))

    @property
    def static(self) -> Array:
        """The modes' amplitudes under the first pattern, with the bore held."""
        return np.asarray(self.held[0] / np.where(self.eigenvalue > 0, self.eigenvalue, np.inf))


@dataclass(frozen=True, eq=False)
class HarmonicModel:
    """Answers cheaply at any frequencies up to the one that it was built for."""

    top_frequency: float
    modulus: complex
    dimension: int
    gears: dict[str, _Poles]
    read: str
    """The gear whose tooth is reported."""
    springs: Array | None = None

    def response(self, frequency: Array, *, force: Dense | float = 0, gap: Dense | float = 0) -> Response:
        """At frequencies in Hz.

        `force` is the pinion's torque over its base radius. `gap` is a lag imposed between the flanks of an assembly.
        """
        require_positive(frequency=float(frequency.min()))
        require_between(0, self.top_frequency, frequency=float(frequency.max()))
        columns = np.broadcast_arrays(frequency, force, gap)
        chunks = (self._solve(*(c[i : i + _CHUNK] for c in columns)) for i in range(0, len(frequency), _CHUNK))
        values, mesh_force = map(np.concatenate, zip(*chunks, strict=True))
        poles = self.gears[self.read]
        moves, stress = np.split(values.reshape(len(values), len(PROBES), -1).transpose(2, 0, 1), [self.dimension])
        at_rest = np.split((poles.probes @ poles.static).reshape(len(PROBES), -1).T[:, None], [self.dimension])
        phases = (np.angle((now * rest).sum(axis=0)) for now, rest in zip((moves, stress), at_rest, strict=True))
        displacement_phase, stress_phase = phases
        length = _largest(*(np.linalg.norm(part, axis=0) for part in (moves.real, moves.imag, moves.real + moves.imag)))
        equivalent = _largest(*map(von_mises, (stress.real, stress.imag, stress.real + stress.imag)))
        return Response(length, displacement_phase, equivalent, stress_phase, mesh_force)

    def _solve(self, frequency: Array, force: Dense, gap: Dense) -> tuple[Dense, Dense]:
        squared = (2 * np.pi * frequency[:, None]) ** 2
        gains = {name: 1 / (self.modulus * poles.eigenvalue - squared) for name, poles in self.gears.items()}
        # The torques on the bores balance the mesh force. On a held bore one does no work.
        driven = {name: -poles.lever[0] * force[:, None] * poles.turn for name, poles in self.gears.items()}
        contact = force[:, None].astype(complex)
        if self.springs is not None:
            compliance = np.tile(self.springs / self.modulus, (len(frequency), 1, 1))
            opening = np.outer(gap, np.eye(len(self.springs))[0]).astype(complex)
            for name, poles in self.gears.items():
                compliance += np.tensordot(gains[name], poles.work[:, None] * poles.work, (1, 2))
                opening += (gains[name] * driven[name]) @ poles.work.T
            # A pattern that is all zero carries nothing.
            diagonal = np.einsum("fii->fi", compliance)
            diagonal[diagonal == 0] = 1
            contact = -np.linalg.solve(compliance, opening[..., None])[..., 0]
        poles = self.gears[self.read]
        return (gains[self.read] * (contact @ poles.work + driven[self.read])) @ poles.probes.T, contact[:, 0]


def _largest(real: Array, imaginary: Array, both: Array) -> Array:
    """The peak over a period of a Euclidean norm, from its values for a phasor's two parts and their sum."""
    a, b = real**2, imaginary**2
    return np.asarray(np.sqrt((a + b + np.hypot(a - b, both**2 - a - b)) / 2))


def _modulus(damping_ratio: float, method: Method) -> complex:
    require_between(*DAMPING_RANGE, damping_ratio=damping_ratio)
    if method not in ("full", "modal"):
        raise DesignError(f"There is no method {method!r}.", "Use full or modal.", "method")
    return complex(np.exp(2j * math.asin(damping_ratio)))


def _check_range(mesh: VibrationMesh, top: float) -> None:
    require_positive(frequency=top)
    if top > _BEYOND_MESH * mesh.highest_frequency:
        raise DesignError(
            f"{top:.0f} Hz is far above the {mesh.highest_frequency:.0f} Hz that the mesh of the gear with "
            f"{mesh.gear.teeth} teeth resolves.",
            "Ask for lower frequencies, or use a finer model.mesh.",
            "frequencies",
        )
    warn_of_resolution(mesh, top)


def _poles(
    gears: Sequence[tuple[VibrationMesh, ToothLoads, bool]], top: float, method: Method, modulus: complex
) -> list[_Poles]:
    """Of meshes with their loads and whether they turn, side by side."""

    def solve(mesh: VibrationMesh, loads: ToothLoads, turning: bool) -> _Poles:
        parts = spectrum(substructure(mesh, False), loads, (2 * np.pi * top) ** 2, turning, method, modulus)
        return _Poles.of(mesh, loads, parts)

    for mesh, _, _ in gears:
        _check_range(mesh, top)
    with threadpool_limits(1, "blas"), ThreadPoolExecutor(len(gears)) as pool:
        return list(pool.map(lambda gear: solve(*gear), gears))


def gear_response(
    pair: GearPair,
    name: str,
    top_frequency: float,
    damping_ratio: float,
    *,
    method: Method = "full",
    kind: Kind = "solid",
    mesh: MeshLevel = "normal",
) -> HarmonicModel:
    """The pinion or the wheel alone, bore fixed, with the mesh force on one flank at the pitch point."""
    modulus, gear, pitch = _modulus(damping_ratio, method), getattr(pair, name), getattr(pair.working_radius, name)
    radius = float(np.clip(pitch, form(gear).radius, gear.tip_radius))
    if radius != pitch:
        warn("model_range", f"The pitch point is off the {name}'s flank, so the force acts at the flank's nearer end.")
    meshed = vibration_mesh(gear, kind, mesh, for_stress=True)
    _warn_of_nearness(name, meshed, radius)
    (poles,) = _poles([(meshed, line_load(meshed, radius, pair.face_width), False)], top_frequency, method, modulus)
    return HarmonicModel(top_frequency, modulus, meshed.body.dimension, {name: poles}, name)


def assembly_response(
    cycle: StaticSolution,
    top_frequency: float,
    damping_ratio: float,
    *,
    method: Method = "full",
    kind: Kind = "solid",
    supports: Supports = "pinion_fixed",
    read: str = "pinion",
) -> HarmonicModel:
    """Both gears about a solved mesh cycle. The one named by `read` is meshed for stress."""
    modulus, turning, model = _modulus(damping_ratio, method), turning_gears(supports), cycle.model
    contact = mesh_contact(cycle)
    warn_of_limits(cycle, kind)
    gears = zip(GEAR_NAMES, model.pair.gears, strict=True)
    meshes = PerGear(*(vibration_mesh(gear, kind, model.mesh, name == read) for name, gear in gears))
    side = GEAR_NAMES.index(read)
    if len(on_tooth := contact.radius[side][contact.pair == 0]):
        _warn_of_nearness(read, meshes[side], float(np.median(on_tooth)))
    loaded = [(mesh, contact.loads(index, mesh), turning[index]) for index, mesh in enumerate(meshes)]
    poles = dict(zip(GEAR_NAMES, _poles(loaded, top_frequency, method, modulus), strict=True))
    compliance = contact.spring_compliance(meshes, sum(float(own.held[0] @ own.static) for own in poles.values()))
    springs = spring_matrix(compliance, len(poles[read].held))
    return HarmonicModel(top_frequency, modulus, meshes.pinion.body.dimension, poles, read, springs)


def _warn_of_nearness(name: str, mesh: VibrationMesh, radius: float) -> None:
    if mesh.gear.tip_radius - radius < 0.4 * mesh.gear.module:
        warn(
            "load_near_tip",
            f"The mesh force acts just beside the {name}'s tip point, so the stress there depends on the mesh. "
            "Use the root stress.",
        )
