"""Workflow and CSV files as people type and save them."""

import json
import math

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from running import workflow

from pitchline.pipeline import WorkflowError, load_workflow
from pitchline.pipeline.reading import units
from pitchline.pipeline.reading.deviations import deviations_in, deviations_text
from pitchline.pipeline.reading.text_files import TextFile
from pitchline.pipeline.solving.checking import checked_cases
from pitchline.pipeline.solving.dimensions import dimensions
from pitchline.pipeline.solving.plain_data import plain
from pitchline.pipeline.workflow.merging import merge

CLEAN = """\
name: Zahnräder
pair:
  module: 5
  pressure_angle: 20
  face_width: 90
  centre_distance: 300.1
  pinion:
    teeth: 60
    material: AISI 4340
    tip_relief: {amount: 10, start_diameter: 302, shape: linear}
  wheel:
    teeth: 60
    material: {youngs_modulus: 205000, poisson_ratio: 0.285, density: 7850}
load: {torque: 1600, speed: 6000}
friction: 0.05
analyses:
  static: {positions: 40}
"""
FUZZ = settings(max_examples=150, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))


@pytest.fixture
def read(tmp_path):
    def load(content):
        path = tmp_path / "wörk 齿轮.yaml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_workflow(path)

    return load


def meaning(loaded):
    (case,) = checked_cases(loaded)
    return loaded.name, json.dumps(plain([case.drawn_pair, case.torque, case.speed])), list(case.variant.options)


def refusal(read, content):
    with pytest.raises(WorkflowError) as error:
        checked_cases(read(content))
    return error.value


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_end_reads_the_same(read, encoding, line_end):
    assert meaning(read(CLEAN.replace("\n", line_end).encode(encoding))) == meaning(read(CLEAN))


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("205000", "2.05e11 Pa"),
        ("205000", "205 GPa"),
        ("205000", "2.05e5"),
        ("205000", "205000 N/mm²"),
        ("7850", "7.85 g/cm3"),
        ("7850", "7850 kg/m³"),
        ("angle: 20", "angle: 20°"),
        ("angle: 20", "angle: 20 deg"),
        ("amount: 10", "amount: 10 µm"),
        ("amount: 10", "amount: 10 μm"),
        ("amount: 10", "amount: 10um"),
        ("amount: 10", "amount: 10 microns"),
        ("amount: 10", "amount: 0.01 mm"),
        ("1600", "1600 Nm"),
        ("1600", "1.6 kN·m"),
        ("1600", "1600 N m"),
        ("1600", "1600 N-m"),
        ("1600", "1.6e3"),
        ("1600", "'1600'"),
        ("torque: 1600", f"power: {1600 * 0.2 * math.pi}"),
        ("6000", "100 Hz"),
        ("6000", "6000 1/min"),
        ("6000", "6000 RPM"),
        ("module: 5", "module: 0.005 m"),
        ("module: 5", "diametral_pitch: 5.08"),
        ("teeth: 60", "teeth: 060"),
        ("teeth: 60", "teeth: 60.0"),
        ("centre_distance", "Center Distance"),
        ("face_width", "FACE-WIDTH"),
        ("AISI 4340", "aisi4340"),
        ("shape: linear", "shape: Linear"),
        ("  static: {positions: 40}", "  Static:"),
        ("analyses:\n  static: {positions: 40}", "analyses: [static]"),
        ("  module", "\N{NO-BREAK SPACE}\N{NO-BREAK SPACE}module"),
        ("name:", "---\nname:"),
    ],
)
def test_any_spelling_reads_the_same(read, clean, typed):
    assert meaning(read(CLEAN.replace(clean, typed))) == meaning(read(CLEAN))


@pytest.mark.parametrize(
    ("unit", "text", "value"),
    [
        (units.MILLIMETRES, "3.5 in", 88.9),
        (units.MICROMETRES, "1 mil", 25.4),
        (units.NEWTON_METRES, "1180 lbf*ft", 1599.865),
        (units.NEWTON_METRES, "1180 ft-lb", 1599.865),
        (units.NEWTON_METRES, "100 kgf*m", 980.665),
        (units.MEGAPASCALS, "30e6 psi", 206842.7),
        (units.KILOWATTS, "10 hp", 7.457),
        (units.REVS_PER_MINUTE, "100 rad/s", 954.9297),
        (units.DEGREES, "0.5 rad", 28.64789),
        (units.CELSIUS, "212 °F", 100),
        (units.CELSIUS, "300 K", 26.85),
        (units.VISCOSITY, "0.02 Pa s", 20),
    ],
)
def test_units_convert(unit, text, value):
    assert unit.parse(text) == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize(("name", "encoding"), [("Первая ступень редуктора", "cp1251"), ("減速機の第一段", "cp932")])
def test_other_scripts_in_legacy_code_pages_keep_their_names_and_warn(read, name, encoding):
    loaded = read(CLEAN.replace("Zahnräder", name).encode(encoding))
    assert (loaded.name, [notice.code for notice in loaded.notices]) == (name, ["encoding"])


def test_a_stray_byte_spoils_only_itself(read):
    assert read(CLEAN.replace("Zahnräder", "Größe äöü").encode() + b"# \xe9\n").name == "Größe äöü"


def test_anchors_and_merge_keys_work(read):
    text = CLEAN.replace("  pinion:", "  pinion: &gear").replace("  wheel:\n    teeth: 60", "  wheel:\n    <<: *gear")
    wheel = read(text).variants[0].design.pair.wheel
    assert (wheel.teeth, wheel.tip_relief.amount, wheel.material.youngs_modulus) == (60, 10, 205000)


@pytest.mark.parametrize(
    ("clean", "typed", "line", "words"),
    [
        ("module: 5", "module: 2,5", 3, "comma"),
        ("amount: 10,", "amount: 10,5,", 10, "comma"),
        ("positions: 40", "positions: [0,25, 0,5]", 17, "comma"),
        ("  face_width: 90", "  face_width: 90\n  Face_Width: 80", 6, "also given on line 5"),
        ("  module", "\tmodule", 3, "tab"),
        ("face_width", "face_with", 5, "Did you mean face_width"),
        ("static:", "statik:", 17, "Did you mean static"),
        ("{positions: 40}", "1", 17, "section of keys"),
        ("load:", "laod:", 14, "Did you mean load"),
        ("205000", "2.05e11", 13, "Pa"),
        ("205000", "205", 13, "205 GPa"),
        ("7850", "7.85", 13, "kg/m³"),
        ("module: 5", "module: 0.005", 3, "0.005 m"),
        ("angle: 20", "angle: 0.349", 4, "rad"),
        ("face_width: 90", "face_width: 90 N", 5, "not a unit of length"),
        ("1600", "1600 nm^9^9^9", 14, "not a known unit"),
        ("1600", ".nan", 14, "finite"),
        ("1600", "1e999", 14, "finite"),
        ("1600", "0", 14, "out of range"),
        ("1600", "true", 14, "number"),
        ("face_width: 90", "face_width: 0", 5, "out of range"),
        ("teeth: 60", "teeth: 60.5", 8, "whole"),
        ("teeth: 60", "teeth: 1000000", 8, "at most 2000"),
        ("positions: 40", "positions: 1e9", 17, "2000"),
        ("positions: 40", "positions: 0.25", 17, "[0.25]"),
        ("AISI 4340", "unobtainium", 9, "The library has"),
        ("shape: linear", "shape: cubic", 10, "parabolic"),
        ("torque: 1600, ", "", 14, "static needs it"),
        ("300.1", "299", 6, "jam"),
        ("start_diameter: 302", "start_diameter: 151", 10, "not on its flank"),
        ("name:", "format: 2\nname:", 1, "newer"),
        ("friction: 0.05", "friction: 0.05\nvariants: {a: {}, b: {pair: {pinion: {bore: 400}}}}", 16, "variant b"),
    ],
)
def test_a_slip_is_refused_at_its_line_with_its_cause(read, clean, typed, line, words):
    problem = refusal(read, CLEAN.replace(clean, typed, 1)).problems[0]
    assert problem.line == line
    assert words in problem.message


def test_relief_in_mm_gets_a_hint(read):
    (case,) = checked_cases(read(CLEAN.replace("amount: 10", "amount: 0.01")))
    assert any("0.01 mm" in notice.message for notice in case.notices)


def test_all_errors_come_at_once_and_each_only_once(read):
    text = CLEAN.replace("module: 5", "module: -5").replace("6000", "fast").replace("positions", "position")
    assert [p.line for p in refusal(read, text + "variants: {a: {}, b: {}}").problems] == [3, 14, 17]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "no workflow"),
        ("#" * 3_000_000, "2 MB"),
        ("a: " + "[" * 5000, "nests"),
        ("a: &a [*a]", "nests"),
        ("a0: &a0 [1,1]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(9)), "aliases"),
        (CLEAN + "variants:\n" + "".join(f"  v{n}: {{}}\n" for n in range(201)), "200 variants"),
        (CLEAN.replace("module: 5", "module: !!python/object/apply:os.getcwd []"), "number"),
    ],
    ids=lambda value: value[:12],
)
def test_limits(read, content, words):
    assert words in str(refusal(read, content))


def test_variants_merge_over_the_base():
    variants = {
        "base": None,
        "powered": {"load": {"power": 10}},
        "softer": {"pair": {"wheel": {"material": {"youngs_modulus": 1e5}}}},
        "no bore": {"pair": {"wheel": {"bore": None}}},
    }
    base, powered, softer, no_bore = checked_cases(load_workflow(workflow() | {"variants": variants}))
    assert (base.torque, powered.torque) == pytest.approx((2e5, 1e7 / (50 * math.pi)))
    assert (softer.pair.wheel.material.youngs_modulus, softer.pair.wheel.material.poisson_ratio) == (1e5, 0.3)
    assert no_bore.pair.wheel.bore_radius == no_bore.pair.wheel.root_radius / 2


def assert_sound_or_refused(load):
    try:
        cases = checked_cases(load())
    except WorkflowError as error:
        assert error.problems
    else:
        for case in cases:
            undefined = {}
            plain(dimensions(case, solved=False), "geometry", undefined)
            assert not undefined


@FUZZ
@given(
    st.lists(
        st.tuples(st.integers(0, len(CLEAN)), st.integers(0, 6), st.text(":-,.{}[]&*!#'\" \n\t09e°µ", max_size=4)),
        max_size=3,
    )
)
def test_fuzzed_text_is_sound_or_refused(read, edits):
    text = CLEAN
    for start, length, inserted in edits:
        text = text[:start] + inserted + text[start + length :]
    assert_sound_or_refused(lambda: read(text))


@FUZZ
@given(st.binary(max_size=40))
def test_fuzzed_bytes_are_refused(read, content):
    assert refusal(read, content).problems


_KEYS = [
    *(f"pair.{key}" for key in ("module", "pressure_angle", "helix_angle", "centre_distance", "backlash", "rack")),
    *(f"pair.rack.{key}" for key in ("addendum", "dedendum", "tip_radius")),
    *(f"pair.pinion.{key}" for key in ("teeth", "profile_shift", "bore", "tip_diameter", "material", "deviations")),
    *("pair.wheel.tip_relief.amount", "pair.wheel.teeth", "load", "friction", "model.kind", "analyses", "variants"),
]
_VALUES = st.recursive(
    st.floats(-2, 3) | st.integers(-5, 120) | st.floats() | st.text(max_size=5) | st.booleans(),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=2,
)


@settings(FUZZ, max_examples=300)
@given(st.lists(st.tuples(st.sampled_from(_KEYS), _VALUES), min_size=1, max_size=3))
def test_fuzzed_values_are_sound_or_refused(changes):
    data = workflow()
    for key, value in changes:
        for part in reversed(key.split(".")):
            value = {part: value}
        data = merge(data, value)
    assert_sound_or_refused(lambda: load_workflow(data))


GRID = "diameter,-5,0,5\n70.5,1.5,0,-2\n80,4,3,2.25\n"
LIST = "".join(
    f"{z},{d},{v}\n"
    for d, row in ((70.5, (1.5, 0, -2)), (80, (4, 3, 2.25)))
    for z, v in zip((-5, 0, 5), row, strict=True)
)


@pytest.fixture
def read_grid(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "flank.csv").write_bytes(text.encode(encoding))
        return deviations_in(TextFile.read(tmp_path / "flank.csv"))

    return load


@pytest.mark.parametrize(
    "text",
    [
        GRID,
        GRID.replace(",", ";").replace(".", ","),
        GRID.replace(",", "\t").replace("\n", "\r\n"),
        GRID.replace(",", ", ").replace("diameter", ""),
        "Messung Zahn 1,,,\n,,,\n" + GRID.replace("\n", ",\n\n"),
        "Tooth,1\n" + GRID,
        "".join(f",{line.replace(',', ',,', 1)}\n" for line in GRID.splitlines()),
        "sep=;\n" + GRID.replace(",", ";"),
        GRID.replace("70.5", '"70,5"'),
        "diameter,5,0,-5\n80,2.25,3,4\n70.5,-2,0,1.5\n",
        "Tooth 1\nFace (mm),Diameter (mm),Deviation (µm)\n" + LIST,
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_any_form_of_a_deviation_file_reads_the_same(read_grid, text, encoding):
    grid = read_grid(text, encoding)
    assert (grid.diameters, grid.face_positions) == ((70.5, 80), (-5, 0, 5))
    assert grid.removal[1] == pytest.approx((0.004, 0.003, 0.00225))
    assert deviations_text(grid) == GRID


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (GRID.replace("1.5", "1,5"), 2, "5 values"),
        (GRID.replace("2.25", "nan"), 3, "not a number"),
        (GRID.replace("-5", "#N/A"), 1, "not a number"),
        (GRID.replace(",3,", ",,"), 3, "not a number"),
        (GRID.replace("80", "70.5"), 3, "twice"),
        (LIST, 1, "no heading"),
        ("a,b,c\n" + LIST, 1, "columns"),
        ("face,diameter,deviation (mm)\n" + LIST, 1, "another unit"),
        ("face,diameter,deviation\n" + LIST.split("\n", 1)[1], 6, "do not fill"),
    ],
)
def test_a_broken_deviation_file_is_refused_at_its_line(read_grid, text, line, words):
    with pytest.raises(WorkflowError, match=words) as error:
        read_grid(text)
    assert error.value.problems[0].line == line


@FUZZ
@given(st.integers(0, len(GRID)), st.integers(0, 8), st.text(',;."\n\t\0e-19 ', max_size=5))
def test_fuzzed_deviation_files_are_finite_or_refused(read_grid, start, length, inserted):
    try:
        grid = read_grid(GRID[:start] + inserted + GRID[start + length :])
    except WorkflowError as error:
        assert error.problems
    else:
        assert all(math.isfinite(value) for row in grid.removal for value in row)
