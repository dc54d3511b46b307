"""The papers' tables and ISO's example for the design models, and checks made from first principles."""

import csv
import math
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from pitchline.geometry import Gear
from pitchline.pipeline import run

EXAMPLES = Path(__file__).parents[2] / "workflows"

# ISO/TR 6336-30:2022, example 1, as public test suites quote it. workflows/rating.yaml holds its inputs.
ISO_EXAMPLE = {
    "nominal_contact_stress_mpa": 1206.58207,
    "contact_stress_mpa": (1299, 1299),
    "permissible_contact_stress_mpa": (1338.48050, 1414.52551),
    "safety_contact": (1.03, 1.09),
    "nominal_root_stress_mpa": (350, 339),
    "root_stress_mpa": (395, 382),
    "permissible_root_stress_mpa": (824, 860),
    "safety_root": (2.09, 2.25),
    "tangential_force_n": 127352,
    "single_stiffness_n_per_mm_um": 12.37047,
    "mesh_stiffness_n_per_mm_um": 17.46485,
}
ISO_FACTORS = {
    "ZH": 2.39533,
    "ZE": 189.8117,
    "Zeps": 0.803,
    "Zbeta": 1.01944,
    "ZB": 1,
    "ZD": 1,
    "ZL": 1.04739,
    "Zv": 0.96911,
    "ZR": 0.96599,
    "ZNT": (0.910, 0.962),
    "Kv": 1.003,
    "KHalpha": 1,
    "KFalpha": 1,
}


def paper_table(name, *keys):
    """A table's columns as arrays, split into one group for each value of `keys`."""
    lines = (Path(__file__).parent / "reference" / f"{name}.csv").read_text("utf-8").splitlines()
    groups = {}
    for row in csv.DictReader(line for line in lines if not line.startswith("#")):
        groups.setdefault(tuple(row[key] for key in keys), []).append(row)
    return [
        {key: np.array([float(row[key]) for row in rows]) for key in rows[0] if key != "case"}
        for rows in groups.values()
    ]


def analysed(key, options, teeth, shifts=(0, 0), friction=None, **pair):
    """The variant that one analysis gives on a pair with no material and no load."""
    pinion, wheel = ({"teeth": int(z), "profile_shift": x} for z, x in zip(teeth, shifts, strict=True))
    data = {"pair": {"pinion": pinion, "wheel": wheel, **pair}, "friction": friction, "analyses": {key: options}}
    return run(data).variants["base"]


def codes(variant):
    return {notice.code for notice in variant.warnings}


def paper_root_stress(row):
    teeth, shifts = (row["z1"][0], row["z2"][0]), (row["x1"][0], row["x2"][0])
    options = {"contact_ratio": row["contact_ratio"][0]}
    return analysed("root_stress", options, teeth, shifts, module=5, rack={"tip_radius": 0.25}).root_stress


def paper_shift_balance(table):
    options = {"wheel_shift": table["x2"].tolist(), "model": "published"}
    return analysed("shift_balance", options, (table["z1"][0], table["z2"][0]), friction=0.05)


def paper_crossed(table, model):
    options = {"centre_distance": table["centre_distance"][0], "pinion_shift": table["x1"].tolist(), "model": model}
    return analysed("crossed_balance", options, (20, 45), module=2.5).crossed_balance


def moment_balance(pair, position, friction):
    """Output over input power, from the force vector on the wheel at one point of the path."""
    angle, helix = pair.working_pressure_angle, pair.pinion.base_helix_angle
    along, axis = np.array([math.cos(angle), math.sin(angle), 0]), np.array([0, 0, 1])
    past_pitch = pair.path.curvature_radii(position).pinion - pair.path.pitch
    point = np.array([0, pair.working_radius.pinion, 0]) + past_pitch * along
    driver = np.cross(-axis, point)
    driven = np.cross(axis / pair.ratio, point - [0, pair.working_centre_distance, 0])
    slip = (driver - driven) / np.linalg.norm(driver - driven)
    force = math.cos(helix) * along + math.sin(helix) * axis + friction * slip
    return force @ driven / (force @ driver)


def crossed_gears(design, teeth, module):
    shifts, helices = (design.pinion_shift, design.wheel_shift), (design.pinion_helix_deg, design.wheel_helix_deg)
    return [
        Gear(teeth=z, module=module, face_width=1, profile_shift=x, helix_angle=math.radians(helix), tip_diameter=tip)
        for z, x, helix, tip in zip(teeth, shifts, helices, design.tip_diameter_mm, strict=True)
    ]


def flank_sliding(gears, centre_distance, shaft_angle):
    """From the two involute helicoids alone, where they touch on each tip cylinder.

    Returns the pinion's sliding at A, the wheel's at E, the path's length, and the largest part of the sliding
    velocity that lies along the normal.
    """
    centres = np.array([[0, 0, 0], [0, centre_distance, 0]])
    axes = np.array([[0, 0, 1], [-math.sin(shaft_angle), 0, math.cos(shaft_angle)]])
    spins = [-axes[0], axes[1] * gears[0].teeth / gears[1].teeth]

    def radial(side, point):
        return point - centres[side] - (point - centres[side]) @ axes[side] * axes[side]

    def normal(side, point):
        """Out of the working flank."""
        gear, radius = gears[side], np.linalg.norm(radial(side, point))
        out, cosine = radial(side, point) / radius, min(gear.base_radius / radius, 1)
        transverse = cosine * np.cross(out, axes[side]) + math.sqrt(1 - cosine**2) * out
        return math.cos(gear.base_helix_angle) * transverse + math.sin(gear.base_helix_angle) * axes[side]

    def at_tip(side):
        def mismatch(point):
            off_tip = np.linalg.norm(radial(side, point)) / gears[side].tip_radius - 1
            return [*(normal(0, point) + normal(1, point)), off_tip]

        pitch = centre_distance * gears[0].reference_radius / (gears[0].reference_radius + gears[1].reference_radius)
        point = least_squares(mismatch, [0, pitch, 0], xtol=1e-15, ftol=1e-15, gtol=1e-15).x
        assert np.abs(mismatch(point)).max() < 1e-10
        own, mate = (np.cross(spins[i], point - centres[i]) for i in (1 - side, side))
        slip = own - mate
        return slip @ slip / (own @ slip), point, abs(slip @ normal(0, point)) / np.linalg.norm(slip)

    (start, a, leak_a), (end, e, leak_e) = at_tip(1), at_tip(0)
    return start, end, np.linalg.norm(e - a), max(leak_a, leak_e)
