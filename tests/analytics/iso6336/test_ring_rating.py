import math
from dataclasses import replace

import numpy as np
import pytest

from pitchline.analytics import GearSteel, RatingConditions, rate, tooth_form
from pitchline.analytics.iso6336.nominal import outer_tooth_forms
from pitchline.geometry import Cutter, DesignError, Gear, GearPair, Material, PerGear, Rack, collect_notices
from pitchline.geometry.cutting.fillet import fillet

STEEL = Material(name="steel", youngs_modulus=206000, poisson_ratio=0.3)
HARD = GearSteel("case_hardened")
CONDITIONS = RatingConditions(steels=PerGear(HARD, HARD), cycles=1e9)


def ring_pair(teeth, module, shifts, distance, tips, width, cutter):
    shared = {"module": module, "face_width": width, "material": STEEL}
    planet = Gear(teeth=teeth[0], profile_shift=shifts[0], tip_diameter=tips[0], **shared)
    cutting = {"rack": Rack(tip_radius=0.3), "cutter": Cutter(cutter)}
    return GearPair(
        planet, Gear(teeth=teeth[1], profile_shift=shifts[1], tip_diameter=tips[1], **shared, **cutting), distance
    )


# The two planetary stages of the NREL 5 MW gearbox, from their KISSsoft reports by ISO 6336:2006.
FIRST = ring_pair((17, -56), 45, (0.8021, -0.5013), 863, (905.470, 2475.118), 491, 36)
SECOND = ring_pair((36, -93), 21, (0.5039, 0.1171), 584, (815.663, 1906.081), 550, 30)


def rated(pair, force, **changes):
    with collect_notices():
        return rate(pair, force * pair.pinion.reference_radius, 4, replace(CONDITIONS, **changes))


def section(pair, edition):
    form = outer_tooth_forms(pair, edition).wheel
    return [form.chord, form.bending_arm, form.fillet_radius, form.form_factor, form.stress_correction]


@pytest.mark.parametrize(
    ("pair", "force", "flank", "root", "stress"),
    [
        (FIRST, 779454.877, [2.71, 0.952, 588.62], [129.40, 78.40, 22.24, 1.27, 2.13], 95.32),
        (SECOND, 285900.438, [2.85, 0.891, 312.44], [56.76, 30.32, 8.78, 1.20, 2.34], 69.12),
    ],
)
def test_the_published_rings(pair, force, flank, root, stress):
    rating = rated(pair, force, edition=2006)
    factors = rating.factors
    assert [factors["ZH"], factors["Zeps"], rating.contact.nominal.wheel] == pytest.approx(flank, rel=5e-4, abs=5e-3)
    assert (factors["ZB"], factors["ZD"]) == (1, 1)
    assert section(pair, 2006) == pytest.approx(root, rel=5e-4, abs=5e-3)
    assert rating.root.nominal.wheel == pytest.approx(stress, rel=1e-3)


def test_a_rings_stiffness_is_the_published_one():
    assert rated(FIRST, 779454.877, overrides={"CR": 0.862}).single_stiffness == pytest.approx(13289, rel=1e-3)


def test_the_2019_section_is_that_of_a_separately_written_program():
    assert section(FIRST, 2019) == pytest.approx([132.153, 78.197, 13.574, 1.2120, 2.6275], rel=3e-4)
    assert section(SECOND, 2019) == pytest.approx([57.526, 30.395, 7.784, 1.1670, 2.4787], rel=3e-4)


@pytest.mark.parametrize("seed", range(8))
def test_the_section_lies_on_the_real_fillet_where_that_is_at_60_degrees(seed):
    random = np.random.default_rng(seed)
    root = (
        {"root_fillet_radius": random.uniform(0.3, 0.7)}
        if seed % 2
        else {"cutter": Cutter(int(random.integers(18, 30)))}
    )
    ring = Gear(
        teeth=-int(random.integers(55, 200)), module=3, face_width=30, profile_shift=random.uniform(-0.5, 0.2), **root
    )
    radius, angle = fillet(ring, np.linspace(0, 1, 2001))
    x, y = radius * np.sin(angle), radius * np.cos(angle)
    slope = np.arctan2(-np.gradient(x), np.gradient(y))
    at = np.abs(slope - math.radians(60)).argmin()
    form = tooth_form(ring, 0.0)
    assert form.chord == pytest.approx(2 * x[at], rel=1e-3)
    assert form.fillet_radius == pytest.approx(
        np.hypot(np.gradient(x), np.gradient(y))[at] / abs(np.gradient(slope)[at]), rel=0.01
    )


def test_a_thin_ring_has_its_own_rim_factor():
    def thin(modules):
        return replace(FIRST, wheel=replace(FIRST.wheel, outer_diameter=2677.617 + 90 * modules))

    assert rated(thin(2.5), 1e5).factors["YB"] == pytest.approx((1, 1.15 * math.log(8.324 / 2.5)), rel=1e-4)
    with pytest.raises(DesignError, match=r"1\.70 modules"):
        rated(thin(1.7), 1e5)
