"""Internal pairs under load: against brute force, against the whole ring as one matrix, and against the rack."""

import math
from dataclasses import replace

import numpy as np
import pytest
from ring_cases import HELD, RING_CASES, SIX_SUPPORTS, THIN, ring_deviations
from rings import drawn_internal_pair, internal_pair
from scipy import sparse
from scipy.sparse.linalg import splu

from pitchline.fem import ContactModel, contact_fields, gear_modes
from pitchline.fem.compliance.cyclic import cyclic_map
from pitchline.fem.compliance.gear_model import GearModel, gear_model
from pitchline.fem.compliance.supports.outer_circle import OuterCircle
from pitchline.fem.compliance.tables import Compliance
from pitchline.fem.contact.ring.give import bending_give, ring_give
from pitchline.fem.contact.ring.places import at_place, mesh_places
from pitchline.fem.meshing.resolution import resolution, support_shapes
from pitchline.fem.vibration.mode_fields import gear_mode_field
from pitchline.geometry import DesignError, Rack, Relief, Supports, check_pair, collect_notices

pytestmark = pytest.mark.filterwarnings("ignore::pitchline.geometry.ModelWarning")


def with_ring(pair, **changes):
    return replace(pair, wheel=replace(pair.wheel, **changes))


@pytest.mark.parametrize(("case", "tolerance"), RING_CASES, ids=[case.name for case, _ in RING_CASES])
def test_against_brute_force(case, tolerance):
    for key, deviation in ring_deviations(case).items():
        assert abs(deviation) < tolerance[key], key


@pytest.mark.parametrize("helix", [0, pytest.param(20, marks=pytest.mark.slow)])
def test_a_vast_ring_and_a_vast_wheel_are_both_nearly_a_rack(helix):
    relief = {"profile_crowning": 0.004, "tip_rounding": 0.2, "root_fillet_radius": 0.6}
    ring = internal_pair((30, 2000), 2, 20, helix=helix, **relief)
    wheel = with_ring(ring, teeth=2000)
    wheel = with_ring(wheel, bore=2 * wheel.wheel.root_radius - 20)
    inside, outside = (ContactModel(pair).solve(150e3, 12) for pair in (ring, wheel))
    assert inside.transmission_error == pytest.approx(outside.transmission_error, rel=0.02)
    assert inside.root_stress.wheel == pytest.approx(outside.root_stress.wheel, rel=0.03)
    assert np.median(inside.pressure.max(axis=(1, 2)) / outside.pressure.max(axis=(1, 2))) == pytest.approx(1, abs=0.02)
    # Sliding goes with 1 + 1/u, and the ratio u is ±67.
    work = [np.abs(cycle.force * cycle.sliding).sum() for cycle in (inside, outside)]
    assert work[0] / work[1] == pytest.approx(66 / 68, abs=0.01)


class WholeRing:
    """All sectors in one sparse matrix, held at the nodes that lie on the supports."""

    def __init__(self, model):
        ring, self.model = model.meshed.wheel, gear_model(model.meshed.wheel, model.resolutions.wheel)
        sector, body, self.teeth = self.model.sector, self.model.body, ring.tooth_count
        parts = cyclic_map(sector, body, sector.bore[:0])
        same, following = sparse.eye_array(self.teeth), np.roll(np.eye(self.teeth), 1, axis=1)
        on_cuts = sparse.kron(same, parts.left) + sparse.kron(following, parts.right)
        spread = sparse.hstack([sparse.kron(same, parts.interior), on_cuts], "csr")
        x, y = sector.points[sector.bore].T
        angle = np.arctan(x / y) + ring.pitch_angle * np.arange(self.teeth)[:, None]
        is_held = np.zeros((self.teeth, len(sector.points), 2), dtype=bool)
        supports = ring.supports or Supports(count=1, width=2 * np.pi - 1e-12)
        from_middle = np.abs((angle + supports.spacing / 2) % supports.spacing - supports.spacing / 2)
        is_held[:, sector.bore] = (from_middle < supports.width / 2 + 1e-9)[..., None]
        self.spread = spread[:, np.flatnonzero(abs(spread[is_held.ravel()]).sum(axis=0) == 0)]
        self.factor = splu(sparse.csc_array(self.spread.T @ sparse.kron(same, body.stiffness(), "csr") @ self.spread))

    def displacements(self, forces):
        """Both are (teeth, a sector's unknowns)."""
        return (self.spread @ self.factor.solve(self.spread.T @ forces.ravel())).reshape(forces.shape)


@pytest.mark.parametrize("supports", [None, Supports(count=3, width=math.radians(20), first=math.radians(40))])
def test_one_mesh_moves_another_as_in_the_whole_ring(supports):
    """The far give is interpolated between teeth, so the meshes are put where teeth are."""
    pair = with_ring(HELD, outer_diameter=330 if supports else 900, supports=supports)
    model = ContactModel(pair, mesh="coarse")
    whole, stations = WholeRing(model), model.resolution.stations
    load = model.tables.wheel.even_load @ whole.model.readings(whole.model.points)
    ring, radius = pair.wheel, whole.model.radii[stations // 2]
    # The angle from the line of centres of a tooth whose middle station is on the line of action.
    tooth = ring.roll_length(radius) / ring.base_radius - pair.working_pressure_angle - ring.base_half_angle
    teeth = np.array([8, 2, 14, 30, 45])
    model = at_place(model, tooth - teeth[0] * ring.pitch_angle) if supports else model
    moved = whole.displacements(np.eye(72)[:, teeth[:1]] * load)[teeth] @ load
    give = ring_give(model, (teeth - teeth[0]) * ring.pitch_angle)
    assert give[1:, 0] == pytest.approx(moved[1:], abs=0.03 * np.abs(moved[1:]).max())
    assert give == pytest.approx(give.T, abs=1e-6 * np.abs(give).max())
    own = model.tables.wheel.round_the_ring[0] + bending_give(model)
    assert own == pytest.approx(moved[0], rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("tooth", [5, 12], ids=["past a support", "short of one"])
def test_the_stress_all_round_is_that_of_the_whole_ring(tooth):
    model = ContactModel(THIN)
    # A support is centred so many teeth from that of the first pair.
    first = float(THIN.tooth_angles(-0.7).wheel) + math.radians(5 * tooth)
    solution = at_place(model, first).solve(440e3, [0.3])
    whole, forces = WholeRing(model), np.zeros((72, 2 * model.resolution.stations))
    forces[tooth - np.arange(4)] = solution.table_loads.wheel[0]
    moved = whole.displacements(forces @ whole.model.readings(whole.model.points))
    sector = whole.model.sector
    in_roots = sparse.eye_array(len(sector.points), format="csr")[sector.fillet]
    xx, yy, _, _ = (operator @ moved.T for operator in whole.model.body.stress_at(in_roots))
    # In a free surface the one principal stress that is not zero is the trace.
    theirs = (xx + yy).T[(tooth - np.arange(72)) % 72]
    ours = solution.rim_stress.wheel.on_ring(0)[:, : len(sector.fillet), 0]
    assert ours.max(axis=1) == pytest.approx(theirs.max(axis=1), abs=0.03 * np.abs(theirs).max())
    assert ours.min(axis=1) == pytest.approx(theirs.min(axis=1), abs=0.03 * np.abs(theirs).max())
    shown = contact_fields(solution, 0, spare_teeth=0).wheel.displacement.reshape(4, -1, 3)
    size = np.linalg.norm(moved[tooth - np.arange(4)].reshape(4, -1, 2), axis=2)
    assert np.linalg.norm(shown, axis=2) == pytest.approx(size, abs=0.02 * size.max())


def test_the_supports_of_a_helical_ring_run_straight_along_its_face():
    """Move each outer node along z by its real angle from the first support. Its mean there is zero at any z."""
    supports = Supports(count=3, width=math.radians(25))
    pair = internal_pair((19, 41), 2.5, 25, (0.4, -0.5), helix=-30, outer_diameter=146, supports=supports)
    model = GearModel(pair.wheel, resolution(pair, "solid", "coarse"))
    circle = OuterCircle(model.sector, model.body)
    x, y, _ = model.body.points[model.sector.bore[:-1]].T
    angles = np.arctan(x / y).T + pair.wheel.pitch_angle * ((np.arange(41) + 20) % 41 - 20)[:, None, None]
    motions = np.zeros((41, angles.shape[1], 3, circle.shapes.shape[1]))
    motions[:, :, 2] = angles @ np.linalg.pinv(circle.shapes).T
    felt = motions.ravel() @ circle.support_forces(supports)[0]
    patterns = 3 * math.ceil(support_shapes(pair.wheel).forces)
    even, sloping = np.abs(felt[:patterns]).max(), np.abs(felt[patterns : 2 * patterns]).max()
    assert even < 0.01 * sloping


def test_supports_that_cover_nearly_all_hold_as_the_whole_circle():
    covered = with_ring(HELD, supports=Supports(count=4, width=math.radians(89), first=0.0))
    held, nearly = (ContactModel(pair).solve(450e3, 8) for pair in (HELD, covered))
    assert nearly.transmission_error == pytest.approx(held.transmission_error, rel=0.005)
    assert nearly.root_stress.wheel == pytest.approx(held.root_stress.wheel, rel=0.01)


def test_a_cycle_between_supports_closes_and_repeats_at_the_next_support():
    model = ContactModel(THIN)
    ends = model.solve(440e3, [0.0, 1 - 1e-9]).transmission_error
    assert ends[0] == pytest.approx(ends[1], rel=1e-4)
    assert at_place(model, math.radians(150)).solve(440e3, [0.0]).transmission_error[0] == pytest.approx(ends[0])
    places = mesh_places(model, 440e3, 20)
    assert np.degrees(places.first[places.transmission_error.argmax()]) == pytest.approx(30, abs=8)
    assert places.transmission_error.max() > 1.8 * places.transmission_error.min()


def test_the_coast_flanks_see_the_supports_in_a_mirror():
    pair = with_ring(THIN, supports=replace(SIX_SUPPORTS, first=math.radians(12)))
    coasting = ContactModel(pair.on_coast_flanks()).solve(440e3, 4)
    driving = at_place(ContactModel(pair), math.radians(-12)).solve(440e3, 4)
    assert coasting.transmission_error == pytest.approx(driving.transmission_error)


@pytest.mark.parametrize("kind", ["plane_strain", pytest.param("solid", marks=pytest.mark.slow)])
def test_many_designs_on_supports_are_solved_as_each_alone(kind):
    pairs = [with_ring(THIN, tip_relief=Relief(amount, 287)) for amount in (0.01, 0.03)]
    model = ContactModel(pairs[0], kind, "coarse")
    many = model.solve_many(pairs, 440e3, 6)
    for index, pair in enumerate(pairs):
        alone = model.with_pair(pair).solve(440e3, 6)
        assert many.transmission_error[index] == pytest.approx(alone.transmission_error, rel=1e-6)
        assert many.root_stress.wheel[index] == pytest.approx(alone.root_stress.wheel, rel=1e-4)


def test_the_tables_of_a_ring_on_supports_can_be_stored():
    table = ContactModel(THIN).tables.wheel
    assert Compliance.from_arrays(table.arrays()).release.holds is table.release.holds


def test_drawn_pairs_solve_and_carry_their_torque():
    solved = 0
    for pair in map(drawn_internal_pair, range(30)):
        if pair.pinion.helix_angle:
            continue
        try:
            check_pair(pair)
        except DesignError:
            continue
        torque = 40 * pair.pinion.module * pair.face_width * pair.pinion.base_radius
        solution, solved = ContactModel(pair, mesh="coarse").solve(torque, 12), solved + 1
        assert solution.load_share.sum(axis=1) == pytest.approx(1)
        on_ring = (solution.force * solution.touch.arm.wheel).sum(axis=(1, 2))
        assert on_ring == pytest.approx(pair.signed_ratio * torque, rel=0.01)
        assert 300 < np.median(solution.pressure.max(axis=(1, 2))) * math.sqrt(1 / (1 - 1 / pair.ratio)) < 1500
    assert solved > 4


def test_a_ring_with_few_teeth_more_shares_its_load_far_outside_the_path():
    pair = internal_pair((96, 100), 2, 20, shift=(0.4, -0.7), root_fillet_radius=0.3, rack=Rack(0.8, 1.25, 0.2))
    check_pair(pair)
    solution = ContactModel(pair, mesh="coarse").solve(900e3, 4)
    loaded = solution.pair_position[solution.load_share > 0]
    assert loaded.min() < -1
    assert (solution.load_share[:, [0, -1]] == 0).all()


def test_tips_that_the_load_would_bring_together_are_told():
    pair = internal_pair((53, 60), 2, 20, shift=(0, -0.01), tip_diameter=116.8, root_fillet_radius=0.3)
    with collect_notices():
        check_pair(pair)
    model = ContactModel(pair, mesh="coarse")
    codes = [[notice.code for notice in model.solve(torque, 8).limits] for torque in (20e3, 600e3)]
    assert ["tips_strike" in own for own in codes] == [False, True]


def test_a_mode_on_supports_moves_only_between_them():
    modes = gear_modes(THIN.wheel, 6, kind="plane_stress")
    field = gear_mode_field(modes, 0)
    x, y, _ = field.points.T
    from_middle = np.abs((np.degrees(np.arctan2(x, -y)) + 30) % 60 - 30)
    moved = np.linalg.norm(field.displacement, axis=1)
    assert moved[(np.hypot(x, y) > 158.99) & (from_middle < 4.5)].max() < 0.01
    # Each of the six spans has one lowest mode, and the supports all but part them.
    assert modes.frequency[5] < 1.25 * modes.frequency[0]
    assert from_middle[moved.argmax()] > 15


def test_a_free_thin_ring_rings_between_a_plain_ring_and_one_with_the_teeths_mass():
    """Hoppe's frequency of the oval mode, for the rim alone. The teeth add mass, and a little stiffness."""
    ring = THIN.wheel
    modes = gear_modes(ring, 1, kind="plane_stress", bore="free")
    thickness, radius, material = 10, 154, ring.material
    plain = math.sqrt(material.youngs_modulus / material.density * thickness**2 / 12 * 7.2) / radius**2 / (2 * math.pi)
    assert modes.names() == ["2 nodal diameters, in-plane"]
    assert plain / math.sqrt(1.4) < modes.frequency[0] < 1.1 * plain
