import math
from dataclasses import replace

import numpy as np
import pytest
from design_cases import codes

from pitchline.analytics import GearSteel, RatingConditions, rate, tooth_form
from pitchline.analytics.iso6336.nominal import outer_tooth_forms
from pitchline.geometry import Cutter, DesignError, Gear, GearPair, Material, PerGear, Rack, collect_notices
from pitchline.geometry.cutting.fillet import fillet
from pitchline.pipeline import run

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


def rated_stage(options, **keys):
    """The first stage of the NREL 5 MW gearbox, whose carrier takes 5 MW at 12.1 rpm."""
    gears = {
        "sun": {"teeth": 19, "profile_shift": 0.617, "tip_diameter": 978.808},
        "planet": {"teeth": 17, "profile_shift": 0.8021, "tip_diameter": 905.470},
        "ring": {
            "teeth": 56,
            "profile_shift": -0.5013,
            "tip_diameter": 2475.118,
            "cutter": 36,
            "rack": {"tip_radius": 0.3},
        },
    }
    stage = {"module": 45, "face_width": 491, "centre_distance": 863, "planets": 3, "input": "carrier", **keys}
    stage |= {
        name: gear | {"material": {"name": "steel", "treatment": "case_hardened"}} for name, gear in gears.items()
    }
    source = {"planetary": stage, "load": {"power": 5000, "speed": 12.1}, "model": {"mesh": "coarse"}}
    return run(source | {"analyses": {"rating": options}}).variants["base"]


def test_a_stage_is_rated_with_the_published_force_and_load_cycles():
    variant = rated_stage({"hours": 175200, "kgamma": 1.1})
    at_sun, at_ring = variant.meshes["sun_planet"].rating, variant.meshes["planet_ring"].rating
    assert [at_sun.tangential_force_n, at_ring.tangential_force_n] == pytest.approx([779454.877] * 2, rel=1e-4)
    assert [*at_sun.cycles, *at_ring.cycles] == pytest.approx([1124.7e6, 419.0e6, 419.0e6, 381.6e6], rel=1.5e-3)
    assert [*at_sun.factors["YM"], *at_ring.factors["YM"]] == [1, 0.7, 0.7, 1]
    assert not codes(variant) & {"equal_sharing", "counted_twice"}
    by_turns = rated_stage({"cycles": 175200 * 60 * 12.1})
    assert by_turns.meshes["planet_ring"].rating.cycles == pytest.approx(at_ring.cycles)
    assert "equal_sharing" in codes(by_turns)


def test_a_stages_unequal_sharing_is_in_the_rated_torque():
    variant = rated_stage({"kgamma": 1.1}, pin_errors=[30, 0, 0])
    force = variant.meshes["sun_planet"].rating.tangential_force_n
    assert force == pytest.approx(779454.877 * variant.stage.mesh_load_factor, rel=1e-4)
    assert variant.stage.mesh_load_factor > 1.02
    assert "counted_twice" in codes(variant)
