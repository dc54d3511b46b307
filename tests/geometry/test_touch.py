"""The quick ways to the touch and to a checked tip, against the slow ones."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from gears import drawn_pair

from pitchline.geometry import DesignError, Relief, check_pair, collect_notices
from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.designs import Designs
from pitchline.geometry.feasibility import of_gear
from pitchline.geometry.touch import descent, first_touch
from pitchline.geometry.touch.held_wheel import HeldWheel


def working_pairs(count):
    for seed in range(count):
        with suppress(DesignError):
            pair = drawn_pair(seed)
            check_pair(pair)
            yield pair


def test_no_point_of_the_wheels_flank_touches_sooner():
    pairs = list(working_pairs(40))
    assert len(pairs) > 15
    for pair in pairs:
        position = np.linspace(-0.4, pair.contact_ratio + 0.4, 41)
        touch, module = first_touch(pair, position), pair.pinion.module
        teeth = HeldWheel.at(Designs([pair]), np.zeros(41, dtype=np.intp), position)
        radii = np.linspace(form(pair.wheel).radius, teeth.profiles.wheel.top, 3000)[:, None] + 0 * position
        least = teeth.penalised_gap(teeth.trial(radii)).min(axis=0)
        there = teeth.penalised_gap(teeth.trial(touch.radius.wheel))
        # No load that the model takes closes a wider gap.
        near = touch.on_flank & (least < 0.3 * module)
        assert (touch.gap <= least + 1e-7 * module)[near].all()
        assert touch.gap[near] == pytest.approx(there[near], abs=1e-6 * module)


def test_a_descent_that_does_not_settle_is_searched_for(monkeypatch):
    pair = next(working_pairs(10))
    position = np.linspace(-0.2, pair.contact_ratio + 0.2, 30)
    settled = first_touch(pair, position)
    monkeypatch.setattr(descent, "_MOST_STEPS", 0)
    assert first_touch(pair, position).gap == pytest.approx(settled.gap, abs=1e-5 * pair.pinion.module)


def test_a_tip_is_passed_unseen_only_if_it_would_pass(monkeypatch):
    def verdict(pair):
        try:
            with collect_notices() as notices:
                check_pair(pair)
        except DesignError as error:
            return str(error)
        return notices

    rng, pairs = np.random.default_rng(0), []
    for pair in working_pairs(40):
        for amount in pair.pinion.module * 10 ** rng.uniform(-2.5, -0.3, 6):
            start = 2 * pair.pinion.edge_radius - pair.pinion.module * rng.uniform(0.2, 2)
            relief = Relief(amount, start, rng.choice(["linear", "parabolic"]))
            pairs.append(replace(pair, pinion=replace(pair.pinion, tip_relief=relief)))
    quick = list(map(verdict, pairs))
    monkeypatch.setattr(of_gear, "_most_off_the_tip", lambda *_: math.inf)
    assert quick == list(map(verdict, pairs))
    assert 10 < sum(isinstance(each, str) for each in quick) < len(quick) - 10


def test_a_touch_on_the_path_needs_no_search(monkeypatch):
    searched, real = [], descent.search
    monkeypatch.setattr(descent, "search", lambda teeth: searched.append(teeth.position) or real(teeth))
    for pair in working_pairs(40):
        first_touch(pair, np.linspace(pair.path.first, pair.path.last, 97))
    assert not searched
