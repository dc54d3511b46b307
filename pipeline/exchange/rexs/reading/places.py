"""Where the parts of a gearbox are, and which way their axes point."""

import numpy as np

from pitchline.geometry.common import Array
from pitchline.pipeline.exchange.rexs.file import Component

from .values import Reading

_OBLIQUE = np.array([1.0, 0.0123, 0.00017])
"""No gearbox has an axis square to this. Of an axis's two directions, the one nearer to it is called forward."""
_DEEPEST = 8


def shaft_of(reading: Reading, gear: Component) -> Component | None:
    return reading.holder(gear, "shaft")


def _vector(reading: Reading, component: Component, key: str) -> Array | None:
    rows = reading.rows(component, key, "mm" if key == "support_vector" else None)
    return np.array(rows[0]) if len(rows) == 1 and len(rows[0]) == 3 else None


def _direction(reading: Reading, component: Component, key: str) -> Array | None:
    vector = _vector(reading, component, key)
    return vector / np.linalg.norm(vector) if vector is not None and np.linalg.norm(vector) > 1e-9 else None


def _reference_frame(reading: Reading, component: Component, depth: int = 0) -> tuple[Array, Array]:
    """The origin of the frame that the component's vectors are in, and its axes as columns."""
    number = reading.number(component, "reference_component_for_position")
    reference = reading.rexs.components.get(int(number)) if number is not None else None
    if reference is None or reference is component or reference.type == "gear_unit" or depth > _DEEPEST:
        return np.zeros(3), np.eye(3)
    origin, axes = _reference_frame(reading, reference, depth + 1)
    support = _vector(reading, reference, "support_vector")
    u, w = (_direction(reading, reference, key) for key in ("u_axis_vector", "w_axis_vector"))
    if support is not None:
        origin = origin + axes @ support
    if u is not None and w is not None:
        axes = axes @ np.column_stack([u, np.cross(w, u), w])
    return origin, axes


def _axis(reading: Reading, component: Component) -> Array:
    """Its u. A part that states none has its shaft's."""
    u = _direction(reading, component, "u_axis_vector")
    if u is not None:
        return np.asarray(_reference_frame(reading, component)[1] @ u)
    shaft = None if component.type == "shaft" else shaft_of(reading, component)
    return _axis(reading, shaft) if shaft else np.array([1.0, 0.0, 0.0])


def sense(reading: Reading, component: Component) -> int:
    """1 if its u points forward, and −1 if backward."""
    return 1 if _axis(reading, component) @ _OBLIQUE >= 0 else -1


def datum_sense(reading: Reading, gear: Component) -> int:
    """1 if its datum face looks forward. Where a file does not say, it is at the negative u, as the FVA's are."""
    return sense(reading, gear) * (1 if reading.word(gear, "datum_face_orientation") == "positive" else -1)


def u_on_shaft(reading: Reading, gear: Component) -> float | None:
    """Of its mid-face."""
    u = reading.number(gear, "u_coordinate_on_shaft", "mm")
    if u is not None and reading.rexs.version == (1, 0):
        u += (reading.number(gear, "face_width", "mm") or 0.0) / 2
    return u


def along_shaft(reading: Reading, gear: Component) -> float | None:
    """How far forward its mid-face is from the origin of its shaft."""
    shaft, u = shaft_of(reading, gear), u_on_shaft(reading, gear)
    return None if shaft is None or u is None else sense(reading, shaft) * u


def _centre(reading: Reading, gear: Component) -> Array | None:
    shaft, forward = shaft_of(reading, gear), along_shaft(reading, gear)
    for part, further in ((gear, 0.0), (shaft, forward)):
        support = _vector(reading, part, "support_vector") if part else None
        if part and support is not None and further is not None:
            origin, axes = _reference_frame(reading, part)
            return np.asarray(origin + axes @ support + further * sense(reading, part) * _axis(reading, part))
    return None


def separation(reading: Reading, one: Component, other: Component) -> tuple[float, float] | None:
    """How far forward the other gear's mid-face is from this one's, and how far its axis is from this one's."""
    first, second = _centre(reading, one), _centre(reading, other)
    if first is None or second is None:
        return None
    forward = sense(reading, one) * _axis(reading, one)
    axial = float((second - first) @ forward)
    return axial, float(np.linalg.norm(second - first - axial * forward))
