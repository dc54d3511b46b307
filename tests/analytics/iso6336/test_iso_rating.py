import math
from dataclasses import replace

import numpy as np
import pytest
from design_cases import EXAMPLES, ISO_EXAMPLE, ISO_FACTORS, codes
from gears import FZG_C, H501, make_pair
from iso_cases import ISO_CASES, compared, rated_case, within_spread
from running import workflow

from pitchline.analytics.contact.hertz import hertz_pressure
from pitchline.analytics.iso6336 import load_factors as load
from pitchline.analytics.iso6336 import strength
from pitchline.analytics.iso6336.conditions import GEAR_FACTORS, PAIR_FACTORS, RatingConditions
from pitchline.analytics.iso6336.rating import rate
from pitchline.analytics.iso6336.steels import STEEL_CLASSES, GearSteel
from pitchline.geometry import GearPair, PerGear, collect_notices
from pitchline.pipeline import WorkflowError, run
from pitchline.pipeline.reading.document import read_document
from pitchline.pipeline.workflow.merging import merge

HARD = GearSteel("case_hardened")
CONDITIONS = RatingConditions(steels=PerGear(HARD, HARD), cycles=1e9)


def rated(options, **changes):
    return run(workflow(analyses={"rating": options}, **changes)).variants["base"]


def example(**options):
    data = merge(read_document(EXAMPLES / "rating.yaml").data, {"analyses": {"rating": options}})
    return run(data).variants["base"].rating


def test_the_worked_example():
    result = example()
    for key, expected in ISO_EXAMPLE.items():
        assert getattr(result, key) == pytest.approx(expected, rel=2e-3), key
    for symbol, expected in ISO_FACTORS.items():
        assert np.array(result.factors[symbol]) == pytest.approx(expected, rel=1e-3), symbol


def test_the_examples_2017_edition_which_gives_the_face_load_factor():
    result = example(edition=2006, khbeta=1.16, fzca=None)
    assert result.factors["KFbeta"] == pytest.approx(1.12803, rel=5e-4)
    assert result.contact_stress_mpa.pinion == pytest.approx(1301.35343, rel=5e-4)
    assert result.safety_contact == pytest.approx((1.02853, 1.08696), rel=5e-4)
    assert (result.factors["feps"], result.factors["Ybeta"]) == pytest.approx((1, 1 - 15.8 / 120))


@pytest.mark.parametrize("name", ISO_CASES)
def test_a_published_case_is_met_as_stated(name):
    assert set(rated_case(name).rating.overridden) <= {"KA"}
    assert [row for row in compared(name) if not within_spread(*row)] == []
    assert codes(rated_case(name)) <= {"low_safety", "undercut"}


def test_the_examples_tolerances():
    pinion, wheel = make_pair((17, 103), 8, 100, helix=15.8).gears.map(lambda gear: load.flank_tolerances(gear, 5))
    found = pinion.single_pitch, wheel.single_pitch, wheel.profile_form, pinion.helix_slope, wheel.helix_slope
    assert found == pytest.approx((8.5e-3, 9e-3, 9.5e-3, 8e-3, 9e-3))


def test_a_spur_pair_against_gearpie_and_hertz():
    result = rated({}, pair={"rack": {"tip_radius": 0.375}}).rating
    factors = result.factors
    found = factors["ZH"], factors["Zeps"], factors["ZB"], *factors["YF"], *factors["YS"]
    assert found == pytest.approx((2.342, 0.920, 1.0702, 1.689, 1.583, 1.851, 1.917), rel=5e-4)
    at_b = hertz_pressure(FZG_C, 200e3, FZG_C.contact_ratio - 1)
    assert result.nominal_contact_stress_mpa * factors["ZB"] / factors["Zeps"] == pytest.approx(at_b)


@pytest.mark.parametrize("seed", range(12))
def test_it_does_not_matter_which_gear_is_called_the_pinion(seed):
    rng = np.random.default_rng(seed)
    teeth, module = rng.integers(19, 110, 2).tolist(), rng.uniform(1, 12)
    pair = make_pair(teeth, module, 12 * module, shift=rng.uniform(0, 0.4, 2), helix=seed % 3 * 11)
    steels = PerGear(*(GearSteel(str(kind)) for kind in rng.choice(list(STEEL_CLASSES), 2)))
    torque, speed, cycles = 400 * module**3 * teeth[0], rng.uniform(10, 2000), 10 ** rng.uniform(3, 10)
    forward = rate(pair, torque, speed, RatingConditions(steels=steels, cycles=cycles))
    swapped = RatingConditions(steels=PerGear(*steels[::-1]), cycles=cycles / pair.ratio)
    backward = rate(GearPair(pair.wheel, pair.pinion), torque * pair.ratio, speed / pair.ratio, swapped)
    assert backward.contact.safety[::-1] == pytest.approx(forward.contact.safety)
    assert backward.root.safety[::-1] == pytest.approx(forward.root.safety)
    assert min(value for symbol, value in forward.factors.items() if symbol.startswith("K")) >= 1


@pytest.mark.parametrize("symbol", [each for each in PAIR_FACTORS + GEAR_FACTORS if each not in ("CR", "fZCa")])
def test_an_override_scales_the_safety_as_the_standards_formula_does(symbol):
    before = rate(H501, 2e5, 150, CONDITIONS)
    own = before.factors[symbol]
    raised = own.map(lambda value: 1.21 * value) if isinstance(own, PerGear) else 1.21 * own
    after = rate(H501, 2e5, 150, replace(CONDITIONS, overrides=before.factors | {symbol: raised}))
    side = symbol == "ZD"
    change = after.contact.safety[side] / before.contact.safety[side], after.root.safety[0] / before.root.safety[0]
    if symbol.startswith("K"):
        expected = 1 if "KF" in symbol else 1 / 1.1, 1 if "KH" in symbol else 1 / 1.21
    else:
        of_strength = symbol in GEAR_FACTORS and symbol not in ("YF", "YS", "YB")
        scale = 1.21 if of_strength else 1 / 1.21
        expected = (scale, 1) if symbol.startswith("Z") else (1, scale)
    assert change == pytest.approx(expected)


def test_every_factor_is_a_key_of_the_workflow():
    given = {symbol: 190 if symbol == "ZE" else 1.5 for symbol in PAIR_FACTORS} | dict.fromkeys(
        GEAR_FACTORS, (1.1, 0.9)
    )
    result = rated(given).rating
    assert result.factors == given
    assert set(result.overridden) == set(given)


@pytest.mark.parametrize(
    ("steel", "limits"),
    [
        (GearSteel("normalised", "ME", 200), (554, 224.2)),
        (GearSteel("through_hardened_alloy", "MQ", 300), (766.9, 314.5)),
        (GearSteel("induction_hardened", "MQ", 600), (1206.6, 369)),
        (GearSteel("nitrocarburised", "ME", 600), (950, 388)),
        (GearSteel("nitrided", "ML"), (1125, 270)),
    ],
)
def test_limits_of_part_five(steel, limits):
    assert (steel.contact_limit, steel.root_limit) == pytest.approx(limits)


@pytest.mark.parametrize("kind", STEEL_CLASSES)
def test_the_whole_strength_is_a_straight_line_between_static_and_long_life(kind):
    steel = GearSteel(kind)
    film = strength.film_factors(FZG_C, 50, steel.contact_limit, 68, 8e-3)

    def flank(cycles):
        return math.prod(strength.contact_strength_factors(steel, cycles, film).values())

    def root(cycles):
        return math.prod(strength.root_strength_factors(steel, cycles, 12, 1.7, 1.8, 0.03).values())

    short = steel.nitrided or steel.brittle
    lives = (flank, 1e5, 2e6 if short else 5e7), (root, 1e4 if steel.soft and not short else 1e3, 3e6)
    for factor, static, knee in lives:
        assert factor(math.sqrt(static * knee)) == pytest.approx(math.sqrt(factor(static) * factor(knee)))
        assert factor(1) == pytest.approx(factor(static))
        assert factor(1e12) == pytest.approx(0.85 * factor(knee))
    assert flank(1) == pytest.approx({"nitrocarburised": 1.1}.get(kind, 1.3 if short else 1.6))


def test_the_dynamic_factor_in_each_range_of_speed():
    # Class 7 gives fpT 14 and ffα 15 µm, and a hard case runs in 7.5 % of each.
    mesh = load.Mesh(FZG_C, 100, PerGear(HARD, HARD), 7)
    pitch, form = 12 * 0.925 * 14 * math.cos(math.radians(20)) / 300, 12 * 0.925 * 15 / 300
    resonant, above = 1 + 0.32 * pitch + 0.34 * form + 0.9, 0.47 * (pitch + form) + 0.75
    expected = {0.5: 1 + 0.5 * (resonant - 1.9 + 0.23), 1: resonant, 1.325: (resonant + above) / 2, 3: above}
    for ratio, factor in expected.items():
        with collect_notices() as notices:
            assert load.dynamic_factor(mesh, 300, 12e3, ratio) == pytest.approx(factor)
        assert bool(notices) == (ratio == 1)


def test_the_resonance_of_two_discs():
    rating = rate(FZG_C, 2e5, 100, CONDITIONS)
    inertias = FZG_C.gears.map(lambda gear: 7850e-12 * math.pi * (gear.tip_radius + gear.root_radius) ** 4 / 32)
    arms = np.array(FZG_C.gears.map(lambda gear: gear.base_radius))
    squares = np.linalg.eigvals(rating.mesh_stiffness * np.outer(arms / inertias, arms))
    assert rating.resonance_speed * 16 == pytest.approx(math.sqrt(squares.max()))


def test_a_coarse_light_spur_pair_loads_one_tooth_pair_at_a_time():
    factors = rate(FZG_C, 1e4, 10, replace(CONDITIONS, tolerance_class=10)).factors
    ratio = FZG_C.contact_ratio
    assert (factors["KHalpha"], factors["KFalpha"]) == pytest.approx((3 / (4 - ratio), 1 / (0.25 + 0.75 / ratio)))


def test_misalignment_and_an_overhung_shaft_raise_the_face_load():
    def face(options, **pair):
        return rated(options, pair=pair).rating.factors["KHbeta"]

    overhung = {"shaft": {"span": 100, "offset": 90, "diameter": 30, "layout": "overhung"}}
    assert 1 < face({"lead_modification": "crowned"}) < face({}) < min(face({}, misalignment=-15), face(overhung))


def test_the_gears_own_crowning_and_end_relief_get_their_credit():
    def face(pinion, **options):
        result = rated({"fma": 12, "fsh": 6} | options, pair={"pinion": pinion})
        return result.rating.initial_misalignment_um, codes(result) - {"assumed_material", "low_safety"}

    assert face({"crowning": 6}) == (pytest.approx(1.33 * 6 + 6), set())
    assert face({"crowning": 9}) == (pytest.approx((1.33 * 6 + 12) / 2), set())
    assert face({"end_relief": {"amount": 8, "length": 2}}) == (pytest.approx(0.7 * (1.33 * 6 + 12)), set())
    assert face({"crowning": 2}) == (pytest.approx(1.33 * 6 + 12), {"lead_modification_ignored"})
    assert face({"crowning": 40})[1] == {"model_range"}
    assert face({"helix_slope": 5}) == (pytest.approx(1.33 * 6 + 17), {"helix_slope_as_error"})


def test_a_root_relief_or_a_profile_crowning_relieves_the_mates_tip_too():
    def factor(**pair):
        return rated({}, pair=pair).rating.factors["fZCa"]

    both_ends = {"tip_relief": {"amount": 20}, "root_relief": {"amount": 20, "start_diameter": 71}}
    assert (factor(pinion=both_ends), factor(wheel={"profile_crowning": 10})) == (1.07, 1.07)
    assert factor(pinion={"tip_relief": {"amount": 20}}) == 1.2


def test_a_root_takes_up_to_a_module_of_overhang_at_each_end():
    assert rated({}, pair={"pinion": {"face_width": 40}}).rating.root_width_mm == (14 + 9, 14)
    assert rated({}, pair={"pinion": {"face_width": 40}, "face_offset": 13}).rating.root_width_mm == (14 + 4.5, 14)


@pytest.mark.parametrize(("layout", "constant"), [("a", 0.8), ("b", -0.8), ("c", 1.33), ("d", -0.6), ("e", -1)])
def test_each_layout_has_its_constant(layout, constant):
    shaft = {"layout": layout, "span": 100, "offset": 10, "diameter": 50, "stiffening": False}
    rating = rated({"shaft": shaft, "Kv": 1}).rating
    bending = constant * 100 * 10 / 72**2 * (72 / 50) ** 4
    expected = 0.023 * 200e3 / 36 / 14 * (abs(0.7 + bending) + 0.3) * (14 / 72) ** 2
    assert rating.shaft_misalignment_um == pytest.approx(expected)


def test_grey_iron_has_its_own_size_factor_and_running_in():
    iron = {"material": "EN-GJL-250"}
    rating = rated(
        {"fsh": 0, "fma": 40}, pair={"module": 10, "pinion": iron, "wheel": iron}, load={"speed": 100}
    ).rating
    assert (rating.factors["YX"].wheel, rating.effective_misalignment_um) == pytest.approx((0.925, 0.45 * 40))


def test_assumptions_are_warned_of():
    assert {"assumed_material", "low_safety"} <= codes(rated({}))
    assert "assumed_material" in codes(rated({"material_class": "through hardened alloy"}))
    assert not codes(rated({"material_class": "case-hardened"}, load={"torque": 80}))
    assert "lead_modification_ignored" in codes(rated({"lead_modification": "none"}, pair={"pinion": {"crowning": 8}}))
    assert "model_range" in codes(rated({}, pair={"helix_angle": 35}))
    assert rated({}, pair={"wheel": {"material": "structural steel"}}).rating.material.wheel.startswith("normalised")


@pytest.mark.parametrize(
    ("options", "pair", "message"),
    [
        ({"ka": 0}, {}, "ka.*at least 1"),
        ({"yf": [1, float("nan")]}, {}, "yf.*finite"),
        ({"hardness": 60}, {}, "hardness.*HRC"),
        ({"material_class": "case_hardened", "hardness": 300}, {}, "hardness.*660 to 800"),
        ({"quality": "MQ"}, {}, "material_quality: MQ"),
        ({"hours": 10, "cycles": 10}, {}, "Keep one"),
        ({"khbeta": "contact"}, {}, "khbeta.*plane model"),
        ({"fpt": 8, "fpb": 8}, {}, "Keep one"),
        ({"web_width": {"wheel": 5}}, {}, "web_width.*needs its rim"),
        ({"inner_diameter": [0, 110]}, {}, "inner_diameter.*outside the root"),
        ({}, {"wheel": {"material": "POM"}}, r"wheel\.material.*only for steel"),
        ({}, {"pinion": {"bore": 56}}, r"pinion\.bore.*rim"),
    ],
)
def test_bad_input_is_refused_by_name(options, pair, message):
    with pytest.raises(WorkflowError, match=message):
        rated(options, pair=pair)


@pytest.mark.slow
def test_the_face_load_factor_of_the_solid_contact():
    analyses = {"rating": {"khbeta": "contact"}, "static": {}, "checks": False}
    variant = run(workflow(analyses=analyses, pair={"misalignment": 12}, model={"mesh": "coarse"})).variants["base"]
    solved = variant.static.face.face_load_factor
    assert variant.rating.factors["KHbeta"] == solved > 1.1
    assert variant.rating.safety_root == pytest.approx(rated({"khbeta": solved}).rating.safety_root)
