"""The keys of a workflow, apart from the options of each analysis."""

import math
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from pitchline.geometry import find_material
from pitchline.pipeline.reading import units
from pitchline.pipeline.reading.spec import (
    POSITIVE,
    WHOLE,
    WORD,
    Length,
    Number,
    Removal,
    SignedRemoval,
    Spec,
    Stress,
    Text,
    checked,
    listed,
    measured,
    shorthand,
)

MAX_TEETH = 2000


def _modulus_hint(value: float) -> str:
    if value <= 0:
        return ""
    unit = "Pa" if value > 1e6 else "GPa"
    return f"A bare number is in MPa: did you mean {value:g} {unit}?"


def _radians_hint(value: float) -> str:
    if 0 < value < 1:
        return f"A bare number is in degrees: did you mean {value:g} rad, {math.degrees(value):.3g}°?"
    return ""


def _metres_hint(value: float) -> str:
    return f"A bare number is in mm: did you mean {value:g} m?" if 0 < value < 1 else ""


def _density_hint(value: float) -> str:
    return "A bare number is in kg/m³: steel is 7850." if value > 0 else ""


class MaterialSpec(Spec):
    name: Text | None = Field(
        default=None, description="A library material, whose values the other keys override, or a label for your own."
    )
    youngs_modulus: Annotated[float, measured(units.MEGAPASCALS), checked(50, 1.5e6, hint=_modulus_hint)] | None = (
        Field(default=None, description="MPa")
    )
    poisson_ratio: Annotated[Number, checked(0, 0.49)] | None = None
    density: Annotated[float, measured(units.DENSITY), checked(50, 25000, hint=_density_hint)] | None = Field(
        default=None, description="kg/m³"
    )
    yield_strength: Stress | None = Field(default=None, description="MPa")
    tensile_strength: Stress | None = Field(default=None, description="MPa")
    conductivity: Annotated[float, measured(units.CONDUCTIVITY), POSITIVE] | None = Field(
        default=None, description="W/(m·K)"
    )
    specific_heat: Annotated[float, measured(units.SPECIFIC_HEAT), POSITIVE] | None = Field(
        default=None, description="J/(kg·K)"
    )

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.youngs_modulus is None or self.poisson_ratio is None:
            if self.name is None:
                raise ValueError("A material needs a library name, or both youngs_modulus and poisson_ratio.")
            find_material(self.name)
        return self


def _bare_modulus(value: object) -> object:
    """Under 500 MPa is softer than any gear plastic, and is what steel in GPa looks like."""
    modulus = value.get("youngs_modulus") if isinstance(value, dict) else None
    if isinstance(modulus, int | float) and 0 < modulus < 500:
        raise ValueError(
            f"A bare youngs_modulus is in MPa: did you mean {modulus:g} GPa? If not, write {modulus:g} MPa."
        )
    return value


Shape = Annotated[
    Literal["linear", "parabolic", "rounded"],
    BeforeValidator(lambda value: "rounded" if value in ("linear_rounded", "linear_parabolic") else value),
    WORD,
]


class TipReliefSpec(Spec):
    amount: Annotated[float | Literal["auto"], measured(units.MICROMETRES, "auto"), checked(0, 1e5)] = Field(
        description="µm at the tip, or auto: the least that unloads the tip at the end of the path."
    )
    start_diameter: Annotated[
        float | Literal["long", "short"], measured(units.MILLIMETRES, "long", "short"), POSITIVE
    ] = Field(
        default="long",
        description="mm; or long, over the zone in which one more pair is in contact; or short, half that.",
    )
    shape: Shape = "linear"


class RootReliefSpec(Spec):
    amount: Removal = Field(description="µm at the form circle.")
    start_diameter: Length = Field(description="mm")
    shape: Shape = "linear"


class EndReliefSpec(Spec):
    amount: Removal = Field(description="µm at each end face.")
    length: Length = Field(description="mm")
    shape: Shape = "linear"


class GearSpec(Spec):
    teeth: Annotated[int, WHOLE, checked(3, MAX_TEETH)]
    profile_shift: Annotated[Number, checked(-10, 10)] = Field(default=0.0, description="In normal modules.")
    face_width: Length | None = Field(default=None, description="mm, in place of the pair's.")
    bore: Length | None = Field(
        default=None, description="Diameter in mm, held rigid. Left out, half the root diameter."
    )
    tip_diameter: Length | None = Field(default=None, description="mm. Left out, the tip is not shortened.")
    material: Annotated[MaterialSpec, shorthand("name"), BeforeValidator(_bare_modulus)] | None = None
    tip_relief: TipReliefSpec | None = None
    root_relief: RootReliefSpec | None = None
    profile_crowning: Removal = Field(default=0.0, description="µm at the form circle and at the tip.")
    profile_slope: SignedRemoval = Field(default=0.0, description="µm removed at the tip less that at the form circle.")
    crowning: Removal = Field(default=0.0, description="µm at each end face, parabolic.")
    end_relief: EndReliefSpec | None = None
    helix_slope: SignedRemoval = Field(
        default=0.0, description="µm removed at the +z end face less that at the −z one."
    )
    deviations: Text | None = Field(
        default=None, description="A CSV file of µm of missing material, by diameter and face position."
    )


class RackSpec(Spec):
    """In normal modules."""

    addendum: Annotated[Number, checked(0, 3, above=True)] = 1.0
    dedendum: Annotated[Number, checked(0, 3, above=True)] = 1.25
    tip_radius: Annotated[Number, checked(0, 1)] = 0.38


class PairSpec(Spec):
    module: Annotated[float, measured(units.MILLIMETRES), checked(0.05, 200, hint=_metres_hint)] | None = Field(
        default=None, description="Normal module in mm."
    )
    diametral_pitch: Annotated[float, measured(units.PER_INCH), checked(0.127, 508)] | None = Field(
        default=None, description="Normal, in teeth per inch, in place of the module."
    )
    pressure_angle: Annotated[float, measured(units.DEGREES), checked(5, 45, hint=_radians_hint)] = Field(
        default=20.0, description="Normal, in degrees."
    )
    helix_angle: Annotated[float, measured(units.DEGREES), checked(-85, 85)] = Field(
        default=0.0, description="Degrees, positive for a right-hand pinion."
    )
    face_width: Length | None = Field(default=None, description="mm")
    centre_distance: Length | None = Field(
        default=None, description="mm. Left out, where the unthinned teeth mesh without backlash."
    )
    backlash: Annotated[float, measured(units.MILLIMETRES), checked(0, 1e3)] | None = Field(
        default=None, description="mm on the working pitch circle, made by thinning both gears equally."
    )
    misalignment: SignedRemoval = Field(
        default=0.0, description="µm of gap along the line of action at the +z end of the face less that at the −z end."
    )
    rack: RackSpec = Field(default_factory=RackSpec)
    pinion: GearSpec
    wheel: GearSpec

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        if self.module and self.diametral_pitch:
            raise ValueError("Both module and diametral_pitch are given. Keep one.")
        return self


class LoadSpec(Spec):
    """On the pinion, which drives."""

    torque: Annotated[float, measured(units.NEWTON_METRES), checked(1e-9, 1e10)] | None = Field(
        default=None, description="N·m"
    )
    power: Annotated[float, measured(units.KILOWATTS), checked(1e-9, 1e7)] | None = Field(
        default=None, description="kW, in place of the torque."
    )
    speed: Annotated[float, measured(units.REVS_PER_MINUTE), checked(1e-6, 1e7)] | None = Field(
        default=None, description="rpm"
    )

    @model_validator(mode="after")
    def _is_determined(self) -> Self:
        if self.power and self.torque:
            raise ValueError("Both torque and power are given. Keep one.")
        if self.power and not self.speed:
            raise ValueError("A power gives no torque without a speed. Add speed.")
        return self


def _one_or_two_positive(values: tuple[float, ...]) -> tuple[float, ...]:
    if len(values) > 2 or not all(0 < value <= 100 for value in values):
        raise ValueError("Give one roughness, or one for each gear, above 0 and up to 100 µm.")
    return values


class FrictionSpec(Spec):
    """A coefficient, or an oil and a roughness for Schlenk's formula."""

    coefficient: Annotated[Number, checked(0, 1)] | None = None
    viscosity: Annotated[float, measured(units.VISCOSITY), checked(0.1, 1e5)] | None = Field(
        default=None, description="Dynamic, in mPa·s at the running temperature."
    )
    roughness: Annotated[tuple[float, ...], listed(units.MICROMETRES), AfterValidator(_one_or_two_positive)] | None = (
        Field(default=None, description="Ra in µm, or [pinion, wheel].")
    )
    oil: Annotated[Literal["mineral", "pao", "ester", "polyglycol"], WORD] = "mineral"
    lubricant_factor: Annotated[Number, checked(0, 5, above=True)] | None = Field(
        default=None, description="Schlenk's XL, in place of the oil's."
    )

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        lubricant = (self.viscosity, self.roughness)
        has_coefficient = self.coefficient is not None
        if (has_coefficient and any(lubricant)) or (not has_coefficient and not all(lubricant)):
            raise ValueError("Give either a coefficient, or both viscosity and roughness.")
        return self


class ModelSpec(Spec):
    kind: Annotated[Literal["plane_strain", "plane_stress", "solid"], WORD] | None = Field(
        default=None, description="Left out, solid if any design varies along the face, else plane_strain."
    )
    mesh: Annotated[Literal["coarse", "normal", "fine"], WORD] = "normal"


class DesignSpec(Spec):
    """What a variant may change, with its analyses."""

    pair: PairSpec
    load: LoadSpec = Field(default_factory=LoadSpec)
    friction: Annotated[FrictionSpec, shorthand("coefficient")] | None = None
    model: ModelSpec = Field(default_factory=ModelSpec)


class ReportSpec(Spec):
    units: Annotated[Literal["metric", "us"], WORD] = Field(
        default="metric", description="Of the report alone: the data files keep the units in their keys."
    )


class SettingsSpec(Spec):
    """What holds for the whole workflow."""

    format: Annotated[int, WHOLE, checked(1, 1, hint=lambda _: "A later format needs a newer Pitchline.")] = 1
    name: Text | None = None
    report: ReportSpec = Field(default_factory=ReportSpec)
