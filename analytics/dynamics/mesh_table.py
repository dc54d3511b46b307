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
from pitchline.geometry.idealisation import varies_along_face
from pitchline.geometry.tooth.flank import face_removal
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
        growth = 1.18 if levels[-1] < 1.5 * high else 1.35
        levels.append(levels[-1] * growth)
    return np.array(levels)


def table_column(
    pair: GearPair, touch: Touch, force: Array, approach: Array, pressure: Array, root_stress: PerGear[Array]
) -> Array:
    """One load's rows, as `mesh_table` unpacks them, from normal forces and pressures (positions, pairs, strips)."""
    pinion, wheel = touch.rolling
    slip = 2 * (pinion - wheel / pair.signed_ratio) / (np.abs(pinion) + np.abs(wheel) / pair.ratio)
    drag = force * np.tanh(slip / _FULL_SLIP)
    friction = [(drag * arm).sum(axis=(1, 2)) / g.base_radius for g, arm in zip(pair.gears, touch.rolling, strict=True)]
    tooth_load = force.sum(axis=2).max(axis=1)
    pressure_squared = pressure.max(axis=(1, 2)) ** 2
    return np.array([approach, *friction, tooth_load, pressure_squared, *root_stress])


def mesh_table(forces: Array, unloaded: Array, columns: Sequence[Array]) -> MeshTable:
    """From the approach at no load and a `table_column` for each force."""
    no_load = np.zeros_like(columns[0])
    no_load[0] = unloaded
    rows = np.stack([no_load, *columns], axis=-1)
    approach, pinion_friction, wheel_friction, tooth_load, pressure_squared, pinion_stress, wheel_stress = rows
    return MeshTable(
        force=np.append(0.0, forces),
        approach=approach,
        friction=PerGear(pinion_friction, wheel_friction),
        tooth_load=tooth_load,
        pressure_squared=pressure_squared,
        root_stress=PerGear(pinion_stress, wheel_stress),
    )


def resampled(values: Array, count: int, shift: float = 0.0) -> Array:
    """Periodic rows at `count` even positions from `shift` base pitches on, linear in between."""
    place = (np.arange(count) / count + shift) * len(values)
    row = np.floor(place).astype(int)
    share = (place % 1)[:, None]
    return np.asarray((1 - share) * values[row % len(values)] + share * values[(row + 1) % len(values)])


def kuang_yang_table(pair: GearPair, forces: Array) -> MeshTable:
    """Each pair as an independent spring of Kuang and Yang's fit, with Hertz's pressure and ISO's root stress."""
    if varies_along_face(pair):
        raise DesignError(
            "Kuang and Yang's stiffness is for spur gears on rigid bores that do not vary along the face.",
            "Use stiffness: finite_elements.",
            "stiffness",
        )
    # Arrays are (positions, pairs, one strip). The pairs are a base pitch apart, with a spare one beyond each end.
    in_cycle = np.arange(POSITIONS) / POSITIONS
    pairs = np.arange(-1, math.ceil(pair.unmodified.contact_ratio) + 1)
    position = in_cycle[:, None, None] + pairs[:, None]
    touch = first_touch(pair, position)
    on_path = position.clip(pair.path.first, pair.path.last)
    removal = sum(face_removal(g, r, np.zeros(1)) for g, r in zip(pair.gears, touch.radius, strict=True))
    gap = np.where(touch.on_flank, touch.gap + removal, 1e3 * pair.pinion.module)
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
    sorted_springs = np.take_along_axis(spring, order, 1)
    sorted_gaps = np.take_along_axis(gap, order, 1)

    def column(total: float) -> Array:
        # If the n pairs with the least gaps touch, total = Σ spring·(approach − gap) gives the approach. Counting a
        # pair that does not touch, or leaving out one that does, both overstate it, so the least over n is right.
        candidates = (total + (sorted_springs * sorted_gaps).cumsum(axis=1)) / sorted_springs.cumsum(axis=1)
        approach = candidates.min(axis=(1, 2))
        force = spring * np.maximum(approach[:, None, None] - gap, 0)
        pressure, _ = hertz_contact(force / pair.face_width, 1 / touch.curvature, contact_modulus(pair))
        root = unit_stress.map(lambda stress: (stress * force).max(axis=(1, 2)))
        return table_column(pair, touch, force, approach, pressure, root)

    return mesh_table(forces, gap.min(axis=(1, 2)), [column(total) for total in forces])
