"""Outlines judged by brute force: against a cutter rolled past the blank, and against each other."""

import math

import numpy as np

from pitchline.geometry import tooth_outline
from pitchline.geometry.tooth.outline import turned


def distance_to_cutter(gear, points, finishing=False):
    """In the normal section, from the rack tooth on the +x side, at the roll where each point is nearest.

    It is the cutter that leaves the grinding stock, or with `finishing` the straight flank that takes that off.
    """
    m, alpha, rack, rho = gear.module, gear.pressure_angle, gear.rack, gear.cutter_radius * gear.module
    roll = np.linspace(-1.3, 1.5, 12001)[:, None] * min(1, 25 / gear.teeth)
    x, y = np.moveaxis(turned(points, -roll), -1, 0)
    across = np.abs((x + roll * gear.reference_radius) * math.cos(gear.helix_angle) - math.pi * m / 2)
    # The roughing cutter runs further out by what leaves the stock, and its tooth is longer by as much.
    further_out = 0.0 if finishing else rack.grinding_stock / math.sin(alpha)
    bottom = rho - rack.dedendum * m - further_out
    v = y - gear.reference_radius - gear.cut_shift * m - further_out - bottom
    half_width = math.pi * m / 4 + bottom * math.tan(alpha) - rho / math.cos(alpha)

    def trapezium(half_width, angle):
        """A sharp one, grown by the tip radius."""
        u = across - half_width
        to_flank, up_flank = u * math.cos(angle) - v * math.sin(angle), u * math.sin(angle) + v * math.cos(angle)
        return np.where((u > 0) & (up_flank < 0), np.hypot(u, v), np.maximum(to_flank, -v)) - rho

    distance = trapezium(half_width, alpha)
    if rack.protuberance and not finishing:
        nose = trapezium(half_width + rack.protuberance / math.cos(alpha), rack.protuberance_angle or alpha / 2)
        distance = np.minimum(distance, nose)
    return distance.min(axis=0)


def depth_inside(polygon, points):
    """How far the deepest of the points lies inside a closed polygon."""
    start, edge = polygon, np.roll(polygon, -1, axis=0) - polygon
    offset = points[:, None] - start
    crossing = (offset[..., 1] > 0) != (offset[..., 1] > edge[:, 1])
    left = (offset[..., 0] * edge[:, 1] - offset[..., 1] * edge[:, 0]) * edge[:, 1] < 0
    offset = offset[(crossing & left).sum(axis=1) % 2 == 1]
    along = np.clip((offset * edge).sum(axis=2) / (edge**2).sum(axis=1), 0, 1)
    return np.linalg.norm(offset - along[..., None] * edge, axis=2).min(axis=1).max(initial=0)


def placed(pair, position, points, lead=0.0):
    """A tooth of each gear, closed through its centre, in the pair's frame."""
    angles = pair.tooth_angles(position)
    pinion, wheel = (np.vstack([tooth_outline(gear, points), [0, 0]]) for gear in pair.gears)
    pinion = turned(pinion, angles.pinion + lead / pair.pinion.base_radius)
    return pinion, turned(wheel, angles.wheel + math.pi) + np.array([0, pair.working_centre_distance])


def overlap(pair, positions, points=30, lead=0.0):
    deepest = 0
    for position in positions:
        pinion, wheel = placed(pair, position, points, lead)
        deepest = max(deepest, depth_inside(pinion, wheel[:-1]), depth_inside(wheel, pinion[:-1]))
    return deepest / pair.pinion.module
