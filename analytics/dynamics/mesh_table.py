"""Static solutions over one mesh cycle at many loads: the nonlinear spring of the dynamic model."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from pitchline.analytics.contact.hertz import contact_modulus, hertz_contact
from pitchline.analytics.tooth.root_stress import below_tip, tooth_form
from pitchline.analytics.tooth.stiffness import kuang_yang_stiffness
from pitchline.geometry import DesignError, GearPair, PerGear
from pitchline.geometry.common import Array
from pitchline.geometry.flank import face_removal
from pitchline.geometry.idealisation import varies_along_face
from pitchline.geometry.touch import Touch, first_touch

POSITIONS = 256
_LIGHT_LOADS = (0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 0.85)
_FULL_SLIP = 0.02
"""Sliding over rolling speed at which friction has about built up, to either side of the pitch point."""


@dataclass(frozen=True)
class MeshTable:
    """Arrays are (even positions over one base pitch, loads), and linear between loads."""

    force: Array
    """(loads), rising from zero: the sum of the tooth loads on the pinion's base circle."""
    approach: Array
    friction: PerGear[Array]
    """What friction adds to the force on each base circle, per unit coefficient."""
    tooth_load: Array
    """The largest normal force on one pair."""
    pressure_squared: Array
    """Squared, because that is about linear in the load."""
    root_stress: PerGear[Array]

    def map(self, function: Callable[[Array], Array]) -> "MeshTable":
        return MeshTable(
            self.force,
            function(self.approach),
            self.friction.map(function),
            function(self.tooth_load),
            function(self.pressure_squared),
            self.root_stress.map(function),
        )

    def approach_under(self, force: float) -> Array:
        upper = int(np.clip(np.searchsorted(self.force, force), 1, len(self.force) - 1))
        share = (force - self.force[upper - 1]) / (self.force[upper] - self.force[upper - 1])
        return np.asarray((1 - share) * self.approach[:, upper - 1] + share * self.approach[:, upper])


def load_levels(low: float, high: float, top: float) -> Array:
    """Forces for a table: close together round the steady ones from `low` to `high`, and on up to `top`."""
    levels = [low * share for share in (*_LIGHT_LOADS, 1)]
    while levels[-1] < top:
        levels.append(levels[-1] * (1.18 if levels[-1] < 1.5 * high else 1.35))
    return np.array(levels)


def table_column(
    pair: GearPair, touch: Touch, force: Array, approach: Array, pressure: Array, root_stress: PerGear[Array]
) -> Array:
    """One load's part of a table, from normal forces and pressures (positions, pairs, strips)."""
    pinion, wheel = touch.rolling
    slip = 2 * (pinion - wheel / pair.ratio) / (np.abs(pinion) + np.abs(wheel) / pair.ratio)
    drag = force * np.tanh(slip / _FULL_SLIP)
    friction = [(drag * arm).sum(axis=(1, 2)) / g.base_radius for g, arm in zip(pair.gears, touch.rolling, strict=True)]
    return np.array([approach, *friction, force.sum(axis=2).max(axis=1), pressure.max(axis=(1, 2)) ** 2, *root_stress])


def mesh_table(forces: Array, unloaded: Array, columns: Sequence[Array]) -> MeshTable:
    """From the approach at no load and a `table_column` for each force."""
    rest = np.zeros_like(columns[0])
    rest[0] = unloaded
    values = np.stack([rest, *columns], axis=-1)
    return MeshTable(np.append(0.0, forces), values[0], PerGear(*values[1:3]), *values[3:5], PerGear(*values[5:]))  # type: ignore[call-arg]


def resampled(values: Array, count: int, shift: float = 0.0) -> Array:
    """Periodic rows at `count` even positions from `shift` base pitches on, linear in between."""
    place = (np.arange(count) / count + shift) * len(values)
    row, share = np.floor(place).astype(int), (place % 1)[:, None]
    return np.asarray((1 - share) * values[row % len(values)] + share * values[(row + 1) % len(values)])


def kuang_yang_table(pair: GearPair, forces: Array) -> MeshTable:
    """Each pair as an independent spring of Kuang and Yang's fit, with Hertz's pressure and ISO's root stress."""
    if varies_along_face(pair):
        raise DesignError(
            "Kuang and Yang's stiffness is for spur gears that do not vary along the face.",
            "Use stiffness: finite_elements.",
            "stiffness",
        )
    position = (np.arange(POSITIONS) / POSITIONS)[:, None] + np.arange(-1, math.ceil(pair.contact_ratio) + 1)
    touch, on_path = first_touch(pair, position[..., None]), position[..., None].clip(0, pair.contact_ratio)
    measured = sum(face_removal(g, r, np.zeros(1)) for g, r in zip(pair.gears, touch.radius, strict=True))
    gap = np.where(touch.on_flank, touch.gap + measured, 1e3 * pair.pinion.module)
    spring = kuang_yang_stiffness(pair, on_path) * pair.face_width
    if spring.min() <= 0:
        raise DesignError(
            "Kuang and Yang's fit gives no positive stiffness for these teeth.",
            "Use stiffness: finite_elements.",
            "stiffness",
        )
    forms = [tooth_form(g, below) for g, below in zip(pair.gears, below_tip(pair, on_path), strict=True)]
    nominal = math.cos(pair.pinion.pressure_angle) / (pair.face_width * pair.pinion.module)
    unit_stress = PerGear(*(nominal * form.form_factor * form.stress_correction for form in forms))
    order = gap.argsort(axis=1)
    ranked, gaps = np.take_along_axis(spring, order, 1), np.take_along_axis(gap, order, 1)

    def column(total: float) -> Array:
        # Counting a pair that does not touch, or leaving out one that does, both overstate the approach.
        approach = ((total + (ranked * gaps).cumsum(axis=1)) / ranked.cumsum(axis=1)).min(axis=(1, 2))
        force = spring * np.maximum(approach[:, None, None] - gap, 0)
        pressure = hertz_contact(force / pair.face_width, 1 / touch.curvature, contact_modulus(pair))[0]
        root = unit_stress.map(lambda stress: (stress * force).max(axis=(1, 2)))
        return table_column(pair, touch, force, approach, pressure, root)

    return mesh_table(forces, gap.min(axis=(1, 2)), [column(total) for total in forces])
