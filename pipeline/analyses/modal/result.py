"""The result of `modal`."""

from dataclasses import dataclass, field

from pitchline.analytics.dynamics.campbell import Crossing
from pitchline.geometry.common import Array, Indices
from pitchline.pipeline.solving.analysis import HIDDEN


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
    shape: tuple[str, ...] = field(metadata=HIDDEN, repr=False)
    """Each mode's name without the gears that move in it. Variants' modes are matched by it."""


@dataclass(frozen=True)
class Modal:
    pinion: Modes | None = None
    wheel: Modes | None = None
    assembly: Modes | None = None

    @property
    def bodies(self) -> dict[str, Modes]:
        bodies = {"pinion": self.pinion, "wheel": self.wheel, "assembly": self.assembly}
        return {name: modes for name, modes in bodies.items() if modes}
