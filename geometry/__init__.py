"""What a gear pair is: dimensions, generated profile, modifications, materials and path of contact.

Units are mm, N, MPa, s and radians.
"""

from typing import TYPE_CHECKING

from .lazy import lazy_names

if TYPE_CHECKING:
    from .common import PerGear
    from .diagnostics import DesignError, ModelWarning, Notice, SolveError, collect_notices
    from .feasibility.of_pair import check_pair
    from .gear import Gear
    from .inspection.thickness import over_pins, thickness_from_pins, thickness_from_span
    from .inspection.tolerances import Tolerances, flank_tolerances
    from .materials.library import MATERIALS, find_material
    from .materials.material import Material
    from .modifications import DeviationGrid, EndRelief, Flank, Relief
    from .mounting.bearing import Balls, Bearing, Rollers
    from .mounting.body import Body
    from .mounting.shaft import Shaft, ShaftSection
    from .mounting.supports import Supports
    from .pair import ContactPath, GearPair
    from .rack import Cutter, Rack, fitting_tip_radius
    from .tooth.outline import gear_outline, tip_thickness, tooth_outline

__all__ = [
    "MATERIALS",
    "Balls",
    "Bearing",
    "Body",
    "ContactPath",
    "Cutter",
    "DesignError",
    "DeviationGrid",
    "EndRelief",
    "Flank",
    "Gear",
    "GearPair",
    "Material",
    "ModelWarning",
    "Notice",
    "PerGear",
    "Rack",
    "Relief",
    "Rollers",
    "Shaft",
    "ShaftSection",
    "SolveError",
    "Supports",
    "Tolerances",
    "check_pair",
    "collect_notices",
    "find_material",
    "fitting_tip_radius",
    "flank_tolerances",
    "gear_outline",
    "over_pins",
    "thickness_from_pins",
    "thickness_from_span",
    "tip_thickness",
    "tooth_outline",
]

_HOMES = {
    "common": ["PerGear"],
    "diagnostics": ["DesignError", "ModelWarning", "Notice", "SolveError", "collect_notices"],
    "feasibility.of_pair": ["check_pair"],
    "gear": ["Gear"],
    "inspection.thickness": ["over_pins", "thickness_from_pins", "thickness_from_span"],
    "inspection.tolerances": ["Tolerances", "flank_tolerances"],
    "materials.library": ["MATERIALS", "find_material"],
    "materials.material": ["Material"],
    "modifications": ["DeviationGrid", "EndRelief", "Flank", "Relief"],
    "mounting.bearing": ["Balls", "Bearing", "Rollers"],
    "mounting.body": ["Body"],
    "mounting.shaft": ["Shaft", "ShaftSection"],
    "mounting.supports": ["Supports"],
    "tooth.outline": ["gear_outline", "tip_thickness", "tooth_outline"],
    "pair": ["ContactPath", "GearPair"],
    "rack": ["Cutter", "Rack", "fitting_tip_radius"],
}
__getattr__, __dir__ = lazy_names(__name__, _HOMES)
