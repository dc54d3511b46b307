"""The library of materials."""

import difflib
import re
import unicodedata
from dataclasses import replace
from typing import Any

from pitchline.geometry.diagnostics import DesignError

from .material import KG_PER_M3, Material
from .treatment import vickers

WEAK = "a weak source"
_GEARPIE = "typical values from the GEARpie program (Fernandes); grades, moisture and heat change them"
_FVA = "the FVA's sample REXS models"
_KISSSOFT = "published reports of the KISSsoft program"
_CATALOGUE = f"{WEAK}: one public program's catalogue, which cites the EN standards"

STEEL = Material(
    206000, 0.3, 7830 * KG_PER_M3, None, None, 46, 465e6, "steel", "steel",
    "ISO/TR 6336-30, example 1; thermal values from the GEARpie program (Fernandes)",
)  # fmt: skip

FIRST_RELEASED = (
    STEEL,
    Material(
        205000, 0.285, 7850 * KG_PER_M3, 470, 745, 44.5, 475e6, "AISI 4340", "steel",
        "Thamba et al., Study of Effect of Linear Tip Relief Modification in Power Transmission "
        "Efficiency of Spur Gears, table 2",
    ),
    Material(
        200000, 0.3, 7850 * KG_PER_M3, 250, 460, None, None, "structural steel", "steel",
        "the default material of ANSYS Workbench 2021 R2",
    ),
    Material(3200, 0.35, 1415 * KG_PER_M3, None, None, 0.30, 1465e6, "POM", "pom", _GEARPIE),
    Material(1850, 0.35, 1140 * KG_PER_M3, None, None, 0.26, 1670e6, "PA66", "pa66", _GEARPIE),
)  # fmt: skip
"""In version 0.1.0 any other name was a label for the user's own material."""


def _grade(
    name: str,
    treatment: str,
    hardness: tuple[float, str] | None,
    constants: tuple[float, float, float, float],
    source: str,
    **more: Any,
) -> Material:
    """`constants` are the modulus in GPa, the density in kg/m³, and the core's yield and tensile strength in MPa."""
    modulus, density, yield_strength, tensile_strength = constants
    steel = replace(
        STEEL,
        youngs_modulus=1000 * modulus,
        density=density * KG_PER_M3,
        yield_strength=yield_strength,
        tensile_strength=tensile_strength,
        name=name,
        source=source,
        treatment=treatment,
        hardness=vickers(*hardness) if hardness else None,
        **more,
    )
    return replace(steel, family="iron", conductivity=None, specific_heat=None) if "iron" in treatment else steel


# The limits are those of each class at its hardness. Only a case-hardened root's depend on more: on the core.
_GRADES = (
    _grade("16MnCr5", "case_hardened", (750, "HV"), (210, 7850, 695, 1000), _FVA, root_limit=461),
    _grade("20MnCr5", "case_hardened", (650, "HB"), (210, 7850, 700, 1000), _CATALOGUE),
    _grade("18CrNiMo7-6", "case_hardened", (61, "HRC"), (206, 7850, 850, 1200), f"{_KISSSOFT}, and {_FVA}"),
    _grade(
        "AISI 8620", "case_hardened", (58, "HRC"), (208, 7860, 590, 780),
        f"{WEAK}: a stockist's least values for the core of a 30 mm bar, and other data sheets",
    ),
    _grade(
        "AISI 9310", "case_hardened", None, (200, 7850, 986, 1234), f"{WEAK}: a MatWeb data sheet",
        core_hardness=vickers(40, "HRC"),
    ),
    _grade("42CrMo4", "through_hardened_alloy", (266, "HB"), (210, 7850, 900, 1100), _FVA),
    _grade(
        "42CrMo4 nitrided", "nitrided_through_hardened", (550, "HV"), (206, 7850, 900, 1100),
        f"{_KISSSOFT}, and {_FVA}",
    ),
    _grade("34CrNiMo6", "through_hardened_alloy", (330, "HB"), (210, 7850, 900, 1100), _CATALOGUE),
    # The catalogue has 210 HB, a little beyond the 210 HV at which the class's limits end.
    _grade("C45", "through_hardened_carbon", (210, "HV"), (210, 7850, 490, 700), _CATALOGUE),
    _grade("C45 induction hardened", "induction_hardened", (550, "HB"), (210, 7850, 490, 700), _CATALOGUE),
    _grade("31CrMoV9", "nitrided", (800, "HV"), (206, 7830, 900, 1100), _KISSSOFT),
    _grade("G24Mn6", "through_hardened_cast_carbon", (164, "HB"), (210, 7850, 450, 600), _FVA),
    _grade("EN-GJS-600-3", "nodular_iron", (230, "HB"), (174, 7200, 370, 600), _CATALOGUE),
    _grade("EN-GJL-250", "grey_iron", (195, "HB"), (100, 7200, 165, 250), f"{_FVA}; the density is from {_CATALOGUE}"),
    Material(
        103000, 0.34, 8720 * KG_PER_M3, 140, 300, name="CuSn10Zn2", family="bronze", hardness=vickers(90, "HB"),
        source=f"{WEAK}: two foundries' data sheets, with a typical Poisson's ratio; no fatigue limits were found",
    ),
    Material(
        3600, 0.4, 1320 * KG_PER_M3, 97, 97, name="PEEK", family="peek",
        source=f"{WEAK}: one public program's catalogue, for the unfilled grade, with a typical Poisson's ratio; "
        "no fatigue limits were found",
    ),
)  # fmt: skip

MATERIALS = {material.name: material for material in (*FIRST_RELEASED, *_GRADES)}
"""The library: each `Material` by its name."""

OTHER_NAMES = {
    "AISI 4340": ("4340",),
    "POM": ("acetal",),
    "PA66": ("nylon", "nylon 66"),
    "16MnCr5": ("1.7131", "AISI 5115"),
    "20MnCr5": ("1.7147", "AISI 5120"),
    "18CrNiMo7-6": ("1.6587", "17CrNiMo6"),
    "AISI 8620": ("20NiCrMo2-2", "1.6523"),
    "42CrMo4": ("AISI 4140", "1.7225"),
    "42CrMo4 nitrided": ("AISI 4140 nitrided",),
    "34CrNiMo6": ("1.6582",),
    "C45": ("AISI 1045", "C45E", "1.0503"),
    "C45 induction hardened": ("AISI 1045 induction hardened",),
    "31CrMoV9": ("1.8519",),
    "EN-GJS-600-3": ("GGG-60",),
    "EN-GJL-250": ("GG-25",),
    "CuSn10Zn2": ("C90500", "bronze"),
}
"""The nearest grade under another standard, by the library's name."""


def _plain(name: str) -> str:
    squeezed = re.sub(r"[\s_.,/()\N{EN DASH}-]", "", unicodedata.normalize("NFKC", name)).casefold()
    return re.sub("^(aisi|sae|en(?=gj))+", "", squeezed)


_BY_PLAIN_NAME = {_plain(other): name for name in MATERIALS for other in (name, *OTHER_NAMES.get(name, ()))}


def library_material(name: str) -> Material | None:
    return MATERIALS.get(_BY_PLAIN_NAME.get(_plain(name), ""))


def treated_as(material: Material, treatment: str) -> Material:
    """A library material in another condition: the library's own entry for that, or else with no hardness."""
    grade = material.name.partition(" nitrided")[0].partition(" induction")[0]
    for other in MATERIALS.values():
        if other.treatment == treatment and (other.name == grade or other.name.startswith(f"{grade} ")):
            return other
    return replace(material, name=grade, treatment=treatment, hardness=None, core_hardness=None, root_limit=None)


def find_material(name: str) -> Material:
    """Return the library's material of this `name`, EN or AISI. Letter case, spaces and hyphens do not matter.

    Raises:
        DesignError: There is none. The message lists those that there are.

    Example:
        >>> find_material("aisi-4340").youngs_modulus
        205000
        >>> find_material("SAE 4140").name, find_material("16MnCr5").treatment
        ('42CrMo4', 'case_hardened')
    """
    if material := library_material(name):
        return material
    close = difflib.get_close_matches(_plain(name), _BY_PLAIN_NAME, n=1)
    guess = f"Did you mean {_BY_PLAIN_NAME[close[0]]}? " if close else ""
    raise DesignError(
        f"There is no material named {name!r}.",
        f"{guess}The library has {', '.join(MATERIALS)}. For another, give youngs_modulus and poisson_ratio.",
        "material",
    )
