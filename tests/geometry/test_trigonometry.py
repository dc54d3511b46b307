import math

import numpy as np
import pytest

from pitchline.geometry.trigonometry import sin_cos


def test_the_sine_and_the_cosine_are_the_c_library_s_all_round_the_circle():
    angles = np.concatenate([np.random.default_rng(0).uniform(-20, 20, 2000), np.arange(-8, 9) * math.pi / 2])
    for found, function in zip(sin_cos(angles), (math.sin, math.cos), strict=True):
        assert found == pytest.approx(list(map(function, angles)), rel=0, abs=1e-15)
