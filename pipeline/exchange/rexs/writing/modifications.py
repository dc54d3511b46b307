"""The modifications of one flank as REXS components."""

from xml.etree.ElementTree import Element

from pitchline.geometry import Flank
from pitchline.pipeline.exchange.rexs.terms import CROWNINGS, CUSTOM, OWN_SIGN, RELIEFS, extent_key

from .model import Attributes, Model


def write_modifications(model: Model, name: str, flank: Flank, hand: int, middle: float) -> list[Element]:
    """`hand` is −1 for the mirrored helix of a double helical gear, and `middle` is that helix's z."""
    made = []
    for key, (kind, *ends) in CROWNINGS.items():
        if amount := getattr(flank, key):
            values: Attributes = dict.fromkeys(ends, (amount, "mm"))
            values[f"shape_of_{kind}"] = "parabolic"
            made.append(model.component(kind, name, **values))
    for key, parts in RELIEFS.items():
        relief = getattr(flank, key)
        if not (relief and relief.amount):
            continue
        for kind, depth, extent in parts:
            values = {
                "shape_of_relief": relief.shape,
                depth: (relief.amount, "mm"),
                extent: (getattr(relief, extent_key(key)), "mm"),
            }
            if relief.shape == "rounded":
                values |= {"shape_of_relief": "linear", f"{CUSTOM}shape": "rounded"}
            made.append(model.component(kind, name, **values))
    signed = {
        "profile_slope": flank.profile_slope,
        "helix_slope": flank.helix_slope,
        "profile_twist": hand * flank.flank_twist,
    }
    for kind, amount in signed.items():
        if amount:
            values = {kind: (amount, "mm"), OWN_SIGN: True}
            values["helix_evaluation_reference"] = "facewidth" if kind == "helix_slope" else None
            made.append(model.component(kind, name, **values))
    if (grid := flank.deviations) and any(map(any, grid.removal)):
        values = {
            "diameters_of_topographical_modification": (list(grid.diameters), "mm"),
            "coordinates_of_topographical_modification": ([middle - z for z in reversed(grid.face_positions)], "mm"),
            "topographical_modification_amounts": ([list(reversed(row)) for row in grid.removal], "mm"),
            "type_of_interpolation_topographical_modification": "linear",
            OWN_SIGN: True,
        }
        made.append(model.component("topographical_modification", name, **values))
    return made
