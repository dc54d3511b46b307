"""The survey behind the cross-checks' bands, and the closed forms against another program."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from gears import FZG_C, H501, make_pair
from measuring import markdown_table

from pitchline.analytics import Lubricant, hertz_pressure, ohlendorf_loss_factor, schlenk_friction, tooth_form
from pitchline.pipeline import run


def _survey(count: int, helical: bool) -> Iterator[list[str]]:
    rng, found = np.random.default_rng(7), defaultdict(list)
    for _ in range(count):
        teeth, shift, module = int(rng.integers(19, 50)), rng.uniform(0, 0.4), math.exp(rng.uniform(0.4, 2.3))
        pair = {
            "module": module,
            "face_width": module * rng.uniform(6, 12),
            "helix_angle": rng.uniform(10, 30) * helical,
            "misalignment": module * rng.uniform(0, 3) * helical,
            "pinion": {"teeth": teeth, "profile_shift": shift, "material": "steel"},
            "wheel": {
                "teeth": int(rng.integers(teeth, 101)),
                "profile_shift": rng.uniform(-1, 1) * shift,
                "material": "steel",
            },
        }
        torque = rng.uniform(25, 70) * module * pair["face_width"] * teeth * module / 2000
        given = {"pair": pair, "load": {"torque": torque}, "model": {"mesh": "coarse" if helical else "normal"}}
        for check in run(given).variants["base"].checks:
            quantity = check.quantity.removeprefix("pinion ").removeprefix("wheel ")
            found[quantity, check.model, check.band].append(check.deviation)
    for (quantity, model, band), values in found.items():
        low, middle, high = (f"{100 * value:+.0f}" for value in np.percentile(values, [0, 50, 100]))
        inside = f"{np.mean(np.abs(values) <= band):.0%}"
        yield [
            "helical" if helical else "spur",
            quantity,
            model,
            f"{low} to {high}",
            middle,
            f"±{100 * band:.0f}",
            inside,
        ]


def _gearpie() -> Iterator[list[str]]:
    small = make_pair((30, 30), 2, 20)
    form = tooth_form(small.pinion, small.contact_ratio - 1)
    friction = schlenk_friction(FZG_C, 2e5, 50 * math.pi, Lubricant(13.28e-9, 0.355e-3))
    for name, ours, theirs in (
        ("FZG C, contact ratio", FZG_C.contact_ratio, 1.46243),
        ("FZG C, pitch pressure (MPa)", hertz_pressure(FZG_C, 2e5, FZG_C.path.points["C"]), 1347.27),
        ("FZG C, Ohlendorf's loss factor", ohlendorf_loss_factor(FZG_C), 0.19862),
        ("FZG C, Schlenk's friction", friction, 0.04487),
        ("30/30, YF", float(form.form_factor), 1.4165),
        ("30/30, YS", float(form.stress_correction), 1.9266),
        ("H501, centre distance (mm)", H501.working_centre_distance, 91.5003),
        ("H501, Ohlendorf's loss factor", ohlendorf_loss_factor(H501), 0.16535),
    ):
        yield [name, f"{ours:.6g}", f"{theirs:g}", f"{100 * (ours / theirs - 1):+.3f}"]


def section() -> str:
    survey = ["Pairs", "Quantity", "Closed form", "Deviation (%)", "Median", "Band", "In band"]
    return f"""
## Closed forms

Against Fernandes's GEARpie:

{markdown_table(["Quantity", "Pitchline", "GEARpie", "Deviation (%)"], list(_gearpie()))}

The cross-checks' bands are rounded up from a survey of seeded, unmodified 20° steel pairs: 30 spur, and 8 helical
with some misalignment. They have 19 to 100 teeth, modules from 1.5 to 10 mm, and a load of 25 to 70 N/mm for each mm
of module.

{markdown_table(survey, [*_survey(30, helical=False), *_survey(8, helical=True)])}
"""
