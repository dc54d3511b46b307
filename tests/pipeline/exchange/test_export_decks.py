"""CalculiX solves the exported decks as they are written, and agrees with Pitchline."""

import re

import ccx
import numpy as np
import pytest
from running import workflow

from pitchline.pipeline import WorkflowError, run
from pitchline.pipeline.exporting import export

needs_ccx = pytest.mark.skipif(not ccx.INSTALLED, reason="calculix-ccx is not installed")


def gear(teeth, shift=0.0, bore=None, **more):
    return {"teeth": teeth, "profile_shift": shift, "bore": bore, **more}


def at(position, torque, **changes):
    return workflow(load={"torque": torque}, analyses={"static": {"positions": [position]}, "checks": False}, **changes)


CONTACTS = {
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


def modes_of(pair, model, **options):
    analyses = {"modal": {"modes": 8, "of": ["pinion"], **options}}
    return workflow(pair=pair, model=model, load=None, friction=None, analyses=analyses)


MODES = {
    "helical": modes_of({"helix_angle": 22, "face_width": 25, "pinion": gear(19, 0.1, 28)}, {"mesh": "coarse"}),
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
