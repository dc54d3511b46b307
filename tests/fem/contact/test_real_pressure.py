"""The pressure across a band: against closed forms, a half-plane in cells, and brute force on whole gears."""

import math
from dataclasses import replace

import numpy as np
import pytest
from calculix_cases import deviations
from contact_problems import solve_one
from gears import FZG_C, PAPER, drawn_pair, relieved, with_both
from resolved_cases import RELIEF_START, ROUNDED_TIP_TOLERANCE, ROUNDED_TIPS, relief_start_deviations

from pitchline.fem import ContactModel, StaticSolution, size_tip_relief
from pitchline.fem.contact import pressure as pressure_module
from pitchline.fem.contact.local.band import GapProfile, solve_band
from pitchline.geometry import DesignError, GearPair, Rack, Relief, check_pair, collect_notices, find_material

MODULUS = 113000.0


def band_of(load, tilt, curvature, *breaks):
    """Each break is a place, a side, a turn and a step in curvature."""
    columns = np.array(breaks or [(1e3, 1, 0, 0)], dtype=float).T[..., None]
    return solve_band(GapProfile(np.array([tilt]), np.array([curvature]), *columns), MODULUS, np.array([load]))


def test_smooth_flanks_give_hertzs_ellipse():
    band = band_of(400.0, 0.0, 1 / 8)
    half_width = math.sqrt(4 * 400 * 8 / (math.pi * MODULUS))
    x = half_width * np.linspace(-1, 1, 21)
    assert band.half_width == pytest.approx(half_width)
    assert band.pressure(x[:, None])[:, 0] == pytest.approx(
        800 / (math.pi * half_width) * np.sqrt(1 - (x / half_width) ** 2), abs=1e-3
    )


def test_a_blunt_wedge_gives_johnsons_closed_form():
    slope, load = 0.01, 300.0
    band = band_of(load, -slope, 1e-9, (0, 1, 2 * slope, 0))
    half_width = load / (MODULUS * slope)
    x = half_width * np.array([-0.9, -0.3, -0.01, 0.05, 0.6])
    assert (band.centre, band.half_width) == pytest.approx((0, half_width), abs=1e-6)
    assert band.pressure(x[:, None])[:, 0] == pytest.approx(
        MODULUS * slope / math.pi * np.arccosh(half_width / abs(x)), rel=1e-4
    )
    # ∫ arccosh(a/x) dx = x arccosh(a/x) + a arcsin(x/a)
    mean = (
        MODULUS * slope / math.pi * (math.acosh(half_width / 0.02) + half_width / 0.02 * math.asin(0.02 / half_width))
    )
    assert band.highest_mean(0.04) == pytest.approx(mean, rel=1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_any_convex_gap_gives_what_a_half_plane_in_cells_gives(seed):
    rng = np.random.default_rng(seed)
    breaks = [(side * rng.uniform(0, 0.12), side, rng.choice([0, 0.02]), rng.uniform(0, 1.5)) for side in (1, -1)]
    load, tilt, curvature = rng.uniform(200, 600), rng.uniform(-0.005, 0.005), rng.uniform(0.05, 0.2)
    band = band_of(load, tilt, curvature, *breaks)

    edges = band.centre[0] + 1.1 * band.half_width[0] * np.linspace(-1, 1, 301)
    x = (edges[1:] + edges[:-1]) / 2
    gap = tilt * x + curvature * x**2 / 2
    for place, side, turn, step in breaks:
        beyond = np.maximum(side * (x - place), 0)
        gap += turn * beyond + step * beyond**2 / 2
    offset = edges - x[:, None]
    matrix = -2 / (math.pi * MODULUS) * np.diff(offset * np.log(np.abs(offset)) - offset, axis=1) / np.diff(edges)
    cells = solve_one(matrix, gap, load)

    above = band.load_above(edges[:, None])[:, 0]
    assert above[0] - above[1:] == pytest.approx(cells.loads[:, 0].cumsum(), abs=0.003 * load)
    assert band.centroid == pytest.approx(cells.loads[:, 0] @ x / load, abs=2e-4)
    approach = band.mean_gap - 2 * load / (math.pi * MODULUS) * np.log(band.half_width / 2)
    assert approach == pytest.approx(cells.approach, rel=1e-3)
    if not band.has_corner[0]:
        assert band.peak() == pytest.approx(cells.loads.max() / (x[1] - x[0]), rel=0.01)


def test_corners_of_any_steepness_converge_under_any_load():
    rng, count = np.random.default_rng(0), 3000
    curvature, turn, load = (10 ** rng.uniform(*exponents, count) for exponents in ((-2, 0.5), (-4, 0), (-4, 3)))
    on_it = rng.random(count) < 0.6
    tilt = -turn * on_it * np.clip(rng.uniform(-0.2, 1.2, count), 0, 1)
    place = ~on_it * rng.uniform(0, 1.2, count) * np.sqrt(4 * load / (math.pi * MODULUS * curvature))
    gap = GapProfile(tilt, curvature, place[None], np.ones((1, count)), turn[None], np.zeros((1, count)))
    edges, pressure = solve_band(gap, MODULUS, load).cells(40)
    assert (pressure * np.diff(edges)).sum(axis=1) == pytest.approx(load, rel=1e-3)


@pytest.mark.parametrize("rounded", ROUNDED_TIPS, ids=lambda rounded: rounded.whole.name)
def test_a_rounded_tip(rounded):
    model = ContactModel(rounded.whole.pair)
    for quantity, deviation in deviations(rounded.whole, model).items():
        assert abs(deviation) <= ROUNDED_TIP_TOLERANCE[quantity], quantity
    solution = model.solve(1000 * rounded.whole.torque, [rounded.whole.position])
    assert 1000 * solution.touch.gap[0, 0, 0] == pytest.approx(rounded.unloaded_gap, abs=0.02)
    assert solution.pressure[0, 1, 0] == pytest.approx(rounded.other_pressure, rel=ROUNDED_TIP_TOLERANCE["pressure"])
    assert not solution.edge_contact.any()


def test_the_start_of_a_linear_relief():
    for quantity, deviation in relief_start_deviations().items():
        assert abs(deviation) <= RELIEF_START.tolerance[quantity], quantity


def test_a_shrinking_rounding_approaches_the_sharp_tip():
    sharp, rounded = (ContactModel(with_both(FZG_C, tip_rounding=r)).solve(5e5, [0.97, 0.49]) for r in (0, 0.003))
    assert rounded.transmission_error == pytest.approx(sharp.transmission_error, rel=0.003)
    assert rounded.edge_pressure.max(axis=1) == pytest.approx(sharp.edge_pressure.max(axis=1), rel=0.03)


def test_a_small_chamfer_carries_as_a_shortened_tip_does():
    shortened = replace(
        FZG_C, **{name: replace(g, tip_diameter=2 * g.tip_radius - 0.1) for name, g in FZG_C.gears._asdict().items()}
    )
    cut, chamfered = (ContactModel(pair).solve(5e5, 40) for pair in (shortened, with_both(FZG_C, tip_chamfer=0.05)))
    assert chamfered.transmission_error == pytest.approx(cut.transmission_error, rel=0.01)


def test_the_error_does_not_jump_where_a_band_crosses_a_break():
    for pair in (relieved(PAPER, 0.012, 304, "parabolic"), with_both(PAPER, tip_rounding=1.0)):
        # A jump keeps its height however close the steps are.
        wide, close = (
            np.abs(np.diff(ContactModel(pair).solve(1.6e6, n).transmission_error)).max() for n in (800, 8000)
        )
        assert close < wide / 7


@pytest.mark.parametrize("torque", [1e5, 5e5])
def test_the_peak_on_a_rounding_does_not_fall_between_a_cycles_steps(torque):
    model = ContactModel(with_both(FZG_C, tip_rounding=0.3))
    densely = model.solve(torque, np.linspace(0, 1, 4001)).pressure.max()
    assert model.solve(torque, 80).round_peak_pressure.pressure.max() == pytest.approx(densely, rel=0.005)


def test_the_peak_on_a_helical_rounding_is_that_of_many_more_positions():
    twin = replace(FZG_C.wheel, module=2, face_width=12, bore=None, profile_shift=0, helix_angle=0.35, tip_rounding=0.3)
    model = ContactModel(GearPair(twin, twin.mirrored), mesh="coarse")
    densely = model.solve(6e4, np.linspace(0, 1, 301)).pressure.max()
    assert model.solve(6e4, 24).round_peak_pressure.pressure.max() == pytest.approx(densely, rel=0.02)


def test_auto_relief_keeps_the_load_off_a_rounding():
    pair = with_both(FZG_C, tip_rounding=0.45)
    pinion, wheel = (
        replace(g, tip_relief=Relief(0, d, "rounded"))
        for g, d in zip(pair.gears, pair.relief_start_diameter(), strict=True)
    )
    model = ContactModel(replace(pair, pinion=pinion, wheel=wheel))
    before, after = (own.solve(3e5, 200) for own in (model, model.with_pair(size_tip_relief(model, 3e5))))
    assert not after.force[(after.touch.position < pair.path.first) | (after.touch.position > pair.path.last)].any()
    assert after.pressure.max() < before.pressure.max() / 2


def test_no_band_is_solved_where_hertz_holds(monkeypatch):
    solved, real = [], pressure_module.solve_band
    monkeypatch.setattr(pressure_module, "solve_band", lambda *args: solved.append(len(args[2])) or real(*args))
    solution = ContactModel(with_both(FZG_C, tip_rounding=0.45)).solve(3e5, [0.3, 0.7])
    assert solution.edge_pressure.max() == pytest.approx(solution.pressure.max(), rel=0.005)
    assert not any(solved)


def test_a_flank_that_would_yield_warns():
    def codes(pair, torque):
        return {notice.code for notice in ContactModel(pair).solve(torque, 40).limits}

    # 470 MPa yields under a pressure of 1.79 times that, 841 MPa. Hertz gives 660 and 890 MPa at these torques.
    soft = with_both(relieved(PAPER, 0.06, 301.5, "rounded"), tip_rounding=0.5, material=find_material("AISI 4340"))
    assert "flank_yield" not in codes(soft, 4e6)
    assert "flank_yield" in codes(soft, 7.2e6)
    assert "flank_yield" in codes(with_both(FZG_C, tip_rounding=0.2), 5e5)


@pytest.mark.parametrize("seed", range(10))
def test_random_drawn_teeth_solve_on_both_flanks_under_any_load(seed):
    pair = drawn_pair(seed)
    if pair.pinion.helix_angle:
        pair = with_both(pair, helix_angle=0.0, tip_relief=None, coast=None)
    try:
        with collect_notices():
            check_pair(pair)
    except DesignError:
        pair = with_both(pair, root_fillet_radius=None, rack=Rack(1, 1.5, 0.2, 0.07 * pair.pinion.module))
    for flanks in (pair, pair.on_coast_flanks()):
        model = ContactModel(flanks, mesh="coarse")
        for load in (0.01, 1, 30, 120):
            solution = model.solve(load * pair.pinion.module * pair.face_width * pair.pinion.reference_radius, 256)
            assert solution.load_share.sum(axis=1) == pytest.approx(1)
            # No pressure has a higher mean than its peak, nor a lower peak than its mean over the band.
            smooth = (solution.force > 1e-5 * solution.force.max()) & ~solution.edge_contact
            assert (solution.edge_pressure <= 1.002 * solution.pressure)[smooth].all()
            assert (2 * solution.half_width * solution.pressure >= solution.line_load)[smooth].all()


def test_a_solution_is_made_from_the_arguments_of_format_1():
    solved = ContactModel(FZG_C, mesh="coarse").solve(3e5, 4)
    names = "model position torque pair_position touch force separation transmission_error unloaded_error"
    made = StaticSolution(*(getattr(solved, name) for name in names.split()), solved.tangent_stiffness)
    assert made.pressure == pytest.approx(solved.pressure)
