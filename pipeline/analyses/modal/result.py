"""The result of `modal`."""

from dataclasses import dataclass

from pitchline.analytics.dynamics.campbell import Crossing
from pitchline.geometry.common import Array, Indices

from .options import BODIES


@dataclass(frozen=True)
class Modes:
    frequency_hz: Array
    name: tuple[str, ...]
    nodal_diameters: Indices
    """In an assembly, of the motion that the name stands for."""
    mesh_coupling_n_per_um: Array | None
    """Of an assembly: the mesh force per µm of transmission error at each mode's resonance, times 2ζ."""
    crossings: tuple[Crossing, ...]
    model: str
    supports: str


@dataclass(frozen=True)
class Modal:
    pinion: Modes | None = None
    wheel: Modes | None = None
    assembly: Modes | None = None

    @property
    def bodies(self) -> dict[str, Modes]:
        return {name: modes for name in BODIES if (modes := getattr(self, name))}
