"""Isotropic materials and a small library of them."""

import difflib
import re
import unicodedata
from dataclasses import dataclass

from .diagnostics import DesignError, require_between, require_positive

KG_PER_M3 = 1e-12
"""One kg/m³ in tonne/mm³, the density that goes with mm, N and s."""


@dataclass(frozen=True)
class Material:
    """An isotropic, linear elastic material. What is None is not known.

    Attributes:
        youngs_modulus: In MPa.
        poisson_ratio: From 0 to 0.49.
        density: In tonne/mm³: steel has 7.85e-9. Vibration needs it.
        yield_strength: In MPa.
        tensile_strength: In MPa.
        conductivity: Thermal, in N/(s·K), which is the same number as in W/(m·K).
        specific_heat: In mm²/(s²·K), which is a million times the number in J/(kg·K).
        name: For reports.
        family: `steel`, `pom` or `pa66`. It selects the laws of strength and temperature.
        source: Where the values come from, for reports.
    """

    youngs_modulus: float
    poisson_ratio: float
    density: float | None = None
    yield_strength: float | None = None
    tensile_strength: float | None = None
    conductivity: float | None = None
    specific_heat: float | None = None
    name: str = "custom"
    family: str | None = None
    source: str = "given by the user"

    def __post_init__(self) -> None:
        require_positive(
            youngs_modulus=self.youngs_modulus,
            density=self.density,
            yield_strength=self.yield_strength,
            tensile_strength=self.tensile_strength,
            conductivity=self.conductivity,
            specific_heat=self.specific_heat,
        )
        require_between(0, 0.49, poisson_ratio=self.poisson_ratio)

    @property
    def shear_modulus(self) -> float:
        """G, in MPa."""
        return self.youngs_modulus / (2 * (1 + self.poisson_ratio))

    @property
    def plane_strain_modulus(self) -> float:
        """E / (1 − ν²), in MPa."""
        return self.youngs_modulus / (1 - self.poisson_ratio**2)


_GEARPIE = "typical values from the GEARpie program (Fernandes); grades, moisture and heat change them"

STEEL = Material(
    206000, 0.3, 7830 * KG_PER_M3, None, None, 46, 465e6, "steel", "steel",
    "ISO/TR 6336-30, example 1; thermal values from the GEARpie program (Fernandes)",
)  # fmt: skip

MATERIALS = {
    material.name: material
    for material in (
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
    )
}  # fmt: skip
"""The library: each `Material` by its name."""

_ALIASES = {"nylon": "PA66", "nylon66": "PA66", "acetal": "POM", "4340": "AISI 4340"}


def _plain(name: str) -> str:
    return re.sub(r"[\s_.-]", "", unicodedata.normalize("NFKC", name)).casefold()


_BY_PLAIN_NAME = {_plain(name): name for name in MATERIALS} | _ALIASES


def find_material(name: str) -> Material:
    """Return the library's material of this `name`. Letter case, spaces and hyphens do not matter.

    Raises:
        DesignError: There is none. The message lists those that there are.

    Example:
        >>> find_material("aisi-4340").youngs_modulus
        205000
    """
    if _plain(name) in _BY_PLAIN_NAME:
        return MATERIALS[_BY_PLAIN_NAME[_plain(name)]]
    close = difflib.get_close_matches(_plain(name), _BY_PLAIN_NAME, n=1)
    guess = f"Did you mean {_BY_PLAIN_NAME[close[0]]}? " if close else ""
    raise DesignError(
        f"There is no material named {name!r}.",
        f"{guess}The library has {', '.join(MATERIALS)}. For another, give youngs_modulus and poisson_ratio.",
        "material",
    )
