import math
from dataclasses import replace

import numpy as np
import pytest
from calculix_cases import PLANE, PLANE_TOLERANCE, TIP, TIP_TOLERANCE, deviations
from gears import FZG_C, H501, HIGH_CONTACT_RATIO, PAPER, make_pair, random_pair, relieved, with_both

from pitchline.fem import ContactModel, contact_fields
from pitchline.fem.bodies.elasticity import largest_principal
from pitchline.fem.compliance import gear_model
from pitchline.fem.compliance.meshed_gear import ONLY_A_GAP, WHOLLY_MESHED
from pitchline.fem.compliance.store import forget_tables
from pitchline.fem.meshing.sector import mesh_sector
from pitchline.geometry import DesignError, Material, Relief, check_pair, find_material
from pitchline.geometry.hub import hub_shift_compliance
from pitchline.geometry.tooth.outline import flank_points


@pytest.mark.parametrize("case", PLANE + TIP, ids=lambda case: case.name)
def test_calculix(case):
    tolerance = TIP_TOLERANCE if case in TIP else PLANE_TOLERANCE
    for quantity, deviation in deviations(case, ContactModel(case.pair)).items():
        assert abs(deviation) <= tolerance[quantity], quantity


def test_tip_contact_is_flagged_and_smooth_contact_is_not():
    solution = ContactModel(FZG_C).solve(5e5, [0.97, 0.49, 0.7, 0.2])
    assert solution.edge_contact.any(axis=(1, 2)).tolist() == [True, True, False, False]


@pytest.mark.parametrize(("shape", "flagged"), [("linear", True), ("rounded", False), ("parabolic", False)])
def test_only_a_linear_relief_has_a_corner(shape, flagged):
    solution = ContactModel(relieved(PAPER, 0.015, 302, shape)).solve(1.6e6, 80)
    assert solution.edge_contact.any() == flagged


def assert_balanced(solution):
    """Checked from the points and normals in the pair's frame, apart from the solver's own levers."""
    pair, touch, force = solution.model.pair, solution.touch, solution.force
    assert (force >= 0).all()
    assert solution.separation.min() > -1e-4 * solution.transmission_error.max()
    assert (force * np.minimum(solution.separation, 1) == 0).all()
    angle = touch.pressure_angle.pinion - touch.normal_angle
    x, y = touch.radius.pinion * np.sin(angle), touch.radius.pinion * np.cos(angle)
    moment = force * (y * np.cos(touch.normal_angle) - x * np.sin(touch.normal_angle))
    assert moment.sum(axis=(1, 2)) == pytest.approx(solution.torque, rel=1e-9)
    on_wheel = np.hypot(x, pair.working_centre_distance - y)[force > 0]
    assert on_wheel == pytest.approx(touch.radius.wheel[force > 0], abs=1e-3 * pair.pinion.module)
    assert np.isfinite([solution.transmission_error, *solution.root_stress, solution.pressure.max(axis=(1, 2))]).all()


def ordinary_torque(pair):
    softest = min(gear.material.youngs_modulus for gear in pair.gears)
    return 3e-4 * softest * pair.pinion.module * pair.face_width * pair.pinion.base_radius


@pytest.mark.parametrize("seed", [*range(8), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(8, 90))])
def test_random_pairs_solve_in_equilibrium(seed):
    candidates = (random_pair(1000 * attempt + seed) for attempt in range(20))
    pair = next(pair for pair in candidates if works(pair))
    solution = ContactModel(pair).solve(ordinary_torque(pair), 24)
    assert_balanced(solution)
    # Every spur pair's stiffness lies in this range, in N/(mm·µm).
    assert 5 < solution.mesh_stiffness.mean() / pair.face_width / 1000 < 32


def works(pair):
    try:
        check_pair(pair)
    except DesignError:
        return False
    return True


STEEL_ON_POM = replace(FZG_C, wheel=replace(FZG_C.wheel, material=find_material("POM")))


@pytest.mark.parametrize(
    "pair",
    [make_pair((15, 40), 2, 20), make_pair((25, 150), 2, 20), STEEL_ON_POM, relieved(PAPER, 1.1159, 300)],
    ids=["undercut", "150 teeth", "steel on POM", "huge relief"],
)
def test_awkward_pairs_solve_in_equilibrium(pair):
    assert_balanced(ContactModel(pair).solve(ordinary_torque(pair)))


def test_a_contact_ratio_above_two_always_has_two_pairs_loaded():
    solution = ContactModel(HIGH_CONTACT_RATIO).solve(ordinary_torque(HIGH_CONTACT_RATIO) / 100, 200)
    assert_balanced(solution)
    assert (solution.load_share > 0).sum(axis=1).mean() == pytest.approx(HIGH_CONTACT_RATIO.contact_ratio, abs=0.04)
    assert HIGH_CONTACT_RATIO.contact_ratio > 2.2


def test_ten_times_the_size_at_a_thousand_times_the_torque_has_the_same_stresses():
    def solved(scale):
        pair = make_pair((19, 33), 2 * scale, 20 * scale, shift=(0.2, 0), bore=(15 * scale, 20 * scale))
        pair = replace(pair, wheel=replace(pair.wheel, tip_relief=Relief(0.01 * scale, 67 * scale)))
        return ContactModel(pair).solve(8e4 * scale**3)

    small, large = solved(1), solved(10)
    assert np.array(large.root_stress) == pytest.approx(np.array(small.root_stress), rel=1e-4)
    assert large.pressure == pytest.approx(small.pressure, rel=1e-4, abs=0.1)
    assert large.transmission_error == pytest.approx(10 * small.transmission_error, rel=1e-5)


def test_a_smaller_bore_adds_the_wind_up_of_an_annulus():
    wide, narrow = (ContactModel(with_both(PAPER, bore=bore)).solve(1.6e6, 8) for bore in (100, 12.7))
    shear_modulus, base_radius = 205000 / 2.57, 150 * math.cos(math.radians(20))
    twist = 1.6e6 / (4 * math.pi * shear_modulus * 90) * (6.35**-2 - 50**-2)
    shift = hub_shift_compliance(PAPER.pinion, 6.35, 50) * 1.6e6 / base_radius / 90
    added = narrow.transmission_error - wide.transmission_error
    assert added == pytest.approx(2 * (twist * base_radius + shift), rel=0.003)
    assert narrow.load_share == pytest.approx(wide.load_share, abs=0.005)


def test_plane_stress_equals_plane_strain_with_the_equivalent_constants():
    nu = 0.3
    twin = with_both(FZG_C, material=Material(206000 * (1 + 2 * nu) / (1 + nu) ** 2, nu / (1 + nu)))
    stress, strain = ContactModel(FZG_C, "plane_stress").solve(4e5), ContactModel(twin).solve(4e5)
    assert stress.transmission_error == pytest.approx(strain.transmission_error, rel=1e-6)
    assert stress.root_stress.wheel == pytest.approx(strain.root_stress.wheel, rel=1e-4)


def test_swapping_the_gears_runs_the_cycle_backwards():
    """Each gear keeps its own material and table, whichever drives."""
    pair, positions = STEEL_ON_POM, np.linspace(0.1, 1.3, 7)
    swapped = replace(pair, pinion=pair.wheel, wheel=pair.pinion)
    there = ContactModel(pair).solve_one_pair(1e4, positions)
    back = ContactModel(swapped).solve_one_pair(1e4 * pair.ratio, pair.contact_ratio - positions)
    assert back.transmission_error == pytest.approx(there.transmission_error, rel=1e-4)
    assert back.root_stress.pinion == pytest.approx(there.root_stress.wheel, rel=1e-3)


def test_the_tangent_stiffness_is_the_slope_of_the_load():
    model = ContactModel(relieved(PAPER, 0.01, 302))
    low, middle, high = (model.solve(torque, [0.1, 0.4, 0.9]) for torque in (1.5e6, 1.6e6, 1.7e6))
    slope = 2e5 / PAPER.pinion.base_radius / (high.transmission_error - low.transmission_error)
    assert middle.tangent_stiffness == pytest.approx(slope, rel=2e-3)


def test_positions_repeat_every_base_pitch():
    error = ContactModel(FZG_C).solve(4e5, [0.3, 1.3, -0.7]).transmission_error
    assert error == pytest.approx(error[0])


@pytest.mark.parametrize("kind", ["plane_strain", "solid"])
@pytest.mark.parametrize("share", [ONLY_A_GAP, WHOLLY_MESHED])
def test_the_result_is_continuous_where_the_relieved_outline_starts_to_be_meshed(kind, share):
    amounts = FZG_C.pinion.module * share * np.array([1 - 1e-7, 1 + 1e-7])
    below, above = (
        ContactModel(replace(FZG_C, pinion=replace(FZG_C.pinion, tip_relief=Relief(amount, 78))), kind, "coarse").solve(
            3e5, 10
        )
        for amount in amounts
    )
    assert below.model.meshed != above.model.meshed
    assert above.mesh_stiffness == pytest.approx(below.mesh_stiffness, rel=1e-4)
    assert above.root_stress.pinion == pytest.approx(below.root_stress.pinion, rel=1e-4)


@pytest.mark.parametrize("key", ["tip_relief", "root_relief"])
def test_a_relieved_tooth_on_the_plain_tooths_mesh_is_as_one_meshed_anew(key, monkeypatch):
    pair = with_both(PAPER, **{key: Relief(0.7, 300) if key == "tip_relief" else Relief(0.25, 298)})

    def solved():
        forget_tables()
        gear_model.gear_model.cache_clear()
        return ContactModel(pair, mesh="fine").solve_one_pair(1.6e6, [0.9])

    with monkeypatch.context() as patch:
        patch.setattr(gear_model, "thinned", lambda _, gear, sizes: mesh_sector(gear, sizes))
        anew = solved()
    moved = solved()
    assert moved.mesh_stiffness == pytest.approx(anew.mesh_stiffness, rel=1e-3)
    assert moved.root_stress.pinion == pytest.approx(anew.root_stress.pinion, rel=2e-3)
    sector = gear_model.gear_model(pair.pinion, moved.model.resolution).sector
    on_flank = sector.points[sector.flank]
    assert on_flank == pytest.approx(flank_points(pair.pinion, np.hypot(*on_flank.T)), abs=1e-3)


def test_the_fields_hold_the_tabulated_root_stress_where_the_teeth_touch():
    solution = ContactModel(FZG_C).solve(5e5, [0.7])
    fields = contact_fields(solution, 0)
    centres = ([0, 0, 0], [0, FZG_C.working_centre_distance, 0])
    for field, gear, centre, stress in zip(fields, FZG_C.gears, centres, solution.root_stress, strict=True):
        in_root = np.abs(np.linalg.norm(field.points - centre, axis=1) - gear.root_radius - 1) < 1.2
        assert largest_principal(field.stress)[in_root].max() == pytest.approx(stress[0], rel=0.01)
    hottest = [field.points[field.stress[:2].sum(axis=0).argmin()] for field in fields]
    assert np.linalg.norm(hottest[0] - hottest[1]) < 0.15 * FZG_C.pinion.module


def test_the_tip_of_a_loaded_tooth_moves_about_its_share_of_the_error():
    solution = ContactModel(with_both(PAPER, bore=12.7)).solve(1.6e6)
    tip, pitch, root = solution.probes.pinion.displacement.max(axis=(0, 1))
    # Nearly all of it is wind-up, which grows with the radius.
    assert pitch == pytest.approx(solution.transmission_error.max() / 2 * 150 / 140.954, rel=0.03)
    assert tip > pitch > root
    root_stress = solution.probes.pinion.von_mises.max(axis=(0, 1))[2]
    # The 30° tangent is near the fillet's peak, and plane strain adds ν of the stress along the axis.
    assert 0.9 < root_stress / (solution.root_stress.pinion.max() * math.sqrt(1 - 0.285 + 0.285**2)) <= 1


def test_a_plane_model_refuses_what_varies_along_the_face():
    for pair in (H501, replace(FZG_C, misalignment=0.01), with_both(FZG_C, crowning=0.01)):
        with pytest.raises(DesignError, match="kind: solid"):
            ContactModel(pair, "plane_strain")


@pytest.mark.parametrize("torque", [0, -1, math.nan, math.inf])
def test_an_impossible_torque_is_refused(torque):
    with pytest.raises(DesignError, match="torque"):
        ContactModel(FZG_C).solve(torque)
