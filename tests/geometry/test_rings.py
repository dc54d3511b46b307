"""Internal pairs against published values, and against their outlines rolled through each other."""

import math
from dataclasses import replace

import numpy as np
import pytest
from rings import depth_in_teeth, drawn_internal_pair, internal_pair, overlap_in_a_turn

from pitchline.geometry import (
    Body,
    Cutter,
    DesignError,
    Gear,
    GearPair,
    Rack,
    Relief,
    Supports,
    check_pair,
    collect_notices,
    over_pins,
    thickness_from_pins,
    thickness_from_span,
    tooth_outline,
)
from pitchline.geometry.cutting.fillet import fillet, form
from pitchline.geometry.cutting.interference import InternalMesh, sharp_corner
from pitchline.geometry.cutting.shaper_cut import set_in, shaper_of
from pitchline.geometry.designs import Designs
from pitchline.geometry.feasibility.of_pair import clear_ring_tip
from pitchline.geometry.inspection import thickness
from pitchline.geometry.tooth.flank import flank_angle
from pitchline.geometry.tooth.outline import cartesian, fillet_lean, fillet_points, turned
from pitchline.geometry.touch import first_touch
from pitchline.geometry.touch.held_wheel import HeldWheel

pytestmark = pytest.mark.filterwarnings("ignore::pitchline.geometry.ModelWarning")


def margins(pair):
    mesh, corners = InternalMesh(*pair.gears, pair.working_pressure_angle), pair.gears.map(sharp_corner)
    return mesh.involute_margin(), mesh.tip_margin(*corners), mesh.trimming_margin(*corners)


def verdict(pair):
    """The refusal, or the warnings' codes."""
    try:
        with collect_notices() as notices:
            check_pair(pair)
    except DesignError as error:
        return str(error)
    return [notice.code for notice in notices]


def test_sdp_table_5_1():
    """SDP/SI, Elements of Metric Gear Technology, as are the next three."""
    pair = internal_pair((16, 24), 3, shift=(0, -0.5))
    assert math.degrees(pair.working_pressure_angle) == pytest.approx(31.0937, abs=5e-4)
    assert (pair.working_centre_distance, pair.ratio) == pytest.approx((13.1683, 1.5), abs=5e-4)
    assert (2 * pair.wheel.tip_radius, 2 * pair.wheel.root_radius) == pytest.approx((-69, -82.5))
    assert pair.backlash == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(
    ("teeth", "shift", "expected"),
    [
        (49, -1.00, (61.0605, 0.971, 1.105)),
        (48, -0.60, (46.0324, 1.354, 1.512)),
        (47, -0.40, (37.4155, 1.775, 1.726)),
        (46, -0.30, (32.4521, 2.227, 1.835)),
        (45, -0.20, (28.2019, 2.666, 1.933)),
        (44, -0.11, (24.5356, 3.099, 2.014)),
        (43, -0.06, (22.3755, 3.557, 2.053)),
        (42, -0.01, (20.3854, 4.010, 2.088)),
    ],
)
def test_sdp_small_differences(teeth, shift, expected):
    pair = internal_pair((teeth, 50), shift=(0, shift), pinion={"rack": Rack(1, 1.4, 0.1)}, root_fillet_radius=0.05)
    found = math.degrees(pair.working_pressure_angle), pair.working_centre_distance, pair.contact_ratio
    assert found == pytest.approx(expected, abs=5e-4)
    assert [margin > 0 for margin in margins(pair)] == [True, True, False]
    assert "trimming" in verdict(pair)


@pytest.mark.parametrize(
    "row", [(60, 21, 51, 43), (80, 20, 72, 64), (100, 19, 92, 84), (120, 19, 112, 104), (200, 18, 192, 184)]
)
def test_khk_limiting_pinions(row):
    pinions = np.arange(12, row[0])
    involute, tips, trimming = (np.array([margins(internal_pair((int(z), row[0]))) for z in pinions]) > 0).T
    assert (pinions[involute].min(), pinions[tips].max(), pinions[trimming].max()) == row[1:]


def test_the_fewest_teeth_that_a_cutter_does_not_trim():
    def trims(teeth):
        shaper = set_in(Gear(teeth=-teeth, module=1, face_width=5), Cutter(15, 0.1625))
        return shaper.trims

    assert [trims(teeth) for teeth in (35, 36, 37)] == [True, False, False]


NREL = {
    "stage 1": ((17, 56), 45, (0.8021, -0.5013), 863, (905.470, 2475.118), 36),
    "stage 2": ((36, 93), 21, (0.5039, 0.1171), 584, (815.663, 1906.081), 30),
}


def nrel(stage):
    """From the KISSsoft reports of the NREL 5 MW gearbox."""
    teeth, module, shift, distance, tips, cutter = NREL[stage]
    ring = {"tip_diameter": tips[1], "cutter": Cutter(cutter), "rack": Rack(1, 1.25, 0.3)}
    return internal_pair(teeth, module, 500, shift, 0, distance, {"tip_diameter": tips[0]}, **ring)


@pytest.mark.parametrize(
    ("stage", "expected"),
    [("stage 1", (17.161, 1.278, -2677.618, -2662.682)), ("stage 2", (15.630, 1.618, -2000.581, -1987.879))],
)
def test_nrel_rings(stage, expected):
    pair = nrel(stage)
    check_pair(pair)
    assert (math.degrees(pair.working_pressure_angle), pair.contact_ratio) == pytest.approx(expected[:2], abs=6e-4)
    assert (2 * pair.wheel.root_radius, 2 * form(pair.wheel).radius) == pytest.approx(expected[2:], abs=0.006)


@pytest.mark.parametrize(
    ("stage", "allowance", "gaps", "spans", "pin", "sizes", "ideal", "chord"),
    [
        ("stage 1", 0.43, 8, (1047.070, 1047.474), 80, (2445.378, 2446.539), 75.932, (54.260, 22.146)),
        ("stage 2", 0.32, 11, (676.615, 676.916), 35, (1900.511, 1901.454), 34.704, (34.775, 23.302)),
    ],
)
def test_nrel_ring_inspection(stage, allowance, gaps, spans, pin, sizes, ideal, chord):
    ring = nrel(stage).wheel
    thinned = replace(ring, thinning=allowance)
    assert thickness.span_teeth(ring) == gaps
    assert (ring.span(gaps), thinned.span(gaps)) == pytest.approx(spans, abs=0.003)
    assert (over_pins(ring, pin), over_pins(thinned, pin)) == pytest.approx(sizes, abs=0.005)
    assert thickness.ideal_pin(ring) == pytest.approx(ideal, abs=0.003)
    assert thickness.chord(ring) == pytest.approx(chord, abs=0.005)
    assert thickness_from_span(ring, gaps, spans[1]) == pytest.approx(thinned.tooth_thickness, abs=0.003)
    assert thickness_from_pins(ring, pin, sizes[1]) == pytest.approx(thinned.tooth_thickness, abs=0.003)


@pytest.mark.parametrize("helix", [0, 30])
def test_a_large_shaper_in_a_larger_ring_cuts_as_a_rack(helix):
    shared = {"module": 2, "face_width": 10, "helix_angle": math.radians(helix), "profile_shift": 0.2}
    ring, wheel = Gear(teeth=-400_000, cutter=Cutter(200_000), **shared), Gear(teeth=400_000, **shared)
    fractions = np.linspace(0, 1, 400)
    (x, y), (its_x, its_y) = ((fillet_points(g, fractions) - [0, g.reference_radius]).T for g in (ring, wheel))
    assert (y[[0, -1]], np.interp(its_x, x[::-1], y[::-1])) == (
        pytest.approx(its_y[[0, -1]], abs=2e-4),
        pytest.approx(its_y, abs=1e-3),
    )


def test_the_shapers_round_touches_the_fillet_and_never_enters_it():
    ring = Gear(teeth=-60, module=2, face_width=10, profile_shift=-0.3, cutter=Cutter(22, 0.1), rack=Rack(1, 1.25, 0.2))
    shaper = shaper_of(ring)
    centre = cartesian(shaper.gear.tip_radius - shaper.round_radius, shaper.centre_angle)
    rolled = GearPair(shaper.gear, ring)
    of_cutter, of_ring = rolled.tooth_angles(np.linspace(-2, 5, 20001))
    path = turned(turned(centre, of_cutter) - [0, rolled.signed_centre_distance], -of_ring - math.pi)
    nearest = np.linalg.norm(fillet_points(ring, np.linspace(0, 1, 15))[:, None] - path, axis=2).min(axis=1)
    assert nearest == pytest.approx(0.4, abs=1e-5)


@pytest.mark.parametrize("root", [{"root_fillet_radius": 0.25}, {"cutter": Cutter(25)}, {}])
def test_a_fillet_is_tangent_to_the_root_circle_and_the_flank(root):
    ring = internal_pair((24, 72), helix=20, **root).wheel
    radius, angle = fillet(ring, np.array([0.0, 1.0]))
    assert (radius[0], angle[1]) == pytest.approx((ring.root_radius, float(flank_angle(ring, radius[1]))), abs=1e-9)
    on_flank = math.acos(ring.base_radius / radius[1])
    assert fillet_lean(ring, np.array([2e-6, 1 - 2e-6])) + angle == pytest.approx([math.pi / 2, on_flank], abs=1e-4)


def test_modifications_take_material_off_a_ring():
    plain = internal_pair((24, 72)).wheel
    changes = {"tip_relief": Relief(0.02, 71), "root_relief": Relief(0.02, 73), "tip_chamfer": 0.1, "tip_rounding": 0.1}
    for name, value in {**changes, "profile_crowning": 0.02, "profile_slope": 0.02}.items():
        depth = depth_in_teeth(plain, tooth_outline(replace(plain, **{name: value}), 300))
        assert depth.min() > -1e-4, name
        assert 0.018 < depth.max() < (0.05 if name in ("tip_chamfer", "tip_rounding") else 0.0201), name


def test_drawn_pairs_never_overlap_or_are_refused_for_a_true_cause():
    passed, fouling = 0, 0
    for seed in range(60):
        pair = drawn_internal_pair(seed)
        found = verdict(pair)
        if isinstance(found, list):
            passed += 1
            assert overlap_in_a_turn(pair, 15) < 2e-4, seed
            assert overlap_in_a_turn(pair, 15, lead=0.02 * pair.pinion.module) > 0.005, seed
        elif ("nterference" in found or "jam" in found) and "shaper" not in found:
            fouling += 1
            assert overlap_in_a_turn(pair.rounded_only, 100) > 5e-5, (seed, found)
    assert passed > 20
    assert fouling >= 5


def test_no_point_of_the_rings_flank_touches_sooner():
    for pair in filter(lambda pair: isinstance(verdict(pair), list), map(drawn_internal_pair, range(60))):
        position = np.linspace(-3, pair.contact_ratio + 3, 41)
        touch, module = first_touch(pair, position, far=3), pair.pinion.module
        teeth = HeldWheel.at(Designs([pair]), np.zeros(41, dtype=np.intp), position)
        radii = np.linspace(form(pair.wheel).radius, teeth.profiles.wheel.top, 2000)[:, None] + 0 * position
        least = teeth.penalised_gap(teeth.trial(radii)).min(axis=0)
        near = least < 0.1 * module
        assert (touch.gap <= least + 1e-7 * module)[near].all()
        assert (touch.curvature > 0).all()


def test_full_tips_of_a_ring_dig_into_a_small_pinion_until_they_are_cut_back():
    pair = internal_pair((24, 72), 4)
    assert verdict(pair).startswith("Involute interference: the wheel's tips dig")
    assert "tip_diameter above 280.8" in verdict(pair)
    cleared = replace(pair, wheel=replace(pair.wheel, tip_diameter=clear_ring_tip(pair)))
    assert "shortened_path" not in verdict(cleared)
    assert clear_ring_tip(cleared) is None


@pytest.mark.parametrize(
    ("teeth", "ring", "words"),
    [
        ((55, 60), {}, "Tip-to-tip interference: the pinion"),
        ((18, 30), {}, "inside its base circle"),
        ((30, 30), {}, "does not fit in a ring"),
        ((30, 72), {"cutter": Cutter(69)}, "shaper of 69 teeth"),
        ((30, 72), {"cutter": Cutter(80)}, "does not fit"),
        ((30, 72), {"outer_diameter": 74}, "cuts through"),
        ((30, 72), {"root_fillet_radius": 0.6}, "The full round is 0.4"),
        ((30, 72), {"root_fillet_radius": 60}, "The full round is 0.4"),
        ((30, 72), {"tip_relief": Relief(0.01, 60)}, "between 70.000 and 7"),
        ((30, 72), {"bore": 30}, "cannot have a bore"),
        ((30, 72), {"body": Body(rim_diameter=80, hub_diameter=20, web_width=3)}, "cannot have a body"),
        ((30, 72), {"supports": Supports(count=4, width=1e-4)}, "a point holds"),
    ],
)
def test_refusals(teeth, ring, words):
    with pytest.raises(DesignError, match=words):
        check_pair(internal_pair(teeth, **ring))
