import json

import pytest
from running import workflow

from pitchline.pipeline import run
from pitchline.pipeline.reading.document import read_document
from pitchline.pipeline.workflow.text import workflow_text


def test_a_written_workflow_reads_back_the_same(tmp_path):
    shared = {"teeth": 20, "profile_shift": 1e-7 / 3}
    data = {
        "name": "a: #1 µ",
        "pair": {"pinion": shared, "wheel": shared},
        "analyses": {"static": {"positions": [0.5]}},
    }
    (tmp_path / "out.yaml").write_text(workflow_text(data, "first line\nload: 3"), "utf-8")
    assert read_document(tmp_path / "out.yaml").data == data


@pytest.mark.parametrize(
    ("shifts", "crossed", "phrases"),
    [
        ({}, {"centre_distance": 128}, ["at both roots", "slide least"]),
        ({"centre_distance": 140}, {"min_contact_ratio": 3}, ["no usable profile shifts", "no usable pair of crossed"]),
    ],
)
def test_the_report_states_each_answer_or_its_absence(tmp_path, shifts, crossed, phrases):
    shifts = shifts | {"criterion": "specific_sliding"}
    analyses = {"root_stress": {}, "rating": {}, "shift_balance": shifts, "crossed_balance": crossed}
    run(workflow(analyses=analyses, friction=None), tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert all(phrase in page for phrase in [*phrases, "assumed class of steel", "contact ratio factor is off by"])
    results = json.loads((tmp_path / "results.json").read_text("utf-8"))["variants"]["base"]
    assert set(results["rating"]["safety_root"]) == {"pinion", "wheel"}
    assert results["shift_balance"]["efficiency"] is None
