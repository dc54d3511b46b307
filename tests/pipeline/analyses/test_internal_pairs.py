"""An internal pair through the workflow: its keys, and each analysis."""

import math

import pytest
from ring_cases import RING_CASES

from pitchline.pipeline import WorkflowError, load_workflow, run
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.merging import merge

STEEL = {"youngs_modulus": 206000, "poisson_ratio": 0.3, "density": 7850}
BASE = {
    "pair": {
        "module": 4,
        "face_width": 30,
        "pinion": {"teeth": 24, "bore": 40, "material": STEEL},
        "wheel": {
            "teeth": 72,
            "internal": True,
            "tip_diameter": 282,
            "root_diameter": 298,
            "root_fillet_radius": 1.2,
            "outer_diameter": 340,
            "material": STEEL,
        },
    },
    "load": {"torque": 440, "speed": 1500},
    "friction": 0.05,
    "analyses": {"checks": False, "static": {}},
}
THIN = {"wheel": {"outer_diameter": 318, "supports": {"count": 6, "width": 10, "first": 30}}}


def source(**changes):
    return merge(BASE, changes)


def solved(**changes):
    return run(source(**changes)).variants["base"]


def checked(**changes):
    case = Case(load_workflow(source(**changes)).variants[0])
    case.check()
    return case


def codes(notices):
    return [notice.code for notice in notices]


def test_a_negative_count_is_a_ring_too():
    assert checked(pair={"wheel": {"teeth": -72, "internal": None}}).pair == checked().pair


def test_the_thin_ring_of_the_brute_force_solution():
    case, tolerance = RING_CASES[2]
    found = solved(pair=THIN, load={"torque": case.torque}, analyses={"static": {"positions": [case.position]}})
    static = found.static
    assert static.transmission_error_um[0] == pytest.approx(35, rel=tolerance["transmission_error"])
    assert [own[0] for own in static.root_stress_mpa] == pytest.approx(case.root_stress, rel=tolerance["root_stress"])
    places = static.supports
    assert places.peak_root_stress_mpa.wheel.max() > 1.3 * static.peak_root_stress_mpa.wheel
    assert "worse_between_supports" in codes(found.warnings)
    there = solved(
        pair=merge(THIN, {"wheel": {"supports": {"first": places.worst_first_deg}}}), load={"torque": case.torque}
    )
    assert there.static.peak_root_stress_mpa.wheel == pytest.approx(places.peak_root_stress_mpa.wheel.max(), rel=1e-4)
    assert "worse_between_supports" not in codes(there.warnings)


def test_the_worst_place_changes_sides_with_the_load():
    driving, coasting = (solved(pair=THIN, load={"torque": torque}).static.supports for torque in (440, -440))
    assert driving.worst_first_deg + coasting.worst_first_deg == pytest.approx(60)


def test_sizes_are_positive_and_the_mass_is_a_rings():
    sizes = solved().geometry
    found = sizes.centre_distance_mm, sizes.tip_diameter_mm.wheel, sizes.root_diameter_mm.wheel, sizes.outer_diameter_mm
    assert found == pytest.approx((96, 282, 298, 340))
    assert sizes.contact_ratio == pytest.approx(1.6156, abs=1e-4)
    # The teeth fill about half of their depth.
    assert sizes.mass_kg.wheel == pytest.approx(7850e-9 * 30 * math.pi / 4 * (340**2 - 290**2), rel=0.02)
    inner_squared = 0.17**2 - sizes.mass_kg.wheel / (7850 * math.pi * 0.03)
    assert sizes.inertia_kg_m2.wheel == pytest.approx(sizes.mass_kg.wheel * (0.17**2 + inner_squared) / 2, rel=0.005)


def test_tips_that_are_left_open_are_cut_back_with_a_warning():
    open_ring = dict.fromkeys(("tip_diameter", "root_diameter", "root_fillet_radius", "outer_diameter"))
    case = checked(pair={"wheel": open_ring})
    assert codes(case.notices) == ["ring_tip_shortened"]
    assert case.pair.wheel.tip_diameter == pytest.approx(280.86, abs=0.02)
    with pytest.raises(WorkflowError, match="Involute interference"):
        checked(pair={"wheel": open_ring | {"tip_diameter": 280}})


def test_a_round_that_is_left_open_makes_way_for_a_large_pinions_tips():
    ring = dict.fromkeys(("tip_diameter", "root_diameter", "root_fillet_radius", "outer_diameter"))
    pair = {"pinion": {"teeth": 51}, "wheel": ring | {"teeth": 60}}
    assert checked(pair=pair).pair.wheel.rack.tip_radius < 0.38
    with pytest.raises(WorkflowError, match="tips dig"):
        checked(pair=pair | {"rack": {"tip_radius": 0.38}})


def test_a_size_between_pins_and_an_automatic_shift():
    ring = {"tip_diameter": 284, "root_diameter": None}
    sizes = solved(pair={"backlash": 0.2, "wheel": ring | {"profile_shift": -0.2}}).geometry
    pins = {"diameter": sizes.pin_diameter_mm.wheel, "length": sizes.over_pins_mm.wheel}
    drawn = {"centre_distance": sizes.centre_distance_mm, "wheel": ring | {"profile_shift": "auto", "over_pins": pins}}
    again = checked(pair=drawn).pair.wheel
    assert sizes.centre_distance_mm > 96
    assert (again.profile_shift, again.tooth_thickness) == pytest.approx((-0.2, sizes.tooth_thickness_mm.wheel))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"pair": {"pinion": {"internal": True, "bore": None}}}, "pinion cannot be internal"),
        ({"pair": {"wheel": {"teeth": -72, "internal": False}}}, "Keep one"),
        ({"pair": {"wheel": {"internal": None}}}, "Only a ring"),
        ({"pair": {"wheel": {"bore": 100}}}, "cannot have a bore"),
        ({"pair": {"wheel": {"cutter": 25}}}, "Keep one"),
        ({"pair": {"wheel": {"supports": {"count": 6, "width": 60}}}}, "leave nothing free"),
        ({"analyses": {"root_stress": {}}}, "for external gears"),
        ({"analyses": {"dynamic": {"stiffness": "kuang_yang"}}}, "for external gears"),
        ({"pair": THIN, "analyses": {"modal": {}}}, "ring on supports"),
        ({"pair": THIN, "analyses": {"harmonic": {}}}, "ring on supports"),
    ],
)
def test_refusals_come_before_any_solve(changes, words):
    with pytest.raises(WorkflowError, match=words):
        checked(**changes)


def test_the_second_solver_and_the_loss_factor_agree_and_no_other_formula_is_applied():
    checks = solved(analyses={"checks": {}}).checks
    assert [check.model for check in checks] == ["boundary elements"] * 3 + ["Ohlendorf"]
    assert all(check.within for check in checks)


def test_the_report_counts_a_rings_one_formula_in_the_singular(tmp_path):
    run(source(analyses={"checks": {}, "static": False}), tmp_path / "out")
    assert "A rougher check by formula is in its band." in (tmp_path / "out/report.html").read_text("utf-8")


def test_wear_takes_off_a_volume_in_step_with_the_work_of_sliding():
    wear = {"coefficient": 1e-9, "cycles": 1e5}
    found = solved(analyses={"wear": wear})
    work = 2 * math.pi * 440 * 1e5 * found.efficiency.loss_factor
    assert found.wear.worn_volume_mm3 == pytest.approx((1e-9 * work,) * 2, rel=0.02)
    assert (found.wear.profile.wheel.diameter_mm > 281.9).all()


def test_the_mesh_resonance_is_that_of_two_inertias():
    found = solved(analyses={"dynamic": {"speeds": [200]}}, pair={"backlash": 0.1})
    masses = [
        inertia / (radius / 2000) ** 2
        for inertia, radius in zip(found.geometry.inertia_kg_m2, found.geometry.base_diameter_mm, strict=True)
    ]
    rigid = (
        math.sqrt(1e6 * found.static.tangent_stiffness_n_per_um.mean() * (1 / masses[0] + 1 / masses[1]))
        * 60
        / (2 * math.pi * 24)
    )
    # The hubs' wind-up is in the static stiffness, but a vibration feels only a part of it.
    assert rigid < found.dynamic.resonance_rpm < 1.5 * rigid
    assert found.dynamic.dynamic_factor[0] == pytest.approx(1, abs=0.06)


@pytest.mark.slow
def test_a_ring_pits_later_than_a_wheel_as_its_curvature_says():
    """The torque goes with the reduced radius, which is in step with u / (u + 1): 3/2 in the ring, and else 3/4."""
    steels = {"pinion": {"material": "42CrMo4"}, "wheel": {"material": "42CrMo4"}}
    external = dict.fromkeys(("internal", "tip_diameter", "root_diameter", "outer_diameter"))
    inside, outside = (
        run(merge(source(pair={"wheel": wheel}, analyses={"failure_mode": {}}), {"pair": steels})).variants["base"]
        for wheel in ({}, external)
    )
    torques = [found.failure_mode.nominal_pitting_torque_nm.wheel for found in (inside, outside)]
    assert torques[0] / torques[1] == pytest.approx(2, rel=0.15)
    assert inside.failure_mode.limit_torque_nm > 1.5 * outside.failure_mode.limit_torque_nm
    assert len(inside.failure_mode.maps["teeth"].value) > 10


def test_life_is_rated_at_the_worst_place():
    steels = {"pinion": {"material": "16MnCr5"}, "wheel": {"material": "42CrMo4"}}
    found = run(merge(source(pair=THIN, analyses={"life": {}}), {"pair": steels})).variants["base"]
    assert found.life.max_stress_mpa.wheel > 0.9 * found.static.supports.peak_root_stress_mpa.wheel.max()


@pytest.mark.slow
def test_a_sweep_of_a_rings_relief_gives_what_each_design_gives_alone():
    relieved = merge(THIN, {"wheel": {"tip_relief": {"amount": 10}}})
    rows = run(source(pair=relieved) | {"sweep": {"pair.wheel.tip_relief.amount": [10, 20, 30]}}).sweep
    alone = solved(pair=merge(relieved, {"wheel": {"tip_relief": {"amount": 20}}})).static
    assert rows[1]["te_peak_to_peak_um"] == pytest.approx(alone.te_peak_to_peak_um, rel=1e-4)


@pytest.mark.slow
def test_a_pinion_on_a_shaft_tilts_in_a_ring_as_against_a_wheel():
    """Its shaft feels the same force on the same line, whatever the mate."""
    shaft = {
        "sections": [{"length": 200, "diameter": 40}],
        "gear_at": 170,
        "torque_at": 0,
        "bearings": [{"at": 20, "axial": True}, {"at": 120}],
    }
    pair = {"helix_angle": 12, "pinion": {"shaft": shaft}, "wheel": {"tip_diameter": 288, "root_diameter": None}}
    external = dict.fromkeys(("internal", "tip_diameter", "outer_diameter"))
    inside, outside = (
        solved(pair=pair | {"wheel": pair["wheel"] | wheel}, model={"mesh": "coarse"}).static
        for wheel in ({}, external)
    )
    assert inside.face.misalignment_um == pytest.approx(outside.face.misalignment_um, rel=0.05)
    assert inside.shafts.pinion.bearing_load_n == pytest.approx(outside.shafts.pinion.bearing_load_n, rel=0.03)
