"""The result of `harmonic`."""

from dataclasses import dataclass

from pitchline.geometry.common import Array


@dataclass(frozen=True)
class Harmonic:
    """Amplitudes, at the tooth's tip unless named otherwise. A lag behind the excitation is a negative phase."""

    frequency_hz: Array
    displacement_um: Array
    von_mises_mpa: Array
    strain: Array
    displacement_phase_deg: Array
    stress_phase_deg: Array
    root_von_mises_mpa: Array
    mesh_force_n: Array
    mesh_force_phase_deg: Array
    transmission_error_um: Array | None
    """The amplitude that excites each frequency, if that is the excitation."""
    peak_frequency_hz: float
    """Where the displacement is largest."""
    of: str
    supports: str
    tooth: str
    method: str
    model: str
