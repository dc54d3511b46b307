"""Warns where a solved contact leaves what the model can tell."""

from typing import TYPE_CHECKING

import numpy as np

from pitchline.geometry import DesignError
from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.diagnostics import warn
from pitchline.geometry.flank import largest_profile_removal

if TYPE_CHECKING:
    from .solution import StaticSolution

_LARGEST_DEFLECTION = 0.07
"""Modules. It is also VDI 2736's limit for plastic teeth."""
_WIDEST_BAND = 0.6
"""Modules."""


def warn_of_limits(cycle: "StaticSolution") -> None:
    pair = cycle.model.pair
    deflection = max(cycle.tooth_deflection, 1e-12)
    _check_lag(cycle, deflection)
    if (edges := cycle.edge_contact).any():
        at_tip = np.minimum(*cycle.touch.tip_distance) < cycle.half_width
        on_profile = cycle.touch.edge_distance < cycle.half_width
        places = {
            "a tip edge": at_tip,
            "the corner of a linear relief or an undercut": on_profile & ~at_tip,
            "the end of the narrower face": edges & ~on_profile,
        }
        kinds = [place for place, touching in places.items() if touching.any()]
        warn(
            "edge_contact",
            f"Load reaches {' and '.join(kinds)}. The pressure at a sharp edge is singular: where edge contact is "
            "flagged, the figure is that of the smooth flanks and the real peak is higher.",
        )
    for name, gear, stress in zip(GEAR_NAMES, pair.gears, cycle.root_stress, strict=True):
        if (removal := largest_profile_removal(gear)) > 5 * deflection:
            warn(
                "relief_too_large",
                f"The {name}'s relief of {1000 * removal:.4g} µm is far larger than the teeth's deflection of "
                f"{1000 * deflection:.3g} µm. It adds transmission error instead of curing it.",
            )
        if gear.material.yield_strength and stress.max() > gear.material.yield_strength:
            warn(
                "yield_exceeded",
                f"The {name}'s root stress of {stress.max():.0f} MPa is above its yield strength of "
                f"{gear.material.yield_strength:g} MPa, and the model is elastic.",
            )
    if cycle.model.kind == "solid":
        _warn_of_solid_limits(cycle)
    warn_of_deflection(cycle)
    if cycle.model.kind != "solid" and pair.pinion.face_width != pair.wheel.face_width:
        warn(
            "unequal_faces",
            "A plane model cuts the wider gear to the narrower face. Use kind: solid to count its overhang.",
        )


def _check_lag(cycle: "StaticSolution", deflection: float) -> None:
    """The contact is found on undeformed gears, so a lag of a good part of a pitch has no meaning."""
    module = cycle.model.pair.pinion.module
    lag = float((cycle.transmission_error - cycle.unloaded_error).max())
    if lag > module:
        raise DesignError(
            f"Under this load the wheel would lag by {lag / module:.3g} modules, far beyond what linear theory covers.",
            "Check the torque (a bare number is in N·m), the face width and the bores.",
            "torque",
        )
    if lag - deflection > 0.2 * module:
        warn(
            "large_wind_up",
            f"The hubs wind up by {(lag - deflection) / module:.2g} modules. That moves the teeth along the path, "
            "which the contact follows only to first order. Check the bores.",
        )


def _warn_of_solid_limits(cycle: "StaticSolution") -> None:
    for name, edge, stress in zip(GEAR_NAMES, cycle.end_edge_stress, cycle.root_stress, strict=True):
        if edge > 1.05 * stress.max():
            warn(
                "end_edge_stress",
                f"Where contact reaches the end face low on the {name}'s flank, the fillet under it is stressed more "
                "than the root stress says. That peak has no mesh-independent value: chamfer or relieve the ends.",
            )
    pair, resolution = cycle.model.pair, cycle.model.resolution
    if pair.overlap_ratio > resolution.elements / 2.5 or pair.face_width > 4 * resolution.elements * pair.pinion.module:
        warn(
            "coarse_face",
            f"The face has only {resolution.elements} elements, few for its width and helix. Root stress and the "
            "swing of the transmission error are less certain: compare with a finer mesh.",
        )


def warn_of_deflection(cycle: "StaticSolution") -> None:
    module = cycle.model.pair.pinion.module
    deflection, band = cycle.tooth_deflection / module, 2 * float(cycle.half_width.max()) / module
    if deflection > _LARGEST_DEFLECTION or band > _WIDEST_BAND:
        warn(
            "large_deflection",
            f"The teeth deflect {deflection:.2g} modules, and the contact band is up to {band:.2g} modules wide. "
            f"Small-deflection theory ends at about {_LARGEST_DEFLECTION} and {_WIDEST_BAND}, so take the results as a "
            "guide.",
        )
