"""Steady response of a gear or of the assembly to a harmonic load.

Damping turns the phase of every stiffness by 2 asin ζ. Each mode then has exactly the amplitude that a viscous
damping ratio ζ gives it, at every frequency, and the full method needs no modes to apply it.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from pitchline.fem.bodies.elasticity import von_mises
from pitchline.fem.compliance.probes import PROBES, probe_readings
from pitchline.fem.contact.solution import StaticSolution
from pitchline.fem.meshing.resolution import MeshLevel
from pitchline.geometry import DesignError, GearPair, PerGear
from pitchline.geometry.common import GEAR_NAMES, Array
from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.diagnostics import require_between, require_positive, warn
from pitchline.geometry.idealisation import Kind

from .gear_modes import GearModes, substructure, warn_of_resolution
from .mesh_spring import MeshContact, assembly_meshes, mesh_contact, warn_of_limits
from .mounted.bore_motions import BoreMotions
from .mounted.limits import warn_of_shaft_models
from .mounted.mount import Mount
from .mounted.mounted_modes import MountedModes, mounted_modes
from .pair_modes import Supports, turning_gears
from .response_modes import Method, response_modes
from .substructure import Dense
from .tooth_loads import ToothLoads, line_load
from .vibration_mesh import VibrationMesh, vibration_mesh

DAMPING_RANGE = 1e-4, 0.5
_BEYOND_MESH = 3.0
"""Times a mesh's highest frequency, past which its response means nothing."""
_CHUNK = 256


@dataclass(frozen=True)
class Response:
    """The steady response of the loaded tooth at mid-face, from `HarmonicModel.response`.

    Arrays are (frequencies, 3), for the tooth's tip, pitch and root. An amplitude is the largest value in a period. A
    phase is that of the part shaped like the static response, in radians, and a lag is negative.

    Attributes:
        displacement: The amplitude in mm, from the gear's own bore.
        displacement_phase: Its phase.
        von_mises: The amplitude of the stress, in MPa.
        stress_phase: Its phase.
        mesh_force: (frequencies): the complex amplitude on the pinion's base circle, in N.
    """

    displacement: Array
    displacement_phase: Array
    von_mises: Array
    stress_phase: Array
    mesh_force: Dense


@dataclass(frozen=True, eq=False)
class _Poles:
    """What is needed of one gear's modes, along the last axis."""

    eigenvalue: Array
    work: Array
    """(patterns, modes): of the loads."""
    drive: Array
    """The work of the torque that balances the first of those. On a held bore or shaft it does none."""
    probes: Array
    static: Array
    """The probes' readings under the first pattern, with the bore held."""
    flexibility: Array
    """Likewise, each pattern's displacement."""
    mounted: MountedModes | None = None

    @classmethod
    def of(cls, gear: "_LoadedGear", parts: Iterable[GearModes]) -> "_Poles":
        mesh, loads, bore = gear.mesh, gear.loads, gear.bore
        probes = probe_readings(mesh) if mesh.for_stress else np.zeros((0, len(mesh.rotation)))
        read = [
            (m.eigenvalue, loads.work(m), m.turn, probes @ m.shapes.real, bore.coupling(m) if bore else np.zeros(0))
            for m in parts
        ]
        eigenvalue, held, turn, values, coupling = map(np.hstack, zip(*read, strict=True))
        static = held[0] / np.where(eigenvalue > 0, eigenvalue, np.inf)
        on_held_bore = values @ static, held @ static
        if not gear.mount:
            lever = loads.lever(mesh)
            return cls(eigenvalue, held + np.outer(lever, turn), lever[0] * turn, values, *on_held_bore)
        modes = mounted_modes(gear.mount, eigenvalue, coupling)
        work, drive = modes.from_gear(held) + modes.from_mount(gear.mount.work), modes.from_mount(gear.mount.drive)
        return cls(modes.eigenvalue, work, drive, modes.from_gear(values), *on_held_bore, modes)


@dataclass(frozen=True, eq=False)
class _LoadedGear:
    mesh: VibrationMesh
    loads: ToothLoads
    turning: bool = False
    """Whether its bore is free to turn, and does nothing else."""
    bore: BoreMotions | None = None
    mount: Mount | None = None


@dataclass(frozen=True, eq=False)
class HarmonicModel:
    """A gear or a pair, ready to answer at any frequency. `gear_response` and `assembly_response` make one.

    Attributes:
        top_frequency: The highest that it answers for, in Hz.
        modulus: The complex factor by which damping turns every stiffness.
        dimension: 2 for a plane model and 3 for a solid.
        gears: What is kept of each gear's modes, by its name.
        read: The name of the gear whose tooth is reported.
        springs: The compliance of the mesh between two gears, in mm/N. None for one gear.
    """

    top_frequency: float
    modulus: complex
    dimension: int
    gears: dict[str, _Poles]
    read: str
    springs: Array | None = None

    def response(self, frequency: Array, *, force: Dense | float = 0, gap: Dense | float = 0) -> Response:
        """Find the steady response to a harmonic load.

        Args:
            frequency: An array, in Hz, up to `top_frequency`.
            force: The amplitude of the pinion's torque over its base radius, in N: one, or one for each frequency.
            gap: Likewise, the amplitude in mm of a lag imposed between the flanks of a pair.

        Returns:
            The amplitudes and phases at each frequency.
        """
        require_positive(frequency=float(frequency.min()))
        require_between(0, self.top_frequency, frequency=float(frequency.max()))
        columns = np.broadcast_arrays(frequency, force, gap)
        chunks = [self._solve(*(c[i : i + _CHUNK] for c in columns)) for i in range(0, len(frequency), _CHUNK)]
        values = np.concatenate([readings for readings, _ in chunks])
        mesh_force = np.concatenate([forces for _, forces in chunks])
        poles = self.gears[self.read]
        moves, stress = self._by_component(values)
        static_moves, static_stress = self._by_component(poles.static[None])
        return Response(
            displacement=_largest(lambda vectors: np.linalg.norm(vectors, axis=0), moves),
            displacement_phase=np.angle((moves * static_moves).sum(axis=0)),
            von_mises=_largest(von_mises, stress),
            stress_phase=np.angle((stress * static_stress).sum(axis=0)),
            mesh_force=mesh_force,
        )

    def _by_component(self, readings: Dense) -> tuple[Dense, Dense]:
        """From (frequencies, readings) to displacement and stress, each (components, frequencies, probes)."""
        components = readings.reshape(len(readings), len(PROBES), -1).transpose(2, 0, 1)
        return components[: self.dimension], components[self.dimension :]

    def _solve(self, frequency: Array, force: Dense, gap: Dense) -> tuple[Dense, Dense]:
        squared = (2 * np.pi * frequency[:, None]) ** 2
        gains = {name: 1 / (self.modulus * poles.eigenvalue - squared) for name, poles in self.gears.items()}
        driven = {name: -force[:, None] * poles.drive for name, poles in self.gears.items()}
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


def _largest(norm: Callable[[Array], Array], phasor: Dense) -> Array:
    """The peak over a period of a Euclidean norm: the long half-axis of the ellipse that the phasor traces."""
    a, b = norm(phasor.real) ** 2, norm(phasor.imag) ** 2
    twice_product = norm(phasor.real + phasor.imag) ** 2 - a - b
    return np.asarray(np.sqrt((a + b + np.hypot(a - b, twice_product)) / 2))


def _modulus(damping_ratio: float, method: Method) -> complex:
    require_between(*DAMPING_RANGE, damping_ratio=damping_ratio)
    if method not in ("full", "modal"):
        raise DesignError(f"There is no method {method!r}.", "Use full or modal.", "method")
    return complex(np.exp(2j * math.asin(damping_ratio)))


def require_resolved(mesh: VibrationMesh, top: float) -> None:
    require_positive(frequency=top)
    if top > _BEYOND_MESH * mesh.highest_frequency:
        raise DesignError(
            f"{top:.0f} Hz is far above the {mesh.highest_frequency:.0f} Hz that the mesh of the gear with "
            f"{mesh.gear.tooth_count} teeth resolves.",
            "Ask for lower frequencies, or use a finer model.mesh.",
            "frequencies",
        )


def _poles(gears: Sequence[_LoadedGear], top: float, method: Method, modulus: complex) -> list[_Poles]:
    """The gears are solved side by side."""

    def solve(gear: _LoadedGear) -> _Poles:
        held, further = substructure(gear.mesh, False), gear.bore.loads if gear.bore else None
        limit = (2 * np.pi * top) ** 2
        return _Poles.of(gear, response_modes(held, gear.loads, limit, gear.turning, method, modulus, further))

    for gear in gears:
        require_resolved(gear.mesh, top)
        warn_of_resolution(gear.mesh, top)
    with threadpool_limits(1, "blas"), ThreadPoolExecutor(len(gears)) as pool:
        return list(pool.map(solve, gears))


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
    """Prepare the harmonic response of one gear, its bore fixed, to the mesh force on one flank at the pitch point.

    Args:
        pair: The gears, which set the pitch point and the loaded width. Their shafts are left out.
        name: `pinion` or `wheel`. Its material needs a density.
        top_frequency: The highest that will be asked for, in Hz.
        damping_ratio: As a fraction of critical damping, from 0.0001 to 0.5. It is the same in every mode.
        method: `full` solves the unreduced equations, and `modal` superposes modes with a residual flexibility.
        kind: `solid`, `plane_strain` or `plane_stress`.
        mesh: `coarse`, `normal` or `fine`.

    Returns:
        A model whose `response` is quick at any frequencies up to the top one.
    """
    modulus, gear, pitch = _modulus(damping_ratio, method), getattr(pair, name), getattr(pair.working_radius, name)
    radius = float(np.clip(pitch, form(gear).radius, gear.edge_radius))
    if radius != pitch:
        warn("model_range", f"The pitch point is off the {name}'s flank, so the force acts at the flank's nearer end.")
    meshed = vibration_mesh(gear.alone, kind, mesh, for_stress=True, mid_face=getattr(pair.mid_faces, name))
    _warn_of_nearness(name, meshed, radius)
    (poles,) = _poles([_LoadedGear(meshed, line_load(meshed, radius, pair.face_width))], top_frequency, method, modulus)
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
    """Prepare the harmonic response of two gears in mesh, about their loaded contact.

    A gear's shaft vibrates with it, on bearings that have their tangent stiffness under the cycle's load.

    Args:
        cycle: The contact solved over a mesh cycle, from `ContactModel.solve`. Both materials need a density.
        top_frequency: The highest that will be asked for, in Hz.
        damping_ratio: As a fraction of critical damping, from 0.0001 to 0.5. It is the same in every mode.
        method: `full` solves the unreduced equations, and `modal` superposes modes with a residual flexibility.
        kind: The model of the vibrating gears: `solid`, `plane_strain` or `plane_stress`.
        supports: `pinion_fixed` holds the pinion's bore and lets the wheel's turn. `both_free` lets both turn. A shaft
            is held, or free, where the torque enters it.
        read: `pinion` or `wheel`: the gear whose tooth is reported, and which is meshed for stress.

    Returns:
        A model whose `response` is quick at any frequencies up to the top one.
    """
    modulus, turning, side = _modulus(damping_ratio, method), turning_gears(supports), GEAR_NAMES.index(read)
    contact, meshes = mesh_contact(cycle), assembly_meshes(cycle, kind, side)
    warn_of_limits(cycle, kind)
    if len(on_tooth := contact.radius[side][contact.pair == 0]):
        _warn_of_nearness(read, meshes[side], float(np.median(on_tooth)))
    loaded = [_in_mesh(contact, index, mesh, turning[index]) for index, mesh in enumerate(meshes)]
    poles = dict(zip(GEAR_NAMES, _poles(loaded, top_frequency, method, modulus), strict=True))
    springs = contact.springs(meshes, poles["pinion"].flexibility + poles["wheel"].flexibility)
    if mounted := [own.mounted for own in poles.values() if own.mounted]:
        springs = springs + sum(modes.mount.springs for modes in mounted)
        warn_of_shaft_models(PerGear(*mounted), top_frequency)
    return HarmonicModel(top_frequency, modulus, meshes.pinion.body.dimension, poles, read, springs)


def _in_mesh(contact: MeshContact, side: int, mesh: VibrationMesh, turning: bool) -> _LoadedGear:
    loads = contact.loads(side, mesh)
    if not contact.cycle.shafts:
        return _LoadedGear(mesh, loads, turning)
    bore = BoreMotions(mesh, contact.cycle.model.pair, side, contact.position)
    return _LoadedGear(mesh, loads, bore=bore, mount=Mount(contact, side, turning, bore.inertia))


def _warn_of_nearness(name: str, mesh: VibrationMesh, radius: float) -> None:
    if mesh.gear.tip_radius - radius < 0.4 * mesh.gear.module:
        warn(
            "load_near_tip",
            f"The mesh force acts just beside the {name}'s tip point, so the stress there depends on the mesh. "
            "Use the root stress.",
        )
