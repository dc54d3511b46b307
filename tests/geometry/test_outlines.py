"""The outlines against a swept cutter and against each other, by brute force."""

import math
from dataclasses import replace

import numpy as np
import pytest
from brute_outlines import distance_to_cutter, overlap
from gears import FZG_C, PAPER, make_pair, random_pair, relieved, with_both

from pitchline.geometry import DesignError, DeviationGrid, Gear, Rack, check_pair, collect_notices, tooth_outline
from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.touch import first_touch


@pytest.mark.parametrize(
    "changes",
    [
        {"teeth": 60},
        {"teeth": 9},
        {"teeth": 12, "pressure_angle": math.radians(14.5), "profile_shift": -0.2},
        {"teeth": 25, "profile_shift": 1.0},
        {"teeth": 30, "pressure_angle": math.radians(28), "thinning": 0.1},
        {"teeth": 9, "helix_angle": math.radians(30)},
        {"teeth": 40, "helix_angle": math.radians(-45), "rack": Rack(1.2, 1.5, 0.2)},
    ],
    ids=str,
)
def test_the_cutter_touches_every_point_and_cuts_none(changes):
    gear = Gear(module=2, face_width=20, **changes)
    points = tooth_outline(gear, 20)
    points = points[(points[:, 0] > 0) & (np.linalg.norm(points, axis=1) < gear.tip_radius - 1e-9)]
    assert np.abs(distance_to_cutter(gear, points)).max() < 2e-5


@pytest.mark.parametrize("seed", range(30))
def test_random_pairs_never_overlap_or_are_refused_truly(seed):
    pair = random_pair(seed)
    try:
        check_pair(pair)
    except DesignError as error:
        assert error.remedy
        if "Interference" in error.cause:
            ends = np.linspace(-0.8, 0.4, 40)
            assert overlap(pair, [*ends, *(pair.contact_ratio - ends)]) > 5e-5
        elif "root circle" in error.cause:
            assert pair.pinion.tip_radius + pair.wheel.root_radius > pair.working_centre_distance
        elif "pointed" in error.cause:
            angles = [(g, math.acos(g.base_radius / g.tip_radius)) for g in pair.gears]
            assert min(g.base_half_angle - math.tan(a) + a for g, a in angles) <= 0
        else:
            assert "too thin" in error.cause or pair.contact_ratio < 1
    else:
        # The chords of a concave fillet stand a little proud of it.
        assert overlap(pair, np.linspace(-1, pair.contact_ratio + 1, 25)) < 5e-4


@pytest.mark.parametrize(
    "pair",
    [FZG_C, relieved(PAPER, 1.1159, 300), relieved(PAPER, 0.05, 302, "parabolic"), make_pair((12, 40), 2, 20)],
    ids=["involute", "huge relief", "parabolic", "undercut"],
)
def test_the_gap_is_the_turn_that_brings_the_outlines_into_touch(pair):
    positions = np.array([-0.25, -0.05, 0.2, 0.5, 0.95, pair.contact_ratio + 0.1])
    step = 2e-4 * pair.pinion.module
    for position, gap in zip(positions, first_touch(pair, positions).gap, strict=True):
        assert overlap(pair, [position], 90, gap - step) == 0
        assert overlap(pair, [position], 90, gap + step) > 0


def test_involutes_touch_on_the_line_of_action():
    positions = np.linspace(0.01, FZG_C.contact_ratio - 0.01, 30)
    touch = first_touch(FZG_C, positions)
    assert touch.gap == pytest.approx(0, abs=1e-8)
    assert touch.arm.wheel == pytest.approx(FZG_C.wheel.base_radius, rel=1e-4)
    assert touch.rolling.pinion == pytest.approx(FZG_C.path.curvature_radii(positions).pinion, abs=1e-3)
    assert 1 / touch.curvature == pytest.approx(FZG_C.path.reduced_radius(positions), rel=1e-3)


@pytest.mark.parametrize(
    ("pair", "cause", "key"),
    [
        (make_pair((8, 20), 2, 20, angle=14.5), "contact ratio", "pinion.profile_shift"),
        (make_pair((10, 40), 2, 20, shift=(0.9, -0.5)), "pointed", "pinion.profile_shift"),
        (with_both(PAPER, bore=290), "cuts through", "pinion.bore"),
        (replace(PAPER, centre_distance=299.5), "jam", "centre_distance"),
        (replace(PAPER, centre_distance=200), "jam", "centre_distance"),
        (replace(PAPER, centre_distance=306), "contact ratio", "centre_distance"),
        (with_both(PAPER, tip_diameter=313), "root circle", "wheel.tip_diameter"),
        (make_pair((30, 200), 2, 20, rack=Rack(1.2, 1.25, 0.38)), "Interference", "wheel.tip_diameter"),
        (make_pair((30, 30), 2, 20, angle=35), "cutter comes to a point", "rack.dedendum"),
        (relieved(PAPER, 0.01, 151), "not on its flank", "pinion.tip_relief.start_diameter"),
        (with_both(PAPER, deviations=DeviationGrid((150,), (0,), ((1,),))), "miss its flank", "pinion.deviations"),
        (with_both(PAPER, deviations=DeviationGrid((300,), (0, 90), ((0, 1),))), "beyond", "pinion.deviations"),
        (relieved(PAPER, 10, 302), "leaves the pinion's teeth pointed", "pinion.tip_relief.amount"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_cause_and_the_key(pair, cause, key):
    with pytest.raises(DesignError, match=cause) as refusal:
        check_pair(pair)
    assert refusal.value.key == key


def test_the_tip_diameter_of_the_remedy_cures_interference():
    pair = make_pair((30, 200), 2, 20, rack=Rack(1.2, 1.25, 0.38))
    with pytest.raises(DesignError) as refusal:
        check_pair(pair)
    diameter = float(refusal.value.remedy.split("below ")[1].split()[0]) - 0.001
    cured = replace(
        pair, pinion=replace(pair.pinion, tip_diameter=64), wheel=replace(pair.wheel, tip_diameter=diameter)
    )
    check_pair(cured)
    assert cured.path.start == pytest.approx(cured.pinion.roll_length(form(cured.pinion).radius), abs=0.01)


@pytest.mark.parametrize(
    ("pair", "codes"),
    [
        (PAPER, []),
        (replace(FZG_C, centre_distance=91.5), []),
        (make_pair((15, 40), 2, 20), ["undercut", "shortened_path"]),
        (make_pair((30, 40), 2, 20, angle=25), ["rack_tip_radius"]),
        (make_pair((13, 60), 2, 20, shift=(0.65, -0.3)), ["thin_tip"]),
        (with_both(PAPER, bore=270), ["thin_rim", "thin_rim"]),
        (replace(PAPER, centre_distance=303.8), ["low_contact_ratio"]),
    ],
)
def test_marginal_pairs_warn_every_time(pair, codes):
    for _ in range(2):
        with collect_notices() as notices:
            check_pair(pair)
        assert [notice.code for notice in notices] == codes
