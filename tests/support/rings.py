"""Internal pairs for tests, and their outlines judged by brute force."""

import math
from dataclasses import replace

import numpy as np

from pitchline.geometry import Cutter, Flank, Gear, GearPair, Rack, Relief, tooth_outline
from pitchline.geometry.tooth.outline import turned


def internal_pair(teeth, module=1.0, face_width=10.0, shift=(0, 0), helix=0.0, distance=None, pinion=None, **ring):
    shared = {"module": module, "face_width": face_width}
    return GearPair(
        Gear(teeth=teeth[0], profile_shift=shift[0], helix_angle=math.radians(helix), **shared, **(pinion or {})),
        Gear(teeth=-teeth[1], profile_shift=shift[1], helix_angle=-math.radians(helix) + 0.0, **shared, **ring),
        distance,
    )


def drawn_internal_pair(seed):
    """From a few teeth of difference to many. About half of these pairs cannot work."""
    rng = np.random.default_rng(seed)
    module, teeth = float(np.exp(rng.uniform(np.log(0.5), np.log(20)))), int(rng.integers(14, 60))
    teeth = teeth, teeth + round(np.exp(rng.uniform(np.log(3), np.log(150))))
    shift, helix = (rng.uniform(0, 0.5), rng.uniform(-0.9, 0.1)), rng.choice([0, -20, 30])
    roots = [
        {"root_fillet_radius": module * rng.uniform(0.1, 0.3)},
        {"cutter": Cutter(max(round(teeth[1] * rng.uniform(0.25, 0.7)), 12), rng.uniform(-0.1, 0.3))},
        {"rack": Rack(rng.uniform(0.7, 1), rng.uniform(1.1, 1.3), rng.uniform(0.1, 0.38))},
    ]
    pair = internal_pair(teeth, module, 8 * module, shift, helix, **roots[rng.integers(3)])

    def drawn(gear):
        chamfer, rounding = module * rng.uniform(0.04, 0.12, 2) * (rng.random(2) < 0.4)
        start = np.abs(2 * gear.tip_radius - module * rng.uniform(0.7, 1.4, 2))
        shapes = rng.choice(["linear", "rounded", "parabolic"], 2)
        return replace(
            gear,
            thinning=module * rng.uniform(0, 0.06),
            tip_chamfer=chamfer,
            tip_rounding=rounding,
            tip_relief=Relief(module * rng.uniform(0, 0.006), start[0], shapes[0]) if rng.random() < 0.6 else None,
            coast=Flank(tip_relief=Relief(module * 0.004, start[1], shapes[1]), profile_crowning=0.001 * module),
        )

    return replace(pair, pinion=drawn(pair.pinion), wheel=drawn(pair.wheel))


def depth_in_teeth(gear, points):
    """How far each point, in the gear's own frame, lies inside it, in mm. It is negative outside."""
    radius, angle = np.hypot(*np.moveaxis(points, -1, 0)), np.arctan2(points[..., 0], gear.sign * points[..., 1])
    pitch = abs(gear.pitch_angle)
    angle = (angle + pitch / 2) % pitch - pitch / 2
    outline, depths = tooth_outline(gear, 200), []
    for side in (outline[outline[:, 0] < 0], outline[outline[:, 0] > 0][::-1]):
        up, across = gear.sign * np.hypot(*side.T), np.arctan(np.abs(side[:, 0] / side[:, 1]))
        rising = np.r_[False, np.diff(up) > 1e-9 * gear.module]
        up, across = up[rising], across[rising]
        square = np.gradient(up) / np.hypot(np.gradient(up), up * np.gradient(across))
        half, share = (np.interp(gear.sign * radius, up, values) for values in (across, square))
        depths.append((half - np.abs(angle)) * radius * share)
    in_tooth = np.minimum(np.where(angle < 0, *depths), gear.tip_radius - gear.sign * radius)
    return np.maximum(in_tooth, gear.root_radius - gear.sign * radius)


def overlap_in_a_turn(pair, steps=40, lead=0.0):
    """The deepest that any tooth of either gear runs into the other, in modules."""
    position = np.arange(steps * pair.pinion.teeth)[:, None] / steps - pair.pinion.teeth / 2
    pinion, ring = pair.tooth_angles(position)
    pinion, ring, centre = pinion + lead / pair.pinion.base_radius, ring + math.pi, [0, pair.signed_centre_distance]
    of_pinion = turned(turned(tooth_outline(pair.pinion, 12), pinion) - np.array(centre), -ring)
    of_ring = turned(turned(tooth_outline(pair.wheel, 12), ring) + np.array(centre), -pinion)
    depth = max(depth_in_teeth(pair.wheel, of_pinion).max(), depth_in_teeth(pair.pinion, of_ring).max())
    return depth / pair.pinion.module
