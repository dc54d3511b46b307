"""What a drawing gives goes in, and comes back out."""

import math

import numpy as np
import pytest
import yaml
from drawing_cases import EXAMPLE_8, EXAMPLE_8_SIZES, NREL, NREL_TOLERANCE
from running import pitchline, workflow

from pitchline.analytics import tooth_form
from pitchline.analytics.iso6336.nominal import outer_tooth_forms
from pitchline.geometry import Gear, tooth_outline
from pitchline.pipeline import WorkflowError, load_workflow, run
from pitchline.pipeline.solving.checking import checked_cases

NOTHING = {"analyses": {"static": False}}
PLAIN = {"module": 2, "face_width": 20, "pinion": {"teeth": 20}, "wheel": {"teeth": 40}}


def sizes(source):
    return run(source).variants["base"].geometry


def case_of(pair):
    (case,) = checked_cases(load_workflow({"pair": pair} | NOTHING))
    return case


def plain(pinion=(), wheel=(), **pair):
    return PLAIN | pair | {"pinion": PLAIN["pinion"] | dict(pinion), "wheel": PLAIN["wheel"] | dict(wheel)}


def near(expected):
    return pytest.approx(expected, abs=NREL_TOLERANCE)


@pytest.mark.parametrize("gear", NREL, ids=lambda gear: str(gear.teeth))
def test_from_the_shift_to_the_sizes(gear):
    nominal = sizes(gear.workflow(over_pins={"diameter": gear.pin}))
    assert (nominal.span_teeth.pinion, nominal.span_mm.pinion) == (gear.span_teeth, near(gear.span))
    assert nominal.over_balls_mm.pinion == near(gear.over_balls)
    assert (nominal.chordal_thickness_mm.pinion, nominal.chordal_height_mm.pinion) == near(gear.chord)
    assert nominal.span_limits_mm.pinion is None

    allowed = sizes(gear.workflow(over_pins={"diameter": gear.pin}, thickness_allowance="cd25"))
    assert allowed.span_limits_mm.pinion == near(gear.span_limits[::-1])
    assert allowed.over_pins_limits_mm.pinion == near(gear.pin_limits[::-1])
    assert allowed.over_balls_limits_mm.pinion == near(gear.ball_limits[::-1])
    assert allowed.profile_shift.pinion == pytest.approx(np.mean(gear.cut_shift), abs=1.5e-4)


@pytest.mark.parametrize("gear", NREL, ids=lambda gear: str(gear.teeth))
@pytest.mark.parametrize("limit", [0, 1])
def test_from_a_size_to_the_tooth(gear, limit):
    for size in (
        {"span": {"teeth": gear.span_teeth, "length": gear.span_limits[limit]}},
        {"over_pins": {"diameter": gear.pin, "length": gear.pin_limits[limit]}},
        {"over_pins": {"diameter": gear.pin, "length": gear.ball_limits[limit], "balls": True}},
    ):
        for shift in ({}, {"profile_shift": None}):
            found = sizes(gear.workflow(**size | shift)).profile_shift.pinion
            assert found == pytest.approx(gear.cut_shift[limit], abs=1.5e-4)


def test_a_size_and_its_allowance_give_the_nominal_shift():
    gear = NREL[1]
    given = gear.workflow(
        profile_shift=None, span={"teeth": 4, "length": gear.span_limits}, thickness_allowance="25 CD"
    )
    assert sizes(given).nominal_profile_shift.pinion == pytest.approx(0.48, abs=1.5e-4)


def test_the_backlash_of_two_allowances():
    # The same reports: 0.359 to 0.571 mm, of which ±0.023 mm is from the centre distance.
    gears = [{"teeth": z, "profile_shift": x, "thickness_allowance": "cd25"} for z, x in ((24, 0.48), (95, "auto"))]
    pair = {"module": 14, "helix_angle": 10, "centre_distance": 861, "pinion": gears[0], "wheel": gears[1]}
    found = sizes({"pair": pair} | NOTHING)
    assert (found.backlash_mm, found.nominal_profile_shift.wheel) == (near(0.465), pytest.approx(0.6691, abs=1e-4))


def test_chords_and_pins_of_the_handbooks():
    # SDP/SI, Elements of Metric Gear Technology, section 10.1. The size over pins is recalled from KHK's text.
    helical = sizes({"pair": plain({"teeth": 16, "profile_shift": 0.2}, module=5, helix_angle=25)} | NOTHING)
    found = helical.tooth_thickness_mm, helical.chordal_thickness_mm, helical.chordal_height_mm
    assert [value.pinion for value in found] == pytest.approx([8.5819, 8.5728, 6.1712], abs=1e-4)
    pinned = sizes({"pair": plain({"over_pins": {"diameter": 1.7}}, module=1)} | NOTHING)
    assert pinned.over_pins_mm.pinion == pytest.approx(22.2941, abs=1e-4)


def test_the_suggested_pin_lies_on_the_real_outline():
    found = sizes({"pair": plain()} | NOTHING)
    pin, centre = found.pin_diameter_mm.pinion, (found.over_pins_mm.pinion - found.pin_diameter_mm.pinion) / 2
    in_gap = centre * np.array([math.sin(math.pi / 20), math.cos(math.pi / 20)])
    outline = tooth_outline(Gear(teeth=20, module=2, face_width=20), 600)
    assert np.linalg.norm(outline - in_gap, axis=1).min() == pytest.approx(pin / 2, abs=1e-4)
    assert found.over_pins_mm.pinion > found.tip_diameter_mm.pinion


def test_the_tolerances_of_iso_tr_6336_30():
    pair = plain(
        {"teeth": 17, "profile_shift": 0.145, "quality": 5},
        {"teeth": 103, "quality": 5},
        module=8,
        helix_angle=15.8,
        face_width=100,
    )
    found = sizes({"pair": pair} | NOTHING).tolerances_um
    assert [[own[key] for key in ("single_pitch", "profile_form", "helix_slope")] for own in found] == [
        [8.5, 9.5, 8],
        [9, 9.5, 9],
    ]


def test_a_gears_quality_is_the_ratings_class():
    def dynamic_factor(options, **pinion):
        return (
            run(workflow(pair={"pinion": pinion}, analyses={"rating": options}))
            .variants["base"]
            .to_dict()["rating"]["factors"]["Kv"]
        )

    assert (
        dynamic_factor({}, quality=9) == dynamic_factor({"quality": [9, 6]}) > dynamic_factor({"quality": 6}, quality=9)
    )


def test_example_8_of_iso_tr_6336_30():
    found = sizes({"pair": EXAMPLE_8} | NOTHING)
    for key, (expected, rounding) in EXAMPLE_8_SIZES.items():
        assert getattr(found, key) == pytest.approx(expected, abs=rounding), key
    assert (found.contact_ratio, found.undercut) == (pytest.approx(1.39, abs=0.005), (False, False))
    forms = outer_tooth_forms(case_of(EXAMPLE_8).drawn_pair)
    assert [float(form.stress_correction) for form in forms] == pytest.approx([1.98, 2.03], abs=0.007)


@pytest.mark.parametrize("teeth", [18, 70])
def test_isos_section_of_a_circular_fillet_is_that_of_its_outline(teeth):
    gear = Gear(teeth=teeth, module=2, face_width=20, root_fillet_radius=0.7)
    x, y = tooth_outline(gear, 4000).T
    in_root = (x > 0) & (np.hypot(x, y) < gear.root_radius + 0.7)
    tangent = (x * math.cos(math.pi / 6) + y / 2)[in_root].argmin()
    assert tooth_form(gear, 0.5).chord == pytest.approx(2 * x[in_root][tangent], rel=1e-3)


def test_spans_give_each_gear_its_thickness():
    pair = plain({"span": {"teeth": 3, "length": 15.25}}, {"span": {"teeth": 5, "length": 27.55}}, centre_distance=60)
    found = sizes({"pair": pair} | NOTHING)
    assert (*found.tooth_thickness_mm, found.backlash_mm) == pytest.approx((3.066, 2.993, 0.224), abs=5e-4)


@pytest.mark.parametrize(
    ("pair", "ratio", "radius"),
    [
        (plain({"teeth": 25}, {"teeth": 100}, rack={"addendum": 0.8, "dedendum": 1.0}), 1.415, 0.304),
        (plain({"teeth": 25}, {"teeth": 100}, rack="us-stub"), 1.415, 0.304),
        (plain({"teeth": 48}, {"teeth": 96}, pressure_angle=14.5, rack={"dedendum": 1.157}), 2.215, 0.209),
        (plain({"teeth": 48}, {"teeth": 96}, rack="US full depth"), 2.215, 0.209),
    ],
)
def test_us_tooth_systems_run_with_a_cutter_that_fits(pair, ratio, radius):
    case = case_of(pair)
    assert (case.drawn_pair.contact_ratio, case.drawn_pair.wheel.cutter_radius) == pytest.approx(
        (ratio, radius), abs=6e-4
    )
    assert case.notices == []


def test_a_gears_rack_goes_over_the_pairs_key_by_key():
    pair = case_of(plain({"rack": {"tip_radius": 0.2}}, {"rack": "ISO 53 D"}, rack={"dedendum": 1.3})).drawn_pair
    assert [(gear.rack.dedendum, gear.rack.tip_radius) for gear in pair.gears] == [(1.3, 0.2), (1.4, 0.39)]


def test_each_way_of_giving_the_size_is_one_module():
    sizes_given = [
        {"transverse_module": 2 / math.cos(math.radians(20))},
        {"circular_pitch": 2 * math.pi},
        {"diametral_pitch": 12.7},
    ]
    variants = {str(number): {"pair": size} for number, size in enumerate(sizes_given)}
    cases = checked_cases(load_workflow({"pair": plain(helix_angle=20), "variants": variants} | NOTHING))
    assert [case.drawn_pair.pinion.module for case in cases] == pytest.approx([2, 2, 2])
    assert [[notice.code for notice in case.notices] for case in cases] == [[], ["normal_pitch"], []]


SPAN = {"span": {"teeth": 3, "length": 15.25}}


@pytest.mark.parametrize(
    ("pair", "names"),
    [
        (plain(SPAN | {"tooth_thickness": 3.0}), ("span", "tooth_thickness")),
        (plain(SPAN | {"over_pins": {"diameter": 3.5, "length": 44.0}}), ("span", "over_pins")),
        (plain(SPAN | {"profile_shift": 0, "thickness_allowance": -0.2}), ("span", "thickness_allowance")),
        (plain(SPAN | {"profile_shift": -0.3}), ("span", "profile_shift")),
        (plain(SPAN, backlash=0.3), ("pinion.span", "backlash")),
        (
            plain({"profile_shift": "auto"}, {"profile_shift": "auto"}, centre_distance=61),
            ("pinion.profile_shift", "wheel.profile_shift"),
        ),
        (plain({"profile_shift": "auto"}), ("profile_shift", "centre_distance")),
        (plain(transverse_module=2.1), ("module", "transverse_module")),
        (plain(rack="ISO 53 B", pressure_angle=25), ("ISO 53 B", "pressure_angle")),
        (plain(rack={"grinding_stock": 0.2, "protuberance": 0.1}), ("grinding_stock", "protuberance")),
        (plain({"root_fillet_radius": 0.5}, rack={"protuberance": 0.1}), ("root_fillet_radius", "protuberance")),
        (plain({"root_diameter": 35}), ("root_diameter", "root_fillet_radius")),
        (plain(double_helical=True), ("double_helical", "helix_angle")),
        (plain(double_helical=True, helix_angle=30, face_offset=2), ("double_helical", "face_offset")),
        (plain(face_offset=25), ("face_offset", "face_width")),
        (plain({"thickness_allowance": "x25"}), ("thickness_allowance", "cd25")),
        (plain({"thickness_allowance": 0.1}), ("thickness_allowance", "negative")),
        (plain({"span": {"teeth": 4, "length": 15.25}}), ("span", "count of teeth")),
        (plain(rack="ISO 53 E"), ("rack", "US stub")),
    ],
)
def test_facts_that_contradict_each_other_are_refused_with_both_named(pair, names):
    with pytest.raises(WorkflowError) as refused:
        case_of(pair)
    assert all(name in str(refused.value) for name in names)


def test_facts_that_agree_are_taken_and_doubtful_ones_warn():
    assert case_of(plain(SPAN | {"tooth_thickness": 3.066}, backlash=0.076)).notices == []
    unshifted = case_of(plain(wheel={"tooth_thickness": 2.5}))
    assert [notice.code for notice in unshifted.notices] == ["large_thinning"]
    assert "gauge_off_flank" in [notice.code for notice in case_of(plain({"span": {"teeth": 7}})).notices]


def test_a_variant_may_give_the_thickness_another_way():
    variants = {"first": {}, "second": {"pair": {"pinion": {"thickness_allowance": "-100 um"}}}}
    _, second = checked_cases(load_workflow({"pair": plain(SPAN), "variants": variants} | NOTHING))
    assert second.drawn_pair.pinion.tooth_thickness == pytest.approx(math.pi - 0.1)


def test_check_shows_the_data_block_and_the_charts(tmp_path):
    pinion = SPAN | {"quality": 6, "crowning": 7, "tip_relief": {"amount": 11}, "coast": {"tip_relief": {"amount": 17}}}
    (tmp_path / "pair.yaml").write_text(yaml.safe_dump({"pair": plain(pinion)} | NOTHING))
    shown = pitchline("check", tmp_path / "pair.yaml").stdout.replace("\N{NO-BREAK SPACE}", " ")
    for words in (
        "3.066 mm",
        "15.25 mm",
        "over pins",
        "Runout",
        "Profile chart",
        "Lead chart",
        "pinion, coast",
        "17 µm",
    ):
        assert words in shown


@pytest.mark.parametrize("analysis", ["shift_balance", "crossed_balance"])
@pytest.mark.parametrize(
    "pinion", [{"tip_chamfer": 0.2}, {"rack": {"protuberance": 0.05}}, {"tooth_thickness": 7}], ids=str
)
def test_a_search_for_shifts_refuses_what_it_cannot_keep(analysis, pinion):
    with pytest.raises(WorkflowError, match="cannot keep the pinion's"):
        checked_cases(load_workflow(workflow(pair={"pinion": pinion, "helix_angle": 45}, analyses={analysis: {}})))
