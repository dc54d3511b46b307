"""The allowable stress numbers of AGMA 2101, in MPa, for ten million cycles and one failure in a hundred."""

from typing import NamedTuple

from pitchline.analytics.iso6336.steels import STEEL_MODULI, TENSILE_PER_VICKERS, likely_class, likely_hardness
from pitchline.geometry import DesignError, Material
from pitchline.geometry.diagnostics import warn
from pitchline.geometry.materials.treatment import BRINELL_PER_VICKERS, IRONS, MPA_PER_KSI, QUALITIES, vickers

# Lists run from grade 1 up. A pair of numbers is a slope and an offset, over the hardness in HB.
_THROUGH_CONTACT = ((2.22, 200.0), (2.41, 237.0))
_THROUGH_ROOT = ((0.533, 88.3), (0.703, 113.0))
_THROUGH_RANGE = (180, 400)
_FLANK_ONLY = 150.0


class _Case(NamedTuple):
    contact: dict[float, tuple[float, ...]]
    """By the least hardness of the surface in HRC, rising."""
    root: tuple[tuple[float, float], ...]
    """Over the hardness of the core."""
    core_range: tuple[float, float] | None = None


# The standard gives a nitrided surface in HR15N: 83.5, 84.5, 87.5 and 90 are 46, 48, 54 and 60 HRC.
_CASES = {
    "case_hardened": _Case({55: (1240, 1550, 1895)}, ((0, 380), (0, 450), (0, 515))),
    "induction_hardened": _Case({50: (1170, 1310), 54: (1205, 1345)}, ((0, 310), (0, 380))),
    "nitrided_through_hardened": _Case(
        {46: (1035, 1125, 1205), 48: (1070, 1160, 1240)}, ((0.568, 83.8), (0.749, 110.0), (0.749, 110.0)), (270, 340)
    ),
    "nitrided": _Case(
        {54: (1070, 1185, 1305), 60: (1215, 1350, 1490)},
        ((0.7255, 63.98), (0.7255, 153.63), (0.7255, 201.91)),
        (300, 340),
    ),
}
_BETTER_CARBURISED = 58
"""The least HRC of grades 2 and 3."""

# By the tensile strength in ksi that names the iron: the lower ends of the standard's ranges.
_GREY_IRONS = {20: (345.0, 34.5), 30: (450.0, 59.0), 40: (520.0, 90.0)}
_DUCTILE_IRONS = {60: (530.0, 150.0), 100: (635.0, 185.0), 120: (710.0, 215.0)}
_SAND_CAST_BRONZE = (205.0, 39.5)


class Allowables(NamedTuple):
    """One gear's material as AGMA 2101 sees it.

    Attributes:
        kind: `through_hardened`, `case_hardened`, `induction_hardened`, `nitrided_through_hardened`, `nitrided`, or
            `other` for what is no steel. It selects the life curves.
        contact: σHP, the allowable contact stress number, in MPa.
        root: σFP, the allowable bending stress number, in MPa.
        hardness: In HB, of a through-hardened steel.
        label: For reports.
        is_assumed: Whether the numbers rest on a guess at the treatment.
    """

    kind: str
    contact: float
    root: float
    hardness: float | None = None
    label: str = "as given"
    is_assumed: bool = False


def allowables(
    material: Material,
    name: str = "gear",
    grade: int | None = None,
    hardened_root: bool = True,
    contact: float | None = None,
    root: float | None = None,
) -> Allowables:
    """Return the allowable stress numbers of a steel, an iron or a bronze. What has to be assumed gives a warning.

    The material's own `contact_limit` and `root_limit` are ISO's, and do not count.

    Args:
        material: Its treatment and its hardness select the table's row.
        name: What messages call the gear.
        grade: Of a steel, from 1 to 3. Left out, ML is 1, MQ is 2 and ME the best that there is, but cast steel is 1.
        hardened_root: Whether flame or induction hardening takes in the root.
        contact: σHP in MPa, in place of the table's.
        root: σFP in MPa, likewise.

    Raises:
        DesignError: The standard has no such material or grade, and the numbers are not both given.
    """
    doubts: list[tuple[str, str]] = []
    found = _tabled(material, name, grade, hardened_root, doubts)
    if contact and root:
        is_steel = material.treatment == "nitrocarburised"
        found = found or Allowables("nitrided" if is_steel else "other", contact, root)
        return found._replace(contact=contact, root=root, label="as given", is_assumed=False)
    if found is None:
        what = "nitrocarburised steel" if material.treatment else f"a modulus of {material.youngs_modulus:g} MPa"
        raise DesignError(
            f"AGMA 2101 has allowable stresses for steel, iron and bronze, but none for the {name}'s material: {what}.",
            "Give allowable_contact_stress and allowable_root_stress under agma, or another treatment.",
            f"pair.{name}.material",
        )
    for code, message in doubts:
        warn(code, message)
    return found._replace(contact=contact or found.contact, root=root or found.root)


def _tabled(
    material: Material, name: str, grade: int | None, hardened_root: bool, doubts: list[tuple[str, str]]
) -> Allowables | None:
    if material.family == "bronze":
        return Allowables("other", *_SAND_CAST_BRONZE, label="sand-cast bronze")
    if material.treatment in IRONS:
        return _iron(material, name, doubts)
    treatment, hardness = material.treatment, material.hardness
    if not (treatment or STEEL_MODULI[0] <= material.youngs_modulus <= STEEL_MODULI[1]):
        return None
    if treatment == "nitrocarburised":
        return None
    if not treatment:
        hardness = hardness or likely_hardness(material.tensile_strength)
        treatment = likely_class(hardness)
    grades = len(_CASES[treatment].root if treatment in _CASES else _THROUGH_ROOT)
    if grade and grade > grades:
        raise DesignError(
            f"AGMA 2101 has no grade {grade} of the {name}'s {treatment.replace('_', ' ')} steel.",
            "Use 1 or 2.",
            "grade",
        )
    grade = grade or (1 if "cast" in treatment else min(QUALITIES.index(material.quality or "MQ") + 1, grades))
    if treatment in _CASES:
        found = _surface_hardened(material, treatment, grade, name, doubts)
        if treatment == "induction_hardened" and not hardened_root:
            found = found._replace(root=_FLANK_ONLY, label=f"{found.label}, flanks only")
    else:
        found = _through_hardened(hardness, grade, name, doubts)
    if not material.treatment:
        message = (
            f"The {name}'s AGMA safety factors rest on an assumed material: {found.label}. Heat treatment can change "
            "them by a factor of two, so give the material a treatment and a hardness."
        )
        doubts.append(("assumed_material", message))
    return found._replace(is_assumed=not material.treatment)


def _through_hardened(hardness: float | None, grade: int, name: str, doubts: list[tuple[str, str]]) -> Allowables:
    brinell = _on_curve(hardness, _THROUGH_RANGE, f"{name}'s hardness", doubts)
    contact, root = (
        slope * brinell + offset for slope, offset in (_THROUGH_CONTACT[grade - 1], _THROUGH_ROOT[grade - 1])
    )
    return Allowables("through_hardened", contact, root, brinell, f"through hardened, grade {grade}, {brinell:.0f} HB")


def _surface_hardened(
    material: Material, treatment: str, grade: int, name: str, doubts: list[tuple[str, str]]
) -> Allowables:
    case, label = _CASES[treatment], f"{treatment.replace('_', ' ')}, grade {grade}"
    softest = min(case.contact)
    least = _BETTER_CARBURISED if treatment == "case_hardened" and grade > 1 else softest
    if material.hardness and material.hardness < vickers(least, "HRC"):
        message = (
            f"The {name}'s surface of {material.hardness:.0f} HV is under the {least:g} HRC that AGMA 2101 asks of "
            f"its steel ({label}), so its allowable contact stress may be too high."
        )
        doubts.append(("model_range", message))
    row = max((row for row in case.contact if (material.hardness or 0) >= vickers(row, "HRC")), default=softest)
    slope, root = case.root[grade - 1]
    if case.core_range:
        core = material.core_hardness
        if not core and material.tensile_strength:
            core = min(material.tensile_strength / TENSILE_PER_VICKERS, vickers(case.core_range[1], "HB"))
        brinell = _on_curve(core, case.core_range, f"{name}'s core_hardness", doubts)
        root, label = slope * brinell + root, f"{label}, core of {brinell:.0f} HB"
    return Allowables(treatment, float(case.contact[row][grade - 1]), float(root), label=label)


def _on_curve(hardness: float | None, limits: tuple[float, float], what: str, doubts: list[tuple[str, str]]) -> float:
    """From HV to HB. A softer steel than the curve's loses along its line, and a harder one gains nothing."""
    low, high = limits
    if not hardness:
        doubts.append(("assumed_material", f"The {what} is not given, so AGMA's rating takes its lowest, {low:g} HB."))
        return low
    brinell = round(hardness * BRINELL_PER_VICKERS, 6)
    if not low <= brinell <= high:
        taken = "are extrapolated" if brinell < low else f"are those of {high:g} HB"
        message = f"The {what} of {brinell:.0f} HB is outside AGMA 2101's {low:g} to {high:g}. Its strengths {taken}."
        doubts.append(("model_range", message))
    return min(brinell, high)


def _iron(material: Material, name: str, doubts: list[tuple[str, str]]) -> Allowables:
    kind, table = ("grey", _GREY_IRONS) if material.treatment == "grey_iron" else ("ductile", _DUCTILE_IRONS)
    reached = [strength for strength in table if (material.tensile_strength or 0) >= strength * MPA_PER_KSI]
    if not reached:
        message = (
            f"The {name}'s iron has no tensile_strength in AGMA 2101's table, so it is rated as the weakest there."
        )
        doubts.append(("assumed_material", message))
    strength = max(reached, default=min(table))
    return Allowables("other", *table[strength], label=f"{kind} iron of {strength} ksi")
