"""What the viewer finds in a folder of results."""

import json

import pytest
from running import workflow

from pitchline.geometry import collect_notices
from pitchline.pipeline import WorkflowError, run
from pitchline.pipeline.viewer.subjects import subjects_in


def swept(folder, **changes):
    """The flank `N.csv` lacks N µm at the tip. Only the results are left."""
    for depth in (4, 9):
        (folder / f"{depth}.csv").write_text(f"diameter,0\n70,0\n82,{depth}\n")
    source = workflow(model={"mesh": "coarse"}, analyses={"static": {}, "checks": False}, **changes)
    (folder / "map.yaml").write_text(json.dumps(source))
    results = run(folder / "map.yaml", folder / "out", report=False, jobs=1)
    for path in folder.glob("*.*"):
        path.unlink()
    return results


def depths(folder):
    return {each.name: round(1000 * each.case.pair.pinion.deviations.removal[-1][0]) for each in subjects_in(folder)}


def as_released(folder):
    """Pitchline 0.1.0 wrote no `shown`, and no byte-order marks."""
    record = json.loads((folder / "run.json").read_text("utf-8"))
    record.pop("shown", None)
    (folder / "run.json").write_text(json.dumps(record))
    for path in folder.glob("*.csv"):
        path.write_text(path.read_text("utf-8-sig"), "utf-8")


def measured(name):
    return {"pair": {"pinion": {"deviations": name}}}


def test_a_sweep_shows_the_designs_of_its_report_with_their_own_flanks(tmp_path):
    results = swept(tmp_path, sweep={"pair.pinion.deviations": ["4.csv", "9.csv"]})
    assert depths(tmp_path / "out") == dict(zip(results.variants, (4, 9), strict=True))
    as_released(tmp_path / "out")
    assert depths(tmp_path / "out") == {"base": 4}


def test_a_released_folder_of_variants_opens(tmp_path):
    swept(tmp_path, variants={"a": measured("4.csv"), "A": measured("9.csv")})
    as_released(tmp_path / "out")
    assert depths(tmp_path / "out") == {"a": 4, "A": 9}


def test_a_released_sweep_names_the_variant_whose_flank_it_lacks(tmp_path):
    variants = {"a": measured("4.csv"), "b": measured("9.csv"), "c": measured("4.csv")}
    results = swept(tmp_path, variants=variants, sweep={"load.torque": [200, 100, 150]})
    assert [row["shown_as"] for row in results.sweep[::3]] == ["baseline", "", ""]
    as_released(tmp_path / "out")
    with collect_notices() as notices:
        assert depths(tmp_path / "out") == {"a": 4}
    assert "deviations of b." in next(notice.message for notice in notices if notice.code == "not_shown")


def test_a_damaged_record_is_told_from_a_missing_one(tmp_path):
    with pytest.raises(WorkflowError, match="not a folder of results"):
        subjects_in(tmp_path)
    (tmp_path / "run.json").write_text('{"format": 1, "workf')
    with pytest.raises(WorkflowError, match=r"run\.json: The file is damaged"):
        subjects_in(tmp_path)
