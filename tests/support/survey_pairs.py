"""Seeded ordinary pairs, as workflows. One seed sets the cross-checks' bands, and the others try them."""

import math

import numpy as np

CALIBRATION_SEED = 7


def _spread(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def _least_shift(teeth):
    return 1.02 - teeth * math.sin(math.radians(20)) ** 2 / 2


def ordinary_pairs(seed, count, helical=False):
    """Unmodified 20° steel pairs of 15 to 100 teeth, without undercut. Helical ones have some misalignment."""
    rng = np.random.default_rng([seed, helical])
    for _ in range(count):
        teeth, module = round(_spread(rng, 15, 50)), _spread(rng, 1.5, 10)
        shift = rng.uniform(max(_least_shift(teeth), 0), 0.4)
        wheel_teeth = round(_spread(rng, teeth, 100))
        wheel = {"teeth": wheel_teeth, "profile_shift": rng.uniform(max(_least_shift(wheel_teeth), -shift), shift)}
        pair = {
            "module": module,
            "face_width": module * rng.uniform(6, 12),
            "pinion": {"teeth": teeth, "profile_shift": shift, "material": "steel"},
            "wheel": wheel | {"material": "steel"},
        }
        if helical:
            pair |= {"helix_angle": rng.uniform(10, 30), "misalignment": module * rng.uniform(0, 3)}
        torque = rng.uniform(25, 70) * module * pair["face_width"] * teeth * module / 2000
        yield {"pair": pair, "load": {"torque": torque}, "model": {"mesh": "coarse" if helical else "normal"}}
