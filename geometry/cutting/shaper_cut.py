"""The fillet that a shaper's tip cuts in a ring.

As on a rack, the tip's round is a circle in the normal section, and so an ellipse in the transverse one.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from pitchline.geometry.common import Array
from pitchline.geometry.diagnostics import DesignError
from pitchline.geometry.gear import Gear
from pitchline.geometry.involute import inverse_involute, involute
from pitchline.geometry.lazy import cached_property
from pitchline.geometry.rack import Cutter

from .form import Form, involute_angle, last_positive, polar
from .interference import InternalMesh, sharp_corner

_USUAL_SHARE, _MOST_USUAL_TEETH = 0.5, 50
"""An assumed shaper has about this share of the ring's teeth, up to so many."""
_TRIED = 20
"""Teeth more or fewer than that."""


@dataclass(frozen=True)
class Shaper:
    """A cutter at its full depth in a ring."""

    mesh: InternalMesh
    """Its pinion is the cutter, with sharp tips."""
    round_radius: float
    """In mm."""

    @property
    def gear(self) -> Gear:
        return self.mesh.pinion

    @property
    def addendum(self) -> float:
        """In modules, above its datum circle."""
        gear = self.gear
        return (gear.tip_radius - gear.reference_radius) / gear.module - gear.profile_shift

    def _on_round(self, lean: Array) -> tuple[Array, Array, Array]:
        """Radius, angle from the round's centre and pressure angle, where the normal has this `lean` to the radius."""
        stretch = 1 / math.cos(self.gear.helix_angle)
        scale = self.round_radius / np.hypot(stretch * np.sin(lean), np.cos(lean))
        x, y = scale * stretch**2 * np.sin(lean), self.gear.tip_radius - self.round_radius + scale * np.cos(lean)
        radius, angle = polar(x, y, 1)
        return radius, angle, math.pi / 2 - lean + angle

    @cached_property
    def _last_lean(self) -> float:
        """Where the round meets the involute."""

        def inside_base_circle(lean: Array) -> Array:
            radius, _, pressure_angle = self._on_round(lean)
            return np.asarray(self.gear.base_radius - radius * np.cos(pressure_angle))

        return last_positive(inside_base_circle, 0.0, math.pi / 2)

    @cached_property
    def centre_angle(self) -> float:
        """Of the round, from the centre line of the cutter's tooth. It is negative if the tip has no room for it."""
        radius, angle, _ = self._on_round(np.array(self._last_lean))
        return float(involute_angle(self.gear, radius) - angle)

    def fillet(self, fraction: Array) -> tuple[Array, Array]:
        """A point of the round cuts when its normal passes through the pitch point."""
        cutter, ring, working = self.mesh
        pitch_radius, ring_radius = (gear.base_radius / math.cos(working) for gear in (cutter, ring))
        radius, angle, pressure_angle = self._on_round(fraction * self._last_lean)
        slope = np.arccos(np.minimum(radius * np.cos(pressure_angle) / pitch_radius, 1))
        from_pitch_point = radius * np.sin(pressure_angle) - pitch_radius * np.sin(slope)
        cutter_tooth = pressure_angle - slope - angle - self.centre_angle
        ring_tooth = -(math.pi + cutter_tooth * cutter.teeth) / ring.teeth
        cut, its_angle = polar(ring_radius * np.sin(slope) - from_pitch_point, ring_radius * np.cos(slope), ring.sign)
        return cut, its_angle - slope - ring_tooth

    @property
    def trims(self) -> bool:
        """Whether it takes off the corners of the ring's tips while it is fed in along the radius."""
        return self.mesh.trimming_margin(*map(sharp_corner, self.mesh[:2])) < 0

    @property
    def fouls_tips(self) -> bool:
        """Whether it does so even at its full depth."""
        return self.mesh.tip_margin(*map(sharp_corner, self.mesh[:2])) < 0


def shaper_of(ring: Gear) -> Shaper:
    """The ring's own cutter, or the one that is assumed, with the rack's round or the largest that fits."""
    return _shaper_of(ring.unmodified)


@lru_cache(maxsize=64)
def _shaper_of(ring: Gear) -> Shaper:
    sharp = set_in(ring, ring.cutter or _assumed_cutter(ring))
    if sharp.centre_angle <= 0:
        raise DesignError(
            f"A shaper of {sharp.gear.teeth} teeth comes to a point before it reaches the ring's root diameter of "
            f"{ring.diameter_at(ring.root_radius):.3f} mm.",
            "Give the cutter more teeth or a smaller profile_shift, or reduce the ring's dedendum.",
            "cutter.teeth" if ring.cutter else "rack.dedendum",
        )

    def room(radius: float) -> float:
        return replace(sharp, round_radius=radius).centre_angle

    low, high = 0.0, ring.rack.tip_radius * ring.module
    if room(high) >= 0:
        return replace(sharp, round_radius=high)
    # The room is all but linear in the radius, so false position needs few steps.
    at_low, at_high = room(low), room(high)
    for _ in range(6):
        middle = low + (high - low) * at_low / (at_low - at_high)
        if (at_middle := room(middle)) >= 0:
            low, at_low = middle, at_middle
        else:
            high, at_high = middle, at_middle
    return replace(sharp, round_radius=middle)


def set_in(ring: Gear, cutter: Cutter) -> Shaper:
    """With sharp tips that reach the root circle, at the distance that gives the ring's tooth thickness."""
    if cutter.teeth >= ring.tooth_count:
        raise DesignError(
            f"A shaper of {cutter.teeth} teeth does not fit in a ring of {ring.tooth_count}.",
            "Give it about half the ring's teeth.",
            "cutter.teeth",
        )
    gain = 2 * math.tan(ring.pressure_angle) * (ring.cut_shift + cutter.profile_shift) / (ring.teeth + cutter.teeth)
    if (value := involute(ring.transverse_pressure_angle) + gain) <= 0:
        raise DesignError(
            f"A shaper of {cutter.teeth} teeth cannot leave the ring's teeth as thick as its profile shift asks.",
            "Give the cutter fewer teeth or a negative profile_shift, or reduce the ring's shift.",
            "cutter.teeth" if ring.cutter else "profile_shift",
        )
    working = inverse_involute(value)
    gear = Gear(
        teeth=cutter.teeth,
        module=ring.module,
        face_width=ring.face_width,
        pressure_angle=ring.pressure_angle,
        helix_angle=-ring.helix_angle,
        profile_shift=cutter.profile_shift,
    )
    tip = (gear.base_radius + ring.base_radius) / math.cos(working) - ring.root_radius
    if tip <= gear.base_radius / math.cos(working):
        raise DesignError(
            f"A shaper of {cutter.teeth} teeth would roll beyond the ring's root circle, and cannot form its fillet.",
            "Give the cutter fewer teeth or a larger profile_shift, or give the ring a root_fillet_radius.",
            "cutter.teeth" if ring.cutter else "profile_shift",
        )
    return Shaper(InternalMesh(replace(gear, tip_diameter=2 * tip), ring, working), 0.0)


def _assumed_cutter(ring: Gear) -> Cutter:
    """The one nearest to the usual size among those that harm the ring's tips least."""
    usual = max(min(round(_USUAL_SHARE * ring.tooth_count), _MOST_USUAL_TEETH), 5)
    best, least = usual, math.inf
    for teeth in sorted(range(max(usual - _TRIED, 5), usual + _TRIED), key=lambda teeth: abs(teeth - usual)):
        try:
            shaper = set_in(ring, Cutter(teeth))
        except DesignError:
            continue
        if sharp_corner(shaper.gear).angle <= 0:
            continue
        harm = 4 * shaper.fouls_tips + 2 * shaper.trims + (shaper.mesh.involute_margin() < 0)
        if harm < least:
            best, least = teeth, harm
        if not harm:
            break
    return Cutter(best)


def shaper_cut_form(ring: Gear) -> Form:
    shaper = shaper_of(ring)
    return Form(float(shaper.fillet(np.array(1.0))[0]), shaper.fillet)
