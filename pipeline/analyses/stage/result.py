"""The result of `stage`."""

from dataclasses import dataclass

from pitchline.geometry.common import Array


@dataclass(frozen=True)
class Stage:
    """Speeds and torques are positive the way that the input turns. Lists of planets start with the first pin."""

    ratio: float
    """The input's speed over the output's."""
    held: str
    input: str
    output: str
    speed_rpm: dict[str, float] | None
    """Absolute."""
    planet_on_pin_rpm: float | None
    mesh_frequency_hz: float | None
    torque_nm: dict[str, float]
    """From outside on each member, with the losses if the friction is known."""
    load_share: Array
    """(planets): the mean over the cycle."""
    mesh_load_factor: float
    """Kγ: the largest of those over an equal share."""
    peak_mesh_load_factor: float
    """Likewise at the worst moment."""
    pin_load_n: Array
    """(planets): the mean tangential force."""
    planet_tilting_moment_nm: float
    """Of a helix's two thrusts, on the bearing of the planet that carries most."""
    sun_float_um: float | None
    """How far a floating sun leaves the axis at most."""
    te_mean_um: float
    te_peak_to_peak_um: float
    te_harmonics_um: Array
    harmonic_kinds: list[str]
    """What the planets' forces add up to in each: torque, radial, or cancels."""
    mesh_phase: Array
    """(planets): the share of a mesh cycle by which each follows the first."""
    ring_phase: float
    efficiency: float | None
    power_loss_w: float | None
    mesh_loss_w: dict[str, float] | None
    """Of all the planets together."""
    position: Array
    transmission_error_um: Array
    """The sun's lag on its base circle, with the ring and the carrier held."""
    load_share_by_position: Array
    """(position, planets)"""
