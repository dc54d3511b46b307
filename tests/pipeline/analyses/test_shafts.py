"""Shafts, bearings and automatic lead corrections in a workflow."""

import csv
import json
import math

import numpy as np
import pytest
from running import workflow

from pitchline.pipeline import WorkflowError, load_workflow, run

SHAFT = {
    "sections": [{"length": 100, "diameter": 36}, {"length": 30, "diameter": 40}],
    "gear_at": 120,
    "torque_at": 0,
    "bearings": [{"at": 20, "axial": True}, {"at": 80, "stiffness": 500}],
}
BALLS = {"count": 9, "diameter": 11, "pitch_diameter": 55}
FORCE = 200e3 / (36 * math.cos(math.radians(20)))


def on_shaft(pinion=(), shaft=(), pair=(), **changes):
    pair = {"pinion": {"bore": 0, "shaft": SHAFT | dict(shaft)} | dict(pinion)} | dict(pair)
    return workflow(
        **{"pair": pair, "model": {"mesh": "coarse"}, "analyses": {"static": {}, "checks": False}} | changes
    )


def solved(data, folder):
    run(data, out=folder, report=False)
    return json.loads((folder / "results.json").read_text("utf-8"))["variants"]


def test_the_results_and_tables_of_an_overhung_pinion(tmp_path):
    static = solved(on_shaft(analyses={"static": {"positions": [0.8]}, "checks": False}), tmp_path)["base"]["static"]
    shaft, face = static["shafts"]["pinion"], static["face"]
    assert static["shafts"]["wheel"] is None
    centre = 120 + np.average(face["face_position_mm"], weights=face["mean_load_n_per_mm"])
    assert shaft["bearing_load_n"] == pytest.approx([FORCE * (centre - 80) / 60, FORCE * (centre - 20) / 60], 1e-3)
    assert np.interp([20, 80], shaft["position_mm"], shaft["deflection_um"]) == pytest.approx(
        [0, shaft["bearing_load_n"][1] / 500]
    )
    assert shaft["bearing_stiffness_n_per_um"] == [None, 500]
    assert shaft["misalignment_um"]["bearings"] == pytest.approx(shaft["bearing_load_n"][1] / 500 * 14 / 60)
    assert face["misalignment_um"] == pytest.approx(sum(shaft["misalignment_um"].values()))
    assert np.mean(face["line_load_n_per_mm"], axis=1) == pytest.approx([FORCE / 14])
    with next(tmp_path.rglob("static_bearings.csv")).open(encoding="utf-8-sig") as file:
        assert [float(row["load_n"]) for row in csv.DictReader(file)] == pytest.approx(shaft["bearing_load_n"], 1e-5)


@pytest.mark.slow
def test_the_report_draws_the_shaft_and_tells_the_sized_amounts(tmp_path):
    run(on_shaft({"helix_slope": "auto"}), out=tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8").replace("&#39;", "'")
    for words in ("The pinion's shaft", "Bearing loads", "sizes the pinion's helix slope", "the housing is rigid"):
        assert words in page
    assert "Shafts, bearings and housing do not yield" not in page


def test_auto_follows_the_torque_and_each_flank_with_keys_of_its_own(tmp_path):
    sweep = {"load.torque": [100, 200, -200]}
    data = on_shaft({"helix_slope": "auto", "coast": {"crowning": 2}}, pair={"helix_angle": 20}, sweep=sweep)
    light, heavy, coasting = (each["geometry"] for each in solved(data, tmp_path).values())
    assert heavy["helix_slope_um"]["pinion"] == pytest.approx(2 * light["helix_slope_um"]["pinion"], 0.05)
    other_hand = on_shaft({"helix_slope": "auto", "crowning": 2}, pair={"helix_angle": -20})
    mirrored = solved(other_hand, tmp_path / "mirrored")["base"]["geometry"]
    assert heavy["coast_helix_slope_um"] == pytest.approx(mirrored["helix_slope_um"])
    for key in ("helix_slope_um", "coast_helix_slope_um"):
        assert coasting[key] == pytest.approx(heavy[key])
    with (tmp_path / "sweep.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert float(rows[1]["pinion_helix_slope_um"]) == pytest.approx(heavy["helix_slope_um"]["pinion"], 1e-5)


def test_auto_makes_the_model_solid_and_works_beside_a_sized_tip_relief(tmp_path):
    gear = {"crowning": "auto", "tip_relief": {"amount": "auto"}}
    data = workflow(pair={"pinion": gear}, model={"mesh": "coarse"}, analyses={"static": {}, "checks": False})
    found = solved(data, tmp_path)["base"]
    assert found["static"]["face"]["face_load_factor"] < 1.03
    assert found["geometry"]["tip_relief_um"]["pinion"] > 10
    with pytest.raises(WorkflowError, match="plane model cannot size"):
        run(data | {"model": {"kind": "plane_strain"}}, out=tmp_path, report=False)


def test_a_web_counts_in_the_misalignment_and_in_the_rating(tmp_path):
    """Under the sized slope the load is even, so the parts must cancel it."""
    wheel = {"body": {"rim_diameter": 80, "hub_diameter": 45, "web_width": 4, "web_offset": 5}}
    data = on_shaft(
        {"helix_slope": "auto"}, pair={"wheel": wheel}, analyses={"static": {}, "rating": {}, "checks": False}
    )
    found = solved(data, tmp_path)["base"]
    face, slope = found["static"]["face"], found["geometry"]["helix_slope_um"]["pinion"]
    assert face["web_misalignment_um"] < -3
    assert face["misalignment_um"] + face["web_misalignment_um"] == pytest.approx(
        -slope, abs=0.1 * face["misalignment_um"]
    )
    assert found["rating"]["khbeta_method"] == "worst_contact"


def test_the_optimiser_finds_a_slope_between_those_of_its_torques(tmp_path):
    sized = solved(on_shaft({"helix_slope": "auto"}), tmp_path / "auto")["base"]["geometry"]["helix_slope_um"]["pinion"]
    options = {"vary": {"pair.pinion.helix_slope": [-20, 0]}, "torques": [50, 200], "evaluations": 24, "map_points": 0}
    options["minimise"] = "static.face.face_load_factor"
    found = solved(on_shaft(analyses={"optimise": options}, friction=None), tmp_path / "best")["base"]["optimise"]
    assert sized < found["best"]["pair.pinion.helix_slope"] < sized / 4
    assert found["value"] < found["baseline_value"]


def test_a_sweep_or_a_variant_changes_one_item_of_a_list():
    data = on_shaft(shaft={"bearings": [20, 80]})
    variant = load_workflow(data).variants[0].changed({"pair.pinion.shaft.bearings.1.stiffness": "4e8 N/m"})
    assert [variant.value(f"pair.pinion.shaft.bearings.1.{key}") for key in ("at", "stiffness")] == [80, 400]
    assert load_workflow(data | {"sweep": {"pair.pinion.shaft.sections.0.diameter": [30, "1.5 in"]}}).sweep
    for key, words in (("sections.diameter", "Number the item"), ("sections.2.diameter", "has no item 2")):
        with pytest.raises(WorkflowError, match=words):
            load_workflow(data | {"sweep": {f"pair.pinion.shaft.{key}": [30, 40]}})


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"shaft": {"bearings": [20]}}, "shaft.bearings", "one bearing cannot stand"),
        ({"shaft": {"bearings": [20, 20]}}, "shaft.bearings", "both at 20"),
        ({"shaft": {"bearings": [20, 140]}}, "bearings[1].at", "off the shaft"),
        ({"shaft": {"bearings": [20, 118]}}, "bearings[1].at", "within the pinion's face"),
        ({"shaft": {"gear_at": 126}}, "shaft.gear_at", "is off its end"),
        ({"shaft": {"torque_at": 120}}, "shaft.torque_at", "within the pinion's face"),
        ({"shaft": {"bearings": [20, 80]}, "pair": {"helix_angle": 10}}, "shaft.bearings", "takes the thrust"),
        ({"shaft": {"sections": {"length": 130, "diameter": 30, "bore": 30}}}, "sections[0].bore", "leaves nothing"),
        (
            {"shaft": {"sections": {"length": 130, "diameter": 80}}, "pinion": {"face_width": 10}},
            "sections",
            "into each",
        ),
        ({"shaft": {"bearings": [20, {"at": 80, "stiffness": 4e8}]}}, "stiffness", "N/µm"),
        ({"shaft": {"bearings": [20, {"at": 80, "balls": BALLS | {"clearance": 15}}]}}, "clearance", "mean 15 µm"),
        ({"shaft": {"bearings": [20, {"at": 80, "balls": BALLS | {"count": 30}}]}}, "balls.count", "do not fit"),
        ({"shaft": {"bearings": [20, {"at": 80, "balls": BALLS, "stiffness": 9}]}}, "balls", "Keep one"),
        ({"pinion": {"bore": 30}}, "pinion.bore", "does not go over its shaft"),
        ({"pinion": {"shaft": None}}, "pinion.bore", "there is no shaft"),
        ({"model": {"kind": "plane_strain"}}, "model.kind", "cannot hold a helix, a shaft"),
    ],
)
def test_what_cannot_stand_is_refused_at_its_key(changes, key, words, tmp_path):
    with pytest.raises(WorkflowError, match=words) as refused:
        run(on_shaft(**changes), out=tmp_path, report=False)
    assert refused.value.problems[0].key.endswith(key)


def test_two_axial_bearings_would_stop_a_double_helix_from_centring(tmp_path):
    wheel = {"bore": 40, "shaft": SHAFT}
    with pytest.raises(WorkflowError, match="Let one shaft float"):
        run(on_shaft(pair={"helix_angle": 25, "double_helical": True, "wheel": wheel}), out=tmp_path, report=False)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"shaft": {"torque_at": None}}, "torque_end"),
        ({"pinion": {"bore": 45}}, "loose_fit"),
        ({"pinion": {"bore": None}, "shaft": {"gear_at": 100}}, "loose_fit"),
        ({"shaft": {"bearings": [20, {"at": 80, "balls": BALLS | {"diameter": 5}}]}}, "bearing_overload"),
        ({"shaft": {"sections": [{"length": 15, "diameter": 8}, {"length": 115, "diameter": 40}]}}, "shaft_yields"),
        ({"shaft": {"sections": {"length": 130, "diameter": 55, "bore": 48}}}, "thin_wall"),
    ],
)
def test_what_is_assumed_is_told(changes, code, tmp_path):
    assert code in {warning["code"] for warning in solved(on_shaft(**changes), tmp_path)["base"]["warnings"]}
