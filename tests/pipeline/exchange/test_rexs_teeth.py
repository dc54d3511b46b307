"""REXS files of other programs: their teeth, materials and oils."""

import base64
import io
import math
import struct
import zipfile

import numpy as np
import pytest
from rexs_models import Gearbox, OneStage
from running import pitchline

from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.tooth.flank import face_removal, profile_removal
from pitchline.pipeline import WorkflowError, load_workflow, run
from pitchline.pipeline.exchange.rexs.archive import MAX_BYTES

TAN, SIN = math.tan(math.radians(20)), math.sin(math.radians(20))


def removal(gear, diameter, z=0.0):
    """µm"""
    radius, z = np.broadcast_arrays(np.asarray(diameter, dtype=float) / 2, np.asarray(z, dtype=float))
    return 1000 * (profile_removal(gear, radius) + face_removal(gear, radius, z))


def roll(diameter, teeth=24):
    return np.sqrt(np.square(diameter) - (3 * teeth * math.cos(math.radians(20))) ** 2) / 2


@pytest.mark.parametrize(("first", "distance", "second", "ratio"), [(0.3, 110, 0.4105, 1.564), (0.4, 108, -0.4, 1.610)])
def test_the_centre_distance_implies_a_missing_shift(tmp_path, first, distance, second, ratio):
    pair = OneStage(shifts=(first, None), distance=distance).case(tmp_path).pair
    assert (pair.wheel.profile_shift, pair.contact_ratio) == pytest.approx((second, ratio), abs=5e-4)
    assert pair.backlash == pytest.approx(0, abs=1e-7)


def test_with_no_shift_at_all_the_tips_or_another_mesh_give_it(tmp_path):
    box = OneStage(shifts=(None, None))
    assert "may NOT be the real ones" in box.read(tmp_path)[1]["rexs_assumed"]
    box.set(box.pinion, tip_diameter=72 + 6 * 1.3)
    box.set(box.wheel, tip_diameter=144 + 6 * 0.7)
    assert box.case(tmp_path).pair.pinion.profile_shift == pytest.approx(0.3)

    box = OneStage(shifts=(None, None))
    box.stage(box.wheel, box.gear(box.add("shaft"), 30, 0.25), center_distance=117)
    assert box.case(tmp_path, box.mesh).pair.pinion.profile_shift == pytest.approx(0.25)


def test_a_chamfer_ends_the_involute(tmp_path):
    box = OneStage()
    for flank in box.flanks[box.pinion]:
        box.set(flank, tooth_tip_chamfer=0.4)
    box.set(box.wheel, tip_diameter=150, tip_form_diameter=149.2)
    assert box.case(tmp_path).pair.contact_ratio == pytest.approx(1.4765, abs=1e-4)


def test_an_empty_attribute_and_a_stand_in_are_absent(tmp_path):
    box = OneStage()
    box.cut(box.pinion, 1, {"generated_addendum_modification_coefficient": ""}, tip_radius_factor="")
    box.set(box.pinion, tip_diameter=1.0, root_diameter=None)
    assert box.case(tmp_path).pair.contact_ratio == pytest.approx(1.675, abs=5e-4)


@pytest.mark.parametrize("version", ["1.2", "1.6"])
def test_each_gear_has_its_own_cutter(tmp_path, version):
    box = OneStage(version)
    for gear, depth in ((box.pinion, 1.25), (box.wheel, 1.4)):
        tool = {"addendum_coefficient_reference_profile": depth, "tip_radius": 0.6}
        if version == "1.2":
            box.relate("ordered_reference", 1, origin=gear, referenced=box.add("rack_shaped_tool", **tool))
        else:
            box.cut(gear, 1, **tool)
    gears = box.case(tmp_path).pair.gears
    assert gears.map(lambda gear: 2 * gear.root_radius) == pytest.approx((64.5, 135.6))
    assert gears.wheel.cutter_radius == pytest.approx(0.2)


@pytest.mark.parametrize("by_height", [False, True])
def test_the_roughing_hob_of_isos_example_8_leaves_the_root(tmp_path, by_height):
    box = Gearbox()
    gears = [
        box.gear(box.add("shaft"), teeth, shift, helix, normal_module=4.5)
        for teeth, shift, helix in ((15, 0.5413, -11), (63, None, 11))
    ]
    box.data(box.stage(*gears, center_distance=182.88), gears[0], torque=1494)
    # The height at which a flank of 10° leaves the main one, by the geometry of the tool.
    ten = math.radians(10)
    height = 1.8 * (1 - math.sin(ten)) + (0.267 - 1.8 * (1 - math.cos(ten))) / math.tan(ten)
    hob = {"addendum_coefficient_reference_profile": 1.516, "tip_radius_factor": 0.4, "protuberance_amount": 0.267}
    hob |= {"protuberance_height": height} if by_height else {"protuberance_angle": 10}
    # The steps are not in their order in the file.
    box.cut(gears[0], 2, {"generated_addendum_modification_coefficient": 0.4866}, addendum_reference_profile=5)
    box.cut(gears[0], 1, {"machining_allowance": 0.22}, **hob)
    pinion = box.case(tmp_path).pair.pinion
    assert (2 * pinion.root_radius, 2 * form(pinion).radius) == pytest.approx((60.79, 65.87), abs=0.006)
    assert (pinion.span(3), math.degrees(pinion.rack.protuberance_angle)) == pytest.approx((35.706, 10), abs=5e-4)


def test_stock_with_no_protuberance_raises_the_root_and_warns_of_the_notch(tmp_path):
    box = OneStage()
    box.cut(box.pinion, 1, {"machining_allowance": 0.1}, addendum_coefficient_reference_profile=1.4)
    assert "notch" in box.read(tmp_path)[1]["rexs_left_out"]
    assert 2 * box.case(tmp_path).pair.pinion.root_radius == pytest.approx(72 - 6 * 1.4 + 0.2 / SIN)


def industrial_stage():
    """The first stage of the FVA's industrial gearbox, with the results that its program states."""
    box = Gearbox("1.3")
    stated = [(27, 0.3, 21, 121.278, 124.212, 141.844), (51, None, -21, 235.727, 238.236, 256.293)]
    box.gears = []
    for teeth, shift, helix, root, start, tip in stated:
        sizes = {"root_diameter": root, "root_form_diameter": start, "tip_form_diameter": tip, "face_width": 50}
        sizes |= {"normal_module": 4.5, "tooth_thickness_deviation_tolerance_series_din_3967_1978": "c25"}
        box.gears.append(box.gear(box.add("shaft"), teeth, shift, helix, **sizes))
        box.cut(box.gears[-1], 1, addendum_coefficient_reference_profile=1.25, tip_radius_factor=0.25)
    box.mesh = box.stage(*box.gears, center_distance=190, radial_contact_ratio=1.46436, overlap_contact_ratio=1.26747)
    return box


def test_the_files_own_results_are_met(tmp_path):
    assert "rexs_differs" not in industrial_stage().read(tmp_path)[1]


@pytest.mark.parametrize(
    ("part", "change", "message"),
    [
        ("mesh", {"radial_contact_ratio": 1.48}, "transverse contact ratio is 1.480 in the file, but 1.464"),
        (0, {"root_diameter": 121.35}, "pinion's root diameter"),
        (1, {"root_form_diameter": 238.5}, "wheel's root form diameter"),
    ],
)
def test_a_result_that_differs_is_warned_of(tmp_path, part, change, message):
    box = industrial_stage()
    box.set(box.mesh if part == "mesh" else box.gears[part], **change)
    assert message in box.read(tmp_path)[1]["rexs_differs"]


@pytest.mark.parametrize(("version", "wheel_at"), [("1.0", 24), ("1.4", 22)])
def test_the_shafts_positions_give_the_offset(tmp_path, version, wheel_at):
    box = OneStage(version)
    box.set(box.input, support_vector=[0, 0, 0])
    box.set(box.output, support_vector=[30, 0, 108])
    box.set(box.pinion, u_coordinate_on_shaft=46)
    box.set(box.wheel, u_coordinate_on_shaft=wheel_at, face_width=26)
    data, said = box.read(tmp_path)
    # The pinion turns positively about u, so z is −u.
    assert (data["pair"]["face_offset"], "face_offset" in said["rexs_assumed"]) == (-6, False)
    box.set(box.input, rotational_speed=-1500)
    box.set(box.load, torque_around_u_axis=-300)
    assert box.read(tmp_path)[0]["pair"]["face_offset"] == 6


def test_coded_vectors_in_a_turned_shafts_frame_give_the_offset(tmp_path):
    def coded(*values):
        text = base64.b64encode(struct.pack("<3d", *values)).decode()
        return {"floating_point_array_coded": {"code": "float64", "value": text}}

    box = OneStage()
    box.set(box.pinion, support_vector=coded(50, 0, 0))
    box.set(box.output, support_vector=coded(100, 0, 108), u_axis_vector=coded(-1, 0, 0), w_axis_vector=coded(0, 0, 1))
    box.set(box.wheel, support_vector=coded(46, 0, 0), reference_component_for_position=box.output)
    assert box.read(tmp_path)[0]["pair"]["face_offset"] == -4
    box.set(box.mesh, common_face_width=24)
    data, said = box.read(tmp_path)
    assert (data["pair"]["face_offset"], "26 mm in common" in said["rexs_differs"]) == (-6, True)


def test_two_opposite_helices_are_one_double_helical_pair(tmp_path):
    box = Gearbox()
    shafts = box.add("shaft", rotational_speed=900), box.add("shaft")
    box.put(shafts[0], "external_load", torque_around_u_axis=500)
    for u, helix in ((70, 25), (30, -25)):
        hands = zip(shafts, (24, 48), (helix, -helix), strict=True)
        box.stage(*(box.gear(shaft, teeth, 0, own, u_coordinate_on_shaft=u) for shaft, teeth, own in hands))
    data, said = box.read(tmp_path)
    pair = data["pair"]
    assert (pair["double_helical"], pair["pinion"]["face_width"], pair["helix_angle"]) == ({"gap": 10}, 60, -25)
    assert (data["load"], "rexs_stages" in said) == ({"torque": 500, "speed": 900}, False)


def test_the_direction_of_the_torque_picks_the_flank(tmp_path):
    box = OneStage()
    box.set(box.pinion, datum_face_orientation="negative")
    for flank, depth in zip(box.flanks[box.pinion], (0.01, 0.02), strict=True):
        box.refer([flank], "tip_relief", tip_relief_depth=depth, tip_relief_datum_diameter=75)

    def loaded():
        pinion = box.case(tmp_path).pair.pinion
        return pinion.tip_relief.amount, pinion.coast.tip_relief.amount

    # Seen from the datum face at −u, the driving pinion turns clockwise, so its right flanks push.
    assert loaded() == pytest.approx((0.02, 0.01))
    box.set(box.pinion, datum_face_orientation="positive")
    assert loaded() == pytest.approx((0.01, 0.02))
    box.data(box.mesh, box.pinion, loaded_tooth_flank="right")
    assert loaded() == pytest.approx((0.02, 0.01))


def modified(tmp_path, kind, **attributes):
    """The pinion, whose datum face is at +z, and the warnings."""
    box = OneStage()
    box.refer(box.flanks[box.pinion], kind, **attributes)
    return box.case(tmp_path).pair.pinion, box.read(tmp_path)[1]


def test_a_relief_by_its_length_has_its_depth_at_its_reference(tmp_path):
    sizes = {"tip_relief_depth": 0.02, "tip_relief_datum_length": 4, "tip_relief_evaluation_reference": 77}
    pinion, said = modified(tmp_path, "tip_relief", **sizes)
    assert (roll(77) - roll(pinion.tip_relief.start_diameter), removal(pinion, 77)) == pytest.approx((4, 20))
    assert "rexs_modification" not in said


def test_slopes_hold_over_their_own_lengths_and_their_sign_is_warned_of(tmp_path):
    pinion, said = modified(tmp_path, "helix_slope", helix_slope=0.016, helix_evaluation_reference="facewidth")
    assert (pinion.helix_slope, "helix_slope" in said["rexs_sign"]) == (pytest.approx(0.016), True)
    pinion, _ = modified(
        tmp_path, "helix_slope", helix_slope=0.016, helix_evaluation_start=-12, helix_evaluation_end=12
    )
    assert np.diff(removal(pinion, 72, [-12, 12])) == pytest.approx(16)
    ends = {"profile_evaluation_start": 70, "profile_evaluation_end": 76}
    pinion, _ = modified(tmp_path, "profile_slope", profile_slope=0.005, **ends)
    assert np.diff(removal(pinion, [70, 76])) == pytest.approx(5)


def test_a_profile_crowning_has_its_amount_where_it_is_specified(tmp_path):
    places = {f"diameter_where_profile_crowning_{end}_is_specified": d for end, d in (("root", 69), ("tip", 77))}
    pinion, _ = modified(
        tmp_path, "profile_crowning", profile_crowning_at_root=0.004, profile_crowning_at_tip=0.004, **places
    )
    middle = 2 * math.hypot(pinion.base_radius, (roll(69) + roll(77)) / 2)
    assert removal(pinion, [69, 77]) - removal(pinion, middle) == pytest.approx([4, 4])
    assert pinion.deviations is None


def test_what_no_key_describes_is_kept_as_a_grid(tmp_path):
    pinion, _ = modified(
        tmp_path, "end_relief_datum_face", end_relief_depth_datum_face=0.01, end_relief_length_datum_face=5
    )
    assert removal(pinion, 72, [-15, 10, 12.5, 15]) == pytest.approx([0, 0, 5, 10], abs=1e-3)
    amounts = {"helix_crowning_amount_datum_face": 0.012, "helix_crowning_amount_non_datum_face": 0.004}
    pinion, said = modified(tmp_path, "helix_crowning", **amounts)
    assert removal(pinion, 72, [-15, -7.5, 0, 7.5, 15]) == pytest.approx([4, 1, 0, 3, 12], abs=1e-3)
    assert "No key describes the pinion's helix_crowning" in said["rexs_assumed"]


def test_a_topography_is_a_grid(tmp_path):
    grid = {
        "coordinates_of_topographical_modification": [-15, 0, 15],
        "diameters_of_topographical_modification": [70, 78],
        "topographical_modification_amounts": [[0.001, 0.004], [0, 0.002], [0.003, 0.009]],
    }
    pinion, said = modified(tmp_path, "topographical_modification", **grid)
    assert removal(pinion, [78, 78, 70], [15, -15, -15]) == pytest.approx([4, 9, 3])
    assert "neither the sign nor the order" in said["rexs_sign"]


def test_what_changes_the_teeth_or_the_load_is_apart_from_what_does_not(tmp_path):
    box = OneStage()
    box.refer(box.flanks[box.wheel], "triangular_tip_relief", amount=0.01)
    box.set(box.pinion, chamfer_at_tooth_end=0.5, part_number="A7")
    box.set(box.mesh, application_factor_iso_6336_2006=1.5)
    box.cut(box.wheel, 1, kind="cutter_wheel_tool", addendum_coefficient_reference_profile=1.3)
    _, said = box.read(tmp_path)
    assert "its triangular_tip_relief is left out" in said["rexs_modification"]
    assert all(word in said["rexs_left_out"] for word in ("chamfer of 0.5", "KA: 1.5", "shaper"))
    assert "part_number" in said["rexs_ignored"]
    assert not any(word in said["rexs_ignored"] for word in ("triangular", "chamfer", "application", "cutter"))


def rated(box, tmp_path):
    return run(box.read(tmp_path)[0] | {"analyses": {"rating": {}}}).variants["base"]


@pytest.mark.parametrize(
    ("version", "limits"),
    [
        ("1.6", {"endurance_limit_flank": 1500, "endurance_limit_root": 461}),
        ("2.0.0", {"allowable_stress_number_contact_iso_6336_2016": 1500}),
    ],
)
def test_the_heat_treatment_and_its_limits_reach_the_rating(tmp_path, version, limits):
    box = OneStage(version)
    box.set(box.steel, heat_treated_material_type_iso_6336_2006="case_hardened_wrought_steel", **limits)
    box.set(box.steel, allowable_stress_number_tooth_root_iso_6336_2016=922)
    variant = rated(box, tmp_path)
    assert (min(variant.rating.safety_contact), *variant.rating.root_limit_mpa) == pytest.approx(
        (1.010, 461, 461), abs=1e-3
    )
    assert "assumed_material" not in {notice.code for notice in variant.warnings}


def test_a_stale_hardness_does_not_harden_a_soft_steel(tmp_path):
    box = OneStage()
    box.set(box.steel, heat_treated_material_type_iso_6336_2006="through_hardened_wrought_steel")
    box.set(box.steel, surface_hardness_vickers=750, surface_hardness_brinell=266)
    # The FVA's program has these limits for 42CrMo4 of that hardness.
    assert rated(box, tmp_path).rating.contact_limit_mpa.pinion == pytest.approx(740.64)
    box.set(box.steel, surface_hardness_brinell="")
    assert "750 HV does not go with" in box.read(tmp_path)[1]["rexs_left_out"]


def test_the_oil_and_the_roughness_are_read(tmp_path):
    box = OneStage()
    viscosities = {"viscosity_at_40_degree_celsius": 220, "viscosity_at_100_degree_celsius": 37}
    box.refer([box.mesh], "lubricant", lubricant_type_iso_6336_2006="water_soluble_polyglycol", **viscosities)
    box.add("gear_casing", temperature_lubricant=65)
    box.set(box.pinion, arithmetic_average_roughness_flank=0.4)
    box.set(box.wheel, averaged_peak_to_valley_height_flank=3.6)
    oil = {"viscosity_40": 220, "viscosity_100": 37, "base": "polyglycol", "temperature": 65, "roughness": [0.4, 0.6]}
    assert box.read(tmp_path)[0]["lubricant"] == oil


def zipped(files, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


@pytest.mark.parametrize("name", ["box.rexsz", "box.REXS.zip"])
def test_a_zipped_model_is_read(tmp_path, name):
    files = {"__MACOSX/._m.rexsj": "junk", "notes.txt": "", "folder/m.rexsj": OneStage().text()}
    (tmp_path / name).write_bytes(zipped(files))
    assert load_workflow(tmp_path / name).name == "box"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: zipped({"a.txt": ""}), "holds no .rexs"),
        (lambda: zipped({"a.rexs": " " * (MAX_BYTES + 1)}), "Unpacked, the model is over the limit"),
        (lambda: zipped({"a.rexs": " "}, zipfile.ZIP_BZIP2), "unusual way"),
        (lambda: zipped({"a.rexsj": OneStage().text()})[:-30], "damaged"),
    ],
    ids=range(4),
)
def test_a_bad_zip_is_refused(tmp_path, content, message):
    (tmp_path / "box.rexsz").write_bytes(content())
    with pytest.raises(WorkflowError, match=message):
        load_workflow(tmp_path / "box.rexsz")


def test_import_lists_the_stages(tmp_path):
    box = OneStage()
    box.stage(box.wheel, box.gear(box.add("shaft"), 120, kind="ring_gear"))
    (tmp_path / "box.rexsj").write_text(box.text())
    done = pitchline("import", "box.rexsj", "--list", cwd=tmp_path)
    assert all(text in done.stdout for text in ("24 / 48", "48 / 120", "internal"))
    assert not (tmp_path / "box.yaml").exists()
    assert "48 / 120" in pitchline("import", "box.rexsj", cwd=tmp_path).stdout
    assert (tmp_path / "box.yaml").exists()
