"""`amount: auto`, judged by the solved contact: the tip carries nothing, and with less relief it does."""

from dataclasses import replace

import numpy as np
import pytest
from gears import FZG_C, PAPER, make_pair, relieved, with_both

from pitchline.fem import ContactModel, size_tip_relief
from pitchline.fem.contact.cycle import tip_corner_share
from pitchline.fem.contact.sizing import tip_relief
from pitchline.geometry import DesignError, Rack, Relief, check_pair, collect_notices, find_material


@pytest.mark.parametrize("start", [(79, 116), (73, 110)], ids=["short", "beyond long"])
def test_auto_relief_is_the_least_that_unloads_the_tips(start):
    def with_amounts(pair, amounts):
        gears = (replace(g, tip_relief=Relief(a, d)) for g, a, d in zip(pair.gears, amounts, start, strict=True))
        return replace(pair, **dict(zip(("pinion", "wheel"), gears, strict=True)))

    def tip_shares(pair):
        solution = ContactModel(pair).solve(3e5, [0, pair.contact_ratio])
        at_ends = np.isclose(solution.pair_position, [[0], [pair.contact_ratio]])
        return solution.load_share[at_ends]

    sized = size_tip_relief(ContactModel(with_amounts(FZG_C, (0, 0))), 3e5)
    assert tip_shares(sized).tolist() == [0, 0]
    less = with_amounts(FZG_C, [0.98 * gear.tip_relief.amount for gear in sized.gears])
    assert (tip_shares(less) > 0).all()


def test_auto_relief_ignores_the_hubs_wind_up():
    amounts = [
        size_tip_relief(ContactModel(with_both(relieved(PAPER, 0, 304), bore=bore)), 1.6e6).wheel.tip_relief.amount
        for bore in (100, 12.7)
    ]
    assert amounts[1] == pytest.approx(amounts[0], rel=0.01)


def to_size(pair, length, shape="linear"):
    starts = pair.relief_start_diameter(length)
    pinion, wheel = (replace(g, tip_relief=Relief(0, d, shape)) for g, d in zip(pair.gears, starts, strict=True))
    return ContactModel(replace(pair, pinion=pinion, wheel=wheel), mesh="coarse")


def torque_of(pair, load_per_module):
    return load_per_module * pair.pinion.module * pair.face_width * pair.pinion.reference_radius


def assert_clears_the_tips(model, torque):
    with collect_notices():
        sized = model.with_pair(size_tip_relief(model, torque))
    assert tip_corner_share(model.solve(torque, 60)) > 0
    assert tip_corner_share(sized.solve(torque, 60)) == 0


@pytest.mark.parametrize("load", [30, 120])
def test_a_short_relief_just_above_a_contact_ratio_of_two(load):
    pair = make_pair((43, 61), 20, 200, shift=(0.447, 0.362), angle=17.5, rack=Rack(1.2, 1.45, 0.25))
    assert 2 < pair.contact_ratio < 2.1
    assert_clears_the_tips(to_size(pair, 0.5), torque_of(pair, load))


@pytest.mark.parametrize("seed", range(12))
def test_long_and_short_reliefs_are_sized_at_any_contact_ratio(seed):
    rng = np.random.default_rng(seed)
    addendum, angle = [(0.8, 25), (1, 20), (1.2, 17.5), (1.35, 17.5)][seed % 4]
    teeth, shift = rng.integers(36, 90, 2).tolist(), rng.uniform(0, 0.4, 2)
    pair = make_pair(teeth, 3, 30, shift=shift, angle=angle, rack=Rack(addendum, addendum + 0.25, 0.25))
    check_pair(pair)
    for length in (0.5, 1):
        model = to_size(pair, length, rng.choice(["linear", "rounded", "parabolic"]))
        assert_clears_the_tips(model, torque_of(pair, rng.uniform(20, 80)))


@pytest.mark.parametrize(
    ("pair", "pitches"),
    [
        (FZG_C, 0.46243),
        (make_pair((30, 30), 3, 30, rack=Rack(0.6, 0.85, 0.25)), 0.1),
        (make_pair((30, 30), 3, 30, helix=30, rack=Rack(0.6, 0.85, 0.25)), 0.1),
        (make_pair((43, 61), 3, 30, shift=(0.447, 0.362), angle=17.5, rack=Rack(1.2, 1.45, 0.25)), 0.5),
    ],
    ids=["1.46", "just over 1", "under 1", "just over 2"],
)
def test_the_length_of_a_long_relief(pair, pitches):
    for gear, diameter in zip(pair.gears, pair.relief_start_diameter(), strict=True):
        rolled = gear.roll_length(gear.tip_radius) - gear.roll_length(diameter / 2)
        assert rolled / pair.path.base_pitch == pytest.approx(pitches, rel=1e-4)


def test_a_tip_that_an_undercut_keeps_out_of_contact_needs_no_relief():
    pair = make_pair((14, 60), 3, 30, shift=(-0.3, 0))
    with collect_notices() as notices:
        sized = size_tip_relief(to_size(pair, 0.5), torque_of(pair, 40), ("wheel",))
    assert sized.wheel.tip_relief.amount == 0
    assert "relief_not_needed" in [notice.code for notice in notices]


def test_a_tip_that_another_modification_has_cleared_needs_no_relief():
    model = to_size(with_both(FZG_C, profile_crowning=0.04), 0.5)
    assert [gear.tip_relief.amount for gear in size_tip_relief(model, 1e5).gears] == [0, 0]


@pytest.mark.parametrize(
    ("pair", "length", "torque", "cause"),
    [
        (FZG_C, 0.02, 3e5, "its start touches"),
        (with_both(FZG_C, material=find_material("POM")), 3, 8e4, "also thins the tooth"),
        (make_pair((30, 30), 3, 30, rack=Rack(0.56, 0.85, 0.25)), 1, 2e5, "itself at the other end"),
    ],
)
def test_a_tip_that_cannot_be_unloaded_is_refused_with_its_cause_and_no_new_mesh(
    pair, length, torque, cause, monkeypatch
):
    meshed, real = set(), tip_relief.tip_overlap
    monkeypatch.setattr(
        tip_relief, "tip_overlap", lambda model, torque: meshed.add(model.meshed) or real(model, torque)
    )
    with pytest.raises(DesignError, match=cause) as refused:
        size_tip_relief(to_size(pair, length), torque)
    assert "tip_relief" in refused.value.key
    assert len(meshed) == 1
