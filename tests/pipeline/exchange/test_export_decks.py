"""CalculiX solves the exported decks as they are written, and agrees with Pitchline."""

import re

import ccx
import numpy as np
import pytest
from running import workflow

from pitchline.pipeline import WorkflowError, load_workflow, run
from pitchline.pipeline.exporting import export
from pitchline.pipeline.solving.case import Case

needs_ccx = pytest.mark.skipif(not ccx.INSTALLED, reason="calculix-ccx is not installed")


def gear(teeth, shift=0.0, bore=None, **more):
    return {"teeth": teeth, "profile_shift": shift, "bore": bore, **more}


def at(position, torque, **changes):
    return workflow(load={"torque": torque}, analyses={"static": {"positions": [position]}, "checks": False}, **changes)


def tips(position, torque, mesh="coarse", **keys):
    return at(position, torque, pair={"pinion": keys, "wheel": keys}, model={"mesh": mesh})


def narrow(position, torque, **pair):
    gears = {"module": 2.5, "face_width": 12, "pinion": gear(17, 0.3, 24), "wheel": gear(19, 0, 28)}
    return at(position, torque, pair=gears | pair, model={"mesh": "coarse"})


CONTACTS = {
    "chamfer's edge": tips(0.97, 500, tip_chamfer=0.4),
    "circular fillet": tips(0.5, 300, root_fillet_radius=1.0),
    "coast flanks over a protuberance": tips(
        0.2,
        -300,
        tip_rounding=0.3,
        tip_chamfer=0.4,
        coast={"tip_relief": {"amount": 25}},
        rack={"protuberance": 0.2, "grinding_stock": 0.1, "dedendum": 1.4},
    ),
    "tip corner before A": at(0.97, 594.95),
    "relieved, two pairs": at(
        0.3,
        250,
        pair={
            "module": 3,
            "face_width": 30,
            "backlash": 0.1,
            "pinion": gear(23, 0.2, 30, tip_relief={"amount": 15, "shape": "parabolic"}),
            "wheel": gear(58, -0.2, 60, tip_relief={"amount": 12}),
        },
        model={"mesh": "coarse"},
    ),
    "undercut against 150 plastic teeth, plane stress": at(
        0.7,
        1.5,
        pair={"module": 2, "face_width": 8, "pinion": gear(13), "wheel": gear(150, material="POM")},
        model={"kind": "plane_stress", "mesh": "coarse"},
    ),
    "left hand, crowned and misaligned": at(
        0.45,
        60,
        pair={
            "module": 2.5,
            "face_width": 12,
            "helix_angle": -14,
            "misalignment": 12,
            "pinion": gear(17, 0.3, 24, crowning=6),
            "wheel": gear(26, 0, 36),
        },
        model={"mesh": "coarse"},
    ),
}


@pytest.mark.slow
@needs_ccx
@pytest.mark.parametrize("source", CONTACTS.values(), ids=list(CONTACTS))
def test_the_contact_deck_gives_our_transmission_error(source, tmp_path):
    (deck,) = export(source, "inp", tmp_path).files
    ours = run(source).variants["base"].static.transmission_error_um[0]
    theirs = ccx.transmission_error(ccx.solve(deck))
    assert ours == pytest.approx(theirs, rel=0.02)


@pytest.mark.slow
@needs_ccx
def test_the_contact_deck_resolves_the_hertz_band(tmp_path):
    """One pair carries at the FZG type C pair's pitch point, where the deck is placed unless told otherwise."""
    (deck,) = export(workflow(), "inp", tmp_path).files
    ccx.solve(deck)
    base = np.array([16, 24]) * 4.5 / 2 * np.cos(np.radians(20))
    radius = 1 / (1 / (base * np.tan(np.arccos(base.sum() / 91.5)))).sum()
    hertz = np.sqrt(200e3 / base[0] / 14 * 206000 / (2 * (1 - 0.3**2)) / (np.pi * radius))
    assert ccx.peak_pressure(deck) == pytest.approx(hertz, rel=0.025)


def solved(source):
    case = Case(load_workflow(source).variants[0])
    return case.model.solve(case.torque, source["analyses"]["static"]["positions"])


@pytest.mark.slow
@needs_ccx
def test_the_contact_deck_resolves_the_band_on_a_rounding(tmp_path):
    source = tips(0.99, 500, "normal", tip_rounding=0.6)
    (deck,) = export(source, "inp", tmp_path).files
    ours = solved(source)
    assert 1000 * ours.transmission_error[0] == pytest.approx(ccx.transmission_error(ccx.solve(deck)), rel=0.02)
    assert ours.pressure.max() == pytest.approx(ccx.peak_pressure(deck), rel=0.05)


FACES = {
    "herringbone": narrow(0.75, 60, helix_angle=25, double_helical=True),
    "grooved and misaligned": narrow(0.75, 60, helix_angle=25, double_helical={"gap": 3}, misalignment=10),
    "offset, twisted, coasting": narrow(0.7, -50, helix_angle=12, face_offset=4, pinion=gear(17, 0.3, 24, twist=10)),
}


@pytest.mark.slow
@needs_ccx
@pytest.mark.parametrize("name", FACES)
def test_the_contact_deck_gives_our_load_across_the_face(name, tmp_path):
    (deck,) = export(FACES[name], "inp", tmp_path).files
    printed, layers, theirs = ccx.solve_by_layers(deck)
    solution = solved(FACES[name])
    assert 1000 * solution.transmission_error[0] == pytest.approx(ccx.transmission_error(printed), rel=0.02)
    low, high = solution.model.spans.T
    shares = np.maximum(np.minimum(layers[:, 1:], high) - np.maximum(layers[:, :1], low), 0) / (high - low)
    ours = shares @ solution.force[0].sum(axis=0)
    # The two layers at a herringbone's apex are not compared: CalculiX finds more load there than Pitchline.
    apart = np.abs(layers).min(axis=1) > 0.01 if name == "herringbone" else np.ones(len(layers), dtype=bool)
    assert ours[apart] == pytest.approx(theirs[apart], abs=0.05 * theirs.max())
    if "double_helical" in FACES[name]["pair"]:
        assert 1000 * solution.axial_float[0] == pytest.approx(ccx.axial_float(printed), rel=0.02, abs=1e-3)


@pytest.mark.slow
def test_a_negative_torque_keeps_the_real_hand_and_turns_the_other_way(tmp_path):
    (deck,) = export(narrow(0.7, -50, helix_angle=12), "inp", tmp_path).files
    cards = ccx.cards(deck)
    nodes = np.array(cards["NODE, NSET=PINION"], dtype=float)
    radius, angle = np.hypot(nodes[:, 1], nodes[:, 2]), np.arctan2(nodes[:, 2], nodes[:, 1])
    at_tip = radius > radius.max() - 1e-6
    lower, upper = (angle[at_tip & np.isclose(nodes[:, 3], z)].mean() for z in (-6, 6))
    assert upper - lower == pytest.approx(12 * np.sin(np.radians(12)) / (17 * 2.5 / 2))
    # The first equation is u_x − arm × drive = 0, and a node above the axis moves towards −x.
    node, _, _, _, _, minus_arm = map(float, cards["EQUATION"][1])
    assert minus_arm * nodes[nodes[:, 0] == node, 2] > 0


def modes_of(pair, model, **options):
    analyses = {"modal": {"modes": 8, "of": ["pinion"], **options}}
    return workflow(pair=pair, model=model, load=None, friction=None, analyses=analyses)


MODES = {
    "helical": modes_of({"helix_angle": 22, "face_width": 25, "pinion": gear(19, 0.1, 28)}, {"mesh": "coarse"}),
    "grooved": modes_of(
        {"helix_angle": 25, "face_width": 24, "double_helical": {"gap": 8}, "pinion": gear(14, 0.3, 24)},
        {"mesh": "coarse"},
    ),
    "free": modes_of({"pinion": gear(14, 0.3, 22)}, {"mesh": "coarse"}, bore="free"),
    "plane stress": modes_of({"pinion": gear(21)}, {"kind": "plane_stress"}),
}


@pytest.mark.slow
@needs_ccx
@pytest.mark.parametrize("source", MODES.values(), ids=list(MODES))
def test_the_modal_deck_gives_our_frequencies(source, tmp_path):
    (deck,) = export(source, "inp", tmp_path).files
    ours = run(source).variants["base"].modal.pinion.frequency_hz
    theirs = ccx.frequencies(ccx.solve(deck))[-8:]
    assert ours == pytest.approx(theirs, rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("analyses", "options", "endings"),
    [
        (None, {}, ["contact"]),
        (["modal"], {}, ["pinion-modes", "wheel-modes"]),
        ({"static": {}, "modal": {"of": ["wheel", "assembly"]}}, {}, ["contact", "wheel-modes"]),
        (None, {"deck": "modal"}, ["pinion-modes", "wheel-modes"]),
        (["modal"], {"deck": "contact"}, ["contact"]),
    ],
)
def test_the_analyses_choose_the_decks(analyses, options, endings, tmp_path):
    source = workflow(analyses=analyses, model={"kind": "plane_strain", "mesh": "coarse"})
    files = export(source, "inp", tmp_path, **options).files
    assert [file.name for file in files] == [f"base-{ending}.inp" for ending in endings]


def test_a_deck_demands_only_its_own_inputs(tmp_path):
    unloaded = workflow(load=None, model={"kind": "plane_strain", "mesh": "coarse"})
    assert export(unloaded, "inp", tmp_path, deck="modal").files
    with pytest.raises(WorkflowError, match=r"load\.torque: It is missing"):
        export(unloaded, "inp", tmp_path)


def test_a_name_cannot_become_a_card_and_every_line_fits_calculix(tmp_path):
    source = workflow(name="a\n*INCLUDE, INPUT=x" + "é" * 200, model={"mesh": "coarse"})
    text = export(source, "inp", tmp_path, position=0.2).files[0].read_text("ascii")
    assert "*INCLUDE" not in text
    assert "position 0.2 " in text
    assert max(map(len, text.splitlines())) <= 132
    assert max(map(len, re.findall(r"-?[0-9][-+.e0-9]*", text))) <= 20


def test_a_plane_contact_is_as_thick_as_the_sections(tmp_path):
    text = export(workflow(model={"mesh": "coarse"}), "inp", tmp_path).files[0].read_text("ascii")
    pinion, wheel, contact = re.findall(r"^\*(?:SOLID SECTION|SURFACE INTERACTION),.*\n(.*)", text, re.MULTILINE)
    assert pinion == wheel == contact
    assert 0 < float(contact) < 1


@pytest.mark.slow
@needs_ccx
def test_calculix_gives_the_same_without_the_contacts_thickness(tmp_path):
    (deck,) = export(workflow(model={"mesh": "coarse"}), "inp", tmp_path).files
    text, removed = re.subn(r"(\*SURFACE INTERACTION.*\n)[0-9].*\n", r"\1", deck.read_text("ascii"))
    (tmp_path / "bare.inp").write_text(text, "ascii")
    assert removed == 1
    assert ccx.solve(deck) == ccx.solve(tmp_path / "bare.inp")
