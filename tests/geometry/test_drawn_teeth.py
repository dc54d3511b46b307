"""Protuberance, circular fillets, chamfers, roundings and two flanks, against brute force and published sizes."""

import math
from dataclasses import replace

import numpy as np
import pytest
from brute_outlines import distance_to_cutter, overlap
from gears import FZG_C, drawn_pair, make_pair, with_both

from pitchline.geometry import DesignError, Flank, Gear, Rack, Relief, check_pair, collect_notices, tooth_outline
from pitchline.geometry.cutting.fillet import fillet, form
from pitchline.geometry.cutting.tip import tip_form_radius
from pitchline.geometry.tooth.flank import face_removal, flank_angle, tip_of
from pitchline.geometry.tooth.outline import cartesian, flank_points, tip_curves
from pitchline.geometry.touch import first_touch


@pytest.mark.parametrize("seed", range(40))
def test_random_teeth_never_overlap_or_are_refused_truly(seed):
    pair = drawn_pair(seed)
    try:
        with collect_notices():
            check_pair(pair)
    except DesignError as error:
        assert error.remedy
        if "Interference" in error.cause:
            ends = np.linspace(-0.8, 0.4, 40)
            assert overlap(pair.rounded_only, [*ends, *(pair.contact_ratio - ends)]) > 5e-5
        return
    for flanks in (pair, pair.on_coast_flanks()):
        # The chords of a concave fillet stand a little proud of it.
        assert overlap(flanks, np.linspace(-1, pair.contact_ratio + 1, 16)) < 5e-4


def test_most_random_teeth_can_work():
    refused = 0
    for seed in range(40):
        try:
            with collect_notices():
                check_pair(drawn_pair(seed))
        except DesignError:
            refused += 1
    assert refused < 15


@pytest.mark.parametrize("seed", range(16))
def test_random_teeth_are_what_their_cutter_and_their_grinding_leave(seed):
    for gear in drawn_pair(seed).unmodified.gears:
        tolerance = 2e-5 * gear.module
        flank = flank_points(gear, np.linspace(form(gear).radius, gear.edge_radius, 12))
        if not gear.root_fillet_radius:
            root = cartesian(*fillet(gear, np.linspace(0, 1, 25)))
            assert np.abs(distance_to_cutter(gear, root)).max() < tolerance
            assert distance_to_cutter(gear, flank).min() > -tolerance
            assert root[-1] == pytest.approx(flank[0], abs=tolerance)
        above_pitch = np.linalg.norm(flank, axis=1) > gear.reference_radius
        assert np.abs(distance_to_cutter(gear, flank[above_pitch], finishing=True)).max() < tolerance


@pytest.mark.parametrize(("teeth", "shift"), [(150, 0.0), (90, 0.0), (62, 0.1), (48, 0.4), (10, -0.1)])
def test_a_large_protuberance_cuts_with_its_straight_flank_too(teeth, shift):
    rack = Rack(1, 1.5, 0.15, protuberance=0.25, protuberance_angle=math.radians(10), grinding_stock=0.1)
    gear = Gear(teeth=teeth, module=2, face_width=20, profile_shift=shift, rack=rack)
    root = cartesian(*fillet(gear, np.linspace(0, 1, 60)))
    assert np.abs(distance_to_cutter(gear, root)).max() < 4e-5
    assert root[-1] == pytest.approx(flank_points(gear, np.array(form(gear).radius)), abs=1e-6)


def turns(points):
    chords = np.diff(points, axis=0)
    return np.diff(np.unwrap(np.arctan2(chords[:, 1], chords[:, 0])))


def circle_through(points):
    x, y, constant = np.linalg.lstsq(np.column_stack([2 * points, np.ones(len(points))]), (points**2).sum(axis=1))[0]
    return np.array([x, y]), math.sqrt(constant + x * x + y * y)


@pytest.mark.parametrize("teeth", [14, 30, 90])
def test_a_circular_fillet_is_tangent_to_the_root_circle_and_the_flank(teeth):
    gear = Gear(teeth=teeth, module=2, face_width=20, root_fillet_radius=0.6, root_diameter=2 * teeth - 5.2)
    root = cartesian(*fillet(gear, np.linspace(0, 1, 2000)))
    centre, radius = circle_through(root[:300])
    assert (radius, np.linalg.norm(centre)) == pytest.approx((0.6, teeth - 2.6 + 0.6))
    flank = flank_points(gear, form(gear).radius + np.linspace(0, 0.01, 200)[1:] ** 2)
    assert np.abs(turns(np.vstack([root, flank]))).max() < 0.003


@pytest.mark.parametrize("chamfer", [0, 0.4])
def test_a_rounding_is_an_arc_tangent_to_the_relieved_flank_and_to_what_follows(chamfer):
    gear = replace(FZG_C.pinion, tip_rounding=0.5, tip_chamfer=chamfer, tip_relief=Relief(0.08, 78, "parabolic"))
    steps = np.linspace(0, 1, 400)
    arc, *rest = (curve(steps) for curve in tip_curves(gear))
    assert circle_through(arc)[1] == pytest.approx(0.5)
    after = rest[0] if chamfer else cartesian(gear.tip_radius, math.atan2(*arc[-1]) - 0.01 * steps)
    flank = flank_points(gear, tip_of(gear).start - 0.3 * steps[::-1])
    assert np.abs(turns(np.vstack([flank, arc[1:], after[1:]]))).max() < 0.004
    assert np.linalg.norm(after[-1]) == pytest.approx(gear.tip_radius)


def test_a_chamfer_ends_the_involute_and_shortens_the_path():
    pair = make_pair((24, 48), 3, 30, tip_chamfer=0.4)
    assert pair.gears.map(tip_form_radius) == pytest.approx((38.6, 74.6))
    assert (pair.contact_ratio, pair.path.first) == pytest.approx((1.4765, 0), abs=1e-4)


def test_a_rounding_shortens_the_path_and_leaves_the_positions():
    rounded = with_both(FZG_C, tip_rounding=0.9)
    # The arc's centre is 0.9 mm under the tip circle, and 0.9 mm along the line of action from the flank.
    lost = [g.roll_length(g.tip_radius) - g.roll_length(g.tip_radius - 0.9) - 0.9 for g in FZG_C.gears]
    points, pitch = rounded.path.points, FZG_C.path.base_pitch
    assert (points["A"], points["E"]) == pytest.approx((lost[1] / pitch, FZG_C.contact_ratio - lost[0] / pitch))
    assert points["C"] == pytest.approx(FZG_C.path.points["C"])
    assert rounded.path.curvature_radii(0.5) == pytest.approx(FZG_C.path.curvature_radii(0.5))


@pytest.mark.parametrize(
    "tip", [{"tip_rounding": 0.45}, {"tip_chamfer": 0.4}, {"tip_chamfer": 0.4, "tip_rounding": 1}], ids=str
)
def test_the_gap_is_the_turn_that_brings_real_tips_into_touch(tip):
    pair = with_both(FZG_C, **tip)
    positions = np.array([-0.08, -0.01, 0.02, pair.path.last + 0.02, pair.path.last + 0.1])
    for position, gap in zip(positions, first_touch(pair, positions).gap, strict=True):
        assert overlap(pair, [position], 120, gap - 5e-4) == 0
        assert overlap(pair, [position], 120, gap + 5e-4) > 0


def test_each_flank_of_the_outline_has_its_own_relief():
    gear = replace(FZG_C.pinion, tip_relief=Relief(0.02, 78), coast=Flank(tip_relief=Relief(0.05, 77)))
    outline = tooth_outline(gear)
    on_tip = outline[np.linalg.norm(outline, axis=1) > gear.tip_radius - 1e-9]
    plain = float(flank_angle(gear.unmodified, np.array(gear.tip_radius)))
    taken = (plain - np.abs(np.arctan2(*on_tip[[0, -1]].T))) * gear.base_radius
    assert taken == pytest.approx([0.05, 0.02])
    assert gear.mirrored.mirrored == gear


def test_twist_is_the_difference_of_the_profile_slopes_at_the_two_ends():
    gear = replace(FZG_C.pinion, flank_twist=0.006)
    removal = face_removal(gear, np.array([[form(gear).radius], [gear.tip_radius]]), np.array([-7.0, 7.0]))
    assert np.diff(removal, axis=0)[0] == pytest.approx([-0.003, 0.003])
    assert removal.min() == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(
    ("changes", "words", "key"),
    [
        ({"tip_rounding": 3.0}, "no room for a tip_rounding", "pinion.tip_rounding"),
        ({"tip_chamfer": 6.0}, "over half", "pinion.tip_chamfer"),
        ({"tip_chamfer": 0.05, "tip_rounding": 2.0}, "too small for a tip_rounding", "pinion.tip_rounding"),
        ({"root_fillet_radius": 4.0}, "does not fit in the gap", "pinion.root_fillet_radius"),
        ({"root_fillet_radius": 1.0, "root_diameter": 90.0}, "not between", "pinion.root_diameter"),
        ({"coast": Flank(tip_relief=Relief(0.01, 90))}, "not on its flank", "pinion.coast.tip_relief.start_diameter"),
    ],
)
def test_what_cannot_be_made_is_refused_with_its_key(changes, words, key):
    with pytest.raises(DesignError, match=words) as refused, collect_notices():
        check_pair(replace(FZG_C, pinion=replace(FZG_C.pinion, **changes)))
    assert refused.value.key == key
