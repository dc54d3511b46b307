"""The designs on a failure map keep what carries their teeth."""

from dataclasses import replace

import pytest
from gears import make_pair

from pitchline.analytics.durability.failure_search import _with_teeth
from pitchline.geometry import Bearing, Body, Shaft, ShaftSection


def test_other_teeth_keep_the_shaft_the_hub_and_the_thickness_of_the_rim():
    pair = make_pair((20, 50), 4, 40)
    shaft = Shaft(
        sections=(ShaftSection(length=200, diameter=50),), gear_at=100, bearings=(Bearing(at=0), Bearing(at=200))
    )
    wheel = replace(pair.wheel, bore=45, body=Body(rim_diameter=170, hub_diameter=70, web_width=10))
    other = _with_teeth(replace(pair, pinion=replace(pair.pinion, bore=0, shaft=shaft), wheel=wheel), 24)
    assert (other.pinion.bore, other.wheel.bore, other.wheel.teeth) == (0, 45, 60)
    assert other.wheel.body.rim_diameter == pytest.approx(170 + 10 * 4)
