import math
from dataclasses import replace

import numpy as np
import pytest
from design_cases import codes
from gears import make_pair
from running import workflow

from pitchline.analytics.iso6336.annex_e.beam import Beam, bearing_give
from pitchline.analytics.iso6336.annex_e.slices import slice_loads
from pitchline.geometry import Balls, Bearing, Material, Rollers, Shaft, ShaftSection
from pitchline.pipeline import WorkflowError, run

STEEL = Material(name="steel", youngs_modulus=206000, poisson_ratio=0.3)
FORCE, STIFFNESS = 20000.0, 17e3
RIGID = make_pair((20, 60), 4, 80, material=STEEL)


def on_shaft(pair=RIGID, gear_at=150, bearings=(0, 300), torque_at=0, diameter=50, side="pinion"):
    bearings = [each if isinstance(each, Bearing) else Bearing(at=each, axial=True) for each in bearings]
    shaft = Shaft(sections=[ShaftSection(300, diameter)], gear_at=gear_at, bearings=bearings, torque_at=torque_at)
    return replace(pair, **{side: replace(getattr(pair, side), bore=0, shaft=shaft)})


def factor(pair, error=0.0, count=400):
    return slice_loads(pair, FORCE, STIFFNESS, error, count).load_factor


def test_a_straight_gap_meets_its_closed_forms():
    assert factor(replace(RIGID, misalignment=0.01)) == pytest.approx(1 + 17 * 10 * 80 / (2 * FORCE), rel=1e-3)
    assert factor(RIGID, error=0.06) == pytest.approx(math.sqrt(2 * 17 * 60 * 80 / FORCE), rel=2e-3)


def test_twist_alone_meets_its_closed_form(monkeypatch):
    monkeypatch.setattr("pitchline.analytics.iso6336.annex_e.beam._bending_diameter", lambda _: 1e4)
    pair = on_shaft(bearings=(110, 190))
    m = 80 * math.sqrt(8000 * 17 / (math.pi * STEEL.shear_modulus * 71.6**2))
    assert factor(pair) == pytest.approx(m / math.tanh(m), rel=1e-3)
    assert factor(pair, count=10) == pytest.approx(1.1848, abs=1e-4)


def test_twist_and_bending_in_ten_slices():
    """The figures come from a separately written program of the annex. The standard's example was not available."""
    assert factor(on_shaft(), count=10) == pytest.approx(1.2526, abs=1e-4)
    assert factor(replace(on_shaft(), misalignment=0.01), count=10) == pytest.approx(1.5113, abs=1e-4)
    worst = slice_loads(on_shaft(torque_at=300), FORCE, STIFFNESS, 0.01, 10)
    assert (worst.load_factor, worst.error) == pytest.approx((1.5113, -0.01), abs=1e-4)


def test_an_overhung_beam_and_its_bearings_meet_their_closed_forms():
    gear = on_shaft(gear_at=260, bearings=(0, 240 - 20), diameter=79).pinion
    gear = replace(gear, shaft=replace(gear.shaft, torque_at=300))
    deflection, reactions = Beam(gear, np.array([40.0]), 0.35).influence(np.array([2e-6, 3e-6]))
    span, arm = 220, 80
    assert reactions[:, 0] == pytest.approx([arm / span, -1 - arm / span])
    bending = arm**2 * (span + arm) / (3 * 206000 * math.pi * 79**4 / 64)
    shear = arm * (1 + arm / span) / (0.886 * STEEL.shear_modulus * math.pi * 79**2 / 4)
    assert deflection[0, 0] == pytest.approx(bending + shear + reactions[:, 0] ** 2 @ [2e-6, 3e-6])


def test_the_thrust_of_a_helix_moves_load_to_one_bearing():
    """Seen from +z the pinion turns clockwise, so a right hand is pushed towards −z, at a point before its axis."""
    pair = on_shaft(make_pair((20, 60), 4, 80, helix=25))
    gear, angle = pair.pinion, pair.working_pressure_angle
    _, reactions = Beam(gear, np.zeros(1), angle).influence(np.zeros(2))
    point = np.array([-gear.base_radius * math.tan(angle), -gear.base_radius, 150])
    moment = np.cross(point, [1, 0, -math.tan(gear.base_helix_angle)])
    assert moment[2] > 0
    assert reactions[1, 0] == pytest.approx(-moment[1] / 300)


def test_rolling_bearings_give_about_as_stribeck_and_palmgren_say():
    ball_load, roller_load = 4.37 * 5000 / 9, 4.08 * 5000 / 14
    balls = Bearing(at=0, balls=Balls(count=9, diameter=12, pitch_diameter=60, clearance=0.02))
    assert bearing_give(balls, 5000) - 0.01 == pytest.approx(4.36e-4 * ball_load ** (2 / 3) / 12 ** (1 / 3), rel=0.05)
    rollers = Bearing(at=0, rollers=Rollers(count=14, length=10))
    assert bearing_give(rollers, 5000) == pytest.approx(7.68e-5 * roller_load**0.9 / 10**0.8, rel=0.05)


def test_a_third_bearing_carries_only_when_its_clearance_is_used_up():
    def third(clearance):
        return Bearing(at=150, rollers=Rollers(count=14, length=20, clearance=clearance))

    two, loose, tight = (on_shaft(gear_at=70, bearings=(0, 300, *more)) for more in ((), [third(1)], [third(0)]))
    assert factor(loose, count=40) == pytest.approx(factor(two, count=40), rel=1e-3)
    assert factor(tight, count=40) < 0.8 * factor(two, count=40)


@pytest.mark.parametrize("seed", range(20))
def test_any_layout_balances_and_is_the_same_turned_end_for_end(seed):
    random = np.random.default_rng(seed)
    helix, gap = random.uniform(5, 35), [None, 10.0][seed % 2]
    width, place = random.uniform(20, 130), random.uniform(110, 170)
    balls = Balls(count=9, diameter=12, pitch_diameter=60, clearance=random.uniform(0, 0.05))
    supports = [{"at": 0, "stiffness": 10 ** random.uniform(5, 7)}, {"at": 290}, {"at": 30, "balls": balls}]
    skew, crowning, side = random.uniform(-0.05, 0.05), random.uniform(0, 0.03), ("pinion", "wheel")[seed % 3 == 0]

    def loads(sign):
        # In a mirror a single helix changes its hand, and a double one does not.
        pair = make_pair((14, 31), 4, width, helix=helix * (1 if gap else sign), helix_gap=gap, crowning=crowning)
        bearings = [Bearing(**each | {"at": 150 + sign * (each["at"] - 150)}) for each in supports]
        pair = on_shaft(pair, 150 + sign * (place - 150), bearings, 150 - sign * 150, 35, side)
        return slice_loads(replace(pair, misalignment=sign * skew), FORCE, STIFFNESS, count=40).line_load

    found = loads(1)
    assert found.min() >= 0
    assert found.mean() * width == pytest.approx(FORCE)
    assert found == pytest.approx(loads(-1)[::-1], abs=1e-6 * found.max())
    if gap:
        assert found[:20].sum() == pytest.approx(found[20:].sum())


SHAFT = {"sections": [{"length": 200, "diameter": 40}], "gear_at": 160, "torque_at": 0, "bearings": [20, 120]}


def rated(options=None, pinion=None, wheel=None, shaft=SHAFT, **changes):
    gears = {"pinion": ({"bore": 0, "shaft": shaft} if shaft else {}) | (pinion or {}), "wheel": wheel or {}}
    pair = {"face_width": 40, **gears, **changes.pop("pair", {})}
    analyses = {"rating": options or {}} | changes.pop("analyses", {})
    return run(workflow(analyses=analyses, pair=pair, **changes)).variants["base"]


def test_the_rating_solves_the_gears_own_shafts_under_the_rated_load():
    result = rated({"ka": 1.5, "fma": 8}).rating
    face = result.face_load
    assert (result.khbeta_method, result.factors["KHbeta"]) == ("annex_e", face.annex_e)
    assert face.rated_torque_nm == pytest.approx(200 * 1.5 * result.factors["Kv"])
    assert result.shaft_misalignment_um is None
    assert "KHbeta" not in result.overridden
    # While the whole face carries, the deflection's part does not depend on the load. The error is a straight gap.
    assert face.manufacturing_misalignment_um == 8
    mean_load = np.mean(face.line_load_n_per_mm)
    of_error = 0.85 * result.mesh_stiffness_n_per_mm_um * 8 / (2 * mean_load)
    assert 0.8 * of_error < face.annex_e - face.annex_e_as_drawn < of_error


def test_a_helix_slope_earns_its_credit_only_with_the_right_sign():
    plain, right, wrong = (rated({"fma": 0}, {"helix_slope": slope}).rating.factors["KHbeta"] for slope in (0, -12, 12))
    assert 1 < right < plain - 0.3 < wrong - 0.6


def test_method_c_on_shafts_says_that_it_passes_them_over():
    variant = rated({"fsh": 1})
    assert variant.rating.khbeta_method == "method_c"
    assert variant.rating.factors["KHbeta"] < variant.rating.face_load.annex_e
    assert "contradiction" in codes(variant)
    assert "unused_input" in codes(rated({"lead_modification": "crowned"}))
    assert "missing_shaft" in codes(rated(shaft=None, wheel={"bore": 0, "shaft": SHAFT}))
    with pytest.raises(WorkflowError, match=r"khbeta.*neither gear has a shaft"):
        rated({"khbeta": "annex_e"}, shaft=None)


def test_a_body_is_rated_as_the_same_sizes_given_as_options():
    body = {"rim_diameter": 80, "hub_diameter": 50, "web_width": 10}
    drawn = rated(shaft=None, wheel={"body": body})
    stated = rated({"inner_diameter": {"wheel": 80}, "web_width": {"wheel": 10}}, shaft=None).rating
    assert drawn.rating.factors == stated.factors
    assert stated.factors["CR"] < 1 < stated.factors["YB"].wheel
    assert "web_ignored" in codes(drawn)
    full = rated(shaft=None, wheel={"body": body | {"web_width": 40}})
    assert full.rating.factors == rated(shaft=None).rating.factors
    assert "contradiction" in codes(rated({"web_width": {"wheel": 20}}, shaft=None, wheel={"body": body}))


def test_a_pinion_cut_on_its_shaft_has_a_rim_only_over_a_hollow():
    assert rated().rating.factors["YB"].pinion == 1
    hollow = rated(shaft=SHAFT | {"sections": [{"length": 200, "diameter": 55, "bore": 42}]}).rating
    rim = (72 - 9 * (1.25 - 0.1817) - 42) / 2 / (2.25 * 4.5)
    assert hollow.factors["YB"].pinion == pytest.approx(1.6 * math.log(2.242 / rim))


def test_the_contact_on_shafts_gives_the_factor_with_annex_e_beside_it():
    solved = {"model": {"mesh": "coarse"}, "analyses": {"static": {}, "checks": False}}
    drawn = rated({"khbeta": "contact"}, **solved)
    face = drawn.rating.face_load
    assert drawn.rating.factors["KHbeta"] == face.contact == drawn.static.face.face_load_factor
    assert 0.75 * face.contact < face.annex_e_as_contact == face.annex_e_as_drawn < face.contact
    assert "aligned_contact" in codes(drawn)

    # The worst case is the same solution, with the error drawn in and the load factors in the torque.
    worst = rated({"khbeta": "worst_contact", "fma": 9, "ka": 1.6}, **solved).rating
    by_hand = rated(pair={"misalignment": 9}, load={"torque": 200 * 1.6 * worst.factors["Kv"]}, **solved)
    assert worst.factors["KHbeta"] == pytest.approx(by_hand.static.face.face_load_factor, rel=1e-4)
    assert worst.face_load.annex_e_as_contact == worst.face_load.annex_e


def test_a_peak_beside_a_wider_mates_overhang_is_told():
    solved = {"model": {"mesh": "coarse"}, "analyses": {"checks": False}}
    assert "edge_peak" in codes(rated({"khbeta": "contact"}, wheel={"face_width": 52}, **solved))
    assert "edge_peak" not in codes(rated({"khbeta": "contact"}, **solved))
