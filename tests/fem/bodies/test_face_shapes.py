"""A solid in a few shapes along its face, against the same solid with all of them."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from gears import FZG_C, H501, make_pair

from pitchline.fem import ContactModel
from pitchline.fem.bodies import face_shapes
from pitchline.fem.compliance.gear_model import GearModel, gear_model
from pitchline.fem.compliance.store import forget_tables
from pitchline.fem.meshing.resolution import resolution
from pitchline.geometry.lazy import cached_property

OVERHUNG = replace(H501, pinion=replace(H501.pinion, face_width=40), face_offset=5)
STEEP = make_pair((17, 33), 2, 30, helix=44)
HERRINGBONE = make_pair((20, 31), 3, 24, helix=25, helix_gap=0.0)


@pytest.fixture
def afresh():
    def forget():
        forget_tables()
        gear_model.cache_clear()

    def solve(pair):
        forget()
        return ContactModel(replace(pair, misalignment=0.01), "solid", "coarse").solve(3e5, 6)

    yield solve
    forget()


@pytest.mark.parametrize(
    "pair", [FZG_C, H501, OVERHUNG, HERRINGBONE, STEEP], ids=["spur", "helical", "overhung", "herringbone", "steep"]
)
def test_the_shapes_left_out_change_little(pair, afresh, monkeypatch):
    few = afresh(pair)
    monkeypatch.setattr(GearModel, "_shape_counts", lambda _: None)
    every = afresh(pair)
    # Leaving shapes out can only stiffen. The bounds are a quarter and a half of those of the reference cases.
    assert (few.transmission_error <= every.transmission_error * (1 + 1e-4)).all()
    assert few.transmission_error == pytest.approx(every.transmission_error, rel=0.004)
    for own, full in zip(few.root_stress, every.root_stress, strict=True):
        assert own.max() == pytest.approx(full.max(), rel=0.0125)


def test_two_half_problems_give_what_the_whole_one_gives(afresh, monkeypatch):
    monkeypatch.setattr(GearModel, "_shape_counts", lambda _: None)
    halves = afresh(FZG_C)
    assert len(face_shapes.families(gear_model(FZG_C.pinion, halves.model.resolution).body)) == 2
    monkeypatch.setattr(face_shapes, "is_symmetric", lambda _: False)
    whole = afresh(FZG_C)
    assert halves.force == pytest.approx(whole.force, abs=1e-3 * whole.force.max())
    assert halves.transmission_error == pytest.approx(whole.transmission_error, rel=1e-5)
    assert halves.fillet_stress.wheel == pytest.approx(
        whole.fillet_stress.wheel, abs=1e-3 * whole.root_stress.wheel.max()
    )


def test_a_face_gets_elements_for_its_width_until_it_is_told_otherwise():
    widths = (10, 20, 40, 80)
    found = [resolution(make_pair((40, 80), 1, width, helix=15), "solid", "normal") for width in widths]
    assert [each.is_capped for each in found] == [False, False, False, True]
    assert all(width / each.elements < 2 for width, each in zip(widths[:3], found, strict=False))


def test_a_face_too_wide_for_its_elements_warns():
    def codes(width):
        model = ContactModel(make_pair((30, 30), 1, width), "solid", "coarse")
        return [notice.code for notice in model.solve(100 * width, 2).limits]

    assert "coarse_face" in codes(70)
    assert "coarse_face" not in codes(12)


def test_two_threads_can_each_work_out_a_cached_property():
    both_inside = threading.Barrier(2, timeout=20)

    class Slow:
        @cached_property
        def arrival(self):
            return both_inside.wait()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(lambda each: each.arrival, [Slow(), Slow()])) == [0, 1]
