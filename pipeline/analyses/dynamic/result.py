"""The result of `dynamic`."""

from dataclasses import dataclass

from pitchline.geometry import PerGear
from pitchline.geometry.common import Array, Mask


@dataclass(frozen=True)
class Peaks:
    """At each speed, the extremes of the settled motion."""

    dynamic_factor: Array
    tooth_load_n: Array
    te_peak_to_peak_um: Array
    contact_pressure_mpa: Array
    root_stress_mpa: PerGear[Array]
    separation_um: Array
    """Above zero, the driving flanks part."""
    coast_contact: Mask
    period: Array
    """Mesh cycles after which the motion repeats; 0 if it does not."""


@dataclass(frozen=True)
class OneSpeed:
    """The worse of the two sweeps at one speed. The histories follow `position`."""

    speed_rpm: float
    dynamic_factor: float
    iso_kv: float | None
    period: int
    peak_tooth_load_n: float
    peak_contact_pressure_mpa: float
    peak_root_stress_mpa: PerGear[float]
    te_peak_to_peak_um: float
    position: Array
    transmission_error_um: Array
    static_transmission_error_um: Array
    tooth_load_n: Array
    transmitted_torque_nm: Array
    order: Array
    """Multiples of the mesh frequency."""
    frequency_hz: Array
    torque_amplitude_nm: Array


@dataclass(frozen=True)
class OnShafts:
    """What the shafts and bearings add. The arrays are the resonances that the mesh drives, rising."""

    stiffness_n_per_um: float | None
    """Along the line of action, in series with the teeth at low speed. None if they do not give."""
    resonance_rpm: Array
    frequency_hz: Array
    mesh_coupling_n_per_um: Array
    """As in `modal`: the mesh force per µm of transmission error at each resonance, times 2ζ."""

    @property
    def hardest_rpm(self) -> float:
        """The resonance that the transmission error drives hardest."""
        return float(self.resonance_rpm[self.mesh_coupling_n_per_um.argmax()])


@dataclass(frozen=True)
class Dynamic(Peaks):
    """Its own peaks are the envelope of the two sweeps."""

    speed_rpm: Array
    iso_kv: Array | None
    resonance_rpm: float
    natural_frequency_hz: float
    stiffness_n_per_um: float
    inertia_kg_m2: PerGear[float]
    backlash_um: float | None
    """Along the line of action. None where the coast flanks are taken as out of reach."""
    shafts: OnShafts | None
    up: Peaks
    down: Peaks
    detail: OneSpeed
    """At the load's speed, or without one at the speed with the highest dynamic factor."""
