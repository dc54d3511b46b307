"""Published inspection data. Lengths are in mm, and limits are at the upper and then the lower allowance."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Inspected:
    teeth: int
    module: float
    helix: float
    shift: float
    tip_diameter: float
    pin: float
    cut_shift: tuple
    span_teeth: int
    span: float
    span_limits: tuple
    over_balls: float
    ball_limits: tuple
    pin_limits: tuple
    chord: tuple
    """Its thickness and height, without an allowance."""

    def workflow(self, **pinion):
        gear = {"teeth": self.teeth, "profile_shift": self.shift, "tip_diameter": self.tip_diameter} | pinion
        pair = {"module": self.module, "helix_angle": self.helix, "face_width": 20 * self.module}
        return {"pair": pair | {"pinion": gear, "wheel": {"teeth": 60}}, "analyses": {"static": False}}


# The KISSsoft reports of the NREL 5 MW gearbox. All are DIN 3967 cd25, and the shifts are printed to four decimals.
NREL_TOLERANCE = 0.003
NREL = [
    Inspected(
        19,
        45,
        0,
        0.6170,
        978.803,
        95,
        (0.6117, 0.6092),
        3,
        363.082,
        (362.917, 362.842),
        1050.690,
        (1050.390, 1050.253),
        (1050.390, 1050.253),
        (90.726, 64.317),
    ),
    Inspected(
        24,
        14,
        10,
        0.4800,
        380.697,
        28,
        (0.4672, 0.4614),
        4,
        154.167,
        (154.045, 153.989),
        397.284,
        (397.035, 396.921),
        (397.035, 396.921),
        (26.857, 20.271),
    ),
    Inspected(
        95,
        14,
        10,
        0.6691,
        1395.326,
        25,
        (0.6455, 0.6357),
        13,
        542.490,
        (542.264, 542.171),
        1404.574,
        (1403.997, 1403.756),
        (1404.185, 1403.944),
        (28.808, 22.553),
    ),
]

# ISO/TR 6336-30:2022, example 8: ground flanks over a protuberance, from a public transcription.
_RACK = {"dedendum": 1.373, "tip_radius": 0.4, "protuberance": 0.267, "protuberance_angle": 10, "grinding_stock": 0.22}
EXAMPLE_8 = {
    "module": 4.5,
    "helix_angle": -11,
    "centre_distance": 182.88,
    "rack": _RACK,
    "pinion": {
        "teeth": 15,
        "face_width": 78.74,
        "profile_shift": 0.5413,
        "tip_diameter": 82.19,
        "span": {"teeth": 3, "length": 35.706},
    },
    "wheel": {
        "teeth": 63,
        "face_width": 76.2,
        "profile_shift": "auto",
        "tip_diameter": 301.55,
        "span": {"teeth": 9, "length": 118.358},
    },
}
EXAMPLE_8_SIZES = {
    "nominal_profile_shift": ((0.5413, 0.4393), 1e-4),
    "profile_shift": ((0.4866, 0.4069), 2e-4),
    "root_diameter_mm": ((60.79, 280.11), 0.01),
    "form_diameter_mm": ((65.87, 284.03), 0.01),
}
"""Each with the rounding that it is printed to."""
