"""REXS: the round trip, files as other programs write them, and files that are damaged or hostile."""

import json
import math
from dataclasses import asdict
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from running import pitchline, workflow

from pitchline.analytics.iso6336.steels import steel_of
from pitchline.geometry import collect_notices
from pitchline.pipeline import WorkflowError, load_workflow
from pitchline.pipeline.catalogue import ANALYSES
from pitchline.pipeline.exchange.rexs import file as rexs_file
from pitchline.pipeline.exchange.rexs.archive import MAX_BYTES
from pitchline.pipeline.exchange.rexs.reading.stage import rexs_document
from pitchline.pipeline.exporting import export
from pitchline.pipeline.importing import import_rexs
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.solving.checking import checked_cases
from pitchline.pipeline.workflow.workflow import workflow_of

EVERYTHING = workflow(
    name="<&\"'> Größe",
    pair={
        "helix_angle": -17,
        "pressure_angle": 21,
        "centre_distance": 96,
        "backlash": 0.4,
        "misalignment": -9,
        "rack": {"addendum": 0.95, "dedendum": 1.3, "tip_radius": 0.25},
        "pinion": {
            "tip_relief": {"amount": 22, "shape": "rounded"},
            "root_relief": {"amount": 7, "start_diameter": 73, "shape": "parabolic"},
            "end_relief": {"amount": 5, "length": 2},
            "crowning": 8,
            "helix_slope": -4,
        },
        "wheel": {"face_width": 12, "tip_diameter": 122, "profile_crowning": 3, "profile_slope": 2, "material": "POM"},
    },
)

# Two stages in the manner of version 1.0. The second stage's gear_2 drives.
OLD = """<?xml version="1.0" encoding="ISO-8859-1"?>
<model version="1.0" applicationId="test" date="2018-01-01T00:00:00+01:00">
<relations>
<relation type="stage"><ref id="1" role="stage"/><ref id="3" role="gear_1"/><ref id="4" role="gear_2"/></relation>
<relation type="stage"><ref id="2" role="stage"/><ref id="3" role="gear_1"/><ref id="5" role="gear_2"/></relation>
<relation id="3" type="flank"><ref id="3" role="gear"/><ref id="6" role="left"/><ref id="7" role="right"/></relation>
<relation id="4" type="stage_gear_data"><ref id="2" role="stage"/><ref id="5" role="gear"/>
  <ref id="8" role="stage_gear_data"/></relation>
<relation id="5" type="reference"><ref id="5" role="origin"/><ref id="9" role="referenced"/></relation>
<relation id="6" type="reference"><ref id="6" role="origin"/><ref id="11" role="referenced"/></relation>
</relations>
<components>
<component id="1" type="cylindrical_stage" name="first"/>
<component id="2" type="cylindrical_stage" name="Stufe für zwei">
  <attribute id="center_distance" unit="mm">57.0</attribute></component>
<component id="3" type="cylindrical_gear"><attribute id="number_of_teeth" unit="">67.0</attribute>
  <attribute id="normal_module" unit="mm">1.0</attribute><attribute id="face_width" unit="mm">11</attribute>
  <attribute id="helix_angle_reference_diameter" unit="°">-30</attribute>
  <attribute id="support_vector" unit="mm"><array><c>1</c><c>0</c><c>0</c></array></attribute></component>
<component id="4" type="ring_gear"/>
<component id="5" type="cylindrical_gear"><attribute id="number_of_teeth" unit="none">31</attribute>
  <attribute id="normal_module" unit="mm">1.0</attribute><attribute id="face_width" unit="mm">16</attribute>
  <attribute id="helix_angle_reference_diameter" unit="°">30</attribute>
  <attribute id="rotational_speed" unit="1 / min">-1450</attribute></component>
<component id="6" type="flank_geometry"><attribute id="normal_pressure_angle" unit="°">22.5</attribute>
  <attribute id="addendum_modification_coefficient" unit="none">0.25</attribute></component>
<component id="7" type="flank_geometry"><attribute id="normal_pressure_angle" unit="°">22.5</attribute></component>
<component id="8" type="stage_gear_data"><attribute id="is_driving_gear" unit="none">true</attribute>
  <attribute id="torque" unit="N m">-4.5</attribute></component>
<component id="9" type="material" name="16MnCr5"><attribute id="elastic_modulus" unit="N / mm^2">2.1E5</attribute>
  <attribute id="poisson_ratio" unit="none">0.3</attribute><attribute id="density" unit="kg / dm^3">7.85</attribute>
</component>
<component id="10" type="rolling_bearing_row"/>
<component id="11" type="tip_relief"><attribute id="tip_relief_depth" unit="mm">0.01</attribute>
  <attribute id="tip_relief_datum_diameter" unit="mm">79</attribute></component>
</components>
<load_spectrum id="1"><load_case id="1"><component id="5" type="cylindrical_gear">
  <attribute id="rotational_speed" unit="1 / min">3</attribute></component></load_case></load_spectrum>
</model>
"""


def flat(value, path=""):
    if isinstance(value, dict):
        return {key: item for name, part in value.items() for key, item in flat(part, f"{path}.{name}").items()}
    return {path: value}


def measures(case):
    """All of a pair, with what a workflow may leave to a default worked out."""
    found = flat(asdict(case.cut_pair)) | {".centre_distance": case.pair.working_centre_distance}
    for name, gear in case.cut_pair.gears._asdict().items():
        found |= {f".{name}.quality": getattr(case.design.pair, name).quality}
        found |= {f".{name}.tip_diameter": 2 * gear.tip_radius, f".{name}.material.source": None}
        found |= {f".{name}.rack.tip_radius": gear.cutter_radius}
        found |= {f".{name}.material.density": gear.material.density * 1e12}
        steel = steel_of(gear.material) or gear.material
        found |= {f".{name}.material.{key}": getattr(steel, key) for key in ("contact_limit", "root_limit")}
        for flank in ("", ".coast"):
            if grid := found.get(f".{name}{flank}.deviations.removal"):
                found[f".{name}{flank}.deviations.removal"] = np.round(grid, 9).tolist()
    if oil := case.design.lubricant:
        found |= {"viscosity": oil.oil.dynamic_viscosity(oil.temperature) * 1e9, "friction": case.friction}
    return found | {"torque": case.torque, "coasting": case.coasting, "speed": case.speed}


def as_json(xml, version="1.6"):
    def attribute(element):
        if len(element):
            return element.attrib | {"floating_point_array": [float(c.text) for c in element.iter("c")]}
        try:
            value = {"floating_point": float(element.text)}
        except ValueError:
            value = {"boolean": element.text == "true"} if element.text in ("true", "false") else {"enum": element.text}
        return element.attrib | value

    def numbered(element):
        return element.attrib | {"id": int(element.get("id"))}

    relations, components = ElementTree.fromstring(xml)
    return {
        "model": {
            "version": version,
            "relations": [numbered(r) | {"refs": list(map(numbered, r))} for r in relations],
            "components": [numbered(c) | {"attributes": list(map(attribute, c))} for c in components],
        }
    }


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    return export(EVERYTHING, "rexs", tmp_path_factory.mktemp("rexs")).files[0]


def read(tmp_path, content, stage=None):
    path = tmp_path / "stage.rexs"
    path.write_bytes(content if isinstance(content, bytes) else content.encode("latin-1"))
    with collect_notices() as notices:
        return rexs_document(path, stage), " ".join(notice.message for notice in notices)


def assert_same(document, source):
    expected = measures(Case(load_workflow(source).variants[0]))
    near = {key: pytest.approx(v, rel=1e-9, abs=1e-11) for key, v in expected.items() if isinstance(v, float)}
    assert measures(Case(workflow_of(document, ANALYSES).variants[0])) == expected | near


def test_a_round_trip_keeps_the_pair_and_leaves_nothing_out(sample, tmp_path):
    document, said = read(tmp_path, sample.read_bytes())
    assert_same(document, EVERYTHING)
    assert document.data["name"] == EVERYTHING["name"]
    assert "sign" not in said and "left out" not in said


@pytest.mark.parametrize("seed", range(12))
def test_a_round_trip_keeps_any_pair(seed, tmp_path):
    rng = np.random.default_rng(seed)
    module = rng.uniform(0.3, 20)
    gears = {
        name: {"teeth": rng.integers(22, 200), "profile_shift": rng.uniform(-0.1, 0.4), "bore": 8 * module}
        | {"tip_relief": {"amount": rng.uniform(1, 9) * module}, "crowning": rng.uniform(0, 20)}
        for name in ("pinion", "wheel")
    }
    angles = {"pressure_angle": rng.uniform(18, 25), "helix_angle": rng.uniform(-35, 35)}
    source = workflow(pair={"module": module, "backlash": module * 0.05 * (seed % 2)} | angles | gears)
    assert_same(rexs_document(export(source, "rexs", tmp_path).files[0]), source)


HOB = {"dedendum": 1.35, "tip_radius": 0.3, "protuberance": 0.25, "protuberance_angle": 8, "grinding_stock": 0.1}
DRAWN = {
    "own racks": {"pinion": {"rack": HOB, "quality": 5}, "wheel": {"rack": {"tip_radius": 0}}, "backlash": 0.1},
    "own thicknesses": {"pinion": {"thickness_allowance": -0.07}, "wheel": {"thickness_allowance": -0.12}},
    "tips": {"pinion": {"tip_chamfer": 0.3, "tip_rounding": 0.2}, "wheel": {"tip_rounding": 0.4}},
    "circular fillet": {"pinion": {"root_fillet_radius": 1.1, "root_diameter": 62}, "backlash": 0.1},
    "two flanks": {
        "pinion": {"crowning": 6, "twist": -5, "helix_slope": 3, "coast": {"crowning": 0, "helix_slope": 0}},
        "wheel": {"coast": {"tip_relief": {"amount": 20}, "twist": 4, "profile_slope": 2}},
    },
    "limits": {
        "pinion": {"thickness_allowance": "cd25"},
        "wheel": {"thickness_allowance": [-0.05, -0.11], "rack": HOB},
    },
    "steels": {"pinion": {"material": "16MnCr5"}, "wheel": {"material": {"name": "C45", "quality": "ME"}}},
    "irons": {"pinion": {"material": "AISI 9310"}, "wheel": {"material": "EN-GJL-250"}},
    "grid": {
        "pinion": {
            "deviations": {"diameters": [70, 80], "face_positions": [-7, 2, 7], "removal": [[1, 0, 2], [3, 4, 8]]}
        }
    },
    "offset": {"face_offset": -3, "wheel": {"face_width": 12}},
    "herringbone": {"helix_angle": -25, "double_helical": True, "pinion": {"twist": 4}},
    "grooved": {"helix_angle": 25, "double_helical": {"gap": 5}, "wheel": {"face_width": 12}},
}


def values_of(pair, tmp_path, **more):
    """Every value of each attribute, in the file's order."""
    found = {}
    for attribute in ElementTree.parse(export(workflow(pair=pair, **more), "rexs", tmp_path).files[0]).iter(
        "attribute"
    ):
        text = attribute.text.strip() or "array"
        found.setdefault(attribute.get("id"), []).append(text if text[0].isalpha() else float(text))
    return found


@pytest.mark.parametrize("torque", [200, -200])
@pytest.mark.parametrize("name", DRAWN)
def test_a_round_trip_keeps_the_tooth_as_drawn(name, torque, tmp_path):
    source = workflow(pair=DRAWN[name], load={"torque": torque})
    document, said = read(tmp_path, export(source, "rexs", tmp_path).files[0].read_bytes())
    assert_same(document, source)
    assert not any(word in said for word in ("left out", "in the file, but", "sign", "assumed"))


@pytest.mark.parametrize("base", ["mineral", "pao", "ester", "polyglycol"])
def test_a_round_trip_keeps_the_oil(base, tmp_path):
    oil = {"grade": 220, "base": base, "temperature": 65, "roughness": [0.4, 0.7]}
    source = workflow(friction=None, lubricant=oil)
    assert_same(rexs_document(export(source, "rexs", tmp_path).files[0]), source)


def test_the_shafts_loads_alone_give_the_same_torque_and_flank(tmp_path):
    source = workflow(pair=DRAWN["two flanks"] | {"face_offset": 2})
    text = export(source, "rexs", tmp_path).files[0].read_text()
    for key in ("torque", "loaded_tooth_flank", "is_driving_gear"):
        text = text.replace(f'id="{key}"', f'id="custom_{key}"')
    assert_same(read(tmp_path, text)[0], source)


def test_the_slopes_of_version_0_1_0_are_read(tmp_path):
    slope = '<attribute id="custom_pitchline_helix_slope" unit="mm">-0.004</attribute><attribute id="rotational_speed"'
    document, _ = read(tmp_path, OLD.replace('<attribute id="rotational_speed"', slope), stage=2)
    assert document.data["pair"]["pinion"]["helix_slope"] == -4


def test_a_roughing_cutter_leaves_its_stock_and_reaches_the_root(tmp_path):
    found = values_of({"pinion": {"rack": HOB}}, tmp_path)
    shift, depth = (
        found["generated_addendum_modification_coefficient"][0],
        found["addendum_coefficient_reference_profile"][0],
    )
    assert 4.5 * (shift - 0.1817) * math.sin(math.radians(20)) == pytest.approx(0.1)
    assert 72 - 9 * (depth - shift) == pytest.approx(found["root_diameter"][0]) == 72 - 9 * (1.35 - 0.1817)


def test_a_sharp_cutter_stays_in_the_databases_range(tmp_path):
    found = values_of({"rack": {"tip_radius": 0}}, tmp_path)
    assert (found["tip_radius"], "tip_radius_factor" in found) == ([0, 0], False)


def test_two_helices_are_two_stages_and_a_negative_torque_keeps_the_real_hands(tmp_path):
    found = values_of({"helix_angle": 25, "double_helical": {"gap": 5}}, tmp_path, load={"torque": -200})
    assert found["helix_angle_reference_diameter"] == [25, -25, -25, 25]
    assert sorted(found["u_coordinate_on_shaft"]) == [0, 0, 3.5, 3.5, 15.5, 15.5]
    assert (found["face_width"], found["torque"]) == ([7] * 4, [-100] * 2)
    assert (found["is_driving_gear"], found["loaded_tooth_flank"]) == (["false", "true"] * 2, ["left"] * 4)


def test_an_old_file_gives_its_cutter_chamfer_and_overlap(tmp_path):
    tool = """<component id="12" type="rack_shaped_tool"><attribute id="tip_radius" unit="mm">0.2</attribute>
      <attribute id="addendum_coefficient_reference_profile">1.4</attribute></component></components>"""
    link = '<relation type="ordered_reference"><ref id="3" role="origin"/><ref id="12" role="referenced"/></relation>'
    text = OLD.replace("</components>", tool).replace("</relations>", link + "</relations>")
    text = text.replace(">22.5</attribute>", '>22.5</attribute><attribute id="tooth_tip_chamfer">0.1</attribute>')
    text = text.replace(">57.0</attribute>", '>57.0</attribute><attribute id="common_face_width">10</attribute>')
    document, said = read(tmp_path, text, stage=2)
    pair = document.data["pair"]
    assert (pair["wheel"]["rack"], pair["wheel"]["tip_chamfer"]) == ({"dedendum": 1.4, "tip_radius": 0.2}, 0.1)
    assert "rack" not in pair["pinion"]
    assert pair["face_offset"] == (11 + 16) / 2 - 10
    assert "change the sign of face_offset" in said


def test_the_file_is_in_the_standards_units(sample):
    values = {(a.get("id"), a.get("unit"), a.text) for a in ElementTree.parse(sample).iter("attribute")}
    assert values >= {
        ("density", "kg / dm^3", "7.83"),
        ("tip_relief_depth", "mm", "0.022"),
        ("helix_angle_reference_diameter", "deg", "-17.0"),
        ("helix_angle_reference_diameter", "deg", "17.0"),
        ("addendum_coefficient_reference_profile", "none", "1.3"),
        ("torque", "N m", "200.0"),
        ("rotational_speed", "1 / min", "1500.0"),
    }


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_of_version_2_is_read(sample, tmp_path, encoding):
    text = json.dumps(as_json(sample.read_bytes(), "2.0.0")).replace("N / mm^2", "MPa")
    text = text.replace("tip_radius_factor", "tip_corner_radius_factor_reference_profile")
    assert_same(read(tmp_path, text.encode(encoding))[0], EVERYTHING)


def test_a_relief_with_more_to_it_than_we_read_is_flagged(sample, tmp_path):
    depth = b'<attribute id="tip_relief_depth"'
    more = b'<attribute id="tip_relief_exponent" unit="none">3</attribute>'
    _, said = read(tmp_path, sample.read_bytes().replace(depth, more + depth))
    assert "The pinion's flanks may differ from the file's, by tip_relief_exponent." in said


def test_an_old_file_is_read_and_the_rest_of_it_named(tmp_path):
    document, said = read(tmp_path, OLD, stage=2)
    material = {"name": "16MnCr5", "youngs_modulus": 210000, "poisson_ratio": 0.3, "density": 7850}
    material["treatment"] = "case_hardened"
    relief = {"amount": 10, "start_diameter": 79, "shape": "linear"}
    assert document.data["pair"]["wheel"].pop("tip_relief") == relief
    assert document.data["pair"]["wheel"].pop("coast") == {"tip_relief": relief | {"amount": 0}}
    assert document.data["pair"]["pinion"].pop("profile_shift") == pytest.approx(0.18, abs=0.01)
    assert document.data == {
        "name": "Stufe für zwei",
        "pair": {
            "module": 1,
            "pressure_angle": 22.5,
            "helix_angle": 30,
            "centre_distance": 57,
            "pinion": {"teeth": 31, "face_width": 16, "material": material},
            "wheel": {"teeth": 67, "profile_shift": 0.25, "face_width": 11},
        },
        "load": {"torque": 4.5, "speed": 1450},
    }
    for word in ("rolling_bearing_row", "load_spectrum", "no profile shift for the pinion", "The library's is taken"):
        assert word in said


@pytest.mark.parametrize(
    ("old", "new", "stage", "message"),
    [
        ("", "", None, r"line 20: ring_gear 4: number_of_teeth: It is missing"),
        ("", "", 7, r"No cylindrical stage has the id 7\. Choose from 1 \(first\), 2"),
        (">57.0<", ">NaN<", 2, r"line 15: cylindrical_stage 2: center_distance: 'nan' is not a number"),
        (">57.0<", ">1e999<", 2, "not a number"),
        ('"mm">57', '"inch">57', 2, "The unit is 'inch'"),
        (">-30<", ">30<", 2, "equal and opposite"),
        ("22.5</attribute></c", "20</attribute></c", 2, "symmetric teeth"),
        ('version="1.0" a', 'version="3.0" a', 2, "from 1.0 to 2.0"),
        ('<ref id="9"', '<ref id="99"', 2, "line 9: .*component 99"),
        ('<component id="10"', '<component id="9"', 2, "Two components"),
        ("</model>", "", 2, "not valid XML"),
        ("ISO-8859-1", "no-such", 2, "not valid XML"),
        ("<relations>", "<a>" * 50, 2, "20 levels"),
        ("<model ", '<!DOCTYPE m [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;&a;">]><model b="&b;" ', 2, "DOCTYPE"),
        ("<model ", '<!DOCTYPE m SYSTEM "other.dtd"><model ', 2, "DOCTYPE"),
    ],
)
def test_a_bad_file_is_refused_with_its_place(tmp_path, old, new, stage, message):
    with pytest.raises(WorkflowError, match=message):
        read(tmp_path, OLD.replace(old, new), stage)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not valid XML"),
        (b"PK\3\4", "zip archive is damaged"),
        (b"<html/>", "no REXS model"),
        (b'{"model":' + b"[" * 100_000, "not valid JSON"),
        (b'{"model":' + b"9" * 10_000 + b"}", "not valid JSON"),
        (b'{"model": {"version": "1.4", "components": 3}}', "list of objects"),
        (b'{"model": {"version": "1.4"}}', "no cylindrical_stage"),
    ],
    ids=range(7),
)
def test_what_is_no_model_is_refused(tmp_path, content, message):
    with pytest.raises(WorkflowError, match=message):
        read(tmp_path, content)


def test_sizes_are_limited(tmp_path):
    with pytest.raises(WorkflowError, match="over the limit"):
        read(tmp_path, b" " * (MAX_BYTES + 1))
    with pytest.raises(WorkflowError, match="beyond the limits"):
        read(tmp_path, json.dumps({"model": {"version": "1.4", "components": [{}] * (rexs_file.MAX_ENTRIES + 1)}}))


def test_import_writes_a_workflow_and_overwrites_none(sample, tmp_path):
    done = pitchline("import", sample, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert_same(load_workflow(tmp_path / "base.yaml").variants[0].document, EVERYTHING)
    (tmp_path / "base.yaml").write_text("mine")
    assert pitchline("import", sample, cwd=tmp_path).returncode == 2
    assert (tmp_path / "base.yaml").read_text() == "mine"


def test_import_says_what_is_still_to_add(tmp_path):
    (tmp_path / "old.rexs").write_text(OLD, "latin-1")
    notices = import_rexs(tmp_path / "old.rexs", tmp_path / "old.yaml", 2)
    assert any("will not run yet. pair.wheel.material" in notice.message for notice in notices)
    assert "rolling_bearing_row" in (tmp_path / "old.yaml").read_text()


def survives(tmp_path, content):
    """The file is refused as input, or gives a pair of finite numbers."""
    try:
        document, _ = read(tmp_path, content)
        json.dumps(document.data, allow_nan=False)
        (case,) = checked_cases(workflow_of(document, ANALYSES))
    except WorkflowError as error:
        assert "stage.rexs" in str(error)
        return
    assert all(map(math.isfinite, (case.pair.contact_ratio, case.pair.backlash, case.torque)))


fuzzed = settings(
    max_examples=80, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
scalars = st.one_of(st.none(), st.booleans(), st.integers(-3, 60), st.integers(), st.floats(), st.text(max_size=8))
json_values = st.recursive(
    scalars, lambda inner: st.lists(inner) | st.dictionaries(st.text(max_size=4), inner), max_leaves=4
)


def places(value):
    keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    return [place for key in keys for place in [(value, key), *places(value[key])]]


@fuzzed
@given(st.lists(st.tuples(st.floats(0, 1), st.integers(0, 60), st.binary(max_size=6)), min_size=1, max_size=3))
def test_damaged_bytes_never_crash_the_reader(sample, tmp_path, edits):
    content = sample.read_bytes()
    for where, length, new in edits:
        at = int(where * len(content))
        content = content[:at] + new + content[at + length :]
    survives(tmp_path, content)


@fuzzed
@given(st.lists(st.tuples(st.integers(0, 10**6), json_values, st.booleans()), min_size=1, max_size=4))
def test_a_damaged_structure_never_crashes_the_reader(sample, tmp_path, edits):
    model = as_json(sample.read_bytes())
    for where, value, remove in edits:
        spots = places(model) or [(model, "model")]
        parent, key = spots[where * 7919 % len(spots)]
        parent[key] = value
        if remove:
            del parent[key]
    survives(tmp_path, json.dumps(model))


@fuzzed
@given(st.lists(st.tuples(st.integers(0, 10**6), st.floats() | st.floats(-3, 3)), min_size=1, max_size=3))
def test_wild_numbers_never_crash_the_reader(sample, tmp_path, edits):
    model = as_json(sample.read_bytes())
    attributes = [a for c in model["model"]["components"] for a in c["attributes"] if "floating_point" in a]
    for where, value in edits:
        # Flanks and gears must agree, so every attribute of that name changes, or the reader would stop early.
        name = attributes[where % len(attributes)]["id"]
        for attribute in (a for a in attributes if a["id"] == name):
            attribute["floating_point"] = math.copysign(1, attribute["floating_point"]) * value
    survives(tmp_path, json.dumps(model))
