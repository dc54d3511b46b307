"""The library of materials as tables."""

from pitchline.analytics.iso6336.steels import steel_of
from pitchline.geometry import MATERIALS, Material
from pitchline.geometry.materials.library import OTHER_NAMES, WEAK
from pitchline.geometry.materials.material import KG_PER_M3
from pitchline.geometry.materials.treatment import in_own_scale, scale_of
from pitchline.pipeline.report.blocks.content import Axis, Cell, Table

Row = list[Cell | float]


def strength_table() -> Table:
    stresses = [Axis(label, "MPa", 6) for label in ("σHlim", "σFlim", "Yield", "Tensile")]
    rows = list(map(_strengths, MATERIALS.values()))
    return Table("Strengths. A star marks a weak source", ["Material", "Treatment", "Hardness", *stresses], rows)


def source_table() -> Table:
    rows: list[Row] = [
        [
            ", ".join((name, *OTHER_NAMES.get(name, ()))),
            material.youngs_modulus,
            material.poisson_ratio,
            round((material.density or 0) / KG_PER_M3),
            material.source,
        ]
        for name, material in MATERIALS.items()
    ]
    columns = [Axis("Modulus", "MPa", 6), Axis("ν", digits=3), Axis("Density", "kg/m³", 6)]
    return Table("Names, constants and sources", ["Names", *columns, "Source"], rows)


def _strengths(material: Material) -> Row:
    steel, treatment = steel_of(material), material.treatment
    hardness = None
    if material.hardness:
        hardness = f"{in_own_scale(material.hardness, treatment):.0f} {scale_of(treatment)}"
    return [
        material.name + (" *" if material.source.startswith(WEAK) else ""),
        treatment and treatment.replace("_", " "),
        hardness,
        round(steel.contact_limit) if steel else None,
        round(steel.root_limit) if steel else None,
        material.yield_strength,
        material.tensile_strength,
    ]
