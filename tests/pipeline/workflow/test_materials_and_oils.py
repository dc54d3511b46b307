"""One material, one oil and one tolerance class, each given once, for every analysis."""

import math

import pytest
from design_cases import codes
from running import pitchline, workflow

from pitchline.analytics import Oil, material_curve
from pitchline.analytics.iso6336.steels import steel_of
from pitchline.geometry import MATERIALS, find_material
from pitchline.pipeline import WorkflowError, load_workflow, run
from pitchline.pipeline.solving.checking import checked_cases

OIL = {"grade": "ISO VG 220", "temperature": 80, "roughness": 0.6, "density": 890}


def of(material):
    return {"pinion": {"material": material}, "wheel": {"material": material}}


def solved(**changes):
    return run(workflow(**changes)).variants["base"]


def checked(**changes):
    return checked_cases(load_workflow(workflow(**changes)))[0]


def said(notices, code):
    return " ".join(notice.message for notice in notices if notice.code == code)


# The limits that the FVA's and KISSsoft's programs print for these grades.
@pytest.mark.parametrize(
    ("name", "limits"),
    [
        ("16MnCr5", (1500, 461)),
        ("18CrNiMo7-6", (1500, 425)),
        ("aisi 8620", (1500, 425)),
        ("SAE 4140", (741, 306)),
        ("42CrMo4 nitrided", (998, 363)),
        ("31CrMoV9", (1250, 420)),
        ("G24Mn6", (443, 156)),
        ("GJL-250", (333, 58)),
    ],
)
def test_the_librarys_limits_are_the_published_ones(name, limits):
    steel = steel_of(find_material(name))
    assert (steel.contact_limit, steel.root_limit) == pytest.approx(limits, abs=0.51)


@pytest.mark.parametrize(
    ("material", "limits"),
    [
        ({"name": "42CrMo4", "treatment": "nitrided"}, (998, 363)),
        ({"name": "42CrMo4", "hardness": 300}, (1.313 * 300 + 373, 0.425 * 300 + 187)),
        ({"name": "42CrMo4", "hardness": "30 HRC"}, (1.313 * 302 + 373, 0.425 * 302 + 187)),
        ({"name": "16MnCr5", "quality": "ML"}, (1300, 312)),
        ({"name": "16MnCr5", "core_hardness": "32 HRC"}, (1500, 500)),
        ({"name": "16MnCr5", "contact_limit": "1.4 GPa"}, (1400, 461)),
        ({"name": "EN-GJL-250", "hardness": 200}, (1.033 * 200 + 132, 0.256 * 200 + 8)),
        ({"name": "steel", "treatment": "Case-Hardened"}, (1500, 425)),
        ({"name": "bronze", "contact_limit": 265, "root_limit": 90}, (265, 90)),
    ],
)
def test_a_materials_keys_set_its_limits(material, limits):
    rating = solved(pair=of(material), analyses={"rating": {}}).rating
    assert (rating.contact_limit_mpa.wheel, rating.root_limit_mpa.wheel) == pytest.approx(limits)


def test_a_label_of_version_0_1_0_stays_a_label():
    own = {"name": "16MnCr5", "youngs_modulus": 205000, "poisson_ratio": 0.29}
    variant = solved(pair=of(own), analyses={"rating": {}})
    assert variant.rating.material.pinion.startswith("through hardened")
    assert "add treatment: case_hardened" in said(variant.warnings, "assumed_material")


def test_a_grade_and_an_oil_leave_nothing_to_assume():
    analyses = {"rating": {}, "life": {}}
    variant = solved(pair=of("16MnCr5"), lubricant="ISO VG 220", friction=None, load={"torque": 100}, analyses=analyses)
    assert codes(variant) <= {"edge_contact", "life_beyond_curve"}
    assert variant.rating.viscosity_40 == 220
    # Both rest on the root strength of one standard, so at one life they must have the same.
    rating = solved(pair=of("16MnCr5"), analyses={"rating": {"cycles": 1e7, "min_safety_root": 1}}).rating
    assert variant.life.strength_mpa == pytest.approx(rating.permissible_root_stress_mpa)
    assert variant.life.static_safety_factor.pinion * variant.life.max_stress_mpa.pinion == pytest.approx(2.4 * 750)


def test_a_case_hardened_root_has_the_standards_curve():
    curve = material_curve(find_material("16MnCr5"))
    assert curve.pulsating
    # The test gear's own roughness gives a surface factor of 1.002.
    assert [curve.stress_at(cycles) / 922 for cycles in (1e3, 3e6, 1e10)] == pytest.approx([2.5, 1, 0.85], rel=3e-3)


def test_an_oils_viscosity_is_the_published_one():
    # KISSsoft prints 30.09 mPa·s for this oil.
    assert Oil(220, 19, density=890).dynamic_viscosity(80) == pytest.approx(30.09e-9, rel=1e-3)
    for base in ("mineral", "pao", "polyglycol"):
        oil = Oil(320, base=base)
        assert (oil.kinematic_viscosity(40), oil.kinematic_viscosity(100)) == pytest.approx((320, oil.hot_viscosity))


def test_friction_is_that_of_the_lubricant_at_its_temperature():
    by_hand = checked(friction={"viscosity": 30.09, "roughness": 0.6}).friction
    for friction in (None, "mean"):
        case = checked(friction=friction, lubricant=OIL)
        assert (case.friction, case.notices) == (pytest.approx(by_hand, rel=1e-4), [])
    assert checked(friction=None, lubricant=OIL | {"base": "PAO"}).friction < 0.81 * by_hand
    assert checked(lubricant=OIL).friction == 0.05
    assert "70 °C" in said(checked(friction=None, lubricant=220).notices, "friction_defaults")


def test_the_rating_takes_the_lubricant():
    given = solved(analyses={"rating": {"viscosity_40": 220, "flank_roughness": 3.6}}).rating
    assert solved(lubricant=OIL, analyses={"rating": {}}).rating.safety_contact == pytest.approx(given.safety_contact)


def test_a_sweep_of_grades_keeps_the_temperature_and_drops_the_other_oils_viscosity():
    source = workflow(lubricant=OIL | {"viscosity_100": 19}, variants={"a": {}, "b": {"lubricant": "VG 68"}})
    oil = load_workflow(source).variants[1].design.lubricant
    assert (oil.grade, oil.temperature, oil.viscosity_100) == (68, 80, None)


@pytest.mark.parametrize(
    ("changes", "rating", "message"),
    [
        ({"lubricant": OIL, "friction": {"viscosity": 6}}, {}, "friction.viscosity is 6 mPa·s"),
        ({"lubricant": OIL, "friction": {"coefficient": None, "oil": "pao"}}, {}, "friction.oil is pao"),
        ({"lubricant": OIL}, {"viscosity_40": 150}, "the lubricant has 220"),
        ({"lubricant": OIL}, {"flank_roughness": 18}, "Ra of 0.6"),
        ({"friction": {"viscosity": 3, "roughness": 0.5}}, {"viscosity_40": 460}, "at no temperature"),
        ({"pair": of("16MnCr5")}, {"material_class": "nitrided"}, "has the treatment case_hardened"),
        ({"pair": of("16MnCr5")}, {"root_limit": 500}, "has 461 MPa"),
        ({"pair": of("42CrMo4")}, {"hardness": 340}, "rating.hardness"),
        ({"pair": {"wheel": {"quality": 8}}}, {"quality": 5}, "the wheel's quality is 8"),
    ],
)
def test_an_override_that_contradicts_warns(changes, rating, message):
    assert message in said(checked(analyses={"rating": rating}, **changes).notices, "contradiction")


def test_an_override_that_agrees_is_silent_and_one_that_does_not_wins():
    agreeing = {"material_class": "case_hardened", "viscosity_40": 220, "quality": 6, "root_limit": 461}
    assert checked(pair=of("16MnCr5"), lubricant=OIL, analyses={"rating": agreeing}).notices == []
    rating = solved(pair=of("16MnCr5"), analyses={"rating": {"material_class": "nitrided"}}).rating
    assert (rating.contact_limit_mpa.pinion, rating.root_limit_mpa.pinion) == (1250, 420)


def test_a_running_viscosity_beside_the_ratings_usual_oil_warns():
    case = checked(friction={"viscosity": 6, "roughness": 0.5}, analyses={"rating": {}})
    assert "6 mPa·s" in said(case.notices, "assumed_lubricant")


def test_plastic_teeth_are_as_warm_as_their_oil():
    light = {"pair": of("POM"), "load": {"torque": 5}}
    warm = solved(lubricant=OIL, analyses={"life": {"cycles": 1e6}}, **light)
    assert warm.life.strength_mpa.pinion == pytest.approx(2 * (26 - 0.0025 * 80**2 + 400 * 1e6**-0.2))
    assert "cold_modulus" in codes(warm)


def test_a_hard_case_does_not_yield_where_its_core_would():
    core = {"name": "steel", "yield_strength": 695}
    assert "flank_yield" in codes(solved(pair=of(core), load={"torque": 120}))
    rounded = {
        name: keys | {"tip_relief": {"amount": 40, "shape": "parabolic"}} for name, keys in of("16MnCr5").items()
    }
    variant = solved(pair=rounded, load={"torque": 200})
    assert variant.static.peak_contact_pressure_mpa > 1.79 * 695
    assert "flank_yield" not in codes(variant)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"lubricant": "SAE 90"}, "lubricant.grade.*not an ISO viscosity grade"),
        ({"lubricant": {"temperature": 70}}, "needs a grade"),
        ({"lubricant": {"grade": 220, "viscosity_40": 100}}, "not of grade 220"),
        ({"lubricant": {"viscosity_40": 19, "viscosity_100": 220}}, "thinner when hot"),
        ({"friction": "mean"}, "add a lubricant"),
        ({"pair": of({"name": "POM", "treatment": "nitrided"})}, "material.treatment.*is for steel"),
        ({"pair": of({"name": "steel", "treatment": "boiled"})}, "treatment.*not a choice"),
        ({"pair": of({"name": "steel", "hardness": 60})}, "hardness.*60 HRC"),
        ({"pair": of({"name": "16MnCr5", "hardness": 300}), "analyses": ["rating"]}, "material.hardness.*660 to 800"),
        ({"pair": of("16MnCr6")}, "Did you mean 16MnCr5"),
        (
            {"pair": {"pinion": {"deviations": {"diameters": [70, 80], "face_positions": [0], "removal": [[1]]}}}},
            "a value for each",
        ),
    ],
)
def test_bad_input_is_refused_by_name(changes, message):
    with pytest.raises(WorkflowError, match=message):
        checked(**changes)


@pytest.mark.parametrize("name", MATERIALS)
def test_every_material_of_the_library_can_be_checked(name):
    pair = checked(pair=of(name), load={"torque": 5}).drawn_pair
    assert pair.pinion.material == MATERIALS[name]
    assert math.isfinite(pair.pinion.material.density)


def test_the_command_lists_the_library_with_its_sources():
    listed = pitchline("materials").stdout
    assert all(name in listed for name in MATERIALS)
    assert "a weak source" in listed
