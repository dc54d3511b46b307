"""What `pitchline export` demands, where it writes, and what it leaves alone."""

import subprocess
import sys
from xml.etree import ElementTree

import pytest
from running import pitchline, workflow

from pitchline.geometry import DesignError
from pitchline.pipeline import WorkflowError, load_workflow
from pitchline.pipeline.exchange import formats
from pitchline.pipeline.exporting import export
from pitchline.pipeline.solving.case import Case

BARE = "pair:\n  module: 2\n  pinion: {teeth: 19}\n  wheel: {teeth: 20}\nanalyses: {rating: {}}\n"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_command_demands_only_what_the_format_uses(tmp_path):
    (tmp_path / "bare.yaml").write_text(BARE)
    drawn = pitchline("export", "bare.yaml", "--format", "dxf", "--out", "cad", cwd=tmp_path)
    assert (drawn.returncode, drawn.stdout.split()) == (0, ["cad/base-pinion.dxf", "cad/base-wheel.dxf"])
    solid = pitchline("export", "bare.yaml", "--format", "step", "--out", "cad", cwd=tmp_path)
    assert solid.returncode == 2
    assert "bare.yaml, line 1: pair.face_width: It is missing" in solid.stderr


def test_a_drawing_warns_of_what_the_workflow_left_to_defaults(tmp_path):
    def codes(**pair):
        return [notice.code for notice in export(workflow(pair=pair), "dxf", tmp_path).warnings["base"]]

    assert codes(wheel={"bore": None}) == ["no_backlash", "default_bore"]
    assert codes(backlash=0.1) == []


def test_the_commands_load_no_numerical_library():
    check = "import sys, pitchline.pipeline.cli.exchange_commands; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0


def test_every_variant_gets_safe_distinct_names(tmp_path):
    source = workflow(name="\x07<a>", variants={"../up": {}, "UP": {}, "con": {}, "a'b": {}})
    files = export(source, "rexs", tmp_path / "out").files
    assert sorted(file.name for file in files) == ["UP_2.rexs", "a_b.rexs", "con_2.rexs", "up.rexs"]
    assert {file.parent for file in files} == {tmp_path / "out"}
    assert ElementTree.parse(tmp_path / "out" / "a_b.rexs").find(".//component").get("name") == " <a>: a'b"


def test_a_name_stays_text_in_step(tmp_path):
    text = export(workflow(name="x');\n#1=ENDSEC; \\X2\\ é"), "step", tmp_path).files[0].read_text("ascii")
    assert text.count("ENDSEC;") == 2
    assert "\\" not in text
    assert all(line.count("'") % 2 == 0 for line in text.splitlines())


def test_an_automatic_relief_is_sized_first(tmp_path):
    source = workflow(pair={"pinion": {"tip_relief": {"amount": "auto"}}}, model={"mesh": "coarse"})
    written = ElementTree.parse(export(source, "rexs", tmp_path).files[0]).find(".//*[@id='tip_relief_depth']")
    sized = Case(load_workflow(source).variants[0]).pair.pinion.tip_relief.amount
    assert float(written.text) == pytest.approx(sized)
    assert sized > 0.01
    with pytest.raises(WorkflowError, match=r"load\.torque"):
        export(source | {"load": {}}, "dxf", tmp_path)


def test_only_untouched_exports_are_replaced(tmp_path):
    theirs = {"run.json": b"{}", "results.json": b"1", "base.rexs": b"mine"}
    for name, content in theirs.items():
        (tmp_path / name).write_bytes(content)
    first = export(workflow(), "rexs", tmp_path)
    assert [notice.code for notice in first.warnings["base"]] == ["file_kept"]
    second = export(workflow(load={"torque": 123}), "rexs", tmp_path)
    assert not second.warnings["base"]
    found = contents(tmp_path)
    assert b">123.0<" in found.pop("base.rexs")
    del found[".pitchline-exports.json"]
    assert found == {"run.json": b"{}", "results.json": b"1", "base.kept1.rexs": b"mine"}


def test_a_failure_half_way_changes_nothing(tmp_path, monkeypatch):
    export(workflow(variants={"a": {}, "b": {}}), "rexs", tmp_path)
    before, write = contents(tmp_path), formats.FORMATS["rexs"]

    def fail_second(job):
        if job.stem.name == "b":
            raise KeyboardInterrupt
        write(job)

    monkeypatch.setitem(formats.FORMATS, "rexs", fail_second)
    with pytest.raises(KeyboardInterrupt):
        export(workflow(load={"torque": 1}, variants={"a": {}, "b": {}}), "rexs", tmp_path)
    assert contents(tmp_path) == before


def test_a_gear_that_cannot_be_cut_is_not_drawn(tmp_path):
    with pytest.raises(WorkflowError, match="pointed"):
        export(workflow(pair={"pinion": {"profile_shift": 1.6}}), "dxf", tmp_path / "out")
    assert not (tmp_path / "out").exists()


CANNOT_RUN = {
    "contact ratio": {"pressure_angle": 14.5, "pinion": {"teeth": 10, "profile_shift": 0, "bore": 10}},
    "base circles overlap": {"centre_distance": 80},
}


@pytest.mark.parametrize("pair", CANNOT_RUN.values(), ids=list(CANNOT_RUN))
@pytest.mark.parametrize("format", ["dxf", "step", "stl", "msh", "rexs", "inp"])
def test_gears_are_exported_though_their_pair_cannot_run(format, pair, tmp_path):
    source = workflow(pair=pair, model={"kind": "plane_strain", "mesh": "coarse"})
    done = export(source, format, tmp_path, deck="modal" if format == "inp" else None)
    assert len(done.files) == (1 if format == "rexs" else 2)
    assert "infeasible_pair" in [notice.code for notice in done.warnings["base"]]
    if format == "inp":
        with pytest.raises(WorkflowError, match=r"contact ratio|jam"):
            export(source, format, tmp_path, deck="contact")


def test_a_rexs_file_is_a_workflow_too(tmp_path):
    (stage,) = export(workflow(), "rexs", tmp_path).files
    design = load_workflow(stage).variants[0].design
    assert (design.pair.wheel.teeth, design.load.torque) == (24, 200)


@pytest.mark.parametrize(
    ("format", "options", "message"),
    [
        ("iges", {}, "Use dxf, step"),
        ("inp", {"deck": "harmonic"}, "contact or modal"),
        ("inp", {"position": float("nan")}, "base pitches"),
        ("stl", {"position": 0.5}, "Only the contact deck"),
        ("stl", {"tolerance": 0.001}, "in µm"),
        ("step", {"tolerance": 1}, "Only the dxf and stl"),
    ],
)
def test_an_option_that_does_not_fit_is_refused(format, options, message, tmp_path):
    with pytest.raises(DesignError, match=message):
        export(workflow(), format, tmp_path, **options)
