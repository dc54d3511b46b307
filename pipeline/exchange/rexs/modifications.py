"""The flank modifications of a REXS gear as workflow keys."""

from typing import Any

from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.reading.units import UM

from .file import Component
from .reading import Reading
from .terms import CROWNINGS, CUSTOM, RELIEFS, extent_key

# Over micrometres, a circular arc cannot be told from a parabola.
_SHAPES = {"linear": "linear", "parabolic": "parabolic", "circular": "parabolic", "rounded": "rounded"}
_CHANGES_FLANK = ("relief", "crowning", "slope", "twist", "topographical", "deviation")


def modifications(reading: Reading, name: str, flanks: list[Component]) -> dict[str, Any]:
    """Those that are alike on both flanks and at both ends: the file need not say which flank is loaded."""
    referenced = [reading.related("reference", "origin", flank, "referenced") for flank in flanks]
    found: dict[str, Any] = {}
    taken: set[Component] = set()
    parts_of = {key: [(kind, end, "") for end in ends] for key, (kind, *ends) in CROWNINGS.items()} | RELIEFS
    for key, parts in parts_of.items():
        places = _places(referenced, parts)
        if not places:
            continue
        first, *others = (_value(reading, key, component, depth, extent) for component, depth, extent in places)
        if first is not None and all(other == first for other in others):
            found[key] = first
            taken.update(component for component, _, _ in places)
    if details := sorted({key for c in taken for key in reading.unread(c)} - {"is_additive_modification"})[:20]:
        warn("rexs_modification", f"The {name}'s flanks may differ from the file's, by {', '.join(details)}.")
    left = {c for side in referenced for c in side if c not in taken and any(w in c.type for w in _CHANGES_FLANK)}
    for component in left:
        reading.forget(component)
    if left:
        kinds = ", ".join(sorted({component.type for component in left})[:20])
        warn(
            "rexs_modification",
            f"The {name}'s flanks are NOT as in the file, since these are left out: {kinds}. Only reliefs given by "
            "depth and start, and crownings, are read, and only if both flanks and both ends have the same. "
            "Add the rest to the workflow.",
        )
    return found


def _places(referenced: list[list[Component]], parts: list[tuple[str, str, str]]) -> list[tuple[Component, str, str]]:
    """Each part's component on each flank, with the attributes of its depth and extent. Empty unless each has one."""
    places = []
    for of_flank in referenced:
        for kind, depth, extent in parts:
            components = [component for component in of_flank if component.type == kind]
            if len(components) != 1:
                return []
            places.append((components[0], depth, extent))
    return places


def _value(reading: Reading, key: str, component: Component, depth: str, extent: str) -> object:
    amount = reading.number(component, depth, "mm", 1 / UM)
    if key in CROWNINGS:
        shape = reading.word(component, f"shape_of_{component.type}") or "parabolic"
        return amount if _SHAPES.get(shape) == "parabolic" else None
    standard = reading.word(component, "shape_of_relief")
    own = reading.word(component, f"{CUSTOM}shape")
    length = reading.number(component, extent, "mm")
    known = _SHAPES.get(own or standard or "linear")
    if amount is None or length is None or known is None:
        return None
    return {"amount": amount, extent_key(key): length, "shape": known}
