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


def modifications(reading: Reading, name: str, flanks: list[Component], driving: Component | None) -> dict[str, Any]:
    """Those that are alike at both ends. The flanks may differ only if the file says which is the `driving` one."""
    flanks = sorted(flanks, key=lambda flank: flank is not driving)
    referenced = [reading.related("reference", "origin", flank, "referenced") for flank in flanks]
    found: dict[str, Any] = {}
    coast: dict[str, Any] = {}
    taken: set[Component] = set()
    parts_of = {key: [(kind, end, "") for end in ends] for key, (kind, *ends) in CROWNINGS.items()} | RELIEFS
    parts_of["twist"] = [("profile_twist", "profile_twist", "")]
    for key, parts in parts_of.items():
        places = [_places(of_flank, parts) for of_flank in referenced]
        values = [_shared_value(reading, key, own) for own in places]
        if all(value is None for value in values):
            continue
        first, last = values[0], values[-1]
        if first != last:
            if driving is None:
                continue
            # What a coast flank does not say is as on the driving one, so it must say that it has none.
            none = first | {"amount": 0} if isinstance(first, dict) else 0
            coast[key] = none if last is None else last
        if first is not None:
            found[key] = first
        taken.update(c for own, value in zip(places, values, strict=True) if value is not None for c, _, _ in own)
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
            "depth and start, and crownings, are read, and only if both ends have the same. The flanks may differ "
            "only if a loaded_tooth_flank is given. Add the rest to the workflow.",
        )
    return found | {"coast": coast} if coast else found


def _places(of_flank: list[Component], parts: list[tuple[str, str, str]]) -> list[tuple[Component, str, str]]:
    """Each part's component, with the attributes of its depth and extent. Empty unless each has one."""
    places = []
    for kind, depth, extent in parts:
        components = [component for component in of_flank if component.type == kind]
        if len(components) != 1:
            return []
        places.append((components[0], depth, extent))
    return places


def _shared_value(reading: Reading, key: str, places: list[tuple[Component, str, str]]) -> object:
    values = [_value(reading, key, *place) for place in places]
    return values[0] if values and all(value == values[0] for value in values) else None


def _value(reading: Reading, key: str, component: Component, depth: str, extent: str) -> object:
    amount = reading.number(component, depth, "mm", 1 / UM)
    if key == "twist":
        # Its sign is known only in a file of Pitchline's own.
        return amount if amount == reading.number(component, f"{CUSTOM}twist", "mm", 1 / UM) else None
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
