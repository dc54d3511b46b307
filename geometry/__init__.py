"""What a gear pair is: dimensions, generated profile, modifications, materials and path of contact.

Units are mm, N, MPa, s and radians.
"""

from typing import TYPE_CHECKING

from .lazy import lazy_names

if TYPE_CHECKING:
    from .common import PerGear
    from .diagnostics import DesignError, ModelWarning, Notice, SolveError, collect_notices
    from .feasibility import check_pair
    from .gear import Gear, Rack
    from .materials import MATERIALS, Material, find_material
    from .modifications import DeviationGrid, EndRelief, Relief
    from .outline import gear_outline, tip_thickness, tooth_outline
    from .pair import ContactPath, GearPair

__all__ = [
    "MATERIALS",
    "ContactPath",
    "DesignError",
    "DeviationGrid",
    "EndRelief",
    "Gear",
    "GearPair",
    "Material",
    "ModelWarning",
    "Notice",
    "PerGear",
    "Rack",
    "Relief",
    "SolveError",
    "check_pair",
    "collect_notices",
    "find_material",
    "gear_outline",
    "tip_thickness",
    "tooth_outline",
]

_HOMES = {
    "common": ["PerGear"],
    "diagnostics": ["DesignError", "ModelWarning", "Notice", "SolveError", "collect_notices"],
    "feasibility": ["check_pair"],
    "gear": ["Gear", "Rack"],
    "materials": ["MATERIALS", "Material", "find_material"],
    "modifications": ["DeviationGrid", "EndRelief", "Relief"],
    "outline": ["gear_outline", "tip_thickness", "tooth_outline"],
    "pair": ["ContactPath", "GearPair"],
}
__getattr__, __dir__ = lazy_names(__name__, _HOMES)
