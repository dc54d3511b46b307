"""The nominal stresses of ISO 6336 and the factors that follow from geometry alone. Torque is in N·mm."""

import math

from pitchline.analytics.contact.hertz import contact_modulus
from pitchline.analytics.tooth.root_stress import ToothForm, tooth_form
from pitchline.analytics.tooth.stiffness import iso_single_stiffness
from pitchline.geometry import Gear, GearPair, PerGear


def tangential_force(pair: GearPair, torque: float) -> float:
    """Ft, at the reference circle."""
    return torque / pair.pinion.reference_radius


def virtual_contact_ratio(pair: GearPair) -> float:
    return pair.contact_ratio / math.cos(pair.pinion.base_helix_angle) ** 2


def pairs_in_mesh(pair: GearPair) -> float:
    """cγα over c′."""
    return 0.75 * pair.contact_ratio + 0.25


def iso_mesh_stiffness(pair: GearPair) -> float:
    """cγα per unit width, without the test factor CM."""
    return iso_single_stiffness(pair) * pairs_in_mesh(pair)


def face_load_factor(line_load: float, misalignment: float, stiffness: float) -> float:
    """KHβ for a straight-line gap across the face, with cγβ as the stiffness."""
    t = abs(misalignment) * stiffness / (2 * line_load)
    return 1 + t if t < 1 else 2 * math.sqrt(t)


def contact_factors(pair: GearPair) -> dict[str, float]:
    """ZH, ZE, Zε and Zβ."""
    gear = pair.pinion
    ratio, overlap = pair.contact_ratio, min(pair.overlap_ratio, 1)
    zone = 2 * math.cos(gear.base_helix_angle) / math.tan(pair.working_pressure_angle)
    return {
        "ZH": math.sqrt(zone) / math.cos(gear.transverse_pressure_angle),
        "ZE": math.sqrt(contact_modulus(pair) / math.pi),
        "Zeps": math.sqrt((4 - ratio) * (1 - overlap) / 3 + overlap / ratio),
        "Zbeta": 1 / math.sqrt(math.cos(gear.helix_angle)),
    }


def contact_load(pair: GearPair, torque: float) -> float:
    """σH0 without its factors."""
    load = tangential_force(pair, torque) / (2 * pair.pinion.reference_radius * pair.face_width)
    return math.sqrt(load * (pair.signed_ratio + 1) / pair.signed_ratio)


def nominal_contact_stress(pair: GearPair, torque: float) -> float:
    """σH0"""
    return math.prod(contact_factors(pair).values()) * contact_load(pair, torque)


def single_contact_factors(pair: GearPair, modification_factor: float) -> PerGear[float]:
    """ZB and ZD from fZCa: the pressure at each gear's inner point of single contact over that at the pitch point."""
    path = pair.path
    overlap = min(pair.overlap_ratio, 1)
    # The inner points lie one base pitch from the ends of the path, or two above a contact ratio of 2.
    # A path shorter than one pitch has them at its ends.
    from_end = min(max(math.ceil(path.contact_ratio) - 1, 1), path.contact_ratio)

    def factor(position: float) -> float:
        spur = math.sqrt(path.reduced_radius(path.points["C"]) / max(float(path.reduced_radius(position)), 1e-12))
        return max(spur, 1) * (1 - overlap) + overlap * math.sqrt(modification_factor)

    return PerGear(factor(path.last - from_end), 1.0 if pair.is_internal else factor(path.first + from_end))


def outer_tooth_forms(pair: GearPair, edition: int = 2019) -> PerGear[ToothForm]:
    """Loaded at the outer point of single contact of the virtual spur gear."""
    return pair.gears.map(lambda gear: tooth_form(gear, max(virtual_contact_ratio(pair) - 1, 0.0), edition))


def root_helix_factors(pair: GearPair, edition: int = 2019) -> dict[str, float]:
    """fε and Yβ, of the 2019 or the 2006 edition."""
    ratio, overlap = virtual_contact_ratio(pair), min(pair.overlap_ratio, 1)
    helix = min(abs(pair.pinion.helix_angle), math.radians(30))
    oblique = 1 - overlap * math.degrees(helix) / 120
    if edition == 2006:
        return {"feps": 1.0, "Ybeta": oblique}
    fewest_pairs = 1 if ratio < 2 else 2
    return {
        "feps": math.sqrt((1 - overlap) / fewest_pairs + overlap / ratio),
        "Ybeta": oblique / math.cos(helix) ** 3,
    }


def nominal_root_radius(gear: Gear) -> float:
    """Before thinning, as the standard's examples take it for the mass and for KFβ."""
    if gear.root_diameter:
        return gear.root_radius
    return gear.root_radius + (gear.profile_shift - gear.cut_shift) * gear.module


def root_widths(pair: GearPair) -> PerGear[float]:
    """The width that carries each root: that in contact, and up to a module of overhang at either end."""

    def width(gear: Gear, middle: float) -> float:
        overhang = (gear.face_width - pair.face_width) / 2
        return pair.face_width + min(overhang + middle, gear.module) + min(overhang - middle, gear.module)

    return PerGear(*map(width, pair.gears, pair.mid_faces))


def nominal_root_stress(pair: GearPair, torque: float) -> PerGear[float]:
    """σF0 of the 2019 edition for solid gears, but over the width in contact."""
    nominal = tangential_force(pair, torque) / (pair.face_width * pair.pinion.module)
    nominal *= math.prod(root_helix_factors(pair).values())
    return outer_tooth_forms(pair).map(lambda form: nominal * float(form.stress_factor))
