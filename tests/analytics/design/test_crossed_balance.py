import math

import numpy as np
import pytest
from design_cases import analysed, codes, crossed_gears, flank_sliding, paper_crossed, paper_table
from gears import make_pair

from pitchline.analytics.design.crossed_balance import balance_crossed, least_sliding, search_centre_distances
from pitchline.analytics.design.crossed_helical import CrossedDesigns, CrossedProblem
from pitchline.geometry import tip_thickness
from pitchline.geometry.involute import involute
from pitchline.pipeline import WorkflowError

TABLES = paper_table("crossed_helical", "centre_distance")
PAPER = CrossedProblem(make_pair((20, 45), 2.5, 10).gears, math.pi / 2)


@pytest.mark.parametrize("table", TABLES)
def test_the_published_model_gives_the_papers_tables(table):
    result = paper_crossed(table, "published")
    assert result.sliding == pytest.approx(table["sliding"], abs=1e-5)
    assert result.wheel_shift == pytest.approx(table["x2"], abs=6e-4)
    assert result.pinion_helix_deg == pytest.approx(table["helix1"], abs=6e-3)
    assert result.wheel_helix_deg == pytest.approx(table["helix2"], abs=6e-3)
    assert result.pinion_working_helix_deg == pytest.approx(table["working_helix1"], abs=6e-4)
    thin = (table["table"] == 1) & (table["x1"] < -0.4)
    assert result.feasible.tolist() == (~thin).tolist()
    assert all("wheel's tip" in result.reason[index] for index in np.flatnonzero(thin))


@pytest.mark.parametrize("model", ["physical", "published"])
def test_the_least_sliding_beats_the_genetic_algorithm(model):
    result = paper_crossed(TABLES[0], model)
    best = result.best
    assert best.feasible
    assert best.sliding < min(2.1329892, *result.sliding[result.designs.usable])
    assert 1.25 <= tip_thickness(crossed_gears(best, (20, 45), 2.5)[1]) < 1.2501


def test_the_papers_formulas_give_the_flanks_sliding_once_z_changes_sign():
    design = balance_crossed(PAPER, 116, [-0.3, 0.4])
    (t1, t2), (r1, r2), u = np.tan(design.working_angle) / np.cos(design.working_helix), design.working_radius, 20 / 45
    g1, g2 = (own.tip_roll - own.base_radius * t for own, t in zip(design.teeth, (t1, t2), strict=True))
    start = g2 / np.hypot(1, t2) * np.array([t2 / t1, -t2, -np.ones(2)])
    end = g1 / np.hypot(1, t1) * np.array([-np.ones(2), t1, t1 / t2])

    def papers(point, sign):
        x, y, z = point * [[1], [1], [sign]]
        p, q, r = y + r1, x + z * u, (y - r2) * u
        square = p**2 + q**2 + r**2
        along_path = np.abs(p * x - q * y + r * z) / np.sqrt(square * (x**2 + y**2 + z**2))
        return square / (p**2 + x * q), square / (r**2 + u * z * q), along_path

    assert papers(start, -1)[0] == pytest.approx(design.sliding, rel=1e-12)
    assert papers(end, -1)[1] == pytest.approx(design.sliding, rel=1e-10)
    # Flanks in contact cannot slide along their common normal. With the printed sign they do.
    assert papers(start, -1)[2].max() < 1e-12
    assert papers(start, 1)[2].min() > 0.9


@pytest.mark.parametrize(
    ("teeth", "module", "angle", "distance", "meshing"),
    [
        ((20, 45), 2.5, 90, 116, "virtual"),
        ((20, 45), 2.5, 60, 95, "exact"),
        ((23, 61), 1.5, 35, 67, "virtual"),
        ((13, 31), 1, 120, 45, "exact"),
        ((52, 26), 4, 75, 199, "virtual"),
        ((30, 47), 3, 8, 118, "exact"),
    ],
)
def test_the_sliding_is_that_of_the_two_flanks(teeth, module, angle, distance, meshing):
    options = {"shaft_angle": angle, "centre_distance": distance, "meshing": meshing, "pinion_shift": 0}
    best = analysed("crossed_balance", options, teeth, module=module).crossed_balance.best
    gears = crossed_gears(best, teeth, module)
    start, end, length, leak = flank_sliding(gears, distance, math.radians(angle))
    assert leak < 1e-7
    assert (start, end) == pytest.approx((best.sliding, best.sliding), rel=1e-6)
    assert length / (math.pi * module * math.cos(math.radians(20))) == pytest.approx(best.contact_ratio, rel=1e-6)
    assert best.tip_thickness_mm == pytest.approx(list(map(tip_thickness, gears)))

    # The normal base pitch, less both teeth as they stand on the working cylinders.
    gap = gears[0].base_pitch * math.cos(gears[0].base_helix_angle)
    for gear, helix in zip(gears, (best.pinion_working_helix_deg, best.wheel_working_helix_deg), strict=True):
        radius = math.tan(math.radians(helix)) / gear.twist
        half_angle = gear.base_half_angle - involute(math.acos(gear.base_radius / radius))
        gap -= 2 * gear.base_radius * half_angle * math.cos(gear.base_helix_angle)
    assert best.backlash_mm == pytest.approx(gap, abs=1e-7)
    assert gap == pytest.approx(0, abs=1e-7) if meshing == "exact" else gap > -1e-3 * module


def test_nearly_parallel_shafts_give_the_ordinary_specific_sliding():
    pair = make_pair((21, 50), 1, 10, shift=(0.25, -0.25), helix=17)
    distance, helix = np.array(pair.working_centre_distance), np.array(pair.pinion.helix_angle)
    design = CrossedDesigns(CrossedProblem(pair.gears, 1e-8, meshing="exact"), distance, helix, np.array(0.25))
    expected = pair.path.specific_sliding(0).pinion, pair.path.specific_sliding(pair.contact_ratio).wheel
    assert design.sliding_by("physical") == pytest.approx(expected, rel=1e-5)


def test_the_search_misses_no_whole_centre_distance():
    problem = CrossedProblem(make_pair((17, 38), 1.5, 10).gears, math.radians(70))
    every = [distance for distance in range(44, 66) if least_sliding(problem, distance)]
    assert len(every) > 2
    assert list(search_centre_distances(problem)) == every


def test_without_a_centre_distance_the_best_of_the_search_is_taken():
    result = analysed("crossed_balance", {}, (15, 33), module=1).crossed_balance
    assert result.centre_distance_mm.is_integer()
    assert result.best.sliding == min(design.sliding for design in result.search)


@pytest.mark.parametrize("options", [{"centre_distance": 60}, {"centre_distance": 9000}, {"min_contact_ratio": 3}])
def test_it_says_when_there_is_no_solution(options):
    variant = analysed("crossed_balance", options, (20, 45), module=2.5)
    assert variant.crossed_balance.best is None
    assert not variant.crossed_balance.feasible.any()
    assert "no_design" in codes(variant)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shaft_angle": 0}, "shaft_angle.*shift_balance"),
        ({"centre_distance": -3}, "centre_distance.*out of range"),
        ({"shift_limits": [2, 1]}, "shift_limits.*lowest"),
        ({"shaft_angle": 60, "model": "published"}, "only for shafts at 90"),
    ],
)
def test_bad_input_is_refused_by_name(options, message):
    with pytest.raises(WorkflowError, match=message):
        analysed("crossed_balance", options, (20, 45), module=2.5)
