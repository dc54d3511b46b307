"""Finite-element analysis of a gear pair. Units are mm, N, MPa, s and radians."""

from typing import TYPE_CHECKING

from pitchline.geometry.lazy import lazy_names

if TYPE_CHECKING:
    from .contact.fields import Field, contact_fields
    from .contact.fillet_profile import FilletProfile
    from .contact.many.solutions import ManySolutions
    from .contact.model import ContactModel
    from .contact.pressure import BandPressure
    from .contact.sizing.lead import size_lead_correction
    from .contact.sizing.tip_relief import size_tip_relief
    from .contact.solution import StaticSolution
    from .shafts.loaded import LoadedShaft, LoadedShafts
    from .vibration.gear_modes import GearModes, gear_modes
    from .vibration.harmonic import HarmonicModel, Response, assembly_response, gear_response
    from .vibration.pair_modes import AssemblyModes, assembly_modes

__all__ = [
    "AssemblyModes",
    "BandPressure",
    "ContactModel",
    "Field",
    "FilletProfile",
    "GearModes",
    "HarmonicModel",
    "LoadedShaft",
    "LoadedShafts",
    "ManySolutions",
    "Response",
    "StaticSolution",
    "assembly_modes",
    "assembly_response",
    "contact_fields",
    "gear_modes",
    "gear_response",
    "size_lead_correction",
    "size_tip_relief",
]

_HOMES = {
    "contact.many.solutions": ["ManySolutions"],
    "contact.fields": ["Field", "contact_fields"],
    "contact.fillet_profile": ["FilletProfile"],
    "contact.sizing.lead": ["size_lead_correction"],
    "shafts.loaded": ["LoadedShaft", "LoadedShafts"],
    "contact.model": ["ContactModel"],
    "contact.pressure": ["BandPressure"],
    "contact.sizing.tip_relief": ["size_tip_relief"],
    "contact.solution": ["StaticSolution"],
    "vibration.gear_modes": ["GearModes", "gear_modes"],
    "vibration.harmonic": ["HarmonicModel", "Response", "assembly_response", "gear_response"],
    "vibration.pair_modes": ["AssemblyModes", "assembly_modes"],
}
__getattr__, __dir__ = lazy_names(__name__, _HOMES)
