"""An isotropic material."""

from dataclasses import dataclass

from pitchline.geometry.diagnostics import DesignError, require_between, require_positive

from .treatment import DEEP_CASES, QUALITIES, TREATMENTS, YIELD_PER_VICKERS

KG_PER_M3 = 1e-12
"""One kg/m³ in tonne/mm³, the density that goes with mm, N and s."""


@dataclass(frozen=True)
class Material:
    """An isotropic, linear elastic material. What is None is not known.

    Attributes:
        youngs_modulus: In MPa.
        poisson_ratio: From 0 to 0.49.
        density: In tonne/mm³: steel has 7.85e-9. Vibration needs it.
        yield_strength: In MPa. Under a hard case it is the core's.
        tensile_strength: In MPa, likewise.
        conductivity: Thermal, in N/(s·K), which is the same number as in W/(m·K).
        specific_heat: In mm²/(s²·K), which is a million times the number in J/(kg·K).
        name: For reports.
        family: `steel`, `iron`, `bronze`, `pom`, `pa66` or `peek`. It selects the laws of strength and temperature.
        source: Where the values come from, for reports.
        treatment: Its class in ISO 6336-5, such as `case_hardened`. `GearSteel` lists them.
        quality: Of ISO 6336-5: `ML`, `MQ` or `ME`. Left out, it counts as `MQ`.
        hardness: Of the flank, in HV.
        core_hardness: In HV. From 30 HRC it raises the root limit of case-hardened steel.
        contact_limit: σHlim in MPa, in place of the treatment's.
        root_limit: σFlim in MPa, in place of the treatment's.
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
    treatment: str | None = None
    quality: str | None = None
    hardness: float | None = None
    core_hardness: float | None = None
    contact_limit: float | None = None
    root_limit: float | None = None

    def __post_init__(self) -> None:
        require_positive(
            youngs_modulus=self.youngs_modulus,
            density=self.density,
            yield_strength=self.yield_strength,
            tensile_strength=self.tensile_strength,
            conductivity=self.conductivity,
            specific_heat=self.specific_heat,
            hardness=self.hardness,
            core_hardness=self.core_hardness,
            contact_limit=self.contact_limit,
            root_limit=self.root_limit,
        )
        require_between(0, 0.49, poisson_ratio=self.poisson_ratio)
        if self.treatment not in (None, *TREATMENTS):
            raise DesignError(
                f"There is no treatment {self.treatment!r}.", f"Use {', '.join(TREATMENTS)}.", "treatment"
            )
        if self.quality not in (None, *QUALITIES):
            raise DesignError(f"There is no material quality {self.quality!r}.", "Use ML, MQ or ME.", "quality")

    @property
    def shear_modulus(self) -> float:
        """G, in MPa."""
        return self.youngs_modulus / (2 * (1 + self.poisson_ratio))

    @property
    def plane_strain_modulus(self) -> float:
        """E / (1 − ν²), in MPa."""
        return self.youngs_modulus / (1 - self.poisson_ratio**2)

    @property
    def surface_yield_strength(self) -> float | None:
        """In MPa. That of a carburised or induction-hardened case is estimated from its hardness.

        A nitrided case is too thin to count on, so it has the core's.
        """
        if self.treatment not in DEEP_CASES:
            return self.yield_strength
        return YIELD_PER_VICKERS * (self.hardness or DEEP_CASES[self.treatment])
