"""A shaped ring's root section by ISO 6336-3, at the 60° tangents of its virtual spur gear. Lengths are in modules."""

import math

from pitchline.geometry import Gear, SolveError
from pitchline.geometry.cutting.shaper_cut import shaper_of
from pitchline.geometry.involute import inverse_involute, involute

RING_TANGENT = math.radians(60)


def shaped_section(ring: Gear) -> tuple[float, float, float]:
    """By the 2019 edition: the chord, the fillet's radius, and the height above the axis, which is negative."""
    shaper, alpha, z = shaper_of(ring), ring.pressure_angle, ring.virtual_teeth
    z0, x0, rho = shaper.gear.virtual_teeth, shaper.gear.profile_shift, shaper.round_radius / ring.module
    working = involute(alpha) + 2 * math.tan(alpha) * (ring.cut_shift + x0) / (z + z0)
    if working <= 0:
        raise SolveError("ISO 6336-3's virtual shaper cannot cut this ring.")
    first = inverse_involute(working)
    pitch = z * math.cos(alpha) / (2 * math.cos(first))
    cutter_pitch, cutter_base = pitch * z0 / z, z0 * math.cos(alpha) / 2
    root = z / 2 + (ring.root_radius - ring.reference_radius) / ring.module
    # The centre of the cutter's round, where its tips reach the root circle.
    centre = pitch + cutter_pitch - root - rho
    aside = (math.pi / 2 + 2 * x0 * math.tan(alpha)) / z0 - rho / cutter_base + involute(alpha)
    aside -= involute(math.acos(cutter_base / centre))

    def cut_at(slope: float) -> tuple[float, float]:
        """For a slope of the normal: from the pitch point to the round's centre, and the pitch point's angle."""
        at_centre = math.acos(min(cutter_pitch * math.cos(slope) / centre, 1))
        reach = centre * math.sin(at_centre) - cutter_pitch * math.sin(slope)
        return reach, (math.pi + z0 * (at_centre - slope - aside)) / z

    low, high = first, math.pi / 2
    if low - cut_at(low)[1] > RING_TANGENT:
        raise SolveError("ISO 6336-3 finds no 60° tangent on this ring's fillet.")
    for _ in range(50):
        slope = (low + high) / 2
        low, high = (slope, high) if slope - cut_at(slope)[1] < RING_TANGENT else (low, slope)
    reach, angle = cut_at(slope)
    chord = 2 * (pitch * math.sin(angle) - (reach + rho) * math.cos(RING_TANGENT))
    radius = rho + reach**2 / (reach + math.sin(slope) * pitch * cutter_pitch / (pitch + cutter_pitch))
    return chord, radius, pitch * math.cos(angle) - (reach + rho) * math.sin(RING_TANGENT)


def equivalent_rack_radius(ring: Gear) -> float:
    """The 2006 edition cuts a ring with a rack of this tip radius, which overstates the real fillet's."""
    shaper = shaper_of(ring)
    rho = shaper.round_radius / ring.module
    depth = max(shaper.gear.profile_shift + ring.rack.dedendum - rho, 0.0)
    return rho + math.pow(depth, 1.95) / (3.156 * math.pow(1.036, shaper.gear.teeth))
