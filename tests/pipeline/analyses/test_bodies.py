"""A rim, a web and a hub through the workflow, and a gear cut on its shaft."""

import math

import pytest
from body_cases import OFFSET_WEB, small
from running import workflow

from pitchline.pipeline import WorkflowError, load_workflow, run
from pitchline.pipeline.exporting import export
from pitchline.pipeline.report.display import Display
from pitchline.pipeline.report.gears.tables import gear_tables
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.solving.dimensions import dimensions
from pitchline.pipeline.workflow.merging import merge

SHAFT = {"sections": [{"length": 100, "diameter": 30}], "gear_at": 30, "torque_at": 0, "bearings": [0, 100]}
ON_SHAFT = workflow(pair={"pinion": {"bore": 0, "shaft": SHAFT, "helix_slope": "auto"}}, model={"mesh": "coarse"})


def case_of(source):
    return Case(load_workflow(source).variants[0])


def table_of(source):
    tables = gear_tables([case_of(source)], solved=False)
    return {row[0]: row[1].replace("\N{NO-BREAK SPACE}", " ") for table in tables for row in Display().table(table)[1]}


@pytest.mark.parametrize(
    ("change", "key", "cause"),
    [
        ({"rim_diameter": 47}, "rim_diameter", "cuts through its root circle"),
        ({"rim_diameter": 46}, "rim_diameter", "next to no rim"),
        ({"hub_diameter": 38}, "hub_diameter", "no room for a web"),
        ({"hub_diameter": 15}, "hub_diameter", "inside its bore of 16 mm"),
        ({"web_width": 13, "web_offset": 0}, "web_width", "more than the gear's width of 12 mm"),
        ({"web_offset": -4.5}, "web_offset", "stands 0.5 mm out of an end face"),
        ({"web_width": 0.2}, "web_width", "under 0.1 modules"),
    ],
)
def test_a_body_that_does_not_fit_is_refused(change, key, cause):
    with pytest.raises(WorkflowError, match=rf"pair\.wheel\.body\.{key}: .*{cause}"):
        run(small(OFFSET_WEB | change))


def test_mass_and_inertia_lack_the_rings_beside_the_web():
    disc, webbed = (dimensions(case_of(small(body))) for body in (None, OFFSET_WEB))
    density = 1e12 * case_of(small(None)).pair.wheel.material.density
    removed = density * math.pi * 0.008 * (0.019**2 - 0.011**2)
    assert disc.mass_kg.wheel - webbed.mass_kg.wheel == pytest.approx(removed)
    assert disc.inertia_kg_m2.wheel - webbed.inertia_kg_m2.wheel == pytest.approx(removed * (0.019**2 + 0.011**2) / 2)
    # Teeth and gaps are about equal on the reference circle.
    assert disc.mass_kg.wheel == pytest.approx(density * math.pi * 0.012 * (0.02625**2 - 0.008**2), rel=0.04)
    assert table_of(small(OFFSET_WEB))["Web width"] == "– / 4 mm"


def test_a_gear_cut_on_its_shaft_has_no_hole():
    cut, bored = (dimensions(case_of(source), solved=False) for source in (ON_SHAFT, workflow()))
    density = 1e12 * case_of(workflow()).pair.wheel.material.density
    assert cut.bore_mm.pinion == 0
    assert cut.mass_kg.pinion - bored.mass_kg.pinion == pytest.approx(density * math.pi * 0.015**2 * 0.014)
    table = table_of(ON_SHAFT)
    assert table["Bore"] == "cut on its shaft / 30 mm"
    assert table["Helix slope"].startswith("auto")


@pytest.mark.slow
def test_a_deck_says_that_the_shaft_is_left_out(tmp_path):
    exported = export(merge(ON_SHAFT, {"pair": {"pinion": {"helix_slope": None}}}), "inp", tmp_path)
    assert any("shaft and bearings are left out" in warning.message for warning in exported.warnings["base"])
    assert "shafts and bearings are left out. Their misalignment" in exported.files[0].read_text()


@pytest.fixture(scope="module")
def thin_rim():
    curve = {"cycles": [1e3, 1e7], "amplitude": [900, 250]}
    analyses = {"static": {"positions": 8}, "root_stress": {}, "life": {"curve": curve, "mean_stress": "none"}}
    return run(small(OFFSET_WEB | {"rim_diameter": 44}, analyses)).variants["base"]


def test_life_rates_the_point_of_a_rim_that_swings_furthest(thin_rim):
    life, rim = thin_rim.life, thin_rim.root_stress.rim.wheel
    assert thin_rim.root_stress.rim.pinion is None
    assert rim.max_stress_mpa == pytest.approx(thin_rim.static.peak_root_stress_mpa.wheel, rel=1e-5)
    assert rim.place == "loaded fillet"
    assert life.place.wheel != "loaded fillet"
    assert life.max_stress_mpa.wheel < rim.max_stress_mpa
    assert 2 * life.equivalent_stress_mpa.wheel > 1.05 * (rim.max_stress_mpa - rim.min_stress_mpa)


def test_the_cross_checks_compare_the_full_disc(thin_rim):
    of_disc = run(small(None, {"static": {"positions": 8}})).variants["base"].checks
    assert [check.fe for check in thin_rim.checks] == [check.fe for check in of_disc]
    assert all("full discs" in check.note for check in thin_rim.checks)


def test_a_helical_web_is_checked_only_in_its_section():
    checks = run(small(OFFSET_WEB, {"static": {"positions": 4}}, helix_angle=15)).variants["base"].checks
    assert [(check.model, check.within) for check in checks] == [("boundary elements", True)] * 3
