"""The Python entry point and the files that it writes."""

import csv
import errno
import json
import math

import meshio
import numpy as np
import pytest
from running import ROOT, workflow

from pitchline.fem import Field
from pitchline.geometry import collect_notices
from pitchline.pipeline import WorkflowError, output, run, write_results
from pitchline.pipeline.report import pictures
from pitchline.pipeline.storage.file_names import file_stems
from pitchline.pipeline.storage.publishing import checksums

RELIEF = {"pair": {gear: {"tip_relief": {"amount": "auto"}} for gear in ("pinion", "wheel")}}


@pytest.fixture(scope="module")
def results():
    return run(workflow(variants={"plain": {}, "=long/../relief": RELIEF}))


def codes(variant):
    return {notice.code for notice in variant.warnings}


def test_the_json_has_the_promised_keys(results):
    data = json.loads(json.dumps(results.to_dict(), allow_nan=False))
    plain = data["variants"]["plain"]
    assert data["format"] == 1
    assert plain["geometry"]["centre_distance_mm"] == pytest.approx(91.5001, rel=1e-6)
    assert plain["geometry"]["tip_diameter_mm"] == pytest.approx({"pinion": 82.6353, "wheel": 118.5435})
    lists = ("position", "transmission_error_um", "mesh_stiffness_n_per_um", "max_contact_pressure_mpa", "edge_contact")
    assert {len(plain["static"][key]) for key in lists} == {len(plain["static"]["root_stress_mpa"]["wheel"])} == {40}
    assert plain["static"]["te_peak_to_peak_um"] == pytest.approx(np.ptp(plain["static"]["transmission_error_um"]))
    assert {"quantity", "model", "fe", "closed_form", "deviation", "band", "within"} <= set(plain["checks"][0])
    assert set(plain["warnings"][0]) == {"code", "message"}
    assert list(data["comparison"]) == ["=long/../relief"]


def test_the_harmonics_rebuild_the_transmission_error(results):
    static = results.variants["=long/../relief"].static
    angles = 2 * np.pi * np.outer(static.position, np.arange(1, 9)) + np.radians(static.te_harmonic_phase_deg)
    rebuilt = static.te_mean_um + np.cos(angles) @ static.te_harmonics_um
    assert rebuilt == pytest.approx(static.transmission_error_um, abs=0.1 * static.te_peak_to_peak_um)


def test_a_long_relief_flattens_the_error_and_cuts_the_loss(results):
    plain, relieved = results.variants.values()
    change = results.comparison["=long/../relief"]
    assert change["te_peak_to_peak_change_percent"] < -70
    assert change["efficiency_change_percent"] == pytest.approx(
        100 * (relieved.efficiency.mean - plain.efficiency.mean)
    )
    assert change["efficiency_change_percent"] > 0
    tips = [variant.static.points.pinion["tip"].displacement_um / 1000 for variant in (plain, relieved)]
    assert change["deformation_efficiency_change_percent"] == pytest.approx(
        -100 * (tips[1] - tips[0]) / 41.31765 / (50 * math.pi)
    )
    assert relieved.geometry.tip_relief_um.pinion == pytest.approx(
        relieved.static.tip_relief_estimate_um.pinion, rel=0.3
    )


def test_nearly_rigid_teeth_lose_what_gearpie_says():
    stiff = {"material": {"youngs_modulus": 1.5e6, "poisson_ratio": 0.3}}
    oil = {"viscosity": 13.28, "roughness": [0.4, 0.31], "lubricant_factor": 0.846}
    efficiency = run(workflow(pair={"pinion": stiff, "wheel": stiff}, friction=oil)).variants["base"].efficiency
    assert efficiency.friction_coefficient == pytest.approx(0.04487, rel=1e-3)
    # GEARpie's methods span 274 to 280 W for rigid teeth.
    assert efficiency.power_loss_w == pytest.approx(277, rel=0.025)


def test_listed_positions_still_get_a_whole_cycles_figures(results):
    listed = run(workflow(analyses={"static": {"positions": [0.7]}})).variants["base"]
    whole = results.variants["plain"]
    assert listed.static.transmission_error_um == pytest.approx(whole.static.transmission_error_um[[28]], rel=1e-5)
    assert listed.static.te_peak_to_peak_um == pytest.approx(whole.static.te_peak_to_peak_um, rel=0.01)
    assert listed.efficiency.mean == whole.efficiency.mean


def test_efficiency_comes_only_with_speed_and_friction():
    assert list(run(workflow(friction=None)).variants["base"].analyses) == ["static", "checks"]
    with pytest.raises(WorkflowError, match="efficiency needs it"):
        run(workflow(friction=None, analyses={"efficiency": {}}))


def test_the_papers_relief_solves_with_a_warning_and_its_small_bore_stays_in_band():
    gear = {
        "teeth": 60,
        "bore": 12.7,
        "material": "AISI 4340",
        "tip_relief": {"amount": "1.1159 mm", "start_diameter": 300},
    }
    paper = run({"pair": {"module": 5, "face_width": 90, "pinion": gear, "wheel": gear}, "load": {"torque": 1600}})
    variant = paper.variants["base"]
    assert "relief_too_large" in codes(variant)
    # One pair carries at every moment, so the swing is the unloaded one, within the teeth's 10 µm of deflection.
    swing = np.ptp(variant.static.unloaded_transmission_error_um)
    assert variant.static.te_peak_to_peak_um == pytest.approx(swing, abs=10)
    assert all(check.within for check in variant.checks if "stiffness" in check.quantity)


def test_an_inch_gear_equals_its_metric_twin(results):
    inch = workflow(
        pair={"diametral_pitch": 25.4 / 4.5, "face_width": f"{14 / 25.4} in"}, load={"torque": "147.5124 lbf*ft"}
    )
    error = run(inch).variants["base"].static.transmission_error_um
    assert error == pytest.approx(results.variants["plain"].static.transmission_error_um, rel=1e-5)


def test_nothing_is_written_unless_asked(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run(workflow())
    assert list(tmp_path.iterdir()) == []


def test_the_files_hold_the_results_and_names_stay_text(results, tmp_path, monkeypatch):
    monkeypatch.setattr(pictures.sys, "executable", "/bin/false")
    with collect_notices() as notices:
        write_results(results, tmp_path)
    assert [notice.code for notice in notices] == ["pictures_missing"]
    assert "This picture could not be drawn" in (tmp_path / "report.html").read_text("utf-8")
    with (tmp_path / "static.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert {row["variant"] for row in rows} == {"plain", "'=long/../relief"}
    errors = [float(row["transmission_error_um"]) for row in rows[:40]]
    assert errors == pytest.approx(results.variants["plain"].static.transmission_error_um)
    field = meshio.read(tmp_path / "fields" / "long_relief-wheel.vtu")
    assert np.linalg.norm(field.points - [0, 91.5001, 0], axis=1).max() == pytest.approx(118.5435 / 2, rel=1e-5)


@pytest.mark.parametrize(("nodes", "is_compressed"), [(600, False), (60_000, True)])
def test_only_a_large_field_is_compressed(tmp_path, nodes, is_compressed):
    points = np.arange(3.0 * nodes).reshape(nodes, 3)
    field = Field(points, "triangle6", np.arange(nodes).reshape(-1, 6), points / 4, np.ones((6, nodes)))
    output.write_field(tmp_path / "gear.vtu", field)
    assert (b"ZLib" in (tmp_path / "gear.vtu").read_bytes()[:300]) == is_compressed
    assert (meshio.read(tmp_path / "gear.vtu").point_data["displacement_mm"] == points / 4).all()


def test_file_names_are_safe_and_distinct():
    stems = file_stems(["../a", "A", "a?", "", "CON", "齿轮"])
    assert list(stems.values()) == ["a", "A_2", "a_3", "variant", "CON_2", "齿轮"]


def test_a_rerun_removes_only_its_own_stale_files(results, tmp_path):
    write_results(results, tmp_path, report=False)
    (tmp_path / "notes.txt").write_text("mine")
    (tmp_path / "summary.csv").write_text("edited")
    write_results(run(workflow(analyses={"static": {}, "checks": False})), tmp_path, report=False)
    assert not (tmp_path / "checks.csv").exists()
    assert [(tmp_path / name).read_text() for name in ("notes.txt", "summary.kept1.csv")] == ["mine", "edited"]


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left on device")])
def test_a_failure_while_writing_leaves_the_earlier_results_whole(results, tmp_path, monkeypatch, failure):
    write_results(run(workflow()), tmp_path, report=False)
    before = checksums(tmp_path)

    def fail(*_):
        raise failure

    monkeypatch.setattr(output, "write_csv", fail)
    with pytest.raises(type(failure)):
        write_results(results, tmp_path, report=False)
    assert checksums(tmp_path) == before


def test_a_notebook_gets_tables_and_plots(results):
    assert "&lt;table&gt;" in results._repr_html_()
    assert "Transmission error" in results.variants["plain"]._repr_html_()


def test_a_solid_run_reports_the_face(tmp_path):
    (tmp_path / "flank.csv").write_text("diameter,-6,6\n45,0,8\n53,0,8\n")
    twin = {"teeth": 24, "material": "steel"}
    pair = {"module": 2, "face_width": 12, "helix_angle": 20, "pinion": twin, "wheel": twin}
    variants = {"even": {}, "tilted": {"pair": {"wheel": {"deviations": str(tmp_path / "flank.csv")}}}}
    given = {"pair": pair, "load": {"torque": 60, "speed": 900}, "friction": 0.05, "model": {"mesh": "coarse"}}
    even, tilted = run(given | {"variants": variants}).variants.values()
    tangential = 6e4 / (24 / math.cos(math.radians(20)))
    radial = tangential * math.tan(math.radians(20)) / math.cos(math.radians(20))
    face = even.static.face
    forces = face.tangential_force_n, face.axial_force_n, face.radial_force_n
    assert forces == pytest.approx((tangential, tangential * math.tan(math.radians(20)), radial), rel=0.01)
    assert 1 < face.face_load_factor < 1.1 < tilted.static.face.face_load_factor
    assert [check.quantity for check in even.checks if not check.within] == []


@pytest.mark.slow
def test_the_crowning_example_cures_the_edge_load():
    misaligned, crowned, _ = (variant.static for variant in run(ROOT / "workflows/crowning.yaml").variants.values())
    assert misaligned.face.mean_load_n_per_mm.argmax() == 0
    assert crowned.face.mean_load_n_per_mm[0] < 0.7 * crowned.face.mean_load_n_per_mm.max()
    assert crowned.peak_contact_pressure_mpa < 0.9 * misaligned.peak_contact_pressure_mpa


@pytest.mark.parametrize(
    ("oil", "factor"), [("mineral", 1), ("pao", 0.8), ("ester", 0.8), ("polyglycol", 0.75 * (6 / 4.389) ** 0.2)]
)
def test_an_oil_has_the_standards_lubricant_factor(oil, factor):
    # GEARpie's 0.04487 is at its own factor of 0.846. The rolling speeds sum to 2·ω·r·sin α = 4.389 m/s.
    friction = {"viscosity": 13.28, "roughness": [0.4, 0.31], "oil": oil}
    efficiency = run(workflow(friction=friction, analyses={"efficiency": {}})).variants["base"].efficiency
    assert efficiency.friction_coefficient == pytest.approx(0.04487 / 0.846 * factor, rel=2e-3)
