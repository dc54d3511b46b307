"""Finite-element analysis of a gear pair. Units are mm, N, MPa, s and radians."""

from typing import TYPE_CHECKING

from pitchline.geometry.lazy import lazy_names

if TYPE_CHECKING:
    from .assembly import AssemblyModes, assembly_modes
    from .fields import Field, contact_fields
    from .harmonic import HarmonicModel, Response, assembly_response, gear_response
    from .model import ContactModel
    from .modes import GearModes, gear_modes
    from .relief import size_tip_relief
    from .static import StaticSolution

__all__ = [
    "AssemblyModes",
    "ContactModel",
    "Field",
    "GearModes",
    "HarmonicModel",
    "Response",
    "StaticSolution",
    "assembly_modes",
    "assembly_response",
    "contact_fields",
    "gear_modes",
    "gear_response",
    "size_tip_relief",
]

__getattr__ = lazy_names(__name__, __all__, ("model", "static", "fields", "relief", "modes", "assembly", "harmonic"))
