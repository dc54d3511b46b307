"""A planetary stage to vary, and Singh's closed form for its load sharing."""

import math

import numpy as np

from pitchline.pipeline import run
from pitchline.pipeline.workflow.merging import merge

COS = math.cos(math.radians(20))
ON_ALL_PINS = 2 * 1200e3 / 54
BASE = {
    "planetary": {
        "module": 3,
        "face_width": 30,
        "planets": 4,
        "sun": {"teeth": 36, "material": "16MnCr5"},
        "planet": {"teeth": 24, "material": "16MnCr5"},
        "ring": {"teeth": 84, "material": "42CrMo4"},
    },
    "load": {"torque": 1200, "speed": 1000},
    "friction": 0.05,
    "model": {"mesh": "coarse"},
    "analyses": {"stage": {}},
}


def stage(planetary=(), **changes):
    return merge(BASE, {"planetary": dict(planetary)} | changes)


def solved(planetary=(), **changes):
    return run(stage(planetary, **changes)).variants["base"]


def beside_singh(errors, floating, bearing):
    """The solved stage, Singh's pin loads in N, and the stiffness in N/µm that he is given for one planet."""
    planets = len(errors)
    keys = {"planets": planets, "floating": floating, "pin_errors": errors.tolist()}
    found = solved(keys | {"planet": {"bearing_stiffness": bearing}}, analyses={"static": {}, "checks": False})
    meshes = sum(np.mean(1 / mesh.static.tangent_stiffness_n_per_um) for mesh in found.meshes.values())
    stiffness, angles = 1 / (1 / bearing + meshes / (4 * COS**2)), 2 * np.pi * np.arange(planets) / planets
    taken_up = (1 + 2 * bool(floating) * np.cos(angles[:, None] - angles)) @ errors / planets
    return found.stage, ON_ALL_PINS / planets + stiffness * (errors - taken_up), stiffness
